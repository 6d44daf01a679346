//! The tags, labels and words that a parser knows, frozen at training.

use std::sync::Arc;

use super::derivation::{Direction, Extension, SEVERAL, Step};
use super::state::Phase;
use crate::learn::{Clusters, Hierarchy, Vocabulary};
use crate::stored::{self, Column, LoadError, require};
use crate::tagging::shape;
use crate::treebank::{HeadTable, PhraseTree};

const SUFFIXES: usize = 250;
const SHAPES: usize = 40;
const SUFFIX_LETTERS: usize = 3;

/// For one label, how early the head table asks for each symbol, and from which end.
type HeadRanks = Vec<(u8, bool)>;

/// Tags and labels are each numbered as classes, and together as symbols. Adapting adds to the end
/// of each numbering, so that every number keeps its meaning.
#[derive(Clone, Debug)]
pub(super) struct PhraseVocabularies {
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
    /// The symbol of each tag and of each label, and the class of each symbol.
    tag_symbols: Vec<u16>,
    label_symbols: Vec<u16>,
    classes: Vec<u16>,
    /// The symbol of [`SEVERAL`].
    pub several: u16,
    heads: Vec<HeadRanks>,
}

impl PhraseVocabularies {
    /// `hierarchy` has the words whose clusters can be asked about, and `word_limit` is how many of
    /// the commonest can be asked about by name.
    pub fn new(
        trees: &[&PhraseTree],
        clusters: &Clusters,
        hierarchy: Hierarchy,
        word_limit: usize,
    ) -> Self {
        let spellings = || trees.iter().flat_map(|tree| tree.words());
        let lowered: Vec<String> = spellings().map(str::to_lowercase).collect();
        let shapes: Vec<String> = spellings().map(shape).collect();
        let cluster_of = |word: &String| {
            let value = clusters.cluster(word).map(|at| at + usize::from(Vocabulary::RESERVED));
            value.and_then(|value| value.try_into().ok()).unwrap_or(Vocabulary::OTHER)
        };
        let cluster_of = hierarchy.names().names().iter().map(cluster_of).collect();
        let clusters = Vocabulary::values(clusters.names());
        let without_symbols = Self {
            words: Arc::new(Vocabulary::frequent(
                lowered.iter().map(String::as_str),
                1,
                word_limit,
            )),
            suffixes: Arc::new(Vocabulary::frequent(
                lowered.iter().filter_map(|word| suffix(word)),
                1,
                SUFFIXES,
            )),
            shapes: Arc::new(Vocabulary::frequent(shapes.iter().map(String::as_str), 1, SHAPES)),
            tags: Arc::default(),
            labels: Arc::default(),
            symbols: Arc::new(Vocabulary::values([""; 0])),
            clusters: Arc::new(clusters),
            clustered: Arc::new(hierarchy),
            cluster_of,
            tag_symbols: Vec::new(),
            label_symbols: Vec::new(),
            classes: vec![u16::MAX; Vocabulary::RESERVED.into()],
            several: Vocabulary::OTHER,
            heads: Vec::new(),
        };
        without_symbols.extended(trees)
    }

    /// The same vocabulary, with the tags and labels of these trees too.
    pub fn extended(mut self, trees: &[&PhraseTree]) -> Self {
        let tags =
            trees.iter().flat_map(|tree| tree.word_nodes().filter_map(|word| tree.tag(word)));
        let labels = trees.iter().flat_map(|tree| {
            let phrases =
                tree.nodes().filter(|&node| tree.is_phrase(node) && !tree.span(node).is_empty());
            phrases.map(|node| tree.category(node))
        });
        self.tags = Arc::new(self.tags.extended(tags));
        self.labels = Arc::new(self.labels.extended(labels).extended([SEVERAL]));
        let mut names = self.symbols.names().to_vec();
        for (classes, symbols) in
            [(&self.tags, &mut self.tag_symbols), (&self.labels, &mut self.label_symbols)]
        {
            for (class, name) in (0..).zip(classes.names()).skip(symbols.len()) {
                symbols.push(names.len() as u16);
                names.push(name.clone());
                self.classes.push(class);
            }
        }
        self.symbols = Arc::new(Vocabulary::of(names));
        self.several = self.label_symbol(SEVERAL);
        self.heads =
            self.labels.names().iter().map(|label| head_ranks(label, &self.symbols)).collect();
        self
    }

    pub fn cluster_of(&self, clustered: u16) -> u16 {
        self.cluster_of.get(usize::from(clustered)).copied().unwrap_or(Vocabulary::OTHER)
    }

    pub fn tag_symbol(&self, tag: &str) -> u16 {
        self.tags.id(tag).map_or(Vocabulary::OTHER, |class| self.tag_symbols[usize::from(class)])
    }

