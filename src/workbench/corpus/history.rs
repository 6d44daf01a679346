//! The changes of this sitting, for undo and redo.

use crate::store::{Place, Undo, Update};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Undo,
    Redo,
}

/// A journalled change.
pub struct Revision {
    pub undo: Undo,
    /// Its name in a message, such as "an edit".
    pub what: &'static str,
    pub place: Option<Place>,
    /// Where the cursor was before it and after it.
    pub items: [usize; 2],
}

#[derive(Default)]
pub struct History {
    done: Vec<Revision>,
    undone: Vec<Revision>,
}

impl History {
    pub fn push(&mut self, revision: Revision) {
        self.done.push(revision);
        self.undone.clear();
    }

    /// The revision that would be undone or redone next.
    pub fn next(&self, direction: Direction) -> Option<&Revision> {
        match direction {
            Direction::Undo => self.done.last(),
            Direction::Redo => self.undone.last(),
        }
    }

    /// Moves that revision to the other stack, with the `undo` that would now reverse it.
    pub fn shift(&mut self, direction: Direction, undo: Undo) {
        let (from, to) = match direction {
            Direction::Undo => (&mut self.done, &mut self.undone),
            Direction::Redo => (&mut self.undone, &mut self.done),
        };
        to.extend(from.pop().map(|revision| Revision { undo, ..revision }));
    }

    /// Keeps each revision at its sentence when a source has changed.
    pub fn follow(&mut self, update: &Update) {
        let revisions = self.done.iter_mut().chain(&mut self.undone);
        let places = revisions.filter_map(|revision| revision.place.as_mut());
        places.for_each(|place| *place = update.moved(*place));
    }
}
