//! Searches for a partial plan by priority, where the sheets run out.
//!
//! The highest priority that the plan lacks a part of is nested as a job of its own, together with
//! what is placed of the higher ones. The lower ones then go into the gaps, and the next priority has
//! its turn. The incumbent compares the missing areas priority by priority, so no step can trade an
//! urgent part for others.

use super::parameters::{
    COMPLETION_SHARE, LAST_TIER_SHARE, PRIORITY_BONUS, STEPS_PER_POSE, STEPS_PER_VERTEX, TIER_SHARE,
};
use crate::nesting::construct::bottom_left;
use crate::nesting::incumbent::Incumbent;
use crate::nesting::job::Job;
use crate::nesting::model::{Model, Solution};
use crate::nesting::plan::Plan;
use crate::nesting::strategy;
use crate::search::{Report, Search, StopReason, Stopped};

/// The same as the usual strategy for a job with one priority or with enough stock.
pub fn improve(model: &Model, incumbent: &Incumbent, search: &Search) -> Result<(), Stopped> {
    let budget = &search.budget;
    let with_share = |share: f64| Search {
        budget: budget.share(budget.seconds_left() * share),
        ..search.clone()
    };
    if !model.tiers.is_empty() && incumbent.cost().is_infinite() {
        incumbent.offer(bottom_left::complete(
            model,
            &Solution::default(),
            &with_share(COMPLETION_SHARE).budget,
        ));
        if incumbent.lower_bound().is_some() && !incumbent.is_complete() {
            let _ = strategy::improve(model, incumbent, &with_share(COMPLETION_SHARE));
        }
        let mut next = 0;
        while let Some(tier) = first_short_tier(next, model, &incumbent.best()) {
            let work = model.part_types.iter().map(|part_type| {
                let vertices: usize = part_type.part.shape.rings().map(<[_]>::len).sum();
                STEPS_PER_POSE * part_type.poses.len() as u64 + STEPS_PER_VERTEX * vertices as u64
            });
            budget.spend(work.sum())?;
            let is_last = (0..model.tiers.len())
                .all(|row| model.tier(row) <= tier || model.job.parts[row].quantity == 0);
            let turn = with_share(if is_last { LAST_TIER_SHARE } else { TIER_SHARE });
            let nested = nest_down_to(tier, model, &incumbent.best(), &turn);
            incumbent.offer(bottom_left::complete(model, &nested, budget));
            next = tier + 1;
        }
    }
    strategy::improve(model, incumbent, search)
}

/// The first tier `from` one on that lacks a part which might fit.
fn first_short_tier(from: usize, model: &Model, best: &Solution) -> Option<usize> {
    let missing = best.missing(model).into_iter().enumerate();
    let short = missing.filter(|&(row, count)| {
        count > 0 && model.tier(row) >= from && model.fits_available_container(row)
    });
    short.map(|(row, _)| model.tier(row)).min()
}

/// As much of `tier` as fits beside what `best` has of the tiers above it.
fn nest_down_to(tier: usize, model: &Model, best: &Solution, search: &Search) -> Solution {
    let mut job = Job::clone(model.job);
    for (row, (part, placed)) in job.parts.iter_mut().zip(best.placed(model)).enumerate() {
        if model.tier(row) < tier {
            part.quantity = placed as u32;
        } else if model.tier(row) > tier || !model.fits_available_container(row) {
            part.quantity = 0;
        }
    }
    let mut own = model.with_quantities(&job);
    let bonus = PRIORITY_BONUS * own.wanted().map(|part_type| part_type.area).fold(0.0, f64::max);
    for (part_type, _) in
        own.part_types.iter_mut().zip(&model.tiers).filter(|(_, own)| **own < tier)
    {
        part_type.worth += bonus;
    }
    let search = &Search { relative_gap: 0.0, ..search.clone() };
    // Any plan with all these parts will do, since the lower priorities take the other sheets anyway.
    let stop_if_complete = |report: Report<Plan>| {
        if report.objective.is_some() {
            search.budget.stop(StopReason::Cancelled);
        }
    };
    let incumbent = Incumbent::new(&own, true, search, &stop_if_complete);
    let seed = Solution::within_demand(&best.layouts, &own);
    incumbent.offer(bottom_left::complete(&own, &seed, &search.budget));
    // A stopped search has left all that it found in the incumbent.
    let _ = strategy::improve(&own, &incumbent, search);
    Solution::clone(&incumbent.best())
}
