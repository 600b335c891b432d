//! A polygon's exact extent in any direction, its hull, and the union of rings.

use glam::{DMat2, DVec2};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;

use super::{Rect, Vertex, edges};

/// An arc with less bulge is followed through its tangents alone: its centre is too far off to use.
const FLAT_BULGE: f64 = 1e-7;

/// The region lies to the left of every edge.
pub type Ring = Vec<DVec2>;

#[derive(Clone, Copy)]
struct Arc {
    centre: DVec2,
    radius: f64,
    /// From the centre to the middle of the arc, and the cosine of half its angle.
    middle: DVec2,
    spread: f64,
}

/// What decides how far an outline reaches.
pub struct Outline {
    /// The middle of its vertices' box, from which all else is measured.
    pub origin: DVec2,
    /// Its hull from the leftmost corner, and the place of the rightmost.
    corners: Vec<DVec2>,
    rightmost: usize,
    arcs: Vec<Arc>,
    /// A width that the outline has at least, however it is turned, and the side that gives it.
    pub narrowest: (f64, DVec2),
}

impl Outline {
    pub fn new(ring: &[Vertex]) -> Self {
        let around = Rect::around(ring.iter().map(|vertex| vertex.point()));
        let origin = around.min.midpoint(around.max);
        let arcs =
            edges(ring).filter(|(from, _)| from.bulge.abs() > FLAT_BULGE).map(|(from, to)| {
                let (chord, bulge) = (to.point() - from.point(), from.bulge);
                let centre = from.point() - origin
                    + chord / 2.0
                    + chord.perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
                Arc {
                    centre,
                    radius: radius(from, to),
                    middle: -chord.perp().normalize_or_zero() * bulge.signum(),
                    spread: (2.0 * bulge.atan()).cos(),
                }
            });
        let corners = hull(ring.iter().map(|&vertex| vertex.point() - origin).collect());
        let rising = |pair: &[DVec2]| pair[0].to_array() < pair[1].to_array();
        let rightmost = corners.windows(2).take_while(|pair| rising(pair)).count();
        Self { origin, rightmost, narrowest: narrowest(&corners), corners, arcs: arcs.collect() }
    }

    pub fn corners(&self) -> &[DVec2] {
        &self.corners
    }

    fn reach(&self, direction: DVec2) -> f64 {
        let facing = self.arcs.iter().filter(|arc| arc.middle.dot(direction) >= arc.spread);
        let reaches = facing.map(|arc| arc.centre.dot(direction) + arc.radius);
        reaches.fold(self.furthest_corner(direction).dot(direction), f64::max)
    }

    /// By bisection: along the side of the hull that faces `direction`, corners gain and then lose.
    fn furthest_corner(&self, direction: DVec2) -> DVec2 {
        let corner = |index: usize| self.corners[index % self.corners.len()];
        let faces_down = direction.y < 0.0 || direction.y == 0.0 && direction.x > 0.0;
        let (mut low, mut high) =
            if faces_down { (0, self.rightmost) } else { (self.rightmost, self.corners.len()) };
        while low < high {
            let middle = low.midpoint(high);
            if (corner(middle + 1) - corner(middle)).dot(direction) >= 0.0 {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        corner(low)
    }

    /// Its box, in the polygon's own coordinates.
    pub fn bounds(&self) -> Rect {
        self.extent(DMat2::IDENTITY).moved(self.origin)
    }

    pub fn extent(&self, turn: DMat2) -> Rect {
        let (x, y) = (turn.row(0), turn.row(1));
        Rect {
            min: -DVec2::new(self.reach(-x), self.reach(-y)),
            max: DVec2::new(self.reach(x), self.reach(y)),
        }
    }
}

/// Of the arc between two vertices. It is finite however flat that is.
pub(super) fn radius(from: Vertex, to: Vertex) -> f64 {
    let bulge = from.bulge.abs().max(f64::EPSILON);
    from.point().distance(to.point()) * (1.0 + bulge * bulge) / (4.0 * bulge)
}

/// By rotating calipers round a convex hull.
fn narrowest(corners: &[DVec2]) -> (f64, DVec2) {
    let mut far = 0;
    let widths =
        edges(corners).filter(|_| corners.len() > 2).enumerate().map(|(index, (from, to))| {
            let height = |corner: usize| {
                (to - from).normalize().perp_dot(corners[corner % corners.len()] - from)
            };
            far = far.max(index + 1);
            while far < index + corners.len()
                && height(far + 1) >= height(far) - 1e-12 * from.length()
            {
                far += 1;
            }
            (height(far), to - from)
        });
    widths.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, DVec2::X))
}

/// The rings, none crossing another, of all that `rings` wind round counter-clockwise.
pub fn united(rings: &[Ring]) -> Vec<Ring> {
    let plain: Vec<Vec<[f64; 2]>> =
        rings.iter().map(|ring| ring.iter().map(|&point| point.into()).collect()).collect();
    let regions = plain.simplify_shape_as::<i64>(FillRule::Positive);
    regions.iter().flatten().map(|ring| ring.iter().map(|&point| point.into()).collect()).collect()
}

/// Counter-clockwise, by Andrew's monotone chain.
pub(super) fn hull(mut points: Vec<DVec2>) -> Ring {
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull: Ring = Vec::new();
    for _ in 0..2 {
        let base = hull.len();
        for &point in &points {
            while let [.., a, b] = hull[base..]
                && (b - a).perp_dot(point - b) <= 0.0
            {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}
