//! Finds the sentence that a record is about, though the file around it has changed.

use std::cell::OnceCell;
use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::record::Anchor;
use crate::formats::{Document, Format};

pub fn hash(text: &str) -> String {
    format!("{:016x}", xxh3_64(text.as_bytes()))
}

/// Depends on the analysis, and not on its layout or encoding.
fn fingerprint(document: &Document, slot: usize) -> String {
    match document.sentences()[slot].annotation().filter(|_| document.format() != Format::Text) {
        Some(annotation) => hash(&Format::keeping(annotation).write_sentence(annotation)),
        None => hash(&document.source(slot).split_ascii_whitespace().collect::<Vec<_>>().join(" ")),
    }
}

/// Depends on the neighbours' words alone, so that correcting their trees does not change it.
fn context(document: &Document, slot: usize) -> [String; 2] {
    [slot.checked_sub(1), Some(slot + 1)].map(|neighbour| {
        let annotation = neighbour.and_then(|neighbour| document.sentences().get(neighbour)?.annotation());
        hash(&annotation.map_or(String::new(), |annotation| annotation.words().concat()))[..8].to_owned()
    })
}

pub fn anchor(document: &Document, slot: usize) -> Anchor {
    Anchor { index: slot, fingerprint: fingerprint(document, slot), context: context(document, slot) }
}

/// A sentence that an anchor may mean.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub slot: usize,
    /// How many of its two neighbours are as they were.
    neighbours: usize,
    /// Which of the results the sentence already is, after an export in place.
    pub result: Option<usize>,
}

pub struct Finder<'a> {
    document: &'a Document,
    /// Only built once a sentence is not where it was.
    slots: OnceCell<FxHashMap<String, Vec<usize>>>,
    /// How far the last sentence found had moved. Its neighbours have likely moved as far.
    shift: isize,
}

impl<'a> Finder<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self { document, slots: OnceCell::new(), shift: 0 }
    }

    /// The sentence with the anchor's fingerprint, or else with that of one of its corrections.
    pub fn find(&mut self, anchor: &Anchor, results: impl Iterator<Item = String>) -> Option<Found> {
        let document = self.document;
        let expected = anchor.index.saturating_add_signed(self.shift);
        let neighbours =
            |slot| context(document, slot).iter().zip(&anchor.context).filter(|(a, b)| a == b).count();
        let is_in_context = expected < document.sentences().len() && neighbours(expected) == 2;
        if is_in_context && fingerprint(document, expected) == anchor.fingerprint {
            return Some(Found { slot: expected, neighbours: 2, result: None });
        }
        let slots = self.slots.get_or_init(|| {
            let all = (0..document.sentences().len()).into_par_iter().map(|slot| fingerprint(document, slot));
            let mut slots = FxHashMap::<_, Vec<_>>::default();
            for (slot, fingerprint) in all.collect::<Vec<_>>().into_iter().enumerate() {
                slots.entry(fingerprint).or_default().push(slot);
            }
            slots
        });
        let wanted = std::iter::once((None, anchor.fingerprint.clone()));
        let wanted =
            wanted.chain(results.enumerate().map(|(result, fingerprint)| (Some(result), fingerprint)));
        let candidates = wanted.flat_map(|(result, fingerprint)| {
            let slots = slots.get(&fingerprint).into_iter().flatten();
            slots.map(move |&slot| Found { slot, neighbours: neighbours(slot), result })
        });
        let best =
            candidates.min_by_key(|found| (Reverse(found.neighbours), found.slot.abs_diff(expected)))?;
        // Its place is intact and holds something else, so the match is only a twin of the sentence.
        let is_twin = is_in_context && best.neighbours == 0;
        if best.neighbours > 0 {
            self.shift = (best.slot as isize).wrapping_sub(anchor.index as isize);
        }
        (!is_twin).then_some(best)
    }
}
