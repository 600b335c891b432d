//! Polygon parts on a strip or on sheets: the job, the plan, its checker, and the searches.

pub mod check;
pub mod genetic;
pub mod job;
pub mod plan;
pub mod repair;

mod arrangement;
mod batches;
mod bottom_left;
mod bounds;
mod columns;
mod geometry;
mod kind;
mod model;
mod overlap;
mod record;
mod sheets;
mod table;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use job::Job;
use model::Model;
use plan::Plan;
use record::Record;
pub use record::STRIP_PROOF_GAP;

use crate::search::{Budget, Report, Search, Stopped};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Method {
    #[default]
    Default,
    /// For strips only.
    Genetic(genetic::Settings),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Goal {
    pub method: Method,
    pub allow_partial: bool,
}

pub fn solve(
    job: &Job,
    goal: Goal,
    search: &Search,
    publish: &(dyn Fn(Report<Plan>) + Sync),
) -> Report<Plan> {
    let job = &*with_hairline_gap(job);
    let model = &Model::new(job);
    let record = &Record::new(model, goal.allow_partial, search, publish);
    record.offer(columns::arrange(model));
    // A stopped search has left all that it found in the record.
    let _ = match goal.method {
        Method::Default => improve(model, record, search),
        Method::Genetic(settings) => genetic::search(model, &settings, record, search),
    };
    record.report()
}

/// The checker takes seconds over parts of very many vertices if they touch, so these are kept apart
/// by a few of its tolerances. No bound depends on the spacing.
fn with_hairline_gap(job: &Job) -> Cow<'_, Job> {
    const MANY_VERTICES: usize = 20_000;
    if job
        .parts
        .iter()
        .all(|part| part.shape.rings().map(<[_]>::len).sum::<usize>() < MANY_VERTICES)
    {
        return Cow::Borrowed(job);
    }
    Cow::Owned(Job { spacing: job.spacing.max(2.0 * model::tolerance(job)), ..job.clone() })
}

fn improve(model: &Model, record: &Record, search: &Search) -> Result<(), Stopped> {
    start(model, record, &search.budget)?;
    batches::improve(model, record, search)?;
    search_whole(model, record, search);
    Ok(())
}

fn start(model: &Model, record: &Record, budget: &Budget) -> Result<(), Stopped> {
    record.offer(bottom_left::arrange(model, |kind| model.kinds[kind].size, budget)?);
    Ok(())
}

fn search_whole(model: &Model, record: &Record, search: &Search) {
    search.in_parallel(&search.budget, |thread, team| {
        overlap::Worker::new(model, record, &search.budget, team, search.random(thread)).run()
    });
}
