//! Finds the header of a list, and the column of each field.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::table::{Row, Table};
use super::vocabulary::{Field, Title, split_remark};
use super::{Kind, Options};
use crate::formats::display::quoted;
use crate::formats::error::{Place, ReadError};
use crate::formats::number::{NumberError, measure};
use crate::formats::text::fold;
use crate::formats::unit::Unit;

/// How far down and across the header is looked for.
const TITLE_ROWS: usize = 50;
const TITLE_COLUMNS: usize = 500;
const TITLE_BYTES: usize = 200;

/// The caller's word on where a field is: `length=Cut size`, `quantity=3` or `material=none`.
#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    field: Field,
    column: Column,
}

#[derive(Clone, Debug, PartialEq)]
enum Column {
    Named(String),
    Index(usize),
    Absent,
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let fields = Field::ALL.map(|field| field.to_string());
        let usage = || format!("write FIELD=COLUMN, where FIELD is one of {}", fields.join(", "));
        let (field, column) = text.split_once('=').ok_or_else(usage)?;
        let field = fields.iter().position(|name| *name == fold(field)).ok_or_else(usage)?;
        let column = match (fold(column).as_str(), column.parse::<usize>()) {
            (_, Ok(0)) => return Err("columns are numbered from 1".into()),
            (_, Ok(number)) => Column::Index(number - 1),
            ("none", _) => Column::Absent,
            (name, _) => Column::Named(name.to_owned()),
        };
        Ok(Self { field: Field::ALL[field], column })
    }
}

pub struct Header<'a> {
    /// `None` where the caller numbered the columns of a list without a header.
    pub row: Option<&'a Row>,
    pub above: &'a [Row],
    pub below: &'a [Row],
    pub columns: BTreeMap<Field, usize>,
    /// The unit of the length column.
    pub unit: Option<Unit>,
}

impl<'a> Header<'a> {
    /// The most fields that any one row names.
    pub fn best_score(table: &Table, kind: Kind, options: &Options) -> usize {
        best_row(table, kind, options).map_or(0, |(_, claims)| claims.len())
    }

    pub fn find(table: &'a Table, kind: Kind, options: &Options) -> Result<Self, ReadError> {
        let first = table.rows.first().ok_or(Place::File.unreadable("the list is empty"))?;
        let mut columns = BTreeMap::new();
        for mapping in &options.columns {
            if let Column::Index(column) = mapping.column {
                columns.insert(mapping.field, column);
            }
        }
        let is_data = |&column: &usize| is_number(first.text(column));
        let mut header = Self { row: None, above: &[], below: &table.rows, columns, unit: None };
        let mut place = first.place();
        if !header.columns.get(&Field::Length).is_some_and(is_data)
            && let Some((index, claims)) = best_row(table, kind, options)
        {
            let row = &table.rows[index];
            (header.row, place) = (Some(row), row.place());
            (header.above, header.below) = (&table.rows[..index], &table.rows[index + 1..]);
            for (field, claimants) in claims {
                header.columns.insert(field, choose(row, field, claimants, kind)?);
            }
        }
        let seen = quoted(&header.row.unwrap_or(first).joined());
        let required = options.columns.iter().filter(|mapping| mapping.column != Column::Absent);
        for field in required.map(|mapping| mapping.field).chain([Field::Length]) {
            if !header.columns.contains_key(&field) {
                let cause = format!("no {field} column was found in {seen}");
                return Err(place.ambiguous(cause, kind.remedy(field)));
            }
        }
        header.read_unit()?;
        Ok(header)
    }

    /// From the length column's name, or from a row of units under the header.
    fn read_unit(&mut self) -> Result<(), ReadError> {
        let (Some(row), column) = (self.row, self.columns[&Field::Length]) else { return Ok(()) };
        let (_, remark) = split_remark(row.text(column));
        self.unit = Unit::named(&remark);
        let foreign = ["yd", "yard", "yards", "dm", "km", "µm", "μm", "um", "尺", "寸"];
        if foreign.contains(&remark.as_str()) {
            let cause = format!("the unit of {} is not supported", quoted(row.text(column)));
            return Err(row.place().unreadable(cause));
        }
        if let [units, rest @ ..] = self.below
            && !units.texts().any(is_number)
            && let Some(unit) =
                Unit::named(fold(units.text(column)).trim_matches(['(', ')', '[', ']']))
        {
            if self.unit.is_some_and(|named| named != unit) {
                return Err(units.place().unreadable(format!("{unit} contradicts the header")));
            }
            (self.unit, self.below) = (Some(unit), rest);
        }
        Ok(())
    }
}

pub fn is_number(text: &str) -> bool {
    !matches!(measure(text, None), Err(NumberError::Malformed))
}

/// For each field, the rank and the column of every cell that names it.
type Claims = BTreeMap<Field, Vec<(usize, usize)>>;

/// The first of the rows that name the most fields, preferring those that name the length.
fn best_row(table: &Table, kind: Kind, options: &Options) -> Option<(usize, Claims)> {
    let rows = table.rows.iter().take(TITLE_ROWS).map(|row| claims(row, kind, options));
    let rows = rows.enumerate().rev().filter(|(_, claims)| !claims.is_empty());
    rows.max_by_key(|(_, claims)| (claims.contains_key(&Field::Length), claims.len()))
}

fn claims(row: &Row, kind: Kind, options: &Options) -> Claims {
    let mut claims = Claims::new();
    let cells = row.cells.iter().take(TITLE_COLUMNS);
    for (&column, cell) in cells.filter(|(_, cell)| cell.text.len() <= TITLE_BYTES) {
        let mapped = options.columns.iter().find(|mapping| match &mapping.column {
            Column::Named(name) => *name == fold(&cell.text),
            Column::Index(index) => *index == column && !is_number(&cell.text),
            Column::Absent => false,
        });
        let is_free = |title: &Title| !options.maps(title.field);
        let title = mapped.map(|mapping| Title { field: mapping.field, rank: 0 });
        if let Some(title) = title.or_else(|| Title::recognise(&cell.text, kind).filter(is_free)) {
            claims.entry(title.field).or_default().push((title.rank, column));
        }
    }
    claims
}

fn choose(
    row: &Row,
    field: Field,
    mut claimants: Vec<(usize, usize)>,
    kind: Kind,
) -> Result<usize, ReadError> {
    claimants.sort_unstable();
    match claimants[..] {
        [(rank, one), (next_rank, other), ..] if rank == next_rank && field != Field::Id => {
            let one = quoted(row.text(one));
            let other = quoted(row.text(other));
            let cause = format!("both {one} and {other} could be the {field}");
            Err(row.place().ambiguous(cause, kind.remedy(field)))
        }
        _ => Ok(claimants[0].1),
    }
}

impl Options {
    pub(super) fn maps(&self, field: Field) -> bool {
        self.columns.iter().any(|mapping| mapping.field == field)
    }
}
