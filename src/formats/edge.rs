//! A straight or circular edge, as drawings and machine files have them.

use glam::DVec2;

use crate::nesting::geometry::Rect;
use crate::nesting::job::{Vertex, edges};

/// With less bulge, an arc is within a hundred-millionth of its chord.
pub const FLAT: f64 = 1e-8;
const MOST_CHORDS: f64 = 512.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub from: DVec2,
    pub to: DVec2,
    /// The tangent of a quarter of the arc's angle, positive counter-clockwise.
    pub bulge: f64,
}

impl Edge {
    pub fn line(from: DVec2, to: DVec2) -> Self {
        Self { from, to, bulge: 0.0 }
    }

    pub fn through(from: DVec2, middle: DVec2, to: DVec2) -> Self {
        let (first, second) = (middle - from, to - middle);
        let bulge = (first.perp_dot(second).atan2(first.dot(second)) / 2.0).tan();
        Self { from, to, bulge: if bulge.abs() < FLAT { 0.0 } else { bulge } }
    }

    pub fn round(ring: &[Vertex]) -> impl Iterator<Item = Self> {
        edges(ring).map(|(from, to)| Self { from: from.point(), to: to.point(), bulge: from.bulge })
    }

    pub fn start(self) -> Vertex {
        Vertex { x: self.from.x, y: self.from.y, bulge: self.bulge }
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, bulge: -self.bulge }
    }

    pub fn is_straight(self) -> bool {
        self.bulge.abs() < FLAT || self.from == self.to
    }

    fn angle(self) -> f64 {
        4.0 * self.bulge.atan()
    }

    pub fn radius(self) -> f64 {
        self.from.distance(self.to) * (1.0 + self.bulge.powi(2)) / (4.0 * self.bulge.abs())
    }

    fn centre(self) -> DVec2 {
        let rise = (1.0 - self.bulge.powi(2)) / (4.0 * self.bulge);
        self.from.midpoint(self.to) + (self.to - self.from).perp() * rise
    }

    pub fn length(self) -> f64 {
        if self.is_straight() {
            self.from.distance(self.to)
        } else {
            self.radius() * self.angle().abs()
        }
    }

    /// The point at this share of the length.
    pub fn at(self, share: f64) -> DVec2 {
        if self.is_straight() {
            return self.from.lerp(self.to, share);
        }
        let half = self.angle() / 2.0;
        let chord = (self.to - self.from) * (half * share).sin() / half.sin();
        self.from + DVec2::from_angle(half * (share - 1.0)).rotate(chord)
    }

    /// The bulge of a stretch with this share of the length.
    pub fn bulge_of(self, share: f64) -> f64 {
        (self.bulge.atan() * share).tan()
    }

    /// The share of the length at which the edge comes nearest to `point`.
    pub fn nearest(self, point: DVec2) -> f64 {
        let share = if self.is_straight() {
            (point - self.from).dot(self.to - self.from) / self.from.distance_squared(self.to)
        } else {
            let middle = self.at(0.5) - self.centre();
            let aim = point - self.centre();
            0.5 + middle.perp_dot(aim).atan2(middle.dot(aim)) / self.angle()
        };
        if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }
    }

    pub fn distance(self, point: DVec2) -> f64 {
        self.at(self.nearest(point)).distance(point)
    }

    pub fn bounds(self) -> Rect {
        let sides = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].into_iter();
        let extremes = sides
            .filter(|_| !self.is_straight())
            .map(|side| self.at(self.nearest(self.centre() + side * self.radius())));
        Rect::around(extremes.chain([self.from, self.to]))
    }

    /// The starts of chords that stay within `error`, as far as a few hundred of them can.
    pub fn points(self, error: f64) -> impl Iterator<Item = DVec2> {
        let chords = if self.is_straight() {
            1.0
        } else {
            (self.angle().abs() * (self.radius() / (8.0 * error)).sqrt())
                .ceil()
                .clamp(2.0, MOST_CHORDS)
        };
        (0..chords as u32).map(move |chord| self.at(f64::from(chord) / chords))
    }
}

pub fn bounds_of(edges: impl IntoIterator<Item = Edge>) -> Rect {
    Rect::around(edges.into_iter().map(Edge::bounds).flat_map(|edge| [edge.min, edge.max]))
}

pub fn ring_bounds(ring: &[Vertex]) -> Rect {
    bounds_of(Edge::round(ring))
}
