//! The stage that finds the sentences, tokens and words of running text.

use std::ops::Range;
use std::sync::Arc;

use crate::formats::running_text::TextSentence;
use crate::learn::{Cancelled, Classifier, Progress};
use crate::model::error::ModelError;
use crate::model::stage::{Analysis, Goal, Replay, Shared, Stage, StageKind, Training};
use crate::morphology::{Expanded, Multiwords};
use crate::segmenting::{Paragraph, SentenceFinder, TokenFinder};
use crate::stored::{self, LoadError, Part, Section};
use crate::treebank::DependencyGraph;

pub const KIND: StageKind =
    StageKind { section: stored::Segmenter::NAME, load, train, is_called_for };

#[derive(Clone)]
pub struct Segmenter {
    tokens: TokenFinder,
    sentences: SentenceFinder,
    multiwords: Option<Multiwords>,
}

fn load(section: &Section) -> Result<Shared, LoadError> {
    let stored: stored::Segmenter = section.read()?;
    Ok(Arc::new(Segmenter {
        tokens: TokenFinder::from_stored(stored.tokens)?,
        sentences: SentenceFinder::from_stored(stored.sentences)?,
        multiwords: stored.multiwords.map(Multiwords::from_stored).transpose()?,
    }))
}

/// A file in which a space follows every token may just not say where there was none.
fn is_called_for(training: &Training) -> bool {
    let mut tokens =
        training.graphs().into_iter().filter_map(DependencyGraph::text_tokens).flatten();
    tokens.any(|token| !token.has_space_after || token.words.len() > 1)
}

fn expanded(graph: &DependencyGraph) -> Option<Vec<Expanded<'_>>> {
    let words = |range: Range<usize>| match range.len() {
        1 => Vec::new(),
        _ => graph.units()[range].iter().map(|unit| unit.text()).collect(),
    };
    Some(
        graph
            .text_tokens()?
            .into_iter()
            .map(|own| Expanded { form: own.form, words: words(own.words) })
            .collect(),
    )
}

fn multiwords(
    earlier: Option<&Multiwords>,
    graphs: &[&DependencyGraph],
    progress: &dyn Progress,
) -> Result<Option<Multiwords>, Cancelled> {
    let sentences: Vec<_> = graphs.iter().copied().filter_map(expanded).collect();
    let has_any = sentences.iter().flatten().any(|token| !token.words.is_empty());
    let earlier = earlier.cloned().or_else(|| has_any.then(Multiwords::default));
    earlier.map(|own| own.taught(&sentences, progress)).transpose()
}

fn train(training: &mut Training) -> Result<Shared, ModelError> {
    let (graphs, progress) = (training.graphs(), training.progress);
    let paragraphs = Paragraph::all_of(&graphs);
    Ok(Arc::new(Segmenter {
        tokens: TokenFinder::train(&paragraphs, progress)?,
        sentences: SentenceFinder::train(&paragraphs, progress)?,
        multiwords: multiwords(None, &graphs, progress)?,
    }))
}

impl Segmenter {
    /// The sentences of a paragraph, or of a line that `is_one_sentence`.
    pub fn segment(&self, text: &str, is_one_sentence: bool) -> Vec<TextSentence> {
        // A control character is no part of any word, and CoNLL-U cannot hold most of them.
        let text = &text.replace(|own: char| own.is_control() && own != '\t', " ");
        let tokens = self.tokens.tokens(text);
        let sentences = match is_one_sentence {
            true => Vec::from_iter(Some(0..tokens.len()).filter(|own| !own.is_empty())),
            false => self.sentences.sentences(text, &tokens),
        };
        let sentence = |own: Range<usize>| {
            let forms: Vec<&str> =
                tokens[own.clone()].iter().map(|token| &text[token.clone()]).collect();
            let words: Vec<Vec<String>> = match &self.multiwords {
                Some(multiwords) => {
                    multiwords.expand(&forms).into_iter().map(|token| token.words).collect()
                }
                None => vec![Vec::new(); forms.len()],
            };
            let end = tokens.get(own.end).map(|next| next.start);
            TextSentence::new(text, tokens[own].iter().cloned().zip(words), end)
        };
        sentences.into_iter().map(sentence).collect()
    }
}

impl Stage for Segmenter {
    fn reaches(&self, _: Goal) -> bool {
        false
    }

    /// Its work is done before there is a sentence to analyse.
    fn predict<'a>(&'a self, _: &mut Analysis<'a>) -> Result<(), ModelError> {
        Ok(())
    }

    fn explain<'a>(&'a self, replay: &mut Replay<'a>) {
        let Some(graph) = replay.analysis.dependencies() else { return };
        for sentence in Paragraph::all_of(&[graph]) {
            replay.decisions.extend(self.sentences.decisions(&sentence));
            replay.decisions.extend(self.tokens.decisions(&sentence));
        }
        if let Some((multiwords, tokens)) = self.multiwords.as_ref().zip(expanded(graph)) {
            replay.decisions.extend(multiwords.decisions(&tokens));
        }
    }

    fn adapted(&self, training: &mut Training) -> Result<Option<Shared>, ModelError> {
        let (graphs, progress) = (training.graphs(), training.progress);
        let paragraphs = Paragraph::all_of(&graphs);
        Ok(Some(Arc::new(match is_called_for(training) {
            false => self.clone(),
            true => Self {
                tokens: self.tokens.taught(&paragraphs, progress)?,
                sentences: self.sentences.taught(&paragraphs, progress)?,
                multiwords: multiwords(self.multiwords.as_ref(), &graphs, progress)?,
            },
        })))
    }

    fn classifiers(&self) -> Vec<&Classifier> {
        let multiwords = self.multiwords.as_ref().and_then(Multiwords::classifier);
        [self.sentences.classifier(), self.tokens.classifier(), multiwords]
            .into_iter()
            .flatten()
            .collect()
    }

    fn changed(&self, _: &dyn Fn(&mut Classifier)) -> Shared {
        Arc::new(self.clone())
    }

    fn section(&self) -> Section {
        Section::of(&stored::Segmenter {
            tokens: self.tokens.to_stored(),
            sentences: self.sentences.to_stored(),
            multiwords: self.multiwords.as_ref().map(Multiwords::to_stored),
        })
    }
}
