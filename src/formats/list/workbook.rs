//! XLSX workbooks, read cell by cell so that one far-off cell costs nothing.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::header::Header;
use super::table::Table;
use super::{Kind, Options};
use crate::formats::display::quoted;
use crate::formats::error::{Place, ReadError, at_most};

/// The longest list that a job can hold unpacks to about a tenth of this.
const UNPACKED_BYTES: usize = 64 << 20;
const ENTRIES: usize = 2_000;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Reads the named worksheet, or else the only visible one that holds a list.
pub fn read(
    bytes: &[u8],
    kind: Kind,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Table, ReadError> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let wanted = options.worksheet.as_deref().map(str::to_lowercase);
    let mut sheets = workbook.sheets_metadata().to_vec();
    at_most(sheets.len(), ENTRIES, "worksheets")?;
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let names = sheets.iter().map(|sheet| quoted(&sheet.name)).collect::<Vec<_>>().join(", ");
    sheets.retain(|sheet| match &wanted {
        Some(name) => sheet.name.to_lowercase() == *name,
        None => sheet.visible == SheetVisible::Visible,
    });
    if let Some(name) = options.worksheet.as_ref().filter(|_| sheets.is_empty()) {
        return Err(
            Place::File.unreadable(format!("there is no worksheet {}, only {names}", quoted(name)))
        );
    }
    let (mut tables, mut size) = (Vec::new(), 0);
    for sheet in &sheets {
        tables.push((quoted(&sheet.name), worksheet(&mut workbook, &sheet.name, &mut size)?));
    }
    let holds_list = |table: &Table| Header::find(table, kind, options).is_ok();
    let has_header = |table: &Table| Header::best_score(table, kind, options) > 1;
    if tables.iter().any(|(_, table)| holds_list(table) || has_header(table)) {
        tables.retain(|(_, table)| holds_list(table) || has_header(table));
    } else if tables.len() > 1 {
        tables.retain(|(_, table)| !table.rows.is_empty());
    }
    let remedy = "name one, as in FILE.xlsx#WORKSHEET";
    let [(name, table)] = <[_; 1]>::try_from(tables).map_err(|_| {
        Place::File.ambiguous(format!("the list could be on any of the worksheets {names}"), remedy)
    })?;
    if sheets.len() > 1 {
        notes.push(format!("read the worksheet {name}"));
    }
    Ok(table)
}

/// The sizes that an archive declares can be false, so this unpacks it and counts.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), ReadError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    at_most(archive.len(), ENTRIES, "files in the workbook")?;
    let mut size = 0;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(damaged)?.take(UNPACKED_BYTES as u64 + 1);
        size += io::copy(&mut entry, &mut io::sink()).map_err(damaged)? as usize;
        at_most(size, UNPACKED_BYTES, "bytes once unpacked")?;
    }
    Ok(())
}

/// Adds to `size` for every cell, since cells can share one long text and sheets one file.
fn worksheet(workbook: &mut Workbook, name: &str, size: &mut usize) -> Result<Table, ReadError> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut table = Table::new(None);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (text, number) = match cell.get_value() {
            DataRef::Empty => (String::new(), None),
            DataRef::Int(value) => (value.to_string(), Some(*value as f64)),
            DataRef::Float(value) => (value.to_string(), Some(*value)),
            DataRef::SharedString(text) => ((*text).to_owned(), None),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                (text.clone(), None)
            }
            DataRef::Bool(value) => (value.to_string(), None),
            // Excel turns a typed 3/4 into a date, whose serial number is no length.
            DataRef::DateTime(date) => {
                let (year, month, day, ..) = date.to_ymd_hms_milli();
                (format!("{year}-{month:02}-{day:02}"), None)
            }
            DataRef::Error(error) => (error.to_string(), None),
        };
        *size += text.len() + "<c r=\"A1\"/>".len();
        at_most(*size, UNPACKED_BYTES, "bytes once unpacked")?;
        let (row, column) = cell.get_position();
        table.push((row as usize + 1, column as usize), &text, number)?;
    }
    Ok(table)
}

fn damaged(error: impl ToString) -> ReadError {
    Place::File.unreadable(format!("not a readable XLSX workbook: {}", quoted(&error.to_string())))
}
