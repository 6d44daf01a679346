//! `search` and `rewrite`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::Status;
use super::options::{Common, read_file};
use super::output::{Output, counted, warn};
use crate::formats::STANDARD_INPUT;
use crate::query::{Match, Query, Rewrite};
use crate::store::{Review, Sentence, Verdict};
use crate::treebank::{Annotation, AnnotationKind, NodeId};
use crate::tui::Settings;

/// Sentences are matched in runs of this many, so that results flow and memory stays flat.
const RUN: usize = 8192;

#[derive(Args)]
pub struct SearchArguments {
    /// Tregex, such as 'NP < PP', or Semgrex, such as '{} >nsubj {}'
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Print the number of distinct nodes at which the pattern's root matches
    #[arg(long, short)]
    count: bool,
    /// Print the words of each matching sentence, in place of the matching nodes
    #[arg(long, conflicts_with = "count")]
    sentences: bool,
}

fn check_kind(sentences: &[Sentence], kind: AnnotationKind) -> Result<()> {
    let mut kinds = sentences.iter().filter_map(|sentence| Some(sentence.annotation?.kind())).peekable();
    if kinds.peek().is_none() || kinds.any(|own| own == kind) {
        return Ok(());
    }
    let (path, format) = (sentences[0].document.path().display(), sentences[0].document.format().name());
    match kind {
        AnnotationKind::Phrases => bail!(
            "{path}: this is {format}, and Tregex needs phrase trees; dependencies take Semgrex, such as '{{}} >nsubj {{}}'"
        ),
        _ => bail!(
            "{path}: this is {format}, and Semgrex needs dependencies; phrase trees take Tregex, such as 'NP < PP'"
        ),
    }
}

/// A node's brackets, or a unit's words.
fn shown(annotation: &Annotation, at: usize) -> String {
    match annotation {
        Annotation::Phrases(tree) => tree.brackets(NodeId::new(at)),
        Annotation::Dependencies(graph) => graph.units()[at].text(),
        _ => String::new(),
    }
}

impl SearchArguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let query = Query::parse(&self.pattern)?;
        let sentences = common.open(&self.paths)?.sentences();
        check_kind(&sentences, query.kind())?;
        let search = |sentence: &Sentence| {
            let Some(annotation) = sentence.annotation else { return Ok((0, String::new())) };
            let matches = query.matches(annotation).with_context(|| sentence.location())?;
            let listed = if self.count {
                0
            } else if self.sentences {
                1
            } else {
                usize::MAX
            };
            let lines =
                matches.iter().take(listed).map(|found| self.line(sentence, annotation, found, common));
            anyhow::Ok((matches.len(), lines.collect()))
        };
        let mut count = 0;
        for run in sentences.chunks(RUN) {
            for result in run.par_iter().map(search).collect::<Vec<_>>() {
                let (found, lines) = result?;
                count += found;
                out.data(lines)?;
            }
        }
        match (self.count, common.json) {
            (true, true) => out.json(&json!({ "count": count }))?,
            (true, false) => out.line(count)?,
            (false, _) => {}
        }
        Ok(if count == 0 { Status::Negative } else { Status::Done })
    }

    fn line(&self, sentence: &Sentence, annotation: &Annotation, found: &Match, common: &Common) -> String {
        let (matched, words) = (shown(annotation, found.root), || annotation.words().join(" "));
        if common.json {
            let named = found.named.iter().map(|(name, at)| (name.clone(), json!(shown(annotation, *at))));
            let (file, named) =
                (sentence.document.path().display().to_string(), Value::Object(named.collect()));
            let object = json!({ "file": file, "line": sentence.line(), "match": matched, "named": named, "sentence": words() });
            return format!("{object}\n");
        }
        match annotation {
            _ if self.sentences => format!("{}: {}\n", sentence.location(), words()),
            Annotation::Dependencies(graph) => {
                let unit = |at: usize| {
                    if at == found.root { format!("[{matched}]") } else { graph.units()[at].text() }
                };
                format!(
                    "{}: {}\n",
                    sentence.location(),
                    Vec::from_iter((0..graph.units().len()).map(unit)).join(" ")
                )
            }
            _ => format!("{}: {matched}\n", sentence.location()),
        }
    }
}

