//! Choosing among the n-best parses: by stepping, from a list, or by answering questions.

use std::collections::BTreeSet;

use super::diff::{Diff, Mark};
use super::popup::{Action, Entry, Picker};
use super::predictions::Parse;
use super::{Outcome, Pane, Workbench, count, item};
use crate::treebank::Annotation;
use crate::treebank::dependency::Head;

/// What an analysis claims about one item, as a question.
fn claim(annotation: &Annotation, item: usize) -> Option<(usize, usize, String)> {
    let (span, words, label) =
        (item::span(annotation, item), item::words(annotation, item), item::label(annotation, item));
    let question = match annotation {
        Annotation::Phrases(tree) => {
            let node = crate::treebank::NodeId::new(item);
            (item::is_stop(tree, node) && !span.is_empty())
                .then(|| format!("Is “{words}” {}?", tree.category(node)))?
        }
        Annotation::Dependencies(graph) => match graph.units()[item].head {
            Head::Unit(head) => {
                format!("Does “{words}” depend on “{}”, as {label}?", item::words(annotation, head))
            }
            _ => format!("Is “{words}” the root?"),
        },
        _ => format!("Is “{words}” {label}?"),
    };
    Some((span.start, span.end, question))
}

/// How one parse differs from the best.
fn summary(best: &Annotation, other: &Annotation) -> String {
    let diff = Diff::between(best, other);
    let marked = |side: usize| {
        (0..diff.marks[side].len()).filter(|&item| diff.marks[side][item] > Mark::Detail).collect::<Vec<_>>()
    };
    let added =
        marked(1).into_iter().map(|item| match other.dependencies().map(|graph| graph.units()[item].head) {
            Some(Head::Unit(head)) => {
                format!(
                    "{} →{} {}",
                    item::words(other, item),
                    item::label(other, item),
                    item::words(other, head)
                )
            }
            _ => format!("+{}", item::describe(other, item)),
        });
    let lost = marked(0).into_iter().filter(|&item| diff.twins[0][item].is_none());
    let changes: Vec<_> =
        added.chain(lost.map(|item| format!("−{}", item::describe(best, item)))).take(4).collect();
    if changes.is_empty() { "differs in details".to_owned() } else { changes.join(", ") }
}

pub(super) fn summarised(mut parses: Vec<Parse>) -> Vec<Parse> {
    if let [best, others @ ..] = &mut parses[..] {
        "the best".clone_into(&mut best.summary);
        others.iter_mut().for_each(|other| other.summary = summary(&best.annotation, &other.annotation));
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

    pub(super) fn show_parse(&mut self, rank: usize) -> Outcome {
        (self.compare.chosen_parse, self.repairs, self.compare.is_blind) = (rank, Default::default(), false);
        self.refresh_panes();
        if let Some(item) = self.compare.cursor_in(Pane::Other) {
            self.compare.put_cursor(Pane::Other, item);
        }
        Ok(())
    }

    fn rivals(&self) -> Result<usize, &'static str> {
        Some(self.parses().len()).filter(|&count| count > 1).ok_or("There is no other parse")
    }

    pub(super) fn step_parse(&mut self, by: isize) -> Outcome {
        let count = self.rivals()?;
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
        let entries = (0..self.rivals()?).map(entry).collect();
        self.pick(
            Picker::new("Parses, and how each differs from the best", entries)
                .docked()
                .selecting(self.compare.parse),
        )
    }

    pub(super) fn discriminate(&mut self) -> Outcome {
        self.discriminate_among((0..self.rivals()?).collect())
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
        let Some(((.., question), sides)) = best else {
            self.show_parse(remaining[0])?;
            return self.say(format!("That leaves parse {}; a accepts it", remaining[0] + 1));
        };
        let entry = |(answer, ranks): (&str, Vec<usize>)| {
            let detail = format!("leaves {}", count(ranks.len(), "parse"));
            Entry::new(
                answer,
                detail,
                Action::run(move |workbench| workbench.discriminate_among(ranks.clone())),
            )
        };
        let picker = Picker::new(question, ["yes", "no"].into_iter().zip(sides).map(entry).collect());
        self.show_parse(remaining[0])?;
        self.pick(picker.docked())
    }
}
