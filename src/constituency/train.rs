//! Trains a parser: its lexicon, and for each direction its habits and classifiers.

use super::derivation::Direction;
use super::grammar::Grammar;
use super::judge;
use super::lessons::{Example, Lessons};
use super::lexicon::Lexicon;
use super::parser::{Parts, PhraseParser, Search};
use super::pass::{DECIDED, Pass, Questioner};
use super::questions::{self, Habits, QuestionFile};
use super::state::{Phase, Sequences};
use crate::learn::{BoostOptions, Cancelled, Classifier, Clusters, Events, Progress, Pruner, TreeOptions};
use crate::treebank::PhraseTree;

/// The classifier of each phase.
const NAMES: [&str; 3] = ["tag in phrase", "extension", "label"];

#[derive(Clone, Debug)]
pub enum Method {
    Spatter(TreeOptions),
    /// Without a grammar, one is read off the treebank.
    Atr(TreeOptions, Option<Grammar>),
    /// `rounds` is the number of trees for extensions; the other decisions get fewer.
    /// A `thorough` parser also reads backward, and judges its own phrases.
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
    /// In a small treebank every sentence must count: none is held out, and no split is too slight.
    /// It has too few habits and too few mistakes to learn from, so neither is tried.
    pub is_small: bool,
}

struct Trainer<'a> {
    lessons: Lessons<'a>,
    lexicon: &'a Lexicon,
    questions: &'a [String],
    method: &'a Method,
    is_small: bool,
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
        let (built_in, word_limit) = match options.method {
            Method::Spatter(_) => (questions::SPATTER, 1000),
            Method::Atr(..) => (questions::ATR, 1000),
            Method::Boosted { .. } => (questions::BOOSTED, 1500),
        };
        let questions: Vec<String> =
            [built_in.to_owned()].into_iter().chain(options.questions.clone().map(|file| file.0)).collect();
        let lexicon = Lexicon::new(&trees, clusters, word_limit);
        let trainer = Trainer {
            lessons: Lessons::new(examples, &lexicon),
            lexicon: &lexicon,
            questions: &questions,
            method: &options.method,
            is_small: options.is_small,
            progress,
        };
        let pass = trainer.pass(Direction::Forward)?;
        let search = match &options.method {
            Method::Spatter(_) => Search::TwoPhase,
            Method::Atr(_, grammar) => {
                Search::Charted(grammar.clone().unwrap_or_else(|| Grammar::of(&trees)))
            }
            Method::Boosted { thorough, .. } => {
                Search::Beam(thorough.then(|| trainer.pass(Direction::Backward).map(Box::new)).transpose()?)
            }
        };
        Ok(Self::new(Parts { lexicon, questions, pass, search }))
    }
}

