//! A tree, or one path of it, as Graphviz DOT or JSON.

use std::fmt::Write;

use serde_json::{Value, json};

use super::{TreeNodeId, TreeView};

impl TreeView {
    /// The nodes down to `depth` questions below the root, parents first.
    pub fn nodes_to_depth(&self, depth: usize) -> Vec<TreeNodeId> {
        let depths = self.branches().depths();
        (0..depths.len()).filter(|&node| depths[node] <= depth).map(TreeNodeId::new).collect()
    }

    /// The parent of a node, and the answer that leads from it.
    fn edge(&self, node: TreeNodeId) -> Option<(TreeNodeId, bool)> {
        let parent = self.parent(node)?;
        Some((parent, self.children(parent)?[0] == node))
    }

    /// Draws some nodes, each listed after its parent. Pruned ones are dashed and grey.
    pub fn to_dot(&self, nodes: &[TreeNodeId]) -> String {
        let escape = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"");
        let mut dot =
            format!("digraph \"{}\" {{\n  node [shape=box];\n", escape(self.classifier().name()));
        for &id in nodes {
            let node = self.node(id);
            let mut lines = Vec::from_iter(node.question.clone());
            lines.extend([format!("{} training cases", node.events), self.leading_outcomes(&node)]);
            lines.extend(node.cut.map(|cut| format!("pruned: {cut}")));
            let label = lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join("\\n");
            let style =
                if self.is_kept(id) { "" } else { ", style=dashed, color=gray, fontcolor=gray" };
            _ = writeln!(dot, "  n{} [label=\"{label}\"{style}];", id.index());
            if let Some((parent, answer)) = self.edge(id) {
                let answer = if answer { "yes" } else { "no" };
                _ = writeln!(
                    dot,
                    "  n{} -> n{} [label=\"{answer}\"{style}];",
                    parent.index(),
                    id.index()
                );
            }
        }
        dot + "}\n"
    }

    /// The same nodes as a flat list, each with its parent's id.
    pub fn to_json(&self, nodes: &[TreeNodeId]) -> Value {
        let describe = |&id: &TreeNodeId| {
            let (node, edge) = (self.node(id), self.edge(id));
            let values = node.values.into_iter().filter(|(_, value)| value.abs() >= 1e-4);
            let values: serde_json::Map<_, _> =
                values.map(|(name, value)| (name, json!(value))).collect();
            json!({
                "id": id,
                "parent": edge.map(|(parent, _)| parent),
                "answer": edge.map(|(_, answer)| answer),
                "question": node.question,
                "events": node.events,
                "gain": node.gain,
                (if self.is_boosted() { "scores" } else { "distribution" }): values,
                "kept": self.is_kept(id),
                "cut": node.cut.map(|cut| cut.to_string()),
            })
        };
        json!({ "classifier": self.classifier().name(), "nodes": nodes.iter().map(describe).collect::<Vec<_>>() })
    }
}
