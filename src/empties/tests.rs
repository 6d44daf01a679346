use proptest::prelude::*;

use super::account::Fate;
use super::*;
use crate::formats::Document;
use crate::learn::Silent;
use crate::stored::Section;
use crate::treebank::testing::{any_tree, seeded, tree};

const JOHNSON: Method = Method::Johnson(Ranking::Depth);

const RELATIVE: &str = "(NP (NP (DT the) (NN boat)) (SBAR (WHNP-1 (-NONE- 0)) \
    (S (NP-SBJ (NNP Ada)) (VP (VBZ sails) (NP (-NONE- *T*-1))))))";
const COMPLEMENT: &str = "(S (NP-SBJ (PRP We)) (VP (VBP think) (SBAR (-NONE- 0) \
    (S (NP-SBJ (NN fog)) (VP (VBD came))))))";
const CHAIN: &str = "(NP (NP (NNS nets)) (SBAR (WHNP-1 (WDT which)) (S (NP-SBJ-2 (-NONE- *T*-1)) \
    (VP (VBD were) (VP (VBN mended) (NP (-NONE- *-2)))))))";
const COMPOUND: &str = "(SINV (S-TPC-1 (NP-SBJ (NNS Tides)) (VP (VBD turned))) (, ,) \
    (VP (VBD said) (SBAR (-NONE- 0) (S (-NONE- *T*-1)))) (NP-SBJ (NNP Ada)))";
const CONTROL: &str = "(S (NP-SBJ-1 (PRP She)) (VP (VBD tried) (S (NP-SBJ (-NONE- *PRO*-1)) \
    (VP (TO to) (VP (VB row))))))";
const IMPERATIVE: &str = "(S-IMP (NP-SBJ (-NONE- *PRO*)) (VP (VB Drop) (NP (NN anchor))) (. !))";
const FIVE: [&str; 5] = [RELATIVE, IMPERATIVE, CHAIN, COMPOUND, CONTROL];

fn trained_on(trees: &[PhraseTree], method: Method) -> Restorer {
    Restorer::train(&trees.iter().collect::<Vec<_>>(), method, &Silent).unwrap()
}

fn trained(texts: &[&str], method: Method) -> Restorer {
    trained_on(&texts.iter().map(|text| tree(text)).collect::<Vec<_>>(), method)
}

fn sample() -> Vec<PhraseTree> {
    let document = Document::from_text("sample.mrg", include_str!("../../assets/sample.mrg"));
    document.annotations().filter_map(|annotation| annotation.phrases().cloned()).collect()
}

#[test]
fn patterns_are_minimal_and_join_where_their_paths_cross() {
    for (text, pattern) in [
        (RELATIVE, "(SBAR (WHNP-1 (-NONE- 0)) (S NP (VP VBZ_t (NP (-NONE- *T*-1)))))"),
        (COMPLEMENT, "(SBAR (-NONE- 0) S)"),
        (CHAIN, "(SBAR WHNP-1 (S (NP-2 (-NONE- *T*-1)) (VP AUX (VP VBN_t (NP (-NONE- *-2))))))"),
        (COMPOUND, "(SINV S-1 , (VP VBD (SBAR (-NONE- 0) (S (-NONE- *T*-1)))) NP)"),
    ] {
        let patterns: Vec<_> =
            trained(&[text], JOHNSON).patterns().iter().map(Pattern::to_string).collect();
        assert_eq!(patterns, [pattern]);
    }
}

#[test]
fn five_sentences_are_learned_by_heart() {
    for method in [JOHNSON, Method::Boosted] {
        let stored = Section::of(&trained(&FIVE, method).to_stored());
        let restorer = stored.read().and_then(Restorer::from_stored).unwrap();
        for text in FIVE {
            assert_eq!(restorer.restore(&tree(text), None).to_string(), text, "{method:?}");
        }
    }
}

