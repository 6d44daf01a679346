//! The `boosted` parser of either language.
//!
//! Boosted trees rank the heads of each unit. Later passes rank the heads still in the running
//! again, and can ask about the parse that the pass before them made. A last classifier names
//! each link.

mod adapt;
mod pass;
mod train;

use std::cell::OnceCell;

use self::pass::{Contest, Pass};
pub(super) use self::pass::{Scope, Sentence};
pub(super) use self::train::{Example, MOST_VALUES, Plan, can_be_halved, thin};
use super::base_parse::BaseParse;
use super::decode::links;
use super::matrix::{Link, Matrix};
use crate::advice::{Advice, Blend};
use crate::dependency::scene::Units;
use crate::learn::answers::Row;
use crate::learn::{Classifier, Decision, likeliest_among};
use crate::stored::{self, LoadError, require};
use crate::treebank::DependencyGraph;

#[derive(Clone, Debug)]
pub(super) struct Passes {
    first: Pass,
    later: Vec<Pass>,
    labeller: Classifier,
    root_relation: String,
}

impl Passes {
    fn run(
        &self,
        sentence: &impl Sentence,
        mut watch: impl FnMut(&Pass, usize, &Contest),
    ) -> Matrix {
        let first =
            self.first.run(sentence, None, |unit, contest| watch(&self.first, unit, contest));
        self.later.iter().fold(first, |matrix, pass| {
            pass.run(sentence, Some(&matrix), |unit, contest| watch(pass, unit, contest))
        })
    }

    pub fn matrix(&self, sentence: &impl Sentence) -> Matrix {
        self.run(sentence, |_, _, _| {})
    }

    /// The relation of each unit to its head.
    pub fn relations(
        &self,
        sentence: &impl Sentence,
        heads: &[usize],
        advice: Option<&Advice>,
    ) -> Vec<String> {
        let base_parse = OnceCell::new();
        let mut row = Row::with_capacity(self.labeller.schema().features.len());
        let mut probabilities = Vec::new();
        let relation = |link: Link| {
            if link.is_root() {
                return self.root_relation.as_str();
            }
            row.clear();
            sentence.ask_briefly(link, &mut row);
            let first_stage = self.labeller.first_stage(row.len());
            if !first_stage.as_ref().is_some_and(|first| first.settles(&row, &mut probabilities)) {
                sentence.ask_further(link, &mut row);
                let base_parse = base_parse.get_or_init(|| BaseParse::new(heads.to_vec()));
                sentence.ask_of_base_parse(link, base_parse, &mut row);
                match first_stage {
                    Some(first) => first.go_on(&row, &mut probabilities),
                    None => self.labeller.probabilities(&row, &mut probabilities),
                }
            }
            let class = match advice {
                Some(advice) => self.advised_relation(&probabilities, link, advice),
                None => likeliest_among(&probabilities, 0..probabilities.len() as u16),
            };
            self.labeller.schema().classes.name(class)
        };
        links(heads).map(relation).map(str::to_owned).collect()
    }

    fn advised_relation(&self, by_trees: &[f32], link: Link, advice: &Advice) -> u16 {
        let blend = advice.blend(Blend::RELATIONS);
        let weights =
            self.labeller.schema().classes.names().iter().zip(by_trees).map(|(name, &own)| {
                let advised = advice.of_relation(link.dependent, link.head, name);
                advised.map_or(own, |advised| blend.weight(own, advised))
            });
        (0..).zip(weights).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)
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
        let units = Units::of(graph);
        let decision = |(link, last): (&Link, Option<(Classifier, Contest)>)| {
            let (ranker, Contest { heads, rows }) = last?;
            let chosen = heads.iter().position(|&head| head == link.head).unwrap_or(heads.len());
            let name = |&head: &usize| match head == link.dependent {
                true => "root".to_owned(),
                false => format!("{} {}", head + 1, graph.units()[head].text()),
            };
            let names = heads.iter().map(name).collect();
            Some(Decision::of_candidate(
                units.about_head(*link, heads),
                &ranker,
                rows,
                names,
                chosen as u16,
            ))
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
        let base_parse = BaseParse::new(heads);
        let units = Units::of(graph);
        let relation = |&link: &Link| {
            let mut row = Row::new();
            Scope::Stacked.ask(sentence, link, Some(&base_parse), &mut row);
            let unit = &graph.units()[link.dependent];
            let class = self.labeller.schema().classes.id(&unit.relation).unwrap_or(u16::MAX);
            Decision::of_class(
                units.about_relation(link, &unit.relation),
                &self.labeller,
                row,
                class,
            )
        };
        let mut decisions = self.head_decisions(sentence, graph, links);
        decisions.extend(links.iter().filter(|link| !link.is_root()).map(relation));
        decisions
    }

    /// The last pass comes first, since it has the last word.
    pub fn classifiers(&self) -> impl Iterator<Item = &Classifier> {
        self.later
            .iter()
            .rev()
            .chain([&self.first])
            .map(|pass| &pass.ranker)
            .chain([&self.labeller])
    }
}

impl Passes {
    pub fn to_stored(&self) -> stored::Passes {
        stored::Passes {
            passes: std::iter::once(&self.first).chain(&self.later).map(Pass::to_stored).collect(),
            labeller: self.labeller.to_stored(),
            root_relation: self.root_relation.clone(),
        }
    }

    /// Any `sample` of one unit or more tells what the features are.
    pub fn from_stored(stored: stored::Passes, sample: &impl Sentence) -> Result<Self, LoadError> {
        let mut passes = stored.passes.into_iter().map(|pass| Pass::from_stored(pass, sample));
        let first = passes.next().ok_or(LoadError::Damaged)??;
        require(first.scope != Scope::Stacked)?;
        Ok(Self {
            first,
            later: passes.collect::<Result<_, _>>()?,
            labeller: Classifier::from_stored(stored.labeller, Scope::Stacked.features(sample))?,
            root_relation: stored.root_relation,
        })
    }
}
