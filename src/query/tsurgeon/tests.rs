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
        ("tug=t !< X", "insert (X y) >1 t"),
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

/// The tree as it is printed, and whether it has a flaw.
fn printed(rewrite: Parsed<Rewrite>, sentence: &str) -> (String, bool) {
    let rewrite = rewrite.unwrap_or_else(|error| panic!("{error}"));
    let outcome = rewrite.outcome(&tree(sentence)).unwrap().unwrap();
    (outcome.tree.to_string(), outcome.flaw.is_some())
}

#[test]
fn operations_are_read_as_tsurgeon_reads_them() {
    for (pattern, operations, expected) in [
        ("NNS=n", "relabel n /.*/X/", "(XX barges)"),
        ("NNS=n", "relabel n /^N(?<rest>.*)/${rest}/x/", "(NS/x barges)"),
        ("NNS=n < __=w", r"relabel n /S$/\={w}=={w}%x/", "(NN={w}=barges%x barges)"),
        ("NNS=n", r"[relabel n /\]/]", "(] barges)"),
        ("NNS=the-noun", "relabel the-noun |N|", "(N barges)"),
        ("barges=w", "[replace w 12]", "(NNS 12)"),
        ("NNS=n", r"replace n (A\=1 a\/b) (B\\=name b\@) (C=2 =)", r"(A=1 a/b) (B\ b@) (C =)"),
        ("NP=n !< X", "insert (X y) >0 n", "(NP (X y) (NNS barges))"),
        ("NNS=n > NP", "[insert (NML=new) $+ n] [move n >1 new]", "(NP (NML (NNS barges)))"),
        ("NNS=n > NP", "[createSubtree NML=new n] [relabel new NX]", "(NP (NX (NNS barges)))"),
        ("NP=n", "adjoin (X@ (Y=y@)) n\nrelabel y Z", "(X@ (Z (NNS barges)))"),
        ("NP=n ?< DT=d", "relabel n X\nif exists d [delete d] [relabel n Y]", "(X (NNS barges))"),
        ("NP=n", "[if exists elsewhere delete elsewhere] [relabel n X]", "(X (NNS barges))"),
        ("S < PP=a | NP=a", "relabel a X", "(X (NNS barges))"),
    ] {
        let after = rewritten(pattern, operations).unwrap();
        assert!(after.contains(expected), "{operations}: {after}");
    }
    for operations in ["adjoin (A b) n", "adjoin (A B@ C@) n", "adjoin (A@ b) n", "createSubtree A"]
    {
        assert!(Rewrite::parse("NP=n", operations).is_err(), "{operations}");
    }
}

#[test]
fn the_top_node_can_be_replaced_excised_and_adjoined_to() {
    let (bare, outer) = ("(S (VP (VB Row)))", "(ROOT (S (VP (VB Row))))");
    for (before, pattern, operations, expected) in [
        (bare, "S=s", "replace s (INTJ (UH Ahoy))", "(INTJ (UH Ahoy))"),
        (bare, "S=s !> __", "adjoinF (ROOT @) s", outer),
        (outer, "ROOT=r < S=s", "replace r s", bare),
        (outer, "ROOT=r < S=s", "excise r s", "(VP (VB Row))"),
        (outer, "ROOT=r", "adjoin (TOP (X@)) r", "(TOP (X (S (VP (VB Row)))))"),
        (outer, "ROOT=r", "relabel r /.+//", "( (S (VP (VB Row))))"),
    ] {
        let after = Rewrite::parse(pattern, operations).unwrap().apply(&tree(before));
        assert_eq!(after, Ok(Some(tree(expected))), "{operations}");
    }
    for (pattern, operations, cause) in [
        ("S=s", "replace s (A a) (B b)", "no single top node"),
        ("S=s !$ A", "insert (A a) $+ s", "no single top node"),
        ("S=s", "delete s", "nothing would be left"),
        ("VB=v", "prune v", "nothing would be left"),
        ("VP=v", "delete v", "nothing would be left of it but `S`"),
    ] {
        let error = Rewrite::parse(pattern, operations).unwrap().outcome(&tree(bare)).unwrap_err();
        assert!(error.to_string().contains(cause), "{operations}: {error}");
    }
}

