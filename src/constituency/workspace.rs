//! What a pass's classifiers say of each state of one sentence.

use super::derivation::{Direction, Extension, Step};
use super::pass::{FeatureExtractor, Pass};
use super::questions::{Answerer, BRIEF_QUESTIONS, ClassIndex, Glimpse, Script};
use super::scorer;
use super::sentence::Sentence;
use super::span_constraints::SpanConstraints;
use super::state::{Arena, Link, Phase, Place, State};
use super::vocabularies::PhraseVocabularies;
use crate::learn::{About, Classifier, Decision};

/// The states of one sentence, with the scratch space to question them.
pub(super) struct Workspace<'a> {
    pub arena: Arena<'a>,
    pub vocabularies: &'a PhraseVocabularies,
    /// In training, the fold of the sentence, whose own choices the counts must leave out.
    pub fold: Option<u8>,
    pub span_constraints: SpanConstraints,
    extractor: &'a FeatureExtractor,
    index: ClassIndex,
    slots: Vec<Place>,
    keys: Vec<(u16, u32)>,
    rows: Vec<u16>,
    /// Whether `rows` has the answers to the brief questions only.
    is_brief: bool,
    probabilities: Vec<f32>,
}

impl<'a> Workspace<'a> {
    pub fn new(
        extractor: &'a FeatureExtractor,
        vocabularies: &'a PhraseVocabularies,
        sentence: &'a Sentence,
    ) -> Self {
        let is_mirrored = extractor.direction == Direction::Backward;
        Self {
            arena: Arena::new(sentence, vocabularies, &extractor.sequences, is_mirrored),
            index: ClassIndex::new(&extractor.program, sentence),
            fold: None,
            span_constraints: SpanConstraints::default(),
            slots: Vec::new(),
            keys: Vec::new(),
            rows: Vec::new(),
            is_brief: false,
            probabilities: Vec::new(),
            vocabularies,
            extractor,
        }
    }

