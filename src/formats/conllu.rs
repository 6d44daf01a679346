//! CoNLL-U, CoNLL-U Plus and CoNLL-X: one word a line, in columns.

use super::document::Piece;
use super::error::excerpt;
use super::lines::{Line, lines};
use super::{Fault, MAX_SENTENCES, carry};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Extras, Head, Token, Unit, UnitKind};

const NAMES: [&str; 10] = ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"];
const ID: usize = 0;
const FORM: usize = 1;
const HEAD: usize = 6;
const RELATION: usize = 7;
const ENHANCED: usize = 8;
const MISC: usize = 9;

/// Where a file keeps each of the ten standard columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    places: [Option<u8>; 10],
    count: u8,
}

impl Default for Columns {
    fn default() -> Self {
        Self { places: std::array::from_fn(|place| Some(place as u8)), count: 10 }
    }
}

impl Columns {
    /// The columns of a text that looks like CoNLL.
    pub(super) fn detect(sample: &[&str]) -> Option<Self> {
        let first = sample.first()?.trim_start_matches(['#', ' ']);
        if let Some(names) = first.strip_prefix("global.columns") {
            let names: Vec<_> =
                names.trim_start_matches([' ', '=']).split_ascii_whitespace().take(255).collect();
            let places = NAMES.map(|name| names.iter().position(|found| *found == name).map(|at| at as u8));
            return Some(Self { places, count: names.len() as u8 });
        }
        let rows = || sample.iter().filter(|line| !line.starts_with('#'));
        let is_row = |line: &&&str| {
            let fields: Vec<_> = line.split_ascii_whitespace().collect();
            let has_head = fields.len() == 10 && (fields[HEAD] == "_" || fields[HEAD].parse::<u16>().is_ok());
            line.starts_with(|first: char| first.is_ascii_digit())
                && (has_head || line.matches('\t').count() >= 5)
        };
        (rows().filter(is_row).count() * 2 > rows().count()).then(Self::default)
    }

    fn get<'a>(&self, fields: &[&'a str], column: usize) -> &'a str {
        self.places[column].and_then(|place| fields.get(usize::from(place))).unwrap_or(&"_")
    }

    fn set<'a>(&self, fields: &mut [&'a str], column: usize, value: &'a str) {
        if let Some(field) = self.places[column].and_then(|place| fields.get_mut(usize::from(place))) {
            *field = if value.is_empty() { "_" } else { value };
        }
    }

    /// The id of a row that is no word: a multiword token such as `1-2`, or an empty node such as `1.1`.
    fn other_id<'a>(&self, fields: &[&'a str]) -> Option<&'a str> {
        Some(self.get(fields, ID)).filter(|id| id.contains(['-', '.']))
    }

    /// A line that begins with `#` is a word only where the first column is not ID.
    fn is_comment(&self, line: &str) -> bool {
        let line = line.trim_start_matches('\u{feff}');
        line.starts_with('#') && (self.places[ID] == Some(0) || !line.starts_with("#\t"))
    }
}

/// Sentences are runs of lines between blank ones. A run of comments alone is no sentence.
pub(super) fn split(text: &str, columns: Columns) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut open: Option<Piece> = None;
    let mut has_rows = false;
    for line in lines(text) {
        if pieces.len() > MAX_SENTENCES {
            break;
        }
        let (is_blank, is_comment) = (line.is_blank(), columns.is_comment(line.text));
        // Files that were run together lack the blank line.
        let restarts = has_rows && line.text.starts_with("# sent_id");
        if is_blank || restarts {
            pieces.extend(open.take().filter(|_| has_rows));
            has_rows = false;
        }
        if !is_blank {
            has_rows |= !is_comment;
            open.get_or_insert(Piece::new(line.range(), line.number)).range.end = line.range().end;
        }
    }
    pieces.extend(open.filter(|_| has_rows));
    pieces
}

/// The lines of the words of a sentence.
pub(super) fn word_lines(text: &str, columns: Columns) -> impl Iterator<Item = Line<'_>> {
    let is_word = move |line: &Line| columns.other_id(&fields(line.text)).is_none();
    lines(text).filter(move |line| !columns.is_comment(line.text)).filter(is_word)
}

fn fields(line: &str) -> Vec<&str> {
    line.trim_ascii_end().split('\t').collect()
}

pub(super) fn read(text: &str, columns: Columns) -> Result<DependencyGraph, Fault> {
    let (mut units, mut extras) = (Vec::new(), Vec::new());
    for line in lines(text).filter(|line| !columns.is_comment(line.text) && !line.is_blank()) {
        let fault = |cause: String| Err(Fault::new(line.number, cause));
        let fields = fields(line.text);
        let get = |column| columns.get(&fields, column);
        if fields.len() != usize::from(columns.count) {
            return fault(format!(
                "expected {} columns parted by tabs, found {}",
                columns.count,
                fields.len()
            ));
        }
        if columns.other_id(&fields).is_some() {
            continue;
        }
        if columns.places[ID].is_some() && get(ID).parse() != Ok(units.len() + 1) {
            return fault(format!("expected word {}, found the ID {}", units.len() + 1, excerpt(get(ID))));
        }
        let head = match get(HEAD).parse::<u32>() {
            Ok(0) => Head::Root,
            Ok(head) => Head::Unit(head as usize - 1),
            Err(_) if get(HEAD) == "_" => Head::Unknown,
            Err(_) => return fault(format!("the HEAD {} is not a number", excerpt(get(HEAD)))),
        };
        if get(FORM).is_empty() {
            return fault("the FORM is empty".to_owned());
        }
        let [form, lemma, tag, fine_tag, features] = [1, 2, 3, 4, 5].map(|column| get(column).to_owned());
        let tokens = vec![Token { form, lemma, tag, fine_tag, features }];
        units.push(Unit { tokens, head, relation: get(RELATION).to_owned() });
        let [enhanced, misc] = [ENHANCED, MISC].map(|column| match get(column) {
            "_" => String::new(),
            value => value.to_owned(),
        });
        extras.push(Extras { enhanced, misc });
    }
    if units.is_empty() {
        return Err(Fault::new(1, "the sentence has no words"));
    }
    Ok(DependencyGraph::new(UnitKind::Word, units).with_extras(extras))
}

