//! Maps a parser's confidence in a phrase to how often such phrases were right on held-out text.
//!
//! A parser that was taught by another's trees has seen too few inconsistent ones, and is too sure.

use crate::stored::{LoadError, require};

/// The phrases are parted into so many groups of like confidence.
const GROUPS: usize = 24;
/// A smaller group would say more about chance than about the parser.
const SMALLEST_GROUP: usize = 100;

/// Points of a rising curve, with straight lines between them. With none, nothing changes.
#[derive(Clone, Debug, Default)]
pub struct Recalibration(Vec<[f32; 2]>);

impl Recalibration {
    /// Isotonic regression, by pooling adjacent violators. There is none for too few phrases.
    pub fn fitted(mut judged: Vec<(f32, bool)>) -> Option<Self> {
        judged.sort_by(|a, b| a.0.total_cmp(&b.0));
        let groups =
            Some((judged.len() / SMALLEST_GROUP).min(GROUPS)).filter(|&count| count > 1)?;
        // Each pool has its number of phrases, their total confidence, and how many were right.
        let mut pools: Vec<[f32; 3]> = Vec::new();
        for group in judged.chunks(judged.len().div_ceil(groups)) {
            let right = group.iter().filter(|own| own.1).count();
            let mut pool = [group.len() as f32, group.iter().map(|own| own.0).sum(), right as f32];
            while let Some(last) = pools.pop_if(|last| last[2] / last[0] >= pool[2] / pool[0]) {
                pool = [0, 1, 2].map(|at| pool[at] + last[at]);
            }
            pools.push(pool);
        }
        Some(Self(pools.into_iter().map(|[all, sure, right]| [sure / all, right / all]).collect()))
    }

    pub fn apply(&self, confidence: f32) -> f32 {
        let above = self.0.partition_point(|point| point[0] < confidence);
        let low = above.checked_sub(1).map_or([0.0; 2], |at| self.0[at]);
        let high = self.0.get(above).copied().unwrap_or([1.0; 2]);
        low[1] + (high[1] - low[1]) * (confidence - low[0]) / (high[0] - low[0]).max(f32::EPSILON)
    }

    pub fn to_stored(&self) -> Vec<[f32; 2]> {
        self.0.clone()
    }

    pub fn from_stored(points: Vec<[f32; 2]>) -> Result<Self, LoadError> {
        require(points.as_flattened().iter().all(|own| (0.0..=1.0).contains(own)))?;
        require(points.is_sorted_by(|a, b| a[0] <= b[0] && a[1] <= b[1]))?;
        Ok(Self(points))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overconfident_parser_is_brought_to_the_truth_in_the_same_order() {
        let mut random = fastrand::Rng::with_seed(5);
        let draw = |_| {
            let confidence = random.f32();
            (confidence, random.f32() < confidence * confidence)
        };
        let fitted = Recalibration::fitted((0..20_000).map(draw).collect()).unwrap();
        let fitted = Recalibration::from_stored(fitted.to_stored()).unwrap();
        for confidence in [0.0, 0.3, 0.6, 0.9, 1.0] {
            assert!(
                (fitted.apply(confidence) - confidence * confidence).abs() < 0.04,
                "{confidence}"
            );
            assert_eq!(Recalibration::default().apply(confidence), confidence);
        }
        assert!((0..=100).map(|step| fitted.apply(step as f32 / 100.0)).is_sorted());
        assert!(Recalibration::fitted(vec![(0.9, true); 150]).is_none());
    }
}
