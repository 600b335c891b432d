//! Where on a front the next walk goes, and at what price for a setup.

use std::ops::Range;

use rand::RngExt;

use super::prices::Prices;
use crate::linear::setups::Goal;
use crate::linear::setups::chance::between;
use crate::linear::setups::front::{Floor, Front, Point};
use crate::search::Random;

/// A trade-off's walks favour the plans that people pick: its two ends and the recommended one.
const AT_CHEAPEST: f64 = 0.3;
const AT_FEWEST: f64 = 0.1;
const AT_RECOMMENDED: f64 = 0.25;
/// How often a search for the fewest patterns goes for one fewer, rather than a lower cost.
const FEWER_PATTERNS: f64 = 0.6;
/// How often a walk at the cheapest end may not raise the cost at all.
const KEEP_LEAST_COST: f64 = 0.6;
/// Walks are short, so that a gain at one point soon reaches its neighbours.
const STEPS_PER_PATTERN: Range<f64> = 5e4..5e5;
const MOST_STEPS: f64 = 1e8;
/// A setup's price: the front's slope times a spread, and at least this share of a bar.
const PRICE_SPREAD: Range<f64> = 0.6..1.7;
const LOWEST_PRICE: f64 = 0.3;
/// How much steeper the price gets past the target. About this many of a trade-off's points get such
/// walks for every time that all get a plain one.
const KINK: Range<f64> = 1.0..8.0;
const KINKED_WALKS: usize = 10;
/// The first temperature, in setups and in bars.
const HEAT: f64 = 0.15;
const WARMTH: Range<f64> = 0.03..0.2;

/// What a walk minimises: cost, and a price on each pattern that may be higher beyond the target.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    pub patterns: usize,
    pub price_below: f64,
    price_above: f64,
    pub temperature: f64,
    pub steps: u64,
}

impl Aim {
    pub fn setups(&self, patterns: usize) -> f64 {
        let beyond = patterns as f64 - self.patterns as f64;
        beyond * if beyond > 0.0 { self.price_above } else { self.price_below }
    }

    pub fn energy(&self, point: Point) -> f64 {
        point.cost as f64 + self.setups(point.patterns)
    }
}

/// A number of patterns at which the front may improve. `chosen` is the number that the best plan
/// gives this material, along with what is left of a budget.
pub fn target(
    goal: Goal,
    front: &Front,
    floor: &Floor,
    chosen: Option<usize>,
    alone: bool,
    random: &mut Random,
) -> Option<usize> {
    let fewest = front.points.first()?.0.patterns;
    let cheapest = front.points.last()?.0.patterns;
    let low = floor.first_open().max(fewest - 1).max(1);
    let high = Some(cheapest - usize::from(!floor.is_open(front, cheapest)))
        .filter(|&high| high >= low)?;
    let roll: f64 = random.random();
    let wanted = match (goal, chosen) {
        (Goal::Tradeoff { .. }, _) if roll < AT_CHEAPEST => high,
        (Goal::Tradeoff { .. }, _) if roll < AT_CHEAPEST + AT_FEWEST => low,
        (Goal::Tradeoff { setup_cost }, Some(chosen))
            if setup_cost.0 > 0 && roll > 1.0 - AT_RECOMMENDED =>
        {
            chosen - random.random_range(0..2)
        }
        (Goal::Tradeoff { .. }, _) => random.random_range(low..=high),
        (Goal::FixedPatterns { .. }, None) => low,
        (Goal::MinPatterns { .. }, None) => high,
        (Goal::MinPatterns { .. }, Some(chosen)) if roll < FEWER_PATTERNS => chosen - 1,
        (_, Some(chosen)) if alone => chosen,
        (_, Some(chosen)) => chosen + random.random_range(0..3) - 1,
    };
    Some(wanted.clamp(low, high))
}

pub fn at(goal: Goal, target: usize, front: &Front, prices: &Prices, random: &mut Random) -> Aim {
    let points = front.staircase();
    let (first, last) = (points[0], points[points.len() - 1]);
    let steps = (between(STEPS_PER_PATTERN, random) * (target + 5) as f64).min(MOST_STEPS) as u64;
    let aim = |price_below: f64, price_above, warmth: f64| Aim {
        patterns: target,
        price_below,
        price_above,
        temperature: price_below * HEAT + warmth,
        steps,
    };
    let warmth = prices.bar_cost * between(WARMTH, random);
    let price = hull_slope(&points, target).max(LOWEST_PRICE * prices.bar_cost)
        * between(PRICE_SPREAD, random);
    if target < first.patterns {
        // Any price is worth paying, but how much the cost still guides the walk varies.
        let per_pattern = first.cost as f64 / first.patterns as f64;
        aim(
            between(price..per_pattern, random),
            price + first.cost as f64 * first.patterns as f64 * 10.0,
            warmth,
        )
    } else if target + 1 >= last.patterns && random.random_bool(KEEP_LEAST_COST) {
        // So low a price that the cost stays the least.
        let price = prices.bar_cost / (4 * target + 40) as f64;
        aim(price, price, 0.0)
    } else if matches!(goal, Goal::Tradeoff { .. })
        && random.random_range(0..target + 2 * KINKED_WALKS) >= KINKED_WALKS
    {
        aim(price, price, warmth)
    } else {
        // A kink at the target holds the walk there, even where the front is not convex.
        let kink = between(KINK, random);
        aim(price / kink, price * kink, warmth)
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
