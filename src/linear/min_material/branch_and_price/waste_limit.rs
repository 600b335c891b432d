//! A plan that beats the cutoff can waste only so much in all, so none of its patterns wastes more.
//!
//! Where that is little, leaving the other patterns out raises the LP's bound. It also turns a rise too
//! slight to tell from rounding errors into a plain lack of patterns.

use super::master::Master;
use super::parameters::NARROW_WASTE_DIVISOR;
use super::rows::Subject;
use crate::linear::model::Problem;

impl Master {
    /// The rest, with the least fill that each bar needs in a plan without surplus that beats `cutoff`.
    /// Emptier patterns leave the LP. `None` where that would rule out too little to pay.
    pub(super) fn limit_waste(&mut self, cutoff: u128) -> Option<Problem> {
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

fn narrowed(problem: &Problem, money: u128) -> Option<Problem> {
    problem.is_classic().then_some(())?;
    let best = *problem.bars_by_value().iter().find(|bar| bar.available > 0)?;
    // Waste is what a bar costs beyond the best price of its pieces. Here it is times the best bar's capacity.
    let (price, capacity) = (u128::from(best.cost), u128::from(best.capacity));
    let waste =
        money.checked_mul(capacity)?.checked_sub(problem.needed_length().checked_mul(price)?)?;
    (waste < price * capacity / NARROW_WASTE_DIVISOR).then_some(())?;
    let mut narrowed = problem.clone();
    for bar in &mut narrowed.bars {
        let least = (u128::from(bar.cost) * capacity).saturating_sub(waste).div_ceil(price);
        bar.min_fill = bar.min_fill.max(least.min(u128::from(bar.capacity) + 1) as u64);
        if bar.min_fill > bar.capacity {
            bar.available = 0;
        }
    }
    Some(narrowed)
}
