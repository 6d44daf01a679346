//! Searching as you type, in the treebank's trees, the predicted ones, or where only one of them
//! matches.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::agenda::Agenda;
use super::call::Call;
use super::compare::{Compare, Pane};
use super::corpus::{Analyses, Corpus};
use super::events::Event;
use super::item;
use super::jobs::{Jobs, Slot};
use super::motion::cycled;
use super::notices::Notices;
use super::outcome::Outcome;
use super::popup::{Popups, Prompt};
use super::predictions::Predictions;
use super::results::{Place, PlaceList, Results};
use super::wording::thousands;
use crate::formats::{Document, Sentence};
use crate::learn::{Cancelled, Progress};
use crate::query::{Match, Query, TooCostly, on_one_line, pattern_for_node, pattern_for_unit};
use crate::treebank::edit::flat_tree;
use crate::treebank::{Annotation, AnnotationKind, NodeId};

/// Where to search: the pane, whether the other must not match over the same words, and a name.
const DOMAINS: [(Pane, bool, &str); 4] = [
    (Pane::Own, false, "gold"),
    (Pane::Other, false, "predicted"),
    (Pane::Own, true, "gold but not predicted"),
    (Pane::Other, true, "predicted but not gold"),
];

/// A search stops at this many matches, to bound the memory.
const MOST_PLACES: usize = 500_000;

/// The sentences that are searched between two checks for cancellation.
const BATCH_SENTENCES: usize = 2048;

#[derive(Default)]
pub struct Search {
    /// Which of the [`DOMAINS`] is searched.
    domain: usize,
    /// The pattern behind the results, if a search made them.
    pattern: Option<(String, Query)>,
    /// The sentence that was on screen when the prompt opened.
    from: usize,
    /// The patterns that were entered, the latest last.
    pub(super) history: Vec<String>,
}

/// The sentences' texts in their files, for a job to take away. Grew reads their comments.
struct SourceTexts {
    files: Vec<Arc<[Sentence]>>,
    /// Each sentence's file, and its slot there.
    places: Vec<(usize, usize)>,
}

impl SourceTexts {
    fn of(corpus: &Corpus) -> Self {
        let treebank = &corpus.treebank;
        let places = (0..treebank.len()).map(|sentence| treebank.place(sentence));
        Self {
            files: treebank.documents().map(Document::shared_sentences).collect(),
            places: places.map(|place| (place.file, place.slot)).collect(),
        }
    }

    fn get(&self, sentence: usize) -> &str {
        let (file, slot) = self.places[sentence];
        self.files[file][slot].source()
    }
}

/// Words and tagged text are searched as a tree with no phrases.
fn matches(
    query: &Query,
    sentence: usize,
    pane: Pane,
    annotation: &Annotation,
    source: &str,
) -> Result<Vec<Place>, TooCostly> {
    let flat = matches!(annotation, Annotation::Words(_) | Annotation::Tagged(_))
        .then(|| flat_tree(annotation));
    let found = flat
        .as_ref()
        .map_or_else(|| query.matches(annotation, source), |tree| query.matches_in_tree(tree))?;
    let item = |node: usize| {
        item::settle(
            annotation,
            flat.as_ref().map_or(node, |tree| tree.span(NodeId::new(node)).start),
        )
    };
    let place = |found: Match| Place {
        lit: found.nodes.into_iter().map(item).collect(),
        ..Place::at(sentence, pane, item(found.root))
    };
    Ok(found.into_iter().map(place).collect())
}

/// The words by which a match is known in the other pane: its root's, or all of a Grew matching's.
fn identity(query: &Query, place: &Place, annotation: &Annotation) -> Vec<Range<usize>> {
    match query.is_grew() {
        true => place.lit.iter().map(|&lit| item::span(annotation, lit)).collect(),
        false => Vec::from([place.words(annotation)]),
    }
}

