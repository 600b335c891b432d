//! A job's parts and sheets in the checker's terms.

use std::sync::{Arc, OnceLock};

use glam::DVec2;

use super::{bounds::Bounds, figure::Figure, ring::Ring};
use crate::nesting::job::{Job, Polygon, Sheet, Stock};

/// The contract's tolerance, as a share of the strip's width or the sheet's longer side.
const TOLERANCE: f64 = 1e-6;
/// How far a chord may stray from its arc, in tolerances.
const ARC_ERROR: f64 = 0.1;

/// Prepares each shape once, when a plan first uses it.
pub struct Shapes {
    pub job: Arc<Job>,
    /// That of the smallest sheet, which is never too lenient for another.
    pub tolerance: f64,
    parts: Vec<OnceLock<Figures>>,
    sheets: Vec<OnceLock<Figures>>,
}

pub struct Figures {
    pub origin: DVec2,
    pub area: f64,
    pub is_box: bool,
    pub whole: Figure,
    core: OnceLock<Figure>,
}

impl Figures {
    pub fn new(polygon: &Polygon, solid: bool, error: f64) -> Self {
        let origin = polygon.outline[0].point();
        let given = polygon.rings().take(if solid { 1 } else { usize::MAX });
        Self {
            origin,
            area: polygon.area(),
            is_box: polygon.is_box(),
            whole: Figure::new(given.map(|ring| Ring::new(ring, origin, error))),
            core: OnceLock::new(),
        }
    }

    /// `None` for a shape thinner than the tolerance.
    pub fn core(&self, depth: f64) -> Option<&Figure> {
        Some(self.core.get_or_init(|| self.whole.core(depth))).filter(|core| !core.rings.is_empty())
    }
}

impl Shapes {
    pub fn new(job: Arc<Job>) -> Self {
        let longer_side = |sheet: &Sheet| {
            Bounds::around(sheet.shape.outline.iter().map(|vertex| vertex.point())).longer_side()
        };
        let size = match &job.stock {
            Stock::Strip { width } => *width,
            Stock::Sheets(sheets) => sheets.iter().map(longer_side).fold(f64::INFINITY, f64::min),
        };
        let unprepared = |count| (0..count).map(|_| OnceLock::new()).collect();
        let (parts, sheets) = (unprepared(job.parts.len()), unprepared(job.sheets().len()));
        Self { tolerance: TOLERANCE * size, parts, sheets, job }
    }

    pub fn part(&self, index: usize) -> &Figures {
        let part = &self.job.parts[index];
        self.parts[index].get_or_init(|| {
            Figures::new(&part.shape, part.keep_holes_empty, ARC_ERROR * self.tolerance)
        })
    }

    pub fn sheet(&self, index: usize) -> &Figures {
        self.sheets[index].get_or_init(|| {
            Figures::new(&self.job.sheets()[index].shape, false, ARC_ERROR * self.tolerance)
        })
    }
}
