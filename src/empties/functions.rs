//! Predicts the function tags of each phrase, once the empty nodes are in.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Method;
use super::features::{Features, Kind};
use super::nodes::{self, Link};
use super::outline::{Aspect, Category, Outline};
use super::scene::{TreeScene, named};
use super::vocabularies::RestorerVocabularies;
use crate::learn::{About, Issue, Role};
use crate::learn::{
    BoostOptions, Cancelled, Classifier, Decision, Events, Progress, Schema, Subject, TreeOptions,
    Vocabulary, likeliest_among,
};
use crate::stored::{self, LoadError};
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
                "phrase",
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
                "second_child",
                |o, at| o.next(o.tree.first_child(at.node)),
                &[Label, FirstWord, FirstChild],
            ),
            ("parent", |o, at| o.parent(at.node), &[Label, Word, Tag, ContentWord, Transitivity]),
            ("parent_governor", |o, at| o.governor(o.parent(at.node)), &[Label, Word, Tag]),
            ("left", |o, at| o.previous(at.node), &[Label, Word]),
            ("left2", |o, at| o.previous(o.previous(at.node)), &[Label]),
            ("right", |o, at| o.next(at.node), &[Label, Word]),
            ("right2", |o, at| o.next(o.next(at.node)), &[Label]),
            ("antecedent", |_, at| at.antecedent, &[Word, ContentWord]),
            ("antecedent_noun", |o, at| o.governor(o.parent(at.antecedent)), &[Word]),
        ],
        others: &[
            ("phrase.precedes_head", Kind::YesNo, |o, at| {
                o.head(o.parent(at.node)).is_some_and(|head| at.node < head).into()
            }),
            ("phrase.is_head", Kind::YesNo, |o, at| {
                (o.head(o.parent(at.node)) == Some(at.node)).into()
            }),
            ("phrase.is_subject", Kind::YesNo, |o, at| {
                (o.subject(o.parent(at.node)) == Some(at.node)).into()
            }),
            ("parent.has_vp", Kind::YesNo, |o, at| {
                o.child(o.parent(at.node), Category::VerbPhrase).is_some().into()
            }),
            ("parent.has_np", Kind::YesNo, |o, at| {
                o.child(o.parent(at.node), Category::NounPhrase).is_some().into()
            }),
        ],
    }
};

#[derive(Clone, Debug)]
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
        let antecedent =
            links.iter().find(|(empty, _)| *empty == node).map(|&(_, antecedent)| antecedent);
        Some((Phrase { node, antecedent }, classes.as_slice()))
    })
}

fn events(
    classes: Vocabulary,
    open: &BTreeMap<u16, Vec<u16>>,
    trees: &[&PhraseTree],
    vocabularies: &RestorerVocabularies,
) -> Events {
    let schema = Schema::new(FEATURES.describe(vocabularies), Arc::new(classes));
    Events::gather(&schema, trees, |tree, events| {
        let outline = Outline::new(tree, vocabularies);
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
        vocabularies: &RestorerVocabularies,
        method: Method,
        progress: &dyn Progress,
    ) -> Result<Option<Self>, Cancelled> {
        let mut open = BTreeMap::new();
        let classes = inventory(trees, vocabularies, &Vocabulary::of([NO_TAGS]), &mut open);
        if open.is_empty() {
            return Ok(None);
        }
        let events = events(classes, &open, trees, vocabularies);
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
            Classifier::tree(
                NAME,
                &events,
                &TreeOptions { min_gain, ..TreeOptions::default() },
                progress,
            )?
        };
        Ok(Some(Self { classifier, open }))
    }

    pub fn adapt(
        &mut self,
        trees: &[&PhraseTree],
        vocabularies: &RestorerVocabularies,
        progress: &dyn Progress,
    ) -> Result<(), Cancelled> {
        let classes =
            inventory(trees, vocabularies, &self.classifier.schema().classes, &mut self.open);
        let events = events(classes, &self.open, trees, vocabularies);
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
        let shared = Arc::new(tree.clone());
        let outcome = |_: &PhraseTree, _, tags: &str| match tags {
            NO_TAGS => "has no function tag".to_owned(),
            _ => format!("is marked -{tags}"),
        };
        let decisions = phrases(&self.open, outline, &links).map(|(phrase, open)| {
            let (node, tags) = (phrase.node, tags_of(tree, phrase.node));
            let nodes = vec![FEATURES.nodes_at(outline, &phrase)];
            let about = About {
                subject: Subject::Node(node.index()),
                issue: Issue::new(
                    Role::FunctionTags,
                    tree.span(node),
                    Label::category_of(tree.text(node)),
                ),
                topic: named(tree, node),
                outcome: outcome(tree, None, &tags),
                second_opinion: None,
                scene: Arc::new(TreeScene { tree: Arc::clone(&shared), nodes, outcome }),
            };
            let class = self.classifier.schema().classes.id(&tags).unwrap_or(u16::MAX);
            let row = FEATURES.row(outline, &phrase);
            Decision::of_class(about, &self.classifier, row, class).among(open.to_vec())
        });
        decisions.collect()
    }
}

/// The known classes, of which the first is to have no tags, and then these trees'. Opens each to
/// its labels.
fn inventory(
    trees: &[&PhraseTree],
    vocabularies: &RestorerVocabularies,
    known: &Vocabulary,
    open: &mut BTreeMap<u16, Vec<u16>>,
) -> Vocabulary {
    let mut tagged = Vec::new();
    let mut counts = vec![(0, 0); vocabularies.labels.len()];
    for &tree in trees {
        for node in tree.nodes().filter(|&node| tree.is_phrase(node)) {
            let label = vocabularies.label(tree, node);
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

impl FunctionTagger {
    pub fn to_stored(&self) -> stored::FunctionTagger {
        stored::FunctionTagger {
            classifier: self.classifier.to_stored(),
            open: self.open.clone().into_iter().collect(),
        }
    }

    pub fn from_stored(
        stored: stored::FunctionTagger,
        vocabularies: &RestorerVocabularies,
    ) -> Result<Self, LoadError> {
        let classifier =
            Classifier::from_stored(stored.classifier, FEATURES.describe(vocabularies))?;
        Ok(Self { classifier, open: stored.open.0.into_iter().collect() })
    }
}
