//! A table of results, for a screen, a terminal, JSON or HTML.

use std::fmt;
use std::ops::Range;

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::Counts;
use crate::learn::TreeNodeId;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    Count(usize),
    /// A figure, and how many decimals to show.
    Figure(f64, usize),
}

impl Cell {
    pub fn to_json(&self) -> Value {
        match self {
            Self::Text(text) => json!(text),
            Self::Count(count) => json!(count),
            Self::Figure(figure, _) => json!((figure * 1e4).round() / 1e4),
        }
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Text(_) => None,
            Self::Count(count) => Some(count as f64),
            Self::Figure(figure, _) => Some(figure),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

/// With one decimal, as percentages have.
impl From<f64> for Cell {
    fn from(figure: f64) -> Self {
        Self::Figure(figure, 1)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Count(count) => write!(f, "{count}"),
            Self::Figure(figure, decimals) => write!(f, "{figure:.decimals$}"),
        }
    }
}

/// What is the matter at a site, where a row counts two things.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// It counts under every figure of its row.
    Wrong,
    /// The prediction lacks it, which costs recall.
    Missing,
    /// The gold lacks it, which costs precision.
    Extra,
    /// An error of the first system alone.
    Fixed,
    /// An error of the second system alone.
    Broken,
}

/// Some words of a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    pub sentence: usize,
    pub words: Range<usize>,
    pub flaw: Flaw,
}

impl Site {
    pub fn new(sentence: usize, words: Range<usize>) -> Self {
        Self { sentence, words, flaw: Flaw::Wrong }
    }

    pub fn being(self, flaw: Flaw) -> Self {
        Self { flaw, ..self }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    pub cells: Vec<Cell>,
    /// The places in the treebank that the row counts.
    pub sites: Vec<Site>,
    /// The question that the row is about.
    pub place: Option<ModelPlace>,
}

/// A node of one of a model's decision trees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelPlace {
    pub classifier: String,
    pub tree: usize,
    pub node: TreeNodeId,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
    /// The column that is worth drawing as bars.
    pub plotted: Option<usize>,
    /// The columns that count only some of a row's sites, and which.
    pub figures: Vec<(usize, Flaw)>,
}

impl Table {
    pub fn new(
        title: impl Into<String>,
        columns: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            title: title.into(),
            columns: columns.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    pub fn plotting(self, column: usize) -> Self {
        Self { plotted: Some(column), ..self }
    }

    /// Says which sites the columns of some names count.
    pub fn counting(mut self, figures: [(&str, Flaw); 2]) -> Self {
        let column =
            |(name, flaw)| Some((self.columns.iter().position(|column| column == name)?, flaw));
        self.figures = figures.into_iter().filter_map(column).collect();
        self
    }

    /// A table of precision and recall, after some columns that name each row.
    pub fn of_counts(title: impl Into<String>, names: &[&str]) -> Self {
        let columns =
            names.iter().copied().chain(["gold", "predicted", "precision", "recall", "F1"]);
        Self::new(title, columns).counting([("precision", Flaw::Extra), ("recall", Flaw::Missing)])
    }

    pub fn push_counts(&mut self, names: &[&str], counts: Counts, sites: Vec<Site>) {
        let sizes = [counts.gold, counts.predicted].map(Cell::from);
        let figures = [counts.precision(), counts.recall(), counts.f1()].map(Cell::from);
        self.push_with_sites(
            names.iter().map(|&name| name.into()).chain(sizes).chain(figures),
            sites,
        );
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.push_with_sites(cells, Vec::new());
    }

    pub fn push_with_sites(&mut self, cells: impl IntoIterator<Item = Cell>, sites: Vec<Site>) {
        self.rows.push(Row { cells: cells.into_iter().collect(), sites, place: None });
    }

    /// The same table with only its first rows.
    pub fn top(&self, rows: usize) -> Self {
        let Self { title, columns, plotted, figures, .. } = self;
        Self {
            title: title.clone(),
            columns: columns.clone(),
            plotted: *plotted,
            figures: figures.clone(),
            rows: self.rows.iter().take(rows).cloned().collect(),
        }
    }

    /// The same table with a last column that names the sentence of each row's first site.
    pub fn located(mut self, name: impl Fn(usize) -> String) -> Self {
        if self.rows.iter().any(|row| !row.sites.is_empty()) {
            let are_many = self.rows.iter().any(|row| row.sites.len() > 1);
            self.columns.push(if are_many { "first at" } else { "where" }.to_owned());
            for row in &mut self.rows {
                row.cells.push(
                    row.sites.first().map_or(String::new(), |site| name(site.sentence)).into(),
                );
            }
        }
        self
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row.cells.get(column).and_then(Cell::number).is_some())
    }

    /// The length of each row's bar, from 0 to 1.
    pub fn bars(&self) -> Option<Vec<f64>> {
        let column = self.plotted?;
        let values = || {
            self.rows.iter().map(|row| row.cells.get(column).and_then(Cell::number).unwrap_or(0.0))
        };
        let longest = values().fold(f64::MIN_POSITIVE, f64::max);
        Some(values().map(|value| value.max(0.0) / longest).collect())
    }

    /// One object for each row. Its keys are the columns' names in snake case.
    pub fn rows_json(&self) -> Value {
        let key = |column: &String| {
            let words = column
                .split(|character: char| !character.is_alphanumeric())
                .filter(|word| !word.is_empty());
            words.collect::<Vec<_>>().join("_").to_lowercase()
        };
        let object = |row: &Row| {
            Value::Object(
                self.columns.iter().map(key).zip(row.cells.iter().map(Cell::to_json)).collect(),
            )
        };
        self.rows.iter().map(object).collect()
    }

    pub fn to_json(&self) -> Value {
        json!({ "title": self.title, "columns": self.columns, "rows": self.rows_json() })
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const BAR_WIDTH: f64 = 20.0;
        /// A longer text pushes its own row aside, and not the whole table.
        const WIDEST_COLUMN: usize = 70;
        let body = self.rows.iter().map(|row| row.cells.iter().map(Cell::to_string).collect());
        let lines: Vec<Vec<String>> = std::iter::once(self.columns.clone()).chain(body).collect();
        let width = |column| {
            lines.iter().filter_map(|line| line.get(column)).map(|text: &String| text.width()).max()
        };
        let columns: Vec<_> = (0..self.columns.len())
            .map(|at| (width(at).unwrap_or(0), self.is_numeric(at)))
            .collect();
        let bars = std::iter::once(0.0)
            .chain(self.bars().unwrap_or_default())
            .chain(std::iter::repeat(0.0));
        writeln!(f, "{}", self.title)?;
        for (line, bar) in lines.iter().zip(bars) {
            let padded = line.iter().zip(&columns).map(|(text, &(width, is_numeric))| {
                let padding = " ".repeat(width.min(WIDEST_COLUMN).saturating_sub(text.width()));
                if is_numeric { format!("  {padding}{text}") } else { format!("  {text}{padding}") }
            });
            let line = format!(
                "{}  {}",
                padded.collect::<String>(),
                "█".repeat((bar * BAR_WIDTH).round() as usize)
            );
            writeln!(f, "{}", line.trim_ascii_end())?;
        }
        Ok(())
    }
}
