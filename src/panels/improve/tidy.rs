//! Chooses among plans of one cost: a large remnant on the last sheet, then few layouts, then few cuts.
//!
//! Each move is a small goal for ruin and recreate, and counts only if the plan's rank improves.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Exchange, selection};
use crate::panels::incumbent::MaterialIncumbent;
use crate::panels::meter::Meter;
use crate::panels::model::Length;
use crate::panels::problem::{Problem, rough_area};
use crate::panels::recreate::{Frame, Packing};
use crate::panels::solution::{Run, Solution, panels_of};
use crate::search::{Budget, Random, Stopped};

/// Sheets that may take panels from the last one. More would mostly add layouts.
const HELPING_SHEETS: usize = 24;
/// Sheets that may take the panels which two merged layouts leave over.
const MERGING_HELPERS: usize = 4;
/// What a move may take for each panel that it involves.
const REMNANT_STEPS_PER_PANEL: u64 = 20_000;
const MERGE_STEPS_PER_PANEL: u64 = 4_000;
const RECUT_STEPS_PER_PANEL: u64 = 2_000;
/// Tidying ends after this many steps for each panel of the job without a gain.
const PATIENCE_PER_PANEL: u64 = 1_500_000;

pub struct Tidier<'a> {
    incumbent: MaterialIncumbent<'a>,
    problem: &'a Problem,
    random: Random,
    /// For each axis, the share of the last sheet's spare length that the next move asks for.
    ambition: [f64; 2],
    /// The steps that the moves for the remnant, the layouts and the cuts have had.
    spent: [u64; 3],
    /// Since the plan last improved.
    idle_steps: u64,
}

impl<'a> Tidier<'a> {
    pub fn new(incumbent: MaterialIncumbent<'a>, random: Random) -> Self {
        Self {
            incumbent,
            problem: incumbent.problem,
            random,
            ambition: [0.5; 2],
            spent: [0; 3],
            idle_steps: 0,
        }
    }

    pub fn turn(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let (solution, meter) = (self.incumbent.best().solution, &mut Meter::new(budget));
        meter.spend(5000 + 20 * self.problem.kinds.len() + 200 * solution.runs.len())?;
        // The remnant gets four parts of the time, the layouts two, and the cuts one.
        let aim = (0..3).min_by_key(|&aim| self.spent[aim] << aim).unwrap_or(0);
        let found = match aim {
            _ if solution.runs.is_empty() => None,
            0 => self.enlarge_remnant(&solution, meter)?,
            1 => self.merge_layouts(&solution, meter)?,
            _ => self.recut(&solution, meter)?,
        };
        self.spent[aim] += meter.spent();
        self.idle_steps += meter.spent();
        if let Some(Exchange { removed, added }) = found
            && let Some(changed) =
                self.incumbent.best().solution.exchange(self.problem, &removed, &added)
            && self.incumbent.offer(&Arc::new(changed))
        {
            self.idle_steps = 0;
        }
        meter.settle()
    }

    pub fn is_finished(&self) -> bool {
        self.idle_steps >= PATIENCE_PER_PANEL * self.problem.panel_count()
    }

