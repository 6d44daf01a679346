//! Tregex (Levy and Andrew 2006): how it describes a node of a phrase tree.

mod relation;

use std::ops::Range;

use super::matcher::TextTest;
use super::scanner::{Parsed, Scanner, exact_regex};
use super::syntax::{Condition, ConditionKind, Language, Parser, Pattern, Variables};
use crate::treebank::{Label, NodeId, PhraseTree};
use relation::Relation;

#[derive(Clone, Debug)]
pub(super) struct Tregex;

/// Such as `!@NP|/^WH/`.
#[derive(Clone, Debug)]
pub(super) struct Description {
    negated: bool,
    category_only: bool,
    alternatives: Vec<Alternative>,
    /// The bytes with which any label that fits must begin.
    prefix: Vec<u8>,
}

#[derive(Clone, Debug)]
enum Alternative {
    Any,
    Top,
    Text(TextTest),
}

impl Language for Tregex {
    type Sentence = PhraseTree;
    type Description = Description;
    type Relation = Relation;

    const RELATION_STARTS: &str = "<>$.,=:";

    fn description(parser: &mut Parser<'_, Self>) -> Parsed<Description> {
        let negated = parser.scanner.eat("!");
        let category_only = parser.scanner.eat("@");
        let mut alternatives = vec![alternative(parser)?];
        loop {
            let mut ahead = parser.scanner;
            if !(ahead.eat("|") && ahead.peek().is_some_and(|c| c == '/' || is_label_char(c))) {
                let prefix = if negated { Vec::new() } else { common_prefix(&alternatives) };
                return Ok(Description { negated, category_only, alternatives, prefix });
            }
            parser.scanner = ahead;
            alternatives.push(alternative(parser)?);
        }
    }

    fn relation(parser: &mut Parser<'_, Self>) -> Parsed<Condition<Self>> {
        relation::parse(parser)
    }

    fn nodes(tree: &PhraseTree) -> Range<usize> {
        top(tree)..tree.node_count()
    }

    fn label(tree: &PhraseTree, node: usize) -> &str {
        tree.text(NodeId::new(node))
    }

    #[inline]
    fn may_fit(tree: &PhraseTree, wanted: &Description, node: usize) -> bool {
        let mut label = Self::label(tree, node).bytes();
        wanted.prefix.iter().all(|&byte| label.next() == Some(byte))
    }

    fn fits<'s>(
        tree: &'s PhraseTree,
        wanted: &Description,
        node: usize,
        bound: &mut Variables<'s>,
    ) -> bool {
        if !Self::may_fit(tree, wanted, node) {
            return false;
        }
        let label = Self::label(tree, node);
        let label = if wanted.category_only { basic_category(label) } else { label };
        let fits = wanted.alternatives.iter().any(|alternative| match alternative {
            Alternative::Any => true,
            Alternative::Top => node == top(tree),
            Alternative::Text(test) => test.fits(label, bound),
        });
        fits != wanted.negated
    }

    fn any_related(
        tree: &PhraseTree,
        relation: &Relation,
        from: usize,
        accept: &mut dyn FnMut(usize) -> bool,
    ) -> bool {
        relation.any(tree, NodeId::new(from), |node| accept(node.index()))
    }
}

impl Pattern<Tregex> {
    /// How many levels above its root lies the node whose subtree settles a match, if that is
    /// bounded.
    pub(super) fn rise(&self) -> Option<usize> {
        highest_rise(self.alternatives.iter().flat_map(|node| &node.conditions))
    }
}

fn highest_rise<'a>(conditions: impl IntoIterator<Item = &'a Condition<Tregex>>) -> Option<usize> {
    conditions.into_iter().try_fold(0, |highest, condition| Some(rise(condition)?.max(highest)))
}

fn rise(condition: &Condition<Tregex>) -> Option<usize> {
    match &condition.kind {
        ConditionKind::Related(relation, node) => {
            Some(relation.rise()? + highest_rise(&node.conditions)?)
        }
        ConditionKind::All(parts) | ConditionKind::Any(parts) => highest_rise(parts),
        ConditionKind::Not(part) | ConditionKind::Optional(part) => rise(part),
    }
}

