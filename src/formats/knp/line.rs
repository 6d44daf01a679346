//! The kinds of line in a sentence of bunsetsu, and the fields of a morpheme.

use std::borrow::Cow;

use super::Notation;
use crate::treebank::dependency::{Head, Token};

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
            if line.split(' ').nth(4).is_some_and(|id| id.parse::<u8>().is_err()) && !is_symbol() =>
        {
            Kind::Remark
        }
        [b';', b';', ..] if !line.starts_with(";; ;; ") && !line.starts_with(";;\t") => Kind::Failure,
        _ if line.trim_ascii() == "EOS" => Kind::End,
        _ => Kind::Morpheme,
    }
}

fn link(text: &str) -> Option<Link<'_>> {
    let after_number = text.split_once(' ').filter(|(number, _)| number.parse::<u32>().is_ok());
    let text = after_number.map_or(text, |(_, rest)| rest);
    let (target, rest) = text.split_at(text.find([' ', '\t']).unwrap_or(text.len()));
    let (head, relation) = target.split_at(target.find(|letter: char| letter.is_ascii_uppercase())?);
    let head = usize::try_from(head.parse::<i32>().ok()?).map_or(Head::Root, Head::Unit);
    let is_type = relation.bytes().all(|letter| letter.is_ascii_uppercase());
    is_type.then_some(Link { is_numbered: after_number.is_some(), head, relation, rest })
}

/// The fields of a morpheme line, and the places of the five that a [`Token`] holds.
fn fields(line: &str, notation: Notation) -> Option<(Vec<Cow<'_, str>>, [usize; 5])> {
    let mut fields: Vec<Cow<str>> = Vec::with_capacity(12);
    if notation == Notation::Cabocha {
        let (form, features) = line.split_once('\t')?;
        fields.push(form.into());
        let mut is_quoted = false;
        let is_comma = |character| {
            is_quoted ^= character == '"';
            character == ',' && !is_quoted
        };
        fields.extend(features.split(is_comma).map(Cow::from));
        // The dictionaries JUMAN, IPADIC and UniDic are told apart by their numbers of fields.
        let places = match fields.len() - 1 {
            0..=7 if !is_unknown_to_ipadic(&fields) => [0, 5, 1, 2, 4],
            0..=9 => [0, 7, 1, 2, 6],
            _ => [0, 8, 1, 2, 6],
        };
        return Some((fields, places));
    }
    // Juman writes a space as `\ `.
    let mut rest = line;
    while fields.len() < 11 && !rest.is_empty() {
        let skipped = if rest.starts_with("\\  ") { 2 } else { 0 };
        let (field, after) = rest.split_at(rest[skipped..].find(' ').map_or(rest.len(), |at| at + skipped));
        fields.push(field.into());
        rest = after.get(1..).unwrap_or("");
    }
    fields.extend((!rest.is_empty()).then(|| rest.into()));
    match fields.len() {
        7 => Some((fields, [0, 2, 3, 4, 6])),
        11.. if fields[4].parse::<u16>().is_ok() => Some((fields, [0, 2, 3, 5, 9])),
        _ => None,
    }
}

/// IPADIC gives an unknown word seven fields, as JUMAN gives every word, but its subcategories differ.
fn is_unknown_to_ipadic(fields: &[Cow<str>]) -> bool {
    fields.len() == 8 && ["一般", "固有名詞", "数", "サ変接続"].contains(&&*fields[2]) && fields[5] == "*"
}

pub fn read_morpheme(line: &str, notation: Notation) -> Option<Token> {
    let (fields, places) = fields(line, notation)?;
    let [form, mut lemma, tag, fine_tag, features] =
        places.map(|place| match fields.get(place).map(|field| &**field) {
            Some("\\ ") => " ".to_owned(),
            Some(quoted) if notation == Notation::Cabocha && place > 0 && quoted.contains(',') => {
                quoted.trim_matches('"').to_owned()
            }
            field => field.unwrap_or("*").to_owned(),
        });
    if lemma == "*" {
        lemma.clone_from(&form);
    }
    (!form.is_empty()).then_some(Token { form, lemma, tag, fine_tag, features })
}

/// A morpheme's reading, which a [`Token`] does not hold, and its conjugation type.
pub fn reading_and_conjugation(line: &str, notation: Notation) -> Option<[String; 2]> {
    let (fields, places) = fields(line, notation)?;
    let wanted = match places[4] {
        9 => [1, 7],
        4 => [6, 3],
        _ if notation == Notation::Cabocha => [8, 5],
        _ => [1, 5],
    };
    Some(wanted.map(|place| fields.get(place).map_or("*", |field| field).to_owned()))
}

/// A morpheme line in the given notation, with nothing in the fields of a [`Token`].
pub fn blank_morpheme(notation: Notation, [reading, conjugation]: &[String; 2]) -> String {
    match notation {
        Notation::Knp => format!("? {reading} ? * 0 * 0 {conjugation} 0 * 0 NIL"),
        Notation::Kyoto => format!("? {reading} ? * * {conjugation} *"),
        Notation::Cabocha => format!("?\t*,*,{conjugation},*,?,{},*", reading.replace(',', "，")),
    }
}

/// A morpheme line with the fields that differ from `token` replaced.
pub fn write_morpheme(token: &Token, line: &str, notation: Notation) -> String {
    let (Some((mut fields, places)), Some(old)) = (fields(line, notation), read_morpheme(line, notation))
    else {
        return line.to_owned();
    };
    let values = |token: &Token| {
        [&token.form, &token.lemma, &token.tag, &token.fine_tag, &token.features].map(String::clone)
    };
    if old == *token {
        return line.to_owned();
    }
    for ((place, old), new) in places.into_iter().zip(values(&old)).zip(values(token)) {
        if old != new && place < fields.len() {
            fields[place] = match new.as_str() {
                "" => "*".into(),
                _ if notation == Notation::Cabocha && place > 0 && new.contains(',') => {
                    format!("\"{new}\"").into()
                }
                _ if notation == Notation::Cabocha => new.into(),
                " " => "\\ ".into(),
                _ => new.replace(' ', "\u{a0}").into(),
            };
        }
    }
    match notation {
        Notation::Cabocha => format!("{}\t{}", fields[0], fields[1..].join(",")),
        Notation::Knp | Notation::Kyoto => fields.join(" "),
    }
}
