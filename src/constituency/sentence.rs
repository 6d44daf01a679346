//! What is known about a sentence's words before any parsing.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::derivation::Direction;
use super::vocabularies::{PhraseVocabularies, suffix};
use crate::learn::Vocabulary;
use crate::tagging::shape;

/// A word, and a tagger's likeliest tags for it, best first.
#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub word: &'a str,
    pub tags: Vec<(&'a str, f32)>,
    /// Whether the first tag is given, and not for the parser to choose.
    pub is_tagged: bool,
}

impl<'a> Token<'a> {
    pub fn tagged(word: &'a str, tag: &'a str) -> Self {
        Self { word, tags: vec![(tag, 1.0)], is_tagged: true }
    }
}

/// The upper ends of the steps into which probabilities fall.
pub(super) const PROBABILITY_STEPS: [f32; 12] =
    [0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.99, 1.0];
/// A tag less likely than this is not worth the parser's time.
const LEAST_TAG_PROBABILITY: f32 = 0.01;
const MOST_TAGS: usize = 3;

pub(super) fn probability_step(probability: f32) -> u16 {
    PROBABILITY_STEPS.partition_point(|&top| top < probability) as u16
}

#[derive(Clone, Debug, Default)]
pub(super) struct Word {
    /// A hash of the lower-case spelling, which tells apart even the words that no vocabulary
    /// lists.
    pub identity: u32,
    pub word: u16,
    pub clustered: u16,
    pub cluster: u16,
    pub suffix: u16,
    pub shape: u16,
    /// The tagger's first and second choices.
    pub guess: u16,
    pub rival: u16,
    pub tags: Vec<(u16, f32)>,
    pub is_tagged: bool,
    /// Round and square brackets that are open before the word and after it.
    pub depth_before: i32,
    pub depth_after: i32,
    /// The matching bracket, and the next word spelled the same.
    pub partner: u32,
    pub twin: u32,
}

/// The words in reading order, counted from 1. Positions 0 and one past the last hold nothing.
pub(super) struct Sentence {
    pub words: Vec<Word>,
}

impl Sentence {
    pub fn new(tokens: &[Token], vocabularies: &PhraseVocabularies, direction: Direction) -> Self {
        let mut ordered: Vec<&Token> = tokens.iter().collect();
        if direction == Direction::Backward {
            ordered.reverse();
        }
        let mut words = vec![Word::default()];
        let mut open = Vec::new();
        let mut seen = FxHashMap::default();
        for (position, token) in (1..).zip(ordered) {
            let mut word = describe(token, vocabularies);
            word.depth_before = open.len() as i32;
            match opens_bracket(token.word).map(|opens| opens == (direction == Direction::Forward))
            {
                Some(true) => open.push(position),
                Some(false) => {
                    if let Some(opener) = open.pop() {
                        (word.partner, words[opener as usize].partner) = (opener, position);
                    }
                }
                None => {}
            }
            word.depth_after = open.len() as i32;
            if let Some(earlier) = seen.insert(word.identity, position) {
                words[earlier as usize].twin = position;
            }
            words.push(word);
        }
        words.push(Word::default());
        Self { words }
    }

    pub fn len(&self) -> usize {
        self.words.len() - 2
    }
}

fn opens_bracket(word: &str) -> Option<bool> {
    match word {
        "(" | "[" | "{" | "-LRB-" | "-LSB-" | "-LCB-" => Some(true),
        ")" | "]" | "}" | "-RRB-" | "-RSB-" | "-RCB-" => Some(false),
        _ => None,
    }
}

fn describe(token: &Token, vocabularies: &PhraseVocabularies) -> Word {
    let lowered = token.word.to_lowercase();
    let likely = token.tags.iter().take(MOST_TAGS).enumerate();
    let tags: Vec<(u16, f32)> = likely
        .filter(|&(rank, &(_, probability))| rank == 0 || probability >= LEAST_TAG_PROBABILITY)
        .map(|(_, &(tag, probability))| (vocabularies.tag_symbol(tag), probability))
        .collect();
    let clustered =
        [&lowered, token.word].into_iter().find_map(|own| vocabularies.clustered.id(own));
    let clustered = clustered.unwrap_or(Vocabulary::OTHER);
    Word {
        identity: xxh3_64(lowered.as_bytes()) as u32,
        word: vocabularies.words.value(&lowered),
        clustered,
        cluster: vocabularies.cluster_of(clustered),
        suffix: suffix(&lowered)
            .map_or(Vocabulary::OTHER, |suffix| vocabularies.suffixes.value(suffix)),
        shape: vocabularies.shapes.value(&shape(token.word)),
        guess: tags.first().map_or(Vocabulary::OTHER, |&(tag, _)| tag),
        rival: tags.get(1).map_or(Vocabulary::ABSENT, |&(tag, _)| tag),
        tags,
        is_tagged: token.is_tagged,
        ..Word::default()
    }
}
