//! Runs compiled questions on a parse state.

use super::fold_counts::OutOfFoldCounts;
use super::program::{LENGTH_STEPS, MOST_COUNTED, Operation, Program, Script, Source};
use super::terms::{Attribute, Move};
use crate::constituency::sentence::Sentence;
use crate::constituency::state::{Arena, Node, Place, mix};

#[derive(Clone, Copy, Default)]
struct Neighbours {
    next: u16,
    previous: u16,
    past: u16,
    /// The members of the class up to and including this word.
    count: u16,
}

/// For each tag class and each word, where the nearest words in and out of the class are.
pub(in crate::constituency) struct ClassIndex(Vec<Vec<Neighbours>>);

impl ClassIndex {
    pub fn new(program: &Program, sentence: &Sentence) -> Self {
        let index = |members: &Vec<bool>| {
            let is_member = |position: usize| {
                members.get(usize::from(sentence.words[position].guess)) == Some(&true)
            };
            let mut index = vec![Neighbours::default(); sentence.len() + 1];
            for at in 1..=sentence.len() {
                index[at].previous =
                    if is_member(at - 1) { at as u16 - 1 } else { index[at - 1].previous };
                index[at].count = index[at - 1].count + u16::from(is_member(at));
            }
            for at in (1..sentence.len()).rev() {
                let (Neighbours { next, past, .. }, after) = (index[at + 1], at as u16 + 1);
                (index[at].next, index[at].past) =
                    if is_member(at + 1) { (after, past) } else { (next, after) };
            }
            index
        };
        Self(program.classes.iter().map(index).collect())
    }
}

/// What an explanation keeps of a state. Positions count from 1 in reading order, and 0 is none.
#[derive(Clone)]
pub(in crate::constituency) struct Glimpse {
    /// The first and last word at the end of each walk.
    pub spans: Vec<(u16, u16)>,
    /// For each value in the keys of the counts, enough to name it.
    pub key_values: Vec<KeyValue>,
}

#[derive(Clone, Copy)]
pub(in crate::constituency) enum KeyValue {
    Word(u16),
    Symbol(u16),
    Sequence(u16),
    Other,
}

/// A state whose walks have been made.
pub(in crate::constituency) struct Answerer<'a> {
    script: &'a Script,
    arena: &'a Arena<'a>,
    index: &'a ClassIndex,
    slots: &'a [Place],
}

#[inline]
fn length_step(words: u16) -> u16 {
    static STEPS: [u8; 64] = {
        let mut steps = [0; 64];
        let (mut words, mut step) = (0, 0);
        while words < steps.len() {
            if step < LENGTH_STEPS.len() && words > LENGTH_STEPS[step] as usize {
                step += 1;
            }
            steps[words] = step as u8;
            words += 1;
        }
        steps
    };
    u16::from(STEPS[usize::from(words.min(63))])
}

impl<'a> Answerer<'a> {
    /// `slots` is scratch space.
    pub fn new(
        script: &'a Script,
        arena: &'a Arena,
        index: &'a ClassIndex,
        node: Place,
        slots: &'a mut Vec<Place>,
    ) -> Self {
        slots.clear();
        slots.push(node);
        for &(from, step) in &script.moves {
            let node = arena.node(slots[usize::from(from)]);
            slots.push(match step {
                Move::Follow(link) => node[link],
                Move::Next(class) => index.0[class][usize::from(node.last)].next.into(),
                Move::Past(class) => index.0[class][usize::from(node.last)].past.into(),
                Move::Previous(class) => index.0[class][usize::from(node.first)].previous.into(),
                Move::Partner => arena.sentence.words[usize::from(node.head)].partner,
                Move::Twin => arena.sentence.words[usize::from(node.head)].twin,
            });
        }
        Self { script, arena, index, slots }
    }

