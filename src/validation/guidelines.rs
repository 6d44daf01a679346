//! Level 3: what the annotation guidelines ask of tags and relations in every language.

use super::links::Tree;
use super::rows::{Row, without_subtype};
use super::violation::Report;

/// Whether a list with spaces between its items has this one.
fn has(list: &str, item: &str) -> bool {
    list.split(' ').any(|own| own == item)
}

enum Tags {
    Only(&'static str),
    Not(&'static str),
}

/// A relation, its rule, and the tags that its dependent may have.
const DEPENDENTS: [(&str, &str, Tags); 10] = [
    ("advmod", "rel-upos-advmod", Tags::Only("ADV ADJ CCONJ DET PART SYM")),
    ("aux", "rel-upos-aux", Tags::Only("AUX")),
    ("case", "rel-upos-case", Tags::Not("PROPN ADJ PRON DET NUM AUX")),
    ("cc", "rel-upos-cc", Tags::Not("NOUN PROPN ADJ PRON DET NUM VERB AUX INTJ")),
    ("cop", "rel-upos-cop", Tags::Only("AUX PRON DET SYM")),
    ("det", "rel-upos-det", Tags::Only("DET PRON")),
    ("expl", "rel-upos-expl", Tags::Only("PRON DET PART")),
    ("mark", "rel-upos-mark", Tags::Not("NOUN PROPN ADJ PRON DET NUM AUX INTJ")),
    ("nummod", "rel-upos-nummod", Tags::Only("NUM NOUN SYM")),
    ("punct", "rel-upos-punct", Tags::Only("PUNCT")),
];

/// The relations of function words, their rule, and the only relations of their own dependents.
const LEAVES: [(&str, &str, &str); 8] = [
    ("mark case", "leaf-mark-case", "advmod obl goeswith fixed reparandum conj cc punct"),
    ("aux cop", "leaf-aux-cop", "goeswith fixed reparandum conj cc punct"),
    (
        "det",
        "leaf-det",
        "det case advmod obl clf goeswith fixed flat compound reparandum discourse parataxis conj \
         cc punct",
    ),
    ("clf", "leaf-clf", "advmod obl goeswith fixed reparandum conj cc punct"),
    ("cc", "leaf-cc", "goeswith fixed reparandum conj punct"),
    ("fixed", "leaf-fixed", "goeswith reparandum conj punct"),
    ("goeswith", "leaf-goeswith", ""),
    ("punct", "leaf-punct", "punct"),
];

/// The relations whose head comes first, and their rules.
const HEAD_FIRST: [(&str, &str); 5] = [
    ("appos", "right-to-left-appos"),
    ("conj", "right-to-left-conj"),
    ("fixed", "right-to-left-fixed"),
    ("flat", "right-to-left-flat"),
    ("goeswith", "right-to-left-goeswith"),
];

/// `root` is the relation to head 0, and to no other. This needs no tree.
pub fn check_roots(row: &Row, report: &mut Report) {
    let basic = row.is_word().then_some((row.head, row.relation));
    let basic = basic.map(|link| (link, "", ["0-is-not-root", "root-is-not-0"]));
    let rules = ["enhanced-0-is-not-root", "enhanced-root-is-not-0"];
    let enhanced = row.enhanced().map(|link| (link, " in DEPS", rules));
    for ((head, relation), place, rules) in basic.into_iter().chain(enhanced) {
        let (rule, cause) = match (head, without_subtype(relation)) {
            ("0", "root") => continue,
            ("0", _) => (rules[0], format!("has the head 0{place}, so its relation must be root")),
            (_, "root") => (rules[1], format!("is root{place}, so its head must be 0")),
            _ => continue,
        };
        report.add(row.spot, rule, format!("{} {cause}", row.name()));
    }
}

/// `if_features` gets what is wrong only in a treebank that has features.
pub fn check(tree: &Tree, report: &mut Report, if_features: &mut Report) {
    for word in tree.ids() {
        let row = tree.row(word);
        if matches!(row.upos, "PRON" | "DET") && row.feature("PronType").is_none() {
            let cause = format!("{} is a {} without a PronType", row.name(), row.upos);
            if_features.add(row.spot, "pron-det-without-prontype", cause);
        }
        if row.feature("VerbForm") == Some("Fin") && row.feature("Mood").is_none() {
            let cause = format!("{} is a finite verb without a Mood", row.name());
            report.add(row.spot, "verbform-fin-without-mood", cause);
        }
        check_tag(tree, word, report);
        check_head(tree, word, report);
        check_arguments(tree, word, report);
        check_function_word(tree, word, report);
        check_fixed(tree, word, report);
        check_split_word(tree, word, report, if_features);
        match row.universal() {
            "goeswith" => check_later_part(row, report),
            "punct" => check_punctuation(tree, word, report),
            "flat" if row.relation == "flat:foreign" => check_foreign(tree, word, report),
            _ => {}
        }
    }
}

fn dependents(tree: &Tree, word: usize, relation: &str) -> Vec<usize> {
    let found = tree.children(word).filter(|(_, child)| child.universal() == relation);
    found.map(|(child, _)| child).collect()
}

fn check_tag(tree: &Tree, word: usize, report: &mut Report) {
    let row = tree.row(word);
    // The first word of a fixed expression stands for the whole, whose tag is its ExtPos.
    let (tag, relation) = (row.feature("ExtPos").unwrap_or(row.upos), row.universal());
    let mut add = |rule, cause: String| {
        report.add(row.spot, rule, format!("{} is tagged {tag}, {cause}", row.name()));
    };
    let heads = |relation| !dependents(tree, word, relation).is_empty();
    match DEPENDENTS.iter().find(|entry| entry.0 == relation) {
        _ if relation == "advmod" && heads("goeswith") => {}
        Some((_, rule, Tags::Only(tags))) if !has(tags, tag) => {
            add(*rule, format!("but {relation} is for {}", tags.replace(' ', ", ")));
        }
        Some((_, rule, Tags::Not(tags))) if has(tags, tag) => {
            add(*rule, format!("which cannot be {relation}"));
        }
        _ => {}
    }
    if tag == "PUNCT" && !matches!(relation, "punct" | "root") {
        add("upos-rel-punct", format!("so its relation must be punct and not {relation}"));
    }
    if tag == "PROPN" && (relation == "fixed" || heads("fixed")) {
        add("rel-upos-fixed", "and names are joined by flat, not by fixed".to_owned());
    }
}

fn check_head(tree: &Tree, word: usize, report: &mut Report) {
    let (row, Some(head)) = (tree.row(word), tree.head_row(word)) else { return };
    let relation = row.universal();
    let mut add = |rule, cause: &str| {
        let cause = format!("{} is {relation} of {}, {cause}", row.name(), head.name());
        report.add(row.spot, rule, cause);
    };
    if let Some(&(_, rule)) = HEAD_FIRST.iter().find(|entry| entry.0 == relation)
        && word < tree.head(word)
    {
        add(rule, "which must then come before it");
    }
    let marks_clause = |(_, child): (usize, &Row)| has("cop nsubj csubj", child.universal());
    if relation == "obl"
        && has("NOUN PROPN PRON", head.upos)
        && has("nsubj obj iobj obl vocative dislocated expl nmod", head.universal())
        && !tree.children(tree.head(word)).any(marks_clause)
    {
        add("obl-should-be-nmod", "a nominal that is no predicate, so it should be nmod");
    }
    let promoted = "conj parataxis root csubj ccomp advcl acl reparandum";
    if relation == "orphan" && !has(promoted, head.universal()) {
        add("orphan-parent", "which does not head a clause or a conjunct");
    }
}

fn check_foreign(tree: &Tree, word: usize, report: &mut Report) {
    for part in [tree.row(word)].into_iter().chain(tree.head_row(word)) {
        if (part.upos, part.features) != ("X", "Foreign=Yes") {
            let cause = "is joined by flat:foreign, so should be X with only Foreign=Yes";
            report.add(part.spot, "flat-foreign-upos-feats", format!("{} {cause}", part.name()));
        }
    }
}

fn check_arguments(tree: &Tree, word: usize, report: &mut Report) {
    let is_subject: fn(&Row) -> bool = |child| {
        child.universal().contains("subj")
            && !matches!(child.relation, "nsubj:outer" | "csubj:outer")
            && child.attribute("Subject") != Some("Outer")
    };
    let is_object: fn(&Row) -> bool = |child| child.universal() == "obj";
    let kinds =
        [(is_subject, "too-many-subjects", "subjects"), (is_object, "too-many-objects", "objects")];
    for (is_argument, rule, kind) in kinds {
        let mut found = tree.children(word).map(|child| child.1).filter(|child| is_argument(child));
        if let (Some(first), Some(second)) = (found.next(), found.next()) {
            let [name, first, second] = [tree.row(word), first, second].map(Row::name);
            let cause = format!("{name} has two {kind}, {first} and {second}");
            report.add(tree.row(word).spot, rule, cause);
        }
    }
}

fn check_function_word(tree: &Tree, word: usize, report: &mut Report) {
    let (row, relation) = (tree.row(word), tree.row(word).universal());
    let Some(&(_, rule, allowed)) = LEAVES.iter().find(|entry| has(entry.0, relation)) else {
        return;
    };
    for (_, child) in tree.children(word) {
        let is_allowed = match child.universal() {
            own if !own.is_empty() && has(allowed, own) => true,
            "advmod" => {
                relation != "punct"
                    && has("PART ADV", child.upos)
                    && child.feature("Polarity") == Some("Neg")
            }
            // Attached any higher, it would be non-projective itself.
            "punct" => tree.gap(word).is_some(),
            "appos" | "acl" | "nmod" => relation == "det" && row.feature("Poss") == Some("Yes"),
            _ => false,
        };
        if !is_allowed {
            let (name, own, head) = (child.name(), child.universal(), row.name());
            let cause = format!("{name} cannot be {own} of {head}, which is itself {relation}");
            report.add(child.spot, rule, cause);
        }
    }
}

fn check_fixed(tree: &Tree, word: usize, report: &mut Report) {
    let (row, parts) = (tree.row(word), dependents(tree, word, "fixed"));
    let Some(&last) = parts.last() else { return };
    let mut add = |rule, cause: &str| {
        report.add(row.spot, rule, format!("the fixed expression at {} {cause}", row.name()));
    };
    if row.feature("ExtPos").is_none() {
        add("fixed-without-extpos", "has no ExtPos");
    }
    if (word + 1..last).any(|at| !parts.contains(&at) && tree.row(at).universal() != "punct") {
        add("fixed-gap", "has a gap");
    }
}

/// The first part of a word that was wrongly written with spaces.
fn check_split_word(tree: &Tree, word: usize, report: &mut Report, if_features: &mut Report) {
    let (row, mut parts) = (tree.row(word), dependents(tree, word, "goeswith"));
    if parts.is_empty() {
        return;
    }
    let name = row.name();
    if !parts.iter().copied().eq(word + 1..=word + parts.len()) {
        let cause = format!("the goeswith parts of {name} must follow it without a gap");
        report.add(row.spot, "goeswith-gap", cause);
    }
    parts.push(word);
    parts.sort_unstable();
    if parts.iter().rev().skip(1).any(|&part| tree.row(part).lacks_space_after()) {
        let cause = format!("the goeswith parts of {name} have no space between them");
        report.add(row.spot, "goeswith-nospace", cause);
    }
    if row.feature("Typo") != Some("Yes") {
        let cause = format!("{name} has a goeswith part, so it needs Typo=Yes");
        if_features.add(row.spot, "goeswith-missing-typo", cause);
    }
}

fn check_later_part(row: &Row, report: &mut Report) {
    let is_basic = row.deps.split_once(':') == Some((row.head, row.relation));
    let demands = [
        (row.lemma == "_", "goeswith-lemma", "have no lemma"),
        (row.upos == "X", "goeswith-upos", "be tagged X"),
        (row.features == "_", "goeswith-feats", "have no features"),
        (row.deps == "_" || is_basic, "goeswith-edeps", "have no other link in DEPS"),
    ];
    for (_, rule, demand) in demands.into_iter().filter(|demand| !demand.0) {
        report.add(row.spot, rule, format!("{} is goeswith, so it must {demand}", row.name()));
    }
}

fn check_punctuation(tree: &Tree, word: usize, report: &mut Report) {
    let (row, head) = (tree.row(word), tree.head(word));
    let is_under_arc = |at: usize| word.min(head) < at && at < word.max(head);
    // An arc that comes from above the mark would be non-projective without it too.
    let crosses = |&other: &usize| {
        let its_head = tree.head(other);
        (other.min(its_head) < word && word < other.max(its_head))
            && (is_under_arc(other) || is_under_arc(its_head))
            && !tree.dominates(its_head, word)
    };
    if let Some(other) = tree.ids().find(crosses) {
        let (name, other) = (row.name(), tree.row(other).name());
        let cause = format!("the arc of the punctuation {name} crosses that of {other}");
        report.add(row.spot, "punct-causes-nonproj", cause);
    }
    if let Some(other) = tree.gap(word) {
        let (name, other) = (row.name(), tree.row(other).name());
        let cause = format!("the punctuation {name} is attached non-projectively, over {other}");
        report.add(row.spot, "punct-is-nonproj", cause);
    }
}
