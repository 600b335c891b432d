//! Jobs whose pieces add up to whole bars or nearly, where the cutoff limits each pattern's waste.

use std::collections::BTreeMap;

use rand::RngExt;

use super::{random, solve, solve_alone};
use crate::linear::memo::Memo;
use crate::linear::min_material::Method;
use crate::linear::model::{Bar, PatternRules, Piece, Problem, UNLIMITED};
use crate::linear::testing::least_cost;
use crate::search::{Random, Search};

/// The three pieces that each of `bars` bars is cut into, without waste.
fn thirds(bars: usize, capacity: u64, random: &mut Random) -> Vec<u64> {
    let mut cut_up = |_| {
        let [first, second] = [(); 2].map(|()| random.random_range(capacity / 5..capacity * 2 / 5));
        [first, second, capacity - first - second]
    };
    (0..bars).flat_map(&mut cut_up).collect()
}

fn problem_of(sizes: Vec<u64>, bars: &[(u64, u64)]) -> Problem {
    let mut demands = BTreeMap::new();
    sizes.into_iter().for_each(|size| *demands.entry(size).or_insert(0) += 1);
    let piece = |(size, demand)| Piece { size, demand, most: demand, ..Piece::PLAIN };
    let bar = |&(capacity, cost)| Bar { capacity, cost, available: UNLIMITED, ..Bar::PLAIN };
    Problem {
        pieces: demands.into_iter().rev().map(piece).collect(),
        bars: bars.iter().map(bar).collect(),
        rules: PatternRules::NONE,
    }
}

#[test]
fn a_limit_on_waste_never_hides_the_optimum() {
    for seed in 0..1500 {
        let random = &mut random(seed);
        let mut sizes = thirds(4, 200, random);
        // Moving a little from one piece to another keeps the total, and may spoil the exact fit.
        sizes[0] += random.random_range(0..3);
        sizes[5] -= random.random_range(0..6);
        let bars = [(200, 200), (131, random.random_range(129..135)), (70, 71)];
        let mut problem = problem_of(sizes, &bars[..1 + seed as usize % 3]);
        problem.pieces[3].most += u64::from(seed % 4 == 0);
        problem.bars[0].min_fill = if seed % 5 == 0 { 150 } else { 0 };
        for bar in problem.bars.iter_mut().filter(|_| seed % 2 == 0) {
            bar.available = random.random_range(1..=4);
            bar.cost = [bar.cost, 0, 3 * bar.cost][random.random_range(0..3)];
        }
        assert_eq!(solve_alone(&problem, 1), Some(least_cost(&problem)), "{problem:?}");
    }
}

#[test]
fn finely_measured_pieces_are_put_back_into_the_bars_that_they_came_from() {
    for seed in 0..3 {
        let problem = problem_of(thirds(50, 30_000, &mut random(seed)), &[(30_000, 1)]);
        let search = Search::with_work_limit(200_000);
        assert_eq!(solve(&problem, Method::Default, &search, &Memo::new(None)), Some(Some(50)));
    }
}
