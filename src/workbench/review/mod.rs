//! Reviewing sentences, alone and in a team: verdicts, conflicts, and what others do on disk.

pub mod conflicts;
pub mod exporting;
pub mod finding;
pub mod pace;
pub mod team;
pub mod verdicts;
pub mod watching;
