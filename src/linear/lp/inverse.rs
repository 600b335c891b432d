//! The inverse of the basis, dense and stored by column.
//!
//! A cutting pattern has few entries, so solving for it adds up a few columns; an update skips the
//! columns where the pivot row is 0, which include all those of slack rows. Sums run in fixed lanes
//! and without fused multiplication, so every CPU gives the same bits.

use multiversion::multiversion;

const LANES: usize = 8;
/// Entries of the pivot row below this are rounding noise.
const NEGLIGIBLE: f64 = 1e-13;

#[derive(Clone, Default)]
pub struct Inverse {
    size: usize,
    /// The distance between columns: a multiple of the lanes, with zeros as padding.
    stride: usize,
    /// Empty while released.
    cells: Vec<f64>,
    updates: usize,
}

impl Inverse {
    pub fn identity(size: usize) -> Self {
        let stride = size.next_multiple_of(LANES).max(LANES);
        let mut cells = vec![0.0; size * stride];
        cells.iter_mut().step_by(stride + 1).for_each(|cell| *cell = 1.0);
        Self { size, stride, cells, updates: 0 }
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
        size_of_val(&self.cells[..])
    }

    /// Steps for one pass over `columns` columns.
    pub fn steps(&self, columns: usize) -> u64 {
        (columns * (self.stride / 6 + 2)) as u64
    }

    /// Padded like a column.
    pub fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.stride]
    }

    pub fn column(&self, row: usize) -> &[f64] {
        &self.cells[row * self.stride..][..self.stride]
    }

    pub fn copy_row(&self, position: usize, row: &mut Vec<f64>) {
        row.clear();
        let cells = self.cells[position..].iter().step_by(self.stride);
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
        add_squares(&mut weights, &self.cells);
        weights
    }

    /// Brings in the variable whose solved column is `entering`, at the position whose row is
    /// `pivot_row`. Returns the steps taken.
    pub fn pivot(&mut self, position: usize, entering: &[f64], pivot_row: &[f64]) -> u64 {
        self.updates += 1;
        let touched = eliminate(&mut self.cells, position, entering, pivot_row);
        self.steps(touched)
    }

    /// Adds a row with a basic logical; `of_basics` are its (position, coefficient) pairs.
    pub fn grow(&mut self, of_basics: &[(usize, f64)]) {
        if self.size == self.stride {
            let mut cells = Vec::with_capacity((self.size + LANES).pow(2));
            for column in self.cells.chunks_exact(self.stride) {
                cells.extend(column.iter().chain(&[0.0; LANES]));
            }
            (self.cells, self.stride) = (cells, self.stride + LANES);
        }
        for column in self.cells.chunks_exact_mut(self.stride) {
            column[self.size] =
                -of_basics.iter().map(|&(position, value)| value * column[position]).sum::<f64>();
        }
        self.cells.resize((self.size + 1) * self.stride, 0.0);
        self.cells[self.size * (self.stride + 1)] = 1.0;
        self.size += 1;
    }

    /// Keeps the given rows and positions; those left out must belong to basic logicals.
    pub fn shrink(&mut self, rows: &[usize], positions: &[usize]) {
        let stride = rows.len().next_multiple_of(LANES).max(LANES);
        let mut cells = Vec::with_capacity(rows.len() * stride);
        for (written, &row) in rows.iter().enumerate() {
            let column = self.column(row);
            cells.extend(positions.iter().map(|&position| column[position]));
            cells.resize((written + 1) * stride, 0.0);
        }
        *self = Self { size: rows.len(), stride, cells, updates: self.updates };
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

#[multiversion(targets("x86_64+avx2"))]
fn eliminate(cells: &mut [f64], position: usize, entering: &[f64], pivot_row: &[f64]) -> usize {
    let (scale, mut touched) = (1.0 / entering[position], 0);
    let (entering_lanes, _) = entering.as_chunks::<LANES>();
    for (column, &in_row) in cells.chunks_exact_mut(entering.len()).zip(pivot_row) {
        if in_row != 0.0 {
            let factor = in_row * scale;
            for (cells, entering) in
                column.as_chunks_mut::<LANES>().0.iter_mut().zip(entering_lanes)
            {
                *cells = std::array::from_fn(|lane| cells[lane] - factor * entering[lane]);
            }
            column[position] = factor;
            touched += 1;
        }
    }
    touched
}

/// The product of two padded vectors.
#[multiversion(targets("x86_64+avx2"))]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]))
}
