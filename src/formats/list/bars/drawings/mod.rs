//! A list whose rows name drawings: the parts of a nesting job, or its irregular sheets.
//!
//! The column of files takes the place of the length. Quantities, materials, priorities and prices are
//! read as for bars.

mod files;
mod rotation;
#[cfg(test)]
mod tests;

pub use rotation::Rotation;

use super::field::Field;
use super::roles::{Chooser, LengthColumns, Roles};
use super::{Entry, Kind, Options, Reading, ranks, source, usual_mark};
use crate::formats::display::quoted;
use crate::formats::error::{ReadError, at_most};
use crate::formats::list::body::{Item, Switch, yes_or_no};
use crate::formats::list::column::{Column, Columns};
use crate::formats::list::material;
use crate::formats::list::numbers::{Numbers, Source};
use crate::formats::list::table::Row;
use crate::formats::list::vocabulary::Word;
use crate::formats::number::Measure;
use crate::nesting::job::limits;
use crate::search::Budget;
use files::is_called;

const MIRROR_WORDS: &str = "mirror mirrored mirroring flip spiegeln spiegelbar miroir espejo 反転";
const FABRIC_WORDS: &str = "fabric stoff tissu tela 生地";

#[derive(Debug, Default)]
pub struct Drawings {
    pub rows: Vec<Drawn>,
    /// In a list of sheets, whether other rows give a size in place of a file.
    pub has_sizes: bool,
}

/// A row that names a drawing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawn {
    /// As it is written, so perhaps relative to the list.
    pub file: String,
    /// It has no length. Its quantity is `None` where a list of sheets gives none.
    pub entry: Entry,
    /// `None` where the list does not say.
    pub rotation: Option<Rotation>,
    pub allow_mirror: Option<bool>,
}

