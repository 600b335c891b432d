//! What a cut list and a stock list of bars want from a table: a length, a quantity, an id, a
//! material and a price in each row.

mod breakdowns;
mod drawings;
mod field;
mod ids;
mod inline_lengths;
mod length_columns;
mod lengths;
mod letters;
mod other_kind;
mod panels;
mod prices;
mod priorities;
mod quantities;
mod ranks;
mod reading;
mod roles;
mod sizes;
mod source;
mod values;

use std::sync::Arc;

pub use drawings::{Drawn, Rotation, read_drawings};
pub use field::Mapping;
pub use panels::{Face, Grain};

use super::body::Layout;
use super::column::{Columns, Locator};
use super::header::{Header, Wanted, straighten};
use super::material::Material;
use super::numbers::{Numbers, Source};
use super::table::{self, Row, Table};
use crate::formats::error::{Place, ReadError, at_most};
use crate::formats::number::DecimalMark;
use crate::formats::text::Encoding;
use crate::formats::unit::Unit;
use crate::linear::job::limits;
use crate::search::Budget;
use field::Field;
use panels::FaceColumns;
use reading::Reading;
use roles::{Chooser, Roles};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Orders,
    Stock,
}

/// What the caller knows about the file. The rest is taken from the file.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub columns: Vec<Mapping>,
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<DecimalMark>,
    pub worksheet: Option<String>,
    /// The unit of the result, and of lengths for which the list states none.
    pub unit: Option<Unit>,
    /// Passes over rows that may be pieces but have no length, instead of refusing them.
    pub skip_incomplete: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct List {
    pub entries: Vec<Entry>,
    pub unit: Option<Unit>,
}

/// An order or a kind of stock.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    /// Where it stands in the file.
    pub row: usize,
    /// May be empty, or the same as another's.
    pub id: String,
    pub length: f64,
    /// `None` is unlimited stock. An order always has one.
    pub quantity: Option<u32>,
    pub max_quantity: Option<u32>,
    pub cost: Option<f64>,
    /// What a piece beyond an order's quantity is worth, or what stock would be as one long remnant.
    pub value: f64,
    /// Higher is more urgent.
    pub priority: i32,
    pub material: Arc<Material>,
    pub substitutes: Vec<Arc<Material>>,
}

