//! The best solution within the deviation, what is proven about it, and the reports on both.

use parking_lot::Mutex;

use super::model::Model;
use super::packing::{by_shares, packing};
use crate::linear::material::bounds;
use crate::linear::memo::INFEASIBLE;
use crate::linear::problem::{Problem, Solution};
use crate::linear::setups::front::Point;
use crate::linear::setups::{Plans, Publish};
use crate::linear::units::Cost;
use crate::search::{Outcome, Report, Search};

#[derive(Clone, Default)]
pub struct Standing {
    pub best: Option<(Point, Solution)>,
    /// Proven. `usize::MAX` once there can be no solution.
    pub fewest_patterns: usize,
    /// Proven, in the model's unit.
    pub least_cost: u128,
    /// No solution with the best one's patterns is cheaper.
    exhausted: bool,
}

impl Standing {
    pub fn is_settled(&self) -> bool {
        let floor = Point { patterns: self.fewest_patterns, cost: self.least_cost };
        self.exhausted
            || floor.patterns == usize::MAX
            || self.best.as_ref().is_some_and(|(point, _)| *point <= floor)
    }
}

pub struct Record<'a> {
    pub model: &'a Model<'a>,
    pub loosened: Problem,
    /// In the model's unit.
    pub max_cost: u128,
    search: &'a Search,
    publish: Publish<'a>,
    standing: Mutex<Standing>,
}

impl<'a> Record<'a> {
    pub fn new(
        model: &'a Model,
        max_cost: Option<Cost>,
        search: &'a Search,
        publish: Publish<'a>,
    ) -> Self {
        let loosened = model.loosened();
        let max_cost = max_cost.map_or(INFEASIBLE - 1, |cost| cost.0 / model.cost_unit);
        let record =
            Self { model, loosened, max_cost, search, publish, standing: Mutex::default() };
        record.raise_bound(by_shares(model));
        record.bound_by(bounds::by_length);
        record.offer(&Solution::default());
        record
    }

    /// Raises both bounds, given a lower bound on the cost of any one material's problem.
    pub fn bound_by(&self, bound: impl Fn(&Problem) -> u128) {
        let mut first_piece = 0;
        let bounds = self.model.sections(&self.model.problem).map(|section| {
            first_piece += section.pieces.len();
            bound(&packing(self.model, &section, first_piece - section.pieces.len()))
        });
        self.raise_bound(bounds.fold(0, u128::saturating_add));
        let costs = self.model.sections(&self.loosened).map(|section| bound(&section));
        let least_cost = costs.fold(0, u128::saturating_add);
        self.standing.lock().least_cost = least_cost;
        if least_cost > self.max_cost {
            self.raise_bound(INFEASIBLE);
        }
    }

    pub fn standing(&self) -> Standing {
        self.standing.lock().clone()
    }

    /// Says whether `solution` is valid, better or not.
    pub fn offer(&self, solution: &Solution) -> bool {
        let (problem, mut solution) = (&self.loosened, solution.clone());
        solution.tidy();
        let point = Point { patterns: solution.runs.len(), cost: solution.cost(problem) };
        let valid = point.cost <= self.max_cost
            && problem.is_solved_by(&solution)
            && self.model.deviation(&solution.produced(problem)) <= self.model.allowance;
        let mut standing = self.standing.lock();
        if valid && standing.best.as_ref().is_none_or(|(best, _)| point < *best) {
            // Failing the call is better than shipping a false proof.
            assert!(point.patterns >= standing.fewest_patterns, "a plan beats a proven bound");
            standing.best = Some((point, solution));
            self.announce(&standing);
        }
        valid
    }

    pub fn raise_bound(&self, patterns: u128) {
        let mut standing = self.standing.lock();
        let patterns = usize::try_from(patterns).unwrap_or(usize::MAX);
        if patterns > standing.fewest_patterns {
            standing.fewest_patterns = patterns;
            self.announce(&standing);
        }
    }

    pub fn mark_exhausted(&self) {
        self.standing.lock().exhausted = true;
    }

    fn announce(&self, standing: &Standing) {
        let report = self.report_of(standing);
        if report.plan.is_some() {
            self.search.stop_if_within_gap(&report);
            (self.publish)(report);
        }
    }

    pub fn report(&self) -> Report<Plans> {
        self.report_of(&self.standing.lock())
    }

    fn report_of(&self, standing: &Standing) -> Report<Plans> {
        let mut report = Report::without_plan(Outcome::Infeasible);
        if standing.fewest_patterns == usize::MAX {
            report.notes.push("No plan within the stock and max_cost comes within max_squared_deviation of the orders.".into());
            return report;
        }
        report.unfinished = !standing.is_settled();
        report.lower_bound = Some(standing.fewest_patterns as f64);
        match standing.best.as_ref().and_then(|(_, solution)| self.model.plan(solution)) {
            Some(plan) => {
                let proven = plan.patterns.len() == standing.fewest_patterns;
                report.outcome = if proven { Outcome::Optimal } else { Outcome::Feasible };
                report.objective = Some(plan.patterns.len() as f64);
                report.plan = Some(Plans { plans: vec![plan], recommended: 0 }.into());
            }
            None => {
                report.outcome = Outcome::NoPlan;
                report.notes.push("No plan within max_squared_deviation has been found, and none has been ruled out.".into());
            }
        }
        report
    }
}
