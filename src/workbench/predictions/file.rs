//! Another parser's output, lined up with the treebank.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::Predictions;
use super::parse::{Best, Parse};
use crate::learn::Progress;
use crate::score::align;
use crate::store::{OpenOptions, Treebank, View};
use crate::treebank::Annotation;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::corpus::{Analyses, Corpus};
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::{Outcome, Problem};
use crate::workbench::paths::file_name;
use crate::workbench::wording::counted;

/// Up to so many sentences the screen waits for the file, so that a wrong one is refused at once.
pub const MOST_AWAITED: usize = 20_000;

/// Each sentence's analysis in the file with its score, and what did not line up.
type Scored = (Vec<Best>, Vec<String>);

/// The file's analysis of each sentence, and what did not line up.
pub fn line_up(
    path: &Path,
    options: &OpenOptions,
    own: &Analyses,
) -> Result<(Analyses, Vec<String>), Problem> {
    let options = OpenOptions { view: View::Original, ..options.clone() };
    let file = Treebank::open(&[path.to_owned()], &options)?;
    let predicted: Vec<_> = (0..file.len()).map(|sentence| file.annotation(sentence)).collect();
    let own: Vec<_> = own.iter().map(Option::as_deref).collect();
    let alignment =
        align(&own, &predicted.iter().map(|other| other.map(Arc::as_ref)).collect::<Vec<_>>());
    let missing = alignment.partners.iter().filter(|partner| partner.is_none()).count();
    if missing == own.len() && missing > 0 {
        let path = path.display();
        return Err(
            format!("{path}: none of its sentences has the words of one in the treebank").into()
        );
    }
    let faults = [
        (missing, "has no parse for"),
        (alignment.surplus.len(), "has a surplus of"),
        (alignment.retokenized.len(), "has other tokens in"),
    ];
    let faults = faults.into_iter().filter(|&(sentences, _)| sentences > 0);
    let report = |(sentences, fault)| {
        format!("{} {fault} {}", file_name(path), counted(sentences, "sentence"))
    };
    let reports = faults.map(report).collect();
    Ok((
        alignment.partners.into_iter().map(|partner| predicted[partner?].cloned()).collect(),
        reports,
    ))
}

fn scored(path: &Path, options: &OpenOptions, own: &Analyses) -> Result<Scored, Problem> {
    let (theirs, reports) = line_up(path, options, own)?;
    let best = |(own, theirs): (&Option<Arc<Annotation>>, Option<_>)| {
        let parse = theirs.map(Parse::given).ok_or_else(|| format!("{} lacks it", file_name(path)));
        Best::new(own.as_deref(), parse)
    };
    Ok((own.par_iter().zip(theirs).map(best).collect(), reports))
}

impl Predictions {
    /// Takes the predictions from the file that was named for them, unless the treebank is so large
    /// that this is left to the background.
    pub fn load_file(
        &mut self,
        corpus: &Corpus,
        notices: &mut Notices,
        agenda: &mut Agenda,
    ) -> Outcome {
        if let Some(path) = self.path.as_ref().filter(|_| corpus.treebank.len() <= MOST_AWAITED) {
            let (best, reports) = scored(path, &corpus.sources.open, &corpus.all_read())?;
            notices.reports.extend(reports);
            self.replace_all(agenda, best);
        }
        Ok(())
    }

    /// Takes the predictions from their file in the background, if they have one.
    pub(super) fn load_file_behind(&self, corpus: &Corpus, jobs: &mut Jobs) {
        let Some(path) = self.path.clone() else { return };
        let (options, own) = (corpus.sources.open.clone(), corpus.annotations());
        let load = move |_: &dyn Progress| Ok((scored(&path, &options, &own), own));
        jobs.start(Slot::Predicted, load, |loaded| Call::with(Self::take_file, loaded));
    }

    fn take_file(
        &mut self,
        corpus: &Corpus,
        jobs: &mut Jobs,
        notices: &mut Notices,
        agenda: &mut Agenda,
        (loaded, scored_against): (Result<Scored, Problem>, Analyses),
    ) -> Outcome {
        // A model may have been chosen meanwhile.
        if self.path.is_none() {
            return Ok(());
        }
        let (best, mut reports) = loaded.inspect_err(|_| self.forget_file())?;
        reports.retain(|report| !notices.reports.contains(report));
        if let Some(first) = reports.first() {
            notices.warn(first);
        }
        notices.reports.extend(reports);
        self.replace_all(agenda, best);
        for (sentence, old) in scored_against.iter().enumerate() {
            if !corpus.is_unchanged(sentence, old.as_ref()) {
                self.rescore(corpus, jobs, agenda, sentence);
            }
        }
        Ok(())
    }

    fn replace_all(&mut self, agenda: &mut Agenda, best: Vec<Best>) {
        self.done = best.len();
        self.best = best.into_iter().map(Some).collect();
        self.ranked = None;
        agenda.emit(Event::PredictionsLoaded);
    }
}
