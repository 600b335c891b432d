//! Tells the rows that hold pieces from titles, totals, settings and footers.
//!
//! No row goes missing: it becomes an item, is refused with its number, or is named in a note. A row
//! is passed over only if it has no sign of being a piece, or if it says what else it is.

mod blocks;
mod doubts;
mod headings;
mod signs;
mod switch;
mod totals;
mod verdict;

use super::column::is_number;
use super::header::{Header, Wanted};
use super::numbers::{Figure, Numbers};
pub use super::table::Item;
use super::table::Row;
use crate::formats::display::quoted;
use crate::formats::error::{Place, ReadError};
use blocks::Block;
use headings::Headings;
pub use switch::{Switch, yes_or_no};
use totals::Totals;
use verdict::Position;

/// More rows than this are passed over with one note for all the rest.
const NOTED_ROWS: usize = 200;

/// Where the figures are that make a row an item.
pub struct Layout<'a> {
    pub header: &'a Header<'a>,
    pub wanted: &'a Wanted<'a>,
    pub numbers: Numbers,
    /// The key, and any columns that stand in where it is empty.
    pub keys: Vec<usize>,
    /// What messages call the key.
    pub key_name: &'static str,
    pub quantity: Option<usize>,
    pub switch: Option<Switch>,
    pub delimiter: Option<char>,
    pub skip_incomplete: bool,
}

enum Verdict {
    Item,
    /// With what it is.
    Skip(&'static str),
    Total,
    Heading,
    /// It may be a piece, but has no key.
    Incomplete,
}

/// The key and the quantity of a row, where they are numbers.
#[derive(Clone, Copy)]
struct Figures {
    size: Option<f64>,
    count: Option<f64>,
}

impl<'a> Layout<'a> {
    pub fn items(&self, notes: &mut Vec<String>) -> Result<Vec<Item<'a>>, ReadError> {
        let mut skipped = 0;
        let mut skip = |row: &Row, what: &str| {
            skipped += 1;
            if skipped <= NOTED_ROWS {
                notes.push(format!("{}skipped {what} {}", row.place(), row.quoted()));
            }
        };
        self.check_above()?;
        self.header.above.iter().for_each(|row| skip(row, "the title"));

        let rows = self.header.below;
        let end =
            rows.iter().rposition(|row| self.keys.iter().any(|&key| is_number(row.text(key))));
        let (settled, mut headings) = (self.settled(), Headings::default());
        headings.enter(self.header.above.last().and_then(signs::lone_text));
        let (mut items, mut above, mut previous) =
            (Vec::new(), Vec::new(), self.header.rows.last());
        let (mut totals, mut block, mut is_set_apart) = (Totals::default(), Block::List, false);
        for (index, row) in rows.iter().enumerate() {
            self.wanted.budget.spend(0)?;
            is_set_apart |= previous.is_some_and(|previous| previous.number + 1 < row.number);
            let heading = headings.current;
            let mut item = Item { row, cells: signs::without_dittos(row, &above), heading };
            // A length that spans rows with quantities of their own is the length of each.
            if self.quantity.is_some_and(|column| row.cell(column).is_some()) {
                item.cells.extend(
                    row.merged_cell(self.keys[0]).filter(|_| row.cell(self.keys[0]).is_none()),
                );
                item.cells.sort_by_key(|cell| cell.column);
            }
            let figures = self.figures(&item);
            block = self.block_at(row, previous, is_set_apart, block)?;
            let is_footer =
                end.is_none_or(|end| index > end) && (is_set_apart || row.cells.len() == 1);
            let verdict = match block {
                _ if signs::is_rule(row) => Verdict::Skip("the rule"),
                Block::OtherTable | Block::Goods | Block::PastGoods => {
                    doubts::check_stray(row, figures, block)?;
                    Verdict::Skip("a row of another table,")
                }
                _ if self.header.is_repeated_by(row) => Verdict::Skip("the repeated header"),
                _ if totals.is_sum(self, row, figures)? => Verdict::Total,
                _ if settled.is_bodiless(row, figures) => Verdict::Skip("the row without a body,"),
                _ => self.verdict(&item, figures, Position { block, is_set_apart, is_footer })?,
            };
            is_set_apart = !matches!(verdict, Verdict::Item | Verdict::Incomplete);
            previous = Some(row);
            match verdict {
                Verdict::Skip(what) => skip(row, what),
                Verdict::Total => skip(row, &totals.close(figures)),
                Verdict::Heading => {
                    settled.check_heading(row)?;
                    headings.enter(signs::lone_text(row));
                    totals.begin_group();
                    skip(row, "the heading");
                }
                Verdict::Item | Verdict::Incomplete => {
                    above.clone_from(&item.cells);
                    headings.pass_item();
                    totals.add(row, figures);
                    if self.switch.as_ref().map_or(Ok(false), |switch| switch.is_off(&item))? {
                        skip(row, "the disabled row");
                    } else if matches!(verdict, Verdict::Item) {
                        self.check_width(row)?;
                        items.push(item);
                    } else if self.skip_incomplete {
                        settled.check_assembly(row, figures, rows.get(index + 1))?;
                        skip(row, &format!("the row without a {}", self.key_name));
                    } else {
                        return Err(self.refuse_incomplete(&item));
                    }
                }
            }
        }
        if skipped > NOTED_ROWS {
            notes.push(format!("skipped {} more rows", skipped - NOTED_ROWS));
        }
        if items.is_empty() {
            return Err(Place::File.unreadable("the list has no rows under its header"));
        }
        Ok(items)
    }

    fn figures(&self, item: &Item) -> Figures {
        let value =
            |column, figure| Some(self.numbers.parse(item.cell(column)?, figure).ok()?.value);
        let sizes = self.keys.iter().filter_map(|&key| value(key, Figure::Length));
        let count = self.quantity.and_then(|column| value(column, Figure::Count));
        Figures { size: sizes.into_iter().find(|&size| size > 0.0), count }
    }

    fn refuse_incomplete(&self, item: &Item) -> ReadError {
        let (name, row) = (self.key_name, item.row);
        let cause = match item.cell(self.keys[0]).map_or("", |cell| &cell.text) {
            "" => format!("the {name} is empty in {}", row.quoted()),
            text if is_number(text) => format!("the {name} {} must be above 0", quoted(text)),
            text => format!("the {name} {} is not a number", quoted(text)),
        };
        row.place().ambiguous(cause, "fill it in, or leave such rows out with --skip-incomplete")
    }
}
