//! Finds where sentences end, by asking of each token whether it begins one.

use std::ops::Range;
use std::sync::Arc;

use super::scene::{GapScene, PLACES};
use super::{ENDS, Paragraph, learn};
use crate::learn::answers::{Answers, Features, Row, frequent, worded};
use crate::learn::counts::{Counts, FoldedCounts, Key, View, ask_count, hash};
use crate::learn::{Cancelled, Classifier, Decision, Events, Progress, Vocabulary};
use crate::stored::{self, LoadError};
use crate::tagging::shape;
use crate::wording::SEGMENTING;

/// The kind of key under which words are counted where they have no capital.
const LOWER_CASE: usize = 100;
/// Where nothing is known, a sentence ends at one gap in so many.
const USUAL_LENGTH: usize = 16;
/// How many tokens ahead a final mark is looked for.
const FARTHEST: usize = 20;
const BEYOND_DOUBT: f32 = 0.99;
/// Without trees, a sentence ends at one of these.
const FINAL_MARKS: [char; 9] = ['.', '!', '?', '…', '。', '！', '？', '؟', '।'];

#[derive(Clone, Default)]
struct Token {
    exact: u64,
    lower: u64,
    /// A hash of its last two characters.
    ending: u64,
    form: u16,
    shape: u16,
    length: usize,
    is_spaced: bool,
    is_lower: bool,
    is_final_mark: bool,
    /// By how many it opens brackets, and whether it is a quotation mark.
    opens: i32,
    is_quote: bool,
}

/// What has come since the sentence began.
#[derive(Clone, Copy, Default)]
struct SoFar {
    tokens: usize,
    open_brackets: i32,
    is_in_quote: bool,
    /// The shape of its first token.
    opening: u16,
}

impl SoFar {
    fn add(&mut self, token: &Token) {
        self.opening = if self.tokens == 0 { token.shape } else { self.opening };
        self.tokens += 1;
        self.open_brackets += token.opens;
        self.is_in_quote ^= token.is_quote;
    }
}

#[derive(Clone, Debug)]
pub struct SentenceFinder {
    forms: Arc<Vocabulary>,
    shapes: Arc<Vocabulary>,
    counts: Counts,
    classifier: Option<Classifier>,
}

fn near(tokens: &[Token], at: usize, offset: isize) -> Option<&Token> {
    tokens.get(at.checked_add_signed(offset)?)
}

fn keys(tokens: &[Token], at: usize) -> impl Iterator<Item = (&'static str, Key)> {
    let of = |offset, part: fn(&Token) -> u64| near(tokens, at, offset).map_or(0, part);
    let (lower, exact, shape) = (
        |own: &Token| own.lower,
        |own: &Token| own.exact,
        |own: &Token| u64::from(own.shape) * 2 + u64::from(own.is_spaced),
    );
    let parts = [
        ("left_token", [of(-1, lower), 0, 0]),
        ("right_token", [of(0, exact), 0, 0]),
        ("left_ending", [of(-1, |own| own.ending), of(0, shape), 0]),
        ("left_tokens", [of(-2, lower), of(-1, |own| if own.is_lower { 0 } else { own.lower }), 0]),
        ("token_shapes", [of(-2, shape), of(-1, shape), of(0, shape)]),
        ("next_shapes", [of(-1, shape), of(0, shape), of(1, shape)]),
        (
            "right_after_shape",
            [of(-1, shape), of(0, |own| if own.is_lower { 0 } else { own.exact }), 0],
        ),
    ];
    parts
        .into_iter()
        .enumerate()
        .map(|(kind, (name, parts))| (name, Key::of(kind, &parts).recurring()))
}

/// Each token but the first, with what came before it in its sentence and whether it begins one.
fn gaps<'a>(
    tokens: &'a [Token],
    paragraph: &'a Paragraph,
) -> impl Iterator<Item = (usize, SoFar, u16)> {
    let mut so_far = SoFar::default();
    (1..tokens.len()).map(move |at| {
        so_far.add(&tokens[at - 1]);
        let begins = paragraph.begins_sentence[at];
        (at, if begins { std::mem::take(&mut so_far) } else { so_far }, u16::from(begins))
    })
}

