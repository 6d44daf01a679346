//! How a command ends.

/// Why a command could not be done, in words for the person who gave it.
#[derive(Debug)]
pub struct Problem(pub String);

impl<T: std::fmt::Display> From<T> for Problem {
    fn from(cause: T) -> Self {
        Self(cause.to_string())
    }
}

pub type Outcome = Result<(), Problem>;
