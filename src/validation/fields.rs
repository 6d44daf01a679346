//! Level 2: what each column of one row may hold.

use std::sync::LazyLock;

use regex::Regex;

use super::rows::{COLUMNS, Id, Row, without_subtype};
use super::violation::Report;
use crate::formats::excerpt;

pub const UNIVERSAL_TAGS: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];

#[rustfmt::skip]
pub const UNIVERSAL_RELATIONS: [&str; 37] = [
    "acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp", "clf", "compound",
    "conj", "cop", "csubj", "dep", "det", "discourse", "dislocated", "expl", "fixed", "flat",
    "goeswith", "iobj", "list", "mark", "nmod", "nsubj", "nummod", "obj", "obl", "orphan",
    "parataxis", "punct", "reparandum", "root", "vocative", "xcomp",
];

/// The attributes of MISC that UD itself defines, and that a row has at most once.
const ATTRIBUTES: [&str; 8] =
    ["SpaceAfter", "Lang", "Translit", "LTranslit", "Gloss", "LId", "LDeriv", "Ref"];

pub fn check(row: &Row, report: &mut Report) {
    match row.id {
        Id::Invalid => return,
        Id::Range(..) => {
            let unused = (2..9).filter(|&at| (COLUMNS[at], row.features) != ("FEATS", "Typo=Yes"));
            check_unused(row, unused, ("mwt-nonempty-field", "multiword token"), report);
        }
        Id::Empty(..) => {
            check_unused(row, 6..8, ("empty-node-nonempty-field", "empty node"), report);
        }
        Id::Word(_) => check_relation(row, report),
    }
    if row.id.node().is_some() {
        check_tag(row, report);
        check_features(row, report);
        check_enhanced(row, report);
    }
    check_misc(row, report);
}

fn check_unused(
    row: &Row,
    columns: impl Iterator<Item = usize>,
    (rule, kind): (&'static str, &str),
    report: &mut Report,
) {
    for at in columns.filter(|&at| row.columns[at] != "_") {
        let cause = format!("the {} of the {kind} {} must be _", COLUMNS[at], row.name());
        report.add(row.spot, rule, cause);
    }
}

fn check_tag(row: &Row, report: &mut Report) {
    let cause = match row.upos {
        "_" if row.is_empty_node() => return,
        tag if UNIVERSAL_TAGS.contains(&tag) => return,
        "_" => format!("{} has no UPOS", row.name()),
        tag => format!("{} has the unknown UPOS {}", row.name(), excerpt(tag)),
    };
    report.add(row.spot, "unknown-upos", cause);
}

fn is_lowercase(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_lowercase())
}

fn check_relation(row: &Row, report: &mut Report) {
    let (rule, cause) = match row.relation {
        "_" => ("invalid-deprel", "has no relation".to_owned()),
        relation if !relation.splitn(2, ':').all(is_lowercase) => {
            let relation = excerpt(relation);
            ("invalid-deprel", format!("has the relation {relation}, not like obl or obl:agent"))
        }
        _ if UNIVERSAL_RELATIONS.contains(&row.universal()) => return,
        _ => ("unknown-udeprel", format!("has the unknown relation {}", excerpt(row.universal()))),
    };
    report.add(row.spot, rule, format!("{} {cause}", row.name()));
}

