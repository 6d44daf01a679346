//! `search`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::Status;
use super::options::{Common, read_file};
use super::output::Output;
use crate::query::{Key, Macros, Match, Query, SyntaxError};
use crate::store::Sentence;
use crate::treebank::dependency::Row;
use crate::treebank::{Annotation, AnnotationKind};

/// Sentences are matched in runs of this many, so that results flow and memory stays flat.
const RUN: usize = 8192;

#[derive(Args)]
#[command(override_usage = "treebench search [OPTIONS] <PATTERN> <PATH>...\n       \
    treebench search [OPTIONS] --batch <FILE> <PATH>...")]
pub struct Arguments {
    /// Tregex, such as 'NP < PP'; Semgrex, such as '{} >nsubj {}'; or Grew, such as
    /// 'pattern { X -[nsubj]-> Y }'
    #[arg(allow_hyphen_values = true)]
    pattern: OsString,
    #[arg(value_name = "PATH", required_unless_present = "batch")]
    paths: Vec<PathBuf>,
    /// Print the number of distinct nodes at which the pattern's root matches, or of Grew's
    /// matchings
    #[arg(long, short)]
    count: bool,
    /// Print the words of each matching sentence, in place of the matching nodes
    #[arg(long, conflicts_with = "count")]
    sentences: bool,
    /// A file with a pattern on each line, in place of PATTERN; each is searched for in turn
    #[arg(long, value_name = "FILE")]
    batch: Option<PathBuf>,
    /// Tregex macros for the pattern: on each line a name, a tab and what replaces the name
    #[arg(long, value_name = "FILE")]
    macros: Option<PathBuf>,
    /// Have Semgrex search the enhanced graph in DEPS, with its empty nodes
    #[arg(long)]
    enhanced: bool,
}

/// A mistake in a file, after the number of its line.
pub fn numbered(error: SyntaxError) -> anyhow::Error {
    anyhow!("{}: {error}", error.line)
}

pub fn read_macros(path: Option<&Path>, common: &Common) -> Result<Macros> {
    let read =
        |path| read_file(path, common.encoding, |text| Macros::parse(text).map_err(numbered));
    path.map_or_else(|| Ok(Macros::default()), read)
}

/// Refuses a treebank in which no pattern of this kind can match.
pub fn check_kind(sentences: &[Sentence], kind: AnnotationKind) -> Result<()> {
    let mut kinds =
        sentences.iter().filter_map(|sentence| Some(sentence.annotation?.kind())).peekable();
    if kinds.peek().is_none() || kinds.any(|own| own == kind) {
        return Ok(());
    }
    let (path, format) =
        (sentences[0].document.path().display(), sentences[0].document.format().name());
    match kind {
        AnnotationKind::Phrases => bail!(
            "{path}: this is {format}, and Tregex needs phrase trees; \
            dependencies take Grew or Semgrex, such as '{{}} >nsubj {{}}'"
        ),
        _ => bail!(
            "{path}: this is {format}, and Semgrex and Grew need dependencies; \
            phrase trees take Tregex, such as 'NP < PP'"
        ),
    }
}

