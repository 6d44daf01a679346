//! The library's whole public interface, as released in version 0.1.0. This file stops compiling
//! when a type, field, variant, method or trait implementation goes, or changes its signature.
//!
//! Never edit a line to make it compile. A release that adds to the interface adds lines here.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde::Serialize;
use treebench::{
    Annotation, Choice, Decision, DependencyGraph, Document, Evidence, Explanation, Fault, Head,
    Model, ModelError, NodeId, PhraseTree, PredictOptions, Prediction, PrunedQuestion, ReadError,
    Sentence, Share, Step, TaggedWord, Unit, WriteError,
};

/// Each type has the traits after it, and is also `Debug`, `Send`, `Sync` and `Unpin`.
macro_rules! implements {
    ($($type:ty: [$($bound:path),*];)+) => {$({
        fn check<T: Debug + Send + Sync + Unpin + 'static $(+ $bound)*>() {}
        check::<$type>();
    })+};
}

/// A struct has these public fields, of just these types.
macro_rules! fields {
    ($type:ty { $($field:ident: $field_type:ty),+ $(,)? }) => {$(
        let _: fn($type) -> ($field_type,) = |value| (value.$field,);
    )+};
}

/// An enum has a variant that fits the pattern, whose bindings have just these types.
macro_rules! variant {
    ($type:ty, $pattern:pat $(, $binding:ident: $binding_type:ty)*) => {
        let _: fn($type) -> Option<($($binding_type,)*)> = |value| match value {
            $pattern => Some(($($binding,)*)),
            _ => None,
        };
    };
}

#[test]
fn traits() {
    implements! {
        Annotation: [Clone, Eq, Display, UnwindSafe, RefUnwindSafe];
        TaggedWord: [Clone, Eq, Hash, UnwindSafe, RefUnwindSafe];
        PhraseTree: [Clone, Eq, Hash, Display, UnwindSafe, RefUnwindSafe];
        NodeId: [Copy, Ord, Hash, UnwindSafe, RefUnwindSafe];
        DependencyGraph: [Clone, Eq, UnwindSafe, RefUnwindSafe];
        Unit: [Clone, Eq, UnwindSafe, RefUnwindSafe];
        Head: [Copy, Eq, Hash, UnwindSafe, RefUnwindSafe];

        Document: [UnwindSafe, RefUnwindSafe];
        Sentence: [Clone, UnwindSafe, RefUnwindSafe];
        Fault: [Clone, Eq, Error, UnwindSafe, RefUnwindSafe];
        ReadError: [Error];
        WriteError: [Error, UnwindSafe, RefUnwindSafe];

        Model: [Clone, UnwindSafe, RefUnwindSafe];
        ModelError: [Error];
        PredictOptions: [Clone, Default, UnwindSafe, RefUnwindSafe];
        Prediction: [Clone, UnwindSafe, RefUnwindSafe];

        Decision: [Clone, UnwindSafe, RefUnwindSafe];
        Explanation: [Clone, PartialEq, Serialize, UnwindSafe, RefUnwindSafe];
        Choice: [Clone, PartialEq, Serialize, UnwindSafe, RefUnwindSafe];
        Evidence: [Clone, PartialEq, Serialize, UnwindSafe, RefUnwindSafe];
        Step: [Clone, PartialEq, Serialize, UnwindSafe, RefUnwindSafe];
        PrunedQuestion: [Clone, PartialEq, Serialize, UnwindSafe, RefUnwindSafe];
        Share: [Clone, PartialEq, Serialize, UnwindSafe, RefUnwindSafe];
    }
}

#[test]
fn annotations() {
    let _: fn(Vec<String>) -> Annotation = Annotation::Words;
    let _: fn(Vec<TaggedWord>) -> Annotation = Annotation::Tagged;
    let _: fn(PhraseTree) -> Annotation = Annotation::Phrases;
    let _: fn(DependencyGraph) -> Annotation = Annotation::Dependencies;
    let _: fn(&str) -> Annotation = Annotation::from_text;
    let _: fn(&Annotation) -> Vec<&str> = Annotation::words;
    let _: fn(&Annotation) -> Option<Vec<TaggedWord>> = Annotation::tagged_words;
    let _: fn(&Annotation) -> Option<&PhraseTree> = Annotation::phrases;
    let _: fn(&Annotation) -> Option<&DependencyGraph> = Annotation::dependencies;

    fields!(TaggedWord { word: String, tag: String });
    fn _new(word: impl Into<String>, tag: impl Into<String>) -> TaggedWord {
        TaggedWord::new(word, tag)
    }
}

#[test]
fn phrase_trees() {
    let _: fn(NodeId) -> usize = NodeId::index;
    let _: fn(&PhraseTree) -> NodeId = PhraseTree::root;
    let _: fn(&PhraseTree, NodeId) -> &str = PhraseTree::text;
    let _: fn(&PhraseTree, NodeId) -> Option<NodeId> = PhraseTree::parent;
    let _: fn(&PhraseTree, NodeId) -> Range<usize> = PhraseTree::span;
    // The nodes do not borrow the tree.
    fn _nodes(tree: &PhraseTree) -> impl DoubleEndedIterator<Item = NodeId> + Send + Sync + use<> {
        PhraseTree::nodes(tree)
    }
    fn _children(
        tree: &PhraseTree,
        node: NodeId,
    ) -> impl Iterator<Item = NodeId> + Clone + Send + Sync {
        PhraseTree::children(tree, node)
    }
    fn _words(tree: &PhraseTree) -> impl Iterator<Item = &str> + Send + Sync {
        PhraseTree::words(tree)
    }
}

