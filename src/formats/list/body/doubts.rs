//! Rows that are no pieces, but that may change what the rows after them mean.

use super::{Block, Figures, Layout, signs};
use crate::formats::error::ReadError;
use crate::formats::list::column::Column;
use crate::formats::list::header::stated_unit;
use crate::formats::list::material::names_stock;
use crate::formats::list::table::Row;
use crate::formats::list::vocabulary::Word;
use crate::formats::number::measure;
use crate::formats::text::fold;
use crate::formats::unit::Unit;

/// Three sides, and an area or a volume.
const SOLID_EXTENTS: usize = 4;

/// What the header settles.
pub(super) struct Settled {
    unit: Option<Unit>,
    /// Whether the quantities count all pieces, by their title or by the caller's word.
    has_totals: bool,
    /// The columns of a row's three sides and its area or volume, if the list has them all.
    extents: Vec<usize>,
}

impl Layout<'_> {
    pub(super) fn settled(&self) -> Settled {
        let columns = self.header.columns();
        let column = |index| columns.iter().find(|column| Some(column.index) == index);
        let titled = column(Some(self.keys[0])).filter(|key| key.title.unit.is_some());
        let stated = || self.header.above.iter().rev().find_map(stated_unit);
        let is_extent = |column: &&Column| {
            column.title.has_any(&[Word::Length, Word::Width, Word::Thickness, Word::Area])
        };
        let mut extents: Vec<_> = columns.iter().filter(is_extent).collect();
        if extents.len() < SOLID_EXTENTS || !extents.iter().any(|one| one.title.has(Word::Area)) {
            extents.clear();
        }
        Settled {
            extents: extents.iter().map(|column| column.index).collect(),
            unit: titled.map_or_else(stated, |key| key.title.unit),
            has_totals: column(self.quantity).is_some_and(|column| {
                column.title.has(Word::Total)
                    || self.wanted.mapped.iter().any(|locator| column.is_at(locator))
            }),
        }
    }
}

impl Settled {
    /// Refuses a line such as "Units: cm" or "Frame (x4)" over a group of rows.
    pub(super) fn check_heading(&self, row: &Row) -> Result<(), ReadError> {
        if stated_unit(row).is_some_and(|unit| Some(unit) != self.unit) {
            let cause = format!("{} gives a unit for only some of the rows", row.quoted());
            return Err(row
                .place()
                .ambiguous(cause, "remove it, and write the unit beside each length"));
        }
        let is_factor = |word: &str| {
            let number = word.strip_prefix(['x', '×']).or(word.strip_suffix(['x', '×']));
            number.is_some_and(|number| number.parse::<u8>().is_ok_and(|factor| factor > 1))
        };
        let heading = signs::lone_text(row).filter(|text| !names_stock(text)).map(fold);
        self.refuse_if(
            heading.is_some_and(|text| text.split([' ', '(', ')', ':']).any(is_factor)),
            row,
        )
    }

    /// Whether a design program has measured nothing at all, as for a component that only holds others.
    pub(super) fn is_bodiless(&self, row: &Row, figures: Figures) -> bool {
        let is_zero = |&column: &usize| {
            measure(row.text(column), None).is_ok_and(|extent| extent.value == 0.0)
        };
        !self.extents.is_empty()
            && self.extents.iter().all(is_zero)
            && figures.count.is_none_or(|count| count == 1.0)
    }

    /// Refuses to skip item 1, which is needed several times, if its part 1.1 follows, or a part
    /// whose mark stands in a column of its own.
    pub(super) fn check_assembly(
        &self,
        row: &Row,
        figures: Figures,
        next: Option<&Row>,
    ) -> Result<(), ReadError> {
        let item = &row.cells[0];
        let part = next.and_then(|next| next.text(item.column).strip_prefix(&*item.text));
        let is_indented = next
            .filter(|next| next.cells.len() > 1)
            .and_then(|next| next.cells.first())
            .is_some_and(|first| first.column > item.column && row.cell(first.column).is_none());
        let has_parts = is_indented || part.is_some_and(|rest| rest.starts_with('.'));
        self.refuse_if(has_parts && figures.count.is_some_and(|count| count > 1.0), row)
    }

    fn refuse_if(&self, is_repeated: bool, row: &Row) -> Result<(), ReadError> {
        if is_repeated && !self.has_totals {
            let cause = format!(
                "the quantities under {} could be for one assembly or for all",
                row.quoted()
            );
            let remedy = "make them count all pieces, and to say that they do, map the field as quantity=COLUMN";
            return Err(row.place().ambiguous(cause, remedy));
        }
        Ok(())
    }
}

/// Refuses a row that has a piece's figures, but is parted from the list by another table.
pub(super) fn check_stray(row: &Row, figures: Figures, block: Block) -> Result<(), ReadError> {
    if block == Block::PastGoods && figures.size.is_some() && figures.count.is_some() {
        let cause = format!("{} could be a piece or a row of the table above it", row.quoted());
        return Err(row.place().ambiguous(cause, "repeat its header above it"));
    }
    Ok(())
}
