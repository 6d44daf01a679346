//! Questions compiled against a vocabulary: every walk is made once, and every answer is a look-up.

use std::sync::Arc;

use super::fold_counts::OutOfFoldCounts;
use super::line::QuestionError;
use super::syntax::Questions;
use super::terms::{Attribute, Move, Path, Reading, Table, Term};
use super::wording::Worder;
use crate::constituency::derivation::{Direction, Extension, opposite};
use crate::constituency::sentence::PROBABILITY_STEPS;
use crate::constituency::state::{Phase, Sequences};
use crate::constituency::vocabularies::PhraseVocabularies;
use crate::learn::{Feature, Hierarchy, Values, Vocabulary};

/// The upper ends of the steps into which counts of words fall. More than the last is one step
/// more.
pub(super) const LENGTH_STEPS: [u16; 15] = [0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 24, 32, 48];
pub(super) const MOST_COUNTED: u16 = 5;
/// The first few boosted trees ask only so many first questions, and settle most easy steps.
pub(in crate::constituency) const BRIEF_QUESTIONS: usize = 24;

/// The index of a walk's end among all that a script reaches. 0 is the current node.
pub(super) type Slot = u16;
pub(super) type Source = (Slot, Attribute);

#[derive(Clone, Debug)]
pub(super) enum Operation {
    Via(Source, Vec<u16>),
    Same(Source, Source),
    Count(usize, Slot, Slot),
    Balance(Slot, Slot),
    Likeness(Slot, Slot),
}

/// The questions of one kind of decision.
#[derive(Clone, Debug, Default)]
pub(in crate::constituency) struct Script {
    /// For each slot after the first, the slot that it is reached from and how.
    pub(super) moves: Vec<(Slot, Move)>,
    /// The plain readings of each attribute, as their columns and slots. Most questions are these.
    pub(super) reads: [Vec<(u16, Slot)>; Attribute::ALL.len()],
    /// Each habit's column, and the readings that make its key.
    pub(super) fold_counts: Vec<(u16, Vec<Source>)>,
    /// The other questions, each with its column.
    pub(super) operations: Vec<(u16, Operation)>,
    pub features: Vec<Feature>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::constituency) struct Program {
    /// For each tag class, whether each symbol is in it.
    pub(super) classes: Vec<Vec<bool>>,
    scripts: [Script; 3],
    /// The first [`BRIEF_QUESTIONS`] of each script.
    brief_scripts: [Script; 3],
}

struct Compiler<'a> {
    vocabularies: &'a PhraseVocabularies,
    sequences: &'a Sequences,
    direction: Direction,
    lengths: Values,
    balances: Values,
}

impl Program {
    /// Compiles question files, each of which sees only its own and the common definitions.
    pub fn compile(
        files: &[String],
        vocabularies: &PhraseVocabularies,
        sequences: &Sequences,
        direction: Direction,
    ) -> Result<Self, QuestionError> {
        let lengths = LENGTH_STEPS.iter().map(u16::to_string).chain([Values::ENDLESS.to_owned()]);
        let balances =
            ["(none)", "even", "more open", "more close"].map(|name| match (direction, name) {
                (Direction::Backward, "more open") => "more close",
                (Direction::Backward, "more close") => "more open",
                _ => name,
            });
        let compiler = Compiler {
            vocabularies,
            sequences,
            direction,
            lengths: Values::scale(lengths),
            balances: Values::Set(Arc::new(Vocabulary::of(balances))),
        };
        let mut program = Self::default();
        for file in files {
            let questions = Questions::parse(file)?;
            let mut members = |class: usize| {
                let tags = &questions.classes[class].tags;
                let members: Vec<bool> =
                    vocabularies.symbols.names().iter().map(|name| tags.contains(name)).collect();
                place_in(&mut program.classes, members)
            };
            for (phases, term) in &questions.terms {
                for &phase in phases {
                    let script = &mut program.scripts[phase as usize];
                    let earlier_key_values =
                        script.fold_counts.iter().map(|(_, key)| key.len()).sum();
                    let values = compiler.term(term, phase, &questions, script, &mut members);
                    let name = term.code(&questions.classes, &questions.tables);
                    let slot = &mut |path: &Path| script.slot(path, &mut members);
                    let mut worder =
                        Worder { classes: &questions.classes, phase, slot, earlier_key_values };
                    let mut wording = worder.wording(term, &name);
                    if direction == Direction::Backward {
                        wording = wording.reworded(opposite);
                    }
                    script.features.push(Feature::new(name, wording, values));
                    if script.features.len() == BRIEF_QUESTIONS {
                        program.brief_scripts[phase as usize] = script.clone();
                    }
                }
            }
        }
        Ok(program)
    }

    pub fn script(&self, phase: Phase) -> &Script {
        &self.scripts[phase as usize]
    }

    /// `None` if there are too few questions to leave any out.
    pub fn brief_script(&self, phase: Phase) -> Option<&Script> {
        Some(&self.brief_scripts[phase as usize]).filter(|brief| !brief.features.is_empty())
    }
}

/// Where an item is in a list, to which it is added if it is new.
fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

