//! The stems of English verbs and nouns, and how often each verb takes an object.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::stored::{self, mirror};
use crate::treebank::{Label, NodeId, PhraseTree};

/// What may stand before an irregular verb, as in "undertook" and "forgave".
const PREFIXES: [&str; 15] = [
    "", "be", "for", "fore", "inter", "mis", "out", "over", "par", "pre", "re", "un", "under",
    "up", "with",
];

/// The plain form of each irregular past tense and participle.
static IRREGULAR: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let lines = include_str!("../../assets/irregular-verbs.txt").lines();
    let verbs = lines.filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(' '));
    verbs.flat_map(|(plain, forms)| forms.split(' ').map(move |form| (form, plain))).collect()
});

/// A model's tables are keyed by stems, so it keeps the stemmer that it was trained with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stemmer {
    /// Knows the regular endings only, of verbs and of nouns.
    Endings,
    /// Stems verbs only. It knows the irregular ones, and how an ending changes a spelling.
    Inflections,
}

mirror!(Stemmer, stored::Stemmer: Endings, Inflections);

impl Stemmer {
    /// Replaces `stem` with what the forms of an English verb or noun have in common.
    pub fn stem(self, word: &str, tag: &str, stem: &mut String) {
        stem.clear();
        stem.push_str(word);
        stem.make_ascii_lowercase();
        match self {
            Self::Endings => strip_ending(tag, stem),
            Self::Inflections if tag.starts_with("VB") => stem_verb(tag, stem),
            Self::Inflections => {}
        }
    }
}

pub(super) fn is_auxiliary(stem: &str) -> bool {
    matches!(stem, "be" | "have" | "do")
}

fn auxiliary(word: &str) -> Option<&'static str> {
    // A clitic comes with either apostrophe, or with none.
    match word.trim_start_matches(['\'', '’']) {
        "be" | "is" | "are" | "am" | "was" | "were" | "been" | "being" => Some("be"),
        "s" | "re" | "m" | "ai" => Some("be"),
        "have" | "has" | "had" | "having" | "ve" | "d" => Some("have"),
        "do" | "does" | "did" | "done" | "doing" => Some("do"),
        _ => None,
    }
}

/// Where the irregular verb in a past form begins, and its plain form.
fn irregular(word: &str) -> Option<(usize, &'static str)> {
    let last_part = word.rsplit('-').next()?;
    let verbs = PREFIXES.iter().filter_map(|prefix| last_part.strip_prefix(prefix));
    verbs.filter_map(|verb| Some((word.len() - verb.len(), *IRREGULAR.get(verb)?))).next()
}

fn is_vowel(letter: u8) -> bool {
    b"aeiouy".contains(&letter)
}

/// Whether this is one syllable that ends in one vowel and one consonant. An ending doubles that
/// consonant ("hopped"), so a single one shows that an "e" was lost ("hoped").
fn is_short(stem: &[u8]) -> bool {
    let [onset @ .., vowel, last] = stem else { return false };
    let has_no_vowel = onset.iter().all(|&letter| !is_vowel(letter));
    has_no_vowel && is_vowel(*vowel) && !is_vowel(*last) && !b"wx".contains(last)
}

/// The stem need not be a word: "agree", "agreed" and "agreeing" all come to "agre".
fn stem_verb(tag: &str, stem: &mut String) {
    if let Some(auxiliary) = auxiliary(stem) {
        return stem.replace_range(.., auxiliary);
    }
    let ending = match tag {
        "VBZ" => "s",
        "VBG" => "ing",
        "VBD" | "VBN" => "ed",
        _ => "",
    };
    if let Some((start, plain)) = (ending == "ed").then(|| irregular(stem)).flatten() {
        stem.replace_range(start.., plain);
    } else if let Some(rest) = stem.strip_suffix(ending).filter(|rest| rest.bytes().any(is_vowel)) {
        let lost_e = ending.len() > 1 && is_short(rest.as_bytes());
        let is_whole = ending == "ed" && rest.ends_with('e');
        stem.truncate(rest.len());
        stem.extend((lost_e || is_whole).then_some('e'));
    }
    if stem.strip_suffix('e').is_some_and(|rest| !rest.is_empty() && !is_short(rest.as_bytes())) {
        stem.pop();
    }
    match *stem.as_bytes() {
        [_, .., b'i'] => stem.replace_range(stem.len() - 1.., "y"),
        [_, _, _, .., b'i', b'c', b'k'] => _ = stem.pop(),
        [_, .., a, b] if a == b && a.is_ascii() && !is_vowel(a) => _ = stem.pop(),
        _ => {}
    }
}

fn strip_ending(tag: &str, stem: &mut String) {
    let is_verb = tag.starts_with("VB");
    let auxiliary = match stem.as_str() {
        _ if !is_verb => None,
        "be" | "is" | "are" | "am" | "was" | "were" | "been" | "being" | "'s" | "'re" | "'m" => {
            Some("be")
        }
        "have" | "has" | "had" | "having" | "'ve" | "'d" => Some("have"),
        "do" | "does" | "did" => Some("do"),
        _ => None,
    };
    if let Some(auxiliary) = auxiliary {
        return stem.replace_range(.., auxiliary);
    }
    let mut strip = |suffix: &str| {
        let fits = stem.len() >= suffix.len() + 2 && stem.ends_with(suffix);
        stem.truncate(stem.len() - if fits { suffix.len() } else { 0 });
    };
    match tag {
        "VBZ" | "NNS" => strip("s"),
        "VBD" | "VBN" => strip("ed"),
        "VBG" => strip("ing"),
        "VB" | "VBP" | "NN" => {}
        _ => return,
    }
    match *stem.as_bytes() {
        [_, _, .., b'i', b'e'] => stem.replace_range(stem.len() - 2.., "y"),
        [_, _, .., b'i'] if is_verb => stem.replace_range(stem.len() - 1.., "y"),
        [_, _, .., b'e'] if is_verb => _ = stem.pop(),
        [_, .., a, b] if is_verb && a == b && a.is_ascii() => _ = stem.pop(),
        _ => {}
    }
}

/// For each verb's stem, how often an NP without function tags follows it, and how often it occurs.
pub(super) fn object_counts(
    trees: &[&PhraseTree],
    stemmer: Stemmer,
) -> BTreeMap<String, (u32, u32)> {
    let mut counts = BTreeMap::<String, (u32, u32)>::new();
    for &tree in trees {
        for verb in tree
            .nodes()
            .filter(|&node| tree.is_preterminal(node) && tree.text(node).starts_with("VB"))
        {
            let next = tree.next_sibling(verb).map(|next| Label::parse(tree.text(next)));
            let mut text = String::new();
            let word = tree.text(NodeId::new(verb.index() + 1));
            stemmer.stem(word, tree.text(verb), &mut text);
            let (objects, uses) = counts.entry(text).or_default();
            *objects += u32::from(
                next.is_some_and(|next| next.category == "NP" && next.functions.is_empty()),
            );
            *uses += 1;
        }
    }
    counts
}
