//! Proposes places for an item. In a dense nest a place drawn blindly is seldom any good, so some
//! are drawn over a gap, and some copy the way that another copy of the part lies against a
//! neighbour.

use glam::DVec2;
use rand::{Rng, RngExt};

use super::collisions::Collisions;
use super::parameters::{
    GAP_PROBES, GAP_RADIUS, GAP_SAMPLES, MATE_SAMPLES, MOST_GAPS, NEAR_SAMPLES, OVERREACH,
    SNUG_SHARE, TOWARDS_CORNER,
};
use crate::nesting::geometry::Rect;
use crate::nesting::improve::nest::{Item, Nest};
use crate::nesting::model::{Placement, Resolution};
use crate::search::Random;

pub struct Sampler {
    resolution: Resolution,
    /// Points that were lately free, each with its bin.
    gaps: Vec<(DVec2, usize)>,
    gap_radius: f64,
    /// For each part type that has items, in order.
    copies: Vec<Copies>,
    /// For each item, its place in `copies`.
    copies_of: Vec<usize>,
}

struct Copies {
    items: Vec<usize>,
    mates: Vec<Mate>,
}

/// A part that lay snugly against a neighbour when the separation began.
struct Mate {
    part: Placement,
    neighbour: Placement,
    /// The neighbour's place in `copies`.
    copies: usize,
}

/// A quarter of a random word, since samples are drawn by the million.
#[derive(Clone, Copy)]
struct Draw(u16);

impl Draw {
    fn four(random: &mut Random) -> [Self; 4] {
        let bits = random.next_u64();
        [0, 16, 32, 48].map(|shift| Self((bits >> shift) as u16))
    }

    fn below(self, count: usize) -> usize {
        (usize::from(self.0) * count) >> u16::BITS
    }

    fn among<T>(self, choices: &[T]) -> &T {
        &choices[self.below(choices.len())]
    }

    fn share(self) -> f64 {
        f64::from(self.0) / f64::from(u16::MAX)
    }
}

impl Sampler {
    pub fn new(nest: &Nest, resolution: Resolution) -> Self {
        let part = |item: usize| nest.items[item].part;
        let mut order: Vec<usize> = (0..nest.items.len()).collect();
        order.sort_by_key(|&item| part(item).part_type);
        let (mut copies, mut copies_of) = (Vec::new(), vec![0; order.len()]);
        for items in order.chunk_by(|&a, &b| part(a).part_type == part(b).part_type) {
            items.iter().for_each(|&item| copies_of[item] = copies.len());
            copies.push(Copies { items: items.to_vec(), mates: Vec::new() });
        }
        let extents: Vec<Rect> = nest.items.iter().map(|it| it.part.extent(nest.model)).collect();
        for (other, theirs) in extents.iter().enumerate() {
            if copies[copies_of[other]].items.len() == 1 {
                continue;
            }
            for (item, own) in extents.iter().enumerate().filter(|&(item, _)| item != other) {
                let common = (own.max.min(theirs.max) - own.min.max(theirs.min)).max(DVec2::ZERO);
                if common.element_product() > SNUG_SHARE * own.area() {
                    let mate =
                        Mate { part: part(item), neighbour: part(other), copies: copies_of[other] };
                    copies[copies_of[item]].mates.push(mate);
                }
            }
        }
        let gap_radius = GAP_RADIUS * nest.mean_size();
        Self { resolution, gaps: Vec::new(), gap_radius, copies, copies_of }
    }

    /// New gaps replace old ones, which parts may have covered since.
    pub fn look_for_gaps(&mut self, nest: &Nest, collisions: &mut Collisions, random: &mut Random) {
        for _ in 0..GAP_PROBES {
            let [x, y, bin, replaced] = Draw::four(random);
            let bin = bin.below(nest.bins.len());
            let room = nest.bins[bin].room.grown(-self.gap_radius);
            let point = room.min + room.size() * DVec2::new(x.share(), y.share());
            if collisions.is_clear(point.as_vec2(), self.gap_radius as f32) {
                if self.gaps.len() == MOST_GAPS {
                    self.gaps.swap_remove(replaced.below(MOST_GAPS));
                }
                self.gaps.push((point, bin));
            }
        }
    }

