//! Telling the annotator of the files' faults, and taking in what others do to the files while they
//! are open, without holding up a key.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use crate::formats::Fault;
use crate::learn::Progress;
use crate::store::{News, Stray, Update};
use crate::treebank::Annotation;
use crate::workbench::agenda::{Agenda, Due};
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::{Corpus, once_saved};
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::keymap::Keymap;
use crate::workbench::notices::{Notices, Tone};
use crate::workbench::outcome::Outcome;
use crate::workbench::paths::file_name;
use crate::workbench::popup::Popups;
use crate::workbench::wording::counted;

/// How long after one look at the disk the next begins.
const PAUSE: Duration = Duration::from_millis(500);

/// How many sentences to either side the one on screen is looked for, after its file has changed.
const NEARBY: usize = 100;

#[derive(Default)]
pub struct Watcher {
    /// The look at the disk that is under way. It is no job, or the workbench would never be idle.
    look: Option<Receiver<News>>,
    last_ended: Option<Instant>,
    /// Journals of files that are gone, and that fit an open one.
    strays: Vec<Stray>,
    /// How many of the treebank's notes have been shown.
    notes_shown: usize,
    /// Whether the last news that was taken in changed the screen.
    pub has_changed_screen: bool,
}

/// What a reload did, and how things stood before it.
struct Reload {
    update: Update,
    has_changed_sentences: bool,
    /// The analysis that was on screen.
    shown: Option<Arc<Annotation>>,
    conflicts_before: usize,
}

impl Watcher {
    pub fn new(corpus: &Corpus) -> Self {
        Self { notes_shown: corpus.treebank.notes().len(), ..Self::default() }
    }

    pub fn hear(
        corpus: &Corpus,
        keymap: &Keymap,
        jobs: &mut Jobs,
        notices: &mut Notices,
        event: Event,
    ) {
        let Event::AllRead = event else { return };
        let search = corpus.treebank.stray_search();
        let look = move |_: &dyn Progress| Ok(search());
        jobs.start(Slot::Strays, look, |strays| Call::with(Self::offer_strays, strays));
        match &notes(corpus, keymap, notices)[..] {
            [] => {}
            [only] => notices.warn(only),
            [first, rest @ ..] => {
                notices.warn(format!("{first} (type :notes for {} more)", rest.len()))
            }
        }
    }

    /// Announces a note that the treebank has made since it was opened, as when a journal must go
    /// elsewhere.
    pub fn tend(&mut self, corpus: &Corpus, notices: &mut Notices) {
        if let Some(note) = corpus.treebank.notes().get(self.notes_shown) {
            self.notes_shown += 1;
            notices.announce(Tone::Warning, note.clone());
        }
    }

    /// What the last look at the disk found, if anything. When the next look is due, it begins.
    pub fn poll(&mut self, corpus: &Corpus, jobs: &Jobs) -> Option<News> {
        let Some(look) = &self.look else {
            let is_due = self.last_ended.is_none_or(|ended| ended.elapsed() > PAUSE);
            if is_due && !jobs.is_running(Slot::Reading) {
                self.begin_look(corpus);
            }
            return None;
        };
        let news = look.try_recv();
        if matches!(news, Err(TryRecvError::Empty)) {
            return None;
        }
        (self.look, self.last_ended) = (None, Some(Instant::now()));
        news.ok().filter(|news| !news.is_empty())
    }

    fn begin_look(&mut self, corpus: &Corpus) {
        let (look, (sender, receiver)) = (corpus.treebank.look(), mpsc::channel());
        std::thread::spawn(move || {
            // One thread, so that a core stays free for the keys.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
            _ = sender.send(match pool {
                Ok(pool) => pool.install(look),
                Err(_) => look(),
            });
        });
        self.look = Some(receiver);
    }

    /// Looks at the disk at once, and takes in what has changed.
    pub fn reload(&mut self, corpus: &Corpus, agenda: &mut Agenda) {
        self.look = None;
        agenda.then_with(Self::take_in, corpus.treebank.look()());
    }

    pub fn take_in(corpus: &mut Corpus, compare: &Compare, agenda: &mut Agenda, news: News) {
        let conflicts_before = corpus.treebank.tally().conflicts;
        let shown = corpus.annotation(compare.sentence).cloned();
        let (update, has_changed_sentences) = corpus.reload(compare, agenda, news);
        let reload = Reload { update, has_changed_sentences, shown, conflicts_before };
        agenda.then_with(Self::tell_of_reload, reload);
        agenda.add(Due::Refresh);
    }

    fn tell_of_reload(
        &mut self,
        corpus: &Corpus,
        compare: &mut Compare,
        keymap: &Keymap,
        notices: &mut Notices,
        reload: Reload,
    ) {
        if let Some(shown) = &reload.shown
            && !reload.update.changed_sources.is_empty()
        {
            return_to_words(corpus, compare, &shown.words());
        }
        let is_here = corpus.annotation(compare.sentence) != reload.shown.as_ref();
        let line = news_line(corpus, keymap, &reload, is_here);
        self.has_changed_screen = line.is_some() || reload.has_changed_sentences;
        self.notes_shown = corpus.treebank.notes().len();
        if let Some((tone, text)) = line {
            notices.announce(tone, text);
        }
    }

