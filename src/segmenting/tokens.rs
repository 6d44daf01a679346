//! Finds where tokens end.
//!
//! The text is cut into pieces at every gap where a token usually ends, and at every kind of gap
//! where the treebank has shown exceptions. The trees decide the latter. So the pieces are words and
//! signs in English, characters in Chinese and syllables in Vietnamese, with no code for any of them.

use std::ops::Range;
use std::sync::Arc;

use super::gaps::{Gap, SORTS, Sort, gaps};
use super::scene::{GapScene, PLACES};
use super::{ENDS, Paragraph, learn};
use crate::learn::answers::{Answers, Features, Row, frequent, worded};
use crate::learn::counts::{Counts, FoldedCounts, Key, View, ask_count, hash};
use crate::learn::{Cancelled, Classifier, Decision, Events, Progress, Vocabulary};
use crate::stored::{self, LoadError};
use crate::wording::SEGMENTING;

/// A kind of gap is left to the trees if one in so many goes against the usual.
const RAREST_EXCEPTION: usize = 1000;
/// The most pieces of a token that is looked up among the known ones.
const LONGEST_KNOWN: isize = 5;
const KNOWN: usize = 100;

/// What training did is counted for these runs of pieces. The gap comes before piece 0.
const WINDOWS: [(&str, Range<isize>); 8] = [
    ("left_piece", -1..0),
    ("right_piece", 0..1),
    ("both_pieces", -1..1),
    ("left_pieces", -2..0),
    ("right_pieces", 0..2),
    ("three_to_left", -2..1),
    ("three_to_right", -1..2),
    ("four_pieces", -2..2),
];

#[derive(Clone, Default)]
struct Piece {
    bytes: Range<usize>,
    is_spaced: bool,
    /// Whether a token usually ends before it, and whether the trees are asked if one does.
    usually_begins: bool,
    is_doubtful: bool,
    /// Of its text in lower case, with each digit as 0.
    hash: u64,
    ends: [Sort; 2],
    first: u16,
    last: u16,
    length: usize,
}

struct Pieces(Vec<Piece>);

impl Pieces {
    fn near(&self, at: usize, offset: isize) -> Option<&Piece> {
        self.0.get(at.checked_add_signed(offset)?)
    }

    fn hash_of(&self, at: usize, window: Range<isize>, part: fn(&Piece) -> u64) -> u64 {
        let add = |sum: u64, offset| {
            // Whether a space comes before the first piece is no part of the run, unless it is the gap.
            let counts_space = offset > window.start || offset == 0;
            let own = self
                .near(at, offset)
                .map_or(0, |own| part(own) ^ u64::from(own.is_spaced && counts_space));
            sum.rotate_left(11).wrapping_mul(31) ^ own
        };
        window.clone().fold(0, add)
    }

