//! `SolvePanels`.

mod advice;
pub mod job;
pub mod plan;

use super::options::refuse_method;
use super::progress::{confirm_objective, shortfalls};
use super::{RejectedPlan, Variant, Violations, proto};
use crate::cache::Cache;
use crate::panels::model::{Job, Plan};
use crate::panels::{self, Goal, check};
use crate::search::{Budget, Outcome, Report, Search};

/// A placement with its cuts, in the search, the plan, the checker and the message together. A server
/// was measured at 420, for a million panels with one cut each.
const BYTES_PER_PLACEMENT: usize = 600;
/// Each placement names its panel, in a message and its encoding, and two messages can be under way.
const COPIES_OF_AN_ID: usize = 4;

pub struct Panels {
    job: Job,
    goal: Goal,
}

impl Variant for Panels {
    const NAME: &'static str = "SolvePanels";
    type Request = proto::SolvePanelsRequest;
    type Response = proto::SolvePanelsResponse;
    type Plan = Plan;

    super::common_fields!();

    fn validate(
        request: Self::Request,
        method: proto::Method,
        _: &Budget,
        violations: &mut Violations,
    ) -> Self {
        if method != proto::Method::Unspecified {
            refuse_method(method, Self::NAME, violations);
        }
        let job = job::validate(request.job, violations);
        let start = request.start.map(|mut start| {
            start.layouts.iter_mut().for_each(|layout| layout.cuts.clear());
            plan::validate("start", &job, &start, violations)
        });
        Self { job, goal: Goal { allow_partial: request.allow_partial, start } }
    }

    fn least_memory(&self) -> usize {
        let start = self.goal.start.iter().flat_map(|plan| &plan.layouts);
        let started: usize = start.map(|layout| layout.placements.len()).sum();
        let longest_id = self.job.panels.iter().map(|panel| panel.id.len()).max().unwrap_or(0);
        (BYTES_PER_PLACEMENT + COPIES_OF_AN_ID * longest_id)
            * started.max(self.job.listed_panels() as usize)
    }

    fn solve(
        &self,
        search: &Search,
        cache: Option<&Cache>,
        publish: &(dyn Fn(Report<Plan>) + Sync),
    ) -> Report<Plan> {
        panels::solve(&self.job, &self.goal, search, cache, publish)
    }

    fn respond(
        &self,
        report: &Report<Plan>,
        mut progress: proto::Progress,
    ) -> Result<Self::Response, RejectedPlan> {
        let partial = self.goal.allow_partial && report.outcome == Outcome::Partial;
        let checked = |plan: &Plan| match check::check(&self.job, plan, partial) {
            Ok(summary) => Ok(plan::message(&self.job, plan, &summary)),
            Err(violations) => Err(RejectedPlan(violations[0].to_string())),
        };
        let plan = report.plan.as_deref().map(checked).transpose()?;
        confirm_objective(report, plan.as_ref().map(|plan| plan.cost))?;
        if progress.done {
            progress.notes.extend(advice::on_misfits(&self.job, &report.shortfalls));
        }
        let shortfalls = shortfalls(report, |row| &self.job.panels[row].id);
        Ok(Self::Response { progress: Some(progress), plan, shortfalls })
    }
}
