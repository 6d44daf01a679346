//! Work done off the main thread. Each slot holds one job, and a newer request replaces the older.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use super::agenda::{Agenda, Due};
use super::call::Call;
use super::notices::Notices;
use crate::learn::{Cancelled, Progress};

/// How long a command waits for some job to end, before it goes on without its result.
const PATIENCE: Duration = Duration::from_secs(5);

/// What a job is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// The sentences that the first screen did not need.
    Reading,
    /// Another parser's output for a large treebank.
    Predicted,
    /// The journals of files that were renamed or moved.
    Strays,
    /// Syncing a journal to the disk.
    Saving,
    Model,
    /// The n-best of the sentence on screen.
    NBest,
    /// Its n-best by the trees alone, to show until an adviser's are ready.
    Unadvised,
    Explain,
    /// Why the prediction is not the gold.
    Astray,
    /// The decisions behind the treebank's own analyses.
    Precedents,
    /// Those of them that are like the one on show.
    Alike,
    Reparse,
    /// The likely fixes of the sentence on screen.
    Fixes,
    /// The other places with the fault that was last corrected.
    SameFault,
    /// The best parses of the other sentences, nearest first.
    Batch,
    Search,
    Filter,
    /// The sentences that fit what was typed in their list.
    FindingSentences,
    Rewrite,
    Inventory,
    Errors,
    /// The slower tables of the Errors screen.
    Study,
    /// A comparison of two parsers, or a search for suspect gold.
    Inquiry,
    /// The errors of the sentence on screen.
    Repairs,
    Examples,
    Pruning,
    /// What each of a model's decisions asks most.
    Overview,
    /// The wording of all of a decision's questions.
    Questions,
    /// Those of them that fit what was typed.
    Finding,
    Patterns,
    /// The check of the whole treebank against UD's rules.
    Validation,
    Training,
    /// Folding the latest corrections into the model.
    Learning,
}

impl Slot {
    /// Whether its jobs go through the whole treebank or model, on all cores.
    fn is_heavy(self) -> bool {
        !matches!(
            self,
            Self::Saving
                | Self::Model
                | Self::NBest
                | Self::Unadvised
                | Self::Explain
                | Self::Astray
                | Self::Alike
                | Self::Reparse
                | Self::Fixes
                | Self::Repairs
        )
    }
}

