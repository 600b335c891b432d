//! Takes a column of sizes such as `2800x2070x19` apart, so that it reads like three columns.
//!
//! The title may give the order of the sides, as `T x W x L` does. If not, a bar's length is the
//! side that is the longest in every row, and a panel's thickness the one that is the shortest.

use super::panels::HEIGHT_WORDS;
use crate::formats::error::ReadError;
use crate::formats::list::column::{Column, Columns, is_number};
use crate::formats::list::header::{Header, Wanted};
use crate::formats::list::table::{Row, Table};
use crate::formats::list::title::{Title, simplified};
use crate::formats::list::vocabulary::Word::*;
use crate::formats::list::vocabulary::is_among;
use crate::formats::number::{evident_mark, measure};
use crate::formats::unit::Unit;

const TIMES: [char; 6] = ['x', 'X', '×', '*', 'х', 'Х'];
const SIDES: [&str; 3] = ["Length", "Width", "Height"];
/// The sides of a section, such as 100x50x4, differ by less than this factor.
const FLATTEST_SECTION: f64 = 3.5;
/// A raw size and a finished one.
const MOST_COLUMNS: usize = 2;
/// How many rows show what a column holds.
const SAMPLE_ROWS: usize = 2000;

/// A column of sizes, with any columns without a title that its sizes run on into.
struct Sizes {
    column: Column,
    end: usize,
    names: Vec<&'static str>,
}

/// Does nothing to a table that has a column for the length, or whose columns the caller has chosen.
pub fn split(
    table: &mut Table,
    wanted: &Wanted,
    has_panels: bool,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let header = Header::find(table, wanted)?;
    let is_length = |column: &Column| {
        let title = column.title;
        (title.has(Length) || has_panels && title.has(Width))
            && !title.has_any(&[Total, Feature])
            && named_sides(column).len() < 2
    };
    if header.rows.len() != 1 || wanted.key.is_some() || wanted.has_numbered_columns() {
        return Ok(());
    }
    let titles = header.columns();
    if titles.iter().any(is_length) {
        return Ok(());
    }
    let rows = &header.below[..header.below.len().min(SAMPLE_ROWS)];
    let columns = Columns::new(titles, rows);
    // Beside a section such as 100x50x4, numbers under a title that is unknown may be the lengths.
    let may_guess = has_panels || !columns.free().iter().any(Column::holds_unknown_numbers);
    let candidates = columns.free().iter().filter(|column| {
        // A panel's specification is its size, but a bar's is its section.
        let is_size = column.title.has_any(&[Size, Raw, Finished]) || named_sides(column).len() > 1;
        (if column.title.has(Profile) { has_panels } else { is_size })
            && !column.title.has_any(&[Material, Feature, Remark])
            && (wanted.is_stock || !column.title.has(Stock))
            && !wanted.mapped.iter().any(|locator| column.is_at(locator))
    });
    let found = candidates.take(2 * MOST_COLUMNS).filter_map(|column| {
        let next = header.first.cells.iter().find(|cell| cell.column > column.index);
        let end = next.map_or(usize::MAX, |cell| cell.column);
        let mut sizes = Sizes { column: column.clone(), end, names: named_sides(column) };
        sizes.name_sides(rows, has_panels, may_guess).then_some(sizes)
    });
    let (found, at): (Vec<_>, _) = (found.take(MOST_COLUMNS).collect(), header.above.len());
    for sizes in found.iter().rev() {
        let names = sizes.names.join(" x ").to_lowercase();
        notes.push(format!("took {} apart as {names}", sizes.column.quoted()));
        let title = table.rows[at].clone();
        for row in &mut table.rows[at..] {
            wanted.budget.spend(0)?;
            let texts = if row.cells == title.cells { sizes.titles() } else { sizes.texts(row) };
            sizes.put(texts, row);
        }
    }
    Ok(())
}

/// From a title such as `Size (T x W x L)`.
fn named_sides(column: &Column) -> Vec<&'static str> {
    let title = simplified(&column.names.concat());
    let words = title.split(|c: char| !c.is_alphanumeric()).flat_map(|word| {
        let is_letters = word.split(TIMES).all(|part| part.chars().count() == 1);
        if is_letters { word.split(TIMES).collect() } else { vec![word] }
    });
    let side = |word: &str| match Title::parse(word) {
        _ if is_among(HEIGHT_WORDS, word) => Some("Height"),
        title if title.is(&[Length]) => Some("Length"),
        title if title.is(&[Width]) => Some("Width"),
        title if title.is(&[Thickness]) || word == "d" => Some("Depth"),
        _ => None,
    };
    words.filter_map(side).collect()
}

