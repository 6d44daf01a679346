//! The papers' tables, on any treebank.

mod boosting;
mod eubank_parsing;
mod eubank_tagging;
mod haruno;
mod johnson;
mod lin;
mod magerman;

pub use boosting::{EVENT_FILES, boost_and_write};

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
    /// The numbers that the wanted tables have in the paper. If there are none, all are wanted.
    pub tables: &'a [u8],
    /// Classes for Haruno's head words, in place of word clusters.
    pub thesaurus: Option<&'a Thesaurus>,
    /// Into how many folds Lin's experiment divides all the sentences, if it is to.
    pub folds: Option<usize>,
    pub progress: &'a dyn Progress,
}

impl<'a> Trial<'a> {
    fn wants(&self, table: u8) -> bool {
        self.tables.is_empty() || self.tables.contains(&table)
    }

    #[cfg(test)]
    fn silent(train: Vec<&'a Annotation>, test: Vec<&'a Annotation>) -> Self {
        let progress = &crate::learn::Silent;
        Self {
            train,
            test,
            other_domain: Vec::new(),
            tables: &[],
            thesaurus: None,
            folds: None,
            progress,
        }
    }
}

fn needs_trees() -> ModelError {
    ModelError::Unsuited("this experiment needs phrase trees".to_owned())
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
    eubank_tagging::EXPERIMENT,
    lin::EXPERIMENT,
    haruno::EXPERIMENT,
    johnson::EXPERIMENT,
    boosting::EXPERIMENT,
    magerman::EXPERIMENT,
];
