//! What to open.

use std::path::PathBuf;

use crate::formats::{ReadError, ReadOptions};
use crate::store::{OpenOptions, Treebank};

/// A treebank that is built into the program.
#[derive(Clone, Copy)]
pub enum Sample {
    English,
    Japanese,
}

impl Sample {
    pub fn text(self) -> &'static str {
        match self {
            Self::English => include_str!("../../../assets/sample.mrg"),
            Self::Japanese => include_str!("../../../assets/sample.knp"),
        }
    }
}

/// What to open.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// With none, the sample.
    pub paths: Vec<PathBuf>,
    pub model: Option<String>,
    pub predicted: Option<PathBuf>,
    pub open: OpenOptions,
}

impl Sources {
    /// The first screen needs few sentences, so the others are read behind it.
    pub fn open_lazily(&self, paths: &[PathBuf]) -> Result<Treebank, ReadError> {
        let read = ReadOptions { is_lazy: true, ..self.open.read };
        Treebank::open(paths, &OpenOptions { read, ..self.open.clone() })
    }

    pub fn open_sample(&self, sample: Sample) -> Treebank {
        let name = match sample {
            Sample::English => "sample.mrg",
            Sample::Japanese => "sample.knp",
        };
        Treebank::from_text(name, sample.text(), &self.open)
    }
}
