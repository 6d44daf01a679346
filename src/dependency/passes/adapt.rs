//! Teaches trained passes some more sentences.

use std::sync::Arc;

use rayon::prelude::*;

use super::Passes;
use super::pass::{Pass, Sentence, is_shortlisted};
use super::train::{Example, Scored, head_events, relation_events, relations};
use crate::dependency::matrix::Matrix;
use crate::learn::{Cancelled, Events, Progress, Schema};

impl Pass {
    fn events<S: Sentence>(
        &self,
        scored: &[Scored<S>],
        wanted: impl Fn(usize, usize) -> bool + Sync,
    ) -> Events {
        head_events(
            self.ranker.schema(),
            self.scope,
            self.shortlist,
            &Vec::from_iter(scored),
            wanted,
        )
    }

    fn matrices<S: Sentence>(&self, scored: &[Scored<S>]) -> Vec<Option<Matrix>> {
        let run = |(example, earlier): &Scored<S>| {
            Some(self.run(&example.sentence, earlier.as_ref(), |_, _| {}))
        };
        scored.par_iter().map(run).collect()
    }
}

impl Passes {
    /// `unseen` are the sentences as they would come if they were new, and `seen` as they will come
    /// from now on.
    pub fn adapted<S: Sentence>(
        &self,
        unseen: &[Example<S>],
        seen: &[Example<S>],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let mut adapted = self.clone();
        let mut scored: Vec<_> = unseen.iter().map(|example| (example, None)).collect();
        for pass in std::iter::once(&mut adapted.first).chain(&mut adapted.later) {
            // The next pass learns from the parses of this one as it was, which had not seen the
            // sentences.
            let matrices = pass.matrices(&scored);
            pass.ranker = pass.ranker.adapted(&pass.events(&scored, |_, _| true), progress)?;
            scored = unseen.iter().zip(matrices).collect();
        }

        let mut scored: Vec<_> = seen.iter().map(|example| (example, None)).collect();
        for (index, pass) in
            std::iter::once(&mut adapted.first).chain(&mut adapted.later).enumerate()
        {
            // Only the last pass must choose the right head. The others need only keep it in the
            // running.
            let matrices = pass.matrices(&scored);
            let is_lost =
                |example: usize, unit: usize| match (self.later.get(index), &matrices[example]) {
                    (Some(next), Some(matrix)) => {
                        !is_shortlisted(seen[example].heads[unit], matrix.row(unit), next.shortlist)
                    }
                    _ => true,
                };
            pass.ranker = pass.ranker.with_exceptions(&pass.events(&scored, is_lost));
            scored = seen.iter().zip(pass.matrices(&scored)).collect();
        }

        let Schema { features, classes } = &**self.labeller.schema();
        let schema =
            Schema::new(features.clone(), Arc::new(classes.extended(relations(unseen, false))));
        let labeller = self.labeller.adapted(&relation_events(&schema, unseen), progress)?;
        adapted.labeller = labeller.with_exceptions(&relation_events(&schema, seen));
        Ok(adapted)
    }
}
