//! Katz's (1987) discounts, which follow from how many n-grams were seen once, twice and so on.

/// Katz's k: a count above this is reliable, and is not discounted.
const LARGEST_DISCOUNTED: usize = 5;
/// What is taken from a count where the text is too small for Good and Turing's estimate.
pub(super) const FIXED_DISCOUNT: f32 = 0.75;

/// What is taken from each small count of one order of n-grams, the count of 1 first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Discounts([f32; LARGEST_DISCOUNTED]);

impl Discounts {
    /// From the count of each n-gram.
    pub fn new(counts: impl Iterator<Item = f32>) -> Self {
        let mut having = [0.0_f32; LARGEST_DISCOUNTED + 2];
        for count in counts {
            having.get_mut(count as usize).into_iter().for_each(|sum| *sum += 1.0);
        }
        let reliable = (LARGEST_DISCOUNTED + 1) as f32 * having[LARGEST_DISCOUNTED + 1] / having[1];
        Self(std::array::from_fn(|below| {
            let count = (below + 1) as f32;
            let good_turing = (count + 1.0) * having[below + 2] / having[below + 1];
            let kept = (good_turing / count - reliable) / (1.0 - reliable);
            let is_sound = reliable < 1.0 && kept > 0.0 && kept < 1.0;
            if is_sound { count * (1.0 - kept) } else { FIXED_DISCOUNT }
        }))
    }

    pub fn of(&self, count: f32) -> f32 {
        self.0.get((count as usize).wrapping_sub(1)).copied().unwrap_or(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_discounts_add_up_to_the_n_grams_seen_once() {
        let having = [(1.0, 120), (2.0, 40), (3.0, 20), (4.0, 12), (5.0, 8), (6.0, 5), (90.0, 3)];
        let counts = || having.iter().flat_map(|&(count, times)| vec![count; times]);
        let discounts = Discounts::new(counts());
        // Good and Turing turn 1 into 2/3, and the reliable counts' share is 1/4.
        assert!((discounts.of(1.0) - 4.0 / 9.0).abs() < 1e-6);
        assert_eq!([discounts.of(6.0), discounts.of(90.0)], [0.0; 2]);
        assert!((counts().map(|count| discounts.of(count)).sum::<f32>() - 120.0).abs() < 1e-2);
    }

    #[test]
    fn too_few_counts_get_a_fixed_discount() {
        assert_eq!(Discounts::new([1.0, 3.0].into_iter()).0, [FIXED_DISCOUNT; 5]);
    }
}
