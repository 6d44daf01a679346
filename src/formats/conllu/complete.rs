//! Gives a graph of words alone the multiword tokens and empty nodes of its source. Journals of
//! version 1 hold such graphs, and so do most parsers' files.

use std::ops::Range;

use crate::formats::carry::{Source, destinations};
use crate::formats::{Document, Format};
use crate::treebank::dependency::UnitKind;
use crate::treebank::{Annotation, DependencyGraph};

impl Document {
    /// The sentences that take the place of some of the file's, each with the rows of the source
    /// that belong to its words. One that has such rows of its own stays as it is.
    pub(crate) fn with_source_rows(
        &self,
        slots: Range<usize>,
        sentences: &[&Annotation],
    ) -> Vec<Annotation> {
        let graphs = self.sentences().get(slots).into_iter().flatten();
        let mut graphs = graphs.filter_map(|own| own.annotation()?.dependencies());
        let first = graphs.next().filter(|_| matches!(self.format(), Format::Conllu(_))).cloned();
        let old = first.and_then(|first| graphs.try_fold(first, |all, next| all.followed_by(next)));
        let mut words_before = 0;
        let complete = |&sentence: &&Annotation| {
            let source = Source { words_before, ..Source::default() };
            words_before += sentence.word_count();
            match (sentence.dependencies(), &old) {
                (Some(graph), Some(old))
                    if graph.kind() == UnitKind::Word && !graph.surface.has_rows() =>
                {
                    Annotation::Dependencies(with_rows(graph.clone(), old, source))
                }
                _ => sentence.clone(),
            }
        };
        sentences.iter().map(complete).collect()
    }
}

fn with_rows(mut graph: DependencyGraph, old: &DependencyGraph, source: Source) -> DependencyGraph {
    let forms =
        |graph: &DependencyGraph| Vec::from_iter(graph.tokens().map(|own| own.form.clone()));
    let (old_forms, new_forms) = (forms(old), forms(&graph));
    let [before, after] =
        [&old_forms, &new_forms].map(|own| Vec::from_iter(own.iter().map(|form| form.as_str())));
    let sources = source.pair(&before, &after);
    let destinations = destinations(&sources, before.len());
    // The words that a part of a split sentence lacks are in another, and no word took them in.
    let is_part = after.len() < before.len() && sources.iter().all(Option::is_some);
    let kept =
        |word: usize| destinations.get(word).copied().filter(|&new| sources[new] == Some(word));
    let position = |word: usize| if is_part { kept(word) } else { destinations.get(word).copied() };

    let mut moved = old.clone();
    moved.renumber(position, |node| match node.id.word.checked_sub(1) {
        Some(word) => position(word).map(|new| new + 1),
        None => position(0).map(|_| 0),
    });
    graph.surface.context = old.surface.context;
    graph.surface.empty_nodes = moved.surface.empty_nodes;
    for mut token in moved.surface.multiwords {
        if let (Some(first), Some(last)) = (kept(token.words.start), kept(token.words.end - 1)) {
            token.words = first..last + 1;
            graph.surface.multiwords.push(token);
        }
    }
    graph
}
