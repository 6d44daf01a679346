//! Editing a sentence as text, in place or in the user's editor.

use std::sync::Arc;

use super::apply::{make_edit, record_edit};
use super::comments;
use crate::formats::Format;
use crate::formats::penn::Layout;
use crate::treebank::Annotation;
use crate::treebank::dependency::UnitKind;
use crate::treebank::dependency::comments::Comments;
use crate::treebank::edit::{Edit, Version};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::host::{Host, Request};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::{Outcome, Problem};
use crate::workbench::popup::{Popups, Prompt};

/// The sentence on screen, if it is malformed.
fn unreadable(corpus: &Corpus, compare: &Compare) -> Option<usize> {
    Some(compare.sentence).filter(|&sentence| {
        sentence < corpus.treebank.len() && corpus.annotation(sentence).is_none()
    })
}

fn as_text(corpus: &Corpus, compare: &Compare) -> Result<String, Problem> {
    if let Some(sentence) = unreadable(corpus, compare) {
        return Ok(corpus.treebank.source(sentence).replace("\r\n", "\n"));
    }
    let annotation = compare.working()?.annotation;
    Ok(match &*annotation {
        Annotation::Phrases(tree) => Layout::Aligned { has_tabs: false }.write(tree),
        Annotation::Dependencies(graph) if graph.kind() == UnitKind::Word => {
            let comments = corpus.treebank.comments(compare.sentence, graph).lines;
            let whole = Format::of(&annotation).write_whole(&annotation);
            let rows = whole.lines().filter(|line| !line.starts_with('#'));
            Vec::from_iter(comments.iter().map(String::as_str).chain(rows)).join("\n")
        }
        other => Format::of(other).write_sentence(other),
    })
}

fn replace_by_text(
    corpus: &Corpus,
    compare: &Compare,
    notices: &mut Notices,
    agenda: &mut Agenda,
    text: String,
) -> Outcome {
    let format = match unreadable(corpus, compare) {
        Some(sentence) => corpus.treebank.document(sentence).format(),
        None => Format::of(&compare.working()?.annotation),
    };
    let read = format.read_sentence(text.trim_ascii());
    let after = read.map_err(|fault| format!("Line {}: {}", fault.line, fault.cause))?;
    let mut after =
        after.filter(|after| !after.words().is_empty()).ok_or("A sentence needs a word")?;
    if let (Annotation::Dependencies(graph), Format::Conllu(_)) = (&mut after, format) {
        let old = compare.working().ok().and_then(|own| own.annotation.dependencies().cloned());
        let before = corpus.treebank.comments(compare.sentence, old.as_ref().unwrap_or(graph));
        let lines = text.lines().filter(|line| line.starts_with('#')).map(str::to_owned).collect();
        let typed = Comments { lines, ..before.clone() };
        graph.surface.comments = old.and_then(|old| old.surface.comments);
        if typed != before {
            comments::check(graph, &before, &typed)?;
            *graph = graph.clone().with_comments(typed);
        }
    }
    if unreadable(corpus, compare).is_some() {
        record_edit(agenda, Version { annotation: Arc::new(after), item: 0 });
        return Ok(());
    }
    if after == *compare.working()?.annotation {
        notices.say("Nothing was changed")
    } else {
        make_edit(compare, agenda, Edit::Replace(Arc::new(after)))
    }
}

fn prompt_for_text(text: &str) -> Prompt {
    let prompt = Prompt::new("Edit as text", |text| Call::with(replace_by_text, text));
    prompt.holding(text.trim_ascii_end()).tall()
}

pub fn edit_as_text(corpus: &Corpus, compare: &Compare, popups: &mut Popups) -> Outcome {
    popups.ask(prompt_for_text(&as_text(corpus, compare)?))
}

pub fn edit_outside(corpus: &Corpus, compare: &Compare, host: &mut Host) -> Outcome {
    host.ask(Request::Editor(as_text(corpus, compare)?));
    Ok(())
}

/// Takes what the editor wrote. Text that cannot be taken opens in place, so that none is lost.
pub fn take_edited_text(agenda: &mut Agenda, text: String) {
    let mut prompt = prompt_for_text(&text);
    agenda.attempt(Call::with(replace_by_text, text), |outcome| {
        let Err(Problem(problem)) = outcome else { return Call::nothing() };
        prompt.problem = Some(problem);
        Call::with(Popups::ask, prompt)
    });
}
