//! Searching as you type, in the treebank's trees, the predicted ones, or where only one of them matches.

use std::sync::Arc;

use rayon::prelude::*;

use super::browser::Listing;
use super::jobs::Slot;
use super::popup::Prompt;
use super::results::{Place, Results};
use super::{Outcome, Pane, Screen, Workbench, item, thousands};
use crate::learn::{Cancelled, Progress};
use crate::query::{Match, Query, TooCostly, pattern_for_node, pattern_for_unit};
use crate::treebank::edit::flat_tree;
use crate::treebank::{Annotation, AnnotationKind, NodeId};

/// The pane that is searched, and whether the other must not match over the same words.
const REACHES: [(Pane, bool, &str); 4] = [
    (Pane::Own, false, "gold"),
    (Pane::Other, false, "predicted"),
    (Pane::Own, true, "gold but not predicted"),
    (Pane::Other, true, "predicted but not gold"),
];

/// A search stops at this many matches, to bound the memory.
const MOST_PLACES: usize = 500_000;

#[derive(Default)]
pub struct Search {
    reach: usize,
    /// The pattern behind the results, if a search made them.
    pattern: Option<(String, Query)>,
    /// The sentence that was on screen when the prompt opened.
    from: usize,
    pub(super) history: Vec<String>,
}

/// Words and tagged text are searched as a tree with no phrases.
fn matches(
    query: &Query,
    sentence: usize,
    pane: Pane,
    annotation: &Annotation,
) -> Result<Vec<Place>, TooCostly> {
    let flat =
        matches!(annotation, Annotation::Words(_) | Annotation::Tagged(_)).then(|| flat_tree(annotation));
    let found =
        flat.as_ref().map_or_else(|| query.matches(annotation), |tree| query.matches_in_tree(tree))?;
    let item = |node: usize| {
        item::settle(annotation, flat.as_ref().map_or(node, |tree| tree.span(NodeId::new(node)).start))
    };
    let place = |found: Match| Place {
        lit: found.nodes.into_iter().map(item).collect(),
        ..Place::at(sentence, pane, item(found.root))
    };
    Ok(found.into_iter().map(place).collect())
}

