//! Plans with few patterns, since every change of pattern stops the machine.
//!
//! [`default`] keeps, for each material, the cheapest solution known for each number of patterns,
//! and answers all three goals from those fronts. [`tolerance`] takes over where orders may be missed,
//! and [`papers`] has the two methods that are chosen by name.

mod chance;
mod combine;
mod default;
mod draft;
mod exhaustive;
mod front;
mod named;
pub mod papers;
mod part;
mod recut;
#[cfg(test)]
mod tests;
mod tolerance;

use tolerance::model::Model;
use tolerance::record::Record;

use super::job::Job;
use super::plan::Plan;
use super::reduction::Reduction;
use super::units::Cost;
use crate::cache::Cache;
use crate::search::{Outcome, Report, Search};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The least cost within a budget of patterns.
    FixedPatterns { max_patterns: u32 },
    /// The fewest patterns, then the least cost.
    MinPatterns { max_cost: Option<Cost>, max_squared_deviation: Option<u64> },
    /// The least cost for every number of patterns.
    Tradeoff { setup_cost: Cost },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Default,
    LpLocalSearch,
    IteratedLocalSearch,
}

/// Cheapest first. Only a trade-off has more than one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plans {
    pub plans: Vec<Plan>,
    pub recommended: usize,
}

type Publish<'a> = &'a (dyn Fn(Report<Plans>) + Sync);

/// `method` must be one for the goal, with no [`Method::objection`] to the job.
pub fn solve(
    job: &Job,
    goal: Goal,
    method: Method,
    search: &Search,
    cache: Option<&Cache>,
    publish: Publish,
) -> Report<Plans> {
    match goal {
        Goal::MinPatterns { max_cost, max_squared_deviation }
            if max_squared_deviation.is_some() || method == Method::IteratedLocalSearch =>
        {
            let model = match Model::of(job, max_squared_deviation.unwrap_or(0)) {
                Ok(model) => model,
                Err(shortfalls) => {
                    let notes = vec!["The orders that no stock can supply exceed max_squared_deviation by themselves.".into()];
                    return Report {
                        shortfalls,
                        notes,
                        ..Report::without_plan(Outcome::Infeasible)
                    };
                }
            };
            let record = Record::new(&model, max_cost, search, publish);
            if method == Method::Default {
                tolerance::solve(job, max_cost, &record, search, cache);
            } else {
                let fewest = record.standing().fewest_patterns;
                let accept = |solution: &_| record.offer(solution);
                // A search that is stopped has left all that it found in the record.
                let _ = papers::iterated::search(
                    &model.problem,
                    fewest,
                    &search.budget,
                    search.random(0),
                    &accept,
                );
            }
            return record.report();
        }
        Goal::FixedPatterns { max_patterns } if method == Method::LpLocalSearch => {
            let Reduction { sections, shortfalls } = Reduction::of(job);
            // Otherwise there is nothing to search for, and the default method says why.
            if let ([section], []) = (&sections[..], &shortfalls[..])
                && super::material::bounds::by_length(&section.problem) != super::memo::INFEASIBLE
            {
                return named::lp_local_search(
                    job,
                    section,
                    max_patterns as usize,
                    search,
                    publish,
                );
            }
        }
        _ => {}
    }
    default::solve(job, goal, search, &|| false, cache, publish)
}
