//! What a sweep asks before each move. "Before", "after" and "ahead" go by its order of reading.

use super::state::{Stacks, State};
use crate::dependency::answers::Answers;
use crate::dependency::words::lexicon::Lexicon;
use crate::dependency::words::lexicon::counted::*;

impl Stacks<'_> {
    pub fn ask(&self, state: &State, out: &mut impl Answers) {
        let (reading, lexicon) = (self.reading, self.reading.words.lexicon);
        let Lexicon { kinds, tags, forms, .. } = lexicon;
        let (kind, len) = (|at: usize| reading.at(at).kind, reading.len());
        let second = self.below(&state.top);
        let third = self.below(second);
        let (top, below, next) = (&state.top.subtree, &second.subtree, &state.next);
        for (who, subtree) in [("the top word", top), ("the word below", below), ("the next word", next)] {
            let word = reading.at(subtree.word);
            out.name(who, kinds, word.kind);
            out.name(format_args!("the tag of {who}"), tags, word.tag);
            word.ask_spelling(who, lexicon, out);
            subtree.phrase.ask(who, lexicon, out);
            out.name(format_args!("the word that starts the phrase of {who}"), kinds, kind(subtree.start));
        }
        for (who, other) in [("the word below", below), ("the next word", next)] {
            let (own, its) = (reading.at(top.word), reading.at(other.word));
            let follows = (other.word > top.word) != reading.is_backward;
            out.name(
                format_args!("the link to {who}"),
                &lexicon.pairings,
                Lexicon::pairing(own, its, follows),
            );
            let (first, last) = (top.word.min(other.word), top.word.max(other.word));
            out.number(format_args!("the distance to {who}"), 16, if last < len { last - first } else { 0 });
            let counts = reading.tallies(first + 1, last);
            out.number(format_args!("the number of commas on the way to {who}"), 3, counts[COMMAS].into());
            out.number(format_args!("the number of verbs on the way to {who}"), 3, counts[VERBS].into());
            let alike = [own.tag == its.tag, own.fine_tag == its.fine_tag, own.shape == its.shape];
            let likeness = alike.iter().take_while(|&&is_alike| is_alike).count()
                + usize::from(own.suffix == its.suffix)
                + usize::from(own.identity == its.identity);
            out.number(format_args!("the likeness of the top word and {who}"), 5, likeness);
        }
        out.name("the word after the top word", kinds, kind(top.word + 1));
        out.name("the word before the top word", kinds, kind(top.word.wrapping_sub(1)));
        out.name("the word before the top word's phrase", kinds, kind(top.start.wrapping_sub(1)));
        out.name("the word before the next word", kinds, kind(next.word.wrapping_sub(1)));
        out.name("the word before the next word's phrase", kinds, kind(next.start.wrapping_sub(1)));
        out.name("the second word below", kinds, kind(third.subtree.word));
        out.name("the form of the second word below", forms, reading.at(third.subtree.word).form);
        out.name("the third word below", kinds, kind(self.below(third).subtree.word));
        out.number("the depth of the stack", 6, state.top.depth);

        out.name("the word after the next", kinds, kind(next.word + 1));
        out.name("the form of the word after the next", forms, reading.at(next.word + 1).form);
        out.name("the tag of the word after the next", tags, reading.at(next.word + 1).tag);
        out.name("the second word after the next", kinds, kind(next.word + 2));
        out.name("the third word after the next", kinds, kind(next.word + 3));
        let ahead = reading.ahead(next.word);
        let sorts = [
            ("the first word past any noun phrase ahead", ahead.boundary),
            ("the first noun ahead", ahead.noun),
            ("the first verb ahead", ahead.verb),
            ("the first conjunction ahead", ahead.conjunction),
            ("the first punctuation ahead", ahead.punctuation),
        ];
        for (who, at) in sorts {
            out.name(who, kinds, kind(at));
            out.number(format_args!("the distance to {who}"), 12, if at < len { at - next.word } else { 12 });
        }
        out.name("the form of the first noun ahead", forms, reading.at(ahead.noun).form);
        out.name("the form of the first verb ahead", forms, reading.at(ahead.verb).form);
        out.name("the word before the first verb ahead", kinds, kind(ahead.verb.wrapping_sub(1)));
        out.name("the word after the first conjunction ahead", kinds, kind(ahead.conjunction + 1));
        out.name("the word after the first punctuation ahead", kinds, kind(ahead.punctuation + 1));
        let boundary = reading.ahead(ahead.boundary).boundary;
        out.name("the first word past two noun phrases ahead", kinds, kind(boundary));
        out.number("the number of words ahead", 12, len - next.word);
        let (behind, coming) = (reading.tallies(0, top.start), reading.tallies(next.word + 1, len));
        out.number("the number of finite verbs ahead", 3, coming[FINITE_VERBS].into());
        out.number("the number of commas ahead", 3, coming[COMMAS].into());
        out.number("the number of finite verbs before the top word's phrase", 3, behind[FINITE_VERBS].into());
        out.number("the number of verbs before the top word's phrase", 3, behind[VERBS].into());
        for (who, from) in [("the top word's phrase", top.start), ("the sentence", 0)] {
            let counts = reading.tallies(from, next.word);
            let is_open = counts[OPENING_BRACKETS] != counts[CLOSING_BRACKETS];
            out.whether(format_args!("a bracket is open in {who}"), is_open);
            out.whether(format_args!("a quotation is open in {who}"), counts[QUOTES] % 2 == 1);
        }
    }
}
