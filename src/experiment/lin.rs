//! Lin's tables 1, 3, 4 and 5: the error-dominant words, and what refining their models gains.

use rayon::prelude::*;

use super::eubank_tagging::{mistakes, tagged};
use super::{Experiment, Trial};
use crate::model::ModelError;
use crate::score::{Cell, Table};
use crate::tagging::{Method, RefinedWord, Refinement, Tagger, TaggerOptions, WordErrors};
use crate::treebank::TaggedWord;

/// The paper lists the questions for this word.
const EXAMPLE: &str = "than";
const UNREFINED: TaggerOptions =
    TaggerOptions { method: Method::Lin(Refinement::None), clusters: None };

pub const EXPERIMENT: Experiment = Experiment {
    name: "lin",
    summary: "Lin's error-dominant words, and what refining their models gains (tags)",
    tables: &[1, 3, 4, 5],
    run,
};

/// One row of the tables.
#[derive(Default)]
struct Outcome<'a> {
    name: &'a str,
    test: WordErrors,
    validation: WordErrors,
}

fn percent(part: f64, whole: u32) -> Cell {
    Cell::Figure(100.0 * part / f64::from(whole.max(1)), 2)
}

/// The outcome for each error-dominant word, then for them together, then for all words.
fn outcomes<'a>(tagger: &'a Tagger, test: &[Vec<TaggedWord>]) -> Vec<Outcome<'a>> {
    let words = tagger.error_dominant_words();
    let of_word = |word: &'a RefinedWord| Outcome {
        name: &word.word,
        validation: word.validation,
        ..Outcome::default()
    };
    let mut outcomes: Vec<Outcome> = words.iter().map(of_word).collect();
    let (mut total, mut all) =
        (Outcome { name: "TOTAL", ..Outcome::default() }, WordErrors::default());
    let wrong: [Vec<bool>; 3] = Refinement::ALL.map(|refinement| {
        let tagger = tagger.clone().refined_by(refinement);
        test.par_iter().flat_map_iter(|sentence| mistakes(&tagger, sentence)).collect()
    });
    for (at, token) in test.iter().flatten().enumerate() {
        let is_wrong = wrong.each_ref().map(|wrong| wrong[at]);
        all.add(is_wrong);
        if let Some(outcome) = outcomes.iter_mut().find(|outcome| outcome.name == token.word) {
            outcome.test.add(is_wrong);
            total.test.add(is_wrong);
        }
    }
    words.iter().for_each(|word| total.validation += word.validation);
    outcomes.extend([total, Outcome { name: "all words", test: all, ..Outcome::default() }]);
    outcomes
}

fn statistics(outcomes: &[Outcome]) -> Table {
    let columns = ["word", "frequency", "error rate", "share of all errors"];
    let mut table = Table::new("Table 1: the error-dominant words, in percent", columns);
    let all = outcomes.last().map(|all| all.test).unwrap_or_default();
    for &Outcome { name, test: WordErrors { tokens, errors }, .. } in outcomes {
        let errors = f64::from(errors[0]);
        let frequency = percent(tokens.into(), all.tokens);
        table.push([
            name.into(),
            frequency,
            percent(errors, tokens),
            percent(errors, all.errors[0]),
        ]);
    }
    table
}

/// The error rate after a refinement, and the share of the errors that it removed. `stage` is its
/// place in [`Refinement::ALL`].
fn gains(WordErrors { tokens, errors }: WordErrors, stage: usize) -> [Cell; 2] {
    let (before, after) = (f64::from(errors[0]), f64::from(errors[stage]));
    if tokens == 0 {
        ["".into(), "".into()]
    } else {
        [percent(after, tokens), percent(before - after, errors[0])]
    }
}

fn improvement(number: u8, model: &str, stage: usize, outcomes: &[Outcome]) -> Table {
    let title =
        format!("Table {number}: error rates in percent with {model} as the refined word model");
    let columns = ["word", "1st stage", model, "reduction", "on validation", "reduction there"];
    let mut table = Table::new(title, columns);
    for &Outcome { name, test, validation } in outcomes {
        let first = [name.into(), percent(test.errors[0].into(), test.tokens)];
        table.push([first, gains(test, stage), gains(validation, stage)].concat());
    }
    table
}