    /// The item's sample of this `number`, which decides its kind. `None` if it fits no room.
    pub fn sample(
        &self,
        number: usize,
        nest: &Nest,
        item: usize,
        random: &mut Random,
    ) -> Option<Item> {
        let (own, mates) = (nest.items[item], &self.copies[self.copies_of[item]].mates);
        if number < NEAR_SAMPLES {
            blindly(nest, own, true, random)
        } else if number < NEAR_SAMPLES + MATE_SAMPLES && !mates.is_empty() {
            self.like(&mates[random.random_range(0..mates.len())], nest, own, random)
        } else if number < NEAR_SAMPLES + MATE_SAMPLES + GAP_SAMPLES && !self.gaps.is_empty() {
            self.over_gap(nest, own.part, random)
        } else {
            blindly(nest, own, false, random)
        }
    }

    /// Against any copy of the mate's neighbour, turned as that is.
    fn like(&self, mate: &Mate, nest: &Nest, own: Item, random: &mut Random) -> Option<Item> {
        let (part_type, copies) = (own.part.type_in(nest.model), &self.copies[mate.copies].items);
        let anchor = nest.items[copies[random.random_range(0..copies.len())]];
        let poses = &mate.neighbour.type_in(nest.model).poses;
        let (now, then) = (poses[anchor.part.pose], poses[mate.neighbour.pose]);
        let degrees = Some(now.degrees - then.degrees).filter(|_| now.mirrored == then.mirrored)?;
        let pose = part_type.turned_pose(mate.part.pose, degrees)?;
        let offset = mate.part.at - mate.neighbour.at;
        let at = anchor.part.at + DVec2::from_angle(degrees.to_radians()).rotate(offset);
        let stays = pose == own.part.pose && at.distance(own.part.at) < SNUG_SHARE * part_type.size;
        nest.within(Placement { pose, at, ..own.part }, anchor.bin).filter(|_| !stays)
    }

    /// With a point inside one of the part's pieces over the gap.
    fn over_gap(&self, nest: &Nest, own: Placement, random: &mut Random) -> Option<Item> {
        let [gap, pose, piece, corner] = Draw::four(random);
        let (&(point, bin), part_type) = (gap.among(&self.gaps), own.type_in(nest.model));
        let pose = *pose.among(&part_type.main_poses);
        let pieces = &part_type.shape(pose, self.resolution).pieces;
        let piece = pieces.get(piece.below(pieces.len()))?;
        let middle = piece.bounds.min.midpoint(piece.bounds.max);
        let at = point - middle.lerp(corner.among(&piece.corners).0, TOWARDS_CORNER);
        nest.within(Placement { pose, at, ..own }, bin)
    }
}

/// Anywhere, or `nearby` where the item is.
fn blindly(nest: &Nest, own: Item, nearby: bool, random: &mut Random) -> Option<Item> {
    let part_type = own.part.type_in(nest.model);
    let [x, y, pose, bin] = Draw::four(random);
    // A part that turns finely tries its resting angles half of the time.
    let pose = match pose.0 % 2 {
        0 => *pose.among(&part_type.main_poses),
        _ => pose.below(part_type.poses.len()),
    };
    let bin = if nearby { own.bin } else { bin.below(nest.bins.len()) };
    let range = nest.positions(own.part.part_type, pose, bin)?;
    let spread = DVec2::new(x.share(), y.share()) - 0.5;
    let at = if nearby {
        own.part.at + spread * part_type.size
    } else {
        range.min.midpoint(range.max) + spread * (range.size() + part_type.size * OVERREACH)
    };
    Some(Item { part: Placement { pose, at: range.clamp(at), ..own.part }, bin })
}
