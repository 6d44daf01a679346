//! Ranks the single edits of an analysis by how likely the model finds what they say.

use std::sync::Arc;

use super::wording::described;
use super::{phrases, words};
use crate::model::Beliefs;
use crate::treebank::Annotation;
use crate::treebank::edit::{Constraint, Edit};
use crate::workbench::popup::Fix;

/// An edit gives way to one that says more, if that has this share of its probability.
const NEARLY_AS_LIKELY: f32 = 0.5;
/// Edits that share a change, with probabilities this near, are taken to lead to one parse.
const ALIKE: f32 = 0.8;
/// The less likely edits are not compared with each other, as few of them are ever listed.
const MOST_COMPARED: usize = 150;

pub(super) struct Candidate {
    pub edit: Edit,
    /// The facts that it adds, and the phrases that it removes.
    pub added: Vec<Constraint>,
    pub removed: Vec<Constraint>,
    pub items: Vec<usize>,
}

impl Candidate {
    fn changes(&self) -> impl Iterator<Item = &Constraint> {
        self.added.iter().chain(&self.removed)
    }

    /// That of its least likely change.
    fn probability(&self, beliefs: &Beliefs) -> f32 {
        let against = self.removed.iter().map(|fact| 1.0 - beliefs.of(fact));
        self.added.iter().map(|fact| beliefs.of(fact)).chain(against).fold(1.0, f32::min)
    }

    fn takes_back(&self, correction: &Constraint) -> bool {
        self.removed.contains(correction) || self.added.iter().any(|own| own.rules_out(correction))
    }

    fn is_part_of(&self, other: &Self) -> bool {
        self.changes().all(|change| other.changes().any(|own| own == change))
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.changes().any(|change| other.changes().any(|own| own == change))
    }
}

/// Likeliest first. None takes back one of the corrections. Without a model's beliefs, they are the
/// edits that need no label.
pub fn likely_fixes(
    annotation: &Arc<Annotation>,
    beliefs: Option<&Beliefs>,
    corrections: &[Constraint],
) -> Vec<Fix> {
    // The beliefs come in no order, and the list must be the same each time.
    let mut facts: Vec<&Constraint> = beliefs.into_iter().flat_map(Beliefs::facts).collect();
    facts.sort_by_cached_key(|fact| format!("{fact:?}"));
    let candidates = match annotation.phrases() {
        Some(tree) => phrases::candidates(annotation, tree, &facts),
        None => words::candidates(annotation, &facts),
    };
    let weighed = |own: Candidate| (beliefs.map_or(0.0, |beliefs| own.probability(beliefs)), own);
    let is_open = |own: &Candidate| !corrections.iter().any(|fact| own.takes_back(fact));
    let mut ranked: Vec<_> = candidates.into_iter().filter(is_open).map(weighed).collect();
    let size = |own: &Candidate| own.changes().count();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(size(&b.1).cmp(&size(&a.1))));

    let compared = &ranked[..ranked.len().min(MOST_COMPARED)];
    let mut leading: Vec<&(f32, Candidate)> = Vec::new();
    let mut fixes = Vec::new();
    for entry @ (probability, own) in &ranked {
        let says_more = |(theirs, other): &(f32, Candidate)| {
            *theirs > NEARLY_AS_LIKELY * probability
                && size(other) > size(own)
                && own.is_part_of(other)
        };
        let is_alike = |(theirs, other): &&(f32, Candidate)| {
            *probability > ALIKE * theirs && own.overlaps(other)
        };
        let is_echo = fixes.len() >= MOST_COMPARED
            || compared.iter().any(says_more)
            || leading.iter().any(is_alike);
        leading.extend((!is_echo).then_some(entry));
        fixes.push(Fix {
            text: described(annotation, &own.edit),
            edit: own.edit.clone(),
            probability: *probability,
            items: own.items.clone(),
            is_echo,
        });
    }
    fixes
}
