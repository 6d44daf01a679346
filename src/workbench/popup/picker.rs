//! A list that is narrowed by typing.

use std::cmp::Reverse;

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use tui_input::Input;

use super::jump::{MOST_LISTED, numbered_row};
use super::letters::{Letters, Spelled};
use super::typing::{paste_into, stepped, type_into};
use crate::treebank::edit::Edit;
use crate::workbench::call::Call;

/// Fewer letters than these begin too many keywords.
const FEWEST_FOR_KEYWORD: usize = 3;

/// What choosing an entry does.
pub enum Action {
    /// Makes an edit. The trees show it while its entry is selected.
    Edit(Edit),
    /// Chooses one of the n-best parses. The trees show that too while its entry is selected.
    Parse(usize),
    Run(Call),
}

pub struct Entry {
    pub text: String,
    pub detail: String,
    pub action: Action,
    /// The item whose letter takes it.
    pub item: Option<usize>,
    /// Words that find it before any other entry, with spaces between them.
    keywords: String,
}

impl Entry {
    pub fn new(text: impl Into<String>, detail: impl Into<String>, action: Action) -> Self {
        Self {
            text: text.into(),
            detail: detail.into(),
            action,
            item: None,
            keywords: String::new(),
        }
    }

    pub fn at(self, item: usize) -> Self {
        Self { item: Some(item), ..self }
    }

    pub fn found_by(self, keywords: String) -> Self {
        Self { keywords, ..self }
    }

    /// Whether typing a letter could be the start of a search for it.
    fn has_word_with(&self, letter: char) -> bool {
        let initials = self
            .text
            .split(|own: char| !own.is_alphanumeric())
            .filter_map(|word| word.chars().next());
        { initials }.any(|own| own == letter || own.to_ascii_lowercase() == letter)
    }

    /// Where a keyword that begins so stands among its own, with a whole one before any part.
    fn keyword_rank(&self, wanted: &str) -> Option<(bool, usize)> {
        let fitting = self.keywords.split(' ').enumerate().filter(|(_, own)| {
            *own == wanted || wanted.len() >= FEWEST_FOR_KEYWORD && own.starts_with(wanted)
        });
        fitting.map(|(at, own)| (own != wanted, at)).min().filter(|_| !wanted.is_empty())
    }
}

/// How a picker takes typing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    Narrows,
    /// Lower case narrows, and capitals spell out a label, which comes before those listed.
    Spells,
    /// What is typed comes first, and below it the entries that would complete it.
    Completes,
    /// Tab completes what is typed to the selected path.
    Browses,
    /// An entry's first letter takes it.
    Answers,
    /// Whoever opened the picker looks for what is typed, and lists it when that is done.
    Searches,
}

type TypedEntries = dyn Fn(&str) -> Vec<Entry>;

/// Letters on some items of the trees, and what taking one does.
struct Pointing {
    letters: Letters,
    action: Box<dyn Fn(usize) -> Action>,
}

pub struct Picker {
    pub title: String,
    pub input: Input,
    pub entries: Vec<Entry>,
    /// The entries that fit the input, each with the characters that matched.
    pub shown: Vec<(usize, Vec<usize>)>,
    pub selected: usize,
    /// Whether it sits under the trees, to leave them in view.
    pub is_docked: bool,
    /// Whether its entries are sentences, which wrap and have their details below them.
    pub wraps: bool,
    pub typing: Typing,
    /// How many entries a search found, of which only the first may be listed. There is no count
    /// while it is under way.
    pub found: Option<usize>,
    listed: usize,
    typed: Option<Box<TypedEntries>>,
    pointing: Option<Pointing>,
    is_numbered: bool,
    /// Whether its edits renumber the items, so that the trees cannot show both one and the letters.
    defers_preview: bool,
}

