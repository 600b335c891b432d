//! Rectangles sawn edge to edge from sheets: the job, the plan, its checker, and the search.
//!
//! docs/methods/panels.md describes how the parts work together.

pub mod check;
pub mod model;

mod bounds;
mod catalogue;
mod columns;
mod exhaustive;
mod improve;
mod incumbent;
mod memo;
mod meter;
mod problem;
mod recreate;
mod reduction;
mod remainder;
mod restore;
mod schedule;
mod shelves;
mod solution;
mod start;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use incumbent::{Best, Findings, MaterialIncumbent};
use model::{Job, Plan};
use problem::Problem;
use reduction::Reduction;
use solution::Run;

use crate::cache::{Cache, Reach};
use crate::search::{Incumbent, Publish, Report, Search};

/// Materials looked up beyond this process, since each look-up waits for the network.
const MOST_REMOTE_READS: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Goal {
    pub allow_partial: bool,
    /// A plan to go on from. Its cuts are not read, and a row that the job lacks is an unknown id.
    pub start: Option<Plan>,
}

pub fn solve(
    job: &Job,
    goal: &Goal,
    search: &Search,
    cache: Option<&Cache>,
    publish: Publish<Plan>,
) -> Report<Plan> {
    let reduction = &Reduction::of(job, goal.allow_partial);
    let problems = || reduction.materials.iter().map(|material| &material.problem).enumerate();
    let mut start = start::adopt(job, reduction, goal.start.as_ref().unwrap_or(&Plan::default()));
    let (bests, recalled): (Vec<Best>, Vec<bool>) = problems()
        .map(|(index, problem)| {
            let reach = if index < MOST_REMOTE_READS { Reach::Service } else { Reach::Process };
            before_search(problem, std::mem::take(&mut start.runs[index]), cache, reach)
        })
        .unzip();
    let findings = Findings {
        job,
        reduction,
        allow_partial: goal.allow_partial,
        bests,
        notes: start.note.into_iter().collect(),
        cache_hits: recalled.iter().map(|&is_recalled| u32::from(is_recalled)).sum(),
    };
    let incumbent = &Incumbent::new(findings, search, publish);
    incumbent.flush();

    let incumbents =
        problems().map(|(index, problem)| MaterialIncumbent::new(problem, index, incumbent));
    // An optimum from the cache has been tidied before.
    let open: Vec<MaterialIncumbent> = incumbents
        .zip(&recalled)
        .filter(|(material, is_recalled)| !(**is_recalled && material.best().is_optimal()))
        .map(|(material, _)| material)
        .collect();
    let is_hopeless = || !goal.allow_partial && incumbent.read(Findings::is_infeasible);
    schedule::run(&open, search, &is_hopeless);
    if let Some(cache) = cache {
        open.iter().for_each(|material| memo::keep(cache, material.problem, &material.best()));
    }
    incumbent.report()
}

/// What is known without a search, and whether the cache had a part in it. It takes no budget, so that
/// every solve has a plan.
fn before_search(
    problem: &Problem,
    start: Vec<Run>,
    cache: Option<&Cache>,
    reach: Reach,
) -> (Best, bool) {
    let known = cache.and_then(|cache| memo::recall(cache, problem, reach));
    let is_recalled = known.is_some();
    let (bound, optimum) = known.unwrap_or_else(|| (bounds::by_area(problem), None));
    let started = (!start.is_empty()).then(|| shelves::complete(problem, start)).flatten();
    let own = optimum.or_else(|| shelves::complete(problem, Vec::new()));
    let best = started.into_iter().chain(own).min_by(|a, b| a.rank.cmp(&b.rank));
    let solution = Arc::new(best.expect("the shelves keep to the demand and the stock"));
    (Best { solution, bound }, is_recalled)
}
