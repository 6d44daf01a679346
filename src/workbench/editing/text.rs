//! Editing a sentence as text, in place or in the user's editor.

use std::sync::Arc;

use crate::formats::Format;
use crate::formats::penn::Layout;
use crate::treebank::Annotation;
use crate::treebank::edit::{Edit, Version};
use crate::workbench::popup::Prompt;
use crate::workbench::{Outcome, Problem, Request, Workbench};

impl Workbench {
    /// The sentence on screen, if it is malformed.
    fn unreadable(&self) -> Option<usize> {
        Some(self.compare.sentence)
            .filter(|&sentence| sentence < self.treebank.len() && self.annotation(sentence).is_none())
    }

    fn as_text(&self) -> Result<String, Problem> {
        if let Some(sentence) = self.unreadable() {
            return Ok(self.treebank.source(sentence).replace("\r\n", "\n"));
        }
        let annotation = self.working()?.annotation;
        Ok(match &*annotation {
            Annotation::Phrases(tree) => Layout::Aligned { has_tabs: false }.write(tree),
            other => Format::of(other).write_sentence(other),
        })
    }

    fn replace_by_text(&mut self, text: &str) -> Outcome {
        let format = match self.unreadable() {
            Some(sentence) => self.treebank.document(sentence).format(),
            None => Format::of(&self.working()?.annotation),
        };
        let read = format.read_sentence(text.trim_ascii());
        let after = read.map_err(|fault| format!("Line {}: {}", fault.line, fault.cause))?;
        let after = after.filter(|after| !after.words().is_empty()).ok_or("A sentence needs a word")?;
        if self.unreadable().is_some() {
            return self.record_edit(Version { annotation: Arc::new(after), item: 0 });
        }
        if after == *self.working()?.annotation {
            self.say("Nothing was changed")
        } else {
            self.edit(&Edit::Replace(Arc::new(after)))
        }
    }

    fn prompt_for_text(text: String) -> Prompt {
        Prompt::new("Edit as text", Self::replace_by_text).holding(text.trim_ascii_end()).tall()
    }

    pub(in crate::workbench) fn edit_as_text(&mut self) -> Outcome {
        self.ask(Self::prompt_for_text(self.as_text()?))
    }

    pub(in crate::workbench) fn edit_outside(&mut self) -> Outcome {
        self.request(Request::Editor(self.as_text()?))
    }

    /// Text that cannot be taken opens in place, so that none of it is lost.
    pub fn edited_outside(&mut self, text: String) {
        if let Err(Problem(problem)) = self.replace_by_text(&text) {
            let mut prompt = Self::prompt_for_text(text);
            prompt.problem = Some(problem);
            _ = self.ask(prompt);
        }
        self.refresh();
    }
}
