//! Lists of questions that narrow as one types. A boosted model has too many for a key to wait on,
//! so jobs do the wording and the matching.

use std::sync::Arc;

use rayon::prelude::*;

use super::Browser;
use crate::learn::{Classifier, Match, Matcher, Progress, QuestionUse, Term, TreeNodeId};
use crate::model::Model;
use crate::wording::{Task, listed, quoted};
use crate::workbench::call::Call;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Action, Entry, Picker, Popups};
use crate::workbench::wording::counted;

/// A list shows only so many of the questions that fit.
const MOST_LISTED: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    /// The questions of all the model's decisions.
    Everything,
    Questions,
    Features,
    Removed,
}

/// The list that is open.
pub(super) struct Finding {
    listing: Listing,
    /// The text that was last searched for.
    sought: Option<String>,
}

impl Finding {
    /// The same list, for another model.
    pub(super) fn anew(self) -> Self {
        Self { sought: None, ..self }
    }
}

/// A classifier's place in the model, the classifier, and its questions or features.
type Source = (usize, Classifier, Arc<[QuestionUse]>);

struct Found {
    text: String,
    detail: String,
    classifier: usize,
    place: (usize, TreeNodeId),
}

impl Browser {
    pub fn pick_question(&mut self, popups: &mut Popups, listing: Listing) -> Outcome {
        self.require_decisions()?;
        let title = match listing {
            Listing::Everything => "Search all questions by word, label or feature",
            Listing::Questions => "This decision's questions, the most useful first",
            Listing::Features => "What this decision asks about, the most useful first",
            Listing::Removed => "Questions that pruning removed altogether",
        };
        self.finding = Some(Finding { listing, sought: None });
        popups.pick(Picker::searching(title))
    }

    /// Starts the next job that the open list needs.
    pub(super) fn tend_finding(&mut self, popups: &mut Popups, jobs: &mut Jobs) {
        let (Some(finding), Some(picker)) = (&self.finding, popups.searching_picker()) else {
            self.finding = None;
            return jobs.cancel(Slot::Finding);
        };
        let (listing, text) = (finding.listing, picker.input.value().to_owned());
        if finding.sought.as_ref() == Some(&text)
            && (picker.found.is_some() || jobs.is_running(Slot::Finding))
        {
            return;
        }
        let (Some(sources), Some(model)) = (self.sources(jobs, listing), self.model.clone()) else {
            return;
        };
        self.finding = Some(Finding { listing, sought: Some(text.clone()) });
        let work = move |_: &dyn Progress| Ok(find(&model, &sources, listing, &text));
        jobs.start(Slot::Finding, work, |found| Call::with(list_found, found));
    }

    /// What a list is drawn from, once all of it has been worded.
    fn sources(&self, jobs: &mut Jobs, listing: Listing) -> Option<Vec<Source>> {
        let wanted = match listing {
            Listing::Everything => 0..self.classifiers.len(),
            _ => self.classifier..self.classifier + 1,
        };
        let source = |at: usize| {
            let uses = match listing {
                Listing::Features => Arc::clone(&self.summaries[at].as_ref()?.features),
                _ => self.questions[at].clone()?,
            };
            Some((at, self.classifiers[at].clone(), uses))
        };
        let sources: Option<_> = wanted.clone().map(source).collect();
        if sources.is_none() && listing != Listing::Features && !jobs.is_running(Slot::Questions) {
            let lacking = wanted.filter(|&at| self.questions[at].is_none());
            let lacking: Vec<_> = lacking.map(|at| (at, self.classifiers[at].clone())).collect();
            let word = move |_: &dyn Progress| {
                Ok(lacking.par_iter().map(|(at, own)| (*at, own.question_uses().into())).collect())
            };
            jobs.start(Slot::Questions, word, |worded| Call::with(Self::take_questions, worded));
        }
        sources
    }

    fn take_questions(&mut self, worded: Vec<(usize, Arc<[QuestionUse]>)>) {
        worded.into_iter().for_each(|(at, uses)| self.questions[at] = Some(uses));
    }

    fn show_found(
        &mut self,
        jobs: &mut Jobs,
        classifier: usize,
        (tree, node): (usize, TreeNodeId),
    ) -> Outcome {
        if (classifier, tree) != (self.classifier, self.tree) {
            self.show_tree(jobs, classifier, tree);
        }
        self.select(node);
        self.enter()
    }
}

fn list_found(popups: &mut Popups, (found, total): (Vec<Found>, usize)) {
    let entry = |Found { text, detail, classifier, place }| {
        let show = move |browser: &mut Browser, jobs: &mut Jobs| {
            browser.show_found(jobs, classifier, place)
        };
        Entry::new(text, detail, Action::Run(Call::new(show)))
    };
    if let Some(picker) = popups.searching_picker() {
        picker.list_found(found.into_iter().map(entry).collect(), total);
    }
}

/// The best of the questions that fit every word of `text`, and how many do.
fn find(model: &Model, sources: &[Source], listing: Listing, text: &str) -> (Vec<Found>, usize) {
    let term = |word: &str| {
        let unquoted = word.trim_matches(['"', '“', '”']);
        let text = if unquoted.is_empty() { word } else { unquoted };
        let cluster = model.parser().and_then(|parser| parser.cluster_name(text));
        Term { text: text.to_owned(), cluster: cluster.map(str::to_owned) }
    };
    let terms: Vec<Term> = text.split_whitespace().map(term).collect();
    let mut fitting = Vec::new();
    for (at, classifier, uses) in sources {
        let matchers: Vec<_> = terms.iter().map(|term| Matcher::new(classifier, term)).collect();
        let listed =
            uses.par_iter().filter(|usage| listing != Listing::Removed || usage.asked == 0);
        fitting.par_extend(listed.filter_map(|usage| {
            let fits: Vec<Match> =
                matchers.iter().map(|matcher| matcher.fit(usage)).collect::<Option<_>>()?;
            let rank: u32 = fits.iter().map(|fit| fit.rank()).sum();
            Some((rank, usage, fits, *at, classifier))
        }));
    }
    fitting.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.importance.total_cmp(&a.1.importance)));
    let found = fitting.iter().take(MOST_LISTED).map(|(_, usage, fits, at, classifier)| {
        let hidden =
            terms.iter().zip(fits).filter(|(_, fit)| matches!(fit, Match::Included { .. }));
        let hidden: Vec<_> = hidden.map(|(term, _)| quoted(&term.text)).collect();
        let details = [
            (!hidden.is_empty()).then(|| format!("includes {}", listed(&hidden, "and"))),
            (listing == Listing::Everything).then(|| Task::of(classifier.name()).title),
            Some(use_of(usage)),
        ];
        let detail = details.into_iter().flatten().collect::<Vec<_>>().join(" · ");
        Found { text: usage.text.clone(), detail, classifier: *at, place: usage.place }
    });
    (found.collect(), fitting.len())
}

fn use_of(usage: &QuestionUse) -> String {
    let share = match 100.0 * usage.importance {
        ..0.01 => "under 0.01%".to_owned(),
        percent => format!("{percent:.2}%"),
    };
    match usage.asked {
        0 => format!("pruned from {}, and never asked", counted(usage.pruned, "place")),
        asked => format!("asked in {} · {share} of what was learned", counted(asked, "place")),
    }
}
