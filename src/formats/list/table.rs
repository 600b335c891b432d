//! The cells of a text file or a worksheet, before they have a meaning.

use std::collections::BTreeMap;

use crate::formats::error::{Place, ReadError, at_most};

/// Five times the most orders in a job.
const ROWS: usize = 100_000;
const CELLS: usize = 2_000_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// Trimmed, and never empty.
    pub text: String,
    /// What a workbook stored as a number, and so needs no reading.
    pub number: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub number: usize,
    /// By column, from 0.
    pub cells: BTreeMap<usize, Cell>,
    /// The number of columns, empty ones included.
    pub width: usize,
}

/// Holds no empty row.
#[derive(Debug, Default)]
pub struct Table {
    pub rows: Vec<Row>,
    /// `None` for a worksheet.
    pub delimiter: Option<char>,
    cells: usize,
}

impl Row {
    pub fn place(&self) -> Place {
        Place::Row(self.number)
    }

    pub fn text(&self, column: usize) -> &str {
        self.cells.get(&column).map_or("", |cell| &cell.text)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.values().map(|cell| cell.text.as_str())
    }

    pub fn joined(&self) -> String {
        self.texts().collect::<Vec<_>>().join(" | ")
    }
}

impl Table {
    pub fn new(delimiter: Option<char>) -> Self {
        Self { delimiter, ..Self::default() }
    }

    /// Cells come row by row.
    pub fn push(
        &mut self,
        (row, column): (usize, usize),
        text: &str,
        number: Option<f64>,
    ) -> Result<(), ReadError> {
        let text = text.trim();
        if !text.is_empty() && self.rows.last().is_none_or(|last| last.number != row) {
            at_most(self.rows.len() + 1, ROWS, "rows")?;
            self.rows.push(Row { number: row, ..Row::default() });
        }
        if let Some(last) = self.rows.last_mut().filter(|last| last.number == row) {
            last.width = column + 1;
            if !text.is_empty() {
                last.cells.insert(column, Cell { text: text.to_owned(), number });
                self.cells += 1;
            }
        }
        at_most(self.cells, CELLS, "cells")
    }
}
