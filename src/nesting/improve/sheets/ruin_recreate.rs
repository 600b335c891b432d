//! Goal-driven ruin and recreate, after Gardeyn and Wauters (2022), with whole sheets as its unit.
//!
//! The sheets in use always cost less than the incumbent, and the parts that they do not hold are
//! unplaced. Each move repacks a few sheets, or swaps them for others, and is kept if it lowers
//! their cost plus the value of the unplaced parts. A part gains value for as long as it stays
//! unplaced, so awkward parts get in and push out those that fit anywhere. Once none is left, there
//! is a cheaper plan.

use rand::{RngExt, seq::SliceRandom};

use super::parameters::{
    FEW_SHEETS_POWER, MARKUP, MOST_OPEN_LAYOUTS, MOST_REFILLED, OPEN_COPIES, STEPS_PER_CONTAINER,
    STEPS_PER_MOVE, VALUE_DECAY, VALUE_GROWTH,
};
use super::{moves::Draft, repack::Repacker, stock::Allowance, unplaced::Unplaced};
use crate::nesting::improve::parameters::{MOST_SHEETS, STEPS_PER_PART};
use crate::nesting::incumbent::Incumbent;
use crate::nesting::model::{Layout, Model, Solution};
use crate::search::{Budget, Random, Stopped};

pub struct RuinRecreate<'a> {
    incumbent: &'a Incumbent<'a>,
    repacker: Repacker<'a>,
    /// The incumbent's cost when the search last started from it.
    to_beat: Option<f64>,
    /// The layouts that stay as they are, and the sheets that may change.
    fixed: Vec<Layout>,
    draft: Draft,
    /// The money that a unit of value stands for.
    price: f64,
    /// What an unplaced part's value gains with each move, as a share of its worth.
    growth: f64,
    /// The least worth that has been unplaced since the start.
    least_unplaced: f64,
}

impl<'a> RuinRecreate<'a> {
    pub fn new(model: &'a Model<'a>, incumbent: &'a Incumbent<'a>, random: Random) -> Self {
        let (to_beat, fixed, draft, price, growth, least_unplaced) = Default::default();
        let repacker = Repacker::new(model, random);
        Self { incumbent, repacker, to_beat, fixed, draft, price, growth, least_unplaced }
    }

    /// Tries one move.
    pub fn step(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let model = self.repacker.model;
        if self.to_beat != Some(self.incumbent.cost()) || self.draft.unplaced.is_empty() {
            self.restart(budget)?;
        }
        let (draft, price) = (&mut self.draft, self.price);
        self.repacker.in_turn(budget, |repacker, squeezes, budget| {
            budget.spend(STEPS_PER_MOVE + STEPS_PER_CONTAINER * model.containers.len() as u64)?;
            let most = if squeezes { MOST_SHEETS } else { MOST_REFILLED };
            let sheets = draw_sheets(&mut draft.sheets, most, model, &mut repacker.random);
            let kept = draft.sheets.len() - sheets.len();
            let mut next = Draft {
                sheets,
                unplaced: draft.unplaced.clone(),
                allowance: draft.allowance.clone(),
            };
            let (penalty, parts) = (next.penalty(price, repacker), next.part_count());
            next.vary(squeezes, repacker, budget)?;
            debug_assert_eq!(next.part_count(), parts);
            if next.penalty(price, repacker) <= penalty || next.unplaced.is_empty() {
                draft.sheets.splice(kept.., next.sheets);
                (draft.unplaced, draft.allowance) = (next.unplaced, next.allowance);
            }
            Ok(())
        })?;
        self.revalue();
        let left = self.draft.unplaced.worth(model);
        if left < self.least_unplaced {
            self.least_unplaced = left;
            self.offer(budget)?;
        }
        Ok(())
    }