    /// Asks the panels to make do with a shorter last sheet, whose end then comes off in one cut.
    fn enlarge_remnant(
        &mut self,
        solution: &Solution,
        meter: &mut Meter,
    ) -> Result<Option<Exchange>, Stopped> {
        let problem = self.problem;
        let [a, b] = [(); 2].map(|()| self.random.random_range(1..=HELPING_SHEETS));
        let removed = selection::sheets(problem, solution, a.max(b), &mut self.random);
        let last = &removed[0].pattern;
        let axis = problem.stages.first_axis.unwrap_or(self.random.random_range(0..2));
        let mut frame = Frame::whole(problem, last.stock);
        let width = (frame.room[1 - axis] - problem.kerf) as f64;
        // The length to keep free, so that the remnant is larger than it is now.
        let kept = ((last.remnant as f64 / width) as Length + 1).max(problem.min_remnant_size)
            + problem.kerf;
        let free = |run: &Run| {
            rough_area(problem.stock[run.pattern.stock].size) - run.pattern.tree.filled_area()
        };
        // What the other sheets waste is mostly too small to use.
        let within_reach = free(&removed[0]) + 0.3 * removed[1..].iter().map(free).sum::<f64>();
        let spare = (within_reach / width).min(frame.room[axis] as f64) - kept as f64;
        frame.room[axis] -= kept + (self.ambition[axis] * spare.max(0.0)) as Length;
        frame.stages.first_axis = Some(axis);
        let mut packing = Packing::new(problem);
        packing.add_part_of(last.stock, frame);
        packing.add_absent(&last.counts);
        removed[1..].iter().for_each(|run| packing.add_run(run));
        let found = self.reach(packing, removed, REMNANT_STEPS_PER_PANEL, meter)?;
        let ambition = &mut self.ambition[axis];
        *ambition = if found.is_some() { (*ambition * 1.5).min(0.5) } else { *ambition / 3.0 };
        Ok(found)
    }

    /// Asks two runs to become one, with a few others to take and give what that needs.
    fn merge_layouts(
        &mut self,
        solution: &Solution,
        meter: &mut Meter,
    ) -> Result<Option<Exchange>, Stopped> {
        let count = self.random.random_range(2..=2 + MERGING_HELPERS);
        // The last sheet would lose its remnant.
        let others =
            &solution.runs[..solution.runs.len() - usize::from(solution.rank.last_remnant.0 > 0)];
        let mut removed: Vec<Run> = others.sample(&mut self.random, 3 * count).cloned().collect();
        removed.sort_by_key(|run| run.repeat);
        removed.truncate(count);
        let [first, second, helpers @ ..] = &removed[..] else { return Ok(None) };
        let (stock, repeat) = (first.pattern.stock, first.repeat + second.repeat);
        let panels = panels_of(&removed);
        // The merged layout can only hold panels of which there is one for each of its sheets.
        let repeatable = panels.iter().map(|cut| {
            (cut.count - cut.count % repeat) as f64 * self.problem.kinds[cut.kind].area()
        });
        let needed = |run: &Run| run.pattern.tree.filled_area() * run.repeat as f64;
        if second.pattern.stock != stock
            || repeatable.sum::<f64>() < 0.9 * (needed(first) + needed(second))
        {
            return Ok(None);
        }
        let mut packing = Packing::new(self.problem);
        packing.add_empty(stock, repeat);
        helpers.iter().for_each(|run| packing.add_empty(run.pattern.stock, run.repeat));
        packing.add_absent(&panels);
        self.reach(packing, removed, MERGE_STEPS_PER_PANEL, meter)
    }

    /// Lays out the panels of one run anew, in the hope of fewer cuts.
    fn recut(
        &mut self,
        solution: &Solution,
        meter: &mut Meter,
    ) -> Result<Option<Exchange>, Stopped> {
        let run = &solution.runs[self.random.random_range(0..solution.runs.len())];
        let mut packing = Packing::new(self.problem);
        packing.add_run(run);
        packing.shake(&mut self.random);
        self.reach(packing, vec![run.clone()], RECUT_STEPS_PER_PANEL, meter)
    }

    fn reach(
        &mut self,
        mut packing: Packing,
        removed: Vec<Run>,
        steps_per_panel: u64,
        meter: &mut Meter,
    ) -> Result<Option<Exchange>, Stopped> {
        let panels: usize = removed.iter().map(|run| run.pattern.tree.panels().count()).sum();
        let is_reached =
            packing.search(steps_per_panel * panels as u64, &mut self.random, meter)?;
        Ok(is_reached.then(|| Exchange { added: packing.runs(), removed }))
    }
}
