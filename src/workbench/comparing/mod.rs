//! The Compare screen: what its panes show, how they are laid out, and moving about in them.

pub mod moving;
pub mod panes;
pub mod parses;
pub mod pictures;
pub mod repairs;
mod sides;
pub mod view;
