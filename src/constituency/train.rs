//! Trains a parser: its vocabulary, and for each direction its out-of-fold counts and classifiers.

use super::boosting;
use super::derivation::Direction;
use super::grammar::Grammar;
use super::parser::{Parts, PhraseParser, Search};
use super::pass::{DECIDED, FeatureExtractor, Pass};
use super::questions::{self, OutOfFoldCounts, QuestionFile};
use super::scorer;
use super::state::{Phase, Sequences};
use super::training_set::{Example, TrainingSet};
use super::vocabularies::PhraseVocabularies;
use crate::learn::{
    BoostOptions, Cancelled, Classifier, Clusters, Events, Progress, Pruner, TreeOptions,
};
use crate::treebank::PhraseTree;

/// The classifier of each phase.
const NAMES: [&str; 3] = ["tag in phrase", "extension", "label"];

/// Rarer words are clustered too loosely to be worth their room in a boosted model.
const BOOSTED_CLUSTERED_WORDS: usize = 24_000;

#[derive(Clone, Debug)]
pub enum Method {
    Spatter(TreeOptions),
    /// Without a grammar, one is read off the treebank.
    Atr(TreeOptions, Option<Grammar>),
    /// `rounds` is the number of trees for extensions; the other decisions get fewer.
    /// A `thorough` parser also reads backward, and scores its own phrases.
    Boosted {
        rounds: usize,
        thorough: bool,
    },
}

#[derive(Clone, Debug)]
pub struct ParserOptions {
    pub method: Method,
    /// Questions to ask beside the method's own.
    pub questions: Option<QuestionFile>,
    /// Questions that take the place of the method's own.
    pub only_questions: Option<QuestionFile>,
    /// In a small treebank every sentence must count: none is held out, and no split is too slight.
    /// It has too little for out-of-fold counts or a constituent scorer, so it gets neither.
    pub is_small: bool,
    /// The most keys in each table of out-of-fold counts.
    pub most_counts: Option<usize>,
    /// Each boosted tree is grown on up to so many times the usual sample.
    pub sample_factor: usize,
}

struct Trainer<'a> {
    training_set: TrainingSet<'a>,
    vocabularies: &'a PhraseVocabularies,
    questions: &'a [String],
    method: &'a Method,
    is_small: bool,
    most_counts: usize,
    sample_factor: usize,
    progress: &'a dyn Progress,
}

impl PhraseParser {
    /// There must be at least one example.
    pub fn train(
        examples: &[Example],
        clusters: &Clusters,
        options: &ParserOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let trees: Vec<&PhraseTree> = examples.iter().map(|example| example.tree).collect();
        let (built_in, word_limit, clustered_limit) = match options.method {
            Method::Spatter(_) => (questions::SPATTER, 1000, None),
            Method::Atr(..) => (questions::ATR, 1000, None),
            Method::Boosted { .. } => (questions::BOOSTED, 1500, Some(BOOSTED_CLUSTERED_WORDS)),
        };
        let own = options.only_questions.as_ref().map_or(built_in, |file| &file.0);
        let questions: Vec<String> = [own.to_owned()]
            .into_iter()
            .chain(options.questions.clone().map(|file| file.0))
            .collect();
        let clustered =
            clustered_limit.map_or_else(|| clusters.whole_hierarchy(), |n| clusters.hierarchy(n));
        let vocabularies = PhraseVocabularies::new(&trees, clusters, clustered, word_limit);
        let trainer = Trainer {
            training_set: TrainingSet::new(examples, &vocabularies),
            vocabularies: &vocabularies,
            questions: &questions,
            method: &options.method,
            is_small: options.is_small,
            most_counts: options.most_counts.unwrap_or(usize::MAX),
            sample_factor: options.sample_factor,
            progress,
        };
        let pass = trainer.pass(Direction::Forward)?;
        let search = match &options.method {
            Method::Spatter(_) => Search::TwoPhase,
            Method::Atr(_, grammar) => {
                Search::Charted(grammar.clone().unwrap_or_else(|| Grammar::of(&trees)))
            }
            Method::Boosted { thorough, .. } => Search::Beam(
                thorough.then(|| trainer.pass(Direction::Backward).map(Box::new)).transpose()?,
            ),
        };
        Ok(Self::new(Parts { vocabularies, questions, pass, search }))
    }
}

