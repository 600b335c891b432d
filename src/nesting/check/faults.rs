//! Finds what makes a polygon no shape at all.

use glam::DVec2;

use super::figure::{Ring, covered, flatten};
use super::tree::{Bounds, Edge, Tree, cross, distance, encloses};
use crate::nesting::job::{Polygon, edges};

/// As shares of the polygon's size: how closely arcs are followed, and how deep a crossing must be.
const ARC_ERROR: f64 = 1e-4;
const SHALLOW: f64 = 1e-7;
/// Edges touch within this share of that depth.
const TOUCHING: f64 = 1e-4;
/// Pairs of edges looked at, for each edge. Real outlines need a few dozen.
const PAIRS_PER_EDGE: usize = 400;
const PAIRS_FOR_ANY: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("has no area")]
    NoArea,
    #[error("crosses itself near ({:.6}, {:.6})", .0.x, .0.y)]
    CrossesNear(DVec2),
    #[error("crosses itself")]
    Crosses,
    #[error("has a hole that is outside its outline, crosses itself or overlaps another")]
    StrayHole,
    #[error("has too many long edges close together to be checked")]
    Tangled,
}

/// `polygon` must have been repaired.
pub fn find_fault(polygon: &Polygon) -> Result<(), Fault> {
    let origin = polygon.outline.first().ok_or(Fault::NoArea)?.point();
    let size =
        polygon.outline.iter().map(|vertex| origin.distance(vertex.point())).fold(0.0, f64::max);
    if size < f64::from(f32::EPSILON) {
        return Err(Fault::NoArea);
    }
    let rings: Vec<Ring> =
        polygon.rings().map(|ring| flatten(ring, origin, ARC_ERROR * size)).collect();
    let has_arcs = polygon.rings().flatten().any(|vertex| vertex.bulge != 0.0);
    // Chords may cross where their arcs only touch.
    let shallow = size * if has_arcs { 2.0 * ARC_ERROR } else { SHALLOW };
    for (rings, fault) in [(&rings[..1], Fault::Crosses), (&rings[..], Fault::StrayHole)]
        .into_iter()
        .take(rings.len())
    {
        let tree = Tree::new(rings).ok_or(Fault::NoArea)?;
        let is_sound = match contact(&tree, rings, shallow)? {
            Contact::Crossing(place) if fault == Fault::Crosses => {
                return Err(Fault::CrossesNear(origin + place));
            }
            Contact::Crossing(_) => false,
            // Rings can also cross at a vertex, which changes the area.
            Contact::Touching => (area(&covered(rings)) - area(rings)).abs() <= shallow * size,
            Contact::Apart => rings[1..].iter().all(|hole| lies_in_the_others(hole, &tree)),
        };
        if !is_sound {
            return Err(fault);
        }
        if area(rings) <= SHALLOW * size * size {
            return Err(Fault::NoArea);
        }
    }
    Ok(())
}

fn area(rings: &[Ring]) -> f64 {
    rings.iter().flat_map(|ring| edges(ring)).map(|(from, to)| from.perp_dot(to) / 2.0).sum()
}

/// How edges that are no neighbours meet.
enum Contact {
    Apart,
    Touching,
    Crossing(DVec2),
}

fn contact(tree: &Tree, rings: &[Ring], shallow: f64) -> Result<Contact, Fault> {
    let count: usize = rings.iter().map(Vec::len).sum();
    // Each edge meets the next, which in a ring of two is the last as well.
    let neighbours = count - rings.iter().filter(|ring| ring.len() < 3).count();
    let mut pairs_left = PAIRS_FOR_ANY + PAIRS_PER_EDGE * count;
    let (mut crossing, mut meetings) = (None, 0);
    let reach = TOUCHING * shallow;
    tree.any_own_pair(reach, &mut |a, b| {
        pairs_left -= 1;
        if a[1] == b[0] || b[1] == a[0] {
            meetings += 1;
        } else if Bounds::around(&[a]).is_within(reach, Bounds::around(&[b]))
            && distance(a, b) <= reach
        {
            meetings += 1;
            let along = b[1] - b[0];
            crossing = cross(a, b, shallow).then(|| {
                a[0].lerp(a[1], along.perp_dot(b[0] - a[0]) / along.perp_dot(a[1] - a[0]))
            });
        }
        crossing.is_some() || pairs_left == 0
    });
    match crossing {
        Some(place) => Ok(Contact::Crossing(place)),
        None if pairs_left == 0 => Err(Fault::Tangled),
        None if meetings == neighbours => Ok(Contact::Apart),
        None => Ok(Contact::Touching),
    }
}

/// `tree` has `hole` too, whose share in the answer is taken out again.
fn lies_in_the_others(hole: &Ring, tree: &Tree) -> bool {
    tree.contains(hole[0]) != encloses(edges(hole).map(Edge::from), hole[0])
}
