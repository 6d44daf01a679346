//! Chooses each word's FEATS as a whole, given the tags of its sentence.

use std::sync::Arc;

use rayon::prelude::*;

use super::BLANK;
use super::chooser::{Chooser, Item};
use super::scene::WordScene;
use super::sentence::Sentence;
use crate::learn::answers::Answers;
use crate::learn::counts::{FoldedCounts, Key, View, hash};
use crate::learn::{Cancelled, Decision, Progress, Role, Vocabulary};
use crate::stored::{self, LoadError};
use crate::treebank::dependency::Token;

const NEIGHBOURS: [(&str, isize); 5] =
    [("previous", -1), ("next", 1), ("previous2", -2), ("next2", 2), ("previous3", -3)];
/// The endings that put candidates forward, by their length.
const ENDINGS: [usize; 5] = [6, 4, 3, 2, 1];

/// Hashes of the name and the value of each feature of one FEATS.
type Pairs = Vec<(u64, u64)>;

#[derive(Clone, Debug, Default)]
pub(super) struct Features {
    pub chooser: Chooser,
    /// By class.
    pairs: Vec<Pairs>,
}

fn pairs_of(classes: &Vocabulary) -> Vec<Pairs> {
    let pair = |text: &str| text.split_once('=').map(|(name, value)| (hash(name), hash(value)));
    classes.names().iter().map(|all| all.split('|').filter_map(pair).collect()).collect()
}

struct InContext<'a> {
    sentence: &'a Sentence<'a>,
    at: usize,
    pairs: &'a [Pairs],
    /// Each word's likeliest class out of context.
    likely: &'a [Option<u16>],
}

impl InContext<'_> {
    fn likely_beside(&self, offset: isize) -> Option<u16> {
        *self.likely.get(self.at.checked_add_signed(offset)?)?
    }

    /// In how many features that both have a class agrees with another, and in how many it differs.
    fn agreement(&self, class: u16, other: Option<u16>) -> [usize; 2] {
        let pairs = |class: Option<u16>| {
            class.and_then(|own| self.pairs.get(usize::from(own))).into_iter().flatten()
        };
        let mut counts = [0; 2];
        for (name, value) in pairs(Some(class)) {
            if let Some((_, theirs)) = pairs(other).find(|(theirs, _)| theirs == name) {
                counts[usize::from(theirs != value)] += 1;
            }
        }
        counts
    }
}

impl Item for InContext<'_> {
    const KEYS: &'static [&'static str] = &[
        "tagged",
        "ending6",
        "ending4",
        "ending3",
        "ending2",
        "ending1",
        "tags",
        "after_word",
        "before_word",
        "between_tags",
        "after_features",
        "before_features",
        "after_two_features",
        "ending_after_word",
        "tag_after_word",
        "tag_before_word",
        "opening",
        "word_after_features",
        "word_before_features",
    ];
    const PROPOSING: usize = 7;
    const SETTLING: u32 = 4;

    fn key(&self, kind: usize) -> Key {
        let near = |offset| self.sentence.beside(self.at, offset);
        let (word, tags) = (&near(0).spelling, near(0).tags);
        let likely =
            |offset| self.likely_beside(offset).map_or(u64::MAX, u64::from) ^ near(offset).tags;
        let parts = match kind {
            0 => return Key::of(kind, &[tags, word.word]),
            1..=5 => [word.endings[ENDINGS[kind - 1] - 1], 0],
            6 => return Key::of(kind, &[tags]),
            7 => [word.word, near(-1).spelling.word],
            8 => [word.word, near(1).spelling.word],
            9 => [word.word ^ near(-1).tags, near(1).tags],
            10 => [word.endings[0], likely(-1)],
            11 => [word.endings[0], likely(1)],
            12 => [likely(-2), likely(-1)],
            13 => [word.endings[1], near(-1).spelling.word],
            14 => [near(-1).spelling.word, 0],
            15 => [near(1).spelling.word, 0],
            16 => [word.opening, word.case as u64],
            17 => [word.word, likely(-1)],
            _ => [word.word, likely(1)],
        };
        Key::of(kind, &[tags, parts[0], parts[1]]).recurring()
    }

    fn admits(&self, _: u16) -> bool {
        true
    }

    fn ask(&self, class: u16, _: View, out: &mut impl Answers) {
        let word = self.sentence.beside(self.at, 0);
        word.spelling.ask(out);
        out.name("word.tag", self.sentence.tags, word.tag);
        out.number("word.words_after", 4, self.likely.len().saturating_sub(self.at + 1));
        out.number("tag.feature_count", 8, self.pairs.get(usize::from(class)).map_or(0, Vec::len));
        for (place, offset) in NEIGHBOURS {
            let [same, other] = self.agreement(class, self.likely_beside(offset));
            out.name(
                format_args!("{place}.tag"),
                self.sentence.tags,
                self.sentence.beside(self.at, offset).tag,
            );
            out.number(format_args!("{place}.agreeing"), 4, same);
            out.number(format_args!("{place}.disagreeing"), 3, other);
        }
    }
}

