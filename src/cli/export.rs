//! `export`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::Status;
use super::inputs::{check_output, check_output_against, treebank_files};
use super::options::Common;
use super::output::{Output, warn};
use super::workbench::InputKind;
use crate::formats::{Document, Format, Protected, STANDARD_INPUT};
use crate::store::{Target, Treebank, write_atomically};
use crate::treebank::AnnotationKind;
use crate::workbench::counted;
use crate::workbench::sentence_files::blank_conllu;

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
    /// Write to this file, or to this folder with one file for each source [default: standard
    /// output]
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Replace each corrected file, and keep the old one as FILE.bak
    #[arg(long, conflicts_with_all = ["output", "to", "reviewed"])]
    in_place: bool,
    /// With --to conllu, split running text into sentences and tokens, to be annotated
    #[arg(long, value_name = "KIND", conflicts_with_all = ["in_place", "reviewed"])]
    input: Option<InputKind>,
}

impl Arguments {
    pub fn run(mut self, common: &Common, out: &mut Output) -> Result<Status> {
        let reads_input = self.paths.iter().any(|path| path.as_os_str() == STANDARD_INPUT);
        ensure!(
            !(self.in_place && reads_input),
            "standard input cannot be replaced; leave out --in-place"
        );
        if let Some(InputKind::Paragraphs) = self.input {
            return self.split_paragraphs(common, out);
        }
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
        let files =
            (0..treebank.documents().len()).map(|file| self.bytes(treebank, file, &mut dropped));
        let files = files.collect::<Result<Vec<_>>>()?;
        if !dropped.is_empty() {
            warn(format_args!("warning: this format drops {}", Vec::from_iter(dropped).join("; ")));
        }
        match self.output.as_deref().filter(|path| path.as_os_str() != STANDARD_INPUT) {
            Some(folder) if self.names_folder(folder) => {
                self.write_folder(folder, treebank, &files)?
            }
            Some(path) => {
                check_output(path, "--output", treebank_files(treebank))?;
                write_atomically(path, &self.joined(treebank, files))?;
            }
            None => out.data(self.joined(treebank, files))?,
        }
        Ok(Status::Done)
    }

    fn split_paragraphs(&self, common: &Common, out: &mut Output) -> Result<Status> {
        ensure!(self.to == Some(Target::Conllu), "--input paragraphs needs --to conllu");
        let text = blank_conllu(&self.paths, common.read_options())?;
        match self.output.as_deref().filter(|path| path.as_os_str() != STANDARD_INPUT) {
            Some(path) => {
                check_output(path, "--output", self.paths.iter().cloned())?;
                write_atomically(path, text.as_bytes())?;
            }
            None => out.data(text)?,
        }
        Ok(Status::Done)
    }

    fn bytes(
        &self,
        treebank: &Treebank,
        file: usize,
        dropped: &mut BTreeSet<&'static str>,
    ) -> Result<Vec<u8>> {
        let Some(target) = self.to else {
            let sentences = treebank.sentences_of(file);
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
        Ok(treebank.converted(file, target, self.reviewed, dropped)?.into_bytes())
    }

    fn names_folder(&self, path: &Path) -> bool {
        let has_many = self.paths.len() > 1 || self.paths[0].is_dir();
        path.is_dir()
            || path.to_string_lossy().ends_with(std::path::is_separator)
            || has_many && self.to.is_none() && !path.exists() && path.extension().is_none()
    }

    /// Each file keeps its path below the folder that it was found in.
    fn write_folder(&self, folder: &Path, treebank: &Treebank, files: &[Vec<u8>]) -> Result<()> {
        let sources = || treebank.documents().map(Document::path);
        let protected = Protected::new(sources());
        let (mut targets, mut taken) = (Vec::new(), BTreeSet::new());
        for source in sources() {
            let below = self
                .paths
                .iter()
                .filter(|root| root.is_dir())
                .find_map(|root| source.strip_prefix(root).ok());
            let mut target =
                folder.join(below.or(source.file_name().map(Path::new)).unwrap_or(source));
            if let Some(format) = self.to {
                target.set_extension(format.extension());
            }
            check_output_against(&target, "--output", &protected)?;
            ensure!(
                taken.insert(target.clone()),
                "{}: two sources have this name; export them apart",
                target.display()
            );
            targets.push(target);
        }
        Ok(targets
            .iter()
            .zip(files)
            .try_for_each(|(target, bytes)| write_atomically(target, bytes))?)
    }

    /// Files end to end.
    fn joined(&self, treebank: &Treebank, mut files: Vec<Vec<u8>>) -> Vec<u8> {
        let mut neighbours = treebank.documents().zip(treebank.documents().skip(1));
        if self.to.is_none()
            && let Some((before, after)) =
                neighbours.find(|(before, after)| !before.is_stored_like(after))
        {
            warn(format_args!(
                "warning: {} and {} differ in encoding or compression; --to converts them, and --output FOLDER/ keeps them apart",
                before.path().display(),
                after.path().display()
            ));
        }
        let before_last = files.len().saturating_sub(1);
        // Converted files become one, with one head and one end.
        let [opening, closing] = self.to.map_or(["", ""], Target::frame);
        for at in 0..before_last {
            let length = files[at].len();
            files[at].truncate(length - closing.len());
            files[at + 1].drain(..opening.len());
        }
        let unconverted = treebank.documents().zip(&mut files).filter(|_| self.to.is_none());
        for (document, bytes) in unconverted.take(before_last) {
            bytes.extend(lacking_end(bytes, document.format()).bytes());
        }
        files.concat()
    }
}

/// What a file needs at its end, so that its last line or sentence does not run into the next
/// file's first.
fn lacking_end(bytes: &[u8], format: Format) -> String {
    let content = bytes.trim_ascii_end();
    // Zeros mean gzip or UTF-16, to which plain line ends cannot be added.
    if content.is_empty() || bytes.contains(&0) {
        return String::new();
    }
    let wanted: usize = match format {
        Format::Conllu(_) => 2,
        _ => usize::from(!(format.kind() == AnnotationKind::Phrases && content.ends_with(b")"))),
    };
    let count = |ending| bytes[content.len()..].iter().filter(|&&byte| byte == ending).count();
    "\n".repeat(wanted.saturating_sub(count(b'\n').max(count(b'\r'))))
}
