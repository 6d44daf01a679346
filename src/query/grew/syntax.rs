//! Reads a request into clauses. Names stay as written, since a use may precede the declaration.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::constraint::{Comparison, Features};
use super::global::Global;
use super::sentence::Field;
use super::values::{Value, Wanted, alternatives};
use crate::query::scanner::{Parsed, Scanner};

/// Matching recurses once for each node, so a request's size is bounded.
const MOST_CLAUSES: usize = 400;

const NO_ENHANCED: &str = "enhanced dependencies are not searched";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Pattern,
    With,
    Without,
    Global,
}

pub(super) const KEYWORDS: &[(&str, Keyword)] = &[
    ("pattern", Keyword::Pattern),
    ("with", Keyword::With),
    ("without", Keyword::Without),
    ("global", Keyword::Global),
];

const COMPARISONS: &[(&str, Comparison)] = &[
    ("=", &[Equal]),
    ("<>", &[Less, Greater]),
    ("<", &[Less]),
    ("<=", &[Less, Equal]),
    (">", &[Greater]),
    (">=", &[Greater, Equal]),
];

/// A sign between two names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Dominates,
    RightBefore,
    /// Of a node and an edge or of two edges, this says that the second covers the first.
    Before,
    Crosses,
    Disjoint,
}

/// Each with whether the names are written the other way round.
const SIGNS: &[(&str, (Sign, bool))] = &[
    ("->>", (Sign::Dominates, false)),
    ("<", (Sign::RightBefore, false)),
    (">", (Sign::RightBefore, true)),
    ("<<", (Sign::Before, false)),
    (">>", (Sign::Before, true)),
    ("><", (Sign::Crosses, false)),
    ("<>", (Sign::Disjoint, false)),
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub offset: usize,
}

pub(super) enum Term<'a> {
    /// `X.lemma` or `e.label`.
    Field(Name<'a>, Name<'a>),
    Delta(Name<'a>, Name<'a>),
    Length(Name<'a>, Name<'a>),
    Number(f64),
}

pub(super) enum Clause<'a> {
    Node(Name<'a>, Vec<Features>),
    Edge {
        name: Option<Name<'a>>,
        head: Name<'a>,
        dependent: Name<'a>,
        label: Features,
    },
    /// `* -> X`.
    Incoming(Name<'a>, Features),
    /// `X -> *`.
    Outgoing(Name<'a>, Features),
    Related(Name<'a>, Sign, Name<'a>),
    /// `X.lemma = "be"`: the owner, the field, and what is asked of it.
    Valued(Name<'a>, Name<'a>, Wanted),
    Compared(Term<'a>, Comparison, Term<'a>),
}

#[derive(Default)]
pub(super) struct Items<'a> {
    /// The clauses of every `pattern`, which count as one.
    pub pattern: Vec<Clause<'a>>,
    pub filters: Vec<(Keyword, Vec<Clause<'a>>)>,
    pub globals: Vec<Global>,
}

pub(super) fn items<'a>(scanner: &mut Scanner<'a>) -> Parsed<Items<'a>> {
    let (mut items, mut room) = (Items::default(), MOST_CLAUSES);
    while scanner.peek().is_some() {
        let keyword = scanner.eat_longest(KEYWORDS);
        let known = "`pattern`, `with`, `without` or `global`";
        match keyword.ok_or_else(|| scanner.expected(known))? {
            Keyword::Pattern => items.pattern.extend(block(scanner, &mut room, clause)?),
            Keyword::Global => items.globals.extend(block(scanner, &mut room, Global::read)?),
            filter => items.filters.push((filter, block(scanner, &mut room, clause)?)),
        }
    }
    Ok(items)
}

/// Braces around clauses, each of which ends at a semicolon or with its line.
fn block<'a, T>(
    scanner: &mut Scanner<'a>,
    room: &mut usize,
    read: fn(&mut Scanner<'a>) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    scanner.expect("{")?;
    let mut clauses = Vec::new();
    while !scanner.eat("}") {
        if scanner.peek().is_none() {
            return Err(scanner.expected("`}`"));
        }
        let start = scanner.skip_space();
        *room = room.checked_sub(1).ok_or_else(|| {
            scanner.error_at(start, format!("a request has at most {MOST_CLAUSES} clauses"))
        })?;
        clauses.push(read(scanner)?);
        if !scanner.eat(";") && scanner.peek() != Some('}') && !scanner.is_at_line_end() {
            return Err(scanner.expected("`;` or `}`"));
        }
    }
    Ok(clauses)
}

