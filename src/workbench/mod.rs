//! What is open, the cursor, the commands and the background jobs. Nothing here knows a terminal:
//! keys come in by name, and the screen reads the state.
//!
//! The workbench is a set of parts, each with its own state and methods. The modules below are in
//! layers, and each imports only from its own layer and those before it.

// Plain values, and the means by which parts work together.
mod agenda;
mod call;
pub mod diff;
pub mod drawing;
mod events;
pub mod item;
mod motion;
mod outcome;
mod screen;
mod wording;

// The parts that nearly every command uses.
mod compare;
mod host;
pub mod jobs;
mod keymap;
mod notices;
mod paths;
pub mod popup;
mod screens;

// The treebank, what it is compared with, and the order in which it is gone through.
mod corpus;
mod models;
mod predictions;
mod queue;
mod results;
mod search;
pub mod sentence_files;
mod validity;

// What is done on each screen.
pub mod browser;
pub mod comparing;
mod editing;
pub mod errors;
pub mod explaining;
mod fixing;
pub mod patterns;
mod review;
mod tutorial;

// From keys and clicks to calls.
pub mod commands;
mod routing;

// The whole, and those who drive it.
mod hub;
pub mod simulation;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use compare::{Layout, Pane};
pub use corpus::Sources;
pub use editing::shortcuts::Shortcuts;
pub use host::Request;
pub use hub::Workbench;
pub use notices::Tone;
pub use routing::mouse::Target;
pub use screen::Screen;
pub use wording::{counted, thousands};
