//! Why an edit cannot be made.

/// Why an edit was not made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub(super) String);

pub(super) fn refuse<T>(reason: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal(reason.into()))
}

/// A label or word as typed, if brackets can be written around it.
pub(super) fn token<'a>(text: &'a str, what: &str) -> Result<&'a str, Refusal> {
    let text = text.trim_ascii();
    if text.is_empty() {
        return refuse(format!("a {what} cannot be empty"));
    }
    if text.contains(|c: char| matches!(c, '(' | ')' | ' ') || c.is_control()) {
        return refuse(format!("a {what} cannot hold spaces or brackets"));
    }
    Ok(text)
}
