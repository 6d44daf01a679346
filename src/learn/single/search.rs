//! Finds the best question about one feature at one node.

use std::cell::RefCell;
use std::ops::Range;

use super::TreeOptions;
use super::criterion::{Cell, Sides};
use crate::learn::{Hierarchy, Test, Values, Vocabulary};

/// The events at a node, with their classes numbered from 0 among those present.
pub(super) struct Sample<'a> {
    pub classes: &'a [u16],
    pub weights: &'a [f32],
    pub totals: &'a [f64],
}

pub(super) struct Candidate {
    pub test: Test,
    pub information: f64,
    /// The criterion's gain, less what chance alone would give a question of this kind.
    pub merit: f64,
}

/// Class weights for each value that occurs, in order of value.
#[derive(Default)]
struct Table {
    values: Vec<u16>,
    starts: Vec<usize>,
    cells: Vec<Cell>,
    /// Scratch space, all zero between uses.
    dense: Vec<f32>,
    touched: Vec<u32>,
}

impl Table {
    fn fill(&mut self, column: &[u16], value_count: usize, sample: &Sample) {
        let classes = sample.totals.len();
        if self.dense.len() < value_count * classes {
            self.dense.resize(value_count * classes, 0.0);
        }
        for ((&value, &class), &weight) in column.iter().zip(sample.classes).zip(sample.weights) {
            let cell = usize::from(value) * classes + usize::from(class);
            if self.dense[cell] == 0.0 {
                self.touched.push(cell as u32);
            }
            self.dense[cell] += weight;
        }
        self.touched.sort_unstable();
        self.values.clear();
        self.starts.clear();
        self.cells.clear();
        for cell in self.touched.drain(..) {
            let (value, class) = ((cell / classes as u32) as u16, (cell % classes as u32) as u16);
            if self.values.last() != Some(&value) {
                self.values.push(value);
                self.starts.push(self.cells.len());
            }
            self.cells.push(Cell {
                class,
                weight: f64::from(std::mem::take(&mut self.dense[cell as usize])),
            });
        }
        self.starts.push(self.cells.len());
    }

    fn cells(&self, places: Range<usize>) -> &[Cell] {
        &self.cells[self.starts[places.start]..self.starts[places.end]]
    }
}

/// Naming a set costs a bit for each value. Without this charge, sets of words win by memorising.
const NATS_PER_VALUE: f64 = std::f64::consts::LN_2;
/// Events from one document are not independent, so chance earns a set more than its bits.
const SET_COST_FACTOR: f64 = 2.5;
/// Values with less weight say too little to be placed, and stay with the unseen ones.
const MIN_VALUE_WEIGHT: f64 = 2.0;

pub(super) fn best_question(
    column: &[u16],
    values: &Values,
    sample: &Sample,
    options: &TreeOptions,
) -> Option<Candidate> {
    thread_local!(static TABLE: RefCell<Table> = RefCell::default());
    TABLE.with_borrow_mut(|table| {
        table.fill(column, values.count(), sample);
        let mut search = Search { table, options, sides: Sides::new(sample.totals), best: None };
        if values.is_ordered() {
            search.thresholds();
        } else {
            search.single_values();
            match values {
                Values::Hierarchy(hierarchy) => search.branches(hierarchy),
                _ if options.sets && search.table.values.len() > 3 => search.sets(sample.totals),
                _ => {}
            }
        }
        search.best
    })
}

struct Search<'a> {
    table: &'a Table,
    options: &'a TreeOptions,
    sides: Sides<'a>,
    best: Option<Candidate>,
}

