//! Lower bounds that need no search.

use crate::linear::memo::INFEASIBLE;
use crate::linear::problem::{Bar, Problem};

/// The cost of the needed length, bought at the best prices that the stock offers.
pub fn by_length(problem: &Problem) -> u128 {
    let longest = problem.bars.iter().map(|bar| bar.capacity).max().unwrap_or(0);
    let needed = || problem.pieces.iter().filter(|piece| piece.demand > 0);
    if needed().any(|piece| piece.size > longest) {
        return INFEASIBLE;
    }
    let mut length: u128 =
        needed().map(|piece| u128::from(piece.size) * u128::from(piece.demand)).sum();
    let mut bars: Vec<&Bar> = problem.bars.iter().filter(|bar| bar.capacity > 0).collect();
    let cross = |a: &Bar, b: &Bar| u128::from(a.cost) * u128::from(b.capacity);
    bars.sort_by(|a, b| cross(a, b).cmp(&cross(b, a)));
    let mut cost = 0;
    for bar in bars {
        let (capacity, price) = (u128::from(bar.capacity), u128::from(bar.cost));
        let whole = (length / capacity).min(bar.available.into());
        cost += whole * price;
        length -= whole * capacity;
        if whole < u128::from(bar.available) {
            return cost + (length * price).div_ceil(capacity);
        }
    }
    if length == 0 { cost } else { INFEASIBLE }
}
