//! The edges of a shape in a tree of boxes, for exact questions about distance and containment.

use glam::{DAffine2, DVec2};

use crate::nesting::job::edges;

const LEAF_EDGES: usize = 4;

pub type Edge = [DVec2; 2];

#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: DVec2,
    pub high: DVec2,
}

impl Bounds {
    pub fn around(edges: &[Edge]) -> Self {
        let points = || edges.iter().flatten().copied();
        Self {
            low: points().fold(DVec2::INFINITY, DVec2::min),
            high: points().fold(DVec2::NEG_INFINITY, DVec2::max),
        }
    }

    fn moved(self, motion: &DAffine2) -> Self {
        let centre = motion.transform_point2(self.low.midpoint(self.high));
        let half = (self.high - self.low) / 2.0;
        let half = motion.matrix2.x_axis.abs() * half.x + motion.matrix2.y_axis.abs() * half.y;
        Self { low: centre - half, high: centre + half }
    }

    pub fn is_within(self, reach: f64, other: Self) -> bool {
        (self.low - other.high).max(other.low - self.high).max(DVec2::ZERO).length_squared()
            <= reach * reach
    }

    pub fn longer_side(self) -> f64 {
        (self.high - self.low).max_element()
    }
}

/// Splits rings by where they are, and each ring in its own order, which keeps neighbours together.
pub struct Tree {
    pub bounds: Bounds,
    content: Content,
}

enum Content {
    Edges(Vec<Edge>),
    Halves(Box<[Tree; 2]>),
}

impl Tree {
    /// `None` without edges.
    pub fn new(rings: &[Vec<DVec2>]) -> Option<Self> {
        let rings = rings.iter().filter(|ring| !ring.is_empty());
        let trees =
            rings.map(|ring| Self::of_edges(&edges(ring).map(Edge::from).collect::<Vec<_>>()));
        Self::of_trees(trees.collect())
    }

    fn of_edges(edges: &[Edge]) -> Self {
        if edges.len() <= LEAF_EDGES {
            return Self { bounds: Bounds::around(edges), content: Content::Edges(edges.to_vec()) };
        }
        let (first, second) = edges.split_at(edges.len() / 2);
        Self::of_halves([first, second].map(Self::of_edges))
    }

    fn of_trees(mut trees: Vec<Self>) -> Option<Self> {
        if trees.len() < 2 {
            return trees.pop();
        }
        let corners: Vec<Edge> = trees.iter().map(|tree| [tree.bounds.low; 2]).collect();
        let Bounds { low, high } = Bounds::around(&corners);
        let axis = (high - low).max_position();
        let middle = trees.len() / 2;
        trees.select_nth_unstable_by(middle, |a, b| {
            a.bounds.low[axis].total_cmp(&b.bounds.low[axis])
        });
        let second = Self::of_trees(trees.split_off(middle))?;
        Some(Self::of_halves([Self::of_trees(trees)?, second]))
    }

    fn of_halves([a, b]: [Self; 2]) -> Self {
        let bounds =
            Bounds { low: a.bounds.low.min(b.bounds.low), high: a.bounds.high.max(b.bounds.high) };
        Self { bounds, content: Content::Halves(Box::new([a, b])) }
    }

    /// Whether `holds` for two different edges. Only pairs whose boxes are within `reach` are asked.
    pub fn any_own_pair(&self, reach: f64, holds: &mut impl FnMut(Edge, Edge) -> bool) -> bool {
        match &self.content {
            Content::Edges(edges) => (1..edges.len())
                .any(|later| edges[..later].iter().any(|&edge| holds(edge, edges[later]))),
            Content::Halves(halves) => {
                halves.iter().any(|half| half.any_own_pair(reach, holds))
                    || halves[0].any_pair(&halves[1], &DAffine2::IDENTITY, reach, holds)
            }
        }
    }

