//! How much a split improves a node.

use std::sync::LazyLock;

/// The impurity that splits reduce.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Criterion {
    #[default]
    Entropy,
    Gini,
    /// The mean of the shares of entropy and of Gini impurity that a split removes.
    Mixed,
    /// Events outside the majority class. Entropy breaks the many ties.
    ErrorRate,
}

/// The weight of one class at one value of a feature.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub class: u16,
    pub weight: f64,
}

/// The sums over classes from which one side's impurity follows.
#[derive(Clone, Copy, Default)]
struct Sums {
    weight: f64,
    x_log_x: f64,
    squares: f64,
}

impl Sums {
    fn change(&mut self, from: f64, to: f64) {
        self.weight += to - from;
        self.x_log_x += x_log_x(to) - x_log_x(from);
        self.squares += to * to - from * from;
    }

    fn entropy(&self) -> f64 {
        x_log_x(self.weight) - self.x_log_x
    }

    fn gini(&self) -> f64 {
        self.weight - self.squares / self.weight
    }
}

/// A node's events divided in two. Values move to the yes side one at a time.
pub(super) struct Sides<'a> {
    totals: &'a [f64],
    all: Sums,
    yes_counts: Vec<f64>,
    yes_classes: Vec<u16>,
    yes: Sums,
    no: Sums,
}

impl<'a> Sides<'a> {
    pub fn new(totals: &'a [f64]) -> Self {
        let mut all = Sums::default();
        totals.iter().for_each(|&total| all.change(0.0, total));
        let yes_counts = vec![0.0; totals.len()];
        Self { totals, all, yes_counts, yes_classes: Vec::new(), yes: Sums::default(), no: all }
    }

    pub fn clear(&mut self) {
        for class in self.yes_classes.drain(..) {
            self.yes_counts[usize::from(class)] = 0.0;
        }
        (self.yes, self.no) = (Sums::default(), self.all);
    }

    pub fn move_to_yes(&mut self, cells: &[Cell]) {
        for &Cell { class, weight } in cells {
            let (before, total) =
                (self.yes_counts[usize::from(class)], self.totals[usize::from(class)]);
            if before == 0.0 {
                self.yes_classes.push(class);
            }
            self.yes_counts[usize::from(class)] += weight;
            self.yes.change(before, before + weight);
            self.no.change(total - before, total - before - weight);
        }
    }

    /// The weights of the yes side and the no side.
    pub fn weights(&self) -> (f64, f64) {
        (self.yes.weight, self.no.weight)
    }

    /// The entropy that the split removes, in nats over all the events.
    pub fn information(&self) -> f64 {
        self.all.entropy() - self.yes.entropy() - self.no.entropy()
    }

    pub fn gain(&self, criterion: Criterion, information: f64) -> f64 {
        let gini = || self.all.gini() - self.yes.gini() - self.no.gini();
        match criterion {
            Criterion::Entropy => information,
            Criterion::Gini => gini(),
            Criterion::Mixed => (information / self.all.entropy() + gini() / self.all.gini()) / 2.0,
            Criterion::ErrorRate => {
                let (mut yes, mut no, mut all) = (0.0_f64, 0.0_f64, 0.0_f64);
                for (&count, &total) in self.yes_counts.iter().zip(self.totals) {
                    (yes, no, all) = (yes.max(count), no.max(total - count), all.max(total));
                }
                yes + no - all + 0.5 * information / self.all.entropy()
            }
        }
    }

    /// How strongly each class pulls a value toward the yes side (Chou's partitioning step).
    pub fn pulls(&self, criterion: Criterion) -> Vec<f64> {
        let pull = |(&yes, &total): (&f64, &f64)| {
            let prior = total / self.all.weight;
            let yes_share = (yes + prior) / (self.yes.weight + 1.0);
            let no_share = ((total - yes).max(0.0) + prior) / (self.no.weight + 1.0);
            if criterion == Criterion::Entropy {
                (yes_share / no_share).ln()
            } else {
                yes_share - no_share
            }
        };
        self.yes_counts.iter().zip(self.totals).map(pull).collect()
    }
}

fn x_log_x(x: f64) -> f64 {
    fn exact(x: f64) -> f64 {
        if x > 0.0 { x * x.ln() } else { 0.0 }
    }
    // Most counts are small whole numbers, and the logarithm is most of the cost of growing.
    static SMALL: LazyLock<Vec<f64>> =
        LazyLock::new(|| (0..4096).map(|x| exact(f64::from(x))).collect());
    let whole = x as u32;
    match SMALL.get(whole as usize) {
        Some(&known) if f64::from(whole) == x => known,
        _ => exact(x),
    }
}
