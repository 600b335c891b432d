//! Validates the start plan of a nesting request.

use super::{LARGEST_ANGLE, plan};
use crate::api::{Violations, proto};
use crate::nesting::check::Checker;
use crate::nesting::job::{Job, Stock, limits};
use crate::nesting::start::Start;
use crate::search::{Budget, Stopped};

/// Further along a strip, coordinates are too coarse to lay parts behind a locked one.
const FARTHEST_LOCK: f64 = 4.0 * limits::COORDINATE;
/// The same in widths of the strip, which set its tolerance.
const FARTHEST_LOCK_IN_WIDTHS: f64 = 1e8;

/// Plans are held against a job only if that is sound. If `budget` ends first, the result is empty.
pub fn validate(
    given: &proto::NestingPlan,
    job: &Job,
    checker: &Checker,
    budget: &Budget,
    violations: &mut Violations,
) -> Start {
    let plan = plan::validate("start", job, given, violations);
    let parts =
        plan.layouts.iter().map(|layout| layout.placements.len() as u64 * u64::from(layout.repeat));
    if parts.sum::<u64>() > limits::PARTS {
        violations
            .add("start.layouts", format_args!("must cut at most {} parts in all", limits::PARTS));
    }
    if plan.layouts.iter().filter(|layout| layout.has_locks()).count() > limits::LOCKED_LAYOUTS {
        violations.add(
            "start.layouts",
            format_args!("must have at most {} with locked placements", limits::LOCKED_LAYOUTS),
        );
    }
    let farthest = match job.stock {
        Stock::Strip { width } if width > 0.0 => FARTHEST_LOCK.min(FARTHEST_LOCK_IN_WIDTHS * width),
        _ => FARTHEST_LOCK,
    };
    for (index, layout) in plan.layouts.iter().enumerate() {
        if layout.locked().count() > limits::LOCKED_PER_LAYOUT {
            violations.add(
                format_args!("start.layouts[{index}].placements"),
                format_args!("must have at most {} that are locked", limits::LOCKED_PER_LAYOUT),
            );
        }
        for (placement, at) in layout.placements.iter().enumerate() {
            let mut within = |name: &str, value: f64, most: f64| {
                let field = format_args!("start.layouts[{index}].placements[{placement}].{name}");
                violations.number(field, value, -most, most);
            };
            within("rotation", at.rotation, LARGEST_ANGLE);
            if at.locked {
                within("x", at.x, farthest);
            }
        }
        if layout.repeat == 0 && layout.has_locks() {
            violations.add(
                format_args!("start.layouts[{index}].repeat"),
                "must be at least 1 where a placement is locked",
            );
        }
    }
    if !violations.is_empty() || budget.is_stopped() {
        return Start::default();
    }
    match Start::adopt(plan, job, checker, budget) {
        Ok(Ok(start)) => return start,
        Ok(Err(faults)) => {
            for fault in faults.into_iter().map(|fault| plan::explain(fault, "start", job, given)) {
                violations.add(
                    fault.field,
                    format_args!("among the locked placements, {}", fault.description),
                );
            }
        }
        Err(Stopped) => {}
    }
    Start::default()
}
