//! Trains a parser: each step of each gold derivation is an event (Magerman, section 3.2).

use rayon::prelude::*;

use super::derivation::{Direction, Step, derive};
use super::grammar::Grammar;
use super::lexicon::Lexicon;
use super::parser::{Parts, PhraseParser, Search, knob};
use super::pass::{DECIDED, Pass, Questioner, Workspace};
use super::questions::{self, Habits, QuestionFile, Sighting};
use super::sentence::{Sentence, Token};
use super::state::{Phase, Sequences, State};
use crate::learn::{BoostOptions, Cancelled, Classifier, Clusters, Events, Progress, Schema, TreeOptions};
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
    Boosted {
        rounds: usize,
        both_ways: bool,
    },
}

#[derive(Clone, Debug)]
pub struct ParserOptions {
    pub method: Method,
    /// Questions to ask beside the method's own.
    pub questions: Option<QuestionFile>,
}

struct Trainer<'a> {
    examples: Vec<(u8, &'a Example<'a>)>,
    lexicon: &'a Lexicon,
    questions: &'a [String],
    method: &'a Method,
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
            Method::Spatter(_) => (questions::SPATTER, 300),
            Method::Atr(..) => (questions::ATR, 300),
            Method::Boosted { .. } => (questions::BOOSTED, knob("WORDS", 1000.0) as usize),
        };
        let built_in = std::env::var("QUESTIONS")
            .map_or(built_in.to_owned(), |path| std::fs::read_to_string(path).unwrap());
        let questions: Vec<String> =
            [built_in].into_iter().chain(options.questions.clone().map(|file| file.0)).collect();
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
            progress,
        };
        let directions = if knob("FLIP", 0.0) > 0.0 {
            [Direction::Backward, Direction::Forward]
        } else {
            [Direction::Forward, Direction::Backward]
        };
        let pass = trainer.pass(directions[0])?;
        let search = match &options.method {
            Method::Spatter(_) => Search::TwoPhase,
            Method::Atr(_, grammar) => {
                Search::Charted(grammar.clone().unwrap_or_else(|| Grammar::of(&trees)))
            }
            Method::Boosted { both_ways, .. } => {
                Search::Beam(both_ways.then(|| trainer.pass(directions[1]).map(Box::new)).transpose()?)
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
            questioner.habits[phase as usize].finish();
            self.classifier(&events, phase, direction)
        });
        Ok(Pass { questioner, classifiers: [tags?, extensions?, labels?] })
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
        example: &Example,
        phase: Phase,
        mut visit: impl FnMut(&mut Workspace, State, Step<u16>, u16),
    ) {
        let Some(steps) = derive(example.tree, questioner.direction) else { return };
        let sentence = Sentence::new(&example.tokens, false, self.lexicon, questioner.direction);
        let mut workspace = Workspace::new(questioner, self.lexicon, &sentence);
        let mut state = workspace.arena.start();
        for (step, _) in steps {
            let mut step = self.lexicon.number(step);
            match workspace.answer(state, step) {
                Some(answer) if state.phase == phase && workspace.has_choice(state) => {
                    visit(&mut workspace, state, step, answer);
                }
                Some(_) => {}
                // The parser could not pick this tag, so it must learn to cope with the tagger's.
                None => step = Step::Tag(workspace.arena.node(state.node).tag),
            }
            state = workspace.arena.apply(state, step);
        }
    }

    fn habits(&self, questioner: &Questioner, phase: Phase) -> Habits {
        if !questioner.program.script(phase).has_habits() {
            return Habits::default();
        }
        let sightings = self.examples.par_iter().flat_map_iter(|&(fold, example)| {
            let mut sightings = Vec::new();
            self.replay(questioner, example, phase, |workspace, state, step, _| {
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
            self.replay(questioner, example, phase, |workspace, state, _, answer| {
                events.push(workspace.rows(state, Some(fold)), answer);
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
        match self.method {
            Method::Spatter(options) | Method::Atr(options, _) => {
                Classifier::tree(&name, events, options, self.progress)
            }
            Method::Boosted { rounds, .. } => {
                Classifier::boosted(&name, events, &boosting(phase, *rounds), self.progress)
            }
        }
    }
}

fn in_order<T>(mut items: Vec<T>, direction: Direction) -> Vec<T> {
    if direction == Direction::Backward {
        items.reverse();
    }
    items
}

fn boosting(phase: Phase, rounds: usize) -> BoostOptions {
    let (rounds, leaves, reach) = match phase {
        Phase::Extend => (rounds, knob("LEAVES", 96.0) as usize, knob("RATE", 60.0)),
        Phase::Label => (rounds.div_ceil(3), 48, knob("LRATE", 25.0)),
        _ => (rounds.div_ceil(4), 24, 10.0),
    };
    BoostOptions {
        rounds,
        leaves,
        depth: knob("DEPTH", 10.0) as usize,
        // Fewer trees take longer steps, to get about as far.
        learning_rate: (reach / rounds as f32).clamp(0.05, 0.35),
        l2: knob("L2", 10.0),
        min_leaf_weight: knob("MINLEAF", 4.0),
        min_value_weight: knob("MINVALUE", 4.0),
        value_cost: knob("COST", 1.5),
        feature_share: knob("FSHARE", 0.3),
        event_share: knob("ESHARE", 0.7),
        sample_rows: knob("SAMPLE", 150000.0) as usize,
        sure_margin: knob("SURE", 6.0),
    }
}
