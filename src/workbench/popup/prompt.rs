//! A question that is answered by typing.

use std::rc::Rc;

use tui_input::{Input, InputRequest};

use super::{stepped, type_into};
use crate::workbench::{Outcome, Workbench};

type Listener = Rc<dyn Fn(&mut Workbench, &str) -> Outcome>;

pub struct Prompt {
    pub title: String,
    pub input: Input,
    /// An example or a reminder.
    pub advice: String,
    /// Why the text was not taken.
    pub problem: Option<String>,
    /// Whether it edits several lines.
    pub is_tall: bool,
    history: Vec<String>,
    recalled: usize,
    on_change: Option<Listener>,
    on_enter: Listener,
    /// Switches some mode, and gives the title for it.
    on_tab: Option<fn(&mut Workbench) -> String>,
}

impl Prompt {
    pub fn new(
        title: impl Into<String>,
        on_enter: impl Fn(&mut Workbench, &str) -> Outcome + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            input: Input::default(),
            advice: String::new(),
            problem: None,
            is_tall: false,
            history: Vec::new(),
            recalled: 0,
            on_change: None,
            on_tab: None,
            on_enter: Rc::new(on_enter),
        }
    }

    pub fn holding(self, text: impl Into<String>) -> Self {
        Self { input: Input::new(text.into()), ..self }
    }

    pub fn advising(self, advice: impl Into<String>) -> Self {
        Self { advice: advice.into(), ..self }
    }

    pub fn tall(self) -> Self {
        Self { is_tall: true, input: self.input.with_cursor(0), ..self }
    }

    /// Earlier answers, oldest first, for the up and down keys.
    pub fn recalling(self, history: &[String]) -> Self {
        Self { history: history.to_vec(), recalled: history.len(), ..self }
    }

    /// Called at each change, and with an empty text if the prompt is cancelled.
    pub fn live(self, on_change: impl Fn(&mut Workbench, &str) -> Outcome + 'static) -> Self {
        Self { on_change: Some(Rc::new(on_change)), ..self }
    }

    pub fn switching(self, on_tab: fn(&mut Workbench) -> String) -> Self {
        Self { on_tab: Some(on_tab), ..self }
    }

    /// The line and the character in it at which the cursor stands.
    pub fn place(&self) -> (usize, usize) {
        let before = self.input.value().chars().take(self.input.cursor());
        before.fold((0, 0), |(line, column), c| if c == '\n' { (line + 1, 0) } else { (line, column + 1) })
    }

    fn go_to(&mut self, line: usize, column: usize) {
        let lengths: Vec<usize> = self.input.value().split('\n').map(|line| line.chars().count()).collect();
        if let Some(&length) = lengths.get(line) {
            let start: usize = lengths[..line].iter().map(|length| length + 1).sum();
            self.input.handle(InputRequest::SetCursor(start + column.min(length)));
        }
    }

    fn press(&mut self, key: &str) {
        let (line, column) = self.place();
        match key {
            "up" if self.is_tall => self.go_to(line.saturating_sub(1), column),
            "down" if self.is_tall => self.go_to(line + 1, column),
            "home" if self.is_tall => self.go_to(line, 0),
            "end" if self.is_tall => self.go_to(line, usize::MAX),
            "ctrl-j" | "alt-enter" if self.is_tall => _ = self.input.handle(InputRequest::InsertChar('\n')),
            "up" | "down" if !self.history.is_empty() => {
                self.recalled = stepped(self.recalled, key, self.history.len() + 1).unwrap_or(self.recalled);
                self.input = Input::new(self.history.get(self.recalled).cloned().unwrap_or_default());
            }
            _ => type_into(&mut self.input, key),
        }
    }
}

impl Workbench {
    pub(super) fn cancel_prompt(&mut self, prompt: Prompt) -> Outcome {
        prompt.on_change.map_or(Ok(()), |listen| listen(self, ""))
    }

    pub(super) fn tell_of_change(&mut self, prompt: &mut Prompt) {
        let heard = prompt.on_change.as_ref().map(|listen| listen(self, prompt.input.value()));
        prompt.problem = heard.and_then(Result::err).map(|problem| problem.0);
    }

    pub(super) fn press_in_prompt(&mut self, mut prompt: Prompt, key: &str) -> Outcome {
        let before = prompt.input.value().to_owned();
        if key == "enter" {
            // The prompt stays, with what was typed, until that is good.
            let Err(problem) = (prompt.on_enter)(self, &before) else { return Ok(()) };
            prompt.problem = Some(problem.0);
            return self.ask(prompt);
        }
        prompt.press(key);
        let switch = prompt.on_tab.filter(|_| key == "tab");
        if let Some(switch) = switch {
            prompt.title = switch(self);
        }
        if prompt.input.value() != before || switch.is_some() {
            self.tell_of_change(&mut prompt);
        }
        self.ask(prompt)
    }
}