#[test]
fn either_convention_is_read_and_written() {
    let on_parent =
        CHAIN.replace("-2 (-NONE- *T*-1", "-1 (-NONE- *T*").replace(" (-NONE- *-2", "-1 (-NONE- *");
    assert_eq!(Convention::of([&tree(&on_parent)]), Some(Convention::CRAFT));
    assert_eq!(Convention::of([&tree(CHAIN)]), Some(Convention::PENN));
    assert_eq!(Convention::of([&tree(CHAIN).bare()]), None);
    let restorer = trained(&[&on_parent, &on_parent, CHAIN, COMPLEMENT], JOHNSON);
    assert_eq!(restorer.patterns().iter().map(|pattern| pattern.count).collect::<Vec<_>>(), [3, 1]);
    assert_eq!(restorer.restore(&tree(CHAIN), None).to_string(), on_parent);
    assert_eq!(restorer.restore(&tree(&on_parent), Some(Convention::PENN)).to_string(), CHAIN);
    assert!(
        restorer.restore(&tree(COMPLEMENT), Some(Convention::CRAFT)).to_string().contains("*0*")
    );
}

#[test]
fn a_source_without_empty_nodes_does_not_teach_their_absence() {
    let mut trees = vec![tree(CONTROL).bare(); 150];
    trees.push(tree(CONTROL));
    assert_eq!(trained_on(&trees, JOHNSON).restore(&trees[0], None).to_string(), CONTROL);
    // A few such trees are taken at their word.
    assert!(!trained_on(&trees[145..], JOHNSON).patterns()[0].kept);
}

#[test]
fn a_deeper_pattern_put_back_lowers_the_match_value_of_a_shallow_one() {
    let restorer = trained(&[RELATIVE, COMPLEMENT], JOHNSON);
    let counts: Vec<_> =
        restorer.patterns().iter().map(|found| (found.count, found.matches, found.kept)).collect();
    assert_eq!(counts, [(1, 1, true), (1, 2, false)]);
    let reduced = "(NP (NP (NNS nets)) (VP (VBN mended) (NP (-NONE- *))))";
    let restorer = trained(&[CHAIN, reduced], JOHNSON);
    assert_eq!((restorer.patterns()[1].count, restorer.patterns()[1].matches), (1, 1));
    let rival = restorer.accounts(&tree(CHAIN))[1].rivals[0];
    assert_eq!((rival.pattern, rival.fate), (Some(1), Fate::Blocked));
}

#[test]
fn an_account_names_the_pattern_its_nodes_and_its_rivals() {
    let restorer = trained(&[RELATIVE, COMPLEMENT, COMPLEMENT, COMPLEMENT], JOHNSON);
    let gold = tree(RELATIVE);
    let account =
        restorer.accounts(&gold).into_iter().find(|account| account.antecedent.is_some()).unwrap();
    assert_eq!(account.own.map(|own| (own.pattern, own.fate)), Some((Some(0), Fate::Applied)));
    assert_eq!(account.antecedent.map(|node| gold.text(node)), Some("WHNP-1"));
    let matched: Vec<_> = account.matched.iter().map(|&node| gold.text(node)).collect();
    assert_eq!(matched.join(" "), "SBAR WHNP-1 -NONE- 0 S NP-SBJ VP VBZ NP -NONE- *T*-1");
    assert_eq!(
        account.rivals.iter().map(|rival| rival.fate).collect::<Vec<_>>(),
        [Fate::Outranked(Ranking::Depth)]
    );
}

#[test]
fn occurrences_add_up_to_count_and_match_and_predictions_replay() {
    let trees = sample();
    for method in [JOHNSON, Method::Boosted] {
        let restorer = trained_on(&trees, method);
        for (id, pattern) in restorer.patterns().iter().enumerate().take(12) {
            let found: Vec<_> =
                trees.iter().flat_map(|tree| restorer.occurrences(id, tree)).collect();
            let right = found.iter().filter(|occurrence| occurrence.is_right).count();
            assert_eq!(
                (right, found.len()),
                (pattern.count as usize, pattern.matches as usize),
                "{pattern}"
            );
        }
        for gold in &trees {
            let predicted = restorer.restore(gold, None);
            let is_applied =
                |account: &Account| account.own.is_some_and(|own| own.fate == Fate::Applied);
            assert!(restorer.accounts(&predicted).iter().all(is_applied), "{predicted}");
            for decision in restorer.decisions(&predicted) {
                assert!(decision.explain().chosen.probability > 0.0, "{}", decision.title);
            }
        }
    }
}

