//! A trained phrase parser, and how it searches.

use std::sync::OnceLock;

use super::chart::{Chart, LONGEST_CHARTED, Rules};
use super::derivation::{Step, build};
use super::grammar::Grammar;
use super::pass::{Pass, Tuning};
use super::search::{AdviceGuide, Beam, Found, Guide, StackDecoder};
use super::sentence::{Sentence, Token};
use super::span_constraints::SpanConstraints;
use super::vocabularies::PhraseVocabularies;
use super::workspace::Workspace;
use crate::advice::Advice;
use crate::learn::{Classifier, Vocabulary};
use crate::treebank::PhraseTree;
use crate::treebank::edit::Constraint;

/// The states that `atr`, or a list of `spatter`'s parses, may visit for each word and parse.
const STATES_PER_WORD: usize = 40;
/// The memory cap for `spatter`'s best parse. It lets as many be proved best as in the paper.
const PROVING_STATES: usize = 150_000;
const FIRST_PHASE_STATES_PER_WORD: usize = 100;
/// The beams of a pass that has no [`Tuning`].
const BEAM: Beam = Beam { width: 4, threshold: 2.75, shares: false };
const GUIDING_BEAM: Beam = Beam { width: 4, threshold: 2.5, shares: false };
/// A constraint asks for what the model finds unlikely, and the way there starts some words
/// earlier.
const CONSTRAINED_BEAM: Beam = Beam { width: 10, threshold: 6.0, shares: false };
const ADVISED_WIDTH: usize = 8;
/// The probability that is left for all the parses that a beam did not keep.
const OUTSIDE_THE_BEAM: f32 = 0.05;

#[derive(Clone, Debug)]
pub(super) enum Search {
    TwoPhase,
    Charted(Grammar),
    /// A beam in one direction, guided by a first beam in the other if there is such a pass.
    Beam(Option<Box<Pass>>),
}

#[derive(Clone, Debug)]
pub(super) struct Parts {
    pub vocabularies: PhraseVocabularies,
    /// The text of the question files, which are compiled on loading.
    pub questions: Vec<String>,
    pub pass: Pass,
    pub search: Search,
}

impl Search {
    pub fn guide_mut(&mut self) -> Option<&mut Pass> {
        if let Self::Beam(guide) = self { guide.as_deref_mut() } else { None }
    }
}

impl Parts {
    pub fn passes(&self) -> impl Iterator<Item = &Pass> {
        let guide = if let Search::Beam(guide) = &self.search { guide.as_deref() } else { None };
        std::iter::once(&self.pass).chain(guide)
    }
}

#[derive(Clone, Debug)]
pub struct PhraseParser {
    pub(super) parts: Parts,
    rules: OnceLock<Rules>,
}

#[derive(Clone, Copy, Debug)]
pub struct ParseOptions<'a> {
    /// How many parses to return at most.
    pub best: usize,
    /// Phrases that every parse must have, or must not.
    pub constraints: &'a [Constraint],
    /// A tree over the same words that a beam should not change without good reason.
    pub draft: Option<&'a PhraseTree>,
    /// The memory cap of the papers' searches, in states.
    pub most_states: Option<usize>,
    /// Only a beam takes it.
    pub advice: Option<&'a Advice>,
}

#[derive(Clone, Debug)]
pub struct PhraseParse {
    pub tree: PhraseTree,
    pub log_probability: f64,
    /// For each node, the probability that it is right, where the search can tell.
    pub confidences: Vec<Option<f32>>,
    /// Whether no better parse exists under the model. A beam cannot tell.
    pub is_proved_best: Option<bool>,
    /// Why the grammar was not used.
    pub fallback: Option<&'static str>,
}

impl PhraseParser {
    pub(super) fn new(parts: Parts) -> Self {
        Self { parts, rules: OnceLock::new() }
    }

    pub fn grammar(&self) -> Option<&Grammar> {
        if let Search::Charted(grammar) = &self.parts.search { Some(grammar) } else { None }
    }

    /// Replaces the grammar of a parser that has one, and says whether it did.
    pub fn set_grammar(&mut self, grammar: Grammar) -> bool {
        let Search::Charted(own) = &mut self.parts.search else { return false };
        (*own, self.rules) = (grammar, OnceLock::new());
        true
    }

    /// The name by which questions know a word's cluster.
    pub fn cluster_name(&self, word: &str) -> Option<&str> {
        let vocabularies = &self.parts.vocabularies;
        let words = &vocabularies.clustered;
        let value = words.id(&word.to_lowercase()).or_else(|| words.id(word))?;
        Some(vocabularies.clusters.name(vocabularies.cluster_of(value)))
    }

    /// For each pass: extensions, which matter most, then labels, tags and the scorer.
    pub fn classifiers(&self) -> Vec<&Classifier> {
        let mut all = Vec::new();
        for Pass { classifiers: [tags, extensions, labels], scorer, .. } in self.parts.passes() {
            all.extend([extensions, labels, tags].into_iter().chain(scorer));
        }
        all
    }

