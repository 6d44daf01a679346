//! Names a repair by what moved, or by what the bracket holds.

use std::ops::Range;

use super::shape::{Child, Shape};
use super::{Repair, Repairs};
use crate::score::finding::{ErrorClass, quote};

/// What a repair concerns.
#[derive(Debug)]
struct Scene<'a> {
    /// The label of the bracket that is added or removed, or of the phrase that the run joins.
    label: &'a str,
    /// The label above that bracket, or of the phrase that the run leaves.
    parent: &'a str,
    /// The labels and tags of the bracket's children, or of the run.
    parts: Vec<&'a str>,
    /// The sisters on either side of the bracket, or of the run before and after it moves.
    neighbours: Vec<&'a str>,
}

impl<'a> Repairs<'a> {
    /// A repair's class, the counted words that it concerns, and what it does.
    pub(super) fn classify(
        &self,
        repair: &Repair,
        shape: &Shape,
    ) -> (ErrorClass, Range<usize>, String) {
        match *repair {
            Repair::Relabel(own, gold) => {
                let (own, gold) = (&self.current[own], &self.gold[gold]);
                let class = match shape.run(&own.span()) {
                    Some((node, _))
                        if own.span().len() == 1 && self.current[node].label == own.label =>
                    {
                        ErrorClass::SingleWordPhrase
                    }
                    _ => ErrorClass::DifferentLabel,
                };
                (
                    class,
                    own.span(),
                    format!("relabel {} {} as {}", own.label, self.quote(own.span()), gold.label),
                )
            }
            Repair::Remove(own) => {
                let (bracket, (parent, position)) = (&self.current[own], shape.places[own]);
                let scene = Scene {
                    label: bracket.label,
                    parts: self.names(&shape.children[own]),
                    ..self.scene(shape, parent, position..position + 1)
                };
                let class = scene.of_bracket(shape.children[own][0].bracket.is_none());
                (
                    class,
                    bracket.span(),
                    format!("remove {} from {}", bracket.label, self.quote(bracket.span())),
                )
            }
            Repair::Add(gold) => {
                let bracket = &self.gold[gold];
                let class = self.class_of_addition(gold, shape).unwrap_or(ErrorClass::Other);
                (
                    class,
                    bracket.span(),
                    format!("add {} over {}", bracket.label, self.quote(bracket.span())),
                )
            }
            Repair::Move(ref moved) => {
                let mut scene = self.scene(shape, moved.source, moved.run.clone());
                let target = moved.route.target();
                let touches = |child: &&Child| {
                    child.span.end == moved.span.start || child.span.start == moved.span.end
                };
                scene.neighbours.extend(
                    shape.children[target].iter().filter(touches).map(|child| self.name(child)),
                );
                scene.label = self.label(target);
                let (parts, words) = (scene.parts.join(" "), self.quote(moved.span.clone()));
                (
                    scene.of_move(),
                    moved.span.clone(),
                    format!("move {parts} {words} from {} to {}", scene.parent, scene.label),
                )
            }
        }
    }

    fn class_of_addition(&self, gold: usize, shape: &Shape) -> Option<ErrorClass> {
        let bracket = &self.gold[gold];
        let (node, run) = shape.run(&bracket.span())?;
        let scene = Scene { label: bracket.label, ..self.scene(shape, node, run.clone()) };
        let is_over_word = shape.children[node][run.start].bracket.is_none();
        // Where a bracket has this span already, the new one is a unary step above or below it.
        let same_span = self.current.get(node).filter(|own| own.span() == bracket.span());
        let is_lowest = self.gold.get(gold + 1).is_none_or(|next| next.span() != bracket.span());
        Some(match same_span {
            Some(own) if !(is_lowest && bracket.span().len() == 1) => {
                Scene { parts: vec![own.label], ..scene }.of_bracket(false)
            }
            _ => scene.of_bracket(is_over_word),
        })
    }

