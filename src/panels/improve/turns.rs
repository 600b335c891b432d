//! One turn of each of the methods that can prove something.

use super::tuning::*;
use super::{Exchange, Improver, Method, selection};
use crate::panels::columns::{Generation, Progress};
use crate::panels::meter::Meter;
use crate::panels::problem::INFEASIBLE;
use crate::panels::solution::{Run, cost_of, panels_of};
use crate::panels::{bounds, exhaustive, shelves};
use crate::search::Stopped;

impl<'a> Improver<'a> {
    pub(super) fn bound_by_scales(&mut self, meter: &mut Meter) {
        let mut most = 0;
        meter.limited(SCALES_STEPS, |meter| {
            bounds::by_scales(self.problem, |bound| most = most.max(bound), meter)
        });
        self.incumbent.raise(most);
        self.shares[Method::Scales as usize] = 0.0;
    }

    pub(super) fn exhaust(&mut self, meter: &mut Meter) {
        let limit = if self.solution.is_complete() { self.solution.rank.cost } else { INFEASIBLE };
        let steps = self.exhaustive_steps;
        self.exhaustive_steps = steps.saturating_mul(EXHAUSTIVE_GROWTH);
        match meter.limited(steps, |meter| exhaustive::settle(self.problem, limit, meter)) {
            Some(Some(proof)) => {
                self.shares[Method::Exhaustive as usize] = 0.0;
                if !proof.runs.is_empty() {
                    shelves::complete(self.problem, proof.runs)
                        .into_iter()
                        .for_each(|found| self.offer(found));
                }
                self.incumbent.raise(proof.bound);
            }
            // Too many blocks for now. It tries again later, since a cheaper plan leaves less waste.
            Some(None) => self.spent[Method::Exhaustive as usize] += steps,
            None => {}
        }
    }

    pub(super) fn generate(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        let problem = self.problem;
        let (mut generation, part) =
            self.generation.take().unwrap_or_else(|| self.open_generation());
        if part.as_ref().is_some_and(Vec::is_empty) {
            // Every layout has too many kinds.
            self.shares[Method::Columns as usize] = 0.0;
            return Ok(());
        }
        meter.spend(10 * problem.kinds.len())?;
        match (generation.round(&mut self.random, meter)?, part) {
            (Progress::Dived(added), Some(removed)) => {
                let is_gain = cost_of(problem, &added) < cost_of(problem, &removed);
                if is_gain && panels_of(&added) == panels_of(&removed) {
                    self.apply(&Exchange { removed, added }, meter)?;
                }
            }
            (progress, part) => {
                match progress {
                    Progress::Rooted if part.is_none() => {
                        self.incumbent.raise(generation.bound(meter))
                    }
                    Progress::Dived(runs) => shelves::complete(problem, runs)
                        .into_iter()
                        .for_each(|found| self.offer(found)),
                    Progress::Going if part.is_none() => self.round_if_due(&generation, meter)?,
                    _ => {}
                }
                self.generation = Some((generation, part));
            }
        }
        Ok(())
    }

    /// The shelves cut what rounding leaves out, and ruin and recreate can then save some of their sheets.
    fn round_if_due(&mut self, generation: &Generation, meter: &mut Meter) -> Result<(), Stopped> {
        let spent = self.spent[Method::Columns as usize];
        if spent < self.next_rounding {
            return Ok(());
        }
        let steps = ROUNDING_STEPS_PER_PLACEMENT * self.solution.placements();
        self.next_rounding = spent + ROUNDING_REST * steps as u64;
        meter.spend(steps)?;
        // An equal plan would only break off the attempt that ruin and recreate has in hand.
        if let Some(found) = shelves::complete(self.problem, generation.rounded())
            && found.beats(&self.solution)
        {
            self.offer(found);
        }
        Ok(())
    }

    fn open_generation(&mut self) -> (Generation<'a>, Option<Vec<Run>>) {
        let problem = self.problem;
        if problem.kinds.len() <= self.most_rows {
            let (wanted, available) = (problem.all_panels(), problem.availability());
            return (Generation::new(problem, &wanted, available, &self.solution.runs), None);
        }
        let part = selection::runs(&self.solution, PART_ROWS, &mut self.random);
        let mut available = self.solution.spare_stock(problem);
        part.iter().for_each(|run| {
            available[run.pattern.stock] = available[run.pattern.stock].saturating_add(run.repeat)
        });
        (Generation::new(problem, &panels_of(&part), available, &part), Some(part))
    }
}
