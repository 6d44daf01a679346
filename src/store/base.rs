//! The versions of a source that records are about, and how one follows from another.

use std::fmt::Write;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::fingerprint::Key;
use super::hash::Hash;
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
        for Key { fingerprint, id } in &self.keys {
            _ = match id {
                Some(id) => writeln!(text, "{fingerprint} {id}"),
                None => writeln!(text, "{fingerprint}"),
            };
        }
        text.into_bytes()
    }

    /// Reads the base of this name. Git may have changed its line ends.
    pub fn parse(name: Hash, bytes: &[u8]) -> Result<Self, String> {
        let text = String::from_utf8_lossy(bytes);
        let key = |line: &str| {
            let mut hashes = line.split_ascii_whitespace().map(str::parse);
            Some(Key { fingerprint: hashes.next()?.ok()?, id: hashes.next().transpose().ok()? })
        };
        let keys: Option<Vec<_>> = text.lines().skip(1).map(key).collect();
        let base = keys.map(Self::new).filter(|base| base.name == name);
        base.ok_or_else(|| {
            "the base is damaged; restore it from version control or a backup".to_owned()
        })
    }
}

/// A run of one base that is a run of the next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "[usize; 4]", into = "[usize; 4]")]
pub struct Hunk {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

impl From<[usize; 4]> for Hunk {
    fn from([old_start, old_end, new_start, new_end]: [usize; 4]) -> Self {
        Self { old: old_start..old_end, new: new_start..new_end }
    }
}

impl From<Hunk> for [usize; 4] {
    fn from(Hunk { old, new }: Hunk) -> Self {
        [old.start, old.end, new.start, new.end]
    }
}

/// How one base follows from another. A sentence that is in no hunk was removed or added.
///
/// An export in place knows this exactly. After any other change it is the alignment that the
/// annotator saw, which is stored so that repeated sentences are never paired in another way later.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Link {
    version: u32,
    pub from: Hash,
    pub to: Hash,
    /// How many sentences each of the two has.
    pub lengths: [usize; 2],
    /// Runs whose sentences are unchanged.
    pub kept: Vec<Hunk>,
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
            replaced: Vec::new(),
            written: Vec::new(),
        }
    }

    /// What aligning two bases found.
    pub fn of_partners(from: &Base, to: &Base, partners: &[(usize, usize)]) -> Self {
        let mut link = Self::new(from.name, to.name, [from.keys.len(), to.keys.len()]);
        partners.iter().for_each(|&(old, new)| link.keep(old, new));
        link
    }

    pub fn keep(&mut self, old: usize, new: usize) {
        match self.kept.last_mut().filter(|last| last.old.end == old && last.new.end == new) {
            Some(last) => (last.old.end, last.new.end) = (old + 1, new + 1),
            None => self.kept.push(Hunk { old: old..old + 1, new: new..new + 1 }),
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
            && link.kept.iter().chain(&link.replaced).all(fits)
            && link.kept.iter().all(|hunk| hunk.old.len() == hunk.new.len());
        is_sound.then_some(link).ok_or_else(damaged)
    }
}
