//! Solves a small problem on the way to a large one, by the tree alone and on this thread.
//!
//! It is under no branching constraint, so what is proven about it goes into the cache.

use super::tree::Tree;
use super::{Context, plant, price_step};
use crate::cache::Reach;
use crate::linear::canonical::Canonical;
use crate::linear::material::best::Best;
use crate::linear::material::bounds;
use crate::linear::problem::{Problem, Solution};
use crate::search::{Budget, Stopped};

/// The best plan for `problem` that `budget` reaches. `start` is one if it is valid.
pub fn solve(
    Context { memo, search, .. }: Context,
    problem: &Problem,
    start: &Solution,
    budget: &Budget,
) -> Option<Solution> {
    let canonical = Canonical::of(problem);
    let small = &canonical.problem;
    let best = Best::new(small);
    best.offer_if_valid(canonical.adopt(&start.runs));
    best.raise_bound(bounds::by_length(small));
    if let Some(known) = memo.recall(small, Reach::Process) {
        best.learn(known);
    }
    if !best.is_proven() {
        let _ = grow_tree(Context { problem: small, best: &best, memo, search }, budget);
    }
    let standing = best.standing();
    let found = standing.solution.as_ref()?;
    if standing.is_proven() {
        memo.keep_optimum(small, &found.runs, Reach::Process);
    }
    Some(canonical.restore(found))
}

fn grow_tree(context: Context, budget: &Budget) -> Result<(), Stopped> {
    let frontier = plant(context, budget)?;
    let step = price_step::find(context.problem);
    let mut tree = Tree::new(context, &frontier, step.as_ref(), 0);
    while tree.plunge(u64::MAX, budget)? {}
    Ok(())
}
