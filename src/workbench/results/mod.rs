//! The places to step through: a search's matches, the errors of one class, a node's examples.

mod places;
mod rivals;

use super::agenda::Agenda;
use super::compare::Compare;
use super::events::Event;
use super::outcome::Outcome;
use super::screen::Screen;
use super::screens::Screens;

pub use places::{Place, PlaceList, Spot};
pub use rivals::{Rival, Rivals, rivals_of_system};

#[derive(Default)]
pub struct Results {
    list: Option<PlaceList>,
}

impl Results {
    pub fn hear(&mut self, event: Event) {
        match (event, &mut self.list) {
            (Event::Edited(sentences), Some(list)) if !sentences.is_empty() => list.dim(&sentences),
            (Event::Renumbered(_), _) => self.list = None,
            _ => {}
        }
    }

    pub fn list(&self) -> Option<&PlaceList> {
        self.list.as_ref()
    }

    pub fn within(&self, sentence: usize) -> impl Iterator<Item = &Place> {
        self.list.iter().flat_map(move |list| list.within(sentence))
    }

    pub fn rivals(&self, sentence: usize) -> &[Rival] {
        let listed = self.list().and_then(|list| list.rivals.get(&sentence));
        listed.map_or(&[], Vec::as_slice)
    }

    /// The rival that shows.
    pub fn rival(&self, compare: &Compare) -> Option<&Rival> {
        self.rivals(compare.sentence).get(compare.rival?)
    }

    /// Whether a sentence's rivals are other annotators.
    pub fn is_disputed(&self, sentence: usize) -> bool {
        self.rivals(sentence).iter().any(|rival| rival.is_person)
    }

    /// Changes the list, and leaves the screen and the cursor alone.
    pub fn replace(&mut self, agenda: &mut Agenda, list: Option<PlaceList>) {
        self.list = list;
        agenda.emit(Event::ResultsChanged);
    }

    /// Shows the first of some places in Compare.
    pub fn open(&mut self, screens: &Screens, agenda: &mut Agenda, mut list: PlaceList) -> Outcome {
        if list.places.is_empty() {
            return Err("There are no such sentences in this treebank".into());
        }
        list.origin = Some(screens.current());
        agenda.emit(Event::ResultsOpened);
        self.replace(agenda, Some(list));
        self.go_to(agenda, 0);
        agenda.then_with(Screens::go_to, Screen::Compare);
        Ok(())
    }

    /// Shows some places as a detour from `home`, and keeps the list that is open for the return.
    pub fn open_aside(&mut self, agenda: &mut Agenda, (mut list, home): (PlaceList, Place)) {
        let first = list.at;
        list.home = Some(Box::new((home, self.list.take())));
        self.replace(agenda, Some(list));
        self.go_to(agenda, first);
    }

    pub fn is_detour(&self) -> bool {
        self.list().is_some_and(|list| list.home.is_some())
    }

    /// Drops the list, and returns to the screen or the place that it was opened from.
    pub fn close(&mut self, screens: &mut Screens, agenda: &mut Agenda) {
        let Some(list) = self.list.take() else { return };
        agenda.emit(Event::ResultsChanged);
        screens.go_to(agenda, list.origin.unwrap_or(screens.current()));
        if let Some((place, earlier)) = list.home.map(|home| *home) {
            self.list = earlier;
            show(agenda, place);
        }
    }

    /// Shows the place at some position in the list.
    pub fn go_to(&mut self, agenda: &mut Agenda, at: usize) {
        let Some(list) = self.list.as_mut().filter(|list| at < list.places.len()) else { return };
        list.at = at;
        show(agenda, list.places[at].clone());
    }

    /// Shows a sentence, with the cursor on its first result if it has one.
    pub fn go_to_sentence(&mut self, agenda: &mut Agenda, sentence: usize) {
        let list = self.list().filter(|list| list.within(sentence).next().is_some());
        match list.and_then(|list| list.first_from(sentence)) {
            Some(at) => self.go_to(agenda, at),
            None => agenda.then_with(Compare::turn_to, sentence),
        }
    }

    /// The position of the place after or before the cursor, going round at the ends.
    pub fn beyond(&self, sentence: usize, forward: bool) -> Option<usize> {
        let list = self.list().filter(|list| !list.places.is_empty())?;
        let count = list.places.len();
        let to = match (list.places[list.at].sentence == sentence, forward) {
            (true, true) => list.at + 1,
            (true, false) => list.at + count - 1,
            (false, true) => list.first_from(sentence).unwrap_or(0),
            (false, false) => list.first_from(sentence).unwrap_or(0) + count - 1,
        };
        Some(to % count)
    }

    /// Shows each rival in turn, and then the prediction.
    pub fn step_rival(&self, compare: &mut Compare) -> Outcome {
        let count = self.rivals(compare.sentence).len();
        if count == 0 {
            return Err(
                "That is for a comparison (c in Errors), suspect gold, or adjudication (A)".into(),
            );
        }
        let next = compare.rival.map_or(0, |shown| shown + 1);
        compare.rival = Some(next).filter(|&next| next < count);
        Ok(())
    }
}

fn show(agenda: &mut Agenda, Place { sentence, pane, spot, shows_rival, .. }: Place) {
    agenda.then_with(Compare::turn_to, sentence);
    agenda.then(move |compare: &mut Compare| compare.rival = shows_rival.then_some(0));
    agenda.emit(Event::PanesOutdated);
    agenda.then(move |compare: &mut Compare| match spot {
        Spot::Item(item) if compare.shown(pane).is_some() => compare.put_cursor(pane, item),
        Spot::Words(words) => compare.point_at(pane, &words),
        _ => {}
    });
}
