//! Someone at a workbench who knows the gold, sees only the screen, and pays for every key.

use std::time::{Duration, Instant};

use super::choices::{is_done, is_right, next_edit};
use super::pointing::{is_in_view, next_move};
use crate::treebank::Annotation;
use crate::treebank::dependency::Head;
use crate::treebank::edit::{Edit, Run};
use crate::workbench::call::Call;
use crate::workbench::jobs::Slot;
use crate::workbench::popup::{Action, Picker, Popup};
use crate::workbench::predictions::Predictions;
use crate::workbench::{Workbench, item};

/// How long it waits for a job.
pub const PATIENCE: Duration = Duration::from_secs(600);
/// It gives up on a sentence after this many edits for each item of the gold.
const MOST_EDITS_AN_ITEM: usize = 4;
/// In a list, it types until what it wants is no more than this many rows away.
const FEW_ROWS: usize = 1;
/// So many rows of a list are in view when it opens.
const FEW_LISTED: usize = 9;

/// What the annotator starts from, and which commands it knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aid {
    /// Bare words. Here and in the next two, it moves by the arrow keys.
    None,
    Parse,
    /// A parse that is made again around each correction.
    Reparse,
    /// Also jump labels, likely fixes, and digits in lists.
    Fixes,
    /// Also a model that learns as the work goes on.
    Learning,
}

pub struct Annotator {
    pub workbench: Workbench,
    pub aid: Aid,
    /// All that it has pressed.
    pub keys: Vec<String>,
    /// How long each new parse of the latest sentence took to show.
    pub waits: Vec<Duration>,
}

impl Annotator {
    fn press(&mut self, key: &str) {
        self.keys.push(key.to_owned());
        self.workbench.press(key);
    }

    pub fn command(&mut self, name: &str) {
        let key = self.workbench.keymap.first_key(name).unwrap_or_default().to_owned();
        self.press(&key);
    }

    fn type_letters(&mut self, text: &str) {
        for letter in text.chars() {
            self.press(&if letter == ' ' { "space".to_owned() } else { letter.to_string() });
        }
    }

    pub fn wait_for(&mut self, slot: Slot) {
        while self.workbench.jobs.is_running(slot) && self.workbench.poll(PATIENCE) {}
    }

    /// Waits for what a person would wait for: the parse, and any parse made again.
    fn wait_for_parser(&mut self) {
        let (asked, is_reparsing) = (Instant::now(), self.workbench.jobs.is_running(Slot::Reparse));
        self.workbench.refresh();
        _ = self.workbench.run(Call::new(Predictions::await_parse));
        self.wait_for(Slot::Reparse);
        self.waits.extend(is_reparsing.then(|| asked.elapsed()));
    }

    fn picker(&self) -> Option<&Picker> {
        if let Popup::Picker(picker) = self.workbench.popups.last()? { Some(picker) } else { None }
    }

    pub fn walk_to(&mut self, target: usize) -> Option<()> {
        let annotation = self.workbench.compare.focused()?;
        for _ in 0..2 * item::count(annotation) + 1 {
            if self.workbench.compare.item == target {
                return Some(());
            }
            self.command(next_move(&self.workbench, target)?);
        }
        None
    }

    /// Types the letters that the screen has on an item. Says whether it had any.
    fn type_letters_of(&mut self, item: usize) -> bool {
        let letters =
            self.workbench.popups.letters().and_then(|own| own.of(item)).map(str::to_owned);
        letters.inspect(|letters| self.type_letters(letters)).is_some()
    }

    fn jump_to(&mut self, target: usize) -> Option<()> {
        for _ in 0..item::count(self.workbench.compare.focused()?) {
            if is_in_view(&self.workbench, target) {
                break;
            }
            self.press(if target > self.workbench.compare.item { "space" } else { "backspace" });
        }
        self.type_letters_of(target).then_some(())
    }

    /// Presses the digit of the first listed fix that is right, if one is.
    fn take_listed_fix(&mut self, gold: &Annotation) -> bool {
        self.wait_for(Slot::Fixes);
        let Some(Popup::Jump(jump)) = self.workbench.popups.last() else { return false };
        let row = jump.listed().iter().position(|fix| is_right(gold, &jump.annotation, &fix.edit));
        row.inspect(|row| self.press(&(row + 1).to_string())).is_some()
    }

