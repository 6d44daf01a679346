//! Saying how each of the n-best parses differs from the best.

use super::parse::Parse;
use crate::treebank::Annotation;
use crate::treebank::dependency::Head;
use crate::workbench::diff::Diff;
use crate::workbench::item;

/// A summary names at most this many changes.
const MOST_NAMED: usize = 4;

/// The items that a parse has and the best lacks, and those of the best that it lacks altogether.
pub fn changes(best: &Annotation, other: &Annotation) -> [Vec<usize>; 2] {
    let diff = Diff::between(best, other);
    let lost = diff.differing(0).filter(|&item| diff.twins[0][item].is_none());
    [diff.differing(1).collect(), lost.collect()]
}

/// The same in words.
pub fn described_changes(best: &Annotation, other: &Annotation) -> Vec<String> {
    let [added, lost] = changes(best, other);
    let addition = |item: usize| match other.dependencies().map(|graph| graph.units()[item].head) {
        Some(Head::Unit(head)) => {
            format!(
                "{} →{} {}",
                item::words(other, item),
                item::label(other, item),
                item::words(other, head)
            )
        }
        _ => format!("+{}", item::outline(other, item)),
    };
    let loss = |item: usize| format!("−{}", item::outline(best, item));
    added.into_iter().map(addition).chain(lost.into_iter().map(loss)).collect()
}

/// Gives each parse its summary. The changes that the fewest other parses share come first, so that
/// a summary that is cut short still tells it from them.
pub fn summarised(mut parses: Vec<Parse>) -> Vec<Parse> {
    let [best, others @ ..] = &mut parses[..] else { return parses };
    "the best".clone_into(&mut best.summary);
    let all: Vec<_> =
        others.iter().map(|other| described_changes(&best.annotation, &other.annotation)).collect();
    for (other, own) in others.iter_mut().zip(&all) {
        let mut own = own.clone();
        own.sort_by_cached_key(|change| {
            all.iter().filter(|changes| changes.contains(change)).count()
        });
        own.truncate(MOST_NAMED);
        other.summary =
            if own.is_empty() { "differs in details".to_owned() } else { own.join(", ") };
    }
    parses
}