fn clause<'a>(scanner: &mut Scanner<'a>) -> Parsed<Clause<'a>> {
    if scanner.eat("*") {
        let label = arrow(scanner)?.ok_or_else(|| scanner.expected("`->` or `-[…]->`"))?;
        return Ok(Clause::Incoming(name(scanner)?, label));
    }
    if scanner.eat("!") {
        let owner = name(scanner)?;
        scanner.expect(".")?;
        return Ok(Clause::Valued(owner, field_name(scanner)?, Wanted::Absent));
    }
    if let Some(left) = term(scanner)? {
        return comparison(scanner, left);
    }
    let first = name(scanner)?;
    if scanner.eat(":") {
        let head = name(scanner)?;
        let label = arrow(scanner)?.ok_or_else(|| scanner.expected("`->` or `-[…]->`"))?;
        return Ok(Clause::Edge { name: Some(first), head, dependent: name(scanner)?, label });
    }
    if scanner.peek() == Some('[') {
        let mut any = vec![features(scanner)?];
        while scanner.eat("|") {
            any.push(features(scanner)?);
        }
        return Ok(Clause::Node(first, any));
    }
    if let Some((sign, is_reversed)) = sign(scanner) {
        let second = name(scanner)?;
        let (left, right) = if is_reversed { (second, first) } else { (first, second) };
        return Ok(Clause::Related(left, sign, right));
    }
    let label = arrow(scanner)?;
    let label = label.ok_or_else(|| scanner.expected("`[`, an edge, `<`, `<<` or `.feature`"))?;
    Ok(match scanner.eat("*") {
        true => Clause::Outgoing(first, label),
        false => Clause::Edge { name: None, head: first, dependent: name(scanner)?, label },
    })
}

/// Takes nothing, not even a line's end, unless a sign follows.
fn sign(scanner: &mut Scanner) -> Option<(Sign, bool)> {
    let mut ahead = *scanner;
    ahead.eat_longest(SIGNS).inspect(|_| *scanner = ahead)
}

/// The name of a node or an edge.
fn name<'a>(scanner: &mut Scanner<'a>) -> Parsed<Name<'a>> {
    let (offset, rest) = (scanner.skip_space(), scanner.rest());
    if !rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return Err(scanner.expected("a name"));
    }
    scanner.take_while(|c| c.is_alphanumeric() || "_'".contains(c));
    scanner.eat_adjacent("$");
    Ok(Name { text: &rest[..scanner.offset - offset], offset })
}

/// The name of a feature, with its layer if that is in UD's square brackets.
fn field_name<'a>(scanner: &mut Scanner<'a>) -> Parsed<Name<'a>> {
    let (offset, rest) = (scanner.skip_space(), scanner.rest());
    if scanner.take_while(|c| c.is_alphanumeric() || "_-".contains(c)).is_empty() {
        return Err(scanner.expected("a feature"));
    }
    if scanner.eat_adjacent("[") {
        scanner.take_while(char::is_alphanumeric);
        if !scanner.eat_adjacent("]") {
            return Err(scanner.expected("`]`"));
        }
    }
    Ok(Name { text: &rest[..scanner.offset - offset], offset })
}

/// `X.feature`, `delta(X, Y)` or `length(X, Y)`, if one comes next.
fn term<'a>(scanner: &mut Scanner<'a>) -> Parsed<Option<Term<'a>>> {
    let mut ahead = *scanner;
    let Ok(first) = name(&mut ahead) else { return Ok(None) };
    let term = if ahead.eat_adjacent(".") {
        Term::Field(first, field_name(&mut ahead)?)
    } else if matches!(first.text, "delta" | "length") && ahead.eat("(") {
        let from = name(&mut ahead)?;
        ahead.expect(",")?;
        let to = name(&mut ahead)?;
        ahead.expect(")")?;
        if first.text == "delta" { Term::Delta(from, to) } else { Term::Length(from, to) }
    } else {
        return Ok(None);
    };
    *scanner = ahead;
    Ok(Some(term))
}

/// What follows a term: a sign, and then another term, a number or values.
fn comparison<'a>(scanner: &mut Scanner<'a>, left: Term<'a>) -> Parsed<Clause<'a>> {
    let mut before = *scanner;
    let sign = scanner.eat_longest(COMPARISONS);
    let sign = sign.ok_or_else(|| scanner.expected("`=`, `<>`, `<`, `<=`, `>` or `>=`"))?;
    if let Some(right) = term(scanner)? {
        return Ok(Clause::Compared(left, sign, right));
    }
    if let Term::Field(owner, field) = left
        && !matches!(field.text, "length" | "delta" | "__id__")
        && let Some(wanted) = Wanted::read(&mut before)?
    {
        *scanner = before;
        return Ok(Clause::Valued(owner, field, wanted));
    }
    let start = scanner.skip_space();
    let number = scanner.take_while(|c| c.is_ascii_digit() || "-.".contains(c)).parse();
    let number = number.map_err(|_| scanner.error_at(start, "expected a number"))?;
    Ok(Clause::Compared(left, sign, Term::Number(number)))
}

