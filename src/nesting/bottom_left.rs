//! Fills stock largest part first, each in the leftmost gap that takes it, holes included.
//!
//! Gaps are looked for along lines across the stock. Free space only shrinks, so each pose resumes
//! at the line where it last found room.

use glam::DVec2;

use super::arrangement::{Arrangement, Placed};
use super::geometry::Rect;
use super::kind::Grain;
use super::model::Model;
use super::sheets::{self, Demand};
use super::table::Table;
use crate::search::{Budget, Stopped};

/// Lines to the length of a part.
const LINES_PER_PART: f64 = 6.0;
/// Lines for all kinds together, behind the front of the parts. With many kinds, each looks back less.
const LINES_BEHIND: f64 = 200_000.0;
const MOST_POSES: usize = 8;
const SLIDES: usize = 2;
/// A sheet is full after this many kinds in a row have found no place on it.
const MOST_MISSES: usize = 200;

pub fn arrange(
    model: &Model,
    rank: impl Fn(usize) -> f64,
    budget: &Budget,
) -> Result<Arrangement, Stopped> {
    sheets::build(model, rank, |stock, demand| fill(model, stock, demand, budget))
}

/// A pose, where it can stand, and the x before which it finds no room.
struct Cursor {
    pose: usize,
    range: Rect,
    x: f64,
}

fn fill(
    model: &Model,
    stock: usize,
    demand: &Demand,
    budget: &Budget,
) -> Result<Vec<Placed>, Stopped> {
    let (mut table, room) = (Table::new(model, stock, Grain::Coarse), model.stocks[stock].room);
    let (mut free_area, mut front, mut misses) =
        (model.stocks[stock].area * (1.0 + 1e-6), room.min.x, 0);
    for &kind in &demand.order {
        if model.kinds[kind].area > free_area {
            continue;
        }
        let poses = model.fitting_poses(kind, room);
        let look_back = model.kinds[kind].size / LINES_PER_PART * LINES_BEHIND
            / (demand.order.len() * poses.len().clamp(1, MOST_POSES)) as f64;
        let spread = poses.iter().step_by(poses.len().div_ceil(MOST_POSES).max(1));
        let mut cursors: Vec<Cursor> = spread
            .map(|&(pose, range)| Cursor {
                pose,
                range,
                x: (front - look_back).clamp(range.min.x, range.max.x),
            })
            .collect();
        misses += 1;
        for _ in 0..demand.counts[kind] {
            let Some(part) = leftmost(model, &mut table, kind, &mut cursors, budget)? else {
                break;
            };
            (free_area, front, misses) =
                (free_area - model.kinds[kind].area, front.max(part.extent(model).max.x), 0);
            table.place(part);
        }
        if misses > MOST_MISSES && !model.is_strip() {
            break;
        }
    }
    Ok(table.parts)
}

/// The place that keeps the part's middle and its end furthest left.
fn leftmost(
    model: &Model,
    table: &mut Table,
    kind: usize,
    cursors: &mut [Cursor],
    budget: &Budget,
) -> Result<Option<Placed>, Stopped> {
    let mut best: Option<(f64, Placed)> = None;
    for Cursor { pose, range, x } in cursors {
        let (shape, extent) = (table.shape(kind, *pose), model.kinds[kind].extent(*pose));
        let stride =
            (extent.size().x.max(model.kinds[kind].size) + model.job.spacing) / LINES_PER_PART;
        let reach = |at: DVec2| at.x + extent.max.x - extent.size().x / 4.0 + at.y / 1000.0;
        while x.is_finite()
            && best.is_none_or(|(least, _)| reach(DVec2::new(*x - stride, range.min.y)) < least)
        {
            let start = DVec2::new(*x, range.min.y);
            let found = table.first_free(shape, start, DVec2::Y, range.size().y);
            budget.spend(std::mem::take(&mut table.steps))?;
            if let Some(height) = found {
                let mut at = start + DVec2::Y * height;
                for along in [DVec2::X, DVec2::Y].into_iter().cycle().take(2 * SLIDES) {
                    let back = (at - range.min).dot(along).min(2.0 * stride);
                    at -= along
                        * (back
                            - table
                                .first_free(shape, at - along * back, along, back)
                                .unwrap_or(back));
                }
                if best.is_none_or(|(least, _)| reach(at) < least) {
                    best = Some((reach(at), Placed { kind, pose: *pose, at }));
                }
                break;
            }
            *x = if *x < range.max.x { (*x + stride).min(range.max.x) } else { f64::INFINITY };
        }
    }
    Ok(best.map(|(_, part)| part))
}
