//! The repaired brackets as a tree again, with the punctuation put back.

use std::ops::Range;

use super::Repairs;
use crate::treebank::{PhraseTree, TreeBuilder};

impl Repairs<'_> {
    /// The prediction as repaired so far, without empty nodes and function tags. Once every bracket
    /// is right it takes the gold tags too, which no repair covers.
    pub fn tree(&self) -> PhraseTree {
        let tagged = if self.wrong_brackets() == 0 { self.gold_tree } else { self.predicted_tree };
        let mut builder =
            TreeBuilder::new(self.predicted_tree.outer(), self.predicted_tree.dialect());
        let mut phrases = self.phrases().into_iter().peekable();
        let mut open_ends = Vec::new();
        for (at, word) in tagged.word_nodes().enumerate() {
            while open_ends.pop_if(|end| *end <= at).is_some() {
                builder.close();
            }
            while let Some((label, span)) = phrases.next_if(|(_, span)| span.start <= at) {
                builder.open(label);
                open_ends.push(span.end);
            }
            match tagged.tag(word) {
                Some(tag) => builder.tagged(tag, tagged.text(word)),
                None => builder.leaf(tagged.text(word)),
            };
        }
        builder.finish()
    }

    /// Each bracket's label and words, in pre-order. A bracket that is right has the gold one's
    /// punctuation, and a wrong one its own, as far as the brackets around it allow.
    fn phrases(&self) -> Vec<(&str, Range<usize>)> {
        let mut is_taken = vec![false; self.gold.len()];
        let mut twin = |key| {
            let twin = (0..self.gold.len())
                .find(|&gold| !is_taken[gold] && self.gold[gold].key() == key)?;
            is_taken[twin] = true;
            Some(twin)
        };
        let mut twinned: Vec<_> = self.current.iter().map(|own| (own, twin(own.key()))).collect();
        for chain in twinned.chunk_by_mut(|a, b| a.0.span() == b.0.span()) {
            if chain.iter().all(|(_, twin)| twin.is_some()) {
                chain.sort_by_key(|(_, twin)| *twin);
            }
        }

        let sentence = 0..self.tags.len();
        let mut open: Vec<(usize, Range<usize>)> = Vec::new();
        let mut closed_at = 0;
        let mut phrases = Vec::new();
        for (own, twin) in twinned {
            while let Some((_, span)) = open.pop_if(|(end, _)| *end <= own.start) {
                closed_at = span.end;
            }
            let around = open.last().map_or(&sentence, |(_, span)| span);
            let core = self.in_sentence(own.span());
            let earliest = own.start.checked_sub(1).map_or(0, |before| self.words[before] + 1);
            let latest = self.words.get(own.end).copied().unwrap_or(sentence.end);
            let (label, wish) = match twin.map(|twin| self.gold[twin].node) {
                Some(node) => (self.gold_tree.category(node), self.gold_tree.span(node)),
                None => (own.label, self.predicted_tree.span(own.node)),
            };
            let start = wish.start.max(earliest).max(around.start).max(closed_at).min(core.start);
            let end = wish.end.min(latest).min(around.end).max(core.end);
            open.push((own.end, start..end));
            phrases.push((label, start..end));
        }
        phrases
    }
}