impl Search<'_> {
    /// The information and merit of the present division. `floor` keeps a simple question in the
    /// running even when chance could explain it, since that is for the pruner to judge.
    fn evaluate(&self, cost: f64, floor: f64) -> Option<(f64, f64)> {
        let (yes, no) = self.sides.weights();
        if yes.min(no) < self.options.min_events - 1e-6 {
            return None;
        }
        let information = self.sides.information();
        let earned = (1.0 - cost / information).max(floor);
        (information > self.options.min_gain.max(1e-6) && earned > 0.0)
            .then(|| (information, earned * self.sides.gain(self.options.criterion, information)))
    }

    fn offer(&mut self, evaluated: Option<(f64, f64)>, test: impl FnOnce() -> Test) {
        if let Some((information, merit)) = evaluated
            && self.best.as_ref().is_none_or(|best| merit > best.merit)
        {
            self.best = Some(Candidate { test: test(), information, merit });
        }
    }

    fn offer_simple(&mut self, rivals: usize, test: impl FnOnce() -> Test) {
        let cost = f64::from(rivals.max(1).ilog2()) * NATS_PER_VALUE;
        self.offer(self.evaluate(cost, 0.1 / (1.0 + cost)), test);
    }

    fn thresholds(&mut self) {
        let table = self.table;
        for place in (1..table.values.len()).rev() {
            self.sides.move_to_yes(table.cells(place..place + 1));
            let between = table.values[place - 1].midpoint(table.values[place]);
            self.offer_simple(table.values.len() - 1, || Test::Above(between));
        }
    }

    fn single_values(&mut self) {
        let table = self.table;
        for (place, &value) in table.values.iter().enumerate() {
            self.sides.clear();
            self.sides.move_to_yes(table.cells(place..place + 1));
            self.offer_simple(table.values.len() - 1, || Test::OneOf(vec![value]));
        }
    }

    /// Tries each branch of the hierarchy that separates some of the values present.
    fn branches(&mut self, hierarchy: &Hierarchy) {
        let table = self.table;
        let first = table.values.partition_point(|&value| value < Vocabulary::RESERVED);
        let mut runs: Vec<_> = std::iter::once(first..table.values.len()).collect();
        while let Some(run) = runs.pop() {
            let values = &table.values[run.clone()];
            let [low, .., high] = *values else { continue };
            let shared = hierarchy.shared_bits(low, high);
            let bit = hierarchy.path(low).get(shared);
            let middle = run.start
                + values.partition_point(|&value| hierarchy.path(value).get(shared) == bit);
            for half in
                [run.start..middle, middle..run.end].into_iter().filter(|_| middle < run.end)
            {
                if let Some(prefix) = hierarchy.path(table.values[half.start]).get(..=shared) {
                    self.sides.clear();
                    self.sides.move_to_yes(table.cells(half.clone()));
                    self.offer_simple(table.values.len(), || {
                        let (first, last) = hierarchy.branch(prefix);
                        Test::Between(first, last)
                    });
                }
                runs.push(half);
            }
        }
    }

    /// Orders the values by one class's share, cuts the order at its best place, and repeats with
    /// the direction that the cut shows. For two classes the first cut is already the best.
    fn sets(&mut self, totals: &[f64]) {
        let mut commonest: Vec<usize> = (0..totals.len()).collect();
        commonest.sort_by(|&a, &b| totals[b].total_cmp(&totals[a]));
        let (starts, rounds) = if totals.len() == 2 { (1, 1) } else { (2, 3) };
        for &class in &commonest[..starts] {
            let mut pulls: Vec<f64> =
                (0..totals.len()).map(|other| f64::from(other == class)).collect();
            for _ in 0..rounds {
                let Some(set) = self.best_cut(&pulls, totals) else { break };
                self.gather(&set);
                pulls = self.sides.pulls(self.options.criterion);
            }
        }
    }

    fn gather(&mut self, places: &[usize]) {
        self.sides.clear();
        for &place in places {
            self.sides.move_to_yes(self.table.cells(place..place + 1));
        }
    }

    fn best_cut(&mut self, pulls: &[f64], totals: &[f64]) -> Option<Vec<usize>> {
        let table = self.table;
        let total: f64 = totals.iter().sum();
        let mean =
            pulls.iter().zip(totals).map(|(pull, weight)| pull * weight).sum::<f64>() / total;
        let pull_of = |place: usize| {
            let (pull, weight) =
                table.cells(place..place + 1).iter().fold((0.0, 0.0), |(pull, weight), cell| {
                    (pull + pulls[usize::from(cell.class)] * cell.weight, weight + cell.weight)
                });
            (weight >= MIN_VALUE_WEIGHT).then(|| ((pull + mean) / (weight + 1.0), place))
        };
        let mut pulled: Vec<_> = (0..table.values.len()).filter_map(pull_of).collect();
        pulled.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut order: Vec<usize> = pulled.into_iter().map(|(_, place)| place).collect();
        let mut best: Option<((f64, f64), Vec<usize>)> = None;
        // From both ends and never past half, so that unseen values fall on the heavier side.
        for _ in 0..2 {
            order.reverse();
            self.sides.clear();
            let mut cut = None;
            for (taken, &place) in order.iter().enumerate() {
                self.sides.move_to_yes(table.cells(place..place + 1));
                if self.sides.weights().0 > 0.6 * total {
                    break;
                }
                let named = (taken + 1) as f64;
                let cost = named * (1.0 + (order.len() as f64 / named).ln());
                let cost = cost.min(order.len() as f64 * NATS_PER_VALUE) * SET_COST_FACTOR;
                let to_beat = cut
                    .map(|(evaluated, _)| evaluated)
                    .or(best.as_ref().map(|(evaluated, _)| *evaluated));
                if let Some(evaluated) = self.evaluate(cost, 0.0)
                    && to_beat.is_none_or(|(_, merit)| evaluated.1 > merit)
                {
                    cut = Some((evaluated, taken));
                }
            }
            best = cut.map(|(evaluated, taken)| (evaluated, order[..=taken].to_vec())).or(best);
        }
        let (evaluated, mut places) = best?;
        places.sort_unstable();
        self.offer(Some(evaluated), || {
            Test::OneOf(places.iter().map(|&place| table.values[place]).collect())
        });
        Some(places)
    }
}
