//! The ATR parser's packed chart (Eubank, section 3): every legal parse of a sentence, as the
//! phrases and beginnings of phrases that some legal parse uses.

use rustc_hash::FxHashMap;

use super::derivation::{Extension, Step};
use super::grammar::{Grammar, ROOT};
use super::sentence::Sentence;
use super::state::{Arena, Link, Phase, Place, State};
use super::vocabularies::PhraseVocabularies;
use crate::learn::Vocabulary;

/// A set of positions at which something ends.
type Ends = u128;

/// The chart takes cubic time, and a longer sentence is parsed without it.
pub(super) const LONGEST_CHARTED: usize = 100;

/// A beginning that some rules' children share.
#[derive(Clone, Debug, Default)]
struct Prefix {
    /// Each next symbol, and the longer prefix that it makes.
    next: Vec<(u16, usize)>,
    /// The labels of the rules that end here.
    parents: Vec<u16>,
}

/// A grammar as an automaton over its rules' children. Prefix 0 is empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    prefixes: Vec<Prefix>,
    roots: Vec<u16>,
    symbols: usize,
}

impl Rules {
    /// Rules with a symbol that the model never saw are left out, as it could not choose them.
    pub fn new(grammar: &Grammar, vocabularies: &PhraseVocabularies) -> Self {
        let mut rules = Self {
            prefixes: vec![Prefix::default()],
            roots: Vec::new(),
            symbols: vocabularies.symbols.len(),
        };
        let mut known = FxHashMap::default();
        for (parent, children) in grammar.rules() {
            // A name can be both a tag and a label, and then the rule holds for either.
            let symbols = |name| {
                [vocabularies.tag_symbol(name), vocabularies.label_symbol(name)]
                    .into_iter()
                    .filter(is_known)
            };
            if parent == ROOT {
                rules.roots.extend(children.into_iter().flat_map(symbols));
                continue;
            }
            let mut ends = vec![(0, Vec::new())];
            for child in children {
                let longer = ends
                    .iter()
                    .flat_map(|end| symbols(child).map(move |symbol| (end.clone(), symbol)));
                let grow = |((prefix, mut seen), symbol): ((usize, Vec<u16>), u16)| {
                    seen.push(symbol);
                    if grammar.memory.is_some_and(|memory| seen.len() - 1 > memory) {
                        seen.remove(1);
                    }
                    let longer = *known.entry(seen.clone()).or_insert(rules.prefixes.len());
                    rules.link(prefix, symbol, longer);
                    (longer, seen)
                };
                ends = longer.take(16).map(grow).collect();
            }
            let parent = vocabularies.label_symbol(parent);
            for (end, _) in ends {
                if is_known(&parent) && !rules.prefixes[end].parents.contains(&parent) {
                    rules.prefixes[end].parents.push(parent);
                }
            }
        }
        rules
    }

    fn after(&self, prefix: usize, symbol: u16) -> Option<usize> {
        self.prefixes[prefix]
            .next
            .iter()
            .find(|&&(other, _)| other == symbol)
            .map(|&(_, longer)| longer)
    }

    fn link(&mut self, prefix: usize, symbol: u16, longer: usize) {
        if longer == self.prefixes.len() {
            self.prefixes.push(Prefix::default());
        }
        if self.after(prefix, symbol).is_none() {
            self.prefixes[prefix].next.push((symbol, longer));
        }
    }
}

fn is_known(symbol: &u16) -> bool {
    *symbol != Vocabulary::OTHER
}

/// What starts at one position: for each symbol and each prefix, where it can end.
#[derive(Clone)]
struct Column {
    phrases: Vec<Ends>,
    prefixes: Vec<Ends>,
}

pub(super) struct Chart<'a> {
    rules: &'a Rules,
    columns: Vec<Column>,
}

fn positions(mut ends: Ends) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (ends != 0).then(|| ends.trailing_zeros() as usize)?;
        ends &= ends - 1;
        Some(lowest)
    })
}

