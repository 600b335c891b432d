//! Validates a `NestingJob`, and repairs its outlines. The plans that callers send with one are in
//! `plan` and `start`.

mod markings;
pub mod plan;
mod shapes;
pub mod start;

use shapes::{polygon, vertices};

use super::rows::{Place, refuse_repeated_ids, rows};
use super::{Violations, proto};
use crate::nesting::job::{Job, Part, Polygon, Rotations, Sheet, Stock, limits};
use crate::nesting::marking;
use crate::search::Budget;

const SMALLEST_STOCK: f64 = 1e-6;
const LARGEST_ANGLE: f64 = 36_000.0;
/// Repaired shapes that a note names.
const NAMED_REPAIRS: usize = 10;

/// The job, and a note if anything in it was repaired. Shapes go unchecked once `budget` has ended.
pub fn validate(
    job: Option<proto::NestingJob>,
    budget: &Budget,
    violations: &mut Violations,
) -> (Job, Option<String>) {
    let Some(job) = violations.required("job", job).filter(|job| is_within_limits(job, violations))
    else {
        return Default::default();
    };
    if job.strip.is_some() != job.sheets.is_empty() {
        violations.add(
            if job.strip.is_some() { "job.sheets" } else { "job.strip" },
            "give exactly one of strip and sheets",
        );
    }
    let part = |place: Place, given: proto::Part, violations: &mut Violations| {
        if job.strip.is_some() && !given.material.is_empty() {
            violations.add(
                place.field("material"),
                "must be empty on a strip; send each material as a job of its own",
            );
        }
        part(place, given, budget, violations)
    };
    let sheet = |place, given, violations: &mut _| sheet(place, given, budget, violations);
    let (parts, repaired_parts): (Vec<Part>, Vec<bool>) =
        rows("job.parts", job.parts, limits::KINDS, violations, part).into_iter().unzip();
    let (sheets, repaired_sheets): (Vec<Sheet>, Vec<bool>) =
        rows("job.sheets", job.sheets, limits::SHEET_ROWS, violations, sheet).into_iter().unzip();
    let part_ids = parts.iter().map(|part| part.id.as_str());
    let sheet_ids = sheets.iter().map(|sheet| sheet.id.as_str());
    refuse_repeated_ids("job.parts", part_ids.clone(), violations);
    refuse_repeated_ids("job.sheets", sheet_ids.clone(), violations);
    let named = part_ids
        .map(|id| ("part", id))
        .chain(sheet_ids.map(|id| ("sheet", id)))
        .zip(repaired_parts.into_iter().chain(repaired_sheets));
    let note = repair_note(
        named
            .filter(|(_, repaired)| *repaired)
            .map(|((what, id), _)| format!("{what} {id:?}"))
            .collect(),
    );
    let stock = match job.strip {
        Some(strip) => Stock::Strip {
            width: violations.number(
                "job.strip.width",
                strip.width,
                SMALLEST_STOCK,
                limits::COORDINATE,
            ),
        },
        None => Stock::Sheets(sheets),
    };
    let spacing = violations.number("job.spacing", job.spacing, 0.0, limits::COORDINATE);
    let margin = violations.number("job.margin", job.margin, 0.0, limits::COORDINATE);
    let min_remnant_size = job
        .min_remnant_size
        .map(|size| violations.number("job.min_remnant_size", size, 0.0, limits::COORDINATE));
    let unit = violations.text("job.unit", job.unit);
    (Job { parts, stock, spacing, margin, unit, min_remnant_size }, note)
}

