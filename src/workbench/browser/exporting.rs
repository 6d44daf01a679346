//! Writing a tree, or the whole model as it is pruned here, to a file.

use std::sync::Arc;

use super::Browser;
use crate::model::Model;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::jobs::Jobs;
use crate::workbench::models::Models;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::paths::write_new_file;
use crate::workbench::popup::{Action, Entry, Picker, Popups, Prompt};
use crate::workbench::screen::Screen;
use crate::workbench::screens::Screens;
use crate::workbench::wording::counted;

impl Browser {
    /// Writes the whole tree, the rows in view or the path to the cursor, as DOT or JSON.
    pub fn export_tree(&mut self, popups: &mut Popups) -> Outcome {
        self.enter()?;
        let view = self.shown()?;
        let name = view.classifier().name().replace(|c: char| !c.is_alphanumeric(), "-");
        let extents = [
            ("the path to this node", view.path_to(self.node())),
            ("the unfolded nodes", self.rows.iter().map(|&(node, _)| node).collect()),
            ("the whole tree", view.nodes_to_depth(usize::MAX)),
        ];
        let mut entries = Vec::new();
        for (extent, nodes) in extents {
            for (format, extension) in [("Graphviz DOT", "dot"), ("JSON", "json")] {
                let (text, detail) =
                    (format!("{extent}, as {format}"), counted(nodes.len(), "node"));
                let (nodes, file) = (nodes.clone(), format!("{name}.{extension}"));
                let ask = move |browser: &Self, popups: &mut Popups| -> Outcome {
                    let view = browser.shown()?;
                    let text = match extension {
                        "dot" => view.to_dot(&nodes),
                        _ => format!("{:#}\n", view.to_json(&nodes)),
                    };
                    let write = move |path| Call::with(write_text, (path, text.clone()));
                    popups.ask(Prompt::new("Write to", write).holding(file))
                };
                entries.push(Entry::new(text, detail, Action::Run(Call::new(ask))));
            }
        }
        popups.pick(Picker::new("Export", entries))
    }

    /// The model in use, where it is not the one on show and the Model screen is not open.
    fn parser_elsewhere(&self, screens: &Screens) -> Option<&Arc<Model>> {
        self.parser.as_ref().filter(|_| screens.current() != Screen::Model)
    }

    pub fn ask_to_save(&self, screens: &Screens, popups: &mut Popups) -> Outcome {
        let parser = self.parser_elsewhere(screens);
        let name = parser.or(self.model.as_ref()).ok_or("No model is open")?.name();
        let suffix = if self.is_repruned && parser.is_none() { "-pruned" } else { "" };
        let prompt = Prompt::new("Save the model as", |path| Call::with(Self::save, path));
        popups.ask(prompt.holding(format!("{name}{suffix}.model")))
    }

    fn save(
        &self,
        screens: &Screens,
        models: &mut Models,
        jobs: &Jobs,
        notices: &mut Notices,
        agenda: &mut Agenda,
        path: String,
    ) -> Outcome {
        let shown = Model::clone(self.model.as_ref().ok_or("No model is open")?);
        let parser = self.parser_elsewhere(screens);
        let model = parser.cloned().unwrap_or_else(|| {
            Arc::new(self.classifiers.iter().fold(shown, Model::with_classifier))
        });
        write_new_file(&path, &model.to_bytes())?;
        // A model that is only on show never becomes the parser.
        let is_in_use = self.parser.is_none();
        if is_in_use || parser.is_some() {
            models.note_saved(jobs);
        }
        if is_in_use && self.is_repruned {
            models.put_in_use(agenda, model);
        }
        notices.say(format!("Saved. Open it later with --model {path}"))
    }
}

fn write_text(notices: &mut Notices, (path, text): (String, String)) -> Outcome {
    write_new_file(&path, text.as_bytes())?;
    notices.say(format!("Wrote {path}"))
}
