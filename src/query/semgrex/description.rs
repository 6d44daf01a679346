//! Semgrex's descriptions of a node, such as `{lemma:be;feats:{Tense!:Past}}`.

use super::{ALIGNMENTS, Graph, Semgrex};
use crate::query::expression::{Expression, Mode};
use crate::query::matcher::Budget;
use crate::query::parser::Parser;
use crate::query::scanner::{Parsed, Scanner};
use crate::query::text::{TextTest, Variables, Wanted};
use crate::treebank::dependency::{Token, attributes};

#[derive(Clone, Debug)]
pub(in crate::query) enum Description {
    Root,
    Has(Attribute, TextTest),
    /// One of the `Name=Value` pairs in FEATS or MISC.
    Pair(Attribute, TextTest, TextTest),
    Not(Box<Description>),
    All(Vec<Description>),
    Any(Vec<Description>),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::query) enum Attribute {
    Word,
    Lemma,
    EitherTag,
    Tag,
    FineTag,
    Features,
    Misc,
    Entity,
    SpaceAfter,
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
            "misc" => Self::Misc,
            "ner" => Self::Entity,
            "after" => Self::SpaceAfter,
            "deprel" | "reln" => Self::Relation,
            "idx" => Self::Position,
            _ => return None,
        })
    }

    /// Whether any of a node's values fits. A bunsetsu has those of all its morphemes.
    fn any(self, graph: &Graph<'_>, node: usize, mut fits: impl FnMut(&str) -> bool) -> bool {
        let tokens = graph.tokens(node);
        let mut any = |field: fn(&Token) -> &str| tokens.iter().any(|token| fits(field(token)));
        match self {
            Self::Word => any(|token| &token.form) || tokens.len() > 1 && fits(&graph.text(node)),
            Self::Lemma => any(|token| &token.lemma),
            Self::EitherTag => any(|token| &token.fine_tag) || any(|token| &token.tag),
            Self::Tag => any(|token| &token.tag),
            Self::FineTag => any(|token| &token.fine_tag),
            Self::Features => any(|token| &token.features),
            Self::Misc => fits(Some(graph.misc(node)).filter(|own| !own.is_empty()).unwrap_or("_")),
            Self::Entity => pairs(graph.misc(node))
                .any(|(name, value)| name.eq_ignore_ascii_case("ner") && fits(value)),
            Self::SpaceAfter => {
                fits(if attributes::has_space_after(graph.misc(node)) { " " } else { "" })
            }
            Self::Relation => {
                graph.sentence.units().get(node).is_some_and(|own| fits(&own.relation))
            }
            Self::Position => fits(&graph.position(node).to_string()),
        }
    }
}

fn pairs(column: &str) -> impl Iterator<Item = (&str, &str)> {
    column.split('|').filter_map(|pair| pair.split_once('='))
}

impl Description {
    pub(super) fn fits(
        &self,
        graph: &Graph<'_>,
        node: usize,
        variables: &mut Variables,
        budget: &Budget,
    ) -> bool {
        let known = variables.len();
        let fits = match self {
            Self::Root => graph.is_root(node),
            Self::Has(attribute, test) => {
                // CoNLL-U writes `_` where there is no value, so `__` does not fit that.
                let needs_value = matches!(test.wanted, Wanted::Anything)
                    && !matches!(attribute, Attribute::Word);
                attribute.any(graph, node, |value| {
                    !(needs_value && value == "_") && test.fits(value, variables, budget)
                })
            }
            Self::Pair(column, name, value) => column.any(graph, node, |all| {
                pairs(all).any(|own| {
                    name.fits(own.0, variables, budget) && value.fits(own.1, variables, budget)
                })
            }),
            Self::Not(part) => !part.fits(graph, node, variables, budget),
            Self::All(parts) => parts.iter().all(|part| part.fits(graph, node, variables, budget)),
            Self::Any(parts) => parts.iter().any(|part| part.fits(graph, node, variables, budget)),
        };
        if !fits {
            variables.truncate(known);
        }
        fits
    }
}

type Reader<'p, 'a> = &'p mut Parser<'a, Semgrex>;

/// The inside of braces.
pub(super) fn attributes(parser: Reader) -> Parsed<Description> {
    list(parser, attribute)
}

