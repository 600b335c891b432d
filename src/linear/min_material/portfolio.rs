//! The default method: branch and price, in turns with the heuristics that find plans sooner.
//!
//! One thread starts alone, since most jobs are proven before others could help. Then all threads share
//! the open nodes and the bounds.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use parking_lot::Mutex;

use super::bounds::SharedBounds;
use super::branch_and_price::tree::Tree;
use super::branch_and_price::{Context, aggregated_bound, price_step, root};
use super::heuristics::aggregation;
use super::heuristics::neighbourhood::Neighbourhoods;
use super::heuristics::tight_jobs::TightJobs;
use super::heuristics::walks::Walks;
use super::length_bound;
use super::parameters::{SOLO_STEPS, TREE_HEAD_START};
use crate::linear::memo::Memo;
use crate::linear::model::Problem;
use crate::search::{Budget, Search, Stopped};

const IDLE_PAUSE: Duration = Duration::from_millis(1);

/// Returns once `bounds` is proven, or rounding errors leave nothing more to try.
pub fn solve<'a>(
    problem: &'a Problem,
    bounds: &'a SharedBounds<'a>,
    memo: &'a Memo<'a>,
    search: &'a Search,
    budget: &Budget,
) -> Result<(), Stopped> {
    let context = Context { problem, bounds, memo, search };
    let frontier = &root::frontier(context, budget)?;
    let step = &price_step::find(problem);
    let mut tree = Tree::new(context, frontier, step.as_ref(), 0);
    while budget.steps_spent() < SOLO_STEPS && tree.plunge(SOLO_STEPS, budget)? {}
    if !bounds.is_proven()
        && let Some(bound) = length_bound::by_whole_bars(problem)
    {
        bounds.raise_lower(bound);
    }
    aggregated_bound::raise_bound(problem, bounds, budget)?;
    if bounds.is_proven() {
        return Ok(());
    }
    // Whichever thread comes first carries on with what the first plunges have learned.
    let started = Mutex::new(Some(tree));
    let aggregated = &AtomicBool::new(false);
    search.in_parallel(budget, |thread, team| {
        let tree = started
            .lock()
            .take()
            .unwrap_or_else(|| Tree::new(context, frontier, step.as_ref(), thread + 1));
        work(context, tree, thread, aggregated, &team.slice(u64::MAX))
    });
    if bounds.is_proven() { Ok(()) } else { budget.spend(0) }
}

/// One thread's turns at the tree and the neighbourhoods. `budget` counts this thread's steps alone.
fn work(
    context: Context,
    mut tree: Tree,
    thread: u64,
    aggregated: &AtomicBool,
    budget: &Budget,
) -> Result<(), Stopped> {
    let mut neighbourhoods = Neighbourhoods::new(context, thread);
    let mut walks = Walks::new(context, thread);
    let mut tight_jobs = TightJobs::new(context, thread);
    let treeless = context.problem.pieces.len() > root::MOST_LP_LENGTHS;
    while !context.bounds.is_proven() {
        let spent = budget.steps_spent();
        if tight_jobs.deserve_a_turn(spent) {
            tight_jobs.take_turn(&tree.relaxed, budget)?;
            continue;
        }
        if walks.deserve_a_turn(spent) {
            walks.take_turn(budget)?;
            continue;
        }
        if aggregation::is_due(context.problem, spent > TREE_HEAD_START)
            && !aggregated.swap(true, Relaxed)
        {
            aggregation::offer_plans(context, budget)?;
        }
        let due = spent > TREE_HEAD_START && neighbourhoods.deserve_a_turn(spent);
        if due && neighbourhoods.recut(budget)?
            || tree.plunge(spent.max(TREE_HEAD_START), budget)?
        {
            continue;
        }
        // Another thread has the only open node, or the tree has nothing left.
        let recut = neighbourhoods.recut(budget)?;
        if !tree.is_growing() && (!recut || !treeless && neighbourhoods.are_stale()) {
            break;
        } else if !recut {
            std::thread::sleep(IDLE_PAUSE);
        }
    }
    Ok(())
}
