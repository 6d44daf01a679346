//! Reads a model of format version 1 into today's sections.
//!
//! That format is postcard, which has no field names. So the structs here must never change: their
//! fields stand in the order of the file. Only their conversions follow the stored types.

mod dependency;
mod empties;
mod phrases;
mod tagging;
mod trees;

use serde::Deserialize;

use crate::stored::{self, Section};

const RECIPES: [&str; 6] = ["boosted", "spatter", "atr", "haruno", "lin", "johnson"];
const KINDS: [&str; 4] = ["words", "tagged", "phrases", "dependencies"];

#[derive(Deserialize)]
struct Model {
    recipe: usize,
    kind: usize,
    sentences: usize,
    words: usize,
    left_out: usize,
    adapted: usize,
    outer: Option<String>,
    tagger: Option<tagging::Tagger>,
    parser: Option<phrases::Parser>,
    restorer: Option<empties::Restorer>,
    dependencies: Option<dependency::Parser>,
}

/// `None` if the unpacked bytes are damaged.
pub(super) fn sections(unpacked: &[u8]) -> Option<Vec<Section>> {
    let model: Model = postcard::from_bytes(unpacked).ok()?;
    let mut sections = vec![Section::of(&stored::Provenance {
        recipe: (*RECIPES.get(model.recipe)?).to_owned(),
        kind: (*KINDS.get(model.kind)?).to_owned(),
        sentences: model.sentences,
        words: model.words,
        left_out: model.left_out,
        adapted: model.adapted,
    })];
    let phrases = model.parser.map(|parser| stored::Phrases {
        outer: model.outer,
        parser: parser.convert(),
        recalibration: Vec::new(),
    });
    sections.extend(model.tagger.map(|tagger| Section::of(&tagger.convert())));
    sections.extend(phrases.as_ref().map(Section::of));
    sections.extend(model.restorer.map(|restorer| Section::of(&restorer.convert())));
    sections.extend(model.dependencies.map(|parser| Section::of(&parser.convert())));
    Some(sections)
}
