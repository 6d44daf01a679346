//! Tables 5 to 10 of Haruno, Shirai and Ooyama (1998).

use super::{Experiment, Trial};
use crate::dependency::{
    DependencyError, DependencyOptions, DependencyParser, DependencyRecipe, HeadWords,
    ParseOptions, Thesaurus,
};
use crate::learn::{Progress, Pruner, Pruning, Silent};
use crate::model::ModelError;
use crate::score::{Cell, Score, Table};
use crate::treebank::{Annotation, DependencyGraph};

/// The training sentences of tables 5, 7 and 8.
const USUAL_SIZE: usize = 10_000;
/// The paper's sizes of training set, with its accuracies for one tree and for five.
const SIZES: [(usize, f64, f64); 6] = [
    (3000, 82.07, 83.10),
    (6000, 82.70, 84.03),
    (10_000, 83.52, 84.44),
    (20_000, 84.07, 84.74),
    (30_000, 84.27, 84.91),
    (50_000, 84.33, 85.03),
];
const CONFIDENCES: [(f64, f64); 4] = [(0.25, 82.01), (0.5, 83.43), (0.75, 83.52), (0.95, 83.35)];
/// The features that table 7 removes, by their place among the 13, with the paper's loss if it is
/// legible.
const REMOVED: [(usize, Option<f64>); 11] = [
    (1, Some(-0.07)),
    (2, None),
    (3, None),
    (4, None),
    (6, None),
    (7, Some(0.52)),
    (8, Some(1.62)),
    (9, Some(0.0)),
    (10, Some(5.21)),
    (11, Some(1.79)),
    (12, Some(0.01)),
];
const ROUNDS: [f64; 6] = [84.32, 84.93, 84.89, 84.86, 85.03, 85.01];
const BOOSTING_CONFIDENCE: Pruning = Pruning::at(Pruner::Confidence, 0.55);

pub const EXPERIMENT: Experiment = Experiment {
    name: "haruno",
    summary: "Haruno's Japanese parser: pruning, features, head words and AdaBoost (KNP or CaboCha)",
    tables: &[5, 6, 7, 8, 9, 10],
    run,
};

struct Trials<'a> {
    training: Vec<&'a DependencyGraph>,
    test: &'a [&'a Annotation],
    progress: &'a dyn Progress,
}

/// As in the paper, head words are left out of every table but the eighth.
fn one_tree() -> DependencyOptions {
    DependencyOptions {
        recipe: DependencyRecipe::Haruno,
        head_words: HeadWords::Frequent(0),
        ..DependencyOptions::default()
    }
}

fn boosting(rounds: usize) -> DependencyOptions {
    DependencyOptions { rounds: Some(rounds), pruning: Some(BOOSTING_CONFIDENCE), ..one_tree() }
}

fn figure(figure: impl Into<Option<f64>>) -> Cell {
    figure.into().map_or("".into(), |figure| Cell::Figure(figure, 2))
}