fn questions(words: &[RefinedWord]) -> Option<Table> {
    let RefinedWord { word, tree, .. } =
        words.iter().find(|word| word.word == EXAMPLE).or(words.first())?;
    let title = format!("Table 4: the questions asked by the pruned tree for \"{word}\"");
    let mut table = Table::new(title, ["question", "share of the gain"]);
    for asked in tree.question_uses().into_iter().filter(|question| question.asked > 0) {
        table.push([asked.text.into(), f64::from(100.0 * asked.importance).into()]);
    }
    Some(table)
}

/// Section 2: every sentence is tested once, by a tagger that was trained on the other folds.
fn cross_validated(
    all: &[Vec<TaggedWord>],
    folds: usize,
    trial: &Trial,
) -> Result<Table, ModelError> {
    let [mut dominant, mut validation, mut every_word] = [WordErrors::default(); 3];
    for fold in 0..folds {
        // The sentences are dealt out in turn, so that every fold has every genre.
        let part = |is_test: bool| {
            let dealt = all.iter().enumerate().filter(|(at, _)| (at % folds == fold) == is_test);
            Vec::from_iter(dealt.map(|(_, sentence)| sentence.clone()))
        };
        let tagger = Tagger::train(&part(false), &UNREFINED, trial.progress)?;
        if let [.., total, all] = &outcomes(&tagger, &part(true))[..] {
            dominant += total.test;
            validation += total.validation;
            every_word += all.test;
        }
    }
    let title = format!("Tables 3 and 5 over {folds} folds: error rates in percent");
    let columns = ["words", "1st stage", "CART", "CART reduction", "PCM", "PCM reduction"];
    let mut table = Table::new(title, columns);
    for (name, own) in
        [("error-dominant", dominant), ("on validation", validation), ("all words", every_word)]
    {
        let first = [name.into(), percent(own.errors[0].into(), own.tokens)];
        table.push([first, gains(own, 1), gains(own, 2)].concat());
    }
    Ok(table)
}

fn run(trial: &Trial) -> Result<Vec<Table>, ModelError> {
    let [train, test] = tagged(trial)?;
    let tagger = Tagger::train(&train, &UNREFINED, trial.progress)?;
    let outcomes = outcomes(&tagger, &test);
    let tables = [
        (1, Some(statistics(&outcomes))),
        (3, Some(improvement(3, "CART", 1, &outcomes))),
        (4, questions(tagger.error_dominant_words())),
        (5, Some(improvement(5, "PCM", 2, &outcomes))),
    ];
    let wanted = tables.into_iter().filter(|&(number, _)| trial.wants(number));
    let folded = trial.folds.map(|folds| cross_validated(&[train, test].concat(), folds, trial));
    Ok(wanted.filter_map(|(_, table)| table).chain(folded.transpose()?).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::eubank_tagging::tests::tables;

    #[test]
    fn both_refinements_find_the_word_that_settles_the_tag() {
        let tables = tables(run, 600).unwrap();
        let first_row = |table: usize| &tables[table].rows[0].cells;
        assert_eq!([&first_row(0)[0], &first_row(0)[3]], [&"at".into(), &Cell::Figure(100.0, 2)]);
        assert!(first_row(2)[0].to_string().starts_with("Is the word after this word "));
        for (table, column) in [(1, 3), (1, 5), (3, 3), (3, 5)] {
            assert!(first_row(table)[column].number().unwrap() > 60.0, "{}", tables[table]);
        }
    }

    #[test]
    fn the_folds_are_pooled() {
        let in_folds = |trial: &Trial| {
            let (train, test) = (trial.train.clone(), trial.test.clone());
            run(&Trial { folds: Some(3), ..Trial::silent(train, test) })
        };
        let table = tables(in_folds, 1000).unwrap().pop().unwrap();
        let figure = |row: usize, column: usize| table.rows[row].cells[column].number().unwrap();
        // One word in three is "at", and no other is ever wrong.
        assert!((figure(0, 1) - 3.0 * figure(2, 1)).abs() < 0.05, "{table}");
        assert!(figure(0, 3) > 60.0 && figure(0, 5) > 60.0, "{table}");
    }
}
