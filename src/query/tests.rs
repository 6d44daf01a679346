use proptest::prelude::*;

use super::*;
use crate::treebank::NodeId;
use crate::treebank::dependency::{Head, Token, Unit, UnitKind};
use crate::treebank::testing::{any_tree, corpus, seeded, tree};

const SENTENCE: &str = "(S (NP-SBJ-1 (PRP$ Our) (JJ old) (NN ferry)) \
    (VP (VBD was) (VP (VBN sold) (NP (-NONE- *-1)) (PP (IN in) (NP (NNP May))))) (. .))";

fn roots(pattern: &str, tree: &PhraseTree) -> Vec<usize> {
    let query = Query::parse(pattern).unwrap_or_else(|error| panic!("{error}"));
    query.matches_in_tree(tree).unwrap().iter().map(|found| found.root).collect()
}

#[test]
fn patterns_find_their_nodes() {
    let tree = tree(SENTENCE);
    for (pattern, expected) in [
        ("_ROOT_", "S"),
        ("__ !> __", "S"),
        ("@NP <# NN", "NP-SBJ-1"),
        ("__ <<# ferry", "NP-SBJ-1 NN"),
        ("__ >># S", "VP VBD was"),
        ("__ >-2 @NP", "JJ"),
        ("__ <<<2 May", "PP"),
        ("VP <<<-4 sold", "VP VP"),
        ("PRP$ .+(JJ) NN", "PRP$"),
        ("PP ,+(NP) VBN", "PP"),
        ("@NP <= PRP$", "NP-SBJ-1"),
        ("S < . : NNP", "S"),
        ("__=a < ~a", "VP ."),
        ("(JJ < new) | (NN < ferry)", "NN"),
        ("@NP < JJ & < NN | < NNP", "NP-SBJ-1 NP"),
        ("@NP ![< JJ | < -NONE-]", "NP"),
        ("/-(\\d)$/#1%i .. /^\\*-(\\d)/#1%i", "NP-SBJ-1"),
        ("VP <... { VBN ; NP ; PP < IN }", "VP"),
        ("VP <... { VBN ; NP }", ""),
    ] {
        let found: Vec<_> =
            roots(pattern, &tree).into_iter().map(|at| tree.text(NodeId::new(at))).collect();
        assert_eq!(found.join(" "), expected, "{pattern}");
    }
}

#[test]
fn a_match_names_its_nodes() {
    let tree = tree(SENTENCE);
    let found =
        Query::parse("PP < (IN < __=word) ?< ADVP=absent").unwrap().matches_in_tree(&tree).unwrap();
    let [(name, node)] = found[0].named.as_slice() else { panic!("{found:?}") };
    assert_eq!((name.as_str(), tree.text(NodeId::new(*node))), ("word", "in"));
    assert_eq!(found[0].nodes.len(), 3);
}

#[test]
fn the_caret_stands_under_the_mistake() {
    for (pattern, column) in [
        ("", 0),
        ("NP <", 4),
        ("NP < (PP < IN", 5),
        ("NP < PP)", 7),
        ("NP PP", 3),
        ("NP < /ab(/", 8),
        ("NP < /ab", 5),
        ("NP < =x", 6),
        ("NP <0 DT", 4),
        ("/a/#1%i", 4),
        ("名詞 < <", 7),
        ("{colour:red}", 1),
        ("{} >nsubj", 9),
    ] {
        assert_eq!(Query::parse(pattern).unwrap_err().column, column, "{pattern}");
    }
    assert!(
        Query::parse("NP < < PP").unwrap_err().to_string().ends_with("\n  NP < < PP\n       ^")
    );
}

#[test]
fn depth_overflows_no_stack() {
    let deep = tree(&format!("{}(NN fog){}", "(NP ".repeat(50_000), ")".repeat(50_000)));
    assert_eq!(roots("_ROOT_ <+(NP) NN <<# fog <<: NN", &deep).len(), 1);
    for opener in ["(", "A < (", "A [", "A !", "!{} > (", "["] {
        assert!(Query::parse(&format!("{}{{}}", opener.repeat(100_000))).is_err());
    }
    assert_eq!(roots(&format!("NN=a{}", " == =a".repeat(399)), &tree(SENTENCE)).len(), 1);
}

#[test]
fn only_back_references_can_cost_too_much() {
    let flat = tree(&format!("(NP {})", "(NN fog)".repeat(60)));
    assert_eq!(roots(&format!("{}VB{}", "__ .. (".repeat(20), ")".repeat(20)), &flat).len(), 0);
    let tangled = "__=a : __=b : __=c : __=d : __=e : (VB < =a < =b < =c < =d < =e)";
    assert_eq!(Query::parse(tangled).unwrap().matches_in_tree(&flat), Err(TooCostly));
}

fn graph(words: &[(&str, &str, usize, &str)]) -> Annotation {
    let units = words.iter().map(|&(form, tag, head, relation)| {
        let features = if tag == "NOUN" { "Case=Nom|Number=Plur" } else { "_" }.into();
        Unit {
            tokens: vec![Token {
                form: form.into(),
                tag: tag.into(),
                features,
                ..Token::default()
            }],
            head: head.checked_sub(1).map_or(Head::Root, Head::Unit),
            relation: relation.into(),
        }
    });
    Annotation::Dependencies(DependencyGraph::new(UnitKind::Word, units.collect()))
}

