//! The default method: which searches a job gets, in what order and for how long.
//!
//! Every job starts with a bottom-left fill and ends with overlap minimisation. In between, a large
//! job has lattices, refills or batches. Which of them suits it is hard to foresee, so each gets a
//! short trial and the one with the best plan gets most of the time. On sheets, the searches for
//! cheaper sheets join those trials, and take turns with overlap minimisation until the cost is
//! proven. On a strip that is not large, overlap minimisation starts with a race.

use std::sync::Arc;

use super::construct::bottom_left::{self, Breadth};
use super::construct::lattice::{self, Effort};
use super::construct::refill::Refill;
use super::improve::{
    Batching, MANY_COPIES, MOST_ITEMS, minimise_overlap, race, sheets::SheetSearch,
};
use super::incumbent::Incumbent;
use super::model::{Container, Model};
use crate::search::{Search, Stopped};

/// Placing this many parts one by one takes seconds.
const MANY_PARTS: u64 = 2000;
/// Where most of those are copies, the first fill gets only this share of the time, since repeating
/// them is quicker and better.
const START_SHARE: f64 = 0.15;
/// Laying lattices leaves at least the rest of the time to other searches.
const LAYING_SHARE: f64 = 0.5;
/// A trial is long enough to tell the searches apart, and leaves most of the time to the winner.
const TRIAL_SHARE: f64 = 0.2;
/// Refills that have won leave a little time to shorten the end of the plan.
const REFILL_SHARE: f64 = 0.95;

/// The trials of the searches for cheaper sheets come before that of batches, which must beat them.
const COVERING_TRIAL_SHARE: f64 = 0.2;
const EXCHANGE_TRIAL_SHARE: f64 = 0.1;
/// Under a long limit, those trials do not hold up the first good plans for longer than this.
const MOST_TRIAL_SECONDS: f64 = 10.0;
/// The second covering has the layouts of all searches so far. The rest is for its last few sheets.
const COVERING_SHARE: f64 = 0.7;
/// The first turn settles an easy job. Turns grow fast, since each starts afresh from the
/// incumbent.
const FIRST_TURN_SECONDS: f64 = 0.03;
const TURN_GROWTH: f64 = 5.0;
/// The cost matters more than the last sheet's length, so shortening gets this share of a turn's
/// time, and what the last turn leaves.
const SHORTENING_TURN: f64 = 0.3;
const LAST_TURN_SHARE: f64 = 0.85;

