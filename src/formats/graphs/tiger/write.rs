//! Writes a sentence of TIGER-XML. The elements that did not change keep their text.

use rustc_hash::FxHashSet;

use super::xml::{Attributes, Elements, opening};
use super::{TAG_NAMES, WORD_NAMES, row, virtual_root};
use crate::formats::carry::Source;
use crate::formats::graphs::record::{Record, Row};
use crate::treebank::spelling::{self, NO_LABEL, VIRTUAL_ROOT};

/// What a new sentence is written over.
const TEMPLATE: &str =
    "<s>\n  <graph>\n    <terminals>\n    </terminals>\n    <nonterminals/>\n  </graph>\n</s>";

/// What stands before the tags at each level below `<graph>`.
struct Indentation {
    graph: String,
    step: String,
}

impl Indentation {
    fn of(text: &str, elements: &Elements) -> Self {
        let before = |name| {
            let start = elements.named(name).next().map_or(0, |own| own.range.start);
            let space = &text[text[..start].trim_ascii_end().len()..start];
            space.rfind('\n').map_or("", |at| &space[at..])
        };
        let (graph, lists) = (before("graph"), before("terminals"));
        match graph.is_empty() {
            true => Self { graph: lists.to_owned(), step: String::new() },
            false => {
                Self { graph: graph.into(), step: lists.strip_prefix(graph).unwrap_or("").into() }
            }
        }
    }

    fn at(&self, level: usize) -> String {
        self.graph.clone() + &self.step.repeat(level)
    }

    /// An element from the start of its tag and its children.
    fn element(&self, level: usize, name: &str, start: String, children: &[String]) -> String {
        if children.is_empty() {
            return start + " />";
        }
        let inside = String::from_iter(children.iter().map(|child| self.at(level + 1) + child));
        format!("{start}>{inside}{}</{name}>", self.at(level))
    }
}

/// Sets the first of some attributes that is there, or else adds the first of all.
fn set(attributes: &mut Attributes, names: &[&str], value: &str) {
    let place = |name: &&str| attributes.iter().position(|(own, _)| own == name);
    match names.iter().find_map(place) {
        Some(at) => attributes[at].1 = value.to_owned(),
        None if value.is_empty() => {}
        None => attributes.push((names[0].to_owned(), value.to_owned())),
    }
}

/// The element of each row, and last that of the virtual root.
fn printed(record: &Record, top: &Row, indentation: &Indentation) -> Vec<String> {
    let all = || record.rows.iter().chain([top]);
    let edge = |name, label: &str, other: Option<usize>| {
        let label = if label.is_empty() { NO_LABEL } else { label };
        let other = other.map_or(top, |at| &record.rows[at]);
        opening(name, &[("label", label), ("idref", &other.name)]) + " />"
    };
    let element = |(row, children): (&Row, Vec<usize>)| {
        let mut attributes = row.attributes.clone();
        set(&mut attributes, &["id"], &row.name);
        let name = if row.word.is_some() { "t" } else { "nt" };
        row.word.iter().for_each(|word| set(&mut attributes, &WORD_NAMES, word));
        set(&mut attributes, if row.word.is_some() { &TAG_NAMES } else { &["cat"] }, &row.category);
        let children = children.into_iter().filter(|&child| !record.rows[child].is_unattached);
        let edges = children.map(|child| edge("edge", &record.rows[child].edge, Some(child)));
        let secondary = row.secondary.iter().map(|(label, parent)| edge("secedge", label, *parent));
        let others = row.comment.starts_with('<').then(|| row.comment.clone());
        let inside = Vec::from_iter(edges.chain(secondary).chain(others));
        indentation.element(2, name, opening(name, &attributes), &inside)
    };
    all().zip(record.unchecked_graph().children()).map(element).collect()
}

/// Gives each row the attributes of its fellows, and an id that no other has.
fn complete(record: &mut Record, old: Option<&Record>, keeps_ids: bool) {
    let old_rows = old.iter().flat_map(|old| &old.rows);
    let taken = FxHashSet::from_iter(old_rows.clone().map(|row| row.name.as_str()));
    let names = |first: usize| {
        let id = record.id.clone();
        (first..)
            .map(move |number| format!("{id}_{number}"))
            .filter(|name| !taken.contains(&**name))
    };
    let (mut word_names, mut phrase_names) =
        (names(1), names(500.max(record.rows.len() + taken.len() + 1)));
    for row in &mut record.rows {
        let is_word = row.word.is_some();
        let is_continued = old.is_some() && row.old.is_some();
        if !is_continued {
            let fellow = old_rows.clone().find(|own| own.word.is_some() == is_word);
            let usual: &[&str] =
                if is_word { &["id", "word", "lemma", "pos", "morph"] } else { &["id", "cat"] };
            let names = fellow.map_or(usual.to_vec(), |own| {
                own.attributes.iter().map(|(name, _)| &**name).collect()
            });
            let attribute =
                |name: &str| (name.into(), row.attribute(name).unwrap_or(NO_LABEL).into());
            row.attributes = names.into_iter().map(attribute).collect();
        }
        if !(is_continued && keeps_ids) {
            let names = if is_word { &mut word_names } else { &mut phrase_names };
            row.name = names.next().unwrap_or_default();
        }
        row.is_unattached &= is_word && row.parent.is_none() && row.edge.is_empty();
    }
}