impl Script {
    pub fn has_fold_counts(&self) -> bool {
        !self.fold_counts.is_empty()
    }

    fn slot(&mut self, path: &Path, class: &mut dyn FnMut(usize) -> usize) -> Slot {
        path.moves.iter().fold(0, |from, &step| {
            let step = match step {
                Move::Next(index) => Move::Next(class(index)),
                Move::Previous(index) => Move::Previous(class(index)),
                Move::Past(index) => Move::Past(class(index)),
                other => other,
            };
            1 + place_in(&mut self.moves, (from, step)) as Slot
        })
    }
}

impl Compiler<'_> {
    /// Adds a question to a script and returns its values.
    /// `class` turns the index of a tag class in the file into its index in the program.
    fn term(
        &self,
        term: &Term,
        phase: Phase,
        questions: &Questions,
        script: &mut Script,
        class: &mut dyn FnMut(usize) -> usize,
    ) -> Values {
        let column = script.features.len() as u16;
        let counted = if let Term::Count(index, ..) = term { class(*index) } else { 0 };
        let mut slot = |path: &Path| script.slot(path, class);
        let mut source = |reading: &Reading| (slot(&reading.path), reading.attribute);
        let number = Values::Number { most: MOST_COUNTED };
        let (operation, values) = match term {
            Term::Read(reading) => {
                let (slot, attribute) = source(reading);
                script.reads[attribute as usize].push((column, slot));
                return self.values(attribute);
            }
            Term::Via(reading, table) => {
                // Any clustered word can be in a table, not only the commonest.
                let (slot, attribute) = source(reading);
                let attribute =
                    if attribute == Attribute::Word { Attribute::Bits } else { attribute };
                let (mapping, values) = through(&questions.tables[*table], &self.values(attribute));
                (Operation::Via((slot, attribute), mapping), values)
            }
            Term::Same(one, other) => (Operation::Same(source(one), source(other)), Values::YesNo),
            Term::Habit(key) => {
                let sources = key.iter().map(source).collect();
                script.fold_counts.push((column, sources));
                return OutOfFoldCounts::values(&self.classes(phase));
            }
            Term::Count(_, from, to) => (Operation::Count(counted, slot(from), slot(to)), number),
            Term::Balance(from, to) => {
                (Operation::Balance(slot(from), slot(to)), self.balances.clone())
            }
            Term::Likeness(one, other) => (Operation::Likeness(slot(one), slot(other)), number),
        };
        script.operations.push((column, operation));
        values
    }

    fn classes(&self, phase: Phase) -> Arc<Vocabulary> {
        self.vocabularies.classes(phase, self.direction)
    }

    fn values(&self, attribute: Attribute) -> Values {
        let set = |names: &Arc<Vocabulary>| Values::Set(Arc::clone(names));
        let vocabularies = self.vocabularies;
        match attribute {
            Attribute::Label | Attribute::Tag | Attribute::Guess | Attribute::Rival => {
                set(&vocabularies.symbols)
            }
            Attribute::Word => set(&vocabularies.words),
            Attribute::Bits => Values::Hierarchy(Arc::clone(&vocabularies.clustered)),
            Attribute::Cluster => set(&vocabularies.clusters),
            Attribute::Suffix => set(&vocabularies.suffixes),
            Attribute::Shape => set(&vocabularies.shapes),
            Attribute::Sequence => set(&self.sequences.names),
            Attribute::Sureness => {
                Values::scale(PROBABILITY_STEPS.map(|top| format!("{:.0}%", 100.0 * top)))
            }
            Attribute::Extension => {
                let names = ["(none)"]
                    .into_iter()
                    .chain(Extension::NAMES)
                    .map(|name| self.direction.extension_name(name));
                Values::Set(Arc::new(Vocabulary::of(names)))
            }
            Attribute::Children | Attribute::Position | Attribute::Depth => {
                Values::Number { most: 12 }
            }
            Attribute::Unaries | Attribute::Nesting => Values::Number { most: 3 },
            Attribute::Length | Attribute::Distance | Attribute::Remaining | Attribute::Offset => {
                self.lengths.clone()
            }
            Attribute::Brackets => self.balances.clone(),
        }
    }
}

/// A table as a hierarchy, and the value in it of each of an attribute's values.
fn through(table: &Table, values: &Values) -> (Vec<u16>, Values) {
    // Values that share their bits get further ones, so that a tree can still part them.
    let rows = table.rows.iter().map(|(value, bits)| {
        let sharing: Vec<_> = table.rows.iter().filter(|(_, other)| other == bits).collect();
        let place = sharing.iter().position(|(other, _)| other == value).unwrap_or(0);
        let width = sharing.len().next_power_of_two().ilog2() as usize;
        (
            value.clone(),
            if width == 0 { bits.clone() } else { format!("{bits}{place:0width$b}") },
            1,
        )
    });
    let hierarchy = Hierarchy::new(rows.collect());
    let mapping = (0..values.count())
        .map(|value| hierarchy.names().value(&values.name(value as u16)))
        .collect();
    (mapping, Values::Hierarchy(Arc::new(hierarchy)))
}
