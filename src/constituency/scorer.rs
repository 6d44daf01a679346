//! The constituent scorer, which takes a second look at each finished phrase.
//!
//! The derivation's classifiers learn from right states only. After one wrong step they go on as
//! confidently as ever, so a phrase that had to be closed badly costs nothing. The scorer learns
//! from the parser's own search which of the phrases that it tries turn out right.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::pass::Pass;
use super::search::{Beam, Guide};
use super::state::{Phase, Place, State};
use super::workspace::Workspace;
use crate::learn::{Events, Schema, Vocabulary};
use crate::treebank::PhraseTree;

pub(super) const NAME: &str = "phrase check";
/// How an explanation names it.
pub const OPINION: &str = "a check of each finished phrase";
/// The class of a phrase that belongs in the tree.
pub(super) const RIGHT: u16 = 0;
/// Wider than in parsing, since the parser strays less on sentences that it was trained on.
const EXPLORING: Beam = Beam { width: 6, threshold: 4.0, shares: true };

/// The scorer is asked the extension questions, whose answers the search has at hand.
pub(super) fn schema(pass: &Pass) -> Arc<Schema> {
    let features = pass.extractor.program.script(Phase::Extend).features.clone();
    Schema::new(features, Arc::new(Vocabulary::of(["belongs", "does not belong"])))
}

/// Parses a training sentence, and adds an event for each distinct phrase that the search tried.
pub(super) fn add_events(
    workspace: &mut Workspace,
    pass: &Pass,
    gold: &PhraseTree,
    events: &mut Events,
) {
    EXPLORING.search(workspace, pass, &Guide::default());
    let bracket = |phrase| {
        let (start, end) = pass.extractor.direction.span(
            gold.span(phrase).start,
            gold.span(phrase).end,
            gold.word_count(),
        );
        (start as u16 + 1, end as u16, workspace.vocabularies.label_symbol(gold.text(phrase)))
    };
    let gold: FxHashSet<_> =
        gold.nodes().filter(|&node| gold.is_phrase(node)).map(bracket).collect();
    let mut seen = FxHashSet::default();
    for place in 0..workspace.arena.nodes.len() as Place {
        let node = workspace.arena.node(place);
        let bracket = (node.first, node.last, node.label);
        if node.awaits_scoring() && seen.insert(bracket) {
            let row = workspace.rows(State { node: place, phase: Phase::Extend });
            events.push(row, if gold.contains(&bracket) { RIGHT } else { 1 - RIGHT });
        }
    }
}

/// What the search adds to a parse's score for a phrase with this probability of being right.
/// It is a share of the log odds, smoothed so that it is bounded. All four were tuned on craft/dev.
pub(super) fn reward(probability: f32) -> f32 {
    const WEIGHT: f32 = 0.3;
    const BIAS: f32 = 0.13;
    /// Added to the probability, which bounds the penalty for a doubted phrase.
    const SMOOTHING_FOR: f32 = 0.03;
    /// Added to its complement. It is larger, so a trusted phrase gains less than that penalty.
    const SMOOTHING_AGAINST: f32 = 0.14;
    WEIGHT * ((probability + SMOOTHING_FOR) / (1.0 - probability + SMOOTHING_AGAINST)).ln() + BIAS
}