/// Reads CSV, TSV, XLSX, XLS or ODS, whichever `bytes` hold, unless `budget` stops first.
pub fn read(
    bytes: &[u8],
    kind: Kind,
    options: &Options,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Result<List, ReadError> {
    let mut fields = options.columns.iter().map(|mapping| mapping.field);
    if let Some(field) = fields.find(|field| [Field::Width, Field::Grain].contains(field)) {
        return Err(Place::File.unreadable(format!("the field {field} is only for panels")));
    }
    read_either(bytes, (kind, false), options, budget, notes).map(|(list, _)| list)
}

/// The same for a list of panels or of sheets.
pub fn read_panels(
    bytes: &[u8],
    kind: Kind,
    options: &Options,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Result<(List, Vec<Face>), ReadError> {
    read_either(bytes, (kind, true), options, budget, notes)
}

fn read_either(
    bytes: &[u8],
    (kind, has_panels): (Kind, bool),
    options: &Options,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Result<(List, Vec<Face>), ReadError> {
    let mapped = || options.columns.iter().filter(|mapping| mapping.column != Locator::Absent);
    let wanted = Wanted {
        is_key: if has_panels { panels::is_key } else { ranks::is_key },
        key: mapped()
            .rfind(|mapping| mapping.field == Field::Length)
            .map(|mapping| &mapping.column),
        mapped: mapped().map(|mapping| &mapping.column).collect(),
        is_stock: kind == Kind::Stock,
        sides: if has_panels { 2 } else { 1 },
        budget,
    };
    let mut table =
        table::load(bytes, options.encoding, options.worksheet.as_deref(), &wanted, notes)?;
    straighten(&mut table, &wanted, notes)?;
    sizes::split(&mut table, &wanted, has_panels, notes)?;
    if has_panels {
        panels::lay_flat(&mut table, &wanted, options.decimal_mark, notes)?;
    } else {
        inline_lengths::add_column(&mut table, &wanted, notes)?;
    }
    let header = Header::find(&table, &wanted)?;
    let mut columns = Columns::new(header.columns(), header.below);
    let chooser = Chooser::new(&header, kind, options, &mut columns)?;
    let face_columns = has_panels.then(|| FaceColumns::take(&chooser, &mut columns)).transpose()?;
    let mut roles = chooser.roles(&mut columns)?;
    let mut sources = roles.sources();
    sources.extend(face_columns.iter().flat_map(FaceColumns::sources));
    let numbers_in = |rows: Vec<&Row>| {
        Numbers::new(
            options.decimal_mark,
            &rows,
            &sources,
            (table.delimiter, usual_mark(&table, &header)),
        )
    };
    let layout = Layout {
        header: &header,
        wanted: &wanted,
        numbers: numbers_in(header.below.iter().collect()),
        keys: roles.length.all().map(|column| column.index).collect(),
        key_name: "length",
        quantity: roles.quantity.as_ref().map(|column| column.index),
        switch: roles.switch.take(),
        delimiter: table.delimiter,
        skip_incomplete: options.skip_incomplete,
    };
    let mut items = layout.items(notes)?;
    other_kind::drop_goods(has_panels, &columns, &mut items, notes);
    at_most(items.len(), limits::ORDERS, "rows with a length")?;
    other_kind::drop(kind, &mut columns, &mut items, notes);
    // Totals and settings have no say in how the items' numbers are written.
    let numbers = numbers_in(items.iter().map(|item| item.row).collect());
    let mut reading = Reading { chooser, columns, roles, items: &items, numbers, budget };
    let mut list = reading.list(notes)?;
    let faces =
        face_columns.map(|columns| columns.read(&mut reading, &mut list, notes)).transpose()?;
    notes.extend(numbers.note_on_mark(&items, &sources));
    if let Some(switch) = &layout.switch {
        reading.columns.tell("which rows count", switch.column.quoted());
    }
    reading.columns.echo(notes);
    Ok((list, faces.unwrap_or_default()))
}

/// No locale with a decimal comma separates cells by commas, or writes Japanese or Chinese. But
/// semicolons show that such a list has been through one.
fn usual_mark(table: &Table, header: &Header) -> Option<DecimalMark> {
    let is_east_asian = |text: &str| text.contains(|c| ('\u{3040}'..='\u{9fff}').contains(&c));
    let is_point =
        table.delimiter == Some(',') || header.rows.iter().flat_map(Row::texts).any(is_east_asian);
    (is_point && table.delimiter != Some(';')).then_some(DecimalMark::Point)
}

impl Roles {
    /// The columns of numbers, the length first.
    fn sources(&self) -> Vec<Source> {
        let counts = [&self.quantity, &self.members, &self.max_quantity].into_iter().flatten();
        let mut sources: Vec<_> = self.length.all().map(source::length).collect();
        sources.extend(counts.map(source::quantity));
        sources.extend(self.price.iter().map(prices::source));
        sources.extend(self.value.iter().map(values::source));
        sources
    }
}

impl Entry {
    /// What a remnant of this stock is worth for each unit of its length.
    pub fn remnant_value(&self) -> f64 {
        // Twelve places drop the noise of the division, and keep a price for the millimetre whole.
        (self.value / self.length * 1e12).round() / 1e12
    }
}

impl Kind {
    fn flag(self) -> &'static str {
        if self == Self::Orders { "--order-column" } else { "--stock-column" }
    }

    fn remedy(self, field: Field) -> String {
        format!("say which with {} {field}=NAME or {field}=NUMBER", self.flag())
    }
}