/// Comes before any geometry, so that a job past the limits is refused at once.
fn is_within_limits(job: &proto::NestingJob, violations: &mut Violations) -> bool {
    let shapes = job
        .parts
        .iter()
        .map(|part| &part.shape)
        .chain(job.sheets.iter().map(|sheet| &sheet.shape))
        .flatten();
    let vertices = shapes.flat_map(|shape| {
        shape.outline.iter().chain(shape.holes.iter().flat_map(|hole| &hole.vertices))
    });
    let markings = job.parts.iter().flat_map(|part| &part.markings);
    let paths = markings.clone().flat_map(|marking| &marking.paths);
    let totals = [
        (
            "job.parts.markings",
            "markings",
            markings.count() as u64,
            marking::limits::MARKINGS as u64,
        ),
        (
            "job.parts.markings.paths",
            "vertices in markings",
            paths.map(|path| path.vertices.len().max(1) as u64).sum(),
            marking::limits::VERTICES as u64,
        ),
        (
            "job.parts.quantity",
            "parts",
            job.parts.iter().map(|part| u64::from(part.quantity)).sum(),
            limits::PARTS,
        ),
        ("job.parts.shape", "vertices", vertices.clone().count() as u64, limits::VERTICES as u64),
        (
            "job.parts.shape",
            "arcs",
            vertices.filter(|vertex| vertex.bulge != 0.0).count() as u64,
            limits::ARCS as u64,
        ),
    ];
    let before = violations.count();
    for (field, what, total, most) in totals.into_iter().filter(|&(.., total, most)| total > most) {
        violations.add(
            field,
            format_args!("a job may have at most {most} {what} in all, but this has {total}"),
        );
    }
    violations.count() == before
}

fn repair_note(mut names: Vec<String>) -> Option<String> {
    let more = names.len().saturating_sub(NAMED_REPAIRS);
    names.truncate(NAMED_REPAIRS);
    names.extend((more > 0).then(|| format!("and {more} more")));
    (!names.is_empty()).then(|| {
        format!(
            "Repeated vertices, spikes or holes without area were removed from {}.",
            names.join(", ")
        )
    })
}

fn part(
    place: Place,
    given: proto::Part,
    budget: &Budget,
    violations: &mut Violations,
) -> (Part, bool) {
    if given.free_rotation && !given.rotations.is_empty() {
        violations.add(place.field("rotations"), "must be empty with free_rotation");
    } else if given.rotations.len() > limits::ROTATIONS {
        violations.add(
            place.field("rotations"),
            format_args!("must have at most {} angles; use free_rotation", limits::ROTATIONS),
        );
    }
    let angles = given.rotations.iter().take(limits::ROTATIONS);
    let angles: Vec<f64> = angles
        .map(|&angle| {
            violations.number(place.field("rotations"), angle, -LARGEST_ANGLE, LARGEST_ANGLE)
        })
        .collect();
    let rotations = if given.free_rotation {
        Rotations::Free
    } else {
        Rotations::Listed(if angles.is_empty() { vec![0.0] } else { angles })
    };
    let id = place.id(given.id, violations);
    let (shape, repaired) =
        polygon(place.field("shape"), &id, given.shape.unwrap_or_default(), budget, violations);
    let markings = given.markings.into_iter().enumerate().map(|(index, given)| {
        markings::validate(format_args!("{}[{index}]", place.field("markings")), given, violations)
    });
    let markings = markings.collect();
    let (quantity, most) = (given.quantity, given.max_quantity.unwrap_or(given.quantity));
    if most < quantity {
        violations.add(
            place.field("max_quantity"),
            format_args!("must be at least the quantity, {quantity}, but is {most}"),
        );
    }
    let part = Part {
        id,
        shape,
        quantity,
        rotations,
        allow_mirror: given.allow_mirror,
        keep_holes_empty: given.keep_holes_empty,
        material: violations.text(place.field("material"), given.material),
        priority: given.priority,
        fillers: most.saturating_sub(quantity),
        markings,
    };
    (part, repaired)
}

fn sheet(
    place: Place,
    given: proto::Sheet,
    budget: &Budget,
    violations: &mut Violations,
) -> (Sheet, bool) {
    let id = place.id(given.id, violations);
    let [length, width] =
        [("length", given.length), ("width", given.width)].map(|(name, value)| {
            if given.shape.is_some() && value != 0.0 {
                violations.add(place.field(name), "must be 0 when a shape is given");
            }
            if given.shape.is_some() {
                0.0
            } else {
                violations.number(place.field(name), value, SMALLEST_STOCK, limits::COORDINATE)
            }
        });
    let (shape, repaired) = given.shape.map_or_else(
        || (Polygon::rectangle(length, width), false),
        |shape| polygon(place.field("shape"), &id, shape, budget, violations),
    );
    let cost = given.cost.map_or_else(
        || shape.area(),
        |cost| violations.number(place.field("cost"), cost, 0.0, limits::COST),
    );
    let material = violations.text(place.field("material"), given.material);
    (Sheet { id, shape, quantity: given.quantity, cost, material }, repaired)
}
