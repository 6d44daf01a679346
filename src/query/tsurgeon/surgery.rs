//! Carries out a rule's operations at one match, and refuses what would break the tree.

use std::borrow::Cow;
use std::iter::successors;
use std::ops::Range;

use super::operation::{Keep, Name, Operation, Piece, Position, Source, Template};
use super::{RewriteError, Rule, Stage};
use crate::formats::penn::OUTER_LABELS;
use crate::query::Match;
use crate::query::expression::{self, Expression};
use crate::treebank::edit::Run;
use crate::treebank::syntax_graph::{Marker, parse_label, without_marks};
use crate::treebank::{
    Dialect, EditableId, EditableTree, Label, NodeId, PhraseTree, TreeBuilder, spelling,
};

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
    stage: &Stage<'_>,
    site: Option<Range<usize>>,
    rule: &Rule,
    found: &Match,
) -> Done<Stage<'static>> {
    let tree = &*stage.tree;
    if tree.dialect() == Dialect::Negra && !only_relabels(&rule.operations) {
        let mut touched = found.named.iter().flat_map(|&(_, at)| tree.subtree(NodeId::new(at)));
        if touched.any(|node| Marker::at(tree, node).is_some() || has_marker(tree, node)) {
            return broken("only `relabel` works on crossing branches and secondary edges");
        }
    }
    let mut editable = match &site {
        Some(site) => EditableTree::new(&tree.excerpt(site.clone())),
        None => EditableTree::new(tree),
    };
    let (root, other_sisters) = (editable.root(), editable.add_leaf("…"));
    let mut holder = root;
    if site.is_some() {
        editable.attach(other_sisters, root, usize::MAX);
    } else if tree.outer().is_some() || editable.children(root).len() > 1 {
        holder = editable.add_bracket("");
        editable.attach(root, holder, 0);
    }
    let first_copied = site.as_ref().map_or(1, |site| site.start);
    let node_named = |name: &String| {
        let (_, at) = found.named.iter().find(|(matched, _)| matched == name)?;
        Some(NodeId::new(at + 1 - first_copied).into())
    };
    let mut surgery = Surgery {
        tree,
        editable,
        holder,
        nodes: rule.names.iter().map(node_named).collect(),
        names: &rule.names,
        found,
        not_words: stage.emptied.iter().map(|&node| node.into()).collect(),
        last_index: None,
        added: 0,
    };
    surgery.run(&rule.operations)?;
    surgery.editable.detach(other_sisters);
    let mut after = surgery.finish(site.is_some())?;
    if let Some(site) = site {
        after.emptied.iter_mut().for_each(|at| *at = NodeId::new(at.index() + site.start - 1));
        after.tree = Cow::Owned(tree.with_excerpt(site, &after.tree));
    }
    Ok(Stage { lost_word: stage.lost_word.clone().or(after.lost_word), ..after })
}

fn only_relabels(operations: &[Operation]) -> bool {
    operations.iter().all(|operation| match operation {
        Operation::If { then, .. } => only_relabels(then),
        _ => matches!(operation, Operation::Relabel { .. }),
    })
}

fn has_marker(tree: &PhraseTree, node: NodeId) -> bool {
    !tree.is_leaf(node) && parse_label(tree.text(node)).index.is_some()
}

