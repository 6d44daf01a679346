//! Johnson's two measures of empty nodes (section 3), and a score for function tags.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter::successors;
use std::ops::Range;

use rayon::prelude::*;

use super::words::boundaries;
use super::{BATCH, Counts, Flaw, Pair, Site, Table};
use crate::empties::empty_nodes;
use crate::treebank::{Annotation, Label, NodeId, PhraseTree};

/// A row of the paper's tables. The parts that a measure ignores are blank.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EmptyKind {
    pub antecedent: String,
    pub category: String,
    /// Such as `*T*`. It is blank for a compound SBAR.
    pub kind: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Tally {
    counts: Counts,
    errors: Vec<Site>,
}

/// The counts of one measure, by kind of item.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure<K>(BTreeMap<K, Tally>);

/// An item's kind, what else must agree, and the words to show when it is wrong.
type Item<K> = (K, [usize; 3], Range<usize>);

impl<K: Ord + Clone> Measure<K> {
    pub fn overall(&self) -> Counts {
        self.0.values().fold(Counts::default(), |sum, tally| sum + tally.counts)
    }

    pub fn of(&self, kind: &K) -> Counts {
        self.0.get(kind).map_or(Counts::default(), |tally| tally.counts)
    }

    /// Commonest in the gold first.
    pub fn kinds(&self) -> Vec<&K> {
        let mut kinds: Vec<_> = self.0.keys().collect();
        kinds.sort_by_key(|kind| Reverse(self.of(kind).gold));
        kinds
    }

    fn add(&mut self, sentence: usize, gold: Vec<Item<K>>, mut predicted: Vec<Item<K>>) {
        for (kind, place, words) in gold {
            let twin = predicted.iter().position(|other| other.1 == place && other.0 == kind);
            let tally = self.0.entry(kind).or_default();
            let found = usize::from(twin.map(|twin| predicted.remove(twin)).is_some());
            tally.counts = tally.counts + Counts { gold: 1, predicted: found, matched: found };
            tally
                .errors
                .extend((found == 0).then_some(Site::new(sentence, words).being(Flaw::Missing)));
        }
        for (kind, _, words) in predicted {
            let tally = self.0.entry(kind).or_default();
            tally.counts.predicted += 1;
            tally.errors.push(Site::new(sentence, words).being(Flaw::Extra));
        }
    }