impl SentenceFinder {
    pub fn train(paragraphs: &[Paragraph], progress: &dyn Progress) -> Result<Self, Cancelled> {
        let forms = || {
            paragraphs
                .iter()
                .flat_map(|own| own.tokens.iter().map(|token| &own.text[token.clone()]))
        };
        let untrained = Self {
            forms: frequent(forms().map(str::to_lowercase), 2, 300),
            shapes: frequent(forms().map(shape), 2, 80),
            counts: Counts::default(),
            classifier: None,
        };
        untrained.taught(paragraphs, progress)
    }

    pub fn taught(
        &self,
        paragraphs: &[Paragraph],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let tokens: Vec<_> =
            paragraphs.iter().map(|own| self.tokens(&own.text, &own.tokens)).collect();
        let counts = FoldedCounts::gather(&self.counts, paragraphs.len(), |index, see| {
            for (at, _, class) in gaps(&tokens[index], &paragraphs[index]) {
                keys(&tokens[index], at).for_each(|(_, key)| see(key, class));
                if tokens[index][at].is_lower {
                    see(Key::of(LOWER_CASE, &[tokens[index][at].lower]).recurring(), 0);
                }
            }
        });
        let add_events = |index: usize, events: &mut Events| {
            for (at, so_far, class) in gaps(&tokens[index], &paragraphs[index]) {
                events.push(&self.row(&tokens[index], at, so_far, counts.view(index)), class);
            }
        };
        let (earlier, features) = (self.classifier.as_ref(), || self.features());
        let classifier =
            learn("sentence", earlier, features, paragraphs.len(), add_events, progress)?;
        Ok(Self { counts: counts.all, classifier, ..self.clone() })
    }

    fn tokens(&self, text: &str, tokens: &[Range<usize>]) -> Vec<Token> {
        let token = |bytes: &Range<usize>| {
            let form = &text[bytes.clone()];
            let lower = form.to_lowercase();
            let ending = form.char_indices().rev().take(2).last().map_or(0, |(at, _)| at);
            Token {
                exact: hash(form),
                lower: hash(&lower),
                ending: hash(&form[ending..]),
                form: self.forms.value(&lower),
                shape: self.shapes.value(&shape(form)),
                length: form.chars().count(),
                is_spaced: text[..bytes.start].ends_with(char::is_whitespace),
                is_lower: form.starts_with(char::is_lowercase),
                is_final_mark: form.chars().all(|own| FINAL_MARKS.contains(&own)),
                opens: i32::from(form.starts_with(['(', '[', '（', '«', '“', '「']))
                    - i32::from(form.ends_with([')', ']', '）', '»', '”', '」'])),
                is_quote: form == "\"",
            }
        };
        tokens.iter().map(token).collect()
    }

    fn ask(
        &self,
        tokens: &[Token],
        at: usize,
        so_far: SoFar,
        counts: View,
        out: &mut impl Answers,
    ) {
        let none = Token::default();
        for (name, key) in keys(tokens, at) {
            let seen = counts.get(key);
            seen.ask_share(name, ENDS, USUAL_LENGTH, out);
            seen.ask_total(name, out);
        }
        for (place, offset) in PLACES {
            let token = near(tokens, at, offset).unwrap_or(&none);
            out.name(format_args!("{place}.form"), &self.forms, token.form);
            out.name(format_args!("{place}.shape"), &self.shapes, token.shape);
            out.number(format_args!("{place}.characters"), 6, token.length);
            out.whether(format_args!("{place}.is_spaced"), token.is_spaced);
            out.whether(format_args!("{place}.is_final_mark"), token.is_final_mark);
        }
        let lower = near(tokens, at, 0).map_or(0, |own| own.lower);
        ask_count(
            "right.in_lower_case",
            counts.get(Key::of(LOWER_CASE, &[lower]).recurring()).total,
            out,
        );
        out.number("sentence.tokens", 30, so_far.tokens);
        out.name("sentence.opening", &self.shapes, so_far.opening);
        out.whether("sentence.is_in_brackets", so_far.open_brackets > 0);
        out.whether("sentence.is_in_quote", so_far.is_in_quote);
        let ahead = tokens.iter().skip(at).take(FARTHEST).take_while(|own| !own.is_final_mark);
        out.number("sentence.tokens_to_mark", FARTHEST as u16, ahead.count());
    }

