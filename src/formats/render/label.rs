//! Finds a roomy spot inside each part for its name.

use std::cell::OnceCell;

use glam::{DVec2, Vec2Swizzles};

use crate::formats::edge::{Edge, ring_bounds};
use crate::nesting::job::{Job, Polygon, edges};

/// Lines across the part on which a spot is looked for, the middle first.
const HEIGHTS: [f64; 9] = [0.501, 0.38, 0.62, 0.27, 0.73, 0.16, 0.84, 0.05, 0.95];

/// A disc inside the part, in the part's own coordinates. It holds a label however the part is turned.
#[derive(Clone, Copy)]
pub struct Spot {
    pub centre: DVec2,
    pub radius: f64,
}

pub struct Labels<'a> {
    job: &'a Job,
    spots: Vec<OnceCell<Spot>>,
}

impl<'a> Labels<'a> {
    pub fn new(job: &'a Job) -> Self {
        Self { job, spots: vec![OnceCell::new(); job.parts.len()] }
    }

    pub fn spot(&self, part: usize) -> Spot {
        *self.spots[part].get_or_init(|| roomiest(&self.job.parts[part].shape))
    }
}

pub fn roomiest(shape: &Polygon) -> Spot {
    let bounds = ring_bounds(&shape.outline);
    let mut chords = Vec::new();
    for ring in shape.rings() {
        let points = Edge::round(ring).flat_map(|edge| edge.points(bounds.size().length() / 300.0));
        chords.extend(edges(&points.collect::<Vec<_>>()));
    }
    let turned: Vec<_> = chords.iter().map(|(from, to)| (from.yx(), to.yx())).collect();
    let mut best = Spot { centre: bounds.min.midpoint(bounds.max), radius: 0.0 };
    for share in HEIGHTS {
        for (lines, across) in [(&chords, DVec2::Y), (&turned, DVec2::X)] {
            let level = (bounds.min + bounds.size() * share).dot(across);
            let Some(middle) = middle_of_widest_stretch(lines, level) else { continue };
            let centre = across * level + across.yx() * middle;
            let distances = chords.iter().map(|&(from, to)| Edge::line(from, to).distance(centre));
            let radius = distances.fold(f64::INFINITY, f64::min);
            if radius > 1.05 * best.radius {
                best = Spot { centre, radius };
            }
        }
    }
    best
}

fn middle_of_widest_stretch(chords: &[(DVec2, DVec2)], y: f64) -> Option<f64> {
    let crossing = chords.iter().filter(|(from, to)| (from.y > y) != (to.y > y));
    let mut xs: Vec<f64> = crossing
        .map(|(from, to)| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y))
        .collect();
    xs.sort_by(f64::total_cmp);
    let widest = xs.chunks_exact(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.map(|ends| ends[0].midpoint(ends[1]))
}
