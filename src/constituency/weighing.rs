//! The probability of every phrase and tag that a wide beam finds for a sentence.

use super::derivation::Step;
use super::parser::{ParseOptions, PhraseParser, Search};
use super::search::{Beam, Bracket};
use super::sentence::Token;
use crate::treebank::edit::Constraint;

/// Wide enough for most second thoughts, and still a few milliseconds a sentence.
const WEIGHING_BEAM: Beam = Beam { width: 20, threshold: 11.0, shares: false };
/// A beam tries only a word's likeliest tags, so the tagger's own list has this much of the say.
const TAGGERS_SHARE: f32 = 0.25;

impl PhraseParser {
    /// A fact may come twice, to be added. Only a parser that searches by a beam has any.
    pub fn weigh(&self, tokens: &[Token], options: &ParseOptions) -> Vec<(Constraint, f32)> {
        let (Search::Beam(first), false) = (&self.parts.search, tokens.is_empty()) else {
            return Vec::new();
        };
        let guide = self.guide(first.as_deref(), tokens, options);
        let beam = Beam { threshold: WEIGHING_BEAM.threshold + guide.reach(), ..WEIGHING_BEAM };
        let (pass, vocabularies) = (&self.parts.pass, &self.parts.vocabularies);
        let lattice = self.in_workspace(pass, tokens, options.constraints, |workspace| {
            beam.search(workspace, pass, &guide)
        });
        let fact = |(step, Bracket { first, last, symbol }, probability)| {
            let is_named =
                symbol != vocabularies.several && usize::from(symbol) < vocabularies.symbols.len();
            let name = is_named.then(|| vocabularies.symbols.name(symbol).to_owned())?;
            let words = usize::from(first) - 1..usize::from(last);
            Some(match step {
                Step::Tag(_) => (
                    Constraint::Tag { word: words.start, tag: name },
                    (1.0 - TAGGERS_SHARE) * probability,
                ),
                _ => (Constraint::Phrase { words, label: name }, probability),
            })
        };
        let mut facts: Vec<_> = lattice.shares(&guide).into_iter().filter_map(fact).collect();
        for (word, token) in tokens.iter().enumerate() {
            facts.extend(token.tags.iter().map(|&(tag, probability)| {
                (Constraint::Tag { word, tag: tag.to_owned() }, TAGGERS_SHARE * probability)
            }));
        }
        facts
    }
}
