//! One thread's search for one material: it shares its time among the methods, and keeps a solution of
//! its own that is as cheap as the best.

mod cheaper;
mod repack;
mod selection;
pub mod tidy;
mod tuning;
mod turns;

use std::sync::Arc;

use repack::Repacker;
use tuning::*;

use super::columns::Generation;
use super::exhaustive;
use super::incumbent::MaterialIncumbent;
use super::meter::Meter;
use super::problem::Problem;
use super::solution::{Run, Solution};
use crate::search::{Budget, Random, Stopped};

/// Runs that can take the place of others.
pub struct Exchange {
    pub removed: Vec<Run>,
    pub added: Vec<Run>,
}

#[derive(Clone, Copy)]
enum Method {
    Repack,
    Columns,
    Exhaustive,
    Scales,
}

pub struct Improver<'a> {
    incumbent: MaterialIncumbent<'a>,
    problem: &'a Problem,
    random: Random,
    solution: Arc<Solution>,
    /// For each method, its share of the time and the steps that it has had.
    shares: [f64; 4],
    spent: [u64; 4],
    /// Since the best plan last improved.
    idle_steps: u64,
    repacker: Repacker<'a>,
    /// The column generation in hand, and the runs that it is to replace: `None` stands for all.
    generation: Option<(Generation<'a>, Option<Vec<Run>>)>,
    /// The most kinds that column generation takes at once.
    most_rows: usize,
    /// The steps of column generation at which its programme is next rounded.
    next_rounding: u64,
    exhaustive_steps: u64,
}

impl<'a> Improver<'a> {
    /// Each material has one leading thread, and only that one works on its proofs.
    pub fn new(incumbent: MaterialIncumbent<'a>, is_leader: bool, random: Random) -> Self {
        let (problem, solution) = (incumbent.problem, incumbent.best().solution);
        let panels = problem.panel_count();
        let is_series = panels as f64 >= SERIES_DEMAND * problem.kinds.len() as f64
            && solution.sheet_count() >= SERIES_SHEETS;
        let is_crowded = panels > BOUNDING_PANELS_PER_SHEET * solution.sheet_count();
        let has_small_columns = panels <= MOST_SERIES_PANELS_PER_SHEET * solution.sheet_count();
        let columns = match (is_series, is_leader) {
            (true, true) => LEADING_SERIES_SHARE,
            (true, false) => SERIES_SHARE,
            (false, true) if !is_crowded => BOUNDING_SHARE,
            (false, _) => 0.0,
        };
        let exhaustive =
            if is_leader && panels <= exhaustive::MOST_PANELS { EXHAUSTIVE_SHARE } else { 0.0 };
        Self {
            incumbent,
            problem,
            random,
            solution,
            shares: [1.0, columns, exhaustive, if is_leader { 1.0 } else { 0.0 }],
            spent: [0; 4],
            idle_steps: 0,
            repacker: Repacker::new(problem),
            generation: None,
            most_rows: if is_series && has_small_columns { MOST_SERIES_ROWS } else { MOST_ROWS },
            next_rounding: 0,
            exhaustive_steps: FIRST_EXHAUSTIVE_STEPS,
        }
    }

    /// Gives a turn to the method that is furthest behind its share.
    pub fn turn(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let best = self.incumbent.best();
        if best.solution.beats(&self.solution) {
            self.adopt(best.solution);
            self.idle_steps = 0;
        }
        let share = |method: Method| self.shares[method as usize];
        let due = |&method: &Method| self.spent[method as usize] as f64 / share(method);
        let methods = [Method::Scales, Method::Exhaustive, Method::Repack, Method::Columns];
        let open = methods.into_iter().filter(|&method| share(method) > 0.0);
        let method = open.min_by(|a, b| due(a).total_cmp(&due(b))).unwrap_or(Method::Repack);
        let meter = &mut Meter::new(budget);
        match method {
            Method::Repack => {
                let found = self.repacker.turn(
                    &self.solution,
                    best.bound,
                    TURN_STEPS,
                    &mut self.random,
                    meter,
                )?;
                found.into_iter().try_for_each(|exchange| self.apply(&exchange, meter))?;
            }
            Method::Columns => self.generate(meter)?,
            Method::Exhaustive => self.exhaust(meter),
            Method::Scales => self.bound_by_scales(meter),
        }
        self.spent[method as usize] += meter.spent();
        self.idle_steps += meter.spent();
        meter.settle()?;
        self.incumbent.report_if_due();
        Ok(())
    }

    pub fn is_finished(&self) -> bool {
        let doublings = self.problem.panel_count() as f64 / PANELS_PER_DOUBLING;
        self.incumbent.best().is_optimal()
            || self.idle_steps as f64 >= LEAST_PATIENCE * doublings.exp2()
    }

    pub fn steps_spent(&self) -> u64 {
        self.spent.iter().sum()
    }

    fn adopt(&mut self, solution: Arc<Solution>) {
        self.solution = solution;
        self.repacker.restart();
    }

    /// Makes the exchange in the best solution if that still has the removed runs, so that the gains of
    /// threads on different parts add up. Otherwise it makes it in this thread's own solution.
    fn apply(
        &mut self,
        Exchange { removed, added }: &Exchange,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let best = self.incumbent.best().solution;
        let changed = [&best, &self.solution]
            .into_iter()
            .find_map(|base| base.exchange(self.problem, removed, added));
        changed.into_iter().for_each(|changed| self.offer(changed));
        meter.spend(200 * best.runs.len())
    }

    /// Goes on from `solution` unless it is dearer, since another start may lead further.
    fn offer(&mut self, solution: Solution) {
        let solution = Arc::new(solution);
        self.incumbent.offer(&solution);
        if solution.beats(&self.solution) {
            self.idle_steps = 0;
        }
        if !self.solution.beats(&solution) {
            self.adopt(solution);
        }
    }
}
