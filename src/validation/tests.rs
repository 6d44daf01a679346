use super::{validate_files, validate_sentence};

/// Its rows are on lines 3 to 10.
const VALID: &str = "# sent_id = a\n# text = Léa va au port, Max.\n\
    1\tLéa\tLéa\tPROPN\t_\t_\t2\tnsubj\t2:nsubj\t_\n\
    2\tva\taller\tVERB\t_\tMood=Ind|VerbForm=Fin\t0\troot\t0:root\t_\n\
    3-4\tau\t_\t_\t_\t_\t_\t_\t_\t_\n\
    3\tà\tà\tADP\t_\t_\t5\tcase\t5:case\t_\n\
    4\tle\tle\tDET\t_\tPronType=Art\t5\tdet\t5:det\t_\n\
    5\tport\tport\tNOUN\t_\t_\t2\tobl\t2:obl:à\tSpaceAfter=No\n\
    6\t,\t,\tPUNCT\t_\t_\t7\tpunct\t7:punct\t_\n\
    7\tMax.\tMax\tPROPN\t_\t_\t2\tvocative\t2:vocative\t_\n\n";

fn in_files(texts: &[&str]) -> Vec<(usize, usize, &'static str)> {
    let files = validate_files(texts).into_iter().enumerate();
    let all = files.flat_map(|(file, found)| found.into_iter().map(move |own| (file, own)));
    all.map(|(file, own)| (file, own.spot.line, own.rule)).collect()
}

#[test]
fn each_spoiling_breaks_its_own_rule_at_its_own_line() {
    assert_eq!(validate_sentence(VALID), []);
    let cases = [
        ("\tLéa\tPROPN", "\tLe\u{301}a\tPROPN", 3, "unicode-normalization"),
        ("\taller\t", "\t", 4, "number-of-columns"),
        ("\taller\t", "\t\t", 4, "empty-column"),
        ("\taller\t", "\taller \t", 4, "trailing-whitespace"),
        ("7\tMax.", "8\tMax.", 10, "word-id-sequence"),
        ("3-4", "3-9", 5, "word-interval-out"),
        ("3-4", "4-3", 5, "reversed-word-interval"),
        ("3-4", "2-4", 5, "misplaced-word-interval"),
        ("au\t_", "au\tau", 5, "mwt-nonempty-field"),
        ("\tNOUN", "\tNN", 8, "unknown-upos"),
        ("Mood=Ind|VerbForm=Fin", "VerbForm=Fin|Mood=Ind", 4, "unsorted-features"),
        ("Art", "art", 7, "invalid-feature"),
        ("\tnsubj", "\tsubject", 3, "unknown-udeprel"),
        ("2\tnsubj", "9\tnsubj", 3, "unknown-head"),
        ("2\tvocative", "0\troot", 10, "multiple-roots"),
        ("2\tobl", "3\tobl", 6, "non-tree"),
        ("2:nsubj", "9:nsubj", 3, "unknown-ehead"),
        ("2:nsubj", "nsubj", 3, "invalid-deps"),
        ("2:nsubj", "5:nmod|2:nsubj", 3, "unsorted-deps"),
        ("2:obl:à", "_", 8, "unconnected-egraph"),
        ("# sent_id = a", "# note", 3, "missing-sent-id"),
        ("= Léa", "= Lia", 3, "text-form-mismatch"),
        ("SpaceAfter=No", "_", 8, "missing-spaceafter"),
        ("Max.\n", "Max. Oui\n", 2, "text-extra-chars"),
        ("5:det\t_", "5:det\tSpaceAfter=No", 7, "spaceafter-mwt-node"),
        ("\tvocative", "\troot", 10, "root-is-not-0"),
        ("\tvocative", "\tnsubj", 4, "too-many-subjects"),
        ("\tnsubj", "\tconj", 3, "right-to-left-conj"),
        ("\tADP", "\tNUM", 6, "rel-upos-case"),
        ("5\tdet", "3\tdet", 7, "leaf-mark-case"),
        ("7\tpunct", "1\tpunct", 9, "punct-is-nonproj"),
        ("PronType=Art", "_", 7, "pron-det-without-prontype"),
    ];
    for (old, new, line, rule) in cases {
        let found = validate_sentence(&VALID.replacen(old, new, 1));
        let found: Vec<_> = found.iter().map(|own| (own.spot.line, own.rule)).collect();
        assert_eq!(found, [(line, rule)], "{new}");
    }
}

#[test]
fn a_violation_names_its_word_past_a_multiword_token() {
    let found = validate_sentence(&VALID.replace("\tNOUN", "\tNN"));
    assert_eq!((found[0].spot.word, found[0].is_warning()), (Some(4), false));
    assert_eq!(found[0].cause, "`port` has the unknown UPOS `NN`");
}

#[test]
fn ids_and_enhanced_graphs_are_compared_across_files() {
    assert_eq!(validate_files(&[VALID, VALID])[1][0].other, Some((0, 1)));
    let basic = "# sent_id = b\n# text = Oui\n1\tOui\toui\tINTJ\t_\t_\t0\troot\t_\t_\n\n";
    assert_eq!(
        in_files(&[VALID, &[basic, VALID].concat()]),
        [(1, 3, "edeps-only-sometimes"), (1, 5, "non-unique-sent-id")]
    );
    let copy = basic.replace("root\t_", "root\t0:root");
    assert_eq!(in_files(&[&copy]), [(0, 3, "edeps-identical-to-basic-trees")]);
}

#[test]
fn a_broken_range_hides_no_other_fault() {
    let text = VALID.replace("3-4", "3-9").replace("\tNOUN", "\tNN").replace("\tnsubj", "\tconj");
    let expected =
        [(0, 3, "right-to-left-conj"), (0, 5, "word-interval-out"), (0, 8, "unknown-upos")];
    assert_eq!(in_files(&[&text]), expected);
}

#[test]
fn one_empty_line_follows_each_sentence() {
    assert_eq!(in_files(&[VALID, ""]), []);
    assert_eq!(in_files(&[VALID.trim_end()]), [(0, 10, "missing-empty-line")]);
    assert_eq!(in_files(&[&format!("{VALID}\n")]), [(0, 12, "empty-sentence")]);
    assert_eq!(in_files(&[&VALID.replace('\n', "\r\n")]), [(0, 1, "non-unix-newline")]);
}

#[test]
fn no_damage_causes_a_panic() {
    let pieces = ["", "\t", "\n", "0", "1", "9", "-", ".", ":", "|", "=", "#", "é", " ", "_"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let mut text: Vec<_> = VALID.chars().map(String::from).collect();
        for _ in 0..random.usize(1..6) {
            let at = random.usize(..text.len());
            text[at] = pieces[random.usize(..pieces.len())].to_owned();
        }
        let text = text.concat();
        let lines = 1..=text.lines().count();
        assert!(validate_files(&[&text])[0].iter().all(|own| lines.contains(&own.spot.line)));
    }
}
