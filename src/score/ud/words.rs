//! Pairs the words of two texts that have the same characters.
//!
//! This is the alignment of the CoNLL 2018 shared task (Zeman and others, 2018), and it breaks
//! ties as that task's scorer does, since another choice would change the figures.

use std::ops::Range;

use super::read::Word;

/// The most cells in the table for one stretch. Real stretches have a few words on each side.
const MAX_CELLS: usize = 1 << 26;

/// For each predicted word, the gold word that it stands for.
pub fn align(gold: &[Word], predicted: &[Word]) -> Vec<Option<usize>> {
    let mut partners = vec![None; predicted.len()];
    let (mut g, mut p) = (0, 0);
    while let (Some(a), Some(b)) = (gold.get(g), predicted.get(p)) {
        if a.is_in_multiword || b.is_in_multiword {
            let (ours, theirs) = stretch(gold, predicted, g, p);
            for (a, b) in common_forms(&gold[ours.clone()], &predicted[theirs.clone()]) {
                partners[theirs.start + b] = Some(ours.start + a);
            }
            (g, p) = (ours.end, theirs.end);
        } else if a.span == b.span {
            partners[p] = Some(g);
            (g, p) = (g + 1, p + 1);
        } else if a.span.start <= b.span.start {
            g += 1;
        } else {
            p += 1;
        }
    }
    partners
}

/// The words on each side that a multiword token at `g` or `p` covers, with those of every other
/// multiword token that overlaps it. They have no characters of their own to be paired by.
fn stretch(
    gold: &[Word],
    predicted: &[Word],
    mut g: usize,
    mut p: usize,
) -> (Range<usize>, Range<usize>) {
    let (a, b) = (&gold[g], &predicted[p]);
    let mut end = if a.is_in_multiword { a.span.end } else { b.span.end };
    g += usize::from(!a.is_in_multiword && a.span.start < b.span.start);
    p += usize::from(!b.is_in_multiword && b.span.start < a.span.start);
    let (first_gold, first_predicted) = (g, p);
    loop {
        let is_inside = |word: &Word| match word.is_in_multiword {
            // A token of no characters is inside too, or the walk would never pass it.
            true => word.span.start < end || word.span.end <= end,
            false => word.span.end <= end,
        };
        let (a, b) = (gold.get(g), predicted.get(p));
        let (word, position) = match (a, b) {
            _ if !a.is_some_and(is_inside) && !b.is_some_and(is_inside) => break,
            (Some(a), Some(b)) if b.span.start < a.span.start => (b, &mut p),
            (Some(a), _) => (a, &mut g),
            (None, Some(b)) => (b, &mut p),
            (None, None) => break,
        };
        *position += 1;
        if word.is_in_multiword {
            end = end.max(word.span.end);
        }
    }
    (first_gold..g, first_predicted..p)
}

/// The positions of a longest common subsequence of forms, whatever their case.
fn common_forms(gold: &[Word], predicted: &[Word]) -> Vec<(usize, usize)> {
    let forms = |words: &[Word]| Vec::from_iter(words.iter().map(|word| word.form.to_lowercase()));
    let (gold, predicted) = (forms(gold), forms(predicted));
    let width = predicted.len() + 1;
    let cells = width.saturating_mul(gold.len() + 1);
    if cells > MAX_CELLS {
        let same = (0..gold.len().min(predicted.len())).filter(|&at| gold[at] == predicted[at]);
        return same.map(|at| (at, at)).collect();
    }
    // Each cell has the length of the subsequence for all that follows it.
    let mut lengths = vec![0u16; cells];
    for (g, a) in gold.iter().enumerate().rev() {
        for (p, b) in predicted.iter().enumerate().rev() {
            let at = g * width + p;
            lengths[at] = match a == b {
                true => lengths[at + width + 1] + 1,
                false => lengths[at + width].max(lengths[at + 1]),
            };
        }
    }
    let (mut pairs, mut g, mut p) = (Vec::new(), 0, 0);
    while g < gold.len() && p < predicted.len() {
        if gold[g] == predicted[p] {
            pairs.push((g, p));
            (g, p) = (g + 1, p + 1);
        } else if lengths[g * width + p] == lengths[(g + 1) * width + p] {
            g += 1;
        } else {
            p += 1;
        }
    }
    pairs
}