fn search(
    query: &Query,
    domain: usize,
    sides: [Analyses; 2],
    texts: Option<SourceTexts>,
    progress: &dyn Progress,
) -> Result<Result<Vec<Place>, String>, Cancelled> {
    let (wanted, is_exclusive, _) = DOMAINS[domain];
    let in_sentence = |sentence: usize| {
        let side = |pane: Pane| sides[pane as usize][sentence].as_deref();
        // Raw text shows its parse, so that is what is searched.
        let is_raw =
            side(Pane::Own).is_some_and(Annotation::is_unanalysed) && side(Pane::Other).is_some();
        let pane = if is_raw { Pane::Other } else { wanted };
        let Some(annotation) = side(pane) else { return Ok(Vec::new()) };
        let source = texts.as_ref().map_or("", |texts| texts.get(sentence));
        let mut found = matches(query, sentence, pane, annotation, source)?;
        if is_exclusive && !found.is_empty() {
            let Some(other) = side(pane.opposite()) else { return Ok(Vec::new()) };
            let others = matches(query, sentence, pane, other, source)?;
            let others: FxHashSet<_> =
                others.iter().map(|theirs| identity(query, theirs, other)).collect();
            found.retain(|place| !others.contains(&identity(query, place, annotation)));
        }
        Ok(found)
    };
    let mut places = Vec::new();
    let batch_size = query.batch_size(BATCH_SENTENCES);
    for start in (0..sides[0].len()).step_by(batch_size) {
        progress.advance(1)?;
        let batch = (start..sides[0].len().min(start + batch_size)).into_par_iter();
        let named = |sentence| {
            in_sentence(sentence)
                .map_err(|error: TooCostly| format!("Sentence {}: {error}", sentence + 1))
        };
        match batch.map(named).collect::<Result<Vec<_>, _>>() {
            Ok(found) => places.extend(found.into_iter().flatten()),
            Err(problem) => return Ok(Err(problem)),
        }
        if places.len() > MOST_PLACES {
            break;
        }
    }
    Ok(Ok(places))
}

impl Search {
    pub fn hear(
        &mut self,
        corpus: &Corpus,
        predictions: &Predictions,
        jobs: &mut Jobs,
        event: Event,
    ) {
        match event {
            Event::Edited(sentences) if sentences.is_empty() => {}
            Event::Edited(_) | Event::ParsingEnded => self.start(corpus, predictions, jobs, false),
            Event::Renumbered(_) => self.stop(jobs),
            Event::ResultsOpened => self.pattern = None,
            _ => {}
        }
    }

    pub fn pattern(&self) -> Option<&str> {
        self.pattern.as_ref().map(|(text, _)| text.as_str())
    }

    pub fn stop(&mut self, jobs: &mut Jobs) {
        jobs.cancel(Slot::Search);
        self.pattern = None;
    }

    fn title(&self) -> String {
        format!("Search {}", DOMAINS[self.domain].2)
    }

    /// Opens the prompt, with some text in it.
    pub fn ask(&mut self, compare: &Compare, popups: &mut Popups, text: String) -> Outcome {
        self.from = compare.sentence;
        let example = match compare.is_on_graph() {
            true => "pattern { V -[obj]-> O }, or {} >obj {}",
            false => "Tregex, as in VP < (@PP < (IN < with))",
        };
        let prompt = Prompt::new(self.title(), |text| Call::with(Self::enter, text))
            .holding(text)
            .recalling(&self.history)
            .advising(format!("{example} · tab: where · ↑: history"))
            .pasting(on_one_line)
            .live(|text| Call::with(Self::search_for, text))
            .switching(|| Call::new(Self::next_domain));
        popups.ask(prompt)
    }

    fn next_domain(&mut self, popups: &mut Popups) {
        self.domain = cycled(self.domain, 1, DOMAINS.len());
        if let Some(prompt) = popups.prompt_mut() {
            prompt.title = self.title();
        }
    }

