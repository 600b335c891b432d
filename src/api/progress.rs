//! Turns the parts that all reports share into messages.

use super::{RejectedPlan, proto};
use crate::search::{Budget, Outcome, Report, ShortfallReason, StopReason};

/// `budget` tells the time and, on the last message, what ended the search.
pub fn progress<P>(report: &Report<P>, budget: &Budget, done: bool) -> proto::Progress {
    let outcome = match report.outcome {
        Outcome::NoPlan => proto::Outcome::NoPlan,
        Outcome::Feasible => proto::Outcome::Feasible,
        Outcome::Optimal => proto::Outcome::Optimal,
        Outcome::Infeasible => proto::Outcome::Infeasible,
        Outcome::Partial => proto::Outcome::Partial,
    };
    let proven =
        matches!(report.outcome, Outcome::Optimal | Outcome::Infeasible) && !report.unfinished;
    let stop_reason = match budget.stop_reason().filter(|_| !proven) {
        _ if !done => proto::StopReason::Unspecified,
        Some(StopReason::TimeLimit) => proto::StopReason::TimeLimit,
        Some(StopReason::WorkLimit) => proto::StopReason::WorkLimit,
        Some(StopReason::Gap) => proto::StopReason::Gap,
        Some(StopReason::Shutdown) => proto::StopReason::Shutdown,
        Some(StopReason::Memory) => proto::StopReason::Memory,
        _ => proto::StopReason::Completed,
    };
    proto::Progress {
        done,
        outcome: outcome.into(),
        stop_reason: stop_reason.into(),
        objective: report.objective,
        lower_bound: report.lower_bound,
        elapsed: budget.elapsed().try_into().ok(),
        cache_hits: report.cache_hits,
        notes: report.notes.clone(),
    }
}

/// `id_of` names the order or the part in a row.
pub fn shortfalls<'a, P>(
    report: &Report<P>,
    id_of: impl Fn(usize) -> &'a str,
) -> Vec<proto::Shortfall> {
    let shortfalls = report.shortfalls.iter().map(|shortfall| {
        let reason = match shortfall.reason {
            ShortfallReason::TooLarge => proto::ShortfallReason::TooLarge,
            ShortfallReason::StockExhausted => proto::ShortfallReason::StockExhausted,
            ShortfallReason::NoSuchMaterial => proto::ShortfallReason::NoSuchMaterial,
        };
        proto::Shortfall {
            id: id_of(shortfall.row).into(),
            missing: shortfall.missing,
            reason: reason.into(),
        }
    });
    shortfalls.collect()
}

/// Holds a report's claims against `checked`, the value that the checker found for its plan.
pub fn confirm_objective<P>(report: &Report<P>, checked: Option<f64>) -> Result<(), RejectedPlan> {
    confirm_objective_within(report, checked, 0.0)
}

/// The same, where a plan within the share `gap` of its bound counts as optimal.
pub fn confirm_objective_within<P>(
    report: &Report<P>,
    checked: Option<f64>,
    gap: f64,
) -> Result<(), RejectedPlan> {
    let sound = match (report.outcome, checked) {
        (Outcome::Feasible, Some(value)) => {
            report.objective == checked && report.lower_bound.is_none_or(|bound| bound <= value)
        }
        (Outcome::Optimal, Some(value)) => {
            report.objective == checked
                && report
                    .lower_bound
                    .is_some_and(|bound| (bound..=bound * (1.0 + gap)).contains(&value))
        }
        (Outcome::Partial, Some(_)) | (Outcome::NoPlan | Outcome::Infeasible, None) => true,
        _ => false,
    };
    let Report { outcome, objective, lower_bound, .. } = report;
    sound.then_some(()).ok_or_else(|| RejectedPlan(format!("{outcome:?} at {objective:?} over {lower_bound:?} does not describe a plan of {checked:?}")))
}
