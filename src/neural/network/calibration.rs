//! Temperature scaling (Guo and others, 2017).
//!
//! A network learns a small treebank by heart, and is then as sure on new text as on its own. With
//! a language that the encoder never saw, it would talk the trees out of what they have right.

use rayon::prelude::*;

use super::Network;
use super::training::{LONGEST_PAIRED, Lesson};
use crate::neural::matrix::{Matrix, softmax};
use crate::stored::Temperatures;

/// One lesson in so many is held out, in runs, so that a document mostly stays together.
const ONE_IN: usize = 8;
const RUNS: usize = 5;
/// More words than these would tell the temperatures no better.
const MOST_WORDS: usize = 4000;
/// With fewer lessons, too few could be spared to tell anything.
const FEWEST_LESSONS: usize = 24;
const CANDIDATES: [f32; 13] = [1.0, 1.1, 1.2, 1.35, 1.5, 1.7, 1.9, 2.1, 2.4, 2.7, 3.0, 3.5, 4.0];

/// What some held-out lessons showed.
pub struct Trial {
    pub held_out: Vec<usize>,
    pub temperatures: Temperatures,
    pub wrong_tags: usize,
}

/// The places of the lessons to hold out.
pub(super) fn held_out(lessons: &[Lesson]) -> Vec<usize> {
    if lessons.len() < FEWEST_LESSONS {
        return Vec::new();
    }
    let words: usize = lessons.iter().map(|lesson| lesson.tags.len()).sum();
    let one_in = ONE_IN.max(words / MOST_WORDS);
    let is_held = |at: &usize| (at * RUNS * one_in / lessons.len()).is_multiple_of(one_in);
    (0..lessons.len()).filter(is_held).collect()
}

impl Network {
    /// The log loss of a lesson's tags, and that of its pairs, at each candidate temperature.
    fn losses(&self, lesson: &Lesson, outputs: &Matrix) -> [[f32; 2]; CANDIDATES.len()] {
        let pairs = lesson.pairs.as_ref().filter(|_| lesson.tags.len() <= LONGEST_PAIRED);
        CANDIDATES.map(|temperature| {
            let of_tag = |(row, &tag): (&[f32], &u16)| {
                let scores = row[self.tag_columns()].iter();
                let mut probabilities: Vec<f32> = scores.map(|own| own / temperature).collect();
                softmax(&mut probabilities);
                -probabilities[usize::from(tag)].max(f32::MIN_POSITIVE).ln()
            };
            let of_pairs = (self.pairs.zip(pairs))
                .map_or(0.0, |(own, gold)| own.loss(&self.weights, outputs, gold, temperature));
            [outputs.rows().zip(&lesson.tags).map(of_tag).sum(), of_pairs]
        })
    }

    fn wrong_tags(&self, lesson: &Lesson, outputs: &Matrix) -> usize {
        let is_wrong = |&(row, &tag): &(&[f32], &u16)| {
            let scores = &row[self.tag_columns()];
            scores.iter().any(|&score| score > scores[usize::from(tag)])
        };
        outputs.rows().zip(&lesson.tags).filter(is_wrong).count()
    }

    /// Finds the temperatures at which some lessons that it has not seen are likeliest.
    pub(super) fn trial(
        &self,
        lessons: &[Lesson],
        held_out: &[usize],
        inputs: impl Fn(usize) -> Matrix + Sync,
    ) -> Trial {
        let judged = |&at: &usize| {
            let outputs = self.outputs(inputs(at));
            (self.losses(&lessons[at], &outputs), self.wrong_tags(&lessons[at], &outputs))
        };
        let (losses, wrong): (Vec<_>, Vec<_>) = held_out.par_iter().map(judged).unzip();
        let [tags, pairs] = [0, 1].map(|kind| {
            let total = |at: usize| losses.iter().map(|own| own[at][kind]).sum::<f32>();
            let best = (0..CANDIDATES.len()).min_by(|&a, &b| total(a).total_cmp(&total(b)));
            CANDIDATES[best.unwrap_or(0)]
        });
        let temperatures = Temperatures { tags, pairs };
        Trial { held_out: held_out.to_vec(), temperatures, wrong_tags: wrong.iter().sum() }
    }
}
