//! Finds the leftmost gap for a part, by scanning lines across the stock from left to right.
//!
//! Free space only shrinks, so each pose resumes where it last found room.

use std::rc::Rc;

use glam::{DVec2, UVec2};
use rustc_hash::FxHashMap;

use super::parameters::MOST_POSES;
use super::raster::{self, Raster};
use crate::nesting::construct::builder::{LayoutBuilder, STEPS_PER_CHARGE};
use crate::nesting::geometry::{Rect, Shape};
use crate::nesting::model::{Model, Placement, Resolution};
use crate::search::{Budget, Stopped};

/// What the rasters of a job's sheets share: the side of a cell, and probes by part type and pose.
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
    /// The distance from one scan line to the next.
    stride: f64,
}

pub struct Gaps<'a> {
    model: &'a Model<'a>,
    /// What is still open to parts.
    pub room: Rect,
    pub builder: LayoutBuilder<'a>,
    raster: Raster,
    /// Placed parts that the raster does not show yet.
    unmarked: Vec<Placement>,
    probes: &'a mut Probes,
    budget: &'a Budget,
}

impl<'a> Gaps<'a> {
    pub fn new(
        model: &'a Model<'a>,
        container: usize,
        probes: &'a mut Probes,
        budget: &'a Budget,
    ) -> Self {
        let (room, builder) =
            (model.room(container), LayoutBuilder::new(model, container, Resolution::Coarse));
        let mut raster = Raster::new(room, probes.pitch);
        for piece in
            model.containers[container].surroundings().iter().flat_map(|shape| &shape.pieces)
        {
            raster.take(piece, room.min, model.job.margin, model.slack);
        }
        let unmarked = model.containers[container].locked.parts.clone();
        Self { model, room, builder, raster, unmarked, probes, budget }
    }

    pub fn place(&mut self, part: Placement) {
        self.builder.place(part);
        self.unmarked.push(part);
    }

    /// Brings the raster up to date from the x `start` on. Most of a long lattice is never looked
    /// at.
    fn mark_from(&mut self, start: f64) -> Result<(), Stopped> {
        let model = self.model;
        while let Some(part) = self.unmarked.pop_if(|part| part.extent(model).max.x > start) {
            for piece in &self.builder.shape(part.part_type, part.pose).pieces {
                self.raster.take(piece, part.at, model.job.spacing, model.slack);
            }
            self.charge()?;
        }
        Ok(())
    }

    /// Charges the work so far, once there is enough to be worth a look at the clock.
    pub fn charge(&mut self) -> Result<(), Stopped> {
        if self.builder.steps + self.raster.steps < STEPS_PER_CHARGE {
            return Ok(());
        }
        self.budget
            .spend(std::mem::take(&mut self.builder.steps) + std::mem::take(&mut self.raster.steps))
    }

    pub fn into_parts(self) -> Vec<Placement> {
        // The next look at the budget sees whether this has ended it.
        let _ = self.budget.spend(self.builder.steps + self.raster.steps);
        self.builder.parts
    }

    /// A cursor for each pose that is tried. Each scans `lines` lines in one part's length, and
    /// together they start `lines_behind` lines before the x `front`.
    pub fn cursors(
        &mut self,
        part_type: usize,
        lines: f64,
        lines_behind: f64,
        front: f64,
    ) -> Vec<Cursor> {
        let (model, Probes { pitch, by_pose }) = (self.model, &mut *self.probes);
        let (poses, size) =
            (model.fitting_poses(part_type, self.room), model.part_types[part_type].size);
        let look_back = size / lines * lines_behind / poses.len().clamp(1, MOST_POSES) as f64;
        let spread = poses.iter().step_by(poses.len().div_ceil(MOST_POSES).max(1));
        let cursor = |&(pose, range): &(usize, Rect)| {
            let (shape, extent) =
                (self.builder.shape(part_type, pose), model.part_types[part_type].extent(pose));
            let probes = by_pose
                .entry((part_type, pose))
                .or_insert_with(|| raster::probes(shape, extent, *pitch).into());
            let next = range.min.with_x((front - look_back).clamp(range.min.x, range.max.x));
            let stride = (extent.size().x.max(size) + model.job.spacing) / lines;
            Cursor { pose, probes: Rc::clone(probes), range, next, stride }
        };
        spread.map(cursor).collect()
    }

    /// The place that keeps the part's middle and its end furthest left.
    pub fn leftmost(
        &mut self,
        part_type: usize,
        cursors: &mut [Cursor],
    ) -> Result<Option<Placement>, Stopped> {
        let model = self.model;
        let start =
            |cursor: &Cursor| cursor.next.x + model.part_types[part_type].extent(cursor.pose).min.x;
        self.mark_from(cursors.iter().map(start).fold(f64::INFINITY, f64::min))?;
        let mut best: Option<(f64, Placement)> = None;
        for &mut Cursor { pose, ref probes, range, ref mut next, stride } in cursors {
            let (shape, extent) =
                (self.builder.shape(part_type, pose), model.part_types[part_type].extent(pose));
            let reach = |at: DVec2| at.x + extent.max.x - extent.size().x / 4.0 + at.y / 1000.0;
            while next.x.is_finite()
                && best.is_none_or(|(least, _)| reach(range.min.with_x(next.x - stride)) < least)
            {
                if let Some(found) = self.lowest(shape, probes, extent.min, *next, range.max.y)? {
                    *next = found;
                    let at = self.slide(shape, found, range.min, 2.0 * stride);
                    if best.is_none_or(|(least, _)| reach(at) < least) {
                        best = Some((reach(at), Placement { part_type, pose, at }));
                    }
                    break;
                }
                let is_last = next.x >= range.max.x;
                let x = if is_last { f64::INFINITY } else { (next.x + stride).min(range.max.x) };
                *next = range.min.with_x(x);
            }
        }
        Ok(best.map(|(_, part)| part))
    }

    /// The first free position from `at` up to the y `top`, for a shape whose box has this
    /// `corner`.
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
            let free = self.builder.first_free(shape, at, DVec2::Y, length);
            if free <= length + slack {
                return Ok(Some(at.with_y((at.y + free).min(top))));
            }
            // Far from the origin, so short a step could round to none.
            at.y = (at.y + free).max(at.y.next_up());
        }
        Ok(None)
    }

    /// Slides a part left and then down towards `least`, by up to `most` each.
    fn slide(&mut self, shape: &Shape, mut at: DVec2, least: DVec2, most: f64) -> DVec2 {
        for along in [DVec2::X, DVec2::Y] {
            let back = (at - least).dot(along).min(most);
            let free = self.builder.free_within(shape, at - along * back, along, back);
            at -= along * (back - free.unwrap_or(back));
        }
        at
    }
}