fn search(
    query: &Query,
    reach: usize,
    sides: [Vec<Option<Arc<Annotation>>>; 2],
    progress: &dyn Progress,
) -> Result<Result<Vec<Place>, String>, Cancelled> {
    let (wanted, is_exclusive, _) = REACHES[reach];
    let in_sentence = |sentence: usize| {
        let side = |pane: Pane| sides[pane as usize][sentence].as_deref();
        // Raw text shows its parse, so that is what is searched.
        let is_raw = matches!(side(Pane::Own), Some(Annotation::Words(_))) && side(Pane::Other).is_some();
        let pane = if is_raw { Pane::Other } else { wanted };
        let Some(annotation) = side(pane) else { return Ok(Vec::new()) };
        let mut found = matches(query, sentence, pane, annotation)?;
        if is_exclusive && !found.is_empty() {
            let Some(other) = side(pane.opposite()) else { return Ok(Vec::new()) };
            let rivals = matches(query, sentence, pane, other)?;
            found.retain(|place| rivals.iter().all(|rival| rival.words(other) != place.words(annotation)));
        }
        Ok(found)
    };
    let mut places = Vec::new();
    for start in (0..sides[0].len()).step_by(2048) {
        progress.advance(1)?;
        let batch = (start..sides[0].len().min(start + 2048)).into_par_iter();
        let named = |sentence| {
            in_sentence(sentence).map_err(|error: TooCostly| format!("Sentence {}: {error}", sentence + 1))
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

impl Workbench {
    fn search_title(&self) -> String {
        format!("Search {}", REACHES[self.search.reach].2)
    }

    pub(super) fn ask_for_pattern(&mut self) -> Outcome {
        if self.screen == Screen::Model {
            return self.pick_question(Listing::Questions);
        }
        if self.screen != Screen::Sentences {
            self.go_to_screen(Screen::Compare);
        }
        self.prompt_for_pattern("")
    }

    fn prompt_for_pattern(&mut self, text: &str) -> Outcome {
        self.search.from = self.compare.sentence;
        let example = if self.has_graphs() {
            "Semgrex, as in {upos:VERB} >obj {}"
        } else {
            "Tregex, as in VP < (@PP < (IN < with))"
        };
        let finish = |workbench: &mut Self, text: &str| {
            if workbench.search.pattern.as_ref().is_none_or(|(searched, _)| searched != text) {
                workbench.search_for(text)?;
            }
            if !text.is_empty() {
                workbench.search.history.retain(|earlier| earlier != text);
                workbench.search.history.push(text.to_owned());
            }
            Ok(())
        };
        let next_reach = |workbench: &mut Self| {
            workbench.search.reach = (workbench.search.reach + 1) % REACHES.len();
            workbench.search_title()
        };
        let prompt = Prompt::new(self.search_title(), finish).holding(text).recalling(&self.search.history);
        self.ask(
            prompt
                .advising(format!("{example} · tab: where · ↑: history"))
                .live(Self::search_for)
                .switching(next_reach),
        )
    }

    fn has_graphs(&self) -> bool {
        self.compare.focused().is_some_and(|shown| shown.kind() == AnnotationKind::Dependencies)
    }

    fn search_for(&mut self, text: &str) -> Outcome {
        if text.trim_ascii().is_empty() {
            self.results = None;
            self.drop_results();
            self.arrange_sentences();
            self.go_to_sentence(self.search.from);
            return Ok(());
        }
        let query = Query::parse(text)?;
        match (query.kind() == AnnotationKind::Dependencies, self.has_graphs()) {
            (false, true) => {
                return Err(format!("Dependencies are searched by Semgrex, as in {{word:{text}}}").into());
            }
            (true, false) => return Err("Braces are for dependencies; trees are searched by Tregex".into()),
            _ => self.search.pattern = Some((text.to_owned(), query)),
        }
        self.start_search(true);
        Ok(())
    }

    pub(super) fn search_from_node(&mut self) -> Outcome {
        let (annotation, item) = (self.compare.focused().ok_or("There is no node here")?, self.compare.item);
        let pattern = match &**annotation {
            Annotation::Phrases(tree) => pattern_for_node(tree, NodeId::new(item)),
            Annotation::Dependencies(graph) => pattern_for_unit(graph, item),
            _ => {
                let tree = flat_tree(annotation);
                let word = tree.word_nodes().nth(item).ok_or("There is no word here")?;
                pattern_for_node(
                    &tree,
                    tree.parent(word).filter(|_| annotation.kind() == AnnotationKind::Tagged).unwrap_or(word),
                )
            }
        };
        self.search.reach = self.compare.pane as usize;
        self.prompt_for_pattern(&pattern)?;
        self.search_for(&pattern)
    }

    pub(super) fn search_pattern(&self) -> Option<&str> {
        self.search.pattern.as_ref().map(|(text, _)| text.as_str())
    }

    pub(super) fn forget_search(&mut self) {
        self.search.pattern = None;
    }

    /// Brings the matches up to date after a change, and leaves the cursor alone.
    pub(super) fn search_again(&mut self) {
        self.start_search(false);
    }

    fn start_search(&mut self, jumps: bool) {
        let Some((text, query)) = self.search.pattern.clone() else { return };
        let (reach, sides) = (self.search.reach, [self.annotations(), self.predictions.annotations()]);
        let title = format!("{text} in {}", REACHES[reach].2);
        let find = move |progress: &dyn Progress| {
            let (mut places, mut warning) = match search(&query, reach, sides, progress)? {
                Ok(places) => (places, None),
                Err(problem) => (Vec::new(), Some(problem)),
            };
            if places.len() > MOST_PLACES {
                places.truncate(MOST_PLACES);
                warning = Some(format!("Only the first {} matches are listed", thousands(MOST_PLACES)));
            }
            Ok((Results::ranked(title, places), warning))
        };
        self.jobs.start(Slot::Search, find, move |workbench, (mut results, warning)| {
            warning.into_iter().for_each(|warning| workbench.warn(warning));
            let at =
                results.first_from(if jumps { workbench.search.from } else { workbench.compare.sentence });
            results.at = at.unwrap_or(0);
            workbench.results = Some(results);
            workbench.arrange_sentences();
            if jumps {
                workbench.go_to_result(at.unwrap_or(0));
            }
        });
    }
}
