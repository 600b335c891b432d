//! `SolveNesting`.

use std::borrow::Cow;
use std::sync::Arc;

use super::options::refuse_method;
use super::progress::{confirm_objective_within, shortfalls};
use super::{RejectedPlan, Variant, Violations, nesting_job, proto};
use crate::cache::Cache;
use crate::nesting::check::Checker;
use crate::nesting::genetic::{Crossover, Settings};
use crate::nesting::job::{Job, Part, Stock, Vertex, limits};
use crate::nesting::plan::Plan;
use crate::nesting::remnants::RemnantFinder;
use crate::nesting::start::Start;
use crate::nesting::{self, Goal, Method, STRIP_PROOF_GAP};
use crate::search::{Budget, Outcome, Report, Search};

const UNVALIDATED_NOTE: &str =
    "The time ran out while the shapes were being checked for crossings.";
const UNCHECKED_START_NOTE: &str = "The time ran out while the start plan was being checked.";
const LARGEST_POPULATION: f64 = 10_000.0;
/// Peak memory on the largest jobs, rounded up: the shapes and poses of a row of parts, and one part
/// in the search's plans, the checker and the messages, each of which repeats its id.
const BYTES_PER_ROW: usize = 6 << 10;
const BYTES_PER_PART: usize = 640;
const COPIES_OF_AN_ID: usize = 4;
/// A vertex in the copies of a sheet that one material and one step of its search hold.
const BYTES_PER_SHEET_VERTEX: usize = 3 * size_of::<Vertex>();

pub struct Nesting {
    job: Arc<Job>,
    goal: Goal,
    repairs: Option<String>,
    start: Start,
    /// A note, if the budget did not last for every shape and for the start plan.
    unvalidated: Option<&'static str>,
    checker: Checker,
    finder: RemnantFinder,
}

impl Variant for Nesting {
    const NAME: &'static str = "SolveNesting";
    type Request = proto::SolveNestingRequest;
    type Response = proto::SolveNestingResponse;
    type Plan = Plan;

    super::common_fields!();

    fn validate(
        request: Self::Request,
        method: proto::Method,
        budget: &Budget,
        violations: &mut Violations,
    ) -> Self {
        let has_sheets = request.job.as_ref().is_some_and(|job| !job.sheets.is_empty());
        let (job, repairs) = nesting_job::validate(request.job, budget, violations);
        match method {
            proto::Method::Genetic if has_sheets => {
                refuse_method(method, "sheets; it takes a strip", violations)
            }
            proto::Method::Unspecified if request.genetic.is_some() => {
                violations.add("genetic", "needs options.method METHOD_GENETIC")
            }
            proto::Method::Unspecified | proto::Method::Genetic => {}
            other => refuse_method(other, Self::NAME, violations),
        }
        if method == proto::Method::Genetic && request.start.is_some() {
            refuse_method(method, "a start plan", violations);
        }
        if method == proto::Method::Genetic && job.has_fillers() {
            refuse_method(method, "fillers; leave out max_quantity", violations);
        }
        let method = match (method, &job.stock) {
            (proto::Method::Genetic, &Stock::Strip { width }) => {
                Method::Genetic(genetic(request.genetic.unwrap_or_default(), width, violations))
            }
            _ => Method::Default,
        };
        let (job, unvalidated) = (Arc::new(job), budget.stop_reason().map(|_| UNVALIDATED_NOTE));
        let checker = Checker::new(Arc::clone(&job));
        let start = request
            .start
            .map(|given| nesting_job::start::validate(&given, &job, &checker, budget, violations));
        Self {
            goal: Goal { method, allow_partial: request.allow_partial },
            repairs,
            start: start.unwrap_or_default(),
            unvalidated: unvalidated.or(budget.stop_reason().map(|_| UNCHECKED_START_NOTE)),
            checker,
            finder: RemnantFinder::new(Arc::clone(&job)),
            job,
        }
    }

    fn least_memory(&self) -> usize {
        let parts = &self.job.parts;
        let each = |part: &Part| BYTES_PER_PART + COPIES_OF_AN_ID * part.id.len();
        let ordered: usize =
            parts.iter().map(|part| BYTES_PER_ROW + each(part) * part.quantity as usize).sum();
        // Fillers stop where the plan has as many parts as a job may have.
        let room =
            limits::PARTS.saturating_sub(parts.iter().map(|part| u64::from(part.quantity)).sum());
        let fillers =
            parts.iter().map(|part| u64::from(part.fillers)).sum::<u64>().min(room) as usize;
        let dearest = parts.iter().filter(|part| part.fillers > 0).map(each).max().unwrap_or(0);
        let started = self.start.layouts.iter().map(|layout| {
            // The searches get a copy of the sheet for each layout with locked parts.
            let sheet = self.job.sheets().get(layout.sheet).filter(|_| layout.has_locks());
            let vertices = sheet.map_or(0, |sheet| sheet.shape.rings().map(<[_]>::len).sum());
            BYTES_PER_PART * layout.placements.len() + BYTES_PER_SHEET_VERTEX * vertices
        });
        ordered + fillers * dearest + started.sum::<usize>()
    }

