//! Pairs the words of a corrected sentence with those of its source, whose lines they then keep.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

/// The text that a sentence is written over.
#[derive(Clone, Copy, Default)]
pub struct Source<'a> {
    pub text: &'a str,
    /// The new sentence has just the source's morphemes, so their lines need not be read again.
    pub has_same_morphemes: bool,
    /// Where the sentence was split, which part this is, and how many words the earlier parts have.
    pub part: usize,
    pub words_before: usize,
    /// The number of a sentence of NEGRA or TIGER that cannot keep its source's id.
    pub number: Option<usize>,
    /// The ids that the file already has, which no part may take.
    pub taken_ids: Option<&'a FxHashSet<&'a str>>,
}

impl Source<'_> {
    /// As [`part_id`], but passing over the ids that are taken.
    pub fn free_id(&self, id: &str) -> String {
        let is_free = |own: &Cow<str>| {
            own == id || self.taken_ids.is_none_or(|taken| !taken.contains(&**own))
        };
        (0..)
            .map(|part| part_id(id, part))
            .filter(is_free)
            .nth(self.part)
            .unwrap_or_default()
            .into_owned()
    }

    /// For each new word, the old word that it continues.
    pub fn pair(&self, old: &[&str], new: &[&str]) -> Vec<Option<usize>> {
        match old.get(self.words_before..) {
            Some(rest) if rest.starts_with(new) => {
                (self.words_before..).take(new.len()).map(Some).collect()
            }
            _ => sources(old, new),
        }
    }
}

/// The digits that an id ends with, if any.
pub fn last_digits(id: &str) -> Option<&str> {
    id.rsplit(|own: char| !own.is_ascii_digit()).next().filter(|digits| !digits.is_empty())
}

/// The id of a part of a sentence that was split. The first keeps the sentence's own.
pub fn part_id(id: &str, part: usize) -> Cow<'_, str> {
    if part == 0 { id.into() } else { format!("{id}-{}", part + 1).into() }
}

/// For each new word, the old word that it continues. Only the stretch that was split or joined has
/// none.
pub fn sources(old: &[&str], new: &[&str]) -> Vec<Option<usize>> {
    if old.len() == new.len() {
        return (0..new.len()).map(Some).collect();
    }
    // A sentence that was split off, or joined on, is found whole.
    if !new.is_empty()
        && let Some(start) = old.windows(new.len()).position(|run| run == new)
    {
        return (start..start + new.len()).map(Some).collect();
    }
    let same = |pair: &(&&str, &&str)| pair.0 == pair.1;
    let head = old.iter().zip(new).take_while(same).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(same).count();
    let source = |at: usize| match new.len() - at {
        _ if at < head => Some(at),
        from_end if from_end <= tail => Some(old.len() - from_end),
        _ => None,
    };
    (0..new.len()).map(source).collect()
}

/// For each old word, its new position, or that of the nearest word before it that is still there.
pub fn destinations(sources: &[Option<usize>], old_count: usize) -> Vec<usize> {
    let mut destinations = vec![None; old_count];
    for (new, old) in sources.iter().enumerate() {
        if let Some(old) = old {
            destinations[*old] = Some(new);
        }
    }
    let filled = destinations.into_iter().scan(0, |last, new| {
        *last = new.unwrap_or(*last);
        Some(*last)
    });
    filled.collect()
}
