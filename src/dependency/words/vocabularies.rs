//! Turns tagged words into the small numbers that the questions compare.

use std::sync::Arc;

use self::counted::*;
use super::transitions::ArcMarginals;
use crate::learn::Vocabulary;
use crate::learn::answers::{Answers, Tallies, frequent, value};
use crate::stored;
use crate::tagging::{ending, shape};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::Token;

/// The morphological features that are asked about one by one. The first four mark agreement.
pub(super) const ATTRIBUTES: [&str; 6] =
    ["Case", "Number", "Gender", "Person", "VerbForm", "PronType"];
/// So many of the commonest words are a kind of their own. Any other word's kind is its tag.
const COMMON_WORDS: usize = 150;
const SUFFIX_LETTERS: usize = 3;
const MODIFIER_TAGS: [&str; 6] = ["DET", "ADJ", "NUM", "NOUN", "PROPN", "ADV"];
const PAIRED_TAGS: u16 = COUNTED_TAGS as u16 + Vocabulary::RESERVED;

/// The places of the things that are tallied.
pub(super) mod counted {
    /// So many of the commonest tags come first. They are also paired with each other.
    pub const COUNTED_TAGS: usize = 15;
    pub const COMMAS: usize = 15;
    pub const OPENING_BRACKETS: usize = 16;
    pub const CLOSING_BRACKETS: usize = 17;
    pub const QUOTES: usize = 18;
    pub const FINITE_VERBS: usize = 19;
    pub const VERBS: usize = 20;
    pub const NOMINALS: usize = 21;
    pub const ALL: usize = 22;
}

/// What a universal tag says of a word's part in its phrase. Other tag sets have only `Other`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    Nominal,
    Verb,
    Auxiliary,
    Marker,
    Conjunction,
    Determiner,
    Punctuation,
    #[default]
    Other,
}

