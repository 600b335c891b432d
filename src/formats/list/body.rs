//! Tells the rows that hold data from titles, totals and footers, and reports what it passes over.

use super::header::{Header, is_number};
use super::table::Row;
use super::vocabulary::{Field, is_total};
use super::{Kind, Options};
use crate::formats::display::quoted;
use crate::formats::error::{Place, ReadError};
use crate::formats::number::{is_group, measure};

pub fn data_rows<'a>(
    header: &Header<'a>,
    delimiter: Option<char>,
    notes: &mut Vec<String>,
) -> Result<Vec<&'a Row>, ReadError> {
    let text = |row: &'a Row, field| header.columns.get(&field).map_or("", |&c| row.text(c));
    let mut skip = |row: &Row, what: &str| {
        notes.push(format!("{}skipped {what} {}", row.place(), quoted(&row.joined())));
    };
    for row in header.above {
        if is_number(text(row, Field::Length)) && is_number(text(row, Field::Quantity)) {
            let cause = format!("{} stands above the header", quoted(&row.joined()));
            return Err(row.place().unreadable(cause));
        }
        skip(row, "the title");
    }
    let is_remark = |row: &&'a Row| {
        let has_digits = |text: &str| text.contains(char::is_numeric);
        let is_unsplit =
            row.texts().any(|text| has_digits(text) && text.contains([',', ';', '\t']));
        let has_values = [Field::Length, Field::Quantity].iter().any(|&f| has_digits(text(row, f)));
        row.cells.len() == 1 && !has_values && !is_unsplit && header.columns.len() > 1
    };
    let footers = header.below.iter().rev().take_while(is_remark).count();
    let (body, footers) = header.below.split_at(header.below.len() - footers);

    let (mut rows, mut total, mut subtotal) = (Vec::new(), 0.0, 0.0);
    for row in body {
        let quantity = measure(text(row, Field::Quantity), None).ok().map(|number| number.value);
        if header.row.is_some_and(|names| names.cells == row.cells) {
            skip(row, "the repeated header");
        } else if row.texts().any(is_total) {
            let adds_up = quantity.is_none_or(|sum| sum == total || sum == subtotal);
            if !adds_up && is_number(text(row, Field::Length)) {
                let cause =
                    format!("{} looks like a total but does not add up", quoted(&row.joined()));
                return Err(row.place().ambiguous(cause, "remove the row or rename it"));
            }
            skip(row, "the total");
            subtotal = 0.0;
        } else {
            if let Some(delimiter) = delimiter {
                check_width(row, header.row.unwrap_or(&body[0]), delimiter)?;
            }
            total += quantity.unwrap_or(0.0);
            subtotal += quantity.unwrap_or(0.0);
            rows.push(row);
        }
    }
    footers.iter().for_each(|row| skip(row, "the footer"));
    if rows.is_empty() {
        return Err(Place::File.unreadable("the list has no rows under its header"));
    }
    Ok(rows)
}

/// A delimiter inside a value, as in an unquoted `1,200`, moves every later cell along.
fn check_width(row: &Row, header: &Row, delimiter: char) -> Result<(), ReadError> {
    let spills = row.cells.range(header.width..).next().is_some();
    let splits_number = |(&column, _): (&usize, _)| {
        let start = row.text(column);
        let rest = row.text(column + 1);
        start.len() <= 3 && is_number(start) && is_group(rest.split('.').next().unwrap_or(rest))
    };
    if spills || delimiter == ',' && row.width > header.width && row.cells.iter().any(splits_number)
    {
        let cause = format!("{} has more cells than row {}", quoted(&row.joined()), header.number);
        let remedy = format!("put quotation marks around a value that contains {delimiter:?}");
        return Err(row.place().ambiguous(cause, remedy));
    }
    Ok(())
}

/// Notes the columns that are not read, and refuses one that may well be the missing quantity.
pub fn check_other_columns(
    header: &Header,
    rows: &[&Row],
    (kind, options): (Kind, &Options),
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let names = header.row.unwrap_or(rows[0]);
    let is_unread = |column: &usize| !header.columns.values().any(|read| read == column);
    let name = |column: usize| match header.row.map_or("", |row| row.text(column)) {
        "" => format!("column {}", column + 1),
        name => quoted(name),
    };
    if !header.columns.contains_key(&Field::Quantity) && !options.maps(Field::Quantity) {
        let mut unread = rows[0].cells.keys().copied().filter(is_unread);
        if let Some(column) = unread.find(|&column| is_number(rows[0].text(column))) {
            let cause = format!("no quantity column was found, but {} holds numbers", name(column));
            let remedy = format!("{}, or with quantity=none", kind.remedy(Field::Quantity));
            return Err(names.place().ambiguous(cause, remedy));
        }
        notes.push(match kind {
            Kind::Orders => "no quantity column: each row is one piece".into(),
            Kind::Stock => "no quantity column: the stock is unlimited".into(),
        });
    }
    let unread: Vec<String> =
        names.cells.keys().copied().filter(is_unread).map(name).take(20).collect();
    if !unread.is_empty() {
        notes.push(format!("columns not used: {}", unread.join(", ")));
    }
    Ok(())
}
