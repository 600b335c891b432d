//! A part type is one row of the job's parts, with its poses and its shape in each. Shapes are made
//! when they are first needed.

use std::sync::OnceLock;

use glam::DVec2;

use super::job::{Part, Rotations, edges, signed_area, straight_area};
use super::pose::{self, Pose, PoseChoice};
use crate::nesting::geometry::{Detail, Outline, Rect, Ring, Shape};
use crate::nesting::geometry::{decompose, enclosing, enlarge, largest_rings};

/// For each resolution: the share of a part's area that simplifying may add, and the vertices that
/// it must get down to. Moving parts about costs time for every piece, and needs only a rough
/// shape.
const COARSE: (f64, usize) = (0.03, 64);
/// Compaction decides the final distances, so its shape wastes next to nothing.
const FINE: (f64, usize) = (0.0005, 256);

/// Half the usual step between the angles of a part that turns freely.
const CLOSE_DEGREES: f64 = 0.25;

/// How closely a shape follows its part. It contains the part either way.
#[derive(Clone, Copy)]
pub enum Resolution {
    Coarse,
    Fine,
}

/// A part in one pose.
#[derive(Default)]
struct Posed {
    extent: OnceLock<Rect>,
    shapes: [OnceLock<Box<Shape>>; 2],
}

pub struct PartType<'a> {
    pub part: &'a Part,
    /// The point of the part's own coordinates that positions refer to.
    pub origin: DVec2,
    /// The area that other parts must stay out of: its material, and any holes that stay empty.
    pub area: f64,
    pub material: f64,
    /// What placing a copy counts for where not all parts find room: its area, or more if it is to
    /// go before others.
    pub worth: f64,
    /// At least the length of all its edges.
    pub perimeter: f64,
    /// The side of a square as large as the part's hull.
    pub size: f64,
    pub outline: Outline,
    pub choice: PoseChoice,
    /// Sorted by mirroring, then by angle.
    pub poses: Vec<Pose>,
    /// The poses worth trying first: all of a short list, or those that the part rests in.
    pub main_poses: Vec<usize>,
    /// The poses of a start plan, which it has whatever the choice.
    pub given_poses: Vec<Pose>,
    posed: Vec<Posed>,
    /// Holes smaller than this can hold no part.
    useful_hole: f64,
    pieces: [OnceLock<(Vec<Ring>, f64)>; 2],
    /// The poses that no other beats in both length and height, with their sizes, shortest first:
    /// among the main poses, and among all.
    slim_poses: [OnceLock<Vec<(usize, DVec2)>>; 2],
}

impl<'a> PartType<'a> {
    pub fn new(part: &'a Part, useful_hole: f64, choice: PoseChoice) -> Self {
        let outline = Outline::new(&part.shape.outline);
        let solid = signed_area(&part.shape.outline);
        let material = part.shape.area();
        let lengths = part.shape.rings().flat_map(edges).map(|(from, to)| {
            from.point().distance(to.point())
                * (1.0 + 2.0 * from.bulge.abs() + 3.0 * from.bulge.powi(2))
        });
        let size = straight_area(outline.corners()).max(solid).sqrt();
        let area = if part.keep_holes_empty { solid } else { material };
        let mut part_type = Self {
            part,
            origin: outline.origin,
            area,
            worth: area,
            material,
            perimeter: lengths.sum(),
            size,
            outline,
            choice,
            poses: Vec::new(),
            main_poses: Vec::new(),
            given_poses: Vec::new(),
            posed: Vec::new(),
            useful_hole,
            pieces: Default::default(),
            slim_poses: Default::default(),
        };
        part_type.choose_poses(choice);
        part_type
    }

    /// Replaces its poses, so that earlier pose numbers no longer hold.
    pub fn choose_poses(&mut self, choice: PoseChoice) {
        let (poses, is_main): (Vec<_>, Vec<_>) =
            pose::choose(self.part, &self.outline, choice, &self.given_poses).into_iter().unzip();
        self.main_poses = (0..poses.len()).filter(|&pose| is_main[pose]).collect();
        self.posed = poses.iter().map(|_| Posed::default()).collect();
        (self.choice, self.poses, self.slim_poses) = (choice, poses, Default::default());
    }

