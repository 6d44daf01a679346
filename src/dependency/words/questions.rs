//! What the parser asks about two words. A word's "kind" is its tag, or for the commonest words
//! the word itself; questions call it just "the word".

use super::lexicon::counted::*;
use super::lexicon::{ATTRIBUTES, Lexicon, Role, Word, Words};
use super::phrase::Phrase;
use super::sweep::DIRECTIONS;
use crate::dependency::answers::Answers;
use crate::dependency::draft::Draft;
use crate::dependency::matrix::{Link, Order};
use crate::dependency::passes::Sentence;
use crate::learn::Vocabulary;

fn head_of(link: Link) -> Option<usize> {
    (!link.is_root()).then_some(link.head)
}

impl Words<'_> {
    /// Counts are of the words in between, and for a root of the words before it.
    fn stretch(link: Link) -> std::ops::Range<usize> {
        if link.is_root() { 0..link.dependent } else { link.between() }
    }

    fn count(&self, words: std::ops::Range<usize>, is_one: impl Fn(&Word) -> bool) -> usize {
        self.words[words].iter().filter(|word| is_one(word)).count()
    }

    /// A word's phrase in a draft, with what its dependents' own function words say, down to `depth`.
    fn phrase(&self, word: usize, without: usize, draft: &Draft, depth: usize) -> Phrase {
        let (mut phrase, dependents) = (Phrase::default(), draft.dependents(word));
        let (left, right) = dependents.split_at(dependents.partition_point(|&dependent| dependent < word));
        for &dependent in left.iter().rev().chain(right).filter(|&&dependent| dependent != without) {
            let own =
                if depth > 0 { self.phrase(dependent, without, draft, depth - 1) } else { Phrase::default() };
            phrase.add(self.at(dependent), &own, dependent > word);
        }
        phrase
    }

    #[inline(always)]
    fn ask_kind(&self, who: impl std::fmt::Display, word: &Word, out: &mut impl Answers) {
        out.name(who, &self.lexicon.kinds, word.kind);
    }
}

