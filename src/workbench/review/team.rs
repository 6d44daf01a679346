//! Working beside other annotators: blind to them, or settling where they disagree.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::score::agreement;
use crate::store::{ADJUDICATED, Opinion, View};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::{Compare, Pane};
use crate::workbench::corpus::{Corpus, once_saved};
use crate::workbench::keymap::Keymap;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::Popups;
use crate::workbench::results::{Place, PlaceList, Results, Rival, Rivals};
use crate::workbench::wording::counted;

pub fn toggle_others(corpus: &Corpus, agenda: &mut Agenda) -> Outcome {
    let (view, said) = match corpus.treebank.view() {
        View::Original => return Err("--original ignores all journals".into()),
        View::Only(_) => {
            (View::Everyone, "Showing everyone's verdicts, the latest winning".to_owned())
        }
        View::Everyone => {
            let name = corpus.treebank.annotator();
            (View::Only(name.to_owned()), format!("Showing only the verdicts of {name}"))
        }
    };
    once_saved(agenda, Call::with(set_view, view));
    agenda.then(move |notices: &mut Notices| notices.say(said));
    Ok(())
}

fn set_view(corpus: &mut Corpus, compare: &Compare, agenda: &mut Agenda, view: View) {
    corpus.revise(compare, agenda, |treebank| treebank.set_view(view));
}

/// Shows how far each pair of annotators agree.
pub fn show_agreement(
    corpus: &mut Corpus,
    compare: &Compare,
    keymap: &Keymap,
    popups: &mut Popups,
    agenda: &mut Agenda,
) -> Outcome {
    let names: Vec<String> = corpus.treebank.annotators().into_iter().map(str::to_owned).collect();
    if names.len() < 2 || corpus.has_unsaved() {
        return Err("Agreement needs the saved verdicts of two annotators or more".into());
    }
    let (_, reviewed) = corpus.revise(compare, agenda, |treebank| treebank.reviewed_by(&names));
    let opinions = names.iter().zip(&reviewed);
    let opinions =
        opinions.map(|(name, own)| (name.as_str(), own.iter().map(Option::as_deref).collect()));
    let [pairs, disagreements] = agreement(&Vec::from_iter(opinions));
    if pairs.rows.is_empty() {
        return Err(format!("No sentence has been reviewed by two of {}", names.join(", ")).into());
    }
    let mut lines: Vec<String> = pairs.to_string().lines().skip(1).map(str::to_owned).collect();
    if !disagreements.rows.is_empty() {
        let count = counted(disagreements.rows.len(), "disagreement");
        lines.extend([
            String::new(),
            format!("{count}. Close this, and {} goes through them.", keymap.way_to("adjudicate")),
        ]);
    }
    popups.show(pairs.title, lines)
}

/// The annotators whose analyses differ from the one in force, the latest first. An adjudicated
/// sentence has none.
fn dissenters(corpus: &Corpus, sentence: usize) -> Vec<Rival> {
    let mut opinions = corpus.treebank.opinions(sentence);
    opinions.sort_by_key(|opinion| Reverse(opinion.time));
    if opinions.first().is_some_and(|latest| latest.review.comment == ADJUDICATED) {
        return Vec::new();
    }
    let dissenter = |Opinion { annotator, review, .. }| {
        let differs = |theirs: &Arc<_>| {
            review.verdict.is_reviewed() && Some(theirs) != corpus.annotation(sentence)
        };
        Some(Rival {
            name: annotator,
            annotation: review.annotation.clone().filter(differs)?,
            is_person: true,
        })
    };
    opinions.into_iter().filter_map(dissenter).collect()
}

/// Lists the sentences on which annotators disagree, with the analysis in force on the left.
pub fn adjudicate(corpus: &Corpus, agenda: &mut Agenda) {
    if *corpus.treebank.view() != View::Original {
        once_saved(agenda, Call::with(set_view, View::Everyone));
    }
    agenda.then(list_disagreements);
}

fn list_disagreements(corpus: &Corpus, agenda: &mut Agenda) -> Outcome {
    let all = (0..corpus.treebank.len()).map(|sentence| (sentence, dissenters(corpus, sentence)));
    let disputed: Rivals = all.filter(|(_, dissenters)| !dissenters.is_empty()).collect();
    if disputed.is_empty() {
        return Err(match corpus.treebank.annotators().len() {
            ..2 => "Adjudication needs the verdicts of two annotators or more".into(),
            count => format!("There are no disagreements among {count} annotators").into(),
        });
    }
    let place = |&sentence| Place { shows_rival: true, ..Place::anywhere(sentence, Pane::Own) };
    let places = disputed.keys().map(place).collect();
    let title = "disagreements · a settles one for the focused side";
    agenda.then_with(Results::open, PlaceList::in_order(title, places).beside(Arc::new(disputed)));
    Ok(())
}
