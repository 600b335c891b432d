//! Gives the columns of a list of bars their roles: first as the caller says, then by their ranks.

use super::field::Field;
use super::{Kind, Options, letters, ranks};
use crate::formats::error::ReadError;
use crate::formats::list::body::Switch;
use crate::formats::list::column::{Column, Columns, Locator};
use crate::formats::list::header::Header;
use crate::formats::list::title::Title;
use crate::formats::list::vocabulary::Word::*;

/// No unit has a longer name.
const UNIT_BYTES: usize = 16;

/// The columns that the rows are sorted and measured by. The others are chosen once the items are known.
pub struct Roles {
    pub length: LengthColumns,
    pub unit: Option<Column>,
    pub total_length: Option<Column>,
    pub quantity: Option<Column>,
    /// How often the assembly is built whose pieces `quantity` counts.
    pub members: Option<Column>,
    pub max_quantity: Option<Column>,
    pub price: Option<Column>,
    /// What the price is for, such as a metre.
    pub price_unit: Option<Column>,
    /// Of an order's overrun, or of the stock's remnants.
    pub value: Option<Column>,
    pub switch: Option<Switch>,
}

pub struct LengthColumns {
    pub main: Column,
    /// Finished lengths, for the rows that have no raw one.
    pub stand_ins: Vec<Column>,
    /// Of the same rank as the main one. The file is clear only if they agree with it.
    pub rivals: Vec<Column>,
    /// Beside a length in feet.
    pub inches: Option<Column>,
}

impl LengthColumns {
    /// Those that a length is read from, the main one first.
    pub fn all(&self) -> impl Iterator<Item = &Column> {
        [&self.main].into_iter().chain(&self.stand_ins).chain(&self.inches)
    }
}

/// Chooses columns for fields.
pub struct Chooser<'a> {
    pub header: &'a Header<'a>,
    pub kind: Kind,
    pub options: &'a Options,
    mapped: Vec<(Field, Column)>,
}

impl<'a> Chooser<'a> {
    /// Takes the columns that the caller has named. One column may serve several fields.
    pub fn new(
        header: &'a Header<'a>,
        kind: Kind,
        options: &'a Options,
        columns: &mut Columns,
    ) -> Result<Self, ReadError> {
        let mut chooser = Self { header, kind, options, mapped: Vec::new() };
        for mapping in &options.columns {
            let mut found = columns.free().iter().filter(|column| column.is_at(&mapping.column));
            let column = match (found.next(), found.next(), &mapping.column) {
                (Some(one), Some(other), _) => return Err(chooser.tie(mapping.field, one, other)),
                (Some(column), ..) => column.clone(),
                (.., Locator::Index(index)) => Column::new(*index, Vec::new()),
                (.., Locator::Named(_)) => return Err(chooser.missing(mapping.field)),
                (.., Locator::Absent) => continue,
            };
            chooser.mapped.push((mapping.field, column));
        }
        chooser.mapped.iter().for_each(|(_, column)| columns.take(column));
        Ok(chooser)
    }

    /// The caller's columns for `field`, if the caller has spoken of it.
    pub fn given(&self, field: Field) -> Option<Vec<Column>> {
        let columns = self.mapped.iter().filter(|(own, _)| *own == field);
        let is_mapped = self.options.columns.iter().any(|mapping| mapping.field == field);
        is_mapped.then(|| columns.map(|(_, column)| column.clone()).collect())
    }

    /// The caller's column, or else the first that `fits`.
    pub fn first(
        &self,
        columns: &mut Columns,
        field: Field,
        fits: impl Fn(&Column) -> bool,
    ) -> Option<Column> {
        self.given(field).map_or_else(|| columns.take_first(fits), |mut given| given.pop())
    }

    /// The caller's column, or else the one of the best rank.
    pub fn best(
        &self,
        columns: &mut Columns,
        field: Field,
        rank: impl Fn(&Column) -> Option<u8>,
    ) -> Result<Option<Column>, ReadError> {
        if let Some(mut given) = self.given(field) {
            return Ok(given.pop());
        }
        let ranked = columns.ranked(rank);
        let Some((best, column)) = ranked.first() else { return Ok(None) };
        let differs = |other: &Column| {
            self.header.below.iter().any(|row| row.text(column.index) != row.text(other.index))
        };
        let mut tied = ranked[1..].iter().filter(|(rank, other)| rank == best && !other.is_empty());
        if let Some((_, other)) = tied.find(|(_, other)| differs(other)) {
            return Err(self.tie(field, column, other));
        }
        columns.take(column);
        Ok(Some(column.clone()))
    }

