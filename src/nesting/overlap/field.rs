//! The inner loop: how much a shape would overlap the others at a position, in single precision.
//!
//! Two convex pieces overlap by the least depth along any of their edges' normals. All edges of a
//! piece are tried at once in vector lanes, and nothing here allocates.

use glam::{DVec2, Vec2};
use multiversion::multiversion;

use crate::nesting::geometry::{Boxes, LANES, Lanes, Packed, Shape};

/// Steps for looking at the field, and for each pair of pieces measured.
const LOOK_STEPS: u64 = 30;
const PAIR_STEPS: u64 = 25;

#[derive(Clone, Copy)]
struct Body<'a> {
    shape: &'a Shape,
    at: Vec2,
    gap: f32,
}

#[derive(Default)]
pub struct Field<'a> {
    bodies: Vec<Body<'a>>,
    boxes: Boxes,
    pub steps: u64,
}

/// One item looking for a place.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub item: usize,
    pub shape: &'a Shape,
    /// What overlapping each body costs.
    pub weights: &'a [f32],
    /// Added to every depth, so that a few deep overlaps are better than many shallow ones.
    pub floor: f32,
    /// Overlaps this shallow are left for pressing to resolve.
    pub give: f32,
}

impl<'a> Field<'a> {
    pub fn set(&mut self, index: usize, shape: &'a Shape, at: DVec2, gap: f64) {
        let body = Body { shape, at: at.as_vec2(), gap: (gap - shape.excess) as f32 };
        self.bodies.resize(self.bodies.len().max(index + 1), body);
        self.bodies[index] = body;
        self.boxes.set(index, shape.bounds.moved(at).grown(gap));
    }

    /// The weighted overlap at `at`, or something at least `limit` if it is no lower than that.
    pub fn cost(&mut self, probe: Probe, at: Vec2, limit: f32) -> f32 {
        let (cost, pairs) = cost(self, probe, at, limit);
        self.steps += LOOK_STEPS + PAIR_STEPS * pairs;
        cost
    }

    /// The cost at eight offsets from `at`, none longer than `reach`.
    pub fn costs_around(
        &mut self,
        probe: Probe,
        at: Vec2,
        offsets: &[Lanes; 2],
        reach: f32,
    ) -> Lanes {
        let (costs, pairs) = costs_around(self, probe, at, offsets, reach);
        self.steps += LOOK_STEPS + 2 * PAIR_STEPS * pairs;
        costs
    }

    /// Adds the unweighted overlap with each body to `overlaps`.
    pub fn add_overlaps(&mut self, probe: Probe, at: Vec2, overlaps: &mut [f32]) {
        self.steps += LOOK_STEPS + PAIR_STEPS * add_overlaps(self, probe, at, overlaps);
    }

    /// Calls `visit` for each pair of pieces whose boxes come within `reach`, while it returns true.
    #[inline(always)]
    fn visit_pairs(
        &self,
        probe: Probe,
        at: Vec2,
        reach: f32,
        mut visit: impl FnMut(usize, &Contact) -> bool,
    ) -> u64 {
        let (min, max) =
            (probe.shape.bounds.min.as_vec2() - reach, probe.shape.bounds.max.as_vec2() + reach);
        let (give, mut pairs) = (probe.give + probe.shape.excess as f32, 0);
        self.boxes.all_meeting(
            min + at,
            max + at,
            #[inline(always)]
            |index| {
                let body = &self.bodies[index];
                let (offset, gap) = (at - body.at, body.gap - give);
                index == probe.item
                    || body.shape.boxes.all_meeting(
                        min + offset - gap,
                        max + offset + gap,
                        #[inline(always)]
                        |piece| {
                            let theirs = &body.shape.packed[piece];
                            probe.shape.boxes.all_meeting(
                                theirs.min - offset - (gap + reach),
                                theirs.max - offset + (gap + reach),
                                #[inline(always)]
                                |piece| {
                                    pairs += 1;
                                    visit(
                                        index,
                                        &Contact::new(
                                            &probe.shape.packed[piece],
                                            theirs,
                                            offset,
                                            gap,
                                        ),
                                    )
                                },
                            )
                        },
                    )
            },
        );
        pairs
    }
}

/// Two pieces, with the depth along each of their normals.
struct Contact<'a> {
    ours: &'a Packed,
    theirs: &'a Packed,
    along_ours: Lanes,
    along_theirs: Lanes,
    depth: f32,
}

