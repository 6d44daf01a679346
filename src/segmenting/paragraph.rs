//! The text that a treebank's sentences were taken from.

use std::ops::Range;

use crate::treebank::DependencyGraph;

/// Without marks of paragraphs, a treebank is cut into runs of this many sentences. The folds of the
/// counts are made of whole runs.
const MOST_SENTENCES: usize = 12;

#[derive(Clone, Debug, Default)]
pub struct Paragraph {
    pub text: String,
    /// The bytes of each token.
    pub tokens: Vec<Range<usize>>,
    /// The position of each token's first word in its sentence.
    pub words: Vec<usize>,
    /// For each token, whether a sentence begins with it.
    pub begins_sentence: Vec<bool>,
}

impl Paragraph {
    /// Sentences whose file does not say how they were written are left out.
    pub fn all_of(graphs: &[&DependencyGraph]) -> Vec<Self> {
        let (mut paragraphs, mut sentences) = (Vec::<Self>::new(), MOST_SENTENCES);
        for graph in graphs {
            let Some(tokens) = graph.text_tokens() else { continue };
            if graph.opens_paragraph() || sentences == MOST_SENTENCES {
                paragraphs.push(Self::default());
                sentences = 0;
            }
            sentences += 1;
            let Some(own) = paragraphs.last_mut() else { continue };
            for (at, token) in
                tokens.iter().enumerate().filter(|(_, own)| !own.form.trim().is_empty())
            {
                let start = own.text.len();
                own.text += token.form.trim();
                own.tokens.push(start..own.text.len());
                own.words.push(token.words.start);
                own.begins_sentence.push(at == 0);
                own.text += if token.has_space_after { " " } else { "" };
            }
        }
        paragraphs
    }
}
