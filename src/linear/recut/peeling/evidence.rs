//! How unlikely a run is to be an accident, in bits.
//!
//! This is the principle of minimum description length. Naming a run's repeat and its pieces costs bits.
//! Each quantity that the run meets saves the bits of that quantity, as does one that it brings down to
//! another piece's. A tight fit saves the bits of a length.

use rand::RngExt;
use rustc_hash::FxHashSet;

use crate::linear::model::{Piece, Problem};
use crate::linear::recut::parameters::{
    BITS_PER_COPY, FINEST_FIT, FINISHING_WEIGHT, FIT_WEIGHT, LOOSE_FITS, LOOSEST_FIT,
    ODDS_AGAINST_AN_END, REPEAT_WEIGHT, RUNS_PER_LENGTH,
};
use crate::linear::recut::sampling::rough_log;
use crate::search::Random;

/// Small quantities tell little, so no one weighing suits every job. Each beam draws its own.
#[derive(Clone, Copy)]
pub struct Weights {
    finishing: f32,
    repeat: f32,
    fit: f32,
    /// Whether every leftover up to the job's average counts as equally tight.
    has_loose_fits: bool,
}

impl Weights {
    /// For large quantities, which need only the narrowest beams.
    pub const PLAIN: Self = Self { finishing: 0.3, repeat: 1.0, fit: 1.0, has_loose_fits: false };

    pub fn draw(random: &mut Random) -> Self {
        let [finishing, repeat, fit] =
            [FINISHING_WEIGHT, REPEAT_WEIGHT, FIT_WEIGHT].map(|range| random.random_range(range));
        Self { finishing, repeat, fit, has_loose_fits: random.random_bool(LOOSE_FITS) }
    }
}

/// For the runs of one node.
pub struct Evidence {
    weights: Weights,
    /// What it costs to name one of the unfinished pieces.
    pub naming: f32,
    mean_size: f32,
    /// Any leftover well under this is as good as none.
    tight_leftover: f32,
    /// Each of the later runs has to fit into what is left of the spare length.
    per_wasted_length: f32,
    /// The quantities that are left, with their halves and doubles, and what it costs to name one.
    quantities: FxHashSet<u64>,
    naming_a_quantity: f32,
}

impl Evidence {
    /// `spare` is the length that all the remaining runs may waste.
    pub fn of(rest: &Problem, spare: f64, weights: Weights) -> Self {
        let unfinished = || rest.pieces.iter().filter(|piece| piece.demand > 0);
        let count = unfinished().count() as f32;
        let mean_size = unfinished().map(|piece| piece.size as f32).sum::<f32>() / count;
        let ends = unfinished().flat_map(|piece| [piece.demand, piece.most]);
        let with_kin = |end: u64| {
            [end, end.saturating_mul(2), if end.is_multiple_of(2) { end / 2 } else { end }]
        };
        let quantities: FxHashSet<u64> = ends.flat_map(with_kin).collect();
        let mut tight_leftover = (mean_size * FINEST_FIT).max(1.0);
        if weights.has_loose_fits {
            let allowed = rest.bars.iter().map(|bar| bar.most_leftover()).max().unwrap_or(0);
            let share = ((spare / rest.needed_length() as f64) as f32).min(LOOSEST_FIT);
            tight_leftover += (share * rest.longest_capacity() as f32).min(allowed as f32);
        }
        Self {
            weights,
            naming: rough_log(count + 1.0),
            mean_size,
            tight_leftover,
            per_wasted_length: RUNS_PER_LENGTH * (count - 1.0) / (spare as f32 + 1.0),
            naming_a_quantity: rough_log(quantities.len() as f32),
            quantities,
        }
    }

    /// Of a run before it has pieces. Its first piece only says where the repeat came from.
    pub fn of_repeat(&self, repeat: u64) -> f32 {
        self.naming - self.weights.repeat * rough_log(repeat as f32)
    }

    /// Of `count` copies of `piece` on each of `repeat` bars, unless that is too many.
    #[inline]
    pub fn of_copies(&self, piece: &Piece, count: u32, repeat: u64) -> Option<f32> {
        let cut = repeat.saturating_mul(count.into());
        let allowed = piece.most.checked_sub(cut)?;
        let range = (piece.most - piece.demand) as f32 + 1.0;
        // A quantity that is met within a wide range tells little, unless it is met near an end.
        let meeting = |quantity: u64, to_an_end: u64| {
            rough_log(quantity as f32 / range.min(ODDS_AGAINST_AN_END * (to_an_end as f32 + 1.0)))
        };
        let is_known = |left: u64| self.quantities.contains(&left) && !left.is_multiple_of(repeat);
        let saved = match piece.demand.saturating_sub(cut) {
            0 if piece.demand > 0 => {
                meeting(cut, allowed.min(cut - piece.demand)).max(0.0)
                    + self.weights.finishing * self.naming
            }
            left if left > 0 && (is_known(left) || allowed != left && is_known(allowed)) => {
                (meeting(left, 0) - self.naming_a_quantity).max(0.0)
            }
            _ => 0.0,
        };
        let overrun = cut.saturating_sub(piece.demand) as f32 * piece.size as f32;
        Some(
            saved
                - self.naming
                - BITS_PER_COPY * (count - 1) as f32
                - self.per_wasted_length * overrun,
        )
    }

    #[inline]
    pub fn of_fit(&self, leftover: u64, repeat: u64) -> f32 {
        self.weights.fit * rough_log(self.mean_size / (leftover as f32 + self.tight_leftover))
            - self.per_wasted_length * leftover as f32 * repeat as f32
    }
}
