//! A context-free grammar, read off a treebank or from a text file.

use std::collections::BTreeSet;
use std::fmt;

use super::derivation::SEVERAL;
use crate::stored;
use crate::treebank::PhraseTree;

/// The parent in the rules that say what a whole sentence can be.
pub(super) const ROOT: &str = "ROOT";
const ARROW: &str = "->";
const REMEMBER: &str = "remember";
const TREEBANK_MEMORY: usize = 1;

/// A mistake in a grammar file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}: {cause}")]
pub struct GrammarError {
    pub line: usize,
    pub cause: &'static str,
}

/// Rules such as `NP -> DT NN`, each a parent and its children. It prints as the file that it
/// reads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grammar {
    rules: BTreeSet<(String, Vec<String>)>,
    /// With this, rules that agree in their first child and in this many latest ones can go on as
    /// each other. Flat treebank rules are otherwise too many for any treebank to hold them all.
    pub(super) memory: Option<usize>,
}

impl Grammar {
    /// One rule a line. A line that begins with `#` and is no rule is a comment.
    pub fn parse(text: &str) -> Result<Self, GrammarError> {
        let mut grammar = Self::default();
        for (line, text) in (1..).zip(text.lines()) {
            let cause = match text.split_ascii_whitespace().collect::<Vec<_>>()[..] {
                [] => continue,
                [parent, ARROW, ref children @ ..] if !children.is_empty() => {
                    grammar.add(parent, children);
                    continue;
                }
                [REMEMBER, children] => {
                    grammar.memory = children.parse().ok().filter(|&children| children > 0);
                    if grammar.memory.is_some() {
                        continue;
                    }
                    "expected a number of children, 1 or more, after `remember`"
                }
                [first, ..] if first.starts_with('#') => continue,
                [_, ARROW] => "a rule needs one child or more after `->`",
                _ => "expected a rule such as `NP -> DT NN`",
            };
            return Err(GrammarError { line, cause });
        }
        if grammar.rules().all(|(parent, _)| parent != ROOT) {
            let cause = "no rule says what a sentence can be; add one such as `ROOT -> S`";
            return Err(GrammarError { line: text.lines().count().max(1), cause });
        }
        Ok(grammar)
    }

    pub(super) fn extend(&mut self, other: Self) {
        self.rules.extend(other.rules);
    }

    /// Every local tree of some bare trees.
    pub(super) fn of(trees: &[&PhraseTree]) -> Self {
        let mut rules = BTreeSet::new();
        for tree in trees {
            for node in tree.nodes().filter(|&node| node == tree.root() || tree.is_phrase(node)) {
                let parent = if node == tree.root() { ROOT } else { tree.text(node) };
                rules.insert((
                    parent,
                    tree.children(node).map(|child| tree.text(child)).collect::<Vec<_>>(),
                ));
            }
        }
        let mut grammar = Self { memory: Some(TREEBANK_MEMORY), ..Self::default() };
        rules.into_iter().for_each(|(parent, children)| grammar.add(parent, &children));
        grammar
    }

    fn add(&mut self, parent: &str, children: &[&str]) {
        self.rules
            .insert((parent.to_owned(), children.iter().map(|&child| child.to_owned()).collect()));
    }

    /// The rules as the derivation has them, where the root has one child.
    pub(super) fn rules(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        self.rules.iter().flat_map(|(parent, children)| {
            let children: Vec<&str> = children.iter().map(String::as_str).collect();
            if parent == ROOT && children.len() > 1 {
                vec![(SEVERAL, children), (ROOT, vec![SEVERAL])]
            } else {
                vec![(parent.as_str(), children)]
            }
        })
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.memory.iter().try_for_each(|children| writeln!(f, "{REMEMBER} {children}"))?;
        self.rules.iter().try_for_each(|(parent, children)| {
            writeln!(f, "{parent} {ARROW} {}", children.join(" "))
        })
    }
}

impl Grammar {
    pub(super) fn to_stored(&self) -> stored::Grammar {
        stored::Grammar { rules: self.rules.iter().cloned().collect(), memory: self.memory }
    }

    pub(super) fn from_stored(stored: stored::Grammar) -> Self {
        Self { rules: stored.rules.into_iter().collect(), memory: stored.memory }
    }
}
#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::testing::tree;

    #[test]
    fn a_treebank_grammar_prints_as_a_file_that_reads_back() {
        let grammar = Grammar::of(&[&tree("( (S (NP (NN Fog)) (VP (VBD lifted))))")]);
        assert_eq!(grammar.to_string(), "remember 1\nNP -> NN\nROOT -> S\nS -> NP VP\nVP -> VBD\n");
        assert_eq!(Grammar::parse(&format!("# Tiny\n\n{grammar}")), Ok(grammar));
    }

    #[test]
    fn a_mistake_has_its_line() {
        assert_eq!(Grammar::parse("ROOT -> S\nS NP VP").unwrap_err().line, 2);
        assert!(Grammar::parse("S -> NP VP").unwrap_err().cause.contains("ROOT -> S"));
    }
}
