//! `SolveFixedPatterns`, `SolveMinPatterns` and `SolveSetupTradeoff`.

use super::cutting_plan::{self, LinearCall};
use super::options::refuse_method;
use super::progress::confirm_objective;
use super::{RejectedPlan, Variant, Violations, proto};
use crate::cache::Cache;
use crate::linear::check::Terms;
use crate::linear::job::limits;
use crate::linear::setups::{self, Goal, Method, Plans};
use crate::linear::units::Cost;
use crate::search::{Budget, Report, Search};

/// Above the cost and the squared deviation of any plan, and still within the solvers' integers.
const LOOSEST_LIMIT: f64 = 1e30;

pub struct FixedPatterns(Setups);
pub struct MinPatterns(Setups);
pub struct SetupTradeoff(Setups);

struct Setups {
    call: LinearCall,
    goal: Goal,
    method: Method,
}

impl Setups {
    fn validate(
        rpc: &str,
        (job, start): (Option<proto::LinearJob>, Option<proto::CuttingPlan>),
        goal: Goal,
        given: proto::Method,
        violations: &mut Violations,
    ) -> Self {
        let method = match (given, goal) {
            (proto::Method::Unspecified, _) => Method::Default,
            (proto::Method::LpLocalSearch, Goal::FixedPatterns { .. }) => Method::LpLocalSearch,
            (proto::Method::IteratedLocalSearch, Goal::MinPatterns { .. }) => {
                Method::IteratedLocalSearch
            }
            _ => {
                refuse_method(given, rpc, violations);
                Method::Default
            }
        };
        let call = LinearCall::validate(job, start, terms(goal), violations);
        if let Some(objection) = method.objection(&call.job) {
            violations.add("options.method", format_args!("{} {objection}", given.as_str_name()));
        }
        Self { call, goal, method }
    }

    /// The report's plans, once each has passed the checker and together they bear out the report.
    fn checked(&self, report: &Report<Plans>) -> Result<Vec<proto::CuttingPlan>, RejectedPlan> {
        let (mut messages, mut points) = (Vec::new(), Vec::new());
        for plan in report.plan.iter().flat_map(|plans| &plans.plans) {
            let (message, cost) = cutting_plan::checked(&self.call.job, plan, terms(self.goal))?;
            messages.push(message);
            points.push((cost.0, plan.patterns.len() as u128));
        }
        let objective = |&(cost, patterns): &(u128, u128)| match self.goal {
            Goal::FixedPatterns { .. } => Cost(cost).to_f64(),
            Goal::MinPatterns { .. } => patterns as f64,
            Goal::Tradeoff { setup_cost } => Cost(cost + setup_cost.0 * patterns).to_f64(),
        };
        let recommended =
            report.plan.as_ref().and_then(|plans| points.get(plans.recommended)).map(objective);
        confirm_objective(report, recommended)?;
        let sound = points.is_sorted_by(|a, b| a.0 < b.0 && a.1 > b.1)
            && points.iter().all(|point| Some(objective(point)) >= recommended);
        sound.then_some(messages).ok_or_else(|| RejectedPlan("a trade-off is out of order".into()))
    }
}

fn terms(goal: Goal) -> Terms {
    match goal {
        Goal::FixedPatterns { max_patterns } => {
            Terms { max_patterns: Some(max_patterns), ..Terms::default() }
        }
        Goal::MinPatterns { max_cost, max_squared_deviation } => {
            Terms { max_cost, max_squared_deviation, ..Terms::default() }
        }
        Goal::Tradeoff { .. } => Terms::default(),
    }
}

pub fn limits(
    max_cost: Option<f64>,
    max_squared_deviation: Option<f64>,
    violations: &mut Violations,
) -> Terms {
    let mut limit = |field, value: Option<f64>| {
        value.map(|value| violations.number(field, value, 0.0, LOOSEST_LIMIT))
    };
    Terms {
        max_cost: limit("max_cost", max_cost).map(Cost::limit),
        // A sum of squares is whole, so a fraction allows nothing more.
        max_squared_deviation: limit("max_squared_deviation", max_squared_deviation)
            .map(|most| most as u64),
        ..Terms::default()
    }
}

/// What the three calls do alike, and with `one_plan` the response of the two that return one plan.
macro_rules! shared_items {
    (one_plan) => {
        shared_items!();

        fn respond(
            &self,
            report: &Report<Plans>,
            progress: proto::Progress,
        ) -> Result<Self::Response, RejectedPlan> {
            let plan = self.0.checked(report)?.pop();
            let (progress, shortfalls) = self.0.call.outcome(report, progress);
            Ok(Self::Response { progress, plan, shortfalls })
        }
    };
    () => {
        type Plan = Plans;

        super::common_fields!();

        fn solve(
            &self,
            search: &Search,
            cache: Option<&Cache>,
            publish: &(dyn Fn(Report<Plans>) + Sync),
        ) -> Report<Plans> {
            let Setups { call, goal, method } = &self.0;
            setups::solve(&call.job, *goal, *method, call.start.as_ref(), search, cache, publish)
        }
    };
}

impl Variant for FixedPatterns {
    const NAME: &'static str = "SolveFixedPatterns";
    type Request = proto::SolveFixedPatternsRequest;
    type Response = proto::SolveFixedPatternsResponse;
    shared_items!(one_plan);

    fn validate(
        request: Self::Request,
        method: proto::Method,
        _: &Budget,
        violations: &mut Violations,
    ) -> Self {
        if request.max_patterns == 0 {
            violations.add("max_patterns", "must be at least 1");
        }
        let goal = Goal::FixedPatterns { max_patterns: request.max_patterns };
        Self(Setups::validate(Self::NAME, (request.job, request.start), goal, method, violations))
    }
}

impl Variant for MinPatterns {
    const NAME: &'static str = "SolveMinPatterns";
    type Request = proto::SolveMinPatternsRequest;
    type Response = proto::SolveMinPatternsResponse;
    shared_items!(one_plan);

    fn validate(
        request: Self::Request,
        method: proto::Method,
        _: &Budget,
        violations: &mut Violations,
    ) -> Self {
        let Terms { max_cost, max_squared_deviation, .. } =
            limits(request.max_cost, request.max_squared_deviation, violations);
        let goal = Goal::MinPatterns { max_cost, max_squared_deviation };
        Self(Setups::validate(Self::NAME, (request.job, request.start), goal, method, violations))
    }
}

impl Variant for SetupTradeoff {
    const NAME: &'static str = "SolveSetupTradeoff";
    type Request = proto::SolveSetupTradeoffRequest;
    type Response = proto::SolveSetupTradeoffResponse;
    shared_items!();

    fn validate(
        request: Self::Request,
        method: proto::Method,
        _: &Budget,
        violations: &mut Violations,
    ) -> Self {
        let setup_cost =
            Cost::rounded(violations.number("setup_cost", request.setup_cost, 0.0, limits::COST));
        let goal = Goal::Tradeoff { setup_cost };
        Self(Setups::validate(Self::NAME, (request.job, request.start), goal, method, violations))
    }

    fn respond(
        &self,
        report: &Report<Plans>,
        progress: proto::Progress,
    ) -> Result<Self::Response, RejectedPlan> {
        let plans = self.0.checked(report)?;
        let (progress, shortfalls) = self.0.call.outcome(report, progress);
        let recommended = report.plan.as_ref().map_or(0, |plans| plans.recommended as u32);
        Ok(Self::Response { progress, plans, shortfalls, recommended })
    }
}
