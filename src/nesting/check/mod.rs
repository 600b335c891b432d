//! Checks a plan against the shapes as they were given, arcs and holes included.
//!
//! It measures true distances between edges, and shares no geometry with the searches.

mod bounds;
mod curve;
mod faults;
mod figure;
mod layout;
mod ring;
#[cfg(test)]
mod tests;
mod tree;
mod violation;
mod winding;

use std::sync::{Arc, OnceLock};

use bounds::Bounds;
pub use faults::find_fault;
use figure::Figure;
use glam::DVec2;
use layout::Inspection;
use ring::Ring;
pub use violation::{Rejection, Violation};

use super::job::{Job, Polygon, Stock};
use super::plan::Plan;

/// The contract's tolerance, as a share of the strip's width or the sheet's longer side.
const TOLERANCE: f64 = 1e-6;
/// How far a chord may stray from its arc, in tolerances.
const ARC_ERROR: f64 = 0.1;

/// Prepares each shape once, when a plan first uses it.
pub struct Checker {
    job: Arc<Job>,
    /// That of the smallest sheet, which is never too lenient for another.
    tolerance: f64,
    parts: Vec<OnceLock<Figures>>,
    sheets: Vec<OnceLock<Figures>>,
}

#[derive(Default)]
pub struct Measured {
    /// For each layout: its own figure, unless that is out by more than the tolerance.
    pub used_lengths: Vec<f64>,
    pub cost: f64,
    pub utilization: f64,
}

struct Figures {
    origin: DVec2,
    area: f64,
    is_box: bool,
    whole: Figure,
    core: OnceLock<Figure>,
}

impl Figures {
    fn new(polygon: &Polygon, solid: bool, error: f64) -> Self {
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
    fn core(&self, depth: f64) -> Option<&Figure> {
        Some(self.core.get_or_init(|| self.whole.core(depth))).filter(|core| !core.rings.is_empty())
    }
}

impl Checker {
    pub fn new(job: Arc<Job>) -> Self {
        let longer_side = |shape: &Polygon| {
            Bounds::around(shape.outline.iter().map(|vertex| vertex.point())).longer_side()
        };
        let (size, sheets) = match &job.stock {
            Stock::Strip { width } => (*width, 0),
            Stock::Sheets(sheets) => (
                sheets.iter().map(|sheet| longer_side(&sheet.shape)).fold(f64::INFINITY, f64::min),
                sheets.len(),
            ),
        };
        let unprepared = |count| (0..count).map(|_| OnceLock::new()).collect();
        Self {
            tolerance: TOLERANCE * size,
            parts: unprepared(job.parts.len()),
            sheets: unprepared(sheets),
            job,
        }
    }

    fn part(&self, index: usize) -> &Figures {
        let part = &self.job.parts[index];
        self.parts[index].get_or_init(|| {
            Figures::new(&part.shape, part.keep_holes_empty, ARC_ERROR * self.tolerance)
        })
    }

    fn sheet(&self, index: usize) -> &Figures {
        self.sheets[index].get_or_init(|| {
            Figures::new(&self.job.sheets()[index].shape, false, ARC_ERROR * self.tolerance)
        })
    }

    /// The utilization of a valid plan whose figures are right, or the first thing wrong with it.
    pub fn check(&self, plan: &Plan, partial: bool) -> Result<f64, Rejection> {
        let measured = self.measure(plan, partial).map_err(|found| Rejection::Invalid(found[0]))?;
        let mut lengths = plan.layouts.iter().zip(measured.used_lengths).enumerate();
        if let Some((layout, (_, expected))) =
            lengths.find(|(_, (given, right))| given.used_length != *right)
        {
            return Err(Rejection::WrongUsedLength { layout, expected });
        }
        if !(0.0..=1e-12 * measured.cost).contains(&(plan.cost - measured.cost).abs()) {
            return Err(Rejection::WrongCost { expected: measured.cost });
        }
        Ok(measured.utilization)
    }

    /// The figures of a plan that can be cut, whatever figures it states.
    pub fn measure(&self, plan: &Plan, partial: bool) -> Result<Measured, Vec<Violation>> {
        let (job, mut violations) = (&*self.job, Vec::new());
        let mut placed = vec![0u64; job.parts.len()];
        let mut used = vec![0u64; job.sheets().len()];
        let (mut measured, mut stock_area) = (Measured::default(), 0.0);
        let mut inspection = Inspection::new(self);
        for (index, layout) in plan.layouts.iter().enumerate() {
            let has_stock = match &job.stock {
                Stock::Strip { .. } => index == 0 && layout.repeat == 1,
                Stock::Sheets(sheets) => layout.sheet < sheets.len(),
            };
            if !has_stock || layout.repeat == 0 || layout.placements.is_empty() {
                violations.push(Violation::BadLayout { layout: index });
            }
            let reached = inspection.check_layout(index, layout, &mut violations);
            let is_close = (layout.used_length - reached).abs() <= self.tolerance;
            let used_length = if is_close { layout.used_length } else { reached };
            measured.used_lengths.push(used_length);
            for part in
                layout.placements.iter().map(|at| at.part).filter(|&part| part < job.parts.len())
            {
                placed[part] += u64::from(layout.repeat);
            }
            let (price, area) = match &job.stock {
                Stock::Strip { width } => (used_length, used_length * width),
                Stock::Sheets(_) if !has_stock => continue,
                Stock::Sheets(sheets) => {
                    used[layout.sheet] += u64::from(layout.repeat);
                    (sheets[layout.sheet].cost, self.sheet(layout.sheet).area)
                }
            };
            measured.cost += f64::from(layout.repeat) * price;
            stock_area += f64::from(layout.repeat) * area;
        }
        for (sheet, (given, &used)) in job.sheets().iter().zip(&used).enumerate() {
            let exceeded = given.quantity.is_some_and(|most| used > most.into());
            violations.extend(exceeded.then_some(Violation::StockExceeded { sheet, used }));
        }
        let mut part_area = 0.0;
        for (part, (given, &placed)) in job.parts.iter().zip(&placed).enumerate() {
            let right =
                placed == u64::from(given.quantity) || partial && placed < given.quantity.into();
            violations.extend((!right).then_some(Violation::WrongQuantity { part, placed }));
            part_area += if placed > 0 { placed as f64 * self.part(part).area } else { 0.0 };
        }
        measured.utilization = if stock_area > 0.0 { part_area / stock_area } else { 0.0 };
        if violations.is_empty() { Ok(measured) } else { Err(violations) }
    }
}
