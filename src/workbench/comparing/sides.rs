//! Which analyses of the sentence on screen are set against each other.

use std::sync::Arc;

use crate::treebank::Annotation;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::predictions::Predictions;
use crate::workbench::results::Results;

/// The parse that an edit starts from, if the sentence is raw text.
pub fn starting_parse<'a>(
    compare: &Compare,
    corpus: &Corpus,
    predictions: &'a Predictions,
) -> Option<&'a Arc<Annotation>> {
    let own = corpus.annotation(compare.sentence)?;
    let is_raw = own.is_unanalysed();
    let parse = predictions.parse(compare).filter(|_| is_raw && !compare.is_blind)?;
    Some(&parse.annotation)
}

/// What the treebank's own analysis is compared with: a rival, or else the prediction.
pub fn counterpart<'a>(
    compare: &Compare,
    predictions: &'a Predictions,
    results: &'a Results,
) -> Option<&'a Arc<Annotation>> {
    let parse = predictions.parse(compare).filter(|_| !compare.is_blind);
    let rival = results.rival(compare).map(|rival| &rival.annotation);
    rival.or(parse.map(|parse| &parse.annotation))
}
