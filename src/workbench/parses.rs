//! Choosing among the n-best parses: by stepping, from a list, or by answering questions.

use std::collections::BTreeMap;

use super::diff::Diff;
use super::popup::{Action, Entry, Picker};
use super::predictions::Parse;
use super::{Outcome, Pane, Workbench, counted, cycled, item, percentage};
use crate::treebank::dependency::Head;
use crate::treebank::{Annotation, NodeId};

/// The article for a label that is read letter by letter.
fn article(label: &str) -> &'static str {
    if label.starts_with(|letter| "AEFHILMNORSX".contains(letter)) { "an" } else { "a" }
}

/// What an analysis says of one item: its words, its label, and its head if it has one.
type Claim<'a> = (usize, usize, &'a str, Option<usize>);

fn claim(annotation: &Annotation, item: usize) -> Option<Claim<'_>> {
    let (span, label) = (item::span(annotation, item), item::label(annotation, item));
    let (label, head) = match annotation {
        Annotation::Phrases(tree) if span.is_empty() || !item::is_stop(tree, NodeId::new(item)) => {
            return None;
        }
        Annotation::Phrases(tree) => (tree.category(NodeId::new(item)), None),
        Annotation::Dependencies(graph) => (label, graph.ancestors(item).next()),
        _ => (label, None),
    };
    Some((span.start, span.end, label, head))
}

fn question(annotation: &Annotation, item: usize, (.., label, head): Claim) -> String {
    let words = item::words(annotation, item);
    match (annotation, head) {
        (_, Some(head)) => {
            format!("Does “{words}” depend on “{}”, as {label}?", item::words(annotation, head))
        }
        (Annotation::Dependencies(_), None) => format!("Is “{words}” the root?"),
        (Annotation::Phrases(tree), _) if tree.is_phrase(NodeId::new(item)) => {
            format!("Is “{words}” {} {label}?", article(label))
        }
        _ => format!("Is “{words}” tagged {label}?"),
    }
}

/// The items that a parse has and the best lacks, and those of the best that it lacks altogether.
fn changes(best: &Annotation, other: &Annotation) -> [Vec<usize>; 2] {
    let diff = Diff::between(best, other);
    let lost = diff.differing(0).filter(|&item| diff.twins[0][item].is_none());
    [diff.differing(1).collect(), lost.collect()]
}

/// The same in words.
fn described_changes(best: &Annotation, other: &Annotation) -> Vec<String> {
    let [added, lost] = changes(best, other);
    let addition = |item: usize| match other.dependencies().map(|graph| graph.units()[item].head) {
        Some(Head::Unit(head)) => {
            format!("{} →{} {}", item::words(other, item), item::label(other, item), item::words(other, head))
        }
        _ => format!("+{}", item::outline(other, item)),
    };
    let loss = |item: usize| format!("−{}", item::outline(best, item));
    added.into_iter().map(addition).chain(lost.into_iter().map(loss)).collect()
}

/// Each summary opens with what the fewest other parses share, so that a short one still tells them apart.
pub(super) fn summarised(mut parses: Vec<Parse>) -> Vec<Parse> {
    let [best, others @ ..] = &mut parses[..] else { return parses };
    "the best".clone_into(&mut best.summary);
    let all: Vec<_> =
        others.iter().map(|other| described_changes(&best.annotation, &other.annotation)).collect();
    for (other, own) in others.iter_mut().zip(&all) {
        let mut own = own.clone();
        own.sort_by_cached_key(|change| all.iter().filter(|changes| changes.contains(change)).count());
        own.truncate(4);
        other.summary = if own.is_empty() { "differs in details".to_owned() } else { own.join(", ") };
    }
    parses
}

impl Workbench {
    /// A parse's share of the probability of all the n-best.
    pub fn parse_share(&self, rank: usize) -> Option<f64> {
        let own = self.parses().get(rank)?.log_probability?;
        Some(
            1.0 / self
                .parses()
                .iter()
                .filter_map(|parse| Some((parse.log_probability? - own).exp()))
                .sum::<f64>(),
        )
    }

    /// The items of the parse on screen by which it differs from the best. A lost bracket marks what holds its words.
    pub(super) fn departures(&self) -> Vec<usize> {
        let [best, _, ..] = self.parses() else { return Vec::new() };
        let is_shown = |parse: &&Parse| self.compare.shown(Pane::Other) == Some(&parse.annotation);
        let Some(parse) = self.parse().filter(|_| self.compare.parse > 0).filter(is_shown) else {
            return Vec::new();
        };
        let [added, lost] = changes(&best.annotation, &parse.annotation);
        let holder = |lost| item::covering(&parse.annotation, &item::span(&best.annotation, lost));
        if added.is_empty() { lost.into_iter().map(holder).collect() } else { added }
    }

