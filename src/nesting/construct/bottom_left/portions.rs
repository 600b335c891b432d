//! Fills a job of thousands of parts in portions, to place fewer parts and to use every thread.
//!
//! A portion takes the same fraction of every quantity, and its layouts are cut as many times over.
//! Its part types are dealt out to the threads by size. Each fills sheets or a stretch of strip of
//! its own, from its own share of the stock, so valid layouts add up to a valid solution. The parts
//! of their last sheets go to the next portion, with what the fraction left over.

use glam::DVec2;
use parking_lot::Mutex;

use super::parameters::{
    AMPLE_SECONDS_PER_PART, AMPLE_STOCK, LAST_SHEETS_SHARE, MOST_SHARE_TO_PLACE,
};
use super::parameters::{FEWEST_PARTS_IN_PORTION, FEWEST_SHEETS_IN_PORTION};
use super::parameters::{FEWEST_TYPES_IN_PORTIONS, FEWEST_TYPES_PER_THREAD};
use super::{Breadth, Pace, fill};
use crate::nesting::construct::sequential::{self, Demand};
use crate::nesting::model::{Container, Layout, Model, Placement, Solution};
use crate::search::{Budget, Search};

pub struct Portions<'a> {
    model: &'a Model<'a>,
    search: Search,
    /// The part types from the largest down.
    order: Vec<usize>,
    is_divisible: bool,
    /// Only then are portions repeated.
    is_short_of_time: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Portion {
    repeats: u64,
    threads: usize,
}

impl Portion {
    const ALL: Self = Self { repeats: 1, threads: 1 };
}

impl<'a> Portions<'a> {
    pub fn new(model: &'a Model<'a>, search: &Search) -> Self {
        let order = sequential::by_rank(model, |part_type| model.part_types[part_type].size);
        let (on_sheets, on_strip) = AMPLE_SECONDS_PER_PART;
        let ample = model.part_count() as f64 * if model.is_strip() { on_strip } else { on_sheets };
        let is_short_of_time = search.budget.seconds_left() < ample;
        let is_divisible = (is_short_of_time || search.threads > 1) && is_divisible(model);
        Self { model, search: search.clone(), order, is_divisible, is_short_of_time }
    }

    /// As [`super::arrange`] does, without lattices.
    pub fn arrange(&self, breadth: Breadth, budget: &Budget) -> Solution {
        let (model, mut built) = (self.model, Solution::default());
        let mut is_divided = true;
        loop {
            let left = built.missing(model);
            let portion = if is_divided { self.next(&left) } else { Portion::ALL };
            let later = self.effort(&portion.rest(&left)) / self.effort(&left).max(1.0);
            let last_sheets = if portion == Portion::ALL { 0.0 } else { LAST_SHEETS_SHARE };
            let kept_seconds = budget.seconds_left() * later.max(last_sheets);
            let shares = self.deal(portion, &left, &built.sheets_left(model));
            let filled = self.on_threads(shares, |(demand, stock)| {
                let pace = Pace::new(breadth, budget).keeping(kept_seconds);
                sequential::layouts(model, demand, stock, fill(model, &[], pace, budget))
            });
            for mut layouts in filled {
                if portion != Portion::ALL && !model.is_strip() {
                    layouts.pop_if(|last| last.repeat == 1);
                }
                layouts
                    .into_iter()
                    .for_each(|layout| add(layout, portion.repeats, &mut built, model));
            }
            if portion == Portion::ALL {
                return built;
            }
            is_divided = !budget.is_stopped() && built.missing(model) != left;
        }
    }

    /// The portion to take of the parts that are `left`.
    fn next(&self, left: &[u64]) -> Portion {
        if !self.is_divisible {
            return Portion::ALL;
        }
        let (model, parts) = (self.model, left.iter().sum::<u64>());
        let sheet = model.containers.iter().map(|container| container.area).fold(0.0, f64::max);
        // How many portions of the least size one of so many repeats would make.
        let size = |repeats: u64| {
            let counts = left.iter().map(|count| count / repeats);
            let by_parts = counts.clone().sum::<u64>() / FEWEST_PARTS_IN_PORTION;
            let by_area = area(model, counts) / (FEWEST_SHEETS_IN_PORTION * sheet);
            if model.is_strip() { by_parts } else { by_parts.min(by_area as u64) }
        };
        let to_place =
            |repeats: u64| left.iter().map(|count| count / repeats + count % repeats).sum::<u64>();
        let repeats = (2..=parts / FEWEST_PARTS_IN_PORTION)
            .take_while(|&repeats| self.is_short_of_time && size(repeats) > 0)
            .min_by_key(|&repeats| to_place(repeats))
            .filter(|&repeats| to_place(repeats) as f64 <= MOST_SHARE_TO_PLACE * parts as f64)
            .unwrap_or(1);
        let part_types = left.iter().filter(|&&count| count >= repeats).count();
        let most_threads = (part_types / FEWEST_TYPES_PER_THREAD).min(size(repeats) as usize);
        Portion { repeats, threads: self.search.threads.min(most_threads).max(1) }
    }

