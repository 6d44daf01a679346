//! A pretrained BERT, RoBERTa or XLM-R, which gives each word of a sentence a vector.

mod cache;
mod files;
mod hub;
mod pieces;
mod quantized;
mod tensors;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod transformer;

use std::fmt;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use half::f16;
use half::slice::HalfFloatSliceExt;
use rayon::prelude::*;

use self::cache::DiskCache;
use self::files::{FOLDER_VARIABLE, TOKENIZER, checksum};
use self::hub::Hub;
use self::pieces::{Pieces, windows};
use self::transformer::Transformer;
use super::matrix::{Matrix, add};
use super::remembered::{Remembered, key};
use crate::advice::AdviceError;
use crate::learn::{Progress, Silent};
use crate::stored;

/// The vectors of about 80,000 words.
const MOST_REMEMBERED_BYTES: usize = 128 << 20;

/// The vectors of a sentence's words, end to end.
pub type Vectors = Arc<Vec<f16>>;

struct Loaded {
    pieces: Pieces,
    transformer: Transformer,
}

/// Its files are found and read when they are first needed.
pub struct Encoder {
    identity: stored::Encoder,
    hub: Hub,
    /// Where its files are, whatever the identity says.
    folder: Option<PathBuf>,
    loaded: OnceLock<Result<Loaded, AdviceError>>,
    remembered: Remembered<Vec<f16>>,
    disk: Option<DiskCache>,
}

/// The tokenizer's own cache is behind a lock, and nothing else changes once it is loaded.
impl RefUnwindSafe for Encoder {}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.identity.fmt(f)
    }
}

impl Encoder {
    /// The encoder in a folder, or else the one of this name on the hub.
    pub fn open(name: &str, progress: &dyn Progress) -> Result<Self, AdviceError> {
        Self::open_from(Hub::of_environment(), name, progress)
    }

    fn open_from(hub: Hub, name: &str, progress: &dyn Progress) -> Result<Self, AdviceError> {
        let (folder, name, revision) = match std::fs::canonicalize(name) {
            Ok(folder) if folder.is_dir() => (folder.clone(), folder.display().to_string(), None),
            _ => {
                let (folder, revision) = hub.snapshot(name, None, progress)?;
                (folder, name.to_owned(), Some(revision))
            }
        };
        let identity = stored::Encoder { name, revision, checksum: checksum(&folder)? };
        let encoder = Self { hub, folder: Some(folder), ..Self::of(identity) };
        encoder.load(progress)?;
        Ok(encoder)
    }

