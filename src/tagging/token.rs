//! A sentence's words as questions see them, and the values that the answers take.

use std::borrow::Cow;
use std::sync::Arc;

use super::corpus::Corpus;
use super::lexicon::{Lexicon, total};
use super::spelling::{ending, lower, shape};
use super::tagset::Tagset;
use crate::learn::{Clusters, Feature, Hierarchy, Values, Vocabulary};
use crate::stored;
use crate::wording::TAGGING;

const MOST_WORDS: usize = 1000;
const MOST_SHAPES: usize = 60;
const MOST_ENDINGS: usize = 400;

/// The upper ends of the steps by which a quantity is measured, and its unit.
#[derive(Clone, Copy)]
pub(super) struct Scale(pub &'static [f32], pub &'static str);

impl Scale {
    pub const PERCENT: Self = Self(
        &[
            0.0, 0.05, 0.1, 0.2, 0.35, 0.6, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 25.0, 30.0,
            35.0, 40.0, 45.0, 50.0, 55.0, 60.0, 65.0, 70.0, 75.0, 80.0, 85.0, 90.0, 93.0, 95.0,
            97.0, 98.0, 99.0, 99.4, 99.65, 99.8, 99.9, 99.95, 100.0,
        ],
        "%",
    );
    pub const COUNT: Self =
        Self(&[0.0, 1.0, 2.0, 3.0, 5.0, 8.0, 12.0, 20.0, 50.0, 100.0, 300.0, 1000.0, 1e9], "");

    pub fn step(self, quantity: f32) -> u16 {
        // Counting has no branch to mispredict, so on scales this short it beats a binary search.
        self.0[..self.0.len() - 1].iter().map(|&end| u32::from(end < quantity)).sum::<u32>() as u16
    }

    fn values(self) -> Values {
        let name = |&end: &f32| {
            if end < 1e9 { format!("{end}{}", self.1) } else { Values::ENDLESS.to_owned() }
        };
        Values::scale(self.0.iter().map(name))
    }
}

pub(super) fn percent(share: f32) -> u16 {
    Scale::PERCENT.step(100.0 * share)
}

pub(super) fn count(count: u32) -> u16 {
    Scale::COUNT.step(count as f32)
}

/// A tag or a part of speech as an answer.
pub(super) fn listed(tag: Option<u16>) -> u16 {
    tag.map_or(Vocabulary::ABSENT, |tag| tag.saturating_add(Vocabulary::RESERVED))
}

/// What kind of thing a question's answer is.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Tag,
    Part,
    Word,
    Cluster,
    Shape,
    Ending,
    YesNo,
    UpTo(u16),
    On(Scale),
}

/// Word clusters, in the form that suits the trees that ask about them.
#[derive(Clone, Debug)]
pub(super) enum Grouping {
    None,
    Bits(Arc<Hierarchy>),
    Whole(Clusters),
}

/// The spellings that questions can name.
#[derive(Clone, Debug)]
pub(super) struct Spellings {
    words: Arc<Vocabulary>,
    shapes: Arc<Vocabulary>,
    endings: Arc<Vocabulary>,
    grouping: Grouping,
}

pub(super) struct Token<'a> {
    pub text: &'a str,
    pub lower: Cow<'a, str>,
    pub counts: &'a [(u16, u32)],
    pub readings: Cow<'a, [(u16, f32)]>,
    pub word: u16,
    pub shape: u16,
    pub cluster: u16,
}

impl AsRef<[(u16, f32)]> for Token<'_> {
    fn as_ref(&self) -> &[(u16, f32)] {
        &self.readings
    }
}

impl Token<'_> {
    /// The word's likeliest tag out of context, or a later one if that has any real chance.
    pub fn reading(&self, rank: usize) -> Option<u16> {
        self.readings
            .get(rank)
            .filter(|reading| rank == 0 || reading.1 > 0.02)
            .map(|reading| reading.0)
    }
}

impl Spellings {
    pub fn new(corpus: &Corpus, grouping: Grouping) -> Self {
        let words: Vec<_> = corpus.words().map(lower).collect();
        let mut distinct: Vec<&str> =
            corpus.words().collect::<rustc_hash::FxHashSet<_>>().into_iter().collect();
        distinct.sort_unstable();
        let shapes: Vec<String> = distinct.iter().map(|word| shape(word)).collect();
        let small: Vec<_> = distinct.iter().map(|word| lower(word)).collect();
        let endings = small.iter().flat_map(|word| (1..=3).map(|letters| ending(word, letters)));
        Self {
            words: Arc::new(Vocabulary::frequent(words.iter().map(AsRef::as_ref), 1, MOST_WORDS)),
            shapes: Arc::new(Vocabulary::frequent(
                shapes.iter().map(String::as_str),
                1,
                MOST_SHAPES,
            )),
            endings: Arc::new(Vocabulary::frequent(endings, 2, MOST_ENDINGS)),
            grouping,
        }
    }

