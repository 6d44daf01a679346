use super::*;
use crate::query::{Macros, Match, Query, TooCostly};
use crate::treebank::testing::tree;

const SENTENCE: &str = "(S (NP-SBJ (DT The) (JJ old) (JJ grey) (NN pilot)) \
    (VP (VBZ rows) (PP-DIR (IN past) (NP (CD 2) (NNS buoys)))) (. .))";

fn matches(pattern: &str, tree: &PhraseTree) -> Vec<Match> {
    let query = Query::parse(pattern).unwrap_or_else(|error| panic!("{error}"));
    query.matches_in_tree(tree).unwrap()
}

#[track_caller]
fn assert_roots(sentence: &str, cases: &[(&str, &str)]) {
    let tree = tree(sentence);
    for (pattern, expected) in cases {
        let found = matches(pattern, &tree).into_iter().map(|own| tree.text(NodeId::new(own.root)));
        assert_eq!(Vec::from_iter(found).join(" "), *expected, "{pattern}");
    }
}

#[test]
fn each_relation_leads_to_its_nodes() {
    let tree = tree(SENTENCE);
    for (from, relations, expected) in [
        ("VP", "<", "VBZ PP-DIR"),
        ("NP", "<<", "CD 2 NNS buoys"),
        ("NP", "> >2 >- >` >-1", "PP-DIR"),
        ("NP", ">>", "S VP PP-DIR"),
        ("NP-SBJ", "<, <1 <-4", "DT"),
        ("NP-SBJ", "<- <` <-1 <4 <#", "NN"),
        ("DT", ">, >1 >-4", "NP-SBJ"),
        ("VP", "<<, <<#", "VBZ rows"),
        ("PP-DIR", "<<- <<`", "NP NNS buoys"),
        ("The", ">>,", "S NP-SBJ DT"),
        ("NP", ">>- >>`", "VP PP-DIR"),
        ("CD", "<: <<: <<<", "2"),
        ("past", ">: >>: >#", "IN"),
        ("VBZ", ">>#", "S VP"),
        ("VP", "<<<", "rows past 2 buoys"),
        ("VP", "<<<2 <<<-3", "past"),
        ("VP", "$", "NP-SBJ ."),
        ("VP", "$+ $. $++ $..", "."),
        ("VP", "$- $, $-- $,,", "NP-SBJ"),
        ("VBZ", ".", "PP-DIR IN past"),
        ("VBZ", ",", "NP-SBJ NN pilot"),
        ("CD", "..", "NNS buoys . ."),
        ("grey", ",,", "DT The JJ old"),
        ("S", "<+(VP) <+[VP] <+/^V.$/ <+!/[^VP]/", "NP-SBJ VP VBZ PP-DIR ."),
        ("IN", ">+(@PP)", "VP PP-DIR"),
        ("DT", ".+(JJ)", "JJ old JJ grey NN pilot"),
        ("NN", ",+(JJ)", "DT The JJ old JJ grey"),
        ("NP", "==", "NP"),
        ("NP", "<=", "NP CD NNS"),
    ] {
        for relation in relations.split(' ') {
            let pattern = format!("__=b : ({from} {relation} =b)");
            let found = matches(&pattern, &tree).into_iter();
            let found = Vec::from_iter(found.map(|own| tree.text(NodeId::new(own.root))));
            assert_eq!(found.join(" "), expected, "{pattern}");
        }
    }
}

#[test]
fn a_bar_after_a_space_parts_whole_patterns() {
    assert_roots(
        SENTENCE,
        &[
            ("VP < VBZ | @PP < IN", "VP PP-DIR"),
            ("VP < VBZ | NP < CD | < DT", "VP NP"),
            ("VP < MD | NP", "NP"),
            ("VP < MD|VBZ < PP-DIR", "VP"),
            ("VP < MD\n|VBZ", "VP"),
            ("@VP | NP", "VP NP"),
            ("!__ | /^D/ | (CD)", "DT CD"),
            ("CD=a | DT=a : IN", "DT CD"),
            ("VP < (MD | VBZ)", "VP"),
            ("VP [< MD | VBZ]", "VP"),
            ("VP < MD : NP | < VBZ", "VP"),
        ],
    );
}

