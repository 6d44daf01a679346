//! Pickers, prompts and sheets.

use ratatui::layout::{Constraint, Position, Rect};
use tui_input::Input;

use super::canvas::{Canvas, wrapped};
use super::compare::panel_height;
use super::paragraph::{hanging, plain, span};
use super::{help, jump};
use crate::workbench::drawing::{centred, char_width, clipped, width};
use crate::workbench::popup::{Picker, Popup, Prompt, Sheet, Typing};
use crate::workbench::{Screen, Target, Workbench, item, thousands};

/// The rows that the top pop-up takes from the foot of the screen.
pub fn dock_height(workbench: &Workbench, body: Rect) -> u16 {
    // Where no panel would fit above it, it takes the panel's whole place, and the trees stay as
    // they are.
    let line =
        if workbench.screens.current() == Screen::Compare && panel_height(workbench, body) <= 10 {
            panel_height(workbench, body)
        } else {
            4
        };
    match workbench.popups.last() {
        Some(Popup::Picker(picker)) if picker.is_docked => panel_height(workbench, body),
        Some(Popup::Prompt(prompt)) if !prompt.is_tall => line,
        Some(Popup::Rewrite(_) | Popup::SameFault(_)) => line,
        Some(Popup::Conflict(_) | Popup::Jump(_)) => panel_height(workbench, body),
        _ => 0,
    }
}

pub fn hints(workbench: &Workbench) -> Option<&'static [(&'static str, &'static str)]> {
    Some(match workbench.popups.last()? {
        Popup::Picker(picker) if picker.typing == Typing::Answers => {
            &[("y", "yes"), ("n", "no"), ("esc", "stop")]
        }
        Popup::Picker(picker) if picker.typing == Typing::Browses => &[
            ("type", "a name or a path"),
            ("tab", "complete"),
            ("enter", "open"),
            ("esc", "cancel"),
        ],
        Popup::Picker(picker) if picker.typing == Typing::Searches => &[
            ("type", "a word or a label"),
            ("↑↓", "choose"),
            ("enter", "go there"),
            ("esc", "cancel"),
        ],
        Popup::Jump(jump) if jump.selected.is_some() => {
            &[("↑↓", "preview"), ("enter", "make this fix"), ("esc", "cancel")]
        }
        Popup::Jump(jump) if jump.at.is_none() => &[
            ("letter", "go there"),
            ("digit", "make that fix"),
            ("↓", "preview"),
            ("space", "scroll"),
            ("esc", "cancel"),
        ],
        // Any command works there, so the bar is the screen's own.
        Popup::Jump(_) => return None,
        Popup::SameFault(_) => {
            &[("y", "mend it"), ("n", "leave it"), ("!", "mend all the rest"), ("esc", "stop here")]
        }
        Popup::Picker(picker) if picker.number_of(0).is_some() && picker.letters().is_some() => &[
            ("digit", "take"),
            ("letter", "end the bracket there"),
            ("type", "to narrow"),
            ("esc", "cancel"),
        ],
        Popup::Picker(picker) if picker.number_of(0).is_some() => &[
            ("digit", "take"),
            ("type", "to narrow"),
            ("↑↓", "choose"),
            ("enter", "take"),
            ("esc", "cancel"),
        ],
        Popup::Picker(picker) if picker.letters().is_some() => &[
            ("letter", "take that place"),
            ("↑↓", "preview"),
            ("enter", "take"),
            ("type", "to narrow"),
            ("esc", "cancel"),
        ],
        Popup::Picker(_) => {
            &[("type", "to narrow"), ("↑↓", "choose"), ("enter", "take"), ("esc", "cancel")]
        }
        Popup::Prompt(prompt) if prompt.is_tall => {
            &[("enter", "apply"), ("ctrl-j", "new line"), ("esc", "cancel")]
        }
        Popup::Prompt(_) => &[("enter", "done"), ("ctrl-u", "clear"), ("esc", "cancel")],
        Popup::Help(_) | Popup::Sheet(_) => {
            &[("↑↓", "scroll"), ("space", "next page"), ("esc", "close")]
        }
        Popup::Rewrite(_) => &[
            ("←→", "matches"),
            ("space", "leave this sentence out"),
            ("enter", "apply"),
            ("esc", "cancel"),
        ],
        Popup::Conflict(contest) if !contest.can_take() => &[
            ("<", "let it go"),
            ("F", "keep the file everywhere"),
            ("n", "next"),
            ("u", "undo"),
            ("esc", "close"),
        ],
        Popup::Conflict(contest) if contest.is_with_source() => &[
            ("<", "keep left"),
            (">", "take right"),
            ("F", "keep the file everywhere"),
            ("n", "next"),
            ("esc", "close"),
        ],
        Popup::Conflict(_) => &[
            ("<", "keep left"),
            (">", "take right"),
            ("n", "next"),
            ("↑↓", "look"),
            ("u", "undo"),
            ("esc", "close"),
        ],
    })
}

