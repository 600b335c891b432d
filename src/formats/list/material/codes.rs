//! Stock that a number or a code shows: a tube's wall, a pipe's schedule, an article number.

use std::collections::HashMap;

use super::Aspect;
use super::designation::{REBAR_DIAMETERS, is_extrusion};
use super::reader::{Clue, Reader, Standing, has_aspect};
use super::titled::Further;
use crate::formats::error::ReadError;
use crate::formats::list::column::Column;
use crate::formats::list::title::simplified;
use crate::formats::list::vocabulary::Word::*;
use crate::formats::list::vocabulary::is_among;

/// Titles that say more about a section. Without one, a "Wall" may be that of a house.
const SECTION_DETAILS: &str = "wall wand wandung paroi pared schedule sch sched sdr bore";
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
            let (title, name) =
                (column.title, words(&column.names.join(" ")).next().unwrap_or_default());
            let all = |fits: fn(&str) -> bool| {
                self.items.iter().all(|item| fits(item.text(column.index)))
            };
            let is_code = if has_section {
                let is_detail = is_among(SECTION_DETAILS, &name) && title.has_only(&[])
                    || name == "id" && has_outer_diameter;
                is_detail && column.holds_numbers()
            } else {
                title.has_only(&[Type]) && all(is_extrusion)
                    || title.is(&[Bar])
                        && all(|text| is_among(REBAR_DIAMETERS, text))
                        && self.repeats(column)
                    || (title.is(&[Part, Number]) || title.is(&[Bar, Number]))
                        && all(is_article)
                        && self.repeats(column)
            };
            if is_code {
                let mut clue = self.clue(column, Aspect::Section, Standing::Hidden)?;
                // Beside a section, a bare number would not say what it is.
                for text in clue.texts.iter_mut().filter(|text| has_section && !text.is_empty()) {
                    *text = format!("{name} {text}");
                }
                further.push((column.clone(), clue));
            }
        }
        Ok(further)
    }

    /// Whether one value stands beside two lengths, as the number of a piece would not.
    fn repeats(&self, column: &Column) -> bool {
        let mut seen = HashMap::new();
        let mut rows = self.items.iter().zip(self.lengths);
        rows.any(|(item, length)| *seen.entry(item.text(column.index)).or_insert(length) != length)
    }
}

fn is_article(text: &str) -> bool {
    text.len() >= CODE_DIGITS || !text.contains(char::is_numeric)
}

fn words(title: &str) -> impl Iterator<Item = String> + use<> {
    let simple = simplified(title).replace('.', "");
    let words = simple.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(String::from).collect::<Vec<_>>().into_iter()
}
