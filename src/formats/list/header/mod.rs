//! Finds the header of a list among the titles and settings above it, and joins one of two rows.

mod across;
mod headless;
mod side_by_side;
mod two_rows;
mod units;

use std::collections::BTreeSet;

use super::column::{Column, Locator, is_number, is_unsplit};
pub use super::table::TITLE_ROWS;
use super::table::{Fit, Row, Sought, TITLE_COLUMNS, Table};
use super::title::Title;
use super::vocabulary::Word;
use crate::formats::error::{Place, ReadError};
use crate::search::Budget;
use two_rows::{is_first_row, is_second_row};
pub use units::stated_unit;

/// Makes one list under one header of a `table` that has none, runs across, or has several.
pub fn straighten(
    table: &mut Table,
    wanted: &Wanted,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    // The caller's numbers are those of the columns as they stand in the file.
    if wanted.has_numbered_columns() {
        return Ok(());
    }
    match wanted.best_row(table) {
        Some((at, fit)) if fit.has_key && fit.has_quantity => {
            side_by_side::stack(table, at, wanted, notes)
        }
        Some((_, fit)) if fit.has_key => Ok(()),
        _ => {
            if wanted.mapped.is_empty() {
                across::turn(table, wanted, notes);
                headless::add_header(table, wanted, notes);
            }
            Ok(())
        }
    }
}

/// What a kind of list looks for. That is all that finding its table needs to know of it.
pub struct Wanted<'a> {
    /// Whether a title names the key: the column without which there is no list, such as the length.
    pub is_key: fn(&Title) -> bool,
    /// Where the caller says that the key is.
    pub key: Option<&'a Locator>,
    /// All the columns that the caller has pointed at.
    pub mapped: Vec<&'a Locator>,
    /// One file may hold both the orders and the stock.
    pub is_stock: bool,
    /// How many sizes a row has: one for a bar, and two for a panel.
    pub sides: usize,
    pub budget: &'a Budget,
}

impl Sought for Wanted<'_> {
    fn fit(&self, row: &Row) -> Fit {
        let mut fit = Fit::default();
        let (numbers, texts): (Vec<_>, Vec<_>) =
            row.cells.iter().take(TITLE_COLUMNS).partition(|cell| is_number(&cell.text));
        if numbers.len() >= texts.len() {
            return fit;
        }
        let (mut has_stock_key, mut has_other_key) = (false, false);
        for cell in texts.into_iter().filter(|cell| !is_unsplit(&cell.text)) {
            let column = Column::new(cell.column, vec![cell.text.to_string()]);
            let title = column.title;
            let is_key = self.key.map_or((self.is_key)(&title), |key| column.is_at(key));
            has_stock_key |= is_key && title.has(Word::Stock);
            has_other_key |= is_key && !title.has(Word::Stock);
            let is_count = title.has_any(&[Word::Quantity, Word::Pieces])
                || title.is(&[Word::Number, Word::Required]);
            fit.has_quantity |= is_count && !is_key;
            let is_mapped = self.mapped.iter().any(|locator| column.is_at(locator));
            fit.titles += usize::from(is_mapped || title.is_known());
        }
        fit.has_key = has_stock_key || has_other_key;
        fit.is_of_kind = if self.is_stock { has_stock_key } else { has_other_key };
        fit.heads_columns = 2 * numbers.len() < fit.titles.max(fit.has_key.into());
        if fit.has_key || fit.titles > 0 { fit } else { Fit::default() }
    }

    fn best_fit(&self, table: &Table) -> Fit {
        self.best_row(table).map_or(Fit::default(), |(_, fit)| fit)
    }

    fn numbered_key(&self) -> Option<usize> {
        if let Some(Locator::Index(index)) = self.key { Some(*index) } else { None }
    }

    fn is_stock(&self) -> bool {
        self.is_stock
    }

    fn budget(&self) -> &Budget {
        self.budget
    }
}

impl Wanted<'_> {
    pub fn has_numbered_columns(&self) -> bool {
        self.mapped.iter().any(|locator| matches!(locator, Locator::Index(_)))
    }

    /// The first of the rows that fit best.
    fn best_row(&self, table: &Table) -> Option<(usize, Fit)> {
        let rows = table.rows.iter().take(TITLE_ROWS).enumerate();
        let fits = rows.take_while(|_| self.budget.spend(0).is_ok()).map(|(index, row)| {
            let mut fit = self.fit(row);
            if index > 0 && is_stock_heading(&table.rows[index - 1]) {
                fit.is_of_kind = fit.has_key && self.is_stock;
            }
            let is_over_numbers =
                table.rows.get(index + 1).is_some_and(|next| next.texts().any(is_number));
            fit.heads_columns &= row.cells.len() > 1 || is_over_numbers;
            (index, fit)
        });
        let best = fits.reduce(|best, next| if next.1 > best.1 { next } else { best });
        best.filter(|(_, fit)| *fit != Fit::default())
    }
}

/// A line such as "Available stock", which announces a table of stock.
pub fn is_stock_heading(row: &Row) -> bool {
    matches!(&row.cells[..], [cell] if Title::parse(&cell.text).is_about_stock())
}

pub struct Header<'a> {
    /// One row or two, or none where the caller numbered the columns of a list without a header.
    pub rows: &'a [Row],
    pub above: &'a [Row],
    pub below: &'a [Row],
    /// The header's first row, or the table's if there is no header.
    pub first: &'a Row,
}

impl<'a> Header<'a> {
    pub fn find(table: &'a Table, wanted: &Wanted) -> Result<Self, ReadError> {
        let rows = &table.rows[..];
        let first = rows.first().ok_or(Place::File.unreadable("the list is empty"))?;
        let starts_with_data = wanted.numbered_key().is_some_and(|key| is_number(first.text(key)));
        let best = wanted.best_row(table).filter(|_| !starts_with_data);
        wanted.budget.spend(0)?;
        let span = match best {
            None => 0..0,
            Some((at, _))
                if rows.get(at + 1).is_some_and(|next| is_second_row(&rows[at], next)) =>
            {
                at..at + 2
            }
            Some((at, _)) if at > 0 && is_first_row(&rows[at - 1], &rows[at]) => at - 1..at + 1,
            Some((at, _)) => at..at + 1,
        };
        let (above, below) = (&rows[..span.start], &rows[span.end..]);
        Ok(Self { first: &rows[span.start], rows: &rows[span], above, below })
    }

    /// Every column that has a title or a cell, from left to right.
    pub fn columns(&self) -> Vec<Column> {
        let mut used = BTreeSet::new();
        for cell in self.rows.iter().chain(self.below).flat_map(|row| &row.cells) {
            if used.len() < TITLE_COLUMNS {
                used.insert(cell.column);
            }
        }
        let names = |index: usize| match self.rows {
            [upper, lower] => {
                // An upper title spans the titles under it, up to the next upper one.
                let spanned = (0..=index).rev().take_while(|&left| lower.cell(left).is_some());
                let over = upper
                    .cell(index)
                    .or(spanned.take(TITLE_COLUMNS).find_map(|left| upper.cell(left)));
                over.into_iter().chain(lower.cell(index)).collect()
            }
            rows => rows.iter().filter_map(|row| row.cell(index)).collect::<Vec<_>>(),
        };
        let column = |index| {
            Column::new(index, names(index).iter().map(|cell| cell.text.to_string()).collect())
        };
        used.into_iter().map(column).collect()
    }

    /// Whether `row` is the header again, as on a new page.
    pub fn is_repeated_by(&self, row: &Row) -> bool {
        self.rows.iter().any(|own| own.cells == row.cells)
    }
}
