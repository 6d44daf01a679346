//! All that a person has decided about a draft, so that a new parse can keep it.
//!
//! Brackets, tags and links become constraints on the parser. It knows nothing of function tags,
//! empty nodes, indices and the other columns of CoNLL-U, so those are copied into its parse.

use std::collections::BTreeSet;

use super::Constraint;
use super::links::{indices, reindexed};
use crate::treebank::dependency::Column;
use crate::treebank::{Annotation, DependencyGraph, EditableTree, Label, NodeId, PhraseTree};

/// The columns that no constraint covers.
const FREE_COLUMNS: [Column; 5] =
    [Column::Lemma, Column::FineTag, Column::Features, Column::Enhanced, Column::Misc];

/// The corrections that led to one version of a draft. Node ids are that version's.
#[derive(Clone, Debug, Default)]
pub struct Corrections {
    constraints: Vec<Constraint>,
    /// The phrases that had function tags given or taken away.
    labelled: BTreeSet<NodeId>,
    /// An empty node or an index was changed. They refer to each other, so all of them are then
    /// kept.
    has_empties: bool,
    /// The fields that were typed in, by unit and token.
    fields: Vec<(usize, usize, Column)>,
}

impl Corrections {
    /// These and one more edit, which kept the words and the units.
    pub fn with_edit(mut self, before: &Annotation, after: &Annotation) -> Self {
        self.constraints.retain(|constraint| constraint.holds(after));
        self.constraints.extend(Constraint::between(before, after));
        if let (Some(before), Some(after)) = (before.phrases(), after.phrases()) {
            let twins = twins(before, after);
            self.has_empties |= changes_empties(before, after, &twins);
            self.labelled = self.labelled.iter().filter_map(|node| twins[node.index()]).collect();
            let is_labelled = |&node: &NodeId| {
                let old = twins.iter().position(|&twin| twin == Some(node));
                let old = old
                    .map_or_else(Label::default, |old| Label::parse(before.text(NodeId::new(old))));
                let new = Label::parse(after.text(node));
                new.functions != old.functions
                    || new.category != old.category && !new.functions.is_empty()
            };
            self.labelled.extend(phrases(after).filter(is_labelled));
        }
        if let (Some(before), Some(after)) = (before.dependencies(), after.dependencies()) {
            self.fields.extend(changed_fields(before, after));
        }
        self
    }

    pub fn has_fields(&self) -> bool {
        !self.fields.is_empty()
    }

    /// What a parse must keep to, so that every correction has a place in it.
    pub fn constraints(&self, editable: &Annotation) -> Vec<Constraint> {
        let mut needed = Vec::new();
        if let Some(tree) = editable.phrases() {
            let has_empties = |node| {
                indices(tree, node).next().is_some()
                    || tree.children(node).any(|child| tree.span(child).is_empty())
            };
            let kept = phrases(tree).filter(|node| {
                self.labelled.contains(node) || self.has_empties && has_empties(*node)
            });
            needed.extend(kept.map(|node| Constraint::Phrase {
                words: tree.span(node),
                label: tree.category(node).into(),
            }));
        }
        for &(unit, token, column) in &self.fields {
            let Some(units) = editable.dependencies().map(DependencyGraph::units) else { continue };
            let own = &units[unit];
            // XPOS and FEATS refine the tag, and DEPS the link.
            match column {
                Column::FineTag | Column::Features => {
                    let word =
                        units[..unit].iter().map(|unit| unit.tokens.len()).sum::<usize>() + token;
                    needed.push(Constraint::Tag { word, tag: own.tokens[token].tag.to_string() });
                }
                Column::Enhanced => needed.extend([
                    Constraint::Head { unit, head: own.head },
                    Constraint::Relation { unit, relation: own.relation.clone() },
                ]),
                _ => {}
            }
        }
        needed.retain(|constraint| !self.constraints.contains(constraint));
        [self.constraints.clone(), needed].concat()
    }

