//! Holds every material's front and floor, and turns them into reports on the whole job.
//!
//! Reviews and reports are paced by steps and not by the clock, so a work limit repeats exactly.

mod report;

use std::sync::Arc;

use parking_lot::Mutex;
use rand::RngExt;

use super::{aim, verdict};
use crate::linear::job::Job;
use crate::linear::memo::{INFEASIBLE, Memo};
use crate::linear::problem::{Problem, Solution};
use crate::linear::reduction::Reduction;
use crate::linear::setups::combine::{Side, Sum};
use crate::linear::setups::front::{Floor, Front, Point};
use crate::linear::setups::{Goal, Publish};
use crate::search::{Budget, Random, Search, StopReason};

/// Reviewing and reporting each take at most one step in this many.
const PAUSE_FACTOR: u64 = 10;
/// Reports also get rarer as the search goes on: this part of it passes between two.
const REPORT_SPACING: u64 = 4;
const STEPS_PER_REPORTED_BYTE: u64 = 20;
/// Once a budget of patterns is ruled out, this long is spent on how many are needed.
const EXPLAINING_STEPS: u64 = 100_000_000;

/// A point of the whole job, and each material's solution behind it.
type Choice = (Point, Vec<Arc<Solution>>);

pub struct Board<'a> {
    job: &'a Job,
    reduction: &'a Reduction,
    pub goal: Goal,
    search: &'a Search,
    /// Stopped when the goal is settled.
    budget: &'a Budget,
    memo: &'a Memo<'a>,
    publish: Publish<'a>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    materials: Vec<(Front, Floor)>,
    /// Thinning may lose a point, so the best plan and bound so far are kept apart.
    chosen: Option<Choice>,
    bound: u128,
    unreviewed: bool,
    unreported: bool,
    /// In steps. `None` until the first review.
    next_review: Option<u64>,
    next_report: u64,
    ruled_out_at: Option<u64>,
}

impl<'a> Board<'a> {
    pub fn new(
        job: &'a Job,
        reduction: &'a Reduction,
        goal: Goal,
        search: &'a Search,
        budget: &'a Budget,
        memo: &'a Memo,
        publish: Publish<'a>,
    ) -> Self {
        let materials = vec![Default::default(); reduction.sections.len()];
        let state = Mutex::new(State { materials, ..State::default() });
        Self { job, reduction, goal, search, budget, memo, publish, state }
    }

    pub fn problem(&self, material: usize) -> &Problem {
        &self.reduction.sections[material].problem
    }

    pub fn front(&self, material: usize) -> (Front, Floor) {
        self.state.lock().materials[material].clone()
    }

    pub fn lacks_stock(&self) -> bool {
        self.state.lock().materials.iter().any(|(_, floor)| floor.least_cost == INFEASIBLE)
    }

    /// `change` says whether it changed anything.
    pub fn post(&self, material: usize, change: impl FnOnce(&mut Front, &mut Floor) -> bool) {
        let mut state = self.state.lock();
        let (front, floor) = &mut state.materials[material];
        let changed = change(front, floor);
        // Failing the call is better than shipping a false proof.
        assert!(
            front.points.iter().all(|(point, _)| point.cost >= floor.least_cost
                && point.patterns >= floor.fewest_patterns),
            "a plan beats a proven bound"
        );
        state.unreviewed |= changed;
        state.unreported |= changed;
        let steps = self.budget.steps_spent();
        let pending = state.unreviewed
            || state.unreported && steps >= state.next_report
            || state.ruled_out_at.is_some();
        if pending && state.next_review.is_some_and(|due| steps >= due) {
            self.review_now(&mut state);
        }
    }

    /// A material, its front, and the number of patterns to walk at.
    pub fn pick(&self, random: &mut Random) -> Option<(usize, Front, usize)> {
        let state = self.state.lock();
        let count = state.materials.len();
        let first = random.random_range(0..count.max(1));
        (first..count).chain(0..first).find_map(|index| {
            let (front, floor) = &state.materials[index];
            let chosen = state.chosen.as_ref().map(|(point, solutions)| match self.goal {
                Goal::FixedPatterns { max_patterns } => {
                    solutions[index].runs.len() + max_patterns as usize - point.patterns
                }
                _ => solutions[index].runs.len(),
            });
            let target = aim::target(self.goal, front, floor, chosen, count == 1, random)?;
            Some((index, front.clone(), target))
        })
    }

    /// Nothing is published before the first call.
    pub fn review(&self) {
        self.review_now(&mut self.state.lock());
    }

    fn review_now(&self, state: &mut State) {
        let steps = self.budget.steps_spent();
        let [plans, bounds] = self.sums(state);
        let mut settled = verdict::is_settled(self.goal, &plans.points, &bounds.points);
        if let (Goal::FixedPatterns { .. }, None, Some(bound)) =
            (self.goal, &state.chosen, bounds.points.first())
            && settled
        {
            let known = plans.points.first().is_some_and(|plan| plan.patterns == bound.patterns);
            settled = known || steps > *state.ruled_out_at.get_or_insert(steps) + EXPLAINING_STEPS;
        }
        if settled {
            self.budget.stop(StopReason::Cancelled);
        } else if state.chosen.is_some() && steps >= state.next_report {
            let report = self.report(state, &plans, &bounds);
            let bytes: usize = report
                .plan
                .iter()
                .flat_map(|plans| &plans.plans)
                .map(|plan| self.bytes(plan))
                .sum();
            let pause =
                (steps / REPORT_SPACING).max(bytes as u64 * STEPS_PER_REPORTED_BYTE * PAUSE_FACTOR);
            (state.next_report, state.unreported) = (steps + pause, false);
            self.search.stop_if_within_gap(&report);
            (self.publish)(report);
        }
        // One material is reviewed at every change, so that a small job ends the moment it is settled.
        let pause =
            if state.materials.len() > 1 { (plans.steps + bounds.steps) * PAUSE_FACTOR } else { 0 };
        (state.next_review, state.unreviewed) = (Some(steps + pause), false);
    }

    /// The job's staircases of plans and of bounds. Brings `chosen` and `bound` up to date.
    fn sums(&self, state: &mut State) -> [Sum; 2] {
        let sums = [Side::Plans, Side::Bounds].map(|side| {
            let staircases = state.materials.iter().zip(&self.reduction.sections).map(
                |((front, floor), section)| {
                    let points = if side == Side::Plans {
                        front.staircase()
                    } else {
                        floor.staircase(front)
                    };
                    points
                        .into_iter()
                        .map(|point| Point { cost: section.job_cost(point.cost).0, ..point })
                        .collect()
                },
            );
            Sum::of(staircases, side)
        });
        if let Some((rank, index)) = verdict::best(self.goal, &sums[0].points)
            && state.chosen.as_ref().is_none_or(|(point, _)| Some(rank) < self.goal.rank(*point))
        {
            state.chosen = Some(Self::choice(state, &sums[0], index));
        }
        state.bound = verdict::best(self.goal, &sums[1].points)
            .map_or(INFEASIBLE, |(rank, _)| rank.0)
            .max(state.bound);
        sums
    }

    fn choice(state: &State, plans: &Sum, index: usize) -> Choice {
        let parts = plans.parts(index).into_iter().zip(&state.materials);
        (
            plans.points[index],
            parts.map(|(part, (front, _))| front.points[part].1.clone()).collect(),
        )
    }
}
