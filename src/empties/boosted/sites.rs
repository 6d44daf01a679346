//! Walks over the places where an empty node could go, top-down, and describes each.

use crate::empties::features::{Features, Kind};
use crate::empties::gaps::Slot;
use crate::empties::outline::{Aspect, Category, Outline};
use crate::empties::pattern::Part;
use crate::treebank::NodeId;

/// More empty nodes than this never stand side by side.
const MOST_IN_A_SLOT: usize = 3;

/// The one neighbour by which a pattern knows its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Anchor {
    After(u16),
    Before(u16),
    /// At the end, after this.
    Last(u16),
    End,
}

/// What a pattern matches: the label of a phrase, and a place in it.
pub type Context = (u16, Anchor);

/// The category and the kind of an inserted node.
#[derive(Clone, Copy, Default)]
struct Inserted {
    label: u16,
    kind: u16,
}

/// The nearest WH phrase to the left and above, which wants a trace.
#[derive(Clone, Copy, Default)]
struct Filler {
    /// Tells fillers apart. It is 0 where there is none.
    number: usize,
    label: u16,
    word: u16,
    host: Option<NodeId>,
    clauses: usize,
    /// Noun phrases and prepositional phrases between it and here.
    islands: usize,
    /// Whether a phrase above here was given its trace.
    traced_above: bool,
}

#[derive(Clone, Copy)]
pub struct Site {
    pub slot: Slot,
    /// How many empty nodes the slot already has.
    pub filled: usize,
    left: Option<NodeId>,
    right: Option<NodeId>,
    filler: Filler,
    traces: usize,
    in_slot: Inserted,
    in_phrase: Inserted,
    in_clause: Inserted,
    in_governor: Inserted,
    in_sentence: Inserted,
}

impl Site {
    pub fn context(&self, outline: &Outline<'_>) -> Context {
        let label = |node| outline.get(node, Aspect::Label);
        let anchor = match self.anchor(outline) {
            None => Anchor::End,
            node if self.right.is_none() && outline.category(node) != Category::Verb => {
                Anchor::Last(label(node))
            }
            node if node == self.left => Anchor::After(label(node)),
            node => Anchor::Before(label(node)),
        };
        (label(Some(self.slot.phrase)), anchor)
    }

    pub fn anchor(&self, outline: &Outline<'_>) -> Option<NodeId> {
        if outline.category(self.left) == Category::Verb {
            self.left
        } else if self.left.is_none() || outline.category(self.slot.phrase) == Category::Clause {
            self.right
        } else if outline.category(self.slot.phrase) == Category::VerbPhrase {
            // The traces of adverbials end a VP whatever stands before them.
            self.right.and(self.left)
        } else {
            self.left
        }
    }

    fn position(&self, outline: &Outline<'_>) -> usize {
        self.left
            .map_or(outline.tree.span(self.slot.phrase).start, |left| outline.tree.span(left).end)
    }

    fn count_before(&self, outline: &Outline<'_>, category: Category) -> usize {
        let sisters = std::iter::successors(self.left, |&node| outline.previous(node));
        sisters.take(12).filter(|&node| outline.category(node) == category).count()
    }

    fn first_after(&self, outline: &Outline<'_>, category: Category) -> Option<NodeId> {
        let sisters = std::iter::successors(self.right, |&node| outline.next(node));
        sisters.take(12).find(|&node| outline.category(node) == category)
    }

    /// The phrase itself, or the nearest one above it that has a sister to its right.
    fn closed(&self, outline: &Outline<'_>) -> Option<NodeId> {
        let above = std::iter::successors(Some(self.slot.phrase), |&node| outline.parent(node));
        above.take(12).find(|&node| outline.next(node).is_some())
    }

    /// What may have been moved rightwards out of here: the last child of the clause's lowest VP.
    fn extraposed(&self, outline: &Outline<'_>) -> Option<NodeId> {
        let chain = std::iter::successors(outline.clause(self.slot.phrase), |&node| {
            outline.child(node, Category::VerbPhrase)
        });
        let phrases = outline
            .tree
            .children(chain.take(6).last()?)
            .filter(|&child| outline.tree.is_phrase(child));
        phrases.last().filter(|&last| last > self.slot.phrase)
    }
}

