//! The kinds of line in a sentence of bunsetsu.

use crate::treebank::dependency::Head;

/// A `*` or `+` line.
#[derive(Clone, Copy, Debug)]
pub struct Link<'a> {
    /// The line gives its own position before its head.
    pub is_numbered: bool,
    pub head: Head,
    pub relation: &'a str,
    /// Features or scores, with the space before them.
    pub rest: &'a str,
}

pub enum Kind<'a> {
    Bunsetsu(Link<'a>),
    /// A basic phrase.
    Phrase(Link<'a>),
    Morpheme,
    /// A comment, or another reading of the morpheme above.
    Remark,
    Failure,
    End,
}

/// A morpheme may itself be `*`, `+`, `#` or `@`, so the first character settles nothing.
pub fn classify(line: &str) -> Kind<'_> {
    let line = line.trim_start_matches('\u{feff}');
    let is_symbol = || {
        let mut fields = line.split(' ');
        let (form, reading, lemma) = (fields.next(), fields.next(), fields.next());
        line[1..].starts_with('\t')
            || (form == reading || form == lemma || lemma == Some("*")) && fields.count() >= 4
    };
    match line.as_bytes() {
        [b'*', b' ', ..] => link(&line[2..]).map_or(Kind::Morpheme, Kind::Bunsetsu),
        [b'+', b' ', ..] => link(&line[2..]).map_or(Kind::Morpheme, Kind::Phrase),
        [b'#', ..] if !is_symbol() => Kind::Remark,
        [b'@', b' ', ..]
            if line.split(' ').nth(4).is_some_and(|id| id.parse::<u8>().is_err())
                && !is_symbol() =>
        {
            Kind::Remark
        }
        [b';', b';', ..] if !line.starts_with(";; ;; ") && !line.starts_with(";;\t") => {
            Kind::Failure
        }
        _ if line.trim_ascii() == "EOS" => Kind::End,
        _ => Kind::Morpheme,
    }
}

fn link(text: &str) -> Option<Link<'_>> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let is_numbered = text[digits..].starts_with(' ') && text[..digits].parse::<u32>().is_ok();
    let text = if is_numbered { &text[digits + 1..] } else { text };
    let end = text.bytes().position(|byte| matches!(byte, b' ' | b'\t'));
    let (target, rest) = text.split_at(end.unwrap_or(text.len()));
    let (head, relation) =
        target.split_at(target.bytes().position(|own| own.is_ascii_uppercase())?);
    let head = usize::try_from(head.parse::<i32>().ok()?).map_or(Head::Root, Head::Unit);
    let is_type = relation.bytes().all(|letter| letter.is_ascii_uppercase());
    is_type.then_some(Link { is_numbered, head, relation, rest })
}
