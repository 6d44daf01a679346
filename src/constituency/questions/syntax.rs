//! The syntax of question files.

use super::line::{Line, QuestionError};
use super::terms::{Attribute, Move, Path, Reading, Table, TagClass, Term};
use super::{COMMON, MAGERMAN};
use crate::constituency::state::{Link, Phase};
use crate::wording::{PHRASES, literal};

/// The text of a user's question file, known to be free of mistakes.
#[derive(Clone, Debug)]
pub struct QuestionFile(pub(in crate::constituency) String);

impl QuestionFile {
    pub fn parse(text: &str) -> Result<Self, QuestionError> {
        Questions::parse(text).map(|_| Self(text.to_owned()))
    }

    /// Reads a file that is to stand alone, and so needs a question for every kind of decision.
    pub fn parse_whole_set(text: &str) -> Result<Self, QuestionError> {
        let terms = Questions::parse(text)?.terms;
        let is_asked = |phase| terms.iter().any(|(phases, _)| phases.contains(phase));
        let Some((name, _)) = PHASES.iter().find(|(_, phase)| !is_asked(phase)) else {
            return Ok(Self(text.to_owned()));
        };
        let cause = format!(
            "no question is `for {name}`, and each decision needs one; --questions adds to the \
            recipe's own"
        );
        Err(QuestionError { line: text.lines().count().max(1), column: 1, cause })
    }

    /// The questions of Magerman's paper, and no others.
    pub fn of_magerman() -> Self {
        Self(MAGERMAN.to_owned())
    }
}

const PHASES: [(&str, Phase); 3] =
    [("tag", Phase::Tag), ("extension", Phase::Extend), ("label", Phase::Label)];
const LONGEST_WALK: usize = 64;
const MOST_QUESTIONS: usize = 2000;
const MOVES: &str = "left, right, before, opener, child, head_child, head, first, last, next, previous, past, \
                     partner and twin";

/// A question file, after the common definitions.
#[derive(Default)]
pub(super) struct Questions {
    pub classes: Vec<TagClass>,
    pub tables: Vec<Table>,
    /// Each with the decisions that ask it.
    pub terms: Vec<(Vec<Phase>, Term)>,
    places: Vec<(String, Path)>,
    phases: Vec<Phase>,
}

impl Questions {
    pub fn parse(text: &str) -> Result<Self, QuestionError> {
        let mut questions =
            Self { phases: vec![Phase::Tag, Phase::Extend, Phase::Label], ..Self::default() };
        for (number, text) in COMMON.lines().enumerate().chain(text.lines().enumerate()) {
            let mut line = Line::new(text, number + 1);
            if !line.rest().is_empty() && !line.rest().starts_with('#') {
                questions.statement(&mut line)?;
            }
        }
        Ok(questions)
    }

    fn statement(&mut self, line: &mut Line) -> Result<(), QuestionError> {
        let start = line.at;
        match line.word("a question or a definition")? {
            "tags" => {
                let name = line.word("the name of the class")?.to_owned();
                line.expect('=')?;
                self.classes.push(TagClass { name, tags: line.values()? });
            }
            "table" => self.table_row(line)?,
            "place" => {
                let name = line.word("the name of the place")?.to_owned();
                line.expect('=')?;
                let mut path = self.path(line)?;
                if line.take('"') {
                    let Some((description, _)) = line.rest().split_once('"') else {
                        return Err(
                            line.error(line.at, "the description has no closing quotation mark")
                        );
                    };
                    line.at += description.len() + 1;
                    path.name = literal(description);
                } else if let Some(description) = PHRASES.description(&name) {
                    path.name = description;
                }
                self.places.push((name, path));
            }
            "for" => self.phases = phases(line)?,
            _ => {
                line.at = start;
                for term in self.terms(line)? {
                    self.terms.push((self.phases.clone(), term));
                }
            }
        }
        match line.rest() {
            _ if self.terms.len() > MOST_QUESTIONS => {
                Err(line.error(start, "a file holds at most 2,000 questions"))
            }
            rest if rest.is_empty() || rest.starts_with('#') => Ok(()),
            _ => Err(line.error(line.at, "expected the end of the line")),
        }
    }

    fn table_row(&mut self, line: &mut Line) -> Result<(), QuestionError> {
        let name = line.word("the name of the table")?;
        let bits = line.word("bits, such as 010")?;
        if bits.bytes().any(|bit| !matches!(bit, b'0' | b'1')) {
            return Err(line.error_at_word(bits, "bits are 0s and 1s"));
        }
        line.expect('=')?;
        let rows = line.values()?.into_iter().map(|value| (value, bits.to_owned()));
        match self.tables.iter_mut().find(|table| table.name == name) {
            Some(table) => table.rows.extend(rows),
            None => self.tables.push(Table { name: name.to_owned(), rows: rows.collect() }),
        }
        Ok(())
    }

