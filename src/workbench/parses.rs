//! Choosing among the n-best parses: by stepping, from a list, or by answering questions.

use std::collections::BTreeSet;

use super::diff::{Diff, Mark};
use super::popup::{Action, Entry, Picker};
use super::predictions::Parse;
use super::{Outcome, Pane, Workbench, count, item};
use crate::treebank::dependency::Head;
use crate::treebank::{Annotation, NodeId};

/// The article for a label that is read letter by letter.
fn article(label: &str) -> &'static str {
    if label.starts_with(|letter| "AEFHILMNORSX".contains(letter)) { "an" } else { "a" }
}

/// What an analysis claims about one item: its words, and a question.
fn claim(annotation: &Annotation, item: usize) -> Option<(usize, usize, String)> {
    let (span, words, label) =
        (item::span(annotation, item), item::words(annotation, item), item::label(annotation, item));
    let question = match annotation {
        Annotation::Phrases(tree) => match NodeId::new(item) {
            node if !item::is_stop(tree, node) || span.is_empty() => return None,
            node if tree.is_phrase(node) => {
                format!("Is “{words}” {} {}?", article(label), tree.category(node))
            }
            _ => format!("Is “{words}” tagged {label}?"),
        },
        Annotation::Dependencies(graph) => match graph.units()[item].head {
            Head::Unit(head) => {
                format!("Does “{words}” depend on “{}”, as {label}?", item::words(annotation, head))
            }
            _ => format!("Is “{words}” the root?"),
        },
        _ => format!("Is “{words}” tagged {label}?"),
    };
    Some((span.start, span.end, question))
}

/// The items that a parse has and the best lacks, and those of the best that it lacks altogether.
fn changes(best: &Annotation, other: &Annotation) -> [Vec<usize>; 2] {
    let Diff { marks, twins } = Diff::between(best, other);
    let marked = |side: usize| marks[side].iter().enumerate().filter(|(_, mark)| **mark > Mark::Detail);
    let lost = marked(0).map(|(item, _)| item).filter(|&item| twins[0][item].is_none());
    [marked(1).map(|(item, _)| item).collect(), lost.collect()]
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
        let rank = (self.compare.chosen_parse + count).saturating_add_signed(by) % count;
        self.show_parse(rank)?;
        self.say(format!("Parse {} of {count}: {}", rank + 1, self.parses()[rank].summary))
    }

    pub(super) fn pick_parse(&mut self) -> Outcome {
        let entry = |rank: usize| {
            let share =
                self.parse_share(rank).map_or_else(String::new, |share| format!("{:.1}%", 100.0 * share));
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
        let claims_of = |&rank: &usize| {
            let annotation = &self.parses().get(rank)?.annotation;
            Some((rank, (0..item::count(annotation)).filter_map(|item| claim(annotation, item)).collect()))
        };
        let claims: Vec<(usize, BTreeSet<_>)> = remaining.iter().filter_map(claims_of).collect();
        let weight = |ranks: &[usize]| ranks.iter().filter_map(|&rank| self.parse_share(rank)).sum::<f64>();
        let splits = claims.iter().flat_map(|(_, own)| own).map(|claim| {
            let (yes, no): (Vec<_>, Vec<_>) = claims.iter().partition(|(_, own)| own.contains(claim));
            (claim, [yes, no].map(|side| side.into_iter().map(|&(rank, _)| rank).collect::<Vec<_>>()))
        });
        let balance = |sides: &[Vec<usize>; 2]| weight(&sides[0]).min(weight(&sides[1]));
        let best = splits
            .filter(|(_, sides)| !sides[1].is_empty())
            .max_by(|a, b| balance(&a.1).total_cmp(&balance(&b.1)));
        let Some((asked, sides)) = best else {
            self.show_parse(remaining[0])?;
            return self.say(format!("That leaves parse {}; a accepts it", remaining[0] + 1));
        };
        let showing = sides[0][0];
        let entry = |(answer, ranks): (&str, Vec<usize>)| {
            let detail = format!("leaves {}", count(ranks.len(), "parse"));
            Entry::new(
                answer,
                detail,
                Action::run(move |workbench| workbench.discriminate_among(ranks.clone())),
            )
        };
        let picker = Picker::new(&asked.2, ["yes", "no"].into_iter().zip(sides).map(entry).collect());
        // The parse on screen is one that says yes, with the cursor on what is asked about.
        self.show_parse(showing)?;
        let shown = &self.parses()[showing].annotation;
        if let Some(item) = (0..item::count(shown)).find(|&item| claim(shown, item).as_ref() == Some(asked)) {
            self.compare.put_cursor(Pane::Other, item);
        }
        self.pick(picker.docked().by_initial())
    }
}
