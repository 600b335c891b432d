//! The best arrangement so far, shared by the threads, and the reports on it.

use std::sync::Arc;

use parking_lot::Mutex;

use super::arrangement::{Arrangement, Score};
use super::bounds::Bounds;
use super::model::Model;
use super::plan::Plan;
use crate::search::{Outcome, Report, Search, Shortfall, ShortfallReason, UNDECIDED_NOTE};

/// A strip this close to its bound, as a share, is optimal: the rest is the contract's tolerance.
pub const STRIP_PROOF_GAP: f64 = 9e-6;

pub struct Record<'a> {
    model: &'a Model<'a>,
    pub bounds: Bounds,
    allow_partial: bool,
    search: &'a Search,
    publish: &'a (dyn Fn(Report<Plan>) + Sync),
    best: Mutex<(Arc<Arrangement>, Score)>,
}

impl<'a> Record<'a> {
    pub fn new(
        model: &'a Model<'a>,
        allow_partial: bool,
        search: &'a Search,
        publish: &'a (dyn Fn(Report<Plan>) + Sync),
    ) -> Self {
        let nothing = Arrangement::default();
        let score = nothing.score(model);
        Self {
            model,
            bounds: Bounds::of(model),
            allow_partial,
            search,
            publish,
            best: Mutex::new((Arc::new(nothing), score)),
        }
    }

    pub fn best(&self) -> (Arc<Arrangement>, Score) {
        self.best.lock().clone()
    }

    pub fn is_complete(&self) -> bool {
        self.best.lock().1.missing_area == 0.0
    }

    /// Keeps a valid arrangement if it is the best so far, and says whether it was.
    pub fn offer(&self, mut arrangement: Arrangement) -> bool {
        arrangement.tidy(self.model);
        let score = arrangement.score(self.model);
        let mut best = self.best.lock();
        let better = score < best.1;
        if better {
            *best = (Arc::new(arrangement), score);
            let report = self.report_on(&best.0, score);
            self.search.stop_if_within_gap(&report);
            if report.plan.is_some() {
                (self.publish)(report);
            }
        }
        better
    }

    /// Whether no search could make the report any better.
    pub fn is_settled(&self) -> bool {
        let (arrangement, score) = self.best();
        let Some(bound) = self.bounds.cost else {
            return !self.allow_partial || arrangement.fillings.is_empty();
        };
        if score.missing_area > 0.0 || !self.is_optimal(score.cost, bound) {
            return false;
        }
        // The cost is proven, but the last sheet may still get shorter, unless one part spans it.
        let only = match &arrangement.fillings[..] {
            [only] if !self.model.is_strip() => only,
            [_, _, ..] => return false,
            _ => return true,
        };
        let room = self.model.stocks[only.stock].room;
        let least = only
            .parts
            .iter()
            .map(|part| self.model.least_length(part.kind, room))
            .fold(only.area(self.model) / room.size().y, f64::max);
        only.length(self.model) <= least + self.model.tolerance
    }

    fn is_optimal(&self, cost: f64, bound: f64) -> bool {
        cost <= bound * (1.0 + if self.model.is_strip() { STRIP_PROOF_GAP } else { 1e-9 })
    }

    pub fn report(&self) -> Report<Plan> {
        let (arrangement, score) = self.best();
        self.report_on(&arrangement, score)
    }

    fn report_on(&self, arrangement: &Arrangement, score: Score) -> Report<Plan> {
        let mut report = Report::without_plan(if self.bounds.cost.is_some() {
            Outcome::NoPlan
        } else {
            Outcome::Infeasible
        });
        report.lower_bound = self.bounds.cost;
        if score.missing_area == 0.0 {
            let optimal = self.bounds.cost.is_some_and(|bound| self.is_optimal(score.cost, bound));
            report.outcome = if optimal { Outcome::Optimal } else { Outcome::Feasible };
            (report.objective, report.lower_bound) =
                (Some(score.cost), self.bounds.cost.map(|bound| bound.min(score.cost)));
        } else {
            self.explain(arrangement, &mut report);
        }
        if matches!(report.outcome, Outcome::Optimal | Outcome::Feasible | Outcome::Partial) {
            report.plan = Some(Arc::new(arrangement.plan(self.model)));
        }
        report
    }

    fn explain(&self, arrangement: &Arrangement, report: &mut Report<Plan>) {
        let model = self.model;
        for (row, missing) in
            arrangement.missing(model).into_iter().enumerate().filter(|&(_, missing)| missing > 0)
        {
            let reason = if !self.bounds.too_large[row] && model.fits_some_stock(row) {
                ShortfallReason::StockExhausted
            } else {
                ShortfallReason::TooLarge
            };
            report.shortfalls.push(Shortfall { row, missing: missing as u32, reason });
        }
        report.notes.push(String::from(match report.outcome {
            Outcome::Infeasible if self.bounds.too_large.contains(&true) => {
                "Some parts fit no stock in any allowed rotation."
            }
            Outcome::Infeasible => "There is not enough stock for all the parts.",
            _ => UNDECIDED_NOTE,
        }));
        if self.allow_partial {
            report.outcome = Outcome::Partial;
        }
    }
}
