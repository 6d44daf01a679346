//! Editing CoNLL-U through the keys.

use std::collections::BTreeSet;

use crate::store::Treebank;
use crate::treebank::testing::corpus;
use crate::validation::validate_files;
use crate::workbench::Workbench;
use crate::workbench::testing::open;

/// Rows are written with spaces for tabs. These sentences are model-labelled.
fn conllu(text: &str) -> String {
    let line = |line: &str| match line.trim_start() {
        comment if comment.starts_with('#') => format!("{comment}\n"),
        row => row.replace(' ', "\t") + "\n",
    };
    text.lines().map(line).collect::<String>() + "\n"
}

const FRENCH: &str = "# newpar
    # sent_id = f1
    # text = Léa va au port, Max dort.
    # text_en = Lea goes to the harbour, Max sleeps.
    1 Léa Léa PROPN _ _ 2 nsubj 2:nsubj _
    2 va aller VERB _ Mood=Ind|VerbForm=Fin 0 root 0:root _
    3-4 au _ _ _ _ _ _ _ _
    3 à à ADP _ _ 5 case 5:case _
    4 le le DET _ PronType=Art 5 det 5:det _
    5 port port NOUN _ Number=Sing 2 obl 2:obl:à Gloss=harbour|SpaceAfter=No
    6 , , PUNCT _ _ 8 punct 8:punct _
    7 Max Max PROPN _ _ 8 nsubj 8:nsubj _
    8 dort dormir VERB _ Mood=Ind|VerbForm=Fin 2 parataxis 2:parataxis SpaceAfter=No
    9 . . PUNCT _ _ 2 punct 2:punct _

    # newpar
    # sent_id = f1-2
    # text = Parle du bateau-mouche.
    # text_en = Talk of the river boat.
    1 Parle parler VERB _ _ 0 root 0:root _
    2 du du ADP _ _ 3 case 3:case _
    3 bateau-mouche bateau-mouche NOUN _ _ 1 obl 1:obl:de Gloss=boat|SpaceAfter=No
    4 . . PUNCT _ _ 1 punct 1:punct _";

const GAPPED: &str = "# sent_id = g1
    # text = Ann rows boats and Bo rafts.
    1 Ann Ann PROPN _ _ 2 nsubj 2:nsubj _
    2 rows row VERB _ _ 0 root 0:root _
    3 boats boat NOUN _ _ 2 obj 2:obj _
    4 and and CCONJ _ _ 5 cc 5.1:cc _
    5 Bo Bo PROPN _ _ 2 conj 5.1:nsubj _
    5.1 rows row VERB _ _ _ _ 2:conj:and CopyOf=2
    6 rafts raft NOUN _ _ 5 orphan 5.1:obj SpaceAfter=No
    7 . . PUNCT _ _ 2 punct 2:punct _

    # sent_id = g2
    # text = Then home.
    0.1 go go VERB _ _ _ _ 0:root _
    1 Then then ADV _ _ 2 orphan 0.1:advmod _
    2 home home ADV _ _ 0 root 0.1:advmod SpaceAfter=No
    3 . . PUNCT _ _ 2 punct 0.1:punct _";

fn reopened(workbench: &Workbench) -> Treebank {
    Treebank::open(&workbench.corpus.sources.paths, &workbench.corpus.sources.open).unwrap()
}

/// The file as a command would export it now.
fn exported(workbench: &Workbench) -> String {
    String::from_utf8(reopened(workbench).export(0, false).unwrap()).unwrap()
}

/// How the rules of level 3 begin. They are about the analysis, which an edit may well get wrong.
const GUIDELINES: &str = "rel-upos leaf- right-to-left upos-rel obl-should too-many goeswith punct- \
    edeps-identical empty-node-after-eorphan eorphan-after";

/// The other rules that a file breaks.
fn broken_rules(text: &str) -> BTreeSet<&'static str> {
    let faults = validate_files(&[text]).into_iter().flatten().filter(|fault| !fault.is_warning());
    let is_formal = |rule: &&str| GUIDELINES.split(' ').all(|start| !rule.starts_with(start));
    faults.map(|fault| fault.rule).filter(is_formal).collect()
}