    fn table(&self, title: &str, heads: &[&str], names: impl Fn(&K) -> Vec<&str>) -> Table {
        let mut table = Table::of_counts(title, heads);
        let overall = (0..heads.len()).map(|at| if at == 0 { "(overall)" } else { "" });
        let mut all: Vec<_> = self.0.values().flat_map(|tally| tally.errors.clone()).collect();
        all.sort_by_key(|site| site.sentence);
        table.push_counts(&Vec::from_iter(overall), self.overall(), all);
        for kind in self.kinds() {
            table.push_counts(&names(kind), self.of(kind), self.0[kind].errors.clone());
        }
        table
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct EmptyScore {
    /// An empty node is its parent's category, its kind and its position.
    pub nodes: Measure<EmptyKind>,
    /// It must also have the category and span of the phrase, with words in it, that its chain
    /// leads to.
    pub with_antecedents: Measure<EmptyKind>,
    /// Each tag on the phrases that both trees have, so that wrong brackets are not counted twice.
    pub function_tags: Measure<String>,
}

impl EmptyScore {
    /// A parser is scored on empty nodes and function tags only if both it and the gold have some.
    pub fn of_pairs(pairs: &[Pair]) -> Option<Self> {
        let is_full =
            |annotation: &Annotation| annotation.phrases().is_some_and(|tree| !tree.is_bare());
        let are_full = pairs.par_iter().any(|pair| pair.1.is_some_and(is_full))
            && pairs.par_iter().any(|pair| is_full(pair.0));
        let trees = pairs.iter().enumerate().filter_map(|(at, (gold, own))| {
            Some((at, gold.phrases()?, own.and_then(Annotation::phrases)))
        });
        are_full.then(|| Self::total(trees))
    }

    /// Scores sentences, each given with the number by which its errors are to be found again.
    /// A missing prediction costs its recall.
    pub fn total<'a>(
        pairs: impl IntoIterator<Item = (usize, &'a PhraseTree, Option<&'a PhraseTree>)>,
    ) -> Self {
        let mut score = Self {
            nodes: Measure(BTreeMap::new()),
            with_antecedents: Measure(BTreeMap::new()),
            function_tags: Measure(BTreeMap::new()),
        };
        for batch in Vec::from_iter(pairs).chunks(BATCH) {
            let sides: Vec<_> =
                batch.par_iter().map(|&(_, gold, predicted)| items(gold, predicted)).collect();
            for (&(sentence, ..), [gold, predicted]) in batch.iter().zip(sides) {
                score.nodes.add(
                    sentence,
                    without_antecedents(&gold.empties),
                    without_antecedents(&predicted.empties),
                );
                score.with_antecedents.add(sentence, gold.empties, predicted.empties);
                score.function_tags.add(sentence, gold.function_tags, predicted.function_tags);
            }
        }
        score
    }

    /// One table for each measure that has anything to count. A row's sites are its errors.
    pub fn tables(&self) -> Vec<Table> {
        let tables = [
            self.nodes
                .table("Empty nodes", &["category", "kind"], |row| vec![&row.category, &row.kind]),
            self.with_antecedents.table(
                "Empty nodes with antecedents",
                &["antecedent", "category", "kind"],
                |row| vec![&row.antecedent, &row.category, &row.kind],
            ),
            self.function_tags.table("Function tags", &["tag"], |tag| vec![tag]),
        ];
        tables.into_iter().filter(|table| table.rows.len() > 1).collect()
    }
}

#[derive(Default)]
struct Items {
    empties: Vec<Item<EmptyKind>>,
    function_tags: Vec<Item<String>>,
}

/// What is counted in the gold tree and in the predicted one.
fn items(gold: &PhraseTree, predicted: Option<&PhraseTree>) -> [Items; 2] {
    let words: Vec<_> = gold.words().collect();
    let aligned =
        predicted.and_then(|tree| Some((tree, boundaries(&words, &Vec::from_iter(tree.words()))?)));
    let Some((predicted, [own, other])) = aligned else {
        let alone = Side { tree: gold, offsets: (0..=words.len()).collect() };
        return [Items { empties: alone.empties(), ..Items::default() }, Items::default()];
    };
    let sides = [Side { tree: gold, offsets: own }, Side { tree: predicted, offsets: other }];
    [0, 1].map(|at| Items {
        empties: sides[at].empties(),
        function_tags: sides[at].function_tags(&sides[1 - at]),
    })
}

fn without_antecedents(items: &[Item<EmptyKind>]) -> Vec<Item<EmptyKind>> {
    let stripped = items.iter().map(|(kind, [position, ..], words)| {
        (EmptyKind { antecedent: String::new(), ..kind.clone() }, [*position, 0, 0], words.clone())
    });
    stripped.collect()
}

/// A tree, and where each of its word boundaries lies in the text that both trees share.
struct Side<'t> {
    tree: &'t PhraseTree,
    offsets: Vec<usize>,
}

