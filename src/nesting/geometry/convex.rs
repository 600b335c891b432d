//! A convex piece in full precision, and how deep two of them lie in each other.

use glam::DVec2;

use super::Rect;
use crate::nesting::job::edges;

pub struct Convex {
    /// Counter-clockwise, each with the outward normal of the edge that starts there.
    pub corners: Vec<(DVec2, DVec2)>,
    pub bounds: Rect,
}

/// One way to part two pieces: move the first along `normal`.
#[derive(Clone, Copy)]
pub struct Plane {
    pub normal: DVec2,
    pub reach: f64,
}

impl Plane {
    /// How far that move must be, with the first piece at `offset` from the second.
    pub fn depth(&self, offset: DVec2) -> f64 {
        self.reach - self.normal.dot(offset)
    }
}

impl Convex {
    pub fn new(ring: &[DVec2]) -> Self {
        let corners =
            edges(ring).filter_map(|(from, to)| Some((from, -(to - from).perp().try_normalize()?)));
        Self { corners: corners.collect(), bounds: Rect::around(ring.iter().copied()) }
    }

    fn reach(&self, direction: DVec2) -> f64 {
        self.corners.iter().fold(f64::NEG_INFINITY, |most, (corner, _)| {
            if corner.dot(direction) > most { corner.dot(direction) } else { most }
        })
    }

    /// The pieces are at least `gap` apart wherever one of these has no positive depth. That is exact
    /// but between two corners, where it asks for a little more.
    pub fn planes<'a>(&'a self, other: &'a Self, gap: f64) -> impl Iterator<Item = Plane> + 'a {
        let (ahead, behind) =
            (other.bounds.max - self.bounds.min, self.bounds.max - other.bounds.min);
        let axes = [
            (DVec2::X, ahead.x),
            (DVec2::Y, ahead.y),
            (DVec2::NEG_X, behind.x),
            (DVec2::NEG_Y, behind.y),
        ];
        let theirs = other
            .corners
            .iter()
            .map(|&(corner, normal)| (normal, normal.dot(corner) + self.reach(-normal)));
        let ours = self
            .corners
            .iter()
            .map(|&(corner, normal)| (-normal, normal.dot(corner) + other.reach(-normal)));
        axes.into_iter()
            .chain(theirs)
            .chain(ours)
            .map(move |(normal, reach)| Plane { normal, reach: reach + gap })
    }

    pub fn contains(&self, point: DVec2, inset: f64) -> bool {
        self.corners.iter().all(|(corner, normal)| normal.dot(point - *corner) < -inset)
    }
}
