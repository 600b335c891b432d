//! Decides what a row is that is no total: a piece, a piece without a length, or something to pass over.

use super::signs::is_stamp;
use super::{Block, Figures, Item, Layout, Verdict};
use crate::formats::error::ReadError;
use crate::formats::list::column::{is_number, is_unsplit};
use crate::formats::list::material::names_stock;
use crate::formats::list::title::Title;
use crate::formats::list::vocabulary::Word::*;

/// A cell with more words is a sentence, and no name.
const NAME_WORDS: usize = 8;

/// Where a row stands.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub block: Block,
    /// After an empty row, or one that was passed over.
    pub is_set_apart: bool,
    /// Below the last length, and apart from it.
    pub is_footer: bool,
}

impl Layout<'_> {
    pub(super) fn verdict(
        &self,
        item: &Item,
        figures: Figures,
        position: Position,
    ) -> Result<Verdict, ReadError> {
        let (row, first) = (item.row, &*item.row.cells[0].text);
        let label = if is_number(first) { Title::default() } else { Title::parse(first) };
        if self.is_setting(item, label, figures, position) {
            return Ok(Verdict::Skip("the setting"));
        }
        let has_count = self.has_count(item, figures);
        let is_merged = |column| row.merged_cell(column).is_some();
        if figures.size.is_none() && is_merged(self.keys[0]) && self.quantity.is_some_and(is_merged)
        {
            return Ok(Verdict::Skip("the further line of a row,"));
        }
        if figures.size.is_none() && row.text(0).starts_with("# ") && self.keys[0] == 0 {
            return Ok(Verdict::Skip("the remark"));
        }
        if figures.size.is_some() || self.has_garbled_key(item, has_count, position) {
            return Ok(Verdict::Item);
        }
        let is_alone = row.cells.len() == 1;
        if is_alone && is_unsplit(first) {
            let cause = format!("{} is not split into columns as the header is", row.quoted());
            return Err(row.place().unreadable(cause));
        }
        let is_name = |text: &str| text.contains(char::is_alphabetic) && !text.starts_with('#');
        let is_sentence = |text: &str| text.split_whitespace().count() > NAME_WORDS;
        let is_lead_in = first.ends_with([':', '：']);
        let is_remark = label.has(Remark) && label.is_known()
            || label.has(Detail)
                && (!is_alone || label.is_known() || first.contains(char::is_numeric))
            || first.starts_with("# ")
            // Among the pieces, a sentence beside a name may say why its length is missing.
            || row.texts().take(if position.is_set_apart { usize::MAX } else { 1 }).any(is_sentence);
        // Where rows have no quantity, a name alone is all that a piece without a length shows.
        let may_head =
            self.quantity.is_some() || position.is_set_apart || is_lead_in || names_stock(first);
        Ok(match () {
            _ if has_count => Verdict::Incomplete,
            _ if position.is_footer => Verdict::Skip("the footer"),
            _ if is_alone && names_stock(first) && !is_remark => Verdict::Heading,
            _ if figures.count == Some(0.0) || !row.texts().any(is_name) => {
                Verdict::Skip("the empty row")
            }
            _ if is_remark || is_lead_in && !is_alone => Verdict::Skip("the remark"),
            _ if is_alone && may_head => Verdict::Heading,
            _ => Verdict::Incomplete,
        })
    }

    /// "Kerf" is always a setting. "Trim" and "Blade" also name pieces, so they need more to show for it.
    fn is_setting(&self, item: &Item, label: Title, figures: Figures, position: Position) -> bool {
        let says = |words: &[_]| label.is_known() && label.has_any(words);
        let lacks_count =
            self.quantity.is_some() && figures.count.is_none() && !self.wanted.is_stock;
        let is_in_key_column = item.row.cells[0].column == self.keys[0];
        match position.block {
            _ if says(&[Setting]) => true,
            _ if position.is_set_apart
                && !self.wanted.is_stock
                && says(&[Stock])
                && label.has_only(&[Stock, Length, Bar, Size]) =>
            {
                true
            }
            Block::Settings | Block::Summary => {
                figures.size.is_none() || lacks_count || says(&[Detail, Stock, Length])
            }
            _ => {
                item.row.cells.len() > 1
                    && says(&[Detail, Stock])
                    && (position.is_set_apart && lacks_count || is_in_key_column)
            }
        }
    }

    /// Whether the quantity is above 0, or looks as if it were meant to be.
    fn has_count(&self, item: &Item, figures: Figures) -> bool {
        let text = self.quantity.and_then(|column| item.cell(column)).map_or("", |cell| &cell.text);
        figures
            .count
            .map_or(text.starts_with(char::is_numeric) && !is_stamp(text), |count| count > 0.0)
    }

    /// What is nearly a number is left to be refused as one, and is never skipped.
    fn has_garbled_key(&self, item: &Item, has_count: bool, position: Position) -> bool {
        let mut keys = self.keys.iter().filter_map(|&key| item.cell(key)).map(|cell| &*cell.text);
        keys.find(|text| text.contains(|c: char| c.is_numeric() && c != '0')).is_some_and(|text| {
            let is_short = text.split_whitespace().count() <= 2 && !Title::parse(text).has(Detail);
            let looks_like_one = text.starts_with(char::is_numeric)
                || self.quantity.is_none() && is_short && !position.is_footer;
            has_count || is_number(text) || looks_like_one && !is_stamp(text) && !names_stock(text)
        })
    }
}
