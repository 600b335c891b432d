//! CSV and its relatives.
//!
//! The usual parsers let a quote that is never closed swallow the rows after it, which here would
//! lose orders. This one refuses that, and keeps the inch sign in `12"` as text.

use super::header::Header;
use super::table::Table;
use super::{Kind, Options};
use crate::formats::error::{Place, ReadError};

/// On a tie the first wins, so that a list of one column keeps `12,5` in one cell.
const DELIMITERS: [char; 5] = ['\t', ';', ',', '|', '，'];

/// Splits `text` at the delimiter under which its header makes the most sense.
pub fn read(text: &str, kind: Kind, options: &Options) -> Result<Table, ReadError> {
    let first_line = text.lines().next().unwrap_or_default().trim_matches([' ', '"']);
    if let Some(delimiter) = first_line.strip_prefix("sep=").and_then(|rest| rest.chars().next()) {
        let mut table = Table::new(Some(delimiter));
        split(text, delimiter, &mut table)?;
        table.rows.retain(|row| row.number > 1);
        return Ok(table);
    }
    let candidates = DELIMITERS.into_iter().rev().filter(|&c| c == '\t' || text.contains(c));
    let attempts = candidates.map(|delimiter| {
        let mut table = Table::new(Some(delimiter));
        let outcome = split(text, delimiter, &mut table);
        let width = table.rows.first().map_or(0, |row| row.width);
        ((Header::best_score(&table, kind, options), width), outcome.map(|()| table))
    });
    attempts.max_by_key(|(score, _)| *score).map_or(Ok(Table::default()), |(_, table)| table)
}

fn split(mut rest: &str, delimiter: char, table: &mut Table) -> Result<(), ReadError> {
    let (mut row, mut column) = (1, 0);
    let ends_cell = |character| character == delimiter || character == '\n';
    loop {
        rest = rest.trim_start_matches(' ');
        let mut cell = String::new();
        if let Some(inside) = rest.strip_prefix('"') {
            let unclosed = || Place::Row(row).unreadable("a quotation mark is never closed");
            let end = closing_quote(inside).ok_or_else(unclosed)?;
            let after = inside[end + 1..].trim_start_matches(' ');
            if after.is_empty() || after.starts_with(ends_cell) {
                (cell, rest) = (inside[..end].replace("\"\"", "\""), after);
            } else if inside[..end].contains('\n') {
                return Err(unclosed());
            }
            // Two stray quotes, such as a ditto mark and an inch sign, enclose whole rows.
            if cell.lines().count() > 1
                && cell.lines().all(|line| line.contains(delimiter))
                && cell.starts_with(delimiter)
            {
                return Err(unclosed());
            }
        }
        let (plain, after) = rest.split_at(rest.find(ends_cell).unwrap_or(rest.len()));
        cell.push_str(plain);
        table.push((row, column), &cell, None)?;
        let mut after = after.chars();
        (row, column) = match after.next() {
            None => return Ok(()),
            Some('\n') => (row + 1, 0),
            Some(_) => (row, column + 1),
        };
        rest = after.as_str();
    }
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}
