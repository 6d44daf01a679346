//! What the `boosted` parser asks about two bunsetsu.

use super::bunsetsu::{Category, Script};
use super::lexicon::{COUNTED, Profile, Profiles};
use crate::dependency::answers::Answers;
use crate::dependency::draft::Draft;
use crate::dependency::matrix::{Link, Order};
use crate::dependency::passes::Sentence;

const BRACKETS: [&str; 4] = ["none", "opening", "closing", "opening and closing"];

impl Profiles<'_> {
    #[inline(always)]
    fn ask_outline(&self, who: &str, unit: &Profile, out: &mut impl Answers) {
        out.name(format_args!("the ending of {who}"), &self.lexicon.endings, unit.ending);
        out.name(format_args!("the part of speech of {who}"), &self.lexicon.parts_of_speech, unit.head_part);
    }

    #[inline(always)]
    fn ask_details(&self, who: &str, unit: &Profile, out: &mut impl Answers) {
        let (lexicon, parts) = (self.lexicon, &self.lexicon.parts_of_speech);
        out.name(format_args!("the head word of {who}"), &lexicon.lemmas, unit.head);
        out.name(format_args!("the type of {who}"), &lexicon.kinds, unit.kind);
        out.name(format_args!("the run of function words in {who}"), &lexicon.tails, unit.tail);
        out.name(format_args!("the symbol that closes {who}"), &lexicon.symbols, unit.symbol);
        out.one_of(format_args!("the category of {who}"), &Category::NAMES, unit.category as usize);
        out.name(format_args!("the content word of {who}"), &lexicon.lemmas, unit.stem);
        out.name(format_args!("the part of speech of the content word of {who}"), parts, unit.stem_part);
        out.name(
            format_args!("the last character of the head word of {who}"),
            &lexicon.characters,
            unit.head_character,
        );
        out.name(format_args!("the first word of {who}"), &lexicon.common_lemmas, unit.first);
        out.name(format_args!("the part of speech of the first word of {who}"), parts, unit.first_part);
        out.name(format_args!("the last word of {who}"), &lexicon.common_lemmas, unit.last);
        out.name(format_args!("the part of speech of the last word of {who}"), parts, unit.last_part);
        out.name(format_args!("the conjugation of {who}"), &lexicon.kinds, unit.conjugation);
        out.one_of(format_args!("the script of {who}"), &Script::NAMES, unit.script as usize);
        out.one_of(format_args!("the bracketing of {who}"), &BRACKETS, unit.brackets.into());
        out.number(format_args!("the number of content words in {who}"), 5, unit.words.into());
    }

    fn count(&self, units: std::ops::Range<usize>, is_one: impl Fn(&Profile) -> bool) -> usize {
        self.units[units].iter().filter(|unit| is_one(unit)).count()
    }

    /// The likeness of two bunsetsu that need not exist.
    fn likeness_of(&self, first: Option<usize>, second: Option<usize>) -> usize {
        let likeness = || self.likeness(first?).get(second?).copied();
        likeness().map_or(0, usize::from)
    }
}

