//! Polygon parts on a strip or on sheets: the job, the plan, its checker, and the searches.

pub mod check;
pub mod genetic;
pub mod geometry;
pub mod job;
pub mod plan;
pub mod repair;

mod arrangement;
mod batches;
mod board;
mod bottom_left;
mod bounds;
mod columns;
mod kind;
mod lattice;
mod model;
mod overlap;
mod pose;
mod record;
mod rotations;
mod sheets;
mod table;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use batches::Batching;
use board::Board;
use job::Job;
use lattice::Effort;
use model::Model;
use plan::Plan;
use record::Record;
pub use record::STRIP_PROOF_GAP;

use crate::search::{Budget, Outcome, Report, Search, Stopped, UNDECIDED_NOTE};

/// Placing thousands of parts one by one takes seconds. Where most are copies, it gets this share of
/// the time, since repeating them is quicker and better.
const MANY_PARTS: u64 = 2000;
const MANY_COPIES: u64 = 4;
const START_SHARE: f64 = 0.15;
/// Laying lattices leaves at least the rest of the time to other searches.
const LAYING_SHARE: f64 = 0.5;
/// Batches get this share of the time to beat lattices, and the winner gets the rest.
const BATCH_TRIAL_SHARE: f64 = 0.2;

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
    let mut model = Model::new(job);
    if rotations::complete_lists(&mut model, &search.budget).is_err() {
        return Report {
            notes: vec![UNDECIDED_NOTE.into()],
            ..Report::without_plan(Outcome::NoPlan)
        };
    }
    let model = &model;
    let record = &Record::new(model, goal.allow_partial, search, publish);
    record.offer(columns::arrange(model));
    // A stopped search has left all that it found in the record.
    let _ = match goal.method {
        Method::Default => improve(model, record, search),
        Method::Genetic(settings) => genetic::search(model, &settings, record, search),
    };
    record.report()
}

fn improve(model: &Model, record: &Record, search: &Search) -> Result<(), Stopped> {
    let budget = &search.budget;
    let parts: u64 = model.demand().iter().sum();
    // Lattices and batches can go on from the columns, if those hold every part and fill their stock.
    let has_plan = record.is_complete() && !model.stocks.iter().any(Board::is_irregular);
    if has_plan && parts >= MANY_PARTS.max(MANY_COPIES * model.kinds.len() as u64) {
        let _ = start(model, record, &budget.share(budget.seconds_left() * START_SHARE));
    } else {
        start(model, record, budget)?;
    }
    let lattices_lead = repeat_in_lattices(model, record, Effort::BRIEF, search)?;
    if let Some(batching) = Batching::choose(model, record).filter(|_| !record.is_settled()) {
        let trial_seconds = budget.seconds_left() * BATCH_TRIAL_SHARE;
        if lattices_lead && !batching.pass(model, record, search, trial_seconds)? {
            let afresh = Search { seed: !search.seed, ..search.clone() };
            repeat_in_lattices(model, record, Effort::FULL, &afresh)?;
        } else {
            batching.improve(model, record, search)?;
        }
    }
    search_whole(model, record, search);
    Ok(())
}

fn start(model: &Model, record: &Record, budget: &Budget) -> Result<(), Stopped> {
    budget.spend(0)?;
    record.offer(bottom_left::arrange(model, &[], budget));
    budget.spend(0)
}

/// Says whether that gave the best plan so far, and a complete one.
fn repeat_in_lattices(
    model: &Model,
    record: &Record,
    effort: Effort,
    search: &Search,
) -> Result<bool, Stopped> {
    let (first, _) = record.best();
    let Some(main) = first.fillings.first().filter(|_| !record.is_settled()) else {
        return Ok(false);
    };
    let lattices = lattice::find(model, main.stock, effort, search)?;
    let laying = search.budget.share(search.budget.seconds_left() * LAYING_SHARE);
    let is_best = lattices.iter().any(Option::is_some)
        && record.offer(bottom_left::arrange(model, &lattices, &laying));
    search.budget.spend(0)?;
    Ok(is_best && record.is_complete())
}

fn search_whole(model: &Model, record: &Record, search: &Search) {
    search.in_parallel(&search.budget, |thread, team| {
        overlap::Worker::new(model, record, &search.budget, team, search.random(thread)).run()
    });
}
