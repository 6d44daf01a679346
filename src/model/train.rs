//! Trains a model by a recipe, or adapts one to more sentences.

use rayon::prelude::*;

use super::error::{MAX_PARSED_WORDS, ModelError};
use super::pipeline::Model;
use super::pipelines;
use super::provenance::Provenance;
use super::recipe::{Recipe, TrainingOptions};
use super::stage::Training;
use super::stages::advise;
use crate::learn::Progress;
use crate::treebank::{Annotation, AnnotationKind};

impl Model {
    /// Trains on the commonest kind of annotation among the sentences.
    pub(crate) fn train(
        sentences: &[&Annotation],
        options: &TrainingOptions,
        progress: &dyn Progress,
    ) -> Result<Self, ModelError> {
        let mut training = training(sentences, options, progress)?;
        let name = options.recipe.name();
        let Some(kinds) = pipelines::stages(options.recipe, training.provenance.kind) else {
            let needs = match options.recipe {
                Recipe::Haruno => "Japanese bunsetsu dependencies",
                _ => "phrase trees",
            };
            let cause =
                format!("recipe {name} needs {needs}; `--recipe boosted` suits any treebank");
            return Err(ModelError::Unsuited(cause));
        };
        let mut kinds: Vec<_> =
            kinds.iter().filter(|kind| (kind.is_called_for)(&training)).collect();
        if options.adviser_only {
            kinds = vec![&advise::KIND];
        }
        let stages =
            kinds.iter().map(|kind| (kind.train)(&mut training)).collect::<Result<_, _>>()?;
        Ok(Self { name: name.to_owned(), provenance: training.provenance, stages })
    }

    /// Lin's words, Johnson's patterns and Haruno's votes are each chosen on a whole corpus.
    pub(crate) fn can_adapt(&self) -> bool {
        matches!(self.provenance.recipe, Recipe::Boosted | Recipe::Spatter | Recipe::Atr)
    }

    /// Learns from more sentences, without the ones that it was trained on. Where not all of them
    /// can be learned by heart, the last are.
    pub(crate) fn adapted(
        &self,
        sentences: &[&Annotation],
        progress: &dyn Progress,
    ) -> Result<Self, ModelError> {
        let unable = || {
            self.cannot(
                "be adapted; only recipes `boosted`, `spatter` and `atr` can, so leave out --from",
            )
        };
        let options = TrainingOptions::of(self.provenance.recipe);
        let mut training = training(sentences, &options, progress)?;
        if !self.can_adapt() {
            return Err(unable());
        }
        let [own, given] = [self.provenance.kind, training.provenance.kind];
        let has_links = |kind| kind == AnnotationKind::Dependencies;
        if own != AnnotationKind::Tagged && has_links(own) != has_links(given) {
            return Err(self.cannot(
                "be adapted to this kind of treebank; leave out --from to train a new model",
            ));
        }
        let mut adapted = self.clone();
        for stage in &mut adapted.stages {
            *stage = stage.adapted(&mut training)?.ok_or_else(unable)?;
        }
        let added = training.provenance;
        adapted.provenance.sentences += added.sentences;
        adapted.provenance.adapted += added.sentences;
        adapted.provenance.words += added.words;
        adapted.provenance.left_out = added.left_out;
        Ok(adapted)
    }
}

fn training<'a>(
    sentences: &[&'a Annotation],
    options: &'a TrainingOptions,
    progress: &'a dyn Progress,
) -> Result<Training<'a>, ModelError> {
    let (kind, usable) = usable(sentences)?;
    let provenance = Provenance {
        recipe: options.recipe,
        kind,
        sentences: usable.len(),
        words: usable.iter().map(|sentence| sentence.word_count()).sum(),
        left_out: sentences.len() - usable.len(),
        adapted: 0,
    };
    Ok(Training { sentences: usable, options, progress, provenance, tagging: None, clusters: None })
}

/// The commonest kind of annotation, and the sentences of that kind that have words with tags.
fn usable<'a>(
    sentences: &[&'a Annotation],
) -> Result<(AnnotationKind, Vec<&'a Annotation>), ModelError> {
    let is_usable = |sentence: &&Annotation| {
        sentence.tagged_words().is_some_and(|words| (1..=MAX_PARSED_WORDS).contains(&words.len()))
    };
    let mut usable: Vec<&Annotation> = sentences.par_iter().copied().filter(is_usable).collect();
    let kinds = [AnnotationKind::Tagged, AnnotationKind::Dependencies, AnnotationKind::Phrases];
    let count =
        |kind: &AnnotationKind| usable.iter().filter(|sentence| sentence.kind() == *kind).count();
    let Some(kind) = kinds.into_iter().max_by_key(count).filter(|_| !usable.is_empty()) else {
        let cause = "there is nothing to train on: no sentence has tags. Of raw text, only reviewed sentences count";
        return Err(ModelError::Unsuited(cause.to_owned()));
    };
    usable.retain(|sentence| sentence.kind() == kind);
    Ok((kind, usable))
}
