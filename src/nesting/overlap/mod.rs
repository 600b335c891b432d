//! The default search: pull the end of the stock in, let the parts overlap, and get rid of the overlap.
//!
//! `separate` moves single parts anywhere until little overlap is left, and `press` moves them all
//! a little until none is. Only what `press` has made valid is ever offered as a plan.

mod descent;
mod field;
mod nest;
mod press;
mod relocate;
mod separate;
mod window;

use std::sync::Arc;

use nest::Nest;
use press::press;
use rand::RngExt;
use separate::separate;
use window::Window;

use super::model::Model;
use super::record::Record;
use crate::search::{Budget, Random, Stopped};

/// One thread's search.
pub struct Worker<'a> {
    model: &'a Model<'a>,
    record: &'a Record<'a>,
    /// The whole solve's, which tells how far along it is.
    schedule: &'a Budget,
    budget: &'a Budget,
    random: Random,
    /// How far the end is pulled in, as a share of the length that the parts would fill.
    pull: f64,
}

impl<'a> Worker<'a> {
    pub fn new(
        model: &'a Model<'a>,
        record: &'a Record<'a>,
        schedule: &'a Budget,
        budget: &'a Budget,
        random: Random,
    ) -> Self {
        Self { model, record, schedule, budget, random, pull: 0.03f64 }
    }

    pub fn run(&mut self) -> Result<(), Stopped> {
        while !self.record.is_settled() {
            let (start, _) = self.record.best();
            let Some(window) = Window::choose(self.model, &start, &mut self.random) else { break };
            self.budget.spend(
                start.fillings.iter().map(|filling| 200 * filling.parts.len() as u64).sum::<u64>()
                    + 1000,
            )?;
            let outdated = || !Arc::ptr_eq(&self.record.best().0, &start);
            if let Some(better) = self.improve(&window, outdated)? {
                self.record.offer(window.merge(&better));
            }
        }
        Ok(())
    }

    /// Tries for a valid nest that beats the window's, shaking up the least overlapping failures.
    fn improve(
        &mut self,
        window: &Window<'a>,
        outdated: impl Fn() -> bool,
    ) -> Result<Option<Nest<'a>>, Stopped> {
        let late = ((self.schedule.fraction_used() - 0.85f64) / (1.0 - 0.85f64)).max(0.0);
        let pull = if late > 0.0 { 0.002f64 * (1.05 - late) } else { self.pull };
        let mut nest = window.nest.clone();
        let room = nest.bins[0].room;
        let area: f64 = nest.items.iter().map(|item| self.model.kinds[item.part.kind].area).sum();
        let elsewhere: f64 =
            nest.bins[1..].iter().map(|bin| bin.room.size().element_product()).sum();
        let (length, shortest) = (nest.length(), (area - elsewhere) / room.size().y);
        let must_fit = window.to_beat > room.max.x;
        let bold = late == 0.0 && self.random.random_bool(0.0f64);
        let pulled = length - if bold { 0.1 } else { pull } * length.max(area / room.size().y);
        let mut target = if must_fit { room.max.x } else { pulled.max(shortest).max(0.0) };
        let split = self.random.random::<f64>() * length;
        if !nest.shorten(target, split) {
            // Some part is longer than that and has nowhere else to go.
            let longest = |item: &nest::Item| {
                self.model
                    .fitting_poses(item.part.kind, room)
                    .iter()
                    .map(|&(pose, _)| self.model.kinds[item.part.kind].extent(pose).size().x)
                    .fold(f64::INFINITY, f64::min)
            };
            nest = window.nest.clone();
            target =
                nest.items.iter().filter(|item| item.bin == 0).map(longest).fold(target, f64::max);
            if must_fit || target >= window.to_beat || !nest.shorten(target, split) {
                return Ok(None);
            }
        }
        let attempts = if late > 0.0 {
            1
        } else if window.is_whole {
            30
        } else {
            2
        };
        let patience = if late > 0.0 { 50.0f64 } else { 100.0f64 } as usize;
        let mut failures: Vec<(f32, Nest)> = Vec::new();
        for attempt in 0..attempts {
            let overlap = separate(&mut nest, patience, &mut self.random, self.budget)?;
            let rank = failures.partition_point(|(other, _)| *other <= overlap);
            let pressed = rank as f64 <= 2.0f64 && press(&mut nest, window.to_beat, self.budget)?;
            if overlap == 0.0 && attempt == 0 {
                self.pull = (self.pull * 1.5).min(0.03f64);
            } else if attempt == 0 {
                self.pull = (self.pull * 0.6f64).max(0.003f64);
            }
            if pressed {
                return Ok(Some(nest));
            }
            if outdated() || late == 0.0 && self.schedule.fraction_used() > 0.85f64 {
                break;
            }
            failures.insert(rank, (overlap, nest));
            nest = failures
                [(self.random.random::<f64>().powf(3.0f64) * failures.len() as f64) as usize]
                .1
                .clone();
            self.shake(&mut nest);
        }
        Ok(None)
    }

    /// Swaps two large parts of different kinds.
    fn shake(&mut self, nest: &mut Nest) {
        let size = |index: usize| self.model.kinds[nest.items[index].part.kind].size;
        let mut draw = || {
            (0..2)
                .map(|_| self.random.random_range(0..nest.items.len()))
                .max_by(|&a, &b| size(a).total_cmp(&size(b)))
                .unwrap_or(0)
        };
        let first = draw();
        let second = (0..8)
            .map(|_| draw())
            .find(|&other| nest.items[other].part.kind != nest.items[first].part.kind)
            .unwrap_or_else(draw);
        let (a, b) = (nest.items[first], nest.items[second]);
        for (index, place) in [(first, b), (second, a)] {
            (nest.items[index].part.at, nest.items[index].bin) = (place.part.at, place.bin);
            if !nest.confine(index) {
                (nest.items[first], nest.items[second]) = (a, b);
                return;
            }
        }
    }
}
