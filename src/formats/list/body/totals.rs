//! Knows totals by their words or by their sums, and checks them against the rows that were read.

use super::{Figures, Layout};
use crate::formats::display::rounded;
use crate::formats::error::ReadError;
use crate::formats::list::column::is_number;
use crate::formats::list::table::Row;
use crate::formats::list::title::Title;
use crate::formats::list::vocabulary::Word;

/// A list rounds each length that it shows, but adds up the exact ones.
const ROUNDING: f64 = 1e-3;
/// The label of a total is among a row's first texts.
const LABEL_CELLS: usize = 4;

#[derive(Clone, Copy, Default)]
struct Sums {
    rows: usize,
    /// How many of the rows have text, such as a name.
    named_rows: usize,
    pieces: f64,
    /// Each row's size once, and once for each piece.
    sizes: [f64; 2],
    /// How far the second is off at most, if whole sizes were rounded to be so.
    slack: f64,
}

#[derive(Default)]
pub struct Totals {
    all: Sums,
    /// Since the last total or heading.
    group: Sums,
}

fn labels(row: &Row) -> impl Iterator<Item = &str> {
    let is_label = |text: &&str| text.contains(char::is_alphabetic) && !is_number(text);
    row.texts().filter(is_label).take(LABEL_CELLS)
}

impl Sums {
    fn explain(&self, figures: Figures) -> bool {
        self.explain_within(0.0, figures)
    }

    fn explain_within(&self, slack: f64, Figures { size, count }: Figures) -> bool {
        let is_size = |size: f64| {
            self.sizes.iter().any(|sum| (sum - size).abs() <= slack.max(ROUNDING * sum))
        };
        count.is_none_or(|count| count == self.pieces) && size.is_none_or(is_size)
    }
}

impl Totals {
    pub fn add(&mut self, row: &Row, Figures { size, count }: Figures) {
        let (size, count) = (size.unwrap_or(0.0), count.unwrap_or(1.0));
        let is_named = labels(row).next().is_some();
        for sums in [&mut self.all, &mut self.group] {
            sums.rows += 1;
            sums.named_rows += usize::from(is_named);
            sums.pieces += count;
            sums.slack += if size.fract() == 0.0 { count / 2.0 } else { 0.0 };
            sums.sizes = [sums.sizes[0] + size, sums.sizes[1] + size * count];
        }
    }

    pub fn begin_group(&mut self) {
        self.group = Sums::default();
    }

    fn counts(&self, count: Option<f64>) -> bool {
        [self.group, self.all].iter().any(|sums| sums.explain(Figures { size: None, count }))
    }

    pub fn is_sum(&self, layout: &Layout, row: &Row, figures: Figures) -> Result<bool, ReadError> {
        let Figures { size, count } = figures;
        let mut sums = [self.group, self.all]
            .into_iter()
            .filter(|sums| sums.rows > 0 && sums.explain(figures));
        let titles: Vec<Title> = labels(row).map(Title::parse).collect();
        // Further along a piece's row, "total length" is a remark.
        let leads =
            titles.first().is_some_and(|title| title.has(Word::Total) && !title.has_unknown);
        if leads || titles.iter().any(|title| title.is(&[Word::Total])) {
            if size.is_some() && !self.counts(count) {
                let cause = format!("{} looks like a total but does not add up", row.quoted());
                return Err(row.place().ambiguous(cause, "remove the row or rename it"));
            }
            return Ok(true);
        }
        let is_counted = row
            .stated_count()
            .is_some_and(|number| number == self.group.rows as f64 || self.counts(Some(number)));
        let mut mentions = titles.iter().take(if size.is_some() { 1 } else { LABEL_CELLS });
        if is_counted || mentions.any(|title| title.has(Word::Total)) {
            let is_bare = size.is_none() && count.is_none();
            // A piece would have a quantity, so without one the sum need not be as exact.
            let is_rounded = layout.quantity.is_some()
                && count.is_none()
                && [self.group, self.all]
                    .iter()
                    .any(|sums| sums.explain_within(sums.slack, figures));
            return Ok(is_bare || is_rounded || sums.next().is_some());
        }
        // With no word to go by, the sums must be more than a chance.
        Ok(titles.is_empty()
            && sums.any(|sums| {
                let (is_named, is_long) = (sums.named_rows == sums.rows, sums.rows > 1);
                match (size, count) {
                    (None, None) => false,
                    (None, Some(_)) => {
                        (is_named || is_long) && !is_number(row.text(0))
                            || row.cells.len() == 1 && is_long
                    }
                    (Some(_), None) if layout.quantity.is_some() && !layout.wanted.is_stock => {
                        is_named || is_long
                    }
                    (Some(_), _) => is_named && is_long && !layout.wanted.is_stock,
                }
            }))
    }

    /// Ends a group at its total, and says what was skipped.
    pub fn close(&mut self, Figures { count, .. }: Figures) -> String {
        let (agrees, group) = (self.counts(count), std::mem::take(&mut self.group));
        if agrees {
            return "the total".into();
        }
        let read = if group.rows > 0 { group.pieces } else { self.all.pieces };
        format!("a total that differs from the {} pieces above it,", rounded(read, 3))
    }
}
