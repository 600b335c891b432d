//! A part as the searches see it: its poses, and its shapes in each, made when first needed.

use std::sync::OnceLock;

use glam::{DMat2, DVec2};

use super::geometry::{Detail, Outline, Rect, Ring, Shape, decompose, enclosing, enlarge};
use super::job::{Part, Rotations, edges, largest_rings, signed_area};

/// (The share of a part's area that simplifying may add, the vertices that it must get down to.)
/// Parts are moved about in the coarse form and pressed together in the fine one.
const COARSE: (f64, usize) = (0.03, 64);
const FINE: (f64, usize) = (0.0005, 256);
/// A part that turns freely also lies on each of this many of its longest sides.
const RESTING_SIDES: usize = 3;

#[derive(Clone, Copy)]
pub enum Grain {
    Coarse,
    Fine,
}

pub struct Pose {
    pub mirrored: bool,
    pub degrees: f64,
    extent: OnceLock<Rect>,
    shapes: [OnceLock<Box<Shape>>; 2],
}

impl Pose {
    pub fn turn(&self) -> DMat2 {
        // Quarter turns are exact, so that upright edges stay upright.
        let quarters = self.degrees / 90.0;
        let mirror = if self.mirrored { -1.0 } else { 1.0 };
        let heading = DVec2::from_angle(self.degrees.to_radians());
        let heading = if quarters.fract() == 0.0 { heading.round() } else { heading };
        DMat2::from_cols(heading * mirror, heading.perp())
    }
}

pub struct Kind<'a> {
    pub part: &'a Part,
    /// The point of the part's own coordinates that positions refer to.
    pub origin: DVec2,
    /// What it keeps other parts out of, and what it is made of. They differ by holes that stay empty.
    pub area: f64,
    pub material: f64,
    /// At least the length of all its edges.
    pub perimeter: f64,
    /// The side of a square as large as the part's hull.
    pub size: f64,
    pub outline: Outline,
    /// By mirroring, then by angle.
    pub poses: Vec<Pose>,
    /// The poses worth trying first: all that are listed, or a few of a part that turns freely.
    pub main_poses: Vec<usize>,
    /// Holes smaller than this can hold no part.
    useful_hole: f64,
    pieces: [OnceLock<(Vec<Ring>, f64)>; 2],
    /// Of the main poses, and of all: each that is lower than every shorter one, with its size.
    compact_poses: [OnceLock<Vec<(usize, DVec2)>>; 2],
}

impl<'a> Kind<'a> {
    /// A part that turns freely gets `free_angles` evenly spaced ones.
    pub fn new(part: &'a Part, useful_hole: f64, free_angles: usize) -> Self {
        let outline = Outline::new(&part.shape.outline);
        let (mut poses, mut main_poses) = (Vec::new(), Vec::new());
        for mirrored in [false, true].into_iter().take(1 + usize::from(part.allow_mirror)) {
            let (main, evenly) = match &part.rotations {
                Rotations::Listed(angles) => (angles.clone(), 0),
                Rotations::Free => (resting_angles(&outline, mirrored), free_angles),
            };
            let even = (0..evenly).map(|step| (step as f64 * 360.0 / evenly as f64, false));
            let mut angles: Vec<(f64, bool)> =
                main.into_iter().map(|angle| (angle, true)).chain(even).collect();
            angles.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
            angles.dedup_by_key(|angle| angle.0);
            for (degrees, is_main) in angles {
                main_poses.extend(is_main.then_some(poses.len()));
                poses.push(Pose {
                    mirrored,
                    degrees,
                    extent: OnceLock::new(),
                    shapes: Default::default(),
                });
            }
        }
        let solid = signed_area(&part.shape.outline);
        let material = part.shape.area();
        let lengths = part.shape.rings().flat_map(edges).map(|(from, to)| {
            from.point().distance(to.point())
                * (1.0 + 2.0 * from.bulge.abs() + 3.0 * from.bulge.powi(2))
        });
        let hull_area: f64 =
            edges(outline.corners()).map(|(from, to)| from.perp_dot(to) / 2.0).sum();
        let size = hull_area.max(solid).sqrt();
        Self {
            part,
            origin: outline.origin,
            area: if part.keep_holes_empty { solid } else { material },
            material,
            perimeter: lengths.sum(),
            size,
            outline,
            poses,
            main_poses,
            useful_hole,
            pieces: Default::default(),
            compact_poses: Default::default(),
        }
    }