#[track_caller]
fn assert_has(workbench: &Workbench, lines: &str) {
    let text = exported(workbench);
    assert!(text.contains(conllu(lines).trim_end()), "{}\n{text}", workbench.said());
    assert_eq!(broken_rules(&text), BTreeSet::new(), "{text}");
}

#[test]
fn a_multiword_token_is_made_changed_and_undone() {
    let (mut workbench, _folder) = open(&conllu(FRENCH), None, None);
    workbench.keys("] home down w").answer("de le");
    assert_has(
        &workbench,
        "2-3 du _ _ _ _ _ _ _ _\n2 de de ADP _ _ 4 case 4:case _\n3 le le ADP _ _ 2 dep 2:dep _",
    );
    workbench.keys("w f o r m enter ctrl-u").answer("des");
    assert_has(&workbench, "# text = Parle des bateau-mouche.");
    workbench.keys("w enter");
    assert_has(&workbench, "2 des des ADP _ _ 3 case 3:case _");
    workbench.keys("[ home down down w down enter");
    assert_has(&workbench, "# text = Léa va à le port, Max dort.");
    workbench.keys("w o n e down enter ctrl-u").answer("au");
    assert!(exported(&workbench).starts_with(&conllu(FRENCH)[..400]));
}

#[test]
fn a_split_word_keeps_the_text_and_a_join_gives_it_back() {
    let (mut workbench, _folder) = open(&conllu(FRENCH), None, None);
    workbench.keys("] end up s ctrl-u").answer("bateau - mouche");
    assert_has(
        &workbench,
        "3 bateau bateau NOUN _ _ 1 obl 1:obl:de Gloss=boat|SpaceAfter=No
        4 - - PUNCT _ _ 3 punct 3:punct SpaceAfter=No
        5 mouche mouche NOUN _ _ 3 dep 3:dep SpaceAfter=No",
    );
    assert!(exported(workbench.keys("J J")).contains("3\tbateau-mouche\t"));
    assert!(exported(workbench.keys("home J")).contains("1\tParle du\t"));
    assert_has(&workbench, "# text = Parle du bateau-mouche.");
}

#[test]
fn the_text_follows_words_that_come_and_go() {
    let (mut workbench, _folder) = open(&conllu(FRENCH), None, None);
    workbench.keys("end up i").answer("bien");
    assert_has(&workbench, "# text = Léa va au port, Max dort bien.");
    assert_has(workbench.keys("up up up delete"), "# text = Léa va au port Max dort bien.");
    assert_has(workbench.keys("home down down _"), "3-4 au _ _ _ _ _ _ _ SpaceAfter=No");
    assert_has(
        workbench.keys("_ up delete"),
        "1 Léa Léa PROPN _ _ 0 root 0:root _\n2-3 au _ _ _ _ _ _ _ _",
    );
    assert!(workbench.keys("end _").said().contains("paragraph ends"));
}

#[test]
fn columns_are_completed_from_the_treebank() {
    let (mut workbench, _folder) = open(&conllu(FRENCH), None, None);
    workbench.keys("] home F v e r enter F m o o enter").keys("F").answer("Mood=Imp");
    workbench.keys("alt-m h a r enter alt-l p a r tab enter C a u enter");
    assert_has(&workbench, "1 Parle parle AUX _ Mood=Imp|VerbForm=Fin 0 root 0:root Gloss=harbour");
}

