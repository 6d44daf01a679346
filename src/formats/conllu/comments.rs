//! The comments that a corrected sentence is written with.

use rustc_hash::FxHashSet;

use super::columns::Columns;
use super::read::{comment_lines, read};
use crate::formats::carry::Source;
use crate::formats::lines::lines;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::comments::{Comments, ID, TEXT, comment, is_opening, key, value};

/// The ids of a file's sentences.
pub(in crate::formats) fn ids(text: &str) -> FxHashSet<&str> {
    let comments = lines(text).map(|line| line.text).filter(|line| line.starts_with('#'));
    comments.filter(|line| key(line) == ID).map(value).collect()
}

/// The annotator's comments, or else the source's. `# text` follows the tokens.
pub(in crate::formats) fn comments_over(
    graph: &DependencyGraph,
    source: Source,
    columns: Columns,
) -> Comments {
    let given = Comments::of_source(comment_lines(source.text, columns));
    let old = || read(source.text, columns).ok();
    let mut comments = match &graph.surface.comments {
        Some(own) => {
            own.following(&given.lines, old().is_some_and(|old| old.spelled() == graph.spelled()))
        }
        None => given.clone(),
    };
    if source.part > 0 && graph.surface.comments.is_none() {
        comments.lines.retain(|line| !is_opening(line));
    }
    for line in &mut comments.lines {
        match key(line) {
            ID if source.part > 0 && given.get(ID) == Some(value(line)) => {
                *line = comment(ID, &source.free_id(value(line)));
            }
            TEXT if !graph.spells(value(line)) => {
                // Some files do not say where a space is missing, and only their text has that.
                let is_unchanged = old().is_some_and(|old| old.spelled() == graph.spelled());
                let kept = given.lines.iter().find(|own| key(own) == TEXT).filter(|_| is_unchanged);
                *line = kept.cloned().unwrap_or_else(|| comment(TEXT, &graph.spelled()));
            }
            _ => {}
        }
    }
    comments
}

/// The lines of two sentences as the source of one, under the first one's id. The rows keep their
/// numbers, since only their unknown columns are taken from them.
pub(in crate::formats) fn joined_source(first: &str, second: &str, columns: Columns) -> String {
    let texts = [columns.plain(first), columns.plain(second)];
    let [mut comments, later] = texts.each_ref().map(|text| comment_lines(text, columns));
    comments.extend(
        later.into_iter().filter(|line| ![ID, TEXT].contains(&key(line)) && !is_opening(line)),
    );
    let rows = texts.iter().flat_map(|text| lines(text)).map(|line| line.text);
    let all =
        comments.iter().map(String::as_str).chain(rows.filter(|line| !columns.is_comment(line)));
    all.flat_map(|line| [line, "\n"]).collect()
}
