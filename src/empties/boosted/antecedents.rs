//! Ranks the phrases that could be an empty node's antecedent, and the choice of none.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use crate::empties::account::abridged;
use crate::empties::features::{Features, Kind};
use crate::empties::nodes::{self, EmptyNode, Link};
use crate::empties::outline::{Aspect, Category, Outline};
use crate::empties::scene::{TreeScene, named};
use crate::empties::vocabularies::RestorerVocabularies;
use crate::learn::{About, Issue, Role};
use crate::learn::{
    BoostOptions, Cancelled, Classifier, Decision, Events, Progress, Schema, Subject,
    likeliest_among,
};
use crate::stored::{self, LoadError, require};
use crate::treebank::{NodeId, PhraseTree};

// How far candidates are sought: up from the empty node, then down, and how many in all.
const MOST_UP: usize = 14;
const MOST_DOWN: usize = 5;
const MOST_CANDIDATES: usize = 16;

/// The way from an empty node to a candidate, or to none.
#[derive(Clone, Copy)]
struct Path {
    empty: NodeId,
    leaf: NodeId,
    candidate: Option<NodeId>,
    /// The lowest node above both, and its child on the empty node's side.
    fork: Option<NodeId>,
    branch: Option<NodeId>,
    up: usize,
    down: usize,
    /// What lies between the empty node and the fork.
    clauses: usize,
    noun_phrases: usize,
    subjects: usize,
    rank: usize,
}

/// The kind and category of the empty node, the candidate's category, whether it comes first, and
/// how far below the fork it is. Only routes seen in training lead to candidates.
type Route = (u16, u16, u16, bool, u8);

impl Path {
    fn route(&self, outline: &Outline<'_>) -> Route {
        let label = |node: Option<NodeId>| outline.get(node, Aspect::Label);
        let comes_first = self.candidate < Some(self.empty);
        (
            label(Some(self.leaf)),
            label(Some(self.empty)),
            label(self.candidate),
            comes_first,
            self.down as u8,
        )
    }

    /// The clause of which the empty node is a part, with its conjuncts.
    fn clause(&self, outline: &Outline<'_>) -> Option<NodeId> {
        outline.whole(outline.clause(self.empty))
    }

    fn clause_above(&self, outline: &Outline<'_>) -> Option<NodeId> {
        outline.clause(outline.parent(self.clause(outline)))
    }
}

const FEATURES: Features<Path> = {
    use Aspect::*;
    Features {
        nodes: &[
            ("element", |_, at| Some(at.leaf), &[Label]),
            ("empty", |_, at| Some(at.empty), &[Label]),
            (
                "parent",
                |o, at| o.parent(at.empty),
                &[Label, Word, Tag, ContentWord, ContentTag, AfterContent],
            ),
            (
                "parent_governor",
                |o, at| o.governor(o.parent(at.empty)),
                &[Label, Word, Tag, FirstWord],
            ),
            ("clause_left", |o, at| o.previous(at.clause(o)), &[Label, Word, Length]),
            ("clause_right", |o, at| o.next(at.clause(o)), &[Label]),
            (
                "parent_governor2",
                |o, at| o.governor(o.governor(o.parent(at.empty))),
                &[Label, Word, Tag],
            ),
            (
                "clause_above",
                |o, at| at.clause_above(o),
                &[Word, ContentWord, ContentTag, AfterContent],
            ),
            ("subject_above", |o, at| o.subject(at.clause_above(o)), &[Word, Tag]),
            ("candidate", |_, at| at.candidate, &[Label, Word, Tag, FirstWord, Length]),
            ("candidate_parent", |o, at| o.parent(at.candidate), &[Label, Word]),
            ("candidate_left", |o, at| o.previous(at.candidate), &[Label]),
            ("candidate_right", |o, at| o.next(at.candidate), &[Label]),
            ("fork", |_, at| at.fork, &[Label, ContentWord, ContentTag]),
            ("branch", |_, at| at.branch, &[Label, Word]),
        ],
        others: &[
            ("candidate.rank", Kind::Number(8), |_, at| at.rank),
            ("candidate.steps_up", Kind::Number(12), |_, at| at.up),
            ("candidate.steps_down", Kind::Number(5), |_, at| at.down),
            ("candidate.clauses_crossed", Kind::Number(4), |_, at| at.clauses),
            ("candidate.nps_crossed", Kind::Number(3), |_, at| at.noun_phrases),
            ("candidate.subjects_passed", Kind::Number(3), |_, at| at.subjects),
            ("candidate.follows", Kind::YesNo, |_, at| (at.candidate > Some(at.empty)).into()),
            ("candidate.is_subject", Kind::YesNo, |o, at| {
                (at.candidate.is_some() && o.subject(o.parent(at.candidate)) == at.candidate).into()
            }),
            ("candidate.same_category", Kind::YesNo, |o, at| {
                (o.get(at.candidate, Label) == o.get(at.empty, Label)).into()
            }),
            ("candidate.distance", Kind::Number(40), |o, at| {
                let (here, there) =
                    (o.tree.span(at.empty).start, at.candidate.map(|node| o.tree.span(node)));
                there.map_or(0, |there| {
                    there.start.saturating_sub(here).max(here.saturating_sub(there.end))
                })
            }),
        ],
    }
};

