//! The tutorial's step, above whatever screen is open.

use ratatui::layout::Rect;

use super::canvas::{Canvas, wrapped};
use crate::formats::user_folders;
use crate::workbench::Workbench;

/// A frame's two sides, with their margins.
const TRIM: u16 = 4;
/// The screens below need the other rows of the smallest window.
const MOST_LINES: usize = 3;
/// Its presence in the data folder says that the tutorial has been mentioned.
const MARKER: &str = "tutorial-mentioned";

/// Draws the step, if the tutorial is under way, and returns what is left of the body.
pub fn draw(canvas: &mut Canvas, workbench: &Workbench, body: Rect) -> Rect {
    let Some(lesson) = workbench.tutor.lesson(&workbench.keymap) else { return body };
    let lines = wrapped(&lesson.text, usize::from(body.width - TRIM));
    let height = lines.len().min(MOST_LINES) as u16 + 2;
    let (step, steps) = lesson.position;
    let key = workbench.keymap.way_to("tutorial");
    let note =
        if step < steps { format!("{step} of {steps} · {key} goes on") } else { String::new() };
    let inside =
        canvas.frame(Rect { height, ..body }, &format!("Tutorial: {}", lesson.title), &note, true);
    lines.iter().enumerate().for_each(|(y, line)| _ = canvas.row(inside, y).put(line, "heading"));
    Rect { y: body.y + height, height: body.height - height, ..body }
}

/// Names the tutorial on the very first screen that has nothing more pressing to say.
pub fn mention_once(workbench: &mut Workbench) {
    let folder = workbench.corpus.sources.open.data_folder.clone();
    let Some(folder) = folder.or_else(|| Some(user_folders()?.data_dir().to_owned())) else {
        return;
    };
    if workbench.notices.shown().is_some() || folder.join(MARKER).exists() {
        return;
    }
    // Where the marker cannot be written, the only harm is another mention.
    _ = std::fs::create_dir_all(&folder).and_then(|()| std::fs::write(folder.join(MARKER), ""));
    let key = workbench.keymap.way_to("tutorial");
    _ = workbench.notices.say(format!("New here? {key} starts a tutorial of ten minutes"));
}
