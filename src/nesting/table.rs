//! One piece of stock being filled, and the free places along a line across it.

use fearless_simd::{Level, dispatch};
use glam::DVec2;

use super::arrangement::Placed;
use super::geometry::{Boxes, Rect, Shape};
use super::kind::Grain;
use super::model::Model;

/// Steps for each pair of pieces whose planes are worked out.
const PAIR_STEPS: u64 = 150;

pub struct Table<'a> {
    model: &'a Model<'a>,
    grain: Grain,
    origin: DVec2,
    /// (shape, position, the gap that parts keep from it)
    bodies: Vec<(&'a Shape, DVec2, f64)>,
    boxes: Boxes,
    pub parts: Vec<Placed>,
    blocked: Vec<(f64, f64)>,
    pub steps: u64,
}

impl<'a> Table<'a> {
    pub fn new(model: &'a Model<'a>, stock: usize, grain: Grain) -> Self {
        let stock = &model.stocks[stock];
        let (bodies, boxes, parts, blocked) = Default::default();
        let mut table =
            Self { model, grain, origin: stock.room.min, bodies, boxes, parts, blocked, steps: 0 };
        stock
            .surroundings()
            .into_iter()
            .for_each(|shape| table.add(shape, stock.room.min, model.job.margin));
        table
    }

    pub fn shape(&self, kind: usize, pose: usize) -> &'a Shape {
        self.model.kinds[kind].shape(pose, self.grain)
    }

    pub fn place(&mut self, part: Placed) {
        self.add(self.shape(part.kind, part.pose), part.at, self.model.job.spacing);
        self.parts.push(part);
    }

    fn add(&mut self, shape: &'a Shape, at: DVec2, gap: f64) {
        let bounds = shape.bounds.moved(at - self.origin).grown(gap);
        // The boxes have single precision, and must never miss a neighbour.
        self.boxes.set(
            self.bodies.len(),
            bounds.grown(1e-6 * bounds.min.abs().max(bounds.max.abs()).max_element()),
        );
        self.bodies.push((shape, at, gap));
    }

    /// The bodies whose boxes, grown by their gap, meet `area`.
    pub fn near(&self, area: Rect) -> Vec<(&'a Shape, DVec2, f64)> {
        let area = area.moved(-self.origin);
        let mut near = Vec::new();
        dispatch!(Level::new(), simd => self.boxes.all_meeting(simd, area.min.as_vec2(), area.max.as_vec2(), |body| {
            near.push(self.bodies[body]);
            true
        }));
        near
    }

    /// The stretches of the line from `start` along the axis `along`, up to `length`, where `shape`
    /// would clash, as sorted distances from `start`.
    fn blocked_stretches(
        &mut self,
        shape: &Shape,
        start: DVec2,
        along: DVec2,
        length: f64,
    ) -> &[(f64, f64)] {
        let end = start + along * length;
        let sweep = |bounds: Rect| Rect {
            min: bounds.min + start.min(end),
            max: bounds.max + start.max(end),
        };
        let (mut blocked, mut pairs, slack) =
            (std::mem::take(&mut self.blocked), 0, self.model.slack / 2.0);
        blocked.clear();
        for (body, at, gap) in self.near(sweep(shape.bounds)) {
            for theirs in &body.pieces {
                let near = theirs.bounds.moved(at).grown(gap - slack);
                for ours in shape.pieces.iter().filter(|ours| sweep(ours.bounds).meets(near)) {
                    let (mut from, mut to, mut exit) =
                        (f64::NEG_INFINITY, f64::INFINITY, f64::INFINITY);
                    for plane in ours.planes(theirs, gap) {
                        let (depth, rate) = (plane.depth(start - at), plane.normal.dot(along));
                        // The slack decides whether there is a clash; it ends where the parts only touch.
                        if rate > 1e-12 {
                            (to, exit) = (to.min((depth - slack) / rate), exit.min(depth / rate));
                        } else if rate < -1e-12 {
                            from = from.max((depth - slack) / rate);
                        } else if depth <= slack {
                            to = f64::NEG_INFINITY;
                        }
                        if from >= to {
                            break;
                        }
                    }
                    blocked.extend(
                        (from < to && to > 0.0).then_some((from, exit.min(to + 2.0 * slack))),
                    );
                    pairs += 1;
                }
            }
        }
        self.steps += pairs * PAIR_STEPS + self.bodies.len() as u64 / 4 + 100;
        blocked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.blocked = blocked;
        &self.blocked
    }

    /// The least distance along that line at which `shape` is free.
    pub fn first_free(
        &mut self,
        shape: &Shape,
        start: DVec2,
        along: DVec2,
        length: f64,
    ) -> Option<f64> {
        let slack = self.model.slack / 2.0;
        let stretches = self.blocked_stretches(shape, start, along, length);
        let free = stretches
            .iter()
            .fold(0.0, |free: f64, &(from, to)| if from < free { free.max(to) } else { free });
        (free <= length + slack).then(|| free.min(length))
    }
}
