//! Sending a key, a click or a general command to the part that it is meant for.

pub mod files;
pub mod focus;
pub mod keys;
pub mod mouse;
pub mod popups;
