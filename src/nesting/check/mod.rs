//! Checks a plan against the shapes as they were given, arcs and holes included.
//!
//! It measures true distances between edges, and shares no geometry with the searches.

mod faults;
mod figure;
mod layout;
#[cfg(test)]
mod tests;
mod tree;
mod violation;

use std::sync::{Arc, OnceLock};

pub use faults::find_fault;
use figure::{Figure, Ring};
use glam::DVec2;
pub use violation::Violation;

use super::job::{Job, Polygon, Stock, Vertex, edges};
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

struct Figures {
    origin: DVec2,
    area: f64,
    /// An upright rectangle without holes.
    is_box: bool,
    rings: Vec<Ring>,
    whole: Figure,
    core: OnceLock<Option<Figure>>,
}

impl Figures {
    fn new(polygon: &Polygon, solid: bool, error: f64) -> Self {
        let origin = DVec2::new(polygon.outline[0].x, polygon.outline[0].y);
        let given = polygon.rings().take(if solid { 1 } else { usize::MAX });
        let rings: Vec<Ring> = given.map(|ring| figure::flatten(ring, origin, error)).collect();
        let whole = Figure::new(&rings).expect("a validated shape has edges");
        let is_upright =
            |(from, to): (Vertex, Vertex)| from.bulge == 0.0 && (from.x == to.x || from.y == to.y);
        let is_box = polygon.holes.is_empty()
            && polygon.outline.len() == 4
            && edges(&polygon.outline).all(is_upright);
        Self { origin, area: polygon.area(), is_box, rings, whole, core: OnceLock::new() }
    }

    /// `None` for a shape thinner than the tolerance.
    fn core(&self, depth: f64) -> Option<&Figure> {
        self.core.get_or_init(|| Figure::new(&figure::core(&self.rings, depth))).as_ref()
    }
}

impl Checker {
    pub fn new(job: Arc<Job>) -> Self {
        let longer_side =
            |shape| Figures::new(shape, true, f64::INFINITY).whole.tree.bounds.longer_side();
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

    /// The utilization of a valid plan whose figures are right, or what is wrong with it.
    pub fn check(&self, plan: &Plan, partial: bool) -> Result<f64, Vec<Violation>> {
        let (measured, utilization) = self.measure(plan, partial)?;
        let is_wrong = |given: f64, expected: f64, error: f64| {
            !(0.0..=error).contains(&(given - expected).abs())
        };
        let mut violations = Vec::new();
        for (layout, (given, own)) in plan.layouts.iter().zip(&measured.layouts).enumerate() {
            let wrong = is_wrong(given.used_length, own.used_length, self.tolerance);
            violations.extend(
                wrong.then_some(Violation::WrongUsedLength { layout, expected: own.used_length }),
            );
        }
        let wrong = is_wrong(plan.cost, measured.cost, 1e-12 * measured.cost);
        violations.extend(wrong.then_some(Violation::WrongCost { expected: measured.cost }));
        if violations.is_empty() { Ok(utilization) } else { Err(violations) }
    }

    /// A plan that can be cut, with its used lengths and cost put right, and its utilization.
    pub fn measure(&self, plan: &Plan, partial: bool) -> Result<(Plan, f64), Vec<Violation>> {
        let (job, mut violations) = (&*self.job, Vec::new());
        let (mut placed, mut used) = (vec![0u64; job.parts.len()], vec![0u64; job.sheets().len()]);
        let (mut measured, mut stock_area) = (Plan { cost: 0.0, ..plan.clone() }, 0.0);
        for (index, layout) in measured.layouts.iter_mut().enumerate() {
            let has_stock = match &job.stock {
                Stock::Strip { .. } => index == 0 && layout.repeat == 1,
                Stock::Sheets(sheets) => layout.sheet < sheets.len(),
            };
            if !has_stock || layout.repeat == 0 || layout.placements.is_empty() {
                violations.push(Violation::BadLayout { layout: index });
            }
            let reached = self.check_layout(index, layout, &mut violations);
            if !(0.0..=self.tolerance).contains(&(layout.used_length - reached).abs()) {
                layout.used_length = reached;
            }
            for part in
                layout.placements.iter().map(|at| at.part).filter(|&part| part < job.parts.len())
            {
                placed[part] += u64::from(layout.repeat);
            }
            let (price, area) = match &job.stock {
                Stock::Strip { width } => (layout.used_length, layout.used_length * width),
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
            part_area += placed as f64 * given.shape.area();
        }
        let utilization = if stock_area > 0.0 { part_area / stock_area } else { 0.0 };
        if violations.is_empty() { Ok((measured, utilization)) } else { Err(violations) }
    }
}
