//! Picks the part of a solution that a search is to cut anew.

use std::collections::HashSet;

use rand::RngExt;

use crate::panels::model::area;
use crate::panels::problem::Problem;
use crate::panels::solution::{Run, Solution};
use crate::search::Random;

/// Of one run, so that the sheets have different panels to trade.
const MOST_COPIES: u64 = 2;

/// The runs in a random order, in which the heavier ones tend to come first.
fn weighted_order<'a>(
    solution: &'a Solution,
    weight: impl Fn(&Run) -> f64,
    random: &mut Random,
) -> Vec<&'a Run> {
    let keyed = solution.runs.iter().map(|run| (weight(run) / -random.random::<f64>().ln(), run));
    let mut keyed: Vec<(f64, &Run)> = keyed.collect();
    keyed.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    keyed.into_iter().map(|(_, run)| run).collect()
}

/// About `most` single sheets, or all that there are. The emptiest is the first.
pub fn sheets(
    problem: &Problem,
    solution: &Solution,
    most: usize,
    random: &mut Random,
) -> Vec<Run> {
    let Some(last) = solution.runs.last() else { return Vec::new() };
    // A change gains the most where there is much waste, and adds the fewest layouts where there are
    // few repeats.
    let promise = |Run { pattern, repeat }: &Run| {
        let free = pattern.free_area as f64 / area(problem.stock[pattern.stock].size) as f64;
        (free + 0.02) / (*repeat as f64).sqrt()
    };
    let mut runs = weighted_order(solution, promise, random);
    runs.retain(|run| !std::ptr::eq(*run, last));
    runs.insert(0, last);
    let copies = MOST_COPIES.max((most / runs.len()) as u64);
    let copies = if solution.sheet_count() <= most as u64 { u64::MAX } else { copies };
    let singles = runs
        .into_iter()
        .flat_map(|run| (0..run.repeat.min(copies)).map(|_| Run { repeat: 1, ..run.clone() }));
    singles.take(most).collect()
}

/// Whole runs with about `most` kinds of panel among them.
pub fn runs(solution: &Solution, most: usize, random: &mut Random) -> Vec<Run> {
    let waste = |run: &Run| run.pattern.free_area as f64 * run.repeat as f64;
    let (runs, mut kinds) = (weighted_order(solution, waste, random), HashSet::new());
    let chosen =
        runs.into_iter().filter(|run| run.pattern.counts.len() <= most).take_while(|run| {
            let has_room = kinds.len() < most;
            kinds.extend(run.pattern.counts.iter().map(|cut| cut.kind));
            has_room
        });
    chosen.cloned().collect()
}
