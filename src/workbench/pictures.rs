//! Writing what is on screen to a file, to show to others.

use super::popup::Prompt;
use super::{Outcome, Pane, Workbench, write_new_file};
use crate::formats::drawing::{Figure, latex, latex_document, svg};

impl Workbench {
    fn picture(&self, path: &str) -> Result<String, &'static str> {
        let marked = Pane::BOTH.map(|pane| Vec::from_iter(self.compare.diff.differing(pane as usize)));
        let other = self.rival().map_or("Predicted", |rival| &rival.name);
        let captions = if self.compare.panes().count() == 2 { ["Gold", other] } else { [""; 2] };
        let figure = |(pane, annotation): (Pane, _)| Figure {
            caption: captions[pane as usize],
            annotation,
            marked: &marked[pane as usize],
        };
        let figures: Vec<_> = self.compare.panes().map(figure).collect();
        match path.rsplit_once('.') {
            Some((_, "svg")) => Ok(svg(&figures)),
            Some((_, "tex")) => Ok(latex_document(&figures.iter().map(latex).collect::<Vec<_>>().join("\n"))),
            _ => Err("The name must end in .svg or .tex"),
        }
    }

    pub(super) fn export_picture(&mut self) -> Outcome {
        self.compare.focused().ok_or("There is nothing here to draw")?;
        let write = |workbench: &mut Self, path: &str| {
            write_new_file(path, workbench.picture(path)?.as_bytes())?;
            workbench.say(format!("Wrote {path}"))
        };
        let prompt =
            Prompt::new("Draw to", write).holding(format!("sentence-{}.svg", self.compare.sentence + 1));
        self.ask(prompt.advising("A name that ends in .svg, or in .tex for LaTeX"))
    }
}
