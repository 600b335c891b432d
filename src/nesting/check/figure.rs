//! A shape as the checker sees it: arcs as fine chords, measured from its own first vertex.

use glam::{DAffine2, DVec2};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;

use super::tree::{Tree, distance};
use crate::nesting::job::{Vertex, edges};

/// Even a circle as large as its sheet stays within the tolerance at this many chords to a radian.
const MOST_CHORDS_PER_RADIAN: f64 = 2000.0;

pub type Ring = Vec<DVec2>;

pub struct Figure {
    pub tree: Tree,
    /// One point of each ring.
    anchors: Vec<DVec2>,
}

/// Chords stray at most `error` from their arc.
pub fn flatten(ring: &[Vertex], origin: DVec2, error: f64) -> Ring {
    let mut points = Vec::with_capacity(ring.len());
    for (from, to) in edges(ring) {
        let start = from.point() - origin;
        let chord = to.point() - from.point();
        let height = from.bulge.abs() * chord.length() / 2.0;
        points.push(start);
        if height > error {
            let half_angle = 2.0 * from.bulge.atan();
            let radius = chord.length() / (2.0 * half_angle.sin().abs());
            let chords = (2.0
                * half_angle.abs()
                * (radius / (8.0 * error)).sqrt().min(MOST_CHORDS_PER_RADIAN))
            .max((height / error).sqrt().min(MOST_CHORDS_PER_RADIAN))
            .ceil();
            // Each point is reached along its own chord from the start, which needs no far-off centre.
            points.extend((1..chords as u32).map(|step| {
                let part = half_angle * f64::from(step) / chords;
                start
                    + DVec2::from_angle(part - half_angle).rotate(chord)
                        * (part.sin() / half_angle.sin())
            }));
        }
    }
    points
}

/// The rings of the region that `rings` wind round counter-clockwise.
pub fn covered(rings: &[Ring]) -> Vec<Ring> {
    let rings: Vec<Vec<[f64; 2]>> =
        rings.iter().map(|ring| ring.iter().map(DVec2::to_array).collect()).collect();
    let shapes = rings.simplify_shape_as::<i64>(FillRule::Positive);
    shapes.into_iter().flatten().map(|ring| ring.into_iter().map(DVec2::from).collect()).collect()
}

/// What is left when every edge moves `depth` inwards. Shapes may touch while their cores cannot.
pub fn core(rings: &[Ring], depth: f64) -> Vec<Ring> {
    let inset = |ring: &Ring| -> Ring {
        let moved = edges(ring).flat_map(|(from, to)| {
            let inwards = (to - from).perp().normalize_or_zero() * depth;
            [from + inwards, to + inwards]
        });
        moved.collect()
    };
    covered(&rings.iter().map(inset).collect::<Vec<_>>())
}

impl Figure {
    /// `None` if there is nothing to it.
    pub fn new(rings: &[Ring]) -> Option<Self> {
        let anchors = rings.iter().filter_map(|ring| ring.first().copied()).collect();
        Some(Self { tree: Tree::new(rings)?, anchors })
    }

    /// Whether some edges are less than `reach` apart, or meet. `motion` brings `other` here.
    pub fn edges_come_within(&self, reach: f64, other: &Self, motion: &DAffine2) -> bool {
        self.tree.any_pair(&other.tree, motion, reach, &mut |ours, theirs| {
            let apart = distance(ours, theirs);
            apart < reach || apart == 0.0
        })
    }

    /// For each ring of `other`, which no edge here may meet, whether it lies in this figure.
    pub fn covers_rings<'a>(
        &'a self,
        other: &'a Self,
        motion: DAffine2,
    ) -> impl Iterator<Item = bool> + 'a {
        other.anchors.iter().map(move |&anchor| {
            let point = motion.transform_point2(anchor);
            // A ray from the left would pass every hole for nothing.
            point.x >= self.tree.bounds.low.x && self.tree.contains(point)
        })
    }
}
