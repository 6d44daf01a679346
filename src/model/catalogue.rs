//! The models that have names: those built into the program, and those in the user's data folder.

use std::path::{Path, PathBuf};

use super::file::may_be_model;
use super::{Model, ModelError};
use crate::dependency;
use crate::formats::user_folders;
use crate::treebank::Annotation;
use crate::treebank::dependency::UnitKind;

const EXTENSION: &str = "model";
/// Enough sentences to tell a treebank's language and tags by.
const SAMPLE: usize = 200;

/// Its file holds only an adviser, and its trees are those of `english`.
const LARGE: &str = "english-large";

/// Each bundled model's name, description and bytes. models/README.md says how they are made.
/// As a constant, they would be copied into the program once for each place that uses them.
static BUNDLED: [(&str, &str, &[u8]); 5] = [
    (
        "english",
        "English tags, phrase trees and empty nodes",
        include_bytes!("../../models/english.model"),
    ),
    (
        LARGE,
        "`english` with an encoder's advice; downloads FacebookAI/roberta-base, 501 MB",
        include_bytes!("../../models/english-large.model"),
    ),
    (
        "english-ud",
        "English Universal Dependencies, from running text",
        include_bytes!("../../models/english-ud.model"),
    ),
    (
        "english-tree",
        "English by one pruned tree for each decision",
        include_bytes!("../../models/english-tree.model"),
    ),
    (
        "japanese",
        "Japanese bunsetsu and their dependencies",
        include_bytes!("../../models/japanese.model"),
    ),
];

/// A model that can be opened by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing {
    pub name: String,
    pub description: String,
    /// A bundled model has none.
    pub path: Option<PathBuf>,
}

/// Where `NAME.model` installs a model called NAME.
pub fn models_folder() -> Option<PathBuf> {
    Some(user_folders()?.data_dir().join("models"))
}

/// The bundled models, then the installed ones by name.
pub fn list_models() -> Vec<Listing> {
    let files =
        models_folder().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let mut paths: Vec<_> = files
        .map(|file| file.path())
        .filter(|path| path.extension() == Some(EXTENSION.as_ref()))
        .collect();
    paths.sort();
    let installed = paths.into_iter().filter_map(|path| {
        let name = path.file_stem()?.to_str()?.to_owned();
        Some(Listing { name, description: "installed".to_owned(), path: Some(path) })
    });
    let bundled = BUNDLED.map(|(name, description, _)| Listing {
        name: name.into(),
        description: description.into(),
        path: None,
    });
    bundled.into_iter().chain(installed).collect()
}

/// The bundled model for these sentences, unless they are of another language or tag set.
pub fn suited_model<'a>(
    sentences: impl IntoIterator<Item = &'a Annotation>,
) -> Result<Option<Model>, ModelError> {
    let sample: Vec<&Annotation> = sentences
        .into_iter()
        .filter(|sentence| !sentence.words().is_empty())
        .take(SAMPLE)
        .collect();
    let is_japanese = |sentence: &&Annotation| match sentence {
        Annotation::Words(words) => dependency::is_japanese(&words.concat()),
        _ => sentence.dependencies().is_some_and(|graph| graph.kind() == UnitKind::Bunsetsu),
    };
    let is_mostly = |test: fn(&&Annotation) -> bool| {
        2 * sample.iter().copied().filter(test).count() > sample.len()
    };
    let model = if is_mostly(is_japanese) {
        Model::open_named("japanese")?
    } else if is_mostly(|sentence| sentence.dependencies().is_some()) {
        // Every language has UD's tags, so only the words can tell.
        let model = Model::open_named("english-ud")?;
        return Ok(Some(model).filter(|model| model.suits(&sample) && model.knows_words(&sample)));
    } else {
        Model::open_named("english")?
    };
    Ok(Some(model).filter(|model| model.suits(&sample)))
}

impl Model {
    /// Opens a model file, or else the bundled or installed model of that name. A file or folder
    /// that has a model's name, but is no model, is passed over.
    ///
    /// # Errors
    /// If there is no such model, or its file cannot be read, is damaged, or comes from a later
    /// release.
    pub fn open(name: impl AsRef<Path>) -> Result<Self, ModelError> {
        let name = name.as_ref();
        Self::file_of(name).map_or_else(|| Self::open_named(name), Self::load)
    }

    /// Opens a bundled or installed model, whatever the working folder holds.
    pub(crate) fn open_named(name: impl AsRef<Path>) -> Result<Self, ModelError> {
        let name = name.as_ref();
        if let Some((name, _, bytes)) = BUNDLED.iter().find(|(own, ..)| name == Path::new(own)) {
            let model = Self::read(*bytes, name)?;
            return match *name {
                LARGE => Ok(Self::open_named("english")?.with_adviser_of(&model)?.named(LARGE)),
                _ => Ok(model),
            };
        }
        let unknown = || ModelError::Unknown {
            name: name.display().to_string(),
            known: list_models().into_iter().map(|listing| listing.name).collect(),
        };
        Self::load(find_listing(name).and_then(|listing| listing.path).ok_or_else(unknown)?)
    }

    /// The file that [`open`](Self::open) reads for a name. A bundled or unknown model has none.
    pub(crate) fn file_of(name: &Path) -> Option<PathBuf> {
        match find_listing(name) {
            Some(listing) if !may_be_model(name) => listing.path,
            _ => name.exists().then(|| name.to_owned()),
        }
    }
}

/// The bundled or installed model of this name.
pub fn find_listing(name: &Path) -> Option<Listing> {
    list_models().into_iter().find(|listing| name == Path::new(&listing.name))
}
