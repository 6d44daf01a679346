//! The trees' own parse of the sentence on screen, which shows until an adviser's is ready.

use super::Predictions;
use super::parse::predict;
use crate::learn::Progress;
use crate::model::Model;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::Popups;

impl Predictions {
    /// Whether a parse shows that an adviser's is about to replace.
    pub fn awaits_advice(&self) -> bool {
        matches!(&self.unadvised, Some((_, Some(_))))
    }

    pub(super) fn start_unadvised(
        &mut self,
        corpus: &Corpus,
        jobs: &mut Jobs,
        model: &Model,
        sentence: usize,
    ) {
        self.unadvised = Some((sentence, None));
        let (plain, options) = (model.unadvised(), self.options());
        let own = corpus.annotation(sentence).cloned();
        let parse = move |_: &dyn Progress| Ok(predict(&plain, own.as_deref(), &options).ok());
        jobs.start(Slot::Unadvised, parse, move |parses| {
            Call::new(move |predictions: &mut Self| {
                let is_asked = predictions.unadvised.as_ref().is_some_and(|own| own.0 == sentence);
                if is_asked && predictions.best(sentence).is_none() {
                    predictions.unadvised = Some((sentence, parses.and_then(|mut own| own.pop())));
                }
            })
        });
    }

    /// Shows the advised parses in its place. But if the annotator has begun to work on it, it
    /// stays first in the list until another sentence is shown.
    pub(super) fn give_way_to_advice(
        &mut self,
        compare: &Compare,
        popups: &Popups,
        notices: &mut Notices,
        sentence: usize,
    ) -> Outcome {
        let plain = self.unadvised.take_if(|(own, _)| *own == sentence).and_then(|(_, own)| own);
        let is_in_use =
            compare.sentence == sentence && !(compare.is_untouched && popups.is_empty());
        let (Some(mut plain), Some((_, advised))) = (plain.filter(|_| is_in_use), &mut self.ranked)
        else {
            return Ok(());
        };
        if advised.first().is_none_or(|best| best.annotation == plain.annotation) {
            return Ok(());
        }
        (plain.log_probability, plain.summary) = (None, "by the trees alone".to_owned());
        advised[0].summary = "the best with the adviser".to_owned();
        advised.insert(0, plain);
        notices.say("The adviser prefers another parse; p shows it")
    }
}
