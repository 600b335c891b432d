//! The knapsack of [`super::filling`] by dynamic programming, for short bars with many pieces on them.

use multiversion::multiversion;

use super::filling::Offer;
use crate::linear::problem::Bar;

/// Every count up to this is tried. Above it, only the top few and their halves.
const SMALL_COUNT: u64 = 6;
const CELLS_PER_STEP: u64 = 7;

/// Row r holds the best value of the first r offers, for each length of bar.
#[derive(Default)]
pub struct Table {
    cells: Vec<f32>,
}

fn counts(most: u64) -> impl Iterator<Item = u64> {
    let next = move |&count: &u64| {
        Some(if count <= SMALL_COUNT || most - count < 2 { count - 1 } else { count / 2 + 1 })
    };
    std::iter::successors(Some(most), move |count| next(count).filter(|&count| count > 0))
}

#[multiversion(targets("x86_64+avx2"))]
fn improve(row: &mut [f32], before: &[f32], value: f32) {
    for (cell, before) in row.iter_mut().zip(before) {
        *cell = if before + value > *cell { before + value } else { *cell };
    }
}

impl Table {
    pub fn steps(offers: &[Offer], capacity: u64) -> u64 {
        let passes: u64 = offers.iter().map(|offer| 1 + offer.most.min(2 * SMALL_COUNT)).sum();
        passes.saturating_mul(capacity / CELLS_PER_STEP + 15)
    }

    /// Puts the best pattern in `best`, however many pieces it has, and returns its value.
    pub fn fill(
        &mut self,
        offers: &[Offer],
        bar: &Bar,
        value: &impl Fn(u32, u64) -> f32,
        best: &mut Vec<(u32, u32)>,
    ) -> f32 {
        let width = bar.capacity as usize + 1;
        self.cells.resize(self.cells.len().max(width * (offers.len() + 1)), 0.0);
        // The empty pattern, on every length that is an allowed leftover.
        self.cells[..width].fill(f32::NEG_INFINITY);
        self.cells[..width - bar.min_fill as usize].fill(0.0);
        let fitting = |offer: &Offer| counts(offer.most.min(bar.capacity / offer.size).max(1));
        for (row, offer) in offers.iter().enumerate() {
            let (before, after) = self.cells[row * width..][..2 * width].split_at_mut(width);
            after.copy_from_slice(before);
            for count in fitting(offer) {
                let length = ((count * offer.size) as usize).min(width);
                improve(&mut after[length..], before, value(offer.piece, count));
            }
        }
        best.clear();
        let mut fill = width - 1;
        for (row, offer) in offers.iter().enumerate().rev() {
            let before = &self.cells[row * width..];
            let after = self.cells[(row + 1) * width + fill];
            if after > before[fill] {
                let leads_here = |&count: &u64| {
                    let rest = fill.checked_sub((count * offer.size) as usize);
                    rest.is_some_and(|rest| before[rest] + value(offer.piece, count) == after)
                };
                let count = fitting(offer).find(leads_here).unwrap_or(0);
                best.push((offer.piece, count as u32));
                fill -= (count * offer.size) as usize;
            }
        }
        self.cells[offers.len() * width + width - 1]
    }
}
