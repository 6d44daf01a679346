//! Panels as plain text, for the command line and for reports.

use std::sync::Arc;

use super::case::Pairing;
use super::detail::Detail;
use super::panel::Panel;
use super::replay::Replay;
use crate::model::Model;
use crate::treebank::Annotation;

/// The width of the margin, in which a line's label stands.
const MARGIN: usize = 10;

/// The title, and each line below it. No line is wrapped, so that each can be searched.
pub fn to_text(panel: &Panel) -> String {
    let [title, ..] = panel.titles();
    let mut text = format!("  {title}\n");
    for line in panel.lines(Detail::BRIEF, false) {
        let margin = if line.is_full_width() { 0 } else { MARGIN };
        text += &format!("    {:margin$}{}\n", line.label, line.text);
    }
    text
}

/// Why the parser left gold, at the `most` telling of the places where it did.
pub fn errors_told(
    model: &Model,
    gold: &Annotation,
    parsed: &Annotation,
    most: usize,
) -> Vec<Panel> {
    let [gold, parsed] = [gold, parsed].map(|own| Replay::new(model, Arc::new(own.clone())));
    let pairing = Pairing { model, gold: Some(&gold), parsed: Some(&parsed), is_models_best: true };
    pairing.errors().into_iter().take(most).map(|case| Panel::new(case, 0)).collect()
}
