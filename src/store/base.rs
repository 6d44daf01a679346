//! The versions of a source that records are about, and how one follows from another.

use std::fmt::Write;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::align::Pair;
use super::fingerprint::Key;
use super::hash::Hash;
use super::hunk::{Hunk, lengthen};
use super::record::{Reference, VERSION};
use crate::formats::MAX_SENTENCES;

const HEADER: &str = "treebench base 2";

/// One version of a source.
#[derive(Debug)]
pub struct Base {
    /// The hash of the keys.
    pub name: Hash,
    pub keys: Vec<Key>,
}

impl Base {
    pub fn new(keys: Vec<Key>) -> Self {
        let mut hasher = Xxh3::new();
        for key in &keys {
            hasher.update(&key.fingerprint.0.to_le_bytes());
            hasher.update(&key.words.to_le_bytes());
            hasher.update(&key.letters.to_le_bytes());
            hasher.update(&key.id.unwrap_or_default().0.to_le_bytes());
        }
        Self { name: Hash(hasher.digest()), keys }
    }

    pub fn file_name(name: Hash) -> String {
        format!("{name}.base")
    }

    pub fn fingerprints(&self, slots: Range<usize>) -> Vec<Hash> {
        self.keys[slots].iter().map(|key| key.fingerprint).collect()
    }

    /// Whether the sentences from `start` on have these fingerprints.
    pub fn has_at(&self, start: usize, fingerprints: &[Hash]) -> bool {
        let keys = self.keys.get(start..start + fingerprints.len());
        keys.is_some_and(|keys| keys.iter().map(|key| &key.fingerprint).eq(fingerprints))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut text = format!("{HEADER}\n");
        for Key { fingerprint, words, letters, id } in &self.keys {
            _ = match id {
                Some(id) => writeln!(text, "{fingerprint} {words:08x} {letters} {id}"),
                None => writeln!(text, "{fingerprint} {words:08x} {letters}"),
            };
        }
        text.into_bytes()
    }

    /// Reads the base of this name. Git may have changed its line ends.
    pub fn parse(name: Hash, bytes: &[u8]) -> Result<Self, String> {
        let text = String::from_utf8_lossy(bytes);
        let key = |line: &str| {
            let mut fields = line.split_ascii_whitespace();
            Some(Key {
                fingerprint: fields.next()?.parse().ok()?,
                words: u32::from_str_radix(fields.next()?, 16).ok()?,
                letters: fields.next()?.parse().ok()?,
                id: fields.next().map(str::parse).transpose().ok()?,
            })
        };
        let keys: Option<Vec<_>> = text.lines().skip(1).map(key).collect();
        let base = keys.map(Self::new).filter(|base| base.name == name);
        base.ok_or_else(|| {
            "the base is damaged; restore it from version control or a backup".to_owned()
        })
    }
}

/// How one base follows from another. A sentence that is in no hunk was removed or added.
///
/// An export in place knows this exactly. After any other change it is the alignment that the
/// annotator saw, which is stored so that repeated sentences are never paired in another way later.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Link {
    version: u32,
    pub from: Hash,
    pub to: Hash,
    /// How many sentences each of the two has.
    pub lengths: [usize; 2],
    /// Runs whose sentences are the same one by one, though their analyses may have changed.
    pub kept: Vec<Hunk>,
    /// Runs that only seem to be kept. Anything else that is known of their sentences comes first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub guessed: Vec<Hunk>,
    /// Runs that were replaced as a whole.
    pub replaced: Vec<Hunk>,
    /// The sentences of records that are now in the source, each with its position there.
    pub written: Vec<(Reference, usize)>,
}

impl Link {
    pub fn new(from: Hash, to: Hash, lengths: [usize; 2]) -> Self {
        Self {
            version: VERSION,
            from,
            to,
            lengths,
            kept: Vec::new(),
            guessed: Vec::new(),
            replaced: Vec::new(),
            written: Vec::new(),
        }
    }

    /// What aligning two bases found.
    pub fn of_pairs(from: &Base, to: &Base, pairs: &[Pair]) -> Self {
        let mut link = Self::new(from.name, to.name, [from.keys.len(), to.keys.len()]);
        for Pair { old, new, is_guess } in pairs {
            lengthen(if *is_guess { &mut link.guessed } else { &mut link.kept }, *old, *new);
        }
        link
    }

    pub fn keep(&mut self, old: usize, new: usize) {
        lengthen(&mut self.kept, old, new);
    }

    /// Whether it was found by aligning, and not by writing records into a source.
    pub fn is_alignment(&self) -> bool {
        self.written.is_empty() && self.replaced.is_empty()
    }

    /// The base at its other end, and whether that is the older one.
    pub fn leads_from(&self, name: Hash) -> Option<(Hash, bool)> {
        match (self.from == name, self.to == name) {
            (true, false) => Some((self.to, false)),
            (false, true) => Some((self.from, true)),
            _ => None,
        }
    }

    /// Its file's name and bytes. The name begins with the two bases, so that a listing finds it.
    pub fn to_file(&self) -> (String, Vec<u8>) {
        let mut bytes = serde_json::to_vec(self).expect("a link has only strings and numbers");
        bytes.push(b'\n');
        (format!("{}-{}-{}.link", self.from, self.to, Hash::of(&bytes)), bytes)
    }

    /// The two bases, if this is the name of a link's file.
    pub fn ends(file_name: &str) -> Option<[Hash; 2]> {
        let mut names = file_name.strip_suffix(".link")?.split('-');
        Some([names.next()?.parse().ok()?, names.next()?.parse().ok()?])
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let damaged =
            || "the link is damaged; restore it from version control, or delete it".to_owned();
        let link: Self = serde_json::from_slice(bytes).map_err(|_| damaged())?;
        if link.version > VERSION {
            return Err(format!(
                "the link has format version {}, which needs a newer treebench",
                link.version
            ));
        }
        let [old_length, new_length] = link.lengths;
        let fits = |Hunk { old, new }: &Hunk| {
            !old.is_empty() && !new.is_empty() && old.end <= old_length && new.end <= new_length
        };
        let is_sound = old_length.max(new_length) <= MAX_SENTENCES
            && link.kept.iter().chain(&link.guessed).chain(&link.replaced).all(fits)
            && link.kept.iter().chain(&link.guessed).all(|hunk| hunk.old.len() == hunk.new.len());
        is_sound.then_some(link).ok_or_else(damaged)
    }
}