#[test]
fn empty_nodes_follow_their_words_and_can_be_made_again() {
    let (mut workbench, _folder) = open(&conllu(GAPPED), None, None);
    workbench.keys("home I").answer("So");
    assert_has(
        &workbench,
        "6 Bo Bo PROPN _ _ 3 conj 6.1:nsubj _\n6.1 rows row VERB _ _ _ _ 3:conj:and CopyOf=3",
    );
    workbench.keys("delete 0 enter down enter");
    assert_has(
        &workbench,
        "5 Bo Bo PROPN _ _ 2 conj 2:conj _\n6 rafts raft NOUN _ _ 5 orphan 5:orphan SpaceAfter=No",
    );
    workbench
        .keys("end up up 0 enter alt-e")
        .answer("5.1 rows")
        .answer("nsubj")
        .keys("alt-e enter");
    assert_has(
        &workbench,
        "5 Bo Bo PROPN _ _ 2 conj 5.1:nsubj _\n5.1 rows row VERB _ _ _ _ 2:conj CopyOf=2",
    );
    assert!(workbench.keys("alt-e enter").said().contains("add the new link first"));
}

#[test]
fn splits_get_free_ids_and_say_where_the_translation_went() {
    let (mut workbench, _folder) = open(&conllu(FRENCH), None, None);
    assert!(
        workbench.keys("home down down down alt-s").said().contains("inside a multiword token")
    );
    assert!(
        workbench.keys("end up up alt-s").said().contains("f1-3. The first keeps all of text_en")
    );
    assert_has(workbench.keys("home down alt-s"), "# sent_id = f1-4\n# text = va au port,");
    assert_has(
        &workbench,
        "# sent_id = f1-3\n# text = Max dort.\n1 Max Max PROPN _ _ 2 nsubj 2:nsubj _",
    );
    workbench.keys("alt-j alt-j alt-j");
    assert_has(
        &workbench,
        "# text_en = Lea goes to the harbour, Max sleeps. Talk of the river boat.",
    );
}

#[test]
fn a_changed_comment_outlasts_an_export_and_yields_to_a_later_change_in_the_file() {
    let (mut workbench, folder) = open(&conllu(FRENCH), None, None);
    workbench.keys("# a d d enter").answer("note = odd");
    workbench.keys("# down down enter").answer("!");
    assert!(
        workbench
            .popups
            .prompt_mut()
            .unwrap()
            .problem
            .as_ref()
            .unwrap()
            .contains("follows the tokens")
    );
    workbench.keys("esc home down down w enter");
    let (path, corrected) = (folder.path().join("harbour"), exported(&workbench));
    assert_has(&workbench, "# note = odd\n1 Léa Léa PROPN _ _ 2 nsubj 2:nsubj _");
    reopened(&workbench).export_in_place().unwrap();
    assert_eq!(exported(&workbench), corrected);
    let changed = corrected.replace("= odd", "= fine").replace("# newpar\n", "");
    std::fs::write(&path, &changed).unwrap();
    assert_eq!((exported(&workbench), reopened(&workbench).tally().conflicts), (changed, 0));
}

#[test]
fn accepting_a_parse_keeps_what_it_does_not_predict() {
    let parsed =
        "1 Then _ ADV _ _ 0 root _ _\n2 home _ ADV _ _ 1 advmod _ _\n3 . _ PUNCT _ _ 1 punct _ _";
    let own = GAPPED.split_once("\n\n").unwrap().1;
    let (mut workbench, _folder) = open(&conllu(own), Some(&conllu(parsed)), None);
    workbench.keys("tab a");
    assert_has(
        &workbench,
        "0.1 go go VERB _ _ _ _ 0:root _\n1 Then then ADV _ _ 0 root 0.1:advmod _",
    );
}