    /// A new parse of a draft with the corrections copied into it, and the corrections as they are
    /// in that version. There is none if it would lose one.
    pub fn kept_in(&self, editable: &Annotation, parse: &Annotation) -> Option<(Annotation, Self)> {
        let holds = |constraint: &Constraint| constraint.holds(parse);
        if parse.words() != editable.words() || !self.constraints(editable).iter().all(holds) {
            return None;
        }
        match (editable, parse) {
            (Annotation::Phrases(editable), Annotation::Phrases(parse)) => {
                let (tree, labelled) = self.kept_in_tree(editable, parse)?;
                Some((Annotation::Phrases(tree), Self { labelled, ..self.clone() }))
            }
            (Annotation::Dependencies(editable), Annotation::Dependencies(parse)) => {
                let copy =
                    |graph: DependencyGraph, &(unit, token, column): &(usize, usize, Column)| {
                        graph
                            .with_column(unit, token, column, editable.column(unit, token, column)?)
                            .ok()
                    };
                let graph = self.fields.iter().try_fold(parse.clone(), copy)?;
                Some((Annotation::Dependencies(graph), self.clone()))
            }
            _ => Some((parse.clone(), self.clone())),
        }
    }

    fn kept_in_tree(
        &self,
        old: &PhraseTree,
        parse: &PhraseTree,
    ) -> Option<(PhraseTree, BTreeSet<NodeId>)> {
        let twins = twins(old, parse);
        let twin =
            |node: NodeId| twins[node.index()].filter(|&twin| parse.span(twin) == old.span(node));
        let mut editable = EditableTree::new(parse);
        if self.has_empties {
            empties(parse).for_each(|empty| editable.detach(empty.into()));
            phrases(parse)
                .for_each(|node| editable.set_text(node.into(), reindexed(parse, node, |_| None)));
            for empty in empties(old) {
                let (host, position) = (twin(old.parent(empty)?)?, old.span(empty).start);
                let mut spoken =
                    parse.children(host).filter(|&child| !parse.span(child).is_empty());
                let place = match spoken.find(|&child| parse.span(child).end > position) {
                    Some(next) if parse.span(next).start == position => {
                        editable.place(next.into())?.1
                    }
                    // A new bracket lies across its place.
                    Some(_) => return None,
                    None => usize::MAX,
                };
                let copy = editable.add_copy(old, empty);
                editable.attach(copy, host.into(), place);
            }
        }
        for node in phrases(old) {
            let own = Label::parse(old.text(node));
            let keeps_functions = self.labelled.contains(&node);
            let keeps_indices = self.has_empties && indices(old, node).next().is_some();
            if keeps_functions || keeps_indices {
                let twin = twin(node)?.into();
                let mut label = Label::parse(editable.text(twin));
                if keeps_functions {
                    label.functions = own.functions;
                }
                if keeps_indices {
                    (label.index, label.gap) = (own.index, own.gap);
                }
                let text = label.to_string();
                editable.set_text(twin, text);
            }
        }
        let (tree, id_of) = editable.finish_with_ids();
        Some((tree, self.labelled.iter().filter_map(|&node| id_of(twin(node)?.into())).collect()))
    }
}

/// The phrases that have words.
fn phrases(tree: &PhraseTree) -> impl Iterator<Item = NodeId> {
    tree.nodes().filter(|&node| tree.is_phrase(node) && !tree.span(node).is_empty())
}

/// The largest subtrees that have no words.
fn empties(tree: &PhraseTree) -> impl Iterator<Item = NodeId> {
    let is_empty = |node| tree.span(node).is_empty();
    tree.nodes().filter(move |&node| {
        is_empty(node) && tree.parent(node).is_some_and(|above| !is_empty(above))
    })
}

