//! Lower bounds from the needed length alone, however the pieces divide it.

use crate::linear::memo::INFEASIBLE;
use crate::linear::problem::{Bar, Problem};

/// Choices of whole bars that are tried: a millisecond or two.
const MOST_CHOICES: u32 = 30_000;

/// The cost of the needed length, bought at the best prices that the stock offers.
pub fn by_length(problem: &Problem) -> u128 {
    let longest = problem.longest_capacity();
    if problem.pieces.iter().any(|piece| piece.demand > 0 && piece.size > longest) {
        return INFEASIBLE;
    }
    split_cost(&problem.bars_by_value(), problem.needed_length())
}

/// The same in whole bars, unless there are too many ways to choose them. It closes jobs of short
/// pieces on a few dear bars, where the LP is weakest.
pub fn by_whole_bars(problem: &Problem) -> Option<u128> {
    let mut search = WholeBars { least: INFEASIBLE, choices_left: MOST_CHOICES };
    search.cover(&problem.bars_by_value(), problem.needed_length(), 0)?;
    Some(search.least)
}

/// The cost of `length` if a bar could be bought in part.
fn split_cost(bars: &[&Bar], mut length: u128) -> u128 {
    let mut cost = 0;
    for bar in bars {
        let capacity = u128::from(bar.capacity);
        let price = u128::from(bar.cost);
        let whole = (length / capacity).min(bar.available.into());
        cost += whole * price;
        length -= whole * capacity;
        if whole < u128::from(bar.available) {
            return cost + (length * price).div_ceil(capacity);
        }
    }
    if length == 0 { cost } else { INFEASIBLE }
}

struct WholeBars {
    least: u128,
    choices_left: u32,
}

impl WholeBars {
    fn cover(&mut self, bars: &[&Bar], length: u128, cost: u128) -> Option<()> {
        let Some((bar, others)) = bars.split_first().filter(|_| length > 0) else {
            self.least = self.least.min(if length == 0 { cost } else { INFEASIBLE });
            return Some(());
        };
        let capacity = u128::from(bar.capacity);
        for count in (0..=length.div_ceil(capacity).min(bar.available.into())).rev() {
            self.choices_left = self.choices_left.checked_sub(1 + others.len() as u32 / 16)?;
            let rest = length.saturating_sub(count * capacity);
            let cost = cost + count * u128::from(bar.cost);
            if cost.saturating_add(split_cost(others, rest)) < self.least {
                self.cover(others, rest, cost)?;
            } else if rest > 0 {
                // Fewer of this bar only move length to bars of worse value.
                break;
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::linear::problem::{Piece, UNLIMITED};
    use crate::search::Search;

    #[test]
    fn whole_bars_cost_what_trying_every_choice_gives() {
        let random = &mut Search::with_work_limit(0).random(0);
        for _ in 0..2000 {
            let bar = |_| Bar {
                capacity: random.random_range(1..40),
                min_fill: 0,
                cost: random.random_range(0..30),
                available: [0, 1, 3, UNLIMITED][random.random_range(0..4)],
            };
            let (bars, length): (Vec<Bar>, u64) =
                ((0..4).map(bar).collect(), random.random_range(0..90));
            let mut least = vec![INFEASIBLE; length as usize + 1];
            least[0] = 0;
            for bar in bars
                .iter()
                .flat_map(|bar| std::iter::repeat_n(bar, bar.available.min(length) as usize))
            {
                for covered in (1..least.len()).rev() {
                    let before = least[covered.saturating_sub(bar.capacity as usize)];
                    least[covered] = least[covered].min(before.saturating_add(bar.cost.into()));
                }
            }
            let problem = Problem {
                pieces: vec![Piece { size: 1, demand: length, most: length }],
                bars,
                max_pieces: UNLIMITED,
            };
            assert_eq!(by_whole_bars(&problem), least.last().copied());
        }
    }
}
