//! `train`, and two commands that show what it learns from: `clusters` and `vectors`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, bail};
use clap::Args;
use serde_json::json;

use super::Status;
use super::inputs::{check_output, grammar_file, treebank_files};
use super::options::{Common, grammar, one_of, read_file};
use super::output::{Output, warn};
use super::progress::Bar;
use super::pruning::PruningChoice;
use crate::constituency::QuestionFile;
use crate::dependency::Thesaurus;
use crate::empties::Ranking;
use crate::formats::{self, Document, tagged};
use crate::learn::{Clusters, Criterion};
use crate::model::{Model, Recipe, TrainingOptions, learn_clusters};
use crate::neural::Encoder;
use crate::store::{Treebank, write_atomically};
use crate::tagging::Refinement;
use crate::treebank::Annotation;
use crate::workbench::counted;

#[derive(Args)]
pub struct Arguments {
    /// Treebanks, tagged text, or raw text with reviewed sentences
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Where to save the model
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Adapt this model to the sentences, in seconds, in place of training a new one
    #[arg(long, value_name = "M", conflicts_with_all = ["recipe", "criterion", "prune", "rounds", "quick", "encoder"])]
    #[arg(conflicts_with_all = ["questions", "clusters", "text", "refinement", "ranking", "thesaurus", "grammar"])]
    #[arg(conflicts_with_all = ["only_questions", "head_words"])]
    from: Option<PathBuf>,
    /// For `atr`, a grammar in place of the treebank's [default: TREEBENCH_GRAMMAR]
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// Train no trees but only the adviser, which `model --adviser` gives to other trees
    #[arg(long, requires = "encoder", conflicts_with_all = ["from", "recipe"])]
    adviser_only: bool,
    /// Drop the Brown corpus's designators -tl, -hl, -nc and fw- from tags
    #[arg(long)]
    no_designators: bool,
    #[command(flatten)]
    training: Training,
}

/// The options of a training, whether for `train` or for `--folds`.
#[derive(Args)]
#[command(next_help_heading = "Training")]
pub struct Training {
    /// The settings and parts to train with
    #[arg(long, value_name = "R", default_value = "boosted")]
    #[arg(value_parser = one_of(Recipe::ALL.map(|recipe| (recipe.name(), recipe))))]
    recipe: Recipe,
    /// How single trees choose their questions
    #[arg(long, value_parser = one_of(CRITERIA))]
    criterion: Option<Criterion>,
    #[command(flatten)]
    pruning: PruningChoice,
    /// The number of boosted trees, or of AdaBoost rounds for `haruno`
    #[arg(long, value_name = "N")]
    rounds: Option<NonZeroUsize>,
    /// Give up some accuracy for a much shorter training of `boosted`
    #[arg(long)]
    quick: bool,
    /// Also train an adviser on a pretrained BERT, RoBERTa or XLM-R: a folder, or the name of a
    /// model on huggingface.co, which is then downloaded
    #[arg(long, value_name = "NAME|FOLDER")]
    encoder: Option<String>,
    /// For a smaller `boosted` phrase parser, keep only the N commonest in each of its tables of word pairs,
    /// and nothing that its tagger saw only once
    #[arg(long, value_name = "N")]
    max_counts: Option<usize>,
    /// Grow each tree of a `boosted` phrase parser and its tagger on up to N times as many of the events. It
    /// is slower, and pays from about half a million words on
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    sample_factor: Option<u8>,
    /// More questions for a phrase parser to ask
    #[arg(long, value_name = "FILE")]
    questions: Option<PathBuf>,
    /// Questions for a phrase parser to ask in place of its recipe's
    #[arg(long, value_name = "FILE")]
    only_questions: Option<PathBuf>,
    /// Word clusters as a paths file, in place of learning them
    #[arg(long, value_name = "FILE")]
    clusters: Option<PathBuf>,
    /// More text to learn word clusters from
    #[arg(long, value_name = "PATH", conflicts_with = "clusters")]
    text: Vec<PathBuf>,
    /// How `lin` tags its error-dominant words again
    #[arg(long, value_name = "HOW", value_parser = one_of(REFINEMENTS))]
    refinement: Option<Refinement>,
    /// The order in which Johnson's empty-node patterns are tried
    #[arg(long, value_name = "ORDER")]
    ranking: Option<Ranking>,
    /// For `haruno`, classes for head words: a word and its class on each line
    #[arg(long, value_name = "FILE")]
    thesaurus: Option<PathBuf>,
    /// For `haruno`, how many of the commonest head words to ask about; 0 for none [default: 100]
    #[arg(long, value_name = "N", conflicts_with_all = ["thesaurus", "clusters"])]
    head_words: Option<u16>,
}

