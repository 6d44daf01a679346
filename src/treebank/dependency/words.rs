//! Splitting, joining, inserting and deleting words, with the spaces between them.

use super::attributes::{joined, parted};
use super::{Column, DependencyGraph, Extras, GraphError, Head, Token, Unit};

fn is_sign(form: &str) -> bool {
    !form.contains(char::is_alphanumeric)
}

/// If some pieces spell a word, whether a space stands after each.
fn spaces_between(word: &str, pieces: &[&str]) -> Option<Vec<bool>> {
    let mut rest = word;
    let space = |piece: &&str| {
        let after = rest.strip_prefix(piece)?;
        rest = after.trim_start();
        Some(rest.len() < after.len())
    };
    let spaces = pieces.iter().map(space).collect::<Option<_>>()?;
    rest.is_empty().then_some(spaces)
}

impl Token {
    /// A lemma that was only the form follows it.
    pub(super) fn respell(&mut self, form: &str) {
        if self.lemma == self.form && self.lemma != "_" {
            self.lemma = form.into();
        }
        self.form = form.into();
    }
}

impl DependencyGraph {
    /// A new word that depends on a neighbour, and has no more analysis than that one has.
    fn new_word(&self, form: &str, neighbour: usize, tag: &str) -> Unit {
        let (beside, mut token) = (&self.units[neighbour], Token::blank(form));
        let is_punctuation = is_sign(form) && self.units.iter().any(|unit| unit.relation == "root");
        if beside.tokens[0].lemma != "_" {
            token.lemma = form.into();
        }
        if beside.tokens[0].tag != "_" {
            token.tag = if is_punctuation { "PUNCT" } else { tag }.into();
        }
        let (head, relation) = match beside.head {
            Head::Unknown => (Head::Unknown, "_"),
            _ => (Head::Unit(neighbour), if is_punctuation { "punct" } else { "dep" }),
        };
        Unit { tokens: vec![token], head, relation: relation.to_owned() }
    }

    /// Puts a word at a position. Its head is given as the words stand before that.
    fn insert(&mut self, position: usize, mut unit: Unit, misc: String) {
        let moved = |old: usize| old + usize::from(old >= position);
        self.renumber(|old| Some(moved(old)), |node| Some(moved(node.id.word)));
        if let Head::Unit(head) = &mut unit.head {
            *head = moved(*head);
        }
        self.extras.resize(self.units.len(), Extras::default());
        self.units.insert(position, unit);
        self.extras.insert(position, Extras { enhanced: String::new(), misc });
    }

    /// Spells a word anew. Each further form becomes a new word after it, which depends on it.
    /// Forms that spell the old word leave the text as it is.
    pub(crate) fn with_forms(&self, word: usize, forms: &[&str]) -> Result<Self, GraphError> {
        let mut graph = self.with_column(word, 0, Column::Form, forms.first().unwrap_or(&""))?;
        let (old, added) = (&self.units[word].tokens[0], forms.len() - 1);
        if added == 0 {
            return Ok(graph);
        }
        graph.units[word].tokens[0] = old.clone();
        graph.units[word].tokens[0].respell(forms[0]);
        let [own, mut end] = parted(&graph.extras_mut(word).misc);
        graph.extras_mut(word).misc = own;
        for form in forms[1..].iter().rev() {
            self.check_value(Column::Form, form)?;
            graph.insert(word + 1, self.new_word(form, word, &old.tag), std::mem::take(&mut end));
        }
        let moved = |before: usize| if before > word { before + added } else { before };
        graph.move_multiwords(moved, moved);
        if self.is_described() && self.multiword_of(word).is_none() {
            let spaces = spaces_between(&old.form, forms).unwrap_or_default();
            (word..word + added).zip(spaces).for_each(|(at, own)| graph.set_space_after(at, own));
        }
        Ok(graph.connected_like(self))
    }

