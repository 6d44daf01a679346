//! Classifiers, and the tables that several stages have.

use serde::{Deserialize, Serialize};

use super::column::Column;
use super::nodes::Nodes;

/// The values of its features are not stored. Each stage makes them from its own vocabularies.
#[derive(Serialize, Deserialize)]
pub struct Classifier {
    pub name: String,
    /// The names by which its questions are bound to the code that answers them.
    pub features: Vec<String>,
    pub classes: Vec<String>,
    pub body: Body,
}

#[derive(Serialize, Deserialize)]
pub enum Body {
    Trees(Vec<Tree>),
    Boosted(Ensemble),
}

#[derive(Serialize, Deserialize)]
pub struct Ensemble {
    pub start: Vec<f32>,
    pub nodes: Nodes,
    /// For each leaf of each tree.
    pub events: Column<u32>,
    /// For each output of each leaf.
    pub scores: Column<i8>,
    /// For each tree.
    pub scales: Column<u8>,
    pub amendments: usize,
    pub sure_margin: f32,
    /// After so many trees, a choice that leads by so many nats is settled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub early_exit: Option<(usize, f32)>,
}

#[derive(Serialize, Deserialize)]
pub struct Tree {
    pub vote: f32,
    pub nodes: Nodes,
    /// For each node, its classes with their weights.
    pub counts: Column<Vec<(u16, f32)>>,
    pub questions_tried: usize,
    pub estimate: Estimate,
    pub smoothing: Column<f32>,
    pub best_cost_level: f64,
    pub pruner: Pruner,
    pub level: Option<f64>,
    pub cuts: Column<Option<Cut>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Estimate {
    Interpolated,
    Laplace,
    Frequency,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Pruner {
    None,
    Significance,
    CostComplexity,
    Confidence,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Cut {
    Significance(f32),
    CostComplexity(f32),
    /// The errors expected of a leaf, and of the branch.
    Confidence(f32, f32),
}

/// Hashed keys in ascending order, each stored as its distance from the last.
#[derive(Serialize, Deserialize)]
pub struct KeyTable {
    pub gaps: Column<u32>,
    pub values: Column<u16>,
}

#[derive(Serialize, Deserialize)]
pub struct Hierarchy {
    pub names: Vec<String>,
    pub paths: Vec<String>,
    pub counts: Column<u32>,
    /// More names, in order, each with the place of the one whose path it shares.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sharing: Vec<(String, u16)>,
}

#[derive(Serialize, Deserialize)]
pub struct Cluster {
    pub path: String,
    pub words: Vec<String>,
    pub counts: Column<u32>,
}
