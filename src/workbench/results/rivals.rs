//! Analyses that stand in for the prediction while some results are open: another system's, or
//! other people's.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::treebank::Annotation;

pub struct Rival {
    /// The annotator, model or file.
    pub name: Arc<str>,
    pub annotation: Arc<Annotation>,
    pub is_person: bool,
}

/// By sentence.
pub type Rivals = FxHashMap<usize, Vec<Rival>>;

/// One system's analyses, each with the number of its sentence.
pub fn rivals_of_system(
    name: &str,
    analyses: impl Iterator<Item = (usize, Option<Arc<Annotation>>)>,
) -> Rivals {
    let name: Arc<str> = name.into();
    let rival = |annotation| vec![Rival { name: Arc::clone(&name), annotation, is_person: false }];
    analyses.filter_map(|(sentence, annotation)| Some((sentence, rival(annotation?)))).collect()
}
