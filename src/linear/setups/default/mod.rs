//! The default method.
//!
//! Each material's front starts at both ends: the least-material plan, and a packing of one piece of
//! each length. Annealing walks ([`walk`]) fill in and improve the points that the goal depends on.
//! One thread also does the [`chores`] that prove things, so the search ends once the goal is met.

mod aim;
mod board;
mod chores;
mod moves;
mod prices;
mod verdict;
mod walk;
mod worths;

use std::sync::OnceLock;
use std::time::Duration;

use parking_lot::Mutex;

use board::Board;
use chores::Chores;
use prices::Prices;
use walk::{Course, Walker};

use super::{Goal, Plans, Publish};
use crate::cache::Cache;
use crate::linear::job::Job;
use crate::linear::material;
use crate::linear::memo::Memo;
use crate::linear::problem::Problem;
use crate::linear::reduction::Reduction;
use crate::search::{Budget, Outcome, Report, Search, Stopped};

const PRICING_STEPS: u64 = 150_000_000;
/// How long a thread waits while no material has a solution to walk from.
const IDLE: Duration = Duration::from_millis(2);

/// One material, as the walks see it.
struct Material {
    problem: Problem,
    prices: OnceLock<Prices>,
}

/// `has_had_enough` is asked between walks, and ends the search early.
pub fn solve(
    job: &Job,
    goal: Goal,
    search: &Search,
    has_had_enough: &(dyn Fn() -> bool + Sync),
    cache: Option<&Cache>,
    publish: Publish,
) -> Report<Plans> {
    let reduction = &Reduction::of(job);
    let memo = &Memo::new(cache);
    if !reduction.shortfalls.is_empty() {
        return infeasible(job, search, cache);
    }
    let material = |mut problem: Problem| {
        // A plan cannot state more.
        problem.pieces.iter_mut().for_each(|piece| piece.most = piece.most.min(u32::MAX.into()));
        Material { problem, prices: OnceLock::new() }
    };
    let materials: &[Material] = &reduction
        .sections
        .iter()
        .map(|section| material(section.problem.clone()))
        .collect::<Vec<_>>();
    let budget = &search.budget.slice(u64::MAX);
    let board = &Board::new(job, reduction, goal, search, budget, memo, publish);
    let alone = Search { threads: 1, ..search.clone() };
    let chores = Mutex::new(Chores::start(materials, board, &alone, memo));
    board.review();

    search.in_parallel(budget, |stream, budget| {
        let mut walker = Walker::new(search.random(stream));
        let mut chores = (stream == 0).then(|| chores.lock());
        let (mut walked, mut could_walk) = (0, true);
        while !has_had_enough() {
            if let Some(chores) = &mut chores {
                if could_walk {
                    while chores.run_one_due(walked, budget)? {}
                } else if !chores.run_one_due(u64::MAX, budget)? {
                    break;
                }
            } else if !could_walk {
                std::thread::sleep(IDLE);
            }
            let steps = walk(&mut walker, materials, board, budget)?;
            (walked, could_walk) = (walked + steps.unwrap_or(0), steps.is_some());
        }
        Ok(())
    });
    chores.lock().keep_proofs();
    if board.lacks_stock() { infeasible(job, search, cache) } else { board.last_report() }
}

/// One walk at a point that matters. Returns its steps, or `None` if there is no such point.
fn walk(
    walker: &mut Walker,
    materials: &[Material],
    board: &Board,
    budget: &Budget,
) -> Result<Option<u64>, Stopped> {
    budget.spend(0)?;
    let Some((index, mut front, target)) = board.pick(&mut walker.random) else { return Ok(None) };
    let Material { problem, prices } = &materials[index];
    let cheapest = &front.points[front.points.len() - 1].1;
    let prices = prices.get_or_init(|| Prices::of(problem, cheapest, &budget.slice(PRICING_STEPS)));
    let aim = aim::at(board.goal, target, &front, prices, &mut walker.random);
    let course = Course { problem, prices, aim, budget: budget.slice(u64::MAX) };
    let ended = walker.walk(&course, &mut front);
    board.post(index, |known, _| {
        front
            .points
            .into_iter()
            .fold(false, |news, (point, solution)| known.insert(point, solution) || news)
    });
    ended.map(|()| Some(course.budget.steps_spent()))
}

/// The report on a job that is proven to have no plan at all, with its shortfalls.
fn infeasible(job: &Job, search: &Search, cache: Option<&Cache>) -> Report<Plans> {
    let explained = material::solve(job, material::Goal::default(), search, cache, &|_| {});
    let mut report = Report::without_plan(Outcome::Infeasible);
    if explained.outcome == Outcome::Infeasible {
        (report.shortfalls, report.notes) = (explained.shortfalls, explained.notes);
    } else {
        report.notes.push("The stock cannot supply all the orders.".into());
    }
    report.cache_hits = explained.cache_hits;
    report
}