impl Trainer<'_> {
    fn pass(&self, direction: Direction) -> Result<Pass, Cancelled> {
        let mut extractor = FeatureExtractor {
            direction,
            sequences: self.sequences(direction),
            fold_counts: Default::default(),
            ranks_tags: matches!(self.method, Method::Boosted { .. }),
            program: Default::default(),
        };
        extractor
            .compile(self.questions, self.vocabularies)
            .expect("question files are checked before training");
        let [tags, extensions, labels] = DECIDED.map(|phase| {
            self.progress.advance(0)?;
            if !self.is_small {
                extractor.fold_counts[phase as usize] =
                    self.training_set.fold_counts(&extractor, phase, self.most_counts);
            }
            let events = self.training_set.events(&extractor, phase);
            let name = NAMES[phase as usize];
            let name = if direction == Direction::Backward {
                format!("{name}, backward")
            } else {
                name.to_owned()
            };
            self.classifier(&name, &events, phase)
        });
        let is_tuned = matches!(self.method, Method::Boosted { .. }) && !self.is_small;
        let mut pass = Pass {
            extractor,
            classifiers: [tags?, extensions?, labels?],
            scorer: None,
            tuning: is_tuned.then(|| boosting::tuning(direction)),
        };
        if let &Method::Boosted { rounds, thorough: true } = self.method
            && direction == Direction::Forward
            && !self.is_small
        {
            let events = self.jackknifed_constituents(&pass, rounds)?;
            pass.scorer = Some(self.boosted(scorer::NAME, &events, boosting::scoring(rounds))?);
        }
        pass.extractor.fold_counts.iter_mut().for_each(OutOfFoldCounts::finish);
        Ok(pass)
    }

    /// Jackknifing: each half of the sentences is parsed by a quick parser trained on the other, so
    /// that the scorer sees the mistakes that are made on new text.
    fn jackknifed_constituents(&self, pass: &Pass, rounds: usize) -> Result<Events, Cancelled> {
        let [even, odd] = self.training_set.halves();
        let mut events = Events::new(&scorer::schema(pass));
        for (half, own, other) in [("first", &even, &odd), ("second", &odd, &even)] {
            let [tags, extensions, labels] = DECIDED.map(|phase| {
                let name = format!("held-out {}, {half} half", NAMES[phase as usize]);
                let options = boosting::held_out(phase, rounds, self.sample_factor);
                Classifier::boosted(
                    &name,
                    &other.events(&pass.extractor, phase),
                    &options,
                    self.progress,
                )
            });
            let of_other_half = Pass { classifiers: [tags?, extensions?, labels?], ..pass.clone() };
            let constituents = own.constituents(&of_other_half, self.progress);
            events.append(&constituents, 0..constituents.len());
        }
        Ok(events)
    }

    fn sequences(&self, direction: Direction) -> Sequences {
        let mut phrases = Vec::new();
        for tree in self.training_set.trees() {
            for node in tree.nodes().filter(|&node| tree.is_phrase(node)) {
                let symbol = |child| match tree.text(child) {
                    label if tree.is_phrase(child) => self.vocabularies.label_symbol(label),
                    tag => self.vocabularies.tag_symbol(tag),
                };
                phrases.push(in_order(tree.children(node).map(symbol).collect(), direction));
            }
        }
        let name = |symbols: &[u16]| {
            in_order(
                symbols.iter().map(|&symbol| self.vocabularies.symbols.name(symbol)).collect(),
                direction,
            )
        };
        Sequences::new(&phrases, |symbols| name(symbols).join("+"))
    }

    fn classifier(
        &self,
        name: &str,
        events: &Events,
        phase: Phase,
    ) -> Result<Classifier, Cancelled> {
        match self.method {
            Method::Spatter(options) | Method::Atr(options, _) => {
                Classifier::tree(name, events, &self.suited(options), self.progress)
            }
            Method::Boosted { rounds, .. } => {
                let options = if self.is_small { boosting::memorising } else { boosting::deciding };
                self.boosted(name, events, options(phase, *rounds))
            }
        }
    }

    fn boosted(
        &self,
        name: &str,
        events: &Events,
        usual: BoostOptions,
    ) -> Result<Classifier, Cancelled> {
        let sample_rows = usual.sample_rows * self.sample_factor;
        // A larger sample bears out a third more leaves.
        let leaves = if self.sample_factor > 1 { usual.leaves * 4 / 3 } else { usual.leaves };
        Classifier::boosted(
            name,
            events,
            &BoostOptions { sample_rows, leaves, ..usual },
            self.progress,
        )
    }

    fn suited(&self, options: &TreeOptions) -> TreeOptions {
        if !self.is_small {
            return *options;
        }
        let hold_out =
            options.hold_out.filter(|_| options.pruning.pruner == Pruner::CostComplexity);
        TreeOptions { hold_out, min_gain: 0.0, min_events: 1.0, ..*options }
    }
}

fn in_order<T>(mut items: Vec<T>, direction: Direction) -> Vec<T> {
    if direction == Direction::Backward {
        items.reverse();
    }
    items
}
