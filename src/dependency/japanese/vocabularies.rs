//! Turns bunsetsu into the small numbers that the `boosted` questions compare.

use std::sync::Arc;

use super::bunsetsu::{
    Bunsetsu, Category, Script, is_coordinator, last_character, lemma, part_of_speech,
};
use super::roles::Role;
use crate::learn::Vocabulary;
use crate::learn::answers::{Tallies, frequent, value};
use crate::stored;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::Token;

/// How many of the commonest endings are paired with each category of head.
const PAIRED_ENDINGS: usize = 48;

#[derive(Clone, Debug)]
pub(super) struct BunsetsuVocabularies {
    pub lemmas: Arc<Vocabulary>,
    pub common_lemmas: Arc<Vocabulary>,
    pub characters: Arc<Vocabulary>,
    pub parts_of_speech: Arc<Vocabulary>,
    pub kinds: Arc<Vocabulary>,
    pub endings: Arc<Vocabulary>,
    pub tails: Arc<Vocabulary>,
    pub symbols: Arc<Vocabulary>,
    /// An ending and the category that it modifies, such as "を → verb".
    pub pairings: Arc<Vocabulary>,
}

/// One bunsetsu. See [`Bunsetsu`] for the terms.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    pub head: u16,
    pub head_part: u16,
    pub head_character: u16,
    pub stem: u16,
    pub stem_part: u16,
    pub first: u16,
    pub first_part: u16,
    pub last: u16,
    pub last_part: u16,
    pub kind: u16,
    pub ending: u16,
    pub tail: u16,
    pub conjugation: u16,
    pub symbol: u16,
    pub category: Category,
    pub role: Role,
    /// See [`Role::strength`].
    pub strength: u8,
    pub has_comma: bool,
    pub script: Script,
    pub words: u16,
    pub characters: u16,
    /// 1 if it has an opening bracket, plus 2 if it has a closing one.
    pub brackets: u16,
    /// How many brackets are open after it.
    pub depth: u16,
    pub has_number: bool,
    /// Hashes, which tell rare words apart too: of the head, the first word and the last character.
    pub identities: [u32; 3],
    /// A bit for each kanji or katakana word before the function words.
    pub signature: u128,
}

pub(super) const ABSENT: Profile = Profile {
    head: 0,
    head_part: 0,
    head_character: 0,
    stem: 0,
    stem_part: 0,
    first: 0,
    first_part: 0,
    last: 0,
    last_part: 0,
    kind: 0,
    ending: 0,
    tail: 0,
    conjugation: 0,
    symbol: 0,
    category: Category::Other,
    role: Role::Absent,
    strength: 0,
    has_comma: false,
    script: Script::Symbols,
    words: 0,
    characters: 0,
    brackets: 0,
    depth: 0,
    has_number: false,
    identities: [0; 3],
    signature: 0,
};

/// The kinds of bunsetsu that questions count.
pub(super) const COUNTED: [&str; 10] = [
    "predicates",
    "commas",
    "wa",
    "comma_predicates",
    "nouns_without_no",
    "continuatives",
    "verbs",
    "ga",
    "wo",
    "coordinators",
];

/// Which of [`COUNTED`] a bunsetsu is.
fn counted_as(bunsetsu: Bunsetsu, profile: &Profile) -> [bool; COUNTED.len()] {
    let (category, kind) = (profile.category, bunsetsu.kind());
    [
        category.is_predicate(),
        profile.has_comma,
        bunsetsu.has_particle("は"),
        category.is_predicate() && profile.has_comma,
        category == Category::Noun && kind != "の",
        kind.contains("連用"),
        category == Category::Verb,
        bunsetsu.has_particle("が"),
        bunsetsu.has_particle("を"),
        is_coordinator(bunsetsu.last_word()),
    ]
}

/// A sentence ready for questions.
pub(super) struct Profiles<'a> {
    pub vocabularies: &'a BunsetsuVocabularies,
    pub units: Vec<Profile>,
    pub tallies: Tallies<{ COUNTED.len() }>,
    /// For each bunsetsu, its likeness to each later one.
    likeness: Vec<u8>,
}

fn write_tail(bunsetsu: Bunsetsu, tail: &mut String) {
    tail.clear();
    tail.extend(bunsetsu.tail().iter().map(|word| word.form.as_str()));
}

fn hash(text: &str) -> u32 {
    xxhash_rust::xxh3::xxh3_64(text.as_bytes()) as u32
}