impl<'a> Chart<'a> {
    /// Parses with each word's likely tags. There is no chart where the grammar has no parse.
    pub fn new(rules: &'a Rules, sentence: &Sentence) -> Option<Self> {
        let length = sentence.len();
        let blank =
            || Column { phrases: vec![0; rules.symbols], prefixes: vec![0; rules.prefixes.len()] };
        // Bottom up: everything that can be built, and for each span the prefixes over it.
        let mut built = vec![vec![0; rules.symbols]; length + 1];
        let mut spanning = vec![vec![Vec::new(); length + 1]; length];
        for start in (0..length).rev() {
            let (mut column, waiting) = (blank(), &mut spanning[start]);
            for &(tag, _) in &sentence.words[start + 1].tags {
                column.add_phrase(rules, tag, start + 1, &mut waiting[start + 1]);
            }
            for end in start + 1..=length {
                let mut done = 0;
                while let Some(&prefix) = waiting[end].get(done) {
                    let Prefix { next, parents } = &rules.prefixes[prefix];
                    parents.iter().for_each(|&parent| {
                        column.add_phrase(rules, parent, end, &mut waiting[end])
                    });
                    for &(symbol, longer) in next {
                        let new = built[end][usize::from(symbol)] & !column.prefixes[longer];
                        column.prefixes[longer] |= new;
                        positions(new).for_each(|further| waiting[further].push(longer));
                    }
                    done += 1;
                }
            }
            built[start] = column.phrases;
        }

        // Top down: only what a parse of the whole sentence uses.
        let mut columns: Vec<Column> = (0..=length).map(|_| blank()).collect();
        for root in rules.roots.iter().map(|&root| usize::from(root)) {
            columns[0].phrases[root] = built[0][root] & 1 << length;
        }
        if columns[0].phrases.iter().all(|&ends| ends == 0) {
            return None;
        }
        for start in 0..length {
            for end in (start + 1..=length).rev() {
                let (before, after) = columns.split_at_mut(end);
                before[start].keep_used(
                    rules,
                    &spanning[start][end],
                    end,
                    &built[end],
                    &mut after[0].phrases,
                );
            }
        }
        Some(Self { rules, columns })
    }

    /// Whether a step makes a phrase, or a beginning of one, that some legal parse has.
    pub fn permits(&self, arena: &Arena, state: State, step: Step<u16>) -> bool {
        let node = arena.node(state.node);
        let has = |ends: Ends| ends >> node.last & 1 == 1;
        let column = |first: u16| &self.columns[usize::from(first) - 1];
        let is_used = |symbol: u16, first: u16| has(column(first).phrases[usize::from(symbol)]);
        let (left, first) = match step {
            Step::Tag(tag) => return is_used(tag, node.first),
            Step::Label(label) => {
                let children = self.prefix(arena, node[Link::LastChild]);
                return is_used(label, node.first)
                    && children.is_some_and(|prefix| {
                        self.rules.prefixes[prefix].parents.contains(&label)
                    });
            }
            Step::Extend(Extension::Root) => return self.rules.roots.contains(&node.label),
            Step::Extend(Extension::Right | Extension::Unary) => (0, node.first),
            Step::Extend(_) => (node[Link::Left], arena.node(node[Link::Opener]).first),
        };
        assert_eq!(state.phase, Phase::Extend);
        let joined =
            self.prefix(arena, left).and_then(|prefix| self.rules.after(prefix, node.label));
        let Some(Prefix { next, parents }) = joined.map(|prefix| &self.rules.prefixes[prefix])
        else {
            return false;
        };
        if matches!(step, Step::Extend(Extension::Left | Extension::Unary)) {
            return parents.iter().any(|&parent| is_used(parent, first));
        }
        let following = &self.columns[usize::from(node.last)].phrases;
        next.iter().any(|&(symbol, longer)| {
            following[usize::from(symbol)] & column(first).prefixes[longer] != 0
        })
    }

    /// The prefix that a child and its earlier sisters make.
    fn prefix(&self, arena: &Arena, child: Place) -> Option<usize> {
        match child {
            0 => Some(0),
            _ => self.rules.after(
                self.prefix(arena, arena.node(child)[Link::Sister])?,
                arena.node(child).label,
            ),
        }
    }
}

impl Column {
    fn add_phrase(&mut self, rules: &Rules, symbol: u16, end: usize, waiting: &mut Vec<usize>) {
        let ends = &mut self.phrases[usize::from(symbol)];
        if *ends >> end & 1 == 0 {
            *ends |= 1 << end;
            waiting.extend(rules.after(0, symbol));
        }
    }

    /// Marks which of the prefixes up to `end` are used, and the phrases that they go on with.
    fn keep_used(
        &mut self,
        rules: &Rules,
        prefixes: &[usize],
        end: usize,
        built: &[Ends],
        following: &mut [Ends],
    ) {
        let here: Ends = 1 << end;
        for &prefix in prefixes {
            for &(symbol, longer) in &rules.prefixes[prefix].next {
                let used = built[usize::from(symbol)] & self.prefixes[longer];
                if used != 0 {
                    following[usize::from(symbol)] |= used;
                    self.prefixes[prefix] |= here;
                }
            }
        }
        // A used first child is a used phrase over this same span, which may make more prefixes
        // used.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &prefix in prefixes {
                if rules.prefixes[prefix]
                    .parents
                    .iter()
                    .any(|&parent| self.phrases[usize::from(parent)] & here != 0)
                {
                    self.prefixes[prefix] |= here;
                }
            }
            for &(symbol, first) in &rules.prefixes[0].next {
                let new = self.prefixes[first] & here & !self.phrases[usize::from(symbol)];
                self.phrases[usize::from(symbol)] |= new;
                changed |= new != 0;
            }
        }
    }
}