    pub fn label_symbol(&self, label: &str) -> u16 {
        self.labels
            .id(label)
            .map_or(Vocabulary::OTHER, |class| self.label_symbols[usize::from(class)])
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
            _ => Arc::new(Vocabulary::of(
                Extension::NAMES.map(|name| direction.extension_name(name)),
            )),
        }
    }

    /// A step's class in its classifier. An unknown tag or label is past the last.
    pub fn class(&self, step: Step<u16>) -> u16 {
        match step {
            Step::Extend(extension) => extension as u16,
            Step::Tag(symbol) | Step::Label(symbol) => {
                self.classes.get(usize::from(symbol)).copied().unwrap_or(u16::MAX)
            }
        }
    }

    /// The step that a class stands for.
    #[inline]
    pub fn step(&self, phase: Phase, class: usize) -> Step<u16> {
        match phase {
            Phase::Tag => Step::Tag(self.tag_symbols[class]),
            Phase::Label => Step::Label(self.label_symbols[class]),
            _ => Step::Extend(Extension::ALL[class]),
        }
    }

    /// How a child ranks as the head of a phrase, lowest first, and whether ties go to the right.
    pub fn head_rank(&self, label: u16, child: u16) -> (u8, bool) {
        let ranks = self.heads.get(usize::from(self.class(Step::Label(label))));
        ranks.and_then(|ranks| ranks.get(usize::from(child))).copied().unwrap_or((u8::MAX, false))
    }

    fn is_sound(&self) -> bool {
        let listed = usize::from(Vocabulary::RESERVED) + self.tags.len() + self.labels.len();
        let numbers = |names: &Vocabulary, symbols: &[u16]| {
            let class_of = |symbol: &u16| {
                self.classes.get(usize::from(*symbol)).map(|&class| usize::from(class))
            };
            !names.is_empty() && symbols.iter().map(class_of).eq((0..names.len()).map(Some))
        };
        [self.symbols.len(), self.classes.len()] == [listed; 2]
            && numbers(&self.tags, &self.tag_symbols)
            && numbers(&self.labels, &self.label_symbols)
    }
}

fn head_ranks(label: &str, symbols: &Vocabulary) -> HeadRanks {
    let rules = HeadTable::english().rules(label);
    let rank = |symbol: &String| {
        let found = rules
            .iter()
            .position(|rule| rule.categories.is_empty() || rule.categories.contains(symbol));
        found.map_or((u8::MAX, false), |rank| (rank as u8, rules[rank].from_right))
    };
    symbols.names().iter().map(rank).collect()
}

/// The last letters of a word that has more before them.
pub(super) fn suffix(word: &str) -> Option<&str> {
    let (start, _) = word.char_indices().nth_back(SUFFIX_LETTERS - 1)?;
    (start > 1).then(|| &word[start..])
}

impl PhraseVocabularies {
    pub fn to_stored(&self) -> stored::PhraseVocabularies {
        stored::PhraseVocabularies {
            tags: self.tags.to_stored(),
            labels: self.labels.to_stored(),
            symbols: self.symbols.to_stored(),
            words: self.words.to_stored(),
            suffixes: self.suffixes.to_stored(),
            shapes: self.shapes.to_stored(),
            clusters: self.clusters.to_stored(),
            clustered: self.clustered.to_stored(),
            cluster_of: Column(self.cluster_of.clone()),
            tag_symbols: Column(self.tag_symbols.clone()),
            label_symbols: Column(self.label_symbols.clone()),
            classes: Column(self.classes.clone()),
            heads: Column(self.heads.clone()),
        }
    }

    pub fn from_stored(stored: stored::PhraseVocabularies) -> Result<Self, LoadError> {
        let mut loaded = Self {
            tags: Vocabulary::from_stored(stored.tags),
            labels: Vocabulary::from_stored(stored.labels),
            symbols: Vocabulary::from_stored(stored.symbols),
            words: Vocabulary::from_stored(stored.words),
            suffixes: Vocabulary::from_stored(stored.suffixes),
            shapes: Vocabulary::from_stored(stored.shapes),
            clusters: Vocabulary::from_stored(stored.clusters),
            clustered: Hierarchy::from_stored(stored.clustered),
            cluster_of: stored.cluster_of.0,
            tag_symbols: stored.tag_symbols.0,
            label_symbols: stored.label_symbols.0,
            classes: stored.classes.0,
            heads: stored.heads.0,
            several: Vocabulary::OTHER,
        };
        require(loaded.is_sound())?;
        loaded.several = loaded.label_symbol(SEVERAL);
        Ok(loaded)
    }
}
