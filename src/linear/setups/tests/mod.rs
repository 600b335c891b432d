mod brute_force;

use parking_lot::Mutex;
use rand::{RngExt, SeedableRng};

use super::lp_local_search::{self, Pivots};
use super::*;
use crate::linear::check::{Terms, check};
use crate::linear::model::job::{Order, Rules, Stock};
use crate::linear::model::plan::Plan;
use crate::linear::model::reduction::Reduction;
use crate::linear::model::units::{Cost, Length};
use crate::linear::recut::sampling;
use crate::linear::testing::Staircase;
use crate::linear::testing::jobs::random_job;
use crate::linear::testing::planted::Planted;
use crate::search::{Budget, Random};

const TRADEOFF: Goal = Goal::Tradeoff { setup_cost: Cost(0) };
const FEWEST: Goal = Goal::MinPatterns { max_cost: None, max_squared_deviation: None };
/// Table 1 of the paper on iterated local search.
const FIBRE: [(u64, u32); 10] = [
    (501, 120),
    (475, 111),
    (438, 62),
    (420, 106),
    (389, 72),
    (368, 11),
    (360, 82),
    (352, 141),
    (347, 111),
    (312, 134),
];

fn job_of(length: u64, orders: impl IntoIterator<Item = (u64, u32)>, allow_overrun: bool) -> Job {
    let stock = Stock {
        id: "1".into(),
        length: Length(length),
        quantity: None,
        cost: Cost(1),
        ..Stock::default()
    };
    let order = |(length, quantity)| Order {
        id: format!("{length}"),
        length: Length(length),
        quantity,
        max_quantity: None,
        ..Order::default()
    };
    Job {
        stock: vec![stock],
        orders: orders.into_iter().map(order).collect(),
        rules: Rules { allow_overrun, ..Rules::default() },
        ..Job::default()
    }
}

/// The last report and its (patterns, cost), fewest patterns first. Every report is checked.
fn run(job: &Job, goal: Goal, method: Method, search: &Search) -> (Report<Plans>, Staircase) {
    assert_eq!(method.objection(job), None);
    let latest = Mutex::new((f64::INFINITY, 0.0));
    let points = |report: &Report<Plans>| {
        let mut latest = latest.lock();
        let now =
            (report.objective.unwrap_or(f64::INFINITY), report.lower_bound.unwrap_or(latest.1));
        assert!(
            now.0 <= latest.0 && now.1 >= latest.1 && now.1 <= now.0,
            "{now:?} after {latest:?}"
        );
        *latest = now;
        let plans = report.plan.iter().flat_map(|plans| plans.plans.iter().rev());
        plans.map(|plan| (plan.patterns.len(), checked_cost(job, goal, plan))).collect()
    };
    let report =
        solve(job, goal, method, None, search, None, &|report| drop::<Vec<_>>(points(&report)));
    let last = points(&report);
    (report, last)
}

fn checked_cost(job: &Job, goal: Goal, plan: &Plan) -> u128 {
    let mut terms = Terms::default();
    match goal {
        Goal::FixedPatterns { max_patterns } => terms.max_patterns = Some(max_patterns),
        Goal::MinPatterns { max_cost, max_squared_deviation } => {
            (terms.max_cost, terms.max_squared_deviation) = (max_cost, max_squared_deviation)
        }
        Goal::Tradeoff { .. } => {}
    }
    check(job, plan, terms).unwrap().net_cost().0
}

fn within(work: u64) -> Search {
    Search::with_work_limit(work)
}

/// A small job must end by itself, at the first of `expected`, or as infeasible if there is none.
fn assert_proves(job: &Job, goal: Goal, threads: usize, expected: &[(usize, u128)]) {
    let search = Search { threads, ..within(20_000_000) };
    let (report, mut points) = run(job, goal, Method::Default, &search);
    if let (Goal::FixedPatterns { .. }, [found], [expected]) = (goal, &mut points[..], expected) {
        // Only the cost is asked for.
        found.0 = expected.0;
    }
    let outcome = if expected.is_empty() { Outcome::Infeasible } else { Outcome::Optimal };
    assert_eq!(
        (report.outcome, &points[..], search.budget.stop_reason()),
        (outcome, expected, None),
        "{goal:?} {job:?}"
    );
    assert!(outcome == Outcome::Optimal || !report.notes.is_empty());
}

#[test]
fn small_jobs_are_proven_at_the_optimum_of_brute_force() {
    let mut random = Random::seed_from_u64(1);
    for number in 0..400 {
        let job = random_job(4, &mut random);
        let threads = 1 + usize::from(number % 8 == 0);
        let staircase = brute_force::staircase(&job);
        assert_proves(
            &job,
            Goal::Tradeoff { setup_cost: Cost(random.random_range(0..60)) },
            threads,
            &staircase,
        );
        let max_patterns = random.random_range(1..=4);
        let cheapest = staircase.iter().rfind(|point| point.0 <= max_patterns as usize).copied();
        assert_proves(&job, Goal::FixedPatterns { max_patterns }, threads, cheapest.as_slice());
        let max_cost = (random.random_bool(0.5) && !job.has_credits())
            .then(|| Cost(random.random_range(100..600)));
        let fewest =
            staircase.iter().find(|point| max_cost.is_none_or(|most| point.1 <= most.0)).copied();
        assert_proves(
            &job,
            Goal::MinPatterns { max_cost, max_squared_deviation: None },
            threads,
            fewest.as_slice(),
        );
    }
}

