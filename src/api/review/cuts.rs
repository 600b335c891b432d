//! A caller's cutting plan: from its message, through the checker, to what is wrong in its words.

use super::{Corrections, MOST_VIOLATIONS, Verdict};
use crate::api::{Violations, cutting_plan, linear_job, proto, setups};
use crate::formats::display::quoted;
use crate::linear::check::{Summary, Terms, Violation, check};
use crate::linear::job::Job;
use crate::linear::plan::Plan;

pub struct Valid {
    pub job: Job,
    pub plan: Plan,
    pub summary: Summary,
    pub message: proto::CuttingPlan,
}

pub fn review(
    planned: proto::PlannedCuts,
    corrections: &mut Corrections,
) -> Result<Verdict<Valid>, Violations> {
    let mut violations = Violations::default();
    let (job, given, plan, limits) = violations.within("linear", |violations| {
        let job = linear_job::validate(planned.job, violations);
        let given = violations.required("plan", planned.plan).unwrap_or_default();
        let plan = cutting_plan::read(&job, "plan", &given, violations);
        let limits = setups::limits(planned.max_cost, planned.max_squared_deviation, violations);
        (job, given, plan, limits)
    });
    if !violations.is_empty() {
        return Err(violations);
    }

    let max_patterns = Some(planned.max_patterns).filter(|&most| most > 0);
    let terms = Terms { partial: planned.allow_partial, max_patterns, ..limits };
    let summary = match check(&job, &plan, terms) {
        Ok(summary) => summary,
        Err(found) => {
            let found = found.into_iter().take(MOST_VIOLATIONS);
            return Ok(Err(found.map(|found| explain(found, &job, &given)).collect()));
        }
    };
    let message = cutting_plan::message(&job, &plan, &summary);
    corrections.compare("cost", given.cost, message.cost);
    corrections.compare("credit", given.credit, message.credit);
    corrections.compare(
        "max_open_orders",
        given.max_open_orders.into(),
        message.max_open_orders.into(),
    );
    corrections.compare("knife_moves", given.knife_moves.into(), message.knife_moves.into());
    corrections.compare("stock_count", given.stock_count.into(), message.stock_count.into());
    corrections.compare("utilization", given.utilization, message.utilization);
    for (index, (given, right)) in given.patterns.iter().zip(&message.patterns).enumerate() {
        corrections.compare(
            format_args!("patterns[{index}].leftover"),
            given.leftover,
            right.leftover,
        );
    }
    for (index, (given, right)) in given.produced.iter().zip(&message.produced).enumerate() {
        corrections.compare(
            format_args!("produced[{index}].quantity"),
            given.quantity.into(),
            right.quantity.into(),
        );
    }
    Ok(Ok(Valid { job, plan, summary, message }))
}

fn explain(violation: Violation, job: &Job, given: &proto::CuttingPlan) -> proto::Violation {
    use Violation::*;
    use proto::ViolationKind as Kind;
    let in_pattern = |pattern| format!("plan.patterns[{pattern}]");
    let (kind, field) = match violation {
        UnknownStock { pattern }
        | Empty { pattern }
        | RepeatedLength { pattern }
        | RepeatedPattern { pattern } => (Kind::Malformed, in_pattern(pattern)),
        TooLong { pattern, .. } => (Kind::DoesNotFit, in_pattern(pattern)),
        TooManyPieces { pattern }
        | TooMuchLeftover { pattern }
        | TooMuchScrap { pattern }
        | TooManyLengths { pattern }
        | TooFewRepeats { pattern } => (Kind::BreaksRule, in_pattern(pattern)),
        Misallocated { pattern, .. } => (Kind::Misallocated, in_pattern(pattern)),
        WrongOrder { pattern, order } => (
            if order < job.orders.len() { Kind::Misallocated } else { Kind::Malformed },
            in_pattern(pattern),
        ),
        StockExceeded { stock, .. } => (Kind::StockExceeded, format!("job.stock[{stock}]")),
        WrongQuantity { order, .. } => (Kind::WrongQuantity, format!("job.orders[{order}]")),
        TooMuchDeviation { .. } | TooManyPatterns { .. } | TooDear { .. } => {
            (Kind::BreaksTerms, "plan".into())
        }
        TooManyBars => (Kind::Malformed, "plan".into()),
    };
    let description = match violation {
        UnknownStock { pattern } => {
            format!("{violation}: {}", quoted(&given.patterns[pattern].stock_id))
        }
        WrongOrder { pattern, order } if order >= job.orders.len() => {
            format!("patterns[{pattern}] names an order that the job does not have")
        }
        StockExceeded { stock, .. } => format!(
            "{violation} of {} ({})",
            job.stock[stock].quantity.unwrap_or(0),
            quoted(&job.stock[stock].id)
        ),
        WrongQuantity { order, .. } => format!(
            "{violation}: {} asks for {}",
            quoted(&job.orders[order].id),
            job.orders[order].quantity
        ),
        _ => violation.to_string(),
    };
    proto::Violation { kind: kind.into(), field, description }
}
