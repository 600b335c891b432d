//! The cells of a text file or a worksheet, before they have a meaning.
//!
//! Every format is read cell by cell into a [`Loader`], which holds the limits. So a file costs
//! memory only for the cells that it fills, however far apart they are.

mod aligned;
mod delimited;
mod item;
mod loader;
mod ods;
mod sheets;
mod sought;
mod workbook;
mod xls;
mod xlsx;
mod xlsx_limits;

use crate::formats::display::quoted;
use crate::formats::error::{Place, ReadError, at_most};
use crate::formats::text::Encoding;
pub use item::Item;
use loader::Loader;
pub use sought::{Fit, Sought, TITLE_COLUMNS, TITLE_ROWS};

pub const FILE_BYTES: usize = 16 << 20;
/// A byte of a code page can become three, and the text is copied to mend its line ends.
const DECODING_GROWTH: usize = 10;
/// More cells than this would not show in a quotation anyway.
const QUOTED_CELLS: usize = 20;

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// From 0.
    pub column: usize,
    /// Trimmed, and never empty.
    pub text: Box<str>,
    /// What a workbook stored as a number, and so needs no reading.
    pub number: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub number: usize,
    /// From left to right.
    pub cells: Vec<Cell>,
    /// The cells of earlier rows that are merged down into this one, from left to right.
    pub merged: Vec<Cell>,
    /// The number of columns in a text file's row, empty ones included.
    pub width: usize,
}

/// Holds no empty row.
#[derive(Debug, Default)]
pub struct Table {
    pub rows: Vec<Row>,
    /// `None` for a worksheet, and for text that is aligned with spaces.
    pub delimiter: Option<char>,
}

/// Finds the table that holds the `wanted` list, in whichever format `bytes` are.
pub fn load(
    bytes: &[u8],
    encoding: Option<&'static Encoding>,
    worksheet: Option<&str>,
    wanted: &dyn Sought,
    notes: &mut Vec<String>,
) -> Result<Table, ReadError> {
    at_most(bytes.len(), FILE_BYTES, "bytes")?;
    wanted.budget().reserve_memory(DECODING_GROWTH * bytes.len())?;
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            workbook::read(bytes, worksheet, wanted, notes)
        }
        _ => delimited::read(bytes, encoding, wanted, notes),
    }
}

impl Row {
    pub fn place(&self) -> Place {
        Place::Row(self.number)
    }

    pub fn cell(&self, column: usize) -> Option<&Cell> {
        in_column(&self.cells, column)
    }

    pub fn merged_cell(&self, column: usize) -> Option<&Cell> {
        in_column(&self.merged, column)
    }

    pub fn text(&self, column: usize) -> &str {
        self.cell(column).map_or("", |cell| &cell.text)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &*cell.text)
    }

    /// Revit ends a group with its name and its number of pieces, as in "W8X10: 4".
    pub fn stated_count(&self) -> Option<f64> {
        self.cells.first()?.text.rsplit_once(": ")?.1.parse().ok()
    }

    /// Makes room for `texts` from `column` on. An empty one leaves a gap.
    pub fn insert(&mut self, column: usize, texts: Vec<String>) {
        let later =
            self.cells.iter_mut().chain(&mut self.merged).filter(|cell| cell.column >= column);
        later.for_each(|cell| cell.column += texts.len());
        self.width += if self.width >= column { texts.len() } else { 0 };
        let cell =
            |(text, column): (String, usize)| Cell { column, text: text.into(), number: None };
        self.cells
            .extend(texts.into_iter().zip(column..).map(cell).filter(|cell| !cell.text.is_empty()));
        self.cells.sort_by_key(|cell| cell.column);
    }

    /// The start of the row, for a message.
    pub fn quoted(&self) -> String {
        quoted(&self.texts().take(QUOTED_CELLS).collect::<Vec<_>>().join(" | "))
    }
}

fn in_column(cells: &[Cell], column: usize) -> Option<&Cell> {
    cells.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &cells[index])
}
