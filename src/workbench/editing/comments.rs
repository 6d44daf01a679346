//! Editing the comments of a sentence of CoNLL-U.

use super::apply::{asking_entry, editable_word, make_edit};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::comments::{Comments, ID, TEXT, key, value};
use crate::treebank::edit::{Edit, UdEdit};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Picker, Popups, Prompt};

/// CoNLL-U Plus names its columns in this comment, and cannot be read without it.
const COLUMNS: &str = "global.columns";

/// Refuses comments that would break the file, and that the sentence did not have before.
pub(super) fn check(graph: &DependencyGraph, before: &Comments, after: &Comments) -> Outcome {
    if before.get(COLUMNS) != after.get(COLUMNS) {
        return Err("The file cannot be read without its global.columns".into());
    }
    for line in after.lines.iter().filter(|line| !before.lines.contains(line)) {
        let is_repeated = after.lines.iter().filter(|other| key(other) == key(line)).count() > 1;
        return Err(match key(line) {
            _ if line.contains(char::is_control) => "A comment cannot hold a control character",
            ID | TEXT | "newpar" | "newdoc" if is_repeated => {
                "The sentence has this comment already"
            }
            ID if value(line).split_whitespace().count() != 1 => "A sent_id is one word",
            TEXT if !graph.spells(value(line)) => {
                "The text follows the tokens; change those, with s and _"
            }
            _ => continue,
        }
        .into());
    }
    Ok(())
}

/// Puts a comment in the place of another or after the last, or removes one.
fn set_comment(
    corpus: &Corpus,
    compare: &mut Compare,
    agenda: &mut Agenda,
    (at, text): (usize, String),
) -> Outcome {
    let (graph, _) = editable_word(compare)?;
    let before = corpus.treebank.comments(compare.sentence, &graph);
    let text = text.trim().trim_start_matches('#').trim_start();
    let line = Some(format!("# {text}")).filter(|_| !text.is_empty());
    let (mut after, count) = (before.clone(), before.lines.len());
    after.lines.splice(at.min(count)..count.min(at + 1), line);
    if after == before {
        return Ok(());
    }
    check(&graph, &before, &after)?;
    make_edit(compare, agenda, Edit::Ud(UdEdit::SetComments(after)))
}

pub fn edit_comments(corpus: &Corpus, compare: &mut Compare, popups: &mut Popups) -> Outcome {
    let (graph, _) = editable_word(compare)?;
    let lines = corpus.treebank.comments(compare.sentence, &graph).lines;
    let prompt = |title: &str, at: usize| {
        Prompt::new(title, move |text| Call::with(set_comment, (at, text)))
    };
    let entry = |(at, line): (usize, &String)| {
        let text = line.trim_start_matches(['#', ' ']);
        asking_entry(text, "", prompt("Comment", at).holding(text).advising("Empty removes it"))
    };
    let new = prompt("New comment", lines.len()).advising("Such as: text_en = The fog lifted.");
    let entries =
        lines.iter().enumerate().map(entry).chain([asking_entry("Add a comment", "", new)]);
    popups.pick(Picker::new("Comments", entries.collect()).docked())
}