/// For each phrase of `old`, by its index, the phrase of `new` that continues it, relabelled or
/// with an edge moved.
fn twins(old: &PhraseTree, new: &PhraseTree) -> Vec<Option<NodeId>> {
    let same_words = |a, b| old.span(a) == new.span(b);
    let same_edge =
        |a, b| old.span(a).start == new.span(b).start || old.span(a).end == new.span(b).end;
    let same_label = |a, b| old.text(a) == new.text(b);
    let same_category = |a, b| old.category(a) == new.category(b);
    let closest_first: [&dyn Fn(NodeId, NodeId) -> bool; 5] = [
        &|a, b| same_words(a, b) && same_label(a, b),
        // Adjunction moves function tags and indices up to the new, wider phrase.
        &|a, b| same_edge(a, b) && same_label(a, b) && old.text(a) != old.category(a),
        &|a, b| same_words(a, b) && same_category(a, b),
        &same_words,
        &|a, b| same_edge(a, b) && same_category(a, b),
    ];
    let mut twins = vec![None; old.node_count()];
    twins[0] = Some(new.root());
    let mut unpaired: Vec<_> = phrases(new).collect();
    for is_like in closest_first {
        for node in phrases(old) {
            if twins[node.index()].is_none() {
                let found = unpaired.iter().position(|&other| is_like(node, other));
                twins[node.index()] = found.map(|at| unpaired.remove(at));
            }
        }
    }
    twins
}

/// Whether an edit added, removed, moved or linked an empty node, or changed an index.
fn changes_empties(before: &PhraseTree, after: &PhraseTree, twins: &[Option<NodeId>]) -> bool {
    // An index that went with its bracket says nothing about the trace.
    let removed = phrases(before).filter(|node| twins[node.index()].is_none());
    let lost: Vec<_> = removed.flat_map(|node| indices(before, node)).collect();
    let remaining = |index| (!lost.contains(&index)).then_some(index);
    let spellings = |tree: &PhraseTree| {
        let nodes = tree.nodes().filter(|&node| tree.span(node).is_empty());
        nodes
            .map(|node| (tree.span(node).start, reindexed(tree, node, remaining)))
            .collect::<Vec<_>>()
    };
    let bearers = |tree: &PhraseTree| {
        let borne =
            |node| indices(tree, node).filter_map(remaining).map(move |index| (Some(node), index));
        phrases(tree).flat_map(borne).collect::<BTreeSet<_>>()
    };
    let followed = |node: Option<NodeId>| twins[node?.index()];
    let old_bearers: BTreeSet<_> =
        bearers(before).into_iter().map(|(node, index)| (followed(node), index)).collect();
    let old_hosts = empties(before).map(|empty| followed(before.parent(empty)));
    // Where brackets changed, an empty node may have a new parent without having been moved.
    let is_moved = before.bare() == after.bare()
        && old_hosts.ne(empties(after).map(|node| after.parent(node)));
    is_moved || spellings(before) != spellings(after) || old_bearers != bearers(after)
}

