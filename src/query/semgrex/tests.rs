use super::*;
use crate::formats::{Columns, Format};
use crate::query::{Macros, Query};
use crate::treebank::Annotation;

const SENTENCE: &str = "\
1 Ann Ann PROPN NNP Number=Sing 2 nsubj 2:nsubj|4:nsubj:xsubj NER=PERSON
2 wants want VERB VBZ Number=Sing|Tense=Pres 0 root 0:root _
3 to _ PART TO _ 4 mark 4:mark _
4 mend mend VERB VB VerbForm=Inf 2 xcomp 2:xcomp _
5 nets net NOUN NNS Number=Plur 4 obj 4:obj SpaceAfter=No
6 , , PUNCT , _ 7 punct 7.1:punct _
7 Bo Bo PROPN NNP Number=Sing 2 conj 7.1:nsubj _
7.1 mends mend VERB VBZ _ _ _ 2:conj _
8 sails sail NOUN NNS Number=Plur 7 orphan 7.1:obj _
";

fn graph(text: &str) -> Annotation {
    Format::Conllu(Columns::default()).read_sentence(&text.replace(' ', "\t")).unwrap().unwrap()
}

fn parsed(pattern: &str) -> Query {
    Query::parse_for_corpus(pattern).unwrap_or_else(|error| panic!("{error}"))
}

fn found(query: &Query, sentence: &str) -> String {
    let sentence = graph(sentence);
    let graph = Graph::new(sentence.dependencies().unwrap(), true);
    let matches = query.matches(&sentence, "").unwrap();
    Vec::from_iter(matches.iter().map(|own| graph.text(own.root))).join(" ")
}

#[track_caller]
fn assert_roots(cases: &[(&str, &str)]) {
    for (pattern, expected) in cases {
        assert_eq!(found(&parsed(pattern), SENTENCE), *expected, "{pattern}");
    }
}

#[test]
fn nodes_are_described_as_in_semgrex() {
    assert_roots(&[
        ("{ cpos:VERB; $ }", "wants"),
        ("{word:/(?!Ann)\\p{Upper}.*/}", "Bo"),
        ("{lemma!:__}", "to"),
        ("{lemma?:net}", "to nets"),
        ("{after://}", "nets"),
        ("{ner:PERSON}", "Ann"),
        ("{misc:{SpaceAfter:No}}", "nets"),
        ("{morphofeatures:{Number:Sing;Tense!:Pres}}", "Ann Bo"),
        ("{morphofeatures:{Number?:Plur}}", "to mend nets , sails"),
        ("{morphofeatures:{/.*Form/:Inf}}", "mend"),
        ("{morphofeatures:{/N.*/!:/Sing|Plur/}}", "to mend ,"),
        ("{morphofeatures:{__:Pres}}", "wants"),
        ("{feats:{Number:__#0%n}} > {feats:{Number:/(.*)/#1%n}}", "wants"),
        ("{xpos:__#0%tag}=a : {xpos:__#0%tag} !== {}=a", "Ann nets Bo sails"),
        ("(?i: {word:ANN} < {lemma:/W.*/})", "Ann"),
        ("(?i:{word:ann}) < {lemma:WANT}", ""),
        ("{} > [{word:to}=x | {word:Bo}=x] >mark {}=x", "mend"),
        ("[{idx:1} | {idx:5}] < {$}", "Ann"),
        ("![{upos:/.*N.*/} | {upos:VERB}]", "to"),
    ]);
    assert_roots(&[(&format!("[{}{{word:to}}]", "{word:x} | ".repeat(1000)), "to")]);
}

#[test]
fn each_relation_leads_to_its_words() {
    for (relation, expected) in [
        ("<", "wants"),
        ("<%", "wants"),
        ("<--xcomp", "wants"),
        ("<++", ""),
        (">", "to nets"),
        ("> /ob./", "nets"),
        (">--", "to"),
        (">++", "nets"),
        ("<>", "wants to nets"),
        ("<<", "wants"),
        ("0,5>>", "to nets"),
        ("$+", ""),
        ("$-", ""),
        ("$++", "Bo"),
        ("$--", "Ann"),
        (".", "nets"),
        ("-", "to"),
        ("..", "nets , Bo sails"),
        ("--", "Ann wants to"),
        ("==", "mend"),
    ] {
        assert_roots(&[(&format!("{{}}=b : {{word:mend}} {relation} {{}}=b"), expected)]);
    }
    assert_roots(&[("{} 2<< {}", "to nets , sails"), ("{} 2, 3>>obj {}", "wants")]);
}

