//! Gives a length column to a list that has its lengths only inside a text, as in `SHS 40x40x3 L=1200`.

use super::{Kind, ranks};
use crate::formats::error::ReadError;
use crate::formats::list::column::{Column, Columns, is_number};
use crate::formats::list::header::{Header, Wanted};
use crate::formats::list::table::Table;
use crate::formats::text::fold;

/// Each costs a pass over the list.
const MOST_COLUMNS: usize = 24;
/// A longer text is prose.
const TEXT_BYTES: usize = 200;

pub fn add_column(
    table: &mut Table,
    wanted: &Wanted,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let header = Header::find(table, wanted)?;
    let titles = header.columns();
    let is_length = |column: &Column| ranks::length(column, Kind::Stock).is_some();
    if header.rows.len() != 1
        || wanted.key.is_some()
        || wanted.has_numbered_columns()
        || titles.iter().any(is_length)
    {
        return Ok(());
    }
    let columns = Columns::new(titles, header.below);
    let texts = columns.free().iter().filter(|column| column.has_digits && !column.holds_numbers());
    let mut texts = texts.take(MOST_COLUMNS);
    let has_lengths = |column: &&Column| {
        let rows = header.below.iter().filter(|row| length_in(row.text(column.index)).is_some());
        wanted.budget.spend(0).is_ok() && 3 * rows.count() >= header.below.len()
    };
    let Some(source) = texts.find(has_lengths).filter(|_| !columns.free().iter().any(is_length))
    else {
        return Ok(());
    };
    notes.push(format!("took the length from after \"L=\" under {}", source.quoted()));
    let (at, title) = (header.above.len(), header.first.cells.clone());
    for row in &mut table.rows[at..] {
        wanted.budget.spend(0)?;
        let is_header = row.cells == title;
        let text =
            if is_header { Some("Length".into()) } else { length_in(row.text(source.index)) };
        row.insert(source.index + 1, vec![text.unwrap_or_default()]);
    }
    Ok(())
}

/// The number after the only `L=`, with any unit that follows it.
fn length_in(text: &str) -> Option<String> {
    let text =
        fold(Some(text).filter(|text| text.len() <= TEXT_BYTES && text.contains(['=', '＝']))?);
    let text = text.replace(" =", "=");
    let mut marks =
        text.match_indices("l=").filter(|(at, _)| !text[..*at].ends_with(char::is_alphabetic));
    let (at, mark) = marks.next().filter(|_| marks.next().is_none())?;
    let words: Vec<&str> =
        text[at + mark.len()..].trim_end_matches([')', '.']).split_whitespace().collect();
    // The longest reading, so that `1 200` and `5' 6"` stay whole.
    let lengths = (1..=words.len().min(3)).rev().map(|count| words[..count].join(" "));
    lengths
        .map(|length| length.trim_end_matches([',', ';', ')']).to_owned())
        .find(|length| is_number(length))
}