    pub fn has_strays(&self) -> bool {
        !self.strays.is_empty()
    }

    /// Offers to take over the journals of a source that was renamed or moved.
    fn offer_strays(&mut self, keymap: &Keymap, notices: &mut Notices, mut strays: Vec<Stray>) {
        notices.reports.extend(strays.iter().map(Stray::describe));
        strays.retain(|stray| stray.heir.is_some());
        if let [first, rest @ ..] = &strays[..] {
            let more = match rest.len() {
                0 => String::new(),
                more => format!(" ({more} more likewise)"),
            };
            let (first, key) = (first.describe(), keymap.way_to("adopt"));
            notices.announce(Tone::Warning, format!("{first}{more}; {key} takes them over"));
        }
        self.strays = strays;
    }

    pub fn adopt_journals(&self, agenda: &mut Agenda) -> Outcome {
        if !self.has_strays() {
            return Err("No journal of a renamed or moved file was found".into());
        }
        once_saved(agenda, Call::new(Self::adopt_strays));
        Ok(())
    }

    fn adopt_strays(
        &mut self,
        corpus: &mut Corpus,
        notices: &mut Notices,
        agenda: &mut Agenda,
    ) -> Outcome {
        let files = counted(self.strays.len(), "file");
        // The journals that were taken over are reloaded even if a later one fails.
        agenda.then(Self::reload);
        while let Some(stray) = self.strays.last() {
            corpus.treebank.adopt(stray)?;
            notices.reports.retain(|report| *report != stray.describe());
            self.strays.pop();
        }
        agenda.then(move |corpus: &Corpus, keymap: &Keymap, notices: &mut Notices| {
            let conflicts = conflicts_line(corpus, keymap).map(|line| format!(" · {line}"));
            let conflicts = conflicts.unwrap_or_default();
            notices.say(format!("Took over the journals of {files}{conflicts}"))
        });
        Ok(())
    }
}

/// Goes to the nearest sentence with these words. After its file has changed, nothing else tells
/// the sentence that was on screen from new ones beside it.
fn return_to_words(corpus: &Corpus, compare: &mut Compare, words: &[&str]) {
    let here = compare.sentence;
    let mut outward =
        (0..NEARBY).flat_map(|away| [here.checked_add(away), here.checked_sub(away)]).flatten();
    let found = outward
        .find(|&sentence| corpus.annotation(sentence).is_some_and(|own| own.words() == words));
    if let Some(sentence) = found.filter(|&sentence| sentence != here) {
        compare.start_on(sentence);
    }
}

/// What to say of a reload. `is_here` is whether it changed the sentence on screen.
fn news_line(
    corpus: &Corpus,
    keymap: &Keymap,
    reload: &Reload,
    is_here: bool,
) -> Option<(Tone, String)> {
    let Reload { ref update, has_changed_sentences, conflicts_before, .. } = *reload;
    if let Some(problem) = update.problems.first() {
        return Some((Tone::Warning, problem.clone()));
    }
    let conflicts = corpus.treebank.tally().conflicts;
    let mut text = match (&update.changed_sources[..], &update.annotators[..]) {
        ([only], _) => format!("{} changed on disk, and is reloaded", file_name(only)),
        ([], _) if !has_changed_sentences && conflicts == conflicts_before => return None,
        ([], []) => "The journals changed on disk, and are reloaded".to_owned(),
        ([], names) => format!("Took in the changed journal of {}", names.join(", ")),
        (several, _) => {
            format!("{} changed on disk, and are reloaded", counted(several.len(), "file"))
        }
    };
    if is_here {
        text += " · this sentence has changed";
    }
    if conflicts > conflicts_before {
        text += &format!(" · {}", conflicts_line(corpus, keymap)?);
    }
    let is_pressing = is_here || conflicts > conflicts_before || !update.changed_sources.is_empty();
    Some((if is_pressing { Tone::Warning } else { Tone::Done }, text))
}

fn conflicts_line(corpus: &Corpus, keymap: &Keymap) -> Option<String> {
    let conflicts = Some(corpus.treebank.tally().conflicts).filter(|&count| count > 0)?;
    Some(format!(
        "{}; {} shows both sides",
        counted(conflicts, "conflict"),
        keymap.way_to("conflicts")
    ))
}

/// What could not be read, and what was guessed or skipped.
fn notes(corpus: &Corpus, keymap: &Keymap, notices: &Notices) -> Vec<String> {
    let faults = corpus.treebank.documents().enumerate().flat_map(|(file, document)| {
        let located = move |fault: &Fault| {
            format!("{}:{}: {}", file_name(document.path()), fault.line, fault.cause)
        };
        corpus.treebank.faults(file).into_iter().map(located)
    });
    let journals = corpus.treebank.journal_faults();
    (conflicts_line(corpus, keymap).into_iter())
        .chain(faults)
        .chain(journals)
        .chain(corpus.treebank.notes().iter().cloned())
        .chain(notices.reports.iter().cloned())
        .collect()
}

pub fn show_notes(
    corpus: &Corpus,
    keymap: &Keymap,
    notices: &mut Notices,
    popups: &mut Popups,
) -> Outcome {
    match notes(corpus, keymap, notices) {
        notes if notes.is_empty() => notices.say("Every file was read without a fault"),
        notes => popups.show("Notes", notes),
    }
}