impl BunsetsuVocabularies {
    pub fn new(graphs: &[&DependencyGraph]) -> Self {
        let all = || {
            graphs.iter().flat_map(|graph| graph.units()).map(|unit| Bunsetsu::new(&unit.tokens))
        };
        let written = |write: fn(Bunsetsu, &mut String)| {
            all().map(move |bunsetsu| {
                let mut text = String::new();
                write(bunsetsu, &mut text);
                text
            })
        };
        let lemmas = || all().flat_map(|bunsetsu| bunsetsu.words).map(lemma);
        let endings = frequent(written(|bunsetsu, text| bunsetsu.write_ending(text)), 1, 160);
        let paired = endings.names().iter().take(PAIRED_ENDINGS);
        let pairings = paired
            .flat_map(|ending| Category::NAMES.map(|category| format!("{ending} → {category}")));
        Self {
            lemmas: frequent(lemmas(), 1, 400),
            common_lemmas: frequent(lemmas(), 1, 250),
            characters: frequent(
                all().map(|bunsetsu| last_character(lemma(bunsetsu.head()))),
                1,
                500,
            ),
            parts_of_speech: frequent(
                all().flat_map(|bunsetsu| bunsetsu.tokens).map(part_of_speech),
                1,
                100,
            ),
            kinds: frequent(
                all().flat_map(|bunsetsu| [bunsetsu.kind(), bunsetsu.conjugation()]),
                1,
                120,
            ),
            tails: frequent(written(write_tail), 1, 250),
            symbols: frequent(
                all().filter_map(Bunsetsu::closing_symbol).map(|symbol| &symbol.form),
                1,
                20,
            ),
            pairings: Arc::new(Vocabulary::of(pairings)),
            endings,
        }
    }

    pub fn pairing(&self, dependent: &Profile, head: &Profile) -> u16 {
        let ending = if usize::from(dependent.ending) < PAIRED_ENDINGS {
            dependent.ending
        } else {
            Vocabulary::OTHER
        };
        ending * Category::NAMES.len() as u16 + head.category as u16
    }

    pub fn profiles(&self, graph: &DependencyGraph) -> Profiles<'_> {
        let (mut text, mut depth) = (String::new(), 0);
        let mut units = Vec::with_capacity(graph.units().len());
        let tallies = Tallies::new(graph.units().iter().map(|unit| {
            let bunsetsu = Bunsetsu::new(&unit.tokens);
            let profile = self.profile(bunsetsu, depth, &mut text);
            depth = profile.depth;
            units.push(profile);
            counted_as(bunsetsu, &profile)
        }));
        if let Some(last) = units.last_mut() {
            last.strength = Role::STRONGEST_BREAK;
        }
        let mut likeness = vec![0; units.len() * units.len()];
        for (first, earlier) in units.iter().enumerate() {
            for (second, later) in units.iter().enumerate().skip(first + 1) {
                likeness[first * units.len() + second] = earlier.likeness(later);
            }
        }
        Profiles { vocabularies: self, units, tallies, likeness }
    }

    fn profile(&self, bunsetsu: Bunsetsu, mut depth: u16, text: &mut String) -> Profile {
        let (head, stem, first, last) =
            (bunsetsu.head(), bunsetsu.stem(), &bunsetsu.words[0], bunsetsu.last_word());
        // Most bunsetsu have one content word, which need be looked up only once.
        let look_up_part = |token| value(&self.parts_of_speech, part_of_speech(token));
        let (head_lemma, head_part) = (value(&self.lemmas, lemma(head)), look_up_part(head));
        let is_head = |token: &Token| std::ptr::eq(token, head);
        let part = |token| if is_head(token) { head_part } else { look_up_part(token) };
        let mut brackets = 0;
        for (_, opens) in bunsetsu.brackets() {
            brackets |= if opens { 1 } else { 2 };
            depth = depth.saturating_add_signed(if opens { 1 } else { -1 });
        }
        let (mut signature, mut characters) = (0, 0_u16);
        for word in bunsetsu.content() {
            for character in word.form.chars() {
                characters = characters.saturating_add(1);
                if Script::of_char(character) == Script::Kanji {
                    signature |= 1 << (u32::from(character).wrapping_mul(0x9e37_79b1) >> 25);
                }
            }
            if matches!(Script::of(&word.form), Script::Katakana | Script::Letters) {
                signature |= 1 << (hash(&word.form) % 128);
            }
        }
        let (category, has_comma) = (bunsetsu.category(), bunsetsu.has_comma());
        let head_character = last_character(lemma(head));
        let role = Role::of(bunsetsu, category);
        bunsetsu.write_ending(text);
        let ending = value(&self.endings, text);
        write_tail(bunsetsu, text);
        Profile {
            head: head_lemma,
            head_part,
            head_character: value(&self.characters, head_character),
            stem: if is_head(stem) { head_lemma } else { value(&self.lemmas, lemma(stem)) },
            stem_part: part(stem),
            first: value(&self.common_lemmas, lemma(first)),
            first_part: part(first),
            last: value(&self.common_lemmas, lemma(last)),
            last_part: part(last),
            kind: value(&self.kinds, bunsetsu.kind()),
            ending,
            tail: value(&self.tails, text),
            conjugation: value(&self.kinds, bunsetsu.conjugation()),
            symbol: bunsetsu
                .closing_symbol()
                .map_or(0, |symbol| value(&self.symbols, &symbol.form)),
            category,
            role,
            strength: role.strength(category, has_comma),
            has_comma,
            script: Script::of(&stem.form),
            words: bunsetsu.content().len() as u16,
            characters,
            brackets,
            depth,
            has_number: bunsetsu.content().iter().any(|word| word.fine_tag.starts_with('数')),
            identities: [hash(lemma(head)), hash(lemma(first)), hash(head_character)],
            signature,
        }
    }
}

