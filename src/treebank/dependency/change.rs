//! Changes to a graph. Each gives a new graph, or the reason why it would be ill-formed.

use super::{DependencyGraph, Extras, Head, Token, Unit, UnitKind};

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
}

impl DependencyGraph {
    /// A field of a unit's `token`th token. A word has only token 0.
    pub(crate) fn column(&self, unit: usize, token: usize, column: Column) -> Option<&str> {
        let word = self.units.get(unit)?.tokens.get(token)?;
        Some(match column {
            Column::Form => &word.form,
            Column::Lemma => &word.lemma,
            Column::Tag => &word.tag,
            Column::FineTag => &word.fine_tag,
            Column::Features => &word.features,
            Column::Relation => &self.units[unit].relation,
            Column::Enhanced => self.extras(unit).map_or("", |extras| &extras.enhanced),
            Column::Misc => self.extras(unit).map_or("", |extras| &extras.misc),
        })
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
        let is_extra = matches!(column, Column::Enhanced | Column::Misc);
        if is_extra {
            graph.extras.resize(self.units.len(), Extras::default());
        }
        let unspecified = if self.kind == UnitKind::Word { "_" } else { "*" };
        let value = match value {
            "" | "_" if is_extra => "",
            "" => unspecified,
            _ => value,
        };
        let Unit { tokens, relation, .. } = &mut graph.units[unit];
        match column {
            Column::Form => tokens[token].form = value.into(),
            Column::Lemma => tokens[token].lemma = value.into(),
            Column::Tag => tokens[token].tag = value.into(),
            Column::FineTag => tokens[token].fine_tag = value.into(),
            Column::Features => tokens[token].features = value.into(),
            Column::Relation => *relation = value.into(),
            Column::Enhanced => graph.extras[unit].enhanced = value.into(),
            Column::Misc => graph.extras[unit].misc = value.into(),
        }
        graph.follow_in_enhanced(self);
        Ok(graph)
    }

    fn check_value(&self, column: Column, value: &str) -> Result<(), GraphError> {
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
        Ok(graph)
    }

    /// Spells a word anew. Each further form becomes a new word after it, which depends on it.
    pub(crate) fn with_forms(
        &self,
        unit: usize,
        token: usize,
        forms: &[&str],
    ) -> Result<Self, GraphError> {
        let mut graph =
            self.with_column(unit, token, Column::Form, forms.first().unwrap_or(&""))?;
        for form in forms[1..].iter().rev() {
            self.check_value(Column::Form, form)?;
            let model = graph.units[unit].tokens[token].clone();
            let added = Token { form: (*form).into(), lemma: (*form).into(), ..model };
            if self.kind == UnitKind::Bunsetsu {
                graph.units[unit].tokens.insert(token + 1, added);
            } else {
                graph.renumber(|old| Some(old + usize::from(old > unit)));
                let relation = "dep".to_owned();
                graph.units.insert(
                    unit + 1,
                    Unit { tokens: vec![added], head: Head::Unit(unit), relation },
                );
                if !graph.extras.is_empty() {
                    // SpaceAfter and the like belong to the end of the word.
                    let misc = std::mem::take(&mut graph.extras[unit].misc);
                    let has_links = !graph.extras[unit].enhanced.is_empty();
                    let enhanced =
                        if has_links { format!("{}:dep", unit + 1) } else { String::new() };
                    graph.extras.insert(unit + 1, Extras { enhanced, misc });
                }
            }
        }
        Ok(graph)
    }

    /// Splits a bunsetsu before its `token`th morpheme. The first part depends on the second.
    pub(crate) fn with_split(&self, unit: usize, token: usize) -> Result<Self, GraphError> {
        self.column(unit, token, Column::Form)
            .filter(|_| token > 0)
            .ok_or(GraphError::OutOfRange)?;
        let mut graph = self.clone();
        graph.renumber(|old| Some(old + usize::from(old >= unit)));
        let tokens = graph.units[unit].tokens.drain(..token).collect();
        graph
            .units
            .insert(unit, Unit { tokens, head: Head::Unit(unit + 1), relation: "D".to_owned() });
        Ok(graph)
    }

    /// Joins a word or bunsetsu with the next. The result keeps the link of the higher one.
    pub(crate) fn with_join(&self, unit: usize) -> Result<Self, GraphError> {
        self.units.get(unit + 1).ok_or(GraphError::OutOfRange)?;
        let is_below = |lower, upper| self.ancestors(lower).any(|above| above == upper);
        let keeps_second = is_below(unit, unit + 1)
            || self.kind == UnitKind::Bunsetsu && !is_below(unit + 1, unit);
        let mut graph = self.clone();
        graph.renumber(|old| Some(old - usize::from(old > unit)));
        let second = graph.units.remove(unit + 1);
        let joined = &mut graph.units[unit];
        if keeps_second {
            (joined.head, joined.relation) = (second.head, second.relation);
        }
        match (self.kind, joined.tokens.first_mut()) {
            (UnitKind::Word, Some(word)) => word.form.push_str(&self.units[unit + 1].text()),
            _ => joined.tokens.extend(second.tokens),
        }
        if !graph.extras.is_empty() {
            let second = graph.extras.remove(unit + 1);
            graph.extras[unit].misc = second.misc;
            if keeps_second {
                graph.extras[unit].enhanced = second.enhanced;
            }
        }
        Ok(graph)
    }

    /// Points every link, enhanced ones too, at the new position of its head.
    pub(super) fn renumber(&mut self, position: impl Fn(usize) -> Option<usize>) {
        for unit in &mut self.units {
            if let Head::Unit(head) = unit.head {
                unit.head = position(head).map_or(Head::Unknown, Head::Unit);
            }
        }
        for extras in &mut self.extras {
            extras.enhanced = Extras::renumbered(&extras.enhanced, &position);
        }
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
        let split = gulls().with_forms(1, 0, &["gull", "s"]).unwrap();
        assert_eq!(
            (split.units()[1].head, split.column(1, 0, Column::Enhanced)),
            (Head::Unit(3), Some("4:nsubj"))
        );
        assert_eq!(split.with_join(1).unwrap(), gulls());
    }
}
