//! Eubank's test of a split against random partitions of a node's events (section 4.4).
//!
//! A random partition sends x of a class's n events to one side, with x binomial. The two majority
//! votes get A + B events right, where A is the largest x and B the largest n − x. So
//! G(a, b) = P(A ≤ a, B ≤ b) is a product over the classes, and the null distribution is its second
//! difference. Subtracting would cancel in the tail, so the difference is expanded class by class
//! into terms that are all positive.

/// Where the bound is below this, the exact chance could change no outcome.
const NEGLIGIBLE: f64 = 1e-36;

/// The chance that the best of `questions_tried` random partitions classifies at least `correct`
/// events rightly.
pub fn p_value(class_counts: &[u32], correct: u32, questions_tried: f64) -> f64 {
    let mut counts: Vec<usize> =
        class_counts.iter().filter(|&&n| n > 0).map(|&n| n as usize).collect();
    counts.sort_unstable_by(|a, b| b.cmp(a));
    let (correct, tried) = (correct as usize, questions_tried.max(1.0));
    if counts.first().is_none_or(|&most| correct <= most) {
        return 1.0;
    }
    let bound = tried * tail_bound(&counts, correct);
    if bound < NEGLIGIBLE {
        return bound;
    }
    -(tried * (-tail(&counts, correct).min(1.0)).ln_1p()).exp_m1()
}

/// Of all ways to send events to two sides, the share that leave neither empty.
fn proper_share(counts: &[usize]) -> f64 {
    1.0 - (1.0 - counts.iter().sum::<usize>() as f64).exp2()
}

/// To beat the majority the sides must vote for two classes, whose right votes are then binomial
/// in their joint count. This is Chernoff's bound for the largest pair, times the number of pairs.
fn tail_bound(counts: &[usize], correct: usize) -> f64 {
    let pair: usize = counts.iter().take(2).sum();
    if correct > pair {
        return 0.0;
    }
    let surprise = |part: usize| part as f64 * (2.0 * part.max(1) as f64 / pair as f64).ln();
    let pairs = (counts.len() * (counts.len() - 1)) as f64;
    pairs * (-surprise(correct) - surprise(pair - correct)).exp() / proper_share(counts)
}

/// P(A + B ≥ `correct`), for counts in falling order and `correct` above the first of them.
fn tail(counts: &[usize], correct: usize) -> f64 {
    let classes: Vec<Binomial> = counts.iter().map(|&events| Binomial::new(events)).collect();
    let with_a = |a: usize| {
        let b = correct - a;
        // The chances, so far, that no x is above a, by whether one equals a and one n − x reaches
        // b.
        let (mut neither, mut only_a, mut only_b, mut both) = (1.0, 0.0, 0.0, 0.0);
        for class in classes.iter().take_while(|class| class.events >= a.min(b)) {
            // As a + b exceeds n, one class cannot do both.
            let first_short_of_b = (class.events + 1).saturating_sub(b);
            let gives_a = class.within(a, a + 1);
            let gives_b = class.within(0, first_short_of_b);
            let gives_none = class.within(first_short_of_b, a);
            both = both * (gives_a + gives_b + gives_none) + only_a * gives_b + only_b * gives_a;
            only_a = only_a * (gives_a + gives_none) + neither * gives_a;
            only_b = only_b * (gives_b + gives_none) + neither * gives_b;
            neither *= gives_none;
        }
        both
    };
    (correct - counts[0]..=counts[0]).map(with_a).sum::<f64>() / proper_share(counts)
}

/// The number of heads in `events` tosses of a fair coin.
struct Binomial {
    events: usize,
    /// The chance of fewer heads than each index.
    fewer: Vec<f64>,
}

impl Binomial {
    fn new(events: usize) -> Self {
        let mut fewer = vec![0.0; events + 2];
        let mut chance = 1.0;
        for heads in (0..=events / 2).rev() {
            (fewer[heads + 1], fewer[events - heads + 1]) = (chance, chance);
            chance *= heads as f64 / (events - heads + 1) as f64;
            if chance < 1e-280 {
                break;
            }
        }
        let total: f64 = fewer.iter().sum();
        for heads in 1..fewer.len() {
            fewer[heads] = fewer[heads - 1] + fewer[heads] / total;
        }
        Self { events, fewer }
    }