pub fn draw(canvas: &mut Canvas, workbench: &mut Workbench, body: Rect, dock: Rect) {
    let centre = |columns: u16, rows: u16| {
        body.centered(
            Constraint::Length(columns.min(body.width - 4)),
            Constraint::Length(rows.min(body.height - 2)),
        )
    };
    if !workbench.popups.is_empty() {
        canvas.targets = vec![(canvas.buffer.area, Target::Command("back"))];
    }
    let (keymap, shortcuts) = (&workbench.keymap, &workbench.shortcuts);
    match workbench.popups.last_mut() {
        Some(Popup::Picker(picker)) if picker.is_docked => self::picker(canvas, picker, dock),
        Some(Popup::Picker(picker)) if picker.wraps => {
            wrapping_picker(canvas, picker, body.centered_horizontally(Constraint::Max(130)))
        }
        Some(Popup::Picker(picker)) => {
            let widest = widest_entry(picker);
            let columns =
                (widest.unwrap_or(0).max(width(&picker.title) + 10) + 8).clamp(56, 130) as u16;
            // A path may lead to any number of entries, and the box keeps its size meanwhile.
            let (columns, rows) = if picker.typing == Typing::Browses {
                (110, 28)
            } else {
                (columns, picker.entries.len().clamp(3, 28))
            };
            self::picker(canvas, picker, centre(columns, rows as u16 + 3));
        }
        Some(Popup::Prompt(prompt)) if prompt.is_tall => editor(canvas, prompt, body),
        Some(Popup::Prompt(prompt)) => self::prompt(canvas, prompt, dock),
        Some(Popup::Help(top)) => {
            help::draw(canvas, (keymap, shortcuts), workbench.screens.current(), top, body)
        }
        Some(Popup::Sheet(sheet)) => self::sheet(canvas, sheet, centre(120, 30)),
        Some(Popup::Rewrite(preview)) => {
            let (position, sentences) = preview.summary();
            let inside = canvas.overlay(dock, "Rewrite", &position, true);
            canvas
                .row(inside, 0)
                .put(&format!("Enter changes {sentences}, as one step that u undoes."), "text");
            if preview.is_left_out() {
                canvas.row(inside, 1).put("This sentence is left out.", "warning");
            }
        }
        Some(Popup::Jump(own)) => jump::draw(canvas, own, dock),
        Some(Popup::SameFault(offers)) => {
            let [confirmed, answered, places] = offers.counts;
            let position =
                format!("{} of {}", thousands(answered + 1), thousands(places.max(answered + 1)));
            let inside = canvas.overlay(dock, "The same fault?", &position, true);
            let what = item::describe(&offers.shown.pair[0], offers.shown.item);
            canvas.row(inside, 0).put(&what, "heading");
            let so_far = format!(
                "{} confirmed so far. They are saved at the end, as one step that u undoes.",
                thousands(confirmed)
            );
            canvas.row(inside, 1).put(&so_far, "faint");
        }
        Some(Popup::Conflict(contest)) => {
            let position = format!(
                "{} of {}",
                thousands(contest.position.0 + 1),
                thousands(contest.position.1)
            );
            let inside = canvas.overlay(dock, "Conflict", &position, true);
            let lines = contest
                .explanation
                .iter()
                .flat_map(|line| wrapped(line, usize::from(inside.width)));
            inside
                .rows()
                .zip(lines)
                .for_each(|(place, line)| _ = canvas.row(place, 0).put(&line, "text"));
        }
        None => {}
    }
}