const CRITERIA: [(&str, Criterion); 4] = [
    ("entropy", Criterion::Entropy),
    ("gini", Criterion::Gini),
    ("mixed", Criterion::Mixed),
    ("error-rate", Criterion::ErrorRate),
];
const REFINEMENTS: [(&str, Refinement); 3] = [
    ("none", Refinement::None),
    ("tree", Refinement::Tree),
    ("probabilistic", Refinement::Probabilistic),
];

impl Training {
    /// The files and folders that the options name.
    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        [&self.questions, &self.only_questions, &self.clusters, &self.thesaurus]
            .into_iter()
            .flatten()
            .chain(&self.text)
            .cloned()
    }

    pub fn options(&self, grammar_file: Option<&Path>, common: &Common) -> Result<TrainingOptions> {
        let options = TrainingOptions {
            recipe: self.recipe,
            criterion: self.criterion,
            pruning: self.pruning.pruning()?,
            rounds: self.rounds.map(usize::from),
            quick: self.quick,
            encoder: self.encoder.as_deref().map(open_encoder).transpose()?,
            adviser_only: false,
            most_counts: self.max_counts,
            sample_factor: self.sample_factor.map(usize::from),
            questions: self
                .questions
                .as_deref()
                .map(|path| read_file(path, common.encoding, QuestionFile::parse))
                .transpose()?,
            only_questions: self
                .only_questions
                .as_deref()
                .map(|path| read_file(path, common.encoding, QuestionFile::parse_whole_set))
                .transpose()?,
            grammar: grammar(grammar_file, self.recipe)?,
            clusters: self
                .clusters
                .as_deref()
                .map(|path| read_file(path, common.encoding, Clusters::parse))
                .transpose()?,
            raw_text: words_of(&self.text, common)?,
            refinement: self.refinement,
            ranking: self.ranking,
            head_words: self.head_words.map(usize::from),
            thesaurus: self
                .thesaurus
                .as_deref()
                .map(|path| read_file(path, common.encoding, Thesaurus::parse))
                .transpose()?,
        };
        options.warning().into_iter().for_each(|warning| warn(format_args!("warning: {warning}")));
        Ok(options)
    }
}

fn open_encoder(name: &str) -> Result<Arc<Encoder>> {
    Ok(Arc::new(Encoder::open(name, &Bar::new())?))
}

fn words_of(paths: &[PathBuf], common: &Common) -> Result<Vec<Vec<String>>> {
    let documents = formats::read_paths(paths, common.read_options(), |_| true)?.documents;
    let words = |sentence: &Annotation| sentence.words().into_iter().map(str::to_owned).collect();
    Ok(documents.iter().flat_map(Document::annotations).map(words).collect())
}

/// A sentence with the Brown corpus's designators dropped from its tags.
pub fn without_designators(sentence: &Arc<Annotation>) -> Arc<Annotation> {
    let Annotation::Tagged(mut words) = Annotation::clone(sentence) else {
        return sentence.clone();
    };
    words.iter_mut().for_each(|word| word.tag = tagged::without_designators(&word.tag).to_owned());
    Arc::new(Annotation::Tagged(words))
}

