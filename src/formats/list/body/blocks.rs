//! Other tables and blocks of settings in the same file, above the list or below it.

use super::{Layout, signs};
use crate::formats::error::ReadError;
use crate::formats::list::column::is_number;
use crate::formats::list::header::is_stock_heading;
use crate::formats::list::table::{Row, Sought};
use crate::formats::list::title::{Title, simplified};
use crate::formats::list::vocabulary::{Word, is_among};

/// Under such a heading, as among settings, a row without a length is no piece.
const SUMMARIES: &str = "summary zusammenfassung recapitulatif resumen 集計 汇总";

/// What the rows under the last heading or header are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Block {
    List,
    Settings,
    /// Like settings, until a header of its own begins a table.
    Summary,
    OtherTable,
    /// A table without lengths, such as one of hardware.
    Goods,
    /// After the empty row that ends such a table.
    PastGoods,
}

impl Layout<'_> {
    /// A heading or a header that is set apart from the rows above begins a new block.
    pub(super) fn block_at(
        &self,
        row: &Row,
        previous: Option<&Row>,
        is_set_apart: bool,
        block: Block,
    ) -> Result<Block, ReadError> {
        let is_under_stock = previous.is_some_and(is_stock_heading);
        if self.header.is_repeated_by(row) {
            let heading = previous.and_then(signs::lone_text).map(Title::parse).unwrap_or_default();
            let is_under_orders = heading.is_known()
                && !is_under_stock
                && heading.has_any(&[Word::Pieces, Word::Part, Word::Order, Word::Raw]);
            let is_other = if self.wanted.is_stock { is_under_orders } else { is_under_stock };
            return Ok(if is_other { Block::OtherTable } else { Block::List });
        }
        let is_after_gap = previous.is_some_and(|previous| previous.number + 1 < row.number);
        let block = if block == Block::Goods && is_after_gap { Block::PastGoods } else { block };
        if let Some(text) = signs::lone_text(row) {
            let is_summary =
                simplified(text).split([' ', ':']).any(|word| is_among(SUMMARIES, word));
            return Ok(match () {
                _ if is_summary => Block::Summary,
                _ if Title::parse(text).has(Word::Setting) => Block::Settings,
                _ => block,
            });
        }
        if !is_set_apart || row.texts().any(is_number) {
            return Ok(block);
        }
        let fit = self.wanted.fit(row);
        let is_under_heading = previous.and_then(signs::lone_text).is_some();
        if block == Block::Summary && (is_under_heading || !fit.has_key) {
            return Ok(if fit.titles < 2 { block } else { Block::Goods });
        }
        if fit.titles < 2 || !fit.has_key && !fit.has_quantity || block == Block::Settings {
            return Ok(block);
        }
        if fit.has_key
            && (fit.is_of_kind || self.wanted.is_stock)
            && is_under_stock == self.wanted.is_stock
            && !signs::has_setting(row)
        {
            return Err(second_list(row));
        }
        Ok(if fit.has_key { Block::OtherTable } else { Block::Goods })
    }

    /// Refuses what is above the header if it looks like a part of the list.
    pub(super) fn check_above(&self) -> Result<(), ReadError> {
        let above = self.header.above;
        for (index, row) in above.iter().enumerate() {
            let fit = self.wanted.fit(row);
            let is_of_stock = index > 0 && is_stock_heading(&above[index - 1]);
            let heads_numbers = above.get(index + 1).is_some_and(|next| {
                row.cells.iter().any(|cell| {
                    (self.wanted.is_key)(&Title::parse(&cell.text))
                        && is_number(next.text(cell.column))
                })
            });
            let is_list = fit.heads_columns && fit.is_of_kind && !is_of_stock && heads_numbers;
            if is_list && !signs::has_setting(row) && (fit.has_quantity || above.len() > index + 2)
            {
                return Err(second_list(self.header.first));
            }
        }
        let is_filled = |row: &Row, column| is_number(row.text(column));
        let is_item = |row: &&Row| {
            is_filled(row, self.keys[0])
                && self.quantity.is_some_and(|column| is_filled(row, column))
        };
        // Under a line that speaks of settings or stock, numbers are theirs.
        let unexplained =
            above.iter().take_while(|row| !signs::explains_numbers(row)).find(is_item);
        unexplained.map_or(Ok(()), |row| {
            Err(row.place().unreadable(format!("{} stands above the header", row.quoted())))
        })
    }
}

fn second_list(header: &Row) -> ReadError {
    let cause = format!("{} begins a second list with other columns", header.quoted());
    header.place().ambiguous(cause, "save each list as a file or a worksheet of its own")
}
