//! One decision set against one rival: the reasons that separate them, and the paths walked.

use std::collections::BTreeMap;

use super::asked::Asked;
use super::classifier::Body;
use super::counterfactual::{self, Counterfactual};
use super::decision::{Basis, Decision};
use super::explanation::{Evidence, Explanation};
use super::ledger::{Entry, Ledger};
use super::{Cut, Role, TreeNodeId};

/// Which choice is commoner says little about the sentence, so it is ranked as if it were this much
/// of its size.
const INTEREST_OF_USUAL_ODDS: f32 = 0.3;

/// One of the two choices.
#[derive(Clone, Debug, PartialEq)]
pub struct Side {
    /// Its class, or its place among the candidates.
    pub choice: u16,
    pub name: String,
    /// What it means, to follow the decision's topic.
    pub outcome: String,
    pub probability: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    pub text: String,
    /// In nats, and positive where it favours the first side.
    pub amount: f32,
    /// The tree and node of the question that did most of it.
    pub place: Option<(usize, TreeNodeId)>,
    /// Whether it is a figure from training or from an earlier pass, and no fact about the words.
    pub is_statistic: bool,
}

/// `untold` and the reasons add up to the log of the odds of the first side against the second.
#[derive(Clone, Debug, Default)]
pub struct Reasons {
    /// What came from answers that no sentence could make plain.
    pub untold: f32,
    /// The most telling first, for or against.
    pub reasons: Vec<Reason>,
    /// The trees whose questions moved the odds, and by how much: those most for the leader first.
    pub trees: Vec<(usize, f32)>,
    /// How much each feature moved them, either way.
    pub weights: Vec<f32>,
}

/// One row's way down one tree.
#[derive(Clone, Debug, PartialEq)]
pub struct Walk {
    /// Each node with its question and the answer.
    pub steps: Vec<(TreeNodeId, String, bool)>,
    /// The question that would have come next, but for pruning.
    pub pruned: Option<(TreeNodeId, String, Cut)>,
    /// Of the training events that ended at the same leaf: those of each side, and all.
    pub counts: Option<([u64; 2], u64)>,
}

#[derive(Clone, Debug)]
pub struct Contrast {
    pub decision: Decision,
    pub own: Side,
    /// There is none where only one choice was open.
    pub rival: Option<Side>,
}

impl Decision {
    /// Sets the choice made against the one of this name if that was open, or else against the
    /// likeliest other. A choice that the model could not make gives way to the likeliest.
    pub(crate) fn against(&self, rival: Option<&str>) -> Contrast {
        self.contrast(self.chosen_name(), rival)
    }

    /// The same for a choice other than the one made.
    pub(crate) fn contrast(&self, own: &str, rival: Option<&str>) -> Contrast {
        let open: Vec<Side> = match &self.basis {
            Basis::Asked(asked) => {
                let probabilities = asked.probabilities();
                let side = |choice: u16| {
                    self.side(choice, asked.name(choice), probabilities[usize::from(choice)])
                };
                let ranked = Asked::ranked(&probabilities).into_iter().take(2);
                // Candidates can share a name, so the one chosen is found by its place.
                let made = Some(asked.chosen)
                    .filter(|&choice| probabilities.get(usize::from(choice)) > Some(&0.0));
                let named =
                    [Some(own), rival].into_iter().flatten().filter_map(|name| match made {
                        Some(made) if asked.name(made) == name => Some(made),
                        _ => asked.open_choice(name),
                    });
                named.chain(ranked).map(side).collect()
            }
            Basis::Stated(Explanation { choices, evidence, .. }) => {
                // Its reasons are given against one rival only.
                let explained = match evidence {
                    Evidence::Shares { rival, .. } => Some(rival.as_str()),
                    Evidence::Path { .. } => None,
                };
                let choices = || (0..).zip(choices);
                let pair = [Some(self.chosen_name()), explained];
                let named = [Some(own).filter(|own| pair.contains(&Some(own))), pair[0], pair[1]];
                let named = named
                    .into_iter()
                    .flatten()
                    .filter_map(|name| choices().find(|(_, choice)| choice.name == name));
                let first = choices()
                    .take(1)
                    .filter(|_| choices().all(|(_, other)| other.name != self.chosen_name()));
                first
                    .chain(named)
                    .map(|(index, choice)| self.side(index, &choice.name, choice.probability))
                    .collect()
            }
        };
        let is_open = open.iter().any(|side| side.name == own);
        let likeliest = open.iter().max_by(|a, b| a.probability.total_cmp(&b.probability));
        let first = if is_open { open.first() } else { likeliest };
        let own = first.cloned().unwrap_or_else(|| self.side(u16::MAX, self.chosen_name(), 0.0));
        let rival = open.into_iter().find(|side| side.choice != own.choice);
        Contrast { decision: self.clone(), own, rival }
    }

