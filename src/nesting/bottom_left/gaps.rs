//! Finds the leftmost gap for a part, along lines across the stock.
//!
//! Free space only shrinks, so each pose resumes where it last found room.

use std::rc::Rc;

use glam::{DVec2, UVec2};
use rustc_hash::FxHashMap;

use super::raster::{self, Raster};
use crate::nesting::arrangement::Placed;
use crate::nesting::geometry::{Rect, Shape};
use crate::nesting::kind::Grain;
use crate::nesting::model::Model;
use crate::nesting::table::Table;
use crate::search::{Budget, Stopped};

const MOST_POSES: usize = 8;
const STEPS_PER_CHARGE: u64 = 20_000;

/// What the rasters of a job's sheets share: the side of a cell, and probes by kind and pose.
pub struct Probes {
    pitch: f64,
    by_pose: FxHashMap<(usize, usize), Rc<[UVec2]>>,
}

impl Probes {
    pub fn new(model: &Model) -> Self {
        Self { pitch: raster::pitch(model), by_pose: FxHashMap::default() }
    }
}

/// A pose, where it can stand, and the position before which it finds no room.
pub struct Cursor {
    pose: usize,
    probes: Rc<[UVec2]>,
    range: Rect,
    next: DVec2,
    /// From one line to the next.
    stride: f64,
}

pub struct Gaps<'a> {
    model: &'a Model<'a>,
    /// What is still open to parts.
    pub room: Rect,
    pub table: Table<'a>,
    raster: Raster,
    /// Placed parts that the raster does not show yet.
    unmarked: Vec<Placed>,
    probes: &'a mut Probes,
    budget: &'a Budget,
}

impl<'a> Gaps<'a> {
    pub fn new(
        model: &'a Model<'a>,
        stock: usize,
        probes: &'a mut Probes,
        budget: &'a Budget,
    ) -> Self {
        let (room, table) = (model.stocks[stock].room, Table::new(model, stock, Grain::Coarse));
        let mut raster = Raster::new(room, probes.pitch);
        for piece in model.stocks[stock].surroundings().iter().flat_map(|shape| &shape.pieces) {
            raster.take(piece, room.min, model.job.margin, model.slack);
        }
        Self { model, room, table, raster, unmarked: Vec::new(), probes, budget }
    }

    pub fn place(&mut self, part: Placed) {
        self.table.place(part);
        self.unmarked.push(part);
    }

    /// Brings the raster up to date from the x `start` on. Most of a long lattice is never looked at.
    fn mark_from(&mut self, start: f64) -> Result<(), Stopped> {
        let model = self.model;
        while let Some(part) = self.unmarked.pop_if(|part| part.extent(model).max.x > start) {
            for piece in &self.table.shape(part.kind, part.pose).pieces {
                self.raster.take(piece, part.at, model.job.spacing, model.slack);
            }
            self.charge()?;
        }
        Ok(())
    }

    /// Once enough work has added up to be worth a look at the clock.
    pub fn charge(&mut self) -> Result<(), Stopped> {
        if self.table.steps + self.raster.steps < STEPS_PER_CHARGE {
            return Ok(());
        }
        self.budget
            .spend(std::mem::take(&mut self.table.steps) + std::mem::take(&mut self.raster.steps))
    }

    pub fn into_parts(self) -> Vec<Placed> {
        // The next look at the budget sees whether this has ended it.
        let _ = self.budget.spend(self.table.steps + self.raster.steps);
        self.table.parts
    }

    /// With `lines` to the length of a part. They start so many `lines_behind` the x `front` in all.
    pub fn cursors(
        &mut self,
        kind: usize,
        lines: f64,
        lines_behind: f64,
        front: f64,
    ) -> Vec<Cursor> {
        let (model, Probes { pitch, by_pose }) = (self.model, &mut *self.probes);
        let (poses, size) = (model.fitting_poses(kind, self.room), model.kinds[kind].size);
        let look_back = size / lines * lines_behind / poses.len().clamp(1, MOST_POSES) as f64;
        let spread = poses.iter().step_by(poses.len().div_ceil(MOST_POSES).max(1));
        let cursor = |&(pose, range): &(usize, Rect)| {
            let (shape, extent) = (self.table.shape(kind, pose), model.kinds[kind].extent(pose));
            let probes = by_pose
                .entry((kind, pose))
                .or_insert_with(|| raster::probes(shape, extent, *pitch).into());
            Cursor {
                pose,
                probes: Rc::clone(probes),
                range,
                next: range.min.with_x((front - look_back).clamp(range.min.x, range.max.x)),
                stride: (extent.size().x.max(size) + model.job.spacing) / lines,
            }
        };
        spread.map(cursor).collect()
    }

    /// The place that keeps the part's middle and its end furthest left.
    pub fn leftmost(
        &mut self,
        kind: usize,
        cursors: &mut [Cursor],
    ) -> Result<Option<Placed>, Stopped> {
        let model = self.model;
        self.mark_from(
            cursors
                .iter()
                .map(|cursor| cursor.next.x + model.kinds[kind].extent(cursor.pose).min.x)
                .fold(f64::INFINITY, f64::min),
        )?;
        let mut best: Option<(f64, Placed)> = None;
        for &mut Cursor { pose, ref probes, range, ref mut next, stride } in cursors {
            let (shape, extent) = (self.table.shape(kind, pose), model.kinds[kind].extent(pose));
            let reach = |at: DVec2| at.x + extent.max.x - extent.size().x / 4.0 + at.y / 1000.0;
            while next.x.is_finite()
                && best.is_none_or(|(least, _)| reach(range.min.with_x(next.x - stride)) < least)
            {
                if let Some(found) = self.lowest(shape, probes, extent.min, *next, range.max.y)? {
                    *next = found;
                    let at = self.slide(shape, found, range.min, 2.0 * stride);
                    if best.is_none_or(|(least, _)| reach(at) < least) {
                        best = Some((reach(at), Placed { kind, pose, at }));
                    }
                    break;
                }
                let x = if next.x < range.max.x {
                    (next.x + stride).min(range.max.x)
                } else {
                    f64::INFINITY
                };
                *next = range.min.with_x(x);
            }
        }
        Ok(best.map(|(_, part)| part))
    }

    /// The first free position from `at` up to the y `top`, for a shape whose box has this `corner`.
    fn lowest(
        &mut self,
        shape: &Shape,
        probes: &[UVec2],
        corner: DVec2,
        mut at: DVec2,
        top: f64,
    ) -> Result<Option<DVec2>, Stopped> {
        let slack = self.model.slack / 2.0;
        while at.y <= top {
            self.charge()?;
            let Some(open) = self.raster.first_opening(probes, at + corner, top - at.y) else {
                break;
            };
            let length = open.end - open.start;
            at.y += open.start;
            let free = self.table.first_free(shape, at, DVec2::Y, length);
            if free <= length + slack {
                return Ok(Some(at.with_y((at.y + free).min(top))));
            }
            // Far from the origin, so short a step could round to none.
            at.y = (at.y + free).max(at.y.next_up());
        }
        Ok(None)
    }

    /// Left and then down towards `least`, by up to `most` each.
    fn slide(&mut self, shape: &Shape, mut at: DVec2, least: DVec2, most: f64) -> DVec2 {
        for along in [DVec2::X, DVec2::Y] {
            let back = (at - least).dot(along).min(most);
            let free = self.table.free_within(shape, at - along * back, along, back);
            at -= along * (back - free.unwrap_or(back));
        }
        at
    }
}
