//! Notices that sources or journals have changed on disk, and reads them again on another thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use super::file::{File, Sighting, Source};
use super::journal::{Listings, Stamp};
use super::placement::Placement;
use super::resolve::View;
use super::treebank::{Place, Treebank};
use crate::formats::{Document, ReadOptions};

/// What a look at the disk found. Dropping it may take long, so leave that to another thread too.
#[derive(Debug)]
pub struct News {
    view: View,
    files: Vec<Finding>,
}

#[derive(Debug)]
struct Finding {
    number: usize,
    /// How many times this program had written to the file's journal when the look began.
    appends: usize,
    /// The source that was looked at.
    source: Arc<Source>,
    outcome: Outcome,
}

#[derive(Debug)]
enum Outcome {
    /// For a source whose sentences have changed, also where each old one now is, or would be.
    Loaded(Box<File>, Option<Vec<usize>>),
    /// The source was written, but is as it was.
    Touched(Stamp),
    Unreadable(String),
}

/// What taking in some news did.
#[derive(Debug, Default)]
pub struct Update {
    pub changed_sources: Vec<PathBuf>,
    /// Whose journals have changed.
    pub annotators: Vec<String>,
    /// Sources that are gone or cannot be read, each with the cause. They stay open as they were.
    pub problems: Vec<String>,
    /// By file, where each old slot now is.
    moves: Vec<(usize, Vec<usize>)>,
}

impl Update {
    /// Where a place from before the update now is.
    pub fn moved(&self, place: Place) -> Place {
        let moves = self.moves.iter().find(|(file, _)| *file == place.file);
        Place {
            slot: moves
                .and_then(|(_, slots)| slots.get(place.slot))
                .map_or(place.slot, |slot| *slot),
            ..place
        }
    }
}

impl News {
    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }
}

impl Treebank {
    /// A look at the disk, for any thread to take. It reads whatever has changed.
    pub fn look(&self) -> impl FnOnce() -> News + Send + use<> {
        let known: Vec<_> = self
            .files
            .iter()
            .map(|file| (Arc::clone(&file.source), file.sighting.clone(), file.written.len()))
            .collect();
        let (view, read) =
            (self.view().clone(), ReadOptions { is_lazy: false, ..self.options.read });
        move || {
            let listings = Listings::of(known.iter().map(|(source, ..)| &source.journals));
            let finding =
                |(number, (source, sighting, appends)): (usize, (Arc<Source>, Sighting, usize))| {
                    let outcome = look_at(&source, &sighting, &listings, read, &view)?;
                    Some(Finding { number, appends, source, outcome })
                };
            let files = known.into_iter().enumerate().filter_map(finding).collect();
            News { view, files }
        }
    }

    /// Puts what was found in force, and leaves in `news` what it replaces.
    /// Whatever has been overtaken meanwhile is passed over, and the next look finds it again.
    pub fn take_in(&mut self, news: &mut News) -> Update {
        let (mut update, mut must_renumber) = (Update::default(), false);
        let is_current = news.view == self.options.view;
        for Finding { number, appends, source, outcome } in
            news.files.iter_mut().filter(|_| is_current)
        {
            let Some(file) =
                self.files.get_mut(*number).filter(|file| Arc::ptr_eq(&file.source, source))
            else {
                continue;
            };
            let (fresh, moves) = match outcome {
                Outcome::Touched(stamp) => {
                    file.sighting.source = Some(*stamp);
                    continue;
                }
                Outcome::Unreadable(cause) => {
                    if !self.notes.contains(cause) {
                        self.notes.push(cause.clone());
                        update.problems.push(cause.clone());
                    }
                    continue;
                }
                Outcome::Loaded(_, Some(_)) if file.written.len() > *appends => continue,
                Outcome::Loaded(fresh, moves) => (fresh, moves.take()),
            };
            for written in &file.written[*appends..] {
                fresh.take_in(written, &self.options.view);
            }
            let [old, new] = [&file.sighting.journals, &fresh.sighting.journals];
            let differing = old
                .iter()
                .chain(new)
                .filter(|journal| !old.contains(journal) || !new.contains(journal));
            update.annotators.extend(differing.filter_map(|journal| journal.annotator.clone()));
            if !Arc::ptr_eq(&file.source, &fresh.source) {
                update.changed_sources.push(file.document().path().to_owned());
            }
            fresh.written = std::mem::take(&mut file.written);
            std::mem::swap(file, fresh);
            must_renumber |= match moves {
                Some(moves) => {
                    update.moves.push((*number, moves));
                    true
                }
                None => self.note_changes(*number, fresh.ledger.states.iter().copied().enumerate()),
            };
        }
        if must_renumber {
            self.renumber();
        }
        update.annotators.sort();
        update.annotators.dedup();
        update
    }

    /// Looks at the disk and takes in the news at once.
    pub fn refresh(&mut self) -> Update {
        let mut news = self.look()();
        self.take_in(&mut news)
    }
}

fn look_at(
    source: &Arc<Source>,
    sighting: &Sighting,
    listings: &Listings,
    read: ReadOptions,
    view: &View,
) -> Option<Outcome> {
    let (shelf, path) = (listings.shelf(&source.journals), source.document.path());
    let has_records = *view != View::Original
        && (shelf.journals() != sighting.journals
            || sighting.awaited.is_some_and(|size| size != shelf.size()));
    let load = |source: &Arc<Source>, stamp| {
        let file = File::load(Arc::clone(source), stamp, &shelf, &sighting.contents, view);
        file.preparation()();
        Box::new(file)
    };
    let stamp = Stamp::of(path).filter(|_| source.is_file);
    if !source.is_file || stamp.is_some() && stamp == sighting.source {
        return has_records.then(|| Outcome::Loaded(load(source, stamp), None));
    }
    let (began, document) = (SystemTime::now(), Document::read(path, read));
    // A file that is being written is left until it is done.
    if Stamp::of(path) != stamp {
        return None;
    }
    let stamp = stamp.filter(|stamp| stamp.is_older_than(began));
    Some(match (document, stamp) {
        (Ok(document), _) if document.text() != source.document.text() => {
            let next = Source::new(document, source.journals.clone(), true);
            let has_other_sentences = next.base().name != source.base().name;
            let moves = has_other_sentences
                .then(|| Placement::of(source.base(), next.base()).expected_slots());
            Outcome::Loaded(load(&next, stamp), moves)
        }
        _ if has_records => Outcome::Loaded(load(source, sighting.source), None),
        (Ok(_), Some(stamp)) => Outcome::Touched(stamp),
        (Ok(_), None) => return None,
        (Err(error), _) => Outcome::Unreadable(format!(
            "{error}; it stays open as it was, and verdicts are still saved"
        )),
    })
}
