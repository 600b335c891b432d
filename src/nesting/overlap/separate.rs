//! Guided local search on overlap: move each overlapping item to its cheapest place, then make the
//! pairs that still overlap dearer, so that the search cannot stay where it is stuck.

use rand::seq::SliceRandom;

use super::field::{Field, Probe};
use super::nest::{Item, Nest};
use super::relocate::Relocation;
use crate::nesting::kind::Grain;
use crate::search::{Budget, Random, Stopped};

/// A round makes progress if it brings the least overlap down to this share.
const PROGRESS: f32 = 0.98;
/// A pair's weight grows by the first each round that it overlaps, and by up to the second more for
/// the deepest overlap. Otherwise it decays to the other part's bulk.
const LEAST_GROWTH: f32 = 1.15;
const MORE_GROWTH: f32 = 0.5;
const DECAY: f32 = 0.95;
const HEAVIEST: f32 = 1e20;
/// A part's bulk is its size over the mean, to this power.
const BULK_POWER: f64 = 1.2;
/// A probe's floor and give, in mean part sizes.
const FLOOR: f64 = 0.02;
const GIVE: f64 = 0.001;

/// Leaves `nest` with the least overlap found, and returns that overlap. It gives up after `patience`
/// rounds without progress.
pub fn separate(
    nest: &mut Nest,
    grain: Grain,
    patience: usize,
    random: &mut Random,
    budget: &Budget,
) -> Result<f32, Stopped> {
    let mut state = Separation::new(nest, grain);
    let (mut least, mut best) = (state.total(), nest.items.clone());
    let (mut stalled, mut order) = (0, Vec::new());
    while least > 0.0 && stalled < patience {
        order.clear();
        order.extend(0..nest.items.len());
        order.shuffle(random);
        for &item in &order {
            if state.row(item).iter().any(|&overlap| overlap > 0.0) {
                state.relocate(nest, item, random);
                budget.spend(
                    std::mem::take(&mut state.field.steps) + 2 * state.bodies as u64 + 1000,
                )?;
            }
        }
        budget.spend(state.overlaps.len() as u64)?;
        let total = state.total();
        stalled = if total < PROGRESS * least { 0 } else { stalled + 1 };
        if total < least {
            least = total;
            best.clone_from(&nest.items);
        }
        state.reweigh();
    }
    nest.items = best;
    Ok(least)
}

struct Separation<'a> {
    field: Field<'a>,
    grain: Grain,
    bodies: usize,
    /// Large parts are harder to get out of the way, so overlapping them counts for more.
    bulk: Vec<f32>,
    /// For each item, a row with a number for each body.
    overlaps: Vec<f32>,
    weights: Vec<f32>,
    floor: f32,
    give: f32,
}

impl<'a> Separation<'a> {
    fn new(nest: &Nest<'a>, grain: Grain) -> Self {
        let mut field = Field::new();
        nest.bodies(grain)
            .enumerate()
            .for_each(|(index, (shape, at, gap))| field.set(index, shape, at, gap));
        let items = nest.items.len();
        let bodies = nest.items.len() + nest.fixtures.len();
        let size = nest.mean_size();
        let mut bulk: Vec<f32> = nest
            .items
            .iter()
            .map(|item| (nest.model.kinds[item.part.kind].size / size).powf(BULK_POWER) as f32)
            .collect();
        bulk.resize(bodies, 1.0);
        let floor = (FLOOR * size) as f32;
        let give = (GIVE * size) as f32;
        let mut state = Self {
            field,
            grain,
            bodies,
            overlaps: vec![0.0; items * bodies],
            weights: bulk.repeat(items),
            bulk,
            floor,
            give,
        };
        (0..items).for_each(|item| state.measure(nest, item));
        state
    }

    fn row(&self, item: usize) -> &[f32] {
        &self.overlaps[item * self.bodies..][..self.bodies]
    }

    fn total(&self) -> f32 {
        let rows = self.overlaps.chunks_exact(self.bodies.max(1)).zip(&self.bulk);
        rows.map(|(row, own)| {
            own * row
                .iter()
                .zip(&self.bulk)
                .filter(|(overlap, _)| **overlap > 0.0)
                .map(|(overlap, bulk)| overlap * bulk)
                .sum::<f32>()
        })
        .sum()
    }

    fn relocate(&mut self, nest: &mut Nest<'a>, item: usize, random: &mut Random) {
        let (model, Item { part, .. }) = (nest.model, nest.items[item]);
        let weights = &self.weights[item * self.bodies..][..self.bodies];
        let probe = Probe {
            item,
            shape: model.kinds[part.kind].shape(part.pose, self.grain),
            weights,
            floor: self.floor,
            give: self.give,
        };
        let moved = Relocation { nest, field: &mut self.field, random, probe, grain: self.grain }
            .best_place();
        nest.items[item] = moved;
        self.field.set(
            item,
            model.kinds[part.kind].shape(moved.part.pose, self.grain),
            moved.part.at,
            model.job.spacing,
        );
        self.measure(nest, item);
    }

    fn measure(&mut self, nest: &Nest, item: usize) {
        let part = nest.items[item].part;
        let row = &mut self.overlaps[item * self.bodies..][..self.bodies];
        let probe = Probe {
            item,
            shape: nest.model.kinds[part.kind].shape(part.pose, self.grain),
            weights: &[],
            floor: self.floor,
            give: self.give,
        };
        row.fill(0.0);
        self.field.add_overlaps(&probe, part.at.as_vec2(), row);
        for other in 0..nest.items.len() {
            self.overlaps[other * self.bodies + item] = self.overlaps[item * self.bodies + other];
        }
    }

    fn reweigh(&mut self) {
        let deepest = self
            .overlaps
            .iter()
            .fold(f32::MIN_POSITIVE, |most, &overlap| if overlap > most { overlap } else { most });
        let more_growth = MORE_GROWTH / deepest;
        for (weights, overlaps) in
            self.weights.chunks_exact_mut(self.bodies).zip(self.overlaps.chunks_exact(self.bodies))
        {
            for ((weight, &overlap), &bulk) in weights.iter_mut().zip(overlaps).zip(&self.bulk) {
                *weight = (*weight
                    * if overlap > 0.0 { LEAST_GROWTH + more_growth * overlap } else { DECAY })
                .max(bulk)
                .min(HEAVIEST);
            }
        }
    }
}