    /// Brings the first of them into view, and leaves the focus in its pane.
    pub(super) fn point_at_departure(&mut self) {
        let (Some(&first), pane) = (self.compare.departures.first(), self.compare.pane) else { return };
        self.compare.put_cursor(Pane::Other, first);
        self.compare.put_cursor(pane, self.compare.cursor_in(pane).unwrap_or(0));
    }

    pub(super) fn show_parse(&mut self, rank: usize) -> Outcome {
        (self.compare.chosen_parse, self.repairs, self.compare.is_blind) = (rank, Default::default(), false);
        self.compare.rival = None;
        self.refresh_panes();
        if let Some(item) = self.compare.departures.first().copied().or(self.compare.cursor_in(Pane::Other)) {
            self.compare.put_cursor(Pane::Other, item);
        }
        Ok(())
    }

    fn parse_count(&self) -> Result<usize, &'static str> {
        Some(self.parses().len()).filter(|&count| count > 1).ok_or("There is no other parse")
    }

    pub(super) fn step_parse(&mut self, by: isize) -> Outcome {
        let count = self.parse_count()?;
        let rank = cycled(self.compare.chosen_parse, by, count);
        self.show_parse(rank)?;
        self.say(format!("Parse {} of {count}: {}", rank + 1, self.parses()[rank].summary))
    }

    pub(super) fn pick_parse(&mut self) -> Outcome {
        let entry = |rank: usize| {
            let share = self.parse_share(rank).map_or_else(String::new, |share| percentage(share as f32));
            Entry::new(
                format!("{:>2}  {}", rank + 1, self.parses()[rank].summary),
                share,
                Action::Parse(rank),
            )
        };
        let entries = (0..self.parse_count()?).map(entry).collect();
        self.pick(
            Picker::new("Parses, and how each differs from the best", entries)
                .docked()
                .selecting(self.compare.parse),
        )
    }

    pub(super) fn discriminate(&mut self) -> Outcome {
        self.discriminate_among((0..self.parse_count()?).collect())
    }

    /// Asks the question that splits the probability of the remaining parses most evenly.
    fn discriminate_among(&mut self, remaining: Vec<usize>) -> Outcome {
        // For each claim, its item in the first parse that makes it, and all the parses that do.
        let mut claims = BTreeMap::<Claim, (usize, Vec<usize>)>::new();
        for (rank, parse) in self.parses().iter().enumerate().filter(|(rank, _)| remaining.contains(rank)) {
            for item in 0..item::count(&parse.annotation) {
                let Some(claim) = claim(&parse.annotation, item) else { continue };
                let (_, ranks) = claims.entry(claim).or_insert((item, Vec::new()));
                ranks.extend((ranks.last() != Some(&rank)).then_some(rank));
            }
        }
        let weight = |ranks: &[usize]| ranks.iter().filter_map(|&rank| self.parse_share(rank)).sum::<f64>();
        let imbalance = |yes: &[usize]| (2.0 * weight(yes) - weight(&remaining)).abs();
        let disputed = claims.into_iter().filter(|(_, (_, yes))| yes.len() < remaining.len());
        let Some((claim, (item, yes))) =
            disputed.min_by(|a, b| imbalance(&a.1.1).total_cmp(&imbalance(&b.1.1)))
        else {
            self.show_parse(remaining[0])?;
            return self.say(format!("That leaves parse {}; a accepts it", remaining[0] + 1));
        };
        let (showing, question) = (yes[0], question(&self.parses()[yes[0]].annotation, item, claim));
        let no = remaining.iter().copied().filter(|rank| !yes.contains(rank)).collect();
        let entry = |(answer, ranks): (&str, Vec<usize>)| {
            let detail = format!("leaves {}", counted(ranks.len(), "parse"));
            Entry::new(
                answer,
                detail,
                Action::run(move |workbench| workbench.discriminate_among(ranks.clone())),
            )
        };
        let picker = Picker::new(question, [("yes", yes), ("no", no)].map(entry).into());
        // The parse on screen is one that says yes, with the cursor on what is asked about.
        self.show_parse(showing)?;
        self.compare.put_cursor(Pane::Other, item);
        self.pick(picker.docked().by_initial())
    }
}