    /// Single trees read in one direction, and have no scorer.
    pub fn prunable(&mut self) -> Vec<&mut Classifier> {
        self.parts.pass.classifiers.iter_mut().collect()
    }

    pub(super) fn in_workspace<T>(
        &self,
        pass: &Pass,
        tokens: &[Token],
        constraints: &[Constraint],
        work: impl FnOnce(&mut Workspace) -> T,
    ) -> T {
        let sentence = Sentence::new(tokens, &self.parts.vocabularies, pass.extractor.direction);
        let mut workspace = Workspace::new(&pass.extractor, &self.parts.vocabularies, &sentence);
        workspace.span_constraints = SpanConstraints::new(
            constraints,
            tokens.len(),
            &self.parts.vocabularies,
            pass.extractor.direction,
        );
        work(&mut workspace)
    }

    /// The best parses, best first and all different. Any tokens get at least one, but none get
    /// none.
    pub fn parse(&self, tokens: &[Token], options: &ParseOptions) -> Vec<PhraseParse> {
        if tokens.is_empty() {
            return Vec::new();
        }
        let (pass, wanted) = (&self.parts.pass, options.best.max(1));
        let usual_states = STATES_PER_WORD * tokens.len().max(20) * wanted.min(10);
        let most_states = options.most_states.unwrap_or(usual_states);
        let (mut fallback, mut new_labels) = (None, Vec::new());
        let (found, is_proved_best) =
            self.in_workspace(pass, tokens, options.constraints, |workspace| {
                new_labels.clone_from(&workspace.span_constraints.new_labels);
                let (found, is_proved) = match &self.parts.search {
                    Search::Beam(guide) => {
                        return (self.beam(workspace, guide.as_deref(), tokens, options), None);
                    }
                    Search::TwoPhase => self.two_phase(workspace, options, most_states),
                    Search::Charted(grammar) => self
                        .charted(workspace, grammar, wanted, most_states)
                        .unwrap_or_else(|why| {
                            fallback = Some(why);
                            StackDecoder::new(
                                workspace,
                                &pass.classifiers,
                                None,
                                wanted,
                                most_states,
                            )
                            .seeded_greedily()
                        }),
                };
                (found, Some(is_proved))
            });
        let parse = |(rank, found): (usize, &Found)| PhraseParse {
            is_proved_best: is_proved_best.map(|is_proved| is_proved && rank == 0),
            fallback,
            ..self.tree_of(found, tokens, &new_labels)
        };
        found.iter().enumerate().map(parse).collect()
    }

    /// A list of parses is sought within `most_states`. Only the best has the room for a proof, and
    /// not under an annotator's corrections, which must be answered at once.
    fn two_phase(
        &self,
        workspace: &mut Workspace,
        options: &ParseOptions,
        most_states: usize,
    ) -> (Vec<Found>, bool) {
        let (pass, wanted) = (&self.parts.pass, options.best.max(1));
        let is_constrained = !workspace.span_constraints.is_empty();
        let mut listed = Vec::new();
        if wanted > 1 || is_constrained {
            let decoder =
                StackDecoder::new(workspace, &pass.classifiers, None, wanted, most_states);
            let (found, is_proved) = decoder.in_two_phases(most_states, false);
            if is_proved || is_constrained {
                return (found, is_proved);
            }
            listed = found;
        }
        let first_states = FIRST_PHASE_STATES_PER_WORD * workspace.arena.sentence.len();
        let cap = options.most_states.unwrap_or(PROVING_STATES.max(first_states));
        let mut decoder = StackDecoder::new(workspace, &pass.classifiers, None, 1, cap);
        if !pass.extractor.program.sees_inside_phrases() {
            decoder = decoder.merging();
        }
        let (mut found, is_proved) =
            decoder.in_two_phases(first_states.min(cap), options.most_states.is_none());
        listed.retain(|other| found.iter().all(|best| best.steps != other.steps));
        found.extend(listed);
        found.sort_by(|a, b| b.log_probability.total_cmp(&a.log_probability));
        found.truncate(wanted);
        (found, is_proved)
    }

