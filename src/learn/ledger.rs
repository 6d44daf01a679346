//! Divides the lead of one choice over another among the questions that were asked (Saabas, 2014).

use std::collections::BTreeMap;

use super::asked::Asked;
use super::boost::Ensemble;
use super::classifier::Body;
use super::scene::Scene;
use super::{DecisionTree, Question, TreeNodeId};
use crate::wording::{Mention, Mood};

/// What one answer did to the lead.
#[derive(Clone, Copy)]
pub(super) struct Move<'a> {
    pub question: &'a Question,
    /// The tree and the node.
    pub place: (usize, TreeNodeId),
    /// The choice whose row answered.
    pub of: u16,
    pub events: f32,
    pub amount: f32,
}

/// What the answers about one feature did.
pub(super) struct Entry<'a> {
    pub total: f32,
    most: Move<'a>,
    least: Move<'a>,
}

impl<'a> Entry<'a> {
    /// The largest move in the direction of the total.
    pub fn telling(&self) -> Move<'a> {
        if self.total >= 0.0 { self.most } else { self.least }
    }
}

/// Amounts are in nats for gradient boosting and for one tree, and in probability for AdaBoost.
pub(super) struct Ledger<'a> {
    pub asked: &'a Asked,
    pub chosen: u16,
    pub rival: u16,
    /// The lead before any question.
    pub start: f32,
    pub entries: BTreeMap<u16, Entry<'a>>,
    /// What each tree's questions did.
    pub by_tree: Vec<f32>,
}

impl<'a> Ledger<'a> {
    pub fn new(asked: &'a Asked, chosen: u16, rival: u16) -> Self {
        let by_tree = vec![0.0; asked.classifier.tree_count()];
        let mut ledger =
            Self { asked, chosen, rival, start: 0.0, entries: BTreeMap::new(), by_tree };
        match asked.classifier.body() {
            Body::Trees(trees) => ledger.add_votes(trees),
            Body::Boosted(ensemble) => ledger.add_scores(ensemble),
        }
        ledger
    }

    pub fn margin(&self) -> f32 {
        self.start + self.entries.values().map(|entry| entry.total).sum::<f32>()
    }

    /// A feature's value for each side. A statement is empty if there is nothing to say.
    fn statements(&self, feature: u16, scene: &dyn Scene) -> [String; 2] {
        let described = &self.asked.classifier.schema().features[usize::from(feature)];
        let state = |choice: u16| {
            scene.fact(choice, &described.name).unwrap_or_else(|| {
                described.say(self.asked.value(choice, feature), Mood::Statement, &|place| {
                    scene.mention(choice, place)
                })
            })
        };
        [self.chosen, self.rival].map(state)
    }

    /// States a feature's value. Where the two candidates differ in it, both are stated.
    pub fn fact(&self, feature: u16, scene: &dyn Scene) -> String {
        let [own, rivals] = self.statements(feature, scene);
        match own == rivals || rivals.is_empty() {
            true if self.asked.is_ranking()
                && !matches!(scene.mention(self.chosen, "tag"), Mention::Name(_)) =>
            {
                let is_for_chosen = self.entries.get(&feature).is_none_or(|own| own.total >= 0.0);
                match scene.mention(if is_for_chosen { self.chosen } else { self.rival }, "head") {
                    Mention::Name(head) | Mention::Quote(head) => {
                        format!(
                            "{own}, and in training that more often went with a head placed like {head}"
                        )
                    }
                    _ => own,
                }
            }
            true => own,
            false if own.is_empty() => rivals,
            false => self.compared(feature, [&own, &rivals], scene),
        }
    }

    /// Two candidates' statements as one sentence. What they begin with alike is said once.
    fn compared(&self, feature: u16, [own, rivals]: [&str; 2], scene: &dyn Scene) -> String {
        let wording = &self.asked.classifier.schema().features[usize::from(feature)].wording;
        let mut openings = own.rmatch_indices(", ").map(|(at, comma)| &own[..at + comma.len()]);
        let opening = openings.find(|opening| rivals.starts_with(opening)).unwrap_or_default();
        let (Mention::Name(tag), Mention::Name(rival_tag)) =
            (scene.mention(self.chosen, "tag"), scene.mention(self.rival, "tag"))
        else {
            return format!("{own}; {}", &rivals[opening.len()..]);
        };
        if wording.is_record() && own[opening.len()..].starts_with(&tag) {
            let [better, worse] =
                if self.lead_in(feature) > 0 { [tag, rival_tag] } else { [rival_tag, tag] };
            return format!("{opening}training favours {better} over {worse}");
        }
        let parts_at_the_tags = |&(at, _): &(usize, &str)| {
            rivals.starts_with(&own[..=at])
                && own[at + 1..].starts_with(&tag)
                && rivals[at + 1..].starts_with(&rival_tag)
        };
        match own.match_indices(' ').rfind(parts_at_the_tags) {
            Some((at, _)) => format!("{own}, but{}", &rivals[at..]),
            None => format!("{own}; {}", &rivals[opening.len()..]),
        }
    }

