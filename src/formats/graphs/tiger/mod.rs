//! TIGER-XML: each `<s>` has a `<graph>` of `<t>` and `<nt>` elements, which name each other by id.

mod write;
mod xml;

use rustc_hash::FxHashMap;

use super::record::{Record, Row};
use crate::formats::error::excerpt;
use crate::formats::lines::{count_endings, is_padding};
use crate::formats::piece::Piece;
use crate::formats::{Fault, MAX_SENTENCES};
use crate::treebank::spelling::VIRTUAL_ROOT;
pub use write::write;
use xml::{Element, Elements};

pub const OPENING: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<corpus id=\"corpus\">\n<body>\n";
pub const CLOSING: &str = "</body>\n</corpus>\n";

/// A corpus declares its own attributes. These are the usual names, the commonest first.
const WORD_NAMES: [&str; 3] = ["word", "form", "orth"];
const TAG_NAMES: [&str; 4] = ["pos", "tag", "postag", "cat"];

pub fn detect(text: &str) -> bool {
    const SAMPLE_BYTES: usize = 1 << 20;
    let text = text.trim_start_matches(is_padding);
    let has = |mark| text[..text.floor_char_boundary(SAMPLE_BYTES)].contains(mark);
    // A long head may be all that has arrived.
    let has_head = || has("<corpus") && has("<annotation") && has("<feature") && has("domain=");
    text.starts_with('<') && (has("<graph") && has("<terminals") || has_head() || has(OPENING))
}

fn opens(text: &str, name: &str) -> bool {
    text.strip_prefix(name).is_some_and(|rest| rest.starts_with(['>', '/', ' ', '\t', '\r', '\n']))
}

pub fn id(text: &str) -> Option<&str> {
    let tag = text.split('>').next()?;
    let is_id = |(at, _): &(usize, &str)| tag[..*at].ends_with(char::is_whitespace);
    let (at, _) = tag.match_indices("id").find(is_id)?;
    tag[at..].split(['"', '\'']).nth(1)
}

/// Sentences are found without parsing the XML, so that a malformed one harms no other.
pub fn split(text: &str) -> (Vec<Piece>, Vec<Fault>) {
    let (mut pieces, mut faults) = (Vec::<Piece>::new(), Vec::new());
    let (mut is_open, mut skipped_until, mut line, mut counted) = (false, 0, 1, 0);
    let mut line_of = |at: usize| {
        line += count_endings(&text[std::mem::replace(&mut counted, at)..at]);
        line
    };
    let mut open_corpora = 0_usize;
    for at in memchr::memchr_iter(b'<', text.as_bytes()) {
        let rest = &text[at..];
        let tag = || &rest[..rest.find('>').map_or(rest.len(), |end| end + 1)];
        if at < skipped_until || pieces.len().max(faults.len()) > MAX_SENTENCES {
            continue;
        } else if rest.starts_with("<!--") {
            skipped_until = rest.find("-->").map_or(text.len(), |end| at + end);
            if skipped_until == text.len() {
                faults.push(Fault::new(line_of(at), "this comment is never closed"));
            }
            continue;
        }
        let is_closing = opens(rest, "</s");
        let is_opening = opens(rest, "<s");
        if let Some(piece) = pieces.last_mut().filter(|_| is_open) {
            if !(is_closing || is_opening || opens(rest, "</body") || opens(rest, "</subcorpus")) {
                continue;
            }
            let end = if is_closing { at + tag().len() } else { text[..at].trim_ascii_end().len() };
            (piece.range.end, is_open, skipped_until) = (end, false, end);
        }
        if is_opening {
            is_open = !tag().ends_with("/>");
            pieces.push(Piece::new(
                at..if is_open { text.len() } else { at + tag().len() },
                line_of(at),
            ));
            skipped_until = if is_open { at } else { at + tag().len() };
        } else if opens(rest, "<graph") {
            faults.push(Fault::new(line_of(at), "this `<graph>` stands outside any `<s>`"));
        } else if opens(rest, "<subcorpus")
            && rest[..rest.floor_char_boundary(500)]
                .split('>')
                .next()
                .is_some_and(|own| own.contains("external="))
        {
            let cause = "this subcorpus is in another file, which is read only if it is named too";
            faults.push(Fault::new(line_of(at), cause));
        } else if opens(rest, "<corpus") {
            open_corpora += 1;
        } else if opens(rest, "</corpus") {
            open_corpora = open_corpora.saturating_sub(1);
        }
    }
    if open_corpora > 0 && !is_open {
        let last = line_of(text.trim_ascii_end().len());
        faults.push(Fault::new(last, "the file ends before `</corpus>`, so it may be cut short"));
    }
    (pieces, faults)
}