/// One line of typing, less its first `hidden` columns.
fn input_line(canvas: &mut Canvas, text: &str, caret: Option<usize>, line: Rect, hidden: usize) {
    let mut skipped = 0;
    let is_hidden = |c: &char| {
        let is_hidden = skipped < hidden;
        skipped += if is_hidden { char_width(*c) } else { 0 };
        is_hidden
    };
    let shown: String = text.chars().skip_while(is_hidden).collect();
    canvas.row(line, 0).put(&shown, "heading");
    if let Some(caret) = caret {
        canvas.caret = Some(Position::new(line.x + caret.saturating_sub(skipped) as u16, line.y));
    }
}

/// The first row of an area as a field. Returns the columns that are scrolled away.
fn field(canvas: &mut Canvas, input: &Input, area: Rect) -> usize {
    canvas.row(area, 0).put("›", "key");
    let line = Rect { x: area.x + 2, width: area.width - 2, height: 1, ..area };
    let hidden = input.visual_scroll(usize::from(line.width) - 1);
    input_line(canvas, input.value(), Some(input.visual_cursor()), line, hidden);
    hidden
}

/// The first entries stand for all of a long list.
fn widest_entry(picker: &Picker) -> Option<usize> {
    picker.entries.iter().take(200).map(|entry| width(&entry.text) + width(&entry.detail)).max()
}

fn picker(canvas: &mut Canvas, picker: &Picker, area: Rect) {
    let note = format!(
        "{}/{}",
        thousands((picker.selected + 1).min(picker.shown.len())),
        thousands(picker.shown.len())
    );
    let inside = canvas.overlay(area, &picker.title, &note, true);
    let mut below = inside;
    if picker.typing != Typing::Answers {
        field(canvas, &picker.input, inside);
        (below.y, below.height) = (below.y + 1, below.height - 1);
    }
    if picker.shown.is_empty() {
        return canvas.advise(below, "Nothing fits.");
    }
    // Details stay near their texts in a wide panel.
    let widest = widest_entry(picker);
    let spare = usize::from(below.width).saturating_sub(widest.unwrap_or(0).max(36) + 7);
    // Where texts are cut short, the selected one is written out at the foot.
    if widest.is_some_and(|widest| widest + 2 > usize::from(below.width)) && below.height > 8 {
        below.height -= 3;
        let text = &picker.entries[picker.shown[picker.selected].0].text;
        let foot = Rect { y: below.bottom(), height: 3, ..below };
        wrapped(text, usize::from(foot.width))
            .iter()
            .enumerate()
            .for_each(|(y, line)| _ = canvas.row(foot, y).put(line, "accent"));
    }
    canvas.list(below, picker.shown.len(), Some(picker.selected), |row, at| {
        let (entry, lit) = (&picker.entries[picker.shown[at].0], &picker.shown[at].1);
        let letters =
            picker.letters().zip(entry.item).map(|(own, item)| own.of(item).unwrap_or(""));
        if let Some(letters) = letters {
            row.put(letters, "match.letter").skip(3 - letters.len());
        } else if picker.number_of(0).is_some() {
            row.cell(&picker.number_of(at).map_or(String::new(), |own| own.to_string()), 2, "key");
        }
        row.right(&" ".repeat(if picker.is_docked { spare } else { 0 }), "text");
        row.right(&format!("  {}", clipped(&entry.detail, row.room() / 2)), "faint").matched(
            &entry.text,
            lit,
            "text",
        );
    });
}

