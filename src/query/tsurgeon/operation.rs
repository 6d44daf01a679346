//! Tsurgeon's operations, and how they are written.

use crate::query::expression::{self, Expression, Mode};
use crate::query::scanner::{Parsed, Scanner};
use crate::query::syntax::{MAX_NESTING, index_of};
use crate::query::tregex::is_label_char;

/// An index into a rule's names.
pub type Name = usize;

#[derive(Clone, Debug)]
pub enum Operation {
    Delete(Vec<Name>),
    /// Deletes, and then removes the brackets left with nothing in them.
    Prune(Vec<Name>),
    Excise {
        top: Name,
        bottom: Name,
    },
    Relabel {
        node: Name,
        within: Option<Expression>,
        label: Vec<Piece>,
    },
    Insert(Source, Position),
    Move {
        node: Name,
        to: Position,
        prune: bool,
    },
    Replace(Name, Vec<Source>),
    CreateSubtree {
        around: Template,
        first: Name,
        last: Name,
    },
    Adjoin {
        tree: Template,
        target: Name,
        keep: Keep,
    },
    Coindex(Vec<Name>),
    If {
        name: Name,
        exists: bool,
        then: Vec<Operation>,
    },
}

/// What becomes of the target of an adjunction.
#[derive(Clone, Copy, Debug)]
pub enum Keep {
    Nothing,
    AsRoot,
    AsFoot,
}

/// A part of a new label.
#[derive(Clone, Debug)]
pub enum Piece {
    Plain(expression::Piece),
    LabelOf(Name),
    Variable(String),
}

#[derive(Clone, Debug)]
pub enum Source {
    CopyOf(Name),
    New(Template),
}

#[derive(Clone, Copy, Debug)]
pub enum Position {
    Before(Name),
    After(Name),
    /// Under a node, with this many children to the left.
    FromLeft(Name, usize),
    FromRight(Name, usize),
}

/// A tree written in an operation, in pre-order.
pub type Template = Vec<TemplateNode>;

#[derive(Clone, Debug)]
pub struct TemplateNode {
    pub text: String,
    pub parent: Option<usize>,
    pub is_leaf: bool,
    pub is_foot: bool,
    pub name: Option<Name>,
}

/// Reads operations. The names that they give to new nodes are added to `names`.
pub fn parse(text: &str, names: &mut Vec<String>, variables: &[String]) -> Parsed<Vec<Operation>> {
    let mut reader = Reader { scanner: Scanner::new(text), names, variables };
    let mut operations = reader.group(0)?;
    while reader.scanner.peek().is_some() {
        operations.extend(reader.group(0)?);
    }
    Ok(operations)
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    names: &'a mut Vec<String>,
    variables: &'a [String],
}

impl<'a> Reader<'a> {
    /// One operation, or any number in square brackets.
    fn group(&mut self, depth: usize) -> Parsed<Vec<Operation>> {
        if depth == MAX_NESTING {
            let cause = format!("operations can nest at most {MAX_NESTING} deep");
            return Err(self.scanner.error_at(self.scanner.offset, cause));
        }
        if !self.scanner.eat("[") {
            let operation = self.operation(depth)?;
            if self.more() {
                return Err(self.scanner.expected("the end of the operation"));
            }
            return Ok(vec![operation]);
        }
        let mut operations = self.group(depth + 1)?;
        while self.scanner.peek().is_some_and(|c| c != ']') {
            operations.extend(self.group(depth + 1)?);
        }
        self.scanner.expect("]")?;
        Ok(operations)
    }

