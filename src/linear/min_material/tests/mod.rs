//! The default method against brute force, alone and through a shared cache.

mod little_waste;
mod whole_jobs;

use std::ops::Range;

use rand::RngExt;

use super::bounds::{Bounds, SharedBounds};
use super::greedy;
use super::solver::{Method, Solver};
use crate::cache::{Cache, Reach};
use crate::linear::memo::Memo;
use crate::linear::model::canonical::Canonical;
use crate::linear::model::{Bar, INFEASIBLE, PatternRules, Piece, Problem, UNLIMITED};
use crate::linear::testing::planted::Planted;
use crate::linear::testing::{classic_problem, least_cost, random_problem};
use crate::search::{Random, Search, StopReason};

const AMPLE_WORK: u64 = 500_000;

/// The proven least cost, or `None` if the search was stopped first.
fn solve(problem: &Problem, method: Method, search: &Search, memo: &Memo) -> Option<Option<u128>> {
    let canonical = Canonical::of(problem);
    let solver = Solver { method, search, memo };
    let bounds = SharedBounds::new(&canonical.problem);
    solver.start(&canonical.problem, &bounds, Reach::Service);
    solver.run(&canonical.problem, &bounds, &search.budget);
    solver.keep(&canonical.problem, &bounds);
    let known = bounds.snapshot();
    let solution = known.solution.as_ref().map(|solution| canonical.restore(solution));
    assert!(solution.iter().all(|solution| problem.is_solved_by(solution)), "{problem:?}");
    known.is_proven().then(|| solution.map(|solution| solution.cost(problem)))
}

fn solve_alone(problem: &Problem, threads: usize) -> Option<Option<u128>> {
    let search = Search { threads, ..Search::with_work_limit(AMPLE_WORK) };
    solve(problem, Method::Default, &search, &Memo::new(None))
}

fn random(seed: u64) -> Random {
    Search::with_work_limit(0).random(seed)
}

/// Single pieces of about a quarter to a half of a bar, where the LP is seldom whole.
fn awkward_problem(random: &mut Random, lengths: usize) -> Problem {
    let mut sizes: Vec<u64> = (0..lengths).map(|_| random.random_range(180..560)).collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    sizes.dedup();
    let pieces = sizes.into_iter().map(|size| {
        let demand = 1 + u64::from(random.random_bool(0.2));
        Piece { size, demand, most: demand, ..Piece::PLAIN }
    });
    let pieces = pieces.collect();
    let bars = [1000, 801, 599].into_iter().take(random.random_range(1..=3));
    let bars = bars.map(|capacity| Bar {
        capacity,
        min_fill: 0,
        cost: capacity,
        available: UNLIMITED,
        ..Bar::PLAIN
    });
    Problem { pieces, bars: bars.collect(), rules: PatternRules::NONE }
}

#[test]
fn problems_with_every_rule_are_proven_at_the_brute_force_optimum() {
    for seed in 0..4000 {
        let problem = random_problem(&mut random(seed));
        assert_eq!(solve_alone(&problem, 1), Some(least_cost(&problem)), "{problem:?}");
    }
}

#[test]
fn problems_that_need_cuts_and_branches_are_proven_at_the_brute_force_optimum() {
    for seed in 0..400 {
        let problem = awkward_problem(&mut random(seed), 12);
        assert_eq!(solve_alone(&problem, 1), Some(least_cost(&problem)), "{problem:?}");
    }
}

#[test]
fn prices_and_sizes_at_the_limits_change_nothing() {
    for seed in 0..1000 {
        let mut problem = classic_problem(&mut random(seed));
        problem
            .pieces
            .iter_mut()
            .for_each(|piece| piece.size = piece.size * 10u64.pow(13) + piece.demand % 2);
        for (bar, odd) in problem.bars.iter_mut().zip(0..) {
            (bar.capacity, bar.min_fill) =
                (bar.capacity * 10u64.pow(13) + 1, bar.min_fill * 10u64.pow(13));
            bar.cost = bar.cost * 10u64.pow(if seed % 2 == 0 { 4 } else { 15 }) + odd;
        }
        // At the dearest prices the LP cannot see one unit of cost, so only wrong proofs count.
        let proven = solve(
            &problem,
            Method::Default,
            &Search::with_work_limit(if seed % 2 == 0 { AMPLE_WORK } else { 2000 }),
            &Memo::new(None),
        );
        let optimum = least_cost(&problem);
        assert!(proven == Some(optimum) || proven.is_none() && seed % 2 == 1, "{problem:?}");
    }
}

