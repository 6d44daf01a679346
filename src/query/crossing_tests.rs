//! Searches and rewrites where branches cross.

use super::{Query, Rewrite};
use crate::formats::Document;
use crate::treebank::{NodeId, PhraseTree};

fn trees() -> Vec<PhraseTree> {
    let text = include_str!("../../tests/fixtures/crossing/harbour.export");
    Document::from_text("test", text)
        .annotations()
        .filter_map(|own| own.phrases().cloned())
        .collect()
}

#[test]
fn patterns_see_the_true_graph() {
    let trees = trees();
    for (pattern, expected) in [
        ("PP", "PP-MO-1"),
        ("PP > VP", "PP-MO-1"),
        ("S < PP", ""),
        ("VP <, PP-MO << Hafen", "VP-OC"),
        ("/-SB$/", "PPER-SB PPER-SB-1"),
        ("/^\\$\\($/ > VROOT", "$[-VROOT $[-VROOT"),
        ("PP . VAFIN", "PP-MO-1"),
        ("PP . VVPP", ""),
        ("VP .. VAFIN", ""),
        ("VP . /^\\$\\.$/", "VP-OC"),
        ("VVPP ,, müde", "VVPP-HD"),
        ("PPER .+(/^\\$/) ADJD", "PPER-SB"),
        ("__ ># VP", "VVPP-HD"),
        ("S <& PPER <# (__ < ging)", "S-CJ"),
        ("__ >&SB S", "PPER-SB-1"),
        ("__ >&OA S", ""),
        ("Hafen", "Hafen"),
        ("-NONE-", ""),
    ] {
        let query = Query::parse(pattern).unwrap();
        let found = trees.iter().flat_map(|tree| {
            let matches = query.matches_in_tree(tree).unwrap();
            matches.into_iter().map(|found| tree.text(NodeId::new(found.root)))
        });
        assert_eq!(Vec::from_iter(found).join(" "), expected, "{pattern}");
    }
}

#[test]
fn a_rewrite_keeps_edges_or_is_refused() {
    let tree = &trees()[0];
    let rewritten = |pattern, operation| {
        let after = Rewrite::parse(pattern, operation).unwrap().apply(tree);
        after.map(|after| after.unwrap().to_string()).map_err(|error| error.to_string())
    };
    let before = tree.to_string();
    let renamed = before.replace("(PP-", "(AVP-").replace("(PP ", "(AVP ");
    assert_eq!(rewritten("PP=p > VP", "relabel p AVP"), Ok(renamed));
    assert_eq!(rewritten("PP-MO=p", "relabel p /MO$/OP/"), Ok(before.replace("PP-MO", "PP-OP")));
    let wrapped = before.replace("(PPER-SB sie)", "(NP (PPER-SB sie))");
    assert_eq!(rewritten("PPER=p > S", "createSubtree NP p"), Ok(wrapped));
    assert!(rewritten("VP=v", "delete v").unwrap_err().contains("only `relabel`"));
}