/// `None` if a number could be read in two ways.
fn in_millimetres(sizes: &[Vec<&str>]) -> Option<Vec<Vec<f64>>> {
    let mark = sizes.iter().flatten().find_map(|side| evident_mark(side));
    let millimetres = |side: &&str| {
        let size = measure(side, None).or_else(|_| measure(side, mark)).ok()?;
        Some(size.value * size.unit.map_or(1.0, Unit::millimetres))
    };
    sizes.iter().map(|sides| sides.iter().map(millimetres).collect()).collect()
}

/// The place of the side that is the shortest in each of three-sided `sizes`.
fn thickness(sizes: &[Vec<f64>]) -> Option<usize> {
    (0..3).rfind(|&at| sizes.iter().all(|sides| sides.iter().all(|&side| side >= sides[at])))
}

/// The place of the side that is always the longest, and mostly by far.
fn length(sizes: &[Vec<f64>]) -> Option<usize> {
    let rows_with = |at: usize, ratio: f64| {
        let leads = |sides: &&Vec<f64>| {
            (0..3).all(|other| other == at || sides[at] >= ratio * sides[other])
        };
        sizes.iter().filter(leads).count()
    };
    (0..3).find(|&at| {
        rows_with(at, 1.0) == sizes.len() && 2 * rows_with(at, FLATTEST_SECTION) > sizes.len()
    })
}

impl Sizes {
    /// The numbers in `row`, or none if it has anything else there.
    fn sides<'r>(&self, row: &'r Row) -> Vec<&'r str> {
        let cells = row.cells.iter().skip_while(|cell| cell.column < self.column.index);
        let texts = cells.take_while(|cell| cell.column < self.end).map(|cell| &*cell.text);
        let sides = texts.flat_map(|text| text.split(TIMES)).map(str::trim);
        let sides: Vec<_> = sides.filter(|side| !side.is_empty()).take(SIDES.len() + 1).collect();
        if sides.iter().all(|side| is_number(side)) { sides } else { Vec::new() }
    }

    /// Whether most of `rows` have sizes, and it is clear which side is which.
    fn name_sides(&mut self, rows: &[Row], has_panels: bool, may_guess: bool) -> bool {
        let filled = rows.iter().filter(|row| row.cell(self.column.index).is_some());
        let mut sizes: Vec<_> = filled.map(|row| self.sides(row)).collect();
        let (filled, has_three) = (sizes.len(), sizes.iter().any(|sides| sides.len() == 3));
        let count = if has_three { 3 } else { 2 };
        sizes.retain(|sides| sides.len() == count);
        let is_named = self.names.len() == count && (has_panels || self.names.contains(&"Length"));
        if !is_named {
            self.names = SIDES[..count].to_vec();
            let values = in_millimetres(&sizes).filter(|_| count == 3 && may_guess);
            match (has_panels, values.as_deref()) {
                (true, None) => {}
                (true, Some(values)) => {
                    self.names[thickness(values).unwrap_or(2)..].rotate_right(1)
                }
                (false, values) => {
                    let Some(length) = values.and_then(length) else { return false };
                    self.names[..=length].rotate_left(1);
                }
            }
        }
        2 * sizes.len() > filled
    }

    fn titles(&self) -> Vec<String> {
        let title = self.column.title;
        let view = [(Raw, "Raw "), (Finished, "Finished ")].into_iter();
        let view: String = view.filter(|&(word, _)| title.has(word)).map(|view| view.1).collect();
        let unit = title.unit.map_or(String::new(), |unit| format!(" ({unit})"));
        self.names.iter().map(|name| format!("{view}{name}{unit}")).collect()
    }

    /// What is no size becomes the length, to be refused or passed over as such.
    fn texts(&self, row: &Row) -> Vec<String> {
        let (sides, length) =
            (self.sides(row), self.names.iter().position(|&name| name == SIDES[0]));
        if sides.len() != self.names.len() {
            let mut texts = vec![String::new(); self.names.len()];
            texts[length.unwrap_or(0)] = row.text(self.column.index).into();
            return texts;
        }
        // In `600 x 400 mm` the unit is that of both, but not in `2 x 4 x 8'`.
        let last = sides[sides.len() - 1];
        let unit = &last[last.trim_end_matches(|c: char| !c.is_numeric()).len()..];
        let unit =
            if length == Some(2) && ["'", "ft", "m"].contains(&unit.trim()) { "" } else { unit };
        let is_bare = |side: &str| side.chars().all(|c| c.is_numeric() || " .,/".contains(c));
        sides
            .iter()
            .map(|side| format!("{side}{}", if is_bare(side) { unit } else { "" }))
            .collect()
    }

    /// Puts `texts` in place of the sizes.
    fn put(&self, texts: Vec<String>, row: &mut Row) {
        let start = self.column.index;
        let end = if texts.contains(&String::new()) { start + 1 } else { self.end };
        row.cells.retain(|cell| !(start..end).contains(&cell.column));
        row.insert(start + 1, texts);
    }
}
