//! The tree that a list of brackets in pre-order makes.

use std::ops::Range;

use crate::score::brackets::Bracket;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Child {
    /// A word has none.
    pub bracket: Option<usize>,
    pub span: Range<usize>,
}

/// Nodes are numbered as their brackets are, and the outer node comes last.
pub struct Shape {
    pub children: Vec<Vec<Child>>,
    /// Each bracket's parent, and its position among that parent's children.
    pub places: Vec<(usize, usize)>,
    /// For the gap before each word, and the sentence's end, the span of the lowest node across it.
    across: Vec<Range<usize>>,
}

impl Shape {
    pub fn new(brackets: &[Bracket], words: usize) -> Self {
        let root = brackets.len();
        let mut shape = Self {
            children: vec![Vec::new(); root + 1],
            places: Vec::with_capacity(root),
            across: vec![0..words; words + 1],
        };
        let mut open: Vec<usize> = Vec::new();
        for word in 0..words {
            while open.pop_if(|bracket| brackets[*bracket].end <= word).is_some() {}
            if let Some(&lowest) = open.last() {
                shape.across[word] = brackets[lowest].span();
            }
            while let Some(next) =
                brackets.get(shape.places.len()).filter(|next| next.start == word)
            {
                let (bracket, parent) = (shape.places.len(), open.last().copied().unwrap_or(root));
                shape.places.push((parent, shape.children[parent].len()));
                shape.children[parent].push(Child { bracket: Some(bracket), span: next.span() });
                open.push(bracket);
            }
            shape.children[open.last().copied().unwrap_or(root)]
                .push(Child { bracket: None, span: word..word + 1 });
        }
        shape
    }

    /// Whether a bracket over these words would cross none.
    pub fn admits(&self, span: &Range<usize>) -> bool {
        self.across[span.start].end >= span.end && self.across[span.end].start <= span.start
    }

    /// The lowest node that has whole children from one end of a span to the other, and those
    /// children.
    pub fn run(&self, span: &Range<usize>) -> Option<(usize, Range<usize>)> {
        let root = self.places.len();
        (0..root).rev().chain([root]).find_map(|node| {
            let first =
                self.children[node].iter().position(|child| child.span.start == span.start)?;
            let last = self.children[node].iter().position(|child| child.span.end == span.end)?;
            Some((node, first..last + 1))
        })
    }
}
