//! Trees and graphs as pictures for papers and web pages. Words stay text in all of them.

mod figure;
mod latex;
mod svg;

pub use figure::Figure;
pub use latex::{latex, latex_document};
pub use svg::{escape_markup, svg};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::testing::tree;
    use crate::treebank::{Annotation, TaggedWord};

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
