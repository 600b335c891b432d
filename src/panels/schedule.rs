//! Shares a solve's time: first among the materials whose cost is open, then among the tie-breaks.

use super::improve::Improver;
use super::improve::tidy::Tidier;
use super::incumbent::MaterialIncumbent;
use super::problem::INFEASIBLE;
use crate::search::{Budget, Search, Stopped};

/// The tie-breaks get the last part of the time: this share of it, and at most these seconds.
const TIDYING_SHARE: f64 = 0.06;
const TIDYING_SECONDS: f64 = 2.0;
/// After a proof they get this long, so that the proof is not held up for a small gain.
const BRIEF_TIDYING_SECONDS: f64 = 0.25;
/// Roughly how long it takes to report, check and encode one placement.
const SENDING_SECONDS: f64 = 4e-6;
/// Steps spent on naming fewer missing panels when no partial plan was asked for.
const EXPLAINING_STEPS: u64 = 20_000_000;

/// `is_hopeless` says whether no plan will be sent, whatever is found.
pub fn run(
    incumbents: &[MaterialIncumbent],
    search: &Search,
    is_hopeless: &(dyn Fn() -> bool + Sync),
) {
    // Checking and sending the last plan must fit into the time limit too.
    let placements =
        incumbents.iter().map(|incumbent| incumbent.best().solution.placements()).sum::<usize>();
    let budget = &search.budget.but_the_last(SENDING_SECONDS * placements as f64, 0.5);
    let tidying = (search.budget.seconds_left() * TIDYING_SHARE).min(TIDYING_SECONDS);
    let improving = budget.share(budget.seconds_left() - tidying);
    search.in_parallel(&improving, |thread, budget| {
        improve(incumbents, search, thread, budget, is_hopeless)
    });
    if is_hopeless() {
        let explaining = budget.slice(EXPLAINING_STEPS);
        let short: Vec<MaterialIncumbent> = incumbents
            .iter()
            .copied()
            .filter(|incumbent| incumbent.best().bound == INFEASIBLE)
            .collect();
        let _ = improve(&short, search, 0, &explaining, &|| false);
        return;
    }
    let is_cut_short = improving.is_stopped();
    let tidying = budget.share(if is_cut_short {
        tidying
    } else {
        BRIEF_TIDYING_SECONDS.min(budget.seconds_left())
    });
    search.in_parallel(&tidying, |thread, budget| tidy(incumbents, search, thread, budget));
    if let Some(reason) = improving.stop_reason().filter(|_| is_cut_short) {
        search.budget.stop(reason);
    }
}

fn improve(
    incumbents: &[MaterialIncumbent],
    search: &Search,
    thread: u64,
    budget: &Budget,
    is_hopeless: &dyn Fn() -> bool,
) -> Result<(), Stopped> {
    let open = incumbents.iter().zip(0..).filter(|(incumbent, _)| !incumbent.best().is_optimal());
    let improvers = open.map(|(&incumbent, index)| {
        let is_leader = index % search.threads as u64 == thread;
        Improver::new(incumbent, is_leader, search.random(thread << 32 | index))
    });
    let mut improvers: Vec<Improver> = improvers.collect();
    while !is_hopeless() {
        improvers.retain(|improver| !improver.is_finished());
        let Some(next) = improvers.iter_mut().min_by_key(|improver| improver.steps_spent()) else {
            break;
        };
        next.turn(budget)?;
    }
    Ok(())
}

fn tidy(
    incumbents: &[MaterialIncumbent],
    search: &Search,
    thread: u64,
    budget: &Budget,
) -> Result<(), Stopped> {
    let tidier = |(&incumbent, index): (_, u64)| {
        Tidier::new(incumbent, search.random(!(thread << 32 | index)))
    };
    let mut tidiers: Vec<Tidier> = incumbents.iter().zip(0..).map(tidier).collect();
    while !tidiers.is_empty() {
        tidiers.iter_mut().try_for_each(|tidier| tidier.turn(budget))?;
        tidiers.retain(|tidier| !tidier.is_finished());
    }
    Ok(())
}
