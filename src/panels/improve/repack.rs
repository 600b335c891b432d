//! Attempts to improve a solution by ruin and recreate on some of its sheets.
//!
//! Each attempt has a goal (Gardeyn and Wauters): a cheaper set of sheets that is to hold the same
//! panels, or the same sheets holding panels that are missing.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::tuning::*;
use super::{Exchange, cheaper, selection};
use crate::panels::meter::Meter;
use crate::panels::model::Cost;
use crate::panels::problem::{Count, INFEASIBLE, Problem};
use crate::panels::recreate::Packing;
use crate::panels::solution::{Run, Solution};
use crate::search::{Random, Stopped};

pub struct Repacker<'a> {
    problem: &'a Problem,
    attempt: Option<Attempt<'a>>,
    /// Attempts that have failed since the last success.
    failures: u32,
    attempts: u32,
    /// The share of the gap to the bound that an attempt sets out to save.
    ambition: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum AttemptGoal {
    CostLess,
    SupplyAll,
    SupplyMore,
}

struct Attempt<'a> {
    removed: Vec<Run>,
    packing: Packing<'a>,
    steps_left: u64,
    /// For an attempt to supply more: the least weight that has been absent, and the runs that did it.
    record: Option<(f64, Option<Vec<Run>>)>,
}