/// The lines of a sentence. Comments, multiword tokens, empty nodes and unknown columns come from `source`.
pub(super) fn write(graph: &DependencyGraph, source: &str, columns: Columns) -> Vec<String> {
    let old_rows: Vec<_> = word_lines(source, columns).map(|line| fields(line.text)).collect();
    let old_forms: Vec<_> = old_rows.iter().map(|row| columns.get(row, FORM)).collect();
    let forms: Vec<_> = graph.tokens().map(|token| token.form.as_str()).collect();
    let sources = carry::sources(&old_forms, &forms);
    let moved = Moved { destinations: carry::destinations(&sources, old_rows.len()), sources };

    // The lines that are not words, each with the number of new words that go before it.
    let mut others: Vec<(usize, String)> = Vec::new();
    let mut words_before = 0_usize;
    let is_respelt = old_forms.concat() != forms.concat();
    for line in lines(source).filter(|line| !line.is_blank()) {
        let after_last = words_before.checked_sub(1).map_or(0, |last| moved.destinations[last] + 1);
        if is_respelt && line.text.starts_with("# text =") {
            others.push((after_last, format!("# text = {}", running_text(graph))));
        } else if columns.is_comment(line.text) {
            others.push((after_last, line.text.to_owned()));
        } else if columns.other_id(&fields(line.text)).is_some() {
            others.extend(moved.other_row(line.text, columns));
        } else {
            words_before += 1;
        }
    }
    others.sort_by_key(|other| other.0);

    let mut written = Vec::new();
    let mut others = others.into_iter().peekable();
    for (at, source) in moved.sources.iter().enumerate().take(graph.units().len()) {
        written.extend(std::iter::from_fn(|| others.next_if(|other| other.0 <= at)).map(|other| other.1));
        written.push(word_row(graph, at, source.map(|old| &old_rows[old][..]), columns));
    }
    written.extend(others.map(|other| other.1));
    written
}

fn word_row(graph: &DependencyGraph, at: usize, old: Option<&[&str]>, columns: Columns) -> String {
    let unit = &graph.units()[at];
    let mut row = old.unwrap_or_default().to_vec();
    row.resize(usize::from(columns.count), "_");
    let id = (at + 1).to_string();
    let head = match unit.head {
        Head::Root => "0".to_owned(),
        Head::Unit(head) => (head + 1).to_string(),
        Head::Unknown => String::new(),
    };
    match graph.extras(at) {
        Some(extras) => {
            columns.set(&mut row, ENHANCED, &extras.enhanced);
            columns.set(&mut row, MISC, &extras.misc);
        }
        // A parser's link outdates the enhanced ones.
        None if (columns.get(&row, HEAD), columns.get(&row, RELATION)) != (&head, &unit.relation) => {
            columns.set(&mut row, ENHANCED, "");
        }
        None => {}
    }
    for token in unit.tokens.iter().take(1) {
        let values = [
            &id,
            &token.form,
            &token.lemma,
            &token.tag,
            &token.fine_tag,
            &token.features,
            &head,
            &unit.relation,
        ];
        values.into_iter().enumerate().for_each(|(column, value)| columns.set(&mut row, column, value));
    }
    row.join("\t")
}

fn running_text(graph: &DependencyGraph) -> String {
    let word = |(at, unit): (usize, &Unit)| {
        let is_tight = graph.extras(at).is_some_and(|extras| extras.misc.contains("SpaceAfter=No"));
        unit.text() + if is_tight { "" } else { " " }
    };
    graph.units().iter().enumerate().map(word).collect::<String>().trim_ascii_end().to_owned()
}

/// How the words of a source sentence moved.
struct Moved {
    sources: Vec<Option<usize>>,
    destinations: Vec<usize>,
}

impl Moved {
    /// The new position of a word that is still there, from its old id.
    fn kept(&self, id: &str) -> Option<usize> {
        let old = id.parse::<usize>().ok()?.checked_sub(1)?;
        let new = *self.destinations.get(old)?;
        (self.sources.get(new) == Some(&Some(old))).then_some(new)
    }

    /// A multiword token or empty node, renumbered. It goes when the words that it names have gone.
    fn other_row(&self, line: &str, columns: Columns) -> Option<(usize, String)> {
        let mut row = fields(line);
        let id = columns.get(&row, ID);
        let (place, id) = match (id.split_once('-'), id.split_once('.')) {
            (Some((first, last)), _) => {
                let first = self.kept(first)?;
                (first, format!("{}-{}", first + 1, self.kept(last)? + 1))
            }
            (_, Some(("0", _))) | (None, None) => (0, id.to_owned()),
            (_, Some((word, part))) => {
                let word = self.destinations.get(word.parse::<usize>().ok()?.checked_sub(1)?)? + 1;
                (word, format!("{word}.{part}"))
            }
        };
        let position = |old: usize| self.destinations.get(old).copied().unwrap_or(old);
        let enhanced = Extras::renumbered(columns.get(&row, ENHANCED), position);
        columns.set(&mut row, ID, &id);
        columns.set(&mut row, ENHANCED, &enhanced);
        Some((place, row.join("\t")))
    }
}