/// The name and the values of a feature such as `Number[psor]=Dual,Plur`, if it is well formed.
fn feature_parts(feature: &str) -> Option<(&str, Vec<&str>)> {
    let (name, values) = feature.split_once('=')?;
    let is_value = |text: &str| {
        text.starts_with(|first: char| !first.is_ascii_lowercase())
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    let is_layer = |text: &str| {
        !text.is_empty() && text.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9'))
    };
    let stem = match name.split_once('[') {
        Some((stem, layer)) => layer.strip_suffix(']').is_some_and(is_layer).then_some(stem)?,
        None => name,
    };
    let is_name = is_value(stem) && stem.starts_with(|first: char| first.is_ascii_uppercase());
    let values: Vec<_> = values.split(',').collect();
    (is_name && values.iter().copied().all(is_value)).then_some((name, values))
}

fn is_alphabetical(items: &[&str]) -> bool {
    items.is_sorted_by_key(|item| item.to_lowercase())
}

fn repeated(mut items: Vec<&str>) -> Option<&str> {
    items.sort_unstable();
    items.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}

fn check_features(row: &Row, report: &mut Report) {
    if row.features == "_" {
        return;
    }
    let mut add = |rule, cause: String| {
        report.add(row.spot, rule, format!("{} has {cause}", row.name()));
    };
    let (features, mut names) = (Vec::from_iter(row.features.split('|')), Vec::new());
    if !is_alphabetical(&features) {
        add("unsorted-features", "features that are not in alphabetical order".to_owned());
    }
    for feature in features {
        let Some((name, values)) = feature_parts(feature) else {
            add("invalid-feature", format!("the feature {}, not like Case=Nom", excerpt(feature)));
            names.push(feature);
            continue;
        };
        names.push(name);
        if !is_alphabetical(&values) {
            add("unsorted-feature-values", format!("values of {name} out of alphabetical order"));
        }
        if let Some(value) = repeated(values) {
            add("repeated-feature-value", format!("the value {value} of {name} twice"));
        }
    }
    if let Some(name) = repeated(names) {
        add("repeated-feature", format!("the feature {} twice", excerpt(name)));
    }
}

/// A relation may be followed by a subtype, a preposition in any script, and a case.
fn is_enhanced_relation(relation: &str) -> bool {
    static LONG: LazyLock<Regex> = LazyLock::new(|| {
        let word = r"[\p{Ll}\p{Lm}\p{Lo}\p{M}]+";
        let pattern = format!("^[a-z]+(:[a-z]+)?(:{word}(_{word})*)?(:[a-z]+)?$");
        Regex::new(&pattern).expect("the pattern is valid")
    });
    relation.splitn(2, ':').all(is_lowercase) || LONG.is_match(relation)
}

fn check_enhanced(row: &Row, report: &mut Report) {
    if row.deps == "_" {
        return;
    }
    let mut add = |rule, cause: String| {
        report.add(row.spot, rule, format!("the DEPS of {} {cause}", row.name()));
    };
    if let Some(link) = row.deps.split('|').find(|link| !link.contains(':')) {
        add("invalid-deps", format!("has {}, not like 2:nsubj", excerpt(link)));
    }
    let link = |(head, relation)| Some((Id::parse(head).node()?, relation));
    let links: Vec<_> = row.enhanced().filter_map(link).collect();
    if !links.is_sorted_by_key(|link| link.0) {
        add("unsorted-deps", "is not in the order of its heads".to_owned());
    } else {
        for pair in links.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let [first, second] = [pair[0].1, pair[1].1].map(excerpt);
            if pair[0].1 == pair[1].1 {
                add("repeated-deps", format!("has {first} twice for one head"));
            } else if pair[0].1 > pair[1].1 {
                add("unsorted-deps-2", format!("must have {second} before {first}"));
            }
        }
    }
    if links.iter().any(|link| Some(link.0) == row.id.node()) {
        add("deps-self-loop", "makes it its own head".to_owned());
    }
    for (_, relation) in row.enhanced() {
        let universal = without_subtype(relation);
        if !is_enhanced_relation(relation) {
            add("invalid-edeprel", format!("has the ill-formed relation {}", excerpt(relation)));
        } else if universal != "ref" && !UNIVERSAL_RELATIONS.contains(&universal) {
            add("unknown-eudeprel", format!("has the unknown relation {}", excerpt(universal)));
        }
    }
}

fn check_misc(row: &Row, report: &mut Report) {
    if row.misc == "_" {
        return;
    }
    let mut add = |rule, cause: String| {
        report.add(row.spot, rule, format!("the MISC of {} has {cause}", row.name()));
    };
    let mut counts = [0; ATTRIBUTES.len()];
    for attribute in row.misc.split('|') {
        let (name, value) = attribute.split_once('=').unwrap_or((attribute, ""));
        if attribute.is_empty() {
            add("empty-misc", "an empty attribute".to_owned());
        } else if name.is_empty() {
            add("empty-misc-key", format!("{}, which has no name", excerpt(attribute)));
        }
        if name != name.trim() || value != value.trim() {
            add("misc-extra-space", format!("a stray space in {}", excerpt(attribute)));
        }
        match ATTRIBUTES.iter().position(|known| known.eq_ignore_ascii_case(name.trim())) {
            Some(at) if ATTRIBUTES[at] == name => counts[at] += 1,
            Some(at) => add("misc-attr-typo", format!("`{name}`, perhaps for {}", ATTRIBUTES[at])),
            None => {}
        }
        if name == "SpaceAfter" && attribute != name && value != "No" {
            add("spaceafter-value", format!("{}; its only value is No", excerpt(attribute)));
        }
    }
    for (name, _) in ATTRIBUTES.iter().zip(counts).filter(|&(_, count)| count > 1) {
        add("repeated-misc", format!("{name} twice"));
    }
    if row.misc.contains("NoSpaceAfter=Yes") {
        add("nospaceafter-yes", "NoSpaceAfter=Yes; write SpaceAfter=No".to_owned());
    }
    if row.is_empty_node() && row.misc.contains("SpaceAfter=No") {
        add("spaceafter-empty-node", "SpaceAfter=No, which an empty node may not".to_owned());
    }
}