    /// The chance of `from` heads or more but fewer than `to`, measured from the nearer end.
    fn within(&self, from: usize, to: usize) -> f64 {
        let end = self.events + 1;
        match (from, to.min(end)) {
            (from, to) if from >= to => 0.0,
            (from, to) if from + to > end => self.fewer[end - from] - self.fewer[end - to],
            (from, to) => self.fewer[to] - self.fewer[from],
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::treebank::testing::seeded;

    /// The partitions that classify exactly `correct` events rightly, in whole numbers.
    fn partitions(counts: &[u32], correct: u32) -> i128 {
        let choose =
            |n: i128, x: i128| (0..x).fold(1, |ways, taken| ways * (n - taken) / (taken + 1));
        let g = |a: i128, b: i128| -> i128 {
            let ways = |n: i128| ((n - b).max(0)..=n.min(a)).map(|x| choose(n, x)).sum::<i128>();
            counts.iter().map(|&n| ways(n.into())).product()
        };
        let sides = (1..i128::from(correct)).map(|a| (a, i128::from(correct) - a));
        sides.map(|(a, b)| g(a, b) - g(a - 1, b) - g(a, b - 1) + g(a - 1, b - 1)).sum::<i128>() / 2
    }

    fn all_partitions(counts: &[u32]) -> f64 {
        f64::from(counts.iter().sum::<u32>() - 1).exp2() - 1.0
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn the_tail_is_the_sum_of_exact_counts(counts in prop::collection::vec(1..18_u32, 2..6)) {
            let mut sorted: Vec<usize> = counts.iter().map(|&n| n as usize).collect();
            sorted.sort_unstable_by(|a, b| b.cmp(a));
            let mut as_good = 0;
            for correct in (sorted[0]..=sorted[0] + sorted[1]).rev() {
                as_good += partitions(&counts, correct as u32);
                let exact = as_good as f64 / all_partitions(&counts);
                prop_assert!((p_value(&counts, correct as u32, 1.0) / exact - 1.0).abs() < 1e-10);
                prop_assert!(correct == sorted[0] || tail_bound(&sorted, correct) >= exact * (1.0 - 1e-10));
            }
        }
    }

    #[test]
    fn more_questions_make_a_split_less_surprising() {
        let one = 1.0 / 127.0;
        assert!((p_value(&[4, 0, 4], 8, 1.0) - one).abs() < 1e-15);
        assert!((p_value(&[4, 4], 8, 50.0) - (1.0 - (1.0_f64 - one).powi(50))).abs() < 1e-12);
    }

    #[test]
    fn large_and_degenerate_nodes_have_answers() {
        assert!(p_value(&[600_000, 400_000], 900_000, 2e4) < NEGLIGIBLE);
        // Two standard deviations either way.
        assert!((p_value(&[125_000, 125_000], 125_500, 1.0) - 0.0457).abs() < 1e-3);
        assert_eq!(
            [p_value(&[], 0, 1.0), p_value(&[5], 5, 1.0), p_value(&[5, 1], 7, 1.0)],
            [1.0, 1.0, 0.0]
        );
    }

    #[test]
    #[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
    fn matches_the_counts_found_by_enumeration() {
        let path = std::env::var("TREEBENCH_CORPORA").unwrap() + "/reference/null-distribution.tsv";
        let text = std::fs::read_to_string(path).unwrap();
        let rows: Vec<Vec<&str>> =
            text.lines().skip(3).map(|line| line.split('\t').collect()).collect();
        assert!(rows.len() > 50);
        for block in rows.chunk_by(|a, b| a[0] == b[0]) {
            let counts: Vec<u32> =
                block[0][0].split(',').map(|count| count.parse().unwrap()).collect();
            let mut as_good = 0.0;
            for row in block.iter().rev() {
                let (correct, listed): (u32, i128) =
                    (row[1].parse().unwrap(), row[2].parse().unwrap());
                assert_eq!(partitions(&counts, correct), listed);
                as_good += listed as f64 / all_partitions(&counts);
                assert!((p_value(&counts, correct, 1.0) / as_good - 1.0).abs() < 1e-10, "{row:?}");
            }
        }
    }
}
