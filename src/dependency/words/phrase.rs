//! What questions know of the dependents that a word has so far.

use super::vocabularies::{Role, Word, WordVocabularies};
use crate::learn::Vocabulary;
use crate::learn::answers::Answers;

/// The function words among a word's dependents, and its arguments on each side. Words are given by
/// their kinds, and pairs are for the left and the right.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Phrase {
    /// The form of its adposition or subordinator.
    pub marker: u16,
    pub conjunction: u16,
    auxiliary: u16,
    determiner: u16,
    outermost: [u16; 2],
    /// The marker of the outermost modifier, or failing that its conjunction.
    outermost_lead: [u16; 2],
    punctuation: [u16; 2],
    dependents: [u8; 2],
    bare_nominals: [u8; 2],
    verbs: [u8; 2],
    /// The form of its conjunction, or of its marker.
    lead: u16,
}

impl Phrase {
    /// Takes in a dependent with its own phrase. On each side they come from the inside out.
    pub fn add(&mut self, dependent: &Word, its_own: &Self, is_on_the_right: bool) {
        let side = usize::from(is_on_the_right);
        let count = |number: &mut u8, most: u8| *number = most.min(*number + 1);
        count(&mut self.dependents[side], 5);
        match dependent.role {
            Role::Marker if !is_on_the_right || self.marker == Vocabulary::ABSENT => {
                (self.marker, self.lead) = (dependent.form, dependent.form);
            }
            Role::Conjunction => (self.conjunction, self.lead) = (dependent.kind, dependent.form),
            Role::Auxiliary if self.auxiliary == Vocabulary::ABSENT => {
                self.auxiliary = dependent.kind
            }
            Role::Determiner => self.determiner = dependent.kind,
            Role::Nominal if its_own.lead == Vocabulary::ABSENT => {
                count(&mut self.bare_nominals[side], 2)
            }
            Role::Verb => count(&mut self.verbs[side], 2),
            Role::Punctuation => return self.punctuation[side] = dependent.kind,
            _ => {}
        }
        (self.outermost[side], self.outermost_lead[side]) = (dependent.kind, its_own.lead);
    }

    #[inline(always)]
    pub fn ask(&self, who: &str, vocabularies: &WordVocabularies, out: &mut impl Answers) {
        let WordVocabularies { kinds, common_forms, .. } = vocabularies;
        let common = |form: u16| {
            if usize::from(form) < common_forms.len() { form } else { Vocabulary::OTHER }
        };
        out.name(format_args!("{who}.marker"), common_forms, common(self.marker));
        out.name(format_args!("{who}.conjunction"), kinds, self.conjunction);
        out.name(format_args!("{who}.auxiliary"), kinds, self.auxiliary);
        out.name(format_args!("{who}.determiner"), kinds, self.determiner);
        for (side, name) in ["left", "right"].into_iter().enumerate() {
            out.name(format_args!("{who}.{name}_modifier"), kinds, self.outermost[side]);
            let lead = common(self.outermost_lead[side]);
            out.name(format_args!("{who}.{name}_modifier_lead"), common_forms, lead);
            out.name(format_args!("{who}.{name}_punctuation"), kinds, self.punctuation[side]);
            let [all, nouns, verbs] =
                [self.dependents, self.bare_nominals, self.verbs].map(|n| n[side].into());
            out.number(format_args!("{who}.{name}_modifiers"), 5, all);
            out.number(format_args!("{who}.{name}_nouns"), 2, nouns);
            out.number(format_args!("{who}.{name}_verbs"), 2, verbs);
        }
    }
}
