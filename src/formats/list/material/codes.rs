//! Stock that a number or a code shows: a tube's wall, a pipe's schedule, an article number.

use std::collections::HashMap;

use super::designation::{REBAR_DIAMETERS, is_extrusion};
use super::reader::{Clue, Reader, Standing, has_aspect};
use super::titled::Further;
use super::{Aspect, THICKEST_BAR};
use crate::formats::error::ReadError;
use crate::formats::list::column::Column;
use crate::formats::list::title::simplified;
use crate::formats::list::vocabulary::Word::*;
use crate::formats::list::vocabulary::is_among;
use crate::formats::number::{Measure, measure};

/// Titles that say more about a section. Without one, a "Wall" may be that of a house.
const SECTION_DETAILS: &str = "wall wand wandung paroi pared schedule sch sched sdr bore";
/// Titles that name a system of sizes, whose number is the whole section.
const SIZE_SYSTEMS: &str = "dn nps awg swg";
/// What German and French bar schedules write over the diameter.
const DIAMETER_SIGNS: &str = "ds ha";
/// The American sizes of reinforcing bars, in eighths of an inch. Marks would begin at 1.
const BAR_NUMBERS: &str = "2 3 4 5 6 7 8 9 10 11 14 18";
/// Titles of a supplier's code for a profile.
const ARTICLE_TITLES: &str = "article artikel artikelnr artikelnummer articulo articolo code codigo sku referencia 品番 артикул";
const SERIES_TITLES: &str = "series serie system model modell modele modelo 系列";
/// Shorter numbers count rows.
const CODE_DIGITS: usize = 4;
/// Each costs a pass over the list.
const MOST_COLUMNS: usize = 24;

impl Reader<'_> {
    /// The clues in `columns`, beside those that are `known` from titles.
    pub(super) fn codes<'c>(
        &self,
        columns: impl Iterator<Item = &'c Column>,
        known: &[Clue],
    ) -> Result<Vec<Further>, ReadError> {
        let has_section = has_aspect(known, Aspect::Section);
        let has_outer_diameter =
            known.iter().any(|clue| words(&clue.source).any(|word| word == "od"));
        let mut further = Vec::new();
        for column in columns
            .filter(|column| column.has_digits || column.title.has(Number))
            .take(MOST_COLUMNS)
        {
            let name = first_word(column);
            let is_system = is_among(SIZE_SYSTEMS, &name) && sizes_section(column);
            let is_code = is_system
                || if has_section {
                    let is_detail = sizes_section(column) || name == "id" && has_outer_diameter;
                    is_detail && column.holds_numbers()
                } else {
                    self.names_section(column, &name)
                };
            if is_code {
                let mut clue = self.clue(column, Aspect::Section, Standing::Hidden)?;
                // Beside a section, a bare number would not say what it is.
                let is_named = has_section || is_system && column.holds_numbers();
                for text in clue.texts.iter_mut().filter(|text| is_named && !text.is_empty()) {
                    *text = format!("{name} {text}");
                }
                further.push((column.clone(), clue));
            }
        }
        Ok(further)
    }

    /// Whether the codes in a column are the sections. `name` is the first word of its title.
    fn names_section(&self, column: &Column, name: &str) -> bool {
        let title = column.title;
        let all =
            |fits: fn(&str) -> bool| self.items.iter().all(|item| fits(item.text(column.index)));
        let is_diameter = |text: &str| is_among(REBAR_DIAMETERS, text);
        let is_certain = title.has_only(&[Type]) && all(is_extrusion)
            || title.has(Type) && title.has_only(&[Type, Bar]) && all(is_metric_bar)
            || is_among(DIAMETER_SIGNS, name) && all(is_diameter)
            || title.is(&[Bar]) && all(is_bar_size);
        // These could be the pieces' own numbers, unless they come back.
        let is_likely = title.is(&[Bar]) && all(is_diameter)
            || title.has_only(&[Part, Position]) && all(is_extrusion)
            || title.is(&[Bar, Number]) && all(|text| is_among(BAR_NUMBERS, text))
            || (title.is(&[Part, Number]) || title.is(&[Bar, Number])) && all(is_article)
            || column.is_called(ARTICLE_TITLES)
                && title.is_known()
                && title.has_only(&[Part, Number, Position])
                && all(is_coded_article)
                && self.varies(column);
        is_certain || is_likely && self.repeats(column)
    }

    /// For a list that names no section: a column of codes that are unknown here may do so.
    pub(super) fn note_on_codes(&self, columns: &[Column]) -> Option<String> {
        let may_be_section = |column: &&Column| {
            let mut texts = self.items.iter().map(|item| item.text(column.index));
            (column.is_called(SERIES_TITLES)
                || column.title.has(Type) && !column.holds_numbers()
                || column.title.is(&[Member]) && column.index > 0 && !column.holds_numbers())
                && texts.all(|text| text.matches(char::is_numeric).count() > 1)
                && self.varies(column)
        };
        let column = columns.iter().take(MOST_COLUMNS).find(may_be_section)?;
        Some(format!(
            "rows that differ under {} share their stock; if it names the stock, map it as material=COLUMN",
            column.quoted()
        ))
    }

    pub fn varies(&self, column: &Column) -> bool {
        self.items.windows(2).any(|pair| pair[0].text(column.index) != pair[1].text(column.index))
    }

    /// Whether one value stands beside two lengths, as the number of a piece would not.
    pub fn repeats(&self, column: &Column) -> bool {
        let mut seen = HashMap::new();
        let mut rows = self.items.iter().zip(self.lengths);
        rows.any(|(item, length)| *seen.entry(item.text(column.index)).or_insert(length) != length)
    }
}

/// Whether the title is one such as "DN" or "Wall", whose numbers are no quantities.
pub fn sizes_section(column: &Column) -> bool {
    let name = first_word(column);
    column.title.has_only(&[])
        && [SIZE_SYSTEMS, SECTION_DETAILS].iter().any(|titles| is_among(titles, &name))
}

/// Such as `15M`.
fn is_metric_bar(text: &str) -> bool {
    text.strip_suffix('M').is_some_and(|size| size.len() == 2 && size.parse::<u8>().is_ok())
}

/// Such as `3/8"` or `12 mm`, which no mark is.
fn is_bar_size(text: &str) -> bool {
    measure(text, None).is_ok_and(|Measure { value, unit }| match unit {
        Some(unit) => value * unit.millimetres() <= THICKEST_BAR,
        None => text.contains('/'),
    })
}

/// Unlike a name such as "Shelf 2".
fn is_coded_article(text: &str) -> bool {
    is_article(text) && !text.contains(' ') && text.matches(char::is_numeric).count() > 2
}

fn is_article(text: &str) -> bool {
    text.len() >= CODE_DIGITS || !text.contains(char::is_numeric)
}

fn first_word(column: &Column) -> String {
    words(&column.names.join(" ")).next().unwrap_or_default()
}

fn words(title: &str) -> impl Iterator<Item = String> + use<> {
    let simple = simplified(title).replace('.', "");
    let words = simple.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(String::from).collect::<Vec<_>>().into_iter()
}
