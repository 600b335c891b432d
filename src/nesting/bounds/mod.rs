//! Lower bounds on a job's cost, from areas and extents alone.
//!
//! Each proof leaves room for the overlap that the contract tolerates. Where a part type has only a
//! sample of its rotations, the proof holds for any angle. Locked parts count by their area, and on
//! a strip by their end.

mod core_box;
mod cover;
mod sheets;

use sheets::{parts_area, sheet_cost};

use super::model::{Container, Model, PartType, PoseChoice, Solution, fits_nowhere};

pub struct LowerBounds {
    /// For each part type: proven to fit no stock of the job.
    pub too_large: Vec<bool>,
    /// `None` if no complete plan exists.
    pub cost: Option<f64>,
}

impl LowerBounds {
    pub fn of(model: &Model) -> Self {
        let is_too_large =
            |part_type: &PartType| part_type.part.quantity > 0 && fits_nowhere(part_type, model);
        let too_large: Vec<bool> = model.part_types.iter().map(is_too_large).collect();
        let cost = if too_large.contains(&true) {
            None
        } else if model.wanted().next().is_none() {
            Some(0.0)
        } else if model.is_strip() {
            let (strip, area) = (&model.containers[0], parts_area(model, model.slack));
            let lengths =
                model.wanted().map(|part_type| least_length(part_type, strip, model.tolerance));
            let longest = lengths.fold(0.0, f64::max) - model.slack;
            let by_area = (area + strip.locked.area) / strip.room.size().y;
            let by_locks = strip.locked.end - strip.room.min.x;
            Some(by_area.max(longest).max(by_locks).max(0.0) + 2.0 * model.job.margin)
        } else {
            sheet_cost(model)
        };
        Self { too_large, cost }
    }
}

fn least_length(part_type: &PartType, strip: &Container, tolerance: f64) -> f64 {
    if part_type.choice != PoseChoice::AllListed {
        return part_type.outline.narrowest.0;
    }
    part_type.least_length(strip.room.size().y + 2.0 * tolerance)
}

/// Whether no solution on the same sheets has a shorter last one. That sheet must take the area
/// that the others cannot, and at least one part, or every part if it is alone.
pub fn is_last_sheet_shortest(solution: &Solution, model: &Model) -> bool {
    let Some(last) = solution.layouts.last() else { return true };
    let room = model.room(last.container);
    let lengths =
        (0..model.part_types.len()).filter(|&row| model.part_types[row].part.quantity > 0);
    let lengths = lengths.map(|row| model.least_length(row, room));
    let is_alone = solution.sheet_count() == 1;
    let by_part = lengths.reduce(if is_alone { f64::max } else { f64::min }).unwrap_or(0.0);
    let by_part = by_part.max(model.containers[last.container].locked.end - room.min.x);
    let free: f64 =
        solution.layouts.iter().map(|layout| layout.repeat as f64 * layout.free_area(model)).sum();
    let by_area = (last.area(model) - (free - last.free_area(model))) / room.size().y;
    // The free area of each sheet includes its slack.
    let sheets = solution.sheet_count() as f64;
    last.length(model) <= (by_part + model.tolerance).max(by_area + model.tolerance * sheets)
}
