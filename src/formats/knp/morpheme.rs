//! The fields of a morpheme's line.

use std::borrow::Cow;

use super::{Notation, grammar};
use crate::treebank::dependency::Token;

/// Where Juman writes the numbers of its grammar.
const NUMBER_PLACES: [usize; 4] = [4, 6, 8, 10];

struct Fields<'a> {
    /// The last holds all the rest of a longer line.
    texts: [&'a str; 12],
    count: usize,
    /// Where the line has each of [`values`].
    places: [usize; 7],
}

fn values(token: &Token) -> [&str; 7] {
    let Token { form, lemma, tag, fine_tag, features, reading, conjugation } = token;
    [form, lemma, tag, fine_tag, features, reading, conjugation]
}

/// A bit for each of up to 64 bytes, which is set for a space.
#[inline(always)]
fn spaces_among(bytes: &[u8]) -> u64 {
    /// Multiplying by this gathers the lowest bit of each byte into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0; 64];
    flags[..bytes.len()].copy_from_slice(bytes);
    flags.iter_mut().for_each(|byte| *byte = u8::from(*byte == b' '));
    let eights = flags.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight));
    eights.rev().fold(0, |bits, eight| bits << 8 | eight.wrapping_mul(GATHER) >> 56)
}

impl<'a> Fields<'a> {
    #[inline(always)]
    fn of(line: &'a str, notation: Notation) -> Option<Self> {
        // Files that were run together have byte-order marks within them.
        let line = line.strip_prefix('\u{feff}').unwrap_or(line);
        let mut fields = Self { texts: [""; 12], count: 0, places: [0; 7] };
        if notation == Notation::Cabocha {
            let (form, features) = line.split_once('\t')?;
            (fields.texts[0], fields.count) = (form, 1);
            let mut is_quoted = false;
            fields.split(features, |_, byte| {
                is_quoted ^= byte == b'"';
                byte == b',' && !is_quoted
            });
            // The dictionaries JUMAN, IPADIC and UniDic are told apart by their numbers of fields.
            fields.places = match fields.count - 1 {
                0..=7 if !fields.is_unknown_to_ipadic() => [0, 5, 1, 2, 4, 6, 3],
                0..=9 => [0, 7, 1, 2, 6, 8, 5],
                _ => [0, 8, 1, 2, 6, 7, 5],
            };
            return Some(fields);
        }
        let line = line.trim_ascii_end();
        fields.split_at_spaces(line);
        if fields.texts.contains(&"\\") {
            // Juman writes a space as `\ `.
            (fields.texts, fields.count) = ([""; _], 0);
            fields.split(line, |rest, byte| {
                byte == b' ' && !(rest.len() > 2 && rest.starts_with(b"\\  "))
            });
        }
        fields.places = match fields.count {
            7 => [0, 2, 3, 4, 6, 1, 5],
            11.. if fields.texts[4].parse::<u16>().is_ok() => [0, 2, 3, 5, 9, 1, 7],
            _ => return None,
        };
        Some(fields)
    }