#[test]
fn small_jobs_within_a_deviation_are_proven_at_the_optimum_of_brute_force() {
    let mut random = Random::seed_from_u64(2);
    for _ in 0..300 {
        let job = random_job(3, &mut random).without_credits();
        let deviation = random.random_range(0..10);
        let max_cost = random.random_bool(0.3).then(|| Cost(random.random_range(50..400)));
        let staircase = brute_force::staircase_within(&job, deviation, 0);
        let fewest =
            staircase.iter().find(|point| max_cost.is_none_or(|most| point.1 <= most.0)).copied();
        let goal = Goal::MinPatterns { max_cost, max_squared_deviation: Some(deviation) };
        match fewest {
            Some(fewest) => assert_proves(&job, goal, 1, &[fewest]),
            // Ruling out every number of patterns can take too long.
            None => assert_eq!(run(&job, goal, Method::Default, &within(20_000)).1, []),
        }
    }
}

#[test]
fn a_budget_that_is_too_small_is_told_how_many_patterns_are_needed() {
    let job = job_of(100, [(60, 4), (55, 3), (51, 9), (20, 5)], true);
    let (report, _) =
        run(&job, Goal::FixedPatterns { max_patterns: 2 }, Method::Default, &within(100_000));
    assert_eq!(
        (report.outcome, &report.notes[..]),
        (
            Outcome::Infeasible,
            &["At least 3 patterns are needed, and max_patterns is 2.".to_string()][..]
        )
    );
}

/// The example that Wikipedia's article on cutting stock solves.
#[test]
fn the_paper_mill_gets_its_73_rolls_in_10_patterns() {
    let lengths = [1380, 1520, 1560, 1710, 1820, 1880, 1930, 2000, 2050, 2100, 2140, 2150, 2200];
    let job = job_of(
        5600,
        lengths.into_iter().zip([22, 25, 12, 14, 18, 18, 20, 10, 12, 14, 16, 18, 20]),
        false,
    );
    let (_, points) = run(&job, TRADEOFF, Method::Default, &within(500_000));
    assert_eq!(points.last(), Some(&(10, 73)));
}

#[test]
fn a_mill_job_without_any_waste_gets_far_fewer_patterns_than_widths() {
    let random = &mut Random::seed_from_u64(6);
    let mut quantities = std::collections::BTreeMap::new();
    let widths: Vec<u64> = (0..40).map(|_| random.random_range(200..420)).collect();
    let (mut sets, mut patterns) = (0, 0);
    while patterns < 60 {
        let pattern: Vec<u64> =
            (0..random.random_range(3..=4)).map(|_| widths[random.random_range(0..40)]).collect();
        if pattern.iter().sum::<u64>() == 1060 {
            let repeat = random.random_range(1..8);
            pattern.into_iter().for_each(|width| *quantities.entry(width).or_default() += repeat);
            (sets, patterns) = (sets + u128::from(repeat), patterns + 1);
        }
    }
    let job = job_of(1060, quantities, false);
    let goal = Goal::MinPatterns { max_cost: Some(Cost(sets)), max_squared_deviation: None };
    let (_, points) = run(&job, goal, Method::Default, &within(1_000_000));
    assert!(points[0].0 * 5 <= job.orders.len() * 4, "{points:?} for {} widths", job.orders.len());
}

#[test]
fn a_budget_is_met_by_the_few_long_runs_that_the_quantities_came_from() {
    let planted = Planted {
        patterns: 9,
        pieces_per_bar: 5,
        longest_repeat: 20_000,
        capacity: 6000,
        most_leftover: 0,
    };
    let problem = planted.problem(&mut Random::seed_from_u64(1));
    let mut job =
        job_of(6000, problem.pieces.iter().map(|piece| (piece.size, piece.demand as u32)), false);
    job.stock.extend(job_of(problem.bars[1].capacity, [], false).stock);
    job.rules.max_leftover = Some(Length(0));
    let (_, found) =
        run(&job, Goal::FixedPatterns { max_patterns: 9 }, Method::Default, &within(60_000));
    assert!(matches!(found[..], [(..=9, _)]), "{found:?}");
}

#[test]
fn the_default_is_no_worse_than_either_paper() {
    let job = job_of(2400, FIBRE, true);
    let tolerant = Goal::MinPatterns { max_cost: None, max_squared_deviation: Some(30) };
    let both = |goal, method| {
        [Method::Default, method].map(|method| run(&job, goal, method, &within(200_000)).1[0])
    };
    let [ours, papers] = both(tolerant, Method::IteratedLocalSearch);
    assert!(ours.0 <= papers.0 && papers.0 <= 6, "{ours:?} {papers:?}");
    let [ours, papers] = both(Goal::FixedPatterns { max_patterns: 6 }, Method::LpLocalSearch);
    assert!(ours.1 <= papers.1 && papers.1 < ours.1 * 11 / 10, "{ours:?} {papers:?}");
}

