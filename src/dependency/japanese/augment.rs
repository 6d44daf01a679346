//! Varies training sentences at random, so that the trees do not lean on one style of writing.

use super::bunsetsu::Bunsetsu;
use super::roles::Role;
use super::vocabularies::{BunsetsuVocabularies, Profiles};
use crate::learn::Vocabulary;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::Unit;

/// A smaller treebank has too little to spare.
pub(super) const FEWEST_SENTENCES: usize = 2000;
/// The share of the sentences that lose their commas. Casual writers use fewer.
const WITHOUT_COMMAS: f32 = 0.2;
/// The share of the bunsetsu whose ending is shown as unknown, which leaves its role to go by.
const UNKNOWN_ENDINGS: f32 = 0.1;

pub(super) fn varied<'a>(
    vocabularies: &'a BunsetsuVocabularies,
    graph: &DependencyGraph,
    seed: u64,
) -> Profiles<'a> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut profiles = if rng.f32() < WITHOUT_COMMAS {
        let units = graph.units().iter().map(without_comma).collect();
        vocabularies.profiles(&DependencyGraph::new(graph.kind(), units))
    } else {
        vocabularies.profiles(graph)
    };
    for unit in profiles.units.iter_mut().filter(|_| rng.f32() < UNKNOWN_ENDINGS) {
        [unit.ending, unit.kind, unit.tail, unit.last, unit.conjugation] = [Vocabulary::OTHER; 5];
    }
    profiles
}

/// The items of a list keep their commas, which are all that parts them.
fn without_comma(unit: &Unit) -> Unit {
    let (bunsetsu, mut unit) = (Bunsetsu::new(&unit.tokens), unit.clone());
    let is_listed = Role::of(bunsetsu, bunsetsu.category()) == Role::BareNoun;
    if bunsetsu.has_comma() && unit.tokens.len() > 1 && !is_listed {
        unit.tokens.pop();
    }
    unit
}
