//! Puts further parts into the gaps of finished layouts, the highest priority and the largest first.
//!
//! The copies of a repeated layout get the same parts where there are enough, so that it stays one
//! layout. Whatever has been placed when the budget ends is kept.

use glam::DVec2;

use super::gaps::{Gaps, Probes};
use super::parameters::{
    STEPS_PER_COMPLETION, STEPS_PER_OBSTACLE, STEPS_PER_PART_TYPE, STEPS_PER_TRY, TOP_UP_LINES,
};
use crate::nesting::construct::sequential;
use crate::nesting::geometry::Shape;
use crate::nesting::model::{Layout, Model, Placement, take_repeats};
use crate::search::{Budget, Stopped};

pub struct TopUp<'a> {
    model: &'a Model<'a>,
    probes: Probes,
    /// The copies of each part type that are still to be had, and those types in their order.
    open: Vec<u64>,
    order: Vec<usize>,
    /// The most copies that may still be placed, of all part types together.
    pub allowance: u64,
    budget: &'a Budget,
}

/// Where further parts may not go.
pub struct Limits {
    /// The largest x that they may reach.
    pub end: f64,
    /// In the sheet's coordinates.
    pub obstacles: Vec<Shape>,
}

impl Limits {
    pub const NONE: Self = Self { end: f64::INFINITY, obstacles: Vec::new() };
}

impl<'a> TopUp<'a> {
    pub fn new(model: &'a Model<'a>, open: Vec<u64>, budget: &'a Budget) -> Self {
        let order = sequential::by_priority(model, |part_type| model.part_types[part_type].size);
        Self { model, probes: Probes::new(model), open, order, allowance: u64::MAX, budget }
    }

    /// Puts the part types of a higher `priority` first, whatever the model's tiers are.
    pub fn prefer(&mut self, priority: impl Fn(usize) -> i32) {
        self.order.sort_by_key(|&part_type| std::cmp::Reverse(priority(part_type)));
    }

    /// Whether it has nothing left to place.
    pub fn is_empty(&self) -> bool {
        self.allowance == 0 || self.order.iter().all(|&part_type| self.open[part_type] == 0)
    }

    /// Groups of the layout's sheets, the fullest first: how many they are, and the parts that each
    /// of them gains.
    pub fn spread(&mut self, layout: &Layout, limits: &Limits) -> Vec<(u64, Vec<Placement>)> {
        let on_all = self.find(layout, layout.repeat, limits);
        let (mut groups, mut sheets) = (Vec::new(), layout.repeat);
        self.take(&on_all, sheets);
        if sheets > 1 {
            let fuller = Layout { parts: [&layout.parts[..], &on_all].concat(), ..*layout };
            while sheets > 0
                && let more = self.find(&fuller, 1, limits)
                && !more.is_empty()
            {
                let repeat = self.take(&more, sheets);
                groups.push((repeat, [&on_all[..], &more].concat()));
                sheets -= repeat;
            }
        }
        groups.extend((sheets > 0).then_some((sheets, on_all)));
        groups
    }

    /// Books `parts` for up to so many `sheets`, and says for how many.
    fn take(&mut self, parts: &[Placement], sheets: u64) -> u64 {
        let most = sheets.min(self.allowance.checked_div(parts.len() as u64).unwrap_or(sheets));
        let sheets = take_repeats(parts, most, &mut self.open);
        self.allowance -= sheets * parts.len() as u64;
        sheets
    }

    /// Parts that find room in `layout`, and of which there are enough for so many `sheets`.
    pub fn find(&mut self, layout: &Layout, sheets: u64, limits: &Limits) -> Vec<Placement> {
        let mut found = Vec::new();
        // What was found before the budget ended is valid.
        let _ = self.add_to(&mut found, layout, sheets, limits);
        found
    }

    fn add_to(
        &mut self,
        found: &mut Vec<Placement>,
        layout: &Layout,
        sheets: u64,
        limits: &Limits,
    ) -> Result<(), Stopped> {
        let Self { model, probes, open, order, allowance, budget } = self;
        budget.spend(STEPS_PER_PART_TYPE * order.len() as u64)?;
        order.retain(|&part_type| open[part_type] > 0);
        let mut free_area =
            model.containers[layout.container].area * (1.0 + 1e-6) - layout.area(model);
        let area = |part_type: usize| model.part_types[part_type].area;
        if !order.iter().any(|&part_type| open[part_type] >= sheets && area(part_type) <= free_area)
        {
            return Ok(());
        }
        budget.spend(STEPS_PER_COMPLETION)?;
        let mut gaps = Gaps::new(model, layout.container, probes, budget);
        gaps.room.max.x = gaps.room.max.x.min(limits.end);
        limits.obstacles.iter().for_each(|shape| gaps.builder.add_obstacle(shape, DVec2::ZERO));
        for &part in &layout.parts {
            budget.spend(STEPS_PER_OBSTACLE)?;
            gaps.place(part);
        }
        for &part_type in order.iter() {
            let count = (open[part_type] / sheets).min(*allowance / sheets - found.len() as u64);
            if count == 0 || area(part_type) > free_area {
                continue;
            }
            budget.spend(STEPS_PER_TRY)?;
            let mut cursors = gaps.cursors(part_type, TOP_UP_LINES, 0.0, f64::NEG_INFINITY);
            for _ in 0..count {
                let Some(part) = gaps.leftmost(part_type, &mut cursors)? else { break };
                gaps.place(part);
                found.push(part);
                free_area -= area(part_type);
            }
        }
        gaps.into_parts();
        Ok(())
    }
}