fn random_orders(count: usize, most_quantity: u32, random: &mut Random) -> Vec<(u64, u32)> {
    (0..count)
        .map(|_| (random.random_range(1000..80_000), random.random_range(1..=most_quantity)))
        .collect()
}

/// With `from_scratch` set, the search asserts that both ways reach the same optimum.
#[test]
fn criss_cross_agrees_with_the_simplex_in_far_fewer_pivots() {
    let mut random = Random::seed_from_u64(3);
    let mut pivots = Pivots { from_scratch: Some(0), ..Pivots::default() };
    for patterns in (0..40).map(|number| 9 + number % 8) {
        let reduction = Reduction::of(&job_of(100_000, random_orders(16, 100, &mut random), true));
        lp_local_search::search(
            &reduction.groups[0].problem,
            patterns,
            &Budget::new(None, None),
            &mut pivots,
            &mut |_| {},
        )
        .unwrap();
    }
    assert!(
        pivots.neighbours > 1000 && 3 * pivots.from_tableau < pivots.from_scratch.unwrap(),
        "{pivots:?}"
    );
}

/// Any size of length, quantity and price that the limits allow, with any rules.
fn wild_job(random: &mut Random) -> Job {
    let mut up_to = |most: f64| sampling::between(1.0..most, random) as u64;
    let longest = 20 * up_to(4e13);
    let largest = up_to(2e7);
    let spread = up_to(1e4);
    let mut job = Job::default();
    for number in 0..up_to(12.0) {
        let length = Length(longest - up_to(longest as f64 / 2.0));
        let material = (number % up_to(2.5)).to_string();
        let cost = Cost([length.0, length.0, 0, up_to(1e17)][up_to(5.0) as usize % 4].into());
        let quantity = (up_to(8.0) == 1).then(|| up_to(1e8) as u32);
        job.stock.push(Stock {
            id: number.to_string(),
            length,
            quantity,
            cost,
            material,
            ..Stock::default()
        });
    }
    for number in 0..up_to(40.0) {
        let length = Length(
            (longest / 2 / up_to(spread as f64))
                .saturating_sub(up_to(longest as f64 / 100.0))
                .max(1),
        );
        let quantity = up_to(largest as f64 + 1.0) as u32 - u32::from(up_to(1e3) == 1);
        let max_quantity = (up_to(30.0) == 1).then(|| quantity + up_to(100.0) as u32 - 1);
        let material = job.stock[number as usize % job.stock.len()].material.clone();
        job.orders.push(Order {
            id: number.to_string(),
            length,
            quantity,
            max_quantity,
            material,
            ..Order::default()
        });
    }
    job.rules = Rules {
        kerf: Length(up_to(longest as f64 / 20.0) - 1),
        max_pieces_per_pattern: (up_to(16.0) == 1).then(|| up_to(20.0) as u32),
        max_leftover: (up_to(16.0) == 1).then(|| Length(longest / up_to(30.0))),
        allow_overrun: up_to(4.0) == 1,
        min_remnant_length: Some(Length(longest / up_to(30.0))),
        max_scrap: (up_to(16.0) == 1).then_some(Length(longest / 40)),
        max_lengths_per_pattern: (up_to(16.0) == 1).then(|| up_to(6.0) as u32),
        min_repeat: if up_to(16.0) == 1 { up_to(6.0) as u32 } else { 0 },
        ..Rules::default()
    };
    job
}

#[test]
fn jobs_of_every_magnitude_get_valid_plans_from_every_method() {
    const JOBS: usize = 50;
    let (mut random, mut planned) = (Random::seed_from_u64(4), 0);
    for _ in 0..JOBS {
        let job = wild_job(&mut random);
        let deviation = Some(sampling::between(1.0..1e16, &mut random) as u64);
        let tolerant = Goal::MinPatterns { max_cost: None, max_squared_deviation: deviation };
        let fixed = Goal::FixedPatterns { max_patterns: job.orders.len() as u32 };
        let defaults = [TRADEOFF, FEWEST, tolerant, fixed].map(|goal| (goal, Method::Default));
        let named = [(fixed, Method::LpLocalSearch), (tolerant, Method::IteratedLocalSearch)];
        for (goal, method) in
            defaults.into_iter().chain(named).filter(|(_, method)| method.objection(&job).is_none())
        {
            planned += usize::from(!run(&job, goal, method, &within(40_000)).1.is_empty());
        }
    }
    assert!(planned > 3 * JOBS, "{planned} solves had a plan");
}

#[test]
fn a_work_limit_gives_the_same_plans_every_time() {
    let job = job_of(100_000, random_orders(30, 50, &mut Random::seed_from_u64(5)), false);
    let [first, second] =
        [0; 2].map(|_| run(&job, TRADEOFF, Method::Default, &within(200_000)).0.plan.unwrap());
    assert!(!first.plans.is_empty());
    assert_eq!(first, second);
}
