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
mod springs;
mod window;

use std::sync::Arc;

use nest::Nest;
use press::press;
use rand::RngExt;
use separate::separate;
use window::Window;

use super::kind::Grain;
use super::model::Model;
use super::record::Record;
use crate::search::{Budget, Random, Stopped};

/// How far the end is pulled in at once. The pull grows while that is easy, and shrinks while not.
const MOST_PULL: f64 = 0.03;
const LEAST_PULL: f64 = 0.003;
const PULL_GROWTH: f64 = 1.5;
const PULL_DECAY: f64 = 0.6;
/// After this share of the budget, the search only tightens the best plan, on the fine shapes, with
/// a pull that starts here and fades.
const FINISH_FROM: f64 = 0.88;
const FINISHING_PULL: f64 = 0.002;
/// Rounds without progress that end a separation.
const PATIENCE: usize = 100;
const FINISHING_PATIENCE: usize = 50;
/// Separations at one length, on a whole arrangement and on a window of one.
const ATTEMPTS: usize = 30;
const WINDOW_ATTEMPTS: usize = 2;
/// Only a failure that is among this many with the least overlap is worth pressing.
const PRESSED_RANKS: usize = 3;
/// The higher this power, the likelier the next attempt starts from the least overlapping failure.
const GREED: i32 = 3;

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
        Self { model, record, schedule, budget, random, pull: MOST_PULL }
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
        let finishing = self.finishing().filter(|_| !window.must_fit);
        let (pull, grain, patience, attempts) = match finishing {
            Some(done) => (FINISHING_PULL * (1.05 - done), Grain::Fine, FINISHING_PATIENCE, 1),
            None => (
                self.pull,
                Grain::Coarse,
                PATIENCE,
                if window.is_whole { ATTEMPTS } else { WINDOW_ATTEMPTS },
            ),
        };
        let Some(mut nest) = self.pulled_in(window, pull) else { return Ok(None) };
        let mut failures: Vec<(f32, Nest)> = Vec::new();
        for attempt in 0..attempts {
            let overlap = separate(&mut nest, grain, patience, &mut self.random, self.budget)?;
            if attempt == 0 {
                self.pull = (self.pull * if overlap == 0.0 { PULL_GROWTH } else { PULL_DECAY })
                    .clamp(LEAST_PULL, MOST_PULL);
            }
            let rank = failures.partition_point(|(other, _)| *other < overlap);
            if rank < PRESSED_RANKS && press(&mut nest, window.to_beat, self.budget)? {
                return Ok(Some(nest));
            }
            if outdated() || self.finishing().is_some() {
                break;
            }
            failures.insert(rank, (overlap, nest));
            nest = failures
                [(self.random.random::<f64>().powi(GREED) * failures.len() as f64) as usize]
                .1
                .clone();
            self.shake(&mut nest);
        }
        Ok(None)
    }

    /// How far along the finish is, once it has begun.
    fn finishing(&self) -> Option<f64> {
        Some((self.schedule.fraction_used() - FINISH_FROM) / (1.0 - FINISH_FROM))
            .filter(|&done| done > 0.0)
    }

    /// The window's nest with a shorter open bin, unless it cannot be any shorter.
    fn pulled_in(&mut self, window: &Window<'a>, pull: f64) -> Option<Nest<'a>> {
        let Nest { model, bins, items, .. } = &window.nest;
        let (room, length) = (bins[0].room, window.nest.length());
        let split = self.random.random::<f64>() * length;
        let ending_at = |end: f64| {
            let mut nest = window.nest.clone();
            nest.shorten(end, split).then_some(nest)
        };
        if window.must_fit {
            return ending_at(room.max.x);
        }
        let area: f64 = items.iter().map(|item| model.kinds[item.part.kind].area).sum();
        let elsewhere: f64 = bins[1..].iter().map(|bin| bin.room.size().element_product()).sum();
        let end = (length - pull * length.max(area / room.size().y))
            .max((area - elsewhere) / room.size().y)
            .max(0.0);
        ending_at(end).or_else(|| {
            // Some part is longer than that, and has nowhere else to go.
            let lengths = items
                .iter()
                .filter(|item| item.bin == 0)
                .map(|item| model.least_length(item.part.kind, room));
            Some(lengths.fold(end, f64::max))
                .filter(|&end| end < window.to_beat)
                .and_then(ending_at)
        })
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
        let a = nest.items[first];
        let b = nest.items[second];
        for (index, place) in [(first, b), (second, a)] {
            (nest.items[index].part.at, nest.items[index].bin) = (place.part.at, place.bin);
            if !nest.confine(index) {
                (nest.items[first], nest.items[second]) = (a, b);
                return;
            }
        }
    }
}