impl Sentence for Profiles<'_> {
    const ORDER: Order = Order::HeadFinal;

    fn len(&self) -> usize {
        self.units.len()
    }

    fn ask_briefly(&self, link: Link, out: &mut impl Answers) {
        let (lexicon, dependent, head) = (self.lexicon, self.at(link.dependent), self.at(link.head));
        out.name("the link", &lexicon.pairings, lexicon.pairing(dependent, head));
        self.ask_outline("the dependent", dependent, out);
        self.ask_outline("the head", head, out);
        out.number("the distance in bunsetsu", 15, link.distance());
        out.number("the number of bunsetsu after the head", 10, self.len() - 1 - link.head);
        out.number(
            "the likeness of the two",
            Profile::MOST_LIKENESS,
            self.likeness(link.dependent)[link.head].into(),
        );
        for ((counted, _), count) in COUNTED.iter().zip(self.tallies.within(link.between())).take(3) {
            out.number(format_args!("the number of {counted} in between"), 4, count.into());
        }
    }

    fn ask_further(&self, link: Link, out: &mut impl Answers) {
        let (lexicon, dependent, head) = (self.lexicon, self.at(link.dependent), self.at(link.head));
        for ((counted, _), count) in COUNTED.iter().zip(self.tallies.within(link.between())).skip(3) {
            out.number(format_args!("the number of {counted} in between"), 4, count.into());
        }
        self.ask_outline("the bunsetsu after the dependent", self.at(link.dependent + 1), out);
        self.ask_outline("the bunsetsu after the head", self.at(link.head + 1), out);

        let likeness = self.likeness(link.dependent);
        let likest = |others: &[u8]| usize::from(others.iter().copied().max().unwrap_or(0));
        let own = usize::from(likeness[link.head]);
        let (nearer, farther) = (likest(&likeness[link.between()]), likest(&likeness[link.head + 1..]));
        out.number("the lead in likeness of a nearer bunsetsu", 8, nearer.saturating_sub(own));
        out.number("the lead in likeness over all nearer bunsetsu", 8, own.saturating_sub(nearer));
        out.number("the lead in likeness of a farther bunsetsu", 8, farther.saturating_sub(own));

        let depth = self.at(link.head.checked_sub(1)).depth;
        out.whether("the link enters brackets", depth > dependent.depth);
        out.whether(
            "the link leaves brackets",
            self.count(link.between(), |unit| unit.depth < dependent.depth) > 0,
        );

        let (before_dependent, before_head) = (link.dependent.checked_sub(1), link.head.checked_sub(1));
        self.ask_details("the dependent", dependent, out);
        self.ask_details("the head", head, out);
        self.ask_outline("the bunsetsu before the dependent", self.at(before_dependent), out);
        self.ask_outline("the bunsetsu before the head", self.at(before_head), out);
        self.ask_outline("the second bunsetsu after the dependent", self.at(link.dependent + 2), out);
        self.ask_outline("the last bunsetsu", self.at(self.len() - 1), out);
        out.name("the head word after the dependent", &lexicon.lemmas, self.at(link.dependent + 1).head);
        out.name("the head word after the head", &lexicon.lemmas, self.at(link.head + 1).head);
        out.name(
            "the ending of the second bunsetsu after the head",
            &lexicon.endings,
            self.at(link.head + 2).ending,
        );
        out.number("the number of bunsetsu before the dependent", 8, link.dependent);
        out.number("the number of brackets open after the dependent", 2, dependent.depth.into());

        let (between, after) = (link.between(), link.head + 1..self.len());
        for ((counted, _), count) in COUNTED.iter().zip(self.tallies.within(after.clone())).take(6) {
            out.number(format_args!("the number of {counted} after the head"), 3, count.into());
        }
        for ((counted, _), count) in COUNTED.iter().zip(self.tallies.within(0..link.dependent)).take(3) {
            out.number(format_args!("the number of {counted} before the dependent"), 3, count.into());
        }
        let like_dependent = self.count(between.clone(), |unit| unit.kind == dependent.kind);
        out.number("the number of bunsetsu of the dependent's type in between", 3, like_dependent);
        let like_head = self.count(between.clone(), |unit| unit.kind == head.kind);
        out.number("the number of bunsetsu of the head's type in between", 3, like_head);
        let like_head = self.count(between, |unit| unit.category == head.category);
        out.number("the number of bunsetsu of the head's category in between", 4, like_head);
        let like_dependent = self.count(after, |unit| unit.ending == dependent.ending);
        out.number("the number of bunsetsu with the dependent's ending after the head", 2, like_dependent);

        out.whether("the two have the same head word", dependent.identities[0] == head.identities[0]);
        out.whether("the two have the same first word", dependent.identities[1] == head.identities[1]);
        out.whether(
            "the two head words end in the same character",
            dependent.identities[2] == head.identities[2],
        );
        out.whether("the two have the same part of speech", dependent.head_part == head.head_part);
        out.whether("the two are of the same type", dependent.kind == head.kind);
        out.whether("the two have the same script", dependent.script == head.script);
        out.number(
            "the number of kanji and loanwords that the two share",
            3,
            dependent.shared_characters(head),
        );
        out.number(
            "the difference in length of the two",
            6,
            dependent.characters.abs_diff(head.characters).into(),
        );
        let before = self.likeness_of(before_dependent, before_head);
        out.number("the likeness of the bunsetsu before each", Profile::MOST_LIKENESS, before);
        out.whether(
            "the bunsetsu before each are of the same type",
            self.at(before_dependent).kind == self.at(before_head).kind,
        );
        let echo = self.likeness_of(before_dependent, Some(link.dependent));
        out.number("the likeness of the dependent and the bunsetsu before it", Profile::MOST_LIKENESS, echo);
        // In "A の B と C の D", the likeness of A and C says that B goes with D.
        let rival = (link.dependent.saturating_sub(4)..link.dependent)
            .map(|unit| self.likeness(unit)[link.head])
            .max();
        out.number(
            "the likeness of the head to a bunsetsu just before the dependent",
            Profile::MOST_LIKENESS,
            rival.map_or(0, usize::from),
        );
        let onward = self.likeness(link.head).iter().copied().max().map_or(0, usize::from);
        out.number("the likeness of the head to a later bunsetsu", Profile::MOST_LIKENESS, onward);
    }

    fn ask_of_draft(&self, link: Link, draft: &Draft, out: &mut impl Answers) {
        let (lexicon, dependent) = (self.lexicon, self.at(link.dependent));
        let endings = &lexicon.endings;
        let own = draft.dependents(link.dependent);
        let (start, _) = draft.span(link.dependent);
        out.name(
            "the ending of the dependent's first modifier",
            endings,
            self.at(own.first().copied()).ending,
        );
        out.name("the ending of the dependent's last modifier", endings, self.at(own.last().copied()).ending);
        out.name("the ending before the dependent's phrase", endings, self.at(start.checked_sub(1)).ending);
        out.number("the length of the dependent's phrase", 10, link.dependent + 1 - start);

        let others = draft.dependents(link.head);
        let outer = &others[..others.partition_point(|&other| other < link.dependent)];
        let inner = &others[others.partition_point(|&other| other <= link.dependent)..];
        self.ask_outline("the head's next modifier", self.at(inner.first().copied()), out);
        out.name(
            "the ending of the head's previous modifier",
            endings,
            self.at(outer.last().copied()).ending,
        );
        out.number("the number of the head's modifiers in between", 4, inner.len());
        let has = |units: &[usize], kind: u16| units.iter().any(|&unit| self.at(unit).kind == kind);
        out.whether("the head has a later modifier of the dependent's type", has(inner, dependent.kind));
        out.whether("the head has an earlier modifier of the dependent's type", has(outer, dependent.kind));
        let matching = own.iter().filter(|&&unit| has(inner, self.at(unit).kind)).count();
        out.number("the number of types of modifier that the two share", 3, matching);
        let firsts = self.likeness_of(own.first().copied(), inner.first().copied());
        out.number("the likeness of the first modifiers of the two", Profile::MOST_LIKENESS, firsts);
        let starts = self.likeness_of(Some(start), Some(link.dependent + 1));
        out.number(
            "the likeness of the starts of the dependent's phrase and of the next",
            Profile::MOST_LIKENESS,
            starts,
        );

        let above = draft.head(link.head);
        self.ask_outline("the head's own head", self.at(above), out);
        out.name("the head word of the head's own head", &lexicon.lemmas, self.at(above).head);
        out.number("the distance from the head to its own head", 8, draft.link(link.head).distance());
        let next = (link.dependent + 1).min(self.len() - 1);
        out.number("the number of links that this one would cut off", 3, draft.leaving(link));
        out.number("the number of earlier links that this one would cross", 2, draft.entering(link));
        let nearer = draft.steps_up(next, link.head).unwrap_or(usize::MAX);
        out.number("the number of nearer heads that cross no link", 6, nearer);
        let reachable =
            std::iter::successors(Some(next), |&unit| draft.head(unit).filter(|&head| head > unit));
        let passed = reachable.take_while(|&unit| unit < link.head).map(|unit| self.at(unit));
        let predicates = passed.clone().filter(|unit| unit.category.is_predicate());
        out.number("the number of predicates among the nearer heads", 3, predicates.clone().count());
        out.name(
            "the ending of the last predicate among the nearer heads",
            endings,
            predicates.last().map_or(0, |unit| unit.ending),
        );
    }
}
