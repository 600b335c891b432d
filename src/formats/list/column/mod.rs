//! The columns of a list: what their titles say, what they hold, and what each was taken for.

mod figure;

use std::str::FromStr;

use super::table::Row;
use super::title::{Title, simplified};
use super::vocabulary::is_among;
use crate::formats::display::quoted;
use crate::formats::text::fold;
use figure::is_count;
pub use figure::{Figure, digits, has_unit, is_number, is_unlimited, is_unsplit, split_price};

/// How many of a column's cells are looked at to tell what it holds.
const SAMPLE_CELLS: usize = 200;
const NAMED_COLUMNS: usize = 20;

/// The caller's word on where something is.
#[derive(Clone, Debug, PartialEq)]
pub enum Locator {
    /// Folded.
    Named(String),
    Index(usize),
    Absent,
}

impl FromStr for Locator {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match (fold(text).as_str(), text.parse::<usize>()) {
            (_, Ok(0)) => Err("columns are numbered from 1"),
            (_, Ok(number)) => Ok(Self::Index(number - 1)),
            ("none", _) => Ok(Self::Absent),
            (name, _) => Ok(Self::Named(name.to_owned())),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Column {
    pub index: usize,
    /// Its title as written: one cell, two where the header has two rows, or none.
    pub names: Vec<String>,
    pub title: Title,
    /// Of the cells looked at: how many there are, how many are numbers, and how many have a unit.
    cells: usize,
    numbers: usize,
    lengths: usize,
    zeros: usize,
    /// Whether any of them has a digit, as a price with its currency does.
    pub has_digits: bool,
    pub says_unlimited: bool,
    /// The least of those that are plain numbers.
    pub least: Option<f64>,
}

impl Column {
    pub fn new(index: usize, names: Vec<String>) -> Self {
        Self { index, title: Title::parse(&names.join(" ")), names, ..Self::default() }
    }

    pub fn look_at(&mut self, text: &str) {
        if self.cells < SAMPLE_CELLS && text.contains(char::is_alphanumeric) {
            self.cells += 1;
            self.least = text.parse().into_iter().chain(self.least).reduce(f64::min);
            self.zeros += usize::from(text == "0");
            self.has_digits |= text.contains(char::is_numeric);
            self.says_unlimited |= is_unlimited(text);
            self.numbers += usize::from(is_number(text) || is_count(text));
            self.lengths += usize::from(has_unit(text));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.cells == 0
    }

    /// These go by most cells, since totals and footers have not been told apart yet.
    pub fn holds_numbers(&self) -> bool {
        !self.is_empty() && 2 * self.numbers >= self.cells
    }

    pub fn holds_unknown_numbers(&self) -> bool {
        self.title.has_unknown && self.holds_numbers()
    }

    pub fn holds_units(&self) -> bool {
        2 * self.lengths > self.cells
    }

    /// A count such as "Rejects" or "Holes", which is 0 for most rows, is no quantity.
    pub fn counts_something_else(&self) -> bool {
        self.title.has_unknown && 2 * self.zeros > self.cells
    }

    pub fn is_at(&self, locator: &Locator) -> bool {
        match locator {
            Locator::Named(name) => {
                self.names.iter().chain([&self.names.join(" ")]).any(|own| fold(own) == *name)
            }
            Locator::Index(index) => *index == self.index,
            Locator::Absent => false,
        }
    }

    /// Whether a word of its title is one of `words`.
    pub fn is_called(&self, words: &str) -> bool {
        let title = simplified(&self.names.join(" "));
        title.split(|c: char| !c.is_alphanumeric()).any(|word| is_among(words, word))
    }

    pub fn quoted(&self) -> String {
        if self.names.is_empty() {
            return format!("column {}", self.index + 1);
        }
        quoted(&self.names.join(" "))
    }
}

/// Hands each column out once, and remembers what for.
pub struct Columns {
    free: Vec<Column>,
    readings: Vec<String>,
}

impl Columns {
    /// `columns` are from left to right, and `rows` are those under them.
    pub fn new(mut columns: Vec<Column>, rows: &[Row]) -> Self {
        for cell in rows.iter().flat_map(|row| &row.cells) {
            if let Ok(at) = columns.binary_search_by_key(&cell.column, |column| column.index) {
                columns[at].look_at(&cell.text);
            }
        }
        Self { free: columns, readings: Vec::new() }
    }

    pub fn free(&self) -> &[Column] {
        &self.free
    }

    /// The free columns that have a rank, the lowest first. Empty columns come last.
    pub fn ranked(&self, rank: impl Fn(&Column) -> Option<u8>) -> Vec<(u8, Column)> {
        let ranked = self.free.iter().filter_map(|column| Some((rank(column)?, column.clone())));
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|(rank, column)| (column.is_empty(), *rank));
        ranked
    }

    /// Takes the first free column that holds something and `fits`.
    pub fn take_first(&mut self, fits: impl Fn(&Column) -> bool) -> Option<Column> {
        let at = self.free.iter().position(|column| !column.is_empty() && fits(column))?;
        Some(self.free.remove(at))
    }

    pub fn take(&mut self, column: &Column) {
        self.free.retain(|free| free.index != column.index);
    }

    /// Has the columns that `fit` be read as if they had this `title`.
    pub fn retitle(&mut self, fits: impl Fn(&Column) -> bool, title: &str) {
        let columns = self.free.iter_mut().filter(|column| fits(column));
        columns.for_each(|column| column.title = Title::parse(title));
    }

    /// Records for the echo that `what` comes from `source`.
    pub fn tell(&mut self, what: &str, source: impl std::fmt::Display) {
        self.readings.push(format!("{what} from {source}"));
    }

    /// How each column was read, and which were not.
    pub fn echo(self, notes: &mut Vec<String>) {
        notes.push(format!("read {}", self.readings.join("; ")));
        let unused =
            self.free.iter().filter(|column| !column.names.is_empty() || !column.is_empty());
        let unused: Vec<_> = unused.take(NAMED_COLUMNS).map(Column::quoted).collect();
        if !unused.is_empty() {
            notes.push(format!("columns not used: {}", unused.join(", ")));
        }
    }
}
