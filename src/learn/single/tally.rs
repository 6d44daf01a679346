//! Measures any pruning of a tree on a set of events, without routing them again.

use super::DecisionTree;
use crate::learn::probability::argmax;

/// How many events of each class reach each node of a grown tree.
#[derive(Clone, Debug)]
pub struct Tally(Vec<Vec<(u16, u32)>>);

/// How a tree does on some events. Fits of several trees add up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fit {
    pub nodes: usize,
    pub events: u64,
    pub errors: u64,
    /// The bits that the right classes cost, over all the events.
    pub bits: f64,
}

impl Fit {
    /// As a percentage.
    pub fn error_rate(&self) -> f64 {
        100.0 * self.errors as f64 / self.events.max(1) as f64
    }

    /// In bits for each event.
    pub fn cross_entropy(&self) -> f64 {
        self.bits / self.events.max(1) as f64
    }
}

impl std::iter::Sum for Fit {
    fn sum<I: Iterator<Item = Self>>(fits: I) -> Self {
        fits.fold(Self::default(), |sum, fit| Self {
            nodes: sum.nodes + fit.nodes,
            events: sum.events + fit.events,
            errors: sum.errors + fit.errors,
            bits: sum.bits + fit.bits,
        })
    }
}

impl DecisionTree {
    /// Routes rows with their right classes through the whole grown tree.
    pub fn tally<'a>(&self, events: impl IntoIterator<Item = (&'a [u16], u16)>) -> Tally {
        let mut tally = vec![Vec::<(u16, u32)>::new(); self.nodes_grown()];
        for (row, class) in events {
            for node in self.branches().path(row) {
                let counts = &mut tally[node.index()];
                match counts.iter_mut().find(|(other, _)| *other == class) {
                    Some((_, count)) => *count += 1,
                    None => counts.push((class, 1)),
                }
            }
        }
        Tally(tally)
    }

    /// Scores this pruning on a tally made by any pruning of the same grown tree.
    pub fn fit(&self, tally: &Tally) -> Fit {
        let mut fit = Fit { nodes: self.nodes(), ..Fit::default() };
        self.for_each_leaf(|leaf, estimate| {
            for &(class, count) in &tally.0[leaf] {
                // A class that training never saw is always an error.
                let probability = estimate.get(usize::from(class)).copied().unwrap_or(1e-6);
                fit.events += u64::from(count);
                fit.errors +=
                    if argmax(estimate) == usize::from(class) { 0 } else { u64::from(count) };
                fit.bits -= f64::from(count) * f64::from(probability).log2();
            }
        });
        fit
    }
}
