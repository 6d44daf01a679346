//! Magerman's results: PARSEVAL scores by sentence length, and how many parses are proved best.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::{Experiment, Trial, needs_trees};
use crate::constituency::QuestionFile;
use crate::model::{Model, ModelError, PredictOptions, Recipe, TrainingOptions};
use crate::score::{Cell, Counts, Score, Table, comparable_brackets, percent};
use crate::treebank::{Annotation, PhraseTree, spans_cross};

/// The paper reports on no longer sentence.
const LONGEST: usize = 40;
const BANDS: [RangeInclusive<usize>; 2] = [1..=LONGEST, 10..=20];

pub const EXPERIMENT: Experiment = Experiment {
    name: "magerman",
    summary: "SPATTER with the paper's questions and with ours: scores and proofs (phrase trees)",
    tables: &[],
    run,
};

struct Outcome {
    words: usize,
    score: Score,
    unlabelled: Counts,
    crossings: usize,
    is_proved: bool,
}

fn run(trial: &Trial) -> Result<Vec<Table>, ModelError> {
    let sets = [
        ("The paper's questions", Some(QuestionFile::of_magerman())),
        ("The questions of `spatter`", None),
    ];
    let mut tables = Vec::new();
    for (title, only_questions) in sets {
        let options = TrainingOptions { only_questions, ..TrainingOptions::of(Recipe::Spatter) };
        let model = Model::train(&trial.train, &options, trial.progress)?;
        let short = Vec::from_iter(trial.test.iter().filter(|own| own.word_count() <= LONGEST));
        trial.progress.stage("parsing", short.len() as u64);
        let outcomes = short.par_iter().map(|sentence| {
            trial.progress.advance(1)?;
            outcome(&model, sentence)
        });
        tables.push(table(title, &outcomes.collect::<Result<Vec<_>, _>>()?));
    }
    Ok(tables)
}

fn outcome(model: &Model, sentence: &Annotation) -> Result<Outcome, ModelError> {
    let gold = sentence.phrases().ok_or_else(needs_trees)?;
    let parses = model.parse(sentence, &PredictOptions { bare: true, ..Default::default() })?;
    let parse = parses.first();
    let score = Score::of(sentence, parse.map(|parse| &parse.annotation));
    let tree = parse.and_then(|parse| parse.annotation.phrases());
    let (unlabelled, crossings) = tree.map_or((score.brackets, 0), |tree| parseval(gold, tree));
    let is_proved = parse.is_some_and(|parse| parse.is_proved_best == Some(true));
    Ok(Outcome { words: gold.word_count(), score, unlabelled, crossings, is_proved })
}

/// The brackets without their labels, and how many of the parse's cross one of the gold's.
fn parseval(gold: &PhraseTree, parse: &PhraseTree) -> (Counts, usize) {
    let [gold, parse] = comparable_brackets(gold, parse)
        .map(|brackets| Vec::from_iter(brackets.iter().map(|own| (own.start, own.end))));
    let crosses = |own: &&(usize, usize)| {
        gold.iter().any(|other| spans_cross(own.0..own.1, other.0..other.1))
    };
    let crossings = parse.iter().filter(crosses).count();
    (Counts::of(gold, parse), crossings)
}

fn table(title: &str, outcomes: &[Outcome]) -> Table {
    let columns = [
        "words",
        "sentences",
        "precision",
        "recall",
        "crossings",
        "labelled F1",
        "tags",
        "proved best",
    ];
    let mut table = Table::new(title, columns);
    for lengths in BANDS {
        let band = Vec::from_iter(outcomes.iter().filter(|own| lengths.contains(&own.words)));
        let score: Score = band.iter().map(|own| own.score).sum();
        let unlabelled = band.iter().fold(Counts::default(), |sum, own| sum + own.unlabelled);
        let crossings: usize = band.iter().map(|own| own.crossings).sum();
        table.push([
            format!("{}-{}", lengths.start(), lengths.end()).into(),
            band.len().into(),
            unlabelled.precision().into(),
            unlabelled.recall().into(),
            Cell::Figure(crossings as f64 / band.len().max(1) as f64, 2),
            score.brackets.f1().into(),
            score.tags.recall().into(),
            percent(band.iter().filter(|own| own.is_proved).count(), band.len()).into(),
        ]);
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::testing::tree;

    #[test]
    fn a_wrong_label_costs_no_precision_and_a_wrong_bracket_crosses() {
        let [taught, relabelled, crossed] = [
            "(S (NP (JJ Old) (NNS nets)) (VP (VBD tore)))",
            "(S (ADJP (JJ Old) (NNS nets)) (VP (VBD tore)))",
            "(S (NP (JJ Old)) (VP (NNS nets) (VBD tore)))",
        ]
        .map(|text| Annotation::Phrases(tree(text)));
        for table in run(&Trial::silent(vec![&taught; 20], vec![&relabelled, &crossed])).unwrap() {
            let row = Vec::from_iter(table.rows[0].cells.iter().map(Cell::to_string));
            assert_eq!(row, ["1-40", "2", "66.7", "66.7", "0.50", "50.0", "100.0", "100.0"]);
        }
    }
}
