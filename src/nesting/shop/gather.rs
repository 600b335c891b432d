//! Gathers the parts of a sheet in its corner, so that what is left of it is one large remnant.
//!
//! The searches care only for a layout's length, and leave its parts anywhere across the sheet. Here
//! they slide down and to the left, or are laid afresh within the same length. The layout that leaves
//! the best remnants is kept. A part moves only to a place that is measured to be free.

use glam::DVec2;

use super::parameters::{
    CORNER_COST, MOST_GATHERED, SLIDING_ROUNDS, STEPS_PER_OBSTACLE, STEPS_PER_PART_IN_REMNANTS,
};
use crate::nesting::construct::LayoutBuilder;
use crate::nesting::construct::bottom_left::{Limits, TopUp};
use crate::nesting::geometry::Polygon;
use crate::nesting::model::{self, Model, Placement, Resolution};
use crate::nesting::plan::Layout;
use crate::nesting::remnants::RemnantFinder;
use crate::search::{Budget, Stopped};

pub struct Gathering<'a> {
    pub model: &'a Model<'a>,
    pub finder: &'a RemnantFinder,
    pub budget: &'a Budget,
}

impl Gathering<'_> {
    pub fn improve(&self, layout: &mut Layout) -> Result<(), Stopped> {
        let model = self.model;
        let mut parts: Vec<Placement> =
            layout.placements.iter().map(|at| Placement::of(at, model)).collect();
        let mut numbers: Vec<usize> =
            (0..parts.len()).filter(|&at| !layout.placements[at].locked).collect();
        numbers.sort_by(|&a, &b| {
            parts[b].extent(model).max.x.total_cmp(&parts[a].extent(model).max.x)
        });
        numbers.truncate(MOST_GATHERED);
        numbers.sort_unstable();
        let whole = model::Layout { container: layout.sheet, repeat: 1, parts: parts.clone() };
        if numbers.is_empty()
            || whole.free_area(model) < model.job.min_remnant_size.unwrap_or(0.0).powi(2) / 2.0
        {
            return Ok(());
        }
        let moving: Vec<Placement> = numbers.iter().map(|&number| parts[number]).collect();
        numbers.iter().rev().for_each(|&number| _ = parts.remove(number));
        let staying = model::Layout { parts, ..whole };

        let mut best = self.value(layout)?;
        let mut keep_if_better = |moved: Vec<Placement>| {
            let mut other = layout.clone();
            numbers
                .iter()
                .zip(&moved)
                .for_each(|(&number, part)| other.placements[number] = part.in_plan(model));
            let ends = moved.iter().map(|part| part.extent(model).max.x);
            other.used_length = ends.fold(staying.end(model), f64::max) + model.job.margin;
            let value = self.value(&other)?;
            if value > best {
                (best, *layout) = (value, other);
            }
            Ok(())
        };
        for axes in [[DVec2::Y, DVec2::X], [DVec2::X, DVec2::Y]] {
            keep_if_better(self.slid(moving.clone(), &staying, axes)?)?;
        }
        if let Some(afresh) = self.afresh(&moving, &staying, whole.end(model)) {
            keep_if_better(self.slid(afresh, &staying, [DVec2::Y, DVec2::X])?)?;
        }
        Ok(())
    }

    /// One remnant is worth more than two of half its area.
    fn value(&self, layout: &Layout) -> Result<f64, Stopped> {
        let values = remnants_within(self.finder, layout, self.model, self.budget)?
            .into_iter()
            .map(|remnant| {
                remnant.area() * (1.0 - CORNER_COST * remnant.rings().flatten().count() as f64)
            });
        Ok(values.map(|value| value * value).sum())
    }

    /// Each part in turn goes to the first free place on the line through it, along each of `axes`.
    fn slid(
        &self,
        mut parts: Vec<Placement>,
        staying: &model::Layout,
        axes: [DVec2; 2],
    ) -> Result<Vec<Placement>, Stopped> {
        let (model, room) = (self.model, self.model.room(staying.container));
        for along in axes.repeat(SLIDING_ROUNDS) {
            parts.sort_by(|a, b| {
                a.extent(model).min.dot(along).total_cmp(&b.extent(model).min.dot(along))
            });
            for number in 0..parts.len() {
                let part = parts[number];
                let most = (part.extent(model).min - room.min).dot(along);
                if most <= model.tolerance {
                    continue;
                }
                let mut builder = LayoutBuilder::new(model, staying.container, Resolution::Fine);
                let others =
                    parts[..number].iter().chain(&parts[number + 1..]).chain(&staying.parts);
                others.for_each(|&other| builder.keep_clear_of(other));
                let (shape, first) = (part.shape(model, Resolution::Fine), part.at - along * most);
                let free = builder.first_free(shape, first, along, most);
                if free < most {
                    parts[number].at = first + along * free;
                }
                self.budget.spend(
                    builder.steps + STEPS_PER_OBSTACLE * (parts.len() + staying.parts.len()) as u64,
                )?;
            }
        }
        Ok(parts)
    }

    /// A bottom-left fill of `parts`, if it gets them all in before the x `end`.
    fn afresh(
        &self,
        parts: &[Placement],
        staying: &model::Layout,
        end: f64,
    ) -> Option<Vec<Placement>> {
        let mut open = vec![0; self.model.part_types.len()];
        parts.iter().for_each(|part| open[part.part_type] += 1);
        let found = TopUp::new(self.model, open, self.budget).find(
            staying,
            1,
            &Limits { end, ..Limits::NONE },
        );
        Some(found).filter(|found| found.len() == parts.len())
    }
}

/// The finder cannot be interrupted, so it does not begin what the budget is too short for.
pub fn remnants_within(
    finder: &RemnantFinder,
    layout: &Layout,
    model: &Model,
    budget: &Budget,
) -> Result<Vec<Polygon>, Stopped> {
    let parts = model.job.min_remnant_size.map_or(0, |_| layout.placements.len() as u64);
    if STEPS_PER_PART_IN_REMNANTS * parts > budget.steps_left() {
        return Err(Stopped);
    }
    budget.spend(STEPS_PER_PART_IN_REMNANTS * parts).map(|()| finder.find(layout))
}
