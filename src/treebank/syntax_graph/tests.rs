use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::treebank::Annotation;
use crate::treebank::edit::{Edit, IndexStyle, Run, Version, adopted};
use crate::treebank::testing::{seeded, tree};

const PLAIN: &str = "(VROOT (S (ADV-MO dort) (VAFIN-HD hat) ($,-VROOT ,) (PPER-SB sie) \
    (VP-OC (VVPP-HD gewartet))))";
const CROSSING: &str = "(VROOT (S (ADV-MO-1 dort) (VAFIN-HD hat) ($,-VROOT ,) (PPER-SB sie) \
    (VP-OC (ADV (-NONE- *BRANCH*-1)) (VVPP-HD gewartet))))";

fn negra(text: &str) -> PhraseTree {
    tree(text).in_dialect(Dialect::Negra)
}

fn edited(text: &str, edit: impl Fn(&dyn Fn(&str) -> NodeId) -> Edit) -> String {
    let tree = negra(text);
    let edit = edit(&|label| tree.nodes().find(|&node| tree.text(node) == label).unwrap());
    match edit.apply(Version { annotation: Arc::new(Annotation::Phrases(tree.clone())), item: 0 }) {
        Ok(change) => change.after.annotation.to_string(),
        Err(refusal) => refusal.to_string(),
    }
}

#[test]
fn a_move_crosses_branches_and_unlinking_raises_them() {
    let to_verb_phrase = |at: &dyn Fn(&str) -> NodeId| Edit::Move {
        run: Run::single(at("ADV-MO")),
        target: at("VP-OC"),
    };
    assert_eq!(edited(PLAIN, to_verb_phrase), CROSSING);
    assert_eq!(edited(CROSSING, |at| Edit::Unlink { node: at("ADV-MO-1") }), PLAIN);
    assert_eq!(edited(CROSSING, |at| Edit::Unwrap { node: at("ADV") }), PLAIN);
}

#[test]
fn brackets_around_a_raised_node_hang_from_its_true_parent() {
    let run = |at: &dyn Fn(&str) -> NodeId| Run::single(at("ADV-MO-1"));
    let wrapped = edited(CROSSING, |at| Edit::Wrap { run: run(at), label: "AVP".into() });
    assert!(wrapped.contains("(AVP-1 (ADV-MO dort))") && wrapped.contains("(VP-OC (AVP (-NONE-"));
    assert_eq!(edited(&wrapped, |at| Edit::Unwrap { node: at("AVP-1") }), CROSSING);
}

#[test]
fn an_edge_has_one_label_which_a_new_tag_keeps() {
    let relabelled =
        edited(PLAIN, |at| Edit::Relabel { item: at("PPER-SB").index(), label: "NE".into() });
    assert!(relabelled.contains("(NE-SB sie)"));
    let toggle = |function: &'static str| {
        edited(PLAIN, |at| Edit::ToggleFunction { node: at("PPER-SB"), function: function.into() })
    };
    assert!(toggle("OA").contains("(PPER-OA sie)") && toggle("SB").contains("(PPER sie)"));
}

#[test]
fn a_secondary_edge_is_added_relabelled_and_removed() {
    let style = IndexStyle::OnLeaf;
    let linked =
        edited(PLAIN, |at| Edit::Link { node: at("PPER-SB"), antecedent: at("VP-OC"), style });
    assert!(linked.contains("(PPER-SB-1 sie) (VP-OC (PPER-SB (-NONE- *SECONDARY*-1)) (VVPP"));
    let relabelled =
        edited(&linked, |at| Edit::ToggleFunction { node: at("PPER-SB"), function: "OA".into() });
    assert!(relabelled.contains("(PPER-SB-1 sie) (VP-OC (PPER-OA (-NONE-"));
    assert_eq!(edited(&relabelled, |at| Edit::Unwrap { node: at("PPER-OA") }), PLAIN);
}

#[test]
fn a_parser_sees_raised_trees_and_its_parse_keeps_the_edges_of_words() {
    let raised = "(VROOT (S (ADV dort) (VAFIN hat) ($, ,) (PPER sie) (VP-OC (VVPP gewartet))))";
    assert_eq!(*negra(CROSSING).as_penn(), tree(raised));
    let [own, parse] = [negra(CROSSING), tree(raised)].map(Annotation::Phrases).map(Arc::new);
    assert_eq!(adopted(&own, &parse).phrases(), Some(&negra(PLAIN)));
}

/// Each node as its category, its edge and its words, with the same of its parents.
fn described(graph: &SyntaxGraph) -> Vec<String> {
    let name = |node: usize| {
        let words = (0..graph.nodes.len()).filter(|&word| graph.dominates(node, word));
        let words = String::from_iter(words.filter_map(|word| graph.nodes[word].word.clone()));
        format!("{} {words}", graph.nodes[node].category)
    };
    let describe = |(node, _)| {
        let own: &GraphNode = &graph.nodes[node];
        let secondary = Vec::from_iter(own.secondary.iter().map(|(edge, to)| (edge, name(*to))));
        format!("{} {} {:?} {secondary:?}", name(node), own.edge, own.parent.map(name))
    };
    graph.pre_order().into_iter().map(describe).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn raising_loses_nothing(choices in prop::collection::vec((0..7usize, 0..4usize), 2..18)) {
        let (count, words) = (choices.len(), choices.len() * 2 / 3);
        let node = |(at, &(parent, edge)): (usize, &(usize, usize))| GraphNode {
            category: format!("C{at}"),
            edge: ["", "HD", "MO", "OA-MOD"][edge].to_owned(),
            word: (at < words).then(|| format!("w{at}")),
            parent: Some(words.max(at + 1) + parent).filter(|&own| own < count),
            secondary: Vec::new(),
        };
        let nodes = choices.iter().enumerate().map(node).collect();
        let mut graph = SyntaxGraph { nodes, outer: Some("VROOT".into()) };
        if let Some(parent) = graph.nodes[words - 1].parent {
            graph.nodes[0].secondary.push(("SB".into(), parent));
        }
        let tree = graph.raised().0;
        let expected = Vec::from_iter((0..words).map(|at| format!("w{at}")));
        prop_assert_eq!(Vec::from_iter(tree.words()), expected);
        prop_assert_eq!(described(&SyntaxGraph::of(&tree).0), described(&graph));
        prop_assert_eq!(tree.as_negra(), tree);
    }
}
