//! The searches' geometry: each part as a few convex pieces that together contain it.

mod convex;
mod decompose;
mod outline;
mod shape;
mod simplify;

pub use convex::{Convex, Plane};
pub use decompose::decompose;
use glam::DVec2;
pub use outline::{Outline, Ring};
pub use shape::{Boxes, LANES, Lanes, Packed, Shape, load};
pub use simplify::{Detail, enlarge};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub min: DVec2,
    pub max: DVec2,
}

impl Rect {
    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Self {
        let nothing = Self { min: DVec2::INFINITY, max: DVec2::NEG_INFINITY };
        points.into_iter().fold(nothing, |rect, point| Self {
            min: rect.min.min(point),
            max: rect.max.max(point),
        })
    }

    pub fn size(self) -> DVec2 {
        self.max - self.min
    }

    pub fn moved(self, by: DVec2) -> Self {
        Self { min: self.min + by, max: self.max + by }
    }

    pub fn grown(self, by: f64) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    pub fn meets(self, other: Self) -> bool {
        self.min.cmplt(other.max).all() && other.min.cmplt(self.max).all()
    }

    /// Where something of `extent` can stand inside, if it sticks out by no more than `slack`.
    pub fn positions_for(self, extent: Self, slack: f64) -> Option<Self> {
        let (min, max) = (self.min - extent.min, self.max - extent.max);
        ((min - max).max_element() <= slack)
            .then(|| Self { min: min.min(min.midpoint(max)), max: max.max(min.midpoint(max)) })
    }

    pub fn clamp(self, point: DVec2) -> DVec2 {
        point.max(self.min).min(self.max)
    }
}
