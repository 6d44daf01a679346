//! A rewrite that is looked through match by match before it is applied.

use std::sync::Arc;

use crate::query::Rewrite;
use crate::treebank::Annotation;
use crate::workbench::item;
use crate::workbench::wording::counted;

/// A sentence that a rewrite changes.
pub struct Rewritten {
    pub sentence: usize,
    pub before: Arc<Annotation>,
    pub after: Arc<Annotation>,
    /// How many matches were rewritten.
    pub steps: usize,
    pub is_left_out: bool,
}

pub struct Preview {
    rewrite: Rewrite,
    sentences: Vec<Rewritten>,
    /// The sentence among those, and its match.
    at: (usize, usize),
    /// The tree before and after this match's operations.
    pub pair: [Arc<Annotation>; 2],
    pub root: usize,
    pub lit: Vec<usize>,
}

impl Preview {
    /// Opens on the first match. There must be a sentence.
    pub fn new(rewrite: Rewrite, sentences: Vec<Rewritten>) -> Self {
        let pair = [&sentences[0].before, &sentences[0].after].map(Arc::clone);
        let mut preview = Self { rewrite, sentences, at: (0, 0), pair, root: 0, lit: Vec::new() };
        preview.show((0, 0));
        preview
    }

    /// The number of the sentence that shows.
    pub fn sentence(&self) -> usize {
        self.sentences[self.at.0].sentence
    }

    pub fn is_left_out(&self) -> bool {
        self.sentences[self.at.0].is_left_out
    }

    /// The sentences that were not left out.
    pub fn into_kept(self) -> impl Iterator<Item = Rewritten> {
        self.sentences.into_iter().filter(|rewritten| !rewritten.is_left_out)
    }

    /// Which match shows, and how much the whole rewrite would change.
    pub fn summary(&self) -> (String, String) {
        let steps = |sentences: &[Rewritten]| {
            sentences.iter().map(|sentence| sentence.steps).sum::<usize>()
        };
        let kept = self.sentences.iter().filter(|sentence| !sentence.is_left_out).count();
        let position = steps(&self.sentences[..self.at.0]) + self.at.1 + 1;
        (format!("match {position} of {}", steps(&self.sentences)), counted(kept, "sentence"))
    }

    fn show(&mut self, at: (usize, usize)) {
        let tree = self.sentences[at.0].before.phrases();
        let Some(step) = tree.and_then(|tree| self.rewrite.step(tree, at.1)) else { return };
        self.pair = [step.before, step.after].map(|tree| Arc::new(Annotation::Phrases(tree)));
        self.lit = step.found.nodes.iter().map(|&node| item::settle(&self.pair[0], node)).collect();
        (self.at, self.root) = (at, item::settle(&self.pair[0], step.found.root));
    }

    /// Takes any key but enter.
    pub fn press(&mut self, key: &str) {
        let ((at, step), sentences) = (self.at, self.sentences.len());
        match key {
            "n" | "j" | "right" | "down" if step + 1 < self.sentences[at].steps => {
                self.show((at, step + 1))
            }
            "n" | "j" | "right" | "down" => self.show(((at + 1) % sentences, 0)),
            "N" | "k" | "left" | "up" if step > 0 => self.show((at, step - 1)),
            "N" | "k" | "left" | "up" => {
                let before = (at + sentences - 1) % sentences;
                self.show((before, self.sentences[before].steps - 1));
            }
            "space" => self.sentences[at].is_left_out ^= true,
            _ => {}
        }
    }
}
