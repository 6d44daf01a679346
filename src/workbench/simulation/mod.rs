//! An annotator who knows the gold, played through the workbench's own keys.

mod annotator;
mod choices;
mod curve;
mod pointing;

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::Workbench;
use super::call::Call;
use super::corpus::Sources;
use super::jobs::Slot;
use super::outcome::Problem;
use super::predictions::Predictions;
use crate::formats::{Format, ReadOptions};
use crate::learn::Progress;
use crate::model::Model;
use crate::store::{OpenOptions, Treebank};
use crate::treebank::Annotation;
use annotator::Annotator;

pub use annotator::Aid;
pub use curve::learning_curve;

/// Re-parsing is timed on sentences within a tenth of this length.
pub const TIMED_WORDS: usize = 40;
/// The columns and rows that a window of 160 by 50 has for the trees.
const ROOM: (usize, usize) = (160, 32);
/// A person is slow enough for the model to learn after every sentence. That would make a run last
/// for hours, so here it learns after every few that were corrected.
const CORRECTED_BEFORE_LEARNING: usize = 5;

/// What one run took.
#[derive(Clone, Debug, Default)]
pub struct Effort {
    pub sentences: usize,
    pub corrections: usize,
    /// For each sentence that was brought to its gold, its keys. The last accepts it.
    pub keys: Vec<Vec<String>>,
    /// Sentences that were accepted with no edit.
    pub untouched: usize,
    /// Sentences that the annotator could not bring to their gold.
    pub failed: usize,
    /// For each edit of a sentence of about [`TIMED_WORDS`] words, how long the new parse took to
    /// show.
    pub waits: Vec<Duration>,
}

impl Effort {
    pub fn key_count(&self) -> usize {
        self.keys.iter().map(Vec::len).sum()
    }
}

/// Shares the sentences among one annotator for each core. They are all phrase trees, or all CoNLL-U.
pub fn simulate(
    gold: &[&Annotation],
    model: &Arc<Model>,
    aid: Aid,
    progress: &dyn Progress,
) -> Result<Effort, Problem> {
    // What is learned depends on all the sentences before.
    let annotators = if aid == Aid::Learning { 1 } else { rayon::current_num_threads() };
    let shares = gold.chunks(gold.len().div_ceil(annotators).max(1));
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
            corrections: all.corrections + own.corrections,
            keys: [all.keys, own.keys].concat(),
            untouched: all.untouched + own.untouched,
            failed: all.failed + own.failed,
            waits: [all.waits, own.waits].concat(),
        })
    })
}

/// Writes the words alone to a file in a folder: as tokens on a line, or as blank CoNLL-U.
fn write_words(gold: &[Annotation], folder: &Path) -> Result<(PathBuf, Option<Format>), Problem> {
    let is_conllu = gold.iter().any(|own| own.dependencies().is_some());
    let row = |(at, word): (usize, &str)| format!("{}\t{word}{}\n", at + 1, "\t_".repeat(8));
    let written = |own: &Annotation| match is_conllu {
        true => own.words().into_iter().enumerate().map(row).collect::<String>() + "\n",
        false => own.words().join(" ") + "\n",
    };
    let path = folder.join(if is_conllu { "words.conllu" } else { "words.txt" });
    std::fs::write(&path, gold.iter().map(written).collect::<String>())?;
    Ok((path, (!is_conllu).then_some(Format::Tokens)))
}

fn open(
    gold: &[Annotation],
    model: &Arc<Model>,
    aid: Aid,
    folder: &Path,
) -> Result<Workbench, Problem> {
    let (path, format) = write_words(gold, folder)?;
    let open = OpenOptions {
        read: ReadOptions { format, ..ReadOptions::default() },
        ..OpenOptions::default()
    };
    let sources = Sources { paths: vec![path], open, ..Sources::default() };
    let treebank = Treebank::open(&sources.paths, &sources.open)?;
    if treebank.len() != gold.len() {
        return Err("some words cannot be written as tokens on a line".into());
    }
    let mut workbench = Workbench::start(treebank, sources, Some(Arc::clone(model)))?;
    if aid == Aid::None {
        workbench.perform(Call::new(Predictions::forget_model));
    }
    // Nobody reads these, so none are made. The decisions of a graph rank its list of heads.
    let unread = [Slot::NBest, Slot::Repairs, Slot::SameFault, Slot::Precedents, Slot::Alike];
    let explanations = format.is_some().then_some(Slot::Explain);
    unread.into_iter().chain(explanations).for_each(|slot| workbench.jobs.retire(slot));
    workbench.reparsing.is_off = aid < Aid::Reparse;
    workbench.learner.is_off = aid < Aid::Learning;
    workbench.learner.patience = CORRECTED_BEFORE_LEARNING - 1;
    workbench.compare.room = ROOM;
    workbench.refresh();
    Ok(workbench)
}

