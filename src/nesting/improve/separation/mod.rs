//! Separation by guided local search, as in Umetani and others (2009) and in sparrow: move each
//! overlapping item to its cheapest place, then raise the weights of the pairs that still overlap,
//! so that the search cannot stay in a local minimum. An item that finds no free place may trade
//! places with another, which no single move of either would start.
//!
//! It works in single precision and ignores shallow overlaps, so its result is never a plan by
//! itself.

mod collisions;
mod conflicts;
mod parameters;
mod relocate;
mod samples;
#[cfg(test)]
mod tests;

use collisions::{Collisions, Margins, Mover};
use conflicts::Conflicts;
use parameters::{BASE_DEPTH, BULK_POWER, IGNORED_DEPTH, PARTNER_AREAS, PARTNER_DRAWS, PROGRESS};
use parameters::{STEPS_PER_BODY, STEPS_PER_RELOCATION, STEPS_PER_SWAP, SWAP_CHANCE};
use rand::RngExt;
use rand::seq::SliceRandom;
use relocate::Relocation;
use samples::Sampler;

use super::nest::{Item, Nest};
use crate::nesting::model::Resolution;
use crate::search::{Budget, Random, Stopped};

/// Leaves `nest` with the least overlap found, and returns that overlap. It gives up after
/// `patience` rounds without progress.
pub fn separate(
    nest: &mut Nest,
    resolution: Resolution,
    patience: usize,
    random: &mut Random,
    budget: &Budget,
) -> Result<f32, Stopped> {
    let mut state = Separation::new(nest, resolution);
    let mut sampler = Sampler::new(nest, resolution);
    let (mut least, mut best) = (state.conflicts.total(), nest.items.clone());
    let (mut stalled, mut order) = (0, Vec::from_iter(0..nest.items.len()));
    let bodies = state.measured.len() as u64;
    while least > 0.0 && stalled < patience {
        order.shuffle(random);
        for &item in &order {
            if !state.conflicts.involve(item) {
                continue;
            }
            sampler.look_for_gaps(nest, &mut state.collisions, random);
            let moved = state.relocation(nest, item, random).best_place(&sampler);
            state.place(nest, item, moved);
            state.measure(nest, item);
            if state.conflicts.involve(item) && random.random_bool(SWAP_CHANCE) {
                state.try_swap(nest, item, random);
            }
            let steps = STEPS_PER_RELOCATION + STEPS_PER_BODY * bodies;
            budget.spend(steps + std::mem::take(&mut state.collisions.steps))?;
        }
        budget.spend(order.len() as u64 * bodies / 2)?;
        let total = state.conflicts.total();
        stalled = if total < PROGRESS * least { 0 } else { stalled + 1 };
        if total < least {
            least = total;
            best.clone_from(&nest.items);
        }
        state.conflicts.reweigh();
    }
    debug_assert!(state.is_up_to_date(nest));
    nest.items = best;
    Ok(least)
}

/// How much each item overlaps the other bodies.
pub fn overlaps(nest: &Nest, resolution: Resolution) -> Vec<f32> {
    let conflicts = Separation::new(nest, resolution).conflicts;
    (0..nest.items.len()).map(|item| conflicts.overlaps(item).iter().sum()).collect()
}

struct Separation<'a> {
    collisions: Collisions<'a>,
    conflicts: Conflicts,
    resolution: Resolution,
    margins: Margins,
    /// The overlaps of the item last measured, with each body.
    measured: Vec<f32>,
}