fn changed_fields(
    before: &DependencyGraph,
    after: &DependencyGraph,
) -> Vec<(usize, usize, Column)> {
    let mut changed = Vec::new();
    for (unit, own) in after.units().iter().enumerate() {
        for token in 0..own.tokens.len() {
            // A parser leaves a field empty, and the same sentence read from text has `_` there.
            let differs = |&column: &Column| {
                let [old, new] =
                    [before, after].map(|graph| graph.column(unit, token, column).unwrap_or(""));
                old != new && !(old.is_empty() && new == "_")
            };
            changed.extend(
                FREE_COLUMNS.into_iter().filter(differs).map(|column| (unit, token, column)),
            );
        }
    }
    changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::dependency::{Head, Token, Unit, UnitKind};
    use crate::treebank::testing::tree;

    /// Plays versions of a draft. Those after `>` are the parser's, and the others a person's
    /// edits.
    fn played(versions: &[&str]) -> Option<String> {
        let read = |text: &str| Annotation::Phrases(tree(text));
        let (mut editable, mut corrections) = (read(versions[0]), Corrections::default());
        for version in &versions[1..] {
            (editable, corrections) = match version.strip_prefix('>') {
                Some(parse) => corrections.kept_in(&editable, &read(parse))?,
                None => (read(version), corrections.with_edit(&editable, &read(version))),
            };
        }
        Some(editable.to_string())
    }

    #[test]
    fn function_tags_that_were_set_or_removed_outlast_several_parses() {
        let versions = [
            "(S (NP-SBJ (A a)) (VP (B b) (PP (C c)) (D d) (E e)))",
            "(S (NP-SBJ (A a)) (VP (B b) (ADVP-XYZ (C c)) (D d) (E e)))",
            ">(S (NP-SBJ (A a)) (VP (B b) (ADVP-LOC (C c)) (D d) (NP-TMP (E e))))",
            "(S (NP (A a)) (VP (B b) (ADVP-XYZ (C c)) (D d) (NP-TMP (E e))))",
            "(S (NP (A a)) (VP (B b) (ADVP-XYZ (C c) (D d)) (NP-TMP (E e))))",
            ">(S (NP-SBJ (A a)) (VP (B b) (ADVP (C c) (D d))) (NP-ADV (E e)))",
        ];
        assert_eq!(played(&versions[..3]).unwrap(), versions[2][1..].replace("LOC", "XYZ"));
        assert_eq!(
            played(&versions).unwrap(),
            "(S (NP (A a)) (VP (B b) (ADVP-XYZ (C c) (D d))) (NP-ADV (E e)))"
        );
    }

    #[test]
    fn traces_and_indices_are_the_parsers_until_one_is_changed() {
        let linked = "(S (NP-1 (A a)) (VP (B b) (NP (-NONE- *-1)) (C c)))";
        let (unlinked, bare) = (linked.replace("-1", ""), "(S (NP (A a)) (VP (B b) (C c)))");
        let bracketed = |tree: &str| tree.replace("(C c)", "(X (C c))");
        for (first, edited, parse) in [
            (bare, linked, "(S (NP (A a)) (NP-1 (-NONE- *T*)) (VP-1 (B b) (C c)))"),
            (linked, bare, linked),
            (linked, &unlinked, linked),
            (&unlinked, linked, bare),
            (linked, "(S (NP-1 (A a)) (VP (B b) (C c) (NP (-NONE- *-1))))", linked),
        ] {
            let parse = format!(">{}", bracketed(parse));
            assert_eq!(played(&[first, edited, &parse, &parse]).unwrap(), bracketed(edited));
        }
        let unwrapped = "(S (A a) (VP (B b) (NP (-NONE- *)) (C c)))";
        assert_eq!(
            played(&[linked, unwrapped, ">(S (A a) (B b) (C c))"]).unwrap(),
            "(S (A a) (B b) (C c))"
        );
        assert_eq!(played(&[bare, linked, ">(S (NP (A a)) (VP (X (B b) (C c))))"]), None);
    }

    #[test]
    fn typed_columns_outlast_a_parse() {
        let graph = |relation: &str| {
            let token = Token { form: "a".into(), fine_tag: "NN".into(), ..Token::default() };
            let unit =
                |head| Unit { tokens: vec![token.clone()], head, relation: relation.to_owned() };
            DependencyGraph::new(UnitKind::Word, vec![unit(Head::Root), unit(Head::Unit(0))])
        };
        let typed = |graph: DependencyGraph| {
            let values =
                [(Column::FineTag, ""), (Column::Features, "Case=Nom"), (Column::Misc, "Note=1")];
            let set = |graph: DependencyGraph, (column, value)| {
                graph.with_column(1, 0, column, value).unwrap()
            };
            Annotation::Dependencies(values.into_iter().fold(graph, set))
        };
        let [first, parse] =
            ["dep", "obj"].map(|relation| Annotation::Dependencies(graph(relation)));
        let corrections = Corrections::default().with_edit(&first, &typed(graph("dep")));
        assert_eq!(
            corrections.kept_in(&typed(graph("dep")), &parse).unwrap().0,
            typed(graph("obj"))
        );
    }
}
