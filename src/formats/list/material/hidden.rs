//! Stock that only the values show: under a title such as "Description" or "Type".

use std::collections::HashMap;

use super::Aspect;
use super::designation::{Evidence, has_code, has_shape, is_series, stock_in};
use super::reader::{Clue, Reader, Standing, has_aspect};
use super::titled::{ASIDE, Further};
use crate::formats::error::ReadError;
use crate::formats::list::column::Column;
use crate::formats::list::title::Title;
use crate::formats::list::vocabulary::Word::*;

/// How many columns of text are searched. Each costs a pass over the list.
const MOST_COLUMNS: usize = 24;

impl Reader<'_> {
    /// The clues in `columns`, beside those that are `known` from titles.
    pub(super) fn hidden<'c>(
        &self,
        columns: impl Iterator<Item = &'c Column>,
        known: &[Clue],
    ) -> Result<Vec<Further>, ReadError> {
        let is_text = |column: &&Column| {
            !column.is_empty() && !column.holds_numbers() && !column.title.has_any(&ASIDE)
        };
        let mut further = Vec::new();
        for column in columns.filter(is_text).take(MOST_COLUMNS) {
            let whole = self.clue(column, Aspect::Substance, Standing::Hidden)?;
            further.extend(
                self.picked_from(whole, column.title, known)?.map(|clue| (column.clone(), clue)),
            );
        }
        Ok(further)
    }

    /// What the `whole` cells of a column say about the stock, if enough of them say something.
    fn picked_from(
        &self,
        whole: Clue,
        title: Title,
        known: &[Clue],
    ) -> Result<Option<Clue>, ReadError> {
        let (has_section, has_substance) =
            (has_aspect(known, Aspect::Section), has_aspect(known, Aspect::Substance));
        // The H or R before a reinforcing bar's size, or the W or HSS before a beam's.
        let is_prefix = |text: &String| {
            (text.len() <= 2 || is_series(&text.to_lowercase()))
                && text.bytes().all(|byte| byte.is_ascii_uppercase())
        };
        if title.has(Type)
            && title.has_only(&[Type, Bar])
            && has_section
            && whole.texts.iter().all(is_prefix)
        {
            return Ok(Some(whole));
        }
        let mut found = HashMap::new();
        for text in &whole.texts {
            self.budget.spend(0)?;
            found.entry(text).or_insert_with(|| stock_in(text));
        }
        let filled =
            whole.texts.iter().filter(|text| !text.is_empty() || title.has(Remark)).count();
        let count = |least| whole.texts.iter().filter(|text| found[text].0 >= least).count();
        let most_have = |least| count(least) > 0 && 2 * count(least) >= filled;
        // Marks such as D13 look like sections by chance, and remarks mention other things' sizes.
        let is_wary = title.has_any(&[Remark, Mark])
            || title.has_any(&[Id, Number, Position, Order]) && !title.has(Bar);
        let is_section = match is_wary {
            true => !has_section && most_have(Evidence::Section),
            false if title.has(Type) && found.keys().any(|text| has_shape(text)) => true,
            false if has_section => {
                title.has_any(&[Type, Description]) && most_have(Evidence::Likely)
            }
            false => count(Evidence::Section) > 0 || most_have(Evidence::Likely),
        };
        if !is_section && (is_wary || has_substance || !most_have(Evidence::Substance)) {
            return Ok(None);
        }
        // Where most rows name their stock, the others may name one that is unknown here.
        let names_all = (most_have(Evidence::Likely) || title.has(Type)) && !title.has(Remark);
        let text = |text: &String| match &found[text] {
            (Evidence::None | Evidence::Substance, _) if names_all => text.clone(),
            (Evidence::None, _) if is_section && !is_wary && has_code(text) => text.clone(),
            (Evidence::Substance, _) if has_substance => String::new(),
            (_, stock) => stock.clone(),
        };
        let texts = whole.texts.iter().map(text).collect();
        let aspect = if is_section { Aspect::Section } else { Aspect::Substance };
        Ok(Some(Clue { aspect, texts, ..whole }))
    }
}
