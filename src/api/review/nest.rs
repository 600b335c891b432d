//! A caller's nesting plan: from its message, through the checker, to what is wrong in its words.

use std::sync::Arc;

use super::{Corrections, MOST_VIOLATIONS, Verdict};
use crate::api::nesting_job::{self, plan};
use crate::api::{Violations, proto};
use crate::formats::display::counted;
use crate::nesting::check::{Checker, Measured};
use crate::nesting::job::Job;
use crate::nesting::plan::Plan;
use crate::nesting::remnants::RemnantFinder;
use crate::search::{Budget, Stopped};

pub struct Valid {
    pub job: Arc<Job>,
    pub plan: Plan,
    pub message: proto::NestingPlan,
}

pub fn review(
    planned: proto::PlannedNest,
    budget: &Budget,
    corrections: &mut Corrections,
) -> Result<Verdict<Valid>, Violations> {
    let mut violations = Violations::default();
    let (job, given, mut plan) = violations.within("nesting", |violations| {
        let (job, _) = nesting_job::validate(planned.job, budget, violations);
        let given = violations.required("plan", planned.plan).unwrap_or_default();
        let plan = plan::validate("plan", &job, &given, violations);
        (Arc::new(job), given, plan)
    });
    if !violations.is_empty() || budget.is_stopped() {
        return Err(violations);
    }
    let checker = Checker::new(Arc::clone(&job));
    let Measured { used_lengths, cost, utilization } =
        match checker.measure_within(&plan, planned.allow_partial, budget) {
            Ok(Ok(measured)) => measured,
            Ok(Err(found)) => {
                let listed = found.into_iter().take(MOST_VIOLATIONS);
                return Ok(Err(listed
                    .map(|found| plan::explain(found, "plan", &job, &given))
                    .collect()));
            }
            // The engine discards the result of a call that was stopped.
            Err(Stopped) => return Err(violations),
        };
    corrections.compare("cost", given.cost, cost);
    corrections.compare("utilization", given.utilization, utilization);
    plan.cost = cost;
    let finder = RemnantFinder::new(Arc::clone(&job));
    for (index, (layout, right)) in plan.layouts.iter_mut().zip(used_lengths).enumerate() {
        corrections.compare(
            format_args!("layouts[{index}].used_length"),
            layout.used_length,
            right,
        );
        layout.used_length = right;
        if budget.is_stopped() {
            return Err(violations);
        }
        plan::add_remnants(layout, &finder, &checker);
    }
    let message = plan::message(&job, &plan, utilization);
    for (index, (given, right)) in given.layouts.iter().zip(&message.layouts).enumerate() {
        if !given.remnants.is_empty() && !are_alike(&given.remnants, &right.remnants) {
            let left = counted(right.remnants.len() as u64, "remnant");
            corrections.add(format!(
                "plan.layouts[{index}].remnants are not what that layout leaves, which is {left}"
            ));
        }
    }
    Ok(Ok(Valid { message, job, plan }))
}

/// Whether they have the same vertices in the same order, but for rounding.
fn are_alike(given: &[proto::Polygon], right: &[proto::Polygon]) -> bool {
    let figures = |polygons: &[proto::Polygon]| -> Vec<f64> {
        let holes =
            polygons.iter().flat_map(|polygon| &polygon.holes).flat_map(|hole| &hole.vertices);
        let vertices = polygons.iter().flat_map(|polygon| &polygon.outline).chain(holes);
        vertices.flat_map(|vertex| [vertex.x, vertex.y, vertex.bulge]).collect()
    };
    let (given, right) = (figures(given), figures(right));
    let tolerance = 1e-6 * right.iter().fold(0.0, |most: f64, figure| most.max(figure.abs()));
    given.len() == right.len() && given.iter().zip(&right).all(|(a, b)| (a - b).abs() <= tolerance)
}
