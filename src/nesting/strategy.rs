//! The default method: which searches a job gets, in what order and for how long.

use super::batches::{Batching, MANY_COPIES};
use super::board::Board;
use super::bottom_left::{self, Care};
use super::lattice::{self, Effort};
use super::model::Model;
use super::overlap;
use super::record::Record;
use super::refill::Refill;
use crate::search::{Budget, Search, Stopped};

/// Placing thousands of parts one by one takes seconds. Where most are copies, it gets this share of
/// the time, since repeating them is quicker and better.
const MANY_PARTS: u64 = 2000;
const START_SHARE: f64 = 0.15;
/// Laying lattices leaves at least the rest of the time to other searches.
const LAYING_SHARE: f64 = 0.5;
/// Batches get this share of the time to beat lattices or refills, and the winner gets the rest.
const TRIAL_SHARE: f64 = 0.2;
const REFILL_SHARE: f64 = 0.95;
/// In a batch, moving parts about gets the rest.
const REFILL_SHARE_OF_BATCH: f64 = 0.5;

pub fn improve(model: &Model, record: &Record, search: &Search) -> Result<(), Stopped> {
    let budget = &search.budget;
    let parts = model.part_count();
    // Lattices and batches can go on from the columns, if those hold every part and fill their stock.
    let has_plan = record.is_complete() && !model.stocks.iter().any(Board::is_irregular);
    let refill = if has_plan && parts >= MANY_PARTS.max(MANY_COPIES * model.wanted().count() as u64)
    {
        start(model, record, &budget.share(budget.seconds_left() * START_SHARE))
    } else {
        start(model, record, budget)
    };
    budget.spend(0)?;
    let lattices_lead = repeat_in_lattices(model, record, Effort::BRIEF, search)?;
    let mut refill = refill.filter(|_| !lattices_lead);
    if let Some(refill) = &mut refill {
        refill.run(TRIAL_SHARE, budget)?;
    }
    if let Some(batching) = Batching::choose(model, record).filter(|_| !record.is_settled()) {
        let trial = || batching.pass(model, record, search, budget.seconds_left() * TRIAL_SHARE);
        if lattices_lead && !trial()? {
            let afresh = Search { seed: !search.seed, ..search.clone() };
            repeat_in_lattices(model, record, Effort::FULL, &afresh)?;
        } else {
            if let Some(refill) = &mut refill
                && !trial()?
            {
                refill.run(REFILL_SHARE, budget)?;
            }
            batching.improve(model, record, search)?;
        }
    }
    search_whole(model, record, search);
    Ok(())
}

/// A batch is no use without its first fill, so that may take as long as the `whole` solve has.
pub fn nest_batch(
    model: &Model,
    record: &Record,
    search: &Search,
    whole: &Budget,
) -> Result<(), Stopped> {
    let refill = start(model, record, whole);
    whole.spend(0)?;
    if let Some(mut refill) = refill {
        let _ = refill.run(REFILL_SHARE_OF_BATCH, &search.budget);
    }
    search_whole(model, record, search);
    Ok(())
}

/// Offers a first fill, and returns the next ones if the job is one for them.
fn start<'a>(model: &'a Model, record: &'a Record, budget: &Budget) -> Option<Refill<'a>> {
    let before = budget.seconds_left();
    budget.spend(0).ok()?;
    record.offer(bottom_left::arrange(model, &[], Care::USUAL, budget));
    Refill::new(model, record, before - budget.seconds_left())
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
        && record.offer(bottom_left::arrange(model, &lattices, Care::USUAL, &laying));
    search.budget.spend(0)?;
    Ok(is_best && record.is_complete())
}

fn search_whole(model: &Model, record: &Record, search: &Search) {
    search.in_parallel(&search.budget, |thread, team| {
        overlap::Worker::new(model, record, &search.budget, team, search.random(thread)).run()
    });
}
