//! Gives a length column to a list that has its lengths only inside a text, as in
//! `SHS 40x40x3 L=1200` and `2020 extrusion 400 mm`.

use super::{Kind, ranks};
use crate::formats::error::ReadError;
use crate::formats::list::column::{Column, Columns, is_number};
use crate::formats::list::header::{Header, Wanted};
use crate::formats::list::material::names_sized_section;
use crate::formats::list::table::Table;
use crate::formats::number::{Measure, measure};
use crate::formats::text::fold;

/// Each costs a pass over the list.
const MOST_COLUMNS: usize = 24;
/// A longer text is prose.
const TEXT_BYTES: usize = 200;
/// As in `8 ft - 6 1/2 in`.
const WORDS_IN_A_LENGTH: usize = 6;
/// A lesser size beside a section may be another of its sides.
const SHORTEST_MILLIMETRES: f64 = 100.0;

/// How to find the length in a text, and where the echo says that it stands.
type Way = (fn(&str) -> Option<String>, &'static str);
const WAYS: [Way; 2] = [(marked_length, "after \"L=\""), (length_by_section, "beside the section")];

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
    let texts = texts.take(MOST_COLUMNS);
    // Without "L=", a size may be that of the stock, and numbers under an unknown title the lengths.
    let ways =
        if columns.free().iter().any(Column::holds_unknown_numbers) { &WAYS[..1] } else { &WAYS };
    let mut ways = ways.iter().flat_map(|way| texts.clone().map(move |column| (column, way)));
    let has_lengths = |(column, (length_in, _)): &(&Column, &Way)| {
        let rows = header.below.iter().filter(|row| length_in(row.text(column.index)).is_some());
        wanted.budget.spend(0).is_ok() && 3 * rows.count() >= header.below.len()
    };
    let Some((source, (length_in, place))) =
        ways.find(has_lengths).filter(|_| !columns.free().iter().any(is_length))
    else {
        return Ok(());
    };
    notes.push(format!("took the length from {place} under {}", source.quoted()));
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
fn marked_length(text: &str) -> Option<String> {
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

/// The only size with a unit at either end of a text whose other words name a whole section.
fn length_by_section(text: &str) -> Option<String> {
    let words: Vec<&str> =
        Some(text).filter(|text| text.len() <= TEXT_BYTES)?.split_whitespace().collect();
    // Some words at one end, and the others.
    let split = |count: usize, is_last: bool| {
        let (start, end) = words.split_at(if is_last { words.len() - count } else { count });
        if is_last { (end, start) } else { (start, end) }
    };
    let ends = (1..words.len().min(3)).flat_map(|count| [(count, false), (count, true)]);
    let mut lengths = ends.filter_map(|(count, is_last)| {
        let (length, rest) = split(count, is_last);
        let (length, section) = (length.join(" "), rest.join(" "));
        let Measure { value, unit } = measure(&length, None).ok()?;
        // In "100 x 200 mm", "1 200 mm" and "8 ft 6 in", it is part of another figure.
        let is_longer = |count| measure(&split(count, is_last).0.join(" "), None).is_ok();
        let is_apart = |word: &&str| !["x", "X", "×", "*"].contains(word);
        let is_whole = [rest.first(), rest.last()].into_iter().flatten().all(is_apart)
            && !rest.last().is_some_and(|word| word.len() < 3 && is_number(word))
            && !(count + 1..=words.len().min(WORDS_IN_A_LENGTH)).any(is_longer);
        (value * unit?.millimetres() >= SHORTEST_MILLIMETRES
            && is_whole
            && names_sized_section(&section))
        .then_some(length)
    });
    lengths.next().filter(|_| lengths.next().is_none())
}