fn common_prefix(alternatives: &[Alternative]) -> Vec<u8> {
    let literals = alternatives.iter().map(|alternative| match alternative {
        Alternative::Text(TextTest::Exact(text)) => text.as_bytes(),
        _ => &[],
    });
    let shared = literals.reduce(|a, b| &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()]);
    shared.unwrap_or_default().to_vec()
}

/// The first node that a pattern can see. An outer node that the file does not show is not one.
fn top(tree: &PhraseTree) -> usize {
    usize::from(tree.outer().is_none())
}

/// As in Tregex, `ADVP|PRT` is an ADVP.
fn basic_category(label: &str) -> &str {
    let category = Label::category_of(label);
    category
        .bytes()
        .position(|byte| byte == b'|')
        .filter(|&at| at > 0)
        .map_or(category, |at| &category[..at])
}

fn is_label_char(c: char) -> bool {
    !c.is_ascii_whitespace() && !"()[]{}/|@!#%&=?<>~.,$:;".contains(c)
}

fn alternative(parser: &mut Parser<'_, Tregex>) -> Parsed<Alternative> {
    if parser.scanner.eat("/") {
        let regex = parser.scanner.regex(false)?;
        let groups = parser.variable_groups(&regex)?;
        return Ok(Alternative::Text(TextTest::Regex(regex, groups)));
    }
    Ok(match label(&mut parser.scanner)? {
        "__" => Alternative::Any,
        "_ROOT_" => Alternative::Top,
        label => Alternative::Text(TextTest::Exact(label.to_owned())),
    })
}

/// Tregex wants `PRP$` and `,` as regular expressions. Here they also stand alone where no relation
/// can.
fn label<'a>(scanner: &mut Scanner<'a>) -> Parsed<&'a str> {
    scanner.skip_space();
    let rest = scanner.rest();
    let mut length = scanner.take_while(is_label_char).len();
    let marks: &[char] = if length == 0 { &['$', '.', ',', ':'] } else { &['$'] };
    if let Some(after) = scanner.rest().strip_prefix(marks) {
        let ends_here = after.is_empty() || after.starts_with([')', ']', '}', '|', ';', '=']);
        let no_node_follows = after.starts_with(' ')
            && after.trim_ascii_start().chars().next().is_none_or(|c| ")]}|;&<>$.,?[".contains(c));
        if ends_here || no_node_follows || length == 0 && after.starts_with(' ') {
            scanner.offset += 1;
            length += 1;
        }
    }
    if length == 0 {
        return Err(scanner.expected("a label, a /regular expression/ or `__`"));
    }
    Ok(&rest[..length])
}

/// A pattern for nodes like this one: a word under its tag, or a phrase with the same children.
pub fn pattern_for_node(tree: &PhraseTree, node: NodeId) -> String {
    const MOST_CHILDREN: usize = 40;
    let node = tree.parent(node).filter(|&above| tree.is_preterminal(above)).unwrap_or(node);
    let describe = |node| {
        let is_phrase = tree.is_phrase(node);
        let text = if is_phrase { basic_category(tree.text(node)) } else { tree.text(node) };
        let plain = !text.is_empty() && !text.starts_with('_') && text.chars().all(is_label_char);
        format!(
            "{}{}",
            if is_phrase { "@" } else { "" },
            if plain { text.to_owned() } else { exact_regex(text) }
        )
    };
    let children: Vec<_> = tree.children(node).map(describe).collect();
    match children.as_slice() {
        [only] if node.index() < top(tree) => only.clone(),
        [only] if tree.is_preterminal(node) => format!("{} < {only}", describe(node)),
        [only] => format!("{} <: {only}", describe(node)),
        all if (2..=MOST_CHILDREN).contains(&all.len()) => {
            format!("{} <... {{ {} }}", describe(node), all.join(" ; "))
        }
        _ => describe(node),
    }
}
