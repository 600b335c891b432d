//! A solution is a plan in the searches' terms: poses by number, and positions from each part's
//! middle.

use glam::DVec2;

use super::{Container, Model, PartType, Resolution, plan, pose::Pose};
use crate::nesting::geometry::{Rect, Shape};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub part_type: usize,
    pub pose: usize,
    pub at: DVec2,
}

impl Placement {
    /// The model must have been given its pose.
    pub fn of(given: &plan::Placement, model: &Model) -> Self {
        let (part_type, pose) = (&model.part_types[given.part], Pose::of(given));
        let at = DVec2::new(given.x, given.y) + pose.turn() * part_type.origin;
        Self { part_type: given.part, pose: part_type.number_of(pose), at }
    }

    pub fn in_plan(&self, model: &Model) -> plan::Placement {
        let part_type = self.type_in(model);
        let pose = part_type.poses[self.pose];
        let DVec2 { x, y } = self.at - pose.turn() * part_type.origin;
        let (mirrored, rotation) = (pose.mirrored, pose.degrees);
        plan::Placement { part: self.part_type, mirrored, rotation, x, y, locked: false }
    }

    pub fn type_in<'a>(&self, model: &'a Model) -> &'a PartType<'a> {
        &model.part_types[self.part_type]
    }

    pub fn extent(&self, model: &Model) -> Rect {
        self.type_in(model).extent(self.pose).moved(self.at)
    }

    pub fn shape<'a>(&self, model: &'a Model, resolution: Resolution) -> &'a Shape {
        self.type_in(model).shape(self.pose, resolution)
    }
}

/// One way to fill one container, and how many sheets are cut that way.
#[derive(Clone, Debug)]
pub struct Layout {
    pub container: usize,
    pub repeat: u64,
    pub parts: Vec<Placement>,
}

impl Layout {
    pub fn empty(container: usize) -> Self {
        Self { container, repeat: 1, parts: Vec::new() }
    }

    /// The largest x that a part reaches, a locked one too.
    pub fn end(&self, model: &Model) -> f64 {
        let container = &model.containers[self.container];
        let ends = self.parts.iter().map(|part| part.extent(model).max.x);
        ends.fold(container.room.min.x.max(container.locked.end), f64::max)
    }

    /// From the start of its room to its end.
    pub fn length(&self, model: &Model) -> f64 {
        self.end(model) - model.room(self.container).min.x
    }

    /// The area of its sheet that no part covers.
    pub fn free_area(&self, model: &Model) -> f64 {
        model.containers[self.container].usable_area(model.slack) * (1.0 + 1e-9) - self.area(model)
    }

    pub fn area(&self, model: &Model) -> f64 {
        self.parts.iter().map(|part| part.type_in(model).area).sum()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Solution {
    pub layouts: Vec<Layout>,
}

/// Lower is better, field by field.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Score {
    /// Empty where the parts have one priority.
    missing_by_tier: Vec<f64>,
    pub missing_area: f64,
    pub cost: f64,
    pub last_length: f64,
}

impl Solution {
    /// How many of each part type are placed.
    pub fn placed(&self, model: &Model) -> Vec<u64> {
        let mut placed = vec![0; model.part_types.len()];
        for layout in &self.layouts {
            layout.parts.iter().for_each(|part| placed[part.part_type] += layout.repeat);
        }
        placed
    }

    /// How many of each part type are still to place.
    pub fn missing(&self, model: &Model) -> Vec<u64> {
        model.demand().iter().zip(self.placed(model)).map(|(all, placed)| all - placed).collect()
    }

    pub fn sheets_used(&self, model: &Model) -> Vec<u64> {
        let mut used = vec![0; model.containers.len()];
        self.layouts.iter().for_each(|layout| used[layout.container] += layout.repeat);
        used
    }

    pub fn sheets_left(&self, model: &Model) -> Vec<u64> {
        let used = model.containers.iter().zip(self.sheets_used(model));
        used.map(|(container, used)| container.available - used).collect()
    }

    pub fn sheet_count(&self) -> u64 {
        self.layouts.iter().map(|layout| layout.repeat).sum()
    }

    /// Whether it uses no more sheets of any type than there are.
    pub fn is_within_stock(&self, model: &Model) -> bool {
        self.sheets_used(model)
            .iter()
            .zip(&model.containers)
            .all(|(&used, sheet)| used <= sheet.available)
    }

    /// Sums run over types and not over layouts, so that equal totals are equal to the last bit.
    pub fn score(&self, model: &Model) -> Score {
        let missing = self.missing(model).into_iter().zip(&model.part_types);
        let missing = missing.map(|(count, part_type)| count as f64 * part_type.material);
        let missing_area = missing.clone().sum();
        let mut missing_by_tier = vec![0.0; model.tiers.iter().max().map_or(0, |last| last + 1)];
        model.tiers.iter().zip(missing).for_each(|(&tier, area)| missing_by_tier[tier] += area);
        let last = self.layouts.last();
        let last_length = last.map_or(0.0, |last| last.length(model) + 2.0 * model.job.margin);
        let used = self.sheets_used(model).into_iter().zip(&model.containers);
        let prices = used.map(|(used, container)| used as f64 * container.cost);
        let cost = if model.is_strip() { last_length } else { prices.sum::<f64>() + 0.0 };
        Score { missing_by_tier, missing_area, cost, last_length }
    }

    /// Drops empty layouts, and puts the emptiest last.
    pub fn tidy(&mut self, model: &Model) {
        self.layouts.retain(|layout| layout.repeat > 0 && !layout.parts.is_empty());
        let share = |layout: &Layout| {
            let Container { area, locked, .. } = &model.containers[layout.container];
            (layout.area(model) + locked.area) / (area + locked.area)
        };
        let shares = self.layouts.iter().map(share);
        if let Some((emptiest, _)) = shares.enumerate().rev().min_by(|a, b| a.1.total_cmp(&b.1)) {
            self.layouts[emptiest..].rotate_left(1);
        }
    }

    pub fn plan(&self, model: &Model) -> plan::Plan {
        let layouts = self.layouts.iter().map(|layout| plan::Layout {
            sheet: layout.container,
            repeat: layout.repeat as u32,
            placements: layout.parts.iter().map(|part| part.in_plan(model)).collect(),
            used_length: layout.end(model) + model.job.margin,
            remnants: Vec::new(),
        });
        plan::Plan { layouts: layouts.collect(), cost: self.score(model).cost }
    }
}
