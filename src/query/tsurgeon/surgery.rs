//! Carries out a rule's operations at one match, and refuses what would break the tree.

use std::iter::successors;
use std::ops::Range;

use regex::{Captures, Regex};

use super::operation::{Keep, Name, Operation, Piece, Position, Source, Template};
use super::{RewriteError, Rule};
use crate::query::Match;
use crate::treebank::edit::Run;
use crate::treebank::{EditableId, EditableTree, Label, NodeId, PhraseTree, trace_index};

type Done<T = ()> = Result<T, RewriteError>;

/// What the operations at one match may add, in nodes and bytes. Copies of copies would double
/// without end.
const MOST_ADDED: usize = 1 << 22;

fn broken<T>(cause: impl Into<String>) -> Done<T> {
    Err(RewriteError::Broken(cause.into()))
}

/// The sisters that hold all that operations can touch at a match, as a stretch of the pre-order.
/// They have another sister, so no pruning reaches their parent. `None` stands for the whole tree.
pub(super) fn site(tree: &PhraseTree, found: &Match) -> Option<Range<usize>> {
    let named = || found.named.iter().map(|&(_, at)| NodeId::new(at));
    let mut run = Run::between(tree, named().min()?, named().max()?);
    loop {
        let (parent, site) = (tree.parent(run.first)?, run.first.index()..tree.end(run.last));
        if site != (parent.index() + 1..tree.end(parent)) {
            return Some(site);
        }
        run = Run::single(parent);
    }
}

/// Only the [`site`] is made editable, or a long sentence would be copied once for each of
/// its matches.
pub(super) fn operate(
    tree: &PhraseTree,
    site: Option<Range<usize>>,
    rule: &Rule,
    found: &Match,
) -> Done<PhraseTree> {
    let mut editable = match &site {
        Some(site) => EditableTree::new(&tree.excerpt(site.clone())),
        None => EditableTree::new(tree),
    };
    let other_sisters = editable.add_leaf("…");
    if site.is_some() {
        editable.attach(other_sisters, editable.root(), usize::MAX);
    }
    let copied = site.clone().unwrap_or(1..tree.node_count());
    let node_named = |name: &String| {
        let (_, at) = found.named.iter().find(|(matched, _)| matched == name)?;
        Some(NodeId::new(at + 1 - copied.start).into())
    };
    let nodes = rule.names.iter().map(node_named).collect();
    let mut surgery = Surgery {
        tree,
        copied,
        editable,
        nodes,
        names: &rule.names,
        found,
        outer_excised: false,
        added: 0,
    };
    surgery.run(&rule.operations)?;
    surgery.check_brackets()?;
    surgery.editable.detach(other_sisters);
    let after = surgery.editable.finish();
    Ok(match site {
        Some(site) => tree.with_excerpt(site, &after),
        None if surgery.outer_excised => after.with_outer(None),
        None => after,
    })
}

/// Checks what may be wrong between steps but not at the end.
pub(super) fn check_leaves(before: &PhraseTree, after: &PhraseTree) -> Done {
    let untagged = |tree: &PhraseTree| {
        tree.nodes().find(|&node| tree.is_leaf(node) && tree.tag(node).is_none())
    };
    match untagged(after) {
        Some(leaf) if untagged(before).is_none() => {
            broken(format!("`{}` would have no tag of its own", after.text(leaf)))
        }
        _ if after.word_count() == 0 && before.word_count() > 0 => broken("no word would be left"),
        _ => Ok(()),
    }
}

struct Surgery<'a> {
    tree: &'a PhraseTree,
    /// The nodes of the tree that the editable copy has below its root.
    copied: Range<usize>,
    editable: EditableTree,
    nodes: Vec<Option<EditableId>>,
    names: &'a [String],
    found: &'a Match,
    outer_excised: bool,
    added: usize,
}

