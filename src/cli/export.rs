//! `export`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use serde_json::json;

use super::Status;
use super::options::Common;
use super::output::{Output, counted, warn};
use super::train::check_output;
use crate::formats::penn::Layout;
use crate::formats::{Columns, Format, Notation, STANDARD_INPUT, convert, tagged};
use crate::store::{Sentence, Treebank, write_atomically};
use crate::treebank::dependency::UnitKind;
use crate::treebank::{Annotation, AnnotationKind};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Convert to this format, in UTF-8. Without it, what was not corrected comes out byte for byte
    #[arg(long, value_name = "FORMAT")]
    to: Option<Target>,
    /// Keep only accepted and corrected sentences
    #[arg(long)]
    reviewed: bool,
    /// Write to this file, or to this folder with one file for each source [default: standard output]
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Replace each corrected file, and keep the old one as FILE.bak
    #[arg(long, conflicts_with_all = ["output", "to", "reviewed"])]
    in_place: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Target {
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
}

impl Arguments {
    pub fn run(mut self, common: &Common, out: &mut Output) -> Result<Status> {
        let reads_input = self.paths.iter().any(|path| path.as_os_str() == STANDARD_INPUT);
        ensure!(!(self.in_place && reads_input), "standard input cannot be replaced; leave out --in-place");
        let treebank = common.open(&self.paths)?;
        if self.in_place {
            let replaced = treebank.export_in_place()?;
            replaced.iter().for_each(|(path, backup)| {
                warn(format_args!("{}: the old file is {}", path.display(), backup.display()))
            });
            warn(format_args!("replaced {}", counted(replaced.len(), "file")));
            return Ok(Status::Done);
        }
        self.to = self.to.or(common.json.then_some(Target::Json));
        let mut dropped = BTreeSet::new();
        let files = (0..treebank.documents().len()).map(|file| self.bytes(treebank, file, &mut dropped));
        let mut files = files.collect::<Result<Vec<_>>>()?;
        if !dropped.is_empty() {
            warn(format_args!("warning: this format drops {}", Vec::from_iter(dropped).join("; ")));
        }
        match self.output.as_deref().filter(|path| path.as_os_str() != STANDARD_INPUT) {
            Some(folder) if self.names_folder(folder) => self.write_folder(folder, treebank, &files)?,
            Some(path) => {
                check_output(path, treebank)?;
                write_atomically(path, &joined(treebank, &mut files))?;
            }
            None => out.data(joined(treebank, &mut files))?,
        }
        Ok(Status::Done)
    }

    fn bytes(
        &self,
        treebank: &Treebank,
        file: usize,
        dropped: &mut BTreeSet<&'static str>,
    ) -> Result<Vec<u8>> {
        let sentences = treebank.sentences_of(file);
        let Some(target) = self.to else {
            if !self.reviewed
                && treebank.outgrows_format(file)
                && sentences.iter().any(|own| !own.is_reviewed)
            {
                let path = sentences[0].document.path().display();
                warn(format_args!(
                    "warning: {path}: analysed sentences stand among plain ones; --reviewed keeps only the former"
                ));
            }
            return Ok(treebank.export(file, self.reviewed)?);
        };
        let mut text = String::new();
        for sentence in sentences.iter().filter(|sentence| sentence.is_reviewed || !self.reviewed) {
            dropped.extend(
                sentence
                    .annotation
                    .and_then(|annotation| target.drops(annotation, sentence.document.format())),
            );
            text += &target.write(sentence)?;
        }
        Ok(text.into_bytes())
    }

    fn names_folder(&self, path: &Path) -> bool {
        let has_many = self.paths.len() > 1 || self.paths[0].is_dir();
        path.is_dir()
            || path.to_string_lossy().ends_with(std::path::is_separator)
            || has_many && self.to.is_none() && !path.exists() && path.extension().is_none()
    }