/// The path to no candidate, and then those that `keep` accepts, nearest first.
fn paths(
    outline: &Outline<'_>,
    empty: &EmptyNode<'_>,
    mut keep: impl FnMut(&Path) -> bool,
) -> Vec<Path> {
    let tree = outline.tree;
    let mut path = Path {
        empty: empty.node,
        leaf: empty.leaf,
        candidate: None,
        fork: None,
        branch: Some(empty.node),
        up: 0,
        down: 0,
        clauses: 0,
        noun_phrases: 0,
        subjects: 0,
        rank: 0,
    };
    let mut found = vec![Path { branch: None, ..path }];
    let mut level = Vec::new();
    for fork in tree.ancestors(empty.node).take(MOST_UP) {
        (path.fork, path.up) = (Some(fork), path.up + 1);
        level.clear();
        level.push((fork, 0));
        let mut next = 0;
        while let Some(&(node, down)) = level.get(next) {
            let candidate = Path { candidate: Some(node), down, rank: found.len(), ..path };
            if nodes::takes_index(tree, node) && found.len() <= MOST_CANDIDATES && keep(&candidate)
            {
                found.push(candidate);
            }
            let below =
                tree.children(node).filter(|&child| down < MOST_DOWN && Some(child) != path.branch);
            level.extend(
                below
                    .filter(|&child| nodes::takes_index(tree, child))
                    .map(|child| (child, down + 1)),
            );
            next += 1;
        }
        match outline.category(fork) {
            Category::Clause => {
                path.clauses += usize::from(outline.whole(fork) == Some(fork));
                path.subjects += usize::from(
                    outline.subject(fork).is_some_and(|subject| Some(subject) != path.branch),
                );
            }
            Category::NounPhrase => path.noun_phrases += 1,
            _ => {}
        }
        path.branch = Some(fork);
    }
    found
}

#[derive(Clone, Debug)]
pub struct Antecedents {
    pub routes: BTreeSet<Route>,
    pub classifier: Option<Classifier>,
}

impl Antecedents {
    pub fn train(
        trees: &[&PhraseTree],
        vocabularies: &RestorerVocabularies,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let routes = trees.par_iter().flat_map_iter(|tree| {
            let outline = Outline::new(tree, vocabularies);
            let empties = nodes::empty_nodes(tree);
            let right = empties.iter().filter_map(|empty| {
                paths(&outline, empty, |path| path.candidate == empty.antecedent)
                    .get(1)
                    .map(|path| path.route(&outline))
            });
            right.collect::<Vec<_>>()
        });
        let mut antecedents = Self { routes: routes.collect(), classifier: None };
        let events = antecedents.events(trees, vocabularies);
        if !events.is_empty() {
            let options = BoostOptions {
                rounds: 250,
                leaves: 24,
                learning_rate: 0.1,
                sample_rows: 50_000,
                sure_margin: 6.0,
                ..BoostOptions::default()
            };
            antecedents.classifier =
                Some(Classifier::boosted("antecedents", &events, &options, progress)?);
        }
        Ok(antecedents)
    }

