//! Adapts a trained tagger: its counts take in the new text, and its ranker is boosted further.

use super::BoostedTagger;
use super::features;
use crate::learn::Schema;
use crate::learn::{Cancelled, Events, Progress};
use crate::tagging::HeldOut;
use crate::tagging::corpus::{Corpus, Sentence};
use crate::tagging::trigram::Trigram;

impl BoostedTagger {
    pub fn adapted(
        &self,
        corpus: &Corpus,
        progress: &dyn Progress,
    ) -> Result<(Self, HeldOut), Cancelled> {
        let schema = Schema::ranking(features(&corpus.tagset, &self.spellings));
        let read = |trigram: &Trigram, sentences: &[Sentence]| {
            let (mut events, mut held_out, mut shares) =
                (Events::new(&schema), HeldOut::new(), Vec::new());
            for sentence in sentences {
                let (mut choices, doubts) = self.doubts(trigram, &sentence.words);
                for doubt in doubts {
                    choices[doubt.at] = doubt.settle(&self.ranker, &mut shares);
                    if let Some(answer) = doubt.place_of(sentence.tags[doubt.at]) {
                        events.push(&doubt.rows, answer as u16);
                    }
                }
                held_out.push(choices);
            }
            (events, held_out)
        };
        let folds = corpus.map_folds(progress, |fold| {
            read(&self.trigram.adapted(corpus, Some(fold)), corpus.fold(fold))
        })?;
        let (mut events, mut held_out) = (Events::new(&schema), HeldOut::new());
        for (of_fold, choices) in folds {
            events.append(&of_fold, 0..of_fold.len());
            held_out.extend(choices);
        }
        let trigram = self.trigram.adapted(corpus, None);
        let ranker = self
            .ranker
            .adapted(&events, progress)?
            .with_exceptions(&read(&trigram, &corpus.sentences).0);
        Ok((
            Self {
                trigram,
                spellings: self.spellings.clone(),
                records: self.records.clone(),
                ranker,
            },
            held_out,
        ))
    }
}