    /// The name of the open choice that would mean this.
    pub(crate) fn name_of_outcome(&self, outcome: &str) -> Option<String> {
        let Basis::Asked(asked) = &self.basis else { return None };
        let mut choices = Asked::ranked(&asked.probabilities()).into_iter();
        let found =
            choices.find(|&choice| self.about.scene.outcome(choice, asked.name(choice)) == outcome);
        found.map(|choice| asked.name(choice).to_owned())
    }

    fn side(&self, choice: u16, name: &str, probability: f32) -> Side {
        let is_made = match &self.basis {
            Basis::Asked(asked) => asked.chosen == choice,
            Basis::Stated(explanation) => explanation.chosen.name == name,
        };
        let outcome = if is_made {
            self.about.outcome.clone()
        } else {
            self.about.scene.outcome(choice, name)
        };
        Side { choice, name: name.to_owned(), outcome, probability }
    }
}

impl Contrast {
    fn asked(&self) -> Option<(&Asked, u16, u16)> {
        let Basis::Asked(asked) = &self.decision.basis else { return None };
        Some((asked, self.own.choice, self.rival.as_ref()?.choice))
    }

    /// The log of the odds of the first side against the second.
    pub fn margin(&self) -> f32 {
        self.rival.as_ref().map_or(0.0, |rival| (self.own.probability / rival.probability).ln())
    }

    /// The row that the classifier saw for a side.
    pub fn row(&self, side: &Side) -> Option<&[u16]> {
        self.asked()?.0.row(side.choice)
    }

    pub fn is_ranking(&self) -> bool {
        self.asked().is_some_and(|(asked, ..)| asked.is_ranking())
    }

    pub fn reasons(&self) -> Reasons {
        let Some((asked, own, rival)) = self.asked() else { return self.stated_reasons() };
        let ledger = Ledger::new(asked, own, rival);
        // A committee's lead is in probability, so it is scaled to the odds that it makes.
        let scale = match asked.classifier.body() {
            Body::Trees(trees) if trees.len() > 1 && ledger.margin() != 0.0 => {
                self.margin() / ledger.margin()
            }
            _ => 1.0,
        };
        let features = &asked.classifier.schema().features;
        let scene = &*self.decision.about.scene;
        let mut topics = BTreeMap::<String, Vec<(u16, &Entry)>>::new();
        let mut weights = vec![0.0; features.len()];
        for (&feature, entry) in &ledger.entries {
            weights[usize::from(feature)] = entry.total.abs();
            topics.entry(ledger.topic(feature, scene)).or_default().push((feature, entry));
        }
        let mut reasons = Vec::from_iter(self.usual_odds(ledger.start * scale));
        let mut untold = if reasons.is_empty() { ledger.start * scale } else { 0.0 };
        for merged in topics.into_values() {
            let total: f32 = merged.iter().map(|(_, entry)| entry.total).sum();
            let strength = |entry: &Entry| entry.total * total.signum();
            let telling = merged.into_iter().filter(|&(feature, entry)| {
                strength(entry) > 0.0 && ledger.is_telling(feature, scene)
            });
            let Some((feature, entry)) =
                telling.max_by(|a, b| strength(a.1).total_cmp(&strength(b.1)))
            else {
                untold += total * scale;
                continue;
            };
            let (text, amount) = (ledger.fact(feature, scene), total * scale);
            // Two features of an absent place both say that it is absent.
            match reasons.iter_mut().find(|known| known.text == text) {
                Some(known) => known.amount += amount,
                None => reasons.push(Reason {
                    text,
                    amount,
                    place: Some(entry.telling().place),
                    is_statistic: features[usize::from(feature)].wording.is_statistic(),
                }),
            }
        }
        let interest = |reason: &Reason| {
            reason.amount.abs() * reason.place.map_or(INTEREST_OF_USUAL_ODDS, |_| 1.0)
        };
        reasons.sort_by(|a, b| interest(b).total_cmp(&interest(a)));
        let moved = ledger.by_tree.iter().map(|amount| amount * scale).enumerate();
        let mut trees: Vec<_> =
            moved.filter(|&(_, amount)| amount != 0.0 || ledger.by_tree.len() == 1).collect();
        let toward_leader = |amount: f32| amount * self.margin().signum();
        trees.sort_by(|a, b| toward_leader(b.1).total_cmp(&toward_leader(a.1)));
        Reasons { untold, reasons, trees, weights }
    }

