//! `rewrite`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::Args;
use rayon::prelude::*;
use serde_json::json;

use super::Status;
use super::options::{Common, read_file};
use super::output::{Output, warn};
use super::search::{check_kind, numbered, read_macros};
use crate::formats::STANDARD_INPUT;
use crate::query::Rewrite;
use crate::store::{Review, Sentence, Verdict};
use crate::treebank::{Annotation, AnnotationKind};
use crate::tui::Settings;
use crate::workbench::counted;

#[derive(Args)]
#[command(override_usage = "treebench rewrite [OPTIONS] <PATTERN> <OPERATION> <PATH>...\n       \
    treebench rewrite [OPTIONS] --script <FILE> <PATH>...")]
pub struct Arguments {
    /// A Tregex pattern with named nodes, such as 'NML=n'
    #[arg(allow_hyphen_values = true)]
    pattern: OsString,
    /// Tsurgeon operations, such as 'relabel n NP'
    operation: Option<OsString>,
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A Tsurgeon script, in place of PATTERN and OPERATION; several run in order
    #[arg(long, value_name = "FILE")]
    script: Vec<PathBuf>,
    /// Tregex macros for the patterns: on each line a name, a tab and what replaces the name
    #[arg(long, value_name = "FILE")]
    macros: Option<PathBuf>,
    /// Journal the changes as corrections, in place of printing the trees
    #[arg(long)]
    apply: bool,
}

impl Arguments {
    fn validated(self, common: &Common) -> Result<(Rewrite, Vec<PathBuf>)> {
        let macros = read_macros(self.macros.as_deref(), common)?;
        let parse = |text: &str| Rewrite::parse_script_with(text, &macros).map_err(numbered);
        let scripts = self.script.iter().map(|script| read_file(script, common.encoding, parse));
        let scripts = scripts.collect::<Result<Vec<_>>>()?;
        if let Some(rewrite) = scripts.into_iter().reduce(Rewrite::then) {
            let first = std::iter::once(self.pattern).chain(self.operation).map(PathBuf::from);
            return Ok((rewrite, first.chain(self.paths).collect()));
        }
        let operation = self.operation.filter(|_| !self.paths.is_empty());
        let operation =
            operation.context("rewrite takes PATTERN OPERATION PATH…, or --script FILE PATH…")?;
        let pattern = macros.expand(&self.pattern.to_string_lossy())?;
        Ok((Rewrite::parse(&pattern, &operation.to_string_lossy())?, self.paths))
    }

    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let applies = self.apply;
        let (rewrite, paths) = self.validated(common)?;
        let has_no_journal = paths.iter().any(|path| {
            path.as_os_str() == STANDARD_INPUT || path.exists() && !path.is_file() && !path.is_dir()
        });
        ensure!(
            !(applies && has_no_journal),
            "a pipe has no journal; name files, or leave out --apply"
        );
        let treebank = common.open(&paths)?;
        if applies
            && common.open_options().annotator.is_none()
            && let Some(name) = Settings::load()?.annotator
        {
            treebank.set_annotator(name);
        }
        let sentences = treebank.sentences();
        check_kind(&sentences, AnnotationKind::Phrases)?;
        let apply = |sentence: &Sentence| {
            let Some(tree) = sentence.annotation.and_then(|own| own.phrases()) else {
                return Ok((None, None));
            };
            // What is only printed may be as Tsurgeon leaves it. What is journalled must be sound.
            let result = match applies {
                true => rewrite.apply(tree).map(|after| (after, None)),
                false => rewrite.outcome(tree).map(|after| {
                    after.map_or((None, None), |after| (Some(after.tree), after.flaw))
                }),
            };
            result.with_context(|| format!("{}: nothing was changed", sentence.location()))
        };
        let results: Vec<_> = sentences.par_iter().map(apply).collect();
        let (changed, flaws): (Vec<_>, Vec<_>) = results.into_iter().collect::<Result<_>>()?;
        let (count, total) =
            (changed.iter().flatten().count(), counted(sentences.len(), "sentence"));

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
            let flagged = sentences
                .iter()
                .zip(&changed)
                .filter(|(own, tree)| own.is_flagged && tree.is_some())
                .count();
            let reviews = sentences.iter().zip(changed).filter_map(review).collect();
            let notes = treebank.notes().len();
            treebank.record_rewrite(reviews)?;
            treebank.notes()[notes..].iter().for_each(|note| warn(format_args!("warning: {note}")));
            if flagged > 0 {
                warn(format_args!(
                    "note: the flag stays on {}",
                    counted(flagged, "changed sentence")
                ));
            }
            warn(format_args!(
                "journalled changes to {count} of {total} as {}",
                treebank.annotator()
            ));
            if common.json {
                out.json(&json!({ "changed": count }))?;
            }
            return Ok(Status::Done);
        }
        for (sentence, after) in sentences.iter().zip(&changed) {
            let tree = after
                .as_ref()
                .or(sentence.annotation.and_then(|own| own.phrases()))
                .map(ToString::to_string);
            match common.json {
                true => out.json(&json!({ "tree": tree, "changed": after.is_some() }))?,
                false => out.data(tree.unwrap_or_default() + "\n")?,
            }
        }
        let mut flawed = sentences.iter().zip(flaws).filter_map(|(own, flaw)| Some((own, flaw?)));
        if let Some((first, flaw)) = flawed.next() {
            warn(format_args!(
                "warning: {}: {flaw}\nchanged {count} of {total} as Tsurgeon does, but left {} \
                 broken, so --apply would refuse",
                first.location(),
                counted(flawed.count() + 1, "tree"),
            ));
            return Ok(Status::Done);
        }
        warn(format_args!("changed {count} of {total}; --apply journals the changes"));
        Ok(Status::Done)
    }
}
