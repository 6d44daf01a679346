//! Chooses each word's lemma, as a rule that turns the word into it.

use std::sync::Arc;

use super::chooser::{Chooser, Item};
use super::is_filled;
use super::scene::WordScene;
use super::sentence::{Case, Sentence, lowered};
use crate::learn::answers::Answers;
use crate::learn::counts::{FoldedCounts, Key, View, ask_count, hash};
use crate::learn::{Cancelled, Decision, Progress, Role, Vocabulary};
use crate::stored::{self, LoadError};
use crate::treebank::dependency::Token;

/// The kinds of key under which lemmas themselves are counted, after those of the words.
const KNOWN: usize = 100;
const KNOWN_WITH_TAG: usize = 101;
/// Rules that only drop up to so many last letters are tried wherever they give a known lemma.
const MOST_DROPPED: usize = 16;
/// A lemma must share so many letters with the middle of its word for a prefix to be dropped.
const LEAST_STEM: usize = 3;

/// What becomes of the word's capitals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Casing {
    Lower,
    Kept,
    Capitalised,
}

const CASINGS: [(Casing, &str); 3] =
    [(Casing::Lower, "l"), (Casing::Kept, "k"), (Casing::Capitalised, "c")];

/// Drops some letters from each end of a word, and adds others.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Rule {
    casing: Casing,
    dropped: [usize; 2],
    added: [String; 2],
}

fn cased(word: &str, casing: Casing) -> Vec<char> {
    let mut letters: Vec<char> = match casing {
        Casing::Kept => word.chars().collect(),
        _ => lowered(word).chars().collect(),
    };
    if let Some(first) = letters.first_mut().filter(|_| casing == Casing::Capitalised) {
        *first = first.to_uppercase().next().unwrap_or(*first);
    }
    letters
}

impl Rule {
    /// The rule that keeps the longest stretch of the word.
    fn between(form: &str, lemma: &str) -> Self {
        let wanted: Vec<char> = lemma.chars().collect();
        let mut best = (
            0,
            Self {
                casing: Casing::Lower,
                dropped: [0, form.chars().count()],
                added: [String::new(), lemma.to_owned()],
            },
        );
        for (casing, _) in CASINGS {
            let letters = cased(form, casing);
            let starts = (0..letters.len().min(5))
                .flat_map(|own| (0..wanted.len().min(3)).map(move |theirs| (own, theirs)));
            for (own, theirs) in starts {
                let kept = letters[own..]
                    .iter()
                    .zip(&wanted[theirs..])
                    .take_while(|(a, b)| a == b)
                    .count();
                if kept > best.0 && (own + theirs == 0 || kept >= LEAST_STEM) {
                    let added =
                        [&wanted[..theirs], &wanted[theirs + kept..]].map(String::from_iter);
                    best =
                        (kept, Self { casing, dropped: [own, letters.len() - own - kept], added });
                }
            }
        }
        best.1
    }

    fn dropping(letters: usize, casing: Casing) -> Self {
        Self { casing, dropped: [0, letters], added: Default::default() }
    }

    /// As it is stored.
    fn name(&self) -> String {
        let casing = CASINGS.iter().find(|(own, _)| *own == self.casing).map_or("", |own| own.1);
        let Self { dropped: [first, last], added: [before, after], .. } = self;
        format!("{casing}\t{first}\t{last}\t{before}\t{after}")
    }

    fn parse(name: &str) -> Option<Self> {
        let [casing, first, last, before, after] =
            <[&str; 5]>::try_from(name.splitn(5, '\t').collect::<Vec<_>>()).ok()?;
        Some(Self {
            casing: CASINGS.iter().find(|(_, own)| *own == casing)?.0,
            dropped: [first.parse::<u16>().ok()?.into(), last.parse::<u16>().ok()?.into()],
            added: [before, after].map(str::to_owned),
        })
    }

    fn fits(&self, letters: usize) -> bool {
        self.dropped[0] + self.dropped[1] < letters + usize::from(!self.added[1].is_empty())
    }

    fn apply(&self, form: &str) -> String {
        let letters = cased(form, self.casing);
        let kept = letters.get(self.dropped[0]..letters.len().saturating_sub(self.dropped[1]));
        let mut lemma = self.added[0].clone();
        lemma.extend(kept.unwrap_or_default());
        lemma + &self.added[1]
    }
}

/// The rules that every chooser begins with, so that their classes are known.
fn dropping_rules() -> impl Iterator<Item = Rule> {
    let of_length =
        |letters| [Casing::Lower, Casing::Kept].map(|casing| Rule::dropping(letters, casing));
    (0..=MOST_DROPPED).flat_map(of_length)
}

