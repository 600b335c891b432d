//! What the cells of a row show: a rule, a ditto mark, a date, a setting or a stray delimiter.

use super::Layout;
use crate::formats::error::ReadError;
use crate::formats::list::column::is_number;
use crate::formats::list::table::{Cell, Row};
use crate::formats::list::title::Title;
use crate::formats::list::vocabulary::{Word, is_among};
use crate::formats::number::is_group;
use crate::formats::text::fold;

/// Folded.
const DITTOS: &str = "〃 \" '' „ -\"- ,, ditto do. dito dto. idem id. 同上 同 々 仝 ↑ ^";
/// A setting is named in one of the first cells of its row.
const LABEL_CELLS: usize = 8;

pub fn is_rule(row: &Row) -> bool {
    let is_stroke = |character| "-=_*~+:|.─━═—– ".contains(character);
    let is_line = |text: &str| text.chars().all(is_stroke);
    let first = &row.cells[0].text;
    row.texts().all(is_line) || first.len() > 3 && is_line(first) && !row.texts().any(is_number)
}

/// The text of a row that has nothing else.
pub fn lone_text(row: &Row) -> Option<&str> {
    let [cell] = &row.cells[..] else { return None };
    (!is_number(&cell.text) && !is_rule(row)).then_some(&cell.text)
}

pub fn has_setting(row: &Row) -> bool {
    row.texts().take(LABEL_CELLS).any(|text| Title::parse(text).has(Word::Setting))
}

pub fn explains_numbers(row: &Row) -> bool {
    use Word::*;
    let explains = |title: Title| {
        title.has_any(&[Setting, Stock, Detail, Total])
            || title.is_known() && title.has_any(&[Length, Raw, Size])
    };
    row.texts().take(LABEL_CELLS).map(Title::parse).any(explains)
}

/// A ditto mark with nothing above it leaves its cell empty.
pub fn without_dittos<'a>(row: &'a Row, above: &[&'a Cell]) -> Vec<&'a Cell> {
    let meant = |cell: &'a Cell| {
        if cell.text.len() > "ditto ".len() || !is_among(DITTOS, &fold(&cell.text)) {
            return Some(cell);
        }
        above.binary_search_by_key(&cell.column, |cell| cell.column).ok().map(|at| above[at])
    };
    row.cells.iter().filter_map(meant).collect()
}

/// A date, a time or a page number.
pub fn is_stamp(text: &str) -> bool {
    let is_twice = |mark| text.matches(mark).count() > 1;
    ['-', '/', '.'].into_iter().any(is_twice)
        || [":", " of ", " von ", " de ", "年", "頁", "页", "ページ"]
            .iter()
            .any(|mark| text.contains(mark))
}

impl Layout<'_> {
    /// A delimiter inside a value, as in an unquoted `1,200`, moves every later cell along.
    pub(super) fn check_width(&self, row: &Row) -> Result<(), ReadError> {
        let Some(delimiter) = self.delimiter else { return Ok(()) };
        let width =
            self.header.rows.iter().map(|row| row.width).max().unwrap_or(self.header.first.width);
        let spills = row.cells.last().is_some_and(|cell| cell.column >= width);
        let splits_number = |cell: &Cell| {
            let rest = row.text(cell.column + 1);
            cell.text.len() <= 3
                && is_number(&cell.text)
                && is_group(rest.split('.').next().unwrap_or(rest))
        };
        if spills || delimiter == ',' && row.width > width && row.cells.iter().any(splits_number) {
            let cause =
                format!("{} has more cells than row {}", row.quoted(), self.header.first.number);
            let remedy = format!("put quotation marks around a value that contains {delimiter:?}");
            return Err(row.place().ambiguous(cause, remedy));
        }
        Ok(())
    }
}
