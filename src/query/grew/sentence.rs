//! A sentence as Grew sees it: an anchor, then the words, each with a flat set of features.

use std::borrow::Cow;

use crate::treebank::DependencyGraph;

/// The position of the node that the `root` edge leaves. Words count from 1, as in CoNLL-U.
pub(super) const ANCHOR: usize = 0;

/// Something that a node may have a value for. A node has one head at most, so the label of an edge
/// counts as a field of its dependent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Form,
    /// `wordform` in MISC, or else the form.
    WordForm,
    Lemma,
    Upos,
    Xpos,
    /// A name in FEATS, or else in MISC.
    Feature(String),
    Misc(String),
    Label,
    /// `comp` in `comp:obl@agent`.
    LabelType,
    /// `obl` there.
    LabelSubtype,
    /// `agent` there.
    LabelDeep,
}

pub(super) struct Sentence<'a> {
    graph: &'a DependencyGraph,
    heads: Vec<Option<usize>>,
    /// Each node's dependents form a linked list, which saves an allocation for each node.
    first_dependents: Vec<Option<usize>>,
    next_sisters: Vec<Option<usize>>,
}

impl<'a> Sentence<'a> {
    pub fn new(graph: &'a DependencyGraph) -> Self {
        let size = graph.units().len() + 1;
        let heads = graph.units().iter().map(|unit| unit.head().number().filter(|&at| at < size));
        let heads: Vec<_> = std::iter::once(None).chain(heads).collect();
        let (mut first_dependents, mut next_sisters) = (vec![None; size], vec![None; size]);
        for (at, head) in heads.iter().enumerate().rev() {
            if let Some(head) = *head {
                next_sisters[at] = first_dependents[head].replace(at);
            }
        }
        Self { graph, heads, first_dependents, next_sisters }
    }

    /// The number of nodes, with the anchor.
    pub fn size(&self) -> usize {
        self.heads.len()
    }

    pub fn head(&self, at: usize) -> Option<usize> {
        self.heads[at]
    }

    pub fn first_dependent(&self, at: usize) -> Option<usize> {
        self.first_dependents[at]
    }

    pub fn next_sister(&self, at: usize) -> Option<usize> {
        self.next_sisters[at]
    }

    pub fn dependents(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.first_dependent(at), |&sister| self.next_sister(sister))
    }

    /// In a cycle this ends after as many steps as there are nodes.
    pub fn ancestors(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.head(at), |&below| self.head(below)).take(self.size())
    }

    /// A bunsetsu's form is all its text, and its other fields are its first morpheme's.
    pub fn value(&self, at: usize, field: &Field) -> Option<Cow<'a, str>> {
        let Some(index) = at.checked_sub(1) else {
            return (*field == Field::Form).then_some("__0__".into());
        };
        let unit = &self.graph.units()[index];
        let token = unit.tokens.first()?;
        let misc = |name| look_up(&self.graph.extras(index)?.misc, name);
        let filled = |text: &'a str| Some(text).filter(|text| !matches!(*text, "" | "_"));
        let label = unit.relation();
        let surface = || label.split_once('@').map_or(label, |(surface, _)| surface);
        let value = match field {
            Field::Form | Field::WordForm if unit.tokens.len() > 1 => {
                return Some(unit.text().into());
            }
            Field::Form => Some(token.form.as_str()),
            Field::WordForm => misc("wordform").or(Some(token.form.as_str())),
            Field::Lemma if token.lemma == token.form => Some(token.lemma.as_str()),
            Field::Lemma => filled(&token.lemma),
            Field::Upos => filled(&token.tag),
            Field::Xpos => filled(&token.fine_tag),
            Field::Feature(name) => look_up(&token.features, name).or_else(|| misc(name)),
            Field::Misc(name) => misc(name),
            Field::Label => Some(label),
            Field::LabelType => surface().split(':').next(),
            Field::LabelSubtype => surface().split_once(':').map(|(_, subtype)| subtype),
            Field::LabelDeep => label.split_once('@').map(|(_, deep)| deep),
        };
        value.map(Cow::Borrowed)
    }
}

/// The value of a name in a column of `Name=Value` pairs.
fn look_up<'a>(pairs: &'a str, name: &str) -> Option<&'a str> {
    pairs.split('|').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
}
