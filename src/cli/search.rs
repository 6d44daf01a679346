//! `search`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::Args;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::Status;
use super::options::Common;
use super::output::Output;
use crate::query::{Match, Query};
use crate::store::Sentence;
use crate::treebank::{Annotation, AnnotationKind, NodeId};

/// Sentences are matched in runs of this many, so that results flow and memory stays flat.
const RUN: usize = 8192;

#[derive(Args)]
pub struct Arguments {
    /// Tregex, such as 'NP < PP'; Semgrex, such as '{} >nsubj {}'; or Grew, such as
    /// 'pattern { X -[nsubj]-> Y }'
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Print the number of distinct nodes at which the pattern's root matches, or of Grew's
    /// matchings
    #[arg(long, short)]
    count: bool,
    /// Print the words of each matching sentence, in place of the matching nodes
    #[arg(long, conflicts_with = "count")]
    sentences: bool,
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

/// A node's brackets, or a unit's words.
fn shown(annotation: &Annotation, at: usize) -> String {
    match annotation {
        Annotation::Phrases(tree) => tree.brackets(NodeId::new(at)),
        Annotation::Dependencies(graph) => graph.units()[at].text(),
        _ => String::new(),
    }
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let query = Query::parse(&self.pattern)?;
        let sentences = common.open(&self.paths)?.sentences();
        check_kind(&sentences, query.kind())?;
        let search = |sentence: &Sentence| {
            let Some(annotation) = sentence.annotation else { return Ok((0, String::new())) };
            let (source, place) =
                (sentence.document.source(sentence.place.slot), || sentence.location());
            if self.count {
                return Ok((query.count(annotation, source).with_context(place)?, String::new()));
            }
            let matches = query.matches(annotation, source).with_context(place)?;
            let listed = if self.sentences { 1 } else { usize::MAX };
            let lines = matches
                .iter()
                .take(listed)
                .map(|found| self.line(&query, sentence, annotation, found, common));
            anyhow::Ok((matches.len(), lines.collect()))
        };
        let mut count = 0;
        for run in sentences.chunks(if self.count { RUN } else { query.batch_size(RUN) }) {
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

    fn line(
        &self,
        query: &Query,
        sentence: &Sentence,
        annotation: &Annotation,
        found: &Match,
        common: &Common,
    ) -> String {
        let (matched, words) = (shown(annotation, found.root), || annotation.words().join(" "));
        if common.json {
            let named =
                found.named.iter().map(|(name, at)| (name.clone(), json!(shown(annotation, *at))));
            let (file, named) =
                (sentence.document.path().display().to_string(), Value::Object(named.collect()));
            let object = json!({ "file": file, "line": sentence.line(), "match": matched, "named": named, "sentence": words() });
            return format!("{object}\n");
        }
        match annotation {
            _ if self.sentences => format!("{}: {}\n", sentence.location(), words()),
            Annotation::Dependencies(graph) => {
                // Matchings can share their first word, so each shows all of its words.
                let marked = if query.is_grew() { &found.nodes[..] } else { &[found.root] };
                let unit = |at: usize| {
                    let text = graph.units()[at].text();
                    if marked.contains(&at) { format!("[{text}]") } else { text }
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