    fn terms(&self, line: &mut Line) -> Result<Vec<Term>, QuestionError> {
        let start = line.at;
        let function = line.word("a question")?;
        if !matches!(function, "same" | "count" | "balance" | "likeness" | "habit") {
            line.at = start;
            let readings = self.readings(line)?;
            if !line.rest().starts_with("via") {
                return Ok(readings.into_iter().map(Term::Read).collect());
            }
            line.word("via")?;
            let name = line.word("the name of a table")?;
            let table = self.tables.iter().position(|table| table.name == name);
            let table = table
                .ok_or_else(|| line.error_at_word(name, &format!("no table is called `{name}`")))?;
            return Ok(readings.into_iter().map(|reading| Term::Via(reading, table)).collect());
        }
        line.expect('(')?;
        let two_paths = |line: &mut Line| {
            Ok((self.path(line)?, line.expect(',').and_then(|()| self.path(line))?))
        };
        let term = match function {
            "same" => {
                Term::Same(self.reading(line)?, line.expect(',').and_then(|()| self.reading(line))?)
            }
            "count" => {
                let class = self.class(line)?;
                line.expect(',')?;
                two_paths(line).map(|(from, to)| Term::Count(class, from, to))?
            }
            "balance" => two_paths(line).map(|(from, to)| Term::Balance(from, to))?,
            "likeness" => two_paths(line).map(|(one, other)| Term::Likeness(one, other))?,
            _ => {
                let mut key = vec![self.reading(line)?];
                while line.take(',') {
                    key.push(self.reading(line)?);
                }
                Term::Habit(key)
            }
        };
        line.expect(')')?;
        Ok(vec![term])
    }

    /// A walk and then one attribute, or several in braces.
    fn readings(&self, line: &mut Line) -> Result<Vec<Reading>, QuestionError> {
        let path = self.path(line)?;
        if !line.take('.') {
            return Err(
                line.error(line.at, "expected a dot and what to ask about, such as `.label`")
            );
        }
        let several = line.take('{');
        let mut readings = Vec::new();
        while readings.is_empty() || several && !line.take('}') {
            let name = line.word(if several { "an attribute or `}`" } else { "an attribute" })?;
            let known = attribute(name)
                .ok_or_else(|| line.error_at_word(name, &format!("`{name}` is no attribute")));
            readings.push(Reading { path: path.clone(), attribute: known? });
        }
        Ok(readings)
    }

    fn reading(&self, line: &mut Line) -> Result<Reading, QuestionError> {
        let start = line.at;
        let [reading] = self
            .readings(line)?
            .try_into()
            .map_err(|_| line.error(start, "expected one attribute"))?;
        Ok(reading)
    }

    fn class(&self, line: &mut Line) -> Result<usize, QuestionError> {
        let name = line.word("the name of a tag class")?;
        let class = self.classes.iter().rposition(|class| class.name == name);
        class.ok_or_else(|| line.error_at_word(name, &format!("no tag class is called `{name}`")))
    }

    /// Moves joined by dots. It stops before the dot of an attribute.
    fn path(&self, line: &mut Line) -> Result<Path, QuestionError> {
        let start = line.at;
        let first = line.word("a place, such as `node` or `left`")?;
        let mut path = Path::default();
        match self.places.iter().rfind(|(name, _)| name == first) {
            Some((_, place)) => path = place.clone(),
            None if first == "node" => {}
            None => self.step(first, line, &mut path)?,
        }
        loop {
            let dot = line.at;
            match line
                .take('.')
                .then(|| line.word("").ok())
                .flatten()
                .filter(|name| attribute(name).is_none())
            {
                Some(name) => self.step(name, line, &mut path)?,
                None => {
                    line.at = dot;
                    path.code = line.read_since(start);
                    return Ok(path);
                }
            }
            if path.moves.len() > LONGEST_WALK {
                return Err(line.error(dot, "a walk has at most 64 moves"));
            }
        }
    }

