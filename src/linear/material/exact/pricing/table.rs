//! Upper bounds on what the pieces from some index on can add to a pattern, by dynamic programming.
//!
//! Room is counted in cells of a power of two, and values are rounded up into 32 bits. Both only
//! relax the knapsack, so the bounds hold on any grid; a finer grid makes them tighter.

use multiversion::multiversion;

use super::Candidate;

/// Sums stay within this many bits, so that adding one to `UNREACHABLE` cannot overflow.
const VALUE_BITS: u32 = 29;
const UNREACHABLE: i32 = -(1 << 30);

#[derive(Default)]
pub struct Table {
    cells: Vec<i32>,
    /// Where the row of each candidate starts, and last the row of none.
    starts: Vec<usize>,
    scratch: Vec<i32>,
    grid_shift: u32,
    value_shift: u32,
    /// Taken off each piece's value, and given back for each knife that is left.
    toll: i64,
}

/// What the table must cover.
pub struct Frame {
    pub capacity: u64,
    /// The most room that a pattern may leave, if that is limited.
    pub window: Option<u64>,
    pub toll: i64,
    pub grid_shift: u32,
}

impl Table {
    /// Holds where a candidate at or before `from` is already in the pattern.
    #[inline]
    pub fn bound(&self, from: usize, room: u64, knives: u64) -> i64 {
        let cell = self.cells[self.starts[from] + (room >> self.grid_shift) as usize];
        (i64::from(cell) << self.value_shift) + self.toll.wrapping_mul(knives as i64)
    }

    /// Returns the steps taken.
    pub fn fill(&mut self, candidates: &[Candidate], frame: &Frame) -> u64 {
        (self.grid_shift, self.toll) = (frame.grid_shift, frame.toll);
        self.value_shift = value_shift(candidates, frame);
        let width = |room: u64| (room >> frame.grid_shift) as usize + 1;
        let needed = width(frame.capacity) * (candidates.len() + 1);
        self.cells.resize(self.cells.len().max(needed), 0);
        self.scratch.resize(width(frame.capacity), 0);
        let open = width(frame.window.unwrap_or(u64::MAX).min(frame.capacity));
        self.cells[..open].fill(0);
        self.cells[open..width(frame.capacity)].fill(UNREACHABLE);
        self.starts.clear();
        self.starts.resize(candidates.len() + 1, 0);

        let mut start = 0;
        let mut end = width(frame.capacity);
        let mut steps = 0;
        for (index, candidate) in candidates.iter().enumerate().rev() {
            // A pattern that reads this row already has a piece at least as long as this one.
            let room = frame.capacity - candidate.size;
            let (earlier, later) = self.cells.split_at_mut(end);
            let row = &mut later[..width(room)];
            let spare = &mut self.scratch[..width(room)];
            let mut written = false;
            for (size, value) in bundles(candidate, room, frame.toll) {
                if value <= 0 && frame.window.is_none() {
                    continue;
                }
                let value = -(-value >> self.value_shift) as i32;
                let offset = (size >> frame.grid_shift) as usize;
                if written {
                    spare.copy_from_slice(row);
                }
                let source = if written { &*spare } else { &earlier[start..][..row.len()] };
                add_bundle(row, source, offset, value);
                if frame.window.is_some() && size.trailing_zeros() < frame.grid_shift {
                    // Less room is not always worse here, and the room left may fall in either cell.
                    raise(row, source, offset + 1, value);
                }
                (written, steps) = (true, steps + row.len() / 6 + 20);
            }
            if written {
                (start, end) = (end, end + row.len());
            }
            self.starts[index] = start;
        }
        steps as u64
    }
}

/// (size, value) of bundles of 1, 2, 4, … copies, whose subsets make up every count that fits.
/// The first copy stands alone if it can earn a bonus.
fn bundles(candidate: &Candidate, room: u64, toll: i64) -> impl Iterator<Item = (u64, i64)> {
    let Candidate { size, value, bonus, .. } = *candidate;
    let mut left = candidate.limit.min(room / size);
    let first = (bonus > 0 && left > 0).then_some((size, value - toll + bonus));
    left -= u64::from(first.is_some());
    first.into_iter().chain((0..).map_while(move |power| {
        let count = left.min(1 << power);
        left -= count;
        (count > 0).then(|| (size * count, (value - toll) * count as i64))
    }))
}

/// The least shift that fits every sum that the table can form into its bits.
fn value_shift(candidates: &[Candidate], frame: &Frame) -> u32 {
    let (mut all, mut weightless, mut densest) = (0.0, 0.0, 0.0f64);
    for candidate in candidates {
        let value = (candidate.value - frame.toll).abs() as f64;
        all += value * candidate.limit as f64 + candidate.bonus as f64;
        weightless += candidate.bonus as f64;
        match candidate.size >> frame.grid_shift {
            0 => weightless += value * candidate.limit as f64,
            cells => densest = densest.max(value / cells as f64),
        }
    }
    let most = all.min(weightless + densest * (frame.capacity >> frame.grid_shift) as f64);
    (u64::BITS - (most as u64).leading_zeros()).saturating_sub(VALUE_BITS)
}

#[multiversion(targets("x86_64+avx2"))]
fn add_bundle(row: &mut [i32], source: &[i32], offset: usize, value: i32) {
    row[..offset].copy_from_slice(&source[..offset]);
    for ((cell, without), rest) in row[offset..].iter_mut().zip(&source[offset..]).zip(source) {
        *cell = (*without).max(rest + value);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn raise(row: &mut [i32], source: &[i32], offset: usize, value: i32) {
    for (cell, rest) in row[offset..].iter_mut().zip(source) {
        *cell = (*cell).max(rest + value);
    }
}