    /// The parts that one thread places until none is `left`.
    fn effort(&self, left: &[u64]) -> f64 {
        let portion = self.next(left);
        let parts = left.iter().map(|count| count / portion.repeats).sum::<u64>();
        let later = if portion.repeats > 1 { self.effort(&portion.rest(left)) } else { 0.0 };
        parts as f64 / portion.threads as f64 + later
    }

    /// Each thread's parts and sheets.
    fn deal(&self, portion: Portion, left: &[u64], stock: &[u64]) -> Vec<(Demand, Vec<u64>)> {
        let Portion { repeats, threads } = portion;
        let share = |thread: usize| {
            let order = self.order.iter().copied().filter(|&part_type| left[part_type] >= repeats);
            let demand = Demand {
                counts: left.iter().map(|count| count / repeats).collect(),
                order: order.skip(thread).step_by(threads).collect(),
            };
            // Odd sheets go round, so that every thread gets some of a store of remnants.
            let sheets = stock.iter().enumerate().map(|(container, sheets)| {
                let turn = ((container + thread) % threads) as u64;
                (sheets / repeats).saturating_add(turn) / threads as u64
            });
            (demand, if self.model.is_strip() { vec![1] } else { sheets.collect() })
        };
        (0..threads).map(share).collect()
    }

    /// The results are in the order of the `tasks`.
    fn on_threads<T: Send, R: Send>(&self, tasks: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        let team = Search { threads: tasks.len(), ..self.search.clone() };
        let (tasks, results) = (Mutex::new(tasks.into_iter().enumerate()), Mutex::new(Vec::new()));
        let next = || tasks.lock().next();
        // The work has its own budget, and goes on when another thread is done.
        team.in_parallel(&Budget::new(None, None), |_, _| {
            while let Some((number, task)) = next() {
                let result = work(task);
                results.lock().push((number, result));
            }
            Ok(())
        });
        let mut results = results.into_inner();
        results.sort_by_key(|&(number, _)| number);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

impl Portion {
    fn rest(self, left: &[u64]) -> Vec<u64> {
        left.iter().map(|count| count % self.repeats).collect()
    }
}

/// Stretches know nothing of locked parts, and an early portion must not use up the only sheets
/// that a later part fits.
fn is_divisible(model: &Model) -> bool {
    let containers = || model.containers.iter().filter(|container| container.available > 0);
    let needed = AMPLE_STOCK * area(model, model.demand().into_iter());
    let ample: Vec<_> =
        containers().filter(|sheet| sheet.available as f64 * sheet.area >= needed).collect();
    let is_easy = |part_type: usize| {
        let fits = |container: &Container| model.fits(part_type, container.room);
        ample.iter().copied().any(fits) || containers().all(fits) || !containers().any(fits)
    };
    model.wanted().count() >= FEWEST_TYPES_IN_PORTIONS
        && model.part_count() >= 2 * FEWEST_PARTS_IN_PORTION
        && !model.containers.iter().any(Container::has_locks)
        && (0..model.part_types.len()).all(is_easy)
}

fn area(model: &Model, counts: impl Iterator<Item = u64>) -> f64 {
    counts.zip(&model.part_types).map(|(count, part_type)| count as f64 * part_type.area).sum()
}

/// Adds a layout so many times: as further sheets, or end to end on the strip.
fn add(layout: Layout, repeats: u64, built: &mut Solution, model: &Model) {
    if !model.is_strip() {
        return built.layouts.push(Layout { repeat: layout.repeat * repeats, ..layout });
    }
    let pitch = layout.length(model) + model.job.spacing;
    let before = built.layouts.pop();
    let start = before.as_ref().map_or(0.0, |strip| strip.length(model) + model.job.spacing);
    let mut parts = before.map_or(Vec::new(), |strip| strip.parts);
    for copy in 0..repeats {
        let shift = DVec2::X * (start + copy as f64 * pitch);
        parts.extend(layout.parts.iter().map(|part| Placement { at: part.at + shift, ..*part }));
    }
    built.layouts.push(Layout { parts, ..layout });
}
