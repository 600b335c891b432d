//! Turns the items of a list of bars into entries, one field after the other.

use std::collections::HashSet;
use std::sync::Arc;

use super::field::Field;
use super::roles::{Chooser, Roles};
use super::{Entry, Kind, List, ranks, source};
use crate::formats::error::ReadError;
use crate::formats::list::body::Item;
use crate::formats::list::column::{Column, Columns};
use crate::formats::list::material::{self, Material};
use crate::formats::list::numbers::{Numbers, Source};
use crate::formats::list::vocabulary::Word;
use crate::formats::number::Measure;
use crate::formats::unit::Unit;
use crate::search::Budget;

/// The contract's limit for an id.
const ID_BYTES: usize = 1024;
/// A job is rarely cut from boards of more widths than this.
const BOARD_WIDTHS: usize = 4;
const PRODUCT_TITLES: &str =
    "product produkt produit producto 品名 製品 製品名 品種 产品 产品名称 品种";

/// A list whose columns have their roles, and whose items are known.
pub struct Reading<'a> {
    pub chooser: Chooser<'a>,
    pub columns: Columns,
    pub roles: Roles,
    pub items: &'a [Item<'a>],
    pub numbers: Numbers,
    pub budget: &'a Budget,
}

impl Reading<'_> {
    pub fn list(&mut self, notes: &mut Vec<String>) -> Result<List, ReadError> {
        let lengths = self.lengths(notes)?;
        let unit = self.unit(&lengths);
        let priorities = self.priorities(notes)?;
        let substitutes = self.substitutes_column();
        let quantities = self.quantities(&lengths, notes)?;
        self.check_not_total(&quantities)?;
        self.set_breakdowns_aside(&quantities);
        let most = self.roles.max_quantity.as_ref().map(|column| {
            self.columns.tell("the max-quantity", column.quoted());
            Source { name: "max-quantity", ..source::quantity(column) }
        });
        let prices = self.prices(&lengths, notes)?;
        let values = self.values(&lengths)?;
        let ids = self.columns.ranked(ranks::id);
        let materials = self.materials(&lengths, notes)?;
        let id = self.id_column(ids);
        let mut substitutes = material::Substitutes::new(substitutes.map(|column| column.index));
        let mut entries = Vec::with_capacity(self.items.len());
        for (at, (item, material)) in self.items.iter().zip(materials).enumerate() {
            self.budget.spend(0)?;
            let id = id.as_ref().map_or("", |column| item.text(column.index));
            if id.len() > ID_BYTES {
                return Err(item
                    .row
                    .place()
                    .unreadable(format!("the id is longer than {ID_BYTES} bytes")));
            }
            entries.push(Entry {
                row: item.row.number,
                id: id.to_owned(),
                length: self.converted(item, lengths[at], unit)?,
                quantity: quantities[at],
                max_quantity: most.map_or(Ok(None), |source| self.numbers.count(item, source))?,
                cost: prices[at],
                value: values[at],
                priority: priorities[at],
                substitutes: substitutes.of(item, &material)?,
                material,
            });
        }
        Ok(List { entries, unit })
    }

    /// The caller's, the title's, or the shortest that a row states.
    fn unit(&self, lengths: &[Measure]) -> Option<Unit> {
        let titled =
            self.roles.length.main.title.unit.filter(|_| self.roles.length.inches.is_none());
        self.chooser
            .options
            .unit
            .or(titled)
            .or(lengths.iter().filter_map(|length| length.unit).min())
    }

    fn converted(
        &self,
        item: &Item,
        length: Measure,
        unit: Option<Unit>,
    ) -> Result<f64, ReadError> {
        let source = source::length(&self.roles.length.main);
        let value = match (length.unit, unit) {
            (Some(from), Some(to)) => from.convert(length.value, to),
            (None, Some(_)) if self.chooser.options.unit.is_none() => {
                let cause = source.describe(item, "has no unit, but other rows do");
                return Err(item.row.place().ambiguous(cause, "give its unit with --unit"));
            }
            _ => length.value,
        };
        if value.is_normal() { Ok(value) } else { Err(source.refuse(item, "is out of range")) }
    }

    fn materials(
        &mut self,
        lengths: &[Measure],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Arc<Material>>, ReadError> {
        let reader = material::Reader {
            items: self.items,
            lengths: &lengths.iter().map(|length| length.value).collect::<Vec<_>>(),
            numbers: self.numbers,
            is_stock: self.chooser.kind == Kind::Stock,
            budget: self.budget,
        };
        if self.roles.length.main.title.has(Word::Width) {
            // Rolls that are slit side by side are wound to the same length, and differ in width.
            let is_wound = |column: &Column| {
                let rank = ranks::length(column, Kind::Orders);
                column.title.has(Word::Length)
                    && rank.is_some_and(|rank| rank < ranks::IMPLIED_LENGTH)
            };
            self.columns.retitle(is_wound, "size");
            self.columns.retitle(|column| column.title.has(Word::Width), "");
            // A product that comes in several widths is the film or the paper itself.
            let free = self.columns.free();
            let is_named =
                free.iter().any(|column| column.title.has_any(&[Word::Material, Word::Grade]));
            let is_web = |column: &Column| {
                !is_named
                    && column.is_called(PRODUCT_TITLES)
                    && column.title.has_only(&[Word::Part, Word::Name, Word::Number])
                    && reader.repeats(column)
                    && reader.varies(column)
            };
            self.columns.retitle(is_web, "grade");
        }
        self.check_not_slit()?;
        reader.read(&mut self.columns, self.chooser.given(Field::Material), notes)
    }

    /// Bare widths that nearly all differ are no sizes of boards: each piece would get its own bar.
    fn check_not_slit(&self) -> Result<(), ReadError> {
        let mut others = self.columns.free().iter().filter(|column| !column.is_empty());
        let (Some(width), None) = (others.next(), others.next()) else { return Ok(()) };
        let widths: HashSet<&str> = self.items.iter().map(|item| item.text(width.index)).collect();
        let is_open = self.chooser.kind == Kind::Orders && self.chooser.options.columns.is_empty();
        if is_open
            && width.title.has(Word::Width)
            && widths.len() > BOARD_WIDTHS.max(self.items.len() / 2)
        {
            let cause = format!(
                "with so many values under {}, this could be a slitting list or a panel list",
                width.quoted()
            );
            let remedy = "to cut across the width, map the field as length=COLUMN; if the widths are those of boards, as material=COLUMN";
            return Err(self.chooser.header.first.place().ambiguous(cause, remedy));
        }
        Ok(())
    }

    fn substitutes_column(&mut self) -> Option<Column> {
        let is_one = |column: &Column| {
            column.title.has(Word::Substitute)
                && !column.title.has_unknown
                && !column.title.has_any(&[Word::Length, Word::Part, Word::Name, Word::Enabled])
        };
        let column = (self.chooser.kind == Kind::Orders)
            .then(|| self.chooser.first(&mut self.columns, Field::Substitutes, is_one))??;
        self.columns.tell("the substitutes", column.quoted());
        Some(column)
    }
}