    /// Takes an entry of the open list, by the cheapest way that it can see.
    fn choose(&mut self, is_meant: impl Fn(&str, &Action) -> bool, name: &str) -> Option<()> {
        let is_listed = self.picker()?.entries.iter().any(|own| is_meant(&own.text, &own.action));
        // A new label has to be spelled out, but small letters find one that is listed.
        let name = if is_listed { name.to_lowercase() } else { name.to_owned() };
        let mut letters = name.chars();
        loop {
            let picker = self.picker()?;
            let entries = picker.shown.iter().map(|&(at, _)| &picker.entries[at]);
            let row = { entries }.position(|own| is_meant(&own.text, &own.action));
            if let Some(digit) =
                row.and_then(|row| picker.number_of(row)).filter(|_| self.aid >= Aid::Fixes)
            {
                self.press(&digit.to_string());
                return Some(());
            }
            let selected = picker.selected;
            let is_near = row.is_some_and(|row| row.abs_diff(selected) <= FEW_ROWS);
            if let Some(letter) = letters.next().filter(|_| !is_near) {
                self.type_letters(&letter.to_string());
                continue;
            }
            let key = if row? > selected { "down" } else { "up" };
            (0..row?.abs_diff(selected)).for_each(|_| self.press(key));
            self.press("enter");
            return Some(());
        }
    }

    fn choose_label(&mut self, label: &str) -> Option<()> {
        self.choose(|text, _| text == label, label)
    }

    /// Takes the entry that makes an edit: by an item's letter, or else by `name` and the arrows.
    fn choose_place(&mut self, edit: &Edit, item: usize, name: &str) -> Option<()> {
        let is_shown = is_in_view(&self.workbench, item)
            || self.picker()?.entries.iter().take(FEW_LISTED).any(|own| own.item == Some(item));
        if self.aid >= Aid::Fixes && is_shown && self.type_letters_of(item) {
            return Some(());
        }
        self.choose(|_, action| matches!(action, Action::Edit(own) if own == edit), name)
    }

    /// The cursor is on the run's first node.
    fn select(&mut self, run: Run) -> Option<()> {
        let sisters = run.nodes(self.workbench.compare.focused()?.phrases()?).count();
        (1..sisters).for_each(|_| self.command("select-right"));
        Some(())
    }

    fn wrap(&mut self, run: Run, label: &str) -> Option<()> {
        let by_letter = self.aid >= Aid::Fixes
            && run.first != run.last
            && is_in_view(&self.workbench, run.last.index());
        if !by_letter {
            self.select(run)?;
        }
        self.command("wrap");
        if by_letter && !self.type_letters_of(run.last.index()) {
            self.press("esc");
            self.select(run)?;
            self.command("wrap");
        }
        self.choose_label(label)
    }

    /// Gives the command of an edit, with the cursor on what it is about.
    fn perform(&mut self, edit: &Edit) -> Option<()> {
        match edit {
            Edit::Relabel { label, .. } => {
                self.command("relabel");
                self.choose_label(label)
            }
            Edit::SetColumn { value, .. } => {
                self.command("upos");
                self.choose_label(value)
            }
            Edit::Wrap { run, label } => self.wrap(*run, label),
            Edit::Unwrap { .. } => {
                self.command("unwrap");
                Some(())
            }
            Edit::Move { run, target } => {
                self.select(*run)?;
                self.command("move");
                self.choose_place(edit, target.index(), "")
            }
            &Edit::SetHead { unit, head } => {
                // The list is ranked by the matrix, once that has come.
                self.wait_for(Slot::Explain);
                self.command("set-head");
                let (item, number) =
                    if let Head::Unit(head) = head { (head, head + 1) } else { (unit, 0) };
                self.choose_place(edit, item, &format!("{number} "))
            }
            _ => None,
        }
    }

    fn correct(&mut self, gold: &Annotation) -> Option<()> {
        let working = self.workbench.compare.working().ok()?.annotation;
        if self.aid >= Aid::Fixes {
            self.command("jump");
            if self.take_listed_fix(gold) {
                return Some(());
            }
        }
        let (edit, item) = next_edit(gold, &working, self.aid >= Aid::Reparse)?;
        if self.aid < Aid::Fixes {
            self.walk_to(item)?;
            return self.perform(&edit);
        }
        self.jump_to(item)?;
        if self.take_listed_fix(gold) { Some(()) } else { self.perform(&edit) }
    }

    /// Brings the sentence on screen to its gold analysis, and returns the edits that it took.
    pub fn annotate(&mut self, gold: &Annotation) -> Option<usize> {
        self.waits.clear();
        for edits in 0..MOST_EDITS_AN_ITEM * item::count(gold) + 1 {
            self.wait_for_parser();
            let lacks_tree = |own: &Annotation| gold.phrases().is_some() && own.phrases().is_none();
            if lacks_tree(&self.workbench.compare.working().ok()?.annotation) {
                // The first bracketing command turns words into a flat tree. That is no correction.
                self.command("wrap");
                self.press("esc");
            }
            if is_done(gold, &self.workbench.compare.working().ok()?.annotation) {
                return Some(edits);
            }
            self.correct(gold)?;
        }
        None
    }
}
