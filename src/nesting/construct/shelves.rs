//! A plan at once, by the shelf heuristic next fit decreasing: the parts' boxes, longest first, are
//! stacked in shelves that run across the stock. Boxes that are apart prove that the parts are, so
//! this needs no shapes and no budget.

use glam::DVec2;

use super::sequential;
use crate::nesting::model::{Model, Placement, Solution};

/// A sheet counts as full after this many part types in a row have found no place on it. Trying
/// them all on every sheet would take quadratic time.
const MOST_MISSES: usize = 50;

pub fn arrange(model: &Model) -> Solution {
    let lengths = lengths(model);
    stack(model, Solution::default(), sequential::by_rank(model, |part_type| lengths[part_type]))
}

/// Adds what `start` lacks, the highest priority first: behind its parts, and then on further sheets.
pub fn complete(model: &Model, mut start: Solution) -> Solution {
    let lengths = lengths(model);
    let order = sequential::by_priority(model, |part_type| lengths[part_type]);
    let missing = start.missing(model);
    if let Some(last) = start.layouts.last_mut().filter(|last| last.repeat == 1) {
        let demand = order.iter().map(|&part_type| (part_type, missing[part_type]));
        let behind = last.end(model) + model.job.spacing;
        last.parts.extend(fill(model, last.container, behind, demand.filter(|rest| rest.1 > 0)));
    }
    stack(model, start, order)
}

fn lengths(model: &Model) -> Vec<f64> {
    model.part_types.iter().map(|part_type| part_type.least_length(f64::INFINITY)).collect()
}

fn stack(model: &Model, start: Solution, order: Vec<usize>) -> Solution {
    sequential::build(model, start, order, |container, demand, _| {
        fill(model, container, f64::NEG_INFINITY, demand.remaining())
    })
}

/// Stacks (part type, count) in their order, from the x `start` on. On an irregular sheet they stay
/// in one inscribed box.
pub fn fill(
    model: &Model,
    container: usize,
    start: f64,
    demand: impl Iterator<Item = (usize, u64)>,
) -> Vec<Placement> {
    let Some(room) = model.containers[container].clear_room() else { return Vec::new() };
    let start = start.max(room.min.x);
    let spacing = model.job.spacing;
    let mut parts = Vec::new();
    let mut corner = room.min.with_x(start);
    let mut next_shelf = start;
    let mut misses = 0;
    for (part_type, count) in demand {
        let before = parts.len();
        if let Some((pose, range)) = model.shortest_pose(part_type, room) {
            let extent = model.part_types[part_type].extent(pose);
            for _ in 0..count {
                let fits = |corner: &DVec2| {
                    (*corner + extent.size() - room.max).max_element() <= model.slack
                };
                let Some(place) =
                    [corner, DVec2::new(next_shelf, room.min.y)].into_iter().find(fits)
                else {
                    break;
                };
                parts.push(Placement { part_type, pose, at: range.clamp(place - extent.min) });
                corner = place + DVec2::Y * (extent.size().y + spacing);
                next_shelf = next_shelf.max(place.x + extent.size().x + spacing);
            }
        }
        misses = if parts.len() > before || model.is_strip() { 0 } else { misses + 1 };
        if misses > MOST_MISSES {
            break;
        }
    }
    parts
}