    /// Features of one topic say much the same thing. So do two ways to the same words, such as a
    /// phrase's first child and its first word.
    pub fn topic(&self, feature: u16, scene: &dyn Scene) -> String {
        let topic = self.asked.classifier.schema().features[usize::from(feature)].wording.topic();
        match scene.mention(self.chosen, topic) {
            Mention::Name(words) | Mention::Quote(words) if !self.asked.is_ranking() => words,
            _ => topic.to_owned(),
        }
    }

    /// By how many steps the first candidate's value of a feature is above the rival's.
    fn lead_in(&self, feature: u16) -> i32 {
        let value = |choice| i32::from(self.asked.value(choice, feature));
        value(self.chosen) - value(self.rival)
    }

    /// Whether a feature's values bear out what it did. A candidate's better record can lower its
    /// score, where the trees discount what they have already counted, and that would only puzzle.
    pub fn is_telling(&self, feature: u16, scene: &dyn Scene) -> bool {
        let wording = &self.asked.classifier.schema().features[usize::from(feature)].wording;
        let [own, rivals] = self.statements(feature, scene);
        match self.lead_in(feature) {
            _ if own.is_empty() && rivals.is_empty() => false,
            0 => own == rivals || own.is_empty() || rivals.is_empty(),
            lead => !wording.is_statistic() || (lead > 0) == (self.entries[&feature].total > 0.0),
        }
    }

    fn add(&mut self, step: Move<'a>) {
        self.by_tree[step.place.0] += step.amount;
        let new = Entry { total: 0.0, most: step, least: step };
        let entry = self.entries.entry(step.question.feature).or_insert(new);
        entry.total += step.amount;
        if step.amount > entry.most.amount {
            entry.most = step;
        } else if step.amount < entry.least.amount {
            entry.least = step;
        }
    }

    fn add_votes(&mut self, trees: &'a [(f32, DecisionTree)]) {
        let (chosen, rival) = (usize::from(self.chosen), usize::from(self.rival));
        for (index, (vote, tree)) in trees.iter().enumerate() {
            let path = tree.pruned_path(&self.asked.rows);
            let lead = |depth: usize| {
                let estimate = tree.estimate(&path[..=depth]);
                match trees.len() {
                    1 => (estimate[chosen] / estimate[rival]).ln(),
                    _ => vote * (estimate[chosen] - estimate[rival]),
                }
            };
            self.start += lead(0);
            for (depth, &node) in path.iter().enumerate() {
                let Some(split) = tree.asked(node.index()) else { continue };
                self.add(Move {
                    question: &split.question,
                    place: (index, node),
                    of: self.chosen,
                    events: tree.events(path[depth + 1].index()),
                    amount: lead(depth + 1) - lead(depth),
                });
            }
        }
    }

    fn add_scores(&mut self, ensemble: &'a Ensemble) {
        let (asked, schema) = (self.asked, self.asked.classifier.schema());
        let mut trees_used = vec![0; asked.rows.len() / schema.features.len().max(1)];
        let mut scores = vec![0.0; trees_used.len() * schema.outputs()];
        ensemble.score(schema, &asked.rows, &mut scores, |row, trees| trees_used[row] += trees);
        let (chosen, rival) = (usize::from(self.chosen), usize::from(self.rival));
        if !asked.is_ranking() {
            self.start = ensemble.start[chosen] - ensemble.start[rival];
            let lead = |scores: &[i8]| i32::from(scores[chosen]) - i32::from(scores[rival]);
            self.add_row(ensemble, self.chosen, trees_used[0], lead);
        } else if chosen != rival {
            self.add_row(ensemble, self.chosen, trees_used[chosen], |scores| i32::from(scores[0]));
            self.add_row(ensemble, self.rival, trees_used[rival], |scores| -i32::from(scores[0]));
        }
    }

    fn add_row(
        &mut self,
        ensemble: &'a Ensemble,
        of: u16,
        trees: usize,
        lead: impl Fn(&[i8]) -> i32,
    ) {
        let Some(row) = self.asked.row(of) else { return };
        for (index, tree) in ensemble.trees[..trees].iter().enumerate() {
            let means = tree.node_means(&lead);
            self.start += means[0].1;
            for node in tree.branches.path(row) {
                let Some(split) = tree.branches.split(node.index()) else { continue };
                let (events, after) = means[split.child(split.question.answer(row)).index()];
                let amount = after - means[node.index()].1;
                self.add(Move {
                    question: &split.question,
                    place: (index, node),
                    of,
                    events,
                    amount,
                });
            }
        }
    }
}
