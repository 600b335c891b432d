//! A nesting plan from its message and to it, and what is wrong with one in the caller's words.

use crate::api::rows::rows_by_id;
use crate::api::{Violations, proto};
use crate::formats::display::quoted;
use crate::nesting::check::{Checker, Violation};
use crate::nesting::job::{Job, limits};
use crate::nesting::plan::{Layout, Placement, Plan};
use crate::nesting::remnants::RemnantFinder;

/// A strip of the most parts, each of the largest size, ends before this.
const FARTHEST: f64 = 4.0 * limits::COORDINATE * limits::PARTS as f64;

/// `name` is the plan's field. Its remnants are not read.
pub fn validate(
    name: &str,
    job: &Job,
    given: &proto::NestingPlan,
    violations: &mut Violations,
) -> Plan {
    if given.layouts.iter().map(|layout| layout.placements.len().max(1) as u64).sum::<u64>()
        > limits::PARTS
    {
        violations.add(
            format_args!("{name}.layouts"),
            format_args!("must have at most {} placements in all", limits::PARTS),
        );
        return Plan::default();
    }
    let part_row = rows_by_id(job.parts.iter().map(|part| &part.id));
    let sheet_row = rows_by_id(job.sheets().iter().map(|sheet| &sheet.id));
    let layouts = given.layouts.iter().enumerate().map(|(layout, given)| {
        let placements = given.placements.iter().enumerate().map(|(placement, at)| {
            let [rotation, x, y] =
                [("rotation", at.rotation), ("x", at.x), ("y", at.y)].map(|(figure, value)| {
                    violations.number(
                        format_args!("{name}.layouts[{layout}].placements[{placement}].{figure}"),
                        value,
                        -FARTHEST,
                        FARTHEST,
                    )
                });
            Placement {
                part: part_row(&at.part_id),
                mirrored: at.mirrored,
                rotation,
                x,
                y,
                locked: at.locked,
            }
        });
        Layout {
            sheet: if job.sheets().is_empty() { 0 } else { sheet_row(&given.sheet_id) },
            repeat: given.repeat,
            placements: placements.collect(),
            used_length: given.used_length,
            remnants: Vec::new(),
        }
    });
    Plan { layouts: layouts.collect(), cost: given.cost }
}

/// For a valid layout. Remnants that fail the checker are left out, since the parts can still be cut.
pub fn add_remnants(layout: &mut Layout, finder: &RemnantFinder, checker: &Checker) {
    layout.remnants = finder.find(layout);
    let is_sound = checker.has_sound_remnants(layout);
    debug_assert!(is_sound, "{:?}", layout.remnants);
    layout.remnants.retain(|_| is_sound);
}

/// For a plan that has passed the checker, which gave its `utilization`.
pub fn message(job: &Job, plan: &Plan, utilization: f64) -> proto::NestingPlan {
    let placement = |&Placement { part, mirrored, rotation, x, y, locked }: &Placement| {
        proto::Placement { part_id: job.parts[part].id.clone(), mirrored, rotation, x, y, locked }
    };
    let layout = |layout: &Layout| proto::Layout {
        sheet_id: job.sheets().get(layout.sheet).map_or(String::new(), |sheet| sheet.id.clone()),
        repeat: layout.repeat,
        placements: layout.placements.iter().map(placement).collect(),
        used_length: layout.used_length,
        remnants: layout.remnants.iter().map(Into::into).collect(),
    };
    proto::NestingPlan {
        layouts: plan.layouts.iter().map(layout).collect(),
        cost: plan.cost,
        utilization,
    }
}

/// `name` is the field of the plan that was `given`.
pub fn explain(
    violation: Violation,
    name: &str,
    job: &Job,
    given: &proto::NestingPlan,
) -> proto::Violation {
    use Violation::*;
    use proto::ViolationKind as Kind;
    let id = |layout: usize, placement: usize| {
        quoted(&given.layouts[layout].placements[placement].part_id)
    };
    let placed = |kind, layout, placement| {
        (kind, format!("{name}.layouts[{layout}].placements[{placement}]"), id(layout, placement))
    };
    let (kind, field, detail) = match violation {
        BadLayout { layout } => (
            Kind::Malformed,
            format!("{name}.layouts[{layout}]"),
            quoted(&given.layouts[layout].sheet_id),
        ),
        BadPlacement { layout, placement } => placed(Kind::Malformed, layout, placement),
        ForbiddenPose { layout, placement } => placed(Kind::BreaksRule, layout, placement),
        WrongMaterial { layout, placement } => placed(Kind::Misallocated, layout, placement),
        FillerAddsLength { layout, placement } => placed(Kind::BreaksRule, layout, placement),
        OffStock { layout, placement } => placed(Kind::DoesNotFit, layout, placement),
        TooClose { layout, first, second } => {
            let (kind, field, first) = placed(Kind::TooClose, layout, first);
            (kind, field, format!("{first} and {}", id(layout, second)))
        }
        StockExceeded { sheet, .. } => {
            (Kind::StockExceeded, format!("job.sheets[{sheet}]"), quoted(&job.sheets()[sheet].id))
        }
        WrongQuantity { part, .. } => {
            let ordered = &job.parts[part];
            let most = if ordered.fillers > 0 {
                format!(" to {}", ordered.max_quantity())
            } else {
                String::new()
            };
            let detail = format!("{} asks for {}{most}", quoted(&ordered.id), ordered.quantity);
            (Kind::WrongQuantity, format!("job.parts[{part}]"), detail)
        }
    };
    proto::Violation { kind: kind.into(), field, description: format!("{violation}: {detail}") }
}
