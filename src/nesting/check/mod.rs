//! Checks a plan against the shapes as they were given, arcs and holes included.
//!
//! It measures true distances between edges, and shares no geometry with the searches.

mod bounds;
mod curve;
mod faults;
mod figure;
mod fillers;
mod layout;
mod locks;
mod remnants;
mod ring;
mod shapes;
#[cfg(test)]
mod tests;
mod tree;
mod violation;
mod winding;

use std::sync::Arc;

pub use faults::find_fault;
use fillers::Ends;
use layout::Inspection;
use shapes::Shapes;
pub use violation::{Rejection, Violation};

use super::job::{Job, Stock};
use super::plan::{self, Plan};
use crate::search::{Budget, Stopped};

pub struct Checker(Shapes);

#[derive(Default)]
pub struct Measured {
    /// For each layout: the length that it states, or the true one if that differs by more than the
    /// tolerance.
    pub used_lengths: Vec<f64>,
    pub cost: f64,
    pub utilization: f64,
}

impl Checker {
    pub fn new(job: Arc<Job>) -> Self {
        Self(Shapes::new(job))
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
        let verdict = self.measure_within(plan, partial, &Budget::new(None, None));
        verdict.expect("a budget without limits, which nobody else holds, cannot stop")
    }

    /// The same, but without a verdict if `budget` ends first.
    pub fn measure_within(
        &self,
        plan: &Plan,
        partial: bool,
        budget: &Budget,
    ) -> Result<Result<Measured, Vec<Violation>>, Stopped> {
        let (job, mut violations) = (&*self.0.job, Vec::new());
        let (placed, mut ends) = (plan::copies(&plan.layouts, job.parts.len()), Ends::new(job));
        let mut used = vec![0u64; job.sheets().len()];
        let (mut measured, mut stock_area) = (Measured::default(), 0.0);
        let mut inspection = Inspection::new(&self.0, budget);
        for (index, layout) in plan.layouts.iter().enumerate() {
            let has_stock = match &job.stock {
                Stock::Strip { .. } => index == 0 && layout.repeat == 1,
                Stock::Sheets(sheets) => layout.sheet < sheets.len(),
            };
            if !has_stock || layout.repeat == 0 || layout.placements.is_empty() {
                violations.push(Violation::BadLayout { layout: index });
            }
            let reach = inspection.check_layout(index, layout, &mut violations)?;
            ends.add(index, layout, &reach.placements);
            let reached = reach.used_length;
            let is_close = (layout.used_length - reached).abs() <= self.0.tolerance;
            let used_length = if is_close { layout.used_length } else { reached };
            measured.used_lengths.push(used_length);
            let area = match &job.stock {
                Stock::Strip { width } => {
                    measured.cost += f64::from(layout.repeat) * used_length;
                    used_length * width
                }
                Stock::Sheets(_) if !has_stock => continue,
                Stock::Sheets(_) => {
                    used[layout.sheet] += u64::from(layout.repeat);
                    self.0.sheet(layout.sheet).area
                }
            };
            stock_area += f64::from(layout.repeat) * area;
        }
        violations.extend(ends.violations());
        for (sheet, (given, &used)) in job.sheets().iter().zip(&used).enumerate() {
            // A sum over many layouts would gather more rounding than a plan's cost may be off by.
            measured.cost += used as f64 * given.cost;
            let exceeded = given.quantity.is_some_and(|most| used > most.into());
            violations.extend(exceeded.then_some(Violation::StockExceeded { sheet, used }));
        }
        let mut part_area = 0.0;
        for (part, (given, &placed)) in job.parts.iter().zip(&placed).enumerate() {
            let least = if partial { 0 } else { given.quantity.into() };
            let right = (least..=given.max_quantity()).contains(&placed);
            violations.extend((!right).then_some(Violation::WrongQuantity { part, placed }));
            part_area += if placed > 0 { placed as f64 * self.0.part(part).area } else { 0.0 };
        }
        measured.utilization = if stock_area > 0.0 { part_area / stock_area } else { 0.0 };
        Ok(if violations.is_empty() { Ok(measured) } else { Err(violations) })
    }
}