    pub fn events(&self, trees: &[&PhraseTree], vocabularies: &RestorerVocabularies) -> Events {
        Events::gather(&Schema::ranking(FEATURES.describe(vocabularies)), trees, |tree, events| {
            let outline = Outline::new(tree, vocabularies);
            for empty in nodes::empty_nodes(tree) {
                if let Some((candidates, rows)) = self.candidates(&outline, &empty)
                    && let Some(right) =
                        candidates.iter().position(|&node| node == empty.antecedent)
                {
                    events.push(&rows, right as u16);
                }
            }
        })
    }

    /// The choices and their rows end to end, if there is a choice.
    fn candidates(
        &self,
        outline: &Outline<'_>,
        empty: &EmptyNode<'_>,
    ) -> Option<(Vec<Option<NodeId>>, Vec<u16>)> {
        let paths = paths(outline, empty, |path| self.routes.contains(&path.route(outline)));
        (paths.len() > 1).then(|| {
            let mut rows = Vec::new();
            paths.iter().for_each(|path| FEATURES.extend(outline, path, &mut rows));
            (paths.iter().map(|path| path.candidate).collect(), rows)
        })
    }

    /// No link is one of those that are `barred`.
    pub fn link(&self, outline: &Outline<'_>, barred: &[Link]) -> Vec<Link> {
        let Some(classifier) = &self.classifier else { return Vec::new() };
        let mut empties: Vec<_> = nodes::unlinked(outline.tree).collect();
        let mut probabilities = Vec::new();
        for at in 0..empties.len() {
            let Some((candidates, rows)) = self.candidates(outline, &empties[at]) else { continue };
            classifier.probabilities(&rows, &mut probabilities);
            let empty = empties[at].node;
            let is_closed =
                |node| nodes::leads_to(&empties, node, empty) || barred.contains(&(empty, node));
            let open = (0..).zip(&candidates).filter(|(_, node)| !node.is_some_and(is_closed));
            empties[at].antecedent = candidates
                [usize::from(likeliest_among(&probabilities, open.map(|(choice, _)| choice)))];
        }
        empties.iter().filter_map(|empty| Some((empty.node, empty.antecedent?))).collect()
    }

    pub fn decisions(&self, outline: &Outline<'_>) -> Vec<Decision> {
        let (tree, shared) = (outline.tree, Arc::new(outline.tree.clone()));
        let outcome = |tree: &PhraseTree, antecedent: Option<NodeId>, _: &str| match antecedent {
            Some(node) => format!("stands for {}", named(tree, node)),
            None => "has no antecedent".to_owned(),
        };
        let decisions = nodes::empty_nodes(tree).into_iter().filter_map(|empty| {
            let (candidates, rows) = self.candidates(outline, &empty)?;
            let chosen = candidates
                .iter()
                .position(|&node| node == empty.antecedent)
                .map_or(u16::MAX, |at| at as u16);
            let names = candidates
                .iter()
                .map(|node| node.map_or("none".to_owned(), |node| abridged(tree, node)));
            let paths = paths(outline, &empty, |path| self.routes.contains(&path.route(outline)));
            let nodes = paths.iter().map(|path| FEATURES.nodes_at(outline, path)).collect();
            let about = About {
                subject: Subject::Node(empty.node.index()),
                issue: Issue::new(
                    Role::Antecedent,
                    tree.span(empty.node),
                    format!("{} {}", empty.category, empty.kind),
                ),
                topic: named(tree, empty.node),
                outcome: outcome(tree, empty.antecedent, ""),
                second_opinion: None,
                scene: Arc::new(TreeScene { tree: Arc::clone(&shared), nodes, outcome }),
            };
            Some(Decision::of_candidate(
                about,
                self.classifier.as_ref()?,
                rows,
                names.collect(),
                chosen,
            ))
        });
        decisions.collect()
    }
}

impl Antecedents {
    pub fn from_stored(
        routes: Vec<Route>,
        classifier: Option<stored::Classifier>,
        vocabularies: &RestorerVocabularies,
    ) -> Result<Self, LoadError> {
        require(classifier.as_ref().is_none_or(|own| own.classes.is_empty()))?;
        let classifier =
            classifier.map(|own| Classifier::from_stored(own, FEATURES.describe(vocabularies)));
        Ok(Self { routes: routes.into_iter().collect(), classifier: classifier.transpose()? })
    }
}
