//! Japanese: morphemes are grouped into bunsetsu, and each bunsetsu modifies a later one.

mod augment;
mod bunsetsu;
mod chunker;
mod dictionary;
mod haruno;
mod questions;
mod roles;
mod segmenter;
#[cfg(test)]
mod tests;
mod thesaurus;
mod vocabularies;

use std::borrow::Cow;

pub use self::bunsetsu::is_japanese;
use self::chunker::Chunker;
pub use self::dictionary::DictionaryError;
use self::haruno::Haruno;
pub use self::haruno::HeadWords;
pub(super) use self::segmenter::segment;
pub use self::thesaurus::Thesaurus;
use self::vocabularies::BunsetsuVocabularies;
use super::matrix::{Link, Matrix};
use super::passes::{Passes, Plan, Scope};
use super::{DependencyError, DependencyOptions, DependencyRecipe, TrainingGraphs};
use crate::learn::{BoostOptions, Cancelled, Classifier, Decision, EarlyExit, Progress};
use crate::stored::{self, LoadError};
use crate::treebank::dependency::{Head, UnitKind};
use crate::treebank::dependency::{Token, Unit};
use crate::treebank::{Annotation, DependencyGraph};

/// The link type of plain modification, and the only one that Haruno's parser knows.
const PLAIN_LINK: &str = "D";

#[derive(Clone, Debug)]
enum Linker {
    Haruno(Haruno),
    Boosted(BunsetsuVocabularies, Passes),
}

#[derive(Clone, Debug)]
pub(super) struct JapaneseParser {
    chunker: Chunker,
    linker: Linker,
}

fn train_boosted(
    treebank: &TrainingGraphs,
    rounds: Option<usize>,
    progress: &dyn Progress,
) -> Result<Linker, Cancelled> {
    let base = BoostOptions {
        leaves: 64,
        depth: 8,
        l2: 20.0,
        value_cost: 2.0,
        feature_share: 0.35,
        event_share: 1.0,
        sure_margin: 2.4,
        ..BoostOptions::default()
    };
    let shortlist =
        BoostOptions { rounds: 16, learning_rate: 0.45, l2: 8.0, feature_share: 1.0, ..base };
    let head = BoostOptions {
        rounds: rounds.unwrap_or(144),
        learning_rate: 0.19,
        feature_share: 0.25,
        ..base
    };
    // Most links are plain, and the brief questions can tell.
    let features = questions::BRIEF_QUESTIONS;
    let link_type = BoostOptions {
        rounds: 104,
        leaves: 32,
        learning_rate: 0.2,
        sure_margin: 2.0,
        sample_rows: 30_000,
        early_exit: Some(EarlyExit { trees: 8, features, learning_rate: 0.3, margin: 3.5 }),
        ..base
    };
    let plans = [
        Plan { name: "shortlist head", scope: Scope::Brief, shortlist: 0.0, options: shortlist },
        Plan { name: "head", scope: Scope::Full, shortlist: 0.012, options: head },
    ];
    let vocabularies = BunsetsuVocabularies::new(&treebank.graphs);
    let examples = treebank.examples(|index| match treebank.graphs[index] {
        graph if treebank.graphs.len() < augment::FEWEST_SENTENCES => vocabularies.profiles(graph),
        graph => augment::varied(&vocabularies, graph, index as u64),
    });
    let passes = Passes::train(&examples, &plans, ("link type", link_type), progress)?;
    Ok(Linker::Boosted(vocabularies, passes))
}

