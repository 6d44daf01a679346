//! A question that is answered by typing.

use tui_input::{Input, InputRequest};

use super::typing::{paste_into, stepped, type_into};
use crate::workbench::call::Call;

/// Makes a call of what was typed.
type Listener = Box<dyn Fn(String) -> Call>;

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
    /// Switches some mode, and may change the title.
    on_tab: Option<fn() -> Call>,
    /// Prepares pasted text while it still has its lines.
    on_paste: fn(&str) -> String,
}

impl Prompt {
    /// If the call that `on_enter` makes fails, the prompt stays open and shows why.
    pub fn new(title: impl Into<String>, on_enter: impl Fn(String) -> Call + 'static) -> Self {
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
            on_paste: str::to_owned,
            on_enter: Box::new(on_enter),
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
    pub fn live(self, on_change: impl Fn(String) -> Call + 'static) -> Self {
        Self { on_change: Some(Box::new(on_change)), ..self }
    }

    pub fn switching(self, on_tab: fn() -> Call) -> Self {
        Self { on_tab: Some(on_tab), ..self }
    }

    pub fn pasting(self, on_paste: fn(&str) -> String) -> Self {
        Self { on_paste, ..self }
    }

    pub fn entered(&self) -> Call {
        (self.on_enter)(self.input.value().to_owned())
    }

    pub fn changed(&self) -> Call {
        self.tell_listener(self.input.value())
    }

    pub fn cancelled(&self) -> Call {
        self.tell_listener("")
    }

    fn tell_listener(&self, text: &str) -> Call {
        self.on_change.as_ref().map_or_else(Call::nothing, |listen| listen(text.to_owned()))
    }

    /// What tab does, if it switches a mode here.
    pub fn switched(&self) -> Option<Call> {
        self.on_tab.map(|switch| switch())
    }

    /// The line and the character in it at which the cursor stands.
    pub fn place(&self) -> (usize, usize) {
        let before = self.input.value().chars().take(self.input.cursor());
        before.fold(
            (0, 0),
            |(line, column), c| if c == '\n' { (line + 1, 0) } else { (line, column + 1) },
        )
    }

    fn go_to(&mut self, line: usize, column: usize) {
        let lengths: Vec<usize> =
            self.input.value().split('\n').map(|line| line.chars().count()).collect();
        if let Some(&length) = lengths.get(line) {
            let start: usize = lengths[..line].iter().map(|length| length + 1).sum();
            self.input.handle(InputRequest::SetCursor(start + column.min(length)));
        }
    }

    pub fn paste(&mut self, text: &str) {
        paste_into(&mut self.input, &(self.on_paste)(text), self.is_tall);
    }

    pub fn press(&mut self, key: &str) {
        let (line, column) = self.place();
        match key {
            "up" if self.is_tall => self.go_to(line.saturating_sub(1), column),
            "down" if self.is_tall => self.go_to(line + 1, column),
            "home" if self.is_tall => self.go_to(line, 0),
            "end" if self.is_tall => self.go_to(line, usize::MAX),
            "ctrl-j" | "alt-enter" if self.is_tall => {
                _ = self.input.handle(InputRequest::InsertChar('\n'))
            }
            "up" | "down" if !self.history.is_empty() => {
                self.recalled =
                    stepped(self.recalled, key, self.history.len() + 1).unwrap_or(self.recalled);
                self.input =
                    Input::new(self.history.get(self.recalled).cloned().unwrap_or_default());
            }
            _ => type_into(&mut self.input, key),
        }
    }
}