#[inline(always)]
fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// How far the corners of `other`, moved by `offset`, are behind each edge of `piece`, plus `gap`.
#[inline(always)]
fn depths(piece: &Packed, other: &Packed, offset: Vec2, gap: f32) -> Lanes {
    let along = |x: f32, y: f32| -> Lanes {
        std::array::from_fn(|lane| piece.normal_x[lane] * x + piece.normal_y[lane] * y)
    };
    let mut nearest = along(other.x[0], other.y[0]);
    let mut include = |corner: usize| {
        let reach = along(other.x[corner], other.y[corner]);
        nearest = std::array::from_fn(|lane| least(nearest[lane], reach[lane]));
    };
    (1..LANES / 2).for_each(&mut include);
    if other.count > LANES / 2 {
        (LANES / 2..LANES).for_each(&mut include);
    }
    let moved = along(offset.x, offset.y);
    std::array::from_fn(|lane| piece.offset[lane] + gap - nearest[lane] - moved[lane])
}

impl<'a> Contact<'a> {
    #[inline(always)]
    fn new(ours: &'a Packed, theirs: &'a Packed, offset: Vec2, gap: f32) -> Self {
        let (along_ours, along_theirs) =
            (depths(ours, theirs, -offset, gap), depths(theirs, ours, offset, gap));
        let both: Lanes = std::array::from_fn(|lane| least(along_ours[lane], along_theirs[lane]));
        let half: [f32; 4] = std::array::from_fn(|lane| least(both[lane], both[lane + 4]));
        Self {
            ours,
            theirs,
            along_ours,
            along_theirs,
            depth: least(least(half[0], half[2]), least(half[1], half[3])),
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn cost(field: &Field, probe: Probe, at: Vec2, limit: f32) -> (f32, u64) {
    let mut cost = 0.0;
    let pairs = field.visit_pairs(
        probe,
        at,
        0.0,
        #[inline(always)]
        |body, contact| {
            cost += if contact.depth > 0.0 {
                probe.weights[body] * (contact.depth + probe.floor)
            } else {
                0.0
            };
            cost < limit
        },
    );
    (cost, pairs)
}

#[multiversion(targets("x86_64+avx2"))]
fn add_overlaps(field: &Field, probe: Probe, at: Vec2, overlaps: &mut [f32]) -> u64 {
    field.visit_pairs(
        probe,
        at,
        0.0,
        #[inline(always)]
        |body, contact| {
            overlaps[body] += if contact.depth > 0.0 { contact.depth + probe.floor } else { 0.0 };
            true
        },
    )
}

#[multiversion(targets("x86_64+avx2"))]
fn costs_around(
    field: &Field,
    probe: Probe,
    at: Vec2,
    offsets: &[Lanes; 2],
    reach: f32,
) -> (Lanes, u64) {
    let (mut costs, [x, y]) = ([0.0; LANES], offsets);
    let pairs = field.visit_pairs(
        probe,
        at,
        reach,
        #[inline(always)]
        |body, contact| {
            if contact.depth > -reach {
                let mut depth = [f32::INFINITY; LANES];
                for (piece, depths, sign) in [
                    (contact.ours, &contact.along_ours, 1.0),
                    (contact.theirs, &contact.along_theirs, -1.0),
                ] {
                    // An edge that is this much deeper than the shallowest cannot take over within reach.
                    let mut close = 0u8;
                    for lane in 0..LANES {
                        close |= u8::from(
                            (depths[lane] < contact.depth + 2.0 * reach) & (lane < piece.count),
                        ) << lane;
                    }
                    while close != 0 {
                        let edge = close.trailing_zeros() as usize % LANES;
                        let (across, up) =
                            (sign * piece.normal_x[edge], sign * piece.normal_y[edge]);
                        depth = std::array::from_fn(|lane| {
                            least(depth[lane], depths[edge] + across * x[lane] + up * y[lane])
                        });
                        close &= close - 1;
                    }
                }
                let weight = probe.weights[body];
                costs = std::array::from_fn(|lane| {
                    costs[lane]
                        + if depth[lane] > 0.0 { weight * (depth[lane] + probe.floor) } else { 0.0 }
                });
            }
            true
        },
    );
    (costs, pairs)
}
