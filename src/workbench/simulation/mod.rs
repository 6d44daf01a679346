//! An annotator who knows the gold trees, played through the workbench's own commands.

mod choices;
mod curve;

use std::panic::resume_unwind;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Workbench;
use super::call::Call;
use super::compare::Pane;
use super::corpus::Sources;
use super::jobs::Slot;
use super::outcome::Problem;
use super::popup::{Action, Popup};
use super::predictions::Predictions;
use super::results::Results;
use super::routing::mouse::Target;
use crate::formats::{Format, ReadOptions};
use crate::learn::Progress;
use crate::model::Model;
use crate::store::{OpenOptions, Treebank};
use crate::treebank::edit::{Edit, Run};
use crate::treebank::{NodeId, PhraseTree};
use choices::{is_done, next_edit};

pub use choices::Aid;
pub use curve::learning_curve;

/// Re-parsing is timed on sentences within a tenth of this length.
pub const TIMED_WORDS: usize = 40;
/// The annotator gives up on a sentence after this many edits for each node of its gold tree.
const MOST_EDITS_A_NODE: usize = 4;
/// How long the annotator waits for a job.
const PATIENCE: Duration = Duration::from_secs(600);

/// The actions of one run: each edit and each acceptance is one. Moving the cursor is free.
#[derive(Clone, Debug, Default)]
pub struct Effort {
    pub sentences: usize,
    pub actions: usize,
    /// Sentences that were accepted with no edit.
    pub untouched: usize,
    /// Sentences that the annotator could not bring to their gold tree.
    pub failed: usize,
    /// For each edit of a sentence of about [`TIMED_WORDS`] words, how long the new parse took to
    /// show.
    pub waits: Vec<Duration>,
}

/// Someone at a workbench, who uses only its keys and its mouse.
struct Annotator {
    workbench: Workbench,
}

impl Annotator {
    /// Waits for what a person would wait for: the parse, and any parse made again.
    fn wait_for_parser(&mut self) {
        self.workbench.refresh();
        _ = self.workbench.run(Call::new(Predictions::await_parse));
        while self.workbench.jobs.is_running(Slot::Reparse) && self.workbench.poll(PATIENCE) {}
    }

    /// Points, presses the edit's key, and chooses from the list that opens.
    fn perform(&mut self, edit: &Edit) {
        let pane = if self.workbench.compare.starts_from_parse { Pane::Other } else { Pane::Own };
        let (run, key, typed) = match edit {
            Edit::Relabel { item, label } => (Run::single(NodeId::new(*item)), "r", label.as_str()),
            Edit::Wrap { run, label } => (*run, "w", label.as_str()),
            Edit::Move { run, .. } => (*run, "m", ""),
            Edit::Unwrap { node } => (Run::single(*node), "x", ""),
            _ => return,
        };
        self.workbench.click(Target::Item(pane, run.first.index()));
        self.workbench.drag(Target::Item(pane, run.last.index()), false);
        self.workbench.press(key);
        self.workbench.paste(typed);
        if let Some(Popup::Picker(picker)) = self.workbench.popups.last() {
            let is_meant = |&(at, _): &(usize, _)| match &picker.entries[at].action {
                Action::Edit(offered) if typed.is_empty() => offered == edit,
                _ => picker.entries[at].text == typed,
            };
            (0..picker.shown.iter().position(is_meant).unwrap_or(0))
                .for_each(|_| self.workbench.press("down"));
            self.workbench.press("enter");
        }
    }

    /// Brings the sentence on screen to its gold tree, and returns the edits that it took.
    fn annotate(
        &mut self,
        gold: &PhraseTree,
        aid: Aid,
        waits: &mut Vec<Duration>,
    ) -> Option<usize> {
        for edits in 0..MOST_EDITS_A_NODE * gold.node_count() {
            let (asked, is_reparsing) =
                (Instant::now(), self.workbench.jobs.is_running(Slot::Reparse));
            self.wait_for_parser();
            if is_reparsing && gold.word_count().abs_diff(TIMED_WORDS) <= TIMED_WORDS / 10 {
                waits.push(asked.elapsed());
            }
            if self.workbench.compare.working().ok()?.annotation.phrases().is_none() {
                // The first bracketing command turns words into a flat tree. That is no correction.
                self.workbench.press("w");
                self.workbench.press("esc");
            }
            let working = self.workbench.compare.working().ok()?.annotation;
            if is_done(gold, working.phrases()?) {
                return Some(edits);
            }
            self.perform(&next_edit(gold, &working, aid)?);
        }
        None
    }
}

