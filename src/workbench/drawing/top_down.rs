//! A phrase tree drawn from the top down, with its words on the bottom row.

use super::{Drawing, Ink, Signs, width};
use crate::treebank::{NodeId, PhraseTree};
use crate::workbench::item::is_stop;

/// A node's box: where it starts within its parent's, how wide it is, and where its stem stands.
#[derive(Clone, Copy, Default)]
struct Extent {
    offset: usize,
    width: usize,
    stem: usize,
}

/// A tree measured, so that its size is known before it is drawn.
pub struct TopDown<'a> {
    tree: &'a PhraseTree,
    labels: Vec<String>,
    extents: Vec<Extent>,
    /// The phrases above each node.
    depths: Vec<usize>,
    levels: usize,
}

impl<'a> TopDown<'a> {
    /// `gap` is the least space between two words.
    pub fn measure(tree: &'a PhraseTree, signs: Signs, gap: usize) -> Self {
        let label = |node: NodeId| signs.label(node.index(), tree.text(node));
        let mut labels: Vec<String> = tree.nodes().map(label).collect();
        let shows_outer = tree.children(tree.root()).nth(1).is_some();
        if !shows_outer {
            labels[0].clear();
        }
        let mut extents = vec![Extent::default(); tree.node_count()];
        for node in tree.nodes().rev() {
            let children: Vec<usize> = tree.children(node).map(NodeId::index).collect();
            extents[node.index()] =
                arrange(&mut extents, &children, width(&labels[node.index()]), gap);
        }
        let mut depths = vec![0; tree.node_count()];
        let mut levels = 0;
        for node in tree.nodes().filter(|&node| is_stop(tree, node)) {
            let parent = tree.parent(node).map_or(0, NodeId::index);
            depths[node.index()] = depths[parent] + usize::from(parent > 0 || shows_outer);
            levels = levels.max(depths[node.index()]);
        }
        Self { tree, labels, extents, depths, levels }
    }

    pub fn width(&self) -> usize {
        self.extents[0].width
    }

    /// A roomy drawing has a row for each label and another for its branches. A tight one has the
    /// label in the middle of its branches.
    pub fn height(&self, roomy: bool) -> usize {
        self.levels * (1 + usize::from(roomy)) + 2
    }

    pub fn draw(&self, roomy: bool) -> Drawing {
        let (tree, tag_row) = (self.tree, self.height(roomy) - 2);
        let mut drawing = Drawing::default();
        let mut lefts = vec![0; tree.node_count()];
        let row = |node: NodeId| match () {
            () if tree.is_leaf(node) => tag_row + 1,
            () if tree.is_preterminal(node) => tag_row,
            () => self.depths[node.index()] * (1 + usize::from(roomy)),
        };
        for node in tree.nodes() {
            let at = node.index();
            let stem = lefts[at] + self.extents[at].stem;
            let mut stems = Vec::new();
            for child in tree.children(node) {
                lefts[child.index()] = lefts[at] + self.extents[child.index()].offset;
                stems.push(lefts[child.index()] + self.extents[child.index()].stem);
            }
            if at == 0 && stems.len() < 2 {
                continue;
            }
            if !tree.is_leaf(node) && !tree.is_preterminal(node) {
                let bar_row = row(node) + usize::from(roomy);
                drawing.put(
                    stems[0],
                    bar_row,
                    bar(&stems, roomy.then_some(stem)),
                    Ink::Line,
                    Some(at),
                );
                for (child, &x) in tree.children(node).zip(&stems) {
                    for y in bar_row + 1..row(child) {
                        drawing.put(x, y, "│", Ink::Line, Some(at));
                    }
                }
            }
            let label = &self.labels[at];
            let x = stem - width(label).saturating_sub(1) / 2;
            if is_stop(tree, node) {
                drawing.put_anchor(x, row(node), label, ink(tree, node), at);
            } else {
                drawing.put(
                    x,
                    row(node),
                    label,
                    ink(tree, node),
                    tree.parent(node).map(NodeId::index),
                );
            }
        }
        drawing
    }
}

pub(super) fn ink(tree: &PhraseTree, node: NodeId) -> Ink {
    match () {
        () if tree.span(node).is_empty() => Ink::Empty,
        () if tree.is_leaf(node) => Ink::Word,
        () if tree.is_preterminal(node) => Ink::Tag,
        () => Ink::Phrase,
    }
}

/// Sets children side by side, far enough apart for the label to fit between the outer two.
fn arrange(extents: &mut [Extent], children: &[usize], label: usize, gap: usize) -> Extent {
    let (before_stem, from_stem) =
        (label.saturating_sub(1) / 2, label - label.saturating_sub(1) / 2);
    let (Some(&first), Some(&last)) = (children.first(), children.last()) else {
        return Extent { offset: 0, width: label.max(1), stem: before_stem };
    };
    let mut end = 0;
    for &child in children {
        extents[child].offset = end;
        end += extents[child].width + gap;
    }
    let stem_of = |extent: Extent| extent.offset + extent.stem;
    if first != last {
        let reach = stem_of(extents[last]) - stem_of(extents[first]);
        extents[last].offset += (label + 1).saturating_sub(reach);
    }
    let (left, right) = (stem_of(extents[first]), stem_of(extents[last]));
    let fits = |&stem: &usize| left + before_stem < stem && stem + from_stem <= right;
    let middle = (left + right) / 2;
    let in_line = children
        .iter()
        .map(|&child| stem_of(extents[child]))
        .filter(fits)
        .find(|x| x.abs_diff(middle) <= 2);
    let stem = in_line.unwrap_or(middle);
    let shift = before_stem.saturating_sub(stem);
    children.iter().for_each(|&child| extents[child].offset += shift);
    let width = (extents[last].offset + extents[last].width).max(stem + shift + from_stem);
    Extent { offset: 0, width, stem: stem + shift }
}

/// The branches from the first stem to the last, and from `parent` above.
fn bar(stems: &[usize], parent: Option<usize>) -> String {
    let (first, last) = (stems[0], stems[stems.len() - 1]);
    let cell = |x: usize| match (stems.binary_search(&x).is_ok(), parent == Some(x)) {
        _ if first == last => '│',
        _ if x == first => '╭',
        _ if x == last => '╮',
        (true, true) => '┼',
        (true, false) => '┬',
        (false, true) => '┴',
        (false, false) => '─',
    };
    (first..=last).map(cell).collect()
}
