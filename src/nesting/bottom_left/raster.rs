//! The cells of a stock that are wholly taken, to pass over blocked places without measuring them.
//!
//! A part has probes: points of it that lie whole cells from the corner of its box. Wherever that corner
//! stands in a cell, a probe in a taken cell proves a clash. Free cells prove nothing.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use glam::{DVec2, UVec2};

use crate::nesting::geometry::{Convex, Rect, Shape};
use crate::nesting::job::edges;
use crate::nesting::model::Model;

/// Cells along a part of middle size, and along a stock at most.
const CELLS_PER_PART: f64 = 48.0;
const MOST_CELLS_ALONG: f64 = 4096.0;
/// A strip is not marked beyond this many cells.
const MOST_CELLS: usize = 1 << 28;
const MOST_PROBES: usize = 32;
/// Probes are read in groups, since a branch costs more than a few of them.
const PROBES_AT_ONCE: usize = 4;
/// The bits that a word holds for certain, when it is read from any byte.
const ROWS_AT_ONCE: usize = 56;
const STEPS_PER_READING: u64 = 12;
const STEPS_PER_COLUMN: u64 = 40;

pub struct Raster {
    origin: DVec2,
    pitch: f64,
    rows: usize,
    /// A bit for each cell, column by column.
    taken: Vec<u8>,
    pub steps: u64,
}

/// The side of a cell, for all of a job's stock.
pub fn pitch(model: &Model) -> f64 {
    let mut sizes: Vec<f64> = model.wanted().map(|kind| kind.size).collect();
    sizes.sort_by(f64::total_cmp);
    let sides = model.stocks.iter().flat_map(|stock| stock.room.size().to_array());
    let longest = sides.filter(|side| side.is_finite()).fold(model.tolerance, f64::max);
    (sizes.get(sizes.len() / 2).unwrap_or(&0.0) / CELLS_PER_PART).max(longest / MOST_CELLS_ALONG)
}

/// Near the corners and the middles of edges, in cells from the least corner of `extent`.
pub fn probes(shape: &Shape, extent: Rect, pitch: f64) -> Vec<UVec2> {
    let places = shape.pieces.iter().flat_map(|piece| {
        let edges = edges(&piece.corners);
        edges.flat_map(move |((from, _), (to, _))| [(piece, from), (piece, from.midpoint(to))])
    });
    let count = places.clone().count();
    let probes = places.step_by(count.div_ceil(MOST_PROBES).max(1)).filter_map(|(piece, place)| {
        let cell = ((place - extent.min) / pitch).as_uvec2();
        let around =
            [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE].map(|step| cell.saturating_add(step));
        around.into_iter().find(|cell| {
            let point = extent.min + cell.as_dvec2() * pitch;
            point.cmple(extent.max).all() && piece.contains(point)
        })
    });
    let mut probes: Vec<UVec2> = probes.collect();
    // Neighbours tend to say the same, so any order is better than theirs.
    probes.sort_unstable_by_key(|probe| (probe.x << 16 ^ probe.y).wrapping_mul(0x9e37_79b9));
    probes.dedup();
    probes
}

impl Raster {
    pub fn new(room: Rect, pitch: f64) -> Self {
        let rows = (room.size().y / pitch) as usize + 2;
        Self { origin: room.min, pitch, rows, taken: Vec::new(), steps: 0 }
    }

    /// Takes the cells that lie more than `slack` within `gap` of a `piece` that stands `at` a place.
    pub fn take(&mut self, piece: &Convex, at: DVec2, gap: f64, slack: f64) {
        // Within their box, edges that move out so far stay within the gap at the corners too.
        let beside = gap * FRAC_1_SQRT_2 - slack;
        let (corner, pitch) = (self.origin - at, self.pitch);
        let bounds = piece.bounds.grown(beside).moved(-corner);
        let [first, last] =
            [(bounds.min.x / pitch).ceil(), bounds.max.x / pitch].map(|x| x as usize);
        let section = |column: usize| {
            let start = corner + DVec2::X * (column as f64 * pitch);
            let (low, high) = piece.upright_section(start, beside).unwrap_or_default();
            (low.max(bounds.min.y), high.min(bounds.max.y))
        };
        let mut left = section(first);
        for column in first..last.min(MOST_CELLS / self.rows) {
            let right = section(column + 1);
            let low = (left.0.max(right.0) / pitch).ceil() as usize;
            let high = ((left.1.min(right.1) / pitch) as usize).min(self.rows);
            if low < high {
                self.fill(column * self.rows + low..column * self.rows + high);
            }
            left = right;
            self.steps += STEPS_PER_COLUMN;
        }
    }

