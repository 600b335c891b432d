//! The best solution so far, shared by the threads, and the reports on it.

use std::sync::Arc;

use super::bounds::{LowerBounds, is_last_sheet_shortest};
use super::model::{Model, Score, Solution, plan::Plan};
use crate::search::{self, Findings, Outcome, Publish, Report, Search};
use crate::search::{Shortfall, ShortfallReason, UNDECIDED_NOTE};

/// A strip this close to its bound, as a share, is optimal: the rest is the contract's tolerance.
pub const STRIP_PROOF_GAP: f64 = 9e-6;
/// On sheets, only the rounding of a sum of prices parts an optimal cost from its bound.
pub const SHEET_PROOF_GAP: f64 = 1e-9;

pub struct Incumbent<'a> {
    model: &'a Model<'a>,
    bounds: LowerBounds,
    allow_partial: bool,
    accepts_gap: bool,
    shared: search::Incumbent<'a, Found>,
}

struct Found {
    solution: Arc<Solution>,
    score: Score,
    report: Report<Plan>,
}

impl Findings for Found {
    type Plan = Plan;

    fn report(&mut self) -> Report<Plan> {
        self.report.clone()
    }
}

impl<'a> Incumbent<'a> {
    /// Starts from the solution that places nothing, which is not published.
    pub fn new(
        model: &'a Model<'a>,
        allow_partial: bool,
        search: &'a Search,
        publish: Publish<'a, Plan>,
    ) -> Self {
        let bounds = LowerBounds::of(model);
        let nothing = Found::new(Solution::default(), model, &bounds, allow_partial);
        let shared = search::Incumbent::new(nothing, search, publish);
        Self { model, bounds, allow_partial, accepts_gap: search.relative_gap > 0.0, shared }
    }

    pub fn best(&self) -> Arc<Solution> {
        self.shared.read(|found| found.solution.clone())
    }

    pub fn is_complete(&self) -> bool {
        self.shared.read(|found| found.score.missing_area == 0.0)
    }

    /// `None` if no complete plan exists.
    pub fn lower_bound(&self) -> Option<f64> {
        self.bounds.cost
    }

    /// The cost to beat. It is infinite while a part that fits some sheet has no place.
    pub fn cost(&self) -> f64 {
        let is_short = |shortfall: &Shortfall| shortfall.reason == ShortfallReason::StockExhausted;
        self.shared.read(|found| match found.report.shortfalls.iter().any(is_short) {
            true => f64::INFINITY,
            false => found.score.cost,
        })
    }

    /// Whether a plan with a lower cost, or with more of the parts, is wanted and not ruled out.
    pub fn may_get_cheaper(&self) -> bool {
        let outcome = self.shared.read(|found| found.report.outcome);
        !matches!(outcome, Outcome::Optimal | Outcome::Infeasible)
    }

    pub fn report(&self) -> Report<Plan> {
        self.shared.report()
    }

    /// Keeps a valid solution if it is the best so far, and says whether it was.
    pub fn offer(&self, mut solution: Solution) -> bool {
        solution.tidy(self.model);
        debug_assert!(solution.is_within_stock(self.model));
        let score = solution.score(self.model);
        let is_better = self.shared.update(|found| {
            let new = || Found::new(solution, self.model, &self.bounds, self.allow_partial);
            (score < found.score).then(|| *found = new()).is_some()
        });
        is_better.then(|| self.shared.flush()).is_some()
    }

    /// Whether no search could make the report any better.
    pub fn is_settled(&self) -> bool {
        let (solution, outcome) =
            self.shared.read(|found| (found.solution.clone(), found.report.outcome));
        if self.bounds.cost.is_none() {
            return !self.allow_partial || solution.layouts.is_empty();
        }
        // A caller who accepts a gap in the cost will not wait for a shorter last sheet.
        outcome == Outcome::Optimal
            && (self.model.is_strip()
                || self.accepts_gap
                || is_last_sheet_shortest(&solution, self.model))
    }
}

impl Found {
    fn new(solution: Solution, model: &Model, bounds: &LowerBounds, allow_partial: bool) -> Self {
        let score = solution.score(model);
        let mut report = Report::without_plan(Outcome::NoPlan);
        if score.missing_area == 0.0 {
            let gap = if model.is_strip() { STRIP_PROOF_GAP } else { SHEET_PROOF_GAP };
            // A bound that a valid plan contradicts proves nothing. A start plan can do so, by
            // using more of the tolerance than the searches do.
            let bound = bounds.cost.filter(|&bound| bound <= score.cost * (1.0 + STRIP_PROOF_GAP));
            let is_optimal = bound.is_some_and(|bound| score.cost <= bound * (1.0 + gap));
            report.outcome = if is_optimal { Outcome::Optimal } else { Outcome::Feasible };
            report.objective = Some(score.cost);
            report.lower_bound = bound.map(|bound| bound.min(score.cost));
        } else {
            let (outcome, note) = match bounds.cost {
                Some(_) => (Outcome::NoPlan, UNDECIDED_NOTE),
                None if bounds.too_large.contains(&true) => {
                    (Outcome::Infeasible, "Some parts fit no stock in any allowed rotation.")
                }
                None => (Outcome::Infeasible, "There is not enough stock for all the parts."),
            };
            report.outcome = if allow_partial { Outcome::Partial } else { outcome };
            (report.lower_bound, report.notes) = (bounds.cost, vec![note.into()]);
            report.shortfalls = shortfalls(&solution, model, bounds);
        }
        let has_plan = allow_partial || report.objective.is_some();
        report.plan = has_plan.then(|| Arc::new(solution.plan(model)));
        Self { solution: Arc::new(solution), score, report }
    }
}

fn shortfalls(solution: &Solution, model: &Model, bounds: &LowerBounds) -> Vec<Shortfall> {
    let shortfall = |(row, missing): (usize, u64)| {
        let fits = !bounds.too_large[row] && model.fits_some_container(row);
        let reason = if fits { ShortfallReason::StockExhausted } else { ShortfallReason::TooLarge };
        Shortfall { row, missing: missing as u32, reason }
    };
    let rows = solution.missing(model).into_iter().enumerate();
    rows.filter(|&(_, missing)| missing > 0).map(shortfall).collect()
}
