//! Puts empty nodes, their indices and function tags into bare trees (Johnson 2002).

mod account;
mod boosted;
mod convention;
mod features;
mod functions;
mod gaps;
mod johnson;
mod nodes;
mod outline;
mod pattern;
mod scene;
mod stems;
#[cfg(test)]
mod tests;
mod vocabularies;

pub use account::{Account, Occurrence};
pub use convention::Convention;
pub use johnson::Ranking;
pub use nodes::empty_nodes;
pub use pattern::Pattern;

use crate::learn::{Cancelled, Classifier, Decision, Progress};
use crate::stored::{self, LoadError, mirror};
use crate::treebank::edit::IndexStyle;
use crate::treebank::{Dialect, PhraseTree};
use boosted::Boosted;
use functions::FunctionTagger;
use gaps::Stripped;
use johnson::Johnson;
use outline::Outline;
use vocabularies::RestorerVocabularies;

/// How empty nodes are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The paper's patterns. One decision tree adds the function tags, which the paper leaves out.
    Johnson(Ranking),
    /// Boosted trees choose among small patterns, find antecedents and add function tags.
    Boosted,
}

#[derive(Clone, Debug)]
enum Inserter {
    Johnson(Johnson),
    Boosted(Boosted),
}

/// Turns a parser's bare trees into treebank trees.
#[derive(Clone, Debug)]
pub struct Restorer {
    vocabularies: RestorerVocabularies,
    inserter: Inserter,
    functions: Option<FunctionTagger>,
    convention: Convention,
    is_corpus_search: bool,
}

impl Restorer {
    /// Learns from trees in the order of their files. A long run of trees without one empty node
    /// is taken to come from a source that does not mark them, and is left out.
    pub fn train(
        trees: &[&PhraseTree],
        method: Method,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let trees = &annotated(trees);
        let vocabularies = RestorerVocabularies::learn(trees);
        let inserter = match method {
            Method::Johnson(ranking) => {
                Inserter::Johnson(Johnson::train(trees, ranking, progress)?)
            }
            Method::Boosted => Inserter::Boosted(Boosted::train(trees, &vocabularies, progress)?),
        };
        Ok(Self {
            functions: FunctionTagger::train(trees, &vocabularies, method, progress)?,
            convention: Convention::of_first(trees.iter().copied()),
            is_corpus_search: trees.iter().any(|tree| tree.dialect() == Dialect::CorpusSearch),
            vocabularies,
            inserter,
        })
    }

    /// Learns from more trees, and writes as they do. The patterns stay; function tags may be new.
    pub fn adapted(
        &self,
        trees: &[&PhraseTree],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let (trees, mut adapted) = (&annotated(trees), self.clone());
        if let Inserter::Boosted(boosted) = &mut adapted.inserter {
            boosted.adapt(trees, &self.vocabularies, progress)?;
        }
        if let Some(functions) = &mut adapted.functions {
            functions.adapt(trees, &self.vocabularies, progress)?;
        }
        adapted.convention = Convention::of(trees.iter().copied()).unwrap_or(self.convention);
        Ok(adapted)
    }

    /// The same restorer with Johnson's patterns in another order.
    pub fn ranked(&self, ranking: Ranking) -> Self {
        let mut restorer = self.clone();
        if let Inserter::Johnson(johnson) = &mut restorer.inserter {
            johnson.prune_and_rank(ranking);
        }
        restorer
    }

    /// Strips a tree and predicts its empty nodes, indices and function tags. Without a
    /// `convention`, they are written as in the first training trees.
    pub fn restore(&self, tree: &PhraseTree, convention: Option<Convention>) -> PhraseTree {
        let bare = tree.bare();
        let dialect = if self.is_corpus_search { Dialect::CorpusSearch } else { bare.dialect() };
        let filled = match &self.inserter {
            Inserter::Johnson(johnson) => johnson.fill(&bare, dialect),
            Inserter::Boosted(boosted) => {
                boosted.fill(&bare, dialect, &self.vocabularies).map(|tree| (tree, Vec::new()))
            }
        };
        let (full, mut links) = filled.unwrap_or((bare, Vec::new()));
        let outline = Outline::new(&full, &self.vocabularies);
        // Function tags depend on the links, and then show which links the grammar forbids.
        let mut barred = Vec::new();
        loop {
            if let Inserter::Boosted(boosted) = &self.inserter {
                links = boosted.antecedents.link(&outline, &barred);
            }
            let functions =
                self.functions.as_ref().map_or(Vec::new(), |tagger| tagger.tag(&outline, &links));
            let forbidden = nodes::links_to_adjuncts(&full, &links, &functions);
            if forbidden.is_empty() || matches!(self.inserter, Inserter::Johnson(_)) {
                return convention.unwrap_or(self.convention).write(&full, &functions, &links);
            }
            barred.extend(forbidden);
        }
    }