impl Trainer<'_> {
    fn pass(&self, direction: Direction) -> Result<Pass, Cancelled> {
        let mut questioner = Questioner {
            direction,
            sequences: self.sequences(direction),
            habits: Default::default(),
            ranks_tags: matches!(self.method, Method::Boosted { .. }),
            program: Default::default(),
        };
        questioner.compile(self.questions, self.lexicon).expect("question files are checked before training");
        let [tags, extensions, labels] = DECIDED.map(|phase| {
            self.progress.advance(0)?;
            if !self.is_small {
                questioner.habits[phase as usize] = self.lessons.habits(&questioner, phase);
            }
            let events = self.lessons.events(&questioner, phase);
            let name = NAMES[phase as usize];
            let name =
                if direction == Direction::Backward { format!("{name}, backward") } else { name.to_owned() };
            self.classifier(&name, &events, phase)
        });
        let mut pass = Pass { questioner, classifiers: [tags?, extensions?, labels?], judge: None };
        if let &Method::Boosted { rounds, thorough: true } = self.method
            && direction == Direction::Forward
            && !self.is_small
        {
            let events = self.held_out_trials(&pass, rounds)?;
            let options =
                BoostOptions { leaves: 64, sure_margin: 2.5, ..boosting((rounds * 4).div_ceil(5), 24.0) };
            pass.judge = Some(Classifier::boosted(judge::NAME, &events, &options, self.progress)?);
        }
        pass.questioner.habits.iter_mut().for_each(Habits::finish);
        Ok(pass)
    }

    /// A parser strays less, and otherwise, on the sentences that it was trained on. So each half of
    /// them is parsed by a quick parser that learned from the other half.
    fn held_out_trials(&self, pass: &Pass, rounds: usize) -> Result<Events, Cancelled> {
        let [even, odd] = self.lessons.halves();
        let mut events = Events::new(&judge::schema(pass));
        for (half, own, other) in [("first", &even, &odd), ("second", &odd, &even)] {
            let [tags, extensions, labels] = DECIDED.map(|phase| {
                let name = format!("held-out {}, {half} half", NAMES[phase as usize]);
                let options = BoostOptions { sample_rows: 80_000, ..deciding(phase, rounds.div_ceil(3)) };
                Classifier::boosted(&name, &other.events(&pass.questioner, phase), &options, self.progress)
            });
            let stranger = Pass { classifiers: [tags?, extensions?, labels?], ..pass.clone() };
            let trials = own.trials(&stranger, self.progress);
            events.append(&trials, 0..trials.len());
        }
        Ok(events)
    }

    fn sequences(&self, direction: Direction) -> Sequences {
        let mut phrases = Vec::new();
        for tree in self.lessons.trees() {
            for node in tree.nodes().filter(|&node| tree.is_phrase(node)) {
                let symbol = |child| match tree.text(child) {
                    label if tree.is_phrase(child) => self.lexicon.label_symbol(label),
                    tag => self.lexicon.tag_symbol(tag),
                };
                phrases.push(in_order(tree.children(node).map(symbol).collect(), direction));
            }
        }
        let name = |symbols: &[u16]| {
            in_order(symbols.iter().map(|&symbol| self.lexicon.symbols.name(symbol)).collect(), direction)
        };
        Sequences::new(&phrases, |symbols| name(symbols).join("+"))
    }

    fn classifier(&self, name: &str, events: &Events, phase: Phase) -> Result<Classifier, Cancelled> {
        match self.method {
            Method::Spatter(options) | Method::Atr(options, _) => {
                Classifier::tree(name, events, &self.suited(options), self.progress)
            }
            Method::Boosted { rounds, .. } => {
                Classifier::boosted(name, events, &deciding(phase, *rounds), self.progress)
            }
        }
    }

    fn suited(&self, options: &TreeOptions) -> TreeOptions {
        if !self.is_small {
            return *options;
        }
        let hold_out = options.hold_out.filter(|_| options.pruning.pruner == Pruner::CostComplexity);
        TreeOptions { hold_out, min_gain: 0.0, min_events: 1.0, ..*options }
    }
}

fn in_order<T>(mut items: Vec<T>, direction: Direction) -> Vec<T> {
    if direction == Direction::Backward {
        items.reverse();
    }
    items
}

/// `distance` is the sum of the trees' learning rates: fewer trees take longer steps.
fn boosting(rounds: usize, distance: f32) -> BoostOptions {
    BoostOptions {
        rounds,
        depth: 10,
        learning_rate: (distance / rounds as f32).clamp(0.05, 0.4),
        l2: 8.0,
        min_leaf_weight: 4.0,
        min_value_weight: 8.0,
        value_cost: 6.0,
        feature_share: 0.3,
        sample_rows: 250_000,
        sure_margin: 3.3,
        ..BoostOptions::default()
    }
}

/// The settings for one kind of decision, where extensions get `rounds` trees.
fn deciding(phase: Phase, rounds: usize) -> BoostOptions {
    match phase {
        Phase::Extend => extension_boosting(rounds),
        Phase::Label => BoostOptions { value_cost: 3.0, ..boosting(rounds.div_ceil(3), 25.0) },
        _ => BoostOptions { leaves: 24, ..boosting(rounds.div_ceil(5), 10.0) },
    }
}

/// The settings with which a parser's extension trees are boosted.
pub fn extension_boosting(rounds: usize) -> BoostOptions {
    BoostOptions { leaves: 96, ..boosting(rounds, 55.0) }
}
