use proptest::prelude::*;

use super::*;
use crate::treebank::testing::{any_tree, seeded, tree};

const LOW: &str =
    "(S (NP (PRP She)) (VP (VBD saw) (NP (NP (NNS seals)) (PP (IN on) (NP (NN ice))))))";
const HIGH: &str = "(S (NP (PRP She)) (VP (VBD saw) (NP (NNS seals)) (PP (IN on) (NP (NN ice)))))";
const PASSIVE: &str =
    "(S (NP-SBJ-1 (NNS Nets)) (VP (VBD were) (VP (VBN mended) (NP (-NONE- *-1)))))";

/// The first node whose brackets begin with `start`.
fn find(text: &str, start: &str) -> NodeId {
    let tree = tree(text);
    tree.nodes().skip(1).find(|&node| tree.brackets(node).starts_with(start)).unwrap()
}

fn edited(tree: PhraseTree, edit: &Edit) -> Result<PhraseTree, Refusal> {
    let change =
        edit.apply(Version { annotation: Arc::new(Annotation::Phrases(tree)), item: 0 })?;
    Ok(change.after.annotation.phrases().unwrap().clone())
}

fn after(text: &str, edit: Edit) -> String {
    edited(tree(text), &edit).map_or_else(|refusal| refusal.0, |tree| tree.to_string())
}

fn take(source: &str, start: &str) -> Edit {
    Edit::Take {
        source: Arc::new(Annotation::Phrases(tree(source))),
        item: find(source, start).index(),
    }
}

#[test]
fn one_move_changes_an_attachment_either_way() {
    let moved = |text, to| {
        after(text, Edit::Move { run: Run::single(find(text, "(PP")), target: find(text, to) })
    };
    assert_eq!(moved(LOW, "(VP"), HIGH);
    assert_eq!(moved(HIGH, "(NP (NNS"), LOW);
    assert!(moved(LOW, "(NP (PRP").contains("crossing"));
}

#[test]
fn an_edge_takes_in_its_neighbour_and_gives_it_up() {
    let shift = |text, outward| {
        after(text, Edit::ShiftEdge { node: find(text, "(NP (NNS"), side: Side::Right, outward })
    };
    let wider = shift(HIGH, true);
    assert!(wider.contains("(NP (NNS seals) (PP"));
    assert_eq!(shift(&wider, false), HIGH);
}

#[test]
fn an_index_goes_with_its_partner() {
    let plain = "(S (NP-SBJ (NNS Nets)) (VP (VBD were) (VP (VBN mended))))";
    assert_eq!(after(PASSIVE, Edit::Unwrap { node: find(PASSIVE, "(-NONE-") }), plain);
    assert!(after(PASSIVE, Edit::Unwrap { node: find(PASSIVE, "(NP-SBJ") }).contains("(-NONE- *)"));
    let relabel = |label: &str| after(PASSIVE, Edit::Relabel { item: 2, label: label.into() });
    assert!(relabel("NP-TPC").contains("NP-TPC-1"));
    assert!(relabel("NP-7").contains("nothing else has index 7"));
}

#[test]
fn a_trace_is_linked_in_the_style_of_the_treebank() {
    let plain = "(S (NP-SBJ (NNS Nets)) (VP (VBD were) (VP (VBN mended))))";
    let (label, kind) = ("NP".into(), "*".into());
    let loose = after(
        plain,
        Edit::InsertEmpty { beside: find(plain, "(VBN"), side: Side::Right, label, kind },
    );
    let (node, antecedent) = (find(&loose, "(NP (-NONE-"), find(&loose, "(NP-SBJ"));
    assert_eq!(after(&loose, Edit::Link { node, antecedent, style: IndexStyle::OnLeaf }), PASSIVE);
    assert!(
        after(&loose, Edit::Link { node, antecedent, style: IndexStyle::OnParent })
            .contains("(NP-1 (-NONE- *))")
    );
    assert_eq!(after(PASSIVE, Edit::Unlink { node }), loose);
}

#[test]
fn taking_from_a_bare_parse_keeps_function_tags_and_traces() {
    let bare = "(S (NP (NNS Nets)) (VP (VBD were) (VP (JJ mended))))";
    assert_eq!(after(PASSIVE, take(bare, "(S")), PASSIVE.replace("VBN", "JJ"));
}

#[test]
fn a_taken_trace_finds_its_antecedent_under_another_number() {
    let source = PASSIVE.replace("-1", "-5").replace("VBN", "JJ");
    assert_eq!(after(PASSIVE, take(&source, "(VP")), PASSIVE.replace("VBN", "JJ"));
}

#[test]
fn words_split_and_join() {
    let item = find(HIGH, "(NNS").index();
    let split = after(HIGH, Edit::Respell { item, text: "sea ls".into() });
    assert!(split.contains("(NP (NNS sea) (NNS ls))"));
    assert_eq!(after(&split, Edit::Join { item }), HIGH);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_edits_lose_a_word_or_leave_an_index_dangling(
        start in any_tree(),
        steps in prop::collection::vec((0..9, 0..999_usize, 0..999_usize, any::<bool>()), 1..25),
    ) {
        let mut current = start.clone();
        let mut earlier = start.clone();
        for (kind, one, other, flag) in steps {
            let brackets: Vec<_> = current.nodes().skip(1).filter(|&node| !current.is_leaf(node)).collect();
            let (node, target) = (brackets[one % brackets.len()], brackets[other % brackets.len()]);
            let side = if other % 2 == 0 { Side::Left } else { Side::Right };
            let edit = match kind {
                0 => Edit::Wrap { run: Run::between(&current, node, target), label: "X".into() },
                1 => Edit::Unwrap { node },
                2 => Edit::Move { run: Run::single(node), target },
                3 => Edit::ShiftEdge { node, side, outward: flag },
                4 => Edit::InsertEmpty { beside: node, side, label: "NP".into(), kind: "*T*".into() },
                5 | 6 => {
                    let style = if flag { IndexStyle::OnLeaf } else { IndexStyle::OnParent };
                    Edit::Link { node, antecedent: target, style }
                }
                7 => Edit::Unlink { node },
                _ => {
                    let item = other % earlier.node_count();
                    Edit::Take { source: Arc::new(Annotation::Phrases(earlier.clone())), item }
                }
            };
            let Ok(next) = edited(current.clone(), &edit) else { continue };
            prop_assert!(next.words().eq(start.words()));
            prop_assert!(Links::of(&next).dangling(&next).is_empty(), "{edit:?} on {current} gave {next}");
            prop_assert!(next.nodes().all(|node| !next.is_leaf(node) || next.tag(node).is_some()));
            prop_assert_eq!(&tree(&next.to_string()), &next);
            earlier = std::mem::replace(&mut current, next);
        }
    }

    #[test]
    fn every_offered_target_can_be_moved_to(start in any_tree(), pick in 0..999_usize) {
        let brackets: Vec<_> = start.nodes().skip(1).filter(|&node| !start.is_leaf(node)).collect();
        let run = Run::single(brackets[pick % brackets.len()]);
        for target in run.targets(&start) {
            let refusal = edited(start.clone(), &Edit::Move { run, target }).err();
            prop_assert!(refusal.is_none_or(|refusal| refusal.0.contains("nothing")));
        }
    }
}