    /// Starts from the incumbent, less the sheet whose parts are dearest.
    fn restart(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let (model, to_beat) = (self.repacker.model, self.incumbent.cost());
        let best = self.incumbent.best();
        let (mut allowance, mut missing, mut area) =
            (Allowance::below(to_beat, model), best.missing(model), 0.0);
        for layout in &best.layouts {
            allowance.take(layout.container, layout.repeat, model);
            area += layout.repeat as f64 * layout.area(model);
        }
        for (part_type, count) in missing.iter_mut().enumerate().filter(|(_, count)| **count > 0) {
            *count *= u64::from(model.fits_available_container(part_type));
        }
        self.fixed = best.layouts.iter().rev().cloned().collect();
        if let [_emptiest, others @ ..] = &mut self.fixed[..] {
            others.shuffle(&mut self.repacker.random);
        }
        let mut sheets = Vec::new();
        for layout in self.fixed.iter_mut().take(MOST_OPEN_LAYOUTS) {
            let copies = layout.repeat.min(OPEN_COPIES);
            layout.repeat -= copies;
            sheets.extend((0..copies).map(|_| Layout { repeat: 1, ..layout.clone() }));
        }
        self.fixed.retain(|layout| layout.repeat > 0);
        let price = |sheet: &Layout| model.containers[sheet.container].cost / sheet.area(model);
        sheets.sort_by(|a, b| price(a).total_cmp(&price(b)));
        self.draft = Draft { sheets, unplaced: Unplaced::of(&missing), allowance };
        if to_beat.is_finite() {
            self.draft.close_last(model);
        }
        self.to_beat = Some(to_beat);
        self.price = (MARKUP * to_beat / area).max(f64::MIN_POSITIVE);
        self.growth = VALUE_GROWTH / self.draft.part_count().max(1) as f64;
        self.least_unplaced = self.draft.unplaced.worth(model);
        self.charge_for_all_parts(budget)
    }

    /// Unplaced part types gain value, and now and then all fall back towards their worth.
    fn revalue(&mut self) {
        let Repacker { model, values, random, .. } = &mut self.repacker;
        for (part_type, _) in self.draft.unplaced.counts() {
            values[part_type] += self.growth * model.part_types[part_type].worth;
        }
        if random.random_range(0..values.len()) == 0 {
            let kept = (1.0 - self.growth * VALUE_DECAY).powi(values.len() as i32);
            for (value, part_type) in values.iter_mut().zip(&model.part_types) {
                *value = part_type.worth + kept * (*value - part_type.worth);
            }
        }
    }

    /// Offers the sheets in use, with the unplaced parts on further sheets at any cost.
    fn offer(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let mut draft = self.draft.clone();
        draft.allowance.money = f64::INFINITY;
        if !draft.unplaced.is_empty() {
            draft.open_sheets(&mut self.repacker, budget)?;
        }
        self.incumbent.offer(Solution { layouts: [&self.fixed[..], &draft.sheets].concat() });
        self.charge_for_all_parts(budget)
    }

    fn charge_for_all_parts(&self, budget: &Budget) -> Result<(), Stopped> {
        let fixed: usize = self.fixed.iter().map(|layout| layout.parts.len()).sum();
        budget.spend(STEPS_PER_PART * (fixed as u64 + self.draft.part_count()))
    }
}

/// Moves up to `most` random sheets to the end of the list, and returns copies of them. Few sheets
/// are likelier than many, and of two sheets the one with more free area is taken.
fn draw_sheets(
    sheets: &mut [Layout],
    most: usize,
    model: &Model,
    random: &mut Random,
) -> Vec<Layout> {
    let count = 1 + (random.random::<f64>().powi(FEW_SHEETS_POWER) * most as f64) as usize;
    let first = sheets.len().saturating_sub(count);
    for end in (first..sheets.len()).rev() {
        let [a, b] = [(); 2].map(|()| random.random_range(0..=end));
        let freer = if sheets[a].free_area(model) > sheets[b].free_area(model) { a } else { b };
        sheets.swap(freer, end);
    }
    sheets[first..].to_vec()
}
