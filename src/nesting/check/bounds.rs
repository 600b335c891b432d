//! An upright box, as the checker measures it.

use glam::{DAffine2, DVec2};

#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: DVec2,
    pub high: DVec2,
}

impl Bounds {
    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Self {
        let nothing = Self { low: DVec2::INFINITY, high: DVec2::NEG_INFINITY };
        points.into_iter().map(Self::at).fold(nothing, Self::with)
    }

    pub fn at(point: DVec2) -> Self {
        Self { low: point, high: point }
    }

    pub fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn moved(self, motion: &DAffine2) -> Self {
        let centre = motion.transform_point2(self.low.midpoint(self.high));
        let half = (self.high - self.low) / 2.0;
        let half = motion.matrix2.x_axis.abs() * half.x + motion.matrix2.y_axis.abs() * half.y;
        Self { low: centre - half, high: centre + half }
    }

    /// The wider of the gaps along x and y, which is negative where the boxes overlap.
    pub fn gap(self, other: Self) -> f64 {
        self.gaps(other).max_element()
    }

    pub fn is_within(self, reach: f64, other: Self) -> bool {
        self.gaps(other).max(DVec2::ZERO).length_squared() <= reach * reach
    }

    fn gaps(self, other: Self) -> DVec2 {
        (self.low - other.high).max(other.low - self.high)
    }

    pub fn longer_side(self) -> f64 {
        (self.high - self.low).max_element()
    }
}
