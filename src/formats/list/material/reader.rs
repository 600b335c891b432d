//! Reads the material of each item from all the columns that decide its stock.
//!
//! The first column for the section, the substance, the grade and each dimension always counts. Any
//! further one counts only if it tells rows apart that the others do not, so that a material's long
//! name or a section's kind does not clutter the result.

use std::collections::HashMap;
use std::sync::Arc;

use super::designation::{Evidence, stock_in};
use super::spelling::key;
use super::{Aspect, Material, Part};
use crate::formats::display::quoted;
use crate::formats::error::ReadError;
use crate::formats::list::column::{Column, Columns};
use crate::formats::list::numbers::Numbers;
use crate::formats::list::table::Item;
use crate::search::Budget;

/// The contract's limit for a material.
pub(super) const NAME_BYTES: usize = 1024;
/// Of a description of stock.
const MOST_WORDS: usize = 16;

/// What one column, a few columns of sizes or the headings say about the stock of each item.
pub(super) struct Clue {
    /// Where it comes from, for messages.
    pub source: String,
    pub aspect: Aspect,
    pub standing: Standing,
    pub texts: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    /// Its column is called just "Material", or the caller has named it.
    Plain,
    /// Its title says that it names the stock, so that a gap in it may be a fault.
    Titled,
    /// It was picked out of other text.
    Hidden,
}

pub struct Reader<'a> {
    pub items: &'a [Item<'a>],
    /// Each item's length as its cell has it, since a description may repeat it.
    pub lengths: &'a [f64],
    pub numbers: Numbers,
    /// In a stock list, "Stock" is the name of a row and not of its material.
    pub is_stock: bool,
    pub budget: &'a Budget,
}

