//! Finds a better place for one item, as sparrow does: sample places, then descend from the best
//! sample and from where the item is.

use std::f32::consts::TAU;

use glam::Vec2;
use rand::RngExt;

use super::collisions::{Collisions, Mover};
use super::parameters::{MOST_MOVES, SAMPLE_HANDICAP, SAMPLES, STRIDES_OF_SWAP, SWAP_POSES};
use super::parameters::{STRIDES_FROM_HERE, STRIDES_FROM_SAMPLE, STRIDES_TO_FINISH, WORTHWHILE};
use super::samples::Sampler;
use crate::nesting::geometry::{LANES, Lanes};
use crate::nesting::improve::nest::{Item, Nest};
use crate::nesting::model::{Placement, Resolution, turns_finely};
use crate::search::Random;

pub struct Relocation<'n, 'a> {
    pub nest: &'n Nest<'a>,
    pub collisions: &'n mut Collisions<'a>,
    pub random: &'n mut Random,
    pub mover: Mover<'n>,
    pub resolution: Resolution,
}

#[derive(Clone, Copy)]
pub struct Spot {
    pub item: Item,
    pub cost: f32,
}

impl<'n> Relocation<'n, '_> {
    pub fn best_place(&mut self, sampler: &Sampler) -> Item {
        let item = self.nest.items[self.mover.item];
        let here = Spot { item, cost: self.cost(item, f32::INFINITY) };
        let best = self.descend(here, STRIDES_FROM_HERE);
        let (nest, moved) = (self.nest, self.mover.item);
        let sampled = self.cheapest(SAMPLES, best.cost, |number, random| {
            sampler.sample(number, nest, moved, random)
        });
        let rival = sampled.map(|spot| self.descend(spot, STRIDES_FROM_SAMPLE));
        self.descend(
            rival.filter(|rival| rival.cost < best.cost).unwrap_or(best),
            STRIDES_TO_FINISH,
        )
        .item
    }

    /// A spot that costs less than `most`, about where the `other` item was.
    pub fn in_place_of(&mut self, other: Item, most: f32) -> Option<Spot> {
        let (model, own) = (self.nest.model, self.nest.items[self.mover.item].part);
        let (part_type, vacated) = (own.type_in(model), other.part.extent(model));
        let (nest, poses) = (self.nest, &part_type.main_poses);
        let first = self.random.random_range(0..poses.len());
        let centred = self.cheapest(poses.len().min(SWAP_POSES), most, |number, _| {
            let pose = poses[(first + number) % poses.len()];
            let extent = part_type.extent(pose);
            let at = vacated.min.midpoint(vacated.max) - extent.min.midpoint(extent.max);
            nest.within(Placement { pose, at, ..own }, other.bin)
        });
        Some(self.descend(centred?, STRIDES_OF_SWAP)).filter(|spot| spot.cost < most)
    }

    /// The cheapest of `count` samples, if a descent could bring it below the cost `to_beat`.
    fn cheapest(
        &mut self,
        count: usize,
        to_beat: f32,
        mut sample: impl FnMut(usize, &mut Random) -> Option<Item>,
    ) -> Option<Spot> {
        let (mut limit, mut best) = (SAMPLE_HANDICAP * to_beat, None);
        for number in 0..count {
            if limit > 0.0
                && let Some(item) = sample(number, self.random)
            {
                let cost = self.cost(item, limit);
                if cost < limit {
                    (limit, best) = (cost, Some(Spot { item, cost }));
                }
            }
        }
        best
    }

    fn mover_for(&self, part: Placement) -> Mover<'n> {
        Mover { shape: part.shape(self.nest.model, self.resolution), ..self.mover }
    }

    fn cost(&mut self, item: Item, limit: f32) -> f32 {
        self.collisions.cost(&self.mover_for(item.part), item.part.at.as_vec2(), limit)
    }

    /// A pattern search in eight directions at once, whose step halves when none is better.
    fn descend(&mut self, mut spot: Spot, steps: [f32; 2]) -> Spot {
        let size = spot.item.part.type_in(self.nest.model).size as f32;
        let [mut step, last_step] = steps.map(|step| step * size);
        let mut heading = Vec2::X;
        for _ in 0..MOST_MOVES {
            let Item { part, bin } = spot.item;
            let range = self.nest.positions(part.part_type, part.pose, bin);
            let Some(range) = range.filter(|_| spot.cost > 0.0 && step >= last_step) else { break };
            let low = (range.min - part.at).as_vec2();
            let high = (range.max - part.at).as_vec2();
            let along = heading * step;
            let offsets: [Lanes; 2] = [
                std::array::from_fn(|lane| {
                    (along.x * COMPASS[0][lane] - along.y * COMPASS[1][lane]).max(low.x).min(high.x)
                }),
                std::array::from_fn(|lane| {
                    (along.y * COMPASS[0][lane] + along.x * COMPASS[1][lane]).max(low.y).min(high.y)
                }),
            ];
            let costs = self.collisions.costs_around(
                &self.mover_for(part),
                part.at.as_vec2(),
                &offsets,
                step,
            );
            let lane = (1..LANES)
                .fold(0, |best, lane| if costs[lane] < costs[best] { lane } else { best });
            if costs[lane] < spot.cost * WORTHWHILE {
                spot.item.part.at =
                    range.clamp(part.at + Vec2::new(offsets[0][lane], offsets[1][lane]).as_dvec2());
                spot.cost = costs[lane];
            } else if let Some(turned) = self.turned(spot, step) {
                spot = turned;
            } else {
                step /= 2.0;
                // Upright edges call for upright moves, and slanted gaps for any other.
                heading = if self.random.random_bool(0.5) {
                    Vec2::X
                } else {
                    Vec2::from_angle(self.random.random::<f32>() * TAU)
                };
            }
        }
        spot
    }

    /// A better spot at an angle that moves the part's edge by about `step`, if it turns finely.
    fn turned(&mut self, spot: Spot, step: f32) -> Option<Spot> {
        let Item { part, bin } = spot.item;
        let part_type =
            Some(part.type_in(self.nest.model)).filter(|part_type| turns_finely(part_type.part))?;
        let count = part_type.poses.len();
        let by = (step / part_type.size as f32 / TAU * count as f32) as usize % count + 1;
        [by, count - by].into_iter().find_map(|by| {
            let pose = (part.pose + by) % count;
            let item = self.nest.within(Placement { pose, ..part }, bin)?;
            Some(Spot { item, cost: self.cost(item, spot.cost) })
                .filter(|turned| turned.cost < spot.cost)
        })
    }
}

/// The x and the y of eight directions.
const COMPASS: [Lanes; 2] = {
    let half = std::f32::consts::FRAC_1_SQRT_2;
    [
        [-1.0, -half, 0.0, half, 1.0, half, 0.0, -half],
        [0.0, -half, -1.0, -half, 0.0, half, 1.0, half],
    ]
};
