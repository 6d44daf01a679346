//! The `boosted` parser of either language.
//!
//! Boosted trees rank the heads of each unit. Later passes rank the heads still in the running
//! again, and can ask about the draft that the pass before them made. A last classifier names
//! each link.

mod adapt;
mod pass;
mod train;

use serde::{Deserialize, Serialize};

use self::pass::{Contest, Pass};
pub(super) use self::pass::{Scope, Sentence};
pub(super) use self::train::{Example, MOST_VALUES, Plan, can_be_halved, thin};
use super::answers::Row;
use super::decode::links;
use super::draft::Draft;
use super::matrix::{Link, Matrix};
use crate::learn::{Classifier, Decision, Subject};
use crate::treebank::DependencyGraph;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Passes {
    first: Pass,
    later: Vec<Pass>,
    labeller: Classifier,
    root_relation: String,
}

impl Passes {
    fn run(&self, sentence: &impl Sentence, mut watch: impl FnMut(&Pass, usize, &Contest)) -> Matrix {
        let first = self.first.run(sentence, None, |unit, contest| watch(&self.first, unit, contest));
        self.later.iter().fold(first, |matrix, pass| {
            pass.run(sentence, Some(&matrix), |unit, contest| watch(pass, unit, contest))
        })
    }

    pub fn matrix(&self, sentence: &impl Sentence) -> Matrix {
        self.run(sentence, |_, _, _| {})
    }

    /// The relation of each unit to its head.
    pub fn relations(&self, sentence: &impl Sentence, heads: &[usize]) -> Vec<String> {
        let draft = Draft::new(heads.to_vec());
        let mut row = Row::with_capacity(self.labeller.schema().features.len());
        let relation = |link: Link| {
            if link.is_root() {
                return self.root_relation.as_str();
            }
            row.clear();
            Scope::Draft.ask(sentence, link, Some(&draft), &mut row);
            self.labeller.schema().classes.name(self.labeller.choose(&row))
        };
        links(heads).map(relation).map(str::to_owned).collect()
    }

    /// For each link, at most one to a dependent, the last contest that its head took part in.
    /// A head that was never open is shown against the first.
    pub fn head_decisions(
        &self,
        sentence: &impl Sentence,
        graph: &DependencyGraph,
        links: &[Link],
    ) -> Vec<Decision> {
        let mut last: Vec<Option<(Classifier, Contest)>> = vec![None; links.len()];
        self.run(sentence, |pass, dependent, contest| {
            if let Some(at) = links.iter().position(|link| link.dependent == dependent)
                && (last[at].is_none() || contest.heads.contains(&links[at].head))
            {
                last[at] = Some((pass.ranker.clone(), contest.clone()));
            }
        });
        let decision = |(link, last): (&Link, Option<(Classifier, Contest)>)| {
            let (ranker, Contest { heads, rows }) = last?;
            let chosen = heads.iter().position(|&head| head == link.head).unwrap_or(heads.len());
            let name = |&head: &usize| match head == link.dependent {
                true => "root".to_owned(),
                false => format!("{} {}", head + 1, graph.units()[head].text()),
            };
            let title = format!("head of {}", graph.units()[link.dependent].text());
            let (subject, names) = (Subject::Unit(link.dependent), heads.iter().map(name).collect());
            Some(Decision::of_candidate(subject, title, &ranker, rows, names, chosen as u16))
        };
        links.iter().zip(last).filter_map(decision).collect()
    }

    /// The head of each link and then the relation of each, for all the links that a graph has.
    pub fn decisions(
        &self,
        sentence: &impl Sentence,
        graph: &DependencyGraph,
        links: &[Link],
    ) -> Vec<Decision> {
        let mut heads: Vec<usize> = (0..sentence.len()).collect();
        links.iter().for_each(|link| heads[link.dependent] = link.head);
        let draft = Draft::new(heads);
        let relation = |&link: &Link| {
            let mut row = Row::new();
            Scope::Draft.ask(sentence, link, Some(&draft), &mut row);
            let (unit, head) = (&graph.units()[link.dependent], &graph.units()[link.head]);
            let title = format!("{} of {} to {}", self.labeller.name(), unit.text(), head.text());
            let class = self.labeller.schema().classes.id(&unit.relation).unwrap_or(u16::MAX);
            Decision::of_class(Subject::Unit(link.dependent), title, &self.labeller, row, class)
        };
        let mut decisions = self.head_decisions(sentence, graph, links);
        decisions.extend(links.iter().filter(|link| !link.is_root()).map(relation));
        decisions
    }

    /// The last pass comes first, since it has the last word.
    pub fn classifiers(&self) -> impl Iterator<Item = &Classifier> {
        self.later.iter().rev().chain([&self.first]).map(|pass| &pass.ranker).chain([&self.labeller])
    }
}