impl<'a> Repacker<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, attempt: None, failures: 0, attempts: 0, ambition: FIRST_AMBITION }
    }

    /// The solution has changed, so the attempt in hand is of no more use.
    pub fn restart(&mut self) {
        (self.attempt, self.failures) = (None, 0);
    }

    /// Works for about `steps` on `solution`, which must be the same until the next restart.
    pub fn turn(
        &mut self,
        solution: &Solution,
        bound: Cost,
        steps: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<Option<Exchange>, Stopped> {
        let mut attempt = match self.attempt.take() {
            Some(attempt) => attempt,
            None => {
                self.attempts += 1;
                meter.spend(20 * self.problem.kinds.len() + 60 * solution.runs.len() + 2000)?;
                let Some(attempt) = self.plan(solution, bound, random, meter)? else {
                    self.ambition /= AMBITION_DIVISOR;
                    return Ok(None);
                };
                attempt
            }
        };
        let (started, Attempt { packing, record, .. }) = (meter.spent(), &mut attempt);
        while !packing.is_complete() && meter.spent() - started < steps {
            packing.round(random, meter)?;
            if let Some((least, runs)) = record
                && packing.absent_weight() < *least * (1.0 - 1e-12)
            {
                (*least, *runs) = (packing.absent_weight(), Some(packing.runs()));
            }
        }
        if packing.is_complete() {
            self.failures = 0;
            return Ok(Some(Exchange { added: packing.runs(), removed: attempt.removed }));
        }
        attempt.steps_left = attempt.steps_left.saturating_sub(meter.spent() - started);
        if let Some(added) = attempt.record.as_mut().and_then(|record| record.1.take()) {
            return Ok(Some(Exchange { added, removed: attempt.removed }));
        }
        if attempt.steps_left == 0 {
            self.failures += 1;
            self.ambition /= AMBITION_DIVISOR;
        } else {
            self.attempt = Some(attempt);
        }
        Ok(None)
    }

    fn plan(
        &self,
        solution: &Solution,
        bound: Cost,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<Option<Attempt<'a>>, Stopped> {
        let problem = self.problem;
        let most = LEAST_SHEETS
            * 2f64.powf(random.random::<f64>() * (2.0 + f64::from(self.failures) / 4.0).min(3.0));
        let removed = selection::sheets(problem, solution, most as usize, random);
        let (mut packing, spare, mut record) =
            (Packing::new(problem), solution.spare_stock(problem), None);
        // A partial plan is given each goal in turn.
        let goal = [AttemptGoal::CostLess, AttemptGoal::SupplyAll, AttemptGoal::SupplyMore]
            [self.attempts as usize % 3];
        if solution.is_complete() || goal == AttemptGoal::CostLess && !removed.is_empty() {
            let gap = solution.rank.cost.saturating_sub(bound) as f64 * removed.len() as f64
                / solution.sheet_count() as f64;
            let saving =
                if problem.stock.len() == 1 { 1 } else { ((gap * self.ambition) as Cost).max(1) };
            let samples = match problem.stock.len() {
                1 => 1 + DROP_SAMPLES / (1 + self.failures as usize),
                _ => SWAP_SAMPLES >> random.random_range(0..=self.failures.min(8)),
            };
            meter.spend(samples * cheaper::SAMPLE_STEPS)?;
            let Some(swap) = cheaper::choose(problem, &removed, &spare, saving, samples, random)
            else {
                return Ok(None);
            };
            for (index, run) in removed.iter().enumerate() {
                if swap.dropped.contains(&index) {
                    packing.add_absent(&run.pattern.counts)
                } else {
                    packing.add_run(run)
                }
            }
            swap.added.iter().for_each(|&stock| packing.add_empty(stock, 1));
        } else {
            removed.iter().for_each(|run| packing.add_run(run));
            let mut spare: Vec<usize> = (0..spare.len())
                .flat_map(|stock| (0..spare[stock].min(3)).map(move |_| stock))
                .collect();
            spare.shuffle(random);
            spare.iter().take(MOST_SPARE_SHEETS).for_each(|&stock| packing.add_empty(stock, 1));
            let missing = self.some_missing(solution, random);
            packing.add_absent(&missing);
            if goal == AttemptGoal::SupplyMore || bound == INFEASIBLE || missing != solution.missing
            {
                self.weigh_by_priority(&mut packing, &missing, random);
                record = Some((packing.absent_weight(), None));
            }
        }
        let panels: usize = removed.iter().map(|run| run.pattern.tree.panels().count()).sum();
        let patience = ATTEMPT_STEPS_PER_PANEL
            * (panels + 5) as f64
            * ATTEMPT_GROWTH.powi(self.failures.min(60) as i32);
        Ok(Some(Attempt { removed, packing, steps_left: patience as u64, record }))
    }

    /// The missing kinds of the highest priorities, or all if they are few.
    fn some_missing(&self, solution: &Solution, random: &mut Random) -> Vec<Count> {
        let mut missing = solution.missing.clone();
        if missing.len() > MOST_MISSING_KINDS {
            missing.shuffle(random);
            // Half are left to chance, since the most urgent may be those that cannot fit.
            missing[MOST_MISSING_KINDS / 2..]
                .sort_by_key(|short| self.problem.kinds[short.kind].tier);
            missing.truncate(MOST_MISSING_KINDS);
        }
        missing
    }

    /// Weighs each kind by its area and its priority. The annealing's temperature suits weights of about
    /// a panel's area, so each attempt gives that weight to one tier that lacks panels, and scales the
    /// other tiers up and down from there.
    fn weigh_by_priority(&self, packing: &mut Packing, missing: &[Count], random: &mut Random) {
        let tier_of = |short: &Count| self.problem.kinds[short.kind].tier;
        let urgent = missing.iter().map(tier_of).min().unwrap_or(0);
        let centre = if random.random() {
            urgent
        } else {
            tier_of(&missing[random.random_range(0..missing.len())])
        };
        // Supply counts without the kerf, but must still outweigh the free space that it takes.
        let kinds = self.problem.kinds.iter().enumerate();
        let scale = kinds
            .map(|(kind, own)| own.area() / self.problem.net_area(kind) as f64)
            .fold(1.0, f64::max)
            .min(MOST_KERF_FACTOR);
        for (kind, weight) in packing.weights.iter_mut().enumerate() {
            let distance = centre as f64 - self.problem.kinds[kind].tier as f64;
            // Far tiers are squeezed together, to stay within the precision of a sum.
            let factor = TIER_FACTOR.powf(2.0 * distance / (1.0 + distance.abs()));
            *weight = self.problem.net_area(kind) as f64 * scale * factor;
        }
        packing.is_guided = false;
    }
}