    /// Says that one side is the commoner, which is all that a classifier knows before its questions.
    /// Of a node's place or head that would mislead, since most are ruled out by the first answer.
    fn usual_odds(&self, lead: f32) -> Option<Reason> {
        let sides = [&self.own, self.rival.as_ref()?];
        let [common, rare] = if lead >= 0.0 { sides } else { [sides[1], sides[0]] };
        let text = match self.decision.about.issue.role {
            _ if self.is_ranking() => return None,
            Role::Place | Role::Head => return None,
            Role::Tag | Role::Label | Role::Relation => format!(
                "in training, {} was commoner than {}, whatever the words",
                common.name, rare.name
            ),
            _ => format!("whatever the words, it is commoner that one {}", common.outcome),
        };
        Some(Reason { text, amount: lead, place: None, is_statistic: true })
    }

    fn stated_reasons(&self) -> Reasons {
        let (Basis::Stated(explanation), Some(_)) = (&self.decision.basis, &self.rival) else {
            return Reasons::default();
        };
        let Evidence::Shares { start, shares, rival, .. } = &explanation.evidence else {
            return Reasons::default();
        };
        // Its amounts favour the choice that it was made for, which may be the rival here.
        let is_reversed = self.rival.as_ref().is_some_and(|own| own.name != *rival);
        let sign = if is_reversed { -1.0 } else { 1.0 };
        let reasons = shares.iter().map(|share| Reason {
            text: share.fact.clone(),
            amount: sign * share.amount,
            place: None,
            is_statistic: true,
        });
        Reasons { untold: sign * start, reasons: reasons.collect(), ..Reasons::default() }
    }

    /// The way down one tree. Each candidate takes its own; for classes the side makes no difference.
    pub fn walk(&self, tree: usize, side: &Side) -> Option<Walk> {
        let (asked, own, rival) = self.asked()?;
        let (schema, row) = (asked.classifier.schema(), asked.row(side.choice)?);
        let (branches, single) = match asked.classifier.body() {
            Body::Trees(trees) => (trees.get(tree)?.1.branches(), Some(&trees[tree].1)),
            Body::Boosted(ensemble) => (&ensemble.trees.get(tree)?.branches, None),
        };
        let mut walk = Walk { steps: Vec::new(), pruned: None, counts: None };
        let mut leaf = TreeNodeId::ROOT;
        for node in branches.path(row) {
            leaf = node;
            let Some(split) = branches.split(node.index()) else { break };
            let question = split
                .question
                .ask(schema, row, &|place| self.decision.about.scene.mention(side.choice, place));
            if let Some(cut) = single.and_then(|tree| tree.cut(node.index())) {
                walk.pruned = Some((node, question, cut));
                break;
            }
            walk.steps.push((node, question, split.question.answer(row)));
        }
        let count = |class| {
            single.filter(|_| asked.classifier.tree_count() == 1)?.real_count(leaf.index(), class)
        };
        walk.counts =
            count(own).zip(count(rival)).map(|((own, all), (rivals, _))| ([own, rivals], all));
        Some(walk)
    }

    /// The fewest changed answers, of those tried, with which the side that is behind wins.
    pub fn counterfactual(&self) -> Option<Counterfactual> {
        let (asked, own, rival) = self.asked()?;
        let (leader, other) = if self.margin() >= 0.0 { (own, rival) } else { (rival, own) };
        counterfactual::search(&Ledger::new(asked, leader, other), &*self.decision.about.scene)
    }
}