#[test]
fn several_threads_prove_the_same_optimum() {
    for seed in 0..6 {
        let problem = awkward_problem(&mut random(seed), 70);
        let alone = solve_alone(&problem, 1);
        assert!(alone.is_some());
        assert_eq!(solve_alone(&problem, 3), alone);
    }
}

/// `lengths` sizes spread evenly over `sizes`, on bars of 6,000 that cost 1.
fn crowded_problem(lengths: u64, sizes: Range<u64>, min_fill: u64, max_pieces: u64) -> Problem {
    let piece = |number: u64| {
        let demand = 1 + number * 7 % 11;
        Piece {
            size: sizes.end - number * (sizes.end - sizes.start) / lengths,
            demand,
            most: demand,
            ..Piece::PLAIN
        }
    };
    let bars = vec![Bar { capacity: 6000, min_fill, cost: 1, available: UNLIMITED, ..Bar::PLAIN }];
    Problem {
        pieces: (0..lengths).map(piece).collect(),
        bars,
        rules: PatternRules { max_pieces, ..PatternRules::NONE },
    }
}

#[test]
fn scarce_knives_are_shared_between_long_and_short_pieces() {
    let problem = crowded_problem(300, 200..2000, 0, 5);
    let fewest_bars = problem.needed_pieces().div_ceil(5).into();
    assert!(greedy::cut(&problem, 0).cost(&problem) > fewest_bars + 20);
    assert_eq!(solve_alone(&problem, 1), Some(Some(fewest_bars)));
}

#[test]
fn too_few_knives_to_meet_a_leftover_limit_are_proven_infeasible() {
    // Each piece has some pattern, but there are too few long ones to go round.
    assert_eq!(solve_alone(&crowded_problem(200, 50..900, 3600, 5), 1), Some(None));
}

#[test]
fn the_waste_of_a_last_bar_is_spread_to_meet_a_leftover_limit() {
    for lengths in 35..45 {
        let problem = crowded_problem(lengths, 600..900, 5700, UNLIMITED);
        let fewest_bars = problem.needed_length().div_ceil(6000);
        assert_eq!(solve_alone(&problem, 1), Some(Some(fewest_bars)), "{lengths} lengths");
    }
}

#[test]
fn a_leftover_limit_leaves_no_large_job_without_a_plan() {
    for max_pieces in [UNLIMITED, 8] {
        let problem = crowded_problem(1200, 50..2500, 5800, max_pieces);
        let (search, memo) = (&Search::with_work_limit(AMPLE_WORK), &Memo::new(None));
        let (solver, bounds) =
            (Solver { method: Method::Default, search, memo }, SharedBounds::new(&problem));
        solver.start(&problem, &bounds, Reach::Process);
        solver.run(&problem, &bounds, &search.budget);
        assert!(bounds.cutoff() <= bounds.lower() * 101 / 100, "{max_pieces} knives");
    }
}

/// What a search has after `work`.
fn quick_bounds(problem: &Problem, work: u64) -> Bounds {
    let (search, memo) = (&Search::with_work_limit(work), &Memo::new(None));
    let (solver, bounds) =
        (Solver { method: Method::Default, search, memo }, SharedBounds::new(problem));
    solver.start(problem, &bounds, Reach::Process);
    solver.run(problem, &bounds, &search.budget);
    bounds.snapshot()
}

#[test]
fn remnants_that_are_only_just_enough_get_a_plan() {
    let random = &mut random(1);
    let mut problem = crowded_problem(200, 300..2000, 0, UNLIMITED);
    problem.pieces.iter_mut().for_each(|piece| (piece.demand, piece.most) = (0, 0));
    let remnant = |_| {
        let pieces = (0..random.random_range(1..=3)).map(|_| {
            let piece = &mut problem.pieces[random.random_range(0..200)];
            (piece.demand, piece.most) = (piece.demand + 1, piece.most + 1);
            piece.size
        });
        let capacity = pieces.sum::<u64>() + random.random_range(0..30);
        Bar { capacity, cost: capacity, available: 1, ..Bar::PLAIN }
    };
    problem.bars = (0..200).map(remnant).collect();
    assert!(!problem.is_solved_by(&greedy::cut(&problem, greedy::FULLER_TRIES)));
    assert!(quick_bounds(&Canonical::of(&problem).problem, 300_000).solution.is_some());
}

#[test]
fn huge_quantities_get_a_plan_from_just_enough_stock_under_a_leftover_limit() {
    for (seed, most_leftover) in [(0, 0), (1, 20), (2, 200)] {
        let planted = Planted {
            patterns: 15,
            pieces_per_bar: 6,
            longest_repeat: 1_000_000,
            capacity: 80_000,
            most_leftover,
        };
        let problem = Canonical::of(&planted.problem(&mut random(seed))).problem;
        assert!(quick_bounds(&problem, 40_000).solution.is_some(), "seed {seed}");
    }
}

