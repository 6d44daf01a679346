//! How Penn brackets spell things: labels such as `NP-SBJ-1` or `NP=2`, traces, and brackets in
//! words.

use std::fmt;

/// The tag of an empty node.
pub const EMPTY_TAG: &str = "-NONE-";

/// A phrase label, taken apart.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label<'a> {
    pub category: &'a str,
    pub functions: Vec<&'a str>,
    /// The index shared with traces: the 1 of `NP-1`.
    pub index: Option<u32>,
    /// The index shared across a gapped coordination: the 2 of `NP=2`.
    pub gap: Option<u32>,
}

impl<'a> Label<'a> {
    pub fn parse(text: &'a str) -> Self {
        let category = Self::category_of(text);
        Self::with_suffixes(category, &text[category.len()..])
    }

    /// A category with the function tags and indices that follow it.
    pub(super) fn with_suffixes(category: &'a str, mut rest: &'a str) -> Self {
        let mut label = Self { category, ..Self::default() };
        while let Some(separator @ (b'-' | b'=')) = rest.bytes().next() {
            let end = rest[1..].find(['-', '=']).map_or(rest.len(), |at| at + 1);
            let part = &rest[1..end];
            match (separator, number(part)) {
                (b'=', Some(gap)) => label.gap = Some(gap),
                (_, Some(index)) => label.index = Some(index),
                _ if part.is_empty() => {}
                _ => label.functions.push(part),
            }
            rest = &rest[end..];
        }
        label
    }

    /// The label without function tags and indices. `-NONE-` and `-LRB-` stay whole.
    pub fn category_of(text: &str) -> &str {
        if text.starts_with(['-', '=']) {
            return text;
        }
        let end = text.bytes().position(|byte| byte == b'-' || byte == b'=');
        &text[..end.unwrap_or(text.len())]
    }
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.category)?;
        for function in &self.functions {
            write!(f, "-{function}")?;
        }
        if let Some(gap) = self.gap {
            write!(f, "={gap}")?;
        }
        self.index.map_or(Ok(()), |index| write!(f, "-{index}"))
    }
}

/// Splits the leaf of an empty node into its kind and index: `*T*-1` is `("*T*", Some(1))`.
pub fn split_trace(leaf: &str) -> (&str, Option<u32>) {
    match leaf.rsplit_once('-').map(|(kind, index)| (kind, number(index))) {
        Some((kind, Some(index))) if !kind.is_empty() => (kind, Some(index)),
        _ => (leaf, None),
    }
}

/// The index of a leaf that is spelled as a trace. The number at the end of a CorpusSearch ID is
/// none.
pub fn trace_index(leaf: &str) -> Option<u32> {
    split_trace(leaf).1.filter(|_| leaf.starts_with(['*', '0']))
}

/// A word as brackets can hold it.
pub fn escape_brackets(word: &str) -> String {
    if word.contains(['(', ')']) {
        word.replace('(', "-LRB-").replace(')', "-RRB-")
    } else {
        word.to_owned()
    }
}

pub fn unescape_brackets(word: &str) -> String {
    word.replace("-LRB-", "(").replace("-RRB-", ")")
}

fn number(text: &str) -> Option<u32> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_come_apart_and_go_back() {
        for text in ["NP", "NP-SBJ-1", "NP=2", "NP-SBJ=2-1", "ADVP|PRT", "-NONE-", "-LRB-", "PRP$"]
        {
            assert_eq!(Label::parse(text).to_string(), text);
        }
        let label = Label::parse("S-TTL-3-FRM");
        assert_eq!(
            (label.category, label.functions, label.index),
            ("S", vec!["TTL", "FRM"], Some(3))
        );
    }

    #[test]
    fn traces_split_at_their_index() {
        assert_eq!(split_trace("*T*-12"), ("*T*", Some(12)));
        assert_eq!(split_trace("*"), ("*", None));
        assert_eq!(split_trace("-1"), ("-1", None));
    }
}