#[test]
fn dependency_graphs() {
    let _: [Head; 2] = [Head::Root, Head::Unknown];
    let _: fn(usize) -> Head = Head::Unit;
    let _: fn(&DependencyGraph) -> &[Unit] = DependencyGraph::units;
    let _: fn(&Unit) -> String = Unit::text;
    let _: fn(&Unit) -> Head = Unit::head;
    let _: fn(&Unit) -> &str = Unit::relation;
    fn _words(unit: &Unit) -> impl Iterator<Item = &str> + Send + Sync {
        Unit::words(unit)
    }
}

#[test]
fn documents() {
    fn _open(path: impl AsRef<Path>) -> Result<Document, ReadError> {
        Document::open(path)
    }
    fn _open_with_encoding(path: impl AsRef<Path>, encoding: &str) -> Result<Document, ReadError> {
        Document::open_with_encoding(path, encoding)
    }
    fn _from_text(name: impl AsRef<Path>, text: impl Into<String>) -> Document {
        Document::from_text(name, text)
    }
    let _: fn(&Document) -> &Path = Document::path;
    let _: fn(&Document) -> &[Sentence] = Document::sentences;
    let _: fn(&Document) -> Vec<&Fault> = Document::faults;
    fn _annotations(document: &Document) -> impl Iterator<Item = &Annotation> + Send + Sync {
        Document::annotations(document)
    }
    fn _to_bytes_with<'a>(
        document: &Document,
        replacements: impl IntoIterator<Item = (usize, &'a Annotation)>,
    ) -> Result<Vec<u8>, WriteError> {
        Document::to_bytes_with(document, replacements)
    }

    let _: fn(&Sentence) -> usize = Sentence::line;
    let _: fn(&Sentence) -> Option<&Annotation> = Sentence::annotation;
    let _: fn(&Sentence) -> Option<&Fault> = Sentence::fault;
    fields!(Fault { line: usize, cause: String });
}

#[test]
fn models() {
    fn _open(name: impl AsRef<Path>) -> Result<Model, ModelError> {
        Model::open(name)
    }
    type Predictions = Result<Vec<Prediction>, ModelError>;
    let _: fn(&Model) -> &str = Model::name;
    let _: fn(&Model, &Annotation, &PredictOptions) -> Predictions = Model::parse;
    let _: fn(&Model, &[&str], usize) -> Predictions = Model::tag;
    let _: fn(&Model, &Annotation) -> Vec<Decision> = Model::explain;

    fields!(PredictOptions { best: usize, bare: bool, gold_tags: bool });
    fields!(Prediction {
        annotation: Annotation,
        log_probability: f64,
        confidences: Vec<Option<f32>>,
        is_proved_best: Option<bool>,
    });
}

#[test]
fn explanations() {
    let _: fn(&Decision) -> Explanation = Decision::explain;
    fields!(Decision { title: String });
    fields!(Explanation { chosen: Choice, choices: Vec<Choice>, evidence: Evidence });
    fields!(Choice { name: String, probability: f32 });
    fields!(Step { question: String, answer: bool, value: String, events: u64, probability: f32 });
    fields!(PrunedQuestion { question: String });
    fields!(Share { fact: String, question: String, answer: bool, events: u64, amount: f32 });
    variant!(
        Evidence, Evidence::Path { steps, pruned, .. },
        steps: Vec<Step>, pruned: Option<PrunedQuestion>
    );
    variant!(
        Evidence, Evidence::Shares { rival, start, margin, shares, .. },
        rival: String, start: f32, margin: f32, shares: Vec<Share>
    );
}

#[test]
fn errors() {
    let _: fn(PathBuf, io::Error) -> ReadError = ReadError::Io;
    let _: fn(PathBuf) -> ReadError = ReadError::Binary;
    let _: fn(PathBuf) -> ReadError = ReadError::TooLarge;
    let _: fn(PathBuf) -> ReadError = ReadError::DamagedGzip;
    let _: fn(PathBuf) -> ReadError = ReadError::Overpacked;
    let _: fn(String) -> ReadError = ReadError::UnknownEncoding;
    let _: fn(PathBuf) -> ReadError = ReadError::EmptyFolder;
    let _: fn(PathBuf, Fault) -> ReadError = ReadError::Foreign;

    let _: fn(PathBuf, usize) -> WriteError = WriteError::NoSuchSentence;
    let _: fn(PathBuf, usize) -> WriteError = WriteError::Unsuited;
    variant!(
        WriteError, WriteError::Unencodable { path, line, encoding, character, .. },
        path: PathBuf, line: usize, encoding: &'static str, character: char
    );

    let _: fn(String) -> ModelError = ModelError::NotAModel;
    let _: fn(String) -> ModelError = ModelError::Damaged;
    let _: fn(usize) -> ModelError = ModelError::TooLong;
    let _: fn(String) -> ModelError = ModelError::Unsuited;
    let _: ModelError = ModelError::Cancelled;
    variant!(ModelError, ModelError::Unknown { name, known, .. }, name: String, known: Vec<String>);
    variant!(ModelError, ModelError::Io { path, cause, .. }, path: PathBuf, cause: io::Error);
    variant!(ModelError, ModelError::Newer { file, version, .. }, file: String, version: u32);
    variant!(ModelError, ModelError::Cannot { model, task, .. }, model: String, task: String);
}

#[test]
fn the_program() {
    let _: fn() -> ExitCode = treebench::run;
}
