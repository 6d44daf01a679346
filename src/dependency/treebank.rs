//! The training sentences that a parser can learn from.

use rayon::prelude::*;

use super::matrix::{Link, Order};
use super::passes::Example;
use super::{MOST_UNITS, decode};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::UnitKind;

/// Neighbouring sentences share their topic, so runs of this many stay in one half.
const RUN: usize = 100;

/// The sentences whose structure the parser could have made, each with its heads.
pub(super) struct TrainingGraphs<'a> {
    pub graphs: Vec<&'a DependencyGraph>,
    pub heads: Vec<Vec<usize>>,
}

/// The links of a graph that join two of its units, or make one a root.
pub(super) fn links_of(graph: &DependencyGraph) -> impl Iterator<Item = Link> {
    let units = graph.units();
    units
        .iter()
        .enumerate()
        .filter_map(|(dependent, unit)| Link::new(dependent, unit.head, units.len()))
}

impl<'a> TrainingGraphs<'a> {
    pub fn new(graphs: &[&'a DependencyGraph]) -> Self {
        let sound = |&graph: &&'a DependencyGraph| {
            let order =
                if graph.kind() == UnitKind::Bunsetsu { Order::HeadFinal } else { Order::Free };
            let heads: Vec<usize> = links_of(graph).map(|link| link.head).collect();
            let is_whole =
                heads.len() == graph.units().len() && (1..=MOST_UNITS).contains(&heads.len());
            (is_whole && decode::is_allowed(order, &heads)).then_some((graph, heads))
        };
        let (graphs, heads) = graphs.iter().filter_map(sound).unzip();
        Self { graphs, heads }
    }

    /// An example for each sentence, which `encode` is given the index of.
    pub fn examples<S: Send>(&self, encode: impl Fn(usize) -> S + Sync) -> Vec<Example<'_, S>> {
        let example = |index: usize| {
            let (graph, heads) = (self.graphs[index], &self.heads[index]);
            Example { sentence: encode(index), graph, heads, half: index / RUN % 2 == 1 }
        };
        (0..self.graphs.len()).into_par_iter().map(example).collect()
    }
}
