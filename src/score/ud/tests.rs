use super::UdScore;
use crate::score::Counts;

/// Sentences are parted by `//` and rows by `;`. A row is `ID FORM UPOS HEAD DEPREL LEMMA FEATS`,
/// and may stop early.
fn conllu(short: &str) -> String {
    let row = |row: &str| {
        let mut fields = row.split_whitespace();
        let [id, form, upos, head, relation, lemma, features] =
            std::array::from_fn(|_| fields.next().unwrap_or("_").replace('~', " "));
        format!("{id}\t{form}\t{lemma}\t{upos}\t_\t{features}\t{head}\t{relation}\t_\t_\n")
    };
    short.split("//").map(|rows| rows.split(';').map(row).collect::<String>() + "\n").collect()
}

fn score(gold: &str, predicted: &str) -> UdScore {
    UdScore::of(&conllu(gold), &conllu(predicted))
}

/// Matched, gold and predicted.
fn counts(counts: Counts) -> [usize; 3] {
    [counts.matched, counts.gold, counts.predicted]
}

const SLEEPS: &str = "1 Il PRON 2 nsubj; 2 dort VERB 0 root";
const READS: &str = "1 Elle PRON 2 nsubj; 2 lit VERB 0 root";
const BOTH: &str =
    "1 Il PRON 2 nsubj; 2 dort VERB 0 root; 3 Elle PRON 4 nsubj; 4 lit VERB 2 parataxis";

#[test]
fn a_multiword_token_that_was_not_split_is_a_right_token_and_wrong_words() {
    let score = score(
        "1 va VERB 0 root; 2-3 au; 2 à ADP 4 case; 3 le DET 4 det; 4 port NOUN 1 obl",
        "1 va VERB 0 root; 2 au ADP 3 case; 3 port NOUN 1 obl:arg",
    );
    assert_eq!([score.tokens, score.words].map(counts), [[3, 3, 3], [2, 4, 3]]);
    assert_eq!([score.las, score.clas, score.mlas].map(counts), [[2, 4, 3], [2, 2, 2], [1, 2, 2]]);
    assert_eq!(score.exact, 0);
}

#[test]
fn the_words_of_overlapping_multiword_tokens_are_paired_by_their_forms() {
    let gold = "1-2 dámelo; 1 Da; 2 melo; 3-4 del; 3 de; 4 el";
    let score = score(gold, "1-2 dáme; 1 da; 2 me; 3-5 lodel; 3 lo; 4 de; 5 el");
    assert_eq!([score.tokens, score.words].map(counts), [[0, 2, 2], [3, 4, 5]]);
}

#[test]
fn sentences_that_were_run_together_keep_their_other_links() {
    let score = score(&format!("{SLEEPS} // {READS}"), BOTH);
    assert_eq!([score.sentences, score.uas].map(counts), [[0, 2, 1], [3, 4, 4]]);
    assert_eq!((score.exact, score.missing.len()), (0, 0));
}

#[test]
fn spaces_empty_nodes_unknown_lemmas_and_local_features_do_not_count() {
    let score = score(
        "1 Hà~Nội PROPN 2 nsubj _ Case=Nom|Number=Sing|Style=Arch; 1.1 là; 2 đẹp ADJ 0 root đẹp",
        "1 HàNội PROPN 2 nsubj any Number=Sing|Case=Nom; 2 đẹp ADJ 0 root xấu Degree=Pos",
    );
    assert_eq!([score.tokens, score.words, score.las].map(counts), [[2, 2, 2]; 3]);
    assert_eq!([score.ufeats, score.lemmas, score.mlas, score.blex].map(counts), [[1, 2, 2]; 4]);
    assert_eq!(score.exact, 1);
}

#[test]
fn a_lost_sentence_costs_recall_and_an_added_one_nothing() {
    let gold = format!("1 Non INTJ 0 root // 1 Oui INTJ 0 root // {SLEEPS} // {READS}");
    let score = score(&gold, &format!("1 Bof INTJ 0 root // {BOTH} // 1 Non INTJ 0 root"));
    assert_eq!((&score.missing[..], &score.surplus[..], score.exact), (&[1][..], &[0][..], 1));
    assert_eq!([score.words, score.las].map(counts), [[5, 6, 5], [4, 6, 5]]);
}

#[test]
fn broken_rows_are_scored_as_far_as_they_go() {
    let broken = "1-2 ~; 1 a X 9 dep; 2 b X 2 dep; 5-3 c; 3 c X x; 4-99999999999999999999 d; 7-8 e";
    let own = score(broken, broken);
    assert_eq!([own.tokens, own.uas].map(counts), [[2, 2, 2], [1, 2, 2]]);
    assert_eq!(counts(UdScore::of("", "1\n\n\n#").words), [0, 0, 0]);
}
