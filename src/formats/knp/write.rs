//! Writes a sentence of bunsetsu over its source, keeping features and basic phrases.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::Notation;
use super::line::{self, Kind, Link, classify};
use crate::formats::carry;
use crate::formats::lines::lines;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, Unit};

/// A morpheme of the source, with the lines that go with it.
#[derive(Default)]
struct Morpheme<'a> {
    bunsetsu: Option<Link<'a>>,
    phrase: Option<Link<'a>>,
    line: &'a str,
    form: String,
    remarks: Vec<&'a str>,
}

/// The lines of a sentence in `notation`. `source`, which may be empty, is in `source_notation`.
pub fn write(
    graph: &DependencyGraph,
    notation: Notation,
    source: &str,
    source_notation: Notation,
) -> Vec<String> {
    let (mut written, old) = morphemes(source, source_notation);
    let is_converted = notation != source_notation;
    let forms: Vec<_> = graph.tokens().map(|token| token.form.as_str()).collect();
    let sources =
        carry::sources(&old.iter().map(|morpheme| morpheme.form.as_str()).collect::<Vec<_>>(), &forms);
    let kept = |at: usize| sources[at].map(|source| &old[source]).filter(|_| !is_converted);
    let has_phrases = notation == Notation::Knp
        && old.iter().all(|morpheme| morpheme.bunsetsu.is_none() || is_converted)
        || !is_converted && old.iter().any(|morpheme| morpheme.phrase.is_some());
    let phrases = Phrases::new(graph, &old, &sources, is_converted);
    let is_numbered = old.iter().find_map(|morpheme| morpheme.bunsetsu).filter(|_| !is_converted);
    let is_numbered = is_numbered.map_or(notation != Notation::Knp, |link| link.is_numbered);
    let id =
        written.iter().find_map(|line| line.strip_prefix("# S-ID:")?.split(' ').next()).map(str::to_owned);
    if notation == Notation::Cabocha && is_converted {
        written.clear();
    }

    let mut at = 0;
    for (number, unit) in graph.units().iter().enumerate() {
        let link_line = |mark: char, number: usize, head: Head, relation: &str, rest: &str| {
            let number = if is_numbered { format!("{number} ") } else { String::new() };
            let head = if let Head::Unit(head) = head { head as i64 } else { -1 };
            format!("{mark} {number}{head}{}{rest}", if relation.is_empty() { "D" } else { relation })
        };
        let is_chunked = graph.units().len() > 1 || unit.head != Head::Unknown;
        if is_chunked {
            let fresh = if notation == Notation::Cabocha { cabocha_positions(unit) } else { String::new() };
            let rest = kept(at).and_then(|morpheme| morpheme.bunsetsu).map_or(&*fresh, |link| link.rest);
            written.push(link_line('*', number, unit.head, &unit.relation, rest));
        }
        for token in &unit.tokens {
            if let Some(phrase) = phrases.starting_at(at).filter(|_| has_phrases && is_chunked) {
                let (head, relation) = phrases.link(phrase);
                let rest = kept(at).and_then(|morpheme| morpheme.phrase).map_or("", |link| link.rest);
                written.push(link_line(
                    '+',
                    phrase,
                    head,
                    relation,
                    &phrases.renumbered(rest, id.as_deref()),
                ));
            }
            let line = kept(at).map(|morpheme| morpheme.line.to_owned()).unwrap_or_else(|| {
                let known = sources[at]
                    .and_then(|source| line::reading_and_conjugation(old[source].line, source_notation));
                line::blank_morpheme(
                    notation,
                    &known.unwrap_or([token.form.replace(' ', "*"), "*".to_owned()]),
                )
            });
            written.push(line::write_morpheme(token, &line, notation));
            written
                .extend(kept(at).iter().flat_map(|morpheme| &morpheme.remarks).map(|&line| line.to_owned()));
            at += 1;
        }
    }
    written.push("EOS".to_owned());
    written
}

/// The comments that head a sentence, and its morphemes.
fn morphemes(source: &str, notation: Notation) -> (Vec<String>, Vec<Morpheme<'_>>) {
    let (mut header, mut morphemes, mut next) = (Vec::new(), Vec::<Morpheme>::new(), Morpheme::default());
    for line in lines(source).filter(|line| !line.is_blank()).map(|line| line.text) {
        match (classify(line), morphemes.last_mut()) {
            (Kind::Bunsetsu(link), _) => next.bunsetsu = Some(link),
            (Kind::Phrase(link), _) => next.phrase = Some(link),
            (Kind::Morpheme, _) => {
                if let Some(token) = line::read_morpheme(line, notation) {
                    morphemes.push(Morpheme { line, form: token.form, ..std::mem::take(&mut next) });
                }
            }
            (Kind::Remark, Some(last)) => last.remarks.push(line),
            (Kind::Remark, None) => header.push(line.to_owned()),
            (Kind::Failure | Kind::End, _) => {}
        }
    }
    (header, morphemes)
}

