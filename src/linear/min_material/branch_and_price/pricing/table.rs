//! Upper bounds on what the pieces from some index on can add to a pattern, by dynamic programming.
//!
//! Room is counted in cells of a power of two, values are rounded up into 32 bits, and a band of pieces
//! may share the row of its longest. All three only relax the knapsack, so the bounds hold on any grid; a
//! finer grid makes them tighter.

use fearless_simd::{Level, dispatch};

use super::Candidate;
use crate::linear::min_material::branch_and_price::parameters::{
    CELLS_PER_STEP, STEPS_PER_TABLE_ROW,
};
use crate::linear::model::Room;

/// Sums stay within this many bits, so that adding one to `UNREACHABLE` cannot overflow.
const VALUE_BITS: u32 = 29;
const UNREACHABLE: i32 = -(1 << 30);

#[derive(Default)]
pub struct BoundTable {
    cells: Vec<i32>,
    /// That of each candidate, and last the row of none.
    rows: Vec<Row>,
    scratch: Vec<i32>,
    grid_shift: u32,
    value_shift: u32,
    /// Taken off each piece's value, and given back for each knife that is left.
    toll: i64,
    counts_lengths: bool,
}

#[derive(Clone, Copy)]
struct Row {
    start: usize,
    /// From one layer to the next; 0 if one serves any number of knives.
    stride: usize,
}

/// What the table must cover.
pub struct Frame {
    pub capacity: u64,
    /// The most room that a pattern may leave, if that is limited.
    pub window: Option<u64>,
    pub toll: i64,
    /// One for each number of knives or of lengths that can be left, or 1 if neither is counted.
    pub layers: usize,
    pub counts_lengths: bool,
    pub grid_shift: u32,
    /// Neighbouring candidates that share one row. It must be 1 where lengths are counted.
    pub band: usize,
}

impl BoundTable {
    /// Holds where a candidate at or before `from` is already in the pattern.
    #[inline]
    pub fn bound(&self, from: usize, room: Room) -> i64 {
        let layer = if self.counts_lengths { room.lengths() } else { room.pieces() };
        let (room, knives) = (room.length, room.pieces());
        let Row { start, stride } = self.rows[from];
        let cell = self.cells[start + stride * layer as usize + (room >> self.grid_shift) as usize];
        (i64::from(cell) << self.value_shift) + self.toll.wrapping_mul(knives as i64)
    }

