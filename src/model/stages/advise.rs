//! The stage that asks an adviser about a sentence. The stages after it weigh its opinions.

use std::sync::Arc;

use crate::advice::{Advice, Example, Structure, head_word};
use crate::dependency::jointly_tagged;
use crate::learn::{Cancelled, Classifier};
use crate::model::error::ModelError;
use crate::model::recipe::{QUICK_ROUNDS, Recipe};
use crate::model::stage::{Analysis, Goal, Replay, Shared, Stage, StageKind, Training};
use crate::neural::Adviser;
use crate::stored::{self, LoadError, Part, Section};
use crate::tagging::{Boosting, Method, Tagger, TaggerOptions};
use crate::treebank::dependency::UnitKind;
use crate::treebank::{Annotation, AnnotationKind, TaggedWord};

pub const KIND: StageKind =
    StageKind { section: stored::Adviser::NAME, load, train, is_called_for };

#[derive(Clone)]
pub struct AdviceStage {
    pub adviser: Arc<Adviser>,
    /// Whether the trees are to have no say.
    pub is_alone: bool,
}

fn stage(adviser: Adviser) -> Shared {
    Arc::new(AdviceStage { adviser: Arc::new(adviser), is_alone: false })
}

fn load(section: &Section) -> Result<Shared, LoadError> {
    Ok(stage(Adviser::from_stored(section.read()?)?))
}

fn is_called_for(training: &Training) -> bool {
    training.options.encoder.is_some() && training.options.recipe == Recipe::Boosted
}

/// A sentence's words with the tags that its model's tagger has for them.
pub fn tagged(sentence: &Annotation) -> Vec<TaggedWord> {
    match sentence.dependencies() {
        Some(graph) => jointly_tagged(graph),
        None => sentence.tagged_words().unwrap_or_default(),
    }
}

fn example(sentence: &Annotation) -> Example {
    let (words, tags) = tagged(sentence).into_iter().map(|own| (own.word, own.tag)).unzip();
    let mut pairs = match sentence {
        Annotation::Phrases(tree) => {
            let phrases = tree.nodes().filter(|&node| tree.is_phrase(node));
            let pair = |node| {
                let words = tree.span(node);
                Some(((words.start, words.last()?), tree.category(node).to_owned()))
            };
            phrases.filter_map(pair).collect()
        }
        Annotation::Dependencies(graph) => {
            let arcs = graph.units().iter().enumerate().map(|(word, unit)| {
                let head = head_word(word, unit.head).filter(|&head| head < graph.units().len())?;
                Some(((word, head), unit.relation.clone()))
            });
            // A sentence that lacks a head teaches only its tags.
            arcs.collect::<Option<_>>().unwrap_or_default()
        }
        _ => Vec::new(),
    };
    pairs.sort_unstable();
    pairs.dedup();
    Example { words, tags, pairs }
}

fn examples(training: &Training) -> Result<Vec<Example>, ModelError> {
    if training.graphs().iter().any(|graph| graph.kind() == UnitKind::Bunsetsu) {
        let cause =
            "an encoder advises on phrase trees, CoNLL-U and tagged text, but not on bunsetsu";
        return Err(ModelError::Unsuited(cause.to_owned()));
    }
    Ok(training.sentences.iter().map(|sentence| example(sentence)).collect())
}

fn train(training: &mut Training) -> Result<Shared, ModelError> {
    let lacking = || ModelError::Unsuited("an adviser needs an encoder".to_owned());
    let encoder = training.options.encoder.as_ref().ok_or_else(lacking)?;
    let structure = match training.provenance.kind {
        AnnotationKind::Phrases => Structure::Spans,
        AnnotationKind::Dependencies => Structure::Arcs,
        _ => Structure::None,
    };
    let rival = |held_out: &[usize]| wrong_by_trees(training, held_out);
    Ok(stage(Adviser::train(encoder, structure, &examples(training)?, &rival, training.progress)?))
}

/// The tags that a quick tagger gets wrong in some sentences, having learned from the others.
fn wrong_by_trees(training: &Training, held_out: &[usize]) -> Result<usize, Cancelled> {
    let all = training.sentences.iter().map(|sentence| tagged(sentence)).enumerate();
    let (unseen, known): (Vec<_>, Vec<_>) =
        all.partition(|(at, _)| held_out.binary_search(at).is_ok());
    let boosting = Boosting { rounds: Some(QUICK_ROUNDS / 2), ..Boosting::default() };
    let options = TaggerOptions { method: Method::Boosted(boosting), clusters: None };
    let known: Vec<_> = known.into_iter().map(|(_, sentence)| sentence).collect();
    let tagger = Tagger::train(&known, &options, training.progress)?;
    let wrong = |(_, gold): &(usize, Vec<TaggedWord>)| {
        let guessed = tagger.tag(&Vec::from_iter(gold.iter().map(|own| &*own.word)));
        guessed.iter().zip(gold).filter(|(own, right)| own.tag != right.tag).count()
    };
    Ok(unseen.iter().map(wrong).sum())
}

impl AdviceStage {
    pub fn advice(&self, sentence: &Annotation) -> Result<Arc<Advice>, ModelError> {
        let mut advice = self.adviser.advise(&sentence.words())?;
        if self.is_alone {
            Arc::make_mut(&mut advice).is_alone = true;
        }
        Ok(advice)
    }
}

impl Stage for AdviceStage {
    fn reaches(&self, _: Goal) -> bool {
        false
    }

    fn predict<'a>(&'a self, analysis: &mut Analysis<'a>) -> Result<(), ModelError> {
        if analysis.goal != Goal::Restore {
            analysis.advice = Some(self.advice(analysis.sentence)?);
        }
        Ok(())
    }

    /// Where the encoder cannot be had, parsing has said so, and the trees still explain themselves.
    fn explain<'a>(&'a self, replay: &mut Replay<'a>) {
        replay.advice = self.advice(replay.analysis).ok();
    }

    fn adapted(&self, training: &mut Training) -> Result<Option<Shared>, ModelError> {
        let mut examples = examples(training)?;
        let is_tagger = self.adviser.stored().structure == Structure::None;
        examples.iter_mut().filter(|_| is_tagger).for_each(|example| example.pairs.clear());
        Ok(Some(stage(self.adviser.adapted(&examples, training.progress)?)))
    }

    fn classifiers(&self) -> Vec<&Classifier> {
        Vec::new()
    }

    fn changed(&self, _: &dyn Fn(&mut Classifier)) -> Shared {
        Arc::new(self.clone())
    }

    fn section(&self) -> Section {
        Section::of(self.adviser.stored())
    }
}
