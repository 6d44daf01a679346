//! One named part of a model, with a version of its own.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Why stored data cannot be put to work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoadError {
    Damaged,
    /// It needs this section or feature, which only a later release can have.
    Unknown(String),
    /// It needs this Cargo feature, which the program was built without.
    #[cfg_attr(feature = "encoder", expect(dead_code))]
    LeftOut(&'static str),
}

/// Fails as damage unless something holds that every model that was written has.
pub fn require(is_sound: bool) -> Result<(), LoadError> {
    if is_sound { Ok(()) } else { Err(LoadError::Damaged) }
}

/// A stored type that is a whole section.
pub trait Part: Serialize + DeserializeOwned {
    const NAME: &str;
    /// The version that is written, and the latest that can be read.
    const VERSION: u32;
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Section {
    pub name: String,
    pub version: u32,
    /// A [`Part`] in MessagePack, with the names of its fields.
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

impl Section {
    pub fn of<P: Part>(part: &P) -> Self {
        let bytes = rmp_serde::to_vec_named(part).expect("MessagePack can write every stored type");
        Self { name: P::NAME.to_owned(), version: P::VERSION, bytes }
    }

    pub fn read<P: Part>(&self) -> Result<P, LoadError> {
        require(self.name == P::NAME)?;
        if self.version > P::VERSION {
            return Err(LoadError::Unknown(format!("version {} of `{}`", self.version, self.name)));
        }
        rmp_serde::from_slice(&self.bytes).map_err(|_| LoadError::Damaged)
    }
}

/// What a model was trained on. It is always the first section.
#[derive(Serialize, Deserialize)]
pub struct Provenance {
    /// As `--recipe` names it.
    pub recipe: String,
    /// `tagged`, `phrases` or `dependencies`.
    pub kind: String,
    pub sentences: usize,
    pub words: usize,
    pub left_out: usize,
    pub adapted: usize,
}

impl Part for Provenance {
    const NAME: &str = "provenance";
    const VERSION: u32 = 1;
}

#[cfg(test)]
mod tests {
    use super::*;

    /// [`Provenance`] as a later release might have it.
    #[derive(Serialize, Deserialize)]
    struct Later {
        recipe: String,
        #[serde(default)]
        language: Option<String>,
        kind: String,
        sentences: usize,
        words: usize,
        left_out: usize,
        adapted: usize,
    }

    impl Part for Later {
        const NAME: &str = Provenance::NAME;
        const VERSION: u32 = Provenance::VERSION + 1;
    }

    #[test]
    fn a_section_that_gains_a_field_still_reads_the_older_one() {
        let (recipe, kind) = ("lin".to_owned(), "tagged".to_owned());
        let older = Provenance { recipe, kind, sentences: 3, words: 18, left_out: 1, adapted: 0 };
        let mut later: Later = Section::of(&older).read().unwrap();
        assert_eq!((&*later.kind, later.words, &later.language), ("tagged", 18, &None));

        later.language = Some("wo".to_owned());
        let section = Section::of(&later);
        let unknown = LoadError::Unknown("version 2 of `provenance`".to_owned());
        assert_eq!(section.read::<Provenance>().err(), Some(unknown));
        // A field that changes no result needs no new version, and is passed over.
        assert_eq!(Section { version: 1, ..section }.read::<Provenance>().unwrap().words, 18);
    }
}
