//! The elements of one sentence's XML, with their places in its text.

use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::formats::Fault;
use crate::formats::lines::count_endings;

pub type Attributes = Vec<(String, String)>;

/// A comment is an element with no name.
#[derive(Default)]
pub struct Element {
    pub name: String,
    pub attributes: Attributes,
    pub range: Range<usize>,
    pub line: usize,
    children: Vec<usize>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

/// The first element stands for the whole text.
pub struct Elements(Vec<Element>);

impl Elements {
    pub fn read(text: &str) -> Result<Self, Fault> {
        let (mut reader, mut line, mut counted) = (Reader::from_str(text), 1, 0);
        let (mut all, mut open) = (vec![Element::default()], vec![0]);
        loop {
            let start = text.floor_char_boundary(reader.buffer_position() as usize);
            line += count_endings(&text[counted..start]);
            counted = start;
            let fault = |error| Fault::new(line, format!("this is not well-formed XML: {error}"));
            let event = reader.read_event().map_err(fault)?;
            let range = start..text.floor_char_boundary(reader.buffer_position() as usize);
            let element = match &event {
                Event::Start(tag) | Event::Empty(tag) => Element {
                    name: tag.name().0.to_owned(),
                    attributes: attributes(tag).map_err(fault)?,
                    ..Element::default()
                },
                Event::Comment(_) => Element::default(),
                Event::End(_) => {
                    open.pop().into_iter().for_each(|closed| all[closed].range.end = range.end);
                    continue;
                }
                Event::Eof => match open[..] {
                    [_, .., last] => {
                        let cause = format!("`<{}>` is never closed", all[last].name);
                        return Err(Fault::new(all[last].line, cause));
                    }
                    _ => return Ok(Self(all)),
                },
                _ => continue,
            };
            let (at, parent) = (all.len(), open.last().copied().unwrap_or(0));
            all[parent].children.push(at);
            all.push(Element { range, line, ..element });
            open.extend(matches!(event, Event::Start(_)).then_some(at));
        }
    }

    pub fn children<'a>(
        &'a self,
        parent: &'a Element,
    ) -> impl Iterator<Item = &'a Element> + Clone {
        parent.children.iter().map(|&child| &self.0[child])
    }

    /// The elements of a name, in the order of the text.
    pub fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> + Clone {
        self.0.iter().filter(move |element| element.name == name)
    }
}

fn attributes(tag: &BytesStart) -> quick_xml::Result<Attributes> {
    let mut all = Attributes::new();
    for attribute in tag.attributes() {
        let attribute = attribute?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
        all.push((attribute.key.0.to_owned(), value.into_owned()));
    }
    Ok(all)
}

/// The start of a tag, up to its last attribute.
pub fn opening<K: AsRef<str>, V: AsRef<str>>(name: &str, attributes: &[(K, V)]) -> String {
    let attribute = |(name, value): &(K, V)| {
        let value = quick_xml::escape::partial_escape(value.as_ref()).replace('"', "&quot;");
        let value = value.replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;");
        format!(" {}=\"{value}\"", name.as_ref())
    };
    format!("<{name}{}", String::from_iter(attributes.iter().map(attribute)))
}
