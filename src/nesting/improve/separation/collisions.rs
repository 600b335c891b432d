//! The inner loop: how much a shape would overlap the others at a position, in single precision.
//!
//! Two convex pieces overlap by their penetration depth, which is the least depth along any of
//! their edges' normals. All edges of a piece are tried at once in vector lanes, and nothing here
//! allocates. Everything is inlined into the entry points, which are compiled for each
//! instruction set.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use glam::{DVec2, Vec2};

use super::parameters::{STEPS_PER_PAIR, STEPS_PER_QUERY};
use crate::nesting::geometry::{Boxes, LANES, Lanes, Packed, Rect, Shape, load};

#[derive(Clone, Copy)]
struct Body<'a> {
    shape: &'a Shape,
    at: Vec2,
    gap: f32,
}

/// All the bodies of a nest, with their boxes.
pub struct Collisions<'a> {
    level: Level,
    bodies: Vec<Body<'a>>,
    boxes: Boxes,
    pub steps: u64,
}

/// One item looking for a place.
#[derive(Clone, Copy)]
pub struct Mover<'a> {
    pub item: usize,
    pub shape: &'a Shape,
    /// What overlapping each body costs.
    pub weights: &'a [f32],
    pub margins: Margins,
}

/// The parameters `BASE_DEPTH` and `IGNORED_DEPTH`, in the job's unit.
#[derive(Clone, Copy)]
pub struct Margins {
    pub base: f32,
    pub ignored: f32,
}

impl<'a> Collisions<'a> {
    pub fn new() -> Self {
        Self { level: Level::new(), bodies: Vec::new(), boxes: Boxes::default(), steps: 0 }
    }

    pub fn set(&mut self, index: usize, shape: &'a Shape, at: DVec2, gap: f64) {
        let body = Body { shape, at: at.as_vec2(), gap: (gap - shape.excess) as f32 };
        self.bodies.resize(self.bodies.len().max(index + 1), body);
        self.bodies[index] = body;
        self.boxes.set(index, shape.bounds.moved(at).grown(gap));
    }

    /// Takes a body out until it is set again.
    pub fn lift(&mut self, index: usize) {
        self.boxes.set(index, Rect::around([]));
    }

    /// Whether a disc keeps its gap from every body.
    pub fn is_clear(&mut self, centre: Vec2, radius: f32) -> bool {
        self.steps += STEPS_PER_QUERY;
        let (min, max) = (centre - radius, centre + radius);
        dispatch!(self.level, simd => self.boxes.all_meeting(simd, min, max, #[inline(always)] |index| {
            let Body { shape, at, gap } = self.bodies[index];
            let (centre, reach) = (centre - at, radius + gap);
            shape.boxes.all_meeting(simd, centre - reach, centre + reach, #[inline(always)] |piece| {
                let Packed { normal_x, normal_y, offset, .. } = &shape.packed[piece];
                let along = load(simd, normal_x) * centre.x + load(simd, normal_y) * centre.y;
                (along - load(simd, offset)).reduce_max() > reach
            })
        }))
    }

    /// The weighted overlap at `at`, or something at least `limit` if it is no lower than that.
    pub fn cost(&mut self, mover: &Mover, at: Vec2, limit: f32) -> f32 {
        let mut cost = 0.0;
        dispatch!(self.level, simd => self.visit_pairs(simd, mover, at, 0.0, #[inline(always)] |body, pair| {
            cost += mover.weights[body] * pair.overlap(mover);
            cost < limit
        }));
        cost
    }

    /// Adds the unweighted overlap with each body to `overlaps`.
    pub fn add_overlaps(&mut self, mover: &Mover, at: Vec2, overlaps: &mut [f32]) {
        dispatch!(self.level, simd => self.visit_pairs(simd, mover, at, 0.0, #[inline(always)] |body, pair| {
            overlaps[body] += pair.overlap(mover);
            true
        }));
    }

    /// The cost at eight offsets from `at`, none longer than `reach`.
    pub fn costs_around(
        &mut self,
        mover: &Mover,
        at: Vec2,
        offsets: &[Lanes; 2],
        reach: f32,
    ) -> Lanes {
        dispatch!(self.level, simd => {
            let nothing = f32x8::splat(simd, 0.0);
            let (x, y, mut costs) = (load(simd, &offsets[0]), load(simd, &offsets[1]), nothing);
            self.visit_pairs(simd, mover, at, reach, #[inline(always)] |body, pair| {
                if pair.depth > -reach {
                    let depths = pair.depths_at(x, y, reach);
                    let weighted = (depths + mover.margins.base) * mover.weights[body];
                    costs += depths.simd_gt(0.0).select(weighted, nothing);
                }
                true
            });
            *costs.as_array()
        })
    }

    /// Calls `visit` for each pair of pieces whose boxes come within `reach`, while it returns
    /// true.
    #[inline(always)]
    fn visit_pairs<S: Simd>(
        &mut self,
        simd: S,
        mover: &Mover,
        at: Vec2,
        reach: f32,
        mut visit: impl FnMut(usize, &PiecePair<S>) -> bool,
    ) {
        let min = mover.shape.bounds.min.as_vec2() - reach;
        let max = mover.shape.bounds.max.as_vec2() + reach;
        let (ignored, mut pairs) = (mover.margins.ignored + mover.shape.excess as f32, 0);
        self.boxes.all_meeting(
            simd,
            min + at,
            max + at,
            #[inline(always)]
            |index| {
                let body = &self.bodies[index];
                let (offset, gap) = (at - body.at, body.gap - ignored);
                index == mover.item
                    || body.shape.boxes.all_meeting(
                        simd,
                        min + offset - gap,
                        max + offset + gap,
                        #[inline(always)]
                        |piece| {
                            let theirs = &body.shape.packed[piece];
                            mover.shape.boxes.all_meeting(
                                simd,
                                theirs.min - offset - (gap + reach),
                                theirs.max - offset + (gap + reach),
                                #[inline(always)]
                                |piece| {
                                    pairs += 1;
                                    let ours = &mover.shape.packed[piece];
                                    visit(index, &PiecePair::new(simd, ours, theirs, offset, gap))
                                },
                            )
                        },
                    )
            },
        );
        self.steps += STEPS_PER_QUERY + STEPS_PER_PAIR * pairs;
    }
}