    fn operation(&mut self, depth: usize) -> Parsed<Operation> {
        let start = self.scanner.skip_space();
        Ok(match self.scanner.take_while(char::is_alphanumeric) {
            "delete" => Operation::Delete(self.several(Self::name)?),
            "prune" => Operation::Prune(self.several(Self::name)?),
            "coindex" => Operation::Coindex(self.several(Self::name)?),
            "excise" => Operation::Excise { top: self.name()?, bottom: self.name()? },
            "relabel" => self.relabel()?,
            "insert" => Operation::Insert(self.source()?, self.position()?),
            verb @ ("move" | "moveprune") => Operation::Move {
                node: self.name()?,
                to: self.position()?,
                prune: verb == "moveprune",
            },
            "replace" => Operation::Replace(self.name()?, self.several(Self::source)?),
            "createSubtree" => {
                let around = self.auxiliary_tree()?;
                let first = self.name()?;
                Operation::CreateSubtree {
                    around,
                    first,
                    last: if self.more() { self.name()? } else { first },
                }
            }
            "adjoin" => self.adjoin(Keep::Nothing)?,
            "adjoinH" => self.adjoin(Keep::AsRoot)?,
            "adjoinF" => self.adjoin(Keep::AsFoot)?,
            "if" => {
                let exists = !self.scanner.eat("not");
                self.scanner.expect("exists")?;
                // A script may ask for a name that this pattern never gives.
                let name = index_of(self.names, self.scanner.name_of(is_label_char)?);
                let is_bracketed = self.scanner.peek() == Some('[');
                let mut then = self.group(depth + 1)?;
                while is_bracketed
                    && self.scanner.peek() == Some('[')
                    && !self.scanner.is_at_line_end()
                {
                    then.extend(self.group(depth + 1)?);
                }
                Operation::If { name, exists, then }
            }
            _ => {
                let cause = "expected an operation: relabel, delete, prune, excise, insert, move, \
                             moveprune, replace, createSubtree, adjoin, adjoinH, adjoinF, \
                             coindex or if";
                return Err(self.scanner.error_at(start, cause));
            }
        })
    }

    /// Whether the operation goes on. It ends with its line or its bracket.
    fn more(&self) -> bool {
        let rest = self.scanner.rest().trim_start_matches([' ', '\t', '\r']);
        !rest.is_empty() && !rest.starts_with(['\n', ']', '['])
    }

    fn several<T>(&mut self, read: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.more() {
            items.push(read(self)?);
        }
        Ok(items)
    }

    fn name(&mut self) -> Parsed<Name> {
        let start = self.scanner.skip_space();
        let name = self.scanner.name_of(is_label_char)?;
        self.known(name, start)
    }

    fn known(&self, name: &str, offset: usize) -> Parsed<Name> {
        self.names.iter().position(|known| known == name).ok_or_else(|| {
            self.scanner.error_at(
                offset,
                format!("the pattern names no node `{name}`; write `={name}` after one"),
            )
        })
    }

    fn adjoin(&mut self, keep: Keep) -> Parsed<Operation> {
        Ok(Operation::Adjoin { tree: self.auxiliary_tree()?, target: self.name()?, keep })
    }

    fn position(&mut self) -> Parsed<Position> {
        if self.scanner.eat("$+") {
            return Ok(Position::Before(self.name()?));
        }
        if self.scanner.eat("$-") {
            return Ok(Position::After(self.name()?));
        }
        if !self.scanner.eat(">") {
            return Err(self.scanner.expected("a position: `$+`, `$-`, `>1` or `>-1`"));
        }
        let position =
            if self.scanner.eat_adjacent("-") { Position::FromRight } else { Position::FromLeft };
        let number =
            self.scanner.number()?.ok_or_else(|| self.scanner.expected("a child's number"))?;
        Ok(position(self.name()?, number.saturating_sub(1)))
    }

    fn relabel(&mut self) -> Parsed<Operation> {
        let node = self.name()?;
        self.scanner.skip_space();
        let fixed = |label| Operation::Relabel {
            node,
            within: None,
            label: vec![Piece::Plain(expression::Piece::Text(label))],
        };
        let ends_token = |c: char| c.is_ascii_whitespace() || c == ']';
        if self.scanner.eat("|") {
            return Ok(fixed(unescaped(self.scanner.delimited('|')?)));
        }
        if !self.scanner.eat("/") {
            return match self.scanner.take_while(|c| !ends_token(c) && !"[()".contains(c)) {
                "" => Err(self.scanner.expected("a label")),
                label => Ok(fixed(label.to_owned())),
            };
        }
        let first = self.scanner.inside('/')?;
        if self.scanner.rest().chars().next().is_none_or(ends_token) {
            return Ok(fixed(unescaped(first.rest())));
        }
        let within = Expression::new(first, Mode::default())?;
        // The replacement runs to the last slash, so that those within it need no escape.
        let mut start = self.scanner;
        self.scanner.delimited('/')?;
        while self.scanner.rest().split(ends_token).next().is_some_and(|own| own.contains('/')) {
            self.scanner.delimited('/')?;
        }
        let label =
            self.replacement(&within, start.part(self.scanner.offset - 1 - start.offset))?;
        Ok(Operation::Relabel { node, within: Some(within), label })
    }

