//! Chooses the words that a token stands for, as French "du" does for "de le".

use std::sync::Arc;

use super::chooser::{Chooser, Item};
use super::scene::WordScene;
use super::sentence::{Case, Spelling, lowered};
use crate::learn::answers::Answers;
use crate::learn::counts::{FoldedCounts, Key, View, ask_count, hash};
use crate::learn::{Cancelled, Classifier, Decision, Progress, Role, Vocabulary};
use crate::stored::{self, LoadError};

/// In a rule, the stem that the token and one of its words share. A rule is the token and then each
/// word, parted by tabs: `…'s`, `…` and `'s`. Without a stem it is for that one token.
const STEM: char = '\u{1}';
/// The class of a token that is one word.
const WHOLE: u16 = 0;
/// The kinds of key under which words are counted, after those of the tokens.
const KNOWN_WORD: usize = 100;
const KNOWN_PART: usize = 101;
/// A rule is tried on a new token if it took one in so many of the tokens that are spelled like it.
const RAREST_RULE: u32 = 100;
/// A stem has at least so many letters, or the rule would fit too much.
const LEAST_STEM: usize = 2;

/// A token, and its words if there are several.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expanded<'a> {
    pub form: &'a str,
    pub words: Vec<String>,
}

/// The rule that keeps the longest word's longest stretch of the token.
fn rule_of(token: &Expanded) -> String {
    let (form, mut words) =
        (lowered(token.form), token.words.iter().map(|own| lowered(own)).collect::<Vec<_>>());
    let letters: Vec<char> = form.chars().collect();
    // For each word: the length of what it shares with the token from its own start on, and where.
    let shared = |word: &String| {
        let length = |start: usize| {
            letters[start..].iter().zip(word.chars()).take_while(|(a, b)| **a == *b).count()
        };
        (0..letters.len())
            .rev()
            .map(|start| (length(start), start))
            .max_by_key(|&(length, _)| length)
    };
    let stems = words.iter().enumerate().rev().filter_map(|(at, word)| Some((shared(word)?, at)));
    let mut pattern = form.clone();
    if let Some(((length, start), at)) = stems
        .max_by_key(|((length, _), _)| *length)
        .filter(|((length, _), _)| *length >= LEAST_STEM)
    {
        pattern =
            letters[..start].iter().chain(&[STEM]).chain(&letters[start + length..]).collect();
        words[at] = std::iter::once(STEM).chain(words[at].chars().skip(length)).collect();
    }
    format!("{pattern}\t{}", words.join("\t"))
}

/// The words that a rule makes of a token, if it fits. They take over the token's capitals.
fn apply(rule: &str, form: &str, lower: &str) -> Option<Vec<String>> {
    let (pattern, words) = rule.split_once('\t')?;
    let stem = match pattern.split_once(STEM) {
        Some((before, after)) => lower
            .strip_prefix(before)?
            .strip_suffix(after)
            .filter(|stem| stem.chars().count() >= LEAST_STEM)?,
        None => (pattern == lower).then_some("")?,
    };
    let mut words: Vec<String> = words.split('\t').map(|word| word.replace(STEM, stem)).collect();
    if words.iter().any(|word| word.is_empty() || word.trim() != word) {
        return None;
    }
    if words.concat() == lower {
        let mut letters = form.chars();
        words
            .iter_mut()
            .for_each(|word| *word = letters.by_ref().take(word.chars().count()).collect());
    } else if Case::of(form) == Case::Upper {
        words.iter_mut().for_each(|word| *word = word.to_uppercase());
    } else if Case::of(form) == Case::Capitalised {
        let mut letters = words[0].chars();
        words[0] = letters.next()?.to_uppercase().chain(letters).collect();
    }
    Some(words)
}

struct InContext<'a> {
    spellings: &'a [Spelling],
    at: usize,
    form: &'a str,
    rules: &'a Vocabulary,
}

impl InContext<'_> {
    fn near(&self, offset: isize) -> Option<&Spelling> {
        self.spellings.get(self.at.checked_add_signed(offset)?)
    }

    fn words(&self, class: u16) -> Option<Vec<String>> {
        match class {
            WHOLE => Some(vec![self.form.to_owned()]),
            _ => apply(self.rules.name(class), self.form, &self.near(0)?.lower),
        }
    }
}