/// Offers every slot to `decide`, and offers it again for as long as that puts something there.
pub fn walk<'p>(outline: &Outline<'_>, mut decide: impl FnMut(&Site) -> Option<&'p [Part]>) {
    let tree = outline.tree;
    let mut inherited = vec![Filler::default(); tree.node_count()];
    let mut first_inserted = vec![Inserted::default(); tree.node_count()];
    let mut traces = vec![0];
    let mut in_sentence = Inserted::default();
    for phrase in tree.nodes().filter(|&node| tree.is_phrase(node)) {
        let first_in = |node: Option<NodeId>| {
            node.map_or(Inserted::default(), |node| first_inserted[node.index()])
        };
        let mut site = Site {
            slot: Slot { phrase, index: 0 },
            filled: 0,
            left: None,
            right: tree.first_child(phrase),
            filler: inherited[phrase.index()],
            traces: 0,
            in_slot: Inserted::default(),
            in_phrase: Inserted::default(),
            in_clause: first_in(outline.clause(outline.parent(phrase))),
            in_governor: first_in(outline.governor(phrase)),
            in_sentence,
        };
        match outline.category(phrase) {
            Category::Clause if outline.whole(phrase) == Some(phrase) => site.filler.clauses += 1,
            Category::NounPhrase | Category::PrepositionalPhrase => site.filler.islands += 1,
            _ => {}
        }
        let new_filler = |traces: &mut Vec<usize>, label, word| {
            traces.push(0);
            Filler {
                number: traces.len() - 1,
                label,
                word,
                host: Some(phrase),
                ..Filler::default()
            }
        };
        loop {
            (site.filled, site.in_slot) = (0, Inserted::default());
            while site.filled < MOST_IN_A_SLOT {
                site.traces = if site.filler.number == 0 { 0 } else { traces[site.filler.number] };
                let Some(parts @ ([first, .., last] | [first @ last])) = decide(&site) else {
                    break;
                };
                let labels = &outline.vocabularies.labels;
                in_sentence =
                    Inserted { label: labels.value(&first.label), kind: labels.value(&last.label) };
                if site.in_phrase.label == 0 {
                    first_inserted[phrase.index()] = in_sentence;
                }
                (site.in_slot, site.in_phrase, site.in_sentence) =
                    (in_sentence, in_sentence, in_sentence);
                site.filled += 1;
                if Category::of(&first.label) == Category::Wh {
                    site.filler = new_filler(&mut traces, in_sentence.label, 0);
                } else if parts.iter().any(|part| part.label == "*T*") {
                    traces[site.filler.number] += 1;
                    site.filler.traced_above = true;
                }
            }
            let Some(child) = site.right else { break };
            inherited[child.index()] = site.filler;
            if outline.category(child) == Category::Wh {
                site.filler = new_filler(
                    &mut traces,
                    outline.get(child, Aspect::Label),
                    outline.get(child, Aspect::Word),
                );
            }
            (site.left, site.right) = (site.right, tree.next_sibling(child));
            site.slot.index += 1;
        }
    }
}