    /// The encoder that a model names.
    pub(super) fn of(identity: stored::Encoder) -> Self {
        let named = std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty());
        Self {
            hub: Hub::of_environment(),
            folder: named.map(PathBuf::from),
            loaded: OnceLock::new(),
            remembered: Remembered::new(MOST_REMEMBERED_BYTES),
            disk: DiskCache::of_user(&identity.checksum),
            identity,
        }
    }

    pub fn identity(&self) -> &stored::Encoder {
        &self.identity
    }

    /// The folder of its files, which are downloaded if need be.
    pub fn fetch(&self, progress: &dyn Progress) -> Result<PathBuf, AdviceError> {
        let stored::Encoder { name, revision, .. } = &self.identity;
        let folder = match (&self.folder, revision) {
            (Some(folder), _) => folder.clone(),
            (None, Some(revision)) => self.hub.snapshot(name, Some(revision), progress)?.0,
            (None, None) => PathBuf::from(name),
        };
        files::require(&folder)?;
        Ok(folder)
    }

    /// Does now what the first sentence would otherwise wait for.
    pub fn load(&self, progress: &dyn Progress) -> Result<(), AdviceError> {
        self.loaded(progress).map(drop)
    }

    fn loaded(&self, progress: &dyn Progress) -> Result<&Loaded, AdviceError> {
        let loaded = match self.loaded.get() {
            Some(loaded) => loaded,
            None => {
                let folder = self.fetch(progress)?;
                self.loaded.get_or_init(|| self.read(&folder))
            }
        };
        loaded.as_ref().map_err(Clone::clone)
    }

    /// This uses no thread of rayon's, since all of those may be waiting for it.
    fn read(&self, folder: &Path) -> Result<Loaded, AdviceError> {
        let (text, transformer) = std::thread::scope(|scope| {
            let text = scope.spawn(|| (checksum(folder), Pieces::read(&folder.join(TOKENIZER))));
            let transformer = Transformer::read(folder);
            (text.join(), transformer)
        });
        let (checksum, pieces) = text.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let stored::Encoder { name, revision, checksum: wanted } = &self.identity;
        if checksum? != *wanted {
            let at = revision.as_ref().map(|commit| format!(" at revision {commit}"));
            return Err(files::fault(
                folder,
                format!(
                    "this is not the encoder that the model was trained with, which is {name}{}; \
                    restore its files, name their folder in {FOLDER_VARIABLE}, or train again",
                    at.unwrap_or_default()
                ),
            ));
        }
        Ok(Loaded { pieces: pieces?, transformer: transformer? })
    }

    /// The length of a word's vector.
    pub(super) fn size(&self) -> Result<usize, AdviceError> {
        Ok(self.loaded(&Silent)?.transformer.width())
    }

    pub(super) fn vectors(&self, words: &[&str]) -> Result<Vectors, AdviceError> {
        let key = key(words);
        if let Some(vectors) = self.remembered.get(key) {
            return Ok(vectors);
        }
        let cells = words.len() * self.size()?;
        let kept = self.disk.as_ref().and_then(|disk| disk.get(key, cells));
        let vectors = Arc::new(kept.map_or_else(|| self.encode(words), Ok)?);
        self.remembered.put(key, Arc::clone(&vectors), 2 * cells);
        Ok(vectors)
    }

    /// A vector for each word.
    pub fn rows(&self, words: &[&str]) -> Result<Vec<Vec<f32>>, AdviceError> {
        Ok(self.encode(words)?.chunks(self.size()?).map(|row| row.to_f32_vec()).collect())
    }

    /// The vectors of sentences to train on. These are kept on disk too, for the next training.
    pub(super) fn vectors_to_keep(
        &self,
        sentences: &[Vec<&str>],
        progress: &dyn Progress,
    ) -> Result<Vec<Vectors>, AdviceError> {
        self.load(progress)?;
        progress.stage("encoding", sentences.iter().map(|words| words.len() as u64).sum());
        let encoded = sentences.par_iter().with_max_len(8).map(|words| {
            progress.advance(words.len() as u64)?;
            let vectors = self.vectors(words)?;
            self.disk.iter().for_each(|disk| disk.put(key(words), &vectors));
            Ok(vectors)
        });
        let all = encoded.collect();
        self.disk.iter().for_each(DiskCache::trim);
        all
    }

    /// A word's vector is the mean of its pieces'.
    fn encode(&self, words: &[&str]) -> Result<Vec<f16>, AdviceError> {
        let Loaded { pieces, transformer } = self.loaded(&Silent)?;
        let room = transformer.window() - Pieces::MARKS;
        let of_words: Vec<_> = words.iter().map(|word| pieces.of(word, room)).collect();
        let mut vectors = Matrix::zeros(words.len(), transformer.width());
        for (read, kept) in windows(&Vec::from_iter(of_words.iter().map(Vec::len)), room) {
            let states = transformer.states(&pieces.marked(&of_words[read.clone()]))?;
            let mut states = states.rows().skip(1);
            for word in read {
                let (count, vector) = (of_words[word].len(), vectors.row_mut(word));
                let own = states.by_ref().take(count).filter(|_| kept.contains(&word));
                own.for_each(|state| add(vector, state));
                if kept.contains(&word) {
                    vector.iter_mut().for_each(|cell| *cell /= count as f32);
                }
            }
        }
        let mut halves = vec![f16::ZERO; vectors.cells.len()];
        halves.convert_from_f32_slice(&vectors.cells);
        Ok(halves)
    }
}
