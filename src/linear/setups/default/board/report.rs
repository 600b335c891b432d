//! The board as a report: the plans of the whole job, or why there is none.

use super::{Board, Choice, State, verdict};
use crate::linear::memo::INFEASIBLE;
use crate::linear::plan::Plan;
use crate::linear::setups::combine::Sum;
use crate::linear::setups::front::Point;
use crate::linear::setups::{Goal, Plans};
use crate::search::{Outcome, Report};

/// A trade-off is thinned to about this size, since many clients refuse messages over 4 MiB.
const REPORT_BYTES: usize = 3 << 20;

impl Board<'_> {
    pub fn last_report(&self) -> Report<Plans> {
        let mut state = self.state.lock();
        let [plans, bounds] = self.sums(&mut state);
        self.report(&state, &plans, &bounds)
    }

    pub(super) fn report(&self, state: &State, plans: &Sum, bounds: &Sum) -> Report<Plans> {
        let ruled_out = state.bound == INFEASIBLE;
        let mut report =
            Report::without_plan(if ruled_out { Outcome::Infeasible } else { Outcome::NoPlan });
        report.cache_hits = self.memo.hits();
        report.lower_bound = (!ruled_out).then(|| self.goal.objective(state.bound));
        report.unfinished = !verdict::is_settled(self.goal, &plans.points, &bounds.points);
        let chosen = state.chosen.as_ref();
        match chosen.and_then(|chosen| {
            Some((self.goal.rank(chosen.0)?.0, self.plans(state, chosen, plans)?))
        }) {
            Some((value, plans)) => {
                report.outcome =
                    if value == state.bound { Outcome::Optimal } else { Outcome::Feasible };
                (report.plan, report.objective) =
                    (Some(plans.into()), Some(self.goal.objective(value)));
            }
            None => report.notes.push(verdict::note(self.goal, &plans.points, &bounds.points)),
        }
        report
    }

    fn plans(&self, state: &State, chosen: &Choice, sum: &Sum) -> Option<Plans> {
        let recommended = self.plan(chosen)?;
        if !matches!(self.goal, Goal::Tradeoff { .. }) {
            return Some(Plans { plans: vec![recommended], recommended: 0 });
        }
        // The cheapest plan has the most patterns, so it is about the largest.
        let last = sum.points.len() - 1;
        let room = (REPORT_BYTES / self.bytes(&self.plan(&Self::choice(state, sum, last))?))
            .saturating_sub(2)
            .max(1);
        let mut kept: Vec<usize> =
            (0..=room.min(last)).rev().map(|step| step * last / room.min(last).max(1)).collect();
        kept.retain(|&index| {
            let Point { patterns, cost } = sum.points[index];
            patterns.cmp(&chosen.0.patterns) == chosen.0.cost.cmp(&cost) && cost != chosen.0.cost
        });
        let place = kept.partition_point(|&index| sum.points[index].cost < chosen.0.cost);
        let mut plans = kept
            .iter()
            .map(|&index| self.plan(&Self::choice(state, sum, index)))
            .collect::<Option<Vec<_>>>()?;
        plans.insert(place, recommended);
        Some(Plans { plans, recommended: place })
    }

    fn plan(&self, (_, solutions): &Choice) -> Option<Plan> {
        let mut patterns = Vec::new();
        for (section, solution) in self.reduction.sections.iter().zip(solutions) {
            patterns.extend(section.patterns(self.job, solution)?);
        }
        Some(Plan { patterns })
    }

    /// A little more than `plan` takes on the wire.
    pub(super) fn bytes(&self, plan: &Plan) -> usize {
        let line = |order: usize| 12 + self.job.orders[order].id.len();
        let patterns = plan.patterns.iter().map(|pattern| {
            let lines =
                pattern.cuts.iter().flat_map(|cut| &cut.allocations).map(|share| line(share.order));
            24 + self.job.stock[pattern.stock].id.len()
                + 16 * pattern.cuts.len()
                + lines.sum::<usize>()
        });
        32 + patterns.sum::<usize>() + (0..self.job.orders.len()).map(line).sum::<usize>()
    }
}
