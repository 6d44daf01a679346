//! Choosing among the n-best parses: by stepping, from a list, or by answering questions.

use std::collections::BTreeMap;

use super::repairs::Repairs;
use crate::treebank::{Annotation, NodeId};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::events::Event;
use crate::workbench::item;
use crate::workbench::motion::cycled;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::{Outcome, Problem};
use crate::workbench::popup::{Action, Entry, Picker, Popups};
use crate::workbench::predictions::{Parse, Predictions};
use crate::workbench::wording::{counted, percentage, with_article};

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
            format!("Is “{words}” {}?", with_article(label))
        }
        _ => format!("Is “{words}” tagged {label}?"),
    }
}

/// Shows one of the n-best, with the cursor where it first differs from the best.
pub fn show_parse(compare: &mut Compare, repairs: &mut Repairs, agenda: &mut Agenda, rank: usize) {
    (compare.chosen_parse, compare.rival, compare.is_blind) = (rank, None, false);
    repairs.clear();
    agenda.emit(Event::PanesOutdated);
    agenda.then(|compare: &mut Compare| {
        if let Some(item) = compare.departures.first().copied().or(compare.cursor_in(Pane::Other)) {
            compare.put_cursor(Pane::Other, item);
        }
    });
}

/// The parses of the sentence on screen, if there is a choice among them.
fn several<'a>(compare: &Compare, predictions: &'a Predictions) -> Result<&'a [Parse], Problem> {
    let parses = predictions.parses(compare.sentence);
    if parses.len() > 1 { Ok(parses) } else { Err("There is no other parse".into()) }
}

pub fn step_parse(
    compare: &Compare,
    predictions: &Predictions,
    notices: &mut Notices,
    agenda: &mut Agenda,
    by: isize,
) -> Outcome {
    let parses = several(compare, predictions)?;
    let rank = cycled(compare.chosen_parse, by, parses.len());
    agenda.then_with(show_parse, rank);
    notices.say(format!("Parse {} of {}: {}", rank + 1, parses.len(), parses[rank].summary))
}

pub fn pick_parse(compare: &Compare, predictions: &Predictions, popups: &mut Popups) -> Outcome {
    let entry = |(rank, parse): (usize, &Parse)| {
        let share = predictions.share(compare.sentence, rank);
        let share = share.map_or_else(String::new, |share| percentage(share as f32));
        Entry::new(format!("{:>2}  {}", rank + 1, parse.summary), share, Action::Parse(rank))
    };
    let entries = several(compare, predictions)?.iter().enumerate().map(entry).collect();
    let picker = Picker::new("Parses, and how each differs from the best", entries);
    popups.pick(picker.docked().selecting(compare.parse))
}

pub fn discriminate(compare: &Compare, predictions: &Predictions, agenda: &mut Agenda) -> Outcome {
    let ranks = (0..several(compare, predictions)?.len()).collect();
    agenda.then_with(discriminate_among, ranks);
    Ok(())
}

/// Asks the question that splits the probability of the remaining parses most evenly.
fn discriminate_among(
    compare: &Compare,
    predictions: &Predictions,
    notices: &mut Notices,
    agenda: &mut Agenda,
    remaining: Vec<usize>,
) -> Outcome {
    let parses = predictions.parses(compare.sentence);
    // For each claim, its item in the first parse that makes it, and all the parses that do.
    let mut claims = BTreeMap::<Claim, (usize, Vec<usize>)>::new();
    for (rank, parse) in parses.iter().enumerate().filter(|(rank, _)| remaining.contains(rank)) {
        for item in 0..item::count(&parse.annotation) {
            let Some(claim) = claim(&parse.annotation, item) else { continue };
            let (_, ranks) = claims.entry(claim).or_insert((item, Vec::new()));
            ranks.extend((ranks.last() != Some(&rank)).then_some(rank));
        }
    }
    let share = |&rank: &usize| predictions.share(compare.sentence, rank);
    let weight = |ranks: &[usize]| ranks.iter().filter_map(share).sum::<f64>();
    let imbalance = |yes: &[usize]| (2.0 * weight(yes) - weight(&remaining)).abs();
    let disputed = claims.into_iter().filter(|(_, (_, yes))| yes.len() < remaining.len());
    let Some((claim, (item, yes))) =
        disputed.min_by(|(_, (_, a)), (_, (_, b))| imbalance(a).total_cmp(&imbalance(b)))
    else {
        agenda.then_with(show_parse, remaining[0]);
        return notices.say(format!("That leaves parse {}; a accepts it", remaining[0] + 1));
    };
    // The parse on screen is one that says yes, with the cursor on what is asked about.
    agenda.then_with(show_parse, yes[0]);
    agenda.then(move |compare: &mut Compare| compare.put_cursor(Pane::Other, item));
    let title = question(&parses[yes[0]].annotation, item, claim);
    let no = remaining.iter().copied().filter(|rank| !yes.contains(rank)).collect();
    let entry = |(answer, ranks): (&str, Vec<usize>)| {
        let detail = format!("leaves {}", counted(ranks.len(), "parse"));
        Entry::new(answer, detail, Action::Run(Call::with(discriminate_among, ranks)))
    };
    let picker = Picker::new(title, [("yes", yes), ("no", no)].map(entry).into());
    agenda.then_with(Popups::pick, picker.docked().by_initial());
    Ok(())
}