#[test]
fn semgrex_finds_its_words() {
    let sentence = graph(&[
        ("Grey", "ADJ", 2, "amod"),
        ("seals", "NOUN", 3, "nsubj"),
        ("eat", "VERB", 0, "root"),
        ("our", "PRON", 5, "nmod:poss"),
        ("fish", "NOUN", 3, "obj"),
    ]);
    let found = |pattern: &str| {
        let matches = Query::parse(pattern).unwrap().matches(&sentence, "").unwrap();
        matches.iter().map(|found| sentence.words()[found.root]).collect::<Vec<_>>().join(" ")
    };
    for (pattern, expected) in [
        ("{$}", "eat"),
        ("{tag:/N.*/}", "seals fish"),
        ("{word:/ea/}", ""),
        ("{upos:NOUN;word!:fish}", "seals"),
        ("[{tag:ADJ} | {idx:4}]", "Grey our"),
        ("!{morphofeatures:{Number:Plur}} !< {$}", "Grey eat our"),
        ("{} >nsubj {} >obj ({} >nmod:poss {})", "eat"),
        ("{} </nsubj|obj/ {}", "seals fish"),
        ("{} >>amod {}", "seals eat"),
        ("{} <<obj {}", "our fish"),
        ("{} 2,2<< {}", "Grey our"),
        ("{} <++ {}", "Grey seals our"),
        ("{} >++ {}", "eat"),
        ("{} $++ {}", "seals"),
        ("{} $+ {}", ""),
        ("{} - {$}", "our"),
        ("{} > {}=a > ({}=b !== {}=a)", "eat"),
        ("{}=a <obj {} : {}=a > {word:our}", "fish"),
    ] {
        assert_eq!(found(pattern), expected, "{pattern}");
    }
    assert_eq!(found(&pattern_for_unit(sentence.dependencies().unwrap(), 3)), "our");
}

#[test]
fn semgrex_survives_cycles_and_heads_out_of_range() {
    let faulty = graph(&[("a", "X", 2, "dep"), ("b", "X", 1, "dep"), ("c", "X", 9, "dep")]);
    assert_eq!(Query::parse("{} << {}").unwrap().matches(&faulty, "").unwrap().len(), 2);
}

#[test]
fn a_long_chain_of_arcs_is_climbed_once_for_each_word() {
    let chain = graph(&Vec::from_iter(
        (0..1500).map(|head| (if head == 700 { "z" } else { "w" }, "X", head, "dep")),
    ));
    let count = |pattern| Query::parse(pattern).unwrap().matches(&chain, "").unwrap().len();
    assert_eq!(
        [count("{} << {word:z}"), count("{} >> {word:z}"), count("{} 0,2>> {word:z}")],
        [799, 700, 2]
    );
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_relation_mirrors_its_converse(tree in any_tree()) {
        let pairs = "< > << >> <, >, <- >- <2 >2 <-2 >-2 <: >: <<, >>, <<- >>- <<: >>: <# ># <<# >># \
                     $ $ $+ $- $++ $-- . , .. ,, <+(NP) >+(NP) .+(NN) ,+(NN)";
        for pair in pairs.split_ascii_whitespace().collect::<Vec<_>>().chunks(2) {
            for (there, back) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                prop_assert_eq!(roots(&format!("__=a {there} (__ !{back} =a)"), &tree).len(), 0, "{}", there);
            }
        }
    }

    #[test]
    fn a_pattern_made_from_a_node_matches_it(tree in any_tree()) {
        for node in tree.nodes().filter(|&node| !tree.is_leaf(node)) {
            prop_assert!(roots(&pattern_for_node(&tree, node), &tree).contains(&node.index()));
        }
    }

    #[test]
    fn a_damaged_pattern_or_operation_never_panics(cut in 0..70usize, noise in "[ -~é]{0,3}") {
        let damaged = |text: &str| {
            let at = cut.min(text.len());
            format!("{}{noise}{}", &text[..at], text.get(at + 1..).unwrap_or(""))
        };
        let errors = [
            Query::parse(&damaged("@NP=a [<+(!S) /(.)/#1%v | ?<-2 ~a] <... { A ; B|C $.. =a }")).err(),
            Query::parse(&damaged("[{word:/a/;feats:{A:b}} | !{$}]=a 1,2>>obj ({} $++ {}=a)")).err(),
            Rewrite::parse("NP=n", &damaged("[relabel n /(N)/$1={n}/] [adjoinF (A=a (B c) @) n] [move a >-1 n]")).err(),
        ];
        for error in errors.into_iter().flatten() {
            prop_assert!(error.column <= error.text.chars().count());
        }
    }
}

/// The rows of a reference table, without its heading.
pub(super) fn reference(name: &str) -> Vec<Vec<String>> {
    let table = std::fs::read_to_string(corpus("reference").join(name)).unwrap();
    table.lines().skip(1).map(|row| row.split('\t').map(str::to_owned).collect()).collect()
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn the_counts_are_tregexs() {
    let mut trees = Vec::new();
    for file in corpus("data/craft/dev").read_dir().unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        trees.extend(text.lines().filter(|line| !line.is_empty()).map(tree));
    }
    let rows = reference("tregex-counts.tsv");
    assert_eq!(rows.len(), 45);
    for row in rows {
        let query = Query::parse(&row[1]).unwrap();
        let count: usize =
            trees.iter().map(|tree| query.matches_in_tree(tree).unwrap().len()).sum();
        assert_eq!(count.to_string(), row[0], "{}", row[1]);
    }
}