    /// Each file keeps its path below the folder that it was found in.
    fn write_folder(&self, folder: &Path, treebank: &Treebank, files: &[Vec<u8>]) -> Result<()> {
        let mut targets = Vec::new();
        for source in treebank.documents().map(|document| document.path()) {
            let below = self
                .paths
                .iter()
                .filter(|root| root.is_dir())
                .find_map(|root| source.strip_prefix(root).ok());
            let mut target = folder.join(below.or(source.file_name().map(Path::new)).unwrap_or(source));
            if let Some(format) = self.to {
                target.set_extension(format.extension());
            }
            check_output(&target, treebank)?;
            ensure!(
                !targets.contains(&target),
                "{}: two sources have this name; export them apart",
                target.display()
            );
            targets.push(target);
        }
        for (target, bytes) in targets.iter().zip(files) {
            let parent = target.parent().unwrap_or(folder);
            fs::create_dir_all(parent).with_context(|| parent.display().to_string())?;
            write_atomically(target, bytes)?;
        }
        Ok(())
    }
}

/// Files end to end. A last line without an ending must not run into the next file's first.
fn joined(treebank: &Treebank, files: &mut [Vec<u8>]) -> Vec<u8> {
    let before_last = files.len().saturating_sub(1);
    for (document, bytes) in treebank.documents().zip(&mut *files).take(before_last) {
        let is_plain_text = !bytes.contains(&0) && bytes.last().is_some_and(|last| !b"\n\r".contains(last));
        if is_plain_text && document.format().kind() != AnnotationKind::Phrases {
            bytes.extend(["\n", document.format().gap()].concat().bytes());
        }
    }
    files.concat()
}

impl Target {
    fn extension(self) -> &'static str {
        ["mrg", "mrg", "tagged", "txt", "jsonl", "conllu", "knp", "kyoto", "cabocha"][self as usize]
    }

    fn notation(self) -> Option<Notation> {
        match self {
            Self::Knp => Some(Notation::Knp),
            Self::Kyoto => Some(Notation::Kyoto),
            Self::Cabocha => Some(Notation::Cabocha),
            _ => None,
        }
    }

    /// A sentence with its line ends. In a format of one sentence a line, a missing one keeps its line.
    fn write(self, sentence: &Sentence) -> Result<String> {
        let (document, slot) = (sentence.document, sentence.place.slot);
        let is_plain = |annotation: &&_| {
            document.format().kind() == AnnotationKind::Words
                && Annotation::kind(annotation) == AnnotationKind::Words
        };
        let annotation = sentence.annotation.map(|own| &**own);
        let Some(annotation) = annotation else {
            return Ok(match self {
                Self::Oneline | Self::Tagged | Self::Tokens => "\n",
                Self::Json => "null\n",
                Self::Penn => "(())\n\n",
                _ => "",
            }
            .to_owned());
        };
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
                let graph = Annotation::Dependencies(convert::word_dependencies(annotation));
                document.write_as(slot, &graph, Format::Conllu(Columns::default())) + "\n\n"
            }
            (_, Annotation::Dependencies(graph), Some(notation)) if graph.kind() == UnitKind::Bunsetsu => {
                document.write_as(slot, annotation, Format::Bunsetsu(notation)) + "\n"
            }
            _ => {
                let name =
                    self.to_possible_value().map_or(String::new(), |value| value.get_name().to_owned());
                let help = if is_plain(&annotation) {
                    "--reviewed keeps only analysed sentences"
                } else {
                    "try --to conllu, json or tokens"
                };
                bail!(
                    "{}: --to {name} has no meaning for {}; {help}",
                    sentence.location(),
                    document.format().name()
                )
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
            (Self::Conllu, Annotation::Phrases(_), _) => {
                "empty nodes, indices, and the phrases inside the largest that a word heads"
            }
            (Self::Conllu | Self::Json, _, Format::Bunsetsu(_)) => {
                "comments, readings, basic phrases and features"
            }
            (Self::Conllu, _, Format::Conllu(columns)) if columns != Columns::default() => {
                "comments and the columns of CoNLL-U Plus"
            }
            (Self::Json, _, Format::Conllu(_)) => "comments, multiword tokens, empty nodes, DEPS and MISC",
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
