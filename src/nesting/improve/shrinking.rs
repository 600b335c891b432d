//! Overlap minimisation, after Umetani and others (2009), Elkeran (2013) and the solver sparrow
//! (Gardeyn, Vanden Berghe and Wauters, 2025): shrink the stock, let the parts overlap, and get rid
//! of the overlap.
//!
//! `separate` moves single parts anywhere until little overlap is left, and `compact` moves them
//! all a little until none is. Only what `compact` has made valid is ever offered as a plan.

use std::sync::Arc;

use rand::RngExt;

use super::parameters::{
    ATTEMPTS, ATTEMPTS_TIMES_ITEMS, COMPACTED_RANKS, FINISH_FROM, FINISHING_PATIENCE,
    FINISHING_SHRINK, GREED, LEAST_SHRINK, MOST_SHRINK, PATIENCE, SHRINK_DECAY, SHRINK_GROWTH,
    STEPS_PER_PART, STEPS_PER_WINDOW, WINDOW_ATTEMPTS,
};
use super::{compaction::compact, nest::Nest, separation::separate, window::Window};
use crate::nesting::incumbent::Incumbent;
use crate::nesting::model::{Model, Resolution, Solution};
use crate::search::{Budget, Random, Search, Stopped};

/// Runs on all threads, which share nothing but the incumbent, until that is settled or the time is
/// up.
pub fn minimise_overlap(model: &Model, incumbent: &Incumbent, search: &Search) {
    search.in_parallel(&search.budget, |thread, budget| {
        Worker::new(model, incumbent, search, thread).run(budget)
    });
}

/// One line of search.
pub(super) struct Worker<'a> {
    model: &'a Model<'a>,
    incumbent: &'a Incumbent<'a>,
    /// The whole search's budget, which tells how far along it is.
    schedule: &'a Budget,
    random: Random,
    /// How far the end moves in, as a share of the length that the parts would fill.
    shrink: f64,
}

impl<'a> Worker<'a> {
    pub fn new(
        model: &'a Model<'a>,
        incumbent: &'a Incumbent<'a>,
        search: &'a Search,
        stream: u64,
    ) -> Self {
        let (schedule, random) = (&search.budget, search.random(stream));
        Self { model, incumbent, schedule, random, shrink: MOST_SHRINK }
    }

    /// Goes on from whichever solution is the best.
    pub fn run(&mut self, budget: &Budget) -> Result<(), Stopped> {
        while !self.incumbent.is_settled() {
            let (incumbent, start) = (self.incumbent, self.incumbent.best());
            let Some(window) = self.window(&start, budget)? else { break };
            let outdated = || !Arc::ptr_eq(&incumbent.best(), &start);
            if let Some(better) = self.improve(&window, outdated, budget)? {
                incumbent.offer(window.merge(&better));
            }
        }
        Ok(())
    }

    /// Goes on from its `own` solution, even where the incumbent is better, while it has
    /// `failures_left`.
    pub fn pursue(
        &mut self,
        own: &mut Solution,
        mut failures_left: usize,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        while failures_left > 0 && !self.incumbent.is_settled() {
            let Some(window) = self.window(own, budget)? else { break };
            if let Some(better) = self.improve(&window, || false, budget)? {
                *own = window.merge(&better);
                own.tidy(self.model);
                self.incumbent.offer(own.clone());
            } else {
                failures_left -= 1;
            }
        }
        Ok(())
    }