impl Item for InContext<'_> {
    const KEYS: &'static [&'static str] = &[
        "untagged",
        "plain_ending5",
        "plain_ending3",
        "opening3",
        "plain_ending2",
        "opening",
        "plain_ending1",
        "opening1",
        "after_word",
        "before_word",
        "after_ending",
        "before_ending",
        "any_after_word",
        "any_before_word",
        "after_word2",
        "any_after_ending",
    ];
    const PROPOSING: usize = 8;
    const SETTLING: u32 = 3;

    fn key(&self, kind: usize) -> Key {
        let of = |offset, part: fn(&Spelling) -> u64| self.near(offset).map_or(0, part);
        let word = |offset| of(offset, |own| own.word);
        let opening = |letters| {
            hash(
                &self
                    .near(0)
                    .iter()
                    .flat_map(|own| own.lower.chars())
                    .take(letters)
                    .collect::<String>(),
            )
        };
        let parts = match kind {
            0 => return Key::of(kind, &[word(0)]),
            1 => [of(0, |own| own.endings[4]), 0],
            2 => [of(0, |own| own.endings[2]), 0],
            3 => [opening(3), 0],
            4 => [of(0, |own| own.endings[1]), 0],
            5 => [of(0, |own| own.opening), 0],
            6 => [of(0, |own| own.endings[0]), 0],
            7 => [opening(1), 0],
            8 => [word(0), word(-1)],
            9 => [word(0), word(1)],
            10 => [word(0), of(-1, |own| own.endings[1])],
            11 => [word(0), of(1, |own| own.endings[1])],
            12 => [word(-1), 0],
            13 => [word(1), 0],
            14 => [word(0), word(-2)],
            _ => [word(0), of(-1, |own| own.endings[3])],
        };
        Key::of(kind, &parts).recurring()
    }

    fn admits(&self, class: u16) -> bool {
        class == WHOLE || self.words(class).is_some()
    }

    /// Most words are whole, so the first keys see enough of those before they meet any rule.
    fn further_candidates(&self, counts: View) -> Vec<u16> {
        let is_new = counts.get(self.key(0)).total < Self::SETTLING;
        let keys = (1..Self::PROPOSING).filter(|_| is_new).map(|kind| counts.get(self.key(kind)));
        let likely = keys.flat_map(|seen| {
            seen.classes().filter(move |&class| seen.count(class) * RAREST_RULE >= seen.total)
        });
        std::iter::once(WHOLE).chain(likely).collect()
    }

    fn are_alike(&self, one: u16, other: u16) -> bool {
        one == other || one != WHOLE && other != WHOLE && self.words(one) == self.words(other)
    }

    fn ask(&self, class: u16, counts: View, out: &mut impl Answers) {
        let words = self.words(class).unwrap_or_default();
        let known = |kind, word: &String| counts.get(Key::of(kind, &[hash(&lowered(word))])).total;
        self.near(0).unwrap_or(&Spelling::default()).ask(out);
        out.whether("word.is_first", self.at == 0);
        out.number("word.words_after", 4, self.spellings.len().saturating_sub(self.at + 1));
        out.number("tag.words", 4, words.len());
        out.number(
            "tag.longest_word",
            10,
            words.iter().map(|word| word.chars().count()).max().unwrap_or(0),
        );
        ask_count(
            "tag.rarest_word",
            words.iter().map(|word| known(KNOWN_WORD, word)).min().unwrap_or(0),
            out,
        );
        ask_count(
            "tag.rarest_part",
            words.iter().map(|word| known(KNOWN_PART, word)).min().unwrap_or(0),
            out,
        );
    }
}

#[derive(Clone, Debug)]
pub struct Multiwords(Chooser);

impl Default for Multiwords {
    fn default() -> Self {
        let mut chooser = Chooser::default();
        chooser.classes = Arc::new(Vocabulary::of([""]));
        Self(chooser)
    }
}

fn spellings<'a>(forms: impl Iterator<Item = &'a str>) -> Vec<Spelling> {
    forms.map(Spelling::of).collect()
}