impl Profile {
    pub const MOST_LIKENESS: u16 = 16;

    /// Whether it is the kind of word that another bunsetsu looks for.
    #[inline]
    pub fn suits(&self, dependent: &Self) -> bool {
        if dependent.role.is_adnominal() {
            matches!(self.category, Category::Noun | Category::NounWithCopula)
        } else {
            self.strength > 0
        }
    }

    pub fn shared_characters(&self, other: &Self) -> usize {
        (self.signature & other.signature).count_ones() as usize
    }

    /// Points for what two bunsetsu have in common. The halves of a coordination tend to be alike.
    fn likeness(&self, other: &Self) -> u8 {
        let is_nominal =
            |profile: &Self| matches!(profile.category, Category::Noun | Category::NounWithCopula);
        if self.category != other.category && !(is_nominal(self) && is_nominal(other)) {
            return 0;
        }
        let points = [
            (true, 1),
            (self.head_part == other.head_part, 2),
            (self.stem_part == other.stem_part, 1),
            (self.script == other.script, 1),
            (self.words == other.words, 1),
            (self.brackets == other.brackets && self.brackets != 0, 2),
            (self.has_number && other.has_number, 2),
            (self.identities[0] == other.identities[0], 2),
            (self.identities[2] == other.identities[2] && is_nominal(self), 2),
        ];
        let shared = 2 * self.shared_characters(other).min(2) as u8;
        shared + points.iter().map(|&(is_so, points)| u8::from(is_so) * points).sum::<u8>()
    }
}

impl Profiles<'_> {
    #[inline]
    pub fn at(&self, unit: impl Into<Option<usize>>) -> &Profile {
        unit.into().and_then(|unit| self.units.get(unit)).unwrap_or(&ABSENT)
    }

    /// A bunsetsu's likeness to each one. It is 0 for those that do not follow it.
    pub fn likeness(&self, unit: usize) -> &[u8] {
        &self.likeness[unit * self.units.len()..][..self.units.len()]
    }
}

impl BunsetsuVocabularies {
    pub fn to_stored(&self) -> stored::BunsetsuVocabularies {
        stored::BunsetsuVocabularies {
            lemmas: self.lemmas.to_stored(),
            common_lemmas: self.common_lemmas.to_stored(),
            characters: self.characters.to_stored(),
            parts_of_speech: self.parts_of_speech.to_stored(),
            kinds: self.kinds.to_stored(),
            endings: self.endings.to_stored(),
            tails: self.tails.to_stored(),
            symbols: self.symbols.to_stored(),
            pairings: self.pairings.to_stored(),
        }
    }

    pub fn from_stored(stored: stored::BunsetsuVocabularies) -> Self {
        Self {
            lemmas: Vocabulary::from_stored(stored.lemmas),
            common_lemmas: Vocabulary::from_stored(stored.common_lemmas),
            characters: Vocabulary::from_stored(stored.characters),
            parts_of_speech: Vocabulary::from_stored(stored.parts_of_speech),
            kinds: Vocabulary::from_stored(stored.kinds),
            endings: Vocabulary::from_stored(stored.endings),
            tails: Vocabulary::from_stored(stored.tails),
            symbols: Vocabulary::from_stored(stored.symbols),
            pairings: Vocabulary::from_stored(stored.pairings),
        }
    }
}
