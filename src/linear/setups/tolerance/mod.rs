//! The fewest patterns when orders may be missed or exceeded within a squared deviation.
//!
//! A plan for the exact quantities is the start. From the best plan, each [`descent`] gives up a
//! pattern or some cost and tries to win the deviation back. The exhaustive search raises the bound.

mod descent;
mod lines;
pub mod model;
mod packing;
pub mod record;

use std::ops::Range;

use rand::RngExt;

use descent::Descent;
use record::Record;

use super::chance::between;
use super::draft::Draft;
use super::exhaustive::{self, Exhaustive, Finding, Question};
use super::front::Point;
use super::{Goal, Plans, default};
use crate::cache::{Cache, Reach};
use crate::linear::canonical::Canonical;
use crate::linear::job::Job;
use crate::linear::material::best::Best;
use crate::linear::material::{Method, Solver, greedy};
use crate::linear::memo::Memo;
use crate::linear::problem::Solution;
use crate::linear::units::Cost;
use crate::search::{Budget, Report, Search, Stopped};

/// The start gets these steps for each order, but at most this share of the budget.
const START_STEPS_PER_ORDER: u64 = 2_000_000;
const START_SHARE: f64 = 0.4;
const BOUNDING_STEPS: u64 = 20_000_000;
/// How often a descent goes for a pattern fewer rather than a lower cost, and the largest share of
/// the cost that one tries to save.
const FEWER_PATTERNS: f64 = 0.65;
const BOLDEST_SAVING: f64 = 0.2;
/// Short descents from different starts do as well as long ones, and settle the cost sooner.
const STEPS_PER_PATTERN: Range<f64> = 1e5..2e6;

pub fn solve(
    job: &Job,
    max_cost: Option<Cost>,
    record: &Record,
    search: &Search,
    cache: Option<&Cache>,
) {
    let (model, budget) = (record.model, &search.budget.slice(u64::MAX));
    let fallback =
        &model.joined(model.sections(&model.problem).map(|section| greedy::cut(&section, 0)));
    record.offer(fallback);
    if record.standing().is_settled() {
        return;
    }
    start_from_exact(job, max_cost, record, search, cache);
    let memo = &Memo::new(cache);
    let bounding = budget.slice(BOUNDING_STEPS);
    let solver = Solver { method: Method::Default, search, memo };
    record.bound_by(|problem| {
        let canonical = Canonical::of(problem);
        let best = Best::new(&canonical.problem);
        solver.start(&canonical.problem, &best, Reach::Service);
        solver.run(&canonical.problem, &best, &bounding);
        best.bound().saturating_mul(canonical.cost_unit)
    });

    search.in_parallel(budget, |stream, budget| {
        let mut descent =
            Descent { model, random: search.random(stream), assignment: Default::default() };
        let mut proof = (stream == 0).then(|| Exhaustive::new(0));
        let (mut walked, mut proof_due, mut proof_steps) = (0, 0, 0);
        while !record.standing().is_settled() {
            if let Some(exhaustive) = proof.as_mut().filter(|_| walked >= proof_due) {
                let turn = budget.slice(exhaustive::TURN);
                if prove(record, exhaustive, &turn).is_ok() {
                    proof = None;
                    continue;
                }
                proof_steps += turn.steps_spent();
                proof_due += exhaustive::pause(turn.steps_spent(), proof_steps);
            }
            walked += descend(record, fallback, &mut descent, budget)?;
        }
        Ok(())
    });
}

fn start_from_exact(
    job: &Job,
    max_cost: Option<Cost>,
    record: &Record,
    search: &Search,
    cache: Option<&Cache>,
) {
    let mut exact = job.clone();
    exact.orders.iter_mut().for_each(|order| order.max_quantity = Some(order.quantity));
    let budget = search.budget.slice(START_STEPS_PER_ORDER * job.orders.len() as u64);
    let take = |report: Report<Plans>| {
        if let Some(solution) = report.plan.and_then(|plans| record.model.adopt(&plans.plans[0])) {
            record.offer(&solution);
        }
    };
    let goal = Goal::MinPatterns { max_cost, max_squared_deviation: None };
    let inner = Search { budget, relative_gap: 0.0, ..search.clone() };
    take(default::solve(
        &exact,
        goal,
        &inner,
        &|| search.budget.fraction_used() > START_SHARE,
        cache,
        &take,
    ));
}

/// One descent from the best solution, or from `fallback`. Returns its steps.
fn descend(
    record: &Record,
    fallback: &Solution,
    descent: &mut Descent,
    budget: &Budget,
) -> Result<u64, Stopped> {
    let standing = record.standing();
    let problem = &record.model.problem;
    let cap = match &standing.best {
        None => Point { patterns: 2 * problem.pieces.len(), cost: record.max_cost },
        Some((best, _))
            if best.patterns > standing.fewest_patterns
                && (best.cost == 0 || descent.random.random_bool(FEWER_PATTERNS)) =>
        {
            Point { patterns: best.patterns - 1, cost: record.max_cost }
        }
        Some((best, _)) => {
            let saving =
                between(0.3..best.cost as f64 * BOLDEST_SAVING, &mut descent.random).ceil();
            Point { cost: best.cost.saturating_sub(saving as u128), ..*best }
        }
    };
    let mut draft =
        Draft::new(problem, standing.best.as_ref().map_or(fallback, |(_, solution)| solution));
    let steps = between(STEPS_PER_PATTERN, &mut descent.random) as u64
        * (draft.runs.len() as u64 + 2).min(100);
    let turn = budget.slice(u64::MAX);
    turn.spend(500 * (draft.runs.len() + problem.pieces.len()) as u64)?;
    descent.force(&mut draft, cap);
    if descent.run(&mut draft, cap, steps, &turn)? {
        descent.shave(&mut draft);
        record.offer(&draft.solution());
    }
    Ok(turn.steps_spent())
}

/// Goes on until the record is settled, or the proof is out of reach.
fn prove(record: &Record, exhaustive: &mut Exhaustive, turn: &Budget) -> Result<(), Stopped> {
    let (model, pieces) = (record.model, &record.model.problem.pieces);
    // A solution with no bar to spare has a needed piece on each.
    let most_patterns = model.problem.needed_pieces() as usize;
    loop {
        let standing = record.standing();
        let patterns = standing.fewest_patterns;
        if patterns > most_patterns {
            record.raise_bound(u128::MAX);
            return Ok(());
        }
        if exhaustive.patterns != patterns {
            *exhaustive = Exhaustive::new(patterns);
        }
        let rival = standing
            .best
            .as_ref()
            .map(|(point, _)| *point)
            .filter(|point| point.patterns == patterns);
        let question = Question {
            problem: &record.loosened,
            terms: model,
            most_penalty: model.allowance,
            longest_repeat: pieces.iter().map(|piece| piece.demand).max().unwrap_or(0),
            least_cost: standing.least_cost,
            cutoff: rival.map_or(record.max_cost + 1, |point| point.cost),
        };
        match exhaustive.resume(&question, turn)? {
            Finding::Cheaper(solution) => drop(record.offer(&solution)),
            Finding::Exhausted if rival.is_some() => {
                record.mark_exhausted();
                return Ok(());
            }
            Finding::Exhausted => record.raise_bound(patterns as u128 + 1),
            Finding::TooHard => return Ok(()),
        }
    }
}
