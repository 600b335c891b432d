//! Reads the numbers in a list's cells, with one decimal mark for the whole list.

pub use super::column::Figure;
use super::column::{digits, is_unlimited};
use super::table::{Cell, Item, Row};
use crate::formats::display::quoted;
use crate::formats::error::ReadError;
use crate::formats::number::{DecimalMark, Measure, NumberError, evident_mark, is_group, measure};

/// A column of numbers, and what messages call it.
#[derive(Clone, Copy)]
pub struct Source {
    pub column: usize,
    pub figure: Figure,
    pub name: &'static str,
}

#[derive(Clone, Copy)]
pub struct Numbers {
    /// The caller's, which every number must follow.
    given_mark: Option<DecimalMark>,
    /// The file's, which decides only what a number leaves open.
    inferred_mark: Option<DecimalMark>,
}

impl Numbers {
    /// The `sources` of `rows` show the mark. Where they do not, `usual` is taken: the mark that the
    /// file's delimiter or language goes with.
    pub fn new(
        given_mark: Option<DecimalMark>,
        rows: &[&Row],
        sources: &[Source],
        (delimiter, usual): (Option<char>, Option<DecimalMark>),
    ) -> Self {
        let typed = |source: Source| {
            let cells = rows.iter().filter_map(move |row| row.cell(source.column));
            cells
                .filter(|cell| cell.number.is_none())
                .map(move |cell| digits(&cell.text, source.figure))
        };
        let texts = sources.iter().copied().flat_map(typed);
        let mut marks =
            texts.filter(|text| text.contains(['.', ','])).filter_map(|text| evident_mark(&text));
        let inferred_mark = match marks.next() {
            Some(first) => marks.all(|mark| mark == first).then_some(first),
            None => usual.or_else(|| {
                // A format that padded 1.2 to 1.200 would not have left 850 bare.
                let lengths = || sources.iter().take(1).copied().flat_map(typed);
                let is_padded =
                    |mark| lengths().any(|text| text.contains(mark) && text.ends_with('0'));
                match (lengths().any(|text| is_group(&text)), is_padded(','), is_padded('.')) {
                    (true, true, false) => Some(DecimalMark::Point),
                    (true, false, true) if delimiter == Some(';') => Some(DecimalMark::Comma),
                    _ => None,
                }
            }),
        };
        Self { given_mark, inferred_mark }
    }

    pub fn parse(&self, cell: &Cell, figure: Figure) -> Result<Measure, NumberError> {
        match cell.number {
            Some(value) if value < 0.0 => Err(NumberError::Negative),
            Some(value) if value.is_finite() => Ok(Measure { value, unit: None }),
            _ => {
                let text = digits(&cell.text, figure);
                measure(&text, self.given_mark).or_else(|error| match error {
                    NumberError::Ambiguous => measure(&text, self.inferred_mark),
                    _ => Err(error),
                })
            }
        }
    }

    /// `None` if the cell is empty.
    pub fn measure(&self, item: &Item, source: Source) -> Result<Option<Measure>, ReadError> {
        let Some(cell) = item.cell(source.column) else { return Ok(None) };
        self.parse(cell, source.figure).map(Some).map_err(|error| match error {
            NumberError::Ambiguous => source.ask_for_mark(item, error),
            _ => source.refuse(item, &error.to_string()),
        })
    }

    /// `None` if the cell is empty, or says that there is no limit.
    pub fn count(&self, item: &Item, source: Source) -> Result<Option<u32>, ReadError> {
        if is_unlimited(item.text(source.column)) {
            return Ok(None);
        }
        let Some(Measure { value, unit }) = self.measure(item, source)? else { return Ok(None) };
        // A formula's result can miss a whole number by a rounding error.
        if unit.is_some() || (value - value.round()).abs() > 1e-9 {
            return Err(source.refuse(item, "is not a whole number"));
        }
        let count = u32::try_from(value.round() as u64);
        count.map(Some).map_err(|_| source.refuse(item, "is too large"))
    }

    /// Shows how the first number that could be read in two ways was read, unless as it stands.
    pub fn note_on_mark(&self, items: &[Item], sources: &[Source]) -> Option<String> {
        let cells = items.iter().flat_map(|item| sources.iter().map(move |source| (item, source)));
        cells.filter(|_| self.given_mark.is_none()).find_map(|(item, source)| {
            let cell = item
                .cell(source.column)
                .filter(|cell| cell.text.contains(['.', ',', '，', '．']))?;
            let (text, value) =
                (digits(&cell.text, source.figure), self.parse(cell, source.figure).ok()?.value);
            let is_open = measure(&text, None) == Err(NumberError::Ambiguous);
            let reading = format!("was read as {value}; if that is wrong, give --decimal-mark");
            (is_open && !text.starts_with(&value.to_string()))
                .then(|| format!("{}{}", item.row.place(), source.describe(item, &reading)))
        })
    }
}

impl Source {
    pub fn describe(self, item: &Item, problem: &str) -> String {
        match item.cell(self.column) {
            Some(cell) => format!("the {} {} {problem}", self.name, quoted(&cell.text)),
            None => format!("the {} is empty in {}", self.name, item.row.quoted()),
        }
    }

    pub fn ask_for_mark(self, item: &Item, error: NumberError) -> ReadError {
        let remedy = "give --decimal-mark point or --decimal-mark comma";
        item.row.place().ambiguous(self.describe(item, &error.to_string()), remedy)
    }

    pub fn refuse(self, item: &Item, problem: &str) -> ReadError {
        item.row.place().unreadable(self.describe(item, problem))
    }
}
