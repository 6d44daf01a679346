//! Replays the walk over a tree's sites, for the screens.

use std::sync::Arc;

use super::sites::{FEATURES, Site};
use super::{Boosted, NOTHING, walk_gold};
use crate::empties::account::{Account, Contender, Fate, Occurrence, antecedent_within};
use crate::empties::gaps::{Gap, Stripped};
use crate::empties::nodes;
use crate::empties::outline::Outline;
use crate::empties::scene::{TreeScene, inserted, named};
use crate::empties::vocabularies::RestorerVocabularies;
use crate::learn::{About, Issue, Role};
use crate::learn::{Decision, Subject, likeliest_among};
use crate::treebank::NodeId;
use crate::treebank::PhraseTree;

/// Leaving a place empty is worth showing only when the trees were less sure of it than this.
const BEYOND_DOUBT: f32 = 0.95;

impl Boosted {
    pub fn decisions(
        &self,
        tree: &Stripped<'_>,
        vocabularies: &RestorerVocabularies,
    ) -> Vec<Decision> {
        let (mut decisions, bare) = (Vec::new(), Arc::new(tree.bare.clone()));
        let outcome = |_: &PhraseTree, _, brackets: &str| format!("has {}", inserted(brackets));
        walk_gold(tree, vocabularies, |outline, site, gap| {
            let Some(classifier) = self.classifier_at(outline, site) else { return };
            let class = self.inventory.class_of(site.context(outline), gap).unwrap_or(u16::MAX);
            let phrase = site.slot.phrase;
            let node = gap.map_or(tree.origin(phrase), |gap| gap.top);
            let brackets = gap.map(|gap| tree.full.brackets(gap.top).to_string());
            let (place, position) = match bare.children(phrase).nth(site.slot.index) {
                Some(next) => (format!("before {}", named(&bare, next)), bare.span(next).start),
                None => (format!("at the end of {}", named(&bare, phrase)), bare.span(phrase).end),
            };
            let detail = format!("{} {position} {}", bare.category(phrase), site.filled);
            let nodes = vec![FEATURES.nodes_at(outline, site)];
            let about = About {
                subject: Subject::Node(node.index()),
                issue: Issue::new(Role::EmptyNode, bare.span(phrase), detail),
                topic: format!("the place {place}"),
                outcome: outcome(&bare, None, &brackets.unwrap_or_default()),
                second_opinion: None,
                scene: Arc::new(TreeScene { tree: Arc::clone(&bare), nodes, outcome }),
            };
            let row = FEATURES.row(outline, site);
            let decision = Decision::of_class(about, classifier, row, class)
                .among(self.open_classes(outline, site).collect());
            if gap.is_some() || decision.standing().0 < BEYOND_DOUBT {
                decisions.push(decision);
            }
        });
        decisions
    }

    pub fn accounts(
        &self,
        tree: &Stripped<'_>,
        vocabularies: &RestorerVocabularies,
    ) -> Vec<Account> {
        let links = nodes::links(tree.full);
        let mut accounts = Vec::new();
        walk_gold(tree, vocabularies, |outline, site, gap| {
            let Some(gap) = gap else { return };
            let mut rivals = self.contenders(outline, site);
            let own = rivals
                .iter()
                .position(|rival| rival.pattern.is_some_and(|id| self.inventory.inserts(id, gap)));
            accounts.push(Account {
                node: gap.top,
                own: own.map(|at| rivals.remove(at)),
                matched: covered(tree, outline, site, Some(gap)),
                antecedent: antecedent_within(tree.full, &links, gap.top),
                rivals,
            });
        });
        accounts
    }

    /// The patterns that match at a site and the choice of none, likeliest first.
    fn contenders(&self, outline: &Outline<'_>, site: &Site) -> Vec<Contender> {
        let mut probabilities = vec![1.0];
        if let Some(classifier) = self.classifier_at(outline, site) {
            classifier.probabilities(&FEATURES.row(outline, site), &mut probabilities);
        }
        let probability =
            |class: u16| probabilities.get(usize::from(class)).copied().unwrap_or(0.0);
        let total: f32 = self.open_classes(outline, site).map(probability).sum();
        let chosen = likeliest_among(&probabilities, self.open_classes(outline, site));
        let matching =
            self.inventory.matching(site.context(outline)).map(|(id, class)| (Some(id), class));
        let contenders =
            [(None, Some(NOTHING))].into_iter().chain(matching).map(|(pattern, class)| Contender {
                pattern,
                fate: class.map_or(Fate::Discarded, |class| {
                    if class == chosen { Fate::Applied } else { Fate::LessLikely }
                }),
                probability: class.map_or(0.0, |class| probability(class) / total),
            });
        let mut contenders: Vec<_> = contenders.collect();
        contenders.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        contenders
    }

    pub fn occurrences(
        &self,
        pattern: usize,
        gold: &Stripped<'_>,
        vocabularies: &RestorerVocabularies,
    ) -> Vec<Occurrence> {
        let mut occurrences = Vec::new();
        walk_gold(gold, vocabularies, |outline, site, _| {
            if site.filled == 0
                && self.inventory.matching(site.context(outline)).any(|(id, _)| id == pattern)
            {
                let gap =
                    gold.gaps_at(site.slot).iter().find(|gap| self.inventory.inserts(pattern, gap));
                occurrences.push(Occurrence {
                    matched: covered(gold, outline, site, gap),
                    is_right: gap.is_some(),
                });
            }
        });
        occurrences
    }
}

fn covered(
    tree: &Stripped<'_>,
    outline: &Outline<'_>,
    site: &Site,
    gap: Option<&Gap>,
) -> Vec<NodeId> {
    let matched =
        [site.slot.phrase].into_iter().chain(site.anchor(outline)).map(|node| tree.origin(node));
    matched.chain(gap.into_iter().flat_map(|gap| tree.full.subtree(gap.top))).collect()
}
