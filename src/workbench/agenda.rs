//! What is to happen once the running function has given its parts back.

use std::path::PathBuf;

use super::call::{Call, OfParts, OfPartsAnd};
use super::events::Event;
use super::outcome::Outcome;
use crate::store::Treebank;

pub enum Due {
    Event(Event),
    Call(Call),
    /// A call, and what follows it whether it fails or not.
    Attempt(Call, Box<dyn FnOnce(Outcome) -> Call>),
    /// Every part brings what it derives up to date, as after a key.
    Refresh,
    /// Another treebank, read from these paths, takes the place of the open one.
    Open(Box<Treebank>, Vec<PathBuf>),
}

/// The hub works through the agenda in order, and finishes all that one entry leads to before it
/// begins the next. A call that fails drops the entries after it, as `?` would.
#[derive(Default)]
pub struct Agenda(Vec<Due>);

impl Agenda {
    pub fn emit(&mut self, event: Event) {
        self.add(Due::Event(event));
    }

    pub fn then<Signature: 'static>(&mut self, function: impl OfParts<Signature>) {
        self.call(Call::new(function));
    }

    /// The same for a function that takes `input` as its last argument.
    pub fn then_with<Input: 'static, Signature: 'static>(
        &mut self,
        function: impl OfPartsAnd<Input, Signature>,
        input: Input,
    ) {
        self.call(Call::with(function, input));
    }

    pub fn call(&mut self, call: Call) {
        self.add(Due::Call(call));
    }

    /// Runs `call`, and then whatever `next` makes of its outcome.
    pub fn attempt(&mut self, call: Call, next: impl FnOnce(Outcome) -> Call + 'static) {
        self.add(Due::Attempt(call, Box::new(next)));
    }

    pub fn add(&mut self, due: Due) {
        self.0.push(due);
    }

    pub fn take(&mut self) -> Vec<Due> {
        std::mem::take(&mut self.0)
    }
}
