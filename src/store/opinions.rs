//! What each of several annotators has made of the same sentences.

use std::sync::Arc;

use super::resolve::View;
use super::treebank::Treebank;
use crate::treebank::Annotation;

/// One annotator's analysis of each sentence that they accepted or corrected.
type Reviewed = Vec<Option<Arc<Annotation>>>;

impl Treebank {
    /// The `file:line` of each sentence of the sources, which no split or join renumbers, and what
    /// each annotator has reviewed of them.
    pub fn reviewed_by(&mut self, names: &[String]) -> (Vec<String>, Vec<Reviewed>) {
        let view = self.view().clone();
        self.set_view(View::Original);
        let originals = self.sentences().into_iter().map(|own| (own.place, own.location()));
        let (places, locations): (Vec<_>, Vec<_>) = originals.unzip();
        let mut reviewed = Vec::new();
        for name in names {
            self.set_view(View::Only(name.clone()));
            let mut own = vec![None; places.len()];
            for sentence in self.sentences().iter().filter(|sentence| sentence.is_reviewed) {
                if let Ok(at) = places.binary_search(&sentence.place) {
                    own[at] = sentence.annotation.cloned();
                }
            }
            reviewed.push(own);
        }
        self.set_view(view);
        (locations, reviewed)
    }
}