    pub fn turns_freely(&self) -> bool {
        self.part.rotations == Rotations::Free
    }

    /// The pose that is half a turn on from this one, if the part has it.
    pub fn half_turn(&self, pose: usize) -> Option<usize> {
        let Pose { mirrored, degrees, .. } = self.poses[pose];
        let is_opposite =
            |other: &Pose| ((other.degrees - degrees).rem_euclid(360.0) - 180.0).abs() < 1e-6;
        self.poses.iter().position(|other| other.mirrored == mirrored && is_opposite(other))
    }

    /// Of the part itself.
    pub fn extent(&self, pose: usize) -> Rect {
        *self.poses[pose].extent.get_or_init(|| self.outline.extent(self.poses[pose].turn()))
    }

    /// The shortest along x of the main poses within `size`, or failing those of the others.
    pub fn shortest_pose_within(&self, size: DVec2) -> Option<usize> {
        let shortest = |poses: &[(usize, DVec2)]| {
            let (pose, own) = poses.get(poses.partition_point(|(_, own)| own.y > size.y))?;
            (own.x <= size.x).then_some(*pose)
        };
        let [main, all] = &self.compact_poses;
        shortest(main.get_or_init(|| self.compact(self.main_poses.iter().copied()))).or_else(|| {
            let others = self.turns_freely().then_some(0..self.poses.len())?;
            shortest(all.get_or_init(|| self.compact(others)))
        })
    }

    /// How short along x that pose is, if only its `height` is limited.
    pub fn least_length(&self, height: f64) -> f64 {
        let pose = self.shortest_pose_within(DVec2::new(f64::INFINITY, height));
        pose.map_or(f64::INFINITY, |pose| self.extent(pose).size().x)
    }

    fn compact(&self, poses: impl Iterator<Item = usize>) -> Vec<(usize, DVec2)> {
        let mut sized: Vec<_> = poses.map(|pose| (pose, self.extent(pose).size())).collect();
        sized.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
        sized.dedup_by(|longer, shorter| longer.1.y >= shorter.1.y);
        sized.shrink_to_fit();
        sized
    }

    pub fn shape(&self, pose: usize, grain: Grain) -> &Shape {
        self.poses[pose].shapes[grain as usize].get_or_init(|| {
            let (pieces, excess) = self.pieces[grain as usize]
                .get_or_init(|| self.cut_up([COARSE, FINE][grain as usize]));
            Box::new(Shape::new(pieces, self.poses[pose].turn(), *excess))
        })
    }

    fn cut_up(&self, (share, most_vertices): (f64, usize)) -> (Vec<Ring>, f64) {
        let shape = &self.part.shape;
        let holes = shape.rings().skip(1).filter(|_| !self.part.keep_holes_empty);
        let useful = holes.filter(|hole| -signed_area(hole) >= self.useful_hole).collect();
        // Simplifying would fill the rest.
        let (kept, _) = largest_rings(useful, most_vertices);
        let rings = enclosing(&[vec![&shape.outline[..]], kept].concat(), self.origin);
        let (simpler, excess) =
            enlarge(&rings, Detail { allowance: share * self.area, most_vertices });
        (decompose(&simpler), excess)
    }
}

/// The angles that lay the part's longest sides, and the side that leaves it lowest, along an axis.
fn resting_angles(outline: &Outline, mirrored: bool) -> Vec<f64> {
    let mut sides: Vec<DVec2> = edges(outline.corners()).map(|(from, to)| to - from).collect();
    let longest_first = |a: &DVec2, b: &DVec2| b.length_squared().total_cmp(&a.length_squared());
    if sides.len() > RESTING_SIDES {
        sides.select_nth_unstable_by(RESTING_SIDES, longest_first);
    }
    let degrees = sides
        .iter()
        .take(RESTING_SIDES)
        .chain([&outline.narrowest.1])
        .map(|side| side.to_angle().to_degrees() * if mirrored { 1.0 } else { -1.0 });
    degrees
        .chain([0.0])
        .flat_map(|angle| {
            [0.0, 90.0, 180.0, 270.0].map(|quarter| (angle + quarter).rem_euclid(360.0))
        })
        .collect()
}