impl Reader<'_> {
    /// From the columns that the caller has `named`, or else from those that say something about
    /// the stock. The columns that it uses are taken.
    pub fn read(
        &self,
        columns: &mut Columns,
        named: Option<Vec<Column>>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Arc<Material>>, ReadError> {
        let is_named = named.is_some();
        let clues = match named {
            Some(named) => named
                .iter()
                .map(|column| self.clue(column, Aspect::of(column.title), Standing::Plain))
                .collect::<Result<_, _>>()?,
            None => self.find(columns)?,
        };
        if !clues.is_empty() {
            let sources: Vec<&str> = clues.iter().map(|clue| &*clue.source).collect();
            columns.tell("the material", sources.join(" with "));
        } else {
            notes.extend(self.note_on_headings());
        }
        if !is_named && !has_aspect(&clues, Aspect::Section) {
            notes.extend(self.note_on_codes(columns.free()));
        }
        for at in (0..clues.len()).filter(|&at| clues[at].standing != Standing::Hidden) {
            self.check_gaps(&clues, at, notes)?;
        }
        let mut known: HashMap<Vec<&str>, Arc<Material>> = HashMap::new();
        let material = |(at, item): (usize, &Item)| {
            self.budget.spend(0)?;
            let texts = texts_at(&clues, at);
            if texts.iter().map(|text| text.len() + 1).sum::<usize>() > NAME_BYTES + 1 {
                return Err(item
                    .row
                    .place()
                    .unreadable(format!("the material is longer than {NAME_BYTES} bytes")));
            }
            Ok(known
                .entry(texts)
                .or_insert_with(|| Arc::new(material(&clues, at, self.is_stock)))
                .clone())
        };
        self.items.iter().enumerate().map(material).collect()
    }

    fn find(&self, columns: &mut Columns) -> Result<Vec<Clue>, ReadError> {
        let (mut clues, mut further) = self.titled(columns)?;
        let mut names = clues.len();
        clues.extend(self.sizes(columns)?);
        let is_further = |column: &Column| further.iter().any(|(own, _)| own.index == column.index);
        let others = columns.free().iter().filter(|column| !is_further(column));
        let codes = self.codes(others.clone(), &clues)?;
        let is_code = |column: &Column| codes.iter().any(|(own, _)| own.index == column.index);
        let hidden = self.hidden(others.filter(|column| !is_code(column)), &clues)?;
        further.extend(hidden.into_iter().chain(codes));
        let further = further.into_iter().map(|(column, clue)| (Some(column), clue));
        for (column, clue) in further.chain(self.headings()?.map(|clue| (None, clue))) {
            self.budget.spend(0)?;
            let is_first = clue.aspect != Aspect::Colour && !has_aspect(&clues, clue.aspect);
            if is_first || tells_apart(&clue, &clues) {
                column.inspect(|column| columns.take(column));
                // A section goes before its grade, and a species before its sizes.
                let leads = is_first && clue.aspect == Aspect::Section;
                clues.insert(if leads { 0 } else { names }, clue);
                names += 1;
            }
        }
        Ok(clues)
    }

    /// Cells that were merged before the list was saved as text leave gaps, and their pieces would
    /// be cut from the wrong stock. A gap is refused where it could put two stocks together.
    fn check_gaps(
        &self,
        clues: &[Clue],
        index: usize,
        notes: &mut Vec<String>,
    ) -> Result<(), ReadError> {
        self.budget.spend(0)?;
        let clue = &clues[index];
        let others = |at: usize| {
            let mut texts = texts_at(clues, at);
            texts.remove(index);
            texts
        };
        // Stock that names no section is there in every one.
        let is_required = clue.texts.iter().any(|text| !text.is_empty())
            && clue.aspect != Aspect::Colour
            && (clue.standing == Standing::Plain || !self.is_stock);
        let (mut above, mut meant, mut first_gap) = (None, HashMap::new(), None);
        for (at, text) in clue.texts.iter().enumerate() {
            if !text.is_empty() {
                above = Some(at);
                continue;
            }
            let (rest, row) = (others(at), self.items[at].row);
            let is_nameless = rest.iter().all(|text| text.is_empty());
            let continued =
                above.filter(|&above| others(above) == rest).map(|above| &clue.texts[above]);
            let is_mixed = continued.is_some_and(|text| *meant.entry(rest).or_insert(text) != text);
            if is_nameless && is_required || is_mixed {
                let cause = format!("the material is empty in {}", row.quoted());
                let remedy = format!(
                    "fill in {}, or map the field as material=COLUMN or material=none",
                    clue.source
                );
                return Err(row.place().ambiguous(cause, remedy));
            }
            first_gap = first_gap.or(continued.map(|text| (row.place(), quoted(text))));
        }
        notes.extend(first_gap.map(|(place, text)| {
            format!("{place}{} is empty, so the row is kept apart from {text}", clue.source)
        }));
        Ok(())
    }
}

pub(super) fn has_aspect(clues: &[Clue], aspect: Aspect) -> bool {
    clues.iter().any(|clue| clue.aspect == aspect)
}

fn texts_at(clues: &[Clue], at: usize) -> Vec<&str> {
    clues.iter().map(|clue| clue.texts[at].as_str()).collect()
}

/// Whether `clue` differs between two items on which all of `known` agree.
fn tells_apart(clue: &Clue, known: &[Clue]) -> bool {
    let mut seen = HashMap::new();
    let mut texts = clue.texts.iter().enumerate();
    texts.any(|(at, text)| *seen.entry(texts_at(known, at)).or_insert(text) != text)
}

/// A stock list describes its rows freely, as in "SHS 50x50x3 long bar". There each word is a part
/// of its own, so that the orders' "SHS 50x50x3" is found among them.
fn material(clues: &[Clue], at: usize, is_stock: bool) -> Material {
    let (mut parts, mut plain, mut is_hunch) = (Vec::new(), String::new(), is_stock);
    for clue in clues.iter().filter(|clue| !clue.texts[at].is_empty()) {
        let (text, is_hidden) = (&clue.texts[at], clue.standing == Standing::Hidden);
        if is_hidden && is_stock {
            parts.extend(
                text.split_whitespace().take(MOST_WORDS).map(|word| Part::new(clue.aspect, word)),
            );
        } else {
            parts.push(Part::new(clue.aspect, text));
        }
        if clue.standing == Standing::Plain {
            plain += &key(text);
        }
        is_hunch &= is_hidden && stock_in(text).0 < Evidence::Section;
    }
    Material::new(parts, plain, is_hunch)
}
