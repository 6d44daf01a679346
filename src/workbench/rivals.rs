//! Analyses that stand in for the prediction while some results are open: another system's, or other people's.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Outcome, Workbench};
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
pub fn of_system(name: &str, analyses: impl Iterator<Item = (usize, Option<Arc<Annotation>>)>) -> Rivals {
    let name: Arc<str> = name.into();
    let rival = |annotation| vec![Rival { name: Arc::clone(&name), annotation, is_person: false }];
    analyses.filter_map(|(sentence, annotation)| Some((sentence, rival(annotation?)))).collect()
}

impl Workbench {
    /// Those of the sentence on screen.
    pub fn rivals(&self) -> &[Rival] {
        let listed = self.results.as_ref().and_then(|results| results.rivals.get(&self.compare.sentence));
        listed.map_or(&[], Vec::as_slice)
    }

    /// The one that shows.
    pub fn rival(&self) -> Option<&Rival> {
        self.rivals().get(self.compare.rival?)
    }

    /// Shows each rival in turn, and then the prediction.
    pub(super) fn step_rival(&mut self) -> Outcome {
        if self.rivals().is_empty() {
            return Err("That is for a comparison (c in Errors), suspect gold, or adjudication (A)".into());
        }
        let next = self.compare.rival.map_or(0, |shown| shown + 1);
        self.compare.rival = Some(next).filter(|&next| next < self.rivals().len());
        Ok(())
    }
}