    /// The decisions that would lead to this tree's empty nodes, antecedents and function tags.
    pub fn decisions(&self, tree: &PhraseTree) -> Vec<Decision> {
        let outline = Outline::new(tree, &self.vocabularies);
        let mut decisions = match &self.inserter {
            Inserter::Johnson(johnson) => {
                let accounts = johnson.accounts(&Stripped::new(tree));
                accounts.iter().map(|account| account.decision(tree, self.patterns())).collect()
            }
            Inserter::Boosted(boosted) => {
                let mut decisions = boosted.decisions(&Stripped::new(tree), &self.vocabularies);
                decisions.extend(boosted.antecedents.decisions(&outline));
                decisions
            }
        };
        decisions.extend(self.functions.iter().flat_map(|tagger| tagger.decisions(&outline)));
        decisions
    }

    /// For each empty subtree of a tree, predicted or gold, the pattern behind it and its rivals.
    pub fn accounts(&self, tree: &PhraseTree) -> Vec<Account> {
        match &self.inserter {
            Inserter::Johnson(johnson) => johnson.accounts(&Stripped::new(tree)),
            Inserter::Boosted(boosted) => {
                boosted.accounts(&Stripped::new(tree), &self.vocabularies)
            }
        }
    }

    /// Every pattern in order of rank, the discarded ones last. Elsewhere a pattern is its index
    /// here.
    pub fn patterns(&self) -> &[Pattern] {
        match &self.inserter {
            Inserter::Johnson(johnson) => &johnson.patterns,
            Inserter::Boosted(boosted) => boosted.patterns(),
        }
    }

    /// Where a pattern matches a gold tree, rightly or wrongly, counted as for its match value.
    pub fn occurrences(&self, pattern: usize, gold: &PhraseTree) -> Vec<Occurrence> {
        if pattern >= self.patterns().len() {
            return Vec::new();
        }
        match &self.inserter {
            Inserter::Johnson(johnson) => johnson.occurrences(pattern, &Stripped::new(gold)),
            Inserter::Boosted(boosted) => {
                boosted.occurrences(pattern, &Stripped::new(gold), &self.vocabularies)
            }
        }
    }

    pub fn classifiers(&self) -> Vec<&Classifier> {
        let mut classifiers = match &self.inserter {
            Inserter::Johnson(_) => Vec::new(),
            Inserter::Boosted(boosted) => boosted.classifiers().collect(),
        };
        classifiers.extend(self.functions.iter().map(|tagger| &tagger.classifier));
        classifiers
    }

    pub fn prunable(&mut self) -> Vec<&mut Classifier> {
        self.functions.iter_mut().map(|tagger| &mut tagger.classifier).collect()
    }
}

fn annotated<'a>(trees: &[&'a PhraseTree]) -> Vec<&'a PhraseTree> {
    const LONGEST_RUN: usize = 100;
    let mut kept = Vec::new();
    for run in
        trees.split_inclusive(|tree| tree.nodes().any(|node| nodes::is_empty_leaf(tree, node)))
    {
        let last = &run[run.len() - 1..];
        if run.len() <= LONGEST_RUN {
            kept.extend(run);
        } else if !empty_nodes(last[0]).is_empty() {
            kept.extend(last);
        }
    }
    // With no empty nodes anywhere there may still be function tags to learn.
    if kept.is_empty() { trees.to_vec() } else { kept }
}

mirror!(IndexStyle, stored::IndexStyle: OnLeaf, OnParent);

impl Restorer {
    pub fn to_stored(&self) -> stored::Restorer {
        let inserter = match &self.inserter {
            Inserter::Johnson(johnson) => stored::Inserter::Johnson(johnson.to_stored()),
            Inserter::Boosted(boosted) => stored::Inserter::Boosted(Box::new(boosted.to_stored())),
        };
        stored::Restorer {
            vocabularies: self.vocabularies.to_stored(),
            inserter,
            functions: self.functions.as_ref().map(FunctionTagger::to_stored),
            indices: self.convention.indices.into(),
            starred_zero: self.convention.starred_zero,
            is_corpus_search: self.is_corpus_search,
        }
    }

    pub fn from_stored(stored: stored::Restorer) -> Result<Self, LoadError> {
        let vocabularies = RestorerVocabularies::from_stored(stored.vocabularies);
        let inserter = match stored.inserter {
            stored::Inserter::Johnson(johnson) => Inserter::Johnson(Johnson::from_stored(johnson)),
            stored::Inserter::Boosted(boosted) => {
                Inserter::Boosted(Boosted::from_stored(*boosted, &vocabularies)?)
            }
        };
        let functions = stored.functions.map(|own| FunctionTagger::from_stored(own, &vocabularies));
        Ok(Self {
            functions: functions.transpose()?,
            convention: Convention {
                indices: stored.indices.into(),
                starred_zero: stored.starred_zero,
            },
            is_corpus_search: stored.is_corpus_search,
            vocabularies,
            inserter,
        })
    }
}