#[derive(Clone, Debug)]
pub(super) struct Lemmas {
    pub chooser: Chooser,
    /// By class.
    rules: Vec<Rule>,
}

impl Default for Lemmas {
    fn default() -> Self {
        let rules: Vec<Rule> = dropping_rules().collect();
        let mut chooser = Chooser::default();
        chooser.classes = Arc::new(Vocabulary::of(rules.iter().map(Rule::name)));
        Self { chooser, rules }
    }
}

struct InContext<'a> {
    sentence: &'a Sentence<'a>,
    at: usize,
    form: &'a str,
    letters: usize,
    /// A hash of its FEATS.
    features: u64,
    rules: &'a [Rule],
}

impl<'a> InContext<'a> {
    fn new(sentence: &'a Sentence, at: usize, rules: &'a [Rule]) -> Self {
        let token = sentence.tokens.get(at);
        let (form, features) = token.map_or(("", ""), |own| (&own.form, &own.features));
        Self { sentence, at, form, letters: form.chars().count(), features: hash(features), rules }
    }

    fn lemma(&self, class: u16) -> String {
        self.rules.get(usize::from(class)).map(|rule| rule.apply(self.form)).unwrap_or_default()
    }

    fn lemma_keys(&self, lemma: &str) -> [Key; 2] {
        let (lemma, tag) = (hash(lemma), self.sentence.beside(self.at, 0).tag);
        [Key::of(KNOWN, &[lemma]), Key::of(KNOWN_WITH_TAG, &[lemma, tag.into()])]
    }
}

impl Item for InContext<'_> {
    const KEYS: &'static [&'static str] = &[
        "analysed",
        "untagged",
        "analysed_ending6",
        "analysed_ending4",
        "analysed_ending3",
        "analysed_ending2",
        "ending4",
        "ending2",
        "ending1",
        "analysed_opening",
        "tags",
    ];
    const PROPOSING: usize = Self::KEYS.len();
    const SETTLING: u32 = 1;

    fn key(&self, kind: usize) -> Key {
        let own = self.sentence.beside(self.at, 0);
        let (word, case) = (&own.spelling, own.spelling.case as u64);
        let (tags, analysis) = (own.tags ^ case, own.tags ^ case ^ self.features);
        let parts = match kind {
            0 => return Key::of(kind, &[analysis, word.word]),
            1 => return Key::of(kind, &[word.word]),
            2 => [analysis, word.endings[5]],
            3 => [analysis, word.endings[3]],
            4 => [analysis, word.endings[2]],
            5 => [analysis, word.endings[1]],
            6 => [tags, word.endings[3]],
            7 => [tags, word.endings[1]],
            8 => [tags, word.endings[0]],
            9 => [analysis, word.opening],
            _ => [tags, 0],
        };
        Key::of(kind, &parts).recurring()
    }

    fn admits(&self, class: u16) -> bool {
        self.rules.get(usize::from(class)).is_some_and(|rule| rule.fits(self.letters))
    }

    fn further_candidates(&self, counts: View) -> Vec<u16> {
        let gives_known = |&class: &u16| {
            self.admits(class)
                && (class < 2 || counts.get(self.lemma_keys(&self.lemma(class))[0]).total > 0)
        };
        (0..2 * self.letters.min(MOST_DROPPED + 1) as u16).filter(gives_known).collect()
    }

    fn are_alike(&self, one: u16, other: u16) -> bool {
        let growth = |class: u16| {
            let Rule { dropped, added, .. } = self.rules.get(usize::from(class))?;
            Some(
                added.iter().map(|own| own.chars().count() as isize).sum::<isize>()
                    - (dropped[0] + dropped[1]) as isize,
            )
        };
        one == other || growth(one) == growth(other) && self.lemma(one) == self.lemma(other)
    }

    fn ask(&self, class: u16, counts: View, out: &mut impl Answers) {
        let (word, lemma) = (self.sentence.beside(self.at, 0), self.lemma(class));
        let [known, with_tag] = self.lemma_keys(&lemma).map(|key| counts.get(key).total);
        let rule = self.rules.get(usize::from(class));
        word.spelling.ask(out);
        out.name("word.tag", self.sentence.tags, word.tag);
        out.whether("word.is_first", self.at == 0);
        ask_count("tag.known", known, out);
        ask_count("tag.known_with_tag", with_tag, out);
        out.number("tag.length", 12, lemma.chars().count());
        out.number("tag.dropped", 12, rule.map_or(0, |rule| rule.dropped[0] + rule.dropped[1]));
        out.number(
            "tag.added",
            5,
            rule.map_or(0, |rule| rule.added.iter().map(|own| own.chars().count()).sum()),
        );
        out.whether("tag.is_capitalised", Case::of(&lemma) != Case::Lower);
    }
}

