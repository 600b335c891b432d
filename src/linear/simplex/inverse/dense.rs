//! The inverse written out, by column.
//!
//! A cutting pattern has few entries, so solving for it adds up a few columns; an update skips the
//! columns where the pivot row is 0, which include all those of slack rows.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

use super::Byproduct;
use super::lanes::{LANES, Lanes, add_multiple, add_squares, dot, load, padded, total, zeros};

/// One cache line.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
struct Block(Lanes);

#[derive(Clone, Default)]
pub struct Dense {
    size: usize,
    /// The distance between columns: a multiple of the lanes, with zeros as padding.
    stride: usize,
    /// Empty while released.
    blocks: Vec<Block>,
    updates: usize,
}

impl Dense {
    /// `solve` writes the column of a row.
    pub fn new(size: usize, solve: impl Fn(usize, &mut Vec<f64>)) -> Self {
        let (mut inverse, mut solved) = (Self::zeroed(size, 0), Vec::new());
        for (row, column) in inverse.cells_mut().chunks_exact_mut(padded(size)).enumerate() {
            solve(row, &mut solved);
            column.copy_from_slice(&solved);
        }
        inverse
    }

    pub fn usual_pivot_steps(size: usize) -> u64 {
        (size * size / 5) as u64
    }

    fn zeroed(size: usize, updates: usize) -> Self {
        let stride = padded(size);
        Self { size, stride, blocks: vec![Block::default(); size * stride / LANES], updates }
    }

    fn cells(&self) -> &[f64] {
        cast_slice(&self.blocks)
    }

    fn cells_mut(&mut self) -> &mut [f64] {
        cast_slice_mut(&mut self.blocks)
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn covers(&self, size: usize) -> bool {
        self.size == size && self.stride > 0
    }

    pub fn updates(&self) -> usize {
        self.updates
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.cells())
    }

    /// Steps for one pass over `columns` columns.
    pub fn steps(&self, columns: usize) -> u64 {
        (columns * (self.stride / 3 + 4)) as u64
    }

    fn column(&self, row: usize) -> &[f64] {
        &self.cells()[row * self.stride..][..self.stride]
    }

    pub fn copy_row(&self, position: usize, row: &mut Vec<f64>) {
        row.clear();
        row.extend(self.cells()[position..].iter().step_by(self.stride));
    }

    pub fn solve(&self, entries: impl Iterator<Item = (usize, f64)>, result: &mut Vec<f64>) {
        result.clear();
        result.resize(self.stride, 0.0);
        for (row, value) in entries.filter(|&(_, value)| value != 0.0) {
            add_multiple(result, self.column(row), value);
        }
    }

    pub fn solve_transposed(&self, by_position: &[f64]) -> Vec<f64> {
        (0..self.size).map(|row| dot(self.column(row), by_position)).collect()
    }

    pub fn row_weights(&self) -> Vec<f64> {
        let mut weights = zeros(self.size);
        add_squares(&mut weights, self.cells());
        weights
    }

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

/// Returns the number of columns passed over.
fn eliminate(
    cells: &mut [Block],
    position: usize,
    entering: &[f64],
    pivot_row: &[f64],
    mut byproduct: Byproduct,
) -> usize {
    dispatch!(Level::new(), simd => {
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
                    for (block, entering) in blocks {
                        block.0 = (load(simd, &block.0) - load(simd, entering) * factor).into();
                    }
                }
                Byproduct::RowOverlaps(overlaps) => {
                    for ((block, entering), overlaps) in blocks.zip(overlaps.as_chunks_mut().0) {
                        let old = load(simd, &block.0);
                        *overlaps = (load(simd, overlaps) + old * in_row).into();
                        block.0 = (old - load(simd, entering) * factor).into();
                    }
                }
                Byproduct::ColumnOverlaps(overlaps) if in_row == 0.0 && !overlaps[row][1].is_nan() => {
                    continue;
                }
                Byproduct::ColumnOverlaps(overlaps) => {
                    let mut sums = f64x8::splat(simd, 0.0);
                    for (block, entering) in blocks {
                        let (old, entering) = (load(simd, &block.0), load(simd, entering));
                        sums += old * entering;
                        block.0 = (old - entering * factor).into();
                    }
                    overlaps[row][1] = total(sums);
                }
            }
            column[position / LANES].0[position % LANES] = factor;
            passes += 1;
        }
        passes
    })
}