/// CaboCha's positions of the head word and the function word, and a score of zero.
fn cabocha_positions(unit: &Unit) -> String {
    let last_not_in =
        |tags: &[&str]| unit.tokens.iter().rposition(|token| !tags.contains(&token.tag.as_str()));
    let function = last_not_in(&["特殊", "記号"]).unwrap_or(0);
    let head = last_not_in(&["特殊", "記号", "助詞", "助動詞", "判定詞", "接尾辞"]).unwrap_or(0);
    format!(" {head}/{function} 0.000000")
}

/// A basic phrase of the new sentence.
struct Phrase<'a> {
    /// Its first morpheme.
    start: usize,
    unit: usize,
    old: Option<Link<'a>>,
}

/// The basic phrases of the new sentence: those of the source, and one at the start of each bunsetsu.
struct Phrases<'a> {
    graph: &'a DependencyGraph,
    phrases: Vec<Phrase<'a>>,
    /// For each basic phrase of the source, the new one that it became.
    successors: Vec<Option<usize>>,
    /// For each bunsetsu, its link in the source, if it began at the same morpheme.
    old_links: Vec<Option<Link<'a>>>,
    has_same_bunsetsu: bool,
}

impl<'a> Phrases<'a> {
    fn new(
        graph: &'a DependencyGraph,
        old: &[Morpheme<'a>],
        sources: &[Option<usize>],
        is_converted: bool,
    ) -> Self {
        let source = |at: usize| sources[at].filter(|_| !is_converted);
        let old_starts: Vec<_> = (0..old.len()).filter(|&at| old[at].phrase.is_some()).collect();
        let mut successors = vec![None; old_starts.len()];
        let (mut phrases, mut old_links) = (Vec::new(), Vec::new());
        let places = graph.units().iter().enumerate().flat_map(|(unit, bunsetsu)| {
            (0..bunsetsu.tokens.len()).map(move |position| (unit, position == 0))
        });
        for (start, (unit, is_first)) in places.enumerate() {
            let link = source(start).and_then(|source| old[source].phrase);
            if let Some(number) = source(start).and_then(|source| old_starts.binary_search(&source).ok()) {
                successors[number] = Some(phrases.len());
            }
            if is_first {
                old_links.push(source(start).and_then(|source| old[source].bunsetsu));
            }
            if is_first || link.is_some() {
                phrases.push(Phrase { start, unit, old: link });
            }
        }
        let old_count = old.iter().filter(|morpheme| morpheme.bunsetsu.is_some()).count();
        let has_same_bunsetsu = old_links.len() == old_count && old_links.iter().all(Option::is_some);
        Self { graph, phrases, successors, old_links, has_same_bunsetsu }
    }

    fn starting_at(&self, morpheme: usize) -> Option<usize> {
        self.phrases.binary_search_by_key(&morpheme, |phrase| phrase.start).ok()
    }

    /// The last basic phrase of a bunsetsu depends on one in that bunsetsu's head, and the others
    /// on one in their own. A link that already does so stays, as do all of an unchanged bunsetsu.
    fn link(&self, number: usize) -> (Head, &'a str) {
        let Phrase { unit: own, old, .. } = self.phrases[number];
        let unit = &self.graph.units()[own];
        let before = self.old_links[own].filter(|_| self.has_same_bunsetsu);
        let is_last = self.phrases.get(number + 1).is_none_or(|next| next.unit != own);
        let target = old.and_then(|link| match link.head {
            Head::Unit(head) => *self.successors.get(head)?,
            _ => None,
        });
        let target_unit = target.map(|target| self.phrases[target].unit);
        if let (Some(old), Some(before)) = (old, before)
            && before.head == unit.head
        {
            let is_retyped = is_last && before.relation != unit.relation;
            return (
                target.map_or(old.head, Head::Unit),
                if is_retyped { &unit.relation } else { old.relation },
            );
        }
        match (old.zip(target), unit.head) {
            (Some((old, target)), _) if !is_last && target_unit == Some(own) => {
                (Head::Unit(target), old.relation)
            }
            _ if !is_last => (Head::Unit(number + 1), "D"),
            (Some((_, target)), Head::Unit(head)) if target_unit == Some(head) => {
                (Head::Unit(target), &unit.relation)
            }
            (_, Head::Unit(head)) => {
                let last = self.phrases.iter().rposition(|phrase| phrase.unit == head);
                (last.map_or(Head::Root, Head::Unit), &unit.relation)
            }
            _ => (Head::Root, &unit.relation),
        }
    }

    /// Features whose `<rel>` tags name the same basic phrases of sentence `id` as before.
    fn renumbered(&self, features: &str, id: Option<&str>) -> String {
        static REFERENCE: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r#"sid="([^"]*)" id="([0-9]+)""#).expect("the pattern is valid"));
        let renumber = |found: &Captures| {
            let successor = found[2].parse().ok().and_then(|old: usize| *self.successors.get(old)?);
            match successor.filter(|_| Some(&found[1]) == id) {
                Some(new) => format!(r#"sid="{}" id="{new}""#, &found[1]),
                None => found[0].to_owned(),
            }
        };
        REFERENCE.replace_all(features, renumber).into_owned()
    }
}
