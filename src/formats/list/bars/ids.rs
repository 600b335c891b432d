//! Chooses the column that names the pieces.

use std::collections::HashSet;

use super::Kind;
use super::field::Field;
use super::reading::Reading;
use crate::formats::list::column::Column;
use crate::formats::list::vocabulary::Word::*;

/// A longer text is no mark.
const MARK_BYTES: usize = 8;

impl Reading<'_> {
    /// `ranked` are the columns whose titles could give the id, from before the material was read.
    pub(super) fn id_column(&mut self, ranked: Vec<(u8, Column)>) -> Option<Column> {
        let column = match self.chooser.given(Field::Id) {
            Some(mut given) => given.pop(),
            None => self.best_titled(&ranked).or_else(|| self.leading_marks()).cloned(),
        }?;
        self.columns.take(&column);
        self.columns.tell("the id", column.quoted());
        Some(column)
    }

    /// A description or a number that has turned out to name the stock gives the id only if nothing else does.
    fn best_titled<'c>(&self, ranked: &'c [(u8, Column)]) -> Option<&'c Column> {
        let is_apt = |(_, column): &&(u8, Column)| {
            let is_free = self.columns.free().iter().any(|free| free.index == column.index);
            is_free || !column.title.has_any(&[Description, Stock]) && !column.holds_numbers()
        };
        let mut apt = ranked.iter().filter(is_apt);
        let (rank, best) = apt.next().or(ranked.first())?;
        // Of "Assembly" and "Member", the one with more names is the piece.
        let is_finer = |(own, column): &&(u8, Column)| {
            own == rank && best.title.is(&[Member]) && self.names(column) > self.names(best)
        };
        Some(apt.next().filter(is_finer).map_or(best, |(_, column)| column))
    }

    /// A first column with a mark such as `W1` for each row, whatever its title.
    fn leading_marks(&self) -> Option<&Column> {
        let is_mark = |text: &str| {
            text.len() <= MARK_BYTES
                && text.starts_with(char::is_alphabetic)
                && text.ends_with(char::is_numeric)
        };
        self.columns.free().first().filter(|column| {
            self.chooser.kind == Kind::Orders
                && column.index == 0
                && self.items.iter().all(|item| is_mark(item.text(0)))
                && self.names(column) == self.items.len()
        })
    }

    fn names(&self, column: &Column) -> usize {
        self.items.iter().map(|item| item.text(column.index)).collect::<HashSet<_>>().len()
    }
}
