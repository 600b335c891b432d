//! A list that runs across the page, with its titles down the first column.

use std::collections::BTreeMap;

use super::Wanted;
use crate::formats::list::table::{Cell, Row, Sought, Table};

/// Such a list has a row for each of its fields, and a few for a title.
const MOST_ROWS: usize = 20;

/// Turns `table` if that gives it a header with a key and a quantity.
pub fn turn(table: &mut Table, wanted: &Wanted, notes: &mut Vec<String>) {
    if table.rows.len() > MOST_ROWS {
        return;
    }
    let (mut rows, width) = (BTreeMap::new(), table.rows.len());
    for (column, row) in table.rows.iter().enumerate() {
        for cell in &row.cells {
            let number = cell.column + 1;
            let turned =
                rows.entry(number).or_insert_with(|| Row { number, width, ..Row::default() });
            turned.cells.push(Cell { column, ..cell.clone() });
        }
    }
    let turned: Vec<Row> = rows.into_values().collect();
    let fit = turned.first().map(|row| wanted.fit(row)).unwrap_or_default();
    // A block of settings has only one value for each title.
    if fit.has_key && fit.has_quantity && fit.heads_columns && turned.len() > 2 {
        notes.push("the list runs across the page, so row N below is its Nth column".into());
        table.rows = turned;
    }
}
