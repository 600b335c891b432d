//! For a problem too large to search whole: solve a few bars of the best plan at a time.

use super::catalogue::Catalogue;
use super::{Techniques, search};
use crate::linear::canonical::Canonical;
use crate::linear::material::best::Best;
use crate::linear::memo::Memo;
use crate::linear::problem::{Problem, Solution, UNLIMITED};
use crate::search::{Budget, Stopped};

/// Patterns in a window, and the most bars of each.
const WINDOWS: [(usize, u64); 5] = [(2, 1), (3, 2), (5, 2), (8, 4), (16, 4)];
const STEPS_PER_WINDOW: u64 = 20_000_000;

pub fn improve(
    problem: &Problem,
    best: &Best,
    memo: &Memo,
    budget: &Budget,
) -> Result<(), Stopped> {
    for (patterns, bars) in WINDOWS {
        let (mut start, mut failures) = (0, 0);
        while let Some(plan) = best.standing().solution
            && failures < plan.runs.len()
            && !best.is_proven()
        {
            budget
                .spend(50 * (problem.pieces.len() + problem.bars.len() + plan.runs.len()) as u64)?;
            // An even spread, since a plan lists like patterns together.
            let length = plan.runs.len();
            let size = patterns.min(plan.runs.len());
            let places = (0..size).map(|place| (start + place * length / size) % length);
            let window: Vec<_> = places.map(|run| (run, plan.runs[run].1.min(bars))).collect();
            let better = recut(problem, &plan, &window, memo, &budget.slice(STEPS_PER_WINDOW));
            failures = if better.is_some_and(|plan| best.offer(plan)) { 0 } else { failures + 1 };
            start += 1;
        }
    }
    Ok(())
}

/// `plan` with the (run, bars) of `window` cut more cheaply, as often as they occur.
fn recut(
    problem: &Problem,
    plan: &Solution,
    window: &[(usize, u64)],
    memo: &Memo,
    budget: &Budget,
) -> Option<Solution> {
    let times = window.iter().map(|&(run, bars)| plan.runs[run].1 / bars).min()?;
    let old = Solution {
        runs: window.iter().map(|&(run, bars)| (plan.runs[run].0.clone(), bars)).collect(),
    };
    let (mut kept, mut part) = (plan.clone(), problem.clone());
    window.iter().for_each(|&(run, bars)| kept.runs[run].1 -= bars * times);
    kept.runs.iter().for_each(|(cutting, repeat)| part.cut(cutting, *repeat));
    for (piece, produced) in part.pieces.iter_mut().zip(old.produced(problem)) {
        (piece.demand, piece.most) = (produced, produced);
    }
    for bar in part.bars.iter_mut().filter(|bar| bar.available != UNLIMITED) {
        bar.available /= times;
    }
    let canonical = Canonical::of(&part);
    let best = Best::new(&canonical.problem);
    let catalogue = Catalogue::of(&canonical.problem, budget).ok()??;
    best.offer(canonical.adopt(&old.runs).filter(|old| canonical.problem.is_solved_by(old))?);
    // A window that runs out of steps still has its best plan.
    let _ = search(&catalogue, Techniques::ALL, &best, memo, budget, &mut 0);
    let new = canonical.restore(&*best.standing().solution?);
    kept.runs.extend(new.runs.into_iter().map(|(cutting, repeat)| (cutting, repeat * times)));
    Some(kept)
}
