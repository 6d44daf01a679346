//! The word clusters that training learns for itself.

use super::error::ModelError;
use crate::learn::{Clusters, Progress};
use crate::treebank::Annotation;

const CLUSTERS: usize = 200;

/// The word clusters that training learns from some sentences and more raw text, all in lower case.
pub fn learn_clusters(
    sentences: &[&Annotation],
    raw_text: &[Vec<String>],
    progress: &dyn Progress,
) -> Result<Clusters, ModelError> {
    let raw = raw_text.iter().map(|words| words.iter().map(String::as_str).collect());
    let all = sentences.iter().map(|sentence| sentence.words()).chain(raw);
    let lowered: Vec<Vec<String>> =
        all.map(|words| words.into_iter().map(str::to_lowercase).collect()).collect();
    let text: Vec<Vec<&str>> =
        lowered.iter().map(|words| words.iter().map(String::as_str).collect()).collect();
    Ok(Clusters::learn(&text, CLUSTERS, progress)?)
}
