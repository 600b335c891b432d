//! Finds the remnants of a layout: what is left of its sheet, in pieces that are worth keeping.
//!
//! A remnant is the union of a few large upright boxes. So its edges are few and run along x and y,
//! it follows the parts in steps, and it is nowhere narrower than the job's least size. `free_boxes`
//! finds the boxes that no edge comes near, and `join` makes remnants of them.

mod free_boxes;
mod join;
mod parameters;

use std::sync::{Arc, OnceLock};

use free_boxes::FreeBoxes;
use glam::DVec2;
use parameters::{
    ALL_COMPARISONS, HEAD_START, LEAST_COMPARISONS, LEAST_SIDE, MOST_SHEET_BOXES, PART_DETAIL,
    SHEET_DETAIL,
};

use super::geometry::{Detail, Outline, Polygon, Rect, Ring, Vertex};
use super::geometry::{enclosing, enlarge, largest_rings, signed_area};
use super::job::{Job, Stock};
use super::model::tolerance;
use super::plan::{Layout, Placement};
use super::repair::reversed;

/// Prepares each shape once, when a layout first uses it.
pub struct RemnantFinder {
    job: Arc<Job>,
    tolerance: f64,
    comparisons_per_part: u64,
    parts: Vec<OnceLock<Solid>>,
    sheets: Vec<OnceLock<Irregular>>,
}

/// An irregular sheet.
enum Irregular {
    /// All its free boxes while it is empty.
    Boxes(Vec<Rect>),
    /// Where those are too many: rings round its defects and all that lies outside it.
    Rings(Vec<Ring>),
}

/// Straight rings that contain something.
struct Solid {
    /// The point that they are measured from.
    origin: DVec2,
    rings: Vec<Ring>,
}

impl RemnantFinder {
    pub fn new(job: Arc<Job>) -> Self {
        Self::of_material(Arc::clone(&job), &job)
    }

    /// For a `job` that is one material of the `whole`. It finds the same as a finder for that would.
    pub fn of_material(job: Arc<Job>, whole: &Job) -> Self {
        let ordered: u64 = whole.parts.iter().map(|part| u64::from(part.quantity)).sum();
        let comparisons_per_part = (ALL_COMPARISONS / ordered.max(1)).max(LEAST_COMPARISONS);
        let parts = job.parts.iter().map(|_| OnceLock::new()).collect();
        let sheets = job.sheets().iter().map(|_| OnceLock::new()).collect();
        Self { tolerance: tolerance(whole), comparisons_per_part, parts, sheets, job }
    }

    /// The largest first, for a valid layout. There are none unless the job asks for them.
    pub fn find(&self, layout: &Layout) -> Vec<Polygon> {
        let Some(side) = self.job.min_remnant_size else { return Vec::new() };
        let (whole, irregular) = match &self.job.stock {
            Stock::Strip { width } => {
                (Rect { min: DVec2::ZERO, max: DVec2::new(layout.used_length, *width) }, None)
            }
            Stock::Sheets(sheets) => {
                let shape = &sheets[layout.sheet].shape;
                (Outline::new(&shape.outline).bounds(), Some(shape).filter(|shape| !shape.is_box()))
            }
        };
        let side = side.max(LEAST_SIDE * whole.size().min_element());
        let least = side - self.tolerance / 2.0;
        let mut free = FreeBoxes::new(whole, least);

        let placed = |at: &Placement| {
            let (Solid { origin, rings }, motion) = (self.part(at.part), at.motion());
            let shift = motion.transform_point2(*origin);
            let moved = move |ring: &Ring| {
                ring.iter().map(|&point| motion.matrix2 * point + shift).collect()
            };
            rings.iter().map(moved).collect::<Vec<Ring>>()
        };
        let around = |at: &Placement| Rect::around(placed(at).into_iter().flatten());
        let mut parts: Vec<(Rect, &Placement)> =
            layout.placements.iter().map(|at| (around(at), at)).collect();
        parts.sort_by(|a, b| a.0.min.x.total_cmp(&b.0.min.x));
        for ((around, at), count) in parts.into_iter().zip(HEAD_START..) {
            free.keep_within(count * self.comparisons_per_part);
            free.set_aside_before(around.min.x - self.job.spacing);
            free.keep_clear_of(around, || placed(at), self.job.spacing);
        }
        free.take_up_again();
        if let Some(shape) = irregular.filter(|_| !free.boxes.is_empty()) {
            match self.sheets[layout.sheet].get_or_init(|| Irregular::new(shape, whole, least)) {
                Irregular::Boxes(boxes) => free.keep_inside(boxes),
                Irregular::Rings(rings) => free.keep_clear_of(whole, || rings.clone(), 0.0),
            }
        }
        join::remnants(free, self.job.spacing, self.tolerance)
    }

    fn part(&self, row: usize) -> &Solid {
        self.parts[row].get_or_init(|| {
            let (part, side) = (&self.job.parts[row], self.job.min_remnant_size.unwrap_or(0.0));
            let is_roomy = |hole: &&[Vertex]| {
                !part.keep_holes_empty && -signed_area(hole) >= 0.99 * side * side
            };
            let (holes, _) =
                largest_rings(part.shape.rings().skip(1).filter(is_roomy).collect(), PART_DETAIL.1);
            let origin = part.shape.outline[0].point();
            let rings = enclosing(&[vec![&part.shape.outline[..]], holes].concat(), origin);
            Solid::simplified(origin, &rings, part.shape.area(), PART_DETAIL)
        })
    }
}

impl Irregular {
    fn new(sheet: &Polygon, whole: Rect, least: f64) -> Self {
        let Solid { origin, mut rings } = Solid::round(sheet, whole);
        rings.iter_mut().flatten().for_each(|point| *point += origin);
        let mut free = FreeBoxes::new(whole, least);
        free.most = MOST_SHEET_BOXES;
        free.keep_clear_of(whole, || rings.clone(), 0.0);
        if free.has_forgotten { Self::Rings(rings) } else { Self::Boxes(free.boxes) }
    }
}

impl Solid {
    /// All but the material of a `sheet`, as far as its box `whole` goes and beyond.
    fn round(sheet: &Polygon, whole: Rect) -> Self {
        let outside: Vec<_> = sheet.rings().map(reversed).collect();
        let mut rings = enclosing(&outside, whole.min);
        rings.push(whole.moved(-whole.min).grown(whole.size().max_element() / 10.0).corners());
        Self::simplified(whole.min, &rings, sheet.area(), SHEET_DETAIL)
    }

    fn simplified(
        origin: DVec2,
        rings: &[Ring],
        area: f64,
        (share, most_vertices): (f64, usize),
    ) -> Self {
        Self { origin, rings: enlarge(rings, Detail { allowance: share * area, most_vertices }).0 }
    }
}
