//! The stages that each recipe trains on each kind of annotation, in the order in which they run.

use super::recipe::Recipe::{self, Atr, Boosted, Haruno, Johnson, Lin, Spatter};
use super::stage::StageKind;
use super::stages::{advise, dependencies, phrases, restore, segment, tag};
use crate::treebank::AnnotationKind::{self, Dependencies, Phrases, Tagged};

const PIPELINES: &[(&[Recipe], &[AnnotationKind], &[StageKind])] = &[
    (&[Boosted, Spatter, Atr], &[Tagged], &[advise::KIND, tag::ALONE]),
    (&[Lin], &[Tagged, Phrases, Dependencies], &[tag::ALONE]),
    (
        &[Boosted, Spatter, Atr],
        &[Phrases],
        &[advise::KIND, tag::FOR_A_PARSER, phrases::KIND, restore::KIND],
    ),
    (&[Johnson], &[Phrases], &[restore::KIND]),
    (&[Boosted, Haruno], &[Dependencies], &[advise::KIND, segment::KIND, dependencies::KIND]),
];

/// `None` if the recipe does not suit this kind of annotation.
pub(super) fn stages(recipe: Recipe, kind: AnnotationKind) -> Option<&'static [StageKind]> {
    let mut pipelines = PIPELINES.iter();
    let found =
        pipelines.find(|(recipes, kinds, _)| recipes.contains(&recipe) && kinds.contains(&kind));
    found.map(|&(.., stages)| stages)
}

/// The kind of stage that a section of a model file holds.
pub(super) fn stage_of_section(name: &str) -> Option<StageKind> {
    PIPELINES.iter().flat_map(|&(.., stages)| stages).copied().find(|kind| kind.section == name)
}