#[test]
fn many_short_pieces_on_two_stock_lengths_meet_their_bound_at_once() {
    for lengths in [60, 90, 110] {
        let mut problem = crowded_problem(lengths, 9001..16_000, 0, UNLIMITED);
        problem.bars = [160_050, 120_050]
            .map(|capacity| Bar { capacity, cost: capacity / 40_000, ..Bar::PLAIN })
            .into();
        assert!(quick_bounds(&problem, 100_000).is_proven(), "{lengths} lengths");
    }
}

#[test]
fn the_first_plan_keeps_knives_for_the_overrun_that_fills_a_bar() {
    let mut problem = crowded_problem(100, 50..900, 4600, 8);
    problem.pieces.iter_mut().for_each(|piece| piece.most = UNLIMITED);
    assert!(problem.is_solved_by(&greedy::cut(&problem, 0)));
}

#[test]
fn work_does_not_grow_with_quantities() {
    let mut problem = awkward_problem(&mut random(1), 12);
    problem.bars.truncate(1);
    problem
        .pieces
        .iter_mut()
        .for_each(|piece| (piece.demand, piece.most) = (80_000_001, 80_000_001));
    assert!(
        solve(&problem, Method::Default, &Search::with_work_limit(5000), &Memo::new(None))
            .is_some()
    );
}

#[test]
fn warm_cold_and_evicting_caches_agree_under_concurrent_and_cancelled_requests() {
    let problems: Vec<_> = (0..400).map(|seed| random_problem(&mut random(seed))).collect();
    let optima: Vec<_> = problems.iter().map(least_cost).collect();
    for (byte_budget, evicts) in [(64 << 20, false), (4000, true)] {
        let cache = Cache::new(byte_budget);
        let client = |number: u64| {
            let mut random = random(number);
            for _ in 0..1500 {
                let index = random.random_range(0..problems.len());
                let method =
                    [Method::Default, Method::PatternBranchAndBound][random.random_range(0..2)];
                let work = [1, 10, AMPLE_WORK, AMPLE_WORK][random.random_range(0..4)];
                let search = Search::with_work_limit(work);
                if random.random_bool(0.1) {
                    search.budget.stop(StopReason::Cancelled);
                }
                let proven = solve(&problems[index], method, &search, &Memo::new(Some(&cache)));
                assert!(
                    proven == Some(optima[index]) || proven.is_none() && search.budget.is_stopped()
                );
            }
        };
        std::thread::scope(|scope| {
            (0..4).for_each(|number| drop(scope.spawn(move || client(number))))
        });
        let statistics = cache.statistics();
        assert!(statistics.hits > 0 && (statistics.evictions > 0) == evicts, "{statistics:?}");
    }
}

#[test]
fn what_is_left_of_an_optimum_is_known_after_every_bar() {
    let cache = Cache::new(1 << 20);
    let search = Search::with_work_limit(AMPLE_WORK);
    let mut rest = awkward_problem(&mut random(3), 12);
    solve(&rest, Method::Default, &search, &Memo::new(Some(&cache)));
    let later = Memo::new(Some(&cache));
    let plan = later.recall(&rest, Reach::Service).unwrap().optimum.unwrap();
    for (pattern, repeat) in &plan.runs {
        for _ in 0..*repeat {
            assert_eq!(
                later.recall(&rest, Reach::Service).map(|known| known.lower_bound),
                least_cost(&rest)
            );
            rest.cut(pattern, 1);
        }
    }
    assert!(later.hits() as usize > plan.runs.len());
}

#[test]
fn an_infeasible_problem_is_remembered() {
    let bars = vec![Bar { capacity: 100, min_fill: 0, cost: 1, available: 2, ..Bar::PLAIN }];
    let problem = Problem {
        pieces: vec![Piece { size: 51, demand: 3, most: 3, ..Piece::PLAIN }],
        bars,
        rules: PatternRules::NONE,
    };
    let cache = Cache::new(1 << 20);
    let memo = Memo::new(Some(&cache));
    assert_eq!(
        solve(&problem, Method::Default, &Search::with_work_limit(AMPLE_WORK), &memo),
        Some(None)
    );
    assert_eq!(
        memo.recall(&problem, Reach::Service).map(|known| known.lower_bound),
        Some(INFEASIBLE)
    );
    assert_eq!(memo.hits(), 0, "a request's own entries are no hits");
}
