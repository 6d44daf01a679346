//! The files and flags that go with Tregex, Tsurgeon and Semgrex.

use super::*;

const GRAPHS: &str = "\
1 Gulls gull NOUN NNS _ 2 nsubj 2:nsubj|3:nsubj _
2 dive dive VERB VBP _ 0 root 0:root _
3 feed feed VERB VBP _ 2 conj 2:conj _

1 Gulls gull NOUN NNS _ 0 root 1.1:nsubj _
1.1 dive dive VERB VBP _ _ _ 0:root _
2 too too ADV RB _ 1 orphan 1.1:advmod _

";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("gulls.conllu", GRAPHS.replace(' ', "\t"));
    desk
}

#[test]
fn scripts_run_in_order_and_share_their_macros() {
    let desk = desk();
    desk.write("macros", "WEATHER\tfog|tide\n");
    desk.write("first", "NN=n < WEATHER\n\nrelabel n A\n");
    desk.write("second", "A=n < WEATHER\n\nrelabel n B\n");
    let rewritten = desk.run("rewrite --macros macros --script first --script second gold.mrg");
    assert_eq!(rewritten.success().out().matches("(B ").count(), 2);
    desk.run("search --macros macros 'NN < WEATHER' gold.mrg --count").success().stdout("2\n");
    desk.run("search --macros first NN gold.mrg").failure().says("first:1: a macro is");
}

#[test]
fn a_broken_tree_is_printed_with_a_warning_and_never_journalled() {
    let (desk, rewrite) = (desk(), "rewrite 'PRP=p' 'delete p' gold.mrg");
    let printed = desk.run(rewrite).success();
    printed.says("warning: gold.mrg:2: `NP-SBJ` would have nothing in it").says("2 trees broken");
    assert!(printed.out().contains("( (S NP-SBJ (VP (VBD saw)"));
    desk.run(&format!("{rewrite} --apply")).failure().says("nothing was changed");
    desk.run("search PRP gold.mrg --count").stdout("2\n");
}

#[test]
fn a_batch_gives_a_count_for_each_pattern() {
    let desk = desk();
    desk.write("batch", "macro BIRD = gull|tern\n{lemma:/${BIRD}/}\n{word:auk}\n{}=w :: uniq w\n");
    desk.run("search --batch batch gulls.conllu --count").success().stdout("2\n0\n4\n");
}

#[test]
fn the_enhanced_graph_is_searched_on_request() {
    let desk = desk();
    desk.run("search '{} >nsubj {}' gulls.conllu --count").stdout("1\n");
    let found = desk.run("search '{} >nsubj {}' gulls.conllu --enhanced").success().out();
    assert!(found.lines().count() == 3 && found.ends_with(": Gulls [dive] too\n"), "{found}");
    let found =
        desk.run("search '{word:too} <=edge {}=head' gulls.conllu --enhanced --json").json();
    assert_eq!([&found["named"]["head"], &found["relations"]["edge"]], ["dive", "advmod"]);
    desk.run("search NP gold.mrg --enhanced").failure().says("--enhanced needs Semgrex");
    desk.write("basic.conllu", "1\tFog\t_\t_\t_\t_\t0\troot\t_\t_\n\n");
    desk.run("search {} basic.conllu --enhanced").failure().says("no sentence has an enhanced");
}