enum Order {
    OfFiles,
    /// Where not every sentence can be learned by heart, the last are.
    CorrectionsLast,
}

/// The sentences to learn from, of which there must be some, in the order of their files.
pub fn analysed(treebank: &Treebank, drops_designators: bool) -> Result<Vec<Arc<Annotation>>> {
    analysed_in(Order::OfFiles, treebank, drops_designators)
}

fn analysed_in(
    order: Order,
    treebank: &Treebank,
    drops_designators: bool,
) -> Result<Vec<Arc<Annotation>>> {
    let sentences = match order {
        Order::OfFiles => treebank.training_sentences(),
        Order::CorrectionsLast => treebank.training_sentences_apart().concat(),
    };
    if let Some(document) = treebank.documents().next().filter(|_| sentences.is_empty()) {
        let path = document.path().display();
        bail!(
            "{path}: no sentence has an analysis; of raw text, only those accepted or corrected in the workbench count"
        );
    }
    if let Some(note) = treebank.note_on_raising() {
        warn(format_args!("note: {note}, so models and scores are of trees without them"));
    }
    Ok(if drops_designators {
        sentences.iter().map(without_designators).collect()
    } else {
        sentences
    })
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let started = Instant::now();
        let base = self.from.as_ref().map(Model::open).transpose()?;
        let treebank = common.open(&self.paths)?;
        let options = self.training.options(self.grammar.as_deref(), common)?;
        let options = TrainingOptions { adviser_only: self.adviser_only, ..options };
        let named =
            [self.from.as_deref().and_then(Model::file_of), grammar_file(self.grammar.as_deref())];
        let inputs = treebank_files(treebank)
            .chain(self.training.inputs())
            .chain(named.into_iter().flatten());
        check_output(&self.output, "--output", inputs)?;
        let order = if base.is_some() { Order::CorrectionsLast } else { Order::OfFiles };
        let sentences = analysed_in(order, treebank, self.no_designators)?;
        let sentences = Vec::from_iter(sentences.iter().map(Arc::as_ref));
        let model = match &base {
            Some(base) => base.adapted(&sentences, &Bar::logged())?,
            None => Model::train(&sentences, &options, &Bar::logged())?,
        };
        write_atomically(&self.output, &model.to_bytes())?;

        let (provenance, seconds) = (model.provenance(), started.elapsed().as_secs_f64());
        if provenance.left_out > 0 {
            let count = counted(provenance.left_out, "sentence");
            warn(format_args!(
                "left out {count} as faulty, untagged or of another kind; `treebench check` lists faults"
            ));
        }
        let count = counted(sentences.len() - provenance.left_out, "sentence");
        let done = match &base {
            Some(base) => format!("adapted {} to", base.name()),
            None => format!("trained {} on", provenance.recipe.name()),
        };
        warn(format_args!("{done} {count} in {seconds:.1} s: {}", self.output.display()));
        if common.json {
            let mut object = super::model::summary(&model);
            object["seconds"] = json!(seconds);
            out.json(&object)?;
        }
        Ok(Status::Done)
    }
}

#[derive(Args)]
pub struct ClustersArguments {
    /// Treebanks or text
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
}

impl ClustersArguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let clusters = learn_clusters(&[], &words_of(&self.paths, common)?, &Bar::new())?;
        out.data(clusters.to_string())?;
        Ok(Status::Done)
    }
}

#[derive(Args)]
pub struct VectorsArguments {
    /// Treebanks or text
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// A folder, or the name of a model on huggingface.co
    #[arg(long, value_name = "NAME|FOLDER")]
    encoder: String,
}

impl VectorsArguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let encoder = open_encoder(&self.encoder)?;
        for words in words_of(&self.paths, common)? {
            let vectors = encoder.rows(&Vec::from_iter(words.iter().map(String::as_str)))?;
            out.json(&json!({ "words": words, "vectors": vectors }))?;
        }
        Ok(Status::Done)
    }
}
