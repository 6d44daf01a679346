use super::*;

/// A sentence is its words, which may be followed by `/analysis` and by `:id`.
fn key(text: &str) -> Key {
    let (content, id) = text.split_once(':').map_or((text, None), |(own, id)| (own, Some(id)));
    let words = content.split('/').next().unwrap();
    Key {
        fingerprint: Hash::of(content),
        words: Hash::of(words).0 as u32,
        letters: words.len() as u32,
        id: id.map(Hash::of),
    }
}

fn pairs(old: &[Key], new: &[Key]) -> Vec<Pair> {
    align(
        old,
        new,
        &vec![Partner::Open; old.len()],
        &vec![false; new.len()],
        &Stock::default(),
        Evidence::Content,
    )
}

fn partners(old: &str, new: &str) -> String {
    let [old, new] = [old, new].map(|text| text.split(' ').map(key).collect::<Vec<_>>());
    let mut shown = vec!["-".to_owned(); old.len()];
    pairs(&old, &new).iter().for_each(|pair| shown[pair.old] = pair.new.to_string());
    shown.join(" ")
}

#[test]
fn repeated_sentences_go_with_their_neighbours() {
    assert_eq!(partners("a T b T c", "T a T b T c"), "1 2 3 4 5");
    assert_eq!(partners("a T b c T d", "a b c T d"), "0 - 1 2 3 4");
    assert_eq!(partners("a T b T c T", "b T a T c T"), "2 3 0 1 4 5");
    assert_eq!(partners("a T b c T d", "T b c a T d"), "3 0 1 2 4 5");
    assert_eq!(partners("x y z x y z", "x y z n x y z"), "0 1 2 4 5 6");
    assert_eq!(partners("a T b c T d", "T T a b c d"), "2 0 3 4 1 5");
}

#[test]
fn a_sentence_that_changed_in_its_place_does_not_move_to_a_twin() {
    assert_eq!(partners("a T b c", "a X b c T"), "0 - 2 3");
    assert_eq!(partners("a T U b T U", "a X U b T U"), "0 - 2 3 4 5");
    assert_eq!(partners("a T T T b", "a X T Y b"), "0 - 2 - 4");
    assert_eq!(partners("a T b c T/x d", "a T/x b c T d"), "0 1 2 3 4 5");
}

#[test]
fn a_new_passage_has_repeated_sentences_of_its_own() {
    assert_eq!(partners("a T U b", "a U b c T U V d"), "0 - 1 2");
    assert_eq!(partners("a T U V b", "a T U X b c T U V d"), "0 1 2 - 4");
    assert_eq!(partners("a T b c d", "a b c d e T f"), "0 - 1 2 3");
    let long = "a-sentence-that-nobody-writes-twice-by-chance";
    assert_eq!(partners(&format!("a {long} b c d"), &format!("a b c d e {long} f")), "0 5 1 2 3");
}

#[test]
fn in_a_shuffle_each_analysis_finds_its_like() {
    assert_eq!(partners("a T/x b T/y c d e f", "f a T/y e c T/x d b"), "1 5 7 2 4 6 3 0");
}

#[test]
fn passages_of_sentences_with_many_twins_move_whole() {
    let mut random = fastrand::Rng::with_seed(1995);
    let old: Vec<Key> = (0..600).map(|_| key(&random.usize(..12).to_string())).collect();
    let new = [&old[400..], &[key("new")], &old[..400]].concat();
    let moved = |pair: &&Pair| pair.new == (pair.old + 201) % 601;
    assert_eq!(pairs(&old, &new).iter().filter(moved).count(), 600);
}

#[test]
fn ids_decide_unless_they_were_given_anew() {
    assert_eq!(partners("T:1 T:2 a:3", "T:2 T:1 a:3"), "1 0 2");
    assert_eq!(partners("T:1 a:2", "T:9 a:2"), "- 1");
    assert_eq!(partners("T:1 T:2", "X:1 T:2 T:3"), "- 1");
    assert_eq!(partners("a:1 T:2 T:3 b:4", "n:1 a:2 T:3 T:4 b:5"), "1 2 3 4");
    assert_eq!(partners("a:1 b:2 T:3", "a:x1 b:x2 T:x3"), "0 1 2");
    assert_eq!(partners("a T", "a:1 T:2"), "0 1");
}
