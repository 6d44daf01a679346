//! The grammar that Tregex and Semgrex share: nodes with names, and conditions on them.

use std::fmt::Debug;
use std::ops::Range;

use super::scanner::{Parsed, Scanner};

// Reading and matching recurse over the pattern, never over the sentence, so these bound the stack.
const MAX_NODES: usize = 400;
pub(super) const MAX_NESTING: usize = 64;

/// The text that each variable stands for.
pub(super) type Variables<'s> = Vec<(usize, &'s str)>;

/// What a pattern language adds to the shared grammar. Nodes of a sentence are numbered.
pub(super) trait Language: Sized + Clone + Debug {
    type Sentence;
    type Description: Clone + Debug;
    type Relation: Clone + Debug;

    /// The characters with which a relation can begin.
    const RELATION_STARTS: &str;

    fn description(parser: &mut Parser<'_, Self>) -> Parsed<Self::Description>;

    /// Reads a relation and the node after it.
    fn relation(parser: &mut Parser<'_, Self>) -> Parsed<Condition<Self>>;

    fn nodes(sentence: &Self::Sentence) -> Range<usize>;

    fn label(sentence: &Self::Sentence, node: usize) -> &str;

    /// A quick test that passes wherever [`Self::fits`] does. It spares most nodes the matcher.
    fn may_fit(_sentence: &Self::Sentence, _description: &Self::Description, _node: usize) -> bool {
        true
    }

    fn fits<'s>(
        sentence: &'s Self::Sentence,
        description: &Self::Description,
        node: usize,
        variables: &mut Variables<'s>,
    ) -> bool;

    /// Whether `accept` holds for any node so related to `from`.
    fn any_related(
        sentence: &Self::Sentence,
        relation: &Self::Relation,
        from: usize,
        accept: &mut dyn FnMut(usize) -> bool,
    ) -> bool;
}

#[derive(Clone, Debug)]
pub(super) struct Pattern<L: Language> {
    pub alternatives: Vec<Node<L>>,
    pub names: Vec<String>,
    pub variables: Vec<String>,
    pub node_count: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Node<L: Language> {
    pub id: usize,
    pub test: Test<L>,
    pub name: Option<usize>,
    pub has_variables: bool,
    pub conditions: Vec<Condition<L>>,
    /// Whether the conditions hold or fail whatever the rest of the pattern has matched.
    pub self_contained: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Test<L: Language> {
    Any,
    Described(L::Description),
    /// `=name`
    SameNode(usize),
    /// `~name`
    SameLabel(usize),
    Not(Box<Test<L>>),
}

#[derive(Clone, Debug)]
pub(super) struct Condition<L: Language> {
    pub kind: ConditionKind<L>,
    /// As in [`Node`]. The first way to meet such a condition is as good as any other.
    pub self_contained: bool,
}

#[derive(Clone, Debug)]
pub(super) enum ConditionKind<L: Language> {
    Related(L::Relation, Box<Node<L>>),
    All(Vec<Condition<L>>),
    Any(Vec<Condition<L>>),
    Not(Box<Condition<L>>),
    Optional(Box<Condition<L>>),
}

impl<L: Language> From<ConditionKind<L>> for Condition<L> {
    fn from(kind: ConditionKind<L>) -> Self {
        Self { kind, self_contained: false }
    }
}

impl<L: Language> Condition<L> {
    pub fn related(relation: L::Relation, node: Node<L>) -> Self {
        ConditionKind::Related(relation, Box::new(node)).into()
    }

    fn mark_self_contained(&mut self, uses: &[usize]) -> bool {
        self.self_contained = match &mut self.kind {
            ConditionKind::Related(_, node) => node.mark_self_contained(uses),
            ConditionKind::All(parts) | ConditionKind::Any(parts) => mark_all(parts, uses),
            ConditionKind::Not(part) | ConditionKind::Optional(part) => {
                part.mark_self_contained(uses)
            }
        };
        self.self_contained
    }
}

fn mark_all<L: Language>(conditions: &mut [Condition<L>], uses: &[usize]) -> bool {
    conditions
        .iter_mut()
        .map(|part| part.mark_self_contained(uses))
        .filter(|&marked| !marked)
        .count()
        == 0
}

impl<L: Language> Node<L> {
    /// Marks the conditions, and returns whether the node as a whole is self-contained.
    fn mark_self_contained(&mut self, uses: &[usize]) -> bool {
        self.self_contained = mark_all(&mut self.conditions, uses);
        self.self_contained
            && !self.has_variables
            && matches!(self.test, Test::Any | Test::Described(_))
            && self.name.is_none_or(|name| uses[name] == 1)
    }
}

impl<L: Language> Pattern<L> {
    pub fn parse(text: &str) -> Parsed<Self> {
        let mut parser = Parser {
            scanner: Scanner::new(text),
            pattern: Self {
                alternatives: Vec::new(),
                names: Vec::new(),
                variables: Vec::new(),
                node_count: 0,
            },
            name_uses: Vec::new(),
            variable_uses: 0,
            nesting: 0,
        };
        let mut alternatives = vec![parser.node()?];
        while parser.scanner.eat("||") || parser.scanner.eat("|") {
            alternatives.push(parser.node()?);
        }
        match parser.scanner.peek() {
            None => {}
            Some(closer @ (')' | ']' | '}')) => {
                let offset = parser.scanner.skip_space();
                return Err(parser
                    .scanner
                    .error_at(offset, format!("this `{closer}` closes nothing")));
            }
            Some(_) => return Err(parser.scanner.expected("a relation such as `<` or `>>`")),
        }
        for node in &mut alternatives {
            node.mark_self_contained(&parser.name_uses);
        }
        Ok(Self { alternatives, ..parser.pattern })
    }
}

pub(super) struct Parser<'a, L: Language> {
    pub scanner: Scanner<'a>,
    pattern: Pattern<L>,
    name_uses: Vec<usize>,
    variable_uses: usize,
    nesting: usize,
}

impl<L: Language> Parser<'_, L> {
    /// A node and the conditions after it.
    pub fn node(&mut self) -> Parsed<Node<L>> {
        self.nested(|parser| {
            let mut node = parser.operand()?;
            if parser.at_condition(parser.scanner) {
                node.conditions.push(parser.disjunction()?);
            }
            Ok(node)
        })
    }