    /// Adds poses that its part allows, so that earlier pose numbers no longer hold.
    pub fn give_poses(&mut self, poses: Vec<Pose>) {
        if !poses.is_empty() {
            self.given_poses = poses;
            self.choose_poses(self.choice);
        }
    }

    /// The number of a pose that it has.
    pub fn number_of(&self, pose: Pose) -> usize {
        let before = |own: &Pose| (own.mirrored, own.degrees) < (pose.mirrored, pose.degrees);
        let number = self.poses.partition_point(before);
        debug_assert!(self.poses[number] == pose);
        number
    }

    /// The pose that is nearest to `degrees` on from this one, if the part has one that is close.
    pub fn turned_pose(&self, pose: usize, degrees: f64) -> Option<usize> {
        let Pose { mirrored, degrees: own } = self.poses[pose];
        let reduced = (own + degrees).rem_euclid(360.0);
        [reduced, reduced - 360.0].into_iter().find_map(|wanted| {
            let least = (mirrored, wanted - CLOSE_DEGREES);
            let number = self.poses.partition_point(|it| (it.mirrored, it.degrees) < least);
            let most = (mirrored, wanted + CLOSE_DEGREES);
            let close = (number..).zip(&self.poses[number..]);
            let close = close.take_while(|(_, it)| (it.mirrored, it.degrees) <= most);
            let off = |it: &Pose| (it.degrees - wanted).abs();
            close.min_by(|a, b| off(a.1).total_cmp(&off(b.1))).map(|(number, _)| number)
        })
    }

    /// The exact box of the part in a pose, without the enlargement that its shapes have.
    pub fn extent(&self, pose: usize) -> Rect {
        *self.posed[pose].extent.get_or_init(|| self.outline.extent(self.poses[pose].turn()))
    }

    /// The shortest along x of the poses within `size`. A part that turns freely prefers a main
    /// one.
    pub fn shortest_pose_within(&self, size: DVec2) -> Option<usize> {
        let shortest = |poses: &[(usize, DVec2)]| {
            let (pose, own) = poses.get(poses.partition_point(|(_, own)| own.y > size.y))?;
            (own.x <= size.x).then_some(*pose)
        };
        let [main, all] = &self.slim_poses;
        let main = (self.part.rotations == Rotations::Free)
            .then(|| main.get_or_init(|| self.undominated(self.main_poses.iter().copied())));
        main.and_then(|main| shortest(main))
            .or_else(|| shortest(all.get_or_init(|| self.undominated(0..self.poses.len()))))
    }

    /// Its least length along x among the poses that are at most `height` high.
    pub fn least_length(&self, height: f64) -> f64 {
        let pose = self.shortest_pose_within(DVec2::new(f64::INFINITY, height));
        pose.map_or(f64::INFINITY, |pose| self.extent(pose).size().x)
    }

    fn undominated(&self, poses: impl Iterator<Item = usize>) -> Vec<(usize, DVec2)> {
        let mut sized: Vec<_> = poses.map(|pose| (pose, self.extent(pose).size())).collect();
        sized.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
        sized.dedup_by(|longer, shorter| longer.1.y >= shorter.1.y);
        sized.shrink_to_fit();
        sized
    }

    pub fn shape(&self, pose: usize, resolution: Resolution) -> &Shape {
        self.posed[pose].shapes[resolution as usize].get_or_init(|| {
            let (pieces, excess) = self.pieces[resolution as usize]
                .get_or_init(|| self.convex_pieces([COARSE, FINE][resolution as usize]));
            Box::new(Shape::new(pieces, self.poses[pose].turn(), *excess))
        })
    }

    fn convex_pieces(&self, (share, most_vertices): (f64, usize)) -> (Vec<Ring>, f64) {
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
