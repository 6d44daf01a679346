//! Predicts the function tags of each phrase, once the empty nodes are in.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Method;
use super::account::abridged;
use super::features::{Features, Kind};
use super::lexicon::Lexicon;
use super::nodes::{self, Link};
use super::outline::{Aspect, Category, Outline};
use crate::learn::{
    BoostOptions, Cancelled, Classifier, Decision, Events, Progress, Schema, Subject, TreeOptions,
    Vocabulary, likeliest_among,
};
use crate::treebank::{Label, NodeId, PhraseTree};

const NAME: &str = "function tags";
const NO_TAGS: &str = "none";
/// Each class is a combination of tags. Rarer ones than these cost more time than they are worth.
const MOST_NEW_CLASSES: usize = 31;
/// A category is asked about if one in this many of its phrases has a tag.
const RAREST: u32 = 200;

struct Phrase {
    node: NodeId,
    antecedent: Option<NodeId>,
}

const FEATURES: Features<Phrase> = {
    use Aspect::*;
    Features {
        nodes: &[
            (
                "the phrase",
                |_, at| Some(at.node),
                &[
                    Label,
                    Word,
                    Tag,
                    ContentWord,
                    ContentTag,
                    ContentEnding,
                    FirstWord,
                    FirstTag,
                    LastWord,
                    FirstChild,
                    LastChild,
                    Children,
                    Length,
                ],
            ),
            (
                "its second child",
                |o, at| o.next(o.tree.first_child(at.node)),
                &[Label, FirstWord, FirstChild],
            ),
            ("its parent", |o, at| o.parent(at.node), &[Label, Word, Tag, ContentWord, Transitivity]),
            ("its parent's governor", |o, at| o.governor(o.parent(at.node)), &[Label, Word, Tag]),
            ("its left sister", |o, at| o.previous(at.node), &[Label, Word]),
            ("the sister before that", |o, at| o.previous(o.previous(at.node)), &[Label]),
            ("its right sister", |o, at| o.next(at.node), &[Label, Word]),
            ("the sister after that", |o, at| o.next(o.next(at.node)), &[Label]),
            ("its antecedent", |_, at| at.antecedent, &[Word, ContentWord]),
            ("the noun that its antecedent follows", |o, at| o.governor(o.parent(at.antecedent)), &[Word]),
        ],
        others: &[
            ("the phrase comes before its parent's head", Kind::YesNo, |o, at| {
                o.head(o.parent(at.node)).is_some_and(|head| at.node < head).into()
            }),
            ("the phrase is its parent's head", Kind::YesNo, |o, at| {
                (o.head(o.parent(at.node)) == Some(at.node)).into()
            }),
            ("the phrase is the last NP before its parent's head", Kind::YesNo, |o, at| {
                (o.subject(o.parent(at.node)) == Some(at.node)).into()
            }),
            ("the phrase has a VP as a sister", Kind::YesNo, |o, at| {
                o.child(o.parent(at.node), Category::VerbPhrase).is_some().into()
            }),
            ("the phrase has an NP among its sisters or is one", Kind::YesNo, |o, at| {
                o.child(o.parent(at.node), Category::NounPhrase).is_some().into()
            }),
        ],
    }
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct FunctionTagger {
    pub classifier: Classifier,
    /// For each label that takes function tags, the classes seen with it.
    open: BTreeMap<u16, Vec<u16>>,
}

fn tags_of(tree: &PhraseTree, node: NodeId) -> String {
    match Label::parse(tree.text(node)).functions.as_slice() {
        [] => NO_TAGS.to_owned(),
        tags => tags.join("-"),
    }
}

/// The phrases that may take function tags, each with its open classes.
fn phrases<'a>(
    open: &'a BTreeMap<u16, Vec<u16>>,
    outline: &'a Outline<'_>,
    links: &'a [Link],
) -> impl Iterator<Item = (Phrase, &'a [u16])> {
    outline.tree.nodes().filter(|&node| outline.tree.is_phrase(node)).filter_map(move |node| {
        let classes = open.get(&outline.get(node, Aspect::Label))?;
        let antecedent = links.iter().find(|(empty, _)| *empty == node).map(|&(_, antecedent)| antecedent);
        Some((Phrase { node, antecedent }, classes.as_slice()))
    })
}

fn events(
    classes: Vocabulary,
    open: &BTreeMap<u16, Vec<u16>>,
    trees: &[&PhraseTree],
    lexicon: &Lexicon,
) -> Events {
    let schema = Schema::new(FEATURES.describe(lexicon), Arc::new(classes));
    Events::gather(&schema, trees, |tree, events| {
        let outline = Outline::new(tree, lexicon);
        for (phrase, _) in phrases(open, &outline, &nodes::links(tree)) {
            if let Some(class) = schema.classes.id(&tags_of(tree, phrase.node)) {
                events.push(&FEATURES.row(&outline, &phrase), class);
            }
        }
    })
}

