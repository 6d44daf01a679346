//! Another parser's output, lined up with the treebank.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::jobs::Slot;
use super::paths::file_name;
use super::predictions::{Best, Parse};
use super::{Outcome, Problem, Workbench, counted};
use crate::formats::Sentence;
use crate::learn::Progress;
use crate::score::align;
use crate::store::{OpenOptions, Treebank, View};
use crate::treebank::Annotation;

/// Up to so many sentences the screen waits for the file, so that a wrong one is refused at once.
pub(super) const MOST_AWAITED: usize = 20_000;

type Analyses = Vec<Option<Arc<Annotation>>>;

/// The file's analysis of each sentence, and what did not line up.
fn line_up(path: &Path, options: &OpenOptions, own: &Analyses) -> Result<(Analyses, Vec<String>), Problem> {
    let options = OpenOptions { view: View::Original, ..options.clone() };
    let file = Treebank::open(&[path.to_owned()], &options)?;
    let predicted: Vec<_> = (0..file.len()).map(|sentence| file.annotation(sentence)).collect();
    let own: Vec<_> = own.iter().map(Option::as_deref).collect();
    let alignment = align(&own, &predicted.iter().map(|other| other.map(Arc::as_ref)).collect::<Vec<_>>());
    let missing = alignment.partners.iter().filter(|partner| partner.is_none()).count();
    if missing == own.len() && missing > 0 {
        let path = path.display();
        return Err(format!("{path}: none of its sentences has the words of one in the treebank").into());
    }
    let faults = [
        (missing, "has no parse for"),
        (alignment.surplus.len(), "has a surplus of"),
        (alignment.retokenized.len(), "has other tokens in"),
    ];
    let faults = faults.into_iter().filter(|&(sentences, _)| sentences > 0);
    let report =
        |(sentences, fault)| format!("{} {fault} {}", file_name(path), counted(sentences, "sentence"));
    let reports = faults.map(report).collect();
    Ok((alignment.partners.into_iter().map(|partner| predicted[partner?].cloned()).collect(), reports))
}

/// The same with each analysis scored.
fn scored(path: &Path, options: &OpenOptions, own: &Analyses) -> Result<(Vec<Best>, Vec<String>), Problem> {
    let (theirs, reports) = line_up(path, options, own)?;
    let best = |(own, theirs): (&Option<Arc<Annotation>>, Option<_>)| {
        let parse = theirs.map(Parse::given).ok_or_else(|| format!("{} lacks it", file_name(path)));
        Best::new(own.as_deref(), parse)
    };
    Ok((own.par_iter().zip(theirs).map(best).collect(), reports))
}

impl Workbench {
    fn all_read(&self) -> Analyses {
        self.treebank.documents().for_each(|document| Sentence::read_all(document.sentences()));
        self.annotations()
    }

    pub(super) fn read_predicted(&mut self, path: &Path) -> Result<Analyses, Problem> {
        let (theirs, reports) = line_up(path, &self.sources.open, &self.all_read())?;
        self.reports.extend(reports);
        Ok(theirs)
    }

    /// Takes the predictions from the file that was named for them, if one was.
    pub(super) fn load_predicted(&mut self) -> Outcome {
        let Some(path) = self.sources.predicted.clone() else { return Ok(()) };
        self.predictions.file = Some(file_name(&path));
        if self.treebank.len() <= MOST_AWAITED {
            let (best, reports) = scored(&path, &self.sources.open, &self.all_read())?;
            self.reports.extend(reports);
            self.use_all(best);
        } else if !self.jobs.is_running(Slot::Reading) {
            let (options, own) = (self.sources.open.clone(), self.annotations());
            let load = move |_: &dyn Progress| Ok(scored(&path, &options, &own));
            self.jobs.start(Slot::Predicted, load, |workbench, loaded| match loaded {
                // A model was chosen meanwhile.
                _ if workbench.sources.predicted.is_none() => {}
                Ok((best, reports)) => {
                    reports.first().into_iter().for_each(|report| workbench.warn(report));
                    workbench.reports.extend(reports);
                    workbench.use_all(best);
                    workbench
                        .with_verdicts()
                        .into_iter()
                        .for_each(|edited| workbench.reconsider(edited, false));
                }
                Err(Problem(cause)) => {
                    (workbench.sources.predicted, workbench.predictions.file) = (None, None);
                    workbench.warn(cause);
                }
            });
        }
        Ok(())
    }
}
