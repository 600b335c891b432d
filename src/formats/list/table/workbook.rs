//! Tells the formats of workbooks apart, and picks the worksheet that holds the list.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::sheets::{Archive, ENTRIES, Sheets, damaged, unpack};
use super::{Fit, Sought, Table, ods, xls, xlsx};
use crate::formats::display::quoted;
use crate::formats::error::{Place, ReadError, at_most};
use crate::formats::list::title::Title;

const NAMED_SHEETS: usize = 12;

/// Reads the named worksheet, or else the only visible one that holds a list.
pub fn read(
    bytes: &[u8],
    named: Option<&str>,
    wanted: &dyn Sought,
    notes: &mut Vec<String>,
) -> Result<Table, ReadError> {
    let mut sheets = Sheets::new(named, wanted.budget());
    // The libraries below parse what anyone may send, and their slip is still only a bad file.
    catch_unwind(AssertUnwindSafe(|| read_sheets(bytes, &mut sheets)))
        .unwrap_or_else(|_| Err(damaged("its contents contradict each other")))?;
    if let Some(name) = named.filter(|_| sheets.read.is_empty()) {
        let cause =
            format!("there is no worksheet {}, only {}", quoted(name), listed(&sheets.names));
        return Err(Place::File.unreadable(cause));
    }
    choose(sheets.read, wanted, notes)
}

fn read_sheets(bytes: &[u8], sheets: &mut Sheets) -> Result<(), ReadError> {
    if !bytes.starts_with(b"PK") {
        return xls::read(bytes, sheets);
    }
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    at_most(archive.len(), ENTRIES, "files in the workbook")?;
    match archive.index_for_name("content.xml") {
        Some(content) => {
            let xml = unpack(archive.by_index(content).map_err(damaged)?, 0, sheets.loader.budget)?;
            let garbled = |_| damaged("its contents are garbled, or have a password");
            ods::read(str::from_utf8(&xml).map_err(garbled)?, sheets)
        }
        None => xlsx::read(bytes, archive, sheets),
    }
}

fn choose(
    sheets: Vec<(String, Table)>,
    wanted: &dyn Sought,
    notes: &mut Vec<String>,
) -> Result<Table, ReadError> {
    let has_several = sheets.len() > 1;
    let mut ranked = Vec::new();
    for (name, table) in sheets {
        wanted.budget().spend(0)?;
        let Fit { has_key, has_quantity, is_of_kind, titles, .. } = wanted.best_fit(&table);
        let is_list = has_key || wanted.numbered_key().is_some() && !table.rows.is_empty();
        let is_named_for_it = Title::parse(&name).is_about_stock() == wanted.is_stock();
        let rank = match is_list {
            // Stock needs no quantity, so having one is no sign of it.
            true => [true, is_named_for_it, is_of_kind, has_quantity && !wanted.is_stock()],
            false => [false, false, titles > 1, !table.rows.is_empty()],
        };
        ranked.push((rank, is_list, quoted(&name), table));
    }
    let best = ranked.iter().map(|&(rank, ..)| rank).max();
    let (mut chosen, others): (Vec<_>, Vec<_>) =
        ranked.into_iter().partition(|&(rank, ..)| Some(rank) == best);
    if chosen.len() > 1 {
        let names: Vec<_> = chosen.into_iter().map(|(_, _, name, _)| name).collect();
        let cause = format!("the list could be on any of the worksheets {}", listed(&names));
        return Err(Place::File.ambiguous(cause, "name one, as in FILE.xlsx#WORKSHEET"));
    }
    let (.., name, table) =
        chosen.pop().ok_or(Place::File.unreadable("no worksheet is visible"))?;
    let lists: Vec<_> = others.into_iter().filter(|sheet| sheet.1).map(|sheet| sheet.2).collect();
    if !lists.is_empty() {
        notes.push(format!("read the worksheet {name}, and not the lists on {}", listed(&lists)));
    } else if has_several {
        notes.push(format!("read the worksheet {name}"));
    }
    Ok(table)
}

fn listed(names: &[String]) -> String {
    let more = if names.len() > NAMED_SHEETS { ", …" } else { "" };
    names[..names.len().min(NAMED_SHEETS)].join(", ") + more
}