/// Items between semicolons, all of which must hold.
fn list(parser: Reader, item: impl Fn(Reader) -> Parsed<Description>) -> Parsed<Description> {
    let mut items = Vec::new();
    while parser.scanner.peek().is_some_and(|c| c != '}') {
        items.push(item(parser)?);
        if !parser.scanner.eat(";") {
            break;
        }
    }
    Ok(Description::All(items))
}

fn attribute(parser: Reader) -> Parsed<Description> {
    let start = parser.scanner.skip_space();
    if parser.scanner.eat("$") {
        return Ok(Description::Root);
    }
    if parser.scanner.eat("#") {
        let cause = format!("`{{#}}` is the missing word of an alignment; {ALIGNMENTS}");
        return Err(parser.scanner.error_at(start, cause));
    }
    let name = parser.scanner.name()?;
    let attribute = Attribute::named(name).ok_or_else(|| {
        let known = "word, lemma, tag, upos, xpos, feats, misc, ner, after, deprel or idx";
        parser.scanner.error_at(start, format!("`{name}` is not an attribute; use {known}"))
    })?;
    after_colon(parser, Description::Has(attribute, Wanted::Anything.into()), |parser| {
        if !parser.scanner.eat("{") {
            Ok(Description::Has(attribute, value(parser)?))
        } else if matches!(attribute, Attribute::Features | Attribute::Misc) {
            parser.closed_by("}", |parser| list(parser, |parser| pair(parser, attribute)))
        } else {
            let cause = format!("`{name}` has one value; only feats and misc take braces");
            Err(parser.scanner.error_at(start, cause))
        }
    })
}

fn pair(parser: Reader, column: Attribute) -> Parsed<Description> {
    let name = TextTest::from(wanted(parser, |rest| {
        rest.find(|c| !is_value_char(c) || ":!?".contains(c)).unwrap_or(rest.len())
    })?);
    after_colon(
        parser,
        Description::Pair(column, name.clone(), Wanted::Anything.into()),
        |parser| Ok(Description::Pair(column, name, value(parser)?)),
    )
}

/// Reads `:`, `!:` or `?:`, and then what follows. The last also fits where `present` does not.
fn after_colon(
    parser: Reader,
    present: Description,
    read: impl FnOnce(Reader) -> Parsed<Description>,
) -> Parsed<Description> {
    let mark = ["!", "?"].into_iter().find(|mark| parser.scanner.eat(mark));
    parser.scanner.expect(":")?;
    let description = read(parser)?;
    Ok(match mark {
        None => description,
        Some("!") => Description::Not(Box::new(description)),
        Some(_) => Description::Any(vec![description, Description::Not(Box::new(present))]),
    })
}

fn is_value_char(c: char) -> bool {
    !c.is_ascii_whitespace() && !"{};/".contains(c)
}

fn value(parser: Reader) -> Parsed<TextTest> {
    let wanted = wanted(parser, |rest| {
        let token = &rest[..rest.find(|c| !is_value_char(c)).unwrap_or(rest.len())];
        // A `#` is part of the value, unless it begins `#1%name`.
        let begins_group = |at: &usize| {
            token[at + 1..].split_once('%').is_some_and(|own| own.0.parse::<usize>().is_ok())
        };
        token.match_indices('#').map(|own| own.0).find(begins_group).unwrap_or(token.len())
    })?;
    parser.with_groups(wanted)
}

/// An expression, or else so much plain text as `length` measures.
fn wanted(parser: Reader, length: fn(&str) -> usize) -> Parsed<Wanted> {
    let mode = Mode { is_whole: true, ignores_case: parser.ignores_case };
    if parser.scanner.eat("/") {
        return Ok(Wanted::Expression(Box::new(Expression::read(&mut parser.scanner, mode)?)));
    }
    parser.scanner.skip_space();
    Ok(match parser.scanner.part(length(parser.scanner.rest())).rest() {
        "" => return Err(parser.scanner.expected("a value or a /regular expression/")),
        "__" => Wanted::Anything,
        text if mode.ignores_case => {
            Wanted::Expression(Box::new(Expression::new(Scanner::new(&regex::escape(text)), mode)?))
        }
        text => Wanted::Exact(text.to_owned()),
    })
}
