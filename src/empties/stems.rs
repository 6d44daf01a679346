//! The stems of English verbs and nouns, and how often each verb takes an object.

use std::collections::BTreeMap;

use crate::treebank::{Label, NodeId, PhraseTree};

pub(super) fn is_auxiliary(stem: &str) -> bool {
    matches!(stem, "be" | "have" | "do")
}

/// Replaces `stem` with what the forms of an English verb or noun have in common.
pub(super) fn stem(word: &str, tag: &str, stem: &mut String) {
    stem.clear();
    stem.push_str(word);
    stem.make_ascii_lowercase();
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
pub(super) fn object_counts(trees: &[&PhraseTree]) -> BTreeMap<String, (u32, u32)> {
    let mut counts = BTreeMap::<String, (u32, u32)>::new();
    for &tree in trees {
        for verb in tree
            .nodes()
            .filter(|&node| tree.is_preterminal(node) && tree.text(node).starts_with("VB"))
        {
            let next = tree.next_sibling(verb).map(|next| Label::parse(tree.text(next)));
            let mut text = String::new();
            stem(tree.text(NodeId::new(verb.index() + 1)), tree.text(verb), &mut text);
            let (objects, uses) = counts.entry(text).or_default();
            *objects += u32::from(
                next.is_some_and(|next| next.category == "NP" && next.functions.is_empty()),
            );
            *uses += 1;
        }
    }
    counts
}