    /// Fields are too short and uneven for a branch at each byte to be predicted, so this finds the
    /// spaces among 64 bytes at once.
    #[inline(always)]
    fn split_at_spaces(&mut self, line: &'a str) {
        let mut start = 0;
        'line: for (block, bytes) in line.as_bytes().chunks(64).enumerate() {
            let mut spaces = spaces_among(bytes);
            while spaces != 0 {
                let end = 64 * block + spaces.trailing_zeros() as usize;
                self.texts[self.count] = &line[start..end];
                (self.count, start) = (self.count + 1, end + 1);
                if self.count + 1 == self.texts.len() {
                    break 'line;
                }
                spaces &= spaces - 1;
            }
        }
        self.texts[self.count] = &line[start..];
        self.count += 1;
    }

    /// `ends_field` is given each byte, and the text from the byte before it on if that began the
    /// field.
    #[inline(always)]
    fn split(&mut self, text: &'a str, mut ends_field: impl FnMut(&[u8], u8) -> bool) {
        let mut start = 0;
        for (at, &byte) in text.as_bytes().iter().enumerate() {
            if byte.is_ascii()
                && ends_field(if at == start + 1 { &text.as_bytes()[start..] } else { &[] }, byte)
            {
                self.texts[self.count] = &text[start..at];
                (self.count, start) = (self.count + 1, at + 1);
                if self.count + 1 == self.texts.len() {
                    break;
                }
            }
        }
        self.texts[self.count] = &text[start..];
        self.count += 1;
    }

    /// IPADIC gives an unknown word seven fields, as JUMAN gives every word, but its subcategories
    /// differ.
    fn is_unknown_to_ipadic(&self) -> bool {
        self.count == 8
            && ["一般", "固有名詞", "数", "サ変接続"].contains(&self.texts[2])
            && self.texts[5] == "*"
    }

    /// The line's [`values`], unless it has no form.
    #[inline(always)]
    fn values(&self, notation: Notation) -> Option<[&'a str; 7]> {
        let mut values = [""; 7];
        for (value, &place) in values.iter_mut().zip(&self.places) {
            *value = match self.texts[place] {
                "" => "*",
                "\\ " => " ",
                quoted if notation == Notation::Cabocha && place > 0 && quoted.contains(',') => {
                    quoted.trim_matches('"')
                }
                text => text,
            };
        }
        if values[1] == "*" {
            values[1] = values[0];
        }
        (!self.texts[0].is_empty()).then_some(values)
    }
}

/// What a line says of a morpheme, in the order of a [`Token`]'s fields. The form comes first.
pub fn read_values(line: &str, notation: Notation) -> Option<[&str; 7]> {
    Fields::of(line, notation)?.values(notation)
}

pub fn read(line: &str, notation: Notation) -> Option<Token> {
    let [form, lemma, tag, fine_tag, features, reading, conjugation] = read_values(line, notation)?;
    Some(Token {
        form: form.into(),
        lemma: lemma.into(),
        tag: tag.into(),
        fine_tag: fine_tag.into(),
        features: features.into(),
        reading: reading.into(),
        conjugation: conjugation.into(),
    })
}

/// A morpheme's line: its old one, if it has one, with what differs replaced.
pub fn write<'a>(token: &Token, old: Option<&'a str>, notation: Notation) -> Cow<'a, str> {
    let blank = match notation {
        Notation::Knp => "* * * * 0 * 0 * 0 * 0 NIL",
        Notation::Kyoto => "* * * * * * *",
        Notation::Cabocha => "*\t*,*,*,*,*,*,*",
    };
    let old = old.and_then(|line| Some((line, read_values(line, notation)?)));
    let (line, old) = old.unwrap_or((blank, [""; 7]));
    let new = values(token);
    let Some(fields) = (old != new).then(|| Fields::of(line, notation)).flatten() else {
        return line.into();
    };
    let mut texts: Vec<Cow<str>> =
        fields.texts[..fields.count].iter().map(|&text| text.into()).collect();
    for ((place, old), new) in fields.places.into_iter().zip(old).zip(new) {
        if old != new && place < texts.len() {
            texts[place] = match new {
                "" => "*".into(),
                _ if notation == Notation::Cabocha && place > 0 && new.contains(',') => {
                    format!("\"{new}\"").into()
                }
                _ if notation == Notation::Cabocha => new.into(),
                " " => "\\ ".into(),
                _ => new.replace(' ', "\u{a0}").into(),
            };
        }
    }
    if notation == Notation::Cabocha {
        return format!("{}\t{}", texts[0], texts[1..].join(",")).into();
    }
    if texts.len() > NUMBER_PLACES[3] {
        let [tag, fine_tag, features, conjugation] =
            [2, 3, 4, 6].map(|value| old[value] != new[value]);
        let are_stale = [tag, tag || fine_tag, conjugation, conjugation || features];
        for ((place, number), is_stale) in
            NUMBER_PLACES.into_iter().zip(grammar::numbers(token)).zip(are_stale)
        {
            if is_stale {
                texts[place] = number.to_string().into();
            }
        }
    }
    texts.join(" ").into()
}
