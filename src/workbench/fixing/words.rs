//! The single edits of a dependency graph, or of tagged words, that are worth weighing.

use super::likely::Candidate;
use crate::treebank::Annotation;
use crate::treebank::dependency::{Column, Head};
use crate::treebank::edit::{Constraint, Edit};

/// The edit that would make a fact true, with the item that it changes.
fn way_to(annotation: &Annotation, fact: &Constraint) -> Option<(Edit, usize)> {
    Some(match (fact.clone(), annotation.dependencies()) {
        (Constraint::Tag { word, tag }, None) => (Edit::Relabel { item: word, label: tag }, word),
        (Constraint::Tag { word, tag }, Some(_)) => {
            (Edit::SetColumn { unit: word, token: 0, column: Column::Tag, value: tag }, word)
        }
        (Constraint::Relation { unit, relation }, Some(graph)) => {
            let is_root = graph.units().get(unit)?.head == Head::Root;
            (!is_root && relation != "root")
                .then_some((Edit::Relabel { item: unit, label: relation }, unit))?
        }
        (Constraint::Head { unit, head }, Some(graph)) => {
            let makes_cycle = matches!(head, Head::Unit(head) if graph.ancestors(head).any(|above| above == unit));
            (!makes_cycle).then_some((Edit::SetHead { unit, head }, unit))?
        }
        _ => return None,
    })
}

pub(super) fn candidates(annotation: &Annotation, facts: &[&Constraint]) -> Vec<Candidate> {
    let present = Constraint::facts(annotation);
    let candidate = |&fact: &&Constraint| {
        let (edit, item) = way_to(annotation, fact).filter(|_| !present.contains(fact))?;
        Some(Candidate { edit, added: vec![fact.clone()], removed: Vec::new(), items: vec![item] })
    };
    facts.iter().filter_map(candidate).collect()
}
