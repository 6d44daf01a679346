//! Reads the grammar that Tregex and Semgrex share.

use super::scanner::{Parsed, Scanner};
use super::syntax::{
    Condition, ConditionKind, Language, MAX_NESTING, MAX_NODES, Node, Pattern, Test, index_of,
};
use super::text::{TextTest, Wanted};

impl<L: Language> Pattern<L> {
    pub fn parse(text: &str) -> Parsed<Self> {
        let mut parser = Parser {
            scanner: Scanner::new(text),
            pattern: Self {
                alternatives: Vec::new(),
                names: Vec::new(),
                variables: Vec::new(),
                node_count: 0,
                uniq: None,
            },
            name_uses: Vec::new(),
            variable_uses: 0,
            in_scope: Vec::new(),
            nesting: 0,
            brackets: 0,
            ignores_case: false,
        };
        let mut alternatives = vec![L::whole(&mut parser)?];
        while parser.scanner.eat("||") || parser.scanner.eat("|") {
            parser.in_scope.clear();
            alternatives.push(L::whole(&mut parser)?);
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
    pub pattern: Pattern<L>,
    name_uses: Vec<usize>,
    variable_uses: usize,
    /// The names that can have a node at this place, each with the description that it follows.
    in_scope: Vec<(usize, &'a str)>,
    nesting: usize,
    /// How many brackets are open.
    pub brackets: usize,
    /// Whether the place is within Semgrex's `(?i: … )`.
    pub ignores_case: bool,
}

impl<'a, L: Language> Parser<'a, L> {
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
        let (start, uses_before) = (self.scanner.skip_space(), self.variable_uses);
        let mut node = if let Some(node) = L::bracketed(self)? {
            node
        } else if self.scanner.eat("(") {
            return self.closed_by(")", Self::node);
        } else {
            let test = self.test()?;
            self.new_node(test)?
        };
        node.has_variables = self.variable_uses > uses_before;
        let described = self.scanner.since(start);
        if node.name.is_none()
            && !self.scanner.rest().trim_ascii_start().starts_with("==")
            && self.scanner.eat("=")
        {
            node.name = Some(self.new_name(described)?);
        }
        Ok(node)
    }

    fn new_name(&mut self, described: &'a str) -> Parsed<usize> {
        let start = self.scanner.skip_space();
        let text = self.scanner.name_of(L::is_name_char)?;
        let name = index_of(&mut self.pattern.names, text);
        // Tregex refuses any name that is given twice. Here both may plainly mean one node.
        let is_other = |&(own, earlier): &(usize, &str)| {
            own == name && earlier != described && earlier != "__" && described != "__"
        };
        if !L::REPEATS_NAMES && self.in_scope.iter().any(is_other) {
            let cause = format!("two nodes are named `{text}`; `={text}` alone means the first");
            return Err(self.scanner.error_at(start, cause));
        }
        self.in_scope.push((name, described));
        self.name_uses.resize(self.pattern.names.len(), 0);
        self.name_uses[name] += 1;
        Ok(name)
    }

    /// Notes that something depends on which node has this name, if one has.
    pub fn refer_to(&mut self, name: &str) -> Option<usize> {
        let index = self.pattern.names.iter().position(|known| known == name)?;
        self.name_uses[index] += 1;
        Some(index)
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

    /// Reads any `#1%name` after a label or an expression.
    pub fn with_groups(&mut self, wanted: Wanted) -> Parsed<TextTest> {
        let mut groups = Vec::new();
        while self.scanner.eat("#") {
            let start = self.scanner.skip_space();
            let group =
                self.scanner.number()?.ok_or_else(|| self.scanner.expected("a group's number"))?;
            if matches!(&wanted, Wanted::Expression(own) if !own.has_group(group)) {
                return Err(self
                    .scanner
                    .error_at(start, format!("the expression has no group {group}")));
            }
            self.scanner.expect("%")?;
            let name = self.scanner.name_of(L::is_name_char)?;
            groups.push((group, index_of(&mut self.pattern.variables, name)));
            self.variable_uses += 1;
        }
        Ok(TextTest { wanted, groups })
    }

    /// Reads the inside of a bracket that has just been opened, and then its end.
    pub fn closed_by<T>(
        &mut self,
        closer: &str,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let opener = self.scanner.offset - 1;
        self.brackets += 1;
        let value = inside(self)?;
        self.brackets -= 1;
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
        let category_only = ahead.eat("@");
        let is_same_node = ahead.eat("=");
        if !is_same_node && !ahead.eat("~") {
            return L::description(self).map(Test::Described);
        }
        self.scanner = ahead;
        let start = self.scanner.skip_space();
        let text = self.scanner.name_of(L::is_name_char)?;
        let Some(name) = self.refer_to(text) else {
            return Err(self.scanner.error_at(start, format!("no earlier node is named `{text}`")));
        };
        if !self.in_scope.iter().any(|&(own, _)| own == name) {
            let cause = format!("`{text}` has no node here: it is named under `!` or before `|`");
            return Err(self.scanner.error_at(start, cause));
        }
        let test = if is_same_node {
            Test::SameNode(name)
        } else {
            Test::SameLabel { name, category_only }
        };
        Ok(if negated { Test::Not(Box::new(test)) } else { test })
    }

    pub fn at_condition(&self, scanner: Scanner<'_>) -> bool {
        if L::HAS_PARTITIONS && self.brackets == 0 && scanner.peek() == Some(':') {
            return false;
        }
        let rest = scanner
            .rest()
            .trim_start_matches(|c: char| c.is_ascii_whitespace() || "([!?".contains(c));
        let is_reference = rest.starts_with('=') && !rest.starts_with("==");
        rest.starts_with(|c| L::RELATION_STARTS.contains(c)) && !is_reference
    }

    fn disjunction(&mut self) -> Parsed<Condition<L>> {
        let (known, mut named) = (self.in_scope.len(), Vec::new());
        let mut parts = vec![self.conjunction()?];
        loop {
            let mut ahead = self.scanner;
            if !((ahead.eat("||") || ahead.eat("|")) && self.at_condition(ahead)) {
                self.in_scope.append(&mut named);
                return Ok(joined(parts, ConditionKind::Any));
            }
            self.scanner = ahead;
            named.extend(self.in_scope.drain(known..));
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
        let start = self.scanner.skip_space();
        if self.scanner.eat("!?") || self.scanner.eat("?!") {
            Err(self.scanner.error_at(start, "a relation cannot be both negated and optional"))
        } else if self.scanner.eat("!") {
            let known = self.in_scope.len();
            let part = self.nested(Self::condition)?;
            self.in_scope.truncate(known);
            Ok(ConditionKind::Not(Box::new(part)).into())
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
