//! Trains the ranker on counts and records that never include the word's own fold.

use std::sync::Arc;

use rayon::prelude::*;

use super::contexts::CONTEXTS;
use super::features;
use super::records::{self, Records, Trial};
use super::{BoostedTagger, Doubt, first_guesses};
use crate::learn::{BoostOptions, Cancelled, Classifier, Clusters, Events, Progress, Schema};
use crate::tagging::corpus::{Corpus, FOLDS, Sentence};
use crate::tagging::token::{Grouping, Spellings, hide_clusters};
use crate::tagging::trigram::{Smoothing, Trigram};
use crate::tagging::{Boosting, HeldOut, TagChoices};

const ROUNDS: usize = 192;
const SAMPLE_ROWS: usize = 100_000;

/// A doubtful training word.
struct Example {
    doubt: Doubt,
    sentence: usize,
    /// [`FOLDS`] where the word is seen as the finished tagger will see it.
    fold: usize,
    /// The right tag's place among the rivals, if it is there.
    answer: Option<usize>,
}

/// Tallies the records, and completes each example with those of the other folds.
fn keep_records(
    examples: &mut [Example],
    is_lean: bool,
    progress: &dyn Progress,
) -> Result<Records, Cancelled> {
    progress.stage("tag records", CONTEXTS.len() as u64);
    let mut rows = 0;
    let first_rows: Vec<usize> = (examples.iter())
        .map(|example| {
            rows += example.doubt.rivals.len();
            rows - example.doubt.rivals.len()
        })
        .collect();
    let of_kind = |kind: usize| {
        let mut trials = Vec::with_capacity(rows);
        for (Example { doubt, fold, answer, .. }, first_row) in examples.iter().zip(&first_rows) {
            trials.extend(doubt.rivals.iter().enumerate().filter_map(
                |(rival, &(tag, expected))| {
                    let (row, was_right) = ((first_row + rival) as u32, *answer == Some(rival));
                    Some(Trial {
                        key: records::key(doubt.contexts[kind]?, tag),
                        row,
                        fold: *fold,
                        expected,
                        was_right,
                    })
                },
            ));
        }
        progress.advance(1).map(|()| records::tally(trials, rows, is_lean))
    };
    let tallies: Vec<_> =
        (0..CONTEXTS.len()).into_par_iter().map(of_kind).collect::<Result<_, _>>()?;
    examples.par_iter_mut().zip(first_rows).for_each(|(example, first_row)| {
        example.doubt.complete(|_, kind, steps| {
            steps.copy_from_slice(&tallies[kind].1[first_row..][..steps.len()])
        });
    });
    Ok(Records::new(tallies.into_iter().flat_map(|(records, _)| records).collect()))
}

fn events<'a>(schema: &Arc<Schema>, examples: impl Iterator<Item = &'a Example>) -> Events {
    let mut events = Events::new(schema);
    for example in examples {
        if let Some(answer) = example.answer {
            events.push(&example.doubt.rows, answer as u16);
        }
    }
    events
}

/// The fewer the rounds, the bolder each tree must be.
fn boost_options(rounds: usize, sample_rows: usize) -> BoostOptions {
    BoostOptions {
        rounds,
        learning_rate: (22.0 / rounds as f32).clamp(0.03, 0.35),
        l2: 10.0,
        min_value_weight: 8.0,
        value_cost: 4.0,
        feature_share: 0.4,
        sample_rows,
        sure_margin: 4.0,
        ..BoostOptions::default()
    }
}

/// Half as many trees, if they are larger and see more features, come close to the tagger's own.
fn held_out_options(own: BoostOptions) -> BoostOptions {
    BoostOptions {
        rounds: own.rounds.div_ceil(2),
        learning_rate: (0.17 * (ROUNDS as f32 / own.rounds as f32)).min(0.35),
        leaves: 64,
        feature_share: 0.7,
        ..own
    }
}

impl BoostedTagger {
    pub fn train(
        corpus: &Corpus,
        Boosting { rounds, sample_factor, is_lean }: Boosting,
        clusters: Option<&Clusters>,
        held_out: Option<&mut HeldOut>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let spellings =
            Spellings::new(corpus, clusters.cloned().map_or(Grouping::None, Grouping::Whole));
        let whole = Trigram::new(corpus, None, Smoothing::Interpolation);
        let read = |sentences: &[Sentence], first: usize, trigram: &Trigram, fold: usize| {
            let (mut guesses, mut examples) = (Vec::<Vec<TagChoices>>::new(), Vec::new());
            for (sentence, number) in sentences.iter().zip(first..) {
                let mut tokens = spellings.tokens(&sentence.words, &trigram.lexicon);
                hide_clusters(&mut tokens, &trigram.lexicon, &whole.lexicon, clusters);
                let (guessed, doubts) = first_guesses(trigram, &spellings, &tokens);
                guesses.extend(held_out.is_some().then_some(guessed));
                examples.extend(doubts.into_iter().map(|doubt| {
                    let answer = doubt.place_of(sentence.tags[doubt.at]);
                    Example { doubt, sentence: number, fold, answer }
                }));
            }
            (guesses, examples)
        };
        let folds = corpus.map_folds(progress, |fold| {
            let trigram = Trigram::new(corpus, Some(fold), Smoothing::Interpolation);
            read(corpus.fold(fold), corpus.range(fold).start, &trigram, fold)
        })?;
        let (guesses, examples): (Vec<_>, Vec<_>) = folds.into_iter().unzip();
        let mut examples: Vec<Example> = examples.into_iter().flatten().collect();
        if corpus.is_small() {
            examples.extend(read(&corpus.sentences, 0, &whole, FOLDS).1);
        }
        let records = keep_records(&mut examples, is_lean, progress)?;
        let (schema, options) = (
            Schema::ranking(features(&corpus.tagset, &spellings)),
            boost_options(
                rounds.unwrap_or(ROUNDS),
                SAMPLE_ROWS.saturating_mul(sample_factor.unwrap_or(1)),
            ),
        );
        let ranker =
            Classifier::boosted("tag", &events(&schema, examples.iter()), &options, progress)?;

        if let Some(held_out) = held_out {
            held_out.extend(guesses.into_iter().flatten());
            let options = held_out_options(options);
            for (parity, name) in
                ["held-out tags, first half", "held-out tags, second half"].into_iter().enumerate()
            {
                let (own, others): (Vec<_>, Vec<_>) = examples
                    .iter()
                    .filter(|example| example.fold < FOLDS)
                    .partition(|example| example.fold % 2 == parity);
                let ranker = Classifier::boosted(
                    name,
                    &events(&schema, others.into_iter()),
                    &options,
                    progress,
                )?;
                let settled: Vec<_> = own
                    .par_iter()
                    .map_init(Vec::new, |shares, example| example.doubt.settle(&ranker, shares))
                    .collect();
                for (example, choices) in own.into_iter().zip(settled) {
                    held_out[example.sentence][example.doubt.at] = choices;
                }
            }
        }
        Ok(Self { trigram: whole, spellings, records, ranker })
    }
}
