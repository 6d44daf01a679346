use super::*;
use crate::learn::Silent;

const KINDS: [&[&str]; 4] = [
    &["the", "a", "one"],
    &["gull", "seal", "boat", "net"],
    &["sank", "rose", "fell"],
    &["today", "again"],
];

fn harbour() -> Vec<Vec<&'static str>> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..400).map(|_| KINDS.iter().map(|kind| kind[rng.usize(..kind.len())]).collect()).collect()
}

fn bit_strings(clusters: &Clusters) -> Vec<String> {
    let of = |cluster: &Cluster| {
        (0..cluster.words.len()).map(|rank| cluster.bits(rank)).collect::<Vec<_>>()
    };
    clusters.clusters.iter().flat_map(of).collect()
}

#[test]
fn words_with_the_same_neighbours_share_a_cluster() {
    let clusters = Clusters::learn(&harbour(), 4, &Silent).unwrap();
    let found: FxHashSet<_> = KINDS.iter().map(|kind| clusters.cluster(kind[0])).collect();
    assert_eq!(found.len(), 4);
    for kind in KINDS {
        assert!(
            kind.iter().all(|word| clusters.cluster(word) == clusters.cluster(kind[0])),
            "{clusters}"
        );
    }
    assert_eq!(clusters.cluster("whale"), None);
}

#[test]
fn alike_clusters_share_a_branch() {
    let clusters = Clusters::learn(&harbour(), 100, &Silent).unwrap();
    let path = |word: &str| clusters.clusters[clusters.cluster(word).unwrap()].path.bytes();
    let shared = |a: &str, b: &str| path(a).zip(path(b)).take_while(|(a, b)| a == b).count();
    assert!(
        shared("gull", "net") > shared("gull", "sank")
            && shared("the", "a") > shared("the", "again")
    );
}

#[test]
fn a_lopsided_tree_still_names_each_word_in_thirty_bits() {
    // With no counts every merge ties, and the first class would swallow the rest one by one.
    let paths = merge::paths(vec![vec![0; 61]; 61], &[1000; 60]);
    assert_eq!(paths.iter().map(String::len).max(), Some(20));
    let mut bits = bit_strings(&Clusters::learn(&harbour(), 3, &Silent).unwrap());
    bits.sort();
    assert!(bits.len() == 12 && bits.windows(2).all(|pair| !pair[1].starts_with(&pair[0])));
}

#[test]
fn the_paths_file_round_trips() {
    for sentences in [harbour(), vec![vec!["fog", "fog"]], vec![vec![]]] {
        let clusters = Clusters::learn(&sentences, 5, &Silent).unwrap();
        assert_eq!(Clusters::parse(&clusters.to_string()).unwrap().clusters, clusters.clusters);
    }
    let clusters = Clusters::parse("10\tvia\t3\r\n\r\n10\tthrough\t9\n0 fog\n").unwrap();
    assert_eq!(clusters.names().collect::<Vec<_>>(), ["0 (fog)", "10 (through, via)"]);
    assert_eq!(clusters.hierarchy(2).names().names()[2..], ["through", "via"]);
}

#[test]
fn a_bad_line_is_named() {
    let error = |text| Clusters::parse(text).unwrap_err().to_string();
    assert_eq!(
        error("0\tfog\t1\n12\tnet\t1"),
        "line 2: the path `12` is not a string of 0s and 1s"
    );
    assert_eq!(error("0\tfog\tmany"), "line 1: the count `many` is not a whole number");
    assert_eq!(error("0\tfog\n\n1\tfog"), "line 3: `fog` is listed twice");
    assert!(error("0110").starts_with("line 1: expected bits"));
}

#[test]
fn every_word_has_a_path_even_past_the_last_value() {
    let paths = "0 fog 9\n0 mist 8\n0 haze 7\n0 murk 6\n1 via 2\n1 per 1\n";
    let stored = Clusters::parse(paths).unwrap().hierarchy_within(3).to_stored();
    let hierarchy = Hierarchy::from_stored(stored);
    let path = |word| hierarchy.id(word).map(|value| hierarchy.path(value));
    let expected = ["000", "001", "001", "001", "10", "10"].map(|path| Some(path.as_bytes()));
    assert_eq!(["fog", "mist", "haze", "murk", "via", "per"].map(path), expected);
    assert_eq!(path("rain"), None);

    let many: String = (0..70_000).map(|word| format!("{} w{word}\n", word % 2)).collect();
    let hierarchy = Clusters::parse(&many).unwrap().whole_hierarchy();
    let first_bit = |word| hierarchy.path(hierarchy.id(&format!("w{word}")).unwrap())[0] - b'0';
    assert!((0..70_000).all(|word| u32::from(first_bit(word)) == word % 2));
}