    fn keys(&self, at: usize) -> impl Iterator<Item = (&'static str, Key)> {
        let is_spaced = self.near(at, 0).map_or(0, |own| u64::from(own.is_spaced));
        let key = move |(kind, (name, window)): (usize, (&'static str, Range<isize>))| {
            let key = Key::of(kind, &[self.hash_of(at, window.clone(), |own| own.hash), is_spaced]);
            (name, if window.len() > 1 { key.recurring() } else { key })
        };
        let shape = |own: &Piece| {
            (own.ends[0] as u64) << 8
                | (own.ends[1] as u64) << 16
                | (own.length.min(4) as u64) << 24
        };
        let shapes = Key::of(WINDOWS.len(), &[self.hash_of(at, -3..2, shape)]).recurring();
        let edge = |offset, part: fn(&Piece) -> u64| self.near(at, offset).map_or(0, part);
        let [left, right] = [edge(-1, |own| own.ends[1] as u64), edge(0, |own| own.ends[0] as u64)];
        let [last, first] = [edge(-1, |own| own.last.into()), edge(0, |own| own.first.into())];
        let after = edge(1, |own| own.ends[0] as u64 * 2 + u64::from(own.is_spaced));
        let vaguer = [
            ("sort_and_character", [left, first, is_spaced]),
            ("character_and_sort", [last, right, is_spaced]),
            ("sorts_ahead", [left, first, after * 2 + is_spaced]),
        ];
        let vaguer = (WINDOWS.len() + 1..)
            .zip(vaguer)
            .map(|(kind, (name, parts))| (name, Key::of(kind, &parts)));
        WINDOWS.into_iter().enumerate().map(key).chain([("shapes", shapes)]).chain(vaguer)
    }

    /// The key under which some pieces are counted as a token.
    fn token_key(&self, at: usize, window: Range<isize>) -> Option<Key> {
        let first = at.checked_add_signed(window.start)?;
        let pieces = self.0.get(first..first + window.len())?;
        Some(Key::of(
            KNOWN,
            &[pieces
                .iter()
                .fold(0, |sum: u64, own| sum.rotate_left(11).wrapping_mul(31) ^ own.hash)],
        ))
    }
}

#[derive(Clone, Debug)]
pub struct TokenFinder {
    /// By kind of gap.
    doubtful: Vec<bool>,
    characters: Arc<Vocabulary>,
    counts: Counts,
    classifier: Option<Classifier>,
}

/// Whether a token begins at each gap of a paragraph.
fn labelled_gaps(paragraph: &Paragraph) -> impl Iterator<Item = (Gap, bool)> {
    let begins =
        |gap: Gap| (gap, paragraph.tokens.binary_search_by_key(&gap.at, |own| own.start).is_ok());
    gaps(&paragraph.text).map(begins).skip(1)
}

impl TokenFinder {
    pub fn train(paragraphs: &[Paragraph], progress: &dyn Progress) -> Result<Self, Cancelled> {
        let mut tallies = vec![[0; 2]; Gap::KINDS];
        for (gap, begins) in paragraphs.iter().flat_map(labelled_gaps) {
            tallies[gap.kind()][usize::from(begins != gap.usually_ends_token())] += 1;
        }
        let is_doubtful =
            |[usual, unusual]: [usize; 2]| unusual > 0 && unusual * RAREST_EXCEPTION >= usual;
        let characters =
            paragraphs.iter().flat_map(|own| own.text.chars()).filter(|own| !own.is_whitespace());
        let untrained = Self {
            doubtful: tallies.into_iter().map(is_doubtful).collect(),
            characters: frequent(characters.map(String::from), 2, 600),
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
        let pieces: Vec<Pieces> = paragraphs.iter().map(|own| self.pieces(&own.text)).collect();
        let counts = FoldedCounts::gather(&self.counts, paragraphs.len(), |index, see| {
            let (own, mut first) = (&pieces[index], 0);
            for (at, class) in classes(own, &paragraphs[index]).chain([(own.0.len(), ENDS)]) {
                if own.near(at, 0).is_some_and(|piece| piece.is_doubtful) {
                    own.keys(at).for_each(|(_, key)| see(key, class));
                }
                if class == ENDS {
                    // A token of one piece is worth knowing only where its edges are in doubt.
                    let is_contested =
                        own.0[first..own.0.len().min(at + 1)].iter().any(|piece| piece.is_doubtful);
                    own.token_key(first, 0..(at - first) as isize)
                        .filter(|_| is_contested)
                        .into_iter()
                        .for_each(|key| see(key, ENDS));
                    first = at;
                }
            }
        });
        let add_events = |index: usize, events: &mut Events| {
            for (at, class) in classes(&pieces[index], &paragraphs[index])
                .filter(|&(at, _)| pieces[index].0[at].is_doubtful)
            {
                events.push(&self.row(&pieces[index], at, counts.view(index)), class);
            }
        };
        let (earlier, features) = (self.classifier.as_ref(), || self.features());
        let classifier = learn("token", earlier, features, paragraphs.len(), add_events, progress)?;
        Ok(Self { counts: counts.all, classifier, ..self.clone() })
    }

    fn pieces(&self, text: &str) -> Pieces {
        let mut pieces: Vec<Piece> = Vec::new();
        for gap in gaps(text) {
            let is_doubtful = self.doubtful[gap.kind()] && !pieces.is_empty();
            if is_doubtful || gap.usually_ends_token() {
                pieces.last_mut().into_iter().for_each(|last| last.bytes.end = gap.after);
                let (bytes, is_spaced) = (gap.at..text.trim_end().len(), gap.is_spaced());
                pieces.push(Piece {
                    bytes,
                    is_spaced,
                    usually_begins: gap.usually_ends_token(),
                    is_doubtful,
                    ..Piece::default()
                });
            }
        }
        let mut plain = String::new();
        for piece in &mut pieces {
            let own = &text[piece.bytes.clone()];
            let ends = [own.chars().next(), own.chars().next_back()].map(Option::unwrap_or_default);
            plain.clear();
            plain.extend(own.chars().flat_map(char::to_lowercase).map(plainly));
            [piece.first, piece.last] =
                ends.map(|own| self.characters.value(own.encode_utf8(&mut [0; 4])));
            (piece.hash, piece.ends, piece.length) =
                (hash(&plain), ends.map(Sort::of), own.chars().count());
        }
        Pieces(pieces)
    }

    fn ask(&self, pieces: &Pieces, at: usize, counts: View, out: &mut impl Answers) {
        let none = Piece::default();
        for (name, key) in pieces.keys(at) {
            counts.get(key).ask_share(name, ENDS, 2, out);
            counts.get(key).ask_total(name, out);
        }
        for (place, offset) in PLACES {
            let piece = pieces.near(at, offset).unwrap_or(&none);
            // The end of a piece that is nearer to the gap.
            let (sort, character) =
                if offset < 0 { (piece.ends[1], piece.last) } else { (piece.ends[0], piece.first) };
            let edge = if offset < 0 { "last" } else { "first" };
            out.one_of(format_args!("{place}.{edge}_sort"), &SORTS, sort as usize);
            out.name(format_args!("{place}.{edge}_character"), &self.characters, character);
            out.number(format_args!("{place}.characters"), 8, piece.length);
            out.whether(format_args!("{place}.is_spaced"), piece.is_spaced);
        }
        out.one_of(
            "left.first_sort",
            &SORTS,
            pieces.near(at, -1).unwrap_or(&none).ends[0] as usize,
        );
        let known = |window: Range<isize>| {
            pieces.token_key(at, window).map_or(0, |key| counts.get(key).total)
        };
        let longest = |window: fn(isize) -> Range<isize>| {
            (1..=LONGEST_KNOWN).rev().find(|&length| known(window(length)) > 0).unwrap_or(0)
        };
        out.number("known.longest_before", 5, longest(|length| -length..0) as usize);
        out.number("known.longest_after", 5, longest(|length| 0..length) as usize);
        let across = (2..=LONGEST_KNOWN)
            .flat_map(|length| (1..length).map(move |left| -left..length - left));
        let across = across
            .map(|window| (window.len(), known(window)))
            .filter(|&(_, count)| count > 0)
            .max();
        out.number("known.longest_across", 5, across.map_or(0, |(length, _)| length));
        ask_count("known.across", across.map_or(0, |(_, count)| count), out);
        ask_count("left.alone", known(-1..0), out);
        ask_count("right.alone", known(0..1), out);
        // Addresses and file names are long runs without a space, in which nothing ends a token.
        let unspaced = |step: isize| {
            (1..=12)
                .take_while(|far| {
                    pieces
                        .near(at, far * step + isize::from(step < 0))
                        .is_some_and(|own| !own.is_spaced)
                })
                .count()
        };
        out.number("run.before", 12, unspaced(-1));
        out.number("run.after", 12, unspaced(1));
    }

    fn features(&self) -> Features {
        let mut features = Features::new();
        self.ask(&Pieces(Vec::new()), 0, self.counts.view(), &mut features);
        worded(features, &SEGMENTING)
    }

    fn row(&self, pieces: &Pieces, at: usize, counts: View) -> Row {
        let mut row = Row::with_capacity(64);
        self.ask(pieces, at, counts, &mut row);
        row
    }

    fn begins_token(&self, pieces: &Pieces, at: usize) -> bool {
        let (piece, counts) = (&pieces.0[at], self.counts.view());
        match &self.classifier {
            _ if !piece.is_doubtful => true,
            Some(classifier) => classifier.choose(&self.row(pieces, at, counts)) == ENDS,
            // With too few cases for trees, what was done between these very pieces decides.
            None => {
                let both = pieces.keys(at).find(|&(name, _)| name == "both_pieces");
                both.and_then(|(_, key)| counts.get(key).commonest())
                    .map_or(piece.usually_begins, |class| class == ENDS)
            }
        }
    }

    /// The bytes of each token.
    pub fn tokens(&self, text: &str) -> Vec<Range<usize>> {
        let (pieces, mut tokens) = (self.pieces(text), Vec::<Range<usize>>::new());
        for (at, piece) in pieces.0.iter().enumerate() {
            // A word may hold single spaces, but no tab and no run of them.
            let can_join = |last: &&mut Range<usize>| {
                matches!(&text[last.end..piece.bytes.start], "" | " " | "\u{a0}" | "\u{202f}")
            };
            match tokens.last_mut().filter(can_join).filter(|_| !self.begins_token(&pieces, at)) {
                Some(last) => last.end = piece.bytes.end,
                None => tokens.push(piece.bytes.clone()),
            }
        }
        tokens
    }

    /// `sentence` is a paragraph of one sentence.
    pub fn decisions(&self, sentence: &Paragraph) -> Vec<Decision> {
        let Some(classifier) = &self.classifier else { return Vec::new() };
        let pieces = self.pieces(&sentence.text);
        let decision = |(at, class): (usize, u16)| {
            let byte = pieces.0[at].bytes.start;
            let token = sentence.tokens.partition_point(|own| own.start < byte).saturating_sub(1);
            let text_at =
                |offset| pieces.near(at, offset).map(|own| &sentence.text[own.bytes.clone()]);
            let about = GapScene::about("token", text_at, sentence.words[token], byte, class);
            Decision::of_class(about, classifier, self.row(&pieces, at, self.counts.view()), class)
        };
        classes(&pieces, sentence)
            .filter(|&(at, _)| pieces.0[at].is_doubtful)
            .map(decision)
            .collect()
    }

    pub fn classifier(&self) -> Option<&Classifier> {
        self.classifier.as_ref()
    }

    pub fn to_stored(&self) -> stored::TokenFinder {
        stored::TokenFinder {
            doubtful: (0..)
                .zip(&self.doubtful)
                .filter(|(_, is)| **is)
                .map(|(kind, _)| kind)
                .collect(),
            characters: self.characters.to_stored(),
            counts: self.counts.to_stored(),
            classifier: self.classifier.as_ref().map(Classifier::to_stored),
        }
    }

    pub fn from_stored(stored: stored::TokenFinder) -> Result<Self, LoadError> {
        let mut finder = Self {
            doubtful: (0..Gap::KINDS as u16).map(|kind| stored.doubtful.contains(&kind)).collect(),
            characters: Vocabulary::from_stored(stored.characters),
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

/// All digits are alike to a tokenizer, and so are the two apostrophes.
fn plainly(character: char) -> char {
    match character {
        '’' => '\'',
        _ if character.is_ascii_digit() => '0',
        _ => character,
    }
}

/// Each piece but the first, with whether a token ends before it.
fn classes(pieces: &Pieces, paragraph: &Paragraph) -> impl Iterator<Item = (usize, u16)> {
    let begins = |piece: &Piece| {
        paragraph.tokens.binary_search_by_key(&piece.bytes.start, |own| own.start).is_ok()
    };
    pieces.0.iter().map(move |piece| u16::from(begins(piece))).enumerate().skip(1)
}