pub fn improve(model: &Model, incumbent: &Incumbent, search: &Search) -> Result<(), Stopped> {
    let budget = &search.budget;
    let parts = model.part_count();
    // Lattices and batches can go on from the shelves, if those hold every part and fill their
    // stock.
    let has_plan = incumbent.is_complete() && !model.containers.iter().any(Container::is_irregular);
    let has_many_copies = parts >= MANY_PARTS.max(MANY_COPIES * model.wanted().count() as u64);
    let brief =
        (has_plan && has_many_copies).then(|| budget.share(budget.seconds_left() * START_SHARE));
    let first = Search { budget: brief.unwrap_or_else(|| budget.clone()), ..search.clone() };
    let refill = Refill::after_first_fill(model, incumbent, &first);
    budget.spend(0)?;
    let lattices_lead = repeat_in_lattices(model, incumbent, Effort::BRIEF, search)?;
    let mut refill = refill.filter(|_| !lattices_lead);
    if let Some(refill) = &mut refill {
        refill.run(TRIAL_SHARE, budget)?;
    }

    let mut sheets = SheetSearch::new(model, incumbent);
    let trial_seconds = |share: f64| (budget.seconds_left() * share).min(MOST_TRIAL_SECONDS);
    let mut sheets_lead =
        sheets.suits_covering() && sheets.cover(trial_seconds(COVERING_TRIAL_SHARE), search)?;
    let is_large = Batching::choose(model, incumbent).is_some();
    if is_large && !sheets_lead && !lattices_lead && sheets.suits_exchange() {
        let trial = budget.share(trial_seconds(EXCHANGE_TRIAL_SHARE));
        sheets_lead = gains(incumbent, || sheets.exchange(&trial, search));
    }

    let is_one_window = model.is_strip() && parts <= MOST_ITEMS as u64;
    let overlap_leads = is_large && is_one_window && !lattices_lead && {
        let budget = budget.share(trial_seconds(TRIAL_SHARE));
        let trial = Search { budget, seed: !search.seed, ..search.clone() };
        gains(incumbent, || minimise_overlap(model, incumbent, &trial))
    };

    if let Some(batching) = Batching::choose(model, incumbent).filter(|_| !incumbent.is_settled()) {
        let trial = || batching.pass(model, incumbent, search, budget.seconds_left() * TRIAL_SHARE);
        // Batches need a trial only where there is another search to beat.
        let batches_lead =
            !(lattices_lead || sheets_lead || overlap_leads || refill.is_some()) || trial()?;

        if !batches_lead && lattices_lead && !sheets_lead {
            let afresh = Search { seed: !search.seed, ..search.clone() };
            repeat_in_lattices(model, incumbent, Effort::FULL, &afresh)?;
        } else if batches_lead || !overlap_leads {
            if let Some(refill) = refill.as_mut().filter(|_| !batches_lead) {
                refill.run(REFILL_SHARE, budget)?;
            }
            if batches_lead || !sheets_lead {
                batching.improve(model, incumbent, search)?;
            }
        }
    }

    if sheets.suits_covering() {
        sheets.cover(budget.seconds_left() * COVERING_SHARE, search)?;
    }
    alternate(&mut sheets, model, incumbent, search)?;
    if is_one_window && !is_large && incumbent.is_complete() {
        race(model, incumbent, search);
    } else {
        minimise_overlap(model, incumbent, search);
    }
    Ok(())
}

/// Whether `trial` finds a better plan.
fn gains(incumbent: &Incumbent, trial: impl FnOnce()) -> bool {
    let before = incumbent.best();
    trial();
    !Arc::ptr_eq(&before, &incumbent.best())
}

/// Cheaper sheets and a shorter last sheet each open the way to the other, so the two searches take
/// turns that grow. The last turn at shortening is left to the caller.
fn alternate(
    sheets: &mut SheetSearch,
    model: &Model,
    incumbent: &Incumbent,
    search: &Search,
) -> Result<(), Stopped> {
    let (budget, mut seconds) = (&search.budget, FIRST_TURN_SECONDS);
    while !model.is_strip() && incumbent.may_get_cheaper() && !incumbent.is_settled() {
        let most = budget.seconds_left() * LAST_TURN_SHARE;
        let is_last = seconds * TURN_GROWTH > most;
        if sheets.is_promising() {
            sheets.exchange(&budget.share(if is_last { most } else { seconds }), search);
        }
        if is_last {
            break;
        }
        let turn = Search {
            budget: budget.share(seconds * SHORTENING_TURN),
            seed: search.seed ^ seconds.to_bits(),
            ..search.clone()
        };
        minimise_overlap(model, incumbent, &turn);
        budget.spend(0)?;
        seconds *= TURN_GROWTH;
    }
    Ok(())
}

/// Says whether that gave the best plan so far, and a complete one.
fn repeat_in_lattices(
    model: &Model,
    incumbent: &Incumbent,
    effort: Effort,
    search: &Search,
) -> Result<bool, Stopped> {
    let first = incumbent.best();
    let Some(main) = first.layouts.first().filter(|_| !incumbent.is_settled()) else {
        return Ok(false);
    };
    let lattices = lattice::find(model, main.container, effort, search)?;
    let laying = search.budget.share(search.budget.seconds_left() * LAYING_SHARE);
    let is_best = lattices.iter().any(Option::is_some)
        && incumbent.offer(bottom_left::arrange(model, &lattices, Breadth::USUAL, &laying));
    search.budget.spend(0)?;
    Ok(is_best && incumbent.is_complete())
}
