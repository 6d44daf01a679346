//! What every screen has around it: the header, the status and the hint bar.

use ratatui::layout::{Margin, Rect};

use super::canvas::Canvas;
use super::notice;
use super::wording::{CONFLICT, badge};
use super::{compare, errors, lesson, model, patterns, popups, sentences};
use crate::store::Verdict;
use crate::workbench::commands::{self, shown};
use crate::workbench::drawing::{clipped, width};
use crate::workbench::jobs::Slot;
use crate::workbench::popup::Popup;
use crate::workbench::{Screen, Target, Workbench, counted, thousands};

const SMALLEST: (u16, u16) = (80, 24);

pub fn draw(canvas: &mut Canvas, workbench: &mut Workbench) {
    let area = canvas.buffer.area;
    canvas.tint(area, "screen");
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        let advice = format!(
            "This window is {}×{}.\ntreebench needs {}×{}.\nq quits.",
            area.width, area.height, SMALLEST.0, SMALLEST.1
        );
        return canvas.advise(area, &advice);
    }
    let (body, bar) =
        (area.inner(Margin::new(0, 1)), Rect { y: area.bottom() - 1, height: 1, ..area });
    let body = lesson::draw(canvas, workbench, body);
    let dock = popups::dock_height(workbench, body);
    let above = Rect { height: body.height - dock, ..body };
    match workbench.screens.current() {
        Screen::Sentences => sentences::draw(canvas, workbench, above),
        Screen::Compare => compare::draw(canvas, workbench, body, dock),
        Screen::Errors => errors::draw(canvas, workbench, above),
        Screen::Model => model::draw(canvas, workbench, above),
        Screen::Patterns => patterns::draw(canvas, workbench, above),
    }
    header(canvas, workbench, Rect { height: 1, ..area });
    popups::draw(canvas, workbench, body, Rect { y: above.bottom(), height: dock, ..body });
    status(canvas, workbench, body);
    hint_bar(canvas, workbench, bar);
}

fn header(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    canvas.tint(area, "bar");
    let mut targets = Vec::new();
    let mut row = canvas.row(area, 0);
    for (number, screen) in Screen::ALL.into_iter().enumerate().rev() {
        let end = row.x + row.room() as u16;
        // In a narrow window two tabs share the space between them, which the open one lights.
        let is_after_open = number > 0 && Screen::ALL[number - 1] == workbench.screens.current();
        let scope = |is_open: bool| if is_open { "tab.active" } else { "tab" };
        let (is_open, is_tight) = (screen == workbench.screens.current(), area.width < 100);
        let gap = if is_tight && number + 1 < Screen::ALL.len() { "" } else { " " };
        row.right(&format!(" {screen:?}{gap}"), scope(is_open));
        row.right(&(number + 1).to_string(), if is_open { "tab.active" } else { "accent" });
        row.right(" ", scope(is_open || is_tight && is_after_open));
        let x = row.x + row.room() as u16;
        let place = Rect { x, width: end - x, ..area };
        let name = format!("{screen:?}").to_lowercase();
        targets
            .extend(commands::named(&name).map(|command| (place, Target::Command(command.name))));
    }
    let (treebank, sentence) = (&workbench.corpus.treebank, workbench.compare.sentence);
    let position = format!(
        " {}/{} ",
        thousands((sentence + 1).min(treebank.len())),
        thousands(treebank.len())
    );
    let document = if treebank.is_empty() {
        treebank.documents().next()
    } else {
        Some(treebank.document(sentence))
    };
    let name = document
        .and_then(|document| document.path().file_name())
        .unwrap_or_default()
        .to_string_lossy();
    if area.width >= 110 {
        row.put(" treebench ", "key");
    }
    if workbench.corpus.has_unsaved() {
        row.put(" NOT SAVED", "error");
    }
    if workbench.macros.is_recording() {
        row.put(" RECORDING", "warning");
    }
    let tally = treebank.tally();
    let verdicts = [Verdict::Accept, Verdict::Correct, Verdict::Flag]
        .map(|verdict| (badge(verdict), tally.of(verdict)));
    let tallies: Vec<_> = [(CONFLICT, tally.conflicts)]
        .into_iter()
        .chain(verdicts)
        .filter(|&(_, tally)| tally > 0)
        .map(|((sign, _, scope), tally)| (format!(" {sign} {}", thousands(tally)), scope))
        .collect();
    // The name gives way to the tallies, down to its first few letters.
    let room = row.room().saturating_sub(width(&position) + 1);
    let spare = room.saturating_sub(tallies.iter().map(|(text, _)| width(text)).sum());
    row.skip(1)
        .put(&clipped(&name, spare.clamp(8, 48).min(room)), "heading")
        .put(&position, "text");
    let pace = workbench.pace.is_known().then(|| (format!("   {}", workbench.pace), "faint"));
    for (text, scope) in tallies.into_iter().chain(pace) {
        if width(&text) < row.room() {
            row.put(&text, scope);
        }
    }
    canvas.targets.extend(targets);
}

