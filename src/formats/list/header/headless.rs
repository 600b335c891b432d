//! Gives a header to a list without one, where its cells leave no doubt about its columns.

use super::Wanted;
use crate::formats::list::column::{has_unit, is_number};
use crate::formats::list::table::{Cell, Row, Table};
use crate::formats::list::title::Title;
use crate::formats::list::vocabulary::Word;
use crate::formats::number::measure;

const SIDES: [&str; 2] = ["Length", "Width"];
/// Numbers that are all this large could be diameters or thicknesses.
const THINNEST_BAR: usize = 6;
const THINNEST_PANEL: usize = 3;

/// What all the cells of a column are.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Name,
    Count,
    Number,
    /// A number with a unit.
    Size,
}

pub fn add_header(table: &mut Table, wanted: &Wanted, notes: &mut Vec<String>) {
    // Beside a length of stock, a number could as well be its price.
    let is_clear = |titles: &Vec<_>| !(wanted.is_stock && titles.contains(&"Quantity"));
    let tallies = tallies(table).filter(|_| wanted.sides == 1);
    let Some(titles) = titles(tallies.as_ref().unwrap_or(table), wanted.sides).filter(is_clear)
    else {
        return;
    };
    if let Some(tallies) = tallies {
        *table = tallies;
    }
    let title = |(cell, name): (&Cell, &str)| Cell {
        column: cell.column,
        text: format!("{name} (column {})", cell.column + 1).into(),
        number: None,
    };
    let first = &table.rows[0];
    let cells = first.cells.iter().zip(titles).map(title).collect();
    table.rows.insert(0, Row { cells, ..first.clone() });
    notes.push("the list has no header, so its columns were told by what they hold".into());
}

/// The table in two columns, if each of its lines is one such as `4 x 1200` or `4 @ 36"`.
fn tallies(table: &Table) -> Option<Table> {
    let split = |row: &Row| {
        let [cell] = &row.cells[..] else { return None };
        let (one, other) = cell.text.split_once(['x', 'X', '×', '@'])?;
        let texts = [one, other].map(|text| text.trim().to_owned());
        texts.iter().all(|text| is_number(text)).then(|| {
            let mut row = Row { number: row.number, ..Row::default() };
            row.insert(0, texts.into());
            row
        })
    };
    Some(Table { rows: table.rows.iter().map(split).collect::<Option<_>>()?, delimiter: None })
}

/// One for each cell of a row: the `sides`, and at most a quantity and a name. Any further column
/// could be a size of the stock.
fn titles(table: &Table, sides: usize) -> Option<Vec<&'static str>> {
    let rows = &table.rows;
    let columns = |row: &Row| row.cells.iter().map(|cell| cell.column).collect::<Vec<_>>();
    let used = columns(rows.first()?);
    if used.len() > sides + 2 || rows.iter().any(|row| columns(row) != used) {
        return None;
    }
    let texts = |column: usize| rows.iter().map(move |row| row.text(column));
    let wholes =
        |column| texts(column).map(|text| text.parse().ok()).collect::<Option<Vec<usize>>>();
    let content = |&column: &usize| match wholes(column) {
        _ if texts(column).all(has_unit) => Some(Content::Size),
        Some(values) if used.len() == 1 && has_preamble(&values) => None,
        Some(values) if used.len() > 1 && are_quantities(&values, sides) => Some(Content::Count),
        _ if texts(column).all(is_number) => Some(Content::Number),
        _ => (!texts(column).any(|text| is_number(text) || is_setting(text)))
            .then_some(Content::Name),
    };
    let contents: Vec<_> = used.iter().map(content).collect::<Option<_>>()?;
    let having = |wanted| {
        let columns = used.iter().zip(&contents).filter(move |(_, content)| **content == wanted);
        columns.map(|(&column, _)| column).collect::<Vec<_>>()
    };
    let (counts, numbers) = (having(Content::Count), having(Content::Number));
    // A bare number is a side only if any quantities are all less, and are not its decimals.
    let is_long =
        |text: &str| measure(text, None).is_ok_and(|size| size.value >= THINNEST_BAR as f64);
    let are_sides = used.len() == 1
        || numbers.is_empty()
        || counts.is_empty() && numbers.iter().all(|&column| texts(column).all(is_long))
        || counts.first().is_some_and(|&count| {
            let most = wholes(count).into_iter().flatten().max().unwrap_or(0) as f64;
            let is_more = |text: &str| measure(text, None).is_ok_and(|size| size.value > most);
            let may_be_decimals = table.delimiter == Some(',')
                && sides == 1
                && !texts(numbers[0]).any(|text| text.contains('.'))
                && count.abs_diff(numbers[0]) == 1
                && !texts(count.max(numbers[0])).any(|text| text.ends_with('0'));
            numbers.iter().all(|&column| texts(column).all(is_more)) && !may_be_decimals
        });
    let is_clear = are_sides
        && numbers.len() + having(Content::Size).len() == sides
        && counts.len() <= 1
        && having(Content::Name).len() <= 1;
    let mut sides = SIDES.into_iter();
    let title = |content: &Content| match content {
        Content::Name => Some("Name"),
        Content::Count => Some("Quantity"),
        Content::Number | Content::Size => sides.next(),
    };
    is_clear.then(|| contents.iter().map(title).collect())?
}

fn is_setting(name: &str) -> bool {
    let title = Title::parse(name);
    title.is_known() && title.has_any(&[Word::Stock, Word::Setting, Word::Length])
}

/// Numbers that only rise may be positions.
fn are_quantities(counts: &[usize], sides: usize) -> bool {
    let thinnest = if sides == 1 { THINNEST_BAR } else { THINNEST_PANEL };
    !counts.is_sorted_by(|one, next| one < next) && counts.iter().any(|&count| count < thinnest)
}

/// Programs' input files often begin with the number of pieces, or with the length of the stock.
fn has_preamble(values: &[usize]) -> bool {
    let (first, rest) = (values[0], &values[1..]);
    (rest.len().saturating_sub(1)..=rest.len()).contains(&first)
        || rest.iter().all(|&value| value <= first / 2)
}