    fn charted(
        &self,
        workspace: &mut Workspace,
        grammar: &Grammar,
        wanted: usize,
        most_states: usize,
    ) -> Result<(Vec<Found>, bool), &'static str> {
        let sentence = workspace.arena.sentence;
        if !workspace.span_constraints.is_empty() {
            return Err("corrections come before the grammar");
        }
        if sentence.len() > LONGEST_CHARTED {
            return Err("the sentence is too long for the grammar's chart");
        }
        let rules = self.rules.get_or_init(|| Rules::new(grammar, &self.parts.vocabularies));
        let chart = Chart::new(rules, sentence).ok_or("the grammar has no parse")?;
        let decoder = StackDecoder::new(
            workspace,
            &self.parts.pass.classifiers,
            Some(&chart),
            wanted,
            most_states,
        );
        Some(decoder.seeded_greedily())
            .filter(|(found, _)| !found.is_empty())
            .ok_or("the search reached its memory cap within the grammar")
    }

    /// What steers the forward beam: a first pass backward, the draft, and the adviser.
    pub(super) fn guide(
        &self,
        first: Option<&Pass>,
        tokens: &[Token],
        options: &ParseOptions,
    ) -> Guide {
        let mut guide = first.map_or_else(Guide::default, |first| {
            let (beam, share) = match first.tuning {
                _ if !options.constraints.is_empty() => (CONSTRAINED_BEAM, Guide::USUAL_SHARE),
                Some(tuning) => (tuning.beam(), tuning.guiding_share),
                None => (GUIDING_BEAM, Guide::USUAL_SHARE),
            };
            let search =
                |workspace: &mut Workspace| beam.search(workspace, first, &Guide::default());
            let lattice = self.in_workspace(first, tokens, options.constraints, search);
            Guide::new(&lattice, tokens.len(), share)
        });
        let vocabularies = &self.parts.vocabularies;
        if let Some(draft) = options.draft {
            guide.lean_toward(draft, vocabularies);
        }
        guide.advice = options.advice.map(|own| AdviceGuide::new(own, tokens.len(), vocabularies));
        guide
    }

    fn beam(
        &self,
        workspace: &mut Workspace,
        first: Option<&Pass>,
        tokens: &[Token],
        options: &ParseOptions,
    ) -> Vec<Found> {
        let usual = self.parts.pass.tuning.map_or(BEAM, Tuning::beam);
        let mut beam = if options.constraints.is_empty() { usual } else { CONSTRAINED_BEAM };
        let guide = self.guide(first, tokens, options);
        let (advice, reach) = (guide.advice.as_ref(), guide.reach());
        if advice.is_some() {
            beam.width = beam.width.max(ADVISED_WIDTH);
            beam.threshold += reach;
        }
        let (pass, wanted) = (&self.parts.pass, options.best.max(1));
        let mut found = beam.search(workspace, pass, &guide).best(wanted, advice);
        found.iter_mut().for_each(|found| found.log_probability += (1.0 - OUTSIDE_THE_BEAM).ln());
        if found.len() < wanted {
            // An easy sentence leaves few rivals in the beam. A wider one only adds to the list's
            // end, so that asking for more parses never changes the first.
            let threshold = 5.0 * BEAM.threshold + 2.0 * reach;
            let wide = Beam { width: beam.width.max(wanted.min(64)), threshold, ..beam };
            let wider = wide.search(workspace, pass, &guide).best(wanted, advice);
            append_outsiders(&mut found, wider, wanted);
        }
        found
    }

    fn tree_of(&self, found: &Found, tokens: &[Token], new_labels: &[String]) -> PhraseParse {
        let (symbols, direction) =
            (&self.parts.vocabularies.symbols, self.parts.pass.extractor.direction);
        let mut read = 0;
        let name = |&step: &Step<u16>| match step {
            Step::Tag(tag) => {
                read += 1;
                let token = &tokens[direction.span(read - 1, read, tokens.len()).0];
                // A given tag that training never saw is kept as it was given.
                Step::Tag(
                    token
                        .tags
                        .first()
                        .filter(|_| tag == Vocabulary::OTHER)
                        .map_or(symbols.name(tag), |tag| tag.0),
                )
            }
            Step::Extend(extension) => Step::Extend(extension),
            Step::Label(label) => Step::Label(
                usize::from(label)
                    .checked_sub(symbols.len())
                    .map_or(symbols.name(label), |new| &new_labels[new]),
            ),
        };
        let steps: Vec<_> = found.steps.iter().map(name).collect();
        let (tree, nodes) =
            build(&steps, &tokens.iter().map(|token| token.word).collect::<Vec<_>>(), direction);
        let mut confidences = vec![None; tree.node_count()];
        for (step, node) in nodes {
            confidences[node.index()] =
                found.confidences.as_ref().map(|all| all[step]).filter(|p| p.is_finite());
        }
        PhraseParse {
            tree,
            log_probability: found.log_probability.into(),
            confidences,
            is_proved_best: None,
            fallback: None,
        }
    }
}

/// Fills a list up with the parses that only a wider beam found, as its least likely.
fn append_outsiders(found: &mut Vec<Found>, mut wider: Vec<Found>, wanted: usize) {
    wider.retain(|more| found.iter().all(|known| known.steps != more.steps));
    wider.truncate(wanted - found.len());
    let total: f32 = wider.iter().map(|more| more.log_probability.exp()).sum();
    let discount = (OUTSIDE_THE_BEAM / total).min(1.0).ln();
    let least = found.last().map_or(0.0, |last| last.log_probability);
    wider
        .iter_mut()
        .for_each(|more| more.log_probability = least.min(more.log_probability + discount));
    found.extend(wider);
}
