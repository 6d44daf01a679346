//! What a model was trained on.

use serde::Serialize;

use super::recipe::Recipe;
use crate::stored::{self, LoadError};
use crate::treebank::AnnotationKind;

const KINDS: [(AnnotationKind, &str); 3] = [
    (AnnotationKind::Tagged, "tagged"),
    (AnnotationKind::Phrases, "phrases"),
    (AnnotationKind::Dependencies, "dependencies"),
];

#[derive(Clone, Debug, Serialize)]
pub struct Provenance {
    pub recipe: Recipe,
    pub kind: AnnotationKind,
    pub sentences: usize,
    pub words: usize,
    /// Sentences that could teach nothing: faulty, untagged, or of another kind than most.
    pub left_out: usize,
    /// How many of the sentences the model was adapted to after it was trained.
    pub adapted: usize,
}

impl Provenance {
    pub(super) fn to_stored(&self) -> stored::Provenance {
        let kind = KINDS.iter().find(|(kind, _)| *kind == self.kind).map_or("", |(_, name)| name);
        stored::Provenance {
            recipe: self.recipe.name().to_owned(),
            kind: kind.to_owned(),
            sentences: self.sentences,
            words: self.words,
            left_out: self.left_out,
            adapted: self.adapted,
        }
    }

    pub(super) fn from_stored(stored: stored::Provenance) -> Result<Self, LoadError> {
        let recipe = Recipe::ALL.into_iter().find(|recipe| recipe.name() == stored.recipe);
        let unknown = || LoadError::Unknown(format!("the recipe `{}`", stored.recipe));
        let (kind, _) =
            KINDS.into_iter().find(|(_, name)| *name == stored.kind).ok_or(LoadError::Damaged)?;
        Ok(Self {
            recipe: recipe.ok_or_else(unknown)?,
            kind,
            sentences: stored.sentences,
            words: stored.words,
            left_out: stored.left_out,
            adapted: stored.adapted,
        })
    }
}
