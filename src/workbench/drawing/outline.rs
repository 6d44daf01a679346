//! Phrase trees as indented outlines, whose rows line up and whose agreements are folded.

use std::cmp::Reverse;
use std::ops::Range;

use super::top_down::ink;
use super::{Drawing, Ink, Signs, guide, width};
use crate::treebank::{NodeId, PhraseTree};
use crate::workbench::diff::{Diff, Mark};
use crate::workbench::item::is_stop;

/// Which subtrees stay open even though they could be folded.
#[derive(Clone, Debug, Default)]
pub struct Folding {
    pub all_open: bool,
    /// Phrases above any of these words stay open. Words outlast edits, as node ids do not.
    opened: Vec<Range<usize>>,
}

impl Folding {
    /// Opens every phrase above a node.
    pub fn reveal(&mut self, tree: &PhraseTree, node: NodeId) {
        if let Some(span) = tree.parent(node).map(|parent| tree.span(parent))
            && !self.opened.contains(&span)
        {
            self.opened.push(span);
        }
    }

    pub fn all_open(all_open: bool) -> Self {
        Self { all_open, opened: Vec::new() }
    }

    fn is_open(&self, span: &Range<usize>) -> bool {
        self.all_open
            || self.opened.iter().any(|opened| span.start <= opened.start && opened.end <= span.end)
    }
}

/// The room for each outline, and the item that it scrolls to. Rows that cannot be in view stay
/// blank.
#[derive(Clone, Copy)]
pub struct Window {
    pub columns: usize,
    pub rows: usize,
    /// Which of the trees, and which of its items.
    pub focus: (usize, usize),
}

struct Outline<'a> {
    tree: &'a PhraseTree,
    signs: Signs<'a>,
    depths: Vec<usize>,
    /// The width of each node on one row, or `None` where it holds a difference or a doubt.
    inline: Vec<Option<usize>>,
    folded: Vec<bool>,
}

/// Draws one tree, or two with their rows lined up.
pub fn outline(
    trees: &[(&PhraseTree, Signs)],
    diff: &Diff,
    folding: &Folding,
    window: Window,
) -> Vec<Drawing> {
    let Window { columns, focus, .. } = window;
    let mut sides: Vec<_> = trees.iter().map(|&(tree, signs)| Outline::new(tree, signs)).collect();
    let deepest = sides.iter().flat_map(|side| &side.depths).copied().max().unwrap_or(0);
    let step = if deepest * 2 <= columns / 2 { 2 } else { 1 };
    // Past half the pane, depth shows as a number and no longer as indentation.
    let indent = |depth: usize| (depth * step).min(columns / 2);
    for side in 0..sides.len() {
        for node in sides[side].tree.nodes().filter(|&node| trees[side].0.is_phrase(node)) {
            let fits = |side: &Outline, at: usize| {
                side.inline[at].is_some_and(|inline| indent(side.depths[at]) + inline < columns)
            };
            let twin = diff.twins[side].get(node.index()).copied().flatten();
            let twin_fits =
                sides.get(1 - side).zip(twin).is_none_or(|(other, twin)| fits(other, twin));
            let is_top = sides[side].depths[node.index()] == 0;
            sides[side].folded[node.index()] = fits(&sides[side], node.index())
                && twin_fits
                && !is_top
                && !folding.is_open(&trees[side].0.span(node));
        }
    }
    let rows = match &sides[..] {
        [left, right] => align([left, right], diff),
        _ => sides.iter().flat_map(Outline::rows).map(|node| [Some(node), None]).collect(),
    };
    let middle =
        rows.iter().position(|row| row[focus.0] == Some(NodeId::new(focus.1))).unwrap_or(0);
    let in_view = middle.saturating_sub(window.rows)..middle.saturating_add(window.rows);
    let draw = |(at, side): (usize, &Outline)| {
        side.draw(rows.iter().map(|row| row[at]), &in_view, step, columns)
    };
    sides.iter().enumerate().map(draw).collect()
}

/// Merges two trees' rows, so that counterparts share one.
fn align(sides: [&Outline; 2], diff: &Diff) -> Vec<[Option<NodeId>; 2]> {
    let rows = sides.map(Outline::rows);
    let mut next = [0, 0];
    let mut merged = Vec::new();
    loop {
        let heads = [0, 1].map(|side| rows[side].get(next[side]).copied());
        let [Some(left), Some(right)] = heads else {
            merged.extend(rows[0][next[0]..].iter().map(|&node| [Some(node), None]));
            merged.extend(rows[1][next[1]..].iter().map(|&node| [None, Some(node)]));
            return merged;
        };
        let twin = |side: usize, node: NodeId| diff.twins[side][node.index()].map(NodeId::new);
        let awaits = |side: usize, node: NodeId| {
            twin(side, node)
                .is_some_and(|twin| rows[1 - side][next[1 - side]..].binary_search(&twin).is_ok())
        };
        let order = |side: usize, node: NodeId| {
            let span = sides[side].tree.span(node);
            (span.start, !span.is_empty(), Reverse(span.end))
        };
        let opening = |side: usize, node| {
            (sides[side].tree.span(node).start, sides[side].tree.category(node))
        };
        let [span, other_span] = [sides[0].tree.span(left), sides[1].tree.span(right)];
        let taken = match (awaits(0, left), awaits(1, right)) {
            _ if twin(0, left) == Some(right) => [true, true],
            // Two brackets that open alike and close differently are best seen side by side.
            (false, false) if opening(0, left) == opening(1, right) => [true, true],
            // So are two rows that have the same words.
            (false, false) if span == other_span => [true, true],
            (false, true) => [true, false],
            (true, false) => [false, true],
            _ if order(0, left) <= order(1, right) => [true, false],
            _ => [false, true],
        };
        merged.push([0, 1].map(|side| heads[side].filter(|_| taken[side])));
        (0..2).for_each(|side| next[side] += usize::from(taken[side]));
    }
}

