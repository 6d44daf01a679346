//! Tables 1 to 4 of Johnson (2002), and the comparison of rankings that its section 2.4 reports.

use std::cmp::Reverse;

use clap::ValueEnum;
use rayon::prelude::*;

use super::{Experiment, Trial, needs_trees};
use crate::empties::{Method, Ranking, Restorer};
use crate::model::{Model, ModelError, PredictOptions, Recipe, TrainingOptions};
use crate::score::{Cell, Counts, EmptyKind, EmptyScore, Measure, Table};
use crate::treebank::{Annotation, PhraseTree};

pub const EXPERIMENT: Experiment = Experiment {
    name: "johnson",
    summary: "Johnson's empty-node patterns, on gold trees and on the output of `spatter` (Penn trees)",
    tables: &[1, 2, 3, 4],
    run,
};

fn trees<'a>(sentences: &[&'a Annotation]) -> Vec<&'a PhraseTree> {
    sentences.iter().filter_map(|sentence| sentence.phrases()).collect()
}

fn run(trial: &Trial<'_>) -> Result<Vec<Table>, ModelError> {
    let (train, test) = (trees(&trial.train), trees(&trial.test));
    if train.is_empty() {
        return Err(needs_trees());
    }
    let restorer = Restorer::train(&train, Method::Johnson(Ranking::Depth), trial.progress)?;
    let mut tables = Vec::new();
    tables.extend(trial.wants(1).then(|| distribution(&train)));
    tables.extend(trial.wants(2).then(|| commonest_patterns(&restorer)));
    if trial.wants(3) || trial.wants(4) {
        let stripped: Vec<_> = test.iter().map(|tree| Some(tree.bare())).collect();
        let parsed = parse(trial)?;
        let scores = [
            ("", score(&restorer, &test, &stripped)),
            ("parsed ", score(&restorer, &test, &parsed)),
        ];
        if trial.wants(3) {
            tables.push(evaluation("Table 3. Empty nodes", &scores, |score| &score.nodes, 1));
        }
        if trial.wants(4) {
            let title = "Table 4. Empty nodes with antecedents";
            tables.push(evaluation(title, &scores, |score| &score.with_antecedents, 0));
        }
        tables.push(rankings(&restorer, &test, &stripped));
    }
    Ok(tables)
}

/// The test trees as a parser trained on the same treebank has them.
fn parse(trial: &Trial<'_>) -> Result<Vec<Option<PhraseTree>>, ModelError> {
    let parser = Model::train(&trial.train, &TrainingOptions::of(Recipe::Spatter), trial.progress)?;
    let options = PredictOptions { bare: true, ..PredictOptions::default() };
    let test = trial.test.par_iter().filter(|sentence| sentence.phrases().is_some());
    let best = |sentence: &&Annotation| {
        parser.parse(sentence, &options).ok()?.first()?.annotation.phrases().cloned()
    };
    Ok(test.map(best).collect())
}

fn rankings(restorer: &Restorer, gold: &[&PhraseTree], stripped: &[Option<PhraseTree>]) -> Table {
    let mut table =
        Table::new("Section 2.4. The three rankings", ["ranking", "F", "F with antecedents"]);
    for &ranking in Ranking::value_variants() {
        let score = score(&restorer.ranked(ranking), gold, stripped);
        let figures = [score.nodes.overall().f1(), score.with_antecedents.overall().f1()];
        table.push(
            [format!("{ranking:?}").to_lowercase().into()]
                .into_iter()
                .chain(figures.map(Cell::from)),
        );
    }
    table
}

fn score(restorer: &Restorer, gold: &[&PhraseTree], input: &[Option<PhraseTree>]) -> EmptyScore {
    let restored: Vec<_> = input
        .par_iter()
        .map(|tree| tree.as_ref().map(|tree| restorer.restore(tree, None)))
        .collect();
    EmptyScore::total(
        gold.iter()
            .enumerate()
            .map(|(at, &gold)| (at, gold, restored.get(at).and_then(Option::as_ref))),
    )
}

const KIND_COLUMNS: [&str; 3] = ["antecedent", "category", "kind"];

fn names(kind: &EmptyKind) -> [Cell; 3] {
    [&kind.antecedent, &kind.category, &kind.kind].map(|name| name.as_str().into())
}