impl Role {
    fn of(tag: &str) -> Self {
        match tag {
            "NOUN" | "PROPN" | "PRON" | "NUM" => Self::Nominal,
            "VERB" => Self::Verb,
            "AUX" => Self::Auxiliary,
            "ADP" | "SCONJ" | "PART" => Self::Marker,
            "CCONJ" | "CONJ" => Self::Conjunction,
            "DET" => Self::Determiner,
            "PUNCT" => Self::Punctuation,
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct WordVocabularies {
    pub forms: Arc<Vocabulary>,
    /// The first few of `forms`, which hold the function words.
    pub common_forms: Arc<Vocabulary>,
    pub suffixes: Arc<Vocabulary>,
    pub shapes: Arc<Vocabulary>,
    pub tags: Arc<Vocabulary>,
    pub fine_tags: Arc<Vocabulary>,
    /// A common word with its tag, such as `to/ADP`, or else a tag.
    pub kinds: Arc<Vocabulary>,
    pub features: Arc<Vocabulary>,
    pub attributes: [Arc<Vocabulary>; ATTRIBUTES.len()],
    /// The tags of a link's ends in their order, such as "DET ← NOUN".
    pub pairings: Arc<Vocabulary>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Word {
    pub form: u16,
    pub suffix: u16,
    pub shape: u16,
    pub tag: u16,
    pub fine_tag: u16,
    pub kind: u16,
    pub features: u16,
    pub attributes: [u16; ATTRIBUTES.len()],
    pub role: Role,
    /// It can be part of a plain noun phrase.
    pub is_modifier: bool,
    pub is_noun: bool,
    /// The nearest earlier word that cannot be part of a plain noun phrase, such as its
    /// preposition.
    pub lead: Option<usize>,
    /// A hash of the form, which tells rare words apart too.
    pub identity: u32,
}

/// A sentence ready for questions.
pub(super) struct Words<'a> {
    pub vocabularies: &'a WordVocabularies,
    /// The words, and then one that stands for none.
    pub words: Vec<Word>,
    pub tallies: Tallies<ALL>,
    pub marginals: ArcMarginals,
}

/// A column's text, which is empty if the column is not filled in.
pub(super) fn column(text: &str) -> &str {
    if text == "_" { "" } else { text }
}

fn attribute<'a>(token: &'a Token, name: &str) -> &'a str {
    token
        .features
        .split('|')
        .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
        .unwrap_or("")
}

fn finest_tag(token: &Token) -> &str {
    if column(&token.fine_tag).is_empty() { &token.tag } else { &token.fine_tag }
}

fn is_common(form: u16) -> bool {
    (2..2 + COMMON_WORDS).contains(&usize::from(form))
}

impl WordVocabularies {
    pub fn new(graphs: &[&DependencyGraph]) -> Self {
        let tokens = || graphs.iter().flat_map(|graph| graph.tokens());
        let lowered: Vec<String> = tokens().map(|token| str::to_lowercase(&token.form)).collect();
        let forms = frequent(lowered.iter(), 1, 2500);
        let kinds =
            tokens().zip(&lowered).map(|(token, form)| match is_common(forms.value(form)) {
                true => format!("{form}/{}", token.tag),
                false => finest_tag(token).to_owned(),
            });
        let tags = frequent(tokens().map(|token| &token.tag), 1, 250);
        let pairing = |index: u16| {
            let [head, dependent] =
                [index / 2 % PAIRED_TAGS, index / 2 / PAIRED_TAGS].map(|tag| tags.name(tag));
            match (index / 2 % PAIRED_TAGS, index % 2) {
                (Vocabulary::ABSENT, _) => format!("root → {dependent}"),
                (_, 0) => format!("{head} → {dependent}"),
                _ => format!("{dependent} ← {head}"),
            }
        };
        Self {
            suffixes: frequent(lowered.iter().map(|form| ending(form, SUFFIX_LETTERS)), 1, 400),
            shapes: frequent(tokens().map(|token| shape(&token.form)), 1, 40),
            fine_tags: frequent(tokens().map(|token| column(&token.fine_tag)), 1, 300),
            kinds: frequent(kinds, 1, 400),
            features: frequent(tokens().map(|token| column(&token.features)), 1, 200),
            attributes: ATTRIBUTES
                .map(|name| frequent(tokens().map(|token| attribute(token, name)), 1, 30)),
            pairings: Arc::new(Vocabulary::of((0..2 * PAIRED_TAGS * PAIRED_TAGS).map(pairing))),
            common_forms: Arc::new(Vocabulary::of(forms.names().iter().take(600))),
            forms,
            tags,
        }
    }

    pub fn pairing(dependent: &Word, head: &Word, head_follows: bool) -> u16 {
        let paired =
            |word: &Word| if word.tag < PAIRED_TAGS { word.tag } else { Vocabulary::OTHER };
        (paired(dependent) * PAIRED_TAGS + paired(head)) * 2 + u16::from(head_follows)
    }

