//! One step of a sequence: a repeat, and the best pattern for it.

use rand::RngExt;

use super::{Brief, Sequence, State, share};
use crate::linear::problem::Problem;
use crate::linear::setups::recut::filling::Offer;
use crate::search::Random;

/// How often a repeat finishes no piece, which a ring of patterns that share pieces needs.
const ANY_REPEAT: f64 = 0.1;
/// How often a repeat overruns its piece, where it may, rather than leave a few.
const ROUND_UP: f64 = 0.8;

/// A repeat of at most about `most` at which some count of `piece` finishes it, or nearly.
pub fn propose(
    problem: &Problem,
    most: u64,
    piece: usize,
    left: u64,
    bar: usize,
    random: &mut Random,
) -> Option<u64> {
    let piece = &problem.pieces[piece];
    let capacity = problem.bars[bar].capacity;
    let fitting =
        Some((capacity / piece.size).min(problem.max_pieces)).filter(|&count| count > 0)?;
    let fewest = left.div_ceil(most);
    if fewest > fitting {
        return Some(most);
    }
    let count = fewest
        + u64::from(random.random::<u32>().trailing_zeros())
            % (fitting.min(left).max(fewest) - fewest + 1);
    let up = left.div_ceil(count);
    let may_exceed = up * count - left <= piece.most - piece.demand;
    if random.random_bool(ANY_REPEAT) {
        return Some(random.random_range(1..=up));
    }
    Some(if may_exceed && random.random_bool(ROUND_UP) { up } else { (left / count).max(1) })
}

impl Sequence {
    /// The child with the best pattern for `repeat` bars.
    pub(super) fn step(
        &mut self,
        brief: &Brief,
        parent: usize,
        (bar, repeat): (usize, u64),
        left: &[i64],
        available: &[u64],
    ) -> Option<State> {
        let (problem, shares) = (brief.problem, &self.shares);
        let value = |piece: u32, count: u64| {
            let left = left[piece as usize];
            let worth = &brief.worths[piece as usize];
            let cut = (count * repeat) as i64;
            worth.material * cut.min(left.max(0)) as f32
                + worth.setup * (shares[piece as usize] - share(left - cut, brief.growth))
        };
        let stock = &problem.bars[bar];
        self.filling.offers.clear();
        for ((piece, &left), number) in problem.pieces.iter().zip(left).zip(0..) {
            let room = (left + (piece.most - piece.demand) as i64) as u64;
            if room < repeat || piece.size > stock.capacity || left <= 0 && stock.min_fill == 0 {
                continue;
            }
            let needed =
                if left as u64 <= repeat || left <= 0 { 1 } else { (left as u64).div_ceil(repeat) };
            let mut most = if stock.min_fill > 0 {
                room / repeat
            } else {
                needed - u64::from(needed * repeat > room)
            };
            if most > 1 {
                most = most.min(stock.capacity / piece.size);
            }
            let top = most.min(needed);
            let each = |count: u64| value(number, count) / count as f32;
            let density =
                if top > 1 { each(top).max(each(top - 1)) } else { each(1) } / piece.size as f32;
            self.filling.offers.push(Offer { piece: number, size: piece.size, most, density });
        }
        self.steps += 40 + 15 * left.len() as u64;
        let gain = self.filling.fill(stock, problem.max_pieces, 0.0, brief.nodes, &value)?;

        let mut child = State { parent, bar, repeat, ..self.states[parent] };
        let mut fill = 0;
        for &(piece, count) in &self.filling.best {
            let left = left[piece as usize].max(0) as u64;
            let size = problem.pieces[piece as usize].size;
            let supplied = left.min(u64::from(count) * repeat);
            fill += size * u64::from(count);
            child.floor -= brief.worths[piece as usize].floor * supplied as f64;
            child.length -= size as f64 * supplied as f64;
            if left > 0 && supplied == left {
                child.width -= size as f64;
                child.long_pieces -= usize::from(2 * size > self.longest);
            }
        }
        let price = |bar: usize| problem.bars[bar].cost as f64 + brief.premiums[bar];
        for (other, stock) in problem.bars.iter().enumerate() {
            let fits =
                (stock.min_fill..=stock.capacity).contains(&fill) && available[other] >= repeat;
            if fits && price(other) < price(child.bar) {
                child.bar = other;
            }
        }
        child.cost += problem.bars[child.bar].cost as f64 * repeat as f64;
        child.floor += brief.premiums[child.bar] * repeat as f64;
        child.score += gain - (price(child.bar) * repeat as f64) as f32;
        child.counts = (self.arena.len(), self.arena.len() + self.filling.best.len());
        self.arena.extend(&self.filling.best);
        Some(child)
    }
}
