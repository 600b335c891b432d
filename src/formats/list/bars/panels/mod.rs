//! What a panel list and a sheet list have beyond a list of bars: a width and a grain.
//!
//! Their columns are taken first. The rest is then read as for bars, with the thickness as part of
//! the material.

mod grain;
mod sides;

pub use grain::Grain;
pub use sides::{HEIGHT_WORDS, lay_flat};

use super::field::Field;
use super::roles::Chooser;
use super::{Kind, List, Reading, ranks};
use crate::formats::error::ReadError;
use crate::formats::list::body::Item;
use crate::formats::list::column::{Column, Columns};
use crate::formats::list::numbers::{Figure, Source};
use crate::formats::list::title::Title;
use crate::formats::list::vocabulary::Word::*;
use crate::formats::unit::Unit;

/// One for each entry of the list.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Face {
    /// In the unit of the list.
    pub width: f64,
    /// `None` if the list does not say.
    pub grain: Option<Grain>,
}

pub(super) struct FaceColumns {
    /// The width's column, and one that stands in where it is empty.
    widths: Vec<Column>,
    grain: Option<Column>,
    /// A price for each square unit.
    area_price: Option<(Column, Unit)>,
}

/// A table with a thickness or a specification is one of panels, whatever it calls their sides.
pub fn is_key(title: &Title) -> bool {
    ranks::is_key(title) || title.is(&[Thickness]) && !title.is_letter || title.is(&[Profile])
}

/// A cut or raw width wins over a plain one, and that over a finished one.
fn width_rank(column: &Column) -> Option<u8> {
    let title = &column.title;
    let is_one =
        title.has(Width) && !title.has_any(&[Length, Feature, Price, Total, Setting, Maximum]);
    is_one.then(|| {
        1 + u8::from(title.has(Finished)) - u8::from(title.has(Raw))
            + 3 * u8::from(title.has_unknown)
    })
}

impl FaceColumns {
    pub fn take(chooser: &Chooser, columns: &mut Columns) -> Result<Self, ReadError> {
        sides::name(chooser, columns);
        let width = chooser
            .best(columns, Field::Width, width_rank)?
            .ok_or_else(|| chooser.missing(Field::Width))?;
        let grain = chooser.best(columns, Field::Grain, grain::rank)?;
        let others: Vec<Column> =
            columns.ranked(width_rank).into_iter().map(|(_, column)| column).collect();
        // What is left must not be taken for the material's section, nor for the length.
        columns.retitle(|column| column.title.has(Width) && !column.title.has(Length), "");
        let stand_in = others.into_iter().take(usize::from(width.title.has(Raw)));
        let is_priced = chooser.kind == Kind::Stock && chooser.given(Field::Cost).is_none();
        let prices = columns.ranked(|column| ranks::price(column).filter(|_| is_priced));
        let area_price = prices.into_iter().next().and_then(|(_, column)| {
            let units = [("m2 sqm qm", Unit::Metre), ("ft2 sqft", Unit::Foot)];
            let (_, unit) = units.into_iter().find(|(words, _)| column.is_called(words))?;
            columns.take(&column);
            Some((column, unit))
        });
        Ok(Self { widths: [width].into_iter().chain(stand_in).collect(), grain, area_price })
    }

    /// The columns of numbers, which have a say in the decimal mark.
    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.widths
            .iter()
            .map(width_source)
            .chain(self.area_price.iter().map(|(column, _)| super::prices::source(column)))
    }

    /// Also prices the entries of `list` where the price goes by area.
    pub fn read(
        &self,
        reading: &mut Reading,
        list: &mut List,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Face>, ReadError> {
        let grains = match &self.grain {
            Some(column) => grain::read(reading, column, &self.widths[0], notes)?,
            None => Vec::new(),
        };
        let mut faces = Vec::new();
        for (at, (item, entry)) in reading.items.iter().zip(&mut list.entries).enumerate() {
            reading.budget.spend(0)?;
            let width = self.width(reading, item, list.unit)?;
            if let Some((column, per)) = &self.area_price {
                let source = super::prices::source(column);
                let unit = list.unit.ok_or_else(|| {
                    let cause = source.describe(item, "goes by area, but the sizes have no unit");
                    item.row.place().ambiguous(cause, "give it with --unit")
                })?;
                let area = unit.convert(entry.length, *per) * unit.convert(width, *per);
                entry.cost = reading
                    .numbers
                    .measure(item, source)?
                    .map(|price| (price.value * area * 1e6).round() / 1e6);
            }
            faces.push(Face { width, grain: grains.get(at).copied() });
        }
        let roles = [("the width", self.widths.first()), ("the grain", self.grain.as_ref())];
        let priced = self.area_price.as_ref().map(|(column, _)| column);
        for (role, column) in roles.into_iter().chain([("the cost of the area", priced)]) {
            column.inspect(|column| reading.columns.tell(role, column.quoted()));
        }
        Ok(faces)
    }

    fn width(&self, reading: &Reading, item: &Item, unit: Option<Unit>) -> Result<f64, ReadError> {
        let column = self
            .widths
            .iter()
            .find(|column| item.cell(column.index).is_some())
            .unwrap_or(&self.widths[0]);
        let source = width_source(column);
        let width = reading.numbers.measure(item, source)?.filter(|width| width.value > 0.0);
        let width = width.ok_or_else(|| source.refuse(item, "must be above 0"))?;
        // A width without a unit of its own has that of the row's length.
        let of_length = || reading.length(item, &reading.roles.length.main).ok()?.unit;
        let from = width.unit.or(column.title.unit).or_else(of_length);
        match (from.or_else(|| reading.unit_above_header()), unit) {
            (Some(from), Some(to)) => Ok(from.convert(width.value, to)),
            (Some(_), None) => Err(item.row.place().ambiguous(
                source.describe(item, "has a unit, but the length has none"),
                "give it with --unit",
            )),
            (None, _) => Ok(width.value),
        }
    }
}

fn width_source(column: &Column) -> Source {
    Source { column: column.index, figure: Figure::Length, name: "width" }
}