    pub fn words<'a>(&self, tokens: impl Iterator<Item = &'a Token>) -> Words<'_> {
        let (mut words, mut lead) = (Vec::new(), None);
        let tallies = Tallies::new(tokens.map(|token| {
            let word = Word { lead, ..self.word(token) };
            if !word.is_modifier {
                lead = Some(words.len());
            }
            words.push(word);
            let is = |forms: &[&str]| forms.contains(&token.form.as_str());
            std::array::from_fn(|counted| match counted {
                COMMAS => is(&[",", "，", "、", "،"]),
                OPENING_BRACKETS => is(&["(", "[", "{", "<", "（", "「"]),
                CLOSING_BRACKETS => is(&[")", "]", "}", ">", "）", "」"]),
                QUOTES => is(&["\"", "“", "”", "„", "«", "»", "``", "''"]),
                FINITE_VERBS => token.features.contains("VerbForm=Fin"),
                VERBS => matches!(word.role, Role::Verb | Role::Auxiliary),
                NOMINALS => word.role == Role::Nominal,
                tag => word.tag == tag as u16 + Vocabulary::RESERVED,
            })
        }));
        words.push(Word::default());
        Words { vocabularies: self, words, tallies, marginals: ArcMarginals::default() }
    }

    fn word(&self, token: &Token) -> Word {
        let lowered = str::to_lowercase(&token.form);
        let form = self.forms.value(&lowered);
        let own_kind =
            is_common(form).then(|| self.kinds.id(&[&lowered, "/", &token.tag].concat())).flatten();
        let mut attributes = [Vocabulary::ABSENT; ATTRIBUTES.len()];
        for (name, text) in token.features.split('|').filter_map(|pair| pair.split_once('=')) {
            if let Some(at) = ATTRIBUTES.iter().position(|&own| own == name) {
                attributes[at] = value(&self.attributes[at], text);
            }
        }
        Word {
            form,
            suffix: self.suffixes.value(ending(&lowered, SUFFIX_LETTERS)),
            shape: self.shapes.value(&shape(&token.form)),
            tag: self.tags.value(&token.tag),
            fine_tag: value(&self.fine_tags, column(&token.fine_tag)),
            kind: own_kind.unwrap_or_else(|| self.kinds.value(finest_tag(token))),
            features: value(&self.features, column(&token.features)),
            attributes,
            role: Role::of(&token.tag),
            is_modifier: MODIFIER_TAGS.contains(&token.tag.as_str()),
            is_noun: matches!(token.tag.as_str(), "NOUN" | "PROPN"),
            lead: None,
            identity: xxhash_rust::xxh3::xxh3_64(lowered.as_bytes()) as u32,
        }
    }
}

impl Word {
    #[inline(always)]
    pub fn ask_spelling(&self, who: &str, vocabularies: &WordVocabularies, out: &mut impl Answers) {
        out.name(format_args!("{who}.form"), &vocabularies.forms, self.form);
        out.name(format_args!("{who}.suffix"), &vocabularies.suffixes, self.suffix);
        out.name(format_args!("{who}.shape"), &vocabularies.shapes, self.shape);
        out.name(format_args!("{who}.fine_tag"), &vocabularies.fine_tags, self.fine_tag);
        out.name(format_args!("{who}.features"), &vocabularies.features, self.features);
    }
}

impl Words<'_> {
    /// The word at a position, or one whose values are all absent.
    #[inline(always)]
    pub fn at(&self, position: impl Into<Option<usize>>) -> &Word {
        &self.words[position.into().unwrap_or(usize::MAX).min(self.words.len() - 1)]
    }

    #[inline(always)]
    pub fn beside(&self, position: impl Into<Option<usize>>, offset: isize) -> &Word {
        self.at(position.into().and_then(|position| position.checked_add_signed(offset)))
    }
}

impl WordVocabularies {
    pub fn to_stored(&self) -> stored::WordVocabularies {
        stored::WordVocabularies {
            forms: self.forms.to_stored(),
            common_forms: self.common_forms.to_stored(),
            suffixes: self.suffixes.to_stored(),
            shapes: self.shapes.to_stored(),
            tags: self.tags.to_stored(),
            fine_tags: self.fine_tags.to_stored(),
            kinds: self.kinds.to_stored(),
            features: self.features.to_stored(),
            pairings: self.pairings.to_stored(),
            attributes: self.attributes.each_ref().map(|values| values.to_stored()),
        }
    }

    pub fn from_stored(stored: stored::WordVocabularies) -> Self {
        Self {
            forms: Vocabulary::from_stored(stored.forms),
            common_forms: Vocabulary::from_stored(stored.common_forms),
            suffixes: Vocabulary::from_stored(stored.suffixes),
            shapes: Vocabulary::from_stored(stored.shapes),
            tags: Vocabulary::from_stored(stored.tags),
            fine_tags: Vocabulary::from_stored(stored.fine_tags),
            kinds: Vocabulary::from_stored(stored.kinds),
            features: Vocabulary::from_stored(stored.features),
            pairings: Vocabulary::from_stored(stored.pairings),
            attributes: stored.attributes.map(Vocabulary::from_stored),
        }
    }
}
