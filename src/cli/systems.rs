//! The gold sentences of `eval`, `errors` and `draw`, and the systems that are judged against them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use clap::Args;
use unicode_normalization::is_nfc;

use super::inputs::{model_files, treebank_files};
use super::options::{Common, ModelChoice, convention_of};
use super::output::{warn, warn_some};
use super::progress::Bar;
use super::train::{Training, analysed, without_designators};
use crate::formats::{self, Document};
use crate::learn::{Cancelled, Progress};
use crate::model::{Model, ModelError, PredictOptions, Prediction};
use crate::score::{Calibration, align, cross_validate, predict_all, restore_all};
use crate::store::Treebank;
use crate::treebank::{Annotation, AnnotationKind};
use crate::workbench::counted;

/// Predictions are made so many at a time, so that all their confidences are never held at once.
const BATCH: usize = 8192;

/// Counts the stages of many batches as the one that is under way.
struct OneStage<'a>(&'a Bar);

impl Progress for OneStage<'_> {
    fn stage(&self, _: &str, _: u64) {}

    fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        self.0.advance(steps)
    }
}

#[derive(Args)]
pub struct Judged {
    /// The gold treebank
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// Judge a parser's output, in place of a model
    #[arg(long, value_name = "PATH", conflicts_with_all = ["model", "folds"])]
    pub predicted: Option<PathBuf>,
    /// Train K models, and judge each on the part of the treebank that it never saw
    #[arg(long, value_name = "K", conflicts_with = "model")]
    pub folds: Option<usize>,
    /// Give the model the gold tags
    #[arg(long)]
    gold_tags: bool,
    /// Give the model the stripped gold trees, so that only empty nodes and function tags are
    /// predicted
    #[arg(long, conflicts_with_all = ["predicted", "gold_tags"])]
    gold_trees: bool,
    /// Drop the Brown corpus's designators -tl, -hl, -nc and fw- from tags
    #[arg(long)]
    no_designators: bool,
    #[command(flatten)]
    pub model: ModelChoice,
    #[command(flatten)]
    pub training: Training,
}

/// The analysed sentences of a treebank.
pub struct Gold {
    pub treebank: &'static Treebank,
    pub sentences: Vec<Arc<Annotation>>,
    /// Each sentence's `file:line`.
    pub locations: Vec<String>,
}

impl Gold {
    pub fn annotations(&self) -> Vec<&Annotation> {
        self.sentences.iter().map(Arc::as_ref).collect()
    }

    pub fn kind(&self) -> AnnotationKind {
        self.sentences[0].kind()
    }
}

/// What one system made of each gold sentence.
#[derive(Default)]
pub struct System {
    pub name: String,
    pub annotations: Vec<Option<Arc<Annotation>>>,
    /// For each search that could tell, whether it proved its parse the best.
    pub proofs: Vec<bool>,
    /// How many sentences were parsed without the grammar.
    pub fallbacks: usize,
    pub calibration: Calibration,
    pub model: Option<Model>,
}

impl System {
    pub fn of_predictions(name: String, gold: &Gold, predictions: Vec<Option<Prediction>>) -> Self {
        let mut system = Self { name, ..Self::default() };
        system.extend(gold, predictions);
        system
    }

    /// Takes in the predictions for the next sentences, and keeps only totals beside their
    /// analyses.
    fn extend(&mut self, gold: &Gold, predictions: Vec<Option<Prediction>>) {
        for (gold, best) in gold.sentences[self.annotations.len()..].iter().zip(predictions) {
            if let Some(best) = &best {
                self.proofs.extend(best.is_proved_best);
                self.fallbacks += usize::from(best.fallback.is_some());
                self.calibration.add(gold, &best.annotation, &best.confidences);
            }
            self.annotations.push(best.map(|best| Arc::new(best.annotation)));
        }
    }

    pub fn pairs<'a>(&'a self, gold: &'a Gold) -> Vec<(&'a Annotation, Option<&'a Annotation>)> {
        gold.sentences
            .iter()
            .zip(&self.annotations)
            .map(|(gold, predicted)| (&**gold, predicted.as_deref()))
            .collect()
    }
}

impl Judged {
    pub fn gold(&self, common: &Common) -> Result<Gold> {
        let treebank = common.open(&self.paths)?;
        let sentences = analysed(treebank, self.no_designators)?;
        let locations = treebank.sentences().into_iter().filter(|sentence| sentence.is_gold());
        let locations = locations.map(|sentence| sentence.location()).collect();
        Ok(Gold { treebank, sentences, locations })
    }

    /// Every file or folder that judging reads.
    pub fn inputs(&self, gold: &Gold) -> Vec<PathBuf> {
        let named = self.predicted.iter().cloned().chain(self.training.inputs());
        treebank_files(gold.treebank).chain(named).chain(model_files(&self.model)).collect()
    }

    pub fn system(&self, gold: &Gold, common: &Common) -> Result<System> {
        match (&self.predicted, self.folds) {
            (Some(path), _) => self.of_file(path, gold, common),
            (None, Some(folds)) => {
                let training = self.training.options(self.model.grammar.as_deref(), common)?;
                let bar = Bar::new();
                let predict = |model: &Model, part: &[&Annotation]| self.predict(model, part, &bar);
                let predictions =
                    cross_validate(&gold.annotations(), folds, &training, &bar, predict)?;
                Ok(System::of_predictions(
                    format!("{}, {folds} folds", training.recipe.name()),
                    gold,
                    predictions,
                ))
            }
            (None, None) => self.of_model(self.model.open(gold.annotations())?, gold),
        }
    }