#[test]
fn nodes_names_and_variables_are_tregexs() {
    assert_roots(
        SENTENCE,
        &[
            ("@NP < 2 JJ", "NP-SBJ"),
            ("@NP < -2 /^C/", "NP"),
            ("CD < 2 !< 3", "CD"),
            ("VP < VBZ=main-verb' <, =main-verb'", "VP"),
            ("NP=a : (@~a !== =a)", "NP"),
            ("NP=a : (~a !== =a)", ""),
            ("JJ=a $+ ~a=b $ =b", "JJ"),
            ("__#1%label $+ __#1%label", "JJ"),
            ("JJ|DT#1%tag $+ !__#1%tag", "DT JJ"),
            ("/^(V)P/#1%v < /^(.)(B)/#1%v#2%w", "VP"),
            ("/^NP(-X)?$/#1%free < /^(C)/#1%free", "NP"),
            ("/^(C)/#1%set > /^NP(-X)?$/#1%set", ""),
            ("@NP ?< JJ=j <2 =j", "NP-SBJ"),
            ("@NP ?< JJ=j <3 =j", ""),
            ("@NP ?[< JJ=j | < CD=j] <3 =j", "NP-SBJ"),
            ("@NP !(< CD < NNS)", "NP-SBJ"),
            ("@NP !<... { CD ; (NNS < buoys) }", "NP-SBJ"),
            ("@NP !< (__=x $+ ~x)", "NP"),
            ("NP=a < CD : (NP=a < NNS)", "NP"),
        ],
    );
}

#[test]
fn a_basic_category_ends_where_tregex_ends_it() {
    let labels = "NP-SBJ NP=2 NP|PP NP#1 NP^S NP~x NP_x NP[+a] -NONE- -NONE--1 --PU - = PRP$ *T*-1";
    let found = Vec::from_iter(labels.split(' ').map(basic_category)).join(" ");
    assert_eq!(found, "NP NP NP NP NP NP NP NP -NONE- -NONE- - - = PRP$ *T*");
}

#[test]
fn heads_are_collinss() {
    for (phrase, head) in [
        ("(PP (IN out) (IN of) (NP (NN port)))", "of"),
        ("(QP (IN about) (CD ten))", "about"),
        ("(VP (MD may) (TO to))", "to"),
        ("(NP (NNS masts) (CC and) (NNS spars))", "masts"),
        ("(NP (NNS masts) (, ,) (CC and) (NNS spars))", "spars"),
        ("(NP-SBJ (NP-1 (NN keel)) (, ,) (NP (NN hull)))", "keel"),
        ("(NP (DT all) (DT these))", "these"),
        ("(FRAG (NP (NN land)) (. !))", "!"),
        ("(SBAR (WHNP (-NONE- 0)) (S (VP (VBD sank))))", "0"),
        ("(NML (NN tide) (NN table) (HYPH -))", "table"),
    ] {
        assert_roots(phrase, &[("__ !< __ >># _ROOT_", head)]);
    }
}

#[test]
fn the_first_node_to_fit_is_the_one_that_tregex_tries_first() {
    let tree = tree("(S (A (X a) (X b)) (A (X c) (X d) (X e) (M m) (X f) (X g)) (A (X h) (X i)))");
    for (relation, word) in
        [("$", "c"), ("$++", "g"), ("$--", "c"), ("..", "h"), (",,", "a"), (".+(X)", "i")]
    {
        let found = matches(&format!("M {relation} (X < __=word)"), &tree);
        assert_eq!(tree.text(NodeId::new(found[0].named[0].1)), word, "{relation}");
    }
}

#[test]
fn what_cannot_be_meant_is_refused() {
    for (pattern, cause) in [
        ("(VP < VBZ | PP < IN)", "outside all brackets"),
        ("NP=a $ VP=a", "two nodes are named `a`"),
        ("NP < DT=a | < ~a", "`a` has no node here"),
        ("NP !< DT=a $ =a", "`a` has no node here"),
        ("~a=a", "no earlier node"),
        ("NP !?< DT", "both negated and optional"),
        ("NP ?!< DT", "both negated and optional"),
    ] {
        assert!(Query::parse(pattern).unwrap_err().cause.contains(cause), "{pattern}");
    }
}

#[test]
fn an_expression_that_gives_up_is_an_error_and_never_a_miss() {
    let tree = tree(&format!("(NP (NN {}))", "a".repeat(60)));
    let slow = r"/^(a|a)*\1b/";
    for pattern in [slow.to_owned(), format!("NN !< {slow}"), format!("NN <+({slow}) X")] {
        assert_eq!(Query::parse(&pattern).unwrap().matches_in_tree(&tree), Err(TooCostly));
    }
}

#[test]
fn macros_are_expressions_that_are_replaced_in_order() {
    let macros = Macros::parse("# Nouns\n\nOVER_(\\w+)\t< $1\r\nNOUN\t/^NNS?\\$/\n").unwrap();
    assert_eq!(macros.expand("NP OVER_NOUN").unwrap(), "NP < /^NNS?$/");
    let indented = Macros::parse("  A\tNP\n\tB\tVP").unwrap();
    assert_eq!(indented.expand("A < B").unwrap(), "NP < VP");
    assert_eq!(Macros::parse("A\tB\nC D").unwrap_err().line, 2);
    let doubling =
        Macros::parse(&"A\tAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA\n".repeat(9)).unwrap();
    assert!(doubling.expand("A").unwrap_err().cause.contains("too long"));
}
