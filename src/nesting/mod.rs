//! Polygon parts on a strip or on sheets: the job, the plan, its checker, and the searches.
//!
//! Imports point down this list: `shop`; `strategy`; `improve` and `genetic`; `construct`;
//! `incumbent`; `bounds`, `remnants` and `start`; `check` and `model`; `marking`; `geometry`.

pub mod check;
pub mod genetic;
pub mod geometry;
pub mod marking;
pub mod remnants;
pub mod start;

mod bounds;
mod construct;
mod improve;
mod incumbent;
mod model;
mod shop;
mod strategy;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use incumbent::Incumbent;
pub use incumbent::STRIP_PROOF_GAP;
use model::{Model, job::Job, plan::Plan};
pub use model::{job, plan, repair};
use start::Start;

use crate::search::{Outcome, Publish, Report, Search, UNDECIDED_NOTE};

/// The search ends early by about the time that checking takes, so that its last plan leaves within
/// the time limit.
const CHECKING_SECONDS_PER_PART: f64 = 1e-5;
/// A short limit still leaves most of its time to the search.
const MOST_CHECKING_SHARE: f64 = 0.25;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Method {
    #[default]
    Default,
    /// For strips only, without fillers or a start plan.
    Genetic(genetic::Settings),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Goal {
    pub method: Method,
    pub allow_partial: bool,
}

#[cfg(any(test, feature = "internals"))]
pub fn solve(job: &Job, goal: Goal, search: &Search, publish: Publish<Plan>) -> Report<Plan> {
    solve_from(&Start::default(), job, goal, search, publish)
}

pub fn solve_from(
    start: &Start,
    job: &Job,
    goal: Goal,
    search: &Search,
    publish: Publish<Plan>,
) -> Report<Plan> {
    if goal.method == Method::Default && !(job.is_plain() && start.is_empty()) {
        return shop::solve(job, start, goal.allow_partial, search, publish);
    }
    let mut model = Model::new(job);
    if model::complete_lists(&mut model, 1.0, &search.budget).is_err() {
        return undecided();
    }
    let model = &model;
    let incumbent = &Incumbent::new(model, goal.allow_partial, search, publish);
    // Whatever the method, there is a plan before the first look at the clock.
    incumbent.offer(construct::shelves::arrange(model));
    let budget = search.budget.but_the_last(checking_seconds(model), MOST_CHECKING_SHARE);
    let sooner = &Search { budget, ..search.clone() };
    // A stopped search has left all that it found in the incumbent.
    let _ = match goal.method {
        Method::Default => strategy::improve(model, incumbent, sooner),
        Method::Genetic(settings) => genetic::search(model, &settings, incumbent, sooner),
    };
    if let Some(reason) = sooner.budget.stop_reason() {
        search.budget.stop(reason);
    }
    incumbent.report()
}

fn undecided() -> Report<Plan> {
    Report { notes: vec![UNDECIDED_NOTE.into()], ..Report::without_plan(Outcome::NoPlan) }
}

/// Further copies of a part mostly lie in repeated layouts, which are checked only once.
fn checking_seconds(model: &Model) -> f64 {
    let parts: u64 = model.demand().iter().map(|&copies| copies.min(improve::MANY_COPIES)).sum();
    parts as f64 * CHECKING_SECONDS_PER_PART
}