    fn window(&mut self, start: &Solution, budget: &Budget) -> Result<Option<Window<'a>>, Stopped> {
        let parts: usize = start.layouts.iter().map(|layout| layout.parts.len()).sum();
        budget.spend(STEPS_PER_WINDOW + STEPS_PER_PART * parts as u64)?;
        Ok(Window::choose(self.model, start, &mut self.random))
    }

    /// Tries for a valid nest that beats the window's. After a failure, it perturbs one of the
    /// failures with the least overlap and tries again from there.
    fn improve(
        &mut self,
        window: &Window<'a>,
        outdated: impl Fn() -> bool,
        budget: &Budget,
    ) -> Result<Option<Nest<'a>>, Stopped> {
        let finishing = self.finishing().filter(|_| !window.must_fit);
        let (shrink, resolution, patience, attempts) = match finishing {
            Some(done) => {
                (FINISHING_SHRINK * (1.05 - done), Resolution::Fine, FINISHING_PATIENCE, 1)
            }
            None if window.is_whole => {
                let attempts = ATTEMPTS_TIMES_ITEMS / window.nest.items.len().max(1);
                (
                    self.shrink,
                    Resolution::Coarse,
                    PATIENCE,
                    attempts.clamp(ATTEMPTS[0], ATTEMPTS[1]),
                )
            }
            None => (self.shrink, Resolution::Coarse, PATIENCE, WINDOW_ATTEMPTS),
        };
        let Some(mut nest) = self.shrunk(window, shrink) else { return Ok(None) };
        let mut failures: Vec<(f32, Nest)> = Vec::new();
        for attempt in 0..attempts {
            let overlap = separate(&mut nest, resolution, patience, &mut self.random, budget)?;
            if attempt == 0 {
                let change = if overlap == 0.0 { SHRINK_GROWTH } else { SHRINK_DECAY };
                self.shrink = (self.shrink * change).clamp(LEAST_SHRINK, MOST_SHRINK);
            }
            let rank = failures.partition_point(|(other, _)| *other < overlap);
            if rank < COMPACTED_RANKS && compact(&mut nest, window.to_beat, budget)? {
                return Ok(Some(nest));
            }
            if outdated() || self.finishing().is_some() {
                break;
            }
            failures.insert(rank, (overlap, nest));
            let share = self.random.random::<f64>().powi(GREED);
            nest = failures[(share * failures.len() as f64) as usize].1.clone();
            nest.perturb(&mut self.random);
        }
        Ok(None)
    }

    /// How far along the finish is, once it has begun.
    fn finishing(&self) -> Option<f64> {
        Some((self.schedule.fraction_used() - FINISH_FROM) / (1.0 - FINISH_FROM))
            .filter(|&done| done > 0.0)
    }

    /// The window's nest with a shorter open bin, unless it cannot be any shorter.
    fn shrunk(&mut self, window: &Window<'a>, shrink: f64) -> Option<Nest<'a>> {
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
        let area: f64 = items.iter().map(|item| item.part.type_in(model).area).sum();
        let elsewhere: f64 = bins[1..].iter().map(|bin| bin.room.size().element_product()).sum();
        let end = (length - shrink * length.max(area / room.size().y))
            .max((area - elsewhere) / room.size().y)
            .max(0.0);
        ending_at(end).or_else(|| {
            // Some part is longer than that, and has nowhere else to go.
            let open = items.iter().filter(|item| item.bin == 0);
            let end =
                open.map(|item| model.least_length(item.part.part_type, room)).fold(end, f64::max);
            Some(end).filter(|&end| end < window.to_beat).and_then(ending_at)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nesting::job::Polygon;
    use crate::nesting::model::{Layout, Placement};
    use crate::nesting::testing::{on_strip, part};

    #[test]
    fn a_runner_tightens_its_own_solution_though_the_incumbent_is_shorter() {
        let job = on_strip(11.0, vec![part(Polygon::rectangle(10.0, 10.0), 3)]);
        let (model, search) = (&Model::new(&job), &Search::with_work_limit(20_000));
        let spaced = |pitch: f64| {
            let corner = model.part_types[0].extent(0).min;
            let at = |number| glam::DVec2::X * pitch * f64::from(number) - corner;
            let parts = (0..3).map(|number| Placement { part_type: 0, pose: 0, at: at(number) });
            Solution { layouts: vec![Layout { parts: parts.collect(), ..Layout::empty(0) }] }
        };
        let incumbent = &Incumbent::new(model, false, search, &|_| {});
        assert!(incumbent.offer(spaced(10.0)));
        let mut own = spaced(20.0);
        let _ = Worker::new(model, incumbent, search, 0).pursue(&mut own, 1, &search.budget);
        assert!(own.score(model).cost < 30.01);
    }
}