/// Heavy work gets a pool of its own. In the shared one, a key or another job would wait for all of
/// it.
fn run<T: Send>(slot: Slot, work: impl FnOnce() -> T + Send) -> T {
    // Nobody waits for what is learned along the way, so that leaves a core to the keys.
    let threads = (rayon::current_num_threads() - usize::from(slot == Slot::Learning)).max(1);
    let own_pool = || rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok();
    match slot.is_heavy().then(own_pool).flatten() {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Frees something large without holding up a key.
pub fn drop_elsewhere(value: impl Send + 'static) {
    std::thread::spawn(move || drop(value));
}

/// Turns a job's result into a call, on the main thread.
type Finish = Box<dyn FnOnce() -> Call + Send>;

/// A job's progress, and the flag that cancels it.
#[derive(Default)]
pub struct Watch {
    stage: Mutex<String>,
    steps: AtomicU64,
    done: AtomicU64,
    cancelled: AtomicBool,
}

impl Watch {
    /// The current stage, and how much of it is done, from 0 to 1.
    pub fn state(&self) -> (String, f64) {
        let fraction = self.done.load(Relaxed) as f64 / self.steps.load(Relaxed).max(1) as f64;
        (self.stage.lock().unwrap_or_else(PoisonError::into_inner).clone(), fraction.min(1.0))
    }
}

impl Progress for Watch {
    fn stage(&self, name: &str, steps: u64) {
        name.clone_into(&mut self.stage.lock().unwrap_or_else(PoisonError::into_inner));
        self.steps.store(steps, Relaxed);
        self.done.store(0, Relaxed);
    }

    fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        self.done.fetch_add(steps, Relaxed);
        if self.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}

pub struct Jobs {
    running: Vec<(Slot, Arc<Watch>)>,
    /// Started, but with no thread yet.
    waiting: Vec<Box<dyn FnOnce() + Send>>,
    retired: Vec<Slot>,
    sender: mpsc::Sender<(Arc<Watch>, Finish)>,
    receiver: mpsc::Receiver<(Arc<Watch>, Finish)>,
}

impl Default for Jobs {
    fn default() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self { running: Vec::new(), waiting: Vec::new(), retired: Vec::new(), sender, receiver }
    }
}

impl Jobs {
    /// Runs `work` on a thread of its own. Later the main thread runs the call that `finish` makes
    /// of the result. The thread waits for [`Self::launch`], so that it cannot take the core from
    /// the key's own frame.
    pub fn start<T: Send + 'static>(
        &mut self,
        slot: Slot,
        work: impl FnOnce(&dyn Progress) -> Result<T, Cancelled> + Send + 'static,
        finish: impl FnOnce(T) -> Call + Send + 'static,
    ) {
        self.cancel(slot);
        if self.retired.contains(&slot) {
            return;
        }
        let (watch, sender) = (Arc::new(Watch::default()), self.sender.clone());
        self.running.push((slot, Arc::clone(&watch)));
        self.waiting.push(Box::new(move || {
            if watch.cancelled.load(Relaxed) {
                return;
            }
            let finish: Finish =
                match catch_unwind(AssertUnwindSafe(|| run(slot, || work(&*watch)))) {
                    Ok(Ok(result)) => Box::new(move || finish(result)),
                    Ok(Err(Cancelled)) => Box::new(Call::nothing),
                    Err(_) => Box::new(move || Call::with(Self::fail, slot)),
                };
            // The workbench may have closed.
            _ = sender.send((watch, finish));
        }));
    }

    fn fail(&mut self, notices: &mut Notices, slot: Slot) {
        // Without this the same job would be started again, and fail again.
        self.retire(slot);
        notices.fail(format!("A background job ({slot:?}) failed. Your work is saved"));
    }

    pub fn launch(&mut self) {
        self.waiting.drain(..).for_each(|job| _ = std::thread::spawn(job));
    }

    pub fn cancel(&mut self, slot: Slot) {
        for (_, watch) in self.running.extract_if(.., |(other, _)| *other == slot) {
            watch.cancelled.store(true, Relaxed);
        }
    }

    pub fn cancel_all(&mut self, slots: &[Slot]) {
        slots.iter().for_each(|&slot| self.cancel(slot));
    }

    /// Starts no more jobs in a slot.
    pub fn retire(&mut self, slot: Slot) {
        self.retired.push(slot);
    }

    pub fn watch(&self, slot: Slot) -> Option<&Watch> {
        self.running.iter().find(|(other, _)| *other == slot).map(|(_, watch)| &**watch)
    }

    pub fn is_running(&self, slot: Slot) -> bool {
        self.watch(slot).is_some()
    }

    pub fn is_idle(&self) -> bool {
        self.running.is_empty()
    }

    /// Holds up the agenda until the next job has ended and the screen has followed. Says whether
    /// one did.
    pub fn await_next(&mut self, agenda: &mut Agenda) -> bool {
        let Some(finish) = self.next_finished(PATIENCE) else { return false };
        agenda.attempt(finish, |outcome| Call::with(Notices::report, outcome));
        agenda.add(Due::Refresh);
        true
    }

    /// Holds up the agenda until a slot's job has ended. It is for keys that were typed ahead.
    pub fn await_end(&mut self, agenda: &mut Agenda, slot: Slot) {
        if self.is_running(slot) && self.await_next(agenda) {
            agenda.then_with(Self::await_end, slot);
        }
    }

    /// The ending of the next job to finish within `patience`. Those of cancelled jobs are dropped.
    pub fn next_finished(&mut self, patience: Duration) -> Option<Call> {
        self.launch();
        while !self.is_idle() {
            let (watch, finish) = self.receiver.recv_timeout(patience).ok()?;
            if self.running.extract_if(.., |(_, other)| Arc::ptr_eq(other, &watch)).next().is_some()
            {
                return Some(finish());
            }
        }
        None
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.running.iter().for_each(|(_, watch)| watch.cancelled.store(true, Relaxed));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heavy_job_that_holds_every_thread_leaves_the_shared_pool_free() {
        let (began, has_begun) = mpsc::channel();
        let hold = move |progress: &dyn Progress| {
            rayon::broadcast(|_| {
                _ = began.send(());
                while progress.advance(0).is_ok() {
                    std::thread::sleep(Duration::from_millis(1));
                }
            });
            Ok(())
        };
        let mut jobs = Jobs::default();
        jobs.start(Slot::Training, hold, |()| Call::nothing());
        jobs.launch();
        has_begun.iter().take(rayon::current_num_threads()).for_each(drop);
        let (answer, answered) = mpsc::channel();
        rayon::spawn(move || _ = answer.send(()));
        assert_eq!(answered.recv_timeout(Duration::from_secs(60)), Ok(()));
    }
}