    pub fn roles(&self, columns: &mut Columns) -> Result<Roles, ReadError> {
        let (is_stock, rows) = (self.kind == Kind::Stock, self.header.below);
        letters::set_legs_aside(columns);
        letters::set_ends_aside(columns);
        let (quantity, members) = self.counts(columns)?;
        let length = self.length_columns(columns, quantity.as_ref())?;
        let (field, subject) =
            if is_stock { (Field::RemnantValue, Remnant) } else { (Field::OverrunValue, Overrun) };
        let value = self
            .first(columns, field, |column| column.title.has(subject) && column.title.has(Value));
        let price =
            self.best(columns, Field::Cost, |column| ranks::price(column).filter(|_| is_stock))?;
        let has_own_unit = length.main.title.unit.is_some() || length.main.holds_units();
        let price_unit = price.as_ref().and_then(|price| {
            columns.take_first(|column| {
                let is_beside = column.index == price.index + 1 && !column.title.has(Length);
                (column.title.has_any(&[Price, Each]) || is_beside && has_own_unit)
                    && self.names_units(column)
            })
        });
        let is_unit = |column: &Column| {
            column.title.has_only(&[Unit, Length, Quantity, Size]) && self.names_units(column)
        };
        let max_quantity = |column: &Column| ranks::max_quantity(column).filter(|_| !is_stock);
        let switch = self.first(columns, Field::Enabled, |column| Switch::is_one(column, rows));
        Ok(Roles {
            unit: self.first(columns, Field::Unit, is_unit),
            total_length: columns.take_first(ranks::is_total_length),
            max_quantity: self.best(columns, Field::MaxQuantity, max_quantity)?,
            switch: switch.map(|column| Switch::new(column, rows)),
            length,
            quantity,
            members,
            price,
            price_unit,
            value,
        })
    }

    /// The quantity, and the number of members that it is to be multiplied by.
    fn counts(&self, columns: &mut Columns) -> Result<(Option<Column>, Option<Column>), ReadError> {
        let quantity =
            self.best(columns, Field::Quantity, |column| ranks::quantity(column, self.kind))?;
        let is_total = quantity.as_ref().is_some_and(|column| column.title.has(Total));
        if self.given(Field::Quantity).is_some() || is_total || self.kind == Kind::Stock {
            return Ok((quantity, None));
        }
        // Tekla calls the quantity NUMBER, and puts it after the piece's mark.
        let mark = columns.free().iter().find(|column| column.title.has_any(&[Mark, Position]));
        let mark = mark.map_or(usize::MAX, |column| column.index);
        let rows = self.header.below;
        let is_count = |column: &Column| {
            ranks::may_count(column, rows)
                && (mark < column.index || column.index > 0 && ranks::looks_counted(column, rows))
                || ranks::is_stated_count(column, rows)
        };
        let quantity = quantity.or_else(|| columns.take_first(is_count));
        // "Units" says how many are built only beside "Qty per unit".
        let is_per_unit =
            quantity.as_ref().is_some_and(|column| column.title.is(&[Quantity, Each, Unit]));
        let members = columns.take_first(|column| {
            ranks::counts_members(column)
                || is_per_unit
                    && column.is_called("units")
                    && column.title.has_only(&[Unit, Number, Quantity])
                    && column.holds_numbers()
        });
        Ok(if quantity.is_some() { (quantity, members) } else { (members, None) })
    }

    /// Whether it is a column of units, and one of them is more than a word for pieces.
    fn names_units(&self, column: &Column) -> bool {
        let is_unit = |unit: Title| {
            !unit.has_unknown
                && (unit.unit.is_some()
                    || unit.has_unsupported_unit
                    || unit.has_any(&[Weight, Area]))
        };
        let rows = self.header.below.iter();
        column.title.has_any(&[Unit, Each])
            && !column.holds_numbers()
            && rows
                .map(|row| row.text(column.index))
                .filter(|text| text.len() <= UNIT_BYTES)
                .map(Title::parse)
                .any(is_unit)
    }

    pub fn tie(&self, field: Field, one: &Column, other: &Column) -> ReadError {
        let cause = format!("both {} and {} could be the {field}", one.quoted(), other.quoted());
        self.header.first.place().ambiguous(cause, self.kind.remedy(field))
    }

    pub fn missing(&self, field: Field) -> ReadError {
        let cause = format!("no {field} column was found in {}", self.header.first.quoted());
        self.header.first.place().ambiguous(cause, self.kind.remedy(field))
    }
}
