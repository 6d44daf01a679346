//! The tags of a corpus, and what their names say about them.

use std::sync::Arc;

use crate::learn::Vocabulary;

/// Tags, commonest first. There is always at least one.
#[derive(Clone, Debug)]
pub(super) struct Tagset {
    pub tags: Arc<Vocabulary>,
    /// The parts of speech: `N` for `N:PERSON`, and a one-level tag itself.
    pub parts: Arc<Vocabulary>,
    part_of: Vec<u16>,
    kinds: Vec<WordKind>,
}

/// The little that questions need to know of any tagset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WordKind {
    Noun,
    Verb,
    Period,
    Other,
}

impl WordKind {
    /// Covers Penn, Brown, CLAWS and Universal Dependencies tags.
    fn of(part: &str) -> Self {
        let part = part.to_ascii_lowercase();
        let begins = |starts: &[&str]| starts.iter().any(|start| part.starts_with(start));
        match part.as_str() {
            "." => Self::Period,
            "n" | "noun" | "propn" => Self::Noun,
            _ if begins(&["nn", "np"]) => Self::Noun,
            _ if begins(&["v", "be", "hv", "do", "md", "aux"]) => Self::Verb,
            _ => Self::Other,
        }
    }
}

/// The first level of a tag. `:` and `:-hl` have only one.
pub fn part_of_speech(tag: &str) -> &str {
    match tag.split_once(':') {
        Some((part, class)) if !part.is_empty() && !class.is_empty() => part,
        _ => tag,
    }
}

impl From<Vocabulary> for Tagset {
    fn from(tags: Vocabulary) -> Self {
        let tags = if tags.is_empty() { Vocabulary::of(["X"]) } else { tags };
        let names = || tags.names().iter().map(|tag| part_of_speech(tag));
        let mut seen = rustc_hash::FxHashSet::default();
        let parts = Vocabulary::of(names().filter(|&part| seen.insert(part)));
        let part_of = names().map(|part| parts.id(part).unwrap_or(0)).collect();
        let kinds = names().map(WordKind::of).collect();
        Self { tags: Arc::new(tags), parts: Arc::new(parts), part_of, kinds }
    }
}

impl Tagset {
    pub fn len(&self) -> usize {
        self.tags.len()
    }

    pub fn name(&self, tag: u16) -> &str {
        self.tags.name(tag)
    }

    pub fn part(&self, tag: u16) -> u16 {
        self.part_of.get(usize::from(tag)).copied().unwrap_or(0)
    }

    pub fn kind(&self, tag: u16) -> WordKind {
        self.kinds.get(usize::from(tag)).copied().unwrap_or(WordKind::Other)
    }

    /// The tags of one part of speech, commonest first.
    pub fn tags_of(&self, part: u16) -> impl Iterator<Item = u16> {
        (0..self.len() as u16).filter(move |&tag| self.part(tag) == part)
    }
}
