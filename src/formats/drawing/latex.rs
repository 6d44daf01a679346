//! Drawings as LaTeX: phrase trees for `forest`, and dependencies for `tikz-dependency`.

use std::fmt::Write;

use super::figure::{Figure, columns, first_drawn};
use crate::treebank::dependency::Head;
use crate::treebank::{Annotation, PhraseTree};

/// Text in braces, which also hide commas, brackets and `=` from the two packages.
fn braced(text: &str) -> String {
    let escaped = |character: char| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        _ if character.is_control() => "?".to_owned(),
        _ => character.to_string(),
    };
    format!("{{{}}}", text.chars().map(escaped).collect::<String>().replace("--", "-{}-"))
}

/// One `forest` or `dependency` environment.
pub fn latex(Figure { caption, annotation, marked }: &Figure) -> String {
    let caption = if caption.is_empty() {
        String::new()
    } else {
        format!("\\textbf{}\\par\n", braced(caption))
    };
    caption
        + &annotation
            .phrases()
            .map_or_else(|| dependency(annotation, marked), |tree| forest(tree, marked))
}

/// A whole document around some figures, on a page of their size.
pub fn latex_document(figures: &str) -> String {
    let fonts = match figures.is_ascii() {
        true => "\\usepackage[T1]{fontenc}",
        _ if figures.contains(|character| ('\u{3000}'..='\u{9fff}').contains(&character)) => {
            "% Compile with lualatex.\n\\usepackage{luatexja}"
        }
        _ => "% Compile with lualatex or xelatex.\n\\usepackage{fontspec}",
    };
    format!(
        "\\documentclass[varwidth=16000pt,border=6pt]{{standalone}}\n{fonts}\n\
        \\usepackage[linguistics]{{forest}}\n\\usepackage{{tikz-dependency}}\n\
        \\begin{{document}}\n{figures}\\end{{document}}\n"
    )
}

fn forest(tree: &PhraseTree, marked: &[usize]) -> String {
    let mut source = String::from("\\begin{forest}");
    let mut open = Vec::new();
    for node in tree.nodes().skip(first_drawn(tree)) {
        while open.pop_if(|above| !tree.contains(*above, node)).is_some() {
            source.push(']');
        }
        let start = if tree.is_leaf(node) {
            " ".to_owned()
        } else {
            format!("\n{}", "  ".repeat(open.len() + 1))
        };
        let options = match tree.is_leaf(node) {
            _ if marked.contains(&node.index()) => ", draw, red",
            true => ", tier=word, font=\\itshape",
            false => "",
        };
        _ = write!(source, "{start}[{}{options}", braced(tree.text(node)));
        open.push(node);
    }
    source + &"]".repeat(open.len()) + "\n\\end{forest}\n"
}

fn dependency(annotation: &Annotation, marked: &[usize]) -> String {
    let (columns, graph) = (columns(annotation), annotation.dependencies());
    // The package takes `\&` to part its columns, so an ampersand in a word needs another spelling.
    let cell = |text: &str| braced(text).replace("\\&", "\\char38{}");
    let tag =
        |(at, (_, tag)): (usize, &(String, &str))| match graph.is_none() && marked.contains(&at) {
            true => format!("\\fbox{}", cell(tag)),
            false => cell(tag),
        };
    let words = columns.iter().map(|(word, _)| cell(word)).collect::<Vec<_>>().join(" \\& ");
    let tags = columns.iter().enumerate().map(tag).collect::<Vec<_>>().join(" \\& ");
    let mut source = format!(
        "\\begin{{dependency}}\n  \\begin{{deptext}}[column sep=1em]\n    {words} \\\\\n    {tags} \\\\\n  \\end{{deptext}}\n"
    );
    for (at, unit) in graph.iter().flat_map(|graph| graph.units()).enumerate() {
        let style = if marked.contains(&at) { "[edge style={red, very thick}]" } else { "" };
        let (word, relation) = (at + 1, braced(&unit.relation));
        _ = match unit.head {
            Head::Root => writeln!(source, "  \\deproot{style}{{{word}}}{{root}}"),
            Head::Unit(head) if head < columns.len() => {
                writeln!(source, "  \\depedge{style}{{{}}}{{{word}}}{relation}", head + 1)
            }
            _ => Ok(()),
        };
    }
    source + "\\end{dependency}\n"
}
