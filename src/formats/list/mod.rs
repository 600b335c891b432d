//! Cut lists and stock lists, as spreadsheets save them.
//!
//! A file becomes a table of cells, its header gives the columns a meaning, and the rows under it
//! become entries. Every row is read, refused with its number, or named in a note.

mod body;
mod delimited;
mod header;
mod table;
#[cfg(test)]
pub(super) mod tests;
mod values;
mod vocabulary;
mod workbook;

pub use header::Mapping;

use super::error::{Place, ReadError, at_most};
use super::number::DecimalMark;
use super::text::{self, Encoding};
use super::unit::Unit;
use header::Header;
use values::Values;
use vocabulary::Field;

const FILE_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Orders,
    Stock,
}

/// What the caller knows about the file. The rest is taken from the file.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub columns: Vec<Mapping>,
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<DecimalMark>,
    pub worksheet: Option<String>,
    /// The unit of the result, and of lengths for which the list states none.
    pub unit: Option<Unit>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct List {
    pub entries: Vec<Entry>,
    pub unit: Option<Unit>,
}

/// An order or a kind of stock.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    /// Where it stands in the file.
    pub row: usize,
    /// May be empty, or the same as another's.
    pub id: String,
    pub length: f64,
    /// `None` is unlimited stock. An order always has one.
    pub quantity: Option<u32>,
    pub max_quantity: Option<u32>,
    pub cost: Option<f64>,
    pub material: String,
}

/// Reads CSV, TSV or XLSX, whichever `bytes` hold.
pub fn read(
    bytes: &[u8],
    kind: Kind,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<List, ReadError> {
    at_most(bytes.len(), FILE_BYTES, "bytes")?;
    let table = match bytes {
        [b'P', b'K', 3, 4, ..] => workbook::read(bytes, kind, options, notes)?,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            let cause = "this is an XLS or a password-protected workbook; save it as XLSX or CSV";
            return Err(Place::File.unreadable(cause));
        }
        _ => delimited::read(&text::decode(bytes, options.encoding, notes)?, kind, options)?,
    };
    let header = Header::find(&table, kind, options)?;
    let rows = body::data_rows(&header, table.delimiter, notes)?;
    body::check_other_columns(&header, &rows, (kind, options), notes)?;
    Values::new(&header, &rows, table.delimiter, options).list(kind, options.unit, notes)
}

impl Kind {
    fn remedy(self, field: Field) -> String {
        let flag = if self == Self::Orders { "--order-column" } else { "--stock-column" };
        format!("say which with {flag} {field}=NAME or {field}=NUMBER")
    }
}
