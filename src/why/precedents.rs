//! The places in a treebank that are most like a decision, and what was chosen there.

use std::ops::Range;
use std::sync::Arc;

use compact_str::CompactString;
use rayon::prelude::*;

use super::replay::item;
use crate::advice::Advice;
use crate::constituency::BACKWARD;
use crate::learn::{Cancelled, Contrast, Progress, Role};
use crate::model::Model;
use crate::treebank::Annotation;

const NEAREST: usize = 8;
/// Sentences are replayed until they have this many decisions, which take about 100 MB.
const MOST_DECISIONS: usize = 400_000;
const BATCH: usize = 64;
/// Every feature counts at least this share of the mean weight, so that ties go to the likest.
const LEAST_WEIGHT: f32 = 0.2;
/// The share of the weight on which a place must agree, to be listed and to speak against gold.
const SIMILAR: f32 = 0.4;
const VERY_SIMILAR: f32 = 0.75;

struct Event {
    role: Role,
    /// The two directions of reading ask mirrored questions, so their rows cannot be compared.
    second_opinion: Option<&'static str>,
    /// Its place among its sentence's decisions.
    decision: usize,
    choice: CompactString,
    row: Box<[u16]>,
    words: Range<usize>,
}

struct Replayed {
    annotation: Arc<Annotation>,
    events: Vec<Event>,
    advice: Option<Arc<Advice>>,
}

/// The main decisions of a treebank's own analyses, by sentence.
#[derive(Clone, Default)]
pub struct Precedents(Vec<Option<Arc<Replayed>>>);

#[derive(Clone, Debug)]
pub struct Precedent {
    pub sentence: usize,
    pub item: usize,
    /// What was decided there.
    pub title: String,
    /// The side of the contrast that it takes.
    pub side: usize,
    similarity: f32,
}

/// The likest first.
#[derive(Clone, Debug, Default)]
pub struct Found(pub Vec<Precedent>);

impl Found {
    pub(super) fn all_side_with_the_first(&self) -> bool {
        let agrees = |own: &Precedent| own.side == 0 && own.similarity >= VERY_SIMILAR;
        self.0.len() == NEAREST && self.0.iter().all(agrees)
    }
}

fn replay(model: &Model, annotation: &Arc<Annotation>) -> Arc<Replayed> {
    let decisions = model.explain(annotation);
    let events = decisions.iter().enumerate().filter_map(|(at, decision)| {
        let second_opinion = decision.about.second_opinion;
        let (_, row, _) =
            decision.event().filter(|_| matches!(second_opinion, None | Some(BACKWARD)))?;
        Some(Event {
            role: decision.about.issue.role,
            second_opinion,
            decision: at,
            choice: decision.chosen_name().into(),
            row: row.into(),
            words: decision.about.issue.span.clone(),
        })
    });
    let advice = model.advice(annotation);
    Arc::new(Replayed { annotation: Arc::clone(annotation), events: events.collect(), advice })
}

/// How alike an encoder finds two runs of words, by the first and the last of each.
fn likeness(own: (&Advice, &Range<usize>), other: (&Advice, &Range<usize>)) -> f32 {
    let ends = |words: &Range<usize>| [words.start, words.end.saturating_sub(1)];
    let pairs = ends(own.1).into_iter().zip(ends(other.1));
    pairs.map(|(word, other_word)| own.0.likeness(word, other.0, other_word)).sum::<f32>() / 2.0
}

impl Precedents {
    /// Replays the sentences that have changed since these were gathered, by the same model.
    pub fn updated(
        &self,
        model: &Model,
        sentences: &[Option<Arc<Annotation>>],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        progress.stage("finding precedents", sentences.len() as u64);
        let (mut all, mut decisions) = (Vec::new(), 0);
        for batch in sentences.chunks(BATCH) {
            let first = all.len();
            let replayed = batch.par_iter().enumerate().map(|(offset, annotation)| {
                let annotation = annotation.as_ref()?;
                let known = self.0.get(first + offset).and_then(Option::as_ref);
                let known = known.filter(|known| Arc::ptr_eq(&known.annotation, annotation));
                Some(known.map_or_else(|| replay(model, annotation), Arc::clone))
            });
            all.par_extend(replayed);
            decisions += all[first..].iter().flatten().map(|own| own.events.len()).sum::<usize>();
            progress.advance(batch.len() as u64)?;
            if decisions >= MOST_DECISIONS {
                break;
            }
        }
        Ok(Self(all))
    }