impl Trials<'_> {
    /// Trains on so many sentences, taken evenly from the whole treebank, and scores the heads.
    fn run(
        &self,
        size: usize,
        options: &DependencyOptions,
    ) -> Result<(f64, DependencyParser), DependencyError> {
        let (all, size) = (self.training.len(), size.min(self.training.len()));
        let sample: Vec<_> = (0..size).map(|index| self.training[index * all / size]).collect();
        let parser = DependencyParser::train(&sample, options, &Silent)?;
        let score = |gold: &Annotation| {
            let parse = parser
                .parse(gold, &ParseOptions::default())
                .ok()
                .and_then(|mut parses| parses.pop());
            Score::of(gold, parse.map(|parse| Annotation::Dependencies(parse.graph)).as_ref())
        };
        self.progress.advance(1)?;
        Ok((self.test.iter().copied().map(score).sum::<Score>().heads.recall(), parser))
    }

    fn table(
        &self,
        title: &str,
        first_column: &str,
        rows: Vec<(Cell, usize, DependencyOptions, Option<f64>)>,
    ) -> Result<Table, DependencyError> {
        self.progress.stage(title, rows.len() as u64);
        let mut table = Table::new(title, [first_column, "Accuracy", "Paper", "Nodes"]);
        for (name, size, options, paper) in rows {
            let (accuracy, parser) = self.run(size, &options)?;
            table.push([
                name,
                figure(accuracy),
                figure(paper),
                parser.classifiers()[0].nodes().into(),
            ]);
        }
        Ok(table)
    }

    /// The paper's sizes that the treebank can fill, and then the whole of it.
    fn learning_curve(
        &self,
        title: &str,
        options: &DependencyOptions,
    ) -> Result<Table, DependencyError> {
        let all = self.training.len();
        let paper = |&(size, single, boosted)| {
            (size, Some(if options.rounds.is_some() { boosted } else { single }))
        };
        let sizes = SIZES.iter().map(paper).filter(|&(size, _)| size < all).chain([(all, None)]);
        self.table(
            title,
            "Sentences",
            sizes.map(|(size, paper)| (size.into(), size, options.clone(), paper)).collect(),
        )
    }

    fn confidences(&self) -> Result<Table, DependencyError> {
        let rows = CONFIDENCES.map(|(level, paper)| {
            let options = DependencyOptions {
                pruning: Some(Pruning::at(Pruner::Confidence, level)),
                ..one_tree()
            };
            (format!("{}%", 100.0 * level).into(), USUAL_SIZE, options, Some(paper))
        });
        self.table("Table 5: pruning confidence", "Confidence", rows.into())
    }

    fn rounds(&self) -> Result<Table, DependencyError> {
        let row = |(rounds, paper): (usize, f64)| {
            (rounds.into(), usize::MAX, boosting(rounds), Some(paper))
        };
        self.table("Table 10: rounds of AdaBoost", "Rounds", (1..).zip(ROUNDS).map(row).collect())
    }

    fn without_each_feature(&self) -> Result<Table, DependencyError> {
        let title = "Table 7: accuracy lost without each feature";
        self.progress.stage(title, 1 + REMOVED.len() as u64);
        let (with_all, parser) = self.run(USUAL_SIZE, &one_tree())?;
        let mut table = Table::new(title, ["Feature", "Decrease", "Paper"]).plotting(1);
        for (feature, paper) in REMOVED {
            let (without, _) = self.run(
                USUAL_SIZE,
                &DependencyOptions { without_feature: Some(feature), ..one_tree() },
            )?;
            let name = parser.classifiers()[0].schema().features[feature].describe();
            table.push([name.into(), figure(with_all - without), figure(paper)]);
        }
        Ok(table)
    }

    /// Without a thesaurus, word clusters give the classes.
    fn head_words(&self, thesaurus: Option<&Thesaurus>) -> Result<Table, DependencyError> {
        let clusters = |classes| Thesaurus::learn(&self.training, classes, self.progress);
        // The paper's thesaurus has 15 classes at its first level and 67 at its second.
        let [(coarse_name, coarse), (fine_name, fine)] = match thesaurus {
            Some(thesaurus) => [
                ("thesaurus, level 1", thesaurus.truncated(3)),
                ("thesaurus, level 2", thesaurus.truncated(4)),
            ],
            None => [("15 clusters", clusters(15)?), ("67 clusters", clusters(67)?)],
        };
        let sources = [
            ("none", HeadWords::Frequent(0), 83.52),
            ("100 words", HeadWords::Frequent(100), 83.34),
            ("200 words", HeadWords::Frequent(200), 82.68),
            (coarse_name, HeadWords::Classes(coarse), 82.51),
            (fine_name, HeadWords::Classes(fine), 81.67),
        ];
        let rows = sources.map(|(name, head_words, paper)| {
            (name.into(), USUAL_SIZE, DependencyOptions { head_words, ..one_tree() }, Some(paper))
        });
        self.table("Table 8: head-word information", "Head words", rows.into())
    }
}

fn run(trial: &Trial) -> Result<Vec<Table>, ModelError> {
    let training = trial.train.iter().filter_map(|sentence| sentence.dependencies()).collect();
    let trials = Trials { training, test: &trial.test, progress: trial.progress };
    let table = |number| match number {
        5 => trials.confidences(),
        6 => trials.learning_curve("Table 6: training sentences, one tree", &one_tree()),
        7 => trials.without_each_feature(),
        8 => trials.head_words(trial.thesaurus),
        9 => trials.learning_curve("Table 9: training sentences, five trees", &boosting(5)),
        _ => trials.rounds(),
    };
    Ok((5..=10).filter(|&number| trial.wants(number)).map(table).collect::<Result<_, _>>()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Document;

    #[test]
    fn the_six_tables_come_from_any_treebank_of_bunsetsu() {
        let document = Document::from_text("sample.knp", include_str!("../../assets/sample.knp"));
        let sample: Vec<&Annotation> = document.annotations().collect();
        let tables = run(&Trial::silent(sample.clone(), sample)).unwrap();
        assert!(tables.iter().map(|table| table.rows.len()).eq([4, 1, 11, 5, 1, 6]));
        let accuracy = |row: usize| tables[5].rows[row].cells[1].number().unwrap();
        assert!(accuracy(0) > 80.0 && accuracy(4) >= accuracy(0));
    }
}