impl Multiwords {
    pub fn taught(
        &self,
        sentences: &[Vec<Expanded>],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let rule =
            |token: &Expanded| if token.words.is_empty() { String::new() } else { rule_of(token) };
        let names: Vec<Vec<String>> =
            sentences.iter().map(|own| own.iter().map(rule).collect()).collect();
        let mut chooser = self.0.with_classes(names.iter().flatten().map(String::as_str));
        let rules = Arc::clone(&chooser.classes);
        let spelled: Vec<_> =
            sentences.iter().map(|own| spellings(own.iter().map(|token| token.form))).collect();
        let items_of = |sentence: usize| {
            let item = |at: usize| {
                let (spellings, form) = (&spelled[sentence], sentences[sentence][at].form);
                (
                    InContext { spellings, at, form, rules: &rules },
                    rules.id(&names[sentence][at]).unwrap_or(WHOLE),
                )
            };
            (0..sentences[sentence].len()).map(item).collect::<Vec<_>>()
        };
        let gather = |earlier: Option<&FoldedCounts>| {
            FoldedCounts::gather(&chooser.counts, sentences.len(), |at, see| {
                for ((item, class), token) in items_of(at).into_iter().zip(&sentences[at]) {
                    let is_doubtful =
                        earlier.is_some_and(|own| Chooser::is_doubtful(&item, own.view(at)));
                    Chooser::sight(&item, class, is_doubtful, see);
                    let key = |kind, word: &str| Key::of(kind, &[hash(&lowered(word))]);
                    see(
                        key(KNOWN_WORD, token.words.first().map_or(token.form, String::as_str)),
                        WHOLE,
                    );
                    token.words.iter().skip(1).for_each(|word| see(key(KNOWN_WORD, word), WHOLE));
                    token.words.iter().for_each(|word| see(key(KNOWN_PART, word), WHOLE));
                }
            })
        };
        let counts = gather(Some(&gather(None)));
        let sample = InContext { spellings: &[], at: 0, form: "", rules: &rules };
        chooser.learn("multiword token", &sample, &counts, sentences.len(), items_of, progress)?;
        Ok(Self(chooser))
    }

    /// The tokens of one sentence, each with its words.
    pub fn expand<'a>(&self, forms: &[&'a str]) -> Vec<Expanded<'a>> {
        let spellings = spellings(forms.iter().copied());
        let expanded = |(at, &form): (usize, &&'a str)| {
            let item = InContext { spellings: &spellings, at, form, rules: &self.0.classes };
            let class = self.0.choose(&item, self.0.counts.view()).filter(|&class| class != WHOLE);
            Expanded { form, words: class.and_then(|class| item.words(class)).unwrap_or_default() }
        };
        forms.iter().enumerate().map(expanded).collect()
    }

    pub fn decisions(&self, tokens: &[Expanded]) -> Vec<Decision> {
        let spellings = spellings(tokens.iter().map(|token| token.form));
        let forms: Arc<[String]> = tokens.iter().map(|token| token.form.to_owned()).collect();
        let mut next_word = 0;
        let decision = |(at, token): (usize, &Expanded)| {
            let item =
                InContext { spellings: &spellings, at, form: token.form, rules: &self.0.classes };
            let scene = WordScene::new(Role::Multiword, &forms, at, next_word);
            next_word += token.words.len().max(1);
            let made =
                if token.words.is_empty() { token.form.to_owned() } else { token.words.join("\t") };
            self.0.decision(
                &item,
                |class| item.words(class).unwrap_or_default().join("\t"),
                &made,
                scene,
            )
        };
        tokens.iter().enumerate().filter_map(decision).collect()
    }

    pub fn classifier(&self) -> Option<&Classifier> {
        self.0.ranker()
    }

    pub fn to_stored(&self) -> stored::Chooser {
        self.0.to_stored()
    }

    pub fn from_stored(stored: stored::Chooser) -> Result<Self, LoadError> {
        let sample = InContext { spellings: &[], at: 0, form: "", rules: &Vocabulary::default() };
        Chooser::from_stored(stored, &sample).map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_carries_to_other_tokens_with_their_capitals() {
        let cases = [
            ["Du", "De le", "DU", "DE LE"],
            ["cat's", "cat 's", "NASA's", "NASA 's"],
            ["tráemelo", "tráe me lo", "Cómpramelo", "Cómpra me lo"],
            ["והבית", "ו ה בית", "והספר", "ו ה ספר"],
        ];
        for [form, words, other, its_words] in cases {
            let rule =
                rule_of(&Expanded { form, words: words.split(' ').map(str::to_owned).collect() });
            let applied = |form: &str| apply(&rule, form, &lowered(form)).unwrap().join(" ");
            assert_eq!([applied(form), applied(other)], [words, its_words], "{rule:?}");
        }
    }
}
