//! Finds the column of files, with the table and the header that it is in, and the rows that name one.

use crate::formats::error::{Place, ReadError};
use crate::formats::list::bars::{Kind, Options};
use crate::formats::list::body::{Item, Switch};
use crate::formats::list::column::{Column, is_number};
use crate::formats::list::header::{Header, TITLE_ROWS, Wanted};
use crate::formats::list::table::{self, Fit, Row, Sought, Table};
use crate::formats::list::title::{Title, simplified};
use crate::formats::list::vocabulary::{Word, is_among};
use crate::search::Budget;

const FILE_WORDS: &str = "file files filename path drawing dxf svg datei dateiname zeichnung fichier dessin \
    archivo plano ファイル ファイル名 図面 文件 文件名 图纸";

pub fn is_called(column: &Column, words: &str) -> bool {
    says(&column.names.join(" "), words)
}

fn says(title: &str, words: &str) -> bool {
    // The extension of a file's name is no title.
    let names_file =
        [".dxf", ".svg"].iter().any(|extension| title.to_lowercase().contains(extension));
    !names_file
        && simplified(title).split(|c: char| !c.is_alphanumeric()).any(|word| is_among(words, word))
}

fn is_drawing(text: &str) -> bool {
    text.rsplit_once('.')
        .is_some_and(|(_, extension)| is_among("dxf svg", &extension.to_lowercase()))
}

/// A list of parts has its files as its key. A list of sheets may have sizes instead.
struct WithFiles<'a>(Wanted<'a>);

impl Sought for WithFiles<'_> {
    fn fit(&self, row: &Row) -> Fit {
        let fit = self.0.fit(row);
        match row.texts().take(table::TITLE_COLUMNS).any(|text| says(text, FILE_WORDS)) {
            true => Fit {
                has_key: true,
                heads_columns: row.cells.len() > 1,
                titles: fit.titles + 1,
                ..fit
            },
            // Beside a list of drawings, one of sizes alone is the stock.
            false => Fit { is_of_kind: fit.has_key, ..fit },
        }
    }

    fn best_fit(&self, table: &Table) -> Fit {
        table.rows.iter().take(TITLE_ROWS).map(|row| self.fit(row)).max().unwrap_or_default()
    }

    fn numbered_key(&self) -> Option<usize> {
        None
    }

    fn is_stock(&self) -> bool {
        self.0.is_stock
    }

    fn budget(&self) -> &Budget {
        self.0.budget
    }
}

pub fn load(
    bytes: &[u8],
    kind: Kind,
    options: &Options,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Result<Table, ReadError> {
    let is_stock = kind == Kind::Stock;
    let is_key = if is_stock { super::ranks::is_key } else { |_: &Title| false };
    let wanted = Wanted {
        is_key,
        key: None,
        mapped: Vec::new(),
        is_stock,
        sides: 1 + usize::from(is_stock),
        budget,
    };
    table::load(bytes, options.encoding, options.worksheet.as_deref(), &WithFiles(wanted), notes)
}

/// The header is the widest row above the first drawing, and one with a title for files if there is
/// any. The column is the one with most names of drawings, or else the first with such a title.
pub fn find(table: &Table) -> Option<(Header<'_>, Column)> {
    let rows = &table.rows[..];
    let first = rows.iter().position(|row| row.texts().any(is_drawing));
    let rank = |&at: &usize| {
        let is_titled = rows[at].texts().any(|text| says(text, FILE_WORDS));
        (is_titled, rows[at].cells.len(), std::cmp::Reverse(at))
    };
    let at = (0..first.unwrap_or(rows.len()).min(TITLE_ROWS)).max_by_key(rank)?;
    let header = Header {
        first: &rows[at],
        rows: &rows[at..=at],
        above: &rows[..at],
        below: &rows[at + 1..],
    };
    let evidence = |column: &Column| {
        let drawings = header.below.iter().filter(|row| is_drawing(row.text(column.index)));
        (drawings.count(), is_called(column, FILE_WORDS))
    };
    let file = header.columns().into_iter().rev().max_by_key(evidence);
    let file = file.filter(|file| evidence(file) != (0, false))?;
    Some((header, file))
}

/// The rows that name a file, and whether a list of sheets has others. Those are left to the reader of
/// sizes. Any other row is refused, or named in a note.
pub fn items<'a>(
    header: &Header<'a>,
    file: &Column,
    switch: Option<Switch>,
    (kind, options): (Kind, &Options),
    notes: &mut Vec<String>,
) -> Result<(Vec<Item<'a>>, bool), ReadError> {
    let mut skip = |row: &Row, what: &str| {
        notes.push(format!("{}skipped {what} {}", row.place(), row.quoted()))
    };
    header.above.iter().for_each(|row| skip(row, "the title"));
    let is_sized = kind == Kind::Stock
        && header.columns().iter().any(|column| super::ranks::is_key(&column.title));
    let (mut items, mut has_sizes) = (Vec::new(), false);
    for row in header.below {
        let item = Item { row, cells: row.cells.iter().collect(), heading: None };
        let has_number = row.texts().any(is_number);
        if header.is_repeated_by(row) {
            skip(row, "the repeated header");
        } else if row.texts().next().is_some_and(|text| Title::parse(text).is(&[Word::Total]))
            && !row.texts().any(is_drawing)
        {
            skip(row, "the total");
        } else if is_sized && item.text(file.index).is_empty() {
            has_sizes = true;
        } else if switch.as_ref().map_or(Ok(false), |switch| switch.is_off(&item))? {
            skip(row, "the disabled row");
        } else if row.width > header.first.width
            && row.cells.last().is_some_and(|cell| cell.column >= header.first.width)
        {
            let cause = format!("it has more cells than the header in {}", row.quoted());
            return Err(row.place().ambiguous(
                cause,
                "put a cell that holds the delimiter in quotes, as in \"0,180\"",
            ));
        } else if !item.text(file.index).is_empty() {
            items.push(item);
        } else if options.skip_incomplete
            || !has_number && row.cells.len() == 1 && !row.texts().any(is_drawing)
        {
            skip(row, "the row without a file");
        } else {
            let cause = format!("the file is empty in {}", row.quoted());
            return Err(row
                .place()
                .ambiguous(cause, "fill it in, or leave such rows out with --skip-incomplete"));
        }
    }
    if items.is_empty() && !has_sizes {
        return Err(Place::File.unreadable("the list has no rows under its header"));
    }
    Ok((items, has_sizes))
}
