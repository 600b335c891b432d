//! Turns floating-point duals into an exact lower bound: Lagrangian relaxation, in integers.
//!
//! For any prices on the rows, a plan costs at least the price of the rows' bounds, less the most that
//! one pattern gains times the most bars that the plan can have. Rounding the duals to integers only
//! changes which prices those are, so the bound holds however wrong the LP was.

use super::master::Master;
use super::pricing::{FORBIDDEN, LARGEST_VALUE, Prices, piece_limits, scaled_down};
use super::rows::Subject;
use crate::linear::model::{Bar, UNLIMITED};

/// Costs are scaled by at most this power of two, so that a scaled total fits in 128 bits.
const LARGEST_SHIFT: i32 = 52;

pub struct Certificate<'a> {
    pub prices: Prices<'a>,
    /// The price of the rows' bounds.
    worth: i128,
    /// Prices are costs times 2 to this power.
    shift: i32,
    /// No plan of interest has more bars than this still to cut.
    most_bars: i128,
    taken_cost: u128,
}

impl<'a> Certificate<'a> {
    /// `duals` has one number for each row, in cost for each unit of the row.
    pub fn new(master: &'a Master, duals: &[f64], cutoff: u128) -> Self {
        let rest = &master.rest;
        let limits: Vec<u64> = piece_limits(rest).collect();
        let largest_coefficient = |subject: &Subject| match subject {
            Subject::Piece(piece) => limits[*piece],
            Subject::Limit(rank_one) | Subject::Cut(rank_one) => {
                let terms =
                    rank_one.terms.iter().map(|term| term.of(limits[term.piece as usize] as u32));
                let bar = rank_one.bars.iter().map(|&(_, weight)| u64::from(weight)).max();
                (terms.sum::<u64>() + bar.unwrap_or(0)) / rank_one.divisor
            }
        };
        let duals: Vec<f64> =
            duals.iter().map(|&dual| if dual.is_finite() { dual } else { 0.0 }).collect();
        let rows = master.rows.iter().zip(&duals);
        let values =
            rows.map(|(row, dual)| dual.abs() * largest_coefficient(&row.subject).max(1) as f64);
        let per_size = rest
            .bars
            .iter()
            .flat_map(Bar::ranges)
            .map(|range| range.charge.per_size.unsigned_abs())
            .max()
            .unwrap_or(0) as f64;
        let charges = rest.pieces.iter().zip(&limits).map(|(piece, &limit)| {
            (piece.value.abs() as f64 + per_size * piece.size as f64) * limit as f64
        });
        let dearest_bar =
            rest.bars.iter().map(|bar| bar.cost as f64).fold(master.cost_scale, f64::max);
        let headroom = LARGEST_VALUE as f64 / (dearest_bar + values.chain(charges).sum::<f64>());
        let shift = (headroom.log2().floor() as i32 - 1).min(LARGEST_SHIFT);

        let bars =
            rest.bars.iter().map(|bar| scaled_down(bar.cost.into(), -shift) as i64).collect();
        let rank_ones = master.forbidden.iter().map(|rank_one| (&**rank_one, FORBIDDEN)).collect();
        let mut prices = Prices {
            pieces: vec![0; rest.pieces.len()],
            bars,
            rank_ones,
            barred: &master.barred,
            shift,
        };
        let (mut worth, factor) = (0, 2f64.powi(shift));
        for (row, dual) in master.rows.iter().zip(duals) {
            let price = (dual * factor) as i64;
            let side = if price > 0 { row.least } else { row.most };
            if price == 0 || side == UNLIMITED || price > 0 && side == 0 {
                continue;
            }
            worth += i128::from(price) * i128::from(side);
            match (&row.subject, row.rank_one()) {
                (Subject::Piece(piece), _) => prices.pieces[*piece] = price,
                (_, Some(rank_one)) if rank_one.terms.is_empty() => {
                    rank_one.bars.iter().for_each(|&(bar, weight)| {
                        prices.bars[bar as usize] -= price * i64::from(weight)
                    });
                }
                (_, rank_one) => {
                    prices.rank_ones.extend(rank_one.map(|rank_one| (rank_one, price)))
                }
            }
        }
        let most_bars = most_bars(master, cutoff);
        Self { prices, worth, shift, most_bars, taken_cost: master.taken_cost }
    }

    /// The lower bound, given a proof that no pattern gains more than `most_gain`.
    pub fn bound(&self, most_gain: i64) -> u128 {
        let scaled =
            self.worth.saturating_sub(i128::from(most_gain.max(0)).saturating_mul(self.most_bars));
        let rounded_up = -scaled_down(-scaled.max(0), self.shift);
        self.taken_cost.saturating_add(rounded_up as u128)
    }

    /// The largest gain under which [`Self::bound`] still reaches `target`, or 0.
    pub fn tolerable_gain(&self, target: u128) -> i64 {
        let below = target.saturating_sub(self.taken_cost).min(i128::MAX as u128) as i128 - 1;
        let margin = self.worth.saturating_sub(scaled_down(below, -self.shift)).saturating_sub(1);
        (margin / self.most_bars).clamp(0, LARGEST_VALUE.into()) as i64
    }

    /// The gain that takes `cost` off [`Self::bound`].
    pub fn gain_that_costs(&self, cost: f64) -> i64 {
        self.scaled(cost / self.most_bars as f64)
    }

    pub fn scaled(&self, cost: f64) -> i64 {
        (cost * 2f64.powi(self.shift)) as i64
    }
}

/// Plans of interest have no bar to spare, and beat the cutoff.
fn most_bars(master: &Master, cutoff: u128) -> i128 {
    let rest = &master.rest;

    let bars = || rest.bars.iter().filter(|bar| bar.available > 0);
    let in_stock: u128 = bars().map(|bar| u128::from(bar.available)).sum();
    let costs = rest.bars.iter().zip(rest.cost_ranges()).filter(|(bar, _)| bar.available > 0);
    let cheapest = costs.map(|(_, (least, _))| least).min().unwrap_or(0);
    let affordable =
        cutoff.saturating_sub(master.taken_cost).checked_div(cheapest).unwrap_or(u128::MAX);
    rest.most_bars().min(in_stock).min(affordable).max(1) as i128
}