/// What the background is busy with, and how far it has come.
fn progress(workbench: &Workbench) -> Option<(String, Option<f64>)> {
    let (jobs, predictions) = (&workbench.jobs, &workbench.predictions);
    if workbench.corpus.is_saving() {
        return Some(("saving".to_owned(), None));
    }
    if let Some((stage, done)) = jobs.watch(Slot::Training).map(|watch| watch.state()) {
        return Some((format!("training: {stage}"), Some(done)));
    }
    if let Some((stage, done)) = [Slot::Inquiry, Slot::Study, Slot::Examples]
        .into_iter()
        .find_map(|slot| Some(jobs.watch(slot)?.state()))
    {
        return Some((stage, Some(done))).filter(|(stage, _)| !stage.is_empty());
    }
    let loading = jobs.watch(Slot::Model).map(|watch| watch.state());
    if let Some((download, done)) = loading.filter(|(stage, _)| !stage.is_empty()) {
        return Some((download, Some(done)));
    }
    if predictions.awaits_advice() {
        return Some(("asking the adviser".to_owned(), None));
    }
    let named = [
        (Slot::Reading, "reading"),
        (Slot::Predicted, "reading the predictions"),
        (Slot::Model, "loading the model"),
        (Slot::Rewrite, "rewriting"),
        (Slot::Search, "searching"),
        (Slot::Learning, "learning"),
    ];
    let named = named
        .into_iter()
        .find(|&(slot, _)| jobs.is_running(slot))
        .map(|(_, name)| (name.to_owned(), None));
    let done = predictions.done as f64 / workbench.corpus.treebank.len().max(1) as f64;
    named.or_else(|| jobs.is_running(Slot::Batch).then(|| ("parsing".to_owned(), Some(done))))
}

/// Notices, results and progress lie over the lowest border.
fn status(canvas: &mut Canvas, workbench: &Workbench, body: Rect) {
    let area = Rect { y: body.bottom() - 1, height: 1, ..body.inner(Margin::new(1, 0)) };
    let mut row = canvas.row(area, 0);
    let notice = notice::shown(workbench);
    let left = notice.map_or(0, |(_, text)| width(text));
    if let Some((stage, done)) =
        progress(workbench).filter(|(stage, _)| left + width(stage) + 20 < row.room())
    {
        if let Some(done) = done {
            let bar = super::canvas::gauge(done, 10);
            row.right(" ", "text")
                .right(&"·".repeat(10 - width(&bar)), "gauge.track")
                .right(&bar, "gauge");
        }
        row.right(&format!(" {stage} "), "faint");
    }
    if let Some(notice) = notice {
        notice::draw(canvas, workbench, body, notice);
    } else if !matches!(
        workbench.popups.last(),
        Some(Popup::Rewrite(_) | Popup::Conflict(_) | Popup::SameFault(_))
    ) && let Some(results) =
        workbench.results.list().filter(|_| workbench.is_in(commands::Scope::Reviewing))
    {
        let position = match results.places.len() {
            0 => " no matches ".to_owned(),
            all if workbench.screens.current() == Screen::Sentences => {
                format!(" {} ", counted(all, "place"))
            }
            all => format!(" {} of {} ", thousands(results.at + 1), thousands(all)),
        };
        row.put(&position, "match").put(&format!(" {} ", results.title), "text");
    }
}

fn hint_bar(canvas: &mut Canvas, workbench: &Workbench, area: Rect) {
    canvas.tint(area, "bar");
    let mut row = canvas.row(area, 0);
    if let Some(hints) = popups::hints(workbench) {
        hints.iter().for_each(|(key, hint)| {
            _ = row.skip(1).put(key, "key").skip(1).put(hint, "text").skip(1)
        });
        return;
    }
    let key_of = |command| workbench.keymap.keys(command).next().map(shown);
    let mut targets = Vec::new();
    for command in ["help", "palette"].into_iter().filter_map(commands::named) {
        let (key, end) = (key_of(command).unwrap_or_default(), row.x + row.room() as u16);
        row.right(&format!(" {} ", command.hint), "text").right(&format!(" {key}"), "key");
        let x = row.x + row.room() as u16;
        targets.push((Rect { x, width: end - x, ..area }, Target::Command(command.name)));
    }
    for (key, command) in
        workbench.hints().into_iter().filter_map(|command| Some((key_of(command)?, command)))
    {
        let hint = workbench.hint(command);
        let (x, cells) = (row.x, width(&key) + width(hint) + 3);
        if cells <= row.room() {
            row.skip(1).put(&key, "key").skip(1).put(hint, "text").skip(1);
            targets.push((Rect { x, width: cells as u16, ..area }, Target::Command(command.name)));
        }
    }
    canvas.targets.extend(targets);
}
