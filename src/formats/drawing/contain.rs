//! Tells outlines from holes: a contour inside an odd number of others is a hole of the smallest.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec2;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::fault::{Fault, Patience};
use crate::formats::edge::{Bounds, Edge};
use crate::nesting::job::{Polygon, Vertex, edges, limits, signed_area};

/// Points tried on each contour, so that one which crosses or touches another is noticed.
const PROBES: usize = 12;
const MOST_CHORDS: usize = 4 * limits::VERTICES;

type Chords = RTree<GeomWithData<Line<[f64; 2]>, usize>>;

/// How many of a contour's probes are inside another contour, and how many are on it.
#[derive(Default)]
struct Standing {
    inside: usize,
    touching: usize,
}

/// The parts, in the order of their outlines. A contour that is drawn twice counts once.
pub fn polygons(mut rings: Vec<Vec<Vertex>>, tolerance: f64) -> Result<Vec<Polygon>, Fault> {
    rings.retain(|ring| Bounds::of_ring(ring).size().max_element() > tolerance);
    let (chords, mut patience) = (chords(&rings, tolerance)?, Patience::new());
    let areas: Vec<f64> = rings.iter().map(|ring| signed_area(ring).abs()).collect();
    let bounds: Vec<Bounds> = rings.iter().map(|ring| Bounds::of_ring(ring)).collect();
    let boxes = bounds.iter().zip(0..).map(|(own, ring)| {
        GeomWithData::new(Line::new(own.low.to_array(), own.high.to_array()), ring)
    });
    let boxes: Chords = RTree::bulk_load(boxes.collect());
    let mut largest_first: Vec<usize> = (0..rings.len()).collect();
    largest_first.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));

    // `None` for a double, and for contours that are still to come.
    let mut is_hole: Vec<Option<bool>> = vec![None; rings.len()];
    let mut parts: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for ring in largest_first {
        let (probes, mut standings) = (probes(&rings[ring]), BTreeMap::<usize, Standing>::new());
        for probe in probes {
            let near = AABB::from_corners((probe - tolerance).into(), (probe + tolerance).into());
            let mut reaches = BTreeMap::new();
            for other in boxes.locate_in_envelope_intersecting(near) {
                patience.step()?;
                reaches
                    .extend(is_hole[other.data].map(|_| (other.data, bounds[other.data].high.x)));
            }
            for (other, touches) in around(probe, &reaches, &chords, tolerance, &mut patience)? {
                let standing = standings.entry(other).or_default();
                *if touches { &mut standing.touching } else { &mut standing.inside } += 1;
            }
        }
        if standings.values().any(|standing| standing.touching == PROBES) {
            continue;
        }
        standings.retain(|_, standing| standing.inside > 0);
        if standings.values().any(|standing| standing.inside + standing.touching < PROBES) {
            return Err(Fault::Crossing(probes[0]));
        }
        let parent = standings.into_keys().min_by(|&a, &b| areas[a].total_cmp(&areas[b]));
        let outline = parent.filter(|&parent| is_hole[parent] == Some(false));
        is_hole[ring] = Some(outline.is_some());
        parts.entry(outline.unwrap_or(ring)).or_default().extend(outline.map(|_| ring));
    }
    let mut take = |ring: usize| std::mem::take(&mut rings[ring]);
    let parts = parts.into_iter().map(|(outline, mut holes)| {
        holes.sort_unstable();
        Polygon { outline: take(outline), holes: holes.into_iter().map(&mut take).collect() }
    });
    Ok(parts.collect())
}

fn chords(rings: &[Vec<Vertex>], tolerance: f64) -> Result<Chords, Fault> {
    let mut chords = Vec::new();
    for (index, ring) in rings.iter().enumerate() {
        let points = Edge::round(ring).flat_map(|edge| edge.points(tolerance / 2.0));
        let points: Vec<DVec2> = points.take(MOST_CHORDS).collect();
        chords.extend(
            edges(&points)
                .map(|(from, to)| GeomWithData::new(Line::new(from.into(), to.into()), index)),
        );
        if chords.len() >= MOST_CHORDS {
            return Err(Fault::Tangled);
        }
    }
    Ok(RTree::bulk_load(chords))
}

/// Evenly spaced round the contour.
fn probes(ring: &[Vertex]) -> [DVec2; PROBES] {
    let step = Edge::round(ring).map(Edge::length).sum::<f64>() / PROBES as f64;
    let (mut probes, mut found, mut behind) = ([DVec2::new(ring[0].x, ring[0].y); PROBES], 0, 0.0);
    for edge in Edge::round(ring) {
        while found < PROBES && (found as f64 + 0.5) * step < behind + edge.length() {
            probes[found] = edge.at(((found as f64 + 0.5) * step - behind) / edge.length());
            found += 1;
        }
        behind += edge.length();
    }
    probes
}

/// Those of the contours in `reaches` (each with its largest x) that `point` is in or on, and
/// whether it is on them. A ray along x crosses those that it is in an odd number of times.
fn around(
    point: DVec2,
    reaches: &BTreeMap<usize, f64>,
    chords: &Chords,
    tolerance: f64,
    patience: &mut Patience,
) -> Result<Vec<(usize, bool)>, Fault> {
    let Some(reach) = reaches.values().copied().reduce(f64::max) else { return Ok(Vec::new()) };
    let ray = AABB::from_corners(
        (point - tolerance).into(),
        [reach.max(point.x) + tolerance, point.y + tolerance],
    );
    let (mut inside, mut touching) = (BTreeSet::new(), BTreeSet::new());
    for chord in chords.locate_in_envelope_intersecting(ray) {
        patience.step()?;
        let (from, to) = (DVec2::from(chord.geom().from), DVec2::from(chord.geom().to));
        if !reaches.contains_key(&chord.data) {
            continue;
        } else if Edge::line(from, to).distance(point) <= tolerance {
            touching.insert(chord.data);
        } else if (from.y > point.y) != (to.y > point.y)
            && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y)
            && !inside.remove(&chord.data)
        {
            inside.insert(chord.data);
        }
    }
    Ok(inside.union(&touching).map(|&ring| (ring, touching.contains(&ring))).collect())
}
