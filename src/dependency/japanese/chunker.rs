//! Groups morphemes into bunsetsu, by asking of each whether it begins one.

use std::sync::Arc;

use super::bunsetsu::{Script, conjugation, last_character, lemma, part_of_speech};
use crate::dependency::scene::Units;
use crate::learn::answers::worded;
use crate::learn::answers::{Answers, Features, Row, frequent, value};
use crate::learn::{Cancelled, Classifier, Decision, Events, Progress, Schema, Vocabulary};
use crate::stored::{self, LoadError};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, Token, Unit, UnitKind};
use crate::wording::BUNSETSU;

const BEGINS: u16 = 1;

#[derive(Clone, Debug)]
struct MorphemeVocabularies {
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

impl MorphemeVocabularies {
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
            at.checked_add_signed(offset)
                .and_then(|at| morphemes.get(at))
                .copied()
                .unwrap_or_default()
        };
        let window = [
            (0, "word"),
            (-1, "previous"),
            (1, "next"),
            (-2, "previous2"),
            (2, "next2"),
            (-3, "previous3"),
        ];
        for (offset, who) in window {
            let word = nearby(offset);
            out.name(format_args!("{who}.lemma"), &self.lemmas, word.lemma);
            out.name(format_args!("{who}.fine_tag"), &self.tags, word.part_of_speech);
            if offset.abs() < 2 {
                out.name(format_args!("{who}.tag"), &self.tags, word.tag);
                out.name(
                    format_args!("{who}.form_conjugation"),
                    &self.conjugations,
                    word.conjugation,
                );
                out.name(format_args!("{who}.last_character"), &self.characters, word.character);
                out.one_of(format_args!("{who}.form_script"), &Script::NAMES, word.script);
                out.number(format_args!("{who}.length"), 6, word.length);
            }
        }
        out.number("word.words_before", 8, at);
        out.number("word.words_after", 8, morphemes.len().saturating_sub(at + 1));
    }

    fn events(&self, schema: &Arc<Schema>, graphs: &[&DependencyGraph]) -> Events {
        Events::gather(schema, graphs, |graph, events| {
            let morphemes = self.morphemes(graph.tokens());
            boundaries(graph)
                .for_each(|(at, (_, class))| events.push(&self.row(&morphemes, at), class));
        })
    }

    fn features(&self) -> Features {
        let mut features = Features::new();
        self.ask(&[], 0, &mut features);
        worded(features, &BUNSETSU)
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
    let morphemes = units.flat_map(|(index, unit)| {
        (0..unit.tokens.len()).map(move |at| (index, u16::from(at == 0)))
    });
    morphemes.enumerate().skip(1)
}

#[derive(Clone, Debug)]
pub(super) struct Chunker {
    vocabularies: MorphemeVocabularies,
    pub classifier: Classifier,
}

impl Chunker {
    /// `learn` makes a classifier of the recipe's kind from its name and events.
    pub fn train(
        graphs: &[&DependencyGraph],
        learn: impl FnOnce(&str, &Events) -> Result<Classifier, Cancelled>,
    ) -> Result<Self, Cancelled> {
        let tokens = || graphs.iter().flat_map(|graph| graph.tokens());
        let vocabularies = MorphemeVocabularies {
            lemmas: frequent(tokens().map(lemma), 1, 1000),
            characters: frequent(tokens().map(|token| last_character(&token.form)), 1, 300),
            tags: frequent(tokens().flat_map(|token| [&*token.tag, part_of_speech(token)]), 1, 120),
            conjugations: frequent(tokens().map(conjugation), 1, 60),
        };

        let schema = Schema::new(
            vocabularies.features(),
            Arc::new(Vocabulary::of(["continues a bunsetsu", "begins a bunsetsu"])),
        );
        Ok(Self {
            classifier: learn("bunsetsu", &vocabularies.events(&schema, graphs))?,
            vocabularies,
        })
    }

    pub fn adapted(
        &self,
        graphs: &[&DependencyGraph],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let events = self.vocabularies.events(self.classifier.schema(), graphs);
        let classifier = self.classifier.taught(&events, progress)?;
        Ok(Self { vocabularies: self.vocabularies.clone(), classifier })
    }

    pub fn knows_tag(&self, tag: &str) -> bool {
        self.vocabularies.tags.id(tag).is_some()
    }

    /// The bunsetsu of a sentence, with no heads yet.
    pub fn chunk(&self, tokens: Vec<Token>) -> DependencyGraph {
        let morphemes = self.vocabularies.morphemes(tokens.iter());
        let mut units: Vec<Unit> = Vec::new();
        for (at, token) in tokens.into_iter().enumerate() {
            match units.last_mut() {
                Some(unit)
                    if self.classifier.choose(&self.vocabularies.row(&morphemes, at)) != BEGINS =>
                {
                    unit.tokens.push(token)
                }
                _ => units.push(Unit {
                    tokens: vec![token],
                    head: Head::Unknown,
                    relation: String::new(),
                }),
            }
        }
        DependencyGraph::new(UnitKind::Bunsetsu, units)
    }

    pub fn decisions(&self, graph: &DependencyGraph) -> Vec<Decision> {
        let morphemes = self.vocabularies.morphemes(graph.tokens());
        let tokens = Units::of_tokens(graph);
        let decision = |(at, (unit, class)): (usize, (usize, u16))| {
            let about = tokens.about_boundary(at, unit, class == BEGINS);
            Decision::of_class(
                about,
                &self.classifier,
                self.vocabularies.row(&morphemes, at),
                class,
            )
        };
        boundaries(graph).map(decision).collect()
    }
}

impl Chunker {
    pub fn to_stored(&self) -> stored::Chunker {
        let vocabularies = &self.vocabularies;
        stored::Chunker {
            lemmas: vocabularies.lemmas.to_stored(),
            characters: vocabularies.characters.to_stored(),
            tags: vocabularies.tags.to_stored(),
            conjugations: vocabularies.conjugations.to_stored(),
            classifier: self.classifier.to_stored(),
        }
    }

    pub fn from_stored(stored: stored::Chunker) -> Result<Self, LoadError> {
        let vocabularies = MorphemeVocabularies {
            lemmas: Vocabulary::from_stored(stored.lemmas),
            characters: Vocabulary::from_stored(stored.characters),
            tags: Vocabulary::from_stored(stored.tags),
            conjugations: Vocabulary::from_stored(stored.conjugations),
        };
        Ok(Self {
            classifier: Classifier::from_stored(stored.classifier, vocabularies.features())?,
            vocabularies,
        })
    }
}