pub fn write(mut record: Record, old: Option<&Record>, source: Source) -> String {
    let text = old.map_or(TEMPLATE, |old| &old.text);
    let Ok(elements) = Elements::read(text) else { return String::new() };
    let [Some(sentence), Some(graph)] = ["s", "graph"].map(|name| elements.named(name).next())
    else {
        return String::new();
    };
    let keeps_ids = old.is_some() && source.number.is_none();
    if let Some(number) = source.number.or(record.id.parse().ok().filter(|_| !keeps_ids)) {
        record.id = format!("s{number}");
    } else if record.id.is_empty() {
        record.id = "s1".to_owned();
    }
    complete(&mut record, old, keeps_ids);

    let old_top = virtual_root(&elements).map(|top| row(top, &elements, text));
    let top_name = format!("{}_{VIRTUAL_ROOT}", record.id);
    let mut top =
        old_top.clone().unwrap_or(Row { category: VIRTUAL_ROOT.into(), ..Row::default() });
    if old_top.is_none() || !keeps_ids {
        top.name = top_name;
    }
    let tops = record.rows.iter().filter(|row| row.parent.is_none() && !row.is_unattached);
    // Older files have a virtual root only where they need one.
    let only_top = match Vec::from_iter(tops)[..] {
        _ if old.is_none() || old_top.is_some() => None,
        [only] if spelling::edge(&only.edge).is_empty() && only.category != VIRTUAL_ROOT => {
            Some(only)
        }
        [] => record.rows.first(),
        _ => None,
    };

    let indentation = Indentation::of(text, &elements);
    let mut texts = printed(&record, &top, &indentation);
    if let Some(old) = old {
        let old_texts = printed(old, old_top.as_ref().unwrap_or(&top), &indentation);
        let sources = record.rows.iter().map(|row| (row.old, &row.text));
        let top_source = (old_top.is_some().then_some(old.rows.len()), &top.text);
        for (new, (at, kept)) in texts.iter_mut().zip(sources.chain([top_source])) {
            if at.is_some_and(|at| old_texts[at] == *new) {
                new.clone_from(kept);
            }
        }
    }
    let top_text = texts.pop().filter(|_| only_top.is_none());
    let mut phrases = Vec::from_iter(record.rows.iter().zip(texts));
    let words =
        Vec::from_iter(phrases.extract_if(.., |(row, _)| row.word.is_some()).map(|own| own.1));
    if old.is_some() {
        phrases.sort_by_key(|(row, _)| row.old.unwrap_or(usize::MAX));
    }
    let phrases = Vec::from_iter(phrases.into_iter().map(|(_, text)| text).chain(top_text));

    // Whatever else the graph and its two lists hold stays with them.
    let others = |parent: &str, known: &[&str]| {
        let parents = elements.named(parent).take(usize::from(source.part == 0));
        let all = parents.flat_map(|parent| elements.children(parent));
        let unknown = all.filter(|own| !known.contains(&own.name.as_str()));
        Vec::from_iter(unknown.map(|own| text[own.range.clone()].to_owned()))
    };
    let list = |name: &str, item: &str, items: Vec<String>| {
        indentation.element(1, name, format!("<{name}"), &[items, others(name, &[item])].concat())
    };
    let lists = vec![list("terminals", "t", words), list("nonterminals", "nt", phrases)];
    let inside = [lists, others("graph", &["terminals", "nonterminals", "t", "nt"])].concat();
    let mut attributes = graph.attributes.clone();
    set(&mut attributes, &["root"], &only_top.unwrap_or(&top).name);
    let has_gaps = is_discontinuous(&record);
    if old.is_some_and(is_discontinuous) != has_gaps {
        set(&mut attributes, &["discontinuous"], &has_gaps.to_string());
    }
    let new_graph = indentation.element(0, "graph", opening("graph", &attributes), &inside);
    if keeps_ids {
        return [&text[..graph.range.start], &new_graph, &text[graph.range.end..]].concat();
    }
    // What refers to the old ids cannot go along.
    let mut attributes = sentence.attributes.clone();
    set(&mut attributes, &["id"], &record.id);
    let closing = indentation.graph.strip_suffix(&indentation.step).unwrap_or("");
    format!("{}>{}{new_graph}{closing}</s>", opening("s", &attributes), indentation.graph)
}

/// Whether some phrase has a gap between its words.
fn is_discontinuous(record: &Record) -> bool {
    let graph = record.unchecked_graph();
    let (extents, mut positions) = (graph.extents(), vec![0; record.rows.len()]);
    record.words().enumerate().for_each(|(position, row)| positions[row] = position);
    let children = graph.children();
    let has_gap =
        |pair: &[usize]| positions[extents[pair[0]].1] + 1 != positions[extents[pair[1]].0];
    children[..record.rows.len()].iter().any(|own| own.windows(2).any(has_gap))
}
