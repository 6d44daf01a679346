//! The enhanced graph, which DEPS gives as links such as `2:nsubj|4.1:obj`.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{DependencyGraph, Extras, GraphError, Head, Row};

/// A node as CoNLL-U numbers it: 0 is the root, `4` the fourth word and `4.1` the first empty node
/// after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id {
    pub word: usize,
    pub part: usize,
}

impl Id {
    pub const ROOT: Self = Self { word: 0, part: 0 };

    pub fn of_word(position: usize) -> Self {
        Self { word: position.saturating_add(1), part: 0 }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let (word, part) = text.split_once('.').unwrap_or((text, "0"));
        Some(Self { word: word.parse().ok()?, part: part.parse().ok()? })
    }

    fn of_head(head: Head) -> Option<Self> {
        head.number().map(|word| Self { word, part: 0 })
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.part {
            0 => write!(f, "{}", self.word),
            part => write!(f, "{}.{part}", self.word),
        }
    }
}

fn parsed(link: &str) -> Option<(Id, &str)> {
    let (head, relation) = link.split_once(':')?;
    Some((Id::parse(head)?, relation))
}

impl Extras {
    /// The links of DEPS that can be read.
    pub fn links(&self) -> impl Iterator<Item = (Id, &str)> {
        self.enhanced.split('|').filter_map(parsed)
    }

    /// Changes or drops each link, and adds some. What is no link stays. If anything has changed,
    /// the links are put in the order that UD wants.
    pub(super) fn revise_links(
        &mut self,
        mut change: impl FnMut(Id, &str) -> Option<(Id, String)>,
        added: Option<(Id, &str)>,
    ) {
        let written = |head: Id, relation: &str| format!("{head}:{relation}");
        let revised = |link: &str| match parsed(link) {
            Some((head, relation)) => change(head, relation).map(|(head, own)| written(head, &own)),
            None => (!link.is_empty()).then(|| link.to_owned()),
        };
        let mut links: Vec<String> = self.enhanced.split('|').filter_map(revised).collect();
        links.extend(added.map(|(head, relation)| written(head, relation)));
        if links.join("|") != self.enhanced {
            links.sort_by(|a, b| parsed(a).cmp(&parsed(b)));
            links.dedup();
            self.enhanced = links.join("|");
        }
    }

    fn add_link(&mut self, head: Id, relation: &str) {
        self.revise_links(
            |head, relation| Some((head, relation.to_owned())),
            Some((head, relation)),
        );
    }
}

impl DependencyGraph {
    /// The words and the empty nodes, in order.
    pub(crate) fn nodes(&self) -> Vec<(Id, Row)> {
        let words = (0..self.units.len()).map(|word| (Id::of_word(word), Row::Word(word)));
        let empty = self.surface.empty_nodes.iter().enumerate();
        let mut nodes: Vec<_> =
            words.chain(empty.map(|(at, own)| (own.id, Row::EmptyNode(at)))).collect();
        nodes.sort_by_key(|node| node.0);
        nodes
    }

    /// A row's enhanced heads, each with its relation.
    pub(crate) fn links(&self, row: Row) -> impl Iterator<Item = (Id, &str)> {
        self.fields(row).and_then(|(_, extras)| extras).into_iter().flat_map(Extras::links)
    }

    pub(crate) fn has_enhanced(&self) -> bool {
        !self.surface.empty_nodes.is_empty()
            || self.extras.iter().any(|own| !own.enhanced.is_empty())
    }

    pub(crate) fn without_enhanced(mut self) -> Self {
        self.extras.iter_mut().for_each(|extras| extras.enhanced.clear());
        self.surface.empty_nodes.clear();
        self
    }

    /// The nodes to which no enhanced path leads from the root.
    fn unreached(&self) -> Vec<(Id, Row)> {
        let mut nodes = self.nodes();
        let mut dependents = FxHashMap::<Id, Vec<usize>>::default();
        for (at, &(_, row)) in nodes.iter().enumerate() {
            self.links(row).for_each(|(head, _)| dependents.entry(head).or_default().push(at));
        }
        let (mut is_reached, mut heads) = (vec![false; nodes.len()], vec![Id::ROOT]);
        while let Some(head) = heads.pop() {
            for at in dependents.remove(&head).unwrap_or_default() {
                is_reached[at] = true;
                heads.push(nodes[at].0);
            }
        }
        let mut is_reached = is_reached.into_iter();
        nodes.retain(|_| is_reached.next() == Some(false));
        nodes
    }