    fn fill(&mut self, cells: Range<usize>) {
        self.taken.resize(self.taken.len().max(cells.end / 8 + 8), 0);
        for first in cells.clone().step_by(ROWS_AT_ONCE) {
            let word = self.word(first / 8) | ones(cells.end - first) << (first % 8);
            self.taken[first / 8..][..8].copy_from_slice(&word.to_le_bytes());
        }
    }

    fn word(&self, byte: usize) -> u64 {
        let bytes = self.taken.get(byte..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes))
    }

    /// The first stretch that `probes` do not rule out, as a part's box rises from `corner` by up to
    /// `height`. It is given by how far the box has risen.
    pub fn first_opening(
        &mut self,
        probes: &[UVec2],
        corner: DVec2,
        height: f64,
    ) -> Option<Range<f64>> {
        let corner = (corner - self.origin) / self.pitch;
        let (column, end) =
            ((corner.x as usize).min(MOST_CELLS), (corner.y + height / self.pitch) as usize + 1);
        let risen = |row: usize| ((row as f64 - corner.y) * self.pitch).clamp(0.0, height);
        for row in (corner.y as usize..end).step_by(ROWS_AT_ONCE) {
            let mut open = ones(end - row);
            for group in probes.chunks(PROBES_AT_ONCE) {
                for probe in group {
                    let cell = (column + probe.x as usize) * self.rows + row + probe.y as usize;
                    open &= !(self.word(cell / 8) >> (cell % 8));
                }
                self.steps += STEPS_PER_READING;
                if open == 0 {
                    break;
                }
            }
            if open != 0 {
                let first = open.trailing_zeros();
                let after = first + (open >> first).trailing_ones();
                return Some(risen(row + first as usize)..risen(row + after as usize));
            }
        }
        None
    }
}

/// So many low bits, up to [`ROWS_AT_ONCE`].
fn ones(count: usize) -> u64 {
    (1 << count.min(ROWS_AT_ONCE)) - 1
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::nesting::arrangement::Placed;
    use crate::nesting::job::{Job, Part, Polygon, Rotations};
    use crate::nesting::kind::Grain;
    use crate::nesting::table::Table;
    use crate::nesting::testing::{frame, on_strip, part, star};
    use crate::search::Search;

    #[test]
    fn probes_rule_out_most_clashes_and_no_free_place() {
        let random = &mut Search::with_work_limit(0).random(0);
        for spacing in [0.0, 0.3, 6.0] {
            let sliver = Polygon::straight(&[(0.0, 0.0), (30.0, 1.0), (0.0, 2.0)]);
            let shapes = [frame(), sliver, star(random, 15.0, -1e6), star(random, 5.0, 0.0)];
            let parts = shapes.map(|shape| Part { rotations: Rotations::Free, ..part(shape, 1) });
            let job = Job { spacing, margin: 2.0, ..on_strip(150.0, parts.to_vec()) };
            let model = Model::new(&job);
            let (room, pitch) = (model.stocks[0].room, pitch(&model));
            let mut table = Table::new(&model, 0, Grain::Coarse);
            let mut raster = Raster::new(room, pitch);
            let (mut clashes, mut ruled_out) = (0, 0);
            for _ in 0..20_000 {
                let (kind, pose) = (random.random_range(0..4), random.random_range(0..720));
                let (shape, extent) = (table.shape(kind, pose), model.kinds[kind].extent(pose));
                let corner = room.min + 100.0 * DVec2::new(random.random(), random.random());
                let at = corner - extent.min;
                let is_open =
                    raster.first_opening(&probes(shape, extent, pitch), corner, 0.0).is_some();
                if table.first_free(shape, at, DVec2::Y, 0.0) > 0.0 {
                    (clashes, ruled_out) = (clashes + 1, ruled_out + u32::from(!is_open));
                    continue;
                }
                assert!(is_open, "kind {kind} in pose {pose} at {at}, with spacing {spacing}");
                if table.parts.len() < 12 {
                    table.place(Placed { kind, pose, at });
                    shape
                        .pieces
                        .iter()
                        .for_each(|piece| raster.take(piece, at, spacing, model.slack));
                }
            }
            assert!(clashes < 19_500 && ruled_out > clashes / 2, "{ruled_out} of {clashes}");
        }
    }
}