impl Sentence for Words<'_> {
    const ORDER: Order = Order::Free;

    fn len(&self) -> usize {
        self.words.len() - 1
    }

    fn ask_briefly(&self, link: Link, out: &mut impl Answers) {
        let (dependent, head) = (self.at(link.dependent), self.at(head_of(link)));
        let follows = link.head > link.dependent;
        out.name("the link", &self.lexicon.pairings, Lexicon::pairing(dependent, head, follows));
        let places = ["before the dependent", "the root", "after the dependent"];
        out.one_of(
            "the place of the head",
            &places,
            usize::from(follows) + usize::from(link.head >= link.dependent),
        );
        out.number("the distance in words", 24, link.distance());
        self.ask_kind("the dependent", dependent, out);
        self.ask_kind("the head", head, out);
        self.ask_kind("the word before the dependent", self.beside(link.dependent, -1), out);
        out.name("the tag after the dependent", &self.lexicon.tags, self.beside(link.dependent, 1).tag);
        out.name("the tag before the head", &self.lexicon.tags, self.beside(head_of(link), -1).tag);
        out.name("the tag after the head", &self.lexicon.tags, self.beside(head_of(link), 1).tag);
        let counts = self.tallies.within(Self::stretch(link));
        let counted = usize::from(head.tag.wrapping_sub(Vocabulary::RESERVED));
        let like_head = counts[..COUNTED_TAGS].get(counted).copied().unwrap_or(0);
        out.number("the number of words with the head's tag in between", 4, like_head.into());
        out.number("the number of verbs and auxiliaries in between", 4, counts[VERBS].into());
        out.number("the number of nouns, pronouns and numbers in between", 6, counts[NOMINALS].into());
        let advice = self.advice.on(link);
        for (direction, probability) in DIRECTIONS.into_iter().zip(advice) {
            out.probability(format_args!("the {direction} sweep's belief in the link"), probability);
        }
        out.probability("the two sweeps' mean belief in the link", (advice[0] + advice[1]) / 2.0);
    }

    fn ask_further(&self, link: Link, out: &mut impl Answers) {
        let lexicon = self.lexicon;
        let (dependent, head) = (self.at(link.dependent), self.at(head_of(link)));
        let counts = self.tallies.within(Self::stretch(link));
        let tags = lexicon.tags.names().iter().skip(Vocabulary::RESERVED.into());
        for (tag, &count) in tags.zip(&counts[..COUNTED_TAGS]) {
            out.number(format_args!("the number of {tag} words in between"), 4, count.into());
        }
        out.number("the number of commas in between", 3, counts[COMMAS].into());
        out.number("the number of finite verbs in between", 3, counts[FINITE_VERBS].into());
        out.whether(
            "a bracket in between is unmatched",
            counts[OPENING_BRACKETS] != counts[CLOSING_BRACKETS],
        );
        out.whether("a quotation mark in between is unmatched", counts[QUOTES] % 2 == 1);
        out.number("the number of words after the dependent", 10, self.len() - 1 - link.dependent);
        out.name("the tag before the dependent", &lexicon.tags, self.beside(link.dependent, -1).tag);
        self.ask_kind("the word before the head", self.beside(head_of(link), -1), out);
        for (who, position) in [("the dependent", Some(link.dependent)), ("the head", head_of(link))] {
            let word = self.at(position);
            word.ask_spelling(who, lexicon, out);
            for attribute in [0, 4, 5] {
                let (name, values) = (ATTRIBUTES[attribute], &lexicon.attributes[attribute]);
                out.name(format_args!("the {name} of {who}"), values, word.attributes[attribute]);
            }
            out.name(format_args!("the tag of {who}"), &lexicon.tags, word.tag);
            self.ask_kind(format_args!("the word after {who}"), self.beside(position, 1), out);
            self.ask_kind(format_args!("the second word before {who}"), self.beside(position, -2), out);
            self.ask_kind(format_args!("the word before the modifiers of {who}"), self.at(word.lead), out);
            self.ask_kind(format_args!("the second word after {who}"), self.beside(position, 2), out);
            out.number(format_args!("the number of words before {who}"), 10, position.unwrap_or(0));
        }
        for (attribute, name) in ATTRIBUTES.iter().enumerate().take(4) {
            let (own, heads) = (dependent.attributes[attribute], head.attributes[attribute]);
            let agreement =
                if own.min(heads) == Vocabulary::ABSENT { 0 } else { 1 + usize::from(own != heads) };
            out.one_of(
                format_args!("the {name} of the two"),
                &["unmarked", "the same", "different"],
                agreement,
            );
        }
        out.whether("the two are the same word", dependent.identity == head.identity);
        out.whether("the two have the same fine tag", dependent.fine_tag == head.fine_tag);
        out.whether("the two have the same shape", dependent.shape == head.shape);
        out.whether("the two have the same suffix", dependent.suffix == head.suffix);
        let like_head = self.count(link.between(), |word| word.kind == head.kind);
        out.number("the number of words like the head in between", 3, like_head);
        let like_dependent = self.count(Self::stretch(link), |word| word.kind == dependent.kind);
        out.number("the number of words like the dependent in between", 3, like_dependent);

        let (first, last) = (link.dependent.min(link.head), link.dependent.max(link.head));
        let (before, after) = (self.tallies.within(0..first), self.tallies.within(last + 1..self.len()));
        out.number("the number of verbs before both", 3, before[VERBS].into());
        out.number("the number of verbs after both", 3, after[VERBS].into());
        let ahead = &self.words[last + 1..self.len().min(last + 13)];
        let next =
            |roles: &[Role]| ahead.iter().position(|word| roles.contains(&word.role)).unwrap_or(usize::MAX);
        out.number("the distance on to the next verb", 10, next(&[Role::Verb, Role::Auxiliary]));
        out.number("the distance on to the next conjunction", 12, next(&[Role::Conjunction]));
        self.ask_kind("the last word of the sentence", self.at(self.len() - 1), out);
        let reverse = self.advice.on(Link { dependent: link.head, head: link.dependent });
        out.probability("the sweeps' belief in the reverse link", (reverse[0] + reverse[1]) / 2.0);
    }

    fn ask_of_draft(&self, link: Link, draft: &Draft, out: &mut impl Answers) {
        let (lexicon, head) = (self.lexicon, head_of(link));
        let own = self.phrase(link.dependent, link.head, draft, 1);
        let heads = head.map_or_else(Phrase::default, |head| self.phrase(head, link.dependent, draft, 1));
        own.ask("the dependent", lexicon, out);
        heads.ask("the head", lexicon, out);
        out.whether("the two have the same adposition or subordinator", own.marker == heads.marker);

        let (first, last) = draft.span(link.dependent);
        self.ask_kind("the first word of the dependent's phrase", self.at(first), out);
        self.ask_kind("the last word of the dependent's phrase", self.at(last), out);
        self.ask_kind("the word before the dependent's phrase", self.beside(first, -1), out);
        self.ask_kind("the word after the dependent's phrase", self.beside(last, 1), out);
        out.number("the length of the dependent's phrase", 12, last + 1 - first);
        let follows = link.head > link.dependent;
        let gap = if follows { link.head.saturating_sub(last) } else { first.saturating_sub(link.head) };
        out.number("the distance from the dependent's phrase to the head", 12, gap);

        // The head's other modifiers on either side of the dependent.
        let others = head.map_or(&[][..], |head| draft.dependents(head));
        let is_word = |other: &usize| self.at(*other).role != Role::Punctuation;
        let left = others.iter().copied().filter(is_word).rfind(|&other| other < link.dependent);
        let right = others.iter().copied().filter(is_word).find(|&other| other > link.dependent);
        let (inner, outer) = if follows { (right, left) } else { (left, right) };
        let inner = inner.filter(|inner| link.between().contains(inner));
        for (who, sibling) in
            [("the head's next modifier inward", inner), ("the head's next modifier outward", outer)]
        {
            self.ask_kind(who, self.at(sibling), out);
            out.name(format_args!("the tag of {who}"), &lexicon.tags, self.at(sibling).tag);
            let start =
                sibling.and_then(|sibling| Some(draft.span(sibling).0).filter(|&start| start < sibling));
            self.ask_kind(format_args!("the first word of the phrase of {who}"), self.at(start), out);
        }
        let between = others.iter().filter(|other| link.between().contains(other)).count();
        out.number("the number of the head's modifiers in between", 4, between);

        // A second root is as telling to a would-be root as the head's own head is to a dependent.
        let above = head.map_or(draft.root().filter(|&root| root != link.dependent), |head| draft.head(head));
        self.ask_kind("the head's own head", self.at(above), out);
        out.name("the tag of the head's own head", &lexicon.tags, self.at(above).tag);
        let place = match above {
            None => 0,
            Some(above) if above == link.dependent => 1,
            Some(above) if link.between().contains(&above) => 2,
            Some(above) => 3 + usize::from(above > link.dependent),
        };
        let places = ["nowhere", "at the dependent", "in between", "before both", "after both"];
        out.one_of("the place of the head's own head", &places, place);
        out.number(
            "the distance from the head to its own head",
            8,
            above.map_or(0, |above| above.abs_diff(link.head)),
        );
        out.whether(
            "the head lies in the dependent's phrase",
            head.is_some_and(|head| draft.steps_up(head, link.dependent).is_some()),
        );
        out.number("the number of words in between whose head lies outside", 3, draft.leaving(link));
        out.number("the number of words outside whose head lies in between", 3, draft.entering(link));
        let neighbour =
            if follows { Some(last + 1).filter(|&next| next < self.len()) } else { first.checked_sub(1) };
        let nearer = neighbour.and_then(|neighbour| draft.steps_up(neighbour, link.head));
        out.number("the number of nearer heads that cross no link", 6, nearer.unwrap_or(usize::MAX));
    }
}