impl Picker {
    pub fn new(title: impl Into<String>, entries: Vec<Entry>) -> Self {
        let (listed, shown) =
            (entries.len(), (0..entries.len()).map(|at| (at, Vec::new())).collect());
        let (title, input) = (title.into(), Input::default());
        Self {
            title,
            input,
            entries,
            shown,
            selected: 0,
            is_docked: false,
            wraps: false,
            typing: Typing::Narrows,
            found: None,
            listed,
            typed: None,
            pointing: None,
            is_numbered: false,
            defers_preview: false,
        }
    }

    pub fn searching(title: impl Into<String>) -> Self {
        Self { typing: Typing::Searches, ..Self::new(title, Vec::new()).wrapping() }
    }

    pub fn wrapping(self) -> Self {
        Self { wraps: true, ..self }
    }

    pub fn list_found(&mut self, entries: Vec<Entry>, found: usize) {
        self.shown = (0..entries.len()).map(|at| (at, Vec::new())).collect();
        (self.entries, self.found, self.selected) = (entries, Some(found), 0);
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

    pub fn completing(self, entry: impl Fn(&str) -> Entry + 'static) -> Self {
        Self { typing: Typing::Completes, ..self.or_typed(entry) }
    }

    /// Also offers the paths that what is typed leads to.
    pub fn browsing(self, entries: impl Fn(&str) -> Vec<Entry> + 'static) -> Self {
        Self { typing: Typing::Browses, typed: Some(Box::new(entries)), ..self }
    }

    pub fn by_initial(self) -> Self {
        Self { typing: Typing::Answers, ..self }
    }

    /// Lets a digit take each of the first rows, until something is typed.
    pub fn numbered(self) -> Self {
        Self { is_numbered: true, ..self }
    }

    /// Puts letters on some items, until something is typed. No word of an entry begins with one,
    /// so the list can still be narrowed by typing. Call it after the typing is set.
    pub fn pointing(self, items: Vec<usize>, action: impl Fn(usize) -> Action + 'static) -> Self {
        let is_taken = |letter: char| {
            self.typing == Typing::Spells && letter.is_uppercase()
                || self.entries.iter().any(|entry| entry.has_word_with(letter))
        };
        let letters = Letters::new(items, is_taken);
        Self { pointing: Some(Pointing { letters, action: Box::new(action) }), ..self }
    }

    pub fn deferring_preview(self) -> Self {
        Self { defers_preview: true, ..self }
    }

    pub fn letters(&self) -> Option<&Letters> {
        self.pointing.as_ref().filter(|_| self.input.value().is_empty()).map(|own| &own.letters)
    }

    /// The digit that takes a row.
    pub fn number_of(&self, row: usize) -> Option<usize> {
        let is_open = self.is_numbered && self.input.value().is_empty();
        (is_open && row < self.shown.len().min(MOST_LISTED)).then_some(row + 1)
    }

    /// The text of the entry that a key would take by its number.
    pub fn numbered_text(&self, key: &str) -> Option<&str> {
        let row = numbered_row(key).filter(|&row| self.number_of(row).is_some())?;
        Some(&self.entries[self.shown[row].0].text)
    }

    /// The selected action, if the trees are to show it.
    pub fn previewed(&self) -> Option<&Action> {
        self.action().filter(|_| !self.defers_preview || !self.input.value().is_empty())
    }

    pub fn action(&self) -> Option<&Action> {
        // The entries in view may be those of an earlier search.
        if self.typing == Typing::Searches && self.found.is_none() {
            return None;
        }
        self.shown.get(self.selected).map(|&(at, _)| &self.entries[at].action)
    }

    pub fn into_action(mut self) -> Option<Action> {
        let &(at, _) = self.shown.get(self.selected)?;
        Some(self.entries.swap_remove(at).action)
    }

    pub fn paste(&mut self, text: &str) {
        let before = self.input.value().to_owned();
        paste_into(&mut self.input, text, false);
        if self.input.value() != before {
            self.narrow();
        }
    }

    fn narrow(&mut self) {
        if self.typing == Typing::Searches {
            self.found = None;
            return;
        }
        let wanted = self.input.value().trim_ascii();
        self.entries.truncate(self.listed);
        self.shown = fuzzy(self.entries.iter().map(|entry| entry.text.as_str()), wanted);
        let rank = |(at, entry): (usize, &Entry)| Some((entry.keyword_rank(wanted)?, at));
        let mut by_keyword: Vec<_> = self.entries.iter().enumerate().filter_map(rank).collect();
        by_keyword.sort_unstable();
        self.shown.retain(|(at, _)| by_keyword.iter().all(|own| own.1 != *at));
        self.shown.splice(..0, by_keyword.into_iter().map(|(_, at)| (at, Vec::new())));
        self.selected = 0;
        let typed = self.typed.as_ref().filter(|_| !wanted.is_empty()).map(|typed| typed(wanted));
        let mut typed = typed.unwrap_or_default();
        typed.retain(|new| self.entries.iter().all(|entry| entry.text != new.text));
        let leads = self.typing == Typing::Completes
            || self.typing == Typing::Spells && wanted.contains(char::is_uppercase);
        let place = if leads { 0 } else { self.shown.len() };
        self.shown
            .splice(place..place, (self.listed..).take(typed.len()).map(|at| (at, Vec::new())));
        self.entries.extend(typed);
    }

    /// Takes a key if it is a row's digit or an item's letter, and says whether that chose an entry.
    fn press_shortcut(&mut self, key: &str) -> Option<bool> {
        if let Some(row) = numbered_row(key).filter(|&row| self.number_of(row).is_some()) {
            self.selected = row;
            return Some(true);
        }
        let Pointing { letters, action } =
            self.pointing.as_mut().filter(|_| self.input.value().is_empty())?;
        match letters.press(key) {
            Spelled::Item(item) => {
                (self.shown, self.selected) = (vec![(self.entries.len(), Vec::new())], 0);
                self.entries.push(Entry::new("", "", action(item)));
                Some(true)
            }
            Spelled::Begun => Some(false),
            Spelled::Nothing => (letters.is_begun() && key.chars().count() == 1).then_some(false),
        }
    }

    /// Takes any key but enter, and says whether that chose an entry.
    pub fn press(&mut self, key: &str) -> bool {
        if let Some(is_chosen) = self.press_shortcut(key) {
            return is_chosen;
        }
        let before = self.input.value().to_owned();
        match (self.typing, stepped(self.selected, key, self.shown.len())) {
            (Typing::Browses, _) if key == "tab" => {
                if let Some(&(at, _)) = self.shown.get(self.selected) {
                    self.input = Input::new(self.entries[at].text.clone());
                }
            }
            (_, Some(selected)) => (self.selected, self.defers_preview) = (selected, false),
            (Typing::Answers, None) => {
                let answer =
                    self.shown.iter().position(|&(at, _)| self.entries[at].text.starts_with(key));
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

/// The texts that fit, with the characters that matched. Exact fits come first, then those that
/// begin with what is wanted, in their own order, and then the rest by closeness.
pub fn fuzzy<'a>(texts: impl Iterator<Item = &'a str>, wanted: &str) -> Vec<(usize, Vec<usize>)> {
    let matcher = SkimMatcherV2::default().smart_case();
    let rank = |(at, text): (usize, &str)| {
        let (score, matched) = matcher.fuzzy_indices(text, wanted)?;
        let begins =
            text.get(..wanted.len()).is_some_and(|start| start.eq_ignore_ascii_case(wanted));
        let is_exact = begins && text.len() == wanted.len();
        Some((Reverse((is_exact, if begins { i64::MAX } else { score })), at, matched))
    };
    let mut ranked: Vec<_> = texts.enumerate().filter_map(rank).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, at, matched)| (at, matched)).collect()
}
