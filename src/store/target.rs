//! The formats that a treebank is converted to: how each spells a sentence, and what it loses.

use std::collections::BTreeSet;

use clap::ValueEnum;
use serde_json::json;

use super::error::StoreError;
use super::treebank::{Sentence, Treebank};
use crate::formats::penn::Layout;
use crate::formats::{Columns, Format, GraphFormat, Notation, convert, tagged};
use crate::treebank::Annotation;
use crate::treebank::dependency::UnitKind;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Target {
    /// One tree a line
    Oneline,
    /// Indented brackets
    Penn,
    /// word/TAG, one sentence a line
    Tagged,
    /// Words alone, one sentence a line
    Tokens,
    /// One object a line
    Json,
    /// CoNLL-U; phrase trees go by the head table, and bunsetsu by their morphemes
    Conllu,
    /// KNP
    Knp,
    /// Kyoto Corpus 4.0
    Kyoto,
    /// CaboCha's lattice format
    Cabocha,
    /// NEGRA export, version 4
    #[value(alias = "export")]
    Negra,
    /// TIGER-XML
    #[value(alias = "tigerxml", alias = "tiger-xml")]
    Tiger,
    /// disco-dop's brackets, with a position on each word
    Discbracket,
}

impl Target {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Oneline | Self::Penn => "mrg",
            Self::Tagged => "tagged",
            Self::Tokens => "txt",
            Self::Json => "jsonl",
            Self::Conllu => "conllu",
            Self::Knp => "knp",
            Self::Kyoto => "kyoto",
            Self::Cabocha => "cabocha",
            Self::Negra => "export",
            Self::Tiger => "xml",
            Self::Discbracket => "dbr",
        }
    }

    fn graph(self) -> Option<GraphFormat> {
        match self {
            Self::Negra => Some(GraphFormat::Negra),
            Self::Tiger => Some(GraphFormat::Tiger),
            Self::Discbracket => Some(GraphFormat::Discbracket),
            _ => None,
        }
    }

    /// What stands before a file's first sentence, and after its last.
    pub fn frame(self) -> [&'static str; 2] {
        self.graph().map_or(["", ""], GraphFormat::frame)
    }

    fn notation(self) -> Option<Notation> {
        match self {
            Self::Knp => Some(Notation::Knp),
            Self::Kyoto => Some(Notation::Kyoto),
            Self::Cabocha => Some(Notation::Cabocha),
            _ => None,
        }
    }

    /// A sentence with its line ends. In a format of one sentence a line, a missing one keeps its
    /// line. In NEGRA and TIGER it gets `number`, if it cannot keep its id.
    fn write(self, sentence: &Sentence, number: Option<usize>) -> Result<String, StoreError> {
        let (document, slot) = (sentence.document, sentence.place.slot);
        let annotation = sentence.annotation.map(|own| &**own);
        let Some(annotation) = annotation else {
            return Ok(match self {
                Self::Oneline | Self::Tagged | Self::Tokens => "\n",
                Self::Json => "null\n",
                Self::Penn => "(())\n\n",
                Self::Discbracket => "(())\n",
                _ => "",
            }
            .to_owned());
        };
        if let Some(format) = self.graph().filter(|_| annotation.phrases().is_some()) {
            let (source, format) = (document.source(slot), Format::Graph(format));
            return Ok(format.write_numbered(annotation, source, document.format(), number) + "\n");
        }
        let raised = annotation.as_penn();
        let annotation = raised.as_ref().unwrap_or(annotation);
        Ok(match (self, annotation, self.notation()) {
            (Self::Oneline, Annotation::Phrases(tree), _) => format!("{tree}\n"),
            (Self::Penn, Annotation::Phrases(tree), _) => {
                Layout::Stepped { step: 2, has_tabs: false }.write(tree) + "\n\n"
            }
            (Self::Tokens, ..) => {
                annotation
                    .words()
                    .iter()
                    .map(|word| word.replace(' ', "\u{a0}"))
                    .collect::<Vec<_>>()
                    .join(" ")
                    + "\n"
            }
            (Self::Tagged, ..) if annotation.tagged_words().is_some() => {
                tagged::write(&annotation.tagged_words().unwrap_or_default(), '/') + "\n"
            }
            (Self::Json, ..) => {
                let mut object = convert::to_json(annotation);
                object["file"] = json!(document.path().display().to_string());
                object["line"] = json!(sentence.line());
                object["reviewed"] = json!(sentence.is_reviewed);
                format!("{object}\n")
            }
            (Self::Conllu, ..) => {
                let mut graph = convert::word_dependencies(annotation);
                if document.format() == Format::Text && !graph.is_described() {
                    graph = graph.spaced_as(document.source(slot));
                }
                let graph = Annotation::Dependencies(graph);
                document.write_as(slot, &graph, Format::Conllu(Columns::default())) + "\n\n"
            }
            (_, Annotation::Dependencies(graph), Some(notation))
                if graph.kind() == UnitKind::Bunsetsu =>
            {
                document.write_as(slot, annotation, Format::Bunsetsu(notation)) + "\n"
            }
            _ => {
                let name = self
                    .to_possible_value()
                    .map_or(String::new(), |value| value.get_name().to_owned());
                let (source, help) = match annotation {
                    Annotation::Words(_) => {
                        (document.format().name(), "--reviewed keeps only analysed sentences")
                    }
                    Annotation::Phrases(_) if self == Self::Tagged => {
                        ("a tree with untagged words", "try --to tokens")
                    }
                    _ => (document.format().name(), "try --to conllu, json or tokens"),
                };
                let place = sentence.location();
                return Err(StoreError::Refused(format!(
                    "{place}: --to {name} has no meaning for {source}; {help}"
                )));
            }
        })
    }

    /// What a conversion loses.
    fn drops(self, annotation: &Annotation, source: Format) -> Option<&'static str> {
        Some(match (self, annotation, source) {
            (Self::Tokens, Annotation::Words(_), _) | (Self::Tagged, Annotation::Tagged(_), _) => {
                return None;
            }
            (Self::Tokens, ..) => "all annotation",
            (Self::Tagged, ..) => "all annotation but the tags",
            (
                Self::Negra | Self::Tiger | Self::Discbracket,
                _,
                Format::Penn | Format::CorpusSearch,
            ) => "any empty nodes, indices and comments",
            (Self::Discbracket, _, Format::Graph(GraphFormat::Discbracket)) => return None,
            (Self::Discbracket, _, Format::Graph(_)) => {
                "secondary edges, lemmas, morphology and ids"
            }
            (Self::Negra | Self::Tiger, _, Format::Graph(_)) => {
                "the file's head, and any comments and attributes that the target lacks"
            }
            (_, _, Format::Graph(_)) => {
                "crossing branches, which are raised, secondary edges, the edge labels of words, \
                 lemmas and morphology"
            }
            (Self::Conllu, Annotation::Phrases(_), _) => {
                "empty nodes, indices, and the phrases inside the largest that a word heads"
            }
            (Self::Conllu | Self::Json, _, Format::Bunsetsu(_)) => {
                "comments, readings, basic phrases and features"
            }
            (Self::Conllu, _, Format::Conllu(columns))
                if !columns.are_placed_like(Columns::default()) =>
            {
                "comments and the columns of CoNLL-U Plus"
            }
            (Self::Json, _, Format::Conllu(_)) => {
                "comments, multiword tokens, empty nodes, DEPS and MISC"
            }
            (_, _, Format::Bunsetsu(own)) if self.notation() != Some(own) => {
                "basic phrases, features and scores"
            }
            (Self::Oneline | Self::Penn | Self::Json, _, Format::CorpusSearch) => {
                "any comments and VERSION header"
            }
            _ => return None,
        })
    }
}

impl Treebank {
    /// A file in another format, in UTF-8. What that loses is added to `dropped`.
    pub fn converted(
        &self,
        file: usize,
        target: Target,
        only_reviewed: bool,
        dropped: &mut BTreeSet<&'static str>,
    ) -> Result<String, StoreError> {
        let [opening, closing] = target.frame();
        let (sentences, mut text) = (self.sentences_of(file), opening.to_owned());
        // Ids must differ, even where several files are joined.
        let mut formats = self.documents().filter_map(|own| own.format().graph());
        let keeps_ids = self.documents().count() == 1
            && sentences.iter().all(|own| own.place.part == 0)
            && formats.any(|own| own == GraphFormat::Negra || target.graph() == Some(own));
        for sentence in sentences.iter().filter(|own| own.is_reviewed || !only_reviewed) {
            let source = sentence.document.format();
            dropped.extend(sentence.annotation.and_then(|own| target.drops(own, source)));
            let needs_number = target.graph().is_some() && !keeps_ids;
            text +=
                &target.write(sentence, needs_number.then(|| self.index_of(sentence.place) + 1))?;
        }
        Ok(text + closing)
    }
}