    /// The second half of `/regex/replacement/`.
    fn replacement(&self, within: &Expression, mut text: Scanner<'_>) -> Parsed<Vec<Piece>> {
        let mut pieces = Vec::new();
        while !text.rest().is_empty() {
            let start = text.offset;
            pieces.push(if text.eat_adjacent("={") {
                Piece::LabelOf(self.known(text.delimited('}')?, start + 2)?)
            } else if text.eat_adjacent("%{") {
                let name = text.delimited('}')?.to_owned();
                if !self.variables.contains(&name) {
                    let cause = format!("the pattern has no variable `{name}`");
                    return Err(text.error_at(start, cause));
                }
                Piece::Variable(name)
            } else {
                Piece::Plain(within.piece(&mut text)?)
            });
        }
        Ok(pieces)
    }

    fn source(&mut self) -> Parsed<Source> {
        let start = self.scanner.skip_space();
        let mut ahead = self.scanner;
        let word = ahead.take_while(|c| !c.is_ascii_whitespace() && !"()]".contains(c));
        // As in Tsurgeon, what could not be a name is a leaf.
        let is_name =
            !word.starts_with(|c: char| c.is_ascii_digit()) && word.chars().all(is_label_char);
        let tree = if self.scanner.peek() == Some('(') {
            self.template()?
        } else if word.is_empty() {
            return Err(self.scanner.expected("a name or a tree"));
        } else if is_name || self.names.iter().any(|known| known == word) {
            self.scanner = ahead;
            return self.known(word, start).map(Source::CopyOf);
        } else {
            vec![self.template_node(None, true)?]
        };
        if tree.iter().any(|node| node.is_foot) {
            return Err(self
                .scanner
                .error_at(start, "this tree cannot have a foot; `\\@` is an at sign"));
        }
        Ok(Source::New(tree))
    }

    /// A tree with one foot, or a bare label, which is its own foot.
    fn auxiliary_tree(&mut self) -> Parsed<Template> {
        let start = self.scanner.skip_space();
        if self.scanner.peek() != Some('(') {
            return Ok(vec![TemplateNode {
                is_foot: true,
                is_leaf: false,
                ..self.template_node(None, true)?
            }]);
        }
        let tree = self.template()?;
        if tree.iter().filter(|node| node.is_foot).count() != 1 {
            return Err(self
                .scanner
                .error_at(start, "this tree needs exactly one foot, a leaf marked with `@`"));
        }
        Ok(tree)
    }

    fn template(&mut self) -> Parsed<Template> {
        let start = self.scanner.skip_space();
        let mut nodes = Template::new();
        let mut open = Vec::new();
        loop {
            if self.scanner.eat("(") {
                nodes.push(self.template_node(open.last().copied(), false)?);
                open.push(nodes.len() - 1);
            } else if self.scanner.eat(")") {
                open.pop();
                if open.is_empty() {
                    return Ok(nodes);
                }
            } else if self.scanner.peek().is_none() {
                return Err(self.scanner.error_at(start, "this bracket has no `)`"));
            } else {
                nodes.push(self.template_node(open.last().copied(), true)?);
            }
        }
    }

    /// Such as `NP`, `NP=name`, `VP@` or `NP\=2`.
    fn template_node(&mut self, parent: Option<usize>, is_leaf: bool) -> Parsed<TemplateNode> {
        self.scanner.skip_space();
        // Outside round brackets, a square one closes the operation.
        let ends = if parent.is_none() && is_leaf { "()]" } else { "()" };
        let mut text = self.scanner.take_while(|c| !c.is_ascii_whitespace() && !ends.contains(c));
        if text.is_empty() {
            return Err(self.scanner.expected("a label"));
        }
        let can_be_foot = is_leaf || self.scanner.peek() == Some(')');
        let mut is_foot = false;
        let mut unmarked = |text: &'a str| {
            let rest = text.strip_suffix('@').filter(|rest| can_be_foot && !ends_in_escape(rest));
            is_foot |= rest.is_some();
            rest.unwrap_or(text)
        };
        text = unmarked(text);
        let mut name = None;
        if let Some((label, given)) = text.rsplit_once('=')
            && !ends_in_escape(label)
            && !given.is_empty()
        {
            name = Some(index_of(self.names, given));
            text = unmarked(label);
        }
        Ok(TemplateNode {
            text: unescaped(text),
            parent,
            is_leaf: is_leaf && !is_foot,
            is_foot,
            name,
        })
    }
}

fn ends_in_escape(text: &str) -> bool {
    text.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
}

fn unescaped(text: &str) -> String {
    let mut chars = text.chars();
    std::iter::from_fn(|| {
        chars.next().and_then(|c| if c == '\\' { chars.next().or(Some(c)) } else { Some(c) })
    })
    .collect()
}
