//! Tregex (Levy and Andrew 2006): how it describes a node of a phrase tree.

mod heads;
mod relation;
#[cfg(test)]
mod tests;
mod view;

use std::ops::Range;

use super::expression::{Expression, Mode};
use super::matcher::Budget;
use super::parser::Parser;
use super::scanner::{Parsed, Scanner, exact_regex};
use super::syntax::{Condition, ConditionKind, Language, Pattern};
use super::text::{TextTest, Variables, Wanted};
use crate::treebank::{NodeId, PhraseTree};
use relation::Relation;
use view::View;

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
    /// Where a `|` stands that has a space before it.
    spaced_bar: Option<usize>,
}

#[derive(Clone, Debug)]
enum Alternative {
    Top,
    Text(TextTest),
}

impl Language for Tregex {
    type Sentence<'s> = View<'s>;
    type Description = Description;
    type Relation = Relation;

    const RELATION_STARTS: &str = "<>$.,=:";
    const HAS_PARTITIONS: bool = false;
    const REPEATS_NAMES: bool = false;
    const OPTION_TAKES_FIRST: bool = true;

    fn is_name_char(c: char) -> bool {
        is_label_char(c)
    }

    fn description(parser: &mut Parser<'_, Self>) -> Parsed<Description> {
        let negated = parser.scanner.eat("!");
        let category_only = parser.scanner.eat("@");
        let (mut alternatives, mut spaced_bar) = (vec![alternative(parser)?], None);
        loop {
            let mut ahead = parser.scanner;
            let rest = ahead.rest();
            // Tsurgeon joins the lines of a pattern with nothing between them.
            let is_joined =
                rest.starts_with('|') || rest.starts_with("\n|") && !rest.starts_with("\n| ");
            // Outside brackets, a bar after a space parts whole patterns.
            let goes_on = (is_joined || parser.brackets > 0)
                && ahead.eat("|")
                && ahead.peek().is_some_and(|c| c == '/' || is_label_char(c));
            if !goes_on {
                break;
            }
            spaced_bar = spaced_bar.or((!is_joined).then_some(ahead.offset - 1));
            parser.scanner = ahead;
            alternatives.push(alternative(parser)?);
        }
        // The variables of `NN|NNS#1%tag` belong to both labels.
        if let [others @ .., Alternative::Text(last)] = alternatives.as_mut_slice()
            && matches!(last.wanted, Wanted::Exact(_))
        {
            for other in others {
                if let Alternative::Text(TextTest { wanted: Wanted::Exact(_), groups }) = other {
                    groups.extend(&last.groups);
                }
            }
        }
        let prefix = if negated { Vec::new() } else { common_prefix(&alternatives) };
        Ok(Description { negated, category_only, alternatives, prefix, spaced_bar })
    }

    fn relation(parser: &mut Parser<'_, Self>) -> Parsed<Condition<Self>> {
        relation::parse(parser)
    }

    fn nodes(view: &View) -> Range<usize> {
        top(&view.tree)..view.tree.node_count()
    }

    fn label<'s>(view: &'s Self::Sentence<'_>, node: usize, category_only: bool) -> &'s str {
        let label = view.tree.text(NodeId::new(node));
        if category_only && !view.is_graph() { basic_category(label) } else { label }
    }

    #[inline]
    fn may_fit(view: &View, wanted: &Description, node: usize) -> bool {
        let mut label = view.label(node).bytes();
        wanted.prefix.iter().all(|&byte| label.next() == Some(byte))
    }

    fn fits(
        view: &View,
        wanted: &Description,
        node: usize,
        variables: &mut Variables,
        budget: &Budget,
    ) -> bool {
        if !Self::may_fit(view, wanted, node) {
            return false;
        }
        let label = Self::label(view, node, wanted.category_only);
        // A node of a graph answers to its category, and to that with its edge label.
        let with_edge = (view.is_graph() && !wanted.category_only).then(|| view.label(node));
        let fits = wanted.alternatives.iter().any(|alternative| match alternative {
            Alternative::Top => node == top(&view.tree),
            Alternative::Text(test) => {
                test.fits(label, variables, budget)
                    || with_edge.is_some_and(|label| test.fits(label, variables, budget))
            }
        });
        fits != wanted.negated
    }

    fn any_related(
        view: &View,
        relation: &Relation,
        from: usize,
        budget: &Budget,
        accept: &mut dyn FnMut(usize, Option<usize>) -> bool,
    ) -> bool {
        relation.any(view, NodeId::new(from), budget, |node| accept(node.index(), None))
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
        Alternative::Text(TextTest { wanted: Wanted::Exact(text), .. }) => text.as_bytes(),
        _ => &[],
    });
    let shared = literals.reduce(|a, b| &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()]);
    shared.unwrap_or_default().to_vec()
}

/// The first node that a pattern can see. An outer node that the file does not show is not one.
fn top(tree: &PhraseTree) -> usize {
    usize::from(tree.outer().is_none())
}

/// A label up to the first sign that Tregex takes to begin an annotation. Such a sign may stand
/// first, and then once more, as in `-NONE-`.
fn basic_category(label: &str) -> &str {
    let bytes = label.as_bytes();
    let mut opener = bytes.first();
    let end = (1..bytes.len()).find(|&at| {
        matches!(bytes[at], b'-' | b'=' | b'|' | b'#' | b'^' | b'~' | b'_' | b'[')
            && opener.take_if(|first| at > 1 && **first == bytes[at]).is_none()
    });
    &label[..end.unwrap_or(label.len())]
}

pub(super) fn is_label_char(c: char) -> bool {
    !c.is_ascii_whitespace() && !"()[]{}/|@!#%&=?<>~.,$:;".contains(c)
}

fn alternative(parser: &mut Parser<'_, Tregex>) -> Parsed<Alternative> {
    let wanted = if parser.scanner.eat("/") {
        Wanted::Expression(Box::new(Expression::read(&mut parser.scanner, Mode::default())?))
    } else {
        match label(&mut parser.scanner)? {
            "__" => Wanted::Anything,
            "_ROOT_" => return Ok(Alternative::Top),
            label => Wanted::Exact(label.to_owned()),
        }
    };
    parser.with_groups(wanted).map(Alternative::Text)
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
    let view = View::of(tree);
    let (tree, node) = (&*view.tree, view.node_shown_as(node));
    let node = tree.parent(node).filter(|&above| tree.is_preterminal(above)).unwrap_or(node);
    let describe = |node: NodeId| {
        let is_phrase = tree.is_phrase(node);
        let text = Tregex::label(&view, node.index(), is_phrase);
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
