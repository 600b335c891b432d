//! What one walk minimises. The price of a pattern comes from the slope of the front, as in a
//! Lagrangian relaxation of the limit on patterns.

use rand::RngExt;

use super::front::Front;
use super::parameters::{
    HEAT, KEEP_LEAST_COST, KEEP_LEAST_COST_FOR_ONE_PLAN, KINK, KINKED_WALKS, LOWEST_PRICE,
    MOST_STEPS, PRICE_SPREAD, STEPS_PER_PATTERN, WARMTH,
};
use super::prices::Prices;
use crate::linear::recut::draft::Point;
use crate::linear::recut::sampling::between;
use crate::search::Random;

/// What a walk minimises: cost, and a price on each pattern that may be higher beyond the target.
#[derive(Clone, Copy, Debug)]
pub struct PenalisedObjective {
    pub patterns: usize,
    pub price_below: f64,
    price_above: f64,
    pub temperature: f64,
    pub steps: u64,
}

impl PenalisedObjective {
    pub fn setups(&self, patterns: usize) -> f64 {
        let beyond = patterns as f64 - self.patterns as f64;
        beyond * if beyond > 0.0 { self.price_above } else { self.price_below }
    }

    pub fn energy(&self, point: Point) -> f64 {
        point.cost as f64 + self.setups(point.patterns)
    }
}

/// For a walk at `target` patterns. With `whole_front`, its neighbours matter as much as it does.
pub fn draw(
    whole_front: bool,
    target: usize,
    front: &Front,
    prices: &Prices,
    random: &mut Random,
) -> PenalisedObjective {
    let points = front.staircase();
    let (first, last) = (points[0], points[points.len() - 1]);
    let (steps, heat) = (walk_steps(target, random), between(HEAT, random));
    let priced = |price_below: f64, price_above, warmth: f64| PenalisedObjective {
        patterns: target,
        price_below,
        price_above,
        temperature: price_below * heat + warmth,
        steps,
    };
    let warmth = prices.bar_cost * between(WARMTH, random);
    let price = hull_slope(&points, target).max(LOWEST_PRICE * prices.bar_cost)
        * between(PRICE_SPREAD, random);
    if target < first.patterns {
        // Any price is worth paying, but how much the cost still guides the walk varies.
        let per_pattern = first.cost as f64 / first.patterns as f64;
        priced(
            between(price..per_pattern, random),
            price + first.cost as f64 * first.patterns as f64 * 10.0,
            warmth,
        )
    } else if target + 1 >= last.patterns
        && random.random_bool(if whole_front {
            KEEP_LEAST_COST
        } else {
            KEEP_LEAST_COST_FOR_ONE_PLAN
        })
    {
        // So low a price that the cost stays the least.
        let price = prices.bar_cost / (4 * target + 40) as f64;
        priced(price, price, 0.0)
    } else if whole_front && random.random_range(0..target + 2 * KINKED_WALKS) >= KINKED_WALKS {
        priced(price, price, warmth)
    } else {
        // A kink at the target holds the walk there, even where the front is not convex.
        let kink = between(KINK, random);
        priced(price / kink, price * kink, warmth)
    }
}

fn walk_steps(patterns: usize, random: &mut Random) -> u64 {
    (between(STEPS_PER_PATTERN, random) * (patterns + 5) as f64).min(MOST_STEPS) as u64
}

/// For fewer than `patterns`. All of them together are worth less than one unit of cost, so the cost
/// never rises.
pub fn at_equal_cost(patterns: usize, random: &mut Random) -> PenalisedObjective {
    let price = 1.0 / (4 * patterns + 40) as f64;
    PenalisedObjective {
        patterns,
        price_below: price,
        price_above: price,
        temperature: price * HEAT.start,
        steps: walk_steps(patterns, random),
    }
}

/// For a lower cost than that of `point`. No saving pays for another pattern.
pub fn within_patterns(point: Point, random: &mut Random) -> PenalisedObjective {
    PenalisedObjective {
        price_above: point.cost as f64 + 1.0,
        ..at_equal_cost(point.patterns, random)
    }
}

/// What a pattern saves along the lower convex hull of `points`, just above `patterns`.
fn hull_slope(points: &[Point], patterns: usize) -> f64 {
    let slope = |a: &Point, b: &Point| (a.cost - b.cost) as f64 / (b.patterns - a.patterns) as f64;
    let mut hull: Vec<Point> = Vec::new();
    for point in points {
        while matches!(&hull[..], [.., before, last] if slope(before, last) <= slope(last, point)) {
            hull.pop();
        }
        hull.push(*point);
    }
    let edge = hull.windows(2).find(|edge| edge[1].patterns > patterns).or(hull.windows(2).last());
    edge.map_or(0.0, |edge| slope(&edge[0], &edge[1]))
}
