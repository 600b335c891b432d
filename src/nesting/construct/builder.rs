//! Builds one layout part by part, and finds the free places for the next along a line.
//!
//! The positions at which two convex pieces clash form a convex no-fit polygon, which a line enters
//! and leaves once. Jumping to the exit of each clash in turn thus never skips a free place.

use fearless_simd::{Level, dispatch};
use glam::DVec2;

use crate::nesting::geometry::{Boxes, Convex, Rect, Shape, clash_along};
use crate::nesting::model::{Model, Placement, Resolution};

/// Obstacles that come one after another lie close together, so they are passed over in groups.
const GROUP: usize = 64;
/// A charge reads the clock, so the builder's users let this much work add up first.
pub const STEPS_PER_CHARGE: u64 = 20_000;

// The work of each operation, in steps of about a nanosecond.
const STEPS_PER_PAIR: u64 = 150;
const STEPS_PER_PIECE: u64 = 8;
const STEPS_PER_QUERY: u64 = 100;
const BOXES_PER_STEP: u64 = 4;

pub struct LayoutBuilder<'a> {
    model: &'a Model<'a>,
    resolution: Resolution,
    origin: DVec2,
    obstacles: Vec<Obstacle<'a>>,
    /// A box round each group of obstacles, and for each group that box and those of its members.
    groups: Boxes,
    members: Vec<(Rect, Boxes)>,
    pub parts: Vec<Placement>,
    /// Work that has yet to be charged.
    pub steps: u64,
}

/// A part, or one piece of a sheet's surroundings.
#[derive(Clone, Copy)]
struct Obstacle<'a> {
    pieces: &'a [Convex],
    at: DVec2,
    /// The distance that parts must keep from it, and its box grown by that distance.
    gap: f64,
    bounds: Rect,
}

impl<'a> LayoutBuilder<'a> {
    pub fn new(model: &'a Model<'a>, container: usize, resolution: Resolution) -> Self {
        let container = &model.containers[container];
        let (obstacles, groups, members, parts) = Default::default();
        let mut builder = Self {
            model,
            resolution,
            origin: container.room.min,
            obstacles,
            groups,
            members,
            parts,
            steps: 0,
        };
        for piece in container.surroundings().iter().flat_map(|shape| &shape.pieces) {
            builder.add(
                std::slice::from_ref(piece),
                piece.bounds,
                container.room.min,
                model.job.margin,
            );
        }
        container.locked.parts.iter().for_each(|&part| builder.keep_clear_of(part));
        builder
    }

    pub fn shape(&self, part_type: usize, pose: usize) -> &'a Shape {
        self.model.part_types[part_type].shape(pose, self.resolution)
    }

    pub fn place(&mut self, part: Placement) {
        self.keep_clear_of(part);
        self.parts.push(part);
    }

    /// Makes `part` an obstacle, without counting it among the parts.
    pub fn keep_clear_of(&mut self, part: Placement) {
        self.add_obstacle(self.shape(part.part_type, part.pose), part.at);
    }

    /// Parts keep the spacing from it.
    pub fn add_obstacle(&mut self, shape: &'a Shape, at: DVec2) {
        self.add(&shape.pieces, shape.bounds, at, self.model.job.spacing);
    }

    fn add(&mut self, pieces: &'a [Convex], bounds: Rect, at: DVec2, gap: f64) {
        let other = Obstacle { pieces, at, gap, bounds: bounds.moved(at).grown(gap) };
        let bounds = other.bounds.moved(-self.origin);
        // The boxes have single precision, and must never miss a neighbour.
        let bounds = bounds.grown(1e-6 * bounds.min.abs().max(bounds.max.abs()).max_element());
        let (group, member) = (self.obstacles.len() / GROUP, self.obstacles.len() % GROUP);
        if member == 0 {
            self.members.push((bounds, Boxes::default()));
        }
        let (around, boxes) = &mut self.members[group];
        *around = Rect::around([around.min, around.max, bounds.min, bounds.max]);
        boxes.set(member, bounds);
        self.groups.set(group, *around);
        self.obstacles.push(other);
    }

    /// The obstacles whose boxes, grown by their gap, meet `area`.
    fn near(&mut self, area: Rect) -> Vec<Obstacle<'a>> {
        let [min, max] = [area.min, area.max].map(|corner| (corner - self.origin).as_vec2());
        let (mut near, mut boxes) = (Vec::new(), self.members.len());
        dispatch!(Level::new(), simd => self.groups.all_meeting(simd, min, max, #[inline(always)] |group| {
            boxes += GROUP;
            self.members[group].1.all_meeting(simd, min, max, |member| {
                near.push(self.obstacles[group * GROUP + member]);
                true
            })
        }));
        self.steps += boxes as u64 / BOXES_PER_STEP + STEPS_PER_QUERY;
        near
    }

    /// The least distance from `start` along the axis `along` at which `shape` is free. A result
    /// beyond `length` only means that there is no free place up to there.
    pub fn first_free(&mut self, shape: &Shape, start: DVec2, along: DVec2, length: f64) -> f64 {
        let end = start + along * length;
        let near = self.near(Rect {
            min: shape.bounds.min + start.min(end),
            max: shape.bounds.max + start.max(end),
        });
        let (slack, mut free) = (self.model.slack / 2.0, 0.0);
        // Getting past one clash gets past most others too, so only the first is measured.
        while free <= length + slack {
            let at = start + along * free;
            let bounds = shape.bounds.moved(at);
            let mut meeting = near.iter().filter(|other| other.bounds.meets(bounds));
            let exit = meeting.find_map(|&Obstacle { pieces, at: other_at, gap, .. }| {
                self.steps += STEPS_PER_PIECE * (pieces.len() + shape.pieces.len()) as u64;
                shape.pairs_within(gap - slack, pieces, at - other_at).find_map(|(ours, theirs)| {
                    self.steps += STEPS_PER_PAIR;
                    let (from, to) =
                        clash_along(ours.planes(theirs, gap), start - other_at, along, slack)?;
                    (from < free && free < to).then_some(to)
                })
            });
            self.steps += near.len() as u64;
            let Some(exit) = exit else { break };
            free = exit;
        }
        free
    }

    /// The same, if that is within `length`.
    pub fn free_within(
        &mut self,
        shape: &Shape,
        start: DVec2,
        along: DVec2,
        length: f64,
    ) -> Option<f64> {
        let free = self.first_free(shape, start, along, length);
        (free <= length + self.model.slack / 2.0).then(|| free.min(length))
    }
}