/// One edit as its keys, and what is then typed.
fn random_edit(workbench: &mut Workbench, random: &mut fastrand::Rng) -> String {
    let shown = workbench.compare.focused().unwrap().dependencies().unwrap().clone();
    let word = random.usize(..shown.units().len());
    workbench.compare.put_cursor(crate::workbench::Pane::Own, word);
    let (form, downs) = (shown.units()[word].text(), "down ".repeat(random.usize(..4)));
    let cut = form.char_indices().nth(random.usize(..form.chars().count())).unwrap().0;
    let halves = format!("{} {}", &form[..cut], &form[cut..]);
    let new = ["fog", ",", "(", "lifts"][random.usize(..4)];
    let (keys, typed) = match random.usize(..if shown.has_enhanced() { 21 } else { 17 }) {
        0 => ("s ctrl-u".to_owned(), &*halves),
        1 => ("s ctrl-u".to_owned(), "de le"),
        2 => ("J".to_owned(), ""),
        3 => ("i".to_owned(), new),
        4 => ("I".to_owned(), new),
        5 => ("delete".to_owned(), ""),
        6 => ("_".to_owned(), ""),
        7 => ("w".to_owned(), "de le"),
        8 | 9 => (format!("w {downs} enter enter"), ""),
        10 => ("alt-s".to_owned(), ""),
        11 => ("alt-j".to_owned(), ""),
        12 => (format!("m {downs} enter"), ""),
        13 => ("m r o o t enter".to_owned(), ""),
        14 => (format!("{} {downs} enter", ["F", "C", "alt-l"][random.usize(..3)]), ""),
        15 => ("alt-m".to_owned(), "Note=odd"),
        16 => ("# A d d enter".to_owned(), "remark = odd"),
        17 => (format!("0 {downs} enter down enter"), ""),
        18 => (format!("0 enter enter {downs} enter enter"), ""),
        _ => (format!("alt-e {downs} enter enter"), ""),
    };
    for key in keys.split_ascii_whitespace().enumerate() {
        // The rest of the keys were meant for a list that did not open.
        if key.0 == 0 || !workbench.popups.is_empty() {
            workbench.keys(key.1);
        }
    }
    if !typed.is_empty() && !workbench.popups.is_empty() {
        workbench.answer(typed);
    }
    while !workbench.popups.is_empty() {
        workbench.keys("esc");
    }
    format!("{keys} {typed:?} on word {} of sentence {}", word + 1, workbench.compare.sentence + 1)
}

fn edit_at_random(text: &str, seed: u64) {
    const EDITS: usize = 12;
    let (mut workbench, _folder) = open(text, None, None);
    let (mut random, allowed) = (fastrand::Rng::with_seed(seed), broken_rules(text));
    let mut before = text.to_owned();
    for _ in 0..EDITS {
        let sentence = 1 + random.usize(..workbench.corpus.treebank.len());
        let edit = random_edit(workbench.keys("g").answer(&sentence.to_string()), &mut random);
        let after = exported(&workbench);
        let broken = Vec::from_iter(broken_rules(&after).difference(&allowed).copied());
        assert!(broken.is_empty(), "seed {seed}: {edit} breaks {broken:?}\n{before}\n{after}");
        before = after;
    }
    // These files are for UD's own validator.
    if let Some(folder) = std::env::var_os("TREEBENCH_EDITED") {
        std::fs::write(std::path::Path::new(&folder).join(format!("{seed}.conllu")), &before)
            .unwrap();
    }
    while !workbench.keys("u").said().contains("nothing to undo") {}
    assert_eq!(exported(&workbench), text, "seed {seed}");
}

#[test]
fn random_edits_keep_sentences_valid_and_undo_gives_back_the_bytes() {
    (0..40).for_each(|seed| edit_at_random(&conllu([FRENCH, GAPPED][seed as usize % 2]), seed));
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn random_edits_keep_real_sentences_valid() {
    let rounds = std::env::var("TREEBENCH_ROUNDS").map_or(6, |rounds| rounds.parse().unwrap());
    for (name, first_seed) in
        ["ewt", "ud/french", "ud/hebrew", "ud/turkish", "ud/chinese"].into_iter().zip(1..)
    {
        let text = std::fs::read_to_string(corpus("data").join(name).join("dev.conllu")).unwrap();
        let sentences: Vec<_> = text.split_inclusive("\n\n").collect();
        for seed in (first_seed * 1000..).take(rounds) {
            let start = fastrand::Rng::with_seed(seed).usize(..sentences.len() - 2);
            edit_at_random(&sentences[start..start + 2].concat(), seed);
        }
    }
}
