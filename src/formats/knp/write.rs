//! Writes a sentence of bunsetsu over its source, keeping features and basic phrases.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::line::{Kind, Link, classify};
use super::{Notation, morpheme};
use crate::formats::carry::{Source, part_id};
use crate::formats::lines::lines;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Head, Unit};

/// A morpheme of the source, with the lines that go with it.
#[derive(Default)]
struct Morpheme<'a> {
    bunsetsu: Option<Link<'a>>,
    phrase: Option<Link<'a>>,
    /// How many basic phrases begin at earlier morphemes.
    phrases_before: usize,
    line: &'a str,
    remarks: Vec<&'a str>,
}

impl Morpheme<'_> {
    fn phrases_so_far(&self) -> usize {
        self.phrases_before + usize::from(self.phrase.is_some())
    }
}

fn sentence_id(line: &str) -> Option<&str> {
    line.strip_prefix("# S-ID:")?.split(' ').next()
}

fn push_line(text: &mut String, line: &str) {
    text.push_str(line);
    text.push('\n');
}

/// Adds a `*` or `+` line. `number` is written only if the link says so.
fn push_link(text: &mut String, mark: char, number: usize, link: Link) {
    text.push(mark);
    text.push(' ');
    if link.is_numbered {
        _ = write!(text, "{number} ");
    }
    match link.head {
        Head::Unit(head @ 0..10) => text.push(char::from(b'0' + head as u8)),
        Head::Unit(head) => _ = write!(text, "{head}"),
        _ => text.push_str("-1"),
    }
    text.push_str(if link.relation.is_empty() { "D" } else { link.relation });
    push_line(text, link.rest);
}

/// A sentence in `notation`, with LF between its lines. `source`, which may be empty, is in
/// `source_notation`.
pub fn write(
    graph: &DependencyGraph,
    notation: Notation,
    source: Source,
    source_notation: Notation,
) -> String {
    let (header, mut old) = morphemes(source.text);
    let is_converted = notation != source_notation;
    let sources = if source.has_same_morphemes {
        (0..old.len()).map(Some).collect()
    } else {
        let mut old_forms = Vec::with_capacity(old.len());
        old.retain(|own| {
            let values = morpheme::read_values(own.line, source_notation);
            values.inspect(|[form, ..]| old_forms.push(*form)).is_some()
        });
        source.pair(&old_forms, &Vec::from_iter(graph.tokens().map(|token| token.form.as_str())))
    };
    let kept = |at: usize| sources[at].map(|source| &old[source]).filter(|_| !is_converted);
    let has_phrases = notation == Notation::Knp
        && old.iter().all(|morpheme| morpheme.bunsetsu.is_none() || is_converted)
        || !is_converted && old.iter().any(|morpheme| morpheme.phrase.is_some());
    let phrases = Phrases::new(graph, &old, &sources, is_converted);
    let is_numbered = old.iter().find_map(|morpheme| morpheme.bunsetsu).filter(|_| !is_converted);
    let is_numbered = is_numbered.map_or(notation != Notation::Knp, |link| link.is_numbered);
    let id = header.iter().find_map(|line| sentence_id(line));

    let mut text = String::with_capacity(source.text.len() + 64);
    for line in header.iter().filter(|_| notation != Notation::Cabocha || !is_converted) {
        match sentence_id(line) {
            Some(id) => text.extend([
                "# S-ID:",
                &part_id(id, source.part),
                &line["# S-ID:".len() + id.len()..],
            ]),
            None => text.push_str(line),
        }
        text.push('\n');
    }
    let (mut at, mut starts) = (0, phrases.phrases.iter().enumerate().peekable());
    for (number, unit) in graph.units().iter().enumerate() {
        let is_chunked = graph.units().len() > 1 || unit.head != Head::Unknown;
        if is_chunked {
            let fresh =
                if notation == Notation::Cabocha { cabocha_positions(unit) } else { String::new() };
            let rest =
                kept(at).and_then(|morpheme| morpheme.bunsetsu).map_or(&*fresh, |link| link.rest);
            push_link(
                &mut text,
                '*',
                number,
                Link { is_numbered, head: unit.head, relation: &unit.relation, rest },
            );
        }
        for token in &unit.tokens {
            let starting = starts.next_if(|(_, phrase)| phrase.start == at);
            if let Some((phrase, _)) = starting.filter(|_| has_phrases && is_chunked) {
                let (head, relation) = phrases.link(phrase);
                let rest =
                    kept(at).and_then(|morpheme| morpheme.phrase).map_or("", |link| link.rest);
                let rest = &phrases.renumbered(rest, id, source.part);
                push_link(&mut text, '+', phrase, Link { is_numbered, head, relation, rest });
            }
            match kept(at).map(|morpheme| morpheme.line) {
                Some(line) if source.has_same_morphemes => push_line(&mut text, line),
                line => push_line(&mut text, &morpheme::write(token, line, notation)),
            }
            for remark in kept(at).map_or(&[][..], |morpheme| &morpheme.remarks) {
                push_line(&mut text, remark);
            }
            at += 1;
        }
    }
    text + "EOS"
}

