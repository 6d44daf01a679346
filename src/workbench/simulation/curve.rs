//! Accuracy against words annotated, when sentences are taken at random or by the parser's doubts.

use rustc_hash::FxHashSet;

use crate::learn::{Progress, Silent};
use crate::model::{Model, ModelError, PredictOptions, TrainingOptions};
use crate::score::{Score, Table, predict_all};
use crate::treebank::Annotation;
use crate::workbench::predictions::Parse;

/// All orders start from the same random sentences, with about this many words. Each round doubles
/// them.
const FIRST_WORDS: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Order {
    Random,
    /// By the least sure part, which favours long sentences.
    Uncertainty,
    /// By the doubt of all parts, for each word.
    PerWord,
    /// The same, times the share of the words that no sentence taken so far has.
    Diverse,
}

const ORDERS: [(Order, &str); 4] = [
    (Order::Random, "random"),
    (Order::Uncertainty, "uncertainty"),
    (Order::PerWord, "uncertainty a word"),
    (Order::Diverse, "uncertainty and new words"),
];

/// The sentences still to be annotated, each with how much it is wanted. The next is last.
type Waiting<'a> = Vec<(f32, &'a Annotation)>;

fn rank(waiting: &mut Waiting, model: &Model, order: Order) -> Result<(), ModelError> {
    let sentences: Vec<&Annotation> = waiting.iter().map(|own| own.1).collect();
    let options = PredictOptions { bare: true, ..PredictOptions::default() };
    for ((doubt, _), parse) in
        waiting.iter_mut().zip(predict_all(model, &sentences, &options, &Silent)?)
    {
        *doubt = parse.map(Parse::from).map_or(0.0, |parse| match order {
            Order::Uncertainty => 1.0 - parse.confidence().unwrap_or(1.0),
            _ => parse.doubt_a_word(),
        });
    }
    waiting.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(())
}

fn take_next<'a>(
    waiting: &mut Waiting<'a>,
    order: Order,
    seen: &FxHashSet<&str>,
) -> Option<&'a Annotation> {
    if order != Order::Diverse {
        return waiting.pop().map(|own| own.1);
    }
    // No share is above one, so the search can stop at the first doubt that is below the best.
    let mut best = (-1.0, waiting.len().checked_sub(1)?);
    for (at, &(doubt, sentence)) in waiting.iter().enumerate().rev() {
        if doubt <= best.0 {
            break;
        }
        let words = sentence.words();
        let new = words.iter().filter(|word| !seen.contains(*word)).count();
        let worth = doubt * new as f32 / (words.len() + 1) as f32;
        best = if worth > best.0 { (worth, at) } else { best };
    }
    Some(waiting.remove(best.1).1)
}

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
    progress.stage("learning curves", (ORDERS.len() * budgets.len()) as u64);
    let options = PredictOptions { bare: true, ..PredictOptions::default() };
    let mut rows = Vec::new();
    for (order, name) in ORDERS {
        let mut waiting: Waiting = pool.iter().map(|&sentence| (0.0, sentence)).collect();
        fastrand::Rng::with_seed(1995).shuffle(&mut waiting);
        let (mut annotated, mut words, mut seen) = (Vec::new(), 0, FxHashSet::default());
        for &budget in &budgets {
            if waiting.is_empty() {
                break;
            }
            let by = if annotated.is_empty() { Order::Random } else { order };
            while words < budget
                && let Some(next) = take_next(&mut waiting, by, &seen)
            {
                words += next.word_count();
                seen.extend(next.words());
                annotated.push(next);
            }
            let model = Model::train(&annotated, training, &Silent)?;
            let parses = predict_all(&model, test, &options, &Silent)?;
            let score = Score::total(
                test.iter()
                    .zip(&parses)
                    .map(|(&gold, parse)| (gold, parse.as_ref().map(|parse| &parse.annotation))),
            );
            rows.push((budget, order, name, words, annotated.len(), score.headline()));
            if order != Order::Random && Some(&budget) != budgets.last() {
                rank(&mut waiting, &model, order)?;
            }
            progress.advance(1)?;
        }
    }
    rows.sort_by_key(|&(budget, order, ..)| (budget, order));
    let mut table =
        Table::new("Accuracy against words annotated", ["order", "words", "sentences", "score"])
            .plotting(3);
    for (_, _, name, words, sentences, score) in rows {
        table.push([name.into(), words.into(), sentences.into(), score.into()]);
    }
    Ok(table)
}