impl<'a> Separation<'a> {
    fn new(nest: &Nest<'a>, resolution: Resolution) -> Self {
        let mut collisions = Collisions::new();
        for (index, (shape, at, gap)) in nest.bodies(resolution).enumerate() {
            collisions.set(index, shape, at, gap);
        }
        let items = nest.items.len();
        let bodies = nest.items.len() + nest.fixtures.len();
        let size = nest.mean_size();
        let bulk =
            |item: &Item| (item.part.type_in(nest.model).size / size).powf(BULK_POWER) as f32;
        let mut bulk: Vec<f32> = nest.items.iter().map(bulk).collect();
        bulk.resize(bodies, 1.0);
        let margins =
            Margins { base: (BASE_DEPTH * size) as f32, ignored: (IGNORED_DEPTH * size) as f32 };
        let (conflicts, measured) = (Conflicts::new(items, bulk), vec![0.0; bodies]);
        let mut state = Self { collisions, conflicts, resolution, margins, measured };
        (0..items).for_each(|item| state.measure(nest, item));
        state
    }

    /// Whether measuring everything afresh finds the same overlaps. A pair of pieces that just
    /// touches can round either way, so only overlaps of many times the base depth must show in
    /// both.
    fn is_up_to_date(&self, nest: &Nest<'a>) -> bool {
        let fresh = Self::new(nest, self.resolution).conflicts;
        let pairs = |item| self.conflicts.overlaps(item).iter().zip(fresh.overlaps(item));
        (0..nest.items.len()).flat_map(pairs).all(|(kept, &fresh)| {
            kept.min(fresh) > 0.0 || kept.max(fresh) < 10.0 * self.margins.base
        })
    }

    fn relocation<'n>(
        &'n mut self,
        nest: &'n Nest<'a>,
        item: usize,
        random: &'n mut Random,
    ) -> Relocation<'n, 'a> {
        let (resolution, weights) = (self.resolution, self.conflicts.weights(item));
        let shape = nest.items[item].part.shape(nest.model, resolution);
        let mover = Mover { item, shape, weights, margins: self.margins };
        Relocation { nest, collisions: &mut self.collisions, random, mover, resolution }
    }

    /// Has the item trade places with one of about its area, if that lowers their weighted overlap.
    fn try_swap(&mut self, nest: &mut Nest<'a>, item: usize, random: &mut Random) {
        let part = |index: usize| nest.items[index].part;
        let area = |index: usize| part(index).type_in(nest.model).area;
        let suits = |&other: &usize| {
            part(other).part_type != part(item).part_type
                && PARTNER_AREAS.contains(&(area(other) / area(item)))
        };
        let mut draws = (0..PARTNER_DRAWS).map(|_| random.random_range(0..nest.items.len()));
        let Some(other) = draws.find(suits) else { return };
        let before = [item, other].map(|index| (index, nest.items[index]));
        let mut allowance = self.conflicts.cost(item) + self.conflicts.cost(other);
        before.iter().for_each(|&(index, _)| self.collisions.lift(index));
        self.collisions.steps += STEPS_PER_SWAP;
        for (index, vacated) in [(item, before[1].1), (other, before[0].1)] {
            let bulk = self.conflicts.bulk(index);
            let spot = self.relocation(nest, index, random).in_place_of(vacated, allowance / bulk);
            let Some(spot) = spot else {
                return before.into_iter().for_each(|(index, old)| self.place(nest, index, old));
            };
            allowance -= spot.cost * bulk;
            self.place(nest, index, spot.item);
        }
        before.iter().for_each(|&(index, _)| self.measure(nest, index));
    }

    /// Leaves the conflicts as they were.
    fn place(&mut self, nest: &mut Nest<'a>, index: usize, item: Item) {
        nest.items[index] = item;
        let shape = item.part.shape(nest.model, self.resolution);
        self.collisions.set(index, shape, item.part.at, nest.model.job.spacing);
    }

    fn measure(&mut self, nest: &Nest, item: usize) {
        let part = nest.items[item].part;
        let shape = part.shape(nest.model, self.resolution);
        let mover = Mover { item, shape, weights: &[], margins: self.margins };
        self.measured.fill(0.0);
        self.collisions.add_overlaps(&mover, part.at.as_vec2(), &mut self.measured);
        self.conflicts.set(item, &self.measured);
    }
}