impl Arguments {
    fn validated(&self, common: &Common) -> Result<(Vec<Query>, Vec<PathBuf>)> {
        let (macros, mut paths) =
            (read_macros(self.macros.as_deref(), common)?, self.paths.clone());
        let mut queries = if let Some(batch) = &self.batch {
            paths.insert(0, self.pattern.clone().into());
            read_file(batch, common.encoding, |text| {
                Query::parse_batch(text, &macros).map_err(numbered)
            })?
        } else {
            let pattern = self.pattern.to_str().context("the pattern is not UTF-8")?;
            vec![Query::parse_for_corpus(&macros.expand(pattern)?)?]
        };
        if self.enhanced {
            let enhanced = queries.into_iter().map(Query::enhanced).collect::<Option<_>>();
            queries = enhanced.context("--enhanced needs Semgrex, such as '{} >nsubj {}'")?;
        }
        Ok((queries, paths))
    }

    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let (queries, paths) = self.validated(common)?;
        let sentences = common.open(&paths)?.sentences();
        queries.iter().try_for_each(|query| check_kind(&sentences, query.kind()))?;
        let mut graphs = sentences.iter().filter_map(|own| own.annotation?.dependencies());
        ensure!(
            !self.enhanced || graphs.any(|graph| graph.has_enhanced()),
            "no sentence has an enhanced graph in DEPS; leave out --enhanced"
        );
        let mut status = Status::Negative;
        for query in &queries {
            let count = self.search(query, &sentences, common, out)?;
            match (self.count, common.json) {
                (true, true) => out.json(&json!({ "count": count }))?,
                (true, false) => out.line(count)?,
                (false, _) => {}
            }
            if count > 0 {
                status = Status::Done;
            }
        }
        Ok(status)
    }

    /// Prints the matches unless they are only counted, and returns their number.
    fn search(
        &self,
        query: &Query,
        sentences: &[Sentence],
        common: &Common,
        out: &mut Output,
    ) -> Result<usize> {
        // `seen` has the keys of the matches so far, for Semgrex's `:: uniq`.
        let search = |sentence: &Sentence, seen: Option<&mut FxHashSet<Option<Key>>>| {
            let Some(annotation) = sentence.annotation else { return Ok((0, String::new())) };
            let (source, place) =
                (sentence.document.source(sentence.place.slot), || sentence.location());
            if self.count && seen.is_none() {
                return Ok((query.count(annotation, source).with_context(place)?, String::new()));
            }
            let mut matches = query.matches(annotation, source).with_context(place)?;
            if let Some(seen) = seen {
                matches.retain(|found| seen.insert(query.key(annotation, found)));
            }
            let listed = if self.sentences { 1 } else { usize::MAX };
            let lines = matches
                .iter()
                .take(if self.count { 0 } else { listed })
                .map(|found| self.line(query, sentence, annotation, found, common));
            anyhow::Ok((matches.len(), lines.collect()))
        };
        let (mut count, mut seen) = (0, FxHashSet::default());
        for run in sentences.chunks(if self.count { RUN } else { query.batch_size(RUN) }) {
            let results: Vec<_> = match query.is_uniq() {
                true => run.iter().map(|sentence| search(sentence, Some(&mut seen))).collect(),
                false => run.par_iter().map(|sentence| search(sentence, None)).collect(),
            };
            for result in results {
                let (found, lines) = result?;
                count += found;
                out.data(lines)?;
            }
        }
        Ok(count)
    }

    fn line(
        &self,
        query: &Query,
        sentence: &Sentence,
        annotation: &Annotation,
        found: &Match,
        common: &Common,
    ) -> String {
        let (matched, words) = (annotation.excerpt(found.root), || annotation.words().join(" "));
        if common.json {
            let named =
                found.named.iter().map(|(name, at)| (name.clone(), json!(annotation.excerpt(*at))));
            let (file, named) =
                (sentence.document.path().display().to_string(), Value::Object(named.collect()));
            let mut object = json!({
                "file": file, "line": sentence.line(), "match": matched, "named": named,
                "sentence": words(),
            });
            for (name, label) in found.relations() {
                object["relations"][name] = label.into();
            }
            return format!("{object}\n");
        }
        match annotation {
            _ if self.sentences => format!("{}: {}\n", sentence.location(), words()),
            Annotation::Dependencies(graph) => {
                // Matchings can share their first word, so each shows all of its words.
                let marked = if query.is_grew() { &found.nodes[..] } else { &[found.root] };
                let unit = |(_, row)| {
                    let at = match row {
                        Row::Word(at) => at,
                        // An empty node is shown only where it is the match.
                        Row::EmptyNode(at) => {
                            Some(graph.units().len() + at).filter(|at| marked.contains(at))?
                        }
                        Row::Multiword(_) => return None,
                    };
                    let text = annotation.excerpt(at);
                    Some(if marked.contains(&at) { format!("[{text}]") } else { text })
                };
                let units: Vec<_> = graph.nodes().into_iter().filter_map(unit).collect();
                format!("{}: {}\n", sentence.location(), units.join(" "))
            }
            _ => format!("{}: {matched}\n", sentence.location()),
        }
    }
}
