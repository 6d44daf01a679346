use proptest::prelude::*;

use super::*;
use crate::treebank::testing::{any_tree, seeded, tree};

const SENTENCE: &str = "(ROOT (S (NP-SBJ (DT The) (NN tug)) (VP (VBD towed) (NP (NNS barges)))))";

fn rewritten(pattern: &str, operations: &str) -> Result<String, RewriteError> {
    let before = tree(SENTENCE);
    Ok(Rewrite::parse(pattern, operations).unwrap().apply(&before)?.unwrap_or(before).to_string())
}

#[test]
fn each_operation_changes_what_it_names() {
    let cases = [
        ("NP=n", "relabel n NP-OBJ", "(NP-OBJ (NNS barges))"),
        ("NP=n", "relabel n /A\\/B/", "(A/B (NNS barges))"),
        ("/^NP-(.*)/#1%f $ VP=v", "relabel v /^(V)P$/$1-%{f}/", "(V-SBJ (VBD towed)"),
        ("NP=n > VP=v", "relabel n /^.*$/={v}x/", "(VPx (NNS barges))"),
        ("DT=d", "delete d", "(NP-SBJ (NN tug))"),
        ("barges=b", "prune b", "(VP (VBD towed))"),
        ("VP=v", "excise v v", "(NN tug)) (VBD towed) (NP"),
        ("DT=d : (NP=n !< DT)", "insert d >1 n", "(NP (DT The) (NNS barges))"),
        ("VP=v < (NP < NNS=n)", "moveprune n >1 v", "(VP (NNS barges) (VBD towed))"),
        ("NNS=n", "replace n (DT a) (NN raft)", "(NP (DT a) (NN raft))"),
        ("NN=n !> NML", "createSubtree (X (NML@)) n", "(X (NML (NN tug)))"),
        ("VP=v > S", "adjoin (AUXP (MD may) VP@) v", "(AUXP (MD may) (VP (VBD towed)"),
        ("VP=v > S !< MD", "adjoinH (X (MD may) Y@) v", "(VP (MD may) (Y (VBD towed)"),
        (
            "NP-SBJ=s : (VP=v !< PP)",
            "[insert (PP (-NONE- *=t)) >-1 v] [coindex s t]",
            "(PP (-NONE- *-1))",
        ),
        (
            "NP=n ?< DT=d",
            "if exists d delete d\nif not exists d relabel n BARE",
            "(BARE (NNS barges))",
        ),
    ];
    for (pattern, operations, expected) in cases {
        let after = rewritten(pattern, operations).unwrap();
        assert!(after.contains(expected), "{operations}: {after}");
    }
    assert!(rewritten("ROOT=r", "excise r r").unwrap().starts_with("(S "));
}

#[test]
fn a_rewrite_that_never_settles_is_stopped() {
    for (pattern, operations) in [
        ("NP=n", "relabel n NP"),
        ("VP=v", "adjoinF (VP @) v"),
        ("S=s < VP=v", "insert s >1 v"),
        ("/^NP/=n", "relabel n /^(.*)$/$1$1/"),
        ("NP-SBJ <1 __=a <2 __=b", "move a $- b"),
    ] {
        assert_eq!(rewritten(pattern, operations), Err(RewriteError::NeverSettles), "{operations}");
    }
}

#[test]
fn a_rewrite_that_would_break_the_tree_is_stopped() {
    for (pattern, operations) in [
        ("NNS=n", "delete n"),
        ("S=s", "prune s"),
        ("ROOT=r", "delete r"),
        ("DT=d", "excise d d"),
        ("VP=v < NP=n", "move v >1 n"),
        ("tug=t", "insert (X y) >1 t"),
        ("NP=n", "relabel n /A B/"),
        ("NP=n !< X", "insert (X y) >3 n"),
        ("DT=d .. NNS=n", "createSubtree X d n"),
        ("VP=v < NP=n : DT=d", "[delete v] [move d >1 n]"),
    ] {
        assert!(
            matches!(rewritten(pattern, operations), Err(RewriteError::Broken(_))),
            "{operations}"
        );
    }
    assert_eq!(rewritten("NP ?< DT=d", "delete d"), Err(RewriteError::Unmatched("d".into())));
}

