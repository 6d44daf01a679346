//! Adapts a trained parser to more trees, without the ones that it was trained on.

use super::grammar::Grammar;
use super::parser::{Parts, PhraseParser, Search};
use super::pass::DECIDED;
use super::training_set::{Example, TrainingSet};
use crate::learn::{Cancelled, Progress};

impl PhraseParser {
    /// `unseen` has the tags of a tagger that had not seen the sentences, from which the parser
    /// learns what holds in general. `seen` has the same trees with the tags that they will get
    /// from now on. New tags and labels are learned; the words that questions can name, and the
    /// out-of-fold counts, stay.
    pub fn adapted(
        &self,
        unseen: &[Example],
        seen: &[Example],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let trees: Vec<_> = unseen.iter().map(|example| example.tree).collect();
        let Parts { vocabularies, questions, mut pass, mut search } = self.parts.clone();
        let vocabularies = vocabularies.extended(&trees);
        let (unseen, seen) =
            (TrainingSet::new(unseen, &vocabularies), TrainingSet::new(seen, &vocabularies));
        if let Search::Charted(grammar) = &mut search {
            grammar.extend(Grammar::of(&trees));
        }
        for pass in std::iter::once(&mut pass).chain(search.guide_mut()) {
            pass.extractor
                .compile(&questions, &vocabularies)
                .expect("the questions were checked on loading");
            for (phase, classifier) in DECIDED.into_iter().zip(&mut pass.classifiers) {
                *classifier =
                    classifier.adapted(&unseen.events(&pass.extractor, phase), progress)?;
            }
            if let Some(scorer) = pass.scorer.take() {
                pass.scorer = Some(scorer.adapted(&unseen.constituents(pass, progress), progress)?);
            }
            for (phase, classifier) in DECIDED.into_iter().zip(&mut pass.classifiers) {
                *classifier = classifier.with_exceptions(&seen.events(&pass.extractor, phase));
            }
        }
        Ok(Self::new(Parts { vocabularies, questions, pass, search }))
    }
}