    fn step(&self, name: &str, line: &mut Line, path: &mut Path) -> Result<(), QuestionError> {
        let follow = |link, times| std::iter::repeat_n(Move::Follow(link), times);
        match name {
            "left" | "right" | "before" => {
                let times =
                    line.number(1, |n| (1..=9).contains(&n), "a number from 1 to 9")? as usize;
                let (link, what) = match name {
                    "left" => (Link::Left, "constituent before"),
                    "right" => (Link::WordAfter, "word after"),
                    _ => (Link::WordBefore, "word before"),
                };
                path.extend(follow(link, times), &format!("the {}{what}", ORDINALS[times - 1]));
            }
            "child" => {
                match line.number(1, |n| (-9..=2).contains(&n) && n != 0, "1, 2, or -1 to -9")? {
                    1 => path.extend(follow(Link::FirstChild, 1), "the first child of"),
                    2 => path.extend(follow(Link::SecondChild, 1), "the child after the first in"),
                    from_end => {
                        let back = from_end.unsigned_abs() as usize - 1;
                        let moves = follow(Link::LastChild, 1).chain(follow(Link::Sister, back));
                        let what = match back {
                            0 => "the last child of".to_owned(),
                            _ => format!("the {}child before the last in", ORDINALS[back - 1]),
                        };
                        path.extend(moves, &what);
                    }
                }
            }
            "opener" => {
                let is_first_move = path.moves.is_empty();
                path.extend(follow(Link::Opener, 1), "the first child of the phrase around");
                if is_first_move {
                    "the first child of the phrase that {node:this node} could join"
                        .clone_into(&mut path.name);
                }
            }
            "head_child" => path.extend(follow(Link::HeadChild, 1), "the head child of"),
            "head" => path.extend(follow(Link::HeadWord, 1), "the head word of"),
            "first" => path.extend(follow(Link::FirstWord, 1), "the first word of"),
            "last" => path.extend(follow(Link::LastWord, 1), "the last word of"),
            "partner" => path.extend([Move::Partner], "the parenthesis that matches"),
            "twin" => path.extend([Move::Twin], "the next repetition of the head word of"),
            "next" | "previous" | "past" => {
                line.expect('(')?;
                let class = self.class(line)?;
                line.expect(')')?;
                let kind = self.classes[class].noun();
                match name {
                    "next" => {
                        path.extend([Move::Next(class)], &format!("the nearest {kind} after"))
                    }
                    "previous" => {
                        path.extend([Move::Previous(class)], &format!("the nearest {kind} before"))
                    }
                    _ => path.extend(
                        [Move::Past(class)],
                        &format!("the nearest word that is no {kind} after"),
                    ),
                }
            }
            _ => {
                let cause =
                    format!("`{name}` is no move, place or attribute; the moves are {MOVES}");
                return Err(line.error_at_word(name, &cause));
            }
        }
        Ok(())
    }
}

const ORDINALS: [&str; 9] =
    ["", "second ", "third ", "fourth ", "fifth ", "sixth ", "seventh ", "eighth ", "ninth "];

fn attribute(name: &str) -> Option<Attribute> {
    Attribute::ALL.iter().find(|&&(_, keyword)| keyword == name).map(|&(attribute, _)| attribute)
}

fn phases(line: &mut Line) -> Result<Vec<Phase>, QuestionError> {
    let mut phases = Vec::new();
    while phases.is_empty() || line.rest().starts_with(char::is_alphabetic) {
        const EXPECTED: &str = "`tag`, `extension` or `label`";
        let word = line.word(EXPECTED)?;
        let known = PHASES.iter().find(|(name, _)| *name == word);
        phases.push(
            known.ok_or_else(|| line.error_at_word(word, &format!("expected {EXPECTED}")))?.1,
        );
    }
    Ok(phases)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each question of a file with the decision that asks it, as in `Tag left.label`.
    fn asked(text: &str) -> Vec<String> {
        let Questions { classes, tables, terms, .. } = Questions::parse(text).unwrap();
        let each = |(phases, term): &(Vec<Phase>, Term)| {
            let code = term.code(&classes, &tables);
            Vec::from_iter(phases.iter().map(|phase| format!("{phase:?} {code}")))
        };
        terms.iter().flat_map(each).collect()
    }

    #[test]
    fn spatter_asks_every_question_of_the_paper() {
        let (paper, ours) = (asked(MAGERMAN), asked(super::super::SPATTER));
        assert_eq!(Vec::from_iter(paper.iter().filter(|own| !ours.contains(own))), [""; 0]);
        for place in ["left", "left(2)", "child(1)", "child(2)", "child(-1)", "child(-2)"] {
            for what in ["bits", "tag", "label", "extension", "children", "length"] {
                let asks = |phase| paper.contains(&format!("{phase} {place}.{what}"));
                assert!(asks("Extend") && asks("Label"), "{place}.{what}");
                assert_eq!(asks("Tag"), place.starts_with("left"), "{place}.{what}");
            }
        }
    }

    #[test]
    fn a_whole_set_has_a_question_for_each_decision() {
        let error = QuestionFile::parse_whole_set("for tag extension\nleft.tag").unwrap_err();
        assert!(error.to_string().starts_with("2:1: no question is `for label`"), "{error}");
        assert!(QuestionFile::parse_whole_set("left.tag").is_ok());
    }

    #[test]
    fn a_mistake_has_its_line_and_column() {
        for (text, expected) in [
            ("# fine\nleft.lable", "2:6: `lable` is no move, place or attribute"),
            ("left(0).tag", "1:6: expected a number from 1 to 9"),
            ("next(é).tag", "1:6: no tag class is called `é`"),
            ("left", "1:5: expected a dot"),
            ("node.{tag word", "1:15: expected an attribute or `}`"),
            ("node.tag via nothing", "1:14: no table is called `nothing`"),
            ("table t 012 = NN", "1:9: bits are 0s and 1s"),
            ("for tags", "1:5: expected `tag`"),
            ("same(node.tag left.tag)", "1:15: expected `,`"),
        ] {
            let error = QuestionFile::parse(text).unwrap_err().to_string();
            assert!(error.starts_with(expected), "{text}: {error}");
        }
    }
}
