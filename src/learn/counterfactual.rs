//! What would change a decision: other answers are tried by running the classifier on them.

use super::asked::Asked;
use super::ledger::Ledger;
use super::scene::Scene;
use super::{Test, Values};
use crate::wording::{Mood, Value};

/// These three bound the search to a few milliseconds.
const MOST_CHANGES: usize = 2;
const FEATURES_TRIED: usize = 12;
const VALUES_TRIED: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub struct Counterfactual {
    /// Each is to follow "if".
    pub suppositions: Vec<String>,

    /// The rows with those answers, end to end.
    pub rows: Vec<u16>,
}

#[derive(Clone, Copy)]
struct Change {
    feature: u16,
    value: u16,
    /// The one candidate whose answer changes. An answer that all of them share changes for all.
    only: Option<u16>,
}

impl Change {
    fn apply(self, asked: &mut Asked) {
        let width = asked.classifier.schema().features.len();
        for (choice, row) in (0..).zip(asked.rows.chunks_exact_mut(width)) {
            if self.only.is_none_or(|only| only == choice) {
                row[usize::from(self.feature)] = self.value;
            }
        }
    }
}

/// A reader can try another word, but not other counts from training. So a statistic is changed
/// only alone, and only where no single change to the sentence would do.
pub(super) fn search(ledger: &Ledger, scene: &dyn Scene) -> Option<Counterfactual> {
    let features = &ledger.asked.classifier.schema().features;
    let is_statistic =
        |change: &Change| features[usize::from(change.feature)].wording.is_statistic();
    let (statistics, facts) = changes(ledger, scene).into_iter().partition(is_statistic);
    match search_among(facts, MOST_CHANGES, ledger, scene) {
        Some(found) if found.suppositions.len() == 1 => Some(found),
        found => search_among(statistics, 1, ledger, scene).or(found),
    }
}

/// Every single change is tried before any pair. Further changes are added greedily.
fn search_among(
    mut open: Vec<Change>,
    most: usize,
    ledger: &Ledger,
    scene: &dyn Scene,
) -> Option<Counterfactual> {
    let (mut asked, mut made) = (ledger.asked.clone(), Vec::new());
    let wanted = usize::from(ledger.rival);
    while made.len() < most {
        let mut trial = asked.clone();
        let mut closest: Option<(Change, f32)> = None;
        for &change in &open {
            trial.rows.copy_from_slice(&asked.rows);
            change.apply(&mut trial);
            let probabilities = trial.probabilities();
            let probability = probabilities[wanted];
            if probabilities
                .iter()
                .enumerate()
                .all(|(other, &own)| other == wanted || own < probability)
            {
                made.push(change);
                let suppositions =
                    made.iter().map(|&change| supposition(ledger, change, scene)).collect();
                return Some(Counterfactual { suppositions, rows: trial.rows });
            }
            if closest.is_none_or(|(_, best)| probability > best) {
                closest = Some((change, probability));
            }
        }
        let (change, _) = closest?;
        change.apply(&mut asked);
        // Two changes to one word could contradict each other.
        let topic = ledger.topic(change.feature, scene);
        open.retain(|other| ledger.topic(other.feature, scene) != topic);
        made.push(change);
    }
    None
}

/// The changes worth trying, first those to the features that did most for the leader.
fn changes(ledger: &Ledger, scene: &dyn Scene) -> Vec<Change> {
    let (asked, schema) = (ledger.asked, ledger.asked.classifier.schema());

    // A topic of several words is a phrase, whose label follows from its words and cannot just change.
    let is_worth_trying = |&(&feature, _): &(&u16, _)| {
        !schema.features[usize::from(feature)].wording.is_derived()
            && ledger.is_telling(feature, scene)
            && !ledger.topic(feature, scene).contains(' ')
    };
    let mut entries: Vec<_> = ledger.entries.iter().filter(is_worth_trying).collect();
    entries.sort_by(|a, b| b.1.total.total_cmp(&a.1.total));
    let mut changes = Vec::new();
    for (&feature, entry) in entries.into_iter().take(FEATURES_TRIED) {
        let telling = entry.telling();
        let now = asked.value(telling.of, feature);
        let is_shared = asked
            .rows
            .chunks_exact(schema.features.len())
            .all(|row| row[usize::from(feature)] == now);
        let only = (!is_shared).then_some(telling.of);
        let values = other_values(
            &schema.features[usize::from(feature)].values,
            now,
            &telling.question.test,
        );
        changes.extend(values.into_iter().map(|value| Change { feature, value, only }));
    }
    changes
}

/// Numbers come nearest first. Names come commonest first, after those that the test names.
fn other_values(values: &Values, now: u16, test: &Test) -> Vec<u16> {
    let mut others: Vec<u16> = match test {
        _ if values.is_ordered() => (0..values.count() as u16).collect(),
        Test::OneOf(set) if !test.passes(now) => {
            set.iter().copied().take(VALUES_TRIED / 2).collect()
        }
        Test::Between(first, _) if !test.passes(now) => vec![*first],
        _ => Vec::new(),
    };
    if values.is_ordered() {
        others.sort_by_key(|value| value.abs_diff(now));
    } else {
        others.extend((0..values.count() as u16).take(VALUES_TRIED));
    }
    // "A rare word" or "lacking" would tell the reader nothing to try.
    // Nor would a comma in place of a word.
    let is_wordlike = |value: u16| match values.value(value) {
        Value::Name(name) => name.starts_with(char::is_alphanumeric),
        _ => true,
    };
    let is_telling = |&value: &u16| {
        matches!(values.value(value), Value::Name(_) | Value::Range { .. })
            && (is_wordlike(value) || !is_wordlike(now))
    };
    others.into_iter().filter(|&value| value != now).filter(is_telling).take(VALUES_TRIED).collect()
}

fn supposition(ledger: &Ledger, change: Change, scene: &dyn Scene) -> String {
    let feature = &ledger.asked.classifier.schema().features[usize::from(change.feature)];
    let choice = change.only.unwrap_or(ledger.chosen);
    feature.say(change.value, Mood::Supposition, &|place| scene.mention(choice, place))
}