    fn enter(
        &mut self,
        compare: &Compare,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        text: String,
    ) -> Outcome {
        if self.pattern() != Some(&text) {
            self.search_for(compare, jobs, agenda, text.clone())?;
        }
        if !text.is_empty() {
            self.history.retain(|earlier| *earlier != text);
            self.history.push(text);
        }
        Ok(())
    }

    fn search_for(
        &mut self,
        compare: &Compare,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
        text: String,
    ) -> Outcome {
        if text.trim_ascii().is_empty() {
            self.stop(jobs);
            agenda.then_with(Results::replace, None);
            agenda.then_with(Results::go_to_sentence, self.from);
            return Ok(());
        }
        let query = Query::parse(&text)?;
        let is_for_graphs = query.kind() == AnnotationKind::Dependencies;
        if compare.is_on_graph() && !is_for_graphs {
            let advice =
                format!("Dependencies are searched by Grew or Semgrex, as in {{word:{text}}}");
            return Err(advice.into());
        }
        if is_for_graphs && !compare.is_on_graph() {
            return Err("Braces are for dependencies; trees are searched by Tregex".into());
        }
        self.pattern = Some((text, query));
        agenda.then_with(Self::start, true);
        Ok(())
    }

    /// Searches for nodes like the one under the cursor.
    pub fn find_alike(
        &mut self,
        compare: &Compare,
        popups: &mut Popups,
        jobs: &mut Jobs,
        agenda: &mut Agenda,
    ) -> Outcome {
        let (annotation, item) = (compare.focused().ok_or("There is no node here")?, compare.item);
        let pattern = match &**annotation {
            Annotation::Phrases(tree) => pattern_for_node(tree, NodeId::new(item)),
            Annotation::Dependencies(graph) => pattern_for_unit(graph, item),
            _ => {
                let tree = flat_tree(annotation);
                let word = tree.word_nodes().nth(item).ok_or("There is no word here")?;
                pattern_for_node(
                    &tree,
                    tree.parent(word)
                        .filter(|_| annotation.kind() == AnnotationKind::Tagged)
                        .unwrap_or(word),
                )
            }
        };
        self.domain = compare.pane as usize;
        self.ask(compare, popups, pattern.clone())?;
        self.search_for(compare, jobs, agenda, pattern)
    }

    /// Finds the pattern's matches in the background. With `jumps`, the cursor then goes to one.
    fn start(&self, corpus: &Corpus, predictions: &Predictions, jobs: &mut Jobs, jumps: bool) {
        let Some((text, query)) = self.pattern.clone() else { return };
        let (domain, sides) = (self.domain, [corpus.annotations(), predictions.annotations()]);
        let title = format!("{text} in {}", DOMAINS[domain].2);
        let texts = query.is_grew().then(|| SourceTexts::of(corpus));
        let find = move |progress: &dyn Progress| {
            let (mut places, mut warning) = match search(&query, domain, sides, texts, progress)? {
                Ok(places) => (places, None),
                Err(problem) => (Vec::new(), Some(problem)),
            };
            if places.len() > MOST_PLACES {
                places.truncate(MOST_PLACES);
                warning =
                    Some(format!("Only the first {} matches are listed", thousands(MOST_PLACES)));
            }
            Ok((PlaceList::ranked(title, places), warning, jumps))
        };
        jobs.start(Slot::Search, find, |found| Call::with(Self::take_matches, found));
    }

    fn take_matches(
        &self,
        compare: &Compare,
        results: &mut Results,
        notices: &mut Notices,
        agenda: &mut Agenda,
        (mut list, warning, jumps): (PlaceList, Option<String>, bool),
    ) {
        if let Some(warning) = warning {
            notices.warn(warning);
        }
        let at = list.first_from(if jumps { self.from } else { compare.sentence }).unwrap_or(0);
        list.at = at;
        results.replace(agenda, Some(list));
        if jumps {
            results.go_to(agenda, at);
        }
    }
}
