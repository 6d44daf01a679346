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

/// Each completes "the tag's record …".
#[rustfmt::skip]
pub const CONTEXTS: &[(&str, Context)] = &[
    ("with this word", |s| Some(hash(s.token.text))),
    ("with this word and the word before", |s| join([s.word(0), s.word(-1)])),
    ("with this word and the next word", |s| join([s.word(0), s.word(1)])),
    ("with this word and the tag before", |s| join([s.word(0), tag(s, -1)])),
    ("with this word and the next tag", |s| join([s.word(0), tag(s, 1)])),
    ("with this word and the tags on both sides", |s| join([s.word(0), tag(s, -1), tag(s, 1)])),
    ("with this word and the next two tags", |s| join([s.word(0), tag(s, 1), tag(s, 2)])),
    ("after the word before", |s| Some(s.word(-1))),
    ("before the next word", |s| Some(s.word(1))),
    ("between these two tags", |s| join([tag(s, -1), tag(s, 1)])),
    ("with the usual tags of this word and the next", |s| join([usual(s, 0), usual(s, 1)])),
    ("with the usual tags of this word and the word before", |s| join([usual(s, 0), usual(s, -1)])),
    ("after the nearest verb before", |s| join([s.word(s.verb_before?), s.verb_before?.max(-4) as u64])),
    ("between the tags of the nearest verbs", |s| join([s.verb_before, s.verb_after, Some(-1)].map(|at| at.map_or(1 << 20, |at| tag(s, at))))),
    ("with the shapes of this word and its neighbours", |s| join([shape(s, -1), shape(s, 0), shape(s, 1)])),
    ("with this two-letter ending and the tag before", |s| join([last(s, 2), tag(s, -1)])),
    ("with this two-letter ending and the next tag", |s| join([last(s, 2), tag(s, 1)])),
    ("with rare words of this three-letter ending", |s| if_rare(s, last(s, 3))),
    ("with rare words that begin alike", |s| if_rare(s, hash(beginning(s.token.text, 3)))),
    ("with compounds of the same first part", |s| outer_parts(&s.token.lower).map(|parts| hash(parts.0))),
    ("with words that have such a relative", |s| s.relative.and_then(|(tag, endings)| join([tag.into(), endings]))),
    ("with this word's cluster", |s| cluster(s, 0)),
    ("after the cluster of the word before", |s| cluster(s, -1)),
    ("before the next word's cluster", |s| cluster(s, 1)),
];