    pub fn features<'a>(
        &self,
        tagset: &Tagset,
        asked: impl Iterator<Item = (&'a str, Kind)>,
    ) -> Vec<Feature> {
        let listing = |names: &Vocabulary| Values::Set(Arc::new(Vocabulary::values(names.names())));
        let (tags, parts) = (listing(&tagset.tags), listing(&tagset.parts));
        let clusters = match &self.grouping {
            Grouping::None => listing(&Vocabulary::default()),
            Grouping::Bits(hierarchy) => Values::Hierarchy(Arc::clone(hierarchy)),
            Grouping::Whole(clusters) => listing(&Vocabulary::of(clusters.names())),
        };
        let values = |kind| match kind {
            Kind::Tag => tags.clone(),
            Kind::Part => parts.clone(),
            Kind::Word => Values::Set(Arc::clone(&self.words)),
            Kind::Cluster => clusters.clone(),
            Kind::Shape => Values::Set(Arc::clone(&self.shapes)),
            Kind::Ending => Values::Set(Arc::clone(&self.endings)),
            Kind::YesNo => Values::YesNo,
            Kind::UpTo(most) => Values::Number { most },
            Kind::On(scale) => scale.values(),
        };
        asked.map(|(name, kind)| feature(name, values(kind))).collect()
    }

    pub fn ending(&self, token: &Token, letters: usize) -> u16 {
        self.endings.value(ending(&token.lower, letters))
    }

    pub fn tokens<'a>(&self, words: &[&'a str], lexicon: &'a Lexicon) -> Vec<Token<'a>> {
        let plain = self.shapes.value("x");
        let token = |(&text, readings): (&&'a str, _)| {
            let lower = lower(text);
            let cluster = match &self.grouping {
                Grouping::None => Vocabulary::OTHER,
                Grouping::Bits(hierarchy) => {
                    hierarchy.id(text).or_else(|| hierarchy.id(&lower)).unwrap_or(Vocabulary::OTHER)
                }
                Grouping::Whole(clusters) => {
                    (clusters.cluster(text).or_else(|| clusters.cluster(&lower)))
                        .map_or(Vocabulary::OTHER, |cluster| listed(u16::try_from(cluster).ok()))
                }
            };
            let is_plain = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_lowercase());
            let shape = if is_plain { plain } else { self.shapes.value(&shape(text)) };
            let word = self.words.value(&lower);
            Token { text, counts: lexicon.counts(text), readings, word, shape, cluster, lower }
        };
        words.iter().zip(lexicon.readings(words)).map(token).collect()
    }
}

/// Takes the cluster from each word that only its held-out fold has: in new text it would have
/// none.
pub(super) fn hide_clusters(
    tokens: &mut [Token],
    held_in: &Lexicon,
    whole: &Lexicon,
    clusters: Option<&Clusters>,
) {
    let Some(clusters) = clusters else { return };
    for token in tokens.iter_mut().filter(|token| token.counts.is_empty()) {
        let spellings = [token.text, &token.lower];
        let in_corpus = total(whole.counts(token.text))
            + if token.lower == token.text { 0 } else { total(whole.counts(&token.lower)) };
        if held_in.counts(&token.lower).is_empty()
            && spellings.iter().all(|word| clusters.count(word) <= in_corpus)
        {
            token.cluster = Vocabulary::OTHER;
        }
    }
}

pub(super) fn feature(name: &str, values: Values) -> Feature {
    Feature::of(&TAGGING, name, values)
}

impl Spellings {
    pub fn to_stored(&self) -> stored::Spellings {
        let grouping = match &self.grouping {
            Grouping::None => stored::Grouping::None,
            Grouping::Bits(hierarchy) => stored::Grouping::Bits(hierarchy.to_stored()),
            Grouping::Whole(clusters) => stored::Grouping::Whole(clusters.to_stored()),
        };
        stored::Spellings {
            words: self.words.to_stored(),
            shapes: self.shapes.to_stored(),
            endings: self.endings.to_stored(),
            grouping,
        }
    }

    pub fn from_stored(stored: stored::Spellings) -> Self {
        let grouping = match stored.grouping {
            stored::Grouping::None => Grouping::None,
            stored::Grouping::Bits(hierarchy) => Grouping::Bits(Hierarchy::from_stored(hierarchy)),
            stored::Grouping::Whole(clusters) => Grouping::Whole(Clusters::from_stored(clusters)),
        };
        Self {
            words: Vocabulary::from_stored(stored.words),
            shapes: Vocabulary::from_stored(stored.shapes),
            endings: Vocabulary::from_stored(stored.endings),
            grouping,
        }
    }
}
