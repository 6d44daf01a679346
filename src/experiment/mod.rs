//! The papers' tables, on any treebank.

mod boosting;
mod eubank_parsing;
mod eubank_tagging;
mod haruno;
mod johnson;
mod lin;

pub use boosting::boost_and_write;

use crate::dependency::Thesaurus;
use crate::learn::Progress;
use crate::model::ModelError;
use crate::score::Table;
use crate::treebank::Annotation;

/// What an experiment runs on.
pub struct Trial<'a> {
    pub train: Vec<&'a Annotation>,
    pub test: Vec<&'a Annotation>,
    /// Test sentences from another domain. There may be none.
    pub other_domain: Vec<&'a Annotation>,
    /// The numbers that the wanted tables have in the paper. None means all.
    pub tables: &'a [u8],
    /// Classes for Haruno's head words, in place of word clusters.
    pub thesaurus: Option<&'a Thesaurus>,
    pub progress: &'a dyn Progress,
}

impl Trial<'_> {
    pub fn wants(&self, table: u8) -> bool {
        self.tables.is_empty() || self.tables.contains(&table)
    }
}

pub struct Experiment {
    pub name: &'static str,
    /// What it shows, and the kind of treebank that it needs.
    pub summary: &'static str,
    pub tables: &'static [u8],
    pub run: fn(&Trial) -> Result<Vec<Table>, ModelError>,
}

pub const EXPERIMENTS: &[Experiment] = &[
    eubank_parsing::EXPERIMENT,
    Experiment {
        name: "eubank-tagging",
        summary: "Eubank's tagger under each splitting criterion and pruner (tags)",
        tables: &[2, 4],
        run: eubank_tagging::run,
    },
    Experiment {
        name: "lin",
        summary: "Lin's error-dominant words, and what refining their models gains (tags)",
        tables: &[1, 3, 4, 5],
        run: lin::run,
    },
    Experiment {
        name: "haruno",
        summary: "Haruno's Japanese parser: pruning, features, head words and AdaBoost (KNP or CaboCha)",
        tables: &[5, 6, 7, 8, 9, 10],
        run: haruno::run,
    },
    johnson::EXPERIMENT,
    boosting::EXPERIMENT,
];
