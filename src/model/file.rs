//! The model file: a magic line, a format version, a checksum, and the packed sections.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::bufread::{DeflateDecoder, GzDecoder};
use flate2::write::DeflateEncoder;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::error::ModelError;
use super::pipeline::Model;
use super::pipelines::stage_of_section;
use super::provenance::Provenance;
use super::version_1;
use crate::stored::{LoadError, Section, require};

const MAGIC: &[u8] = b"treebench model\n";
const VERSION: u32 = 2;
/// Twenty times the largest model trained so far. It stops a damaged file from filling memory.
const MOST_UNPACKED_BYTES: u64 = 512 << 20;

/// Whether a file begins as a model does. One that cannot be opened may, and loading it will say
/// why not.
pub(super) fn may_be_model(path: &Path) -> bool {
    let mut magic = [0; MAGIC.len()];
    let has_magic = |mut file: File| file.read_exact(&mut magic).is_ok() && magic == MAGIC;
    path.is_file() && File::open(path).map_or(true, has_magic)
}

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
        let mut magic = [0; MAGIC.len()];
        if bytes.read_exact(&mut magic).is_err() || magic != MAGIC {
            return Err(ModelError::NotAModel(source.to_owned()));
        }
        let file = source.to_owned();
        let mut rest = Vec::new();
        let parts = bytes.read_to_end(&mut rest).ok().and_then(|_| rest.split_first_chunk());
        let Some((&version, body)) = parts else { return Err(ModelError::Damaged(file)) };
        let sections = match u32::from_le_bytes(version) {
            0 => None,
            1 => unpacked(GzDecoder::new(body)).and_then(|bytes| version_1::sections(&bytes)),
            VERSION => unpacked_sections(body),
            version => return Err(ModelError::Newer { file, version }),
        };
        match sections.ok_or(LoadError::Damaged).and_then(|own| Self::from_sections(&own, source)) {
            Ok(model) => Ok(model),
            Err(LoadError::Damaged) => Err(ModelError::Damaged(file)),
            Err(LoadError::LeftOut(feature)) => Err(ModelError::Unsuited(format!(
                "{file}: the model needs the feature `{feature}`, which this treebench was built without"
            ))),
            Err(LoadError::Unknown(part)) => Err(ModelError::NewerPart { file, part }),
        }
    }

    pub(crate) fn from_sections(sections: &[Section], name: &str) -> Result<Self, LoadError> {
        let (provenance, stages) = sections.split_first().ok_or(LoadError::Damaged)?;
        require(!stages.is_empty())?;
        let provenance = Provenance::from_stored(provenance.read()?)?;
        let load = |section: &Section| match stage_of_section(&section.name) {
            Some(kind) => (kind.load)(section),
            None => Err(LoadError::Unknown(format!("the stage `{}`", section.name))),
        };
        let stages: Vec<_> = stages.par_iter().with_max_len(1).map(load).collect();
        Ok(Self {
            name: name.to_owned(),
            provenance,
            stages: stages.into_iter().collect::<Result<_, _>>()?,
        })
    }

    pub(crate) fn sections(&self) -> Vec<Section> {
        let provenance = Section::of(&self.provenance.to_stored());
        std::iter::once(provenance).chain(self.stages.iter().map(|stage| stage.section())).collect()
    }

    /// The bytes of the model's file.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        file_of(self.sections())
    }
}

pub(super) fn file_of(mut sections: Vec<Section>) -> Vec<u8> {
    sections.par_iter_mut().for_each(|section| {
        let mut packer = DeflateEncoder::new(Vec::new(), Compression::default());
        let packed = packer.write_all(&section.bytes).and_then(|()| packer.finish());
        section.bytes = packed.expect("memory takes any write");
    });
    let body = rmp_serde::to_vec_named(&sections).expect("MessagePack can write a section");
    [MAGIC, &VERSION.to_le_bytes(), &xxh3_64(&body).to_le_bytes(), &body].concat()
}

fn unpacked_sections(bytes: &[u8]) -> Option<Vec<Section>> {
    let (&checksum, body) = bytes.split_first_chunk()?;
    if u64::from_le_bytes(checksum) != xxh3_64(body) {
        return None;
    }
    let sections: Vec<Section> = rmp_serde::from_slice(body).ok()?;
    let unpack = |section: Section| {
        Some(Section { bytes: unpacked(DeflateDecoder::new(&*section.bytes))?, ..section })
    };
    sections.into_par_iter().with_max_len(1).map(unpack).collect()
}

fn unpacked(unpacker: impl Read) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    unpacker.take(MOST_UNPACKED_BYTES).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}
