//! Changes to a graph. Each gives a new graph, or the reason why it would be ill-formed.

use super::{DependencyGraph, Extras, Head, Row, Token, Unit, UnitKind};

/// A field that can be typed in. Heads have [`DependencyGraph::with_head`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Form,
    Lemma,
    Tag,
    FineTag,
    Features,
    Relation,
    Enhanced,
    Misc,
}

impl Column {
    /// The columns that units of this kind have.
    pub fn all(kind: UnitKind) -> &'static [Self] {
        use Column::*;
        let all = &[Form, Lemma, Tag, FineTag, Features, Relation, Enhanced, Misc];
        if kind == UnitKind::Word { all } else { &all[..6] }
    }

    pub fn name(self) -> &'static str {
        ["FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "DEPREL", "DEPS", "MISC"][self as usize]
    }
}

/// Why a change was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GraphError {
    #[error("that would make a cycle: {}", .0.join(" → "))]
    Cycle(Vec<String>),
    #[error("there is no such word or bunsetsu")]
    OutOfRange,
    #[error("{} {}", .0.name(), .1)]
    Value(Column, &'static str),
    #[error("{0}")]
    Refused(&'static str),
}

/// The value of any column but the relation.
fn value_in<'a>(token: &'a Token, extras: Option<&'a Extras>, column: Column) -> Option<&'a str> {
    Some(match column {
        Column::Form => &token.form,
        Column::Lemma => &token.lemma,
        Column::Tag => &token.tag,
        Column::FineTag => &token.fine_tag,
        Column::Features => &token.features,
        Column::Relation => return None,
        Column::Enhanced => extras.map_or("", |extras| &extras.enhanced),
        Column::Misc => extras.map_or("", |extras| &extras.misc),
    })
}

impl Token {
    fn set(&mut self, column: Column, value: &str) {
        match column {
            Column::Form => self.form = value.into(),
            Column::Lemma => self.lemma = value.into(),
            Column::Tag => self.tag = value.into(),
            Column::FineTag => self.fine_tag = value.into(),
            Column::Features => self.features = value.into(),
            Column::Relation | Column::Enhanced | Column::Misc => {}
        }
    }
}

impl Extras {
    fn set(&mut self, column: Column, value: &str) {
        let value = if value == "_" { "" } else { value };
        match column {
            Column::Enhanced => self.enhanced = value.into(),
            Column::Misc => self.misc = value.into(),
            _ => {}
        }
    }
}

impl DependencyGraph {
    /// A field of a unit's `token`th token. A word has only token 0.
    pub(crate) fn column(&self, unit: usize, token: usize, column: Column) -> Option<&str> {
        let word = self.units.get(unit)?.tokens.get(token)?;
        value_in(word, self.extras(unit), column).or(Some(&self.units[unit].relation))
    }

    /// The same for any row of CoNLL-U.
    pub(crate) fn field(&self, row: Row, column: Column) -> Option<&str> {
        match row {
            Row::Word(word) => self.column(word, 0, column),
            _ => self.fields(row).and_then(|(token, extras)| value_in(token, extras, column)),
        }
    }

    pub(crate) fn with_field(
        &self,
        row: Row,
        column: Column,
        value: &str,
    ) -> Result<Self, GraphError> {
        self.field(row, column).ok_or(GraphError::OutOfRange)?;
        self.check_value(column, value)?;
        let mut graph = self.clone();
        let fields = match row {
            Row::Word(word) => return self.with_column(word, 0, column, value),
            Row::Multiword(at) => &mut graph.surface.multiwords[at].fields,
            Row::EmptyNode(at) => &mut graph.surface.empty_nodes[at].fields,
        };
        fields.token.set(column, if value.is_empty() { "_" } else { value });
        fields.extras.set(column, value);
        Ok(graph)
    }

    pub(crate) fn with_column(
        &self,
        unit: usize,
        token: usize,
        column: Column,
        value: &str,
    ) -> Result<Self, GraphError> {
        self.column(unit, token, column).ok_or(GraphError::OutOfRange)?;
        self.check_value(column, value)?;
        let mut graph = self.clone();
        let unspecified = if self.kind == UnitKind::Word { "_" } else { "*" };
        let value = if value.is_empty() { unspecified } else { value };
        match column {
            Column::Enhanced | Column::Misc => graph.extras_mut(unit).set(column, value),
            Column::Relation => graph.units[unit].relation = value.into(),
            _ => graph.units[unit].tokens[token].set(column, value),
        }
        graph.follow_in_enhanced(self);
        Ok(graph)
    }

    pub(super) fn check_value(&self, column: Column, value: &str) -> Result<(), GraphError> {
        let is_word = self.kind == UnitKind::Word;
        let may_have_spaces =
            is_word && matches!(column, Column::Form | Column::Lemma | Column::Misc);
        let cause = if !Column::all(self.kind).contains(&column) {
            "is not a field of bunsetsu"
        } else if value.contains(char::is_control) {
            "cannot hold a tab or another control character"
        } else if value.contains(' ') && !may_have_spaces {
            "cannot hold a space"
        } else if column == Column::Form && value.is_empty() {
            "cannot be empty"
        } else if column == Column::Relation && !is_word && !["D", "P", "I", "A"].contains(&value) {
            "must be D, P, I or A"
        } else {
            return Ok(());
        };
        Err(GraphError::Value(column, cause))
    }

    /// Attaches a unit to another head. A word that becomes the root takes the old root under it.
    pub(crate) fn with_head(&self, unit: usize, head: Head) -> Result<Self, GraphError> {
        if unit >= self.units.len() || matches!(head, Head::Unit(head) if head >= self.units.len())
        {
            return Err(GraphError::OutOfRange);
        }
        if let Head::Unit(head) = head {
            let upward: Vec<_> = std::iter::once(head).chain(self.ancestors(head)).collect();
            if let Some(at) = upward.iter().position(|&above| above == unit) {
                let cycle = std::iter::once(&unit).chain(&upward[..=at]);
                return Err(GraphError::Cycle(
                    cycle.map(|&unit| self.units[unit].text()).collect(),
                ));
            }
        }
        let mut graph = self.clone();
        if self.kind == UnitKind::Word {
            for (at, other) in graph.units.iter_mut().enumerate() {
                if at != unit && head == Head::Root && other.head == Head::Root {
                    other.head = Head::Unit(unit);
                }
            }
        }
        graph.units[unit].head = head;
        if self.kind == UnitKind::Word {
            for (old, new) in
                self.units.iter().zip(&mut graph.units).filter(|(old, new)| old.head != new.head)
            {
                if new.head == Head::Root {
                    new.relation = "root".to_owned();
                } else if old.relation == "root" {
                    new.relation = "dep".to_owned();
                }
            }
        }
        graph.follow_in_enhanced(self);
        Ok(graph.connected_like(self))
    }

    /// Splits a bunsetsu before its `token`th morpheme. The first part depends on the second.
    pub(crate) fn with_split(&self, unit: usize, token: usize) -> Result<Self, GraphError> {
        self.column(unit, token, Column::Form)
            .filter(|_| token > 0)
            .ok_or(GraphError::OutOfRange)?;
        let mut graph = self.clone();
        graph.renumber(|old| Some(old + usize::from(old >= unit)), |_| None);
        let tokens = graph.units[unit].tokens.drain(..token).collect();
        graph
            .units
            .insert(unit, Unit { tokens, head: Head::Unit(unit + 1), relation: "D".to_owned() });
        Ok(graph)
    }

    /// Joins a word or bunsetsu with the next. The result keeps the link of the higher one.
    pub(crate) fn with_join(&self, unit: usize) -> Result<Self, GraphError> {
        if self.kind == UnitKind::Word {
            return self.with_words_joined(unit);
        }
        self.units.get(unit + 1).ok_or(GraphError::OutOfRange)?;
        let is_below = |lower, upper| self.ancestors(lower).any(|above| above == upper);
        let mut graph = self.clone();
        graph.renumber(|old| Some(old - usize::from(old > unit)), |_| None);
        let second = graph.units.remove(unit + 1);
        let joined = &mut graph.units[unit];
        if is_below(unit, unit + 1) || !is_below(unit + 1, unit) {
            (joined.head, joined.relation) = (second.head, second.relation);
        }
        joined.tokens.extend(second.tokens);
        Ok(graph)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// "tired gulls slept", with enhanced links.
    fn gulls() -> DependencyGraph {
        let unit = |form: &str, head, relation: &str| Unit {
            tokens: vec![Token { form: form.into(), ..Token::default() }],
            head,
            relation: relation.into(),
        };
        let units = vec![
            unit("tired", Head::Unit(1), "amod"),
            unit("gulls", Head::Unit(2), "nsubj"),
            unit("slept", Head::Root, "root"),
        ];
        let extras = ["2:amod", "3:nsubj", "0:root"]
            .map(|link| Extras { enhanced: link.into(), misc: String::new() });
        DependencyGraph::new(UnitKind::Word, units).with_extras(extras.into())
    }

    #[test]
    fn a_cycle_is_refused_with_its_words() {
        let refusal = gulls().with_head(2, Head::Unit(0)).unwrap_err();
        assert_eq!(refusal.to_string(), "that would make a cycle: slept → tired → gulls → slept");
    }

    #[test]
    fn a_new_root_takes_the_old_one_under_it() {
        let graph = gulls().with_head(1, Head::Root).unwrap();
        assert_eq!(
            (graph.units()[2].head, graph.units()[1].relation.as_str()),
            (Head::Unit(1), "root")
        );
        assert_eq!(graph.flaws(), []);
    }

    fn enhanced(graph: &DependencyGraph) -> Vec<&str> {
        graph.extras.iter().map(|extras| extras.enhanced.as_str()).collect()
    }

    #[test]
    fn the_enhanced_copy_of_a_link_follows_it_and_the_others_stay() {
        let graph = gulls().with_column(0, 0, Column::Enhanced, "2:amod:very|2.1:obj").unwrap();
        let moved = graph.with_head(0, Head::Unit(2)).unwrap();
        assert_eq!(enhanced(&moved), ["2.1:obj|3:amod:very", "3:nsubj", "0:root"]);
        assert_eq!(
            enhanced(&moved.with_column(0, 0, Column::Relation, "advcl").unwrap())[0],
            "2.1:obj|3:advcl"
        );
        assert_eq!(
            enhanced(&gulls().with_head(1, Head::Root).unwrap()),
            ["2:amod", "0:root", "2:dep"]
        );
    }

    #[test]
    fn each_half_of_a_sentence_gets_a_root_and_a_join_keeps_the_first() {
        let [first, second] = gulls().split_at(2);
        assert_eq!(
            (enhanced(&first), enhanced(&second)),
            (vec!["2:amod", "0:root"], vec!["0:root"])
        );
        let joined = first.followed_by(&second).unwrap();
        assert_eq!(enhanced(&joined), ["2:amod", "0:root", "2:parataxis"]);
        let heads: Vec<_> = joined.units().iter().map(|unit| unit.head).collect();
        assert_eq!(heads, [Head::Unit(1), Head::Root, Head::Unit(1)]);
    }

    #[test]
    fn splitting_renumbers_and_joining_undoes_it() {
        let split = gulls().with_forms(1, &["gull", "s"]).unwrap();
        assert_eq!(
            (split.units()[1].head, split.column(1, 0, Column::Enhanced)),
            (Head::Unit(3), Some("4:nsubj"))
        );
        assert_eq!(split.with_join(1).unwrap(), gulls());
    }
}
