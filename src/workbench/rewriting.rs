//! Tsurgeon rewrites, previewed match by match and then journalled as one step.

use std::sync::Arc;

use rayon::prelude::*;

use super::jobs::Slot;
use super::popup::{Popup, Prompt};
use super::{Outcome, Screen, Workbench, counted, item};
use crate::learn::Progress;
use crate::query::{Query, Rewrite};
use crate::treebank::Annotation;

struct Rewritten {
    sentence: usize,
    before: Arc<Annotation>,
    after: Arc<Annotation>,
    steps: usize,
    is_left_out: bool,
}

pub struct Preview {
    rewrite: Rewrite,
    sentences: Vec<Rewritten>,
    /// The sentence among those, and its match.
    at: (usize, usize),
    /// The tree before and after this match's operations.
    pub(super) pair: [Arc<Annotation>; 2],
    pub(super) root: usize,
    pub(super) lit: Vec<usize>,
}

impl Preview {
    pub fn is_left_out(&self) -> bool {
        self.sentences[self.at.0].is_left_out
    }

    /// Which match shows, and how much the whole rewrite would change.
    pub fn summary(&self) -> (String, String) {
        let steps = |sentences: &[Rewritten]| sentences.iter().map(|sentence| sentence.steps).sum::<usize>();
        let kept = self.sentences.iter().filter(|sentence| !sentence.is_left_out).count();
        let position = steps(&self.sentences[..self.at.0]) + self.at.1 + 1;
        (format!("match {position} of {}", steps(&self.sentences)), counted(kept, "sentence"))
    }

    fn show(&mut self, at: (usize, usize)) {
        let tree = self.sentences[at.0].before.phrases();
        let Some(step) = tree.and_then(|tree| self.rewrite.step(tree, at.1)) else { return };
        self.pair = [step.before, step.after].map(|tree| Arc::new(Annotation::Phrases(tree)));
        self.lit = step.found.nodes.iter().map(|&node| item::settle(&self.pair[0], node)).collect();
        (self.at, self.root) = (at, item::settle(&self.pair[0], step.found.root));
    }
}

impl Workbench {
    pub(super) fn ask_for_rewrite(&mut self) -> Outcome {
        let ask_for_operations = |workbench: &mut Self, pattern: &str| {
            Query::parse(pattern)?;
            let (title, pattern) = (format!("Rewrite {pattern} by"), pattern.to_owned());
            let start = move |workbench: &mut Self, operations: &str| {
                workbench.preview_rewrite(Rewrite::parse(&pattern, operations)?);
                Ok(())
            };
            workbench.ask(
                Prompt::new(title, start)
                    .advising("Tsurgeon, as in relabel n NML, or [prune a] [move b >1 c]"),
            )
        };
        let prompt = Prompt::new("Rewrite what matches", ask_for_operations).recalling(&self.search.history);
        self.ask(
            prompt
                .holding(self.search_pattern().unwrap_or_default())
                .advising("Tregex with named nodes, as in NX=n > NP"),
        )
    }

    fn preview_rewrite(&mut self, rewrite: Rewrite) {
        let annotations = self.annotations();
        let rewrite_all = move |_: &dyn Progress| {
            let one = |(sentence, before): (usize, Option<Arc<Annotation>>)| {
                let before = before?;
                let (after, count) = match rewrite.apply_counting(before.phrases()?) {
                    Ok(changed) => changed?,
                    Err(error) => {
                        return Some(Err(format!("Sentence {}: {error}. Nothing was changed", sentence + 1)));
                    }
                };
                let after = Arc::new(Annotation::Phrases(after));
                (after != before).then_some(Ok(Rewritten {
                    sentence,
                    before,
                    after,
                    steps: count,
                    is_left_out: false,
                }))
            };
            let sentences: Result<Vec<_>, _> =
                annotations.into_par_iter().enumerate().filter_map(one).collect();
            Ok((rewrite, sentences))
        };
        self.jobs.start(Slot::Rewrite, rewrite_all, |workbench, (rewrite, sentences)| match sentences {
            Err(problem) => workbench.warn(problem),
            Ok(sentences) if sentences.is_empty() => workbench.warn("That rewrite changes nothing"),
            Ok(sentences) => {
                let pair = [&sentences[0].before, &sentences[0].after].map(Arc::clone);
                let mut preview = Preview { rewrite, sentences, at: (0, 0), pair, root: 0, lit: Vec::new() };
                preview.show((0, 0));
                workbench.go_to_screen(Screen::Compare);
                workbench.keep_previewing(preview);
            }
        });
    }

    fn keep_previewing(&mut self, preview: Preview) {
        self.compare.turn_to(preview.sentences[preview.at.0].sentence);
        self.popups.push(Popup::Rewrite(preview));
    }

    pub(super) fn press_in_preview(&mut self, mut preview: Preview, key: &str) -> Outcome {
        let ((at, step), sentences) = (preview.at, preview.sentences.len());
        match key {
            "enter" => {
                let kept = preview.sentences.into_iter().filter(|rewritten| !rewritten.is_left_out);
                // A sentence that was edited while the rewrite was being worked out keeps that edit.
                let kept =
                    kept.filter(|rewritten| self.annotation(rewritten.sentence) == Some(&rewritten.before));
                let changes: Vec<_> = kept.map(|rewritten| (rewritten.sentence, rewritten.after)).collect();
                return self.correct_all(changes);
            }
            "n" | "j" | "right" | "down" if step + 1 < preview.sentences[at].steps => {
                preview.show((at, step + 1))
            }
            "n" | "j" | "right" | "down" => preview.show(((at + 1) % sentences, 0)),
            "N" | "k" | "left" | "up" if step > 0 => preview.show((at, step - 1)),
            "N" | "k" | "left" | "up" => {
                let before = (at + sentences - 1) % sentences;
                preview.show((before, preview.sentences[before].steps - 1));
            }
            "space" => preview.sentences[at].is_left_out ^= true,
            _ => {}
        }
        self.keep_previewing(preview);
        Ok(())
    }
}
