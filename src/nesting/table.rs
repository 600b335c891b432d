//! One piece of stock being filled, and the free places along a line across it.

use fearless_simd::{Level, dispatch};
use glam::DVec2;

use super::arrangement::Placed;
use super::geometry::{Boxes, Convex, Rect, Shape, clash_along};
use super::kind::Grain;
use super::model::Model;

/// Steps for each pair of pieces whose planes are worked out.
const PAIR_STEPS: u64 = 150;
const BOX_STEPS: u64 = 8;
/// Bodies that come one after another lie close together, so they are passed over in groups.
const GROUP: usize = 64;

pub struct Table<'a> {
    model: &'a Model<'a>,
    grain: Grain,
    origin: DVec2,
    bodies: Vec<Body<'a>>,
    /// A box round each group of bodies, and for each group that box and those of its members.
    groups: Boxes,
    members: Vec<(Rect, Boxes)>,
    pub parts: Vec<Placed>,
    pub steps: u64,
}

/// A part, or one piece of a sheet's surroundings.
#[derive(Clone, Copy)]
struct Body<'a> {
    pieces: &'a [Convex],
    at: DVec2,
    /// What parts keep from it, and its box with that gap.
    gap: f64,
    bounds: Rect,
}

impl<'a> Table<'a> {
    pub fn new(model: &'a Model<'a>, stock: usize, grain: Grain) -> Self {
        let stock = &model.stocks[stock];
        let (bodies, groups, members, parts) = Default::default();
        let mut table =
            Self { model, grain, origin: stock.room.min, bodies, groups, members, parts, steps: 0 };
        for piece in stock.surroundings().iter().flat_map(|shape| &shape.pieces) {
            table.add(std::slice::from_ref(piece), piece.bounds, stock.room.min, model.job.margin);
        }
        table
    }

    pub fn shape(&self, kind: usize, pose: usize) -> &'a Shape {
        self.model.kinds[kind].shape(pose, self.grain)
    }

    pub fn place(&mut self, part: Placed) {
        let shape = self.shape(part.kind, part.pose);
        self.add(&shape.pieces, shape.bounds, part.at, self.model.job.spacing);
        self.parts.push(part);
    }

    fn add(&mut self, pieces: &'a [Convex], bounds: Rect, at: DVec2, gap: f64) {
        let body = Body { pieces, at, gap, bounds: bounds.moved(at).grown(gap) };
        let bounds = body.bounds.moved(-self.origin);
        // The boxes have single precision, and must never miss a neighbour.
        let bounds = bounds.grown(1e-6 * bounds.min.abs().max(bounds.max.abs()).max_element());
        let (group, member) = (self.bodies.len() / GROUP, self.bodies.len() % GROUP);
        if member == 0 {
            self.members.push((bounds, Boxes::default()));
        }
        let (around, boxes) = &mut self.members[group];
        *around = Rect::around([around.min, around.max, bounds.min, bounds.max]);
        boxes.set(member, bounds);
        self.groups.set(group, *around);
        self.bodies.push(body);
    }

    /// The bodies whose boxes, grown by their gap, meet `area`.
    fn near(&mut self, area: Rect) -> Vec<Body<'a>> {
        let [min, max] = [area.min, area.max].map(|corner| (corner - self.origin).as_vec2());
        let (mut near, mut boxes) = (Vec::new(), self.members.len());
        dispatch!(Level::new(), simd => self.groups.all_meeting(simd, min, max, #[inline(always)] |group| {
            boxes += GROUP;
            self.members[group].1.all_meeting(simd, min, max, |member| {
                near.push(self.bodies[group * GROUP + member]);
                true
            })
        }));
        self.steps += boxes as u64 / 4 + 100;
        near
    }

    /// The least distance from `start` along the axis `along` at which `shape` is free. One beyond
    /// `length` only says that nothing before it is.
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
            let mut meeting = near.iter().filter(|body| body.bounds.meets(bounds));
            let exit = meeting.find_map(|&Body { pieces, at: body_at, gap, .. }| {
                self.steps += BOX_STEPS * (pieces.len() + shape.pieces.len()) as u64;
                shape.pairs_within(gap - slack, pieces, at - body_at).find_map(|(ours, theirs)| {
                    self.steps += PAIR_STEPS;
                    let (from, to) =
                        clash_along(ours.planes(theirs, gap), start - body_at, along, slack)?;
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
