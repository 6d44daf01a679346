//! What the parser asks about two words. A word's "kind" is its tag, or for the commonest words
//! the word itself; questions call it just "the word".

use super::phrase::Phrase;
use super::transitions::DIRECTIONS;
use super::vocabularies::counted::*;
use super::vocabularies::{ATTRIBUTES, Role, Word, WordVocabularies, Words};
use crate::dependency::base_parse::BaseParse;
use crate::dependency::matrix::{Link, Order};
use crate::dependency::passes::Sentence;
use crate::learn::Vocabulary;
use crate::learn::answers::Answers;
use crate::wording::{Catalog, WORDS};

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

    /// A word's phrase in a parse, with what its dependents' own function words say, down to
    /// `depth`.
    fn phrase(&self, word: usize, without: usize, base_parse: &BaseParse, depth: usize) -> Phrase {
        let (mut phrase, dependents) = (Phrase::default(), base_parse.dependents(word));
        let (left, right) =
            dependents.split_at(dependents.partition_point(|&dependent| dependent < word));
        for &dependent in left.iter().rev().chain(right).filter(|&&dependent| dependent != without)
        {
            let own = if depth > 0 {
                self.phrase(dependent, without, base_parse, depth - 1)
            } else {
                Phrase::default()
            };
            phrase.add(self.at(dependent), &own, dependent > word);
        }
        phrase
    }

    #[inline(always)]
    fn ask_kind(&self, who: impl std::fmt::Display, word: &Word, out: &mut impl Answers) {
        out.name(format_args!("{who}.kind"), &self.vocabularies.kinds, word.kind);
    }
}

