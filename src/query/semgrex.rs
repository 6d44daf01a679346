//! Semgrex (Chambers and others 2007): nodes and relations of a dependency graph.

use std::ops::Range;

use super::matcher::TextTest;
use super::scanner::{Parsed, exact_regex};
use super::syntax::{Condition, Language, Parser, Variables};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, Token};

#[derive(Clone, Debug)]
pub(super) struct Semgrex;

#[derive(Clone, Debug)]
pub(super) enum Description {
    Root,
    Has(Attribute, TextTest),
    /// One of the `Name=Value` pairs in FEATS.
    Feature(String, TextTest),
    Not(Box<Description>),
    All(Vec<Description>),
    Any(Vec<Description>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Attribute {
    Word,
    Lemma,
    EitherTag,
    Tag,
    FineTag,
    Features,
    Relation,
    Position,
}

impl Attribute {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "word" | "form" | "text" | "value" => Self::Word,
            "lemma" => Self::Lemma,
            "tag" | "pos" => Self::EitherTag,
            "upos" | "cpos" => Self::Tag,
            "xpos" => Self::FineTag,
            "feats" | "morphofeatures" => Self::Features,
            "deprel" | "reln" => Self::Relation,
            "idx" => Self::Position,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Relation {
    link: Link,
    side: Side,
    /// The label of the arc; in a chain, of the arc at its far end.
    label: Option<TextTest>,
    /// How many arcs a chain may have.
    length: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Link {
    Head,
    Dependent,
    Ancestor,
    Descendant,
    HeadOrDependent,
    Sister,
    Unlinked,
}

/// Where the other node stands in the sentence.
#[derive(Clone, Copy, Debug)]
enum Side {
    Either,
    Same,
    Next,
    Previous,
    After,
    Before,
}

const SYMBOLS: &[(&str, (Link, Side))] = &[
    ("<", (Link::Head, Side::Either)),
    ("<++", (Link::Head, Side::After)),
    ("<--", (Link::Head, Side::Before)),
    (">", (Link::Dependent, Side::Either)),
    (">++", (Link::Dependent, Side::After)),
    (">--", (Link::Dependent, Side::Before)),
    ("<<", (Link::Ancestor, Side::Either)),
    (">>", (Link::Descendant, Side::Either)),
    ("<>", (Link::HeadOrDependent, Side::Either)),
    ("$+", (Link::Sister, Side::Next)),
    ("$-", (Link::Sister, Side::Previous)),
    ("$++", (Link::Sister, Side::After)),
    ("$--", (Link::Sister, Side::Before)),
    (".", (Link::Unlinked, Side::Next)),
    ("-", (Link::Unlinked, Side::Previous)),
    ("..", (Link::Unlinked, Side::After)),
    ("--", (Link::Unlinked, Side::Before)),
    ("==", (Link::Unlinked, Side::Same)),
    (":", (Link::Unlinked, Side::Either)),
];

impl Language for Semgrex {
    type Sentence = DependencyGraph;
    type Description = Description;
    type Relation = Relation;

    const RELATION_STARTS: &str = "<>$.-=:0123456789";

    fn description(parser: &mut Parser<'_, Self>) -> Parsed<Description> {
        if parser.scanner.eat("!") {
            Ok(Description::Not(Box::new(parser.nested(Self::description)?)))
        } else if parser.scanner.eat("[") {
            parser.nested(|parser| parser.closed_by("]", alternatives))
        } else {
            parser.scanner.expect("{")?;
            parser.closed_by("}", |parser| list(parser, attribute))
        }
    }

    fn relation(parser: &mut Parser<'_, Self>) -> Parsed<Condition<Self>> {
        let start = parser.scanner.skip_space();
        let mut limits = None;
        if let Some(first) = parser.scanner.number()? {
            let second = if parser.scanner.eat(",") { parser.scanner.number()? } else { None };
            limits = Some(first..second.unwrap_or(first).saturating_add(1));
        }
        let symbol = parser.scanner.eat_longest(SYMBOLS);
        let (link, side) = symbol.ok_or_else(|| parser.scanner.expected("a relation"))?;
        if limits.is_some() && !matches!(link, Link::Ancestor | Link::Descendant) {
            return Err(parser.scanner.error_at(start, "only `<<` and `>>` take a distance"));
        }
        let labelled = !matches!(link, Link::Sister | Link::Unlinked)
            && parser.scanner.peek().is_some_and(|c| c == '/' || c.is_alphabetic());
        let label = if labelled { Some(arc_label(parser)?) } else { None };
        // Unlike other relations, `:` starts a whole new pattern.
        let restarts = matches!((link, side), (Link::Unlinked, Side::Either));
        let node = if restarts { parser.node()? } else { parser.operand()? };
        Ok(Condition::related(
            Relation { link, side, label, length: limits.unwrap_or(1..usize::MAX) },
            node,
        ))
    }

    fn nodes(graph: &DependencyGraph) -> Range<usize> {
        0..graph.units().len()
    }

    fn label(graph: &DependencyGraph, unit: usize) -> &str {
        graph.units()[unit].tokens.first().map_or("", |token| &token.form)
    }

    /// A bunsetsu has an attribute if any of its morphemes has.
    fn fits<'s>(
        graph: &'s DependencyGraph,
        wanted: &Description,
        at: usize,
        bound: &mut Variables<'s>,
    ) -> bool {
        let unit = &graph.units()[at];
        let (attribute, test) = match wanted {
            Description::Root => return unit.head == Head::Root,
            Description::Not(part) => return !Self::fits(graph, part, at, &mut bound.clone()),
            Description::All(parts) => {
                return parts.iter().all(|part| Self::fits(graph, part, at, bound));
            }
            Description::Any(parts) => {
                let known = bound.len();
                return parts.iter().any(|part| {
                    bound.truncate(known);
                    Self::fits(graph, part, at, bound)
                });
            }
            Description::Feature(name, test) => {
                let pairs = unit.tokens.iter().flat_map(|token| token.features.split('|'));
                let mut pairs = pairs.filter_map(|pair| pair.split_once('='));
                return pairs.any(|(key, value)| key == name && test.fits(value, bound));
            }
            Description::Has(attribute, test) => (attribute, test),
        };
        let mut any = |field: fn(&Token) -> &str| {
            unit.tokens.iter().any(|token| test.fits(field(token), bound))
        };
        match attribute {
            Attribute::Word => {
                any(|token| &token.form)
                    || unit.tokens.len() > 1 && test.fits(&unit.text(), &mut bound.clone())
            }
            Attribute::Lemma => any(|token| &token.lemma),
            Attribute::EitherTag => any(|token| &token.fine_tag) || any(|token| &token.tag),
            Attribute::Tag => any(|token| &token.tag),
            Attribute::FineTag => any(|token| &token.fine_tag),
            Attribute::Features => any(|token| &token.features),
            Attribute::Relation => test.fits(&unit.relation, bound),
            Attribute::Position => test.fits(&(at + 1).to_string(), &mut bound.clone()),
        }
    }

    fn any_related(
        graph: &DependencyGraph,
        relation: &Relation,
        from: usize,
        accept: &mut dyn FnMut(usize) -> bool,
    ) -> bool {
        match relation.link {
            Link::Ancestor => return relation.above(graph, from).into_iter().any(accept),
            Link::Descendant => return relation.below(graph, from).any(accept),
            _ => {}
        }
        let count = graph.units().len();
        let mut places = match relation.side {
            Side::Either => 0..count,
            Side::Same => from..from + 1,
            Side::Next => from + 1..count.min(from + 2),
            Side::Previous => from.saturating_sub(1)..from,
            Side::After => from + 1..count,
            Side::Before => 0..from,
        };
        places.any(|to| relation.links(graph, from, to) && accept(to))
    }
}

impl Relation {
    fn fits_arc(&self, graph: &DependencyGraph, dependent: usize) -> bool {
        self.label
            .as_ref()
            .is_none_or(|test| test.fits(&graph.units()[dependent].relation, &mut Vec::new()))
    }

    /// Whether two units are so linked, where that takes no chain of arcs.
    fn links(&self, graph: &DependencyGraph, from: usize, to: usize) -> bool {
        let arc = |dependent, governor| {
            graph.governor(dependent) == Some(governor) && self.fits_arc(graph, dependent)
        };
        match self.link {
            Link::Head => arc(from, to),
            Link::Dependent => arc(to, from),
            Link::HeadOrDependent => arc(from, to) || arc(to, from),
            Link::Sister => {
                graph.governor(from).is_some() && graph.governor(from) == graph.governor(to)
            }
            Link::Unlinked => true,
            Link::Ancestor | Link::Descendant => false,
        }
    }

    /// The units that a fitting chain leads up to, in the order of the sentence.
    fn above(&self, graph: &DependencyGraph, from: usize) -> Vec<usize> {
        let mut found = Vec::from_iter(self.length.contains(&0).then_some(from));
        // Faulty data has cycles.
        let mut is_seen = vec![false; graph.units().len()];
        is_seen[from] = true;
        let (mut lower, mut arcs) = (from, 1);
        while let Some(upper) = graph.governor(lower).filter(|&upper| !is_seen[upper]) {
            found.extend(
                (self.length.contains(&arcs) && self.fits_arc(graph, lower)).then_some(upper),
            );
            (is_seen[upper], lower, arcs) = (true, upper, arcs + 1);
        }
        found.sort_unstable();
        found
    }

    /// The units that a fitting chain leads down to, in the order of the sentence.
    fn below(&self, graph: &DependencyGraph, from: usize) -> impl Iterator<Item = usize> {
        let count = graph.units().len();
        // For each unit that was climbed through, how many arcs below `from` it lies, if at all.
        let mut depths: Vec<Option<Option<usize>>> = vec![None; count];
        depths[from] = Some(Some(0));
        let mut path = Vec::new();
        (0..count).filter(move |&to| {
            let mut next = Some(to);
            while let Some(unit) = next.filter(|&unit| depths[unit].is_none()) {
                (depths[unit], next) = (Some(None), graph.governor(unit));
                path.push(unit);
            }
            let mut depth = next.and_then(|known| depths[known]?);
            while let Some(unit) = path.pop() {
                depth = depth.map(|above| above + 1);
                depths[unit] = Some(depth);
            }
            depth.is_some_and(|depth| self.length.contains(&depth))
                && (to == from || self.fits_arc(graph, to))
        })
    }
}

/// The inside of `[{…} & {…} | {…}]`.
fn alternatives(parser: &mut Parser<'_, Semgrex>) -> Parsed<Description> {
    let mut any = Vec::new();
    loop {
        let mut all = vec![Semgrex::description(parser)?];
        while parser.scanner.eat("&") {
            all.push(Semgrex::description(parser)?);
        }
        any.push(Description::All(all));
        if !parser.scanner.eat("|") {
            return Ok(Description::Any(any));
        }
    }
}

/// The inside of braces: items between semicolons, all of which must hold.
fn list(
    parser: &mut Parser<'_, Semgrex>,
    item: fn(&mut Parser<'_, Semgrex>) -> Parsed<Description>,
) -> Parsed<Description> {
    let mut items = Vec::new();
    while parser.scanner.peek().is_some_and(|c| c != '}') {
        items.push(item(parser)?);
        if !parser.scanner.eat(";") {
            break;
        }
    }
    Ok(Description::All(items))
}

fn attribute(parser: &mut Parser<'_, Semgrex>) -> Parsed<Description> {
    if parser.scanner.eat("$") {
        return Ok(Description::Root);
    }
    let start = parser.scanner.skip_space();
    let name = parser.scanner.name()?;
    let attribute = Attribute::named(name).ok_or_else(|| {
        let known = "word, lemma, tag, upos, xpos, feats, deprel or idx";
        parser.scanner.error_at(start, format!("`{name}` is not an attribute; use {known}"))
    })?;
    after_colon(parser, |parser| {
        if matches!(attribute, Attribute::Features) && parser.scanner.eat("{") {
            parser.closed_by("}", |parser| list(parser, feature))
        } else {
            Ok(Description::Has(attribute, value(parser)?))
        }
    })
}

fn feature(parser: &mut Parser<'_, Semgrex>) -> Parsed<Description> {
    parser.scanner.skip_space();
    let name = parser.scanner.take_while(|c| c.is_alphanumeric() || "[]".contains(c)).to_owned();
    after_colon(parser, |parser| Ok(Description::Feature(name, value(parser)?)))
}

/// Reads `:` or its negation `!:`, and then what follows.
fn after_colon(
    parser: &mut Parser<'_, Semgrex>,
    read: impl FnOnce(&mut Parser<'_, Semgrex>) -> Parsed<Description>,
) -> Parsed<Description> {
    let negated = parser.scanner.eat("!");
    parser.scanner.expect(":")?;
    let description = read(parser)?;
    Ok(if negated { Description::Not(Box::new(description)) } else { description })
}

fn is_value_char(c: char) -> bool {
    !c.is_ascii_whitespace() && !"{};/".contains(c)
}

fn value(parser: &mut Parser<'_, Semgrex>) -> Parsed<TextTest> {
    if parser.scanner.eat("/") {
        let regex = parser.scanner.regex(true)?;
        let groups = parser.variable_groups(&regex)?;
        return Ok(TextTest::Regex(regex, groups));
    }
    let start = parser.scanner.skip_space();
    match parser.scanner.take_while(is_value_char) {
        "" => Err(parser.scanner.expected("a value or a /regular expression/")),
        "__" => Ok(TextTest::Regex(parser.scanner.compile("", start)?, Vec::new())),
        text => Ok(TextTest::Exact(text.to_owned())),
    }
}

fn arc_label(parser: &mut Parser<'_, Semgrex>) -> Parsed<TextTest> {
    let label = if parser.scanner.eat("/") {
        TextTest::Regex(parser.scanner.regex(true)?, Vec::new())
    } else {
        parser.scanner.skip_space();
        TextTest::Exact(
            parser.scanner.take_while(|c| c.is_alphanumeric() || ":_-".contains(c)).to_owned(),
        )
    };
    if parser.scanner.rest().starts_with('=') {
        let cause = "an arc cannot be named; name its dependent instead";
        return Err(parser.scanner.error_at(parser.scanner.offset, cause));
    }
    Ok(label)
}

/// A pattern for units like this one: the same tag, by the same relation, under a head with the
/// same tag.
pub fn pattern_for_unit(graph: &DependencyGraph, unit: usize) -> String {
    let Some(unit) = graph.units().get(unit) else { return "{}".to_owned() };
    let quoted = |text: &str| {
        let plain = !text.is_empty() && text.chars().all(|c| c.is_alphabetic() || c == ':');
        if plain && !text.starts_with(':') { text.to_owned() } else { exact_regex(text) }
    };
    let tag = |tokens: &[Token]| {
        tokens.first().map_or(String::new(), |token| format!("upos:{}", quoted(&token.tag)))
    };
    match unit.head {
        Head::Unit(head) if head < graph.units().len() => {
            let above = tag(&graph.units()[head].tokens);
            format!("{{{}}} <{} {{{above}}}", tag(&unit.tokens), quoted(&unit.relation))
        }
        Head::Root => format!("{{$;{}}}", tag(&unit.tokens)),
        _ => format!("{{{}}}", tag(&unit.tokens)),
    }
}
