//! Classifiers, and the tables that several stages have.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::stored::{self, Column, Cut, Estimate, Nodes, Pruner, Split};

pub type Names = Vec<String>;

#[derive(Deserialize)]
pub struct Classifier {
    name: String,
    values: Vec<Values>,
    /// Each described in English, with its place in `values`.
    features: Vec<(String, usize)>,
    classes: Names,
    body: Body,
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "each stage now makes its features' values itself")]
enum Values {
    YesNo,
    Number(u16),
    Scale(Names),
    Set(Names),
    Hierarchy(Hierarchy),
}

#[derive(Deserialize)]
enum Body {
    Trees(Vec<Tree>),
    Boosted(Ensemble),
}

#[derive(Deserialize)]
struct Tree {
    vote: f32,
    nodes: Vec<Option<Split>>,
    counts: Vec<Vec<(u16, f32)>>,
    _classes: usize,
    questions_tried: usize,
    estimate: Estimate,
    smoothing: Vec<f32>,
    best_cost_level: f64,
    pruner: Pruner,
    level: Option<f64>,
    cuts: Vec<Option<Cut>>,
}

#[derive(Deserialize)]
struct Ensemble {
    start: Vec<f32>,
    trees: Vec<BoostedTree>,
    amendments: usize,
    sure_margin: f32,
}

#[derive(Deserialize)]
struct BoostedTree {
    nodes: Vec<Option<Split>>,
    events: Vec<u32>,
    scores: Vec<i8>,
    scale: u8,
}

/// The name of the feature that a family of classifiers described in these words.
fn feature_name(family: &str, description: &str) -> String {
    static NAMES: LazyLock<FxHashMap<(&str, &str), &str>> = LazyLock::new(|| {
        let rows = include_str!("features.txt").lines().filter_map(|line| {
            let (family, rest) = line.split_once(' ')?;
            let (name, description) = rest.split_once(' ')?;
            Some(((family, description), name))
        });
        rows.collect()
    });
    if let Some(&name) = NAMES.get(&(family, description)) {
        return name.to_owned();
    }
    // These were named after the treebank's own tags.
    let tag = description
        .strip_prefix("the number of ")
        .and_then(|rest| rest.strip_suffix(" words in between"));
    tag.map_or_else(|| description.to_owned(), |tag| format!("between.tag:{tag}"))
}

impl Classifier {
    /// `family` is a first column of features.txt.
    pub fn convert(self, family: &str) -> stored::Classifier {
        let features =
            self.features.iter().map(|(description, _)| feature_name(family, description));
        stored::Classifier { features: features.collect(), ..self.convert_unnamed() }
    }

    /// For a phrase parser, whose question files say what its features are.
    pub fn convert_unnamed(self) -> stored::Classifier {
        let body = match self.body {
            Body::Trees(trees) => {
                stored::Body::Trees(trees.into_iter().map(Tree::convert).collect())
            }
            Body::Boosted(ensemble) => stored::Body::Boosted(ensemble.convert()),
        };
        stored::Classifier { name: self.name, features: Vec::new(), classes: self.classes, body }
    }

    /// The values of a feature that is a set of names.
    pub fn names_of(&self, feature: usize) -> Names {
        match self.features.get(feature).and_then(|&(_, place)| self.values.get(place)) {
            Some(Values::Set(names)) => names.clone(),
            _ => Names::new(),
        }
    }
}

impl Tree {
    fn convert(self) -> stored::Tree {
        stored::Tree {
            vote: self.vote,
            nodes: Nodes(vec![self.nodes]),
            counts: Column(self.counts),
            questions_tried: self.questions_tried,
            estimate: self.estimate,
            smoothing: Column(self.smoothing),
            best_cost_level: self.best_cost_level,
            pruner: self.pruner,
            level: self.level,
            cuts: Column(self.cuts),
        }
    }
}

impl Ensemble {
    fn convert(self) -> stored::Ensemble {
        stored::Ensemble {
            start: self.start,
            events: self.trees.iter().flat_map(|tree| tree.events.iter().copied()).collect(),
            scores: self.trees.iter().flat_map(|tree| tree.scores.iter().copied()).collect(),
            scales: self.trees.iter().map(|tree| tree.scale).collect(),
            nodes: Nodes(self.trees.into_iter().map(|tree| tree.nodes).collect()),
            amendments: self.amendments,
            sure_margin: self.sure_margin,
            early_exit: None,
        }
    }
}

#[derive(Deserialize)]
pub struct KeyTable {
    gaps: Vec<u32>,
    values: Vec<u16>,
}

impl KeyTable {
    pub fn convert(self) -> stored::KeyTable {
        stored::KeyTable { gaps: Column(self.gaps), values: Column(self.values) }
    }
}

#[derive(Deserialize)]
pub struct Hierarchy {
    names: Names,
    paths: Names,
    counts: Vec<u32>,
}

impl Hierarchy {
    pub fn convert(self) -> stored::Hierarchy {
        let Self { names, paths, counts } = self;
        stored::Hierarchy { names, paths, counts: Column(counts), sharing: Vec::new() }
    }
}