impl FunctionTagger {
    /// There is no tagger for trees without function tags.
    pub fn train(
        trees: &[&PhraseTree],
        lexicon: &Lexicon,
        method: Method,
        progress: &dyn Progress,
    ) -> Result<Option<Self>, Cancelled> {
        let mut open = BTreeMap::new();
        let classes = inventory(trees, lexicon, &Vocabulary::of([NO_TAGS]), &mut open);
        if open.is_empty() {
            return Ok(None);
        }
        let events = events(classes, &open, trees, lexicon);
        let classifier = if method == Method::Boosted {
            let options = BoostOptions {
                rounds: 150,
                sample_rows: 40_000,
                sure_margin: 5.0,
                ..BoostOptions::default()
            };
            Classifier::boosted(NAME, &events, &options, progress)?
        } else {
            let min_gain = (events.len() as f64 / 10_000.0).clamp(0.5, 20.0);
            Classifier::tree(NAME, &events, &TreeOptions { min_gain, ..TreeOptions::default() }, progress)?
        };
        Ok(Some(Self { classifier, open }))
    }

    pub fn adapt(
        &mut self,
        trees: &[&PhraseTree],
        lexicon: &Lexicon,
        progress: &dyn Progress,
    ) -> Result<(), Cancelled> {
        let classes = inventory(trees, lexicon, &self.classifier.schema().classes, &mut self.open);
        let events = events(classes, &self.open, trees, lexicon);
        self.classifier = self.classifier.taught(&events, progress)?;
        Ok(())
    }

    pub fn tag(&self, outline: &Outline<'_>, links: &[Link]) -> Vec<(NodeId, &str)> {
        let (mut row, mut probabilities) = (Vec::new(), Vec::new());
        let tagged = phrases(&self.open, outline, links).filter_map(|(phrase, open)| {
            row.clear();
            FEATURES.extend(outline, &phrase, &mut row);
            self.classifier.probabilities(&row, &mut probabilities);
            let class = likeliest_among(&probabilities, open.iter().copied());
            (class != 0).then(|| (phrase.node, self.classifier.schema().classes.name(class)))
        });
        tagged.collect()
    }

    pub fn decisions(&self, outline: &Outline<'_>) -> Vec<Decision> {
        let (tree, links) = (outline.tree, nodes::links(outline.tree));
        let decisions = phrases(&self.open, outline, &links).map(|(phrase, open)| {
            let class = self.classifier.schema().classes.id(&tags_of(tree, phrase.node)).unwrap_or(u16::MAX);
            let title = format!("function tags of {}", abridged(tree, phrase.node));
            let row = FEATURES.row(outline, &phrase);
            Decision::of_class(Subject::Node(phrase.node.index()), title, &self.classifier, row, class)
                .among(open.to_vec())
        });
        decisions.collect()
    }
}

/// The known classes, of which the first is to have no tags, and then these trees'. Opens each to its labels.
fn inventory(
    trees: &[&PhraseTree],
    lexicon: &Lexicon,
    known: &Vocabulary,
    open: &mut BTreeMap<u16, Vec<u16>>,
) -> Vocabulary {
    let mut tagged = Vec::new();
    let mut counts = vec![(0, 0); lexicon.labels.len()];
    for &tree in trees {
        for node in tree.nodes().filter(|&node| tree.is_phrase(node)) {
            let label = lexicon.label(tree, node);
            let (with_tags, all) = &mut counts[usize::from(label)];
            *all += 1;
            let tags = (tree.category(node) != tree.text(node)).then(|| tags_of(tree, node));
            if let Some(tags) = tags.filter(|tags| tags != NO_TAGS) {
                *with_tags += 1;
                tagged.push((label, tags));
            }
        }
    }
    let seen = known.extended(tagged.iter().map(|(_, tags)| tags.as_str()));
    let classes = Vocabulary::of(seen.names().iter().take(known.len() + MOST_NEW_CLASSES));
    for (label, tags) in &tagged {
        let (with_tags, all) = counts[usize::from(*label)];
        if let Some(class) = classes.id(tags).filter(|_| with_tags * RAREST >= all) {
            let listed = open.entry(*label).or_insert_with(|| vec![0]);
            if !listed.contains(&class) {
                listed.push(class);
            }
        }
    }
    classes
}
