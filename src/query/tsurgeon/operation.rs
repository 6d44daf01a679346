//! Tsurgeon's operations, and how they are written.

use regex::Regex;

use crate::query::scanner::{Parsed, Scanner};
use crate::query::syntax::{MAX_NESTING, index_of};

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
        within: Option<Regex>,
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
    Text(String),
    Group(usize),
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

impl Reader<'_> {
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
                Operation::If { name: self.name()?, exists, then: self.group(depth + 1)? }
            }
            _ => {
                let cause = "expected an operation: relabel, delete, prune, excise, insert, move, moveprune, \
                             replace, createSubtree, adjoin, adjoinH, adjoinF, coindex or if";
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
        let name = self.scanner.name()?;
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
        let start = self.scanner.skip_space() + 1;
        let mut within = None;
        let label = if self.scanner.eat("|") {
            vec![Piece::Text(unescaped(self.scanner.delimited('|')?))]
        } else if self.scanner.eat("/") {
            let first = self.scanner.delimited('/')?;
            if self.scanner.rest().starts_with(|c: char| !c.is_ascii_whitespace() && c != ']') {
                let regex = within.insert(self.scanner.compile(first, start)?);
                self.replacement(regex)?
            } else {
                vec![Piece::Text(unescaped(first))]
            }
        } else {
            match self.scanner.take_while(|c| !c.is_ascii_whitespace() && !"[]()".contains(c)) {
                "" => return Err(self.scanner.expected("a label")),
                label => vec![Piece::Text(label.to_owned())],
            }
        };
        Ok(Operation::Relabel { node, within, label })
    }

    /// The second half of `/regex/replacement/`.
    fn replacement(&mut self, regex: &Regex) -> Parsed<Vec<Piece>> {
        let mut inside = self.scanner;
        self.scanner.delimited('/')?;
        let mut pieces = Vec::new();
        while inside.offset + 1 < self.scanner.offset {
            let start = inside.offset;
            pieces.push(if inside.eat_adjacent("={") {
                let name = self.known(inside.name()?, start + 2)?;
                inside.expect("}")?;
                Piece::LabelOf(name)
            } else if inside.eat_adjacent("%{") {
                let name = inside.name()?.to_owned();
                inside.expect("}")?;
                if !self.variables.contains(&name) {
                    return Err(inside.error_at(start, format!("the pattern has no variable `{name}`")));
                }
                Piece::Variable(name)
            } else if inside.eat_adjacent("$") {
                let group = inside.number()?.filter(|&group| group < regex.captures_len());
                let cause = "`$` needs the number of one of the expression's groups; `\\$` is a dollar sign";
                Piece::Group(group.ok_or_else(|| inside.error_at(start, cause))?)
            } else {
                inside.eat_adjacent("\\");
                let text: String = inside.rest().chars().take(1).collect();
                inside.offset += text.len();
                Piece::Text(text)
            });
        }
        Ok(pieces)
    }

    fn source(&mut self) -> Parsed<Source> {
        let start = self.scanner.skip_space();
        if self.scanner.peek() != Some('(') {
            let mut ahead = self.scanner;
            let word = ahead.take_while(|c| !c.is_ascii_whitespace() && c != ']');
            self.scanner = ahead;
            return if word.is_empty() {
                Err(self.scanner.expected("a name or a tree"))
            } else {
                self.known(word, start).map(Source::CopyOf)
            };
        }
        let tree = self.template()?;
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
            return Ok(vec![TemplateNode { is_foot: true, ..self.template_node(None, false)? }]);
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
                if open.pop() == Some(nodes.len() - 1)
                    && nodes.last().is_some_and(|node| !node.is_foot)
                {
                    return Err(self
                        .scanner
                        .error_at(self.scanner.offset - 1, "this bracket has nothing in it"));
                }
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
        let token = self.scanner.take_while(|c| !c.is_ascii_whitespace() && c != '(' && c != ')');
        if token.is_empty() {
            return Err(self.scanner.expected("a label"));
        }
        let unmarked = |text| str::strip_suffix(text, '@').filter(|rest| !rest.ends_with('\\'));
        let (mut text, mut is_foot) = unmarked(token).map_or((token, false), |rest| (rest, true));
        let mut name = None;
        if let Some((label, given)) = text.rsplit_once('=')
            && !label.ends_with('\\')
            && given.starts_with(char::is_alphabetic)
        {
            name = Some(index_of(self.names, given));
            is_foot |= unmarked(label).is_some();
            text = unmarked(label).unwrap_or(label);
        }
        let text = text.replace("\\=", "=").replace("\\@", "@").replace("\\%", "%");
        Ok(TemplateNode { text, parent, is_leaf: is_leaf && !is_foot, is_foot, name })
    }
}

fn unescaped(text: &str) -> String {
    let mut chars = text.chars();
    std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) }))
        .collect()
}