#[test]
fn a_script_runs_its_rules_in_order_one_match_at_a_time() {
    let script = "% nouns\n/^NN/=n\n\nrelabel n N % shorter\n\n\nN=n\n  $- DT=d\n\ndelete d\nrelabel n NOUN\n";
    let (rewrite, before) = (Rewrite::parse_script(script).unwrap(), tree(SENTENCE));
    let steps: Vec<_> = (0..).map_while(|step| rewrite.step(&before, step)).collect();
    assert_eq!(rewrite.apply_counting(&before), Ok(Some((steps[2].after.clone(), 3))));
    assert!(steps.windows(2).all(|pair| pair[0].after == pair[1].before));
    assert_eq!(
        steps[2].after.to_string(),
        "(ROOT (S (NP-SBJ (NOUN tug)) (VP (VBD towed) (NP (N barges)))))"
    );
}

#[test]
fn mistakes_are_placed_by_line_and_column() {
    let error = Rewrite::parse_script("% one\nNP=n\n\nrelabel n X\ndelete  m\n").unwrap_err();
    assert_eq!((error.line, error.column), (5, 8));
    for (operations, column) in
        [("rename n X", 0), ("insert (X y >1 n", 7), ("move n 1", 7), ("relabel n A B", 12)]
    {
        assert_eq!(Rewrite::parse("NP=n", operations).unwrap_err().column, column, "{operations}");
    }
}

/// Tsurgeon as it is defined: each step searches and rebuilds the whole tree.
fn by_definition(rule: &Rule, mut tree: PhraseTree) -> Result<PhraseTree, RewriteError> {
    let mut guard = Guard::new(&tree);
    while let Some(found) = rule.pattern.first_match(&tree, |_| true)? {
        tree = surgery::operate(&tree, None, rule, &found)?;
        guard.check(&tree)?;
    }
    Ok(tree)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn working_at_the_site_of_a_match_changes_no_result(before in any_tree()) {
        for (pattern, operations) in [
            ("NN=n", "relabel n NOUN"),
            ("NN|IN=n", "prune n"),
            ("DT=n", "delete n"),
            ("NP|PP=n", "excise n n"),
            ("/^[abc]/=w", "relabel w zz"),
            ("__=n !< NN !< VBD !< IN !< DT !< /,/ < (__ < __) !== X", "relabel n X"),
            ("DT|NN|IN=n [$+ VBD | $+ /,/]", "relabel n VBD"),
            ("DT|NN=n > (__ $+ (__ << VBD))", "relabel n VBD"),
            ("DT|NN|IN=n . VBD", "relabel n VBD"),
            ("S|NP|VP=n <<# NN|DT|X", "relabel n X"),
            ("S|NP|VP < (__ < IN=i) | < DT=i", "[insert (DT a) $+ i] [relabel i IN2]"),
            ("NP=p $+ (__ << NN=n)", "moveprune n >-1 p"),
            ("DT=a $++ NN=b", "createSubtree NML a b"),
            ("NP=n !> X", "adjoinF (X (-NONE- *) @) n"),
            ("VP=v", "[insert (NP (-NONE- *=t)) >1 v] [coindex v t]"),
            ("IN=i $- __=s", "replace i s (X y)"),
        ] {
            let rewrite = Rewrite::parse(pattern, operations).unwrap();
            let after = rewrite.run(&before, |_, _, _| {}).map(Cow::into_owned);
            prop_assert_eq!(after, by_definition(&rewrite.rules[0], before.clone()), "{}", pattern);
        }
    }
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn the_results_are_tsurgeons() {
    let cases = crate::query::tests::reference("tsurgeon-cases.tsv");
    assert_eq!(cases.len(), 14);
    for case in cases {
        let after = Rewrite::parse(&case[1], &case[2]).unwrap().apply(&tree(&case[0])).unwrap();
        assert_eq!(after.unwrap().to_string(), case[3]);
    }
}
