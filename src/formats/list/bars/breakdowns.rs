//! Columns that say what a row's pieces are for, as "Post ×2, Rail 560×1" does beside a quantity of 3.

use super::reading::Reading;
use crate::formats::list::column::Column;

const TIMES: [char; 3] = ['x', '×', '*'];

impl Reading<'_> {
    /// Keeps such a column out of the material, where its `560×1` would pass for a section.
    pub(super) fn set_breakdowns_aside(&mut self, quantities: &[Option<u32>]) {
        let items = self.items;
        let is_breakdown = |column: &Column| {
            let texts = || items.iter().map(|item| item.text(column.index));
            // "Stud 2x4" may be needed four times by chance.
            let counts_name = |text: &str| {
                text.rsplit_once(TIMES)
                    .is_some_and(|(name, _)| name.trim_end().ends_with(char::is_alphabetic))
            };
            !column.holds_numbers()
                && texts()
                    .zip(quantities)
                    .all(|(text, &count)| count.is_some() && sum(text) == count)
                && texts().any(counts_name)
                && quantities.windows(2).any(|pair| pair[0] != pair[1])
        };
        self.columns.retitle(is_breakdown, "quantity");
    }
}

fn sum(text: &str) -> Option<u32> {
    text.split([',', ';', '、', '，', '；']).try_fold(0, |sum: u32, entry| {
        sum.checked_add(entry.rsplit_once(TIMES)?.1.trim().parse().ok()?)
    })
}