#[test]
fn relations_combine_and_partitions_bind_most_loosely() {
    assert_roots(&[
        ("{} [>obj {} | >nsubj {}] !>mark {} ?>det {}", "wants"),
        ("{} >obj {} | >nsubj {} : {word:absent}", ""),
        ("{}=a >obj {} | >nsubj {} : {}=a < {} : {$}", "mend"),
        ("{}=a >obj ({} < =a) & >mark {}", "mend"),
    ]);
}

#[test]
fn relations_and_edges_have_names() {
    let twice = "1 a _ _ _ _ 0 root _ _\n2 b _ _ _ _ 1 dep _ _\n3 c _ _ _ _ 2 dep _ _\n\
                 4 d _ _ _ _ 3 obj _ _\n5 e _ _ _ _ 1 dep _ _\n";
    for (pattern, expected) in [
        ("{} >~r ({} >~r {})", "a"),
        ("{} >~r {}=x >~r ({} !== {}=x)", "a"),
        ("{} >=e {}=x >=e ({} !== {}=x)", ""),
        ("{} >dep=e ({} <=e {})", "a b"),
        ("{} <=e {} : {$} 3>>~e {}", "d"),
        ("{} <> ~r =r {word:d}", "c"),
    ] {
        assert_eq!(found(&parsed(pattern), twice), expected, "{pattern}");
    }
    let matches = parsed("{word:d} <<~last {$}").matches(&graph(twice), "").unwrap();
    assert_eq!(Vec::from_iter(matches[0].relations()), [("last", "dep")]);
}

#[test]
fn the_enhanced_graph_has_several_heads_and_empty_nodes() {
    for (pattern, expected) in [
        ("{} > {word:Ann}", "wants mend"),
        ("{} >nsubj {} >obj {}", "mends"),
        ("{} 2<< {$}", "Ann to nets , Bo sails"),
        ("{} 1<< {$}", "Ann mend mends"),
        ("{} >>nsubj:xsubj {}", "wants mend"),
        ("{} $++ {word:nets}", "Ann to"),
        ("{} . {word:sails}", "Bo mends"),
        ("{} - {word:mends}", "sails"),
    ] {
        assert_eq!(found(&parsed(pattern).enhanced().unwrap(), SENTENCE), expected, "{pattern}");
    }
    let cycle = "1 a _ _ _ _ 0 root 0:root|2:obj _\n2 b _ _ _ _ 1 acl 1:acl|9:dep|3.1:dep _\n";
    assert_eq!(found(&parsed("{}=a >> {}=a").enhanced().unwrap(), cycle), "a b");
    assert_eq!(found(&parsed("{} 7>> {$}").enhanced().unwrap(), cycle), "b");
}

#[test]
fn uniq_keeps_one_match_for_each_key() {
    assert_roots(&[
        ("{} > {} :: uniq", "wants"),
        ("{$} > {}=child :: uniq child", "wants wants wants"),
        ("{upos:__#0%tag} :: uniq tag", "Ann wants to nets ,"),
        ("{upos:NOUN}=noun <=edge {} :: uniq edge noun", "nets sails"),
    ]);
}

#[test]
fn a_batch_has_comments_and_macros() {
    let read = |file| Query::parse_batch(file, &Macros::default());
    let batch = read("# Gear\n{lemma:/${GEAR}/}\n\nmacro GEAR = net|sail\n{$}\n").unwrap();
    assert_eq!(
        Vec::from_iter(batch.iter().map(|own| found(own, SENTENCE))),
        ["nets sails", "wants"]
    );
    for file in ["{}\n{word:${NONE}}", "{}\nmacro A =", "{}\n{} >"] {
        assert_eq!(read(file).unwrap_err().line, 2, "{file}");
    }
}

#[test]
fn what_is_lacking_is_refused_by_name() {
    for (pattern, cause) in [
        ("{} @ {}", "alignments"),
        ("@ {} > {}", "alignments"),
        ("{} [< {} | > {}] !@ {}", "alignments"),
        ("{} >obj@enhanced {}", "another graph"),
        ("{#}", "`{#}`"),
        ("{}=a :: sort a", "`:: sort`"),
        ("{}=a :: rsort a", "`:: rsort`"),
        ("{}=a :: uniq b", "named `b`"),
        ("{}=a :: uniq a", "`treebench search`"),
        ("(?s: {} > {} > {})", "only `(?i:`"),
        ("{sentiment:good}", "not an attribute"),
        ("{lemma:{a:b}}", "only feats and misc"),
        ("{} >>=e {}", "no single edge"),
        ("{} >~a=b {}", "different names"),
        ("{} $+obj {}", "follows no arc"),
        ("{} 2> {}", "distance"),
        ("![{}=a | {}]", "negated node"),
    ] {
        assert!(Query::parse(pattern).unwrap_err().cause.contains(cause), "{pattern}");
    }
}