#[test]
fn a_flawed_tree_is_as_tsurgeon_leaves_it_and_is_never_applied() {
    let before = "(S (NP (NN Fog)) (VP (VBD came)))";
    for (pattern, operations, expected) in [
        ("NN=n", "delete n", "(S NP (VP (VBD came)))"),
        ("Fog=w", "delete w", "(S (NP NN) (VP (VBD came)))"),
        ("NN=n !< X", "insert (X y) >0 n", "(S (NP (NN (X y) Fog)) (VP (VBD came)))"),
        ("Fog=w !< X", "insert (X y) >1 w", "(S (NP (NN (Fog (X y)))) (VP (VBD came)))"),
        ("NN=n", "replace n (GAP)", "(S (NP GAP) (VP (VBD came)))"),
    ] {
        let rewrite = Rewrite::parse(pattern, operations);
        assert!(matches!(
            rewrite.clone().unwrap().apply(&tree(before)),
            Err(RewriteError::Broken(_))
        ));
        assert_eq!(printed(rewrite, before), (expected.to_owned(), true));
    }
    let unreadable = Rewrite::parse("NN=n", "delete n").unwrap();
    assert!(unreadable.outcome(&tree("( (NP (NN Fog)) (VP (VBD came)))")).is_err());
}

#[test]
fn a_later_rule_may_remove_or_fill_an_emptied_bracket() {
    let before = "(S (NP (-NONE- *)) (VP (VB Row)))";
    for (later, expected) in [
        ("NP=n !< __\n\nprune n", "(S (VP (VB Row)))"),
        ("VB=v\n\nrelabel v V\n\nNP=n !< __\n\ninsert (N I) >1 n", "(S (NP (N I)) (VP (V Row)))"),
    ] {
        let script = Rewrite::parse_script(&format!("-NONE-=e\n\ndelete e\n\n{later}"));
        assert_eq!(printed(script, before), (expected.to_owned(), false));
    }
}

#[test]
fn an_index_is_above_every_number_after_a_hyphen() {
    for (word, label, expected) in [("U-47", "NP", 48), ("-9", "NP", 1), ("boat", "NP-1=7", 2)] {
        let rewrite = Rewrite::parse("S=s < VP=v", "[coindex s] [coindex v]");
        let (after, _) = printed(rewrite, &format!("(S ({label} (NN {word})) (VP (VB go)))"));
        assert!(after.starts_with(&format!("(S-{expected} ")), "{after}");
        assert!(after.contains(&format!("(VP-{} ", expected + 1)), "{after}");
    }
}

#[test]
fn percent_signs_in_a_script_are_comments_where_they_are_to_tsurgeon() {
    for (script, expected) in [
        ("NNS=n\n% why\n\n% how\nrelabel n X%plural\n", "(X barges)"),
        ("NNS=n\n\nrelabel n /\\%/ % a sign\n", "(% barges)"),
        ("NNS=n\n\nreplace n (CD 5%) (NN \\%)\n", "(CD 5%) (NN %)"),
        ("NNS=n < /^(...)/#1%v\n\nrelabel n /^.*$/\\%{v}%{v}/", "(barbar barges)"),
        ("NNS=n < /^(b)/#1\\%v % first\n\nrelabel n /S/%{v}/", "(NNb barges)"),
        ("/^(VBZ|\nNNS)$/=n\r\n \r\nrelabel n X\r\n", "(X barges)"),
    ] {
        let (after, _) = printed(Rewrite::parse_script(script), SENTENCE);
        assert!(after.contains(expected), "{script}: {after}");
    }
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
fn by_definition<'t>(rule: &Rule, tree: &'t PhraseTree) -> Result<Stage<'t>, RewriteError> {
    let (mut guard, mut stage) = (Guard::new(tree), Stage::new(tree));
    while let Some(found) = rule.pattern.first_match_in(&stage.tree, |_| true)? {
        stage = surgery::operate(&stage, None, rule, &found)?;
        guard.check(&stage.tree)?;
    }
    Ok(stage)
}

proptest! {
    #![proptest_config(seeded(100))]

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
            let after = rewrite.run(&before, |_, _, _| {});
            prop_assert_eq!(after, by_definition(&rewrite.rules[0], &before), "{}", pattern);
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