    fn solve(
        &self,
        search: &Search,
        _: Option<&Cache>,
        publish: &(dyn Fn(Report<Plan>) + Sync),
    ) -> Report<Plan> {
        if let Some(note) = self.unvalidated {
            return Report { notes: vec![note.into()], ..Report::without_plan(Outcome::NoPlan) };
        }
        nesting::solve_from(&self.start, &self.job, self.goal, search, publish)
    }

    fn respond(
        &self,
        report: &Report<Plan>,
        mut progress: proto::Progress,
    ) -> Result<Self::Response, RejectedPlan> {
        let partial = self.goal.allow_partial && report.outcome == Outcome::Partial;
        let plan = report.plan.as_ref().map(|plan| self.checked(plan, partial)).transpose()?;
        confirm_objective_within(report, plan.as_ref().map(|plan| plan.cost), STRIP_PROOF_GAP)?;
        progress.notes.extend(self.repairs.clone());
        Ok(Self::Response {
            progress: Some(progress),
            plan,
            shortfalls: shortfalls(report, |row| &self.job.parts[row].id),
        })
    }
}

impl Nesting {
    fn checked(&self, plan: &Plan, partial: bool) -> Result<proto::NestingPlan, RejectedPlan> {
        let checked = self.checker.check(plan, partial).and_then(|utilization| {
            self.checker.check_locks(plan, &self.start.layouts).map(|()| utilization)
        });
        let utilization = checked.map_err(|rejection| RejectedPlan(rejection.to_string()))?;
        let mut plan = Cow::Borrowed(plan);
        if self.job.min_remnant_size.is_some() {
            for layout in &mut plan.to_mut().layouts {
                nesting_job::plan::add_remnants(layout, &self.finder, &self.checker);
            }
        }
        Ok(nesting_job::plan::message(&self.job, &plan, utilization))
    }
}

fn genetic(given: proto::GeneticSettings, width: f64, violations: &mut Violations) -> Settings {
    let default = Settings::PAPER;
    let crossover = match proto::Crossover::try_from(given.crossover) {
        Ok(proto::Crossover::PartiallyMapped) => Crossover::PartiallyMapped,
        Ok(proto::Crossover::Order) => Crossover::Order,
        Ok(proto::Crossover::Unspecified | proto::Crossover::Cycle) => Crossover::Cycle,
        Err(unknown) => {
            violations.add("genetic.crossover", unknown);
            default.crossover
        }
    };
    let mut within = |name: &str, value: Option<f64>, least, most| {
        value.map(|value| violations.number(format_args!("genetic.{name}"), value, least, most))
    };
    Settings {
        population: within("population", given.population.map(f64::from), 2.0, LARGEST_POPULATION)
            .map_or(default.population, |size| size as usize),
        bias: within("selection_bias", given.selection_bias, 1.0, 2.0).unwrap_or(default.bias),
        mutation_rate: within("mutation_rate", given.mutation_rate, 0.0, 1.0)
            .unwrap_or(default.mutation_rate),
        dot_pitch: within("dot_pitch", given.dot_pitch, width / 1e6, limits::COORDINATE),
        crossover,
        vertex_check: !given.skip_vertex_check,
        generations: given.generations,
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::api::{accept, json};

    #[test]
    fn a_job_whose_shapes_went_unchecked_is_never_nested() {
        let bow_tie = r#"[{}, {"x": 3, "y": 2}, {"x": 3}, {"y": 1}]"#;
        let parts = format!(r#"[{{"quantity": 1, "shape": {{"outline": {bow_tie}}}}}]"#);
        let request = format!(r#"{{"job": {{"parts": {parts}, "strip": {{"width": 9}}}}}}"#);
        let accept_by = |deadline| {
            accept::<Nesting>(json::parse(&request).unwrap(), Duration::MAX, |_| {
                Budget::new(deadline, None)
            })
        };
        assert!(accept_by(None).is_err());
        let (unchecked, _) = accept_by(Some(Instant::now())).unwrap();
        let report = unchecked.solve(&Search::with_work_limit(1000), None, &|_| panic!("a plan"));
        assert_eq!(
            (report.outcome, report.notes),
            (Outcome::NoPlan, vec![UNVALIDATED_NOTE.into()])
        );
    }
}
