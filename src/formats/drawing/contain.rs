//! Tells outlines from holes: a contour inside an odd number of others is a hole of the smallest.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use glam::DVec2;
use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree};

use super::fault::{Fault, Patience};
use crate::formats::edge::{Edge, ring_bounds};
use crate::nesting::geometry::Rect;
use crate::nesting::job::{Polygon, Vertex, edges, signed_area};

/// Points tried on each contour, so that one which crosses or touches another is noticed.
const PROBES: usize = 12;
/// Keeping a chord takes as long as looking at this many.
const STEPS_PER_CHORD: usize = 5;

struct Contour {
    ring: Vec<Vertex>,
    area: f64,
    /// Made once another contour might be inside.
    chords: OnceCell<RTree<Line<[f64; 2]>>>,
    /// `None` for a double, and until all larger contours are settled.
    is_hole: Option<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Inside,
    Touching,
    Outside,
}

/// The parts, in the order of their outlines. A contour that is drawn twice counts once.
pub fn polygons(mut rings: Vec<Vec<Vertex>>, tolerance: f64) -> Result<Vec<Polygon>, Fault> {
    rings.retain(|ring| ring_bounds(ring).size().max_element() > tolerance);
    let boxes = rings.iter().map(|ring| ring_bounds(ring)).zip(0..).map(
        |(Rect { min, max }, index): (_, usize)| {
            GeomWithData::new(
                Rectangle::from_corners((min - tolerance).to_array(), (max + tolerance).to_array()),
                index,
            )
        },
    );
    let boxes = RTree::bulk_load(boxes.collect());
    let mut patience = Patience::new();
    let contour = |ring: Vec<Vertex>| Contour {
        area: signed_area(&ring).abs(),
        ring,
        chords: OnceCell::new(),
        is_hole: None,
    };
    let mut contours: Vec<Contour> = rings.into_iter().map(contour).collect();
    let mut largest_first: Vec<usize> = (0..contours.len()).collect();
    largest_first.sort_by(|&a, &b| contours[b].area.total_cmp(&contours[a].area));

    let mut parts: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for index in largest_first {
        let probes = probes(&contours[index].ring);
        let mut sides = BTreeMap::new();
        for (number, probe) in probes.into_iter().enumerate() {
            for other in boxes.locate_all_at_point(probe.to_array()).map(|other| other.data) {
                patience.spend(1)?;
                if contours[other].is_hole.is_some() {
                    sides.entry(other).or_insert([Side::Outside; PROBES])[number] =
                        contours[other].side_of(probe, tolerance, &mut patience)?;
                }
            }
        }
        if let Some((&twin, _)) =
            sides.iter().find(|(_, sides)| **sides == [Side::Touching; PROBES])
        {
            // Two versions of an outline may differ only between the probes.
            let length: f64 = Edge::round(&contours[index].ring).map(Edge::length).sum();
            if contours[twin].area - contours[index].area > length * tolerance {
                return Err(Fault::Crossing(probes[0]));
            }
            continue;
        }
        sides.retain(|_, sides| sides.contains(&Side::Inside));
        if sides.values().any(|sides| sides.contains(&Side::Outside)) {
            return Err(Fault::Crossing(probes[0]));
        }
        let parent =
            sides.into_keys().min_by(|&a, &b| contours[a].area.total_cmp(&contours[b].area));
        let outline = parent.filter(|&parent| contours[parent].is_hole == Some(false));
        contours[index].is_hole = Some(outline.is_some());
        parts.entry(outline.unwrap_or(index)).or_default().extend(outline.map(|_| index));
    }
    let mut take = |index: usize| std::mem::take(&mut contours[index].ring);
    let parts = parts.into_iter().map(|(outline, mut holes)| {
        holes.sort_unstable();
        Polygon { outline: take(outline), holes: holes.into_iter().map(&mut take).collect() }
    });
    Ok(parts.collect())
}

impl Contour {
    /// From inside, a ray along x crosses the contour an odd number of times.
    fn side_of(
        &self,
        point: DVec2,
        tolerance: f64,
        patience: &mut Patience,
    ) -> Result<Side, Fault> {
        let points = || Edge::round(&self.ring).flat_map(|edge| edge.points(tolerance / 2.0));
        if self.chords.get().is_none() {
            points().try_for_each(|_| patience.spend(STEPS_PER_CHORD))?;
        }
        let chords = self.chords.get_or_init(|| {
            RTree::bulk_load(
                edges(&points().collect::<Vec<_>>())
                    .map(|(from, to)| Line::new(from.into(), to.into()))
                    .collect(),
            )
        });
        let ray = AABB::from_corners((point - tolerance).into(), [f64::MAX, point.y + tolerance]);
        let mut is_inside = false;
        for chord in chords.locate_in_envelope_intersecting(ray) {
            patience.spend(1)?;
            let (from, to) = (DVec2::from(chord.from), DVec2::from(chord.to));
            if Edge::line(from, to).distance(point) <= tolerance {
                return Ok(Side::Touching);
            }
            is_inside ^= (from.y > point.y) != (to.y > point.y)
                && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y);
        }
        Ok(if is_inside { Side::Inside } else { Side::Outside })
    }
}

/// Evenly spaced round the contour.
fn probes(ring: &[Vertex]) -> [DVec2; PROBES] {
    let step = Edge::round(ring).map(Edge::length).sum::<f64>() / PROBES as f64;
    let mut probes = [ring[0].point(); PROBES];
    let mut found = 0;
    let mut behind = 0.0;
    for edge in Edge::round(ring) {
        while found < PROBES && (found as f64 + 0.5) * step < behind + edge.length() {
            probes[found] = edge.at(((found as f64 + 0.5) * step - behind) / edge.length());
            found += 1;
        }
        behind += edge.length();
    }
    probes
}
