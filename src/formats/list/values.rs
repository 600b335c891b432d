//! Reads the cells of data rows, with one decimal mark and one unit for the whole list.

use super::header::Header;
use super::table::{Cell, Row};
use super::vocabulary::{COUNTERS, CURRENCIES, Field, is_unlimited};
use super::{Entry, Kind, List, Options};
use crate::formats::display::quoted;
use crate::formats::error::ReadError;
use crate::formats::number::{DecimalMark, Measure, NumberError, evident_mark, is_group, measure};
use crate::formats::text::fold;
use crate::formats::unit::Unit;

const NUMERIC: [Field; 4] = [Field::Length, Field::Quantity, Field::MaxQuantity, Field::Cost];

pub struct Values<'a> {
    header: &'a Header<'a>,
    rows: &'a [&'a Row],
    /// The caller's, which every number must follow.
    given_mark: Option<DecimalMark>,
    /// The file's, which decides only what a number leaves open.
    inferred_mark: Option<DecimalMark>,
}

impl<'a> Values<'a> {
    pub fn new(
        header: &'a Header<'a>,
        rows: &'a [&'a Row],
        delimiter: Option<char>,
        options: &Options,
    ) -> Self {
        let mut values =
            Self { header, rows, given_mark: options.decimal_mark, inferred_mark: None };
        values.inferred_mark = values.infer_mark(delimiter);
        values
    }

    fn infer_mark(&self, delimiter: Option<char>) -> Option<DecimalMark> {
        let typed = |field| {
            let cells = self.rows.iter().filter_map(move |row| self.cell(row, field));
            cells.filter(|cell| cell.number.is_none()).map(move |cell| digits(cell, field))
        };
        let mut marks = NUMERIC.into_iter().flat_map(typed).filter_map(|text| evident_mark(&text));
        if let Some(first) = marks.next() {
            return marks.all(|mark| mark == first).then_some(first);
        }
        // No locale with a decimal comma separates cells by commas, or writes Japanese.
        let is_japanese = |text: &str| text.contains(|c| ('\u{3040}'..='\u{9fff}').contains(&c));
        if delimiter == Some(',') || self.header.row.is_some_and(|row| row.texts().any(is_japanese))
        {
            return Some(DecimalMark::Point);
        }
        // A format that padded 1.2 to 1.200 would not have left 850 bare.
        let is_padded = |mark| typed(Field::Length).any(|t| t.contains(mark) && t.ends_with('0'));
        match (typed(Field::Length).any(|text| is_group(&text)), is_padded(','), is_padded('.')) {
            (true, true, false) => Some(DecimalMark::Point),
            (true, false, true) if delimiter == Some(';') => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// `job_unit` is the unit of numbers for which the list states none, and of the result.
    pub fn list(
        &self,
        kind: Kind,
        job_unit: Option<Unit>,
        notes: &mut Vec<String>,
    ) -> Result<List, ReadError> {
        let lengths = self.rows.iter().map(|row| self.length(row));
        let lengths = lengths.collect::<Result<Vec<_>, _>>()?;
        let stated = lengths.iter().filter_map(|length| length.unit).min();
        let unit = job_unit.or(self.header.unit).or(stated);
        let has_materials = self.rows.iter().any(|row| self.cell(row, Field::Material).is_some());
        let mut entries = Vec::with_capacity(self.rows.len());
        for (row, length) in self.rows.iter().zip(lengths) {
            let length = match (length.unit, unit) {
                (Some(from), Some(to)) => from.convert(length.value, to),
                (None, Some(_)) if job_unit.is_none() => {
                    let cause = self.describe(row, Field::Length, "has no unit, but other rows do");
                    return Err(row.place().ambiguous(cause, "give its unit with --unit"));
                }
                _ => length.value,
            };
            let text =
                |field| self.cell(row, field).map_or(String::new(), |cell| cell.text.clone());
            // Merged cells leave such gaps, and the piece would be cut from the wrong stock.
            if has_materials && text(Field::Material).is_empty() {
                return Err(self.refuse(row, Field::Material, ""));
            }
            entries.push(Entry {
                row: row.number,
                id: text(Field::Id),
                length,
                quantity: self.quantity(row, kind)?,
                max_quantity: self.count(row, Field::MaxQuantity)?,
                cost: self.cost(row)?,
                material: text(Field::Material),
            });
        }
        notes.extend(self.note_on_mark());
        Ok(List { entries, unit })
    }

    /// Shows how the first number that could be read in two ways was read, unless as it stands.
    fn note_on_mark(&self) -> Option<String> {
        let cells = self.rows.iter().flat_map(|row| NUMERIC.map(|field| (row, field)));
        cells.filter(|_| self.given_mark.is_none()).find_map(|(row, field)| {
            let text = digits(self.cell(row, field)?, field);
            let value = self.measure(row, field).ok()??.value;
            (measure(&text, None) == Err(NumberError::Ambiguous) && text.parse() != Ok(value)).then(
                || {
                    let reading =
                        format!("was read as {value}; if that is wrong, give --decimal-mark");
                    format!("{}{}", row.place(), self.describe(row, field, &reading))
                },
            )
        })
    }

    fn length(&self, row: &Row) -> Result<Measure, ReadError> {
        match self.measure(row, Field::Length)? {
            Some(Measure { value, unit }) if value > 0.0 => {
                Ok(Measure { value, unit: unit.or(self.header.unit) })
            }
            _ => Err(self.refuse(row, Field::Length, "must be above 0")),
        }
    }

    fn quantity(&self, row: &Row, kind: Kind) -> Result<Option<u32>, ReadError> {
        let has_column = self.header.columns.contains_key(&Field::Quantity);
        match (self.count(row, Field::Quantity)?, kind) {
            (None, Kind::Orders) if has_column => {
                Err(self.refuse(row, Field::Quantity, "is not a number"))
            }
            (None, Kind::Orders) => Ok(Some(1)),
            (quantity, _) => Ok(quantity),
        }
    }

    fn count(&self, row: &Row, field: Field) -> Result<Option<u32>, ReadError> {
        if self.cell(row, field).is_some_and(|cell| is_unlimited(&cell.text)) {
            return Ok(None);
        }
        let Some(Measure { value, unit }) = self.measure(row, field)? else { return Ok(None) };
        // A formula's result can miss a whole number by a rounding error.
        if unit.is_some() || (value - value.round()).abs() > 1e-9 {
            return Err(self.refuse(row, field, "is not a whole number"));
        }
        let count = u32::try_from(value.round() as u64);
        count.map(Some).map_err(|_| self.refuse(row, field, "is too large"))
    }

    fn cost(&self, row: &Row) -> Result<Option<f64>, ReadError> {
        match self.measure(row, Field::Cost)? {
            Some(Measure { unit: Some(_), .. }) => {
                Err(self.refuse(row, Field::Cost, "is not a price"))
            }
            cost => Ok(cost.map(|cost| cost.value)),
        }
    }

    fn measure(&self, row: &Row, field: Field) -> Result<Option<Measure>, ReadError> {
        let Some(cell) = self.cell(row, field) else { return Ok(None) };
        let text = digits(cell, field);
        let reading = match cell.number {
            Some(value) if value < 0.0 => Err(NumberError::Negative),
            Some(value) if value.is_finite() => Ok(Measure { value, unit: None }),
            _ => measure(&text, self.given_mark).or_else(|error| match error {
                NumberError::Ambiguous => measure(&text, self.inferred_mark),
                _ => Err(error),
            }),
        };
        reading.map(Some).map_err(|error| match error {
            NumberError::Ambiguous => row.place().ambiguous(
                self.describe(row, field, &error.to_string()),
                "give --decimal-mark point or --decimal-mark comma",
            ),
            _ => self.refuse(row, field, &error.to_string()),
        })
    }

    fn cell<'r>(&self, row: &'r Row, field: Field) -> Option<&'r Cell> {
        row.cells.get(self.header.columns.get(&field)?)
    }

    fn describe(&self, row: &Row, field: Field, problem: &str) -> String {
        match self.cell(row, field) {
            Some(cell) => format!("the {field} {} {problem}", quoted(&cell.text)),
            None => format!("the {field} is empty in {}", quoted(&row.joined())),
        }
    }

    fn refuse(&self, row: &Row, field: Field, problem: &str) -> ReadError {
        row.place().unreadable(self.describe(row, field, problem))
    }
}

/// The cell's text without the currency or the word for pieces that may stand beside it.
fn digits(cell: &Cell, field: Field) -> String {
    let words: &[&str] = match field {
        Field::Cost => &CURRENCIES,
        Field::Quantity | Field::MaxQuantity => &COUNTERS,
        _ => &[],
    };
    let text = fold(&cell.text);
    let bare = words.iter().find_map(|word| text.strip_suffix(word).or(text.strip_prefix(word)));
    bare.unwrap_or(&text).trim().to_owned()
}
