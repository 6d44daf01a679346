//! Trains a parser: each step of each gold derivation is an event (Magerman, section 3.2).

use rayon::prelude::*;

use super::derivation::{Direction, Step, derive};
use super::grammar::Grammar;
use super::judge;
use super::lexicon::Lexicon;
use super::parser::{Parts, PhraseParser, Search};
use super::pass::{DECIDED, Pass, Questioner, Workspace};
use super::questions::{self, Habits, QuestionFile, Sighting};
use super::sentence::{Sentence, Token};
use super::state::{Phase, Sequences, State};
use crate::learn::{
    BoostOptions, Cancelled, Classifier, Clusters, Events, Progress, Pruner, Schema, TreeOptions,
};
use crate::treebank::PhraseTree;

/// Habits are held out in this many runs of sentences, so that a document mostly stays together.
const FOLDS: usize = 20;

/// A bare tree whose words all have tags, and its tokens as a tagger that had not seen them tags them.
pub struct Example<'a> {
    pub tree: &'a PhraseTree,
    pub tokens: Vec<Token<'a>>,
}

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
    examples: Vec<(u8, &'a Example<'a>)>,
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
        let folded = examples
            .iter()
            .enumerate()
            .map(|(index, example)| ((index * FOLDS / examples.len()) as u8, example));
        let trainer = Trainer {
            examples: folded.collect(),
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
            questioner.habits[phase as usize] = self.habits(&questioner, phase);
            let events = self.events(&questioner, phase);
            self.classifier(&events, phase, direction)
        });
        let mut pass = Pass { questioner, classifiers: [tags?, extensions?, labels?], judge: None };
        if let &Method::Boosted { rounds, thorough: true } = self.method
            && direction == Direction::Forward
            && !self.is_small
        {
            pass.judge = Some(self.judge(&pass, rounds)?);
        }
        pass.questioner.habits.iter_mut().for_each(Habits::finish);
        Ok(pass)
    }

    fn judge(&self, pass: &Pass, rounds: usize) -> Result<Classifier, Cancelled> {
        self.progress.stage("trial parses", self.examples.len() as u64);
        let events = Events::gather(&judge::schema(pass), &self.examples, |&example, events| {
            if self.progress.advance(1).is_ok() {
                self.in_workspace(&pass.questioner, example, |workspace| {
                    judge::add_events(workspace, pass, example.1.tree, events)
                });
            }
        });
        let options = BoostOptions { leaves: 64, ..boosting((rounds * 4).div_ceil(5), 24.0) };
        Classifier::boosted(judge::NAME, &events, &options, self.progress)
    }

    fn in_workspace(
        &self,
        questioner: &Questioner,
        (fold, example): (u8, &Example),
        work: impl FnOnce(&mut Workspace),
    ) {
        let sentence = Sentence::new(&example.tokens, self.lexicon, questioner.direction);
        let mut workspace = Workspace::new(questioner, self.lexicon, &sentence);
        workspace.fold = Some(fold);
        work(&mut workspace);
    }

    fn sequences(&self, direction: Direction) -> Sequences {
        let mut phrases = Vec::new();
        for (_, Example { tree, .. }) in &self.examples {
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

    /// Calls `visit` with each state of one phase in which the classifier has a say, and the right step.
    fn replay(
        &self,
        questioner: &Questioner,
        (fold, example): (u8, &Example),
        phase: Phase,
        mut visit: impl FnMut(&mut Workspace, State, Step<u16>, u16),
    ) {
        let Some(steps) = derive(example.tree, questioner.direction) else { return };
        self.in_workspace(questioner, (fold, example), |workspace| {
            let mut state = workspace.arena.start();
            for (step, _) in steps {
                let mut step = self.lexicon.number(step);
                match workspace.answer(state, step) {
                    Some(answer) if state.phase == phase && workspace.has_choice(state) => {
                        visit(workspace, state, step, answer);
                    }
                    Some(_) => {}
                    // The parser could not pick this tag, so it must learn to cope with the tagger's.
                    None => step = Step::Tag(workspace.arena.node(state.node).tag),
                }
                state = workspace.arena.apply(state, step);
            }
        });
    }

    fn habits(&self, questioner: &Questioner, phase: Phase) -> Habits {
        if self.is_small || !questioner.program.script(phase).has_habits() {
            return Habits::default();
        }
        let sightings = self.examples.par_iter().flat_map_iter(|&(fold, example)| {
            let mut sightings = Vec::new();
            self.replay(questioner, (fold, example), phase, |workspace, state, step, _| {
                let class = self.lexicon.class(step);
                sightings.extend(
                    workspace.habit_keys(state).into_iter().map(|key| Sighting::new(key, fold, class)),
                );
            });
            sightings
        });
        Habits::learn(sightings.collect(), self.lexicon.classes(phase, questioner.direction).len())
    }

    fn events(&self, questioner: &Questioner, phase: Phase) -> Events {
        let features = questioner.program.script(phase).features.clone();
        let schema = if phase == Phase::Tag && questioner.ranks_tags {
            Schema::ranking(features)
        } else {
            Schema::new(features, self.lexicon.classes(phase, questioner.direction))
        };
        Events::gather(&schema, &self.examples, |&(fold, example), events| {
            self.replay(questioner, (fold, example), phase, |workspace, state, _, answer| {
                events.push(workspace.rows(state), answer);
            });
        })
    }

    fn classifier(
        &self,
        events: &Events,
        phase: Phase,
        direction: Direction,
    ) -> Result<Classifier, Cancelled> {
        let name = ["tag in phrase", "extension", "label"][phase as usize];
        let name =
            if direction == Direction::Backward { format!("{name}, backward") } else { name.to_owned() };
        let options = match (self.method, phase) {
            (Method::Spatter(options) | Method::Atr(options, _), _) => {
                return Classifier::tree(&name, events, &self.suited(options), self.progress);
            }
            (Method::Boosted { rounds, .. }, Phase::Extend) => extension_boosting(*rounds),
            (Method::Boosted { rounds, .. }, Phase::Label) => {
                BoostOptions { value_cost: 3.0, ..boosting(rounds.div_ceil(3), 25.0) }
            }
            (Method::Boosted { rounds, .. }, _) => {
                BoostOptions { leaves: 24, ..boosting(rounds.div_ceil(5), 10.0) }
            }
        };
        Classifier::boosted(&name, events, &options, self.progress)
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
        sure_margin: 4.0,
        ..BoostOptions::default()
    }
}

/// The settings with which a parser's extension trees are boosted.
pub fn extension_boosting(rounds: usize) -> BoostOptions {
    BoostOptions { leaves: 96, ..boosting(rounds, 55.0) }
}