    /// Joins a word with the next. The result has the analysis of the higher one, and keeps any
    /// space that the text has between them.
    pub(super) fn with_words_joined(&self, word: usize) -> Result<Self, GraphError> {
        let next = &self.units.get(word + 1).ok_or(GraphError::OutOfRange)?.tokens[0];
        if self.multiword_of(word) != self.multiword_of(word + 1) {
            return Err(GraphError::Refused(
                "only one of the two is in this multiword token; undo that first",
            ));
        }
        let is_spaced = self.is_described()
            && self.begins_token(word + 1)
            && self.token_at(word).has_space_after;
        let (first, gap) = (&self.units[word].tokens[0], if is_spaced { " " } else { "" });
        let form = format!("{}{gap}{}", first.form, next.form);
        let depth = |word: usize| self.ancestors(word).count();
        let lower = if depth(word + 1) < depth(word) { word } else { word + 1 };

        let mut graph = self.clone();
        let misc = joined(&graph.extras_mut(word).misc.clone(), &graph.extras_mut(word + 1).misc);
        let moved = |before: usize| before - usize::from(before > word + 1);
        graph.renumber(|old| Some(old - usize::from(old > word)), |node| Some(moved(node.id.word)));
        graph.units.remove(lower);
        graph.extras.remove(lower);
        graph.extras[word].misc = misc;
        graph.units[word].tokens[0].respell(&form);
        graph.move_multiwords(moved, moved);
        Ok(graph.connected_like(self))
    }

    /// Adds a word at a position, next to the word that it then depends on. Between the words of a
    /// multiword token it becomes one of them.
    pub(crate) fn with_word(
        &self,
        position: usize,
        neighbour: usize,
        form: &str,
    ) -> Result<Self, GraphError> {
        self.check_value(Column::Form, form)?;
        self.units.get(neighbour).ok_or(GraphError::OutOfRange)?;
        let mut graph = self.clone();
        graph.insert(position, self.new_word(form, neighbour, "X"), String::new());
        let start = |before: usize| before + usize::from(before >= position);
        graph.move_multiwords(start, |before| before + usize::from(before > position));
        if self.is_described() && self.begins_token(position) {
            let has_spaces = self.units.len() == 1 || self.spelled().contains(' ');
            let is_apart = has_spaces && !is_sign(form);
            if neighbour < position {
                graph.set_space_after(position, self.token_at(neighbour).has_space_after);
                graph.set_space_after(neighbour, is_apart);
            } else {
                graph.set_space_after(position, is_apart);
            }
        }
        Ok(graph.connected_like(self))
    }

    /// Deletes a word. Its dependents go to its head, and one of them takes the place of a root.
    pub(crate) fn without_word(&self, word: usize) -> Result<Self, GraphError> {
        let unit = self.units.get(word).ok_or(GraphError::OutOfRange)?;
        if self.units.len() == 1 {
            return Err(GraphError::Refused("a sentence needs a word"));
        }
        let dependents = || (0..self.units.len()).filter(|&own| self.governor(own) == Some(word));
        let heir = dependents().min_by_key(|&own| is_sign(&self.units[own].text()));
        let heir = heir.filter(|_| unit.head == Head::Root);
        let mut graph = self.clone();
        dependents().for_each(|own| graph.units[own].head = heir.map_or(unit.head, Head::Unit));
        if let Some(heir) = heir {
            (graph.units[heir].head, graph.units[heir].relation) =
                (Head::Root, unit.relation.clone());
        }
        graph.follow_in_enhanced(self);
        if word > 0 && self.multiword_of(word).is_none() {
            graph.set_space_after(word - 1, self.is_spaced_without(word));
        }
        let moved = |before: usize| before - usize::from(before > word);
        graph.renumber(|old| (old != word).then(|| moved(old)), |node| Some(moved(node.id.word)));
        graph.extras_mut(word);
        graph.units.remove(word);
        graph.extras.remove(word);
        graph.move_multiwords(moved, moved);
        Ok(graph.connected_like(self))
    }

    /// Whether a word's neighbours have a space between them once it is gone. A sign that clung to
    /// the word clings to the other neighbour.
    fn is_spaced_without(&self, word: usize) -> bool {
        let [before, own] = [word - 1, word].map(|at| self.token_at(at));
        if word + 1 == self.units.len() {
            return own.has_space_after;
        }
        match (before.has_space_after, own.has_space_after) {
            (false, true) => !is_sign(before.form) || is_sign(own.form),
            (true, false) => !is_sign(self.token_at(word + 1).form) || is_sign(own.form),
            (both, _) => both,
        }
    }
}
