//! Finds a better place for one item: sample the bins and its own neighbourhood, then descend from
//! the best sample and from where it is.

use std::f32::consts::TAU;

use glam::{DVec2, Vec2};
use rand::{Rng, RngExt};

use super::field::{Field, Probe};
use super::nest::{Item, Nest};
use crate::nesting::arrangement::Placed;
use crate::nesting::geometry::{LANES, Lanes};
use crate::nesting::kind::Grain;
use crate::nesting::pose::turns_finely;
use crate::search::Random;

/// Many cheap moves do better than fewer thorough ones.
const FAR_SAMPLES: usize = 30;
const NEAR_SAMPLES: usize = 8;
/// A sample is dropped as soon as it costs this many times what staying would.
const SAMPLE_HANDICAP: f32 = 3.0;
/// Sampling this many part sizes past the range puts some samples right against the edges.
const OVERREACH: f64 = 0.3;
/// The first and the last step of a descent, in part sizes.
const STEPS_FROM_HERE: [f32; 2] = [0.08, 0.01];
const STEPS_FROM_SAMPLE: [f32; 2] = [0.2, 0.03];
const STEPS_TO_FINISH: [f32; 2] = [0.015, 0.002];
/// A move must bring the cost down to this share.
const WORTHWHILE: f32 = 0.995;
const MOST_MOVES: usize = 30;

pub struct Relocation<'n, 'a> {
    pub nest: &'n Nest<'a>,
    pub field: &'n mut Field<'a>,
    pub random: &'n mut Random,
    pub probe: Probe<'n>,
    pub grain: Grain,
}

#[derive(Clone, Copy)]
struct Spot {
    item: Item,
    cost: f32,
}

impl<'n> Relocation<'n, '_> {
    pub fn best_place(&mut self) -> Item {
        let item = self.nest.items[self.probe.item];
        let here = Spot { item, cost: self.cost(item, f32::INFINITY) };
        let mut best = self.descend(here, STEPS_FROM_HERE);
        let (mut limit, mut sampled) = (SAMPLE_HANDICAP * best.cost, None);
        for sample in 0..FAR_SAMPLES + NEAR_SAMPLES {
            if limit > 0.0
                && let Some(item) = self.sample(item, sample >= FAR_SAMPLES)
            {
                let cost = self.cost(item, limit);
                if cost < limit {
                    (limit, sampled) = (cost, Some(Spot { item, cost }));
                }
            }
        }
        if let Some(rival) = sampled
            .map(|spot| self.descend(spot, STEPS_FROM_SAMPLE))
            .filter(|rival| rival.cost < best.cost)
        {
            best = rival;
        }
        self.descend(best, STEPS_TO_FINISH).item
    }

    fn probe_for(&self, part: Placed) -> Probe<'n> {
        Probe { shape: self.nest.model.kinds[part.kind].shape(part.pose, self.grain), ..self.probe }
    }

    fn cost(&mut self, item: Item, limit: f32) -> f32 {
        self.field.cost(&self.probe_for(item.part), item.part.at.as_vec2(), limit)
    }

    fn sample(&mut self, item: Item, nearby: bool) -> Option<Item> {
        let kind = &self.nest.model.kinds[item.part.kind];
        let [x, y, pose, bin] =
            bytemuck::cast::<u64, [u16; 4]>(self.random.next_u64().to_le()).map(u16::from_le);
        let pick = |bits: u16, count: usize| (usize::from(bits) * count) >> u16::BITS;
        // A part that turns finely tries its resting angles half of the time.
        let pose = if pose % 2 == 0 {
            kind.main_poses[pick(pose, kind.main_poses.len())]
        } else {
            pick(pose, kind.poses.len())
        };
        let bin = if nearby { item.bin } else { pick(bin, self.nest.bins.len()) };
        let range = self.nest.positions(item.part.kind, pose, bin)?;
        let spread = DVec2::new(x.into(), y.into()) / f64::from(u16::MAX) - 0.5;
        let at = if nearby {
            item.part.at + spread * kind.size
        } else {
            range.min.midpoint(range.max) + spread * (range.size() + kind.size * OVERREACH)
        };
        Some(Item { part: Placed { pose, at: range.clamp(at), ..item.part }, bin })
    }

    /// A pattern search in eight directions at once, whose step halves when none is better.
    fn descend(&mut self, mut spot: Spot, steps: [f32; 2]) -> Spot {
        let size = self.nest.model.kinds[spot.item.part.kind].size as f32;
        let [mut step, last_step] = steps.map(|step| step * size);
        let mut heading = Vec2::X;
        for _ in 0..MOST_MOVES {
            let Item { part, bin } = spot.item;
            let Some(range) = self
                .nest
                .positions(part.kind, part.pose, bin)
                .filter(|_| spot.cost > 0.0 && step >= last_step)
            else {
                break;
            };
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
            let costs =
                self.field.costs_around(&self.probe_for(part), part.at.as_vec2(), &offsets, step);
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
        let kind =
            Some(&self.nest.model.kinds[part.kind]).filter(|kind| turns_finely(kind.part))?;
        let count = kind.poses.len();
        let by = (step / kind.size as f32 / TAU * count as f32) as usize % count + 1;
        [by, count - by].into_iter().find_map(|by| {
            let pose = (part.pose + by) % count;
            let item = Item {
                part: Placed {
                    pose,
                    at: self.nest.positions(part.kind, pose, bin)?.clamp(part.at),
                    ..part
                },
                bin,
            };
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