    /// What a relation leads to. It has conditions of its own only within parentheses.
    pub fn operand(&mut self) -> Parsed<Node<L>> {
        if self.scanner.eat("(") {
            return self.closed_by(")", Self::node);
        }
        let uses_before = self.variable_uses;
        let test = self.test()?;
        let mut node = self.new_node(test)?;
        node.has_variables = self.variable_uses > uses_before;
        if !self.scanner.rest().trim_ascii_start().starts_with("==") && self.scanner.eat("=") {
            let name = index_of(&mut self.pattern.names, self.scanner.name()?);
            self.name_uses.resize(self.pattern.names.len(), 0);
            self.name_uses[name] += 1;
            node.name = Some(name);
        }
        Ok(node)
    }

    pub fn new_node(&mut self, test: Test<L>) -> Parsed<Node<L>> {
        let id = self.pattern.node_count;
        if id == MAX_NODES {
            let cause = format!("a pattern can have at most {MAX_NODES} nodes");
            return Err(self.scanner.error_at(self.scanner.offset, cause));
        }
        self.pattern.node_count += 1;
        Ok(Node {
            id,
            test,
            name: None,
            has_variables: false,
            conditions: Vec::new(),
            self_contained: false,
        })
    }

    /// Reads any `#1%name` after a regular expression, as pairs of a group and a variable.
    pub fn variable_groups(&mut self, regex: &regex::Regex) -> Parsed<Vec<(usize, usize)>> {
        let mut groups = Vec::new();
        while self.scanner.eat("#") {
            let start = self.scanner.offset;
            let group =
                self.scanner.number()?.ok_or_else(|| self.scanner.expected("a group's number"))?;
            if group >= regex.captures_len() {
                return Err(self
                    .scanner
                    .error_at(start, format!("the expression has no group {group}")));
            }
            self.scanner.expect("%")?;
            groups.push((group, index_of(&mut self.pattern.variables, self.scanner.name()?)));
            self.variable_uses += 1;
        }
        Ok(groups)
    }

