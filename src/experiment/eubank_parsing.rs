//! Eubank's table 1: how often the ATR parser's best parse, or one of its ten best, is exactly
//! right.

use rayon::prelude::*;

use super::{Experiment, Trial, needs_trees};
use crate::model::{Model, ModelError, PredictOptions, Recipe, TrainingOptions};
use crate::score::{Table, percent};
use crate::treebank::{Annotation, PhraseTree};

const TOP: usize = 10;
const BANDS: [(&str, usize, usize); 9] = [
    ("1-5", 1, 5),
    ("6-10", 6, 10),
    ("11-15", 11, 15),
    ("16-20", 16, 20),
    ("21-25", 21, 25),
    ("26-30", 26, 30),
    ("31 and up", 31, usize::MAX),
    // The report has all its conditions only up to this length.
    ("1-10", 1, 10),
    ("all", 1, usize::MAX),
];
const CONDITIONS: [&str; 3] = ["gold tags", "structure", "exact"];

pub const EXPERIMENT: Experiment = Experiment {
    name: "eubank-parsing",
    summary: "Exact match of the ATR parser by sentence length (phrase trees)",
    tables: &[1],
    run,
};

fn run(trial: &Trial) -> Result<Vec<Table>, ModelError> {
    let model = Model::train(&trial.train, &TrainingOptions::of(Recipe::Atr), trial.progress)?;
    let tests = [("in domain", &trial.test), ("out of domain", &trial.other_domain)];
    let given = tests.into_iter().filter(|(_, sentences)| !sentences.is_empty());
    given.map(|(domain, sentences)| table(&model, domain, sentences, trial)).collect()
}

fn table(
    model: &Model,
    domain: &str,
    sentences: &[&Annotation],
    trial: &Trial,
) -> Result<Table, ModelError> {
    trial.progress.stage(domain, sentences.len() as u64);
    let outcome = |sentence: &&Annotation| {
        trial.progress.advance(1)?;
        Ok((sentence.word_count(), ranks(model, sentence)?))
    };
    let outcomes = sentences.par_iter().map(outcome).collect::<Result<Vec<_>, ModelError>>()?;

    let measures = CONDITIONS
        .iter()
        .flat_map(|condition| [1, TOP].map(|top| format!("{condition}, top {top}")));
    let columns = ["words".to_owned(), "sentences".to_owned()].into_iter().chain(measures);
    let mut table = Table::new(format!("Table 1: sentences parsed exactly, {domain}"), columns);
    for (name, shortest, longest) in BANDS {
        let band: Vec<_> =
            outcomes.iter().filter(|(length, _)| (shortest..=longest).contains(length)).collect();
        let share = |condition: usize, top| {
            let found =
                band.iter().filter(|(_, ranks)| ranks[condition].is_some_and(|rank| rank < top));
            percent(found.count(), band.len()).into()
        };
        let shares = (0..CONDITIONS.len())
            .flat_map(|condition| [share(condition, 1), share(condition, TOP)]);
        table.push([name.into(), band.len().into()].into_iter().chain(shares));
    }
    Ok(table)
}

/// For each condition, where the gold tree is among the best parses.
fn ranks(model: &Model, sentence: &Annotation) -> Result<[Option<usize>; 3], ModelError> {
    let gold = sentence.phrases().ok_or_else(needs_trees)?.bare();
    let parses = |gold_tags| {
        model.parse(
            sentence,
            &PredictOptions { best: TOP, bare: true, gold_tags, ..Default::default() },
        )
    };
    let (from_gold, from_words) = (parses(true)?, parses(false)?);
    let untagged = |tree: &PhraseTree| {
        tree.filtered(|node| Some(if tree.is_preterminal(node) { "" } else { tree.text(node) }))
    };
    let structure = untagged(&gold);
    Ok([
        from_gold.iter().position(|parse| parse.annotation.phrases() == Some(&gold)),
        from_words.iter().position(|parse| {
            parse.annotation.phrases().is_some_and(|tree| untagged(tree) == structure)
        }),
        from_words.iter().position(|parse| parse.annotation.phrases() == Some(&gold)),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::testing::tree;

    #[test]
    fn a_wrong_tag_spoils_only_the_exact_match_and_a_wrong_bracket_all() {
        let [taught, retagged, flat] = [
            "(S (NP (NNS Nets)) (VP (VBD tore)))",
            "(S (NP (FW Nets)) (VP (VBD tore)))",
            "(FRAG (NNS Nets) (VBD tore))",
        ]
        .map(|text| Annotation::Phrases(tree(text)));
        let trial = Trial {
            other_domain: vec![&flat],
            ..Trial::silent(vec![&taught; 20], vec![&taught, &retagged])
        };
        let top_ones = |table: &Table| [4, 6].map(|column| table.rows[0].cells[column].to_string());
        let tables: Vec<_> = run(&trial).unwrap().iter().map(top_ones).collect();
        assert_eq!(tables, [["100.0", "50.0"], ["0.0", "0.0"]]);
    }
}