impl Sentence for Words<'_> {
    const ORDER: Order = Order::Free;
    const CATALOG: &'static Catalog = &WORDS;

    fn len(&self) -> usize {
        self.words.len() - 1
    }

    fn ask_briefly(&self, link: Link, out: &mut impl Answers) {
        let (dependent, head) = (self.at(link.dependent), self.at(head_of(link)));
        let follows = link.head > link.dependent;
        out.name(
            "link.pairing",
            &self.vocabularies.pairings,
            WordVocabularies::pairing(dependent, head, follows),
        );
        let places = ["before the dependent", "the root", "after the dependent"];
        out.one_of(
            "link.direction",
            &places,
            usize::from(follows) + usize::from(link.head >= link.dependent),
        );
        out.number("link.distance", 24, link.distance());
        self.ask_kind("dependent", dependent, out);
        self.ask_kind("head", head, out);
        self.ask_kind("before_dependent", self.beside(link.dependent, -1), out);
        out.name(
            "after_dependent.tag",
            &self.vocabularies.tags,
            self.beside(link.dependent, 1).tag,
        );
        out.name("before_head.tag", &self.vocabularies.tags, self.beside(head_of(link), -1).tag);
        out.name("after_head.tag", &self.vocabularies.tags, self.beside(head_of(link), 1).tag);
        let counts = self.tallies.within(Self::stretch(link));
        let counted = usize::from(head.tag.wrapping_sub(Vocabulary::RESERVED));
        let like_head = counts[..COUNTED_TAGS].get(counted).copied().unwrap_or(0);
        out.number("between.head_tag", 4, like_head.into());
        out.number("between.verbs", 4, counts[VERBS].into());
        out.number("between.nominals", 6, counts[NOMINALS].into());
        let marginals = self.marginals.on(link);
        for (direction, probability) in DIRECTIONS.into_iter().zip(marginals) {
            out.probability(format_args!("marginal.{direction}"), probability);
        }
        out.probability("marginal.mean", (marginals[0] + marginals[1]) / 2.0);
    }

    fn ask_further(&self, link: Link, out: &mut impl Answers) {
        let vocabularies = self.vocabularies;
        let (dependent, head) = (self.at(link.dependent), self.at(head_of(link)));
        let counts = self.tallies.within(Self::stretch(link));
        let tags = vocabularies.tags.names().iter().skip(Vocabulary::RESERVED.into());
        for (tag, &count) in tags.zip(&counts[..COUNTED_TAGS]) {
            out.number(format_args!("between.tag:{tag}"), 4, count.into());
        }
        out.number("between.commas", 3, counts[COMMAS].into());
        out.number("between.finite_verbs", 3, counts[FINITE_VERBS].into());
        out.whether("between.open_bracket", counts[OPENING_BRACKETS] != counts[CLOSING_BRACKETS]);
        out.whether("between.open_quote", counts[QUOTES] % 2 == 1);
        out.number("dependent.words_after", 10, self.len() - 1 - link.dependent);
        out.name("before_dependent.tag", &vocabularies.tags, self.beside(link.dependent, -1).tag);
        self.ask_kind("before_head", self.beside(head_of(link), -1), out);
        for (who, position) in [("dependent", Some(link.dependent)), ("head", head_of(link))] {
            let word = self.at(position);
            word.ask_spelling(who, vocabularies, out);
            for attribute in [0, 4, 5] {
                let (name, values) = (ATTRIBUTES[attribute], &vocabularies.attributes[attribute]);
                out.name(format_args!("{who}.feature:{name}"), values, word.attributes[attribute]);
            }
            out.name(format_args!("{who}.tag"), &vocabularies.tags, word.tag);
            self.ask_kind(format_args!("after_{who}"), self.beside(position, 1), out);
            self.ask_kind(format_args!("before_{who}2"), self.beside(position, -2), out);
            self.ask_kind(format_args!("{who}_lead"), self.at(word.lead), out);
            self.ask_kind(format_args!("after_{who}2"), self.beside(position, 2), out);
            out.number(format_args!("{who}.words_before"), 10, position.unwrap_or(0));
        }
        for (attribute, name) in ATTRIBUTES.iter().enumerate().take(4) {
            let (own, heads) = (dependent.attributes[attribute], head.attributes[attribute]);
            let agreement = if own.min(heads) == Vocabulary::ABSENT {
                0
            } else {
                1 + usize::from(own != heads)
            };
            out.one_of(
                format_args!("link.agreement:{name}"),
                &["unmarked", "the same", "different"],
                agreement,
            );
        }
        out.whether("link.same_word", dependent.identity == head.identity);
        out.whether("link.same_fine_tag", dependent.fine_tag == head.fine_tag);
        out.whether("link.same_shape", dependent.shape == head.shape);
        out.whether("link.same_suffix", dependent.suffix == head.suffix);
        let like_head = self.count(link.between(), |word| word.kind == head.kind);
        out.number("between.like_head", 3, like_head);
        let like_dependent = self.count(Self::stretch(link), |word| word.kind == dependent.kind);
        out.number("between.like_dependent", 3, like_dependent);

        let (first, last) = (link.dependent.min(link.head), link.dependent.max(link.head));
        let (before, after) =
            (self.tallies.within(0..first), self.tallies.within(last + 1..self.len()));
        out.number("behind.verbs", 3, before[VERBS].into());
        out.number("beyond.verbs", 3, after[VERBS].into());
        let ahead = &self.words[last + 1..self.len().min(last + 13)];
        let next = |roles: &[Role]| {
            ahead.iter().position(|word| roles.contains(&word.role)).unwrap_or(usize::MAX)
        };
        out.number("beyond.verb_distance", 10, next(&[Role::Verb, Role::Auxiliary]));
        out.number("beyond.conjunction_distance", 12, next(&[Role::Conjunction]));
        self.ask_kind("last", self.at(self.len() - 1), out);
        let reverse = self.marginals.on(Link { dependent: link.head, head: link.dependent });
        out.probability("marginal.reverse", (reverse[0] + reverse[1]) / 2.0);
    }

    fn ask_of_base_parse(&self, link: Link, base_parse: &BaseParse, out: &mut impl Answers) {
        let (vocabularies, head) = (self.vocabularies, head_of(link));
        let own = self.phrase(link.dependent, link.head, base_parse, 1);
        let heads = head
            .map_or_else(Phrase::default, |head| self.phrase(head, link.dependent, base_parse, 1));
        own.ask("dependent", vocabularies, out);
        heads.ask("head", vocabularies, out);
        out.whether("link.same_marker", own.marker == heads.marker);

        let (first, last) = base_parse.span(link.dependent);
        self.ask_kind("phrase_first", self.at(first), out);
        self.ask_kind("phrase_last", self.at(last), out);
        self.ask_kind("before_phrase", self.beside(first, -1), out);
        self.ask_kind("after_phrase", self.beside(last, 1), out);
        out.number("phrase.length", 12, last + 1 - first);
        let follows = link.head > link.dependent;
        let gap =
            if follows { link.head.saturating_sub(last) } else { first.saturating_sub(link.head) };
        out.number("phrase.gap", 12, gap);

        // The head's other modifiers on either side of the dependent.
        let others = head.map_or(&[][..], |head| base_parse.dependents(head));
        let is_word = |other: &usize| self.at(*other).role != Role::Punctuation;
        let left = others.iter().copied().filter(is_word).rfind(|&other| other < link.dependent);
        let right = others.iter().copied().filter(is_word).find(|&other| other > link.dependent);
        let (inner, outer) = if follows { (right, left) } else { (left, right) };
        let inner = inner.filter(|inner| link.between().contains(inner));
        for (who, sibling) in [("inner_sibling", inner), ("outer_sibling", outer)] {
            self.ask_kind(who, self.at(sibling), out);
            out.name(format_args!("{who}.tag"), &vocabularies.tags, self.at(sibling).tag);
            let start = sibling.and_then(|sibling| {
                Some(base_parse.span(sibling).0).filter(|&start| start < sibling)
            });
            self.ask_kind(format_args!("{who}_first"), self.at(start), out);
        }
        let between = others.iter().filter(|other| link.between().contains(other)).count();
        out.number("between.siblings", 4, between);

        // A second root is as telling to a would-be root as the head's own head is to a dependent.
        let above = head.map_or(base_parse.root().filter(|&root| root != link.dependent), |head| {
            base_parse.head(head)
        });
        self.ask_kind("grandparent", self.at(above), out);
        out.name("grandparent.tag", &vocabularies.tags, self.at(above).tag);
        let place = match above {
            None => 0,
            Some(above) if above == link.dependent => 1,
            Some(above) if link.between().contains(&above) => 2,
            Some(above) => 3 + usize::from(above > link.dependent),
        };
        let places = ["nowhere", "at the dependent", "in between", "before both", "after both"];
        out.one_of("grandparent.side", &places, place);
        out.number("grandparent.distance", 8, above.map_or(0, |above| above.abs_diff(link.head)));
        out.whether(
            "link.is_cycle",
            head.is_some_and(|head| base_parse.steps_up(head, link.dependent).is_some()),
        );
        out.number("link.leaving", 3, base_parse.leaving(link));
        out.number("link.entering", 3, base_parse.entering(link));
        let neighbour = if follows {
            Some(last + 1).filter(|&next| next < self.len())
        } else {
            first.checked_sub(1)
        };
        let nearer = neighbour.and_then(|neighbour| base_parse.steps_up(neighbour, link.head));
        out.number("link.nearer_heads", 6, nearer.unwrap_or(usize::MAX));
    }
}
