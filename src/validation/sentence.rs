//! All the rules that one sentence can break alone.

use super::comments::{self, Comment, ParallelId};
use super::links::{self, Tree};
use super::rows::{self, Row, without_subtype};
use super::violation::{Report, Spot};
use super::{fields, guidelines, ids};
use crate::formats::{Line, MAX_WORDS};

/// The two ways to show a missing predicate in DEPS, of which a treebank uses one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gapping {
    EmptyNode,
    Orphan,
}

/// A sentence's violations, and what the rules between sentences need to know of it.
pub struct Checked<'a> {
    pub report: Report,
    /// What is wrong only if the treebank has features.
    pub if_features: Report,
    /// The first line after the comments.
    pub start: Spot,
    pub id: Option<Comment<'a>>,
    pub parallel_id: Option<ParallelId<'a>>,
    pub paragraph_start: Option<Spot>,
    pub ends_without_space: bool,
    pub has_features: bool,
    /// Whether it has an enhanced graph, if all its rows could be read.
    pub is_enhanced: Option<bool>,
    /// Whether that graph is more than a copy of the tree.
    pub has_enhancement: bool,
    pub gapping: Vec<(Spot, Gapping)>,
}

fn gapping(row: &Row) -> impl Iterator<Item = (Spot, Gapping)> {
    let is_orphan = row.enhanced().any(|(_, relation)| without_subtype(relation) == "orphan");
    let found =
        [row.is_empty_node().then_some(Gapping::EmptyNode), is_orphan.then_some(Gapping::Orphan)];
    found.into_iter().flatten().map(|kind| (row.spot, kind))
}

/// The validator gives up on a sentence at its first fault of structure. This leaves out only the
/// rules that need the broken part, so that one run shows as much as it can.
pub fn check<'a>(lines: &[Line<'a>]) -> Checked<'a> {
    let (mut report, mut if_features) = (Report::default(), Report::default());
    let table = rows::read(lines, &mut report);
    let first_row = lines.iter().find(|line| !line.text.starts_with('#'));
    let start = Spot::line(first_row.map_or(1, |line| line.number));
    let (rows, text) = (&table.rows[..], comments::text(&table, start, &mut report));
    let nodes = || rows.iter().filter(|row| row.id.node().is_some());
    rows.iter().for_each(|row| fields::check(row, &mut report));
    nodes().for_each(|row| guidelines::check_roots(row, &mut report));

    let mut ends_without_space = false;
    if !table.lacks_rows {
        let is_in_sequence = ids::check_words(rows, &mut report);
        let has_good_ranges = ids::check_ranges(rows, &mut report);
        ids::check_empty_nodes(rows, &mut report);
        if is_in_sequence && has_good_ranges {
            let tokens = comments::tokens(rows, &mut report);
            ends_without_space = tokens.last().is_some_and(|token| token.lacks_space_after());
            text.into_iter().for_each(|text| comments::check_spelling(&tokens, text, &mut report));
        }
        if is_in_sequence {
            links::check_enhanced(rows, &mut report);
            // Some guidelines take quadratic time, and the reader reports so long a sentence.
            if let Some(tree) = Tree::new(rows, &mut report)
                && tree.ids().len() <= MAX_WORDS
            {
                guidelines::check(&tree, &mut report, &mut if_features);
            }
        }
    }
    let is_copy = |row: &Row| row.deps.split_once(':') == Some((row.head, row.relation));
    Checked {
        start,
        id: comments::sentence_id(&table, start, &mut report),
        parallel_id: comments::parallel_id(&table, &mut report),
        paragraph_start: comments::paragraph_start(&table, &mut report),
        ends_without_space,
        has_features: nodes().any(|row| row.features != "_"),
        is_enhanced: (!table.lacks_rows).then(|| links::has_enhanced_graph(rows)),
        has_enhancement: nodes().any(|row| row.deps != "_" && !is_copy(row)),
        gapping: nodes().flat_map(gapping).collect(),
        report,
        if_features,
    }
}