fn first_of<'a>(element: &'a Element, names: &[&str]) -> Option<&'a str> {
    names.iter().find_map(|name| element.attribute(name))
}

/// The phrase that stands for the virtual root, if there is one.
fn virtual_root(elements: &Elements) -> Option<&Element> {
    let is_child = |own: &Element| {
        elements.named("edge").any(|edge| edge.attribute("idref") == own.attribute("id"))
    };
    let top = elements.named("nt").find(|own| own.attribute("cat") == Some(VIRTUAL_ROOT));
    top.filter(|top| !is_child(top))
}

pub fn read(text: &str) -> Result<Record, Fault> {
    let elements = Elements::read(text)?;
    if elements.named("s").count() != 1 || elements.named("graph").count() != 1 {
        return Err(Fault::new(1, "a sentence is an `<s>` with one `<graph>` in it"));
    }
    let top = virtual_root(&elements);
    let phrases = elements.named("nt").filter(|&own| top.is_none_or(|top| !std::ptr::eq(top, own)));
    let nodes = Vec::from_iter(elements.named("t").chain(phrases));
    let (mut rows, mut places) = (Vec::new(), FxHashMap::default());
    for (at, node) in nodes.iter().copied().chain(top).enumerate() {
        let id = node.attribute("id").ok_or(Fault::new(node.line, "this node has no `id`"))?;
        if places.insert(id, (at < nodes.len()).then_some(at)).is_some() {
            return Err(Fault::new(
                node.line,
                format!("another node has the id {} too", excerpt(id)),
            ));
        }
        rows.extend((at < nodes.len()).then(|| row(node, &elements, text)));
    }
    for (at, node) in nodes.iter().copied().chain(top).enumerate() {
        for edge in elements.children(node).filter(|own| is_edge(own)) {
            let name = edge.attribute("idref").unwrap_or("");
            let fault = |cause: &str| Fault::new(edge.line, format!("{} {cause}", excerpt(name)));
            let other = *places.get(name).ok_or_else(|| fault("is no node of this sentence"))?;
            let label = edge.attribute("label").unwrap_or("").to_owned();
            match other.map(|other| &mut rows[other]) {
                // A secondary edge stands in its child, and names the parent.
                _ if edge.name == "secedge" => match rows.get_mut(at) {
                    Some(row) => row.secondary.push((label, other)),
                    None => return Err(fault("cannot be a parent of the virtual root")),
                },
                Some(child) if child.is_unattached => {
                    (child.parent, child.edge) = ((at < nodes.len()).then_some(at), label);
                    child.is_unattached = false;
                }
                _ => return Err(fault("has two parents; one of the edges should be a `secedge`")),
            }
        }
    }
    let id = elements.named("s").find_map(|own| own.attribute("id")).unwrap_or("").to_owned();
    Ok(Record { id, outer: Some(VIRTUAL_ROOT.to_owned()), rows, text: text.to_owned() })
}

fn is_edge(element: &Element) -> bool {
    matches!(element.name.as_str(), "edge" | "secedge")
}

/// A node without its edges.
fn row(node: &Element, elements: &Elements, text: &str) -> Row {
    let is_word = node.name == "t";
    let others = elements.children(node).filter(|own| !is_edge(own));
    let category = if is_word { first_of(node, &TAG_NAMES) } else { node.attribute("cat") };
    Row {
        name: node.attribute("id").unwrap_or("").to_owned(),
        word: is_word.then(|| first_of(node, &WORD_NAMES).unwrap_or("").to_owned()),
        category: category.unwrap_or("").to_owned(),
        attributes: node.attributes.clone(),
        comment: others.map(|own| &text[own.range.clone()]).collect(),
        is_unattached: true,
        text: text[node.range.clone()].to_owned(),
        line: node.line,
        ..Row::default()
    }
}
