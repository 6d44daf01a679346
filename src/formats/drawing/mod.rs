//! Trees and graphs as pictures for papers and web pages. Words stay text in all of them.

mod latex;
mod svg;

pub use latex::{latex, latex_document};
pub use svg::{escape_markup, svg};

use crate::treebank::{Annotation, PhraseTree};

/// One analysis to draw.
pub struct Figure<'a> {
    /// It may be empty.
    pub caption: &'a str,
    pub annotation: &'a Annotation,
    /// The nodes, units or words to mark as different.
    pub marked: &'a [usize],
}

/// The first node to draw, in pre-order. An outer node with no label and one child says nothing.
fn first_drawn(tree: &PhraseTree) -> usize {
    usize::from(tree.text(tree.root()).is_empty() && tree.children(tree.root()).count() == 1)
}

/// A word or bunsetsu of a sentence without phrases, and the tag under it.
fn columns(annotation: &Annotation) -> Vec<(String, &str)> {
    match annotation {
        Annotation::Tagged(words) => {
            words.iter().map(|word| (word.word.clone(), word.tag.as_str())).collect()
        }
        Annotation::Dependencies(graph) => graph
            .units()
            .iter()
            .map(|unit| (unit.text(), unit.tokens.first().map_or("", |token| &token.tag)))
            .collect(),
        _ => annotation.words().into_iter().map(|word| (word.to_owned(), "")).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::TaggedWord;
    use crate::treebank::testing::tree;

    #[test]
    fn words_stay_text() {
        let word = r"<a&b%\{c]";
        let tagged = Annotation::Tagged(vec![TaggedWord::new(word, "PRP$")]);
        for annotation in [Annotation::Phrases(tree(&format!("(NP (PRP$ {word}))"))), tagged] {
            let figure = Figure { caption: "", annotation: &annotation, marked: &[] };
            let source = latex(&figure);
            assert!(
                source.contains(r"{\textless{}a\")
                    && source.contains(r"b\%\textbackslash{}\{c]}")
                    && source.contains(r"PRP\$"),
                "{source}"
            );
            assert!(svg(&[figure]).contains(r">&lt;a&amp;b%\{c]</text>"));
        }
    }
}
