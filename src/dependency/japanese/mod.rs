//! Japanese: morphemes are grouped into bunsetsu, and each bunsetsu modifies a later one.

mod bunsetsu;
mod chunker;
mod dictionary;
mod haruno;
mod lexicon;
mod questions;
mod segmenter;
#[cfg(test)]
mod tests;
mod thesaurus;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

pub use self::bunsetsu::is_japanese;
use self::chunker::Chunker;
pub use self::dictionary::DictionaryError;
use self::haruno::Haruno;
pub use self::haruno::HeadWords;
use self::lexicon::Lexicon;
pub(super) use self::segmenter::segment;
pub use self::thesaurus::Thesaurus;
use super::matrix::{Link, Matrix};
use super::passes::{Passes, Plan, Scope};
use super::{DependencyError, DependencyOptions, DependencyRecipe, Treebank};
use crate::learn::{BoostOptions, Cancelled, Classifier, Decision, Progress};
use crate::treebank::dependency::{Head, UnitKind};
use crate::treebank::{Annotation, DependencyGraph};

/// The link type of plain modification, and the only one that Haruno's parser knows.
const PLAIN_LINK: &str = "D";

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Linker {
    Haruno(Haruno),
    Boosted(Lexicon, Passes),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct JapaneseParser {
    chunker: Chunker,
    linker: Linker,
}

fn train_boosted(
    treebank: &Treebank,
    rounds: Option<usize>,
    progress: &dyn Progress,
) -> Result<Linker, Cancelled> {
    let base = BoostOptions {
        leaves: 32,
        depth: 8,
        l2: 15.0,
        feature_share: 0.3,
        sure_margin: 3.0,
        ..BoostOptions::default()
    };
    let shortlist = BoostOptions { rounds: 24, learning_rate: 0.4, feature_share: 1.0, ..base };
    let head = BoostOptions { rounds: rounds.unwrap_or(336), learning_rate: 0.13, ..base };
    let link_type =
        BoostOptions { rounds: 96, learning_rate: 0.2, sure_margin: 2.0, sample_rows: 30_000, ..base };
    let plans = [
        Plan { name: "shortlist head", scope: Scope::Brief, shortlist: 0.0, options: shortlist },
        Plan { name: "head", scope: Scope::Full, shortlist: 0.005, options: head },
    ];
    let lexicon = Lexicon::new(&treebank.graphs);
    let examples = treebank.examples(|index| lexicon.profiles(treebank.graphs[index]));
    let passes = Passes::train(&examples, &plans, ("link type", link_type), progress)?;
    Ok(Linker::Boosted(lexicon, passes))
}

impl JapaneseParser {
    pub fn train(
        treebank: &Treebank,
        options: &DependencyOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let chunker = Chunker::train(&treebank.graphs, |name, events| match options.recipe {
            DependencyRecipe::Haruno => {
                Classifier::tree(name, events, &haruno::tree_options(options), progress)
            }
            DependencyRecipe::Boosted => {
                let options = BoostOptions {
                    rounds: 96,
                    leaves: 32,
                    learning_rate: 0.2,
                    sure_margin: 5.0,
                    ..BoostOptions::default()
                };
                Classifier::boosted(name, events, &options, progress)
            }
        })?;
        let linker = match options.recipe {
            DependencyRecipe::Haruno => Linker::Haruno(Haruno::train(treebank, options, progress)?),
            DependencyRecipe::Boosted => train_boosted(treebank, options.rounds, progress)?,
        };
        Ok(Self { chunker, linker })
    }

    /// `None` for Haruno's parser, whose votes are chosen on a whole corpus.
    pub fn adapted(&self, treebank: &Treebank, progress: &dyn Progress) -> Result<Option<Self>, Cancelled> {
        let Linker::Boosted(lexicon, passes) = &self.linker else { return Ok(None) };
        let examples = treebank.examples(|index| lexicon.profiles(treebank.graphs[index]));
        let linker = Linker::Boosted(lexicon.clone(), passes.adapted(&examples, &examples, progress)?);
        Ok(Some(Self { chunker: self.chunker.adapted(&treebank.graphs, progress)?, linker }))
    }

    pub fn knows_tag(&self, tag: &str) -> bool {
        self.chunker.knows_tag(tag)
    }

    /// The sentence as bunsetsu. An analyser's output comes as one unit with no head, to be chunked.
    pub fn units<'a>(&self, sentence: &'a Annotation) -> Result<Cow<'a, DependencyGraph>, DependencyError> {
        Ok(match sentence.dependencies().filter(|graph| graph.kind() == UnitKind::Bunsetsu) {
            Some(graph) => match graph.units() {
                [unit] if unit.head == Head::Unknown => Cow::Owned(self.chunker.chunk(unit.tokens.clone())),
                _ => Cow::Borrowed(graph),
            },
            None => Cow::Owned(self.chunker.chunk(segment(&sentence.words())?)),
        })
    }

    /// Calls `decode` with the matrix, and a way to name the links of any structure.
    pub fn analyse<T>(
        &self,
        graph: &DependencyGraph,
        decode: impl FnOnce(Matrix, &super::Labeller) -> T,
    ) -> T {
        match &self.linker {
            Linker::Haruno(haruno) => {
                decode(haruno.matrix(graph), &|heads| vec![PLAIN_LINK.to_owned(); heads.len()])
            }
            Linker::Boosted(lexicon, passes) => {
                let sentence = lexicon.profiles(graph);
                decode(passes.matrix(&sentence), &|heads| passes.relations(&sentence, heads))
            }
        }
    }

    pub fn head_decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        match &self.linker {
            Linker::Haruno(haruno) => haruno.decisions(graph, links),
            Linker::Boosted(lexicon, passes) => passes.head_decisions(&lexicon.profiles(graph), graph, links),
        }
    }

    pub fn decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        let mut decisions = match &self.linker {
            Linker::Haruno(haruno) => haruno.decisions(graph, links),
            Linker::Boosted(lexicon, passes) => passes.decisions(&lexicon.profiles(graph), graph, links),
        };
        decisions.extend(self.chunker.decisions(graph));
        decisions
    }

    pub fn classifiers(&self) -> Vec<&Classifier> {
        match &self.linker {
            Linker::Haruno(haruno) => vec![&haruno.classifier, &self.chunker.classifier],
            Linker::Boosted(_, passes) => passes.classifiers().chain([&self.chunker.classifier]).collect(),
        }
    }

    pub fn prunable(&mut self) -> Vec<&mut Classifier> {
        match &mut self.linker {
            Linker::Haruno(haruno) => vec![&mut haruno.classifier, &mut self.chunker.classifier],
            Linker::Boosted(..) => Vec::new(),
        }
    }
}