/// A picker whose entries are whole sentences, each with its detail below it.
fn wrapping_picker(canvas: &mut Canvas, picker: &Picker, area: Rect) {
    let listed = picker.shown.len();
    let position =
        format!("{}/{}", thousands((picker.selected + 1).min(listed)), thousands(listed));
    let is_searching = picker.typing == Typing::Searches && picker.found.is_none();
    let note = match picker.found {
        _ if is_searching => "searching…".to_owned(),
        Some(found) if found > listed => format!("{position} of {}", thousands(found)),
        _ => position,
    };
    let inside = canvas.overlay(area, &picker.title, &note, true);
    field(canvas, &picker.input, inside);
    let below = Rect { y: inside.y + 1, height: inside.height - 1, ..inside };
    if listed == 0 && !is_searching {
        return canvas.advise(below, "Nothing fits.");
    }
    let columns = usize::from(below.width);
    canvas.tall_list(below, listed, picker.selected, |at| {
        let entry = &picker.entries[picker.shown[at].0];
        let detail = hanging(&[span("  ", "text")], &[], &[span(&entry.detail, "faint")], columns);
        [plain(&entry.text, "text", columns), detail].concat()
    });
}

fn prompt(canvas: &mut Canvas, prompt: &Prompt, area: Rect) {
    let inside = canvas.overlay(area, &prompt.title, "", true);
    let hidden = field(canvas, &prompt.input, inside);
    let mut row = canvas.row(inside, 1);
    let Some(problem) = &prompt.problem else {
        row.skip(2).put(&prompt.advice, "faint");
        return;
    };
    // A syntax error is its cause, the text, and a caret under the mistake.
    let cause = problem.lines().next().unwrap_or_default();
    let is_here = problem
        .lines()
        .nth(1)
        .is_some_and(|text| text.trim_ascii() == prompt.input.value().trim_ascii());
    let column = problem.lines().nth(2).and_then(|line| line.find('^')).filter(|_| is_here);
    match column.map(|column| column.saturating_sub(hidden).min(row.room() - 1)) {
        Some(column) if column + width(cause) + 2 > row.room() && column > width(cause) => {
            row.skip(column - width(cause) - 1).put(cause, "warning").skip(1).put("^", "error")
        }
        Some(column) => row.skip(column).put("^ ", "error").put(cause, "warning"),
        None => row.skip(2).put(cause, "warning"),
    };
}

fn editor(canvas: &mut Canvas, prompt: &Prompt, area: Rect) {
    let inside = canvas.overlay(area, &prompt.title, "", true);
    let problem = prompt
        .problem
        .iter()
        .flat_map(|problem| wrapped(problem, usize::from(inside.width)))
        .take(3)
        .collect::<Vec<_>>();
    let height = usize::from(inside.height) - problem.len();
    problem
        .iter()
        .enumerate()
        .for_each(|(y, line)| _ = canvas.row(inside, height + y).put(line, "warning"));
    let lines: Vec<&str> = prompt.input.value().split('\n').collect();
    let (line, column) = prompt.place();
    let spaced = |text: &str| text.replace('\t', " → ");
    let caret = width(&spaced(&lines[line].chars().take(column).collect::<String>()));
    let (top, hidden) =
        (centred(line, lines.len(), height), (caret + 6).saturating_sub(usize::from(inside.width)));
    for (place, at) in inside.rows().zip(top..lines.len()).take(height) {
        canvas.row(place, 0).put(&format!("{:>3}", at + 1), "faint");
        let text = Rect { x: place.x + 4, width: place.width - 4, ..place };
        input_line(canvas, &spaced(lines[at]), (at == line).then_some(caret), text, hidden);
    }
}

fn sheet(canvas: &mut Canvas, sheet: &mut Sheet, area: Rect) {
    let inside = canvas.overlay(area, &sheet.title, "", true);
    let lines: Vec<_> =
        sheet.lines.iter().flat_map(|line| wrapped(line, usize::from(inside.width))).collect();
    sheet.top = sheet.top.min(lines.len().saturating_sub(usize::from(inside.height)));
    for (place, line) in inside.rows().zip(&lines[sheet.top..]) {
        canvas.row(place, 0).put(line, "text");
    }
    canvas.scrollbar(inside, sheet.top, lines.len());
}