/// Each word's commonest class, or that of words which end like it.
fn likely(sentence: &Sentence, counts: View) -> Vec<Option<u16>> {
    let of_word = |at| {
        let item = InContext { sentence, at, pairs: &[], likely: &[] };
        (0..InContext::PROPOSING).find_map(|kind| counts.get(item.key(kind)).commonest())
    };
    (0..sentence.tokens.len()).map(of_word).collect()
}

fn items<'a>(
    sentence: &'a Sentence,
    pairs: &'a [Pairs],
    likely: &'a [Option<u16>],
) -> impl Iterator<Item = InContext<'a>> {
    (0..likely.len()).map(move |at| InContext { sentence, at, pairs, likely })
}

impl Features {
    /// Also gives `guessed` the features that those sentences would get if they were new.
    pub fn taught(
        &self,
        sentences: &[Sentence],
        guessed: &mut [Vec<Token>],
        tags: &Arc<Vocabulary>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let tokens = sentences.iter().flat_map(|sentence| sentence.tokens);
        let mut chooser = self.chooser.with_classes(tokens.map(|token| token.features.as_str()));
        let (classes, count) = (Arc::clone(&chooser.classes), sentences.len());
        let pairs = pairs_of(&classes);
        let classes_of = |at: usize| {
            sentences[at].tokens.iter().map(|own| classes.id(&own.features).unwrap_or(0))
        };

        // The keys of a word's context hold its neighbours' likely features, so those come first.
        let of_words = FoldedCounts::gather(&chooser.counts, count, |at, see| {
            for (word, class) in classes_of(at).enumerate() {
                let item =
                    InContext { sentence: &sentences[at], at: word, pairs: &[], likely: &[] };
                Chooser::sight(&item, class, false, see);
            }
        });
        let likelies: Vec<_> = (0..count)
            .into_par_iter()
            .map(|at| likely(&sentences[at], of_words.view(at)))
            .collect();
        let items_of = |at: usize| {
            items(&sentences[at], &pairs, &likelies[at]).zip(classes_of(at)).collect::<Vec<_>>()
        };
        let counts = FoldedCounts::gather(&chooser.counts, count, |at, see| {
            for (item, class) in items_of(at) {
                Chooser::sight(&item, class, Chooser::is_doubtful(&item, of_words.view(at)), see);
            }
        });
        let blank = Sentence::new(&[], tags);
        let sample = InContext { sentence: &blank, at: 0, pairs: &[], likely: &[] };
        chooser.learn("features", &sample, &counts, count, items_of, progress)?;

        let taught = Self { chooser, pairs };
        guessed
            .par_iter_mut()
            .enumerate()
            .for_each(|(at, tokens)| taught.assign_by(tokens, tags, counts.view(at)));
        Ok(taught)
    }

    pub fn assign(&self, tokens: &mut [Token], tags: &Arc<Vocabulary>) {
        self.assign_by(tokens, tags, self.chooser.counts.view());
    }

    fn assign_by(&self, tokens: &mut [Token], tags: &Arc<Vocabulary>, counts: View) {
        let sentence = Sentence::new(tokens, tags);
        let likely = likely(&sentence, counts);
        let chosen: Vec<_> = items(&sentence, &self.pairs, &likely)
            .map(|item| self.chooser.choose(&item, counts))
            .collect();
        for (token, class) in tokens.iter_mut().zip(chosen) {
            token.features = class.map_or(BLANK, |class| self.chooser.classes.name(class)).into();
        }
    }

    pub fn decisions(&self, sentence: &Sentence) -> Vec<Decision> {
        let (likely, forms) = (likely(sentence, self.chooser.counts.view()), sentence.forms());
        let decision = |item: InContext| {
            let name = |class| self.chooser.classes.name(class).to_owned();
            let scene = WordScene::new(Role::Features, &forms, item.at, item.at);
            self.chooser.decision(&item, name, &sentence.tokens[item.at].features, scene)
        };
        items(sentence, &self.pairs, &likely).filter_map(decision).collect()
    }

    pub fn from_stored(stored: stored::Chooser, tags: &Arc<Vocabulary>) -> Result<Self, LoadError> {
        let blank = Sentence::new(&[], tags);
        let sample = InContext { sentence: &blank, at: 0, pairs: &[], likely: &[] };
        let chooser = Chooser::from_stored(stored, &sample)?;
        Ok(Self { pairs: pairs_of(&chooser.classes), chooser })
    }
}