/// A node's square brackets.
fn features(scanner: &mut Scanner) -> Parsed<Features> {
    scanner.expect("[")?;
    let mut features = Vec::new();
    while !scanner.eat("]") {
        let is_absent = scanner.eat("!");
        let name = field_name(scanner)?;
        let wanted = if is_absent { Some(Wanted::Absent) } else { Wanted::read(scanner)? };
        features.push((node_field(scanner, name)?, wanted.unwrap_or(Wanted::Present)));
        if !scanner.eat(",") && scanner.peek() != Some(']') {
            return Err(scanner.expected("`,` or `]`"));
        }
    }
    Ok(features)
}

/// `->` or `-[…]->`, if one comes next.
fn arrow(scanner: &mut Scanner) -> Parsed<Option<Features>> {
    if scanner.eat("->") {
        return Ok(Some(Vec::new()));
    }
    if !scanner.eat("-[") {
        return Ok(None);
    }
    let mut ahead = *scanner;
    let has_features =
        ahead.eat("!") || field_name(&mut ahead).is_ok() && (ahead.eat("=") || ahead.eat("<>"));
    let label = if has_features { edge_features(scanner)? } else { whole_labels(scanner)? };
    scanner.expect("]->")?;
    Ok(Some(label))
}

/// `nsubj|obj`, or `^nsubj|obj` for any other.
fn whole_labels(scanner: &mut Scanner) -> Parsed<Features> {
    let is_negated = scanner.eat("^");
    let start = scanner.skip_space();
    let labels = alternatives(scanner)?;
    if labels.iter().any(|label| matches!(label, Value::Exact(text) if text.starts_with("E:"))) {
        return Err(scanner.error_at(start, NO_ENHANCED));
    }
    let wanted = if is_negated { Wanted::NoneOf(labels) } else { Wanted::OneOf(labels) };
    Ok(vec![(Field::Label, wanted)])
}

/// `1=comp, 2<>obl, !deep`.
fn edge_features(scanner: &mut Scanner) -> Parsed<Features> {
    let mut features = Vec::new();
    loop {
        let is_absent = scanner.eat("!");
        let name = field_name(scanner)?;
        // Every edge here is a basic one.
        if !(is_absent && name.text == "enhanced") {
            let field = edge_field(scanner, name)?;
            let wanted = if is_absent { Some(Wanted::Absent) } else { Wanted::read(scanner)? };
            features.push((field, wanted.ok_or_else(|| scanner.expected("`=` or `<>`"))?));
        }
        if !scanner.eat(",") {
            return Ok(features);
        }
    }
}

pub(super) fn node_field(scanner: &Scanner, name: Name) -> Parsed<Field> {
    let refuse = |why: &str| Err(scanner.error_at(name.offset, format!("`{}` {why}", name.text)));
    // Grew writes `Number[psor]` as `Number__psor`.
    let layered = |text: &str| match text.split_once("__") {
        Some((feature, layer)) => format!("{feature}[{layer}]"),
        None => text.to_owned(),
    };
    Ok(match name.text {
        "form" => Field::Form,
        "wordform" => Field::WordForm,
        "lemma" => Field::Lemma,
        "upos" => Field::Upos,
        "xpos" => Field::Xpos,
        "textform" => return refuse("is not supported; use `form`"),
        "phon" | "cat" | "pos" | "word" | "tag" => {
            return refuse("is not a column; use form, lemma, upos or xpos");
        }
        "deprel" => return refuse("is asked of an edge, as in * -[nsubj]-> X"),
        text => match text.strip_prefix("__MISC__") {
            Some(text) => Field::Misc(layered(text)),
            None if text.starts_with("__") => return refuse("is not supported here"),
            None => Field::Feature(layered(text)),
        },
    })
}

pub(super) fn edge_field(scanner: &Scanner, name: Name) -> Parsed<Field> {
    match name.text {
        "label" => Ok(Field::Label),
        "1" => Ok(Field::LabelType),
        "2" => Ok(Field::LabelSubtype),
        "deep" => Ok(Field::LabelDeep),
        "enhanced" => Err(scanner.error_at(name.offset, NO_ENHANCED)),
        other => {
            let cause = format!("`{other}` is not a feature of a label; use 1, 2 or deep");
            Err(scanner.error_at(name.offset, cause))
        }
    }
}
