//! Accuracy against words annotated, when sentences are taken at random or least confident first.

use rayon::prelude::*;

use crate::learn::{Progress, Silent};
use crate::model::{Model, ModelError, PredictOptions, TrainingOptions};
use crate::score::{Score, Table, predict_all};
use crate::treebank::Annotation;
use crate::workbench::predictions::Parse;

/// Both orders start from the same random sentences, with about this many words. Each round doubles
/// them.
const FIRST_WORDS: usize = 1000;

/// Annotates `pool` up to `most_words` in each order, and scores each round's model on `test`.
pub fn learning_curve(
    pool: &[&Annotation],
    test: &[&Annotation],
    most_words: usize,
    training: &TrainingOptions,
    progress: &dyn Progress,
) -> Result<Table, ModelError> {
    let budgets: Vec<_> =
        std::iter::successors(Some(FIRST_WORDS.min(most_words)), |words| words.checked_mul(2))
            .take_while(|&words| words <= most_words)
            .collect();
    progress.stage("learning curves", 2 * budgets.len() as u64);
    let options = PredictOptions { bare: true, ..PredictOptions::default() };
    let mut rows = Vec::new();
    for by_doubt in [false, true] {
        let mut waiting = pool.to_vec();
        fastrand::Rng::with_seed(1995).shuffle(&mut waiting);
        let (mut annotated, mut words) = (Vec::new(), 0);
        for &budget in &budgets {
            if waiting.is_empty() {
                break;
            }
            while words < budget
                && let Some(next) = waiting.pop()
            {
                words += next.words().len();
                annotated.push(next);
            }
            let model = Model::train(&annotated, training, &Silent)?;
            let parses = predict_all(&model, test, &options, &Silent)?;
            let score = Score::total(
                test.iter()
                    .zip(&parses)
                    .map(|(&gold, parse)| (gold, parse.as_ref().map(|parse| &parse.annotation))),
            );
            rows.push((budget, by_doubt, words, annotated.len(), score.headline()));
            if by_doubt && Some(&budget) != budgets.last() {
                // This is the order of the workbench's queue. The next to be annotated goes last.
                let parses = predict_all(&model, &waiting, &options, &Silent)?;
                let confidence = |parse: Option<_>| {
                    parse.and_then(|parse| Parse::from(parse).confidence()).unwrap_or(1.0)
                };
                let mut ranked: Vec<_> =
                    parses.into_par_iter().map(confidence).zip(waiting).collect();
                ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
                waiting = ranked.into_iter().map(|(_, sentence)| sentence).collect();
            }
            progress.advance(1)?;
        }
    }
    rows.sort_by_key(|&(budget, by_doubt, ..)| (budget, by_doubt));
    let mut table =
        Table::new("Accuracy against words annotated", ["order", "words", "sentences", "score"])
            .plotting(3);
    for (_, by_doubt, words, sentences, score) in rows {
        table.push([
            if by_doubt { "uncertainty" } else { "random" }.into(),
            words.into(),
            sentences.into(),
            score.into(),
        ]);
    }
    Ok(table)
}
