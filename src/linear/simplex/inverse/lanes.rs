//! Arithmetic on padded vectors. Sums run in fixed lanes and without fused multiplication, so every
//! CPU gives the same bits.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

pub const LANES: usize = 8;

pub type Lanes = [f64; LANES];

pub fn padded(size: usize) -> usize {
    size.next_multiple_of(LANES).max(LANES)
}

pub fn zeros(size: usize) -> Vec<f64> {
    vec![0.0; padded(size)]
}

pub fn add_multiple(sum: &mut [f64], column: &[f64], factor: f64) {
    dispatch!(Level::new(), _ => {
        sum.iter_mut().zip(column).for_each(|(sum, cell)| *sum += factor * cell);
    })
}

/// `columns` holds whole vectors, one after another.
pub fn add_squares(sums: &mut [f64], columns: &[f64]) {
    dispatch!(Level::new(), _ => {
        for column in columns.chunks_exact(sums.len()) {
            sums.iter_mut().zip(column).for_each(|(sum, cell)| *sum += cell * cell);
        }
    })
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    dispatch!(Level::new(), simd => {
        let mut sums = f64x8::splat(simd, 0.0);
        for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
            sums += load(simd, a) * load(simd, b);
        }
        total(sums)
    })
}

/// Loops over [`Lanes`] must use vectors. Left with arrays, the compiler may gather one lane from each
/// of several arrays, which takes three times as long.
#[inline(always)]
pub fn load<S: Simd>(simd: S, lanes: &Lanes) -> f64x8<S> {
    f64x8::load_array_ref(simd, lanes)
}

#[inline(always)]
pub fn total<S: Simd>(sums: f64x8<S>) -> f64 {
    ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]))
}