/// Annotates the words of some sentences in a workbench of its own, whose journal is thrown away.
fn sitting(
    gold: &[&Annotation],
    model: &Arc<Model>,
    aid: Aid,
    progress: &dyn Progress,
) -> Result<Effort, Problem> {
    let folder = tempfile::tempdir()?;
    let gold: Vec<Annotation> =
        gold.iter().filter(|own| !own.words().is_empty()).map(|own| own.bare()).collect();
    let workbench = open(&gold, model, aid, folder.path())?;
    let mut annotator = Annotator { workbench, aid, keys: Vec::new(), waits: Vec::new() };
    let mut effort = Effort::default();
    for gold in &gold {
        // A person is slow enough for the background to keep up, and only then is the parser timed.
        while !annotator.workbench.jobs.is_idle() && annotator.workbench.poll(annotator::PATIENCE) {
        }
        match annotator.annotate(gold) {
            Some(edits) => {
                annotator.command("accept");
                effort.sentences += 1;
                effort.corrections += edits;
                effort.untouched += usize::from(edits == 0);
                effort.keys.push(annotator.keys.clone());
            }
            None => {
                while annotator.workbench.popups.pop().is_some() {}
                annotator.command("skip");
                effort.failed += 1;
            }
        }
        annotator.keys.clear();
        if gold.word_count().abs_diff(TIMED_WORDS) <= TIMED_WORDS / 10 {
            effort.waits.append(&mut annotator.waits);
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
    use crate::workbench::item;
    use crate::workbench::testing::{SAMPLE, half_trained};

    #[test]
    fn the_annotator_reaches_every_gold_tree_and_each_aid_saves_keys() {
        let document = Document::from_text("sample", SAMPLE);
        let trees: Vec<_> = document.annotations().take(8).collect();
        let efforts = [Aid::None, Aid::Parse, Aid::Reparse, Aid::Fixes]
            .map(|aid| simulate(&trees, &half_trained(), aid, &Silent).unwrap());
        assert!(
            efforts.iter().all(|effort| (effort.sentences, effort.failed) == (8, 0)),
            "{efforts:?}"
        );
        // From scratch, each tag and each bracket is one correction.
        let bare = trees.iter().filter_map(|own| Some(own.phrases()?.bare()));
        let nodes: usize = bare.map(|tree| tree.node_count() - tree.word_count() - 1).sum();
        assert_eq!(efforts[0].corrections, nodes);
        let [scratch, parsed, reparsed, fixed] = efforts.each_ref().map(Effort::key_count);
        assert!(scratch > parsed && reparsed > fixed && fixed > 8, "{efforts:?}");
    }

    #[test]
    fn the_arrows_lead_into_the_folded_phrases_of_an_outline() {
        let document = Document::from_text("sample", SAMPLE);
        let words: Vec<&str> = document.annotations().take(8).flat_map(Annotation::words).collect();
        let leaves: Vec<String> = words.iter().map(|word| format!("(X {word})")).collect();
        let long = Document::from_text("long", format!("(S {})", leaves.join(" ")));
        let gold: Vec<Annotation> = long.annotations().map(Annotation::bare).collect();
        let folder = tempfile::tempdir().unwrap();
        let mut workbench = open(&gold, &half_trained(), Aid::Parse, folder.path()).unwrap();
        workbench.settle();
        let stops: Vec<usize> = item::stops(workbench.compare.focused().unwrap()).collect();
        let view = workbench.viewer().view();
        assert!(view.drawing(workbench.compare.pane).unwrap().stops.len() < stops.len());
        let mut annotator =
            Annotator { workbench, aid: Aid::Parse, keys: Vec::new(), waits: Vec::new() };
        for &stop in stops.iter().rev() {
            assert_eq!(annotator.walk_to(stop), Some(()), "{stop}");
        }
    }
}