    /// The tagger's few best tags for a state's word.
    pub fn likely_tags(&self, state: State) -> &'a [(u16, f32)] {
        &self.arena.sentence.words[usize::from(self.arena.node(state.node).head)].tags
    }

    fn is_ranking(&self, state: State) -> bool {
        state.phase == Phase::Tag && self.extractor.ranks_tags
    }

    /// Whether a classifier has anything to decide in this state.
    pub fn has_choice(&self, state: State) -> bool {
        let word = &self.arena.sentence.words[usize::from(self.arena.node(state.node).head)];
        state.phase != Phase::Tag
            || !word.is_tagged && (!self.extractor.ranks_tags || word.tags.len() > 1)
    }

    /// Which of a classifier's classes or candidates a step is, if any.
    pub fn answer(&self, state: State, step: Step<u16>) -> Option<u16> {
        match step {
            Step::Tag(tag) if self.is_ranking(state) => self
                .likely_tags(state)
                .iter()
                .position(|&(likely, _)| likely == tag)
                .map(|place| place as u16),
            _ => Some(self.vocabularies.class(step)),
        }
    }

    pub fn count_keys(&mut self, state: State) -> Vec<u64> {
        let script = self.extractor.program.script(state.phase);
        Answerer::new(script, &self.arena, &self.index, state.node, &mut self.slots)
            .count_keys()
            .map(|(_, key)| key)
            .collect()
    }

    pub fn glimpse(&mut self, state: State) -> Glimpse {
        let script = self.extractor.program.script(state.phase);
        Answerer::new(script, &self.arena, &self.index, state.node, &mut self.slots).glimpse()
    }

    /// The state's row, or one for each likely tag.
    pub fn rows(&mut self, state: State) -> &[u16] {
        let script = self.extractor.program.script(state.phase);
        self.rows.clear();
        self.is_brief = false;
        if self.is_ranking(state) {
            for &(tag, _) in self.likely_tags(state) {
                let tagged = self.arena.apply(state, Step::Tag(tag));
                self.write_row(script, state.phase, tagged.node);
                self.arena.nodes.pop();
            }
        } else {
            self.write_row(script, state.phase, state.node);
        }
        &self.rows
    }

    fn write_row(&mut self, script: &Script, phase: Phase, node: Place) {
        let answerer = Answerer::new(script, &self.arena, &self.index, node, &mut self.slots);
        let counts = &self.extractor.fold_counts[phase as usize];
        answerer.write_row(counts, self.fold, &mut self.keys, &mut self.rows);
    }

    /// Fills `probabilities`. The further questions are answered only if the trees come to them.
    fn classify(&mut self, classifier: &Classifier, state: State) {
        let brief = self.extractor.program.brief_script(state.phase);
        let first_stage = classifier.first_stage(BRIEF_QUESTIONS);
        match brief.zip(first_stage).filter(|_| !self.is_ranking(state)) {
            Some((brief, first_stage)) => {
                self.rows.clear();
                self.is_brief = true;
                self.write_row(brief, state.phase, state.node);
                if !first_stage.settles(&self.rows, &mut self.probabilities) {
                    self.rows(state);
                    first_stage.go_on(&self.rows, &mut self.probabilities);
                }
            }
            None => {
                self.rows(state);
                classifier.probabilities(&self.rows, &mut self.probabilities);
            }
        }
    }

    /// Replaces `steps` with the steps open in a state whose log probability is above `floor`, and
    /// in any case the likeliest. `permits` can rule steps out; their probability goes to the rest.
    pub fn steps(
        &mut self,
        classifiers: &[Classifier; 3],
        state: State,
        floor: f32,
        permits: impl Fn(&Arena, Step<u16>) -> bool,
        steps: &mut Vec<(Step<u16>, f32)>,
    ) {
        steps.clear();
        if !self.has_choice(state) {
            steps.push((Step::Tag(self.arena.node(state.node).tag), 0.0));
            return;
        }
        self.classify(&classifiers[state.phase as usize], state);
        let candidates = self.is_ranking(state).then(|| self.likely_tags(state));
        let step = |class: usize| match candidates {
            Some(tags) => Step::Tag(tags[class].0),
            None => self.vocabularies.step(state.phase, class),
        };
        // Most labels are hopeless, and are left out early unless a constraint may need them.
        let is_free = self.span_constraints.is_empty();
        let (share, mut total, mut best) = (floor.exp(), 0.0, 0.0_f32);
        for (class, &probability) in self.probabilities.iter().enumerate() {
            let (step, probability) = (step(class), probability.max(1e-20));
            if self.is_open(state, step) && permits(&self.arena, step) {
                total += probability;
                if probability >= best || probability >= total * share || !is_free {
                    best = probability.max(best);
                    steps.push((step, probability));
                }
            }
        }
        if !is_free {
            self.keep_constraints(state, steps);
            best = steps.iter().fold(0.0, |best, &(_, probability)| probability.max(best));
        }
        let least = best.min(total * share);
        steps.retain(|&(_, probability)| probability >= least);
        steps.iter_mut().for_each(|(_, probability)| *probability = (*probability / total).ln());
    }

    /// The scorer's probability for the phrase of the state that [`Self::steps`] was last given.
    pub fn constituent_probability(&mut self, pass: &Pass, state: State) -> Option<f32> {
        let scorer =
            pass.scorer.as_ref().filter(|_| self.arena.node(state.node).awaits_scoring())?;
        if self.is_brief {
            self.rows(state);
        }
        scorer.probabilities(&self.rows, &mut self.probabilities);
        Some(self.probabilities[usize::from(scorer::RIGHT)])
    }

    /// Leaves the steps that keep the constraints, at the model's own price for them.
    fn keep_constraints(&self, state: State, steps: &mut Vec<(Step<u16>, f32)>) {
        const UNHEARD_OF: f32 = 0.02;
        let node = self.arena.node(state.node);
        if state.phase == Phase::Extend
            && self
                .span_constraints
                .is_no_phrase(self.arena.node(node[Link::Opener]).first, node.last)
        {
            let closing =
                steps.iter_mut().filter(|(step, _)| *step == Step::Extend(Extension::Left));
            closing.for_each(|(_, probability)| *probability *= UNHEARD_OF);
        } else if state.phase == Phase::Label
            && self.span_constraints.is_no_phrase(node.first, node.last)
        {
            *steps = vec![(
                Step::Label(self.vocabularies.several),
                steps.iter().map(|(_, probability)| probability).sum(),
            )];
        } else if state.phase == Phase::Label {
            let new = self
                .span_constraints
                .missing(&self.arena, node)
                .filter(|&label| usize::from(label) >= self.vocabularies.symbols.len());
            steps.extend(new.map(|label| (Step::Label(label), UNHEARD_OF)));
        }
        let permits = |&(step, _): &(Step<u16>, f32)| {
            self.span_constraints.permits(&self.arena, node, step, self.vocabularies)
        };
        // Only a constraint past any tree's means, such as five labels on one word, leaves no step.
        if steps.iter().any(permits) {
            steps.retain(permits);
        }
    }

    #[inline(always)]
    fn is_open(&self, state: State, step: Step<u16>) -> bool {
        let node = self.arena.node(state.node);
        let is_whole = node[Link::Left] == 0 && node[Link::WordAfter] == 0;
        // The stand-in for an outer node with several children can be nothing but the root.
        let several = self.vocabularies.several;
        match step {
            Step::Tag(_) => true,
            Step::Label(label) => {
                label != several
                    || is_whole && node.children > 1
                    || self.vocabularies.labels.len() == 1
            }
            Step::Extend(Extension::Unary) if node.label == several => false,
            Step::Extend(extension) => self.arena.allows(state, extension),
        }
    }

    /// The record of taking `step` in `state`, unless the classifier had no say in it.
    pub fn decision(
        &mut self,
        classifiers: &[Classifier; 3],
        state: State,
        step: Step<u16>,
        about: About,
    ) -> Option<Decision> {
        let answer = self.answer(state, step).filter(|_| self.has_choice(state))?;
        let (classifier, rows) = (&classifiers[state.phase as usize], self.rows(state).to_vec());
        if self.is_ranking(state) {
            let names = self
                .likely_tags(state)
                .iter()
                .map(|&(tag, _)| self.vocabularies.symbols.name(tag).to_owned());
            return Some(Decision::of_candidate(about, classifier, rows, names.collect(), answer));
        }
        let decision = Decision::of_class(about, classifier, rows, answer);
        let open =
            Extension::ALL.into_iter().filter(|&other| self.is_open(state, Step::Extend(other)));
        Some(if state.phase == Phase::Extend {
            decision.among(open.map(|e| e as u16).collect())
        } else {
            decision
        })
    }
}