fn rules_of(classes: &Vocabulary) -> Option<Vec<Rule>> {
    classes.names().iter().map(|name| Rule::parse(name)).collect()
}

impl Lemmas {
    pub fn taught(
        &self,
        sentences: &[Sentence],
        tags: &Arc<Vocabulary>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let name = |token: &Token| {
            is_filled(&token.lemma).then(|| Rule::between(&token.form, &token.lemma).name())
        };
        let names: Vec<Vec<_>> =
            sentences.iter().map(|own| own.tokens.iter().map(name).collect()).collect();
        let mut chooser =
            self.chooser.with_classes(names.iter().flatten().flatten().map(String::as_str));
        let classes = Arc::clone(&chooser.classes);
        let unchanged = || Rule::dropping(0, Casing::Kept);
        let rules: Vec<Rule> = classes
            .names()
            .iter()
            .map(|name| Rule::parse(name).unwrap_or_else(unchanged))
            .collect();
        let items_of = |sentence: usize| {
            let item = |(at, name): (usize, &Option<String>)| {
                Some((
                    InContext::new(&sentences[sentence], at, &rules),
                    classes.id(name.as_ref()?)?,
                ))
            };
            names[sentence].iter().enumerate().filter_map(item).collect::<Vec<_>>()
        };
        let counts = FoldedCounts::gather(&chooser.counts, sentences.len(), |at, see| {
            for (item, class) in items_of(at) {
                Chooser::sight(&item, class, true, see);
                item.lemma_keys(&item.lemma(class)).into_iter().for_each(|key| see(key, 0));
            }
        });
        let blank = Sentence::new(&[], tags);
        chooser.learn(
            "lemma",
            &InContext::new(&blank, 0, &[]),
            &counts,
            sentences.len(),
            items_of,
            progress,
        )?;
        Ok(Self { chooser, rules })
    }

    /// Gives a lemma to each word that lacks one.
    pub fn assign(&self, tokens: &mut [Token], tags: &Arc<Vocabulary>) {
        let sentence = Sentence::new(tokens, tags);
        let lemma = |(at, token): (usize, &Token)| {
            let item = InContext::new(&sentence, at, &self.rules);
            let class = || self.chooser.choose(&item, self.chooser.counts.view());
            (!is_filled(&token.lemma))
                .then(|| class().map_or(token.form.to_string(), |class| item.lemma(class)))
        };
        let lemmas: Vec<_> = tokens.iter().enumerate().map(lemma).collect();
        for (token, lemma) in tokens.iter_mut().zip(lemmas) {
            if let Some(lemma) = lemma {
                // A rule that drops the end of "1 000" must not leave a space at the edge.
                token.lemma =
                    Some(lemma.trim()).filter(|own| !own.is_empty()).unwrap_or(&token.form).into();
            }
        }
    }

    pub fn decisions(&self, sentence: &Sentence) -> Vec<Decision> {
        let forms = sentence.forms();
        let decision = |(at, token): (usize, &Token)| {
            let item = InContext::new(sentence, at, &self.rules);
            let scene = WordScene::new(Role::Lemma, &forms, at, at);
            self.chooser.decision(&item, |class| item.lemma(class), &token.lemma, scene)
        };
        let words = sentence.tokens.iter().enumerate();
        words.filter(|(_, token)| is_filled(&token.lemma)).filter_map(decision).collect()
    }

    pub fn from_stored(stored: stored::Chooser, tags: &Arc<Vocabulary>) -> Result<Self, LoadError> {
        let blank = Sentence::new(&[], tags);
        let chooser = Chooser::from_stored(stored, &InContext::new(&blank, 0, &[]))?;
        Ok(Self { rules: rules_of(&chooser.classes).ok_or(LoadError::Damaged)?, chooser })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_gives_its_own_lemma_and_carries_to_other_words() {
        let cases = [
            ["Parlons", "parler", "Chantons", "chanter"],
            ["gespielt", "spielen", "gekauft", "kaufen"],
            ["İstanbul'da", "İstanbul", "Ankara'da", "Ankara"],
            ["was", "be", "are", "be"],
        ];
        for [form, lemma, other, its_lemma] in cases {
            let rule = Rule::parse(&Rule::between(form, lemma).name()).unwrap();
            assert_eq!([rule.apply(form), rule.apply(other)], [lemma, its_lemma]);
        }
    }
}
