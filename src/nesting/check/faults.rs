//! Finds what makes a polygon no shape at all.

use glam::{DAffine2, DVec2};

use super::figure::{Figure, Ring, covered, flatten};
use super::tree::cross;
use crate::nesting::job::{Polygon, edges};

/// As shares of the polygon's size: how closely arcs are followed, and how deep a crossing must be.
const ARC_ERROR: f64 = 1e-4;
const SHALLOW: f64 = 1e-7;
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
    let first = polygon.outline.first().ok_or(Fault::NoArea)?;
    let origin = DVec2::new(first.x, first.y);
    let size = polygon
        .outline
        .iter()
        .map(|vertex| origin.distance(DVec2::new(vertex.x, vertex.y)))
        .fold(0.0, f64::max);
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
        if let Some(place) = crossing(rings, shallow)? {
            return Err(if fault == Fault::Crosses {
                Fault::CrossesNear(origin + place)
            } else {
                fault
            });
        }
        // A ring can also cross at a vertex, or a hole lie wholly outside. Both change the area.
        if (area(&covered(rings)) - area(rings)).abs() > shallow * size {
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

fn crossing(rings: &[Ring], shallow: f64) -> Result<Option<DVec2>, Fault> {
    let tree = Figure::new(rings).ok_or(Fault::NoArea)?.tree;
    let (mut pairs_left, mut place) =
        (PAIRS_FOR_ANY + PAIRS_PER_EDGE * rings.iter().map(Vec::len).sum::<usize>(), None);
    tree.any_pair(&tree, &DAffine2::IDENTITY, 0.0, &mut |a, b| {
        pairs_left -= 1;
        if cross(a, b, shallow) {
            let along = b[1] - b[0];
            place =
                Some(a[0].lerp(a[1], along.perp_dot(b[0] - a[0]) / along.perp_dot(a[1] - a[0])));
        }
        place.is_some() || pairs_left == 0
    });
    if pairs_left == 0 { Err(Fault::Tangled) } else { Ok(place) }
}