/// `None` if the list has no column of files.
pub fn read_drawings(
    bytes: &[u8],
    kind: Kind,
    options: &Options,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Result<Option<Drawings>, ReadError> {
    // Nothing here is a length, so no price may be worked out from one.
    let options = &Options { unit: None, ..options.clone() };
    let table = files::load(bytes, kind, options, budget, notes)?;
    let Some((header, file)) = files::find(&table) else { return Ok(None) };
    let mut columns = Columns::new(header.columns(), header.below);
    let chooser = Chooser::new(&header, kind, options, &mut columns)?;
    columns.take(&file);
    columns.tell("the drawing", file.quoted());
    columns.retitle(|column| is_called(column, FABRIC_WORDS), "material");
    let turns =
        columns.take_first(|column| kind == Kind::Orders && is_called(column, rotation::WORDS));
    let mirror =
        columns.take_first(|column| kind == Kind::Orders && is_called(column, MIRROR_WORDS));
    // The drawing decides the size, and what the list says of it must not become part of the material.
    columns.retitle(|column| column.title.has_any(&[Word::Length, Word::Width, Word::Size]), "");
    let mut roles = roles(&chooser, file.clone(), &mut columns)?;
    let (items, has_sizes) =
        files::items(&header, &file, roles.switch.take(), (kind, options), notes)?;
    at_most(items.len(), limits::KINDS, "rows with a file")?;
    let rows: Vec<&Row> = items.iter().map(|item| item.row).collect();
    let marks = (table.delimiter, usual_mark(&table, &header));
    let numbers = Numbers::new(options.decimal_mark, &rows, &roles.sources()[1..], marks);
    let mut reading = Reading { chooser, columns, roles, items: &items, numbers, budget };
    let entries = reading.entries_without_length(notes)?;
    for (role, column) in [("the rotation", &turns), ("the mirroring", &mirror)] {
        column.iter().for_each(|column| reading.columns.tell(role, column.quoted()));
    }
    let drawn = |(item, entry): (&Item, Entry)| {
        let rotation =
            turns.as_ref().map(|column| rotation::read(item, column, notes)).transpose()?.flatten();
        let allow_mirror = mirror.as_ref().map(|column| tick(item, column)).transpose()?.flatten();
        Ok(Drawn { file: item.text(file.index).into(), entry, rotation, allow_mirror })
    };
    let rows = items.iter().zip(entries).map(drawn).collect::<Result<_, ReadError>>()?;
    if !has_sizes {
        reading.columns.echo(notes);
    }
    Ok(Some(Drawings { rows, has_sizes }))
}

fn roles(chooser: &Chooser, file: Column, columns: &mut Columns) -> Result<Roles, ReadError> {
    let (kind, rows) = (chooser.kind, chooser.header.below);
    let is_stock = kind == Kind::Stock;
    let most = |column: &Column| {
        let is_bare = column.title.is(&[Word::Maximum]).then_some(1);
        ranks::max_quantity(column).or(is_bare).filter(|_| !is_stock)
    };
    let switch = chooser.first(columns, Field::Enabled, |column| Switch::is_one(column, rows));
    Ok(Roles {
        length: LengthColumns {
            main: file,
            stand_ins: Vec::new(),
            rivals: Vec::new(),
            inches: None,
        },
        max_quantity: chooser.best(columns, Field::MaxQuantity, most)?,
        quantity: chooser.best(columns, Field::Quantity, |column| ranks::quantity(column, kind))?,
        members: columns.take_first(|column| !is_stock && ranks::counts_members(column)),
        price: chooser
            .best(columns, Field::Cost, |column| ranks::price(column).filter(|_| is_stock))?,
        switch: switch.map(|column| Switch::new(column, rows)),
        unit: None,
        total_length: None,
        price_unit: None,
        value: None,
    })
}

fn tick(item: &Item, column: &Column) -> Result<Option<bool>, ReadError> {
    let text = item.text(column.index);
    let refusal = || {
        item.row.place().unreadable(format!(
            "{} under {} is neither yes nor no",
            quoted(text),
            column.quoted()
        ))
    };
    (!text.is_empty()).then(|| yes_or_no(text).ok_or_else(refusal)).transpose()
}

impl Reading<'_> {
    fn entries_without_length(&mut self, notes: &mut Vec<String>) -> Result<Vec<Entry>, ReadError> {
        let lengths = vec![Measure { value: 1.0, unit: None }; self.items.len()];
        let priorities = self.priorities(notes)?;
        let is_counted = self.chooser.kind == Kind::Orders || self.roles.quantity.is_some();
        let quantities =
            if is_counted { self.quantities(&lengths, notes)? } else { vec![None; lengths.len()] };
        let prices = self.prices(&lengths, notes)?;
        let most = self.roles.max_quantity.as_ref().map(|column| {
            self.columns.tell("the max-quantity", column.quoted());
            Source { name: "max-quantity", ..source::quantity(column) }
        });
        // A running number says less than the file's name does.
        let is_name = |column: &Column| {
            ranks::id(column).filter(|_| {
                !column.title.has_only(&[Word::Number, Word::Position, Word::Description])
            })
        };
        let named = self.chooser.given(Field::Id).map(|mut given| given.pop());
        let id = named.unwrap_or_else(|| {
            self.columns.ranked(is_name).into_iter().map(|(_, column)| column).next()
        });
        id.iter().for_each(|column| {
            self.columns.take(column);
            self.columns.tell("the id", column.quoted());
        });
        let (items, numbers, budget) = (self.items, self.numbers, self.budget);
        let reader = material::Reader {
            items,
            lengths: &vec![0.0; items.len()],
            numbers,
            is_stock: self.chooser.kind == Kind::Stock,
            budget,
        };
        let materials =
            reader.read(&mut self.columns, self.chooser.given(Field::Material), notes)?;
        let entry = |(at, material)| {
            let item: &Item = &items[at];
            // A cell that says "unlimited" is no empty one.
            let count = |source: Source| {
                let count = numbers.count(item, source)?;
                Ok::<_, ReadError>(count.or(item.cell(source.column).map(|_| u32::MAX)))
            };
            Ok(Entry {
                row: item.row.number,
                id: id.as_ref().map_or("", |column| item.text(column.index)).into(),
                quantity: quantities[at],
                max_quantity: most.map(count).transpose()?.flatten(),
                cost: prices[at],
                priority: priorities[at],
                material,
                ..Entry::default()
            })
        };
        materials.into_iter().enumerate().map(entry).collect()
    }
}