    /// Whether the enhanced graph reaches every node, or there is none. Some treebanks list only
    /// the links that the tree lacks, and edits leave those as they are.
    pub(super) fn is_enhanced_whole(&self) -> bool {
        !self.has_enhanced() || self.unreached().is_empty()
    }

    /// Gives links to what an edit has cut off from the root: a word the copy of its basic link,
    /// and an empty node a `dep` on the root word.
    pub(super) fn reconnect(&mut self) {
        let root = self.units.iter().position(|unit| unit.head == Head::Root);
        loop {
            let wanted = |&(_, row): &(Id, Row)| {
                let (link, depth) = match row {
                    Row::Word(word) => {
                        let unit = &self.units[word];
                        (
                            (Id::of_head(unit.head)?, unit.relation.as_str()),
                            self.ancestors(word).count(),
                        )
                    }
                    _ => ((Id::of_word(root?), "dep"), 0),
                };
                let is_new = self.links(row).all(|own| own != link);
                // One that has no link at all is the cause, and the others hang from it.
                let rank = (self.links(row).next().is_some(), depth);
                is_new.then(|| (rank, row, link.0, link.1.to_owned()))
            };
            let first = self.unreached().iter().filter_map(wanted).min_by_key(|own| own.0);
            let Some((_, row, head, relation)) = first else { return };
            let before = self.extras_of_row(row).clone();
            self.extras_of_row(row).add_link(head, &relation);
            // A relation with a bar in it cannot be read back, and would be added for ever.
            if self.links(row).all(|own| own != (head, &relation)) {
                *self.extras_of_row(row) = before;
                return;
            }
        }
    }

    /// Ends an edit: if the enhanced graph hung together `before`, it does again.
    pub(super) fn connected_like(mut self, before: &Self) -> Self {
        if before.has_enhanced() && !self.unreached().is_empty() && before.is_enhanced_whole() {
            self.reconnect();
        }
        self
    }

    /// Makes the enhanced copy of each basic link follow that link from how it is in `before`,
    /// which has the same units. The other enhanced links are the annotator's to change.
    pub(super) fn follow_in_enhanced(&mut self, before: &Self) {
        for ((old, new), extras) in before.units.iter().zip(&self.units).zip(&mut self.extras) {
            if (old.head, &old.relation) == (new.head, &new.relation) {
                continue;
            }
            let copies = extras.links().filter(|link| Some(link.0) == Id::of_head(old.head));
            let Some((head, copy)) = copies.min_by_key(|link| !link.1.starts_with(&old.relation))
            else {
                continue;
            };
            let copy = copy.to_owned();
            // An unchanged relation keeps its refinement, as in `obl:from`.
            let relation = if old.relation == new.relation { &copy } else { &new.relation };
            let follow = |own: Id, name: &str| match (own, name) == (head, &copy) {
                true => Some((Id::of_head(new.head)?, relation.clone())),
                false => Some((own, name.to_owned())),
            };
            extras.revise_links(follow, None);
        }
    }

    /// Adds an enhanced link, or removes it if it is there. A sentence that had no enhanced graph
    /// gets a copy of its tree too.
    pub(crate) fn with_link_toggled(
        &self,
        row: Row,
        head: Id,
        relation: &str,
    ) -> Result<Self, GraphError> {
        let nodes = self.nodes();
        let own = nodes.iter().find(|node| node.1 == row).ok_or(GraphError::OutOfRange)?.0;
        if head == own || head != Id::ROOT && nodes.iter().all(|node| node.0 != head) {
            return Err(GraphError::OutOfRange);
        }
        if relation.is_empty()
            || relation.contains(|own: char| own == '|' || own.is_whitespace() || own.is_control())
        {
            return Err(GraphError::Refused("a relation is one word, such as obl:in"));
        }
        let mut graph = self.clone();
        if self.links(row).all(|link| link != (head, relation)) {
            if !self.has_enhanced() {
                graph.reconnect();
            }
            graph.extras_of_row(row).add_link(head, relation);
            return Ok(graph);
        }
        let others =
            |own: Id, name: &str| ((own, name) != (head, relation)).then(|| (own, name.to_owned()));
        graph.extras_of_row(row).revise_links(others, None);
        match self.is_enhanced_whole() && !graph.unreached().is_empty() {
            true => Err(GraphError::Refused(
                "no path from the root would be left; add the new link first",
            )),
            false => Ok(graph),
        }
    }
}