fn distribution(trees: &[&PhraseTree]) -> Table {
    let measure = EmptyScore::total(trees.iter().map(|&tree| (0, tree, None))).with_antecedents;
    let title =
        format!("Table 1. The commonest of the {} empty nodes in training", measure.overall().gold);
    let mut table = Table::new(title, KIND_COLUMNS.into_iter().chain(["count"]));
    for kind in measure.kinds().into_iter().take(10) {
        table.push(names(kind).into_iter().chain([measure.of(kind).gold.into()]));
    }
    table
}

fn commonest_patterns(restorer: &Restorer) -> Table {
    let mut patterns: Vec<_> = restorer.patterns().iter().collect();
    patterns.sort_by_key(|pattern| Reverse(pattern.count));
    let kept = patterns.iter().filter(|pattern| pattern.kept).count();
    let title =
        format!("Table 2. The commonest of {} patterns, of which {kept} are kept", patterns.len());
    let mut table = Table::new(title, ["count", "match", "kept", "pattern"]);
    for pattern in patterns.into_iter().take(15) {
        let counts = [pattern.count, pattern.matches].map(|count| Cell::Count(count as usize));
        table.push(
            counts.into_iter().chain([
                if pattern.kept { "yes" } else { "no" }.into(),
                pattern.to_string().into(),
            ]),
        );
    }
    table
}

/// The overall figures and those of the commonest kinds, without the first `skipped` of their
/// names.
fn evaluation(
    title: &str,
    scores: &[(&str, EmptyScore)],
    measure: fn(&EmptyScore) -> &Measure<EmptyKind>,
    skipped: usize,
) -> Table {
    let heads = KIND_COLUMNS.into_iter().skip(skipped).chain(["gold"]).map(str::to_owned);
    let figures = scores
        .iter()
        .flat_map(|(input, _)| ["P", "R", "F"].map(|figure| format!("{input}{figure}")));
    let mut table = Table::new(title, heads.chain(figures));
    let mut push = |names: Vec<Cell>, counts: &dyn Fn(&Measure<EmptyKind>) -> Counts| {
        let counts: Vec<_> = scores.iter().map(|(_, score)| counts(measure(score))).collect();
        let figures =
            counts.iter().flat_map(|counts| [counts.precision(), counts.recall(), counts.f1()]);
        table.push(names.into_iter().chain([counts[0].gold.into()]).chain(figures.map(Cell::from)));
    };
    push(["(overall)", "", ""].map(Cell::from)[..3 - skipped].to_vec(), &Measure::overall);
    let from_gold = measure(&scores[0].1);
    for kind in from_gold.kinds().into_iter().take(10).filter(|kind| from_gold.of(kind).gold > 0) {
        push(names(kind)[skipped..].to_vec(), &|measure| measure.of(kind));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::Silent;
    use crate::treebank::testing::{corpus, tree};

    #[test]
    fn the_tables_count_what_was_restored() {
        let passive =
            tree("(S (NP-SBJ-1 (NNS Nets)) (VP (VBD were) (VP (VBN mended) (NP (-NONE- *-1)))))");
        let passive = Annotation::Phrases(passive);
        let tables = run(&Trial::silent(vec![&passive; 20], vec![&passive; 2])).unwrap();
        let first_row = |table: &Table| {
            table.rows[0].cells.iter().map(Cell::to_string).collect::<Vec<_>>().join("|")
        };
        assert_eq!(
            tables.iter().map(first_row).collect::<Vec<_>>(),
            [
                "NP|NP|*|20",
                "20|20|yes|(S NP-1 (VP AUX (VP VBN_t (NP (-NONE- *-1)))))",
                "(overall)||2|100.0|100.0|100.0|100.0|100.0|100.0",
                "(overall)|||2|100.0|100.0|100.0|100.0|100.0|100.0",
                "depth|100.0|100.0",
            ]
        );
    }

    #[test]
    #[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
    fn trees_choose_better_than_patterns_alone() {
        let trees = crate::formats::read_trees(corpus("data/craft/dev")).unwrap();
        let trees: Vec<_> = trees.iter().collect();
        let (train, test) = (&trees[..80], &trees[2500..]);
        let stripped: Vec<_> = test.iter().map(|tree| Some(tree.bare())).collect();
        let [johnson, boosted] = [Method::Johnson(Ranking::Depth), Method::Boosted].map(|method| {
            let restorer = Restorer::train(train, method, &Silent).unwrap();
            score(&restorer, test, &stripped).with_antecedents.overall().f1()
        });
        assert!(johnson > 35.0 && boosted > johnson + 5.0, "{johnson} {boosted}");
    }
}
