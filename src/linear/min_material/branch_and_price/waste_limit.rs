//! A plan within the stock and the cutoff can waste only so much in all, so none of its patterns wastes more.
//!
//! Where that is little, leaving the other patterns out raises the LP's bound. It also turns a rise too
//! slight to tell from rounding errors into a plain lack of patterns.

use super::master::Master;
use super::parameters::NARROW_WASTE_DIVISOR;
use super::rows::Subject;
use crate::linear::model::{INFEASIBLE, Problem};

impl Master {
    /// The rest, with the least fill that each bar needs in a plan without surplus that beats `cutoff`.
    /// Emptier patterns leave the LP. `None` where that would rule out too little to pay.
    pub(super) fn limit_waste(&mut self, cutoff: u128) -> Option<Problem> {
        // Without a cutoff the LP is solved for its prices, which a limit would distort.
        (cutoff < INFEASIBLE).then_some(())?;
        let narrowed = narrowed(&self.rest, cutoff.checked_sub(self.taken_cost + 1)?)?;
        self.retire(|_, pattern| narrowed.fill(pattern) < narrowed.bars[pattern.bar].min_fill);
        self.forbid_surplus();
        Some(narrowed)
    }

    /// Surplus would be waste by another name.
    fn forbid_surplus(&mut self) {
        for (index, row) in self.rows.iter_mut().enumerate() {
            if let Subject::Piece(piece) = row.subject
                && row.most > self.rest.pieces[piece].most
            {
                row.most = self.rest.pieces[piece].most;
                self.lp.set_range(index, row.range());
            }
        }
    }
}

/// Buying the stock in order of value gives the most length that `money` can. What that leaves beyond the
/// pieces must cover a plan's leftovers, and the length that it forgoes on bars of poorer value.
fn narrowed(problem: &Problem, mut money: u128) -> Option<Problem> {
    problem.is_classic().then_some(())?;
    let mut length = 0u128;
    // Those of the bar at which the money ends. Below, lengths are times that price, to stay whole.
    let (mut price, mut capacity) = (1, 0);
    for bar in problem.bars_by_value() {
        let available = u128::from(bar.available);
        let Some(left) = money.checked_sub(available * u128::from(bar.cost)) else {
            (price, capacity) = (u128::from(bar.cost), u128::from(bar.capacity));
            break;
        };
        (money, length) = (left, length.checked_add(available * u128::from(bar.capacity))?);
    }
    let bought = length.checked_mul(price)?.checked_add(money.checked_mul(capacity)?)?;
    let waste = bought.checked_sub(problem.needed_length().checked_mul(price)?)?;
    (waste / price < u128::from(problem.longest_capacity()) / NARROW_WASTE_DIVISOR).then_some(())?;

    let mut narrowed = problem.clone();
    for bar in &mut narrowed.bars {
        let paid_for = (u128::from(bar.cost) * capacity).max(u128::from(bar.capacity) * price);
        let least = paid_for.saturating_sub(waste).div_ceil(price);
        bar.min_fill = bar.min_fill.max(least.min(u128::from(bar.capacity) + 1) as u64);
        if bar.min_fill > bar.capacity {
            bar.available = 0;
        }
    }
    Some(narrowed)
}
