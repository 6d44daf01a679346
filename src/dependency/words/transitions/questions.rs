//! What a shift-reduce parser asks before each move. "Before", "after" and "ahead" go by its order
//! of reading.

use super::state::{Stacks, State};
use crate::dependency::words::vocabularies::WordVocabularies;
use crate::dependency::words::vocabularies::counted::*;
use crate::learn::answers::Answers;

impl Stacks<'_> {
    pub fn ask(&self, state: &State, out: &mut impl Answers) {
        let (reading, vocabularies) = (self.reading, self.reading.words.vocabularies);
        let WordVocabularies { kinds, tags, forms, .. } = vocabularies;
        let (kind, len) = (|at: usize| reading.at(at).kind, reading.len());
        let second = self.below(&state.top);
        let third = self.below(second);
        let (top, below, next) = (&state.top.subtree, &second.subtree, &state.next);
        for (who, subtree) in [("top", top), ("below", below), ("next", next)] {
            let word = reading.at(subtree.word);
            out.name(format_args!("{who}.kind"), kinds, word.kind);
            out.name(format_args!("{who}.tag"), tags, word.tag);
            word.ask_spelling(who, vocabularies, out);
            subtree.phrase.ask(who, vocabularies, out);
            out.name(format_args!("{who}_first.kind"), kinds, kind(subtree.start));
        }
        for (who, other) in [("below", below), ("next", next)] {
            let (own, its) = (reading.at(top.word), reading.at(other.word));
            let follows = (other.word > top.word) != reading.is_backward;
            out.name(
                format_args!("{who}.pairing"),
                &vocabularies.pairings,
                WordVocabularies::pairing(own, its, follows),
            );
            let (first, last) = (top.word.min(other.word), top.word.max(other.word));
            out.number(
                format_args!("{who}.distance"),
                16,
                if last < len { last - first } else { 0 },
            );
            let counts = reading.tallies(first + 1, last);
            out.number(format_args!("{who}.commas"), 3, counts[COMMAS].into());
            out.number(format_args!("{who}.verbs"), 3, counts[VERBS].into());
            let alike = [own.tag == its.tag, own.fine_tag == its.fine_tag, own.shape == its.shape];
            let likeness = alike.iter().take_while(|&&is_alike| is_alike).count()
                + usize::from(own.suffix == its.suffix)
                + usize::from(own.identity == its.identity);
            out.number(format_args!("{who}.likeness"), 5, likeness);
        }
        out.name("after_top.kind", kinds, kind(top.word + 1));
        out.name("before_top.kind", kinds, kind(top.word.wrapping_sub(1)));
        out.name("before_top_phrase.kind", kinds, kind(top.start.wrapping_sub(1)));
        out.name("before_next.kind", kinds, kind(next.word.wrapping_sub(1)));
        out.name("before_next_phrase.kind", kinds, kind(next.start.wrapping_sub(1)));
        out.name("below2.kind", kinds, kind(third.subtree.word));
        out.name("below2.form", forms, reading.at(third.subtree.word).form);
        out.name("below3.kind", kinds, kind(self.below(third).subtree.word));
        out.number("stack.depth", 6, state.top.depth);

        out.name("next2.kind", kinds, kind(next.word + 1));
        out.name("next2.form", forms, reading.at(next.word + 1).form);
        out.name("next2.tag", tags, reading.at(next.word + 1).tag);
        out.name("next3.kind", kinds, kind(next.word + 2));
        out.name("next4.kind", kinds, kind(next.word + 3));
        let ahead = reading.ahead(next.word);
        let sorts = [
            ("past_phrase", ahead.boundary),
            ("noun_ahead", ahead.noun),
            ("verb_ahead", ahead.verb),
            ("conjunction_ahead", ahead.conjunction),
            ("punctuation_ahead", ahead.punctuation),
        ];
        for (who, at) in sorts {
            out.name(format_args!("{who}.kind"), kinds, kind(at));
            out.number(
                format_args!("{who}.distance"),
                12,
                if at < len { at - next.word } else { 12 },
            );
        }
        out.name("noun_ahead.form", forms, reading.at(ahead.noun).form);
        out.name("verb_ahead.form", forms, reading.at(ahead.verb).form);
        out.name("before_verb.kind", kinds, kind(ahead.verb.wrapping_sub(1)));
        out.name("after_conjunction.kind", kinds, kind(ahead.conjunction + 1));
        out.name("after_punctuation.kind", kinds, kind(ahead.punctuation + 1));
        let boundary = reading.ahead(ahead.boundary).boundary;
        out.name("past_phrase2.kind", kinds, kind(boundary));
        out.number("ahead.words", 12, len - next.word);
        let (behind, coming) = (reading.tallies(0, top.start), reading.tallies(next.word + 1, len));
        out.number("ahead.finite_verbs", 3, coming[FINITE_VERBS].into());
        out.number("ahead.comma_count", 3, coming[COMMAS].into());
        out.number("read.finite_verbs", 3, behind[FINITE_VERBS].into());
        out.number("read.verb_count", 3, behind[VERBS].into());
        for (who, from) in [("top_phrase", top.start), ("sentence", 0)] {
            let counts = reading.tallies(from, next.word);
            let is_open = counts[OPENING_BRACKETS] != counts[CLOSING_BRACKETS];
            out.whether(format_args!("{who}.open_bracket"), is_open);
            out.whether(format_args!("{who}.open_quote"), counts[QUOTES] % 2 == 1);
        }
    }
}
