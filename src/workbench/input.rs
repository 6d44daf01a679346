//! Keys and clicks, and the general commands that mean something on each screen.

use super::popup::{Action, Entry, Picker, Popup, Prompt};
use super::{Outcome, Pane, Request, Screen, Workbench, commands, thousands};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
}

const PAGE: isize = 15;

impl Motion {
    /// Where the motion leads in a list of `count` rows.
    pub fn along(self, row: usize, count: usize) -> usize {
        let by = match self {
            Self::Up => -1,
            Self::Down => 1,
            Self::Left | Self::Right => 0,
            Self::PageUp => -PAGE,
            Self::PageDown => PAGE,
            Self::First => isize::MIN,
            Self::Last => isize::MAX,
        };
        row.saturating_add_signed(by).min(count.saturating_sub(1))
    }
}

/// The place some steps away in a ring of `count`.
pub fn cycled(at: usize, by: isize, count: usize) -> usize {
    (at as isize + by).rem_euclid(count.max(1) as isize) as usize
}

/// Something on the screen that a mouse can point at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Command(&'static str),
    Item(Pane, usize),
    /// A row of the list that has the focus.
    Row(usize),
    Parse(usize),
    Decision(usize),
    Table(usize),
    /// A row and a column, of the modification matrix or of a table of errors.
    Cell(usize, usize),
}

impl Workbench {
    /// Answers a key, named as in docs/keys.md.
    pub fn press(&mut self, key: &str) {
        self.notice.take_if(|_| self.notice_stays.is_none_or(|until| until < std::time::Instant::now()));
        self.pace.count_key();
        let outcome = match self.popups.pop() {
            Some(popup) => self.press_in(popup, key),
            None => match self.command_for(key) {
                Some(command) => (command.run)(self),
                None => {
                    Err(format!("The key {} does nothing here; ? lists those that do", commands::shown(key))
                        .into())
                }
            },
        };
        self.report(outcome);
        self.refresh();
    }

    /// Pasted text goes into a prompt, and never runs as commands.
    pub fn paste(&mut self, text: &str) {
        if let Some(popup) = self.popups.pop() {
            let outcome = self.paste_in(popup, text);
            self.report(outcome);
            self.refresh();
        }
    }

    /// A click selects. One on what is already selected opens it.
    pub fn click(&mut self, target: Target) {
        self.notice = None;
        let outcome = match (self.popups.last_mut(), target) {
            (Some(Popup::Picker(picker)), Target::Row(row)) if picker.selected != row => {
                picker.selected = row;
                Ok(())
            }
            (Some(Popup::Picker(_)), Target::Row(_)) => return self.press("enter"),
            (Some(_), _) => return self.press("esc"),
            (None, Target::Command(name)) => {
                commands::named(name).map_or(Ok(()), |command| (command.run)(self))
            }
            (None, Target::Item(pane, item)) => {
                (self.why.is_focused, self.matrix.column) = (false, None);
                self.compare.put_cursor(pane, item);
                Ok(())
            }
            (None, Target::Row(row)) => self.click_row(row),
            (None, Target::Parse(parse)) => self.show_parse(parse),
            (None, Target::Decision(decision)) => self.choose_decision(decision),
            (None, Target::Table(table)) => self.show_table(table),
            (None, Target::Cell(row, column)) if self.screen == Screen::Errors => {
                self.click_figure(row, Some(column))
            }
            (None, Target::Cell(unit, column)) => self.click_cell(unit, column),
        };
        self.report(outcome);
        self.refresh();
    }

    fn click_row(&mut self, row: usize) -> Outcome {
        let selected = match self.screen {
            Screen::Sentences => {
                let sentence = self.list.rows[row];
                if sentence == self.compare.sentence {
                    return self.open_selected();
                }
                self.go_to_sentence(sentence);
                return Ok(());
            }
            Screen::Compare => &mut self.why.row,
            Screen::Errors => return self.click_figure(row, None),
            Screen::Model => &mut self.browser.selected,
            Screen::Patterns => &mut self.patterns.selected,
        };
        if std::mem::replace(selected, row) == row { self.open_selected() } else { Ok(()) }
    }

    /// Dragging with the left button selects. With the right, it attaches where it is let go.
    pub fn drag(&mut self, to: Target, attaches: bool) {
        if let (Target::Item(pane, item), true) = (to, self.popups.is_empty())
            && pane == self.compare.pane
            && item != self.compare.item
        {
            let outcome = if attaches { self.attach_to(item) } else { self.select_to(item) };
            self.report(outcome);
            self.refresh();
        }
    }

    pub(super) fn step(&mut self, motion: Motion) -> Outcome {
        match self.screen {
            Screen::Sentences => self.step_list(motion),
            Screen::Compare if self.why.is_focused => self.step_why(motion),
            Screen::Compare if self.matrix.column.is_some() => self.step_matrix(motion),
            Screen::Compare => self.step_cursor(motion),
            Screen::Errors => self.errors.step(motion),
            Screen::Model => self.browser.step(motion),
            Screen::Patterns => {
                self.patterns.selected = motion.along(self.patterns.selected, self.patterns.rows.len())
            }
        }
        Ok(())
    }

    pub(super) fn open_selected(&mut self) -> Outcome {
        match self.screen {
            Screen::Sentences => self.switch_to(Screen::Compare),
            Screen::Compare if self.why.is_focused => self.open_path(),
            Screen::Compare if self.matrix.column.is_some() => self.choose_cell(),
            Screen::Compare => self.focus_why(),
            Screen::Errors => self.open_errors(),
            Screen::Model => {
                self.browser.toggle();
                Ok(())
            }
            Screen::Patterns => self.list_occurrences(true),
        }
    }

    pub(super) fn back(&mut self) -> Outcome {
        match self.screen {
            Screen::Compare if self.why.is_focused => self.why.is_focused = false,
            Screen::Compare if self.compare.anchor.is_some() => self.compare.anchor = None,
            Screen::Compare if self.matrix.column.is_some() => self.matrix.column = None,
            Screen::Compare if self.repairs.repaired().is_some() => self.repairs = Default::default(),
            Screen::Sentences if !self.list.filter.is_empty() => return self.filter_sentences(""),
            Screen::Sentences | Screen::Compare => self.drop_results(),
            Screen::Model => self.go_to_screen(self.before_model),
            _ => self.go_to_screen(Screen::Compare),
        }
        Ok(())
    }

    pub(super) fn ask_where_to(&mut self) -> Outcome {
        if self.screen == Screen::Model {
            return self.ask_for_tree();
        }
        let count = self.treebank.len();
        self.ask(Prompt::new(format!("Go to sentence 1 to {}", thousands(count)), move |workbench, text| {
            let number =
                text.trim_ascii().replace(',', "").parse().ok().filter(|number| (1..=count).contains(number));
            workbench.go_to_sentence(number.ok_or("There is no such sentence")? - 1);
            if workbench.screen != Screen::Sentences {
                workbench.go_to_screen(Screen::Compare);
            }
            Ok(())
        }))
    }

    pub(super) fn pick_theme(&mut self) -> Outcome {
        let entry = |name: &String| {
            let request = Request::Theme(name.clone());
            let advice = format!("theme = \"{name}\" in config.toml keeps it");
            let choose = move |workbench: &mut Self| {
                workbench.say(&advice)?;
                workbench.request(request.clone())
            };
            Entry::new(name, "", Action::run(choose))
        };
        self.pick(Picker::new("Themes", self.themes.iter().map(entry).collect()))
    }
}
