//! English for features, their values and labels. Models hold none: it is made when it is shown.

mod catalog;
mod clause;
mod decisions;
mod glosses;
mod values;

pub use catalog::{
    BUNSETSU, Catalog, EMPTIES, MORPHOLOGY, PHRASES, SEGMENTING, TAGGING, WORDS, literal, place,
};
pub use clause::{Mention, Mentions, Mood, Wording};
pub use decisions::Task;
pub use glosses::{Glosses, gloss};
pub use values::{
    Answer, Value, a_label, capitalised, factor, listed, percent, quoted, quoted_words, sequence,
};
