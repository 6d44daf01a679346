//! The sentences that errors are counted on.

use std::sync::Arc;

use crate::score::{Pair, Table};
use crate::treebank::Annotation;
use crate::workbench::corpus::{Analyses, Corpus};
use crate::workbench::predictions::Predictions;
use crate::workbench::results::{Rivals, rivals_of_system};

/// The sentences that have a gold analysis, with their numbers and their predictions.
pub struct GoldSentences(Vec<(usize, Arc<Annotation>, Option<Arc<Annotation>>)>);

impl GoldSentences {
    /// With `only_parsed`, less the sentences that the parser has not come to yet.
    pub fn new(corpus: &Corpus, predictions: &Predictions, only_parsed: bool) -> Self {
        let entry = |sentence: usize| {
            let is_gold = !corpus.is_raw_text(sentence) || corpus.is_reviewed(sentence);
            let is_wanted = is_gold && (!only_parsed || predictions.best(sentence).is_some());
            let gold = corpus.annotation(sentence).filter(|_| is_wanted)?;
            Some((sentence, Arc::clone(gold), predictions.annotation(sentence).cloned()))
        };
        Self((0..corpus.treebank.len()).filter_map(entry).collect())
    }

    /// The numbers that they have in the treebank.
    pub fn numbers(&self) -> impl ExactSizeIterator<Item = usize> {
        self.0.iter().map(|&(sentence, ..)| sentence)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn pairs(&self) -> Vec<Pair<'_>> {
        self.0.iter().map(|(_, gold, predicted)| (&**gold, predicted.as_deref())).collect()
    }

    pub fn gold(&self) -> Vec<&Annotation> {
        self.0.iter().map(|(_, gold, _)| &**gold).collect()
    }

    /// Gives sites the numbers that their sentences have in the treebank, and drops empty tables.
    pub fn renumbered(&self, mut tables: Vec<Table>) -> Vec<Table> {
        let sites =
            tables.iter_mut().flat_map(|table| &mut table.rows).flat_map(|row| &mut row.sites);
        sites.for_each(|site| site.sentence = self.0[site.sentence].0);
        tables.retain(|table| !table.rows.is_empty());
        tables
    }

    /// Another system's analyses, one for each of these sentences, as their rivals.
    pub fn rivals(&self, name: &str, analyses: Analyses) -> Rivals {
        rivals_of_system(name, self.numbers().zip(analyses))
    }
}
