//! The grammar that Tregex and Semgrex share: nodes with names, and conditions on them.

use std::fmt::Debug;
use std::ops::Range;

use super::matcher::Budget;
use super::parser::Parser;
use super::scanner::Parsed;
use super::text::Variables;

// Reading and matching recurse over the pattern, never over the sentence, so these bound the stack.
pub(super) const MAX_NODES: usize = 400;
pub(super) const MAX_NESTING: usize = 64;

/// What a pattern language adds to the shared grammar. Nodes of a sentence are numbered.
pub(super) trait Language: Sized + Clone + Debug {
    type Sentence<'s>;
    type Description: Clone + Debug;
    type Relation: Clone + Debug;

    /// The characters with which a relation can begin.
    const RELATION_STARTS: &str;
    /// Whether `:` outside all brackets parts whole patterns, and so is no relation.
    const HAS_PARTITIONS: bool;
    /// Whether giving a name again is the usual way to refer to its node.
    const REPEATS_NAMES: bool;
    /// Whether `?` before a single relation keeps the first node that it finds.
    const OPTION_TAKES_FIRST: bool;

    fn is_name_char(c: char) -> bool;

    /// Reads one of the whole patterns that `|` can part.
    fn whole(parser: &mut Parser<'_, Self>) -> Parsed<Node<Self>> {
        parser.node()
    }

    /// Reads a node in brackets that only this language has, if one comes next.
    fn bracketed(_parser: &mut Parser<'_, Self>) -> Parsed<Option<Node<Self>>> {
        Ok(None)
    }

    fn description(parser: &mut Parser<'_, Self>) -> Parsed<Self::Description>;

    /// Reads a relation and the node after it.
    fn relation(parser: &mut Parser<'_, Self>) -> Parsed<Condition<Self>>;

    fn nodes(sentence: &Self::Sentence<'_>) -> Range<usize>;

    fn label<'s>(sentence: &'s Self::Sentence<'_>, node: usize, category_only: bool) -> &'s str;

    /// A quick test that passes wherever [`Self::fits`] does. It spares most nodes the matcher.
    fn may_fit(_sentence: &Self::Sentence<'_>, _wanted: &Self::Description, _node: usize) -> bool {
        true
    }

    fn fits(
        sentence: &Self::Sentence<'_>,
        wanted: &Self::Description,
        node: usize,
        variables: &mut Variables,
        budget: &Budget,
    ) -> bool;

    /// Whether `accept` holds for any node so related to `from`. In a graph it is also given the
    /// arc by which that node is reached.
    fn any_related(
        sentence: &Self::Sentence<'_>,
        relation: &Self::Relation,
        from: usize,
        budget: &Budget,
        accept: &mut dyn FnMut(usize, Option<usize>) -> bool,
    ) -> bool;

    /// Whether the relation gives its arc a name.
    fn is_named(_relation: &Self::Relation) -> bool {
        false
    }

    /// Whether the arc agrees with the names that the relation gives it.
    fn binds(
        _sentence: &Self::Sentence<'_>,
        _relation: &Self::Relation,
        _arc: Option<usize>,
        _variables: &mut Variables,
    ) -> bool {
        true
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pattern<L: Language> {
    pub alternatives: Vec<Node<L>>,
    pub names: Vec<String>,
    pub variables: Vec<String>,
    pub node_count: usize,
    /// The names after Semgrex's `:: uniq`, if the pattern ends so.
    pub uniq: Option<Vec<String>>,
}

#[derive(Clone, Debug)]
pub(super) struct Node<L: Language> {
    pub id: usize,
    pub test: Test<L>,
    pub name: Option<usize>,
    pub has_variables: bool,
    pub conditions: Vec<Condition<L>>,
    /// Whether the conditions hold or fail whatever the rest of the pattern has matched.
    pub self_contained: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Test<L: Language> {
    Any,
    Described(L::Description),
    /// `=name`
    SameNode(usize),
    /// `~name` or `@~name`
    SameLabel {
        name: usize,
        category_only: bool,
    },
    Not(Box<Test<L>>),
}

#[derive(Clone, Debug)]
pub(super) struct Condition<L: Language> {
    pub kind: ConditionKind<L>,
    /// As in [`Node`]. The first way to meet such a condition is as good as any other.
    pub self_contained: bool,
}

#[derive(Clone, Debug)]
pub(super) enum ConditionKind<L: Language> {
    Related(L::Relation, Box<Node<L>>),
    All(Vec<Condition<L>>),
    Any(Vec<Condition<L>>),
    Not(Box<Condition<L>>),
    Optional(Box<Condition<L>>),
}

impl<L: Language> From<ConditionKind<L>> for Condition<L> {
    fn from(kind: ConditionKind<L>) -> Self {
        Self { kind, self_contained: false }
    }
}

impl<L: Language> Condition<L> {
    pub fn related(relation: L::Relation, node: Node<L>) -> Self {
        ConditionKind::Related(relation, Box::new(node)).into()
    }

    fn mark_self_contained(&mut self, uses: &[usize]) -> bool {
        self.self_contained = match &mut self.kind {
            ConditionKind::Related(relation, node) => {
                node.mark_self_contained(uses) && !L::is_named(relation)
            }
            ConditionKind::All(parts) | ConditionKind::Any(parts) => mark_all(parts, uses),
            ConditionKind::Not(part) | ConditionKind::Optional(part) => {
                part.mark_self_contained(uses)
            }
        };
        self.self_contained
    }
}

fn mark_all<L: Language>(conditions: &mut [Condition<L>], uses: &[usize]) -> bool {
    conditions
        .iter_mut()
        .map(|part| part.mark_self_contained(uses))
        .filter(|&marked| !marked)
        .count()
        == 0
}

impl<L: Language> Node<L> {
    /// Marks the conditions, and returns whether the node as a whole is self-contained.
    pub fn mark_self_contained(&mut self, uses: &[usize]) -> bool {
        self.self_contained = mark_all(&mut self.conditions, uses);
        self.self_contained
            && !self.has_variables
            && matches!(self.test, Test::Any | Test::Described(_))
            && self.name.is_none_or(|name| uses[name] == 1)
    }
}

/// The place of a name in a list, to which it is added if it is new.
pub(super) fn index_of(names: &mut Vec<String>, name: &str) -> usize {
    names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.to_owned());
        names.len() - 1
    })
}
