//! Groups morphemes into bunsetsu, by asking of each whether it begins one.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::bunsetsu::{Script, conjugation, last_character, lemma, part_of_speech};
use crate::dependency::answers::{Answers, Row, Subjects, frequent, value};
use crate::learn::{Cancelled, Classifier, Decision, Events, Progress, Schema, Subject, Vocabulary};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, Token, Unit, UnitKind};

const BEGINS: u16 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Lexicon {
    lemmas: Arc<Vocabulary>,
    characters: Arc<Vocabulary>,
    tags: Arc<Vocabulary>,
    conjugations: Arc<Vocabulary>,
}

#[derive(Clone, Copy, Default)]
struct Morpheme {
    lemma: u16,
    character: u16,
    tag: u16,
    part_of_speech: u16,
    conjugation: u16,
    script: usize,
    length: usize,
}

impl Lexicon {
    fn morphemes<'a>(&self, tokens: impl Iterator<Item = &'a Token>) -> Vec<Morpheme> {
        let morpheme = |token: &Token| Morpheme {
            lemma: value(&self.lemmas, lemma(token)),
            character: value(&self.characters, last_character(&token.form)),
            tag: value(&self.tags, &token.tag),
            part_of_speech: value(&self.tags, part_of_speech(token)),
            conjugation: value(&self.conjugations, conjugation(token)),
            script: Script::of(&token.form) as usize,
            length: token.form.chars().count(),
        };
        tokens.map(morpheme).collect()
    }

    fn ask(&self, morphemes: &[Morpheme], at: usize, out: &mut impl Answers) {
        let nearby = |offset| {
            at.checked_add_signed(offset).and_then(|at| morphemes.get(at)).copied().unwrap_or_default()
        };
        let window = [
            (0, "this word"),
            (-1, "the word before"),
            (1, "the next word"),
            (-2, "the second word before"),
            (2, "the second word after"),
            (-3, "the third word before"),
        ];
        for (offset, who) in window {
            let word = nearby(offset);
            out.name(format_args!("the lemma of {who}"), &self.lemmas, word.lemma);
            out.name(format_args!("the part of speech of {who}"), &self.tags, word.part_of_speech);
            if offset.abs() < 2 {
                out.name(format_args!("the word class of {who}"), &self.tags, word.tag);
                out.name(format_args!("the conjugation of {who}"), &self.conjugations, word.conjugation);
                out.name(format_args!("the last character of {who}"), &self.characters, word.character);
                out.one_of(format_args!("the script of {who}"), &Script::NAMES, word.script);
                out.number(format_args!("the length of {who}"), 6, word.length);
            }
        }
        out.number("the number of words before this one", 8, at);
        out.number("the number of words after this one", 8, morphemes.len().saturating_sub(at + 1));
    }

    fn events(&self, schema: &Arc<Schema>, graphs: &[&DependencyGraph]) -> Events {
        Events::gather(schema, graphs, |graph, events| {
            let morphemes = self.morphemes(graph.tokens());
            boundaries(graph).for_each(|(at, (_, class))| events.push(&self.row(&morphemes, at), class));
        })
    }

    fn row(&self, morphemes: &[Morpheme], at: usize) -> Row {
        let mut row = Row::with_capacity(32);
        self.ask(morphemes, at, &mut row);
        row
    }
}

/// Each morpheme but the first: its position, its unit, and whether it begins that unit.
fn boundaries(graph: &DependencyGraph) -> impl Iterator<Item = (usize, (usize, u16))> {
    let units = graph.units().iter().enumerate();
    let morphemes =
        units.flat_map(|(index, unit)| (0..unit.tokens.len()).map(move |at| (index, u16::from(at == 0))));
    morphemes.enumerate().skip(1)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Chunker {
    lexicon: Lexicon,
    pub classifier: Classifier,
}

impl Chunker {
    /// `learn` makes a classifier of the recipe's kind from its name and events.
    pub fn train(
        graphs: &[&DependencyGraph],
        learn: impl FnOnce(&str, &Events) -> Result<Classifier, Cancelled>,
    ) -> Result<Self, Cancelled> {
        let tokens = || graphs.iter().flat_map(|graph| graph.tokens());
        let lexicon = Lexicon {
            lemmas: frequent(tokens().map(lemma), 1, 1000),
            characters: frequent(tokens().map(|token| last_character(&token.form)), 1, 300),
            tags: frequent(tokens().flat_map(|token| [&*token.tag, part_of_speech(token)]), 1, 120),
            conjugations: frequent(tokens().map(conjugation), 1, 60),
        };
        let mut subjects = Subjects::new();
        lexicon.ask(&[], 0, &mut subjects);
        let schema =
            Schema::new(subjects, Arc::new(Vocabulary::of(["continues a bunsetsu", "begins a bunsetsu"])));
        Ok(Self { classifier: learn("bunsetsu", &lexicon.events(&schema, graphs))?, lexicon })
    }

    pub fn adapted(&self, graphs: &[&DependencyGraph], progress: &dyn Progress) -> Result<Self, Cancelled> {
        let events = self.lexicon.events(self.classifier.schema(), graphs);
        let classifier = self.classifier.taught(&events, progress)?;
        Ok(Self { lexicon: self.lexicon.clone(), classifier })
    }

    pub fn knows_tag(&self, tag: &str) -> bool {
        self.lexicon.tags.id(tag).is_some()
    }

    /// The bunsetsu of a sentence, with no heads yet.
    pub fn chunk(&self, tokens: Vec<Token>) -> DependencyGraph {
        let morphemes = self.lexicon.morphemes(tokens.iter());
        let mut units: Vec<Unit> = Vec::new();
        for (at, token) in tokens.into_iter().enumerate() {
            match units.last_mut() {
                Some(unit) if self.classifier.choose(&self.lexicon.row(&morphemes, at)) != BEGINS => {
                    unit.tokens.push(token)
                }
                _ => units.push(Unit { tokens: vec![token], head: Head::Unknown, relation: String::new() }),
            }
        }
        DependencyGraph::new(UnitKind::Bunsetsu, units)
    }

    pub fn decisions(&self, graph: &DependencyGraph) -> Vec<Decision> {
        let morphemes = self.lexicon.morphemes(graph.tokens());
        let decision = |((at, (unit, class)), token): ((usize, (usize, u16)), &Token)| {
            let (title, row) = (format!("boundary before {}", token.form), self.lexicon.row(&morphemes, at));
            Decision::of_class(Subject::Unit(unit), title, &self.classifier, row, class)
        };
        boundaries(graph).zip(graph.tokens().skip(1)).map(decision).collect()
    }
}
