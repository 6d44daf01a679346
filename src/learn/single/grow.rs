//! Grows a tree from the top, splitting each node by its best question.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::TreeOptions;
use super::search::{Sample, best_question};
use crate::learn::question::{Branches, Split};
use crate::learn::{Cancelled, Events, Progress, Question, Schema, TreeNodeId};

/// The weight of each class that occurs at a node, in order of class.
pub(super) type Counts = Vec<(u16, f32)>;

/// Far deeper than a useful path; it keeps the recursion within a thread's stack.
const MAX_DEPTH: usize = 120;
/// Below this many events, sharing a node between cores costs more than it saves.
const PARALLEL_EVENTS: usize = 2000;

/// The events at a node, a column for each feature that still varies there.
struct Columns {
    features: Vec<(u16, Vec<u16>)>,
    classes: Vec<u16>,
    weights: Vec<f32>,
}

impl Columns {
    fn divide(self, question: &Question) -> [Self; 2] {
        let asked = self.features.iter().find(|(feature, _)| *feature == question.feature);
        let mut places = [Vec::new(), Vec::new()];
        for (place, &value) in asked.iter().flat_map(|(_, column)| column).enumerate() {
            places[usize::from(question.test.passes(value))].push(place as u32);
        }
        fn pick<T: Copy>(column: &[T], places: &[u32]) -> Vec<T> {
            places.iter().map(|&place| column[place as usize]).collect()
        }
        let mut sides = places.each_ref().map(|places| Self {
            features: Vec::new(),
            classes: pick(&self.classes, places),
            weights: pick(&self.weights, places),
        });
        for (feature, column) in self.features {
            for (side, places) in sides.iter_mut().zip(&places) {
                let values = pick(&column, places);
                if values.iter().any(|&value| value != values[0]) {
                    side.features.push((feature, values));
                }
            }
        }
        sides
    }
}

struct Grown {
    counts: Counts,
    split: Option<(Question, f32, Box<[Grown; 2]>)>,
}

/// Grows a tree on some of the events, each with its weight.
pub(super) fn grow(
    events: &Events,
    weighted: &[(usize, f32)],
    options: &TreeOptions,
    progress: &dyn Progress,
) -> Result<(Branches, Vec<Counts>), Cancelled> {
    let schema = events.schema();
    let mut features: Vec<_> = (0..schema.features.len() as u16)
        .map(|feature| (feature, Vec::with_capacity(weighted.len())))
        .collect();
    for &(event, _) in weighted {
        for ((_, column), &value) in features.iter_mut().zip(events.rows(event)) {
            column.push(value);
        }
    }
    let (classes, weights) =
        weighted.iter().map(|&(event, weight)| (events.answer(event), weight)).unzip();
    let root =
        Grower { schema, options, progress }.node(Columns { features, classes, weights }, 0)?;

    let (mut branches, mut counts) = (Branches::default(), Vec::new());
    let mut waiting = VecDeque::from([root]);
    while let Some(node) = waiting.pop_front() {
        counts.push(node.counts);
        branches.0.push(node.split.map(|(question, gain, children)| {
            let no = TreeNodeId::new(counts.len() + waiting.len());
            waiting.extend(*children);
            Split { question, no, gain }
        }));
    }
    Ok((branches, counts))
}

struct Grower<'a> {
    schema: &'a Schema,
    options: &'a TreeOptions,
    progress: &'a dyn Progress,
}

impl Grower<'_> {
    fn node(&self, columns: Columns, depth: usize) -> Result<Grown, Cancelled> {
        let mut totals = vec![0.0; self.schema.outputs()];
        for (&class, &weight) in columns.classes.iter().zip(&columns.weights) {
            totals[usize::from(class)] += f64::from(weight);
        }
        let present = (0..).zip(totals).filter(|&(_, total)| total > 0.0);
        let (classes, totals): (Vec<u16>, Vec<f64>) = present.unzip();
        let counts =
            classes.iter().zip(&totals).map(|(&class, &total)| (class, total as f32)).collect();

        let may_split = classes.len() > 1 && depth < MAX_DEPTH;
        let Some((question, gain)) =
            may_split.then(|| self.choose(&columns, &classes, &totals)).flatten()
        else {
            self.progress.advance(columns.classes.len() as u64)?;
            return Ok(Grown { counts, split: None });
        };
        let [no, yes] = columns.divide(&question);
        let (no, yes) = rayon::join(|| self.node(no, depth + 1), || self.node(yes, depth + 1));
        Ok(Grown { counts, split: Some((question, gain, Box::new([no?, yes?]))) })
    }

    fn choose(
        &self,
        columns: &Columns,
        present: &[u16],
        totals: &[f64],
    ) -> Option<(Question, f32)> {
        let renumber = |class: &u16| present.partition_point(|other| other < class) as u16;
        let classes: Vec<u16> = columns.classes.iter().map(renumber).collect();
        let sample = Sample { classes: &classes, weights: &columns.weights, totals };
        let search = |(feature, column): &(u16, Vec<u16>)| {
            let values = &self.schema.features[usize::from(*feature)].values;
            Some((*feature, best_question(column, values, &sample, self.options)?))
        };
        let candidates: Vec<_> = if classes.len() >= PARALLEL_EVENTS {
            columns.features.par_iter().filter_map(search).collect()
        } else {
            columns.features.iter().filter_map(search).collect()
        };
        // Of equals the earliest feature wins, so a schema lists the most general first.
        let (feature, best) = candidates
            .into_iter()
            .reduce(|best, next| if next.1.merit > best.1.merit + 1e-9 { next } else { best })?;
        Some((
            Question { feature, test: best.test },
            (best.information * std::f64::consts::LOG2_E) as f32,
        ))
    }
}