impl JapaneseParser {
    pub fn train(
        treebank: &TrainingGraphs,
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
    pub fn adapted(
        &self,
        treebank: &TrainingGraphs,
        progress: &dyn Progress,
    ) -> Result<Option<Self>, Cancelled> {
        let Linker::Boosted(vocabularies, passes) = &self.linker else { return Ok(None) };
        let examples = treebank.examples(|index| vocabularies.profiles(treebank.graphs[index]));
        let linker =
            Linker::Boosted(vocabularies.clone(), passes.adapted(&examples, &examples, progress)?);
        Ok(Some(Self { chunker: self.chunker.adapted(&treebank.graphs, progress)?, linker }))
    }

    pub fn knows_tag(&self, tag: &str) -> bool {
        self.chunker.knows_tag(tag)
    }

    /// The sentence as bunsetsu. An analyser's output comes as one unit with no head, to be
    /// chunked.
    pub fn units<'a>(
        &self,
        sentence: &'a Annotation,
    ) -> Result<Cow<'a, DependencyGraph>, DependencyError> {
        Ok(match sentence.dependencies().filter(|graph| graph.kind() == UnitKind::Bunsetsu) {
            Some(graph) => match graph.units() {
                [unit] if unit.head == Head::Unknown => {
                    Cow::Owned(self.chunker.chunk(unit.tokens.clone()))
                }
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
            Linker::Boosted(vocabularies, passes) => {
                let sentence = vocabularies.profiles(graph);
                decode(passes.matrix(&sentence), &|heads| passes.relations(&sentence, heads, None))
            }
        }
    }

    pub fn head_decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        match &self.linker {
            Linker::Haruno(haruno) => haruno.decisions(graph, links),
            Linker::Boosted(vocabularies, passes) => {
                passes.head_decisions(&vocabularies.profiles(graph), graph, links)
            }
        }
    }

    pub fn decisions(&self, graph: &DependencyGraph, links: &[Link]) -> Vec<Decision> {
        let mut decisions = match &self.linker {
            Linker::Haruno(haruno) => haruno.decisions(graph, links),
            Linker::Boosted(vocabularies, passes) => {
                passes.decisions(&vocabularies.profiles(graph), graph, links)
            }
        };
        decisions.extend(self.chunker.decisions(graph));
        decisions
    }

    pub fn classifiers(&self) -> Vec<&Classifier> {
        match &self.linker {
            Linker::Haruno(haruno) => vec![&haruno.classifier, &self.chunker.classifier],
            Linker::Boosted(_, passes) => {
                passes.classifiers().chain([&self.chunker.classifier]).collect()
            }
        }
    }

    pub fn prunable(&mut self) -> Vec<&mut Classifier> {
        match &mut self.linker {
            Linker::Haruno(haruno) => vec![&mut haruno.classifier, &mut self.chunker.classifier],
            Linker::Boosted(..) => Vec::new(),
        }
    }
}

impl JapaneseParser {
    pub fn to_stored(&self) -> stored::JapaneseParser {
        let linker = match &self.linker {
            Linker::Haruno(haruno) => stored::BunsetsuLinker::Haruno(haruno.to_stored()),
            Linker::Boosted(vocabularies, passes) => {
                stored::BunsetsuLinker::Boosted(vocabularies.to_stored(), passes.to_stored())
            }
        };
        stored::JapaneseParser { chunker: self.chunker.to_stored(), linker }
    }

    pub fn from_stored(stored: stored::JapaneseParser) -> Result<Self, LoadError> {
        let unit =
            Unit { tokens: vec![Token::default()], head: Head::Root, relation: String::new() };
        let sample = DependencyGraph::new(UnitKind::Bunsetsu, vec![unit]);
        let linker = match stored.linker {
            stored::BunsetsuLinker::Haruno(haruno) => {
                Linker::Haruno(Haruno::from_stored(haruno, &sample)?)
            }
            stored::BunsetsuLinker::Boosted(vocabularies, passes) => {
                let vocabularies = BunsetsuVocabularies::from_stored(vocabularies);
                let passes = Passes::from_stored(passes, &vocabularies.profiles(&sample))?;
                Linker::Boosted(vocabularies, passes)
            }
        };
        Ok(Self { chunker: Chunker::from_stored(stored.chunker)?, linker })
    }
}
