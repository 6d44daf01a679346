//! The tutorial: a copy of the sample with some mistakes put in, and steps that are each checked.

mod steps;

use std::sync::Arc;

use tempfile::TempDir;

use super::agenda::{Agenda, Due};
use super::call::Call;
use super::compare::{Compare, Pane};
use super::corpus::{Corpus, Sample, once_saved};
use super::explaining::why::Why;
use super::item;
use super::keymap::Keymap;
use super::outcome::Outcome;
use super::popup::{Popup, Popups};
use super::results::Results;
use super::screen::Screen;
use super::screens::Screens;
use crate::formats::Document;
use crate::store::{OpenOptions, Treebank, Verdict, View};
use crate::treebank::Annotation;
use steps::{Goal, STEPS};

#[derive(Clone, Copy, PartialEq)]
enum State {
    Asking,
    /// The sentence was edited, and is not right.
    Astray,
    /// The mended tree stays on screen, to be looked at.
    Done,
}

struct Course {
    step: usize,
    state: State,
    /// The sample's sentences, which the mended ones must equal.
    right: Vec<Arc<Annotation>>,
    /// Holds the journal, which is thrown away.
    _folder: TempDir,
}

#[derive(Default)]
pub struct Tutor(Option<Course>);

/// What the screen shows of a step.
pub struct Lesson {
    pub title: &'static str,
    pub text: String,
    /// Its number, and that of all the steps.
    pub position: (usize, usize),
}

impl Tutor {
    /// Begins the tutorial, or passes over the step that it is at.
    pub fn begin(&self, corpus: &Corpus, agenda: &mut Agenda) -> Outcome {
        if let Some(course) = self.0.as_ref().filter(|own| own.step + 1 < STEPS.len()) {
            agenda.then_with(Self::go_to, course.step + 1);
            return Ok(());
        }
        let sample = Document::from_text("sample", Sample::English.text());
        let right: Vec<_> = sample.annotations().cloned().map(Arc::new).collect();
        let mut trees: Vec<String> = right.iter().map(|own| own.to_string()).collect();
        for step in &STEPS {
            if let Some((part, mistake)) = step.mistake {
                trees[step.sentence] = trees[step.sentence].replacen(part, mistake, 1);
            }
        }
        let folder = tempfile::tempdir()?;
        let data_folder = Some(folder.path().to_owned());
        let options =
            OpenOptions { data_folder, view: View::Everyone, ..corpus.sources.open.clone() };
        let treebank = Treebank::from_text("tutorial.mrg", &trees.join("\n"), &options);
        once_saved(agenda, Call::with(Agenda::add, Due::Open(Box::new(treebank), Vec::new())));
        let course = Course { step: 0, state: State::Asking, right, _folder: folder };
        agenda.then(move |tutor: &mut Self| tutor.0 = Some(course));
        agenda.then_with(Self::go_to, 0);
        Ok(())
    }

    pub fn lesson(&self, keymap: &Keymap) -> Option<Lesson> {
        let &Course { step: at, state, .. } = self.0.as_ref()?;
        let text = match state {
            State::Asking => STEPS[at].text,
            State::Astray => {
                "That was not quite it. Press {undo} to take it back, and read the step again."
            }
            State::Done => "Right! Look at the result, and press {tutorial} to go on.",
        };
        let parts = text.split(['{', '}']).enumerate();
        let worded =
            parts.map(|(at, part)| if at % 2 == 1 { keymap.way_to(part) } else { part.into() });
        Some(Lesson {
            title: STEPS[at].title,
            text: worded.collect(),
            position: (at + 1, STEPS.len()),
        })
    }

    fn go_to(
        &mut self,
        compare: &mut Compare,
        popups: &mut Popups,
        agenda: &mut Agenda,
        at: usize,
    ) {
        let Some(course) = &mut self.0 else { return };
        (course.step, course.state) = (at, State::Asking);
        let step = &STEPS[at];
        // The fixes that a jump leaves open would take the room of the next step's tree.
        if let Some(Popup::Jump(_)) = popups.last() {
            popups.pop();
        }
        // The trees need the room, in a small window.
        compare.hides_why = !matches!(step.goal, Goal::ReadingWhy | Goal::LeftWhy | Goal::Free);
        if !matches!(step.goal, Goal::Undone | Goal::Exported | Goal::Free) {
            compare.turn_to(agenda, step.sentence);
            agenda.then_with(Screens::go_to, Screen::Compare);
        }
        agenda.then(|compare: &mut Compare| {
            let Some(shown) = compare.shown(Pane::Own) else { return };
            let start =
                item::stops(shown).find(|&at| Some(&*item::describe(shown, at)) == step.cursor);
            start.into_iter().for_each(|start| compare.put_cursor(Pane::Own, start));
        });
        agenda.add(Due::Refresh);
    }

    /// Goes on to the next step once this one is done.
    pub fn tend(
        &mut self,
        corpus: &Corpus,
        compare: &Compare,
        why: &Why,
        results: &Results,
        popups: &Popups,
        agenda: &mut Agenda,
    ) {
        let Some(course) = &mut self.0 else { return };
        let (step, (pane, cursor)) = (&STEPS[course.step], compare.cursor());
        let verdict = corpus.verdict(step.sentence);
        let is_done = match step.goal {
            Goal::CursorOn(wanted) => {
                compare.shown(pane).is_some_and(|own| item::describe(own, cursor) == wanted)
            }
            Goal::Mended => corpus.annotation(step.sentence) == course.right.get(step.sentence),
            Goal::Accepted => verdict == Some(Verdict::Accept),
            Goal::Undone => verdict != Some(Verdict::Accept),
            Goal::ReadingWhy => why.is_focused,
            Goal::LeftWhy => !why.is_focused,
            Goal::Flagged => verdict == Some(Verdict::Flag),
            Goal::Searched => {
                popups.is_empty() && results.list().is_some_and(|own| !own.places.is_empty())
            }
            Goal::Exported => corpus.was_exported,
            Goal::Free => false,
        };
        match (step.goal, is_done) {
            (Goal::Mended, true) => course.state = State::Done,
            (Goal::Mended, false) if verdict.is_some() => course.state = State::Astray,
            (_, false) => course.state = State::Asking,
            (_, true) => agenda.then_with(Self::go_to, course.step + 1),
        }
    }
}