pub const FEATURES: Features<Site> = {
    use Aspect::*;
    Features {
        nodes: &[
            (
                "phrase",
                |_, at| Some(at.slot.phrase),
                &[
                    Label,
                    Word,
                    Tag,
                    ContentWord,
                    ContentTag,
                    Transitivity,
                    AfterContent,
                    FirstChild,
                    LastChild,
                    LastTag,
                    Children,
                    Length,
                ],
            ),
            ("child_before", |_, at| at.left, &[Label, Word, LastTag]),
            ("child_before2", |o, at| o.previous(at.left), &[Label]),
            (
                "child_after",
                |_, at| at.right,
                &[Label, Word, Tag, ContentWord, FirstChild, FirstWord],
            ),
            ("child_after2", |o, at| o.next(at.right), &[Label]),
            ("word_before", |o, at| o.word_before(at.position(o)), &[Word, Tag]),
            ("word_after", |o, at| o.word_after(at.position(o)), &[Word, Tag]),
            ("phrase_parent", |o, at| o.parent(at.slot.phrase), &[Label, LastChild]),
            ("phrase_left", |o, at| o.previous(at.slot.phrase), &[Label, Word]),
            ("phrase_right", |o, at| o.next(at.slot.phrase), &[Label]),
            ("governor", |o, at| o.governor(at.slot.phrase), &[Label, Word, Tag]),
            ("governor2", |o, at| o.governor(o.governor(at.slot.phrase)), &[Label, Word]),
            ("auxiliary", |o, at| o.auxiliary(at.slot.phrase), &[Word]),
            ("clause_governor", |o, at| o.governor(o.clause(at.slot.phrase)), &[Label, Word]),
            ("subject", |o, at| o.subject(o.clause(at.slot.phrase)), &[Word]),
            ("clause_end", |o, at| at.extraposed(o), &[Label, FirstWord]),
            ("following", |o, at| o.next(at.closed(o)), &[Label]),
            ("following_parent", |o, at| o.parent(at.closed(o)), &[Label, LastChild]),
            ("modified", |o, at| o.governor(at.filler.host), &[Label, Word]),
        ],
        others: &[
            ("site.children_before", Kind::Number(6), |_, at| at.slot.index),
            ("site.nps_before", Kind::Number(2), |o, at| at.count_before(o, Category::NounPhrase)),
            ("site.vps_before", Kind::Number(2), |o, at| at.count_before(o, Category::VerbPhrase)),
            ("site.clauses_before", Kind::Number(2), |o, at| {
                at.count_before(o, Category::Clause) + at.count_before(o, Category::Subordinate)
            }),
            ("site.np_follows", Kind::YesNo, |o, at| {
                at.first_after(o, Category::NounPhrase).is_some().into()
            }),
            ("site.vp_follows", Kind::YesNo, |o, at| {
                at.first_after(o, Category::VerbPhrase).is_some().into()
            }),
            ("site.pp_follows", Kind::YesNo, |o, at| {
                at.first_after(o, Category::PrepositionalPhrase).is_some().into()
            }),
            ("site.next_clause_start", Kind::Label, |o, at| {
                o.get(at.first_after(o, Category::Clause), FirstChild).into()
            }),
            ("phrase.ends_clause", Kind::YesNo, |o, at| {
                let end = |node| o.tree.span(node).end;
                o.clause(at.slot.phrase)
                    .is_some_and(|clause| end(clause) == end(at.slot.phrase))
                    .into()
            }),
            ("phrase.has_conjunction", Kind::YesNo, |o, at| {
                o.child(at.slot.phrase, Category::Conjunction).is_some().into()
            }),
            ("filler.category", Kind::Label, |_, at| at.filler.label.into()),
            ("filler.form", Kind::Word, |_, at| at.filler.word.into()),
            ("filler.clauses", Kind::Number(4), |_, at| at.filler.clauses),
            ("filler.islands", Kind::Number(3), |_, at| at.filler.islands),
            ("filler.traces", Kind::Number(2), |_, at| at.traces),
            ("filler.traced_above", Kind::YesNo, |_, at| at.filler.traced_above.into()),
            ("filler.untraced", Kind::Label, |_, at| {
                if at.traces == 0 { at.filler.label.into() } else { 0 }
            }),
            ("earlier.in_slot", Kind::Label, |_, at| at.in_slot.kind.into()),
            ("earlier.in_phrase", Kind::Label, |_, at| at.in_phrase.kind.into()),
            ("earlier.in_clause", Kind::Label, |_, at| at.in_clause.kind.into()),
            ("earlier.in_governor", Kind::Label, |_, at| at.in_governor.kind.into()),
            ("earlier.in_sentence", Kind::Label, |_, at| at.in_sentence.kind.into()),
            ("earlier.category", Kind::Label, |_, at| at.in_sentence.label.into()),
        ],
    }
};
