//! The tags, labels and words that a parser knows, frozen at training.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::derivation::{Direction, Extension, SEVERAL, Step};
use super::state::Phase;
use crate::learn::{Clusters, Hierarchy, Vocabulary};
use crate::treebank::{HeadTable, PhraseTree};

const SUFFIXES: usize = 250;
/// Rarer words are clustered too loosely to be worth their room in the model.
const CLUSTERED_WORDS: usize = 12_000;
const SHAPES: usize = 40;
const SUFFIX_LETTERS: usize = 3;

/// For one label, how early the head table asks for each symbol, and from which end.
type HeadRanks = Vec<(u8, bool)>;

/// Tags and labels are numbered together as symbols: the reserved values, the tags, the labels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Lexicon {
    pub tags: Arc<Vocabulary>,
    pub labels: Arc<Vocabulary>,
    pub symbols: Arc<Vocabulary>,
    pub words: Arc<Vocabulary>,
    pub suffixes: Arc<Vocabulary>,
    pub shapes: Arc<Vocabulary>,
    pub clusters: Arc<Vocabulary>,
    pub clustered: Arc<Hierarchy>,
    /// The cluster of each value of `clustered`.
    cluster_of: Vec<u16>,
    heads: Vec<HeadRanks>,
}

impl Lexicon {
    /// `word_limit` is how many of the commonest words can be asked about by name.
    pub fn new(trees: &[&PhraseTree], clusters: &Clusters, word_limit: usize) -> Self {
        let tags = trees.iter().flat_map(|tree| tree.word_nodes().filter_map(|word| tree.tag(word)));
        let labels = trees.iter().flat_map(|tree| {
            let phrases = tree.nodes().filter(|&node| tree.is_phrase(node) && !tree.span(node).is_empty());
            phrases.map(|node| tree.category(node))
        });
        let (tags, labels) = (Vocabulary::classes(tags), Vocabulary::classes(labels));
        let labels = Vocabulary::of(labels.names().iter().map(String::as_str).chain([SEVERAL]));
        let symbols = Vocabulary::values(tags.names().iter().chain(labels.names()));

        let spellings = || trees.iter().flat_map(|tree| tree.words());
        let lowered: Vec<String> = spellings().map(str::to_lowercase).collect();
        let shapes: Vec<String> = spellings().map(shape).collect();
        let hierarchy = clusters.hierarchy(CLUSTERED_WORDS);
        let cluster_of = |word: &String| {
            clusters.cluster(word).map_or(Vocabulary::OTHER, |at| at as u16 + Vocabulary::RESERVED)
        };
        let cluster_of = hierarchy.names().names().iter().map(cluster_of).collect();
        let clusters = Vocabulary::values(clusters.names());
        Self {
            heads: labels.names().iter().map(|label| head_ranks(label, &symbols)).collect(),
            words: Arc::new(Vocabulary::frequent(lowered.iter().map(String::as_str), 1, word_limit)),
            suffixes: Arc::new(Vocabulary::frequent(
                lowered.iter().filter_map(|word| suffix(word)),
                1,
                SUFFIXES,
            )),
            shapes: Arc::new(Vocabulary::frequent(shapes.iter().map(String::as_str), 1, SHAPES)),
            tags: Arc::new(tags),
            labels: Arc::new(labels),
            symbols: Arc::new(symbols),
            clusters: Arc::new(clusters),
            clustered: Arc::new(hierarchy),
            cluster_of,
        }
    }

    pub fn cluster_of(&self, clustered: u16) -> u16 {
        self.cluster_of.get(usize::from(clustered)).copied().unwrap_or(Vocabulary::OTHER)
    }

    pub fn first_tag(&self) -> u16 {
        Vocabulary::RESERVED
    }

    pub fn first_label(&self) -> u16 {
        Vocabulary::RESERVED + self.tags.len() as u16
    }

    /// The symbol of [`SEVERAL`], which is the last.
    pub fn several(&self) -> u16 {
        self.symbols.len() as u16 - 1
    }

    pub fn tag_symbol(&self, tag: &str) -> u16 {
        self.tags.id(tag).map_or(Vocabulary::OTHER, |class| self.first_tag() + class)
    }

    pub fn label_symbol(&self, label: &str) -> u16 {
        self.labels.id(label).map_or(Vocabulary::OTHER, |class| self.first_label() + class)
    }

    pub fn number(&self, step: Step<&str>) -> Step<u16> {
        match step {
            Step::Tag(tag) => Step::Tag(self.tag_symbol(tag)),
            Step::Extend(extension) => Step::Extend(extension),
            Step::Label(label) => Step::Label(self.label_symbol(label)),
        }
    }

    /// The names of what one kind of decision chooses between.
    pub fn classes(&self, phase: Phase, direction: Direction) -> Arc<Vocabulary> {
        match phase {
            Phase::Tag => Arc::clone(&self.tags),
            Phase::Label => Arc::clone(&self.labels),
            _ => Arc::new(Vocabulary::of(Extension::NAMES.map(|name| direction.reword(name)))),
        }
    }

    /// A step's class in its classifier. An unknown tag or label is past the last.
    pub fn class(&self, step: Step<u16>) -> u16 {
        match step {
            Step::Tag(symbol) => symbol.wrapping_sub(self.first_tag()),
            Step::Extend(extension) => extension as u16,
            Step::Label(symbol) => symbol.checked_sub(self.first_label()).unwrap_or(u16::MAX),
        }
    }

    /// How a child ranks as the head of a phrase, lowest first, and whether ties go to the right.
    pub fn head_rank(&self, label: u16, child: u16) -> (u8, bool) {
        let ranks = self.heads.get(usize::from(label.wrapping_sub(self.first_label())));
        ranks.and_then(|ranks| ranks.get(usize::from(child))).copied().unwrap_or((u8::MAX, false))
    }

    pub fn is_sound(&self) -> bool {
        let listed = usize::from(Vocabulary::RESERVED) + self.tags.len() + self.labels.len();
        !self.tags.is_empty() && !self.labels.is_empty() && self.symbols.len() == listed
    }
}

fn head_ranks(label: &str, symbols: &Vocabulary) -> HeadRanks {
    let rules = HeadTable::english().rules(label);
    let rank = |symbol: &String| {
        let found =
            rules.iter().position(|rule| rule.categories.is_empty() || rule.categories.contains(symbol));
        found.map_or((u8::MAX, false), |rank| (rank as u8, rules[rank].from_right))
    };
    symbols.names().iter().map(rank).collect()
}

/// The last letters of a word that has more before them.
pub(super) fn suffix(word: &str) -> Option<&str> {
    let (start, _) = word.char_indices().nth_back(SUFFIX_LETTERS - 1)?;
    (start > 1).then(|| &word[start..])
}

/// Runs of capitals, small letters and digits as `X`, `x` and `0`, among other characters.
pub(super) fn shape(word: &str) -> String {
    let kind = |c: char| match c {
        _ if c.is_uppercase() => 'X',
        _ if c.is_alphabetic() => 'x',
        _ if c.is_numeric() => '0',
        _ => c,
    };
    let mut kinds: Vec<char> = word.chars().map(kind).collect();
    kinds.dedup();
    kinds.into_iter().take(4).collect()
}
