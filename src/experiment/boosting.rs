//! Times gradient boosting on a parser's extension events. benches/lightgbm_peer.py runs this, and
//! then LightGBM on the very same events.

use std::path::Path;
use std::time::Instant;

use serde_json::json;

use super::{Experiment, Trial, needs_trees};
use crate::constituency::extension_boosting;
use crate::learn::{Classifier, Events, Values};
use crate::model::{Model, ModelError, TrainingOptions};
use crate::score::{Cell, Table, percent};
use crate::treebank::Annotation;

const ROUNDS: [usize; 2] = [48, 144];

pub const EXPERIMENT: Experiment = Experiment {
    name: "boosting",
    summary: "Time and accuracy of gradient boosting on a parser's events (phrase trees)",
    tables: &[],
    run: |trial| boost_and_write(trial, None),
};

/// Runs the experiment, and writes its events to `folder` for other learners.
pub fn boost_and_write(trial: &Trial, folder: Option<&Path>) -> Result<Vec<Table>, ModelError> {
    // Questions draw on counts from the sentences that made them, so the events come from the
    // others.
    let (for_questions, for_events) = trial.train.split_at(trial.train.len().div_ceil(2));
    let options = TrainingOptions { rounds: Some(1), quick: true, ..TrainingOptions::default() };
    let model = Model::train(for_questions, &options, trial.progress)?;
    let extension = model.parser().ok_or_else(needs_trees)?.classifiers()[0];
    let events_of = |sentences: &[&Annotation]| {
        Events::gather(extension.schema(), sentences, |sentence, events| {
            for decision in model.explain(sentence) {
                if let Some((_, row, class)) = decision.event().filter(|(by, ..)| by.is(extension))
                {
                    events.push(row, class);
                }
            }
        })
    };
    let (train, test) = (events_of(for_events), events_of(&trial.test));
    if let Some(folder) = folder {
        write(folder, &train, &test)
            .map_err(|cause| ModelError::Io { path: folder.to_owned(), cause })?;
    }

    let title =
        format!("Boosting on {} events of {} features", train.len(), train.schema().features.len());
    let mut table = Table::new(
        title,
        ["trees", "training seconds", "accuracy", "log loss", "microseconds an event"],
    );
    for rounds in ROUNDS {
        let started = Instant::now();
        let classifier =
            Classifier::boosted("extension", &train, &extension_boosting(rounds), trial.progress)?;
        let training = started.elapsed().as_secs_f64();
        classifier.prepare();

        let (started, mut probabilities) = (Instant::now(), Vec::new());
        let (mut right, mut loss) = (0, 0.0);
        for event in 0..test.len() {
            classifier.probabilities(test.rows(event), &mut probabilities);
            let of_answer = probabilities[usize::from(test.answer(event))];
            right += usize::from(probabilities.iter().all(|&other| other <= of_answer));
            loss -= f64::from(of_answer).ln();
        }
        let each = |total: f64| total / test.len().max(1) as f64;
        table.push([
            rounds.into(),
            Cell::Figure(training, 1),
            Cell::Figure(percent(right, test.len()), 2),
            Cell::Figure(each(loss), 4),
            Cell::Figure(each(started.elapsed().as_secs_f64() * 1e6), 2),
        ]);
    }
    Ok(vec![table])
}

/// What [`boost_and_write`] puts into its folder.
pub const EVENT_FILES: [&str; 3] = ["train.u16", "test.u16", "schema.json"];

/// Each event as little-endian `u16`s, its row and then its class, and which columns are unordered.
fn write(folder: &Path, train: &Events, test: &Events) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let [train_file, test_file, schema_file] = EVENT_FILES;
    for (name, events) in [(train_file, train), (test_file, test)] {
        let values = (0..events.len())
            .flat_map(|event| events.rows(event).iter().copied().chain([events.answer(event)]));
        std::fs::write(folder.join(name), values.flat_map(u16::to_le_bytes).collect::<Vec<_>>())?;
    }
    let features = train.schema().features.iter();
    let unordered: Vec<_> =
        features.map(|feature| matches!(feature.values, Values::Set(_))).collect();
    let schema = json!({ "unordered": unordered, "classes": train.schema().classes.len() });
    std::fs::write(folder.join(schema_file), schema.to_string())
}
