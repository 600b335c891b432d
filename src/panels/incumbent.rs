//! The best solution and bound of each material, and the report that they make together.

use std::sync::Arc;

use super::model::{Cost, Job, Plan, cost_to_f64};
use super::problem::{INFEASIBLE, Problem};
use super::reduction::Reduction;
use super::solution::Solution;
use crate::search::{self, Incumbent, Outcome, Report, UNDECIDED_NOTE};

const INFEASIBLE_NOTE: &str = "The sheets cannot supply every panel.";
/// A placement takes about 200 steps to report, and reports get a tenth of the time at most.
const REST_PER_PLACEMENT: u64 = 2000;

/// The best solution of one material, and the lower bound on its cost.
#[derive(Clone)]
pub struct Best {
    pub solution: Arc<Solution>,
    pub bound: Cost,
}

pub struct Findings<'a> {
    pub job: &'a Job,
    pub reduction: &'a Reduction,
    pub allow_partial: bool,
    pub bests: Vec<Best>,
    pub notes: Vec<String>,
    pub cache_hits: u32,
}

/// The incumbent as the searches of one material see it.
#[derive(Clone, Copy)]
pub struct MaterialIncumbent<'a> {
    pub problem: &'a Problem,
    material: usize,
    whole: &'a Incumbent<'a, Findings<'a>>,
}

impl<'a> MaterialIncumbent<'a> {
    pub fn new(
        problem: &'a Problem,
        material: usize,
        whole: &'a Incumbent<'a, Findings<'a>>,
    ) -> Self {
        Self { problem, material, whole }
    }

    pub fn best(self) -> Best {
        self.whole.read(|findings| findings.bests[self.material].clone())
    }

    /// `change` says whether it has improved anything.
    fn update(self, change: impl FnOnce(&mut Best) -> bool) -> bool {
        self.whole.update(|findings| change(&mut findings.bests[self.material]))
    }

    /// Says whether it is the best so far.
    pub fn offer(self, solution: &Arc<Solution>) -> bool {
        self.update(|best| {
            // In a huge job, a cheaper plan with very many layouts might not fit into a message.
            let is_listable =
                |most: usize| solution.placements() <= best.solution.placements().max(2 * most);
            let is_better = solution.rank < best.solution.rank
                && self.problem.mixed_placements.is_none_or(is_listable);
            if is_better {
                best.solution = Arc::clone(solution);
            }
            is_better
        })
    }

    pub fn raise(self, bound: Cost) {
        self.update(|best| {
            // A plan in hand refutes such a bound, which must then reach neither a caller nor the cache.
            let is_refuted = best.solution.is_complete() && bound > best.solution.rank.cost;
            debug_assert!(!is_refuted, "a bound of {bound} is above a plan");
            let is_better = bound > best.bound && !is_refuted;
            if is_better {
                best.bound = bound;
            }
            is_better
        });
    }

    /// Reports are paced, so an improvement may still be unreported. This sends it once it is due.
    pub fn report_if_due(self) {
        self.update(|_| false);
    }
}

impl Best {
    pub fn is_optimal(&self) -> bool {
        self.solution.is_complete() && self.solution.rank.cost == self.bound
    }
}

impl Findings<'_> {
    pub fn is_infeasible(&self) -> bool {
        !self.reduction.shortfalls.is_empty()
            || self.bests.iter().any(|best| best.bound == INFEASIBLE)
    }
}

impl search::Findings for Findings<'_> {
    type Plan = Plan;

    fn report(&mut self) -> Report<Plan> {
        let materials = || self.reduction.materials.iter().zip(&self.bests);
        let mut shortfalls = self.reduction.shortfalls.clone();
        // Without a partial plan, only what is proven to be short is named.
        let short = materials().filter(|(_, best)| self.allow_partial || best.bound == INFEASIBLE);
        shortfalls.extend(
            short.flat_map(|(material, best)| material.shortfalls(self.job, &best.solution)),
        );
        shortfalls.sort_by_key(|shortfall| shortfall.row);
        let is_infeasible = self.is_infeasible();
        let is_complete =
            !is_infeasible && self.bests.iter().all(|best| best.solution.is_complete());
        let outcome = match is_complete {
            true if self.bests.iter().all(Best::is_optimal) => Outcome::Optimal,
            true => Outcome::Feasible,
            false if self.allow_partial => Outcome::Partial,
            false if is_infeasible => Outcome::Infeasible,
            false => Outcome::NoPlan,
        };
        let plan = (is_complete || self.allow_partial).then(|| {
            let layouts =
                materials().flat_map(|(material, best)| material.layouts(self.job, &best.solution));
            Arc::new(Plan { layouts: layouts.collect() })
        });
        let total = |part: fn(&Best) -> Cost| cost_to_f64(self.bests.iter().map(part).sum());
        let mut notes = self.notes.clone();
        notes.extend(
            (!is_complete)
                .then(|| if is_infeasible { INFEASIBLE_NOTE } else { UNDECIDED_NOTE }.into()),
        );
        Report {
            plan,
            objective: is_complete.then(|| total(|best| best.solution.rank.cost)),
            lower_bound: (!is_infeasible).then(|| total(|best| best.bound)),
            shortfalls,
            notes,
            cache_hits: self.cache_hits,
            ..Report::without_plan(outcome)
        }
    }

    fn rest_after(&self, report: &Report<Plan>, _: u64) -> u64 {
        let layouts = report.plan.iter().flat_map(|plan| &plan.layouts);
        REST_PER_PLACEMENT * layouts.map(|layout| layout.placements.len() as u64).sum::<u64>()
    }
}