#[test]
fn restoring_changes_nothing_but_what_it_adds() {
    let restorers = [JOHNSON, Method::Boosted].map(|method| trained(&FIVE, method));
    proptest!(seeded(64), |(bare in any_tree())| {
        for restorer in &restorers {
            prop_assert_eq!(&restorer.restore(&bare, None).bare(), &bare);
        }
    });
    for odd in [
        "( )",
        "(S (NP-1 (-NONE- *-2)) (NP-2 (-NONE- *-1)))",
        "(S ships (VP sail (NP (-NONE- *-9))))",
    ] {
        for restorer in &restorers {
            assert_eq!(restorer.restore(&tree(odd), None).bare(), tree(odd).bare());
            restorer.decisions(&tree(odd));
        }
        trained(&[odd], JOHNSON);
        trained(&[odd], Method::Boosted);
    }
}

#[test]
fn an_empty_subject_is_never_linked_to_an_adjunct() {
    let mislinked = crate::treebank::testing::tree(
        "( (S (NP-TMP-1 (JJ Last) (NN night)) (NP-SBJ (PRP it)) (VP (VBD began) \
        (S (NP-SBJ (-NONE- *PRO*-1)) (VP (TO to) (VP (VB snow)))))))",
    );
    let restorer =
        Restorer::train(&[&mislinked; 30], Method::Boosted, &crate::learn::Silent).unwrap();
    let restored = restorer.restore(&mislinked, None).to_string();
    assert!(restored.contains("(NP-TMP (JJ Last)") && restored.contains("*PRO*"), "{restored}");
}

fn stem_by(stemmer: stems::Stemmer, word: &str, tag: &str) -> String {
    let mut stem = String::new();
    stemmer.stem(word, tag, &mut stem);
    stem
}

#[test]
fn the_forms_of_a_verb_have_one_stem_that_no_other_verb_has() {
    let verbs = [
        "express expresses expressing expressed expressed",
        "agree agrees agreeing agreed agreed",
        "hop hops hopping hopped hopped",
        "hope hopes hoping hoped hoped",
        "fill fills filling filled filled",
        "file files filing filed filed",
        "try tries trying tried tried",
        "die dies dying died died",
        "use uses using used used",
        "add adds adding added added",
        "focus focuses focusing focused focussed",
        "control controls controlling controlled controlled",
        "mimic mimics mimicking mimicked mimicked",
        "need needs needing needed needed",
        "shed sheds shedding shed shed",
        "go goes going went gone",
        "see sees seeing saw seen",
        "saw saws sawing sawed sawn",
        "find finds finding found found",
        "found founds founding founded founded",
        "lie lies lying lay lain",
        "lay lays laying laid laid",
        "Take takes taking took TAKEN",
        "undertake undertakes undertaking undertook undertaken",
        "co-write co-writes co-writing co-wrote co-written",
        "do does doing did done",
        "undo undoes undoing undid undone",
        "be ’s being were been",
    ];
    let mut seen = std::collections::HashSet::new();
    for forms in verbs {
        let tagged = forms.split(' ').zip(["VB", "VBZ", "VBG", "VBD", "VBN"]);
        let all = Vec::from_iter(
            tagged.map(|(word, tag)| stem_by(stems::Stemmer::Inflections, word, tag)),
        );
        assert!(all.iter().all(|stem| *stem == all[0]) && seen.insert(all[0].clone()), "{all:?}");
    }
}

#[test]
fn done_is_an_auxiliary_and_an_irregular_form_is_as_transitive_as_its_verb() {
    let active = "(S (NP-SBJ (PRP We)) (VP (VBP take) (NP (NNS nets))))";
    let with = |verb: &str| format!("(S (NP-SBJ (PRP It)) (VP (VBN {verb}) (ADVP (-NONE- *?*))))");
    for (verb, label) in [("done", "AUX"), ("taken", "VBN_t"), ("gone", "VBN")] {
        let restorer = trained(&[active, &with(verb)], JOHNSON);
        let patterns = Vec::from_iter(restorer.patterns().iter().map(Pattern::to_string));
        assert!(patterns.contains(&format!("(VP {label} (ADVP (-NONE- *?*)))")), "{patterns:?}");
    }
}

#[test]
fn the_stemmer_of_older_models_stays_as_it_was() {
    let words = [("took", "VBD"), ("expresses", "VBZ"), ("done", "VBN"), ("hoped", "VBD")];
    let stems = words.map(|(word, tag)| stem_by(stems::Stemmer::Endings, word, tag));
    assert_eq!(stems, ["took", "express", "don", "hop"]);
}
