//! An upright box.

use glam::DVec2;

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

    pub fn area(self) -> f64 {
        self.size().element_product()
    }

    /// Counter-clockwise.
    pub fn corners(self) -> Vec<DVec2> {
        let Self { min, max } = self;
        vec![min, DVec2::new(max.x, min.y), max, DVec2::new(min.x, max.y)]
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
        let min = self.min - extent.min;
        let max = self.max - extent.max;
        ((min - max).max_element() <= slack)
            .then(|| Self { min: min.min(min.midpoint(max)), max: max.max(min.midpoint(max)) })
    }

    /// The offsets at which `other` meets this box.
    pub fn offsets_meeting(self, other: Self) -> Self {
        Self { min: self.min - other.max, max: self.max - other.min }
    }

    /// The least and the most product of a point in the box with `direction`.
    pub fn span_along(self, direction: DVec2) -> (f64, f64) {
        let first = self.min * direction;
        let second = self.max * direction;
        (first.min(second).element_sum(), first.max(second).element_sum())
    }

    /// The multiples of `step` from `start` at which a line enters and leaves the box. They are in
    /// the wrong order if it misses.
    pub fn crossing(self, start: DVec2, step: DVec2) -> (f64, f64) {
        let to_min = (self.min - start) / step;
        let to_max = (self.max - start) / step;
        (to_min.min(to_max).max_element(), to_min.max(to_max).min_element())
    }

    pub fn clamp(self, point: DVec2) -> DVec2 {
        point.max(self.min).min(self.max)
    }
}