struct Surgery<'a> {
    tree: &'a PhraseTree,
    editable: EditableTree,
    /// The node above all that can change, so that the top node can be replaced as any other is.
    holder: EditableId,
    nodes: Vec<Option<EditableId>>,
    names: &'a [String],
    found: &'a Match,
    /// The leaves that earlier steps made of brackets.
    not_words: Vec<EditableId>,
    /// The index that `coindex` gave last.
    last_index: Option<u64>,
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
        let gone = || format!("`{}` is no longer in the tree", self.editable.text(node));
        self.editable.place(node).ok_or_else(|| RewriteError::Broken(gone()))
    }

    fn is_word(&self, node: EditableId) -> bool {
        self.editable.is_leaf(node) && !self.not_words.contains(&node)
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
        while node != self.holder {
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
        self.replace(top, &kept)
    }

    fn relabel(&mut self, node: EditableId, within: Option<&Expression>, pieces: &[Piece]) -> Done {
        let filled = pieces.iter().map(|piece| {
            let text = match piece {
                Piece::Plain(plain) => return Ok(plain.clone()),
                Piece::LabelOf(name) => self.editable.text(self.node(*name)?),
                Piece::Variable(name) => {
                    let bound = self.found.variables.iter().find(|(variable, _)| variable == name);
                    bound.map_or("", |(_, text)| text)
                }
            };
            Ok(expression::Piece::Text(text.to_owned()))
        });
        let (pieces, old) = (filled.collect::<Done<Vec<_>>>()?, self.editable.text(node));
        let has_edge = self.tree.dialect() == Dialect::Negra && !self.editable.is_leaf(node);
        let seen = if has_edge { without_marks(old) } else { old };
        let mut label = match (within, pieces.as_slice()) {
            (Some(within), _) => within.replace_all(seen, &pieces, MOST_ADDED)?,
            (None, [expression::Piece::Text(label)]) => label.clone(),
            (None, _) => unreachable!("a fixed label is one piece of text"),
        };
        if label.is_empty() && self.editable.parent(node) != Some(self.holder) {
            return broken(format!("`{old}` would get an empty label"));
        }
        if label.contains(|c: char| c.is_ascii_whitespace() || c == '(' || c == ')') {
            return broken(format!("the label `{label}` has a space or a bracket in it"));
        }
        if has_edge {
            // A bare category keeps the edge label.
            let is_bare = within.is_none() && spelling::category_of(&label) == label;
            label += &old[if is_bare { spelling::category_of(old).len() } else { seen.len() }..];
        }
        self.spend(label.len())?;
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
            let copy = self.add(self.editable.text(node).to_owned(), self.is_word(node))?;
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
            Position::FromLeft(_, index) if index <= count => (anchor, index),
            Position::FromRight(_, index) if index <= count => (anchor, count - index),
            _ => return broken(format!("`{text}` has too few children for that position")),
        };
        if !self.is_within(parent, self.holder) {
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

    /// As in Tsurgeon, the index is above every number that ends a label or a word after a hyphen.
    fn coindex(&mut self, names: &[Name]) -> Done {
        let texts = || self.tree.nodes().map(|node| self.tree.text(node));
        let ending = |text: &str| {
            let (stem, digits) = text.rsplit_once('-')?;
            digits.parse::<u32>().ok().filter(|_| !stem.is_empty() && !digits.starts_with('+'))
        };
        let highest = || u64::from(texts().filter_map(ending).max().unwrap_or(0));
        let mut fresh = self.last_index.unwrap_or_else(highest) + 1;
        // Tsurgeon overlooks the 1 of `NP-1=2`, and would give it again.
        while texts().any(|text| Label::parse(text).index.map(u64::from) == Some(fresh)) {
            fresh += 1;
        }
        self.last_index = Some(fresh);
        for &name in names {
            let node = self.node(name)?;
            self.editable.set_text(node, format!("{}-{fresh}", self.editable.text(node)));
        }
        Ok(())
    }

    /// The outer node's label as a reader would find it, and the nodes below that node.
    fn outer(&self) -> Done<(Option<&str>, &[EditableId])> {
        let editable = &self.editable;
        let tops = editable.children(self.holder);
        let &[top] = tops else {
            return broken(match tops {
                [] => "nothing would be left of it",
                _ => "it would have no single top node",
            });
        };
        let (label, children) = (editable.text(top), editable.children(top));
        let Some(&first) = children.first() else {
            return broken(format!("nothing would be left of it but `{label}`"));
        };
        let was_outer = top == editable.root();
        let is_outer =
            OUTER_LABELS.contains(&label) && (was_outer || !editable.children(first).is_empty());
        let is_hidden = was_outer && self.tree.outer().is_none();
        Ok(if is_outer { ((!is_hidden).then_some(label), children) } else { (None, tops) })
    }

    fn finish(&self, is_excerpt: bool) -> Done<Stage<'static>> {
        let editable = &self.editable;
        let (outer, tops) = match is_excerpt {
            true => (Some(editable.text(self.holder)), editable.children(self.holder)),
            false => self.outer()?,
        };
        let mut builder = TreeBuilder::new(outer, self.tree.dialect());
        let (mut emptied, mut lost_word) = (Vec::new(), None);
        let mut open = vec![tops.iter()];
        while let Some(sisters) = open.last_mut() {
            let Some(&node) = sisters.next() else {
                builder.close();
                open.pop();
                continue;
            };
            let (text, children) = (editable.text(node), editable.children(node));
            if text.is_empty() {
                return broken("a bracket would have no label");
            }
            if children.is_empty() {
                let leaf = builder.leaf(text);
                emptied.extend((!self.is_word(node)).then_some(leaf));
            } else {
                lost_word = lost_word.or_else(|| self.is_word(node).then(|| text.to_owned()));
                builder.open(text);
                open.push(children.iter());
            }
        }
        Ok(Stage { tree: Cow::Owned(builder.finish()), emptied, lost_word })
    }
}