    /// Whether `holds` for some edge of this tree and one of `other`, moved into this tree's frame.
    /// Only pairs whose boxes are within `reach` are asked.
    pub fn any_pair(
        &self,
        other: &Self,
        motion: &DAffine2,
        reach: f64,
        holds: &mut impl FnMut(Edge, Edge) -> bool,
    ) -> bool {
        if !self.bounds.is_within(reach, other.bounds.moved(motion)) {
            return false;
        }
        match (&self.content, &other.content) {
            (Content::Edges(ours), Content::Edges(theirs)) => theirs.iter().any(|edge| {
                let moved = edge.map(|point| motion.transform_point2(point));
                ours.iter().any(|&ours| holds(ours, moved))
            }),
            (Content::Halves(halves), theirs)
                if matches!(theirs, Content::Edges(_))
                    || self.bounds.longer_side() >= other.bounds.longer_side() =>
            {
                halves.iter().any(|half| half.any_pair(other, motion, reach, holds))
            }
            (_, Content::Halves(halves)) => {
                halves.iter().any(|half| self.any_pair(half, motion, reach, holds))
            }
            (Content::Halves(_), Content::Edges(_)) => unreachable!("the arm above takes these"),
        }
    }

    /// By the even-odd rule.
    pub fn contains(&self, point: DVec2) -> bool {
        if point.y < self.bounds.low.y
            || point.y > self.bounds.high.y
            || point.x > self.bounds.high.x
        {
            return false;
        }
        match &self.content {
            Content::Halves(halves) => halves[0].contains(point) != halves[1].contains(point),
            Content::Edges(edges) => encloses(edges.iter().copied(), point),
        }
    }

    /// The exact box of the moved edges.
    pub fn bounds_after(&self, motion: &DAffine2) -> Bounds {
        let row = motion.matrix2.transpose();
        let reach = |direction: DVec2| self.reach(direction, f64::NEG_INFINITY);
        let low = -DVec2::new(reach(-row.x_axis), reach(-row.y_axis));
        let high = DVec2::new(reach(row.x_axis), reach(row.y_axis));
        Bounds { low: low + motion.translation, high: high + motion.translation }
    }

    /// The furthest that any point goes in `direction`, or `known` if none goes further.
    fn reach(&self, direction: DVec2, known: f64) -> f64 {
        let limit = |tree: &Self| {
            (tree.bounds.low * direction).max(tree.bounds.high * direction).element_sum()
        };
        match &self.content {
            _ if limit(self) <= known => known,
            Content::Edges(edges) => {
                edges.iter().map(|edge| edge[0].dot(direction)).fold(known, f64::max)
            }
            Content::Halves(halves) => {
                let first = usize::from(limit(&halves[1]) > limit(&halves[0]));
                halves[1 - first].reach(direction, halves[first].reach(direction, known))
            }
        }
    }
}

/// Whether an odd number of `edges` pass to the right of `point`.
pub fn encloses(edges: impl Iterator<Item = Edge>, point: DVec2) -> bool {
    let crossed = |[a, b]: &Edge| {
        (a.y > point.y) != (b.y > point.y)
            && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    edges.filter(crossed).count() % 2 == 1
}

/// Whether each edge has the ends of the other on opposite sides, further than `clear` from it.
pub fn cross(a: Edge, b: Edge, clear: f64) -> bool {
    let straddles = |[from, to]: Edge, ends: Edge| {
        let sides = ends.map(|end| (to - from).perp_dot(end - from));
        let least = clear * from.distance(to);
        sides[0].min(sides[1]) < -least && sides[0].max(sides[1]) > least
    };
    straddles(a, b) && straddles(b, a)
}

pub fn distance(a: Edge, b: Edge) -> f64 {
    let to_edge = |point: DVec2, [from, to]: Edge| {
        let share =
            (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
        point.distance_squared(from.lerp(to, share.clamp(0.0, 1.0)))
    };
    if cross(a, b, 0.0) {
        0.0
    } else {
        to_edge(a[0], b).min(to_edge(a[1], b)).min(to_edge(b[0], a)).min(to_edge(b[1], a)).sqrt()
    }
}
