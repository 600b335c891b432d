//! `SolveMinMaterial`.

use super::cutting_plan::{self, LinearCall};
use super::options::refuse_method;
use super::progress::confirm_objective;
use super::{RejectedPlan, Variant, Violations, proto};
use crate::cache::Cache;
use crate::linear::check::Terms;
use crate::linear::min_material::{self, Goal, Method, TieBreak};
use crate::linear::plan::Plan;
use crate::linear::units::Cost;
use crate::search::{Budget, Outcome, Report, Search};

pub struct MinMaterial {
    call: LinearCall,
    goal: Goal,
}

impl Variant for MinMaterial {
    const NAME: &'static str = "SolveMinMaterial";
    type Request = proto::SolveMinMaterialRequest;
    type Response = proto::SolveMinMaterialResponse;
    type Plan = Plan;

    super::common_fields!();

    fn validate(
        request: Self::Request,
        given: proto::Method,
        _: &Budget,
        violations: &mut Violations,
    ) -> Self {
        let method = match given {
            proto::Method::Unspecified => Method::Default,
            proto::Method::PatternBranchAndBound => Method::PatternBranchAndBound,
            other => {
                refuse_method(other, Self::NAME, violations);
                Method::Default
            }
        };
        let tie_break = match proto::TieBreak::try_from(request.tie_break) {
            Ok(proto::TieBreak::Unspecified) => TieBreak::Brief,
            Ok(proto::TieBreak::None) => TieBreak::None,
            Ok(proto::TieBreak::FewestPatterns) => TieBreak::FewestPatterns,
            Ok(proto::TieBreak::LeastScrap) => TieBreak::LeastScrap,
            Err(unknown) => {
                violations.add("tie_break", unknown);
                TieBreak::None
            }
        };
        let terms = Terms { partial: request.allow_partial, ..Terms::default() };
        let call = LinearCall::validate(request.job, request.start, terms, violations);
        if let Some(objection) = method.objection(&call.job) {
            violations.add("options.method", format_args!("{} {objection}", given.as_str_name()));
        }
        Self { call, goal: Goal { method, allow_partial: request.allow_partial, tie_break } }
    }

    fn solve(
        &self,
        search: &Search,
        cache: Option<&Cache>,
        publish: &(dyn Fn(Report<Plan>) + Sync),
    ) -> Report<Plan> {
        let LinearCall { job, start, .. } = &self.call;
        min_material::solve(job, self.goal, start.as_ref(), search, cache, publish)
    }

    fn responds_at_once(&self, report: &Report<Plan>) -> bool {
        /// Each takes a fraction of a microsecond.
        const FEW_ROWS: usize = 200;
        let job = &self.call.job;
        job.stock.len() + job.orders.len() + report.plan.as_deref().map_or(0, Plan::cut_count)
            <= FEW_ROWS
    }

    fn respond(
        &self,
        report: &Report<Plan>,
        progress: proto::Progress,
    ) -> Result<Self::Response, RejectedPlan> {
        let terms = Terms {
            partial: self.goal.allow_partial && report.outcome == Outcome::Partial,
            ..Terms::default()
        };
        let checked =
            report.plan.as_ref().map(|plan| cutting_plan::checked(&self.call.job, plan, terms));
        let (plan, cost) = checked.transpose()?.unzip();
        confirm_objective(report, cost.map(Cost::to_f64))?;
        let (progress, shortfalls) = self.call.outcome(report, progress);
        Ok(Self::Response { progress, plan, shortfalls })
    }
}
