//! Writing what is on screen to a file, to show to others.

use crate::formats::drawing::{Figure, latex, latex_document, svg};
use crate::workbench::call::Call;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::paths::write_new_file;
use crate::workbench::popup::{Popups, Prompt};
use crate::workbench::results::Results;

pub fn export_picture(compare: &Compare, popups: &mut Popups) -> Outcome {
    compare.focused().ok_or("There is nothing here to draw")?;
    let prompt = Prompt::new("Draw to", |path| Call::with(write_picture, path))
        .holding(format!("sentence-{}.svg", compare.sentence + 1))
        .advising("A name that ends in .svg, or in .tex for LaTeX");
    popups.ask(prompt)
}

fn write_picture(
    compare: &Compare,
    results: &Results,
    notices: &mut Notices,
    path: String,
) -> Outcome {
    write_new_file(&path, picture(compare, results, &path)?.as_bytes())?;
    notices.say(format!("Wrote {path}"))
}

fn picture(compare: &Compare, results: &Results, path: &str) -> Result<String, &'static str> {
    let marked = Pane::BOTH.map(|pane| Vec::from_iter(compare.diff.differing(pane as usize)));
    let other = results.rival(compare).map_or("Predicted", |rival| &rival.name);
    let captions = if compare.panes().count() == 2 { ["Gold", other] } else { [""; 2] };
    let figure = |(pane, annotation): (Pane, _)| Figure {
        caption: captions[pane as usize],
        annotation,
        marked: &marked[pane as usize],
    };
    let figures: Vec<_> = compare.panes().map(figure).collect();
    match path.rsplit_once('.') {
        Some((_, "svg")) => Ok(svg(&figures)),
        Some((_, "tex")) => {
            Ok(latex_document(&figures.iter().map(latex).collect::<Vec<_>>().join("\n")))
        }
        _ => Err("The name must end in .svg or .tex"),
    }
}