    pub fn predict(
        &self,
        model: &Model,
        sentences: &[&Annotation],
        bar: &Bar,
    ) -> Result<Vec<Option<Prediction>>, ModelError> {
        self.predict_with(model, sentences, &self.options(sentences), bar)
    }

    fn options(&self, sentences: &[&Annotation]) -> PredictOptions {
        let convention = convention_of(sentences.iter().copied());
        PredictOptions { convention, ..self.model.predict_options(self.gold_tags) }
    }

    fn predict_with(
        &self,
        model: &Model,
        sentences: &[&Annotation],
        options: &PredictOptions,
        progress: &dyn Progress,
    ) -> Result<Vec<Option<Prediction>>, ModelError> {
        if self.gold_trees {
            restore_all(model, sentences, options)
        } else {
            predict_all(model, sentences, options, progress)
        }
    }

    pub fn of_model(&self, model: Model, gold: &Gold) -> Result<System> {
        let (sentences, name) = (gold.annotations(), model.name().to_owned());
        let (mut system, options) =
            (System { name: name.clone(), ..System::default() }, self.options(&sentences));
        let bar = Bar::new();
        bar.stage("predicting", sentences.len() as u64);
        for batch in sentences.chunks(BATCH) {
            system.extend(gold, self.predict_with(&model, batch, &options, &OneStage(&bar))?);
        }
        drop(bar);
        if !model.suits(&sentences[..sentences.len().min(200)]) {
            warn(format_args!("warning: model `{name}` knows few of this treebank's tags"));
        }
        let refused =
            gold.locations.iter().zip(&system.annotations).filter(|(_, best)| best.is_none());
        warn_some(
            refused.map(|(location, _)| {
                format!("{location}: the sentence is empty or too long, and has no prediction")
            }),
            "",
        );
        Ok(System { model: Some(model), ..system })
    }

    /// A parser's output, paired with the gold by words. What does not line up is reported.
    pub fn of_file(&self, path: &Path, gold: &Gold, common: &Common) -> Result<System> {
        self.of_documents(path.display().to_string(), read_predicted(path, common)?, gold)
    }

    /// The same for output that has been read.
    pub fn of_documents(
        &self,
        name: String,
        documents: Vec<Document>,
        gold: &Gold,
    ) -> Result<System> {
        let all = documents.iter().flat_map(|document| {
            document.sentences().iter().map(move |sentence| (document, sentence))
        });
        let all: Vec<_> = all.collect();
        let predicted: Vec<_> = all.iter().map(|(_, sentence)| sentence.annotation()).collect();
        let can_answer = |sentence: &&Annotation| {
            sentence.kind() == gold.kind()
                || gold.kind() == AnnotationKind::Tagged && sentence.kind() != AnnotationKind::Words
        };
        if let Some(document) = documents
            .first()
            .filter(|_| predicted.iter().flatten().next().is_some_and(|first| !can_answer(first)))
        {
            bail!(
                "{name}: {} cannot be scored against this treebank; --predicted takes its kind of annotation",
                document.format().name()
            );
        }
        let alignment =
            align(&Vec::from_iter(gold.annotations().into_iter().map(Some)), &predicted);
        if alignment.partners.iter().all(Option::is_none) && !alignment.surplus.is_empty() {
            bail!("{name}: {}", no_shared_sentence(gold, &documents));
        }
        let missing =
            gold.locations.iter().zip(&alignment.partners).filter(|(_, partner)| partner.is_none());
        warn_some(
            missing.map(|(location, _)| {
                format!(
                    "{location}: {name} has no analysis of these words, which counts against it"
                )
            }),
            "",
        );
        let surplus = alignment.surplus.iter().map(|&at| {
            located(all[at].0, all[at].1.line(), "no gold sentence has these words; left out")
        });
        warn_some(surplus, "");
        if let Some(&first) = alignment.retokenized.first() {
            let (count, first) =
                (counted(alignment.retokenized.len(), "sentence"), &gold.locations[first]);
            warn(format_args!(
                "note: {name} has another tokenization of {count}, scored by characters; the first is {first}"
            ));
        }
        let adjusted = |sentence: &Arc<Annotation>| {
            if let Some(raised) = sentence.as_penn() {
                return Arc::new(raised);
            }
            if self.no_designators { without_designators(sentence) } else { Arc::clone(sentence) }
        };
        let annotations = alignment
            .partners
            .iter()
            .map(|partner| all[(*partner)?].1.shared().map(adjusted))
            .collect();
        Ok(System { name, annotations, ..System::default() })
    }
}

fn located(document: &Document, line: usize, cause: &str) -> String {
    format!("{}:{line}: {cause}", document.path().display())
}

/// Reads a parser's output, and reports what is malformed in it.
pub fn read_predicted(path: &Path, common: &Common) -> Result<Vec<Document>> {
    let reading = formats::read_paths(&[path.to_owned()], common.read_options(), |_| false)?;
    let faults = reading.documents.iter().flat_map(|document| {
        document.faults().into_iter().map(move |fault| located(document, fault.line, &fault.cause))
    });
    warn_some(reading.notes.into_iter().chain(faults), "");
    Ok(reading.documents)
}

/// Why predictions cannot be scored, when none has the words of a gold sentence.
pub fn no_shared_sentence(gold: &Gold, predicted: &[Document]) -> String {
    let is_composed = |sentence: &Annotation| sentence.words().into_iter().all(is_nfc);
    let of_gold = gold.annotations().into_iter().all(is_composed);
    let advice = if of_gold == predicted.iter().flat_map(Document::annotations).all(is_composed) {
        "is --predicted the output for this treebank?"
    } else {
        "one of the two has accents as separate characters, so convert both to Unicode's form NFC"
    };
    format!("no sentence has the words of a gold sentence; {advice}")
}
