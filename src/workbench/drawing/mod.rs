//! Lays analyses out on a grid of character cells. Colours and the terminal are the screen's
//! business.

mod arcs;
mod cells;
mod grid;
mod interlinear;
mod outline;
mod signs;
#[cfg(test)]
mod tests;
mod top_down;

pub use arcs::arcs;
pub use cells::{centred, char_width, clipped, guide, is_right_to_left, width};
pub use grid::{Drawing, Ink, Piece};
pub use interlinear::interlinear;
pub use outline::{Folding, Window, outline};
pub use signs::{DOUBT, Signs};
pub use top_down::TopDown;