    /// Reads the inside of a bracket that has just been opened, and then its end.
    pub fn closed_by<T>(
        &mut self,
        closer: &str,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let opener = self.scanner.offset - 1;
        let value = inside(self)?;
        if self.scanner.peek().is_none() {
            return Err(self.scanner.error_at(opener, format!("this bracket has no `{closer}`")));
        }
        self.scanner.expect(closer)?;
        Ok(value)
    }

    pub fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            let cause = format!("a pattern can nest at most {MAX_NESTING} deep");
            return Err(self.scanner.error_at(self.scanner.offset, cause));
        }
        self.nesting += 1;
        let value = inside(self);
        self.nesting -= 1;
        value
    }

    fn test(&mut self) -> Parsed<Test<L>> {
        let mut ahead = self.scanner;
        let negated = ahead.eat("!");
        let test: fn(usize) -> Test<L> = if ahead.eat("=") {
            Test::SameNode
        } else if ahead.eat("~") {
            Test::SameLabel
        } else {
            return L::description(self).map(Test::Described);
        };
        self.scanner = ahead;
        let start = self.scanner.skip_space();
        let name = self.scanner.name()?;
        let Some(index) = self.pattern.names.iter().position(|known| known == name) else {
            return Err(self.scanner.error_at(start, format!("no earlier node is named `{name}`")));
        };
        self.name_uses[index] += 1;
        Ok(if negated { Test::Not(Box::new(test(index))) } else { test(index) })
    }

    fn at_condition(&self, scanner: Scanner<'_>) -> bool {
        let rest = scanner
            .rest()
            .trim_start_matches(|c: char| c.is_ascii_whitespace() || "([!?".contains(c));
        let is_reference = rest.starts_with('=') && !rest.starts_with("==");
        rest.starts_with(|c| L::RELATION_STARTS.contains(c)) && !is_reference
    }

    fn disjunction(&mut self) -> Parsed<Condition<L>> {
        let mut parts = vec![self.conjunction()?];
        loop {
            let mut ahead = self.scanner;
            if !((ahead.eat("||") || ahead.eat("|")) && self.at_condition(ahead)) {
                return Ok(joined(parts, ConditionKind::Any));
            }
            self.scanner = ahead;
            parts.push(self.conjunction()?);
        }
    }

    fn conjunction(&mut self) -> Parsed<Condition<L>> {
        let mut parts = vec![self.condition()?];
        while self.scanner.eat("&") || self.at_condition(self.scanner) {
            parts.push(self.condition()?);
        }
        Ok(joined(parts, ConditionKind::All))
    }

    fn condition(&mut self) -> Parsed<Condition<L>> {
        if self.scanner.eat("!") {
            Ok(ConditionKind::Not(Box::new(self.nested(Self::condition)?)).into())
        } else if self.scanner.eat("?") {
            Ok(ConditionKind::Optional(Box::new(self.nested(Self::condition)?)).into())
        } else if self.scanner.eat("[") {
            self.nested(|parser| parser.closed_by("]", Self::disjunction))
        } else if self.scanner.eat("(") {
            self.nested(|parser| parser.closed_by(")", Self::disjunction))
        } else {
            L::relation(self)
        }
    }
}

fn joined<L: Language>(
    parts: Vec<Condition<L>>,
    join: fn(Vec<Condition<L>>) -> ConditionKind<L>,
) -> Condition<L> {
    match <[_; 1]>::try_from(parts) {
        Ok([only]) => only,
        Err(parts) => join(parts).into(),
    }
}

/// The place of a name in a list, to which it is added if it is new.
pub(super) fn index_of(names: &mut Vec<String>, name: &str) -> usize {
    names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.to_owned());
        names.len() - 1
    })
}
