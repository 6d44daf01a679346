//! From scores to probabilities, and from probabilities to a choice.

/// The index of the first largest value.
pub(super) fn argmax(values: &[f32]) -> usize {
    (0..values.len()).fold(0, |best, index| if values[index] > values[best] { index } else { best })
}

/// The likeliest of the classes that are open.
pub fn likeliest_among(probabilities: &[f32], open: impl Iterator<Item = u16>) -> u16 {
    let probability = |class: u16| probabilities.get(usize::from(class)).copied().unwrap_or(0.0);
    open.reduce(|best, class| if probability(class) > probability(best) { class } else { best })
        .unwrap_or(0)
}

#[inline]
pub(super) fn highest(scores: &[f32]) -> f32 {
    scores.iter().fold(f32::NEG_INFINITY, |best, &score| if score > best { score } else { best })
}

pub(super) fn softmax(scores: &mut [f32]) {
    let best = highest(scores);
    scores.iter_mut().for_each(|score| *score = exp_of_negative(*score - best));
    let scale = 1.0 / scores.iter().sum::<f32>();
    scores.iter_mut().for_each(|score| *score *= scale);
}

/// `exp` to five digits. It vectorises, and gives the same bits on every platform.
fn exp_of_negative(x: f32) -> f32 {
    // Adding this rounds to a whole number, which lands in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let x = if x > -40.0 { x } else { -40.0 };
    let rounded = x * std::f32::consts::LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * std::f32::consts::LN_2;
    let series =
        1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0 + rest * (1.0 / 24.0 + rest / 120.0))));
    series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}