/// The comments that head a sentence, and its morphemes.
fn morphemes(source: &str) -> (Vec<&str>, Vec<Morpheme<'_>>) {
    let (mut header, mut next) = (Vec::new(), Morpheme::default());
    let mut morphemes = Vec::<Morpheme>::with_capacity(source.len() / 64);
    for line in lines(source).filter(|line| !line.is_blank()).map(|line| line.text) {
        match (classify(line), morphemes.last_mut()) {
            (Kind::Bunsetsu(link), _) => next.bunsetsu = Some(link),
            (Kind::Phrase(link), _) => next.phrase = Some(link),
            (Kind::Morpheme, last) => {
                let phrases_before = last.map_or(0, |last| last.phrases_so_far());
                morphemes.push(Morpheme { line, phrases_before, ..std::mem::take(&mut next) });
            }
            (Kind::Remark, Some(last)) => last.remarks.push(line),
            (Kind::Remark, None) => header.push(line),
            (Kind::Failure | Kind::End, _) => {}
        }
    }
    (header, morphemes)
}

/// The text of two sentences as that of one, under the first one's id.
pub fn joined_source(first: &str, second: &str) -> String {
    let (mut text, mut counts) = (String::new(), [0; 2]);
    for line in lines(first).map(|line| line.text) {
        match classify(line) {
            Kind::Bunsetsu(_) => counts[0] += 1,
            Kind::Phrase(_) => counts[1] += 1,
            Kind::End => continue,
            _ => {}
        }
        text.extend([line, "\n"]);
    }
    let id = |text| lines(text).find_map(|line| sentence_id(line.text));
    for line in lines(second).map(|line| line.text).filter(|line| sentence_id(line).is_none()) {
        let (mark, link, offset) = match classify(line) {
            Kind::Bunsetsu(link) => ('*', link, counts[0]),
            Kind::Phrase(link) => ('+', link, counts[1]),
            _ => {
                text.extend([line, "\n"]);
                continue;
            }
        };
        let head =
            if let Head::Unit(head) = link.head { Head::Unit(head + offset) } else { link.head };
        let rest = &redirected(link.rest, id(second), |old| {
            Some((id(first)?.into(), old.checked_add(counts[1])?))
        });
        push_link(&mut text, mark, 0, Link { head, rest, ..link });
    }
    text
}

/// Features whose `<rel>` tags into sentence `id` name the sentence and basic phrase that `target`
/// gives.
fn redirected<'a, 'b>(
    features: &'a str,
    id: Option<&str>,
    target: impl Fn(usize) -> Option<(Cow<'b, str>, usize)>,
) -> Cow<'a, str> {
    static REFERENCE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"sid="([^"]*)" id="([0-9]+)""#).expect("the pattern is valid")
    });
    REFERENCE.replace_all(features, |found: &Captures| {
        match found[2].parse().ok().filter(|_| Some(&found[1]) == id).and_then(&target) {
            Some((id, phrase)) => format!(r#"sid="{id}" id="{phrase}""#),
            None => found[0].to_owned(),
        }
    })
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

/// The basic phrases of the new sentence: those of the source, and one at the start of each
/// bunsetsu.
struct Phrases<'a> {
    graph: &'a DependencyGraph,
    phrases: Vec<Phrase<'a>>,
    /// For each basic phrase of the source, the new one that it became.
    successors: Vec<Option<usize>>,
    /// For each bunsetsu, its link in the source, if it began at the same morpheme.
    old_links: Vec<Option<Link<'a>>>,
    has_same_bunsetsu: bool,
    is_numbered_as_before: bool,
    /// The sentence was split, and the source goes on after it.
    has_a_next_part: bool,
}

impl<'a> Phrases<'a> {
    fn new(
        graph: &'a DependencyGraph,
        old: &[Morpheme<'a>],
        sources: &[Option<usize>],
        is_converted: bool,
    ) -> Self {
        let source = |at: usize| sources[at].filter(|_| !is_converted);
        let mut successors = vec![None; old.last().map_or(0, Morpheme::phrases_so_far)];
        let mut phrases = Vec::with_capacity(sources.len());
        let mut old_links = Vec::with_capacity(graph.units().len());
        let places = graph.units().iter().enumerate().flat_map(|(unit, bunsetsu)| {
            (0..bunsetsu.tokens.len()).map(move |position| (unit, position == 0))
        });
        for (start, (unit, is_first)) in places.enumerate() {
            let link = source(start).and_then(|source| old[source].phrase);
            if let Some(number) = link.and(source(start)).map(|source| old[source].phrases_before) {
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
        let has_same_bunsetsu =
            old_links.len() == old_count && old_links.iter().all(Option::is_some);
        let is_numbered_as_before =
            successors.iter().enumerate().all(|(old, new)| *new == Some(old));
        let has_a_next_part =
            sources.last().is_some_and(|last| last.is_some_and(|last| last + 1 < old.len()));
        Self {
            graph,
            phrases,
            successors,
            old_links,
            has_same_bunsetsu,
            is_numbered_as_before,
            has_a_next_part,
        }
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

    /// Features whose `<rel>` tags name the same basic phrases as before. Those of sentence `id`
    /// are now in this `part` of it, or in the parts on either side.
    fn renumbered<'b>(&self, features: &'b str, id: Option<&str>, part: usize) -> Cow<'b, str> {
        if self.is_numbered_as_before && part == 0 {
            return features.into();
        }
        let end = self.successors.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        redirected(features, id, |old| match *self.successors.get(old)? {
            Some(new) => Some((part_id(id?, part), new)),
            None => Some((part_id(id?, part + 1), old.checked_sub(end)?))
                .filter(|_| self.has_a_next_part),
        })
    }
}
