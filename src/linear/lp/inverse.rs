//! The inverse of the basis, dense and stored by column.
//!
//! A cutting pattern has few entries, so solving for it adds up a few columns; an update skips the
//! columns where the pivot row is 0, which include all those of slack rows. Sums run in fixed lanes
//! and without fused multiplication, so every CPU gives the same bits.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use multiversion::multiversion;

const LANES: usize = 8;
/// Entries of the pivot row below this are rounding noise.
const NEGLIGIBLE: f64 = 1e-13;

type Lanes = [f64; LANES];

/// One cache line.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
struct Block(Lanes);

/// What a pivot also works out from the old inverse, while each column is at hand.
pub enum Byproduct<'a> {
    Nothing,
    /// Adds the product of each row with the pivot row.
    RowOverlaps(&'a mut [f64]),
    /// Sets the second of each pair to that column's product with the entering one. Pairs that
    /// already have a number there may be left as they are.
    ColumnOverlaps(&'a mut [[f64; 2]]),
}

#[derive(Clone, Default)]
pub struct Inverse {
    size: usize,
    /// The distance between columns: a multiple of the lanes, with zeros as padding.
    stride: usize,
    /// Empty while released.
    blocks: Vec<Block>,
    updates: usize,
}

impl Inverse {
    pub fn identity(size: usize) -> Self {
        let mut inverse = Self::zeroed(size, 0);
        let diagonal = inverse.stride + 1;
        inverse.cells_mut().iter_mut().step_by(diagonal).for_each(|cell| *cell = 1.0);
        inverse
    }

    fn zeroed(size: usize, updates: usize) -> Self {
        let stride = size.next_multiple_of(LANES).max(LANES);
        Self { size, stride, blocks: vec![Block::default(); size * stride / LANES], updates }
    }

    fn cells(&self) -> &[f64] {
        cast_slice(&self.blocks)
    }

    fn cells_mut(&mut self) -> &mut [f64] {
        cast_slice_mut(&mut self.blocks)
    }

    /// Whether this is the inverse of a basis of `size` rows, rather than released.
    pub fn covers(&self, size: usize) -> bool {
        self.size == size && self.stride > 0
    }

    /// Pivots since the inverse was last computed afresh.
    pub fn updates(&self) -> usize {
        self.updates
    }

    pub fn mark_fresh(&mut self) {
        self.updates = 0;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.cells())
    }

    /// Steps for one pass over `columns` columns.
    pub fn steps(&self, columns: usize) -> u64 {
        (columns * (self.stride / 3 + 4)) as u64
    }

    /// Padded like a column.
    pub fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.stride]
    }

    pub fn column(&self, row: usize) -> &[f64] {
        &self.cells()[row * self.stride..][..self.stride]
    }

    pub fn copy_row(&self, position: usize, row: &mut Vec<f64>) {
        row.clear();
        let cells = self.cells()[position..].iter().step_by(self.stride);
        row.extend(cells.map(|&cell| if cell.abs() < NEGLIGIBLE { 0.0 } else { cell }));
    }

    /// The inverse times a sparse vector of (row, value), padded like a column.
    pub fn solve(&self, entries: impl Iterator<Item = (usize, f64)>, result: &mut Vec<f64>) {
        result.clear();
        result.resize(self.stride, 0.0);
        for (row, value) in entries.filter(|&(_, value)| value != 0.0) {
            add_multiple(result, self.column(row), value);
        }
    }

    /// The squared length of each row.
    pub fn row_weights(&self) -> Vec<f64> {
        let mut weights = self.zeros();
        add_squares(&mut weights, self.cells());
        weights
    }

    /// Brings in the variable whose solved column is `entering`, at the position whose row is
    /// `pivot_row`. Returns the steps taken.
    pub fn pivot(
        &mut self,
        position: usize,
        entering: &[f64],
        pivot_row: &[f64],
        byproduct: Byproduct,
    ) -> u64 {
        self.updates += 1;
        let passes = eliminate(&mut self.blocks, position, entering, pivot_row, byproduct);
        self.steps(passes)
    }

    /// Adds a row with a basic logical; `of_basics` are its (position, coefficient) pairs.
    pub fn grow(&mut self, of_basics: &[(usize, f64)]) {
        let size = self.size;
        if size == self.stride {
            let mut wider = Self::zeroed(size + 1, self.updates);
            let stride = wider.stride;
            for (row, column) in wider.cells_mut().chunks_exact_mut(stride).take(size).enumerate() {
                column[..size].copy_from_slice(self.column(row));
            }
            *self = wider;
        }
        let stride = self.stride;
        self.size = size + 1;
        self.blocks.resize(self.size * stride / LANES, Block::default());
        for column in self.cells_mut().chunks_exact_mut(stride) {
            column[size] =
                -of_basics.iter().map(|&(position, value)| value * column[position]).sum::<f64>();
        }
        self.cells_mut()[size * (stride + 1)] = 1.0;
    }

    /// Keeps the given rows and positions; those left out must belong to basic logicals.
    pub fn shrink(&mut self, rows: &[usize], positions: &[usize]) {
        let mut smaller = Self::zeroed(rows.len(), self.updates);
        let stride = smaller.stride;
        for (kept, &row) in smaller.cells_mut().chunks_exact_mut(stride).zip(rows) {
            let column = self.column(row);
            kept.iter_mut().zip(positions).for_each(|(cell, &position)| *cell = column[position]);
        }
        *self = smaller;
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_multiple(sum: &mut [f64], column: &[f64], factor: f64) {
    sum.iter_mut().zip(column).for_each(|(sum, cell)| *sum += factor * cell);
}

#[multiversion(targets("x86_64+avx2"))]
fn add_squares(sums: &mut [f64], cells: &[f64]) {
    for column in cells.chunks_exact(sums.len()) {
        sums.iter_mut().zip(column).for_each(|(sum, cell)| *sum += cell * cell);
    }
}

/// Returns the number of columns passed over.
#[multiversion(targets("x86_64+avx2"))]
fn eliminate(
    cells: &mut [Block],
    position: usize,
    entering: &[f64],
    pivot_row: &[f64],
    mut byproduct: Byproduct,
) -> usize {
    let (scale, mut passes) = (1.0 / entering[position], 0);
    let (entering, _) = entering.as_chunks::<LANES>();
    for (row, (column, &in_row)) in
        cells.chunks_exact_mut(entering.len()).zip(pivot_row).enumerate()
    {
        let factor = in_row * scale;
        let blocks = column.iter_mut().zip(entering);
        match &mut byproduct {
            Byproduct::Nothing | Byproduct::RowOverlaps(_) if in_row == 0.0 => continue,
            Byproduct::Nothing => {
                blocks.for_each(|(block, entering)| block.0 = plus(&block.0, -factor, entering))
            }
            Byproduct::RowOverlaps(overlaps) => {
                for ((block, entering), overlaps) in blocks.zip(overlaps.as_chunks_mut::<LANES>().0)
                {
                    *overlaps = plus(overlaps, in_row, &block.0);
                    block.0 = plus(&block.0, -factor, entering);
                }
            }
            Byproduct::ColumnOverlaps(overlaps) if in_row == 0.0 => {
                if !overlaps[row][1].is_nan() {
                    continue;
                }
                overlaps[row][1] = total(blocks.fold([0.0; LANES], |sums, (block, entering)| {
                    plus_products(&sums, &block.0, entering)
                }));
            }
            Byproduct::ColumnOverlaps(overlaps) => {
                let mut sums = [0.0; LANES];
                for (block, entering) in blocks {
                    sums = plus_products(&sums, &block.0, entering);
                    block.0 = plus(&block.0, -factor, entering);
                }
                overlaps[row][1] = total(sums);
            }
        }
        column[position / LANES].0[position % LANES] = factor;
        passes += 1;
    }
    passes
}

/// The product of two padded vectors.
#[multiversion(targets("x86_64+avx2"))]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let pairs = a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0);
    total(pairs.fold([0.0; LANES], |sums, (a, b)| plus_products(&sums, a, b)))
}

#[inline(always)]
fn plus(sums: &Lanes, factor: f64, values: &Lanes) -> Lanes {
    std::array::from_fn(|lane| sums[lane] + factor * values[lane])
}

#[inline(always)]
fn plus_products(sums: &Lanes, a: &Lanes, b: &Lanes) -> Lanes {
    std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane])
}

#[inline(always)]
fn total(sums: Lanes) -> f64 {
    ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]))
}
