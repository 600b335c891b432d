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

struct Figures {
    origin: DVec2,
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
        Self { origin, rings, whole, core: OnceLock::new() }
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

    /// The utilization of a valid plan, or what is wrong with it.
    pub fn check(&self, plan: &Plan, partial: bool) -> Result<f64, Vec<Violation>> {
        let (job, mut violations) = (&*self.job, Vec::new());
        let (mut placed, mut used) = (vec![0u64; job.parts.len()], vec![0u64; job.sheets().len()]);
        let (mut cost, mut stock_area) = (0.0, 0.0);
        for (index, layout) in plan.layouts.iter().enumerate() {
            let priced = match &job.stock {
                Stock::Strip { width } => (index == 0 && layout.repeat == 1)
                    .then_some((layout.used_length, layout.used_length * width)),
                Stock::Sheets(sheets) => {
                    sheets.get(layout.sheet).map(|sheet| (sheet.cost, sheet.shape.area()))
                }
            };
            let Some((price, area)) =
                priced.filter(|_| layout.repeat > 0 && !layout.placements.is_empty())
            else {
                violations.push(Violation::BadLayout { layout: index });
                continue;
            };
            let is_bad = |at: &super::plan::Placement| {
                at.part >= placed.len() || !(at.x + at.y + at.rotation).is_finite()
            };
            if let Some(placement) = layout.placements.iter().position(is_bad) {
                violations.push(Violation::BadPlacement { layout: index, placement });
                continue;
            }
            self.check_layout(index, layout, &mut violations);
            layout.placements.iter().for_each(|at| placed[at.part] += u64::from(layout.repeat));
            used.get_mut(layout.sheet)
                .into_iter()
                .for_each(|used| *used += u64::from(layout.repeat));
            cost += f64::from(layout.repeat) * price;
            stock_area += f64::from(layout.repeat) * area;
        }
        for (sheet, (given, &used)) in job.sheets().iter().zip(&used).enumerate() {
            violations.extend(
                given
                    .quantity
                    .is_some_and(|most| used > most.into())
                    .then_some(Violation::StockExceeded { sheet, used }),
            );
        }
        for (part, (given, &placed)) in job.parts.iter().zip(&placed).enumerate() {
            let right =
                placed == u64::from(given.quantity) || partial && placed < given.quantity.into();
            violations.extend((!right).then_some(Violation::WrongQuantity { part, placed }));
        }
        if !(0.0..=1e-12 * cost.abs()).contains(&(plan.cost - cost).abs()) {
            violations.push(Violation::WrongCost { expected: cost });
        }
        let part_area: f64 = job
            .parts
            .iter()
            .zip(placed)
            .map(|(part, placed)| placed as f64 * part.shape.area())
            .sum();
        if violations.is_empty() {
            Ok(if stock_area > 0.0 { part_area / stock_area } else { 0.0 })
        } else {
            Err(violations)
        }
    }
}
