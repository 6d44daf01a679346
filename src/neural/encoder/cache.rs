//! The vectors of training sentences on disk, a file for each sentence.
//!
//! Nothing here can fail: vectors that cannot be read or written are computed again.

use std::fs::{self, File};
use std::path::PathBuf;
use std::time::SystemTime;

use half::f16;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use crate::formats::user_folders;

/// In megabytes, for all encoders together. It holds about 1.3 million words.
const USUAL_CAP: u64 = 2000;
const CAP_VARIABLE: &str = "TREEBENCH_VECTOR_CACHE";
/// To be raised whenever the same encoder comes to give other vectors.
const VERSION: u64 = 1;

pub struct DiskCache {
    pub(super) folder: PathBuf,
    /// Tells this encoder's files from the others'.
    pub(super) seed: u64,
    pub(super) most_bytes: u64,
}

impl DiskCache {
    pub fn of_user(checksum: &str) -> Option<Self> {
        let cap = std::env::var(CAP_VARIABLE).ok().and_then(|cap| cap.parse().ok());
        let most_bytes = cap.unwrap_or(USUAL_CAP).saturating_mul(1_000_000);
        let folder = user_folders()?.cache_dir().join("vectors");
        let seed = xxh3_64(checksum.as_bytes()).wrapping_add(VERSION);
        (most_bytes > 0 && !cfg!(test)).then_some(Self { folder, seed, most_bytes })
    }

    fn path(&self, key: u128) -> PathBuf {
        let name = format!("{:032x}", xxh3_128_with_seed(&key.to_le_bytes(), self.seed));
        self.folder.join(&name[..2]).join(&name[2..])
    }

    pub fn get(&self, key: u128, cells: usize) -> Option<Vec<f16>> {
        let path = self.path(key);
        let bytes = fs::read(&path).ok()?;
        let (&hash, body) = bytes.split_first_chunk()?;
        if body.len() != 2 * cells || u64::from_le_bytes(hash) != xxh3_64(body) {
            _ = fs::remove_file(path);
            return None;
        }
        Some(body.as_chunks().0.iter().map(|&pair| f16::from_le_bytes(pair)).collect())
    }

    /// Vectors that are there already only become the newest.
    pub fn put(&self, key: u128, vectors: &[f16]) {
        let path = self.path(key);
        if let Ok(file) = File::options().write(true).open(&path) {
            _ = file.set_modified(SystemTime::now());
            return;
        }
        let body: Vec<u8> = vectors.iter().flat_map(|cell| cell.to_le_bytes()).collect();
        _ = path.parent().map(fs::create_dir_all);
        if let Ok(mut file) = tempfile::NamedTempFile::new_in(path.with_file_name("")) {
            let bytes = [&xxh3_64(&body).to_le_bytes()[..], &body].concat();
            _ = std::io::Write::write_all(&mut file, &bytes).map(|()| file.persist(path));
        }
    }

    /// Removes the files that were trained on longest ago, until the rest are within the cap.
    pub fn trim(&self) {
        let listed = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten();
        let all = listed(self.folder.clone()).flat_map(|folder| listed(folder.path()));
        let described = |file: fs::DirEntry| {
            let metadata = file.metadata().ok()?;
            Some((metadata.modified().ok()?, metadata.len(), file.path()))
        };
        let mut files: Vec<_> = all.filter_map(described).collect();
        files.sort_unstable();
        let mut total = 0;
        for (_, bytes, path) in files.into_iter().rev() {
            total += bytes;
            if total > self.most_bytes {
                _ = fs::remove_file(path);
            }
        }
    }
}
