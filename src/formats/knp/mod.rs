//! Japanese bunsetsu dependencies: KNP, Kyoto 4.0 and CaboCha, and the morphemes of Juman and
//! MeCab.

mod grammar;
mod line;
mod morpheme;
mod notation;
#[cfg(test)]
mod tests;
mod write;

use line::{Kind, Link, classify};
pub use notation::Notation;
pub(super) use write::{joined_source, write};

use super::error::excerpt;
use super::lines::{Line, lines};
use super::piece::Piece;
use super::{Fault, MAX_SENTENCES};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, Unit, UnitKind};

/// What begins a sentence, even where the last one lacks its end.
pub(super) const ID_MARK: &str = "# S-ID";

/// A sentence runs to its `EOS`. One that lacks it ends where the next one's id begins.
pub(super) fn split(text: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut open: Option<Piece> = None;
    let mut has_body = false;
    for line in lines(text).filter(|line| !line.is_blank()) {
        if pieces.len() > MAX_SENTENCES {
            break;
        }
        if has_body && line.text.starts_with(ID_MARK) {
            pieces.extend(open.take());
        }
        has_body = has_body && open.is_some() || !line.text.starts_with('#');
        open.get_or_insert(Piece::new(line.range(), line.number)).range.end = line.range().end;
        if line.text.trim_ascii() == "EOS" {
            pieces.extend(open.take());
        }
    }
    pieces.extend(open.filter(|_| has_body));
    pieces
}

/// The sentence that some bytes begin with, without its last LF, and how many lines it has. `None`
/// if it is not all there, or if any line is one that [`split`] would have to think about.
pub(super) fn plain_sentence(bytes: &[u8]) -> Option<(&[u8], usize)> {
    let mut start = 0;
    for (number, end) in (1..).zip(memchr::memchr2_iter(b'\n', b'\r', bytes)) {
        let line = &bytes[start..end];
        let is_plain = match line {
            _ if bytes[end] == b'\r' => false,
            b"EOS" => return Some((&bytes[..end], number)),
            [] | [b'E', b'O', b'S', ..] | [0xef, 0xbb, 0xbf, ..] => false,
            [first, ..] if number == 1 => first.is_ascii_graphic(),
            [first, ..] => !first.is_ascii_whitespace() && !line.starts_with(ID_MARK.as_bytes()),
        };
        start = is_plain.then_some(end + 1)?;
    }
    None
}

/// The lines that open the bunsetsu of a sentence.
pub(super) fn bunsetsu_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    lines(text).filter(|line| matches!(classify(line.text), Kind::Bunsetsu(_)))
}

/// The sentence, or `None` for a failed parse. Morphemes that nothing has chunked form one unit
/// with no head.
pub(super) fn read(text: &str, notation: Notation) -> Result<Option<DependencyGraph>, Fault> {
    let mut units: Vec<Unit> = Vec::with_capacity(8);
    let mut has_ended = false;
    for line in lines(text).filter(|line| !line.is_blank()) {
        let fault = |cause: String| Fault::new(line.number, cause);
        let kind = classify(line.text);
        if matches!(kind, Kind::Bunsetsu(_) | Kind::End)
            && units.last().is_some_and(|unit| unit.tokens.is_empty())
        {
            return Err(fault("the bunsetsu above has no morphemes".to_owned()));
        }
        match kind {
            Kind::Failure => return Ok(None),
            Kind::Bunsetsu(_) if units.first().is_some_and(|unit| unit.head == Head::Unknown) => {
                return Err(fault("the morphemes above belong to no bunsetsu".to_owned()));
            }
            Kind::Bunsetsu(Link { head, relation, .. }) => {
                units.push(Unit { tokens: Vec::new(), head, relation: relation.to_owned() });
            }
            Kind::Morpheme => {
                let unreadable =
                    || fault(format!("{} is neither a morpheme nor a link", excerpt(line.text)));
                let token = morpheme::read(line.text, notation).ok_or_else(unreadable)?;
                match units.last_mut() {
                    Some(unit) => unit.tokens.push(token),
                    None => units.push(Unit {
                        tokens: vec![token],
                        head: Head::Unknown,
                        relation: "D".to_owned(),
                    }),
                }
            }
            Kind::End => has_ended = true,
            Kind::Phrase(_) | Kind::Remark => {}
        }
    }
    if !has_ended {
        return Err(Fault::new(1, "the sentence that begins here does not end with EOS"));
    }
    Ok((!units.is_empty()).then(|| DependencyGraph::new(UnitKind::Bunsetsu, units)))
}