impl Surgery<'_> {
    fn run(&mut self, operations: &[Operation]) -> Done {
        operations.iter().try_for_each(|operation| self.perform(operation))
    }

    fn perform(&mut self, operation: &Operation) -> Done {
        match operation {
            Operation::Delete(names) => {
                names.iter().try_for_each(|&name| self.remove(self.node(name)?, false))
            }
            Operation::Prune(names) => {
                names.iter().try_for_each(|&name| self.remove(self.node(name)?, true))
            }
            Operation::Excise { top, bottom } => self.excise(self.node(*top)?, self.node(*bottom)?),
            Operation::Relabel { node, within, label } => {
                self.relabel(self.node(*node)?, within.as_ref(), label)
            }
            Operation::Insert(source, position) => {
                let node = self.make(source)?;
                self.put(node, *position)
            }
            Operation::Move { node, to, prune } => {
                let node = self.node(*node)?;
                let (parent, _) = self.place(node)?;
                self.editable.detach(node);
                self.put(node, *to)?;
                if *prune && self.editable.children(parent).is_empty() {
                    self.remove(parent, true)
                } else {
                    Ok(())
                }
            }
            Operation::Replace(name, sources) => {
                let old = self.node(*name)?;
                let new =
                    sources.iter().map(|source| self.make(source)).collect::<Done<Vec<_>>>()?;
                self.replace(old, &new)
            }
            Operation::CreateSubtree { around, first, last } => {
                self.create_subtree(around, self.node(*first)?, self.node(*last)?)
            }
            Operation::Adjoin { tree, target, keep } => {
                self.adjoin(tree, self.node(*target)?, *keep)
            }
            Operation::Coindex(names) => self.coindex(names),
            Operation::If { name, exists, then } if self.nodes[*name].is_some() == *exists => {
                self.run(then)
            }
            Operation::If { .. } => Ok(()),
        }
    }

    fn node(&self, name: Name) -> Done<EditableId> {
        self.nodes[name].ok_or_else(|| RewriteError::Unmatched(self.names[name].clone()))
    }

    fn place(&self, node: EditableId) -> Done<(EditableId, usize)> {
        match self.editable.place(node) {
            Some(place) => Ok(place),
            None if node == self.editable.root() => {
                broken("the outer node cannot be moved, replaced or given a sister")
            }
            None => broken(format!("`{}` is no longer in the tree", self.editable.text(node))),
        }
    }

    fn is_within(&self, node: EditableId, ancestor: EditableId) -> bool {
        successors(Some(node), |&below| self.editable.parent(below)).any(|above| above == ancestor)
    }

    /// A node and all below it, parents before their children.
    fn subtree(&self, top: EditableId) -> Vec<EditableId> {
        let mut nodes = vec![top];
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(self.editable.children(node));
            next += 1;
        }
        nodes
    }

    fn spend(&mut self, size: usize) -> Done {
        self.added += size;
        if self.added > MOST_ADDED { broken("it would grow too large") } else { Ok(()) }
    }

    fn remove(&mut self, mut node: EditableId, prune: bool) -> Done {
        while node != self.editable.root() {
            let parent = self.editable.parent(node);
            self.editable.detach(node);
            match parent {
                Some(parent) if prune && self.editable.children(parent).is_empty() => node = parent,
                _ => return Ok(()),
            }
        }
        broken("nothing would be left of it")
    }

    fn replace(&mut self, old: EditableId, new: &[EditableId]) -> Done {
        let (parent, position) = self.place(old)?;
        self.editable.detach(old);
        for (offset, &node) in new.iter().enumerate() {
            self.editable.attach(node, parent, position + offset);
        }
        Ok(())
    }

    fn adopt(&mut self, parent: EditableId, children: &[EditableId]) {
        for &child in children {
            self.editable.attach(child, parent, usize::MAX);
        }
    }

    fn excise(&mut self, top: EditableId, bottom: EditableId) -> Done {
        if !self.is_within(bottom, top) {
            return broken(format!(
                "`{}` is not above `{}`",
                self.editable.text(top),
                self.editable.text(bottom)
            ));
        }
        let kept = self.editable.children(bottom).to_vec();
        if top != self.editable.root() {
            return self.replace(top, &kept);
        }
        if kept.len() != 1 {
            return broken("it would have no single top node");
        }
        for child in self.editable.children(top).to_vec() {
            self.editable.detach(child);
        }
        self.adopt(top, &kept);
        self.outer_excised = true;
        Ok(())
    }

    fn relabel(&mut self, node: EditableId, within: Option<&Regex>, pieces: &[Piece]) -> Done {
        let expand = |captures: Option<&Captures<'_>>| {
            let texts = pieces.iter().map(|piece| {
                Ok(match piece {
                    Piece::Text(text) => text.as_str(),
                    Piece::Group(group) => {
                        captures.and_then(|all| all.get(*group)).map_or("", |one| one.as_str())
                    }
                    Piece::LabelOf(name) => self.editable.text(self.node(*name)?),
                    Piece::Variable(name) => {
                        let bound =
                            self.found.variables.iter().find(|(variable, _)| variable == name);
                        bound.map_or("", |(_, text)| text)
                    }
                })
            });
            texts.collect::<Done<String>>()
        };
        let mut label = String::new();
        if let Some(regex) = within {
            let old = self.editable.text(node);
            let mut copied = 0;
            for captures in regex.captures_iter(old) {
                let whole = captures.get_match();
                label += &old[copied..whole.start()];
                label += &expand(Some(&captures))?;
                copied = whole.end();
                if label.len() > MOST_ADDED {
                    break;
                }
            }
            label += &old[copied..];
        } else {
            label = expand(None)?;
        }
        self.spend(label.len())?;
        if label.is_empty() && node != self.editable.root() {
            return broken(format!("`{}` would get an empty label", self.editable.text(node)));
        }
        if label.contains(|c: char| c.is_ascii_whitespace() || c == '(' || c == ')') {
            return broken(format!("the label `{label}` has a space or a bracket in it"));
        }
        self.editable.set_text(node, label);
        Ok(())
    }

    fn add(&mut self, text: String, is_leaf: bool) -> Done<EditableId> {
        self.spend(64 + text.len())?;
        Ok(if is_leaf { self.editable.add_leaf(text) } else { self.editable.add_bracket(text) })
    }

    fn make(&mut self, source: &Source) -> Done<EditableId> {
        let original = match source {
            Source::New(template) => return Ok(self.build(template)?.0),
            Source::CopyOf(name) => self.node(*name)?,
        };
        let mut copies = rustc_hash::FxHashMap::default();
        for node in self.subtree(original) {
            let copy =
                self.add(self.editable.text(node).to_owned(), self.editable.is_leaf(node))?;
            if let Some(&parent) = self.editable.parent(node).and_then(|parent| copies.get(&parent))
            {
                self.adopt(parent, &[copy]);
            }
            copies.insert(node, copy);
        }
        Ok(copies[&original])
    }

    /// Adds a written tree, and returns its root and its foot.
    fn build(&mut self, template: &Template) -> Done<(EditableId, EditableId)> {
        let mut built = Vec::new();
        for node in template {
            let added = self.add(node.text.clone(), node.is_leaf)?;
            if let Some(parent) = node.parent {
                self.adopt(built[parent], &[added]);
            }
            if let Some(name) = node.name {
                self.nodes[name] = Some(added);
            }
            built.push(added);
        }
        Ok((built[0], built[template.iter().position(|node| node.is_foot).unwrap_or(0)]))
    }

    /// Attaches a detached node.
    fn put(&mut self, node: EditableId, position: Position) -> Done {
        let (Position::Before(name)
        | Position::After(name)
        | Position::FromLeft(name, _)
        | Position::FromRight(name, _)) = position;
        let anchor = self.node(name)?;
        if self.is_within(anchor, node) {
            return broken(format!(
                "`{}` cannot go inside or beside itself",
                self.editable.text(node)
            ));
        }
        let (text, count) = (self.editable.text(anchor), self.editable.children(anchor).len());
        let (parent, index) = match position {
            Position::Before(_) => self.place(anchor)?,
            Position::After(_) => self.place(anchor).map(|(parent, index)| (parent, index + 1))?,
            _ if self.editable.is_leaf(anchor) => {
                return broken(format!("the word `{text}` cannot have children"));
            }
            Position::FromLeft(_, index) if index <= count => (anchor, index),
            Position::FromRight(_, index) if index <= count => (anchor, count - index),
            _ => return broken(format!("`{text}` has too few children for that position")),
        };
        if !self.is_within(parent, self.editable.root()) {
            return broken(format!("`{text}` is no longer in the tree"));
        }
        self.editable.attach(node, parent, index);
        Ok(())
    }

    fn create_subtree(&mut self, around: &Template, first: EditableId, last: EditableId) -> Done {
        let ((parent, start), (other_parent, end)) = (self.place(first)?, self.place(last)?);
        if parent != other_parent {
            return broken(format!(
                "`{}` and `{}` are not sisters",
                self.editable.text(first),
                self.editable.text(last)
            ));
        }
        let (start, end) = (start.min(end), start.max(end));
        let sisters = self.editable.children(parent)[start..=end].to_vec();
        let (root, foot) = self.build(around)?;
        self.adopt(foot, &sisters);
        self.editable.attach(root, parent, start);
        if self.editable.text(foot).is_empty() {
            self.editable.unwrap(foot);
        }
        Ok(())
    }

    fn adjoin(&mut self, tree: &Template, target: EditableId, keep: Keep) -> Done {
        let (root, foot) = self.build(tree)?;
        if self.editable.text(foot).is_empty() {
            self.editable.set_text(foot, self.editable.text(target).to_owned());
        }
        let children = self.editable.children(target).to_vec();
        match keep {
            Keep::AsFoot => {
                self.replace(target, &[root])?;
                self.replace(foot, &[target])
            }
            _ if self.editable.is_leaf(target) => {
                broken(format!("the word `{}` cannot have children", self.editable.text(target)))
            }
            Keep::AsRoot => {
                self.adopt(foot, &children);
                let adjoined = self.editable.children(root).to_vec();
                self.adopt(target, &adjoined);
                Ok(())
            }
            Keep::Nothing => {
                self.adopt(foot, &children);
                self.replace(target, &[root])
            }
        }
    }

    fn coindex(&mut self, names: &[Name]) -> Done {
        let index = |text: &str, is_leaf: bool| {
            if is_leaf {
                return trace_index(text);
            }
            let label = Label::parse(text);
            label.index.max(label.gap)
        };
        let (tree, editable) = (self.tree, &self.editable);
        let inside = self
            .subtree(editable.root())
            .into_iter()
            .map(|node| (editable.text(node), editable.is_leaf(node)));
        let outside =
            (1..self.copied.start).chain(self.copied.end..tree.node_count()).map(NodeId::new);
        let outside = outside.map(|node| (tree.text(node), tree.is_leaf(node)));
        let indices = inside.chain(outside).filter_map(|(text, is_leaf)| index(text, is_leaf));
        let fresh = u64::from(indices.max().unwrap_or(0)) + 1;
        for &name in names {
            let node = self.node(name)?;
            self.editable.set_text(node, format!("{}-{fresh}", self.editable.text(node)));
        }
        Ok(())
    }

    fn check_brackets(&self) -> Done {
        for node in self.subtree(self.editable.root()) {
            let text = self.editable.text(node);
            if !self.editable.is_leaf(node) && self.editable.children(node).is_empty() {
                return broken(format!(
                    "`{text}` would have nothing in it; `prune` and `moveprune` remove such brackets"
                ));
            }
            if text.is_empty() && node != self.editable.root() {
                return broken("a bracket would have no label");
            }
        }
        Ok(())
    }
}