    fn scene(&self, shape: &Shape, node: usize, run: Range<usize>) -> Scene<'a> {
        let children = &shape.children[node];
        let beside = [run.start.checked_sub(1), Some(run.end)]
            .into_iter()
            .filter_map(|at| children.get(at?));
        let neighbours = beside.map(|child| self.name(child)).collect();
        Scene { label: "", parent: self.label(node), parts: self.names(&children[run]), neighbours }
    }

    fn label(&self, node: usize) -> &'a str {
        self.current.get(node).map_or("the root", |bracket| bracket.label)
    }

    fn name(&self, child: &Child) -> &'a str {
        child.bracket.map_or(self.tags[self.words[child.span.start]], |bracket| self.label(bracket))
    }

    fn names(&self, children: &[Child]) -> Vec<&'a str> {
        children.iter().map(|child| self.name(child)).collect()
    }

    fn quote(&self, span: Range<usize>) -> String {
        let span = self.in_sentence(span);
        quote(&Vec::from_iter(self.gold_tree.words().take(span.end).skip(span.start)))
    }
}

/// The phrases that do not belong inside a base noun phrase, as NML and ADJP do.
const PHRASES: [&str; 17] = [
    "NP", "NX", "QP", "NAC", "WHNP", "PP", "VP", "S", "SBAR", "SINV", "SQ", "RRC", "PRN", "UCP",
    "FRAG", "ADVP", "LST",
];

fn is_conjunction(name: &&str) -> bool {
    matches!(*name, "CC" | "CONJP" | "CONJ")
}

fn is_nominal(label: &str) -> bool {
    matches!(label, "NP" | "NML" | "NX" | "QP" | "NAC" | "WHNP")
}

/// The class of attaching a phrase, or an adverb, in the wrong place.
fn attachment(name: &str) -> Option<ErrorClass> {
    Some(match name {
        "PP" => ErrorClass::PpAttachment,
        "NP" => ErrorClass::NpAttachment,
        "VP" => ErrorClass::VpAttachment,
        "S" | "SBAR" | "SINV" | "SQ" | "SBARQ" | "RRC" | "IP" | "CP" => {
            ErrorClass::ClauseAttachment
        }
        "ADVP" | "ADJP" | "RB" | "PRN" => ErrorClass::ModifierAttachment,
        _ => return None,
    })
}

impl Scene<'_> {
    fn of_move(&self) -> ErrorClass {
        use ErrorClass::*;
        let Self { label, parent, parts, neighbours } = self;
        let moved = parts.iter().filter_map(|part| attachment(part)).min();
        let edges = parts.first().into_iter().chain(parts.last());
        match moved {
            // A modifier beside a conjunction is still no conjunct.
            Some(class @ (PpAttachment | ClauseAttachment | ModifierAttachment))
                if parts.len() == 1 =>
            {
                class
            }
            _ if neighbours.iter().chain(edges).any(is_conjunction) => Coordination,
            Some(class) => class,
            None if is_nominal(label) && is_nominal(parent) => NpInternalStructure,
            None if [*label, *parent].contains(&"PRN") => ModifierAttachment,
            None => Other,
        }
    }

    fn of_bracket(&self, starts_with_word: bool) -> ErrorClass {
        use ErrorClass::*;
        let Self { label, parent, ref parts, .. } = *self;
        let is_flat = parts.iter().all(|part| !PHRASES.contains(part));
        match parts[..] {
            [_] if starts_with_word => SingleWordPhrase,
            [only] if only == label => XOverX,
            [_] => Unary,
            _ if (is_nominal(label) || label == "ADJP") && is_nominal(parent) && is_flat => {
                NpInternalStructure
            }
            _ => self.adjunct().unwrap_or_else(|| match (label, &parts[..]) {
                ("UCP", _) => Coordination,
                (_, [_, inside @ .., _]) if inside.iter().any(is_conjunction) => Coordination,
                ("PRN", _) => ModifierAttachment,
                ("PP", ["IN" | "TO", ..]) => PpAttachment,
                _ => Other,
            }),
        }
    }

    /// The treebank adjoins a modifier as in (NP (NP …) PP), so one such bracket decides where it
    /// attaches.
    fn adjunct(&self) -> Option<ErrorClass> {
        let is_coordinated = self.parts.iter().any(is_conjunction);
        let inside = match self.parts[..] {
            [first, .., last] if first == self.label => {
                let is_conjunct = is_coordinated
                    && (last == first || is_conjunction(&self.parts[self.parts.len() - 2]));
                attachment(last).filter(|_| !is_conjunct)
            }
            _ => None,
        };
        inside.or_else(|| match self.neighbours[..] {
            [only] if is_coordinated && self.label == self.parent && only != self.label => {
                attachment(only)
            }
            _ => None,
        })
    }
}
