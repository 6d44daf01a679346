//! Comparing sentences by their words alone, whatever their analyses and boundaries.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

/// The words run together, which splitting and joining words or sentences leaves as it is.
pub fn letters(words: &[&str]) -> String {
    words.concat()
}

/// The share of their pairs of letters that two sentences have in common, from 0 to 1.
pub fn likeness(first: &[&str], second: &[&str]) -> f64 {
    let [first, second] =
        [first, second].map(|words| format!(" {} ", letters(words)).chars().collect::<Vec<_>>());
    let mut counts = FxHashMap::<&[char], usize>::default();
    first.windows(2).for_each(|pair| *counts.entry(pair).or_default() += 1);
    let mut shared = 0;
    for pair in second.windows(2) {
        if let Some(count @ 1..) = counts.get_mut(pair) {
            (*count, shared) = (*count - 1, shared + 1);
        }
    }
    2.0 * f64::from(shared) / (first.len() + second.len() - 2) as f64
}

/// The words of `whole` that spell `part`. Of several such stretches, the one that begins nearest
/// to `near`.
pub fn find(whole: &[&str], part: &[&str], near: usize) -> Option<Range<usize>> {
    let wanted = letters(part);
    let spelling_from = |start: usize| {
        let mut rest = wanted.as_str();
        let count = whole[start..]
            .iter()
            .map_while(|word| rest.strip_prefix(word).map(|after| rest = after))
            .count();
        (rest.is_empty() && count > 0).then_some(start..start + count)
    };
    (0..whole.len()).filter_map(spelling_from).min_by_key(|span| span.start.abs_diff(near))
}

/// The same, or else the stretch that is most like `part`.
pub fn locate(whole: &[&str], part: &[&str], near: usize) -> Range<usize> {
    find(whole, part, near).unwrap_or_else(|| {
        let length = part.len().min(whole.len());
        let matches =
            |start: usize| whole[start..].iter().zip(part).filter(|(a, b)| a == b).count();
        let start = (0..=whole.len() - length)
            .max_by_key(|&start| (matches(start), Reverse(start.abs_diff(near))));
        start.map_or(0..0, |start| start..start + length)
    })
}

/// The start of a sentence, for a message.
pub fn opening(words: &[&str]) -> String {
    const SHOWN: usize = 8;
    words[..words.len().min(SHOWN)].join(" ") + if words.len() > SHOWN { " …" } else { "" }
}
