//! Whether any question can see inside a finished phrase. If none can, a search may merge the
//! states that differ only there.

use super::program::{Operation, Program, Script, Source};
use super::terms::{Attribute, Move};
use crate::constituency::pass::DECIDED;
use crate::constituency::state::{Link, Phase};

/// What a walk has come to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reached {
    Current,
    /// A child of the current node, or a node on its left that has no parent.
    Finished,
    WordBefore,
    /// Any other word as the parser tagged it.
    Tagged,
    /// A word as it was before parsing, which is the same in every state.
    Unparsed,
}

impl Reached {
    /// `None` if the move may lead to something that `search::merging` does not compare.
    fn after(self, step: Move, phase: Phase) -> Option<Self> {
        use Link::*;
        let Move::Follow(link) = step else { return Some(Self::Unparsed) };
        match (self, link) {
            (Self::Unparsed, _) | (_, WordAfter) => Some(Self::Unparsed),
            (Self::Current | Self::Finished, Left | Sister | Opener) => Some(Self::Finished),
            (Self::Current, FirstChild | SecondChild | LastChild | HeadChild) => {
                Some(Self::Finished)
            }
            (Self::Current, WordBefore) => Some(Self::WordBefore),
            (Self::WordBefore, WordBefore) if phase == Phase::Tag => Some(Self::Tagged),
            (Self::Current, FirstWord | LastWord) | (_, HeadWord) => Some(Self::Tagged),
            _ => None,
        }
    }

    fn is_compared(self, attribute: Attribute) -> bool {
        use Attribute::{Depth, Position, Sequence, Unaries};
        match self {
            Self::Current | Self::Unparsed => true,
            Self::Finished => attribute != Unaries,
            Self::WordBefore | Self::Tagged => !matches!(attribute, Sequence | Position | Depth),
        }
    }
}

impl Program {
    pub fn sees_inside_phrases(&self) -> bool {
        DECIDED.into_iter().any(|phase| self.script(phase).sees_inside_phrases(phase))
    }
}

impl Script {
    fn sees_inside_phrases(&self, phase: Phase) -> bool {
        let mut slots = vec![Reached::Current];
        for &(from, step) in &self.moves {
            let Some(reached) = slots[usize::from(from)].after(step, phase) else { return true };
            slots.push(reached);
        }
        let is_compared =
            |&(slot, attribute): &Source| slots[usize::from(slot)].is_compared(attribute);
        !self.sources().iter().all(is_compared)
    }

    fn sources(&self) -> Vec<Source> {
        let mut sources = Vec::new();
        for (reads, (attribute, _)) in self.reads.iter().zip(Attribute::ALL) {
            sources.extend(reads.iter().map(|&(_, slot)| (slot, attribute)));
        }
        sources.extend(self.fold_counts.iter().flat_map(|(_, key)| key));
        for (_, operation) in &self.operations {
            match *operation {
                Operation::Via(source, _) => sources.push(source),
                Operation::Same(one, other) => sources.extend([one, other]),
                // These go by where nodes begin and end.
                Operation::Count(..) | Operation::Balance(..) | Operation::Likeness(..) => {}
            }
        }
        sources
    }
}
