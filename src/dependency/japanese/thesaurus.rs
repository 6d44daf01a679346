//! Word classes for Haruno's head-word feature.

use std::collections::BTreeMap;

use super::bunsetsu::lemma;
use crate::learn::{Cancelled, Clusters, Progress};
use crate::treebank::DependencyGraph;

/// A line of a thesaurus is not a word and its class.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: expected a word and its class, with a tab or a space between them")]
pub struct ThesaurusError {
    pub line: usize,
}

/// The class of each word.
#[derive(Clone, Debug)]
pub struct Thesaurus(pub(super) BTreeMap<String, String>);

impl Thesaurus {
    /// Reads lines of `WORD CLASS`. Lines that begin with `#` are comments, and a word keeps its
    /// first class.
    pub fn parse(text: &str) -> Result<Self, ThesaurusError> {
        let mut classes = BTreeMap::new();
        for (line, entry) in (1..).zip(text.lines().map(str::trim_ascii)) {
            if entry.is_empty() || entry.starts_with('#') {
                continue;
            }
            let (word, class) =
                entry.split_once('\t').or(entry.split_once(' ')).ok_or(ThesaurusError { line })?;
            // Further columns are notes.
            let class = class.trim_ascii_start().split('\t').next().unwrap_or(class);
            classes
                .entry(word.trim_ascii().to_owned())
                .or_insert_with(|| class.trim_ascii().to_owned());
        }
        Ok(Self(classes))
    }

    /// Classes the words of some sentences by their clusters.
    pub fn of_clusters(clusters: &Clusters, graphs: &[&DependencyGraph]) -> Self {
        let names: Vec<String> = clusters.names().collect();
        let words = graphs
            .iter()
            .flat_map(|graph| graph.tokens())
            .flat_map(|token| [lemma(token), &token.form]);
        Self(
            words
                .filter_map(|word| Some((word.to_owned(), names[clusters.cluster(word)?].clone())))
                .collect(),
        )
    }

    /// Clusters the lemmas of some sentences into so many classes.
    pub fn learn(
        graphs: &[&DependencyGraph],
        classes: usize,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let sentences: Vec<Vec<&str>> =
            graphs.iter().map(|graph| graph.tokens().map(lemma).collect()).collect();
        Ok(Self::of_clusters(&Clusters::learn(&sentences, classes, progress)?, graphs))
    }

    /// A coarser level of a thesaurus whose classes are codes such as `1.5630`: their first
    /// characters.
    pub fn truncated(&self, characters: usize) -> Self {
        Self(
            self.0
                .iter()
                .map(|(word, class)| (word.clone(), class.chars().take(characters).collect()))
                .collect(),
        )
    }

    pub(super) fn class(&self, word: &str) -> Option<&str> {
        self.0.get(word).map(String::as_str)
    }
}
