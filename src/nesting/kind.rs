//! A part as the searches see it: its poses, and its shapes in each, made when first needed.

use std::sync::OnceLock;

use glam::DVec2;

use super::geometry::{Detail, Outline, Rect, Ring, Shape, decompose, enclosing, enlarge};
use super::job::{Part, Rotations, edges, largest_rings, signed_area, straight_area};
use super::pose::{self, Choice, Pose};

/// (The share of a part's area that simplifying may add, the vertices that it must get down to.)
/// Parts are moved about in the coarse form and pressed together in the fine one.
const COARSE: (f64, usize) = (0.03, 64);
const FINE: (f64, usize) = (0.0005, 256);

#[derive(Clone, Copy)]
pub enum Grain {
    Coarse,
    Fine,
}

/// A part in one pose.
#[derive(Default)]
struct Posed {
    extent: OnceLock<Rect>,
    shapes: [OnceLock<Box<Shape>>; 2],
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
    pub choice: Choice,
    /// By mirroring, then by angle.
    pub poses: Vec<Pose>,
    /// The poses worth trying first: all of a short list, or those that the part rests in.
    pub main_poses: Vec<usize>,
    posed: Vec<Posed>,
    /// Holes smaller than this can hold no part.
    useful_hole: f64,
    pieces: [OnceLock<(Vec<Ring>, f64)>; 2],
    /// Of the main poses, and of all: each that is lower than every shorter one, with its size.
    compact_poses: [OnceLock<Vec<(usize, DVec2)>>; 2],
}

impl<'a> Kind<'a> {
    pub fn new(part: &'a Part, useful_hole: f64, choice: Choice) -> Self {
        let outline = Outline::new(&part.shape.outline);
        let solid = signed_area(&part.shape.outline);
        let material = part.shape.area();
        let lengths = part.shape.rings().flat_map(edges).map(|(from, to)| {
            from.point().distance(to.point())
                * (1.0 + 2.0 * from.bulge.abs() + 3.0 * from.bulge.powi(2))
        });
        let size = straight_area(outline.corners()).max(solid).sqrt();
        let mut kind = Self {
            part,
            origin: outline.origin,
            area: if part.keep_holes_empty { solid } else { material },
            material,
            perimeter: lengths.sum(),
            size,
            outline,
            choice,
            poses: Vec::new(),
            main_poses: Vec::new(),
            posed: Vec::new(),
            useful_hole,
            pieces: Default::default(),
            compact_poses: Default::default(),
        };
        kind.choose_poses(choice);
        kind
    }

    /// Numbers its poses anew.
    pub fn choose_poses(&mut self, choice: Choice) {
        let (poses, is_main): (Vec<_>, Vec<_>) =
            pose::choose(self.part, &self.outline, choice).into_iter().unzip();
        self.main_poses = (0..poses.len()).filter(|&pose| is_main[pose]).collect();
        self.posed = poses.iter().map(|_| Posed::default()).collect();
        (self.choice, self.poses, self.compact_poses) = (choice, poses, Default::default());
    }

    /// The pose that is half a turn on from this one, if the part has it.
    pub fn half_turn(&self, pose: usize) -> Option<usize> {
        let Pose { mirrored, degrees } = self.poses[pose];
        let is_opposite =
            |other: &Pose| ((other.degrees - degrees).rem_euclid(360.0) - 180.0).abs() < 1e-6;
        self.poses.iter().position(|other| other.mirrored == mirrored && is_opposite(other))
    }

    /// Of the part itself.
    pub fn extent(&self, pose: usize) -> Rect {
        *self.posed[pose].extent.get_or_init(|| self.outline.extent(self.poses[pose].turn()))
    }

    /// The shortest along x of the poses within `size`. A part that turns freely prefers a main one.
    pub fn shortest_pose_within(&self, size: DVec2) -> Option<usize> {
        let shortest = |poses: &[(usize, DVec2)]| {
            let (pose, own) = poses.get(poses.partition_point(|(_, own)| own.y > size.y))?;
            (own.x <= size.x).then_some(*pose)
        };
        let [main, all] = &self.compact_poses;
        let main = (self.part.rotations == Rotations::Free)
            .then(|| main.get_or_init(|| self.compact(self.main_poses.iter().copied())));
        main.and_then(|main| shortest(main))
            .or_else(|| shortest(all.get_or_init(|| self.compact(0..self.poses.len()))))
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
        self.posed[pose].shapes[grain as usize].get_or_init(|| {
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
