//! The model file: a magic line, a format version, and the gzipped parts.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use super::{Model, ModelError};

const MAGIC: &[u8] = b"treebench model\n";
const VERSION: u32 = 1;
/// Twenty times the largest model trained so far. It stops a damaged file from filling memory.
const MOST_UNPACKED_BYTES: u64 = 512 << 20;

impl Model {
    pub(crate) fn load(path: impl AsRef<Path>) -> Result<Self, ModelError> {
        let path = path.as_ref();
        let file = File::open(path).and_then(|file| match file.metadata()?.is_dir() {
            true => Err(std::io::ErrorKind::IsADirectory.into()),
            false => Ok(file),
        });
        let file = file.map_err(|cause| ModelError::Io { path: path.to_owned(), cause })?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self::read(file, &path.display().to_string())?.named(name))
    }

    /// `source` names the bytes in errors, and becomes the model's name.
    pub(super) fn read(mut bytes: impl Read, source: &str) -> Result<Self, ModelError> {
        let damaged = || ModelError::Damaged(source.to_owned());
        let (mut magic, mut version) = ([0; MAGIC.len()], [0; 4]);
        if bytes.read_exact(&mut magic).is_err() || magic != MAGIC {
            return Err(ModelError::NotAModel(source.to_owned()));
        }
        bytes.read_exact(&mut version).map_err(|_| damaged())?;
        match u32::from_le_bytes(version) {
            VERSION => {}
            0 => return Err(damaged()),
            version => return Err(ModelError::Newer { file: source.to_owned(), version }),
        }
        let mut unpacked = Vec::new();
        GzDecoder::new(bytes).take(MOST_UNPACKED_BYTES).read_to_end(&mut unpacked).map_err(|_| damaged())?;
        Self::from_unpacked(&unpacked, source).ok_or_else(damaged)
    }

    pub(crate) fn from_unpacked(unpacked: &[u8], name: &str) -> Option<Self> {
        Some(Self { name: name.to_owned(), parts: postcard::from_bytes(unpacked).ok()? })
    }

    pub(crate) fn to_unpacked(&self) -> Vec<u8> {
        postcard::to_stdvec(&self.parts).expect("postcard can write every part")
    }

    /// The bytes of the model's file.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut packer = GzEncoder::new([MAGIC, &VERSION.to_le_bytes()].concat(), Compression::default());
        packer.write_all(&self.to_unpacked()).and_then(|()| packer.finish()).expect("memory takes any write")
    }
}