    fn features(&self) -> Features {
        let mut features = Features::new();
        self.ask(&[], 0, SoFar::default(), self.counts.view(), &mut features);
        worded(features, &SEGMENTING)
    }

    fn row(&self, tokens: &[Token], at: usize, so_far: SoFar, counts: View) -> Row {
        let mut row = Row::with_capacity(64);
        self.ask(tokens, at, so_far, counts, &mut row);
        row
    }

    /// The tokens of each sentence of a paragraph, by their places among `tokens`.
    pub fn sentences(&self, text: &str, tokens: &[Range<usize>]) -> Vec<Range<usize>> {
        let (tokens, mut sentences) = (self.tokens(text, tokens), Vec::new());
        let mut so_far = SoFar::default();
        for at in 1..=tokens.len() {
            so_far.add(&tokens[at - 1]);
            let ends = match (tokens.get(at), &self.classifier) {
                (None, _) => true,
                (_, Some(trees)) => {
                    trees.choose(&self.row(&tokens, at, so_far, self.counts.view())) == ENDS
                }
                (Some(next), None) => {
                    tokens[at - 1].is_final_mark
                        && !next.is_lower
                        && !next.is_final_mark
                        && next.opens >= 0
                }
            };
            if ends {
                sentences.push(at - std::mem::take(&mut so_far).tokens..at);
            }
        }
        sentences
    }

    /// Why one sentence was not cut short, at each gap where that was at all likely.
    pub fn decisions(&self, sentence: &Paragraph) -> Vec<Decision> {
        let Some(classifier) = &self.classifier else { return Vec::new() };
        let tokens = self.tokens(&sentence.text, &sentence.tokens);
        let decision = |(at, so_far, class): (usize, SoFar, u16)| {
            let text_at = |offset| {
                Some(&sentence.text[sentence.tokens.get(at.checked_add_signed(offset)?)?.clone()])
            };
            let about = GapScene::about(
                "sentence",
                text_at,
                sentence.words[at - 1],
                sentence.tokens[at].start,
                class,
            );
            Decision::of_class(
                about,
                classifier,
                self.row(&tokens, at, so_far, self.counts.view()),
                class,
            )
        };
        gaps(&tokens, sentence)
            .map(decision)
            .filter(|own| own.standing().0 < BEYOND_DOUBT)
            .collect()
    }

    pub fn classifier(&self) -> Option<&Classifier> {
        self.classifier.as_ref()
    }

    pub fn to_stored(&self) -> stored::SentenceFinder {
        stored::SentenceFinder {
            forms: self.forms.to_stored(),
            shapes: self.shapes.to_stored(),
            counts: self.counts.to_stored(),
            classifier: self.classifier.as_ref().map(Classifier::to_stored),
        }
    }

    pub fn from_stored(stored: stored::SentenceFinder) -> Result<Self, LoadError> {
        let mut finder = Self {
            forms: Vocabulary::from_stored(stored.forms),
            shapes: Vocabulary::from_stored(stored.shapes),
            counts: Counts::from_stored(stored.counts, 2)?,
            classifier: None,
        };
        finder.classifier = stored
            .classifier
            .map(|own| Classifier::from_stored(own, finder.features()))
            .transpose()?;
        Ok(finder)
    }
}