impl<'a> Outline<'a> {
    fn new(tree: &'a PhraseTree, signs: Signs<'a>) -> Self {
        let mut depths = vec![0; tree.node_count()];
        for node in tree.nodes().filter(|&node| is_stop(tree, node)) {
            let parent = tree.parent(node).map_or(0, NodeId::index);
            depths[node.index()] = if parent == 0 { 0 } else { depths[parent] + 1 };
        }
        let mut inline = vec![None; tree.node_count()];
        for node in tree.nodes().rev() {
            let is_plain = |child: &NodeId| {
                signs.mark(child.index()) == Mark::Same && !signs.is_doubtful(child.index())
            };
            let inside =
                tree.children(node).map(|child| inline[child.index()].filter(|_| is_plain(&child)));
            let inside: Option<usize> = inside.map(|inline: Option<usize>| Some(inline? + 1)).sum();
            inline[node.index()] = match () {
                () if tree.is_preterminal(node) => inside.map(|inside| inside - 1),
                () if tree.is_leaf(node) => Some(width(tree.text(node))),
                () => inside.map(|inside| inside + width(tree.text(node)) + 2),
            };
        }
        Self { tree, signs, depths, inline, folded: vec![false; tree.node_count()] }
    }

    /// The nodes that get a row of their own.
    fn rows(&self) -> Vec<NodeId> {
        let mut rows: Vec<NodeId> = Vec::new();
        for node in self.tree.nodes().filter(|&node| is_stop(self.tree, node)) {
            if !rows
                .last()
                .is_some_and(|&last| self.folded[last.index()] && self.tree.contains(last, node))
            {
                rows.push(node);
            }
        }
        rows
    }

    fn draw(
        &self,
        rows: impl Iterator<Item = Option<NodeId>>,
        in_view: &Range<usize>,
        step: usize,
        columns: usize,
    ) -> Drawing {
        let most = columns / 2;
        let mut drawing = Drawing::default();
        // For each depth, whether the node last drawn there has a sister still to come.
        let mut continues: Vec<bool> = Vec::new();
        for (y, node) in rows.enumerate() {
            drawing.reach(y + 1);
            if let Some(node) = node {
                continues.truncate(self.depths[node.index()]);
                continues.push(self.tree.next_sibling(node).is_some());
                drawing.stops.push(node.index());
            }
            if !in_view.contains(&y) {
                continue;
            }
            let mut guides = String::new();
            for (depth, &more) in continues.iter().enumerate().skip(1) {
                let is_own = node.is_some() && depth + 1 == continues.len();
                guides.extend(guide(is_own, more).chars().take(step));
            }
            // A sign must not look like more of its guide.
            if node.is_some_and(|node| self.signs.mark(node.index()) != Mark::Same)
                && guides.ends_with('─')
            {
                guides.pop();
                guides.push(' ');
            }
            if let Some(excess) =
                guides.chars().count().checked_sub(most).filter(|&excess| excess > 0)
            {
                let depth = format!("{:<3}", continues.len());
                guides = depth.chars().chain(guides.chars().skip(excess + depth.len())).collect();
            }
            let x = drawing.put(0, y, guides, Ink::Line, None);
            if let Some(node) = node {
                self.draw_node(&mut drawing, node, (x, y), columns);
            }
        }
        drawing
    }

    fn draw_node(
        &self,
        drawing: &mut Drawing,
        top: NodeId,
        (x, y): (usize, usize),
        columns: usize,
    ) {
        let (tree, at) = (self.tree, top.index());
        let mut x =
            drawing.put_anchor(x, y, self.signs.label(at, tree.text(top)), ink(tree, top), at);
        if !self.folded[at] && !tree.is_preterminal(top) {
            return;
        }
        // A folded row shows its tags too, where they fit.
        // The whole label of a tag may have an edge label in it.
        let tag_of = |word: NodeId| {
            let above =
                tree.parent(word).filter(|&own| tree.is_word(word) && tree.is_preterminal(own));
            above.map(|tag| tree.text(tag))
        };
        let tags = tree.subtree(top).filter_map(tag_of);
        let tagged_width =
            self.inline[at].unwrap_or(columns) + tags.map(|tag| width(tag) + 1).sum::<usize>();
        let has_tags = self.folded[at] && x + tagged_width < columns + width(tree.text(top));
        let mut open: Vec<NodeId> = Vec::new();
        for node in tree.subtree(top).skip(1) {
            if tree.is_phrase(node) {
                x = drawing.put(
                    x + 1,
                    y,
                    format!("[{}", tree.text(node)),
                    Ink::Faint,
                    Some(node.index()),
                );
                open.push(node);
            } else if tree.is_leaf(node) {
                let holder = if is_stop(tree, node) { node.index() } else { node.index() - 1 };
                x = drawing.put(x + 1, y, tree.text(node), ink(tree, node), Some(holder));
                if let Some(tag) = tag_of(node).filter(|_| has_tags) {
                    x = drawing.put(x, y, format!("/{tag}"), Ink::Faint, Some(holder));
                }
                while let Some(closed) =
                    open.pop_if(|phrase| !tree.contains(*phrase, NodeId::new(node.index() + 1)))
                {
                    x = drawing.put(x, y, "]", Ink::Faint, Some(closed.index()));
                }
            }
        }
    }
}
