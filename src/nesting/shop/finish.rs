//! What follows the searches: parts are gathered to leave good remnants, and fillers go into the gaps.
//!
//! Neither changes which sheets are cut, nor lets a layout grow longer. So the cost and all that is
//! proven of it stay as they are.

use std::sync::Arc;
use std::time::Instant;

use glam::{DMat2, DVec2};

use super::gather::{Gathering, remnants_within};
use super::material::Material;
use super::parameters::{GATHER_SHARE, GRACE_TIME, GRACE_UNITS};
use super::standing::Standing;
use crate::nesting::construct::bottom_left::{Limits, TopUp};
use crate::nesting::geometry::{Polygon, Shape, decompose, enclosing};
use crate::nesting::job::{Job, limits};
use crate::nesting::model::{self, Model, Placement};
use crate::nesting::plan::{Layout, copies};
use crate::nesting::remnants::RemnantFinder;
use crate::search::{Budget, StopReason};

pub fn is_needed(job: &Job) -> bool {
    job.has_fillers() || job.min_remnant_size.is_some()
}

/// The finished `standings`, unless there is nothing to finish.
pub fn all(
    job: &Job,
    standings: Option<Vec<Standing>>,
    materials: &[Material],
    models: &[Model],
    budget: &Budget,
) -> Option<Vec<Standing>> {
    let is_wanted =
        !matches!(budget.stop_reason(), Some(StopReason::Cancelled | StopReason::Memory));
    let mut standings = standings.filter(|_| is_wanted && is_needed(job))?;
    let grace = Budget::new(Some(Instant::now() + GRACE_TIME), Some(GRACE_UNITS));
    let budget = if budget.is_stopped() || budget.seconds_left() < grace.seconds_left() {
        &grace
    } else {
        budget
    };
    let finishes: Vec<Finish> = materials
        .iter()
        .zip(models)
        .map(|(material, model)| Finish::new(job, material, model))
        .collect();

    let gathering =
        budget.share(budget.seconds_left() * if job.has_fillers() { GATHER_SHARE } else { 1.0 });
    // The last sheets have most to gain, so they come before all others.
    for is_last in [true, false] {
        for (finish, standing) in finishes.iter().zip(&mut standings) {
            finish.gather(&mut standing.layouts, is_last, &gathering);
        }
    }
    let layouts = standings.iter().flat_map(|standing| &standing.layouts);
    let placed: u64 =
        layouts.map(|layout| layout.placements.len() as u64 * u64::from(layout.repeat)).sum();
    let mut allowance = limits::PARTS.saturating_sub(placed);
    let with_fillers =
        finishes.iter().zip(&mut standings).filter(|(finish, _)| finish.model.job.has_fillers());
    let with_fillers: Vec<_> = with_fillers.collect();
    for (waiting, (finish, standing)) in (1..=with_fillers.len()).rev().zip(with_fillers) {
        let turn = budget.share(budget.seconds_left() / waiting as f64);
        standing.layouts = finish.with_fillers(&standing.layouts, &mut allowance, &turn);
    }
    Some(standings)
}

struct Finish<'a> {
    whole: &'a Job,
    material: &'a Material,
    model: &'a Model<'a>,
    finder: RemnantFinder,
}

impl<'a> Finish<'a> {
    fn new(whole: &'a Job, material: &'a Material, model: &'a Model<'a>) -> Self {
        Self {
            whole,
            material,
            model,
            finder: RemnantFinder::of_material(Arc::clone(&material.job), whole),
        }
    }

    /// Gathers the last layout, or all the others.
    fn gather(&self, layouts: &mut [Layout], is_last: bool, budget: &Budget) {
        let placed =
            self.material.part_rows.iter().zip(copies(layouts, self.material.part_rows.len()));
        let locked = self.material.locked_copies();
        // A start plan's fillers stay where they are, lest one be left beyond all the ordered parts.
        let has_fillers = placed.zip(locked).any(|((&row, placed), locked)| {
            placed > locked.max(self.whole.parts[row].quantity.into())
        });
        if self.whole.min_remnant_size.is_none() || self.model.is_strip() || has_fillers {
            return;
        }
        let gathering = Gathering { model: self.model, finder: &self.finder, budget };
        let (others, last) = layouts.split_at_mut(layouts.len().saturating_sub(1));
        // Each layout is valid wherever the budget ends.
        let _ = if is_last { last } else { others }
            .iter_mut()
            .rev()
            .try_for_each(|layout| gathering.improve(layout));
    }

    /// `allowance` is the number of parts that the whole plan may still gain.
    fn with_fillers(
        &self,
        layouts: &[Layout],
        allowance: &mut u64,
        budget: &Budget,
    ) -> Vec<Layout> {
        let (model, rows) = (self.model, &self.material.part_rows);
        let spare = rows.iter().zip(copies(layouts, rows.len())).map(|(&row, placed)| {
            let part = &self.whole.parts[row];
            if placed < part.quantity.into() { 0 } else { part.max_quantity() - placed }
        });
        let mut top_up = TopUp::new(model, spare.collect(), budget);
        top_up.prefer(|part_type| self.whole.parts[rows[part_type]].priority);
        top_up.allowance = *allowance;
        let mut filled = Vec::new();
        for layout in layouts {
            let remnants =
                (!top_up.is_empty()).then(|| remnants_within(&self.finder, layout, model, budget));
            let Some(Ok(remnants)) = remnants else {
                filled.push(layout.clone());
                continue;
            };
            let parts = layout.placements.iter().map(|at| Placement::of(at, model)).collect();
            let own =
                model::Layout { container: layout.sheet, repeat: layout.repeat.into(), parts };
            let obstacles = remnants.iter().map(obstacle).collect();
            // A start plan may state a length that is off by up to the tolerance.
            let end = own.end(model).min(layout.used_length - model.job.margin);
            for (repeat, added) in top_up.spread(&own, &Limits { end, obstacles }) {
                let mut layout = Layout { repeat: repeat as u32, ..layout.clone() };
                layout.placements.extend(added.iter().map(|part| part.in_plan(model)));
                filled.push(layout);
            }
        }
        *allowance = top_up.allowance;
        filled
    }
}

fn obstacle(remnant: &Polygon) -> Shape {
    let rings = enclosing(&remnant.rings().collect::<Vec<_>>(), DVec2::ZERO);
    Shape::new(&decompose(&rings), DMat2::IDENTITY, 0.0)
}
