//! Which screen is open.

use super::agenda::Agenda;
use super::events::Event;
use super::screen::Screen;

#[derive(Default)]
pub struct Screens {
    current: Screen,
    /// The screen from which Model was entered, and to which `back` returns.
    before_model: Screen,
}

impl Screens {
    pub fn current(&self) -> Screen {
        self.current
    }

    pub fn go_to(&mut self, agenda: &mut Agenda, screen: Screen) {
        if self.current != Screen::Model {
            self.before_model = self.current;
        }
        self.current = screen;
        agenda.emit(Event::ScreenOpened(screen));
    }

    /// Goes to where the current sentence can be seen. The list of sentences is such a place.
    pub fn show_sentence(&mut self, agenda: &mut Agenda) {
        if self.current != Screen::Sentences {
            self.go_to(agenda, Screen::Compare);
        }
    }

    pub fn leave_model(&mut self, agenda: &mut Agenda) {
        self.go_to(agenda, self.before_model);
    }
}
