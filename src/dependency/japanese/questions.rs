//! What the `boosted` parser asks about two bunsetsu.

use super::bunsetsu::{Category, Script};
use super::roles::Role;
use super::vocabularies::{ABSENT, COUNTED, Profile, Profiles};
use crate::dependency::base_parse::BaseParse;
use crate::dependency::matrix::{Link, Order};
use crate::dependency::passes::Sentence;
use crate::learn::answers::Answers;
use crate::wording::{BUNSETSU, Catalog};

/// How many questions `ask_briefly` asks.
pub(super) const BRIEF_QUESTIONS: usize = 19;
const BRACKETS: [&str; 4] = ["none", "opening", "closing", "opening and closing"];

impl Profiles<'_> {
    #[inline(always)]
    fn ask_outline(&self, who: &str, unit: &Profile, out: &mut impl Answers) {
        out.name(format_args!("{who}.ending"), &self.vocabularies.endings, unit.ending);
        out.name(format_args!("{who}.part"), &self.vocabularies.parts_of_speech, unit.head_part);
    }

    #[inline(always)]
    fn ask_details(&self, who: &str, unit: &Profile, out: &mut impl Answers) {
        let (vocabularies, parts) = (self.vocabularies, &self.vocabularies.parts_of_speech);
        out.name(format_args!("{who}.word"), &vocabularies.lemmas, unit.head);
        out.name(format_args!("{who}.type"), &vocabularies.kinds, unit.kind);
        out.name(format_args!("{who}.function_words"), &vocabularies.tails, unit.tail);
        out.name(format_args!("{who}.symbol"), &vocabularies.symbols, unit.symbol);
        out.one_of(format_args!("{who}.category"), &Category::NAMES, unit.category as usize);
        out.name(format_args!("{who}.content_word"), &vocabularies.lemmas, unit.stem);
        out.name(format_args!("{who}.content_part"), parts, unit.stem_part);
        out.name(format_args!("{who}.character"), &vocabularies.characters, unit.head_character);
        out.name(format_args!("{who}.first_word"), &vocabularies.common_lemmas, unit.first);
        out.name(format_args!("{who}.first_part"), parts, unit.first_part);
        out.name(format_args!("{who}.last_word"), &vocabularies.common_lemmas, unit.last);
        out.name(format_args!("{who}.last_part"), parts, unit.last_part);
        out.name(format_args!("{who}.conjugation"), &vocabularies.kinds, unit.conjugation);
        out.one_of(format_args!("{who}.script"), &Script::NAMES, unit.script as usize);
        out.one_of(format_args!("{who}.bracketing"), &BRACKETS, unit.brackets.into());
        out.number(format_args!("{who}.content_words"), 5, unit.words.into());
    }

    #[inline(always)]
    fn ask_role(&self, who: &str, unit: &Profile, out: &mut impl Answers) {
        out.one_of(format_args!("{who}.role"), &Role::NAMES, unit.role as usize);
    }

    #[inline(always)]
    fn ask_strength(&self, who: &str, strength: u8, out: &mut impl Answers) {
        out.number(format_args!("{who}.strength"), Role::STRONGEST_BREAK.into(), strength.into());
    }

    /// A rival is another bunsetsu of the kind that the dependent looks for.
    #[inline(always)]
    fn ask_of_rivals(&self, link: Link, out: &mut impl Answers) {
        let (dependent, head) = (self.at(link.dependent), self.at(link.head));
        let between = &self.units[link.between()];
        let is_rival = |unit: &&Profile| unit.suits(dependent);
        self.ask_role("first_rival", between.iter().find(is_rival).unwrap_or(&ABSENT), out);
        self.ask_role("last_rival", between.iter().rfind(is_rival).unwrap_or(&ABSENT), out);
        let next = self.units[link.head + 1..].iter().position(|unit| unit.suits(dependent));
        out.number("next_rival.distance", 5, next.map_or(0, |at| at + 1));
        self.ask_strength("next_rival", self.at(next.map(|at| link.head + 1 + at)).strength, out);
        self.ask_role("before_head", self.at(link.head.checked_sub(1)), out);
        self.ask_role("before_dependent", self.at(link.dependent.checked_sub(1)), out);
        self.ask_strength("dependent", dependent.strength, out);
        let lead = |one: &Profile, other: &Profile| one.strength.saturating_sub(other.strength);
        out.number("link.rise", Role::STRONGEST_BREAK.into(), lead(head, dependent).into());
        out.whether("link.falls", lead(dependent, head) > 0);

        let (mut has_same_type, mut has_topic, mut arguments) = (false, false, 0);
        for unit in between.iter().rev().take_while(|unit| unit.strength < Role::CLAUSE_BREAK) {
            has_same_type |= unit.kind == dependent.kind;
            has_topic |= unit.role == Role::Topic;
            arguments += usize::from(unit.role == Role::Case);
        }
        out.whether("clause.has_same_type", has_same_type);
        out.whether("clause.has_topic", has_topic);
        out.number("clause.arguments", 3, arguments);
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
    const CATALOG: &'static Catalog = &BUNSETSU;

    fn len(&self) -> usize {
        self.units.len()
    }

    fn ask_briefly(&self, link: Link, out: &mut impl Answers) {
        let (vocabularies, dependent, head) =
            (self.vocabularies, self.at(link.dependent), self.at(link.head));
        out.name("link.pairing", &vocabularies.pairings, vocabularies.pairing(dependent, head));
        self.ask_outline("dependent", dependent, out);
        self.ask_outline("head", head, out);
        out.number("link.distance", 15, link.distance());
        self.ask_role("dependent", dependent, out);
        self.ask_role("head", head, out);
        out.whether("dependent.has_comma", dependent.has_comma);
        out.whether("head.has_comma", head.has_comma);
        out.whether("link.suits", head.suits(dependent));
        let (mut rivals, mut strongest) = (0, 0);
        for unit in &self.units[link.between()] {
            rivals += usize::from(unit.suits(dependent));
            strongest = strongest.max(unit.strength);
        }
        out.number("between.rivals", 5, rivals);
        self.ask_strength("head", head.strength, out);
        self.ask_strength("between", strongest, out);
        out.number("head.units_after", 10, self.len() - 1 - link.head);
        out.number(
            "link.likeness",
            Profile::MOST_LIKENESS,
            self.likeness(link.dependent)[link.head].into(),
        );
        for (counted, count) in COUNTED.iter().zip(self.tallies.within(link.between())).take(3) {
            out.number(format_args!("between.{counted}"), 4, count.into());
        }
    }

    fn ask_further(&self, link: Link, out: &mut impl Answers) {
        let (vocabularies, dependent, head) =
            (self.vocabularies, self.at(link.dependent), self.at(link.head));
        for (counted, count) in COUNTED.iter().zip(self.tallies.within(link.between())).skip(3) {
            out.number(format_args!("between.{counted}"), 4, count.into());
        }
        self.ask_of_rivals(link, out);
        self.ask_outline("after_dependent", self.at(link.dependent + 1), out);
        self.ask_outline("after_head", self.at(link.head + 1), out);

        let likeness = self.likeness(link.dependent);
        let likest = |others: &[u8]| usize::from(others.iter().copied().max().unwrap_or(0));
        let own = usize::from(likeness[link.head]);
        let (nearer, farther) =
            (likest(&likeness[link.between()]), likest(&likeness[link.head + 1..]));
        out.number("likeness.nearer_lead", 8, nearer.saturating_sub(own));
        out.number("likeness.own_lead", 8, own.saturating_sub(nearer));
        out.number("likeness.farther_lead", 8, farther.saturating_sub(own));

        let depth = self.at(link.head.checked_sub(1)).depth;
        out.whether("link.enters_brackets", depth > dependent.depth);
        out.whether(
            "link.leaves_brackets",
            self.count(link.between(), |unit| unit.depth < dependent.depth) > 0,
        );

        let (before_dependent, before_head) =
            (link.dependent.checked_sub(1), link.head.checked_sub(1));
        self.ask_details("dependent", dependent, out);
        self.ask_details("head", head, out);
        self.ask_outline("before_dependent", self.at(before_dependent), out);
        self.ask_outline("before_head", self.at(before_head), out);
        self.ask_outline("after_dependent2", self.at(link.dependent + 2), out);
        self.ask_outline("last", self.at(self.len() - 1), out);
        out.name("after_dependent.word", &vocabularies.lemmas, self.at(link.dependent + 1).head);
        out.name("after_head.word", &vocabularies.lemmas, self.at(link.head + 1).head);
        out.name("after_head2.ending", &vocabularies.endings, self.at(link.head + 2).ending);
        out.number("dependent.units_before", 8, link.dependent);
        out.number("dependent.open_brackets", 2, dependent.depth.into());

        let (between, after) = (link.between(), link.head + 1..self.len());
        for (counted, count) in COUNTED.iter().zip(self.tallies.within(after.clone())).take(6) {
            out.number(format_args!("beyond.{counted}"), 3, count.into());
        }
        for (counted, count) in COUNTED.iter().zip(self.tallies.within(0..link.dependent)).take(3) {
            out.number(format_args!("behind.{counted}"), 3, count.into());
        }
        let like_dependent = self.count(between.clone(), |unit| unit.kind == dependent.kind);
        out.number("between.dependent_type", 3, like_dependent);
        let like_head = self.count(between.clone(), |unit| unit.kind == head.kind);
        out.number("between.head_type", 3, like_head);
        let like_head = self.count(between, |unit| unit.category == head.category);
        out.number("between.head_category", 4, like_head);
        let like_dependent = self.count(after, |unit| unit.ending == dependent.ending);
        out.number("beyond.dependent_ending", 2, like_dependent);

        out.whether("link.same_word", dependent.identities[0] == head.identities[0]);
        out.whether("link.same_first_word", dependent.identities[1] == head.identities[1]);
        out.whether("link.same_character", dependent.identities[2] == head.identities[2]);
        out.whether("link.same_part", dependent.head_part == head.head_part);
        out.whether("link.same_type", dependent.kind == head.kind);
        out.whether("link.same_script", dependent.script == head.script);
        out.number("link.shared_characters", 3, dependent.shared_characters(head));
        out.number(
            "link.length_difference",
            6,
            dependent.characters.abs_diff(head.characters).into(),
        );
        let before = self.likeness_of(before_dependent, before_head);
        out.number("likeness.before_each", Profile::MOST_LIKENESS, before);
        out.whether(
            "link.same_type_before",
            self.at(before_dependent).kind == self.at(before_head).kind,
        );
        let echo = self.likeness_of(before_dependent, Some(link.dependent));
        out.number("likeness.dependent_before", Profile::MOST_LIKENESS, echo);
        // In "A の B と C の D", the likeness of A and C says that B goes with D.
        let rival = (link.dependent.saturating_sub(4)..link.dependent)
            .map(|unit| self.likeness(unit)[link.head])
            .max();
        out.number(
            "likeness.head_before_dependent",
            Profile::MOST_LIKENESS,
            rival.map_or(0, usize::from),
        );
        let onward = self.likeness(link.head).iter().copied().max().map_or(0, usize::from);
        out.number("likeness.head_later", Profile::MOST_LIKENESS, onward);
    }

    fn ask_of_base_parse(&self, link: Link, base_parse: &BaseParse, out: &mut impl Answers) {
        let (vocabularies, dependent) = (self.vocabularies, self.at(link.dependent));
        let endings = &vocabularies.endings;
        let own = base_parse.dependents(link.dependent);
        let (start, _) = base_parse.span(link.dependent);
        out.name("first_modifier.ending", endings, self.at(own.first().copied()).ending);
        out.name("last_modifier.ending", endings, self.at(own.last().copied()).ending);
        out.name("before_phrase.ending", endings, self.at(start.checked_sub(1)).ending);
        out.number("phrase.units", 10, link.dependent + 1 - start);

        let others = base_parse.dependents(link.head);
        let outer = &others[..others.partition_point(|&other| other < link.dependent)];
        let inner = &others[others.partition_point(|&other| other <= link.dependent)..];
        self.ask_outline("inner_sibling", self.at(inner.first().copied()), out);
        out.name("outer_sibling.ending", endings, self.at(outer.last().copied()).ending);
        out.number("between.siblings", 4, inner.len());
        let has = |units: &[usize], kind: u16| units.iter().any(|&unit| self.at(unit).kind == kind);
        out.whether("head.later_same_type", has(inner, dependent.kind));
        out.whether("head.earlier_same_type", has(outer, dependent.kind));
        let matching = own.iter().filter(|&&unit| has(inner, self.at(unit).kind)).count();
        out.number("link.shared_modifier_types", 3, matching);
        let firsts = self.likeness_of(own.first().copied(), inner.first().copied());
        out.number("likeness.first_modifiers", Profile::MOST_LIKENESS, firsts);
        let starts = self.likeness_of(Some(start), Some(link.dependent + 1));
        out.number("likeness.phrase_starts", Profile::MOST_LIKENESS, starts);

        let above = base_parse.head(link.head);
        self.ask_outline("grandparent", self.at(above), out);
        out.name("grandparent.word", &vocabularies.lemmas, self.at(above).head);
        out.number("grandparent.distance", 8, base_parse.link(link.head).distance());
        let next = (link.dependent + 1).min(self.len() - 1);
        out.number("link.leaving", 3, base_parse.leaving(link));
        out.number("link.entering", 2, base_parse.entering(link));
        let nearer = base_parse.steps_up(next, link.head).unwrap_or(usize::MAX);
        out.number("nearer.heads", 6, nearer);
        let reachable = std::iter::successors(Some(next), |&unit| {
            base_parse.head(unit).filter(|&head| head > unit)
        });
        let passed = reachable.take_while(|&unit| unit < link.head).map(|unit| self.at(unit));
        let predicates = passed.clone().filter(|unit| unit.category.is_predicate());
        out.number("nearer.predicates", 3, predicates.clone().count());
        out.name(
            "nearer.last_predicate_ending",
            endings,
            predicates.last().map_or(0, |unit| unit.ending),
        );
    }
}