    /// Appends the state's row. In training, `fold` names the sentences that the counts must leave
    /// out. `keys` is scratch space.
    pub fn write_row(
        &self,
        fold_counts: &OutOfFoldCounts,
        fold: Option<u8>,
        keys: &mut Vec<(u16, u32)>,
        row: &mut Vec<u16>,
    ) {
        let lookup = fold_counts.look_up(self.count_keys(), keys);
        let start = row.len();
        row.resize(start + self.script.features.len(), 0);
        let row = &mut row[start..];
        // One loop for each attribute, so that none has to ask which attribute it reads.
        macro_rules! read_all {
            ($($index:literal)*) => {
                const _: [usize; Attribute::ALL.len()] = [$($index),*];
                $(for &(column, slot) in &self.script.reads[$index] {
                    row[usize::from(column)] = self.read((slot, const { Attribute::ALL[$index].0 }));
                })*
            };
        }
        read_all!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21);
        lookup.advance();
        let answer = |operation: &Operation| match operation {
            Operation::Via(source, mapping) => {
                mapping.get(usize::from(self.read(*source))).copied().unwrap_or(0)
            }
            Operation::Same(one, other) => {
                u16::from(self.node(one.0).first != 0 && self.exact(*one) == self.exact(*other))
            }
            Operation::Count(class, from, to) => {
                let (index, first) = (&self.index.0[*class], usize::from(self.node(*from).first));
                let before = first.checked_sub(1).map_or(u16::MAX, |before| index[before].count);
                index[usize::from(self.node(*to).last)]
                    .count
                    .saturating_sub(before)
                    .min(MOST_COUNTED)
            }
            Operation::Balance(from, to) => self.balance(self.node(*from), self.node(*to)),
            Operation::Likeness(one, other) => {
                let [one, other] = [one, other]
                    .map(|slot| &self.arena.sentence.words[usize::from(self.node(*slot).first)..]);
                let alike =
                    one.iter().zip(other).take_while(|(a, b)| a.guess == b.guess && a.guess != 0);
                alike.take(usize::from(MOST_COUNTED)).count() as u16
            }
        };
        for (column, operation) in &self.script.operations {
            row[usize::from(*column)] = answer(operation);
        }
        lookup.finish(fold, row);
    }

    /// The column of each habit among the state's questions, and the state's key for it.
    #[inline]
    pub fn count_keys(&self) -> impl Iterator<Item = (u16, u64)> {
        self.script
            .fold_counts
            .iter()
            .map(|(column, sources)| (*column, self.key(*column, sources)))
    }

    pub fn glimpse(&self) -> Glimpse {
        let nodes = self.slots.iter().map(|&place| self.arena.node(place));
        let key_value = |&source: &Source| match source.1 {
            Attribute::Word | Attribute::Bits => KeyValue::Word(self.node(source.0).head),
            Attribute::Label | Attribute::Tag | Attribute::Guess => {
                KeyValue::Symbol(self.read(source))
            }
            Attribute::Sequence => KeyValue::Sequence(self.read(source)),
            _ => KeyValue::Other,
        };
        let keys = self.script.fold_counts.iter().flat_map(|(_, sources)| sources);
        Glimpse {
            spans: nodes.map(|node| (node.first, node.last)).collect(),
            key_values: keys.map(key_value).collect(),
        }
    }

    #[inline(always)]
    fn key(&self, column: u16, sources: &[Source]) -> u64 {
        let mut key = u64::from(column) + 1;
        for &source in sources {
            key = mix(key, u64::from(self.exact(source)) + 1);
        }
        key
    }

    #[inline(always)]
    fn node(&self, slot: u16) -> &Node {
        self.arena.node(self.slots[usize::from(slot)])
    }

    /// Like `read`, but it tells apart the words that no vocabulary lists.
    #[inline(always)]
    fn exact(&self, source: Source) -> u32 {
        match source.1 {
            Attribute::Word => {
                self.arena.sentence.words[usize::from(self.node(source.0).head)].identity
            }
            _ => self.read(source).into(),
        }
    }

    fn balance(&self, from: &Node, to: &Node) -> u16 {
        let words = &self.arena.sentence.words;
        match words[usize::from(to.last)].depth_after - words[usize::from(from.first)].depth_before
        {
            _ if from.first == 0 || to.first == 0 => 0,
            0 => 1,
            1.. => 2,
            _ => 3,
        }
    }

    #[inline(always)]
    fn read(&self, (slot, attribute): Source) -> u16 {
        let (node, words) = (self.node(slot), &self.arena.sentence.words);
        let word = || &words[usize::from(node.head)];
        // Nothing has a length of 0, and is as far away as can be.
        let unless_absent =
            |words: u16, absent| length_step(if node.first == 0 { absent } else { words });
        match attribute {
            Attribute::Label => node.label,
            Attribute::Tag => node.tag,
            Attribute::Word => word().word,
            Attribute::Bits => word().clustered,
            Attribute::Cluster => word().cluster,
            Attribute::Suffix => word().suffix,
            Attribute::Shape => word().shape,
            Attribute::Guess => word().guess,
            Attribute::Rival => word().rival,
            Attribute::Sureness => node.sureness,
            Attribute::Extension => node.extension,
            Attribute::Children => node.children.min(12),
            Attribute::Length => unless_absent(node.last - node.first + 1, 0),
            Attribute::Sequence => node.sequence,
            Attribute::Position => node.position.min(12),
            Attribute::Depth => node.depth.min(12),
            Attribute::Unaries => node.unaries.min(3).into(),
            Attribute::Distance => unless_absent(node.head.abs_diff(self.node(0).last), u16::MAX),
            Attribute::Remaining => unless_absent(self.arena.sentence.len() as u16 - node.last, 0),
            Attribute::Offset => length_step(node.first.saturating_sub(1)),
            Attribute::Nesting => words[usize::from(node.last)].depth_after.min(3) as u16,
            Attribute::Brackets => self.balance(node, node),
        }
    }
}
