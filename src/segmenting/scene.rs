//! A decision about a gap, in the words around it.

use std::sync::Arc;

use super::ENDS;
use crate::learn::{About, Issue, Role, Scene, Subject};
use crate::wording::{Mention, quoted};

/// The pieces or tokens around a gap, by how far each is from the one after it.
pub(super) const PLACES: [(&str, isize); 6] =
    [("left", -1), ("right", 0), ("left2", -2), ("right2", 1), ("left3", -3), ("right3", 2)];

pub(super) struct GapScene {
    /// "token" or "sentence".
    unit: &'static str,
    /// In the order of [`PLACES`].
    around: [Option<String>; PLACES.len()],
}

impl GapScene {
    /// `word` is the one that the gap lies in or follows, and `byte` tells it from others there.
    pub fn about<'a>(
        unit: &'static str,
        text_at: impl Fn(isize) -> Option<&'a str>,
        word: usize,
        byte: usize,
        class: u16,
    ) -> About {
        let scene = Self { unit, around: PLACES.map(|(_, offset)| text_at(offset).map(quoted)) };
        let [left, right] = [0, 1].map(|place| scene.around[place].clone().unwrap_or_default());
        About {
            subject: Subject::Unit(word),
            issue: Issue::new(Role::Boundary, word..word + 1, format!("{unit} {byte}")),
            topic: format!("the gap between {left} and {right}"),
            outcome: scene.outcome(class, ""),
            second_opinion: None,
            scene: Arc::new(scene),
        }
    }
}

impl Scene for GapScene {
    fn outcome(&self, choice: u16, _: &str) -> String {
        format!("{} a {}", if choice == ENDS { "ends" } else { "lies inside" }, self.unit)
    }

    fn mention(&self, _: u16, place: &str) -> Mention {
        match PLACES.iter().position(|(own, _)| *own == place) {
            Some(at) => self.around[at].clone().map_or(Mention::Absent, Mention::Quote),
            None => Mention::Unknown,
        }
    }
}
