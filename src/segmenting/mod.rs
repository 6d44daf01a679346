//! Finds the sentences and tokens of running text, as a treebank has them.

mod gaps;
mod paragraph;
mod scene;
mod sentences;
mod tokens;

pub use paragraph::Paragraph;
pub use sentences::SentenceFinder;
pub use tokens::TokenFinder;

use std::sync::Arc;

use crate::learn::answers::Features;
use crate::learn::{BoostOptions, Cancelled, Classifier, Events, Progress, Schema, Vocabulary};

/// The class of a gap at which a token or a sentence ends. The other is 0.
const ENDS: u16 = 1;

const BOOSTING: BoostOptions = BoostOptions {
    rounds: 160,
    leaves: 16,
    depth: 6,
    learning_rate: 0.1,
    l2: 3.0,
    min_leaf_weight: 0.5,
    min_value_weight: 1.0,
    value_cost: 1.5,
    least_hessian: 0.0,
    feature_share: 0.3,
    event_share: 1.0,
    sample_rows: 150_000,
    sure_margin: 8.0,
    early_exit: None,
};

/// With fewer cases than this of either class, there is nothing for trees to learn.
const FEWEST_OF_A_CLASS: usize = 10;

/// Trains a classifier of where a `unit` ends, or adds to an earlier one. `add_events` gives those
/// of one paragraph.
fn learn(
    unit: &str,
    earlier: Option<&Classifier>,
    features: impl FnOnce() -> Features,
    paragraphs: usize,
    add_events: impl Fn(usize, &mut Events) + Sync,
    progress: &dyn Progress,
) -> Result<Option<Classifier>, Cancelled> {
    let classes = [format!("goes on with a {unit}"), format!("ends a {unit}")];
    let new = || Schema::new(features(), Arc::new(Vocabulary::of(classes)));
    let schema = earlier.map_or_else(new, |own| Arc::clone(own.schema()));
    let events = &Events::gather(&schema, &Vec::from_iter(0..paragraphs), |&index, events| {
        add_events(index, events)
    });
    let ends = (0..events.len()).filter(|&event| events.answer(event) == ENDS).count();
    match earlier {
        Some(earlier) if events.is_empty() => Ok(Some(earlier.clone())),
        Some(earlier) => earlier.taught(events, progress).map(Some),
        None if ends.min(events.len() - ends) < FEWEST_OF_A_CLASS => Ok(None),
        None => Classifier::boosted(&format!("{unit} end"), events, &BOOSTING, progress).map(Some),
    }
}