/// Shares the trees among one annotator for each core.
pub fn simulate(
    trees: &[&PhraseTree],
    model: &Arc<Model>,
    aid: Aid,
    progress: &dyn Progress,
) -> Result<Effort, Problem> {
    let shares = trees.chunks(trees.len().div_ceil(rayon::current_num_threads()).max(1));
    // An annotator waits for jobs that need the pool, so it cannot be one of the pool's threads.
    let efforts: Vec<_> = std::thread::scope(|scope| {
        let annotators: Vec<_> =
            shares.map(|share| scope.spawn(move || sitting(share, model, aid, progress))).collect();
        annotators
            .into_iter()
            .map(|annotator| annotator.join().unwrap_or_else(|panic| resume_unwind(panic)))
            .collect()
    });
    efforts.into_iter().try_fold(Effort::default(), |all, own| {
        let own = own?;
        Ok(Effort {
            sentences: all.sentences + own.sentences,
            actions: all.actions + own.actions,
            untouched: all.untouched + own.untouched,
            failed: all.failed + own.failed,
            waits: [all.waits, own.waits].concat(),
        })
    })
}

/// Annotates the words of some trees in a workbench of its own, whose journal is thrown away.
fn sitting(
    trees: &[&PhraseTree],
    model: &Arc<Model>,
    aid: Aid,
    progress: &dyn Progress,
) -> Result<Effort, Problem> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("words.txt");
    let trees: Vec<PhraseTree> =
        trees.iter().filter(|tree| tree.word_count() > 0).map(|tree| tree.bare()).collect();
    std::fs::write(
        &path,
        trees
            .iter()
            .map(|tree| tree.words().collect::<Vec<_>>().join(" ") + "\n")
            .collect::<String>(),
    )?;
    let read = ReadOptions { format: Some(Format::Tokens), ..ReadOptions::default() };
    let sources = Sources {
        paths: vec![path],
        open: OpenOptions { read, ..OpenOptions::default() },
        ..Sources::default()
    };
    let treebank = Treebank::open(&sources.paths, &sources.open)?;
    if treebank.len() != trees.len() {
        return Err("some words cannot be written as tokens on a line".into());
    }
    let mut workbench = Workbench::start(treebank, sources, Some(Arc::clone(model)))?;
    if aid == Aid::None {
        workbench.perform(Call::new(Predictions::forget_model));
    }
    // Nobody reads the explanations and the n-best, so none are made.
    [Slot::Explain, Slot::NBest, Slot::Repairs]
        .into_iter()
        .for_each(|slot| workbench.jobs.retire(slot));
    workbench.reparsing.is_off = aid != Aid::Reparse;
    let mut effort = Effort::default();
    // A person is slow enough for the parser to finish the whole text, and only then is it timed.
    workbench.refresh();
    while workbench.jobs.is_running(Slot::Batch) && workbench.poll(PATIENCE) {}
    let mut annotator = Annotator { workbench };
    for (sentence, gold) in trees.iter().enumerate() {
        annotator.workbench.run(Call::with(Results::go_to_sentence, sentence))?;
        match annotator.annotate(gold, aid, &mut effort.waits) {
            Some(edits) => {
                annotator.workbench.press("a");
                effort.sentences += 1;
                effort.actions += edits + 1;
                effort.untouched += usize::from(edits == 0);
            }
            None => effort.failed += 1,
        }
        progress.advance(1)?;
    }
    Ok(effort)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Document;
    use crate::learn::Silent;
    use crate::treebank::Annotation;
    use crate::workbench::testing::{SAMPLE, half_trained};

    #[test]
    fn the_annotator_reaches_every_gold_tree_and_a_parse_saves_work() {
        let document = Document::from_text("sample", SAMPLE);
        let trees: Vec<_> =
            document.annotations().filter_map(Annotation::phrases).take(8).collect();
        let efforts = [Aid::None, Aid::Parse, Aid::Reparse]
            .map(|aid| simulate(&trees, &half_trained(), aid, &Silent).unwrap());
        assert!(
            efforts.iter().all(|effort| (effort.sentences, effort.failed) == (8, 0)),
            "{efforts:?}"
        );
        // From scratch, each tag and each bracket is one action.
        let nodes: usize =
            trees.iter().map(|tree| tree.bare().node_count() - tree.word_count()).sum();
        assert_eq!(efforts[0].actions, nodes);
        assert!(efforts[1].actions < nodes && efforts[1].actions > 8, "{efforts:?}");
    }
}