#[derive(Args)]
#[command(override_usage = "treebench rewrite [OPTIONS] <PATTERN> <OPERATION> <PATH>...\n       \
    treebench rewrite [OPTIONS] --script <FILE> <PATH>...")]
pub struct RewriteArguments {
    /// A Tregex pattern with named nodes, such as 'NML=n'
    #[arg(allow_hyphen_values = true)]
    pattern: OsString,
    /// Tsurgeon operations, such as 'relabel n NP'
    operation: Option<OsString>,
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A Tsurgeon script, in place of PATTERN and OPERATION
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    /// Journal the changes as corrections, in place of printing the trees
    #[arg(long)]
    apply: bool,
}

impl RewriteArguments {
    fn validated(self) -> Result<(Rewrite, Vec<PathBuf>)> {
        if let Some(script) = &self.script {
            let parse =
                |text: &str| Rewrite::parse_script(text).map_err(|error| anyhow!("{}: {error}", error.line));
            let first = std::iter::once(self.pattern).chain(self.operation).map(PathBuf::from);
            return Ok((read_file(script, parse)?, first.chain(self.paths).collect()));
        }
        let operation = self.operation.filter(|_| !self.paths.is_empty());
        let operation = operation.context("rewrite takes PATTERN OPERATION PATH…, or --script FILE PATH…")?;
        Ok((Rewrite::parse(&self.pattern.to_string_lossy(), &operation.to_string_lossy())?, self.paths))
    }

    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let applies = self.apply;
        let (rewrite, paths) = self.validated()?;
        let has_no_journal = paths.iter().any(|path| {
            path.as_os_str() == STANDARD_INPUT || path.exists() && !path.is_file() && !path.is_dir()
        });
        ensure!(!(applies && has_no_journal), "a pipe has no journal; name files, or leave out --apply");
        let treebank = common.open(&paths)?;
        if applies
            && common.open_options().annotator.is_none()
            && let Some(name) = Settings::load()?.annotator
        {
            treebank.set_annotator(name);
        }
        let sentences = treebank.sentences();
        check_kind(&sentences, AnnotationKind::Phrases)?;
        let apply = |sentence: &Sentence| match sentence.annotation.and_then(|own| own.phrases()) {
            Some(tree) => {
                rewrite.apply(tree).with_context(|| format!("{}: nothing was changed", sentence.location()))
            }
            None => Ok(None),
        };
        let results: Vec<_> = sentences.par_iter().map(apply).collect();
        let changed = results.into_iter().collect::<Result<Vec<_>>>()?;
        let (count, total) = (changed.iter().flatten().count(), counted(sentences.len(), "sentence"));

        if applies {
            let review = |(sentence, tree): (&Sentence, Option<_>)| {
                let index = treebank.index_of(sentence.place);
                let from_parser = treebank.review(index).is_some_and(|review| review.from_parser);
                Some((
                    index,
                    Review {
                        from_parser,
                        ..Review::new(Verdict::Correct, Arc::new(Annotation::Phrases(tree?)))
                    },
                ))
            };
            let reviews = sentences.iter().zip(changed).filter_map(review).collect();
            treebank.record_all(reviews)?;
            warn(format_args!("journalled changes to {count} of {total} as {}", treebank.annotator()));
            if common.json {
                out.json(&json!({ "changed": count }))?;
            }
            return Ok(Status::Done);
        }
        for (sentence, after) in sentences.iter().zip(&changed) {
            let tree =
                after.as_ref().or(sentence.annotation.and_then(|own| own.phrases())).map(ToString::to_string);
            match common.json {
                true => out.json(&json!({ "tree": tree, "changed": after.is_some() }))?,
                false => out.data(tree.unwrap_or_default() + "\n")?,
            }
        }
        warn(format_args!("changed {count} of {total}; --apply journals the changes"));
        Ok(Status::Done)
    }
}
