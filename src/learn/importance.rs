//! Which questions a classifier relies on, and which pruning took away.

use rustc_hash::FxHashMap;

use super::{Classifier, Question, Test, TreeNodeId};

/// How much one question, or all the questions about one feature, are used.
#[derive(Clone, Debug, PartialEq)]
pub struct QuestionUse {
    pub text: String,
    pub feature: u16,
    /// All the questions about a feature have no one test.
    pub(super) test: Option<Test>,
    /// The nodes that still ask it. None means that pruning removed it altogether.
    pub asked: usize,
    pub pruned: usize,
    /// Its share, from 0 to 1, of all that the asked questions gained in training.
    pub importance: f32,
    /// What it gained at the nodes that pruning removed, on the same scale.
    pub pruned_importance: f32,
    /// The tree and node where it gained most, preferring one that is still asked.
    pub place: (usize, TreeNodeId),
}

impl Classifier {
    /// Every distinct question that was grown, the most important first.
    pub fn question_uses(&self) -> Vec<QuestionUse> {
        let worded =
            |question: &Question| (question.describe(self.schema()), Some(question.test.clone()));
        self.uses(Question::clone, worded)
    }

    /// The same, with all the questions about one feature counted together.
    pub fn feature_uses(&self) -> Vec<QuestionUse> {
        let subject =
            |&feature: &u16| (self.schema().features[usize::from(feature)].describe(), None);
        self.uses(|question| question.feature, subject)
    }

    fn uses<K: Eq + std::hash::Hash>(
        &self,
        key: impl Fn(&Question) -> K,
        worded: impl Fn(&K) -> (String, Option<Test>),
    ) -> Vec<QuestionUse> {
        let mut uses = FxHashMap::<K, (QuestionUse, (bool, f32))>::default();
        let mut total = f32::MIN_POSITIVE;
        for (tree, view) in (0..self.tree_count()).filter_map(|tree| Some((tree, self.view(tree)?)))
        {
            for (node, split) in view.branches().splits() {
                let place = (tree, TreeNodeId::new(node));
                let rank = (view.is_asked(place.1), split.gain);
                let (usage, best) = uses.entry(key(&split.question)).or_insert_with_key(|key| {
                    let (text, test) = worded(key);
                    (
                        QuestionUse {
                            text,
                            feature: split.question.feature,
                            test,
                            asked: 0,
                            pruned: 0,
                            importance: 0.0,
                            pruned_importance: 0.0,
                            place,
                        },
                        rank,
                    )
                });
                if rank > *best {
                    (usage.place, *best) = (place, rank);
                }
                if rank.0 {
                    usage.asked += 1;
                    usage.importance += split.gain;
                    total += split.gain;
                } else {
                    usage.pruned += 1;
                    usage.pruned_importance += split.gain;
                }
            }
        }
        let mut uses: Vec<_> = uses.into_values().map(|(usage, _)| usage).collect();
        for usage in &mut uses {
            usage.importance /= total;
            usage.pruned_importance /= total;
        }
        uses.sort_by(|a, b| {
            let by_importance = b.importance.total_cmp(&a.importance);
            by_importance
                .then(b.pruned_importance.total_cmp(&a.pruned_importance))
                .then(a.place.cmp(&b.place))
        });
        uses
    }
}