    /// `weights` say how much each feature mattered. `except` is the number of the decision's own
    /// sentence, which is given too if it could be read.
    pub fn find(
        &self,
        model: &Model,
        contrast: &Contrast,
        weights: &[f32],
        (except, sentence): (usize, Option<&Annotation>),
        progress: &dyn Progress,
    ) -> Result<Found, Cancelled> {
        let Some(rival) = &contrast.rival else { return Ok(Found::default()) };
        let (Some(own_row), Some(rival_row)) = (contrast.row(&contrast.own), contrast.row(rival))
        else {
            return Ok(Found::default());
        };
        let least =
            LEAST_WEIGHT * weights.iter().sum::<f32>() / weights.len() as f32 + f32::EPSILON;
        let weights: Vec<f32> = weights.iter().map(|weight| weight + least).collect();
        let total: f32 = weights.iter().sum();
        let similarity = |one: &[u16], other: &[u16]| {
            let agreed = one
                .iter()
                .zip(other)
                .zip(&weights)
                .map(|((a, b), weight)| if a == b { *weight } else { 0.0 });
            agreed.sum::<f32>() / total
        };
        let role = contrast.decision.about.issue.role;
        let weigh = |event: &Event| {
            // A head's name means nothing in another sentence, so it goes by which link it is like.
            if matches!(role, Role::Head | Role::Antecedent) && contrast.is_ranking() {
                let alike = [own_row, rival_row].map(|row| similarity(row, &event.row));
                let side = usize::from(alike[1] > alike[0]);
                return Some((alike[side], side));
            }
            let side = [&contrast.own, rival].iter().position(|side| side.name == event.choice)?;
            Some((similarity([own_row, rival_row][side], &event.row), side))
        };
        let mut nearest = Vec::new();
        for (sentence, replayed) in self.0.iter().enumerate().filter(|&(at, _)| at != except) {
            progress.advance(0)?;
            let Some(replayed) = replayed else { continue };
            let alike = replayed.events.iter().filter(|event| {
                event.role == role
                    && event.second_opinion == contrast.decision.about.second_opinion
                    && event.row.len() == own_row.len()
            });
            let weighed =
                alike.filter_map(|event| Some((weigh(event)?, sentence, replayed, event.decision)));
            nearest.extend(weighed.filter(|((similarity, _), ..)| *similarity >= SIMILAR));
        }
        // Of the places that the trees find alike, an encoder picks those of like meaning.
        if let Some(own) = sentence.and_then(|own| model.advice(own)) {
            let words = &contrast.decision.about.issue.span;
            for ((similarity, _), _, replayed, at) in &mut nearest {
                let event = replayed.events.iter().find(|event| event.decision == *at);
                if let Some((other, event)) = replayed.advice.as_deref().zip(event) {
                    *similarity =
                        similarity.midpoint(likeness((&own, words), (other, &event.words)));
                }
            }
        }
        let likest_first = |a: &((f32, _), usize, _, usize), b: &((f32, _), usize, _, usize)| {
            b.0.0.total_cmp(&a.0.0).then((a.1, a.3).cmp(&(b.1, b.3)))
        };
        if nearest.len() > NEAREST {
            nearest.select_nth_unstable_by(NEAREST, likest_first);
            nearest.truncate(NEAREST);
        }
        nearest.sort_by(likest_first);
        let precedent = |((similarity, side), sentence, replayed, at): (
            (f32, usize),
            usize,
            &Arc<Replayed>,
            usize,
        )| {
            progress.advance(0).ok()?;
            let decision = model.explain(&replayed.annotation).into_iter().nth(at)?;
            Some(Precedent {
                sentence,
                item: item(&decision),
                title: decision.title,
                side,
                similarity,
            })
        };
        Ok(Found(nearest.into_iter().filter_map(precedent).collect()))
    }
}
