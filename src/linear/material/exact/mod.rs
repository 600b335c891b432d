//! The default method: branch, cut and price, with dives and re-cut neighbourhoods to find plans.
//!
//! Floating point steers everything and proves nothing: each bound comes from `certificate`, in
//! integers. Proofs range over plans with no surplus that the rules do not force, which always
//! include a cheapest one.

mod aside;
mod branching;
mod certificate;
mod coarse;
mod cuts;
mod dive;
mod frontier;
mod leftovers;
mod master;
mod measure;
mod model;
mod neighbourhood;
mod price_step;
mod pricing;
mod relax;
mod sketch;
mod tree;
mod trim;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use frontier::Frontier;
use master::Master;
use neighbourhood::Neighbourhoods;
use parking_lot::Mutex;
use tree::Tree;

use super::best::Best;
use super::{bounds, greedy};
use crate::linear::memo::Memo;
use crate::linear::problem::Problem;
use crate::search::{Budget, Search, Stopped};

/// A larger LP would take minutes, so past this only neighbourhoods are searched.
const MOST_LP_LENGTHS: usize = 4000;
/// From this many lengths, exchanges save more pivots at the root than they cost.
const EXCHANGE_LENGTHS: usize = 100;
/// Fillings compared for each bar of the second greedy plan.
const GREEDY_TRIES: u64 = 100;
/// Most jobs are proven within this many steps, sooner than more threads could help.
const SOLO_STEPS: u64 = 2_000_000;
/// Neighbourhoods get their first turn after this many steps.
const TREE_HEAD_START: u64 = 50_000_000;
const IDLE_PAUSE: Duration = Duration::from_millis(1);

/// What the threads of one search share.
#[derive(Clone, Copy)]
struct Context<'a> {
    problem: &'a Problem,
    best: &'a Best<'a>,
    memo: &'a Memo<'a>,
    search: &'a Search,
}

/// Returns once `best` is proven, or rounding errors leave nothing more to try.
pub fn solve<'a>(
    problem: &'a Problem,
    best: &'a Best<'a>,
    memo: &'a Memo<'a>,
    search: &'a Search,
    budget: &Budget,
) -> Result<(), Stopped> {
    let context = Context { problem, best, memo, search };
    let frontier = &plant(context, budget)?;
    let step = &price_step::find(problem);
    let mut tree = Tree::new(context, frontier, step.as_ref(), 0);
    while budget.steps_spent() < SOLO_STEPS && tree.plunge(SOLO_STEPS, budget)? {}
    if !best.is_proven()
        && let Some(bound) = bounds::by_whole_bars(problem)
    {
        best.raise_bound(bound);
    }
    coarse::raise_bound(problem, best, budget)?;
    if best.is_proven() {
        return Ok(());
    }
    // Whichever thread comes first carries on with what the first plunges have learned.
    let started = Mutex::new(Some(tree));
    let sketched = &AtomicBool::new(false);
    search.in_parallel(budget, |thread, team| {
        let tree = started
            .lock()
            .take()
            .unwrap_or_else(|| Tree::new(context, frontier, step.as_ref(), thread + 1));
        work(context, tree, thread, sketched, &team.slice(u64::MAX))
    });
    if best.is_proven() { Ok(()) } else { budget.spend(0) }
}

/// A frontier with the root on it, whose first patterns come from greedy plans.
fn plant(Context { problem, best, .. }: Context, budget: &Budget) -> Result<Frontier, Stopped> {
    const STEPS_PER_GREEDY_PATTERN: u64 = 1500;
    let fuller = greedy::cut(problem, GREEDY_TRIES);
    let first = best.standing().solution.unwrap_or_default();
    let mut cuttings: Vec<_> =
        first.runs.iter().chain(&fuller.runs).map(|(cutting, _)| cutting.clone()).collect();
    best.offer_if_valid(fuller);
    budget.spend(STEPS_PER_GREEDY_PATTERN * (cuttings.len() * problem.bars.len().min(8)) as u64)?;
    if best.is_proven() || problem.pieces.len() > MOST_LP_LENGTHS {
        return Ok(Frontier::default());
    }
    cuttings.sort_unstable();
    cuttings.dedup();
    let mut root = Master::new(problem);
    if problem.allows_any_leftover() && problem.pieces.len() >= EXCHANGE_LENGTHS {
        root.allow_exchanges();
    }
    root.add_cuttings(cuttings);
    root.bound = best.bound();
    Ok(Frontier::with_root(root))
}

/// One thread's turns at the tree and the neighbourhoods. `budget` counts this thread's steps alone.
fn work(
    context: Context,
    mut tree: Tree,
    thread: u64,
    sketched: &AtomicBool,
    budget: &Budget,
) -> Result<(), Stopped> {
    let mut neighbourhoods = Neighbourhoods::new(context, thread);
    let treeless = context.problem.pieces.len() > MOST_LP_LENGTHS;
    while !context.best.is_proven() {
        let spent = budget.steps_spent();
        if sketch::is_due(context.problem, spent > TREE_HEAD_START) && !sketched.swap(true, Relaxed)
        {
            sketch::offer_plans(context, budget)?;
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
