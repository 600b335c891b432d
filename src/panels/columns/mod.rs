//! Column generation with diving: the search for long series.
//!
//! The root solves the linear programme over all patterns (Gilmore and Gomory), whose duals also give
//! a bound. A dive then fixes the patterns that the programme uses most, and solves what is left
//! again with patterns that keep to the remaining demand, until nothing is left.
//!
//! A large job can take longer over its root than the caller allows. So the solution of the programme
//! can also be rounded at any time, which is cheap and loses only a few sheets.

mod certificate;
mod grid;
mod master;
mod pricing;
mod refill;
mod staged;
mod tuning;

use master::{Column, Master};
use rand::RngExt;
use refill::Refiller;
use staged::Staged;
use tuning::*;

use super::meter::Meter;
use super::model::Cost;
use super::problem::{Count, Problem};
use super::solution::{Pattern, Run};
use crate::search::{Random, Stopped};

pub enum Progress {
    Going,
    /// The root is solved.
    Rooted,
    /// A dive has ended with these runs, which may leave panels out.
    Dived(Vec<Run>),
}

pub struct Generation<'a> {
    problem: &'a Problem,
    master: Master,
    /// The master as it was when the root was solved.
    root: Option<Master>,
    fixed: Vec<Run>,
    dives: usize,
    /// The cost after each round since the last fixing.
    history: Vec<f64>,
    refiller: Refiller<'a>,
    staged: Staged,
    rounds: usize,
}

impl<'a> Generation<'a> {
    /// Looks for a cheap way to cut `wanted`, starting from the patterns of `seeds`.
    pub fn new(problem: &'a Problem, wanted: &[Count], available: Vec<u64>, seeds: &[Run]) -> Self {
        let mut master = Master::new(problem, wanted, available);
        seeds
            .iter()
            .for_each(|run| master.add(Column::new(run.pattern.stock, run.pattern.tree.clone())));
        let (refiller, staged) = (Refiller::new(problem), Staged::default());
        Self {
            problem,
            master,
            root: None,
            fixed: Vec::new(),
            dives: 0,
            history: Vec::new(),
            refiller,
            staged,
            rounds: 0,
        }
    }

    /// A lower bound, if `wanted` was the whole problem and the root is solved.
    pub fn bound(&self, meter: &mut Meter) -> Cost {
        let prove = |root| {
            meter.limited(BOUND_STEPS, |meter| certificate::bound(self.problem, root, meter))
        };
        self.root.as_ref().and_then(prove).unwrap_or(0)
    }

    /// The fixed runs, and the programme's solution rounded down, and then up where the demand allows
    /// it, the largest fractions first. They may leave panels out.
    pub fn rounded(&self) -> Vec<Run> {
        let (mut left, mut used) = (self.master.left.clone(), self.master.used());
        used.sort_by(|a, b| b.1.fract().total_cmp(&a.1.fract()));
        let mut cut = |column: &Column, repeat| left.cut(column.stock, &column.counts, repeat);
        let wholes: Vec<u64> =
            used.iter().map(|(column, times)| cut(column, *times as u64)).collect();
        let runs = used.iter().zip(wholes).filter_map(|((column, times), whole)| {
            let repeat =
                Some(whole + cut(column, (times.fract() > 0.0).into())).filter(|&sum| sum > 0)?;
            Some(Run { pattern: Pattern::new(self.problem, column.stock, &column.tree)?, repeat })
        });
        runs.chain(self.fixed.iter().cloned()).collect()
    }

    /// One round of pricing, and one step of the dive if pricing has run its course.
    pub fn round(&mut self, random: &mut Random, meter: &mut Meter) -> Result<Progress, Stopped> {
        let (phase, patience) = if self.root.is_none() { (ROOT, 0) } else { (DIVE, self.dives) };
        // Where smoothed values find nothing more, the true ones may, and they give the tightest bound.
        let is_stuck =
            matches!(self.history[..], [.., earlier, _, _, last] if earlier - last < LEAST_GAIN);
        let is_early = self.rounds <= self.master.kinds.len() / KINDS_PER_LEAST_ROUND;
        let smoothing = if is_stuck && !is_early { 0.0 } else { phase.smoothing };
        let cost = self.master.solve(smoothing, meter)?;
        self.history.push(cost);
        self.rounds += 1;
        let earlier = self.history.iter().rev().nth(phase.window + patience);
        let has_stalled = earlier
            .is_some_and(|earlier| earlier - cost < phase.least_gain / (1 + patience) as f64)
            && !is_early;
        if !has_stalled {
            let columns = self.price(random, meter)?;
            self.master.add_gainful(columns);
            return Ok(Progress::Going);
        }
        self.history.clear();
        let progress = match &self.root {
            None => {
                self.root = Some(self.master.clone());
                Progress::Rooted
            }
            Some(_) => self.fix(random),
        };
        self.refiller.prepare(&self.master, random);
        for column in self.master.retire_excessive() {
            let tree = self.refiller.cut_down(column.stock, &column.tree);
            if !tree.is_empty() && self.master.left.available[column.stock] > 0 {
                self.master.add(Column::new(column.stock, tree));
            }
        }
        Ok(progress)
    }

    /// Fixes the whole part of every column, or else rounds up the one that is nearest to a sheet.
    fn fix(&mut self, random: &mut Random) -> Progress {
        let (mut used, before) = (self.master.used(), self.fixed.len());
        let noise = if self.dives == 0 { 0.0 } else { DIVE_NOISE };
        used.iter_mut().for_each(|(_, times)| *times -= noise * random.random::<f64>());
        used.sort_by(|a, b| b.1.total_cmp(&a.1));
        let most = 1 + (used.len() as f64 * FIXED_SHARE) as usize;
        for (column, times) in used {
            let is_first = self.fixed.len() == before;
            let repeat = ((times + ROUNDING_SLACK) as u64)
                .max(is_first.into())
                .min(self.master.left.most_repeats(column.stock, &column.counts));
            if repeat > 0
                && self.fixed.len() < before + most
                && let Some(pattern) = Pattern::new(self.problem, column.stock, &column.tree)
            {
                self.master.fix(&column, repeat);
                self.fixed.push(Run { pattern, repeat });
            }
        }
        if self.fixed.len() > before
            && self.master.kinds.iter().any(|&kind| self.master.left.demand[kind] > 0)
        {
            return Progress::Going;
        }
        self.dives += 1;
        self.master = self.root.clone().unwrap_or_else(|| self.master.clone());
        Progress::Dived(std::mem::take(&mut self.fixed))
    }
}
