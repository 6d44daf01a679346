//! Pop-ups, which lie on a stack and take the keys while they are open.

use std::cmp::Reverse;
use std::rc::Rc;

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use tui_input::{Input, InputRequest};

use super::rewriting::Preview;
use super::{Outcome, Workbench};
use crate::treebank::edit::Edit;

pub enum Popup {
    Picker(Picker),
    Prompt(Prompt),
    /// The keys, from this row on.
    Help(usize),
    Sheet(Sheet),
    Rewrite(Preview),
}

/// What choosing an entry does. An edit shows in the tree while its entry is selected.
#[derive(Clone)]
pub enum Action {
    Edit(Edit),
    /// Shows one of the n-best, likewise.
    Parse(usize),
    Run(Rc<dyn Fn(&mut Workbench) -> Outcome>),
}

impl Action {
    pub fn run(action: impl Fn(&mut Workbench) -> Outcome + 'static) -> Self {
        Self::Run(Rc::new(action))
    }
}

pub struct Entry {
    pub text: String,
    pub detail: String,
    pub action: Action,
}

impl Entry {
    pub fn new(text: impl Into<String>, detail: impl Into<String>, action: Action) -> Self {
        Self { text: text.into(), detail: detail.into(), action }
    }
}

/// How a picker takes typing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    Narrows,
    /// Lower case narrows, and capitals spell out a label, which comes before those listed.
    Spells,
    /// Tab completes what is typed to the selected path.
    Browses,
    /// An entry's first letter takes it.
    Answers,
}

type TypedEntries = dyn Fn(&str) -> Vec<Entry>;

/// A list narrowed by typing.
pub struct Picker {
    pub title: String,
    pub input: Input,
    pub entries: Vec<Entry>,
    /// The entries that fit the input, each with the characters that matched.
    pub shown: Vec<(usize, Vec<usize>)>,
    pub selected: usize,
    /// Whether it sits under the trees, to leave them in view.
    pub is_docked: bool,
    pub typing: Typing,
    listed: usize,
    typed: Option<Box<TypedEntries>>,
}

impl Picker {
    pub fn new(title: impl Into<String>, entries: Vec<Entry>) -> Self {
        let (listed, shown) = (entries.len(), (0..entries.len()).map(|at| (at, Vec::new())).collect());
        let (title, input) = (title.into(), Input::default());
        Self {
            title,
            input,
            entries,
            shown,
            selected: 0,
            is_docked: false,
            typing: Typing::Narrows,
            listed,
            typed: None,
        }
    }

    pub fn docked(self) -> Self {
        Self { is_docked: true, ..self }
    }

    pub fn selecting(self, selected: usize) -> Self {
        Self { selected: selected.min(self.listed.saturating_sub(1)), ..self }
    }

    /// Also offers whatever is typed, after all that fits it.
    pub fn or_typed(self, entry: impl Fn(&str) -> Entry + 'static) -> Self {
        Self { typed: Some(Box::new(move |text| vec![entry(text)])), ..self }
    }

    pub fn or_spelled(self, entry: impl Fn(&str) -> Entry + 'static) -> Self {
        Self { typing: Typing::Spells, ..self.or_typed(entry) }
    }

    /// Also offers the paths that what is typed leads to.
    pub fn browsing(self, entries: impl Fn(&str) -> Vec<Entry> + 'static) -> Self {
        Self { typing: Typing::Browses, typed: Some(Box::new(entries)), ..self }
    }

    pub fn by_initial(self) -> Self {
        Self { typing: Typing::Answers, ..self }
    }

    pub fn action(&self) -> Option<&Action> {
        self.shown.get(self.selected).map(|&(at, _)| &self.entries[at].action)
    }

    fn narrow(&mut self) {
        let wanted = self.input.value().trim_ascii();
        self.entries.truncate(self.listed);
        self.shown = fuzzy(self.entries.iter().map(|entry| entry.text.as_str()), wanted);
        self.selected = 0;
        let typed = self.typed.as_ref().filter(|_| !wanted.is_empty()).map(|typed| typed(wanted));
        let mut typed = typed.unwrap_or_default();
        typed.retain(|new| self.entries.iter().all(|entry| entry.text != new.text));
        let leads = self.typing == Typing::Spells && wanted.contains(char::is_uppercase);
        let place = if leads { 0 } else { self.shown.len() };
        self.shown.splice(place..place, (self.listed..).take(typed.len()).map(|at| (at, Vec::new())));
        self.entries.extend(typed);
    }

    /// Takes any key but enter, and says whether that chose an entry.
    fn press(&mut self, key: &str) -> bool {
        let before = self.input.value().to_owned();
        match (self.typing, stepped(self.selected, key, self.shown.len())) {
            (Typing::Browses, _) if key == "tab" => {
                if let Some(&(at, _)) = self.shown.get(self.selected) {
                    self.input = Input::new(self.entries[at].text.clone());
                }
            }
            (_, Some(selected)) => self.selected = selected,
            (Typing::Answers, None) => {
                let answer = self.shown.iter().position(|&(at, _)| self.entries[at].text.starts_with(key));
                self.selected = answer.unwrap_or(self.selected);
                return answer.is_some();
            }
            (_, None) => type_into(&mut self.input, key),
        }
        if self.input.value() != before {
            self.narrow();
        }
        false
    }
}