impl Side<'_> {
    fn span(&self, node: NodeId) -> [usize; 2] {
        let words = self.tree.span(node);
        [self.offsets[words.start], self.offsets[words.end]]
    }

    fn empties(&self) -> Vec<Item<EmptyKind>> {
        let tree = self.tree;
        let empties = empty_nodes(tree);
        let next = |node: &NodeId| empties.iter().find(|empty| empty.node == *node)?.antecedent;
        // An SBAR that holds nothing but empty elements counts once (figure 3).
        let compound = |leaf| {
            let sbar =
                tree.ancestors(leaf).take_while(|&node| tree.span(node).is_empty()).last()?;
            (tree.category(sbar) == "SBAR" && tree.children(sbar).nth(1).is_some()).then_some(sbar)
        };
        let groups = empties
            .chunk_by(|a, b| compound(a.leaf).is_some_and(|sbar| tree.contains(sbar, b.leaf)));
        let items = groups.map(|group| {
            let mut chains = group.iter().flat_map(|empty| successors(empty.antecedent, next));
            let antecedent = chains.find(|&node| !tree.span(node).is_empty());
            let (category, kind) =
                if group.len() > 1 { ("SBAR", "") } else { (group[0].category, group[0].kind) };
            let kind = EmptyKind {
                antecedent: antecedent
                    .map_or("", |node| Label::category_of(tree.text(node)))
                    .to_owned(),
                category: category.to_owned(),
                kind: kind.to_owned(),
            };
            let [start, end] = antecedent.map_or([0; 2], |node| self.span(node));
            let host = tree
                .ancestors(group[0].leaf)
                .map(|node| tree.span(node))
                .find(|words| !words.is_empty());
            (kind, [self.span(group[0].leaf)[0], start, end], host.unwrap_or_default())
        });
        items.collect()
    }

    fn phrases(&self) -> impl Iterator<Item = NodeId> {
        self.tree
            .nodes()
            .filter(|&node| self.tree.is_phrase(node) && !self.tree.span(node).is_empty())
    }

    fn function_tags(&self, other: &Side<'_>) -> Vec<Item<String>> {
        let mut items = Vec::new();
        for node in self.phrases() {
            let (label, [start, end]) = (Label::parse(self.tree.text(node)), self.span(node));
            let is_twin = |twin| {
                other.span(twin) == [start, end] && other.tree.category(twin) == label.category
            };
            if !label.functions.is_empty() && other.phrases().any(is_twin) {
                let item = |tag: &&str| ((*tag).to_owned(), [start, end, 0], self.tree.span(node));
                items.extend(label.functions.iter().map(item));
            }
        }
        items
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::testing::tree;

    fn counts(gold: &str, predicted: Option<&str>) -> [(usize, usize, usize); 3] {
        let score = EmptyScore::total([(0, &tree(gold), predicted.map(tree).as_ref())]);
        [score.nodes.overall(), score.with_antecedents.overall(), score.function_tags.overall()]
            .map(|counts| (counts.gold, counts.predicted, counts.matched))
    }

    const ON_LEAF: &str = "(SBAR (WHNP-1 (WDT which)) (S (NP-SBJ-2 (-NONE- *T*-1)) \
        (VP (VBD was) (VP (VBN sold) (NP (-NONE- *-2)) (ADVP-TMP (RB later))))))";

    #[test]
    fn the_place_and_number_of_an_index_do_not_matter() {
        let on_parent = "(SBAR (WHNP-7 (WDT which)) (S (NP-SBJ-7 (-NONE- *T*)) \
            (VP (VBD was) (VP (VBN sold) (NP-7 (-NONE- *)) (ADVP-TMP (RB later))))))";
        assert_eq!(counts(ON_LEAF, Some(on_parent)), [(2, 2, 2), (2, 2, 2), (1, 1, 1)]);
    }

    #[test]
    fn each_measure_sees_its_own_errors() {
        let wrong = ON_LEAF.replace("*-2", "*").replace("TMP", "LOC");
        assert_eq!(counts(ON_LEAF, Some(&wrong)), [(2, 2, 2), (2, 2, 1), (1, 1, 0)]);
        assert_eq!(counts(ON_LEAF, Some(&ON_LEAF.replace("ADVP", "PP")))[2], (0, 0, 0));
        assert_eq!(counts(ON_LEAF, None), [(2, 0, 0), (2, 0, 0), (0, 0, 0)]);
    }

    #[test]
    fn a_compound_sbar_counts_once() {
        let said = "(S (S-1 (VP (VB Go))) (NP (PRP she)) (VP (VBD said) (SBAR (-NONE- 0) (S (-NONE- *T*-1)))))";
        assert_eq!(counts(said, Some(&said.replace("*T*-1", "*T*")))[..2], [(1, 1, 1), (1, 1, 0)]);
    }
}
