//! disco-dop's brackets, in which a word has its position: `(S (VP (V 0=is) (A 2=up)) (N 1=it))`.
//!
//! In an older form the leaves are only positions, and the words follow the tree after a tab.

use super::record::{Record, Row};
use crate::formats::error::excerpt;
use crate::formats::lines::lines;
use crate::formats::piece::Piece;
use crate::formats::{Fault, MAX_SENTENCES, penn};
use crate::treebank::{Dialect, NodeId, spelling};

/// A leaf's position, and its word if it has one.
fn leaf(text: &str) -> Option<(usize, Option<&str>)> {
    let (number, word) = text.split_once('=').map_or((text, None), |(own, word)| (own, Some(word)));
    Some((number.parse().ok().filter(|_| !number.starts_with('+'))?, word))
}

/// A tree, and what follows it after a tab: a comment, or its words.
fn tree_and_rest(text: &str) -> (&str, &str) {
    let mut depth = 0_isize;
    for (at, byte) in text.bytes().enumerate() {
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        if byte == b'\t' && depth <= 0 && text[..at].contains(')') {
            return (&text[..at], &text[at + 1..]);
        }
    }
    (text, "")
}

pub fn detect(text: &str) -> bool {
    const SAMPLE_BYTES: usize = 4 << 10;
    let text = &text[penn::preamble_length(text)..];
    let (mut leaves, mut numbered) = (0, 0);
    let sample = lines(&text[..text.floor_char_boundary(SAMPLE_BYTES)]);
    for (tree, rest) in sample.map(|line| tree_and_rest(line.text)) {
        let inside = tree.split('(').skip(1).filter_map(|own| own.split_once(')'));
        for text in inside.filter_map(|(own, _)| own.split_ascii_whitespace().nth(1)) {
            leaves += 1;
            numbered +=
                usize::from(leaf(text).is_some_and(|(_, own)| own.is_some() || !rest.is_empty()));
        }
    }
    text.trim_ascii_start().starts_with('(') && numbered * 3 > leaves * 2
}

pub fn split(text: &str) -> (Vec<Piece>, Vec<Fault>) {
    if !lines(text)
        .take(200)
        .any(|line| !tree_and_rest(line.text).1.is_empty() && line.text.starts_with('('))
    {
        return penn::split(text, Dialect::Penn);
    }
    let start = penn::preamble_length(text);
    let filled = lines(text).filter(|line| !line.is_blank() && line.range().end > start);
    let pieces =
        filled.map(|line| Piece::new(line.start.max(start)..line.range().end, line.number));
    (pieces.take(MAX_SENTENCES + 1).collect(), Vec::new())
}

pub fn read(text: &str) -> Result<Record, Fault> {
    let (brackets, rest) = tree_and_rest(text);
    let Some(tree) = penn::read(brackets, Dialect::Penn)? else { return Ok(Record::default()) };
    let fault = |node, cause: &str| Fault::new(1, format!("{} {cause}", excerpt(tree.text(node))));
    let mut leaves = Vec::new();
    for node in tree.nodes().filter(|&node| tree.is_leaf(node)) {
        let found = leaf(tree.text(node));
        let (position, word) =
            found.ok_or_else(|| fault(node, "has no position, as `0=word` has"))?;
        tree.tag(node).ok_or_else(|| fault(node, "has no tag of its own"))?;
        leaves.push((position, node, word));
    }
    leaves.sort_unstable();
    let first = leaves.first().map_or(0, |(position, ..)| (*position).min(1));
    let listed = Vec::from_iter(rest.split_ascii_whitespace());
    let mut nodes = Vec::new();
    for (&(position, node, word), wanted) in leaves.iter().zip(first..) {
        if position != wanted {
            return Err(fault(node, &format!("stands where position {wanted} is due")));
        }
        let is_listed = listed.len() == leaves.len();
        let word = word.or_else(|| is_listed.then(|| listed[position - first]));
        let cause = "has no word, and the tree is not followed by a tab and one for each leaf";
        nodes.push((NodeId::new(node.index() - 1), Some(word.ok_or_else(|| fault(node, cause))?)));
    }
    nodes.extend(tree.nodes().filter(|&node| tree.is_phrase(node)).map(|node| (node, None)));
    let mut places = vec![None; tree.node_count()];
    nodes.iter().enumerate().for_each(|(at, (node, _))| places[node.index()] = Some(at));
    let row = |(node, word): (NodeId, Option<&str>)| {
        let label = tree.text(node);
        let category = spelling::category_of(label);
        let edge = label[category.len()..]
            .strip_prefix('-')
            .filter(|edge| !spelling::edge(edge).is_empty());
        Row {
            name: label.to_owned(),
            word: word.map(str::to_owned),
            category: edge.map_or(label, |_| category).to_owned(),
            edge: edge.unwrap_or("").to_owned(),
            parent: tree.parent(node).and_then(|parent| places[parent.index()]),
            line: 1,
            ..Row::default()
        }
    };
    let (rows, outer) = (nodes.into_iter().map(row).collect(), tree.outer().map(str::to_owned));
    Ok(Record { id: String::new(), outer, rows, text: text.to_owned() })
}

/// The format has no secondary edges.
pub fn write(record: &Record, old: Option<&Record>) -> String {
    let (old_tree, old_rest) = tree_and_rest(old.map_or("", |old| &old.text));
    let old_leaves = old_tree
        .split([' ', '\t', '\n'])
        .filter_map(|own| leaf(own.strip_suffix(')')?.trim_end_matches(')')));
    let first = old_leaves.clone().map(|(position, _)| position).min().unwrap_or(0);
    let lists_words = old_leaves.clone().any(|(_, word)| word.is_none());

    let order = record.unchecked_graph().pre_order();
    let has_one_top = order.iter().filter(|(_, depth)| *depth == 0).count() == 1;
    let outer = old.map_or(&record.outer, |old| &old.outer).as_deref();
    let outer = outer.or((!has_one_top).then_some("ROOT"));
    let (mut text, mut open) = (outer.map_or(String::new(), |own| format!("({own}")), 0);
    for (at, depth) in order {
        let row = &record.rows[at];
        let edge = if spelling::edge(&row.edge).is_empty() {
            String::new()
        } else {
            format!("-{}", row.edge)
        };
        let category =
            if row.category.trim().is_empty() { spelling::NO_LABEL } else { &row.category };
        let label = (category.to_owned() + &edge).replace('(', "[").replace(')', "]");
        text += &")".repeat(open - depth);
        text += &format!(" ({}", label.replace(|own: char| own.is_ascii_whitespace(), "_"));
        match &row.word {
            Some(_) if lists_words => text += &format!(" {}", first + at),
            Some(word) => text += &format!(" {}={}", first + at, spelling::word(word)),
            None => {}
        }
        open = depth + 1;
    }
    text += &")".repeat(open + usize::from(outer.is_some()));
    let words = record.rows.iter().filter_map(|row| row.word.as_deref());
    let rest = if lists_words { Vec::from_iter(words).join(" ") } else { old_rest.to_owned() };
    let separator = if rest.is_empty() { "" } else { "\t" };
    format!("{}{separator}{rest}", text.trim_ascii_start())
}
