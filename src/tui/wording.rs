//! The signs, names and figures that several screens show.

use crate::store::Verdict;
use crate::treebank::Annotation;
use crate::treebank::dependency::UnitKind;
use crate::workbench::Workbench;

/// The sign, name and colour of a conflict.
pub const CONFLICT: (&str, &str, &str) = ("✗", "conflict", "error");

/// The same of a verdict.
pub fn badge(verdict: Verdict) -> (&'static str, &'static str, &'static str) {
    match verdict {
        Verdict::Accept => ("✓", "accepted", "good"),
        Verdict::Correct => ("✎", "corrected", "accent"),
        Verdict::Flag => ("⚑", "flagged", "warning"),
        Verdict::Skip => ("»", "skipped", "faint"),
        Verdict::Draft => ("•", "draft", "warning"),
    }
}

/// Why there is no model, and what to do about it.
pub fn lack_of_model(workbench: &Workbench) -> String {
    match &workbench.predictions.absence {
        Some(absence) => format!("{absence}\nT trains a model on this treebank. M opens another."),
        None => "Loading the model…".to_owned(),
    }
}

/// Whether the words are written with nothing between them.
pub fn is_unspaced(annotation: &Annotation) -> bool {
    annotation.dependencies().is_some_and(|graph| graph.kind() == UnitKind::Bunsetsu)
}

/// The name of the score that suits an analysis.
pub fn measure(annotation: &Annotation) -> &'static str {
    match annotation {
        Annotation::Dependencies(_) => "LAS",
        Annotation::Tagged(_) => "tags",
        _ => "F1",
    }
}

/// A probability in four characters, or in scientific notation where that would show nothing.
pub fn probability(value: impl Into<f64>) -> String {
    match value.into() {
        value if value > 0.0 && value < 0.005 => format!("{value:.0e}"),
        value => format!("{value:.2}"),
    }
}