/// The texts that fit, with the characters that matched. Exact fits come first, then those that begin
/// with what is wanted, in their own order, and then the rest by closeness.
pub fn fuzzy<'a>(texts: impl Iterator<Item = &'a str>, wanted: &str) -> Vec<(usize, Vec<usize>)> {
    let matcher = SkimMatcherV2::default().smart_case();
    let rank = |(at, text): (usize, &str)| {
        let (score, matched) = matcher.fuzzy_indices(text, wanted)?;
        let begins = text.get(..wanted.len()).is_some_and(|start| start.eq_ignore_ascii_case(wanted));
        let is_exact = begins && text.len() == wanted.len();
        Some((Reverse((is_exact, if begins { i64::MAX } else { score })), at, matched))
    };
    let mut ranked: Vec<_> = texts.enumerate().filter_map(rank).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, at, matched)| (at, matched)).collect()
}

type Listener = Rc<dyn Fn(&mut Workbench, &str) -> Outcome>;

/// A question answered by typing.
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

/// Some lines to read.
pub struct Sheet {
    pub title: String,
    pub lines: Vec<String>,
    pub top: usize,
}

fn type_into(input: &mut Input, key: &str) {
    let mut characters = key.chars();
    let request = match (key, characters.next(), characters.next()) {
        (_, Some(only), None) => InputRequest::InsertChar(only),
        ("space", ..) => InputRequest::InsertChar(' '),
        ("backspace" | "ctrl-h", ..) => InputRequest::DeletePrevChar,
        ("delete", ..) => InputRequest::DeleteNextChar,
        ("left", ..) => InputRequest::GoToPrevChar,
        ("right", ..) => InputRequest::GoToNextChar,
        ("ctrl-left" | "alt-b", ..) => InputRequest::GoToPrevWord,
        ("ctrl-right" | "alt-f", ..) => InputRequest::GoToNextWord,
        ("home" | "ctrl-a", ..) => InputRequest::GoToStart,
        ("end" | "ctrl-e", ..) => InputRequest::GoToEnd,
        ("ctrl-w" | "alt-backspace", ..) => InputRequest::DeletePrevWord,
        ("ctrl-u", ..) => InputRequest::DeleteLine,
        ("ctrl-k", ..) => InputRequest::DeleteTillEnd,
        _ => return,
    };
    input.handle(request);
}

/// The row of `count` that a key leads to, if it is one that moves.
fn stepped(row: usize, key: &str, count: usize) -> Option<usize> {
    let by = match key {
        "up" | "backtab" | "ctrl-p" => -1,
        "down" | "tab" | "ctrl-n" => 1,
        "pageup" => -10,
        "pagedown" => 10,
        _ => return None,
    };
    Some(row.saturating_add_signed(by).min(count.saturating_sub(1)))
}

fn scrolled(top: usize, key: &str) -> Option<usize> {
    let key = match key {
        "k" => "up",
        "j" => "down",
        "space" => "pagedown",
        _ => key,
    };
    stepped(top, key, usize::MAX)
}

impl Workbench {
    pub(super) fn pick(&mut self, picker: Picker) -> Outcome {
        self.popups.push(Popup::Picker(picker));
        Ok(())
    }

    pub(super) fn ask(&mut self, prompt: Prompt) -> Outcome {
        self.popups.push(Popup::Prompt(prompt));
        Ok(())
    }

    pub(super) fn show(&mut self, title: impl Into<String>, lines: Vec<String>) -> Outcome {
        self.popups.push(Popup::Sheet(Sheet { title: title.into(), lines, top: 0 }));
        Ok(())
    }

    /// Gives a key to a pop-up taken off the stack, which goes back unless the key closes it.
    pub(super) fn press_in(&mut self, popup: Popup, key: &str) -> Outcome {
        let cancels = matches!(key, "esc" | "ctrl-c");
        match popup {
            Popup::Prompt(prompt) if cancels => prompt.on_change.map_or(Ok(()), |listen| listen(self, "")),
            _ if cancels => Ok(()),
            Popup::Prompt(prompt) => self.press_in_prompt(prompt, key),
            Popup::Picker(mut picker) => {
                let is_chosen = key == "enter" || picker.press(key);
                match picker.action().filter(|_| is_chosen).cloned() {
                    Some(Action::Edit(edit)) => self.edit(&edit),
                    Some(Action::Parse(parse)) => self.show_parse(parse),
                    Some(Action::Run(run)) => run(self),
                    None => self.pick(picker),
                }
            }
            Popup::Help(top) => {
                self.popups.extend(scrolled(top, key).map(Popup::Help));
                Ok(())
            }
            Popup::Sheet(sheet) => {
                self.popups.extend(scrolled(sheet.top, key).map(|top| Popup::Sheet(Sheet { top, ..sheet })));
                Ok(())
            }
            Popup::Rewrite(preview) => self.press_in_preview(preview, key),
        }
    }

    pub(super) fn paste_in(&mut self, mut popup: Popup, text: &str) -> Outcome {
        let (input, is_tall) = match &mut popup {
            Popup::Picker(picker) => (&mut picker.input, false),
            Popup::Prompt(prompt) => (&mut prompt.input, prompt.is_tall),
            _ => return self.press_in(popup, "esc"),
        };
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        for c in text.trim_end_matches('\n').chars() {
            input.handle(InputRequest::InsertChar(if c.is_control() && !is_tall { ' ' } else { c }));
        }
        match &mut popup {
            Popup::Picker(picker) => picker.narrow(),
            Popup::Prompt(prompt) => self.tell_of_change(prompt),
            _ => {}
        }
        self.popups.push(popup);
        Ok(())
    }

    fn tell_of_change(&mut self, prompt: &mut Prompt) {
        let heard = prompt.on_change.as_ref().map(|listen| listen(self, prompt.input.value()));
        prompt.problem = heard.and_then(Result::err).map(|problem| problem.0);
    }

    fn press_in_prompt(&mut self, mut prompt: Prompt, key: &str) -> Outcome {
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