    /// Returns the steps taken.
    pub fn fill(&mut self, candidates: &[Candidate], frame: &Frame) -> u64 {
        (self.grid_shift, self.toll, self.counts_lengths) =
            (frame.grid_shift, frame.toll, frame.counts_lengths);
        self.value_shift = value_shift(candidates, frame);
        let width = |room: u64| (room >> frame.grid_shift) as usize + 1;
        let layers = frame.layers;
        let stride = |width: usize| if layers > 1 { width } else { 0 };
        let widest = width(frame.capacity);
        let mut end = layers * widest;
        self.cells
            .resize(self.cells.len().max(end * (candidates.len().div_ceil(frame.band) + 1)), 0);
        self.scratch.resize(end, 0);
        let open = width(frame.window.unwrap_or(u64::MAX).min(frame.capacity));
        for layer in self.cells[..end].chunks_exact_mut(widest) {
            layer[..open].fill(0);
            layer[open..].fill(UNREACHABLE);
        }
        let mut last = Row { start: 0, stride: stride(widest) };
        self.rows.clear();
        self.rows.resize(candidates.len() + 1, last);

        let mut steps = 0;
        for (number, band) in candidates.chunks(frame.band).enumerate().rev() {
            let (index, shortest) = (number * frame.band, &band[band.len() - 1]);
            // A pattern that reads this row already has a piece at least as long as the shortest.
            let room = frame.capacity - shortest.size;
            let width = width(room);
            let (earlier, later) = self.cells.split_at_mut(end);
            // Each bundle reads what the last one wrote, so the two take turns.
            let (mut row, mut spare) =
                (&mut self.scratch[..layers * width], &mut later[..layers * width]);
            let mut passes = 0;
            for bundle in band.iter().flat_map(|candidate| bundles(candidate, room, frame.toll)) {
                if bundle.value <= 0 && frame.window.is_none() {
                    continue;
                }
                let value = -(-bundle.value >> self.value_shift) as i32;
                let offset = (bundle.size >> frame.grid_shift) as usize;
                // With a window, less room is not always worse, and it may fall in either cell.
                let straddles =
                    frame.window.is_some() && bundle.size.trailing_zeros() < frame.grid_shift;
                std::mem::swap(&mut row, &mut spare);
                let (source, source_stride) = if passes > 0 {
                    (&*spare, stride(width))
                } else {
                    (&earlier[last.start..], last.stride)
                };
                let source = |knives: usize| &source[knives * source_stride..][..width];
                let used =
                    if layers > 1 && !frame.counts_lengths { bundle.count as usize } else { 0 };
                for knives in 0..layers {
                    let layer = &mut row[knives * width..][..width];
                    let Some(left) = knives.checked_sub(used) else {
                        layer.copy_from_slice(source(knives));
                        continue;
                    };
                    add_bundle(layer, source(knives), source(left), offset, value);
                    if straddles {
                        raise(layer, source(left), offset + 1, value);
                    }
                }
                passes += 1;
            }
            let written = passes > 0;
            if written && passes % 2 == 0 {
                spare.copy_from_slice(row);
                row = spare;
            }
            // Any number of copies take one length, unless a twin may have taken it already.
            let follows_twin = index > 0 && candidates[index - 1].size == shortest.size;
            if written && frame.counts_lengths && !follows_twin {
                let without =
                    |lengths: usize| &earlier[last.start + lengths * last.stride..][..width];
                row.copy_within(..(layers - 1) * width, width);
                row[..width].copy_from_slice(without(0));
                for (lengths, layer) in row.chunks_exact_mut(width).enumerate().skip(1) {
                    raise(layer, without(lengths), 0, 0);
                }
                passes += 1;
            }
            steps += passes * layers * (width / CELLS_PER_STEP + STEPS_PER_TABLE_ROW);
            if written {
                last = Row { start: end, stride: stride(width) };
                end += row.len();
            }
            self.rows[index..][..band.len()].fill(last);
        }
        steps as u64
    }
}

struct Bundle {
    count: u64,
    size: u64,
    value: i64,
}

/// Bundles of 1, 2, 4, … copies, whose subsets make up every count that fits.
/// The first copy stands alone if it can earn a bonus.
fn bundles(candidate: &Candidate, room: u64, toll: i64) -> impl Iterator<Item = Bundle> {
    let Candidate { size, value, bonus, .. } = *candidate;
    let mut left = candidate.limit.min(room / size);
    let first =
        (bonus > 0 && left > 0).then_some(Bundle { count: 1, size, value: value - toll + bonus });
    left -= u64::from(first.is_some());
    first.into_iter().chain((0..).map_while(move |power| {
        let count = left.min(1 << power);
        left -= count;
        (count > 0).then(|| Bundle {
            count,
            size: size * count,
            value: (value - toll) * count as i64,
        })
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

fn add_bundle(row: &mut [i32], without: &[i32], rest: &[i32], offset: usize, value: i32) {
    dispatch!(Level::new(), _ => {
        row[..offset].copy_from_slice(&without[..offset]);
        for ((cell, without), rest) in row[offset..].iter_mut().zip(&without[offset..]).zip(rest) {
            *cell = (*without).max(rest + value);
        }
    })
}

fn raise(row: &mut [i32], source: &[i32], offset: usize, value: i32) {
    dispatch!(Level::new(), _ => {
        for (cell, rest) in row[offset..].iter_mut().zip(source) {
            *cell = (*cell).max(rest + value);
        }
    })
}
