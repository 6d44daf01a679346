//! The contexts in which each tag's record is kept.

use super::site::{Site, hash};
use crate::learn::Vocabulary;
use crate::tagging::spelling::{beginning, ending, outer_parts};

fn join<const N: usize>(parts: [u64; N]) -> Option<u64> {
    Some(parts.into_iter().fold(0, super::records::mix))
}

fn tag(site: &Site, offset: isize) -> u64 {
    site.part(offset).map_or(u64::MAX, u64::from)
}

fn shape(site: &Site, offset: isize) -> u64 {
    site.near(offset, |token| token.shape).into()
}

fn cluster(site: &Site, offset: isize) -> Option<u64> {
    Some(site.near(offset, |token| token.cluster))
        .filter(|&cluster| cluster != Vocabulary::OTHER)
        .map(u64::from)
}

fn last(site: &Site, letters: usize) -> u64 {
    hash(ending(&site.token.lower, letters))
}

fn usual(site: &Site, offset: isize) -> u64 {
    u64::from(site.near(offset, |token| token.readings[0].0 + 1)) << 16
        | u64::from(site.near(offset, |token| token.reading(1).unwrap_or(u16::MAX)))
}

/// Only where the word is too rare to have a record of its own.
fn if_rare(site: &Site, context: u64) -> Option<u64> {
    (!site.spelled.is_empty()).then_some(context)
}

type Context = fn(&Site) -> Option<u64>;

/// Each with the name of its feature. A record's key holds its context's place in this list, so new
/// contexts go at the end.
#[rustfmt::skip]
pub const CONTEXTS: &[(&str, Context)] = &[
    ("record.word", |s| Some(hash(s.token.text))),
    ("record.word_previous", |s| join([s.word(0), s.word(-1)])),
    ("record.word_next", |s| join([s.word(0), s.word(1)])),
    ("record.word_previous_tag", |s| join([s.word(0), tag(s, -1)])),
    ("record.word_next_tag", |s| join([s.word(0), tag(s, 1)])),
    ("record.word_both_tags", |s| join([s.word(0), tag(s, -1), tag(s, 1)])),
    ("record.word_next_two_tags", |s| join([s.word(0), tag(s, 1), tag(s, 2)])),
    ("record.previous", |s| Some(s.word(-1))),
    ("record.next", |s| Some(s.word(1))),
    ("record.both_tags", |s| join([tag(s, -1), tag(s, 1)])),
    ("record.usual_tags_next", |s| join([usual(s, 0), usual(s, 1)])),
    ("record.usual_tags_previous", |s| join([usual(s, 0), usual(s, -1)])),
    ("record.verb_before", |s| join([s.word(s.verb_before?), s.verb_before?.max(-4) as u64])),
    ("record.verb_tags", |s| join([s.verb_before, s.verb_after, Some(-1)].map(|at| at.map_or(1 << 20, |at| tag(s, at))))),
    ("record.shapes", |s| join([shape(s, -1), shape(s, 0), shape(s, 1)])),
    ("record.suffix_previous_tag", |s| join([last(s, 2), tag(s, -1)])),
    ("record.suffix_next_tag", |s| join([last(s, 2), tag(s, 1)])),
    ("record.rare_suffix", |s| if_rare(s, last(s, 3))),
    ("record.rare_prefix", |s| if_rare(s, hash(beginning(s.token.text, 3)))),
    ("record.first_part", |s| outer_parts(&s.token.lower).map(|parts| hash(parts.0))),
    ("record.relative", |s| s.relative.and_then(|(tag, endings)| join([tag.into(), endings]))),
    ("record.cluster", |s| cluster(s, 0)),
    ("record.previous_cluster", |s| cluster(s, -1)),
    ("record.next_cluster", |s| cluster(s, 1)),
];
