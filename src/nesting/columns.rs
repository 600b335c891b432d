//! A plan at once: each part's box, stacked in columns. It needs no shapes and no budget.

use glam::DVec2;

use super::arrangement::{Arrangement, Placed};
use super::model::Model;
use super::sheets;

/// A sheet is full after this many kinds in a row have found no place on it.
const MOST_MISSES: usize = 50;

pub fn arrange(model: &Model) -> Arrangement {
    let ranks: Vec<f64> = model.kinds.iter().map(|kind| kind.least_length(f64::INFINITY)).collect();
    sheets::build(
        model,
        |kind| ranks[kind],
        |stock, demand, _| fill(model, stock, model.stocks[stock].room.min.x, demand.remaining()),
    )
}

/// Stacks (kind, count) in their order, from the x `start` on. An irregular sheet gets one block.
pub fn fill(
    model: &Model,
    stock: usize,
    start: f64,
    demand: impl Iterator<Item = (usize, u64)>,
) -> Vec<Placed> {
    let Some(room) = model.stocks[stock].clear_room() else { return Vec::new() };
    let start = start.max(room.min.x);
    let spacing = model.job.spacing;
    let mut parts = Vec::new();
    let mut corner = room.min.with_x(start);
    let mut next_column = start;
    let mut misses = 0;
    for (kind, count) in demand {
        let before = parts.len();
        if let Some((pose, range)) = model.shortest_pose(kind, room) {
            let extent = model.kinds[kind].extent(pose);
            for _ in 0..count {
                let fits = |corner: &DVec2| {
                    (*corner + extent.size() - room.max).max_element() <= model.slack
                };
                let Some(place) =
                    [corner, DVec2::new(next_column, room.min.y)].into_iter().find(fits)
                else {
                    break;
                };
                parts.push(Placed { kind, pose, at: range.clamp(place - extent.min) });
                corner = place + DVec2::Y * (extent.size().y + spacing);
                next_column = next_column.max(place.x + extent.size().x + spacing);
            }
        }
        misses = if parts.len() > before || model.is_strip() { 0 } else { misses + 1 };
        if misses > MOST_MISSES {
            break;
        }
    }
    parts
}