/// Two pieces, with the depth along each of their normals.
struct PiecePair<'a, S: Simd> {
    ours: &'a Packed,
    theirs: &'a Packed,
    along_ours: f32x8<S>,
    along_theirs: f32x8<S>,
    depth: f32,
}

impl<'a, S: Simd> PiecePair<'a, S> {
    #[inline(always)]
    fn new(simd: S, ours: &'a Packed, theirs: &'a Packed, offset: Vec2, gap: f32) -> Self {
        let along_ours = depths(simd, ours, theirs, -offset) + gap;
        let along_theirs = depths(simd, theirs, ours, offset) + gap;
        let depth = along_ours.min(along_theirs).reduce_min();
        Self { ours, theirs, along_ours, along_theirs, depth }
    }

    #[inline(always)]
    fn overlap(&self, mover: &Mover) -> f32 {
        f32::from(self.depth > 0.0) * (self.depth + mover.margins.base)
    }

    /// The depth after each of eight moves, none longer than `reach`.
    #[inline(always)]
    fn depths_at(&self, x: f32x8<S>, y: f32x8<S>, reach: f32) -> f32x8<S> {
        let mut least = f32x8::splat(x.simd, f32::INFINITY);
        for (piece, depths, x, y) in
            [(self.ours, self.along_ours, x, y), (self.theirs, self.along_theirs, -x, -y)]
        {
            // An edge that is this much deeper than the shallowest cannot take over within reach.
            let mut close =
                depths.simd_lt(self.depth + 2.0 * reach).to_bitmask() & ((1 << piece.count) - 1);
            while close != 0 {
                let edge = close.trailing_zeros() as usize % LANES;
                least = least.min(
                    x * piece.normal_x[edge] + y * piece.normal_y[edge] + depths.as_array()[edge],
                );
                close &= close - 1;
            }
        }
        least
    }
}

/// How far the corners of `other`, moved by `offset`, are behind each edge of `piece`.
#[inline(always)]
fn depths<S: Simd>(simd: S, piece: &Packed, other: &Packed, offset: Vec2) -> f32x8<S> {
    let across = load(simd, &piece.normal_x);
    let up = load(simd, &piece.normal_y);
    let mut nearest = across * other.x[0] + up * other.y[0];
    // Spare lanes repeat a corner, and measuring them costs less than a branch would.
    for corner in 1..LANES {
        nearest = nearest.min(across * other.x[corner] + up * other.y[corner]);
    }
    load(simd, &piece.offset) - nearest - (across * offset.x + up * offset.y)
}
