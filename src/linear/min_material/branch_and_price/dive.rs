//! Diving with limited discrepancy search: cut the bars that the LP is surest of, and solve it again
//! for the rest.
//!
//! A dive that runs into the cutoff backs up and tries another pattern, a limited number of times on
//! each path. The patterns that it passed over stay barred below, so no plan is tried twice.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;

use super::Context;
use super::column_generation::{Relaxed, StoppingRule};
use super::master::{Master, WHOLE};
use super::parameters::{
    COPIED_BYTES_PER_STEP, DETOURS, DIVE_NOISE, DIVE_PRECISION, FORK_BYTES, NO_RISE,
    SHARE_OF_DIVES, SHARE_OF_ONE_DIVE, SMALL_DIVE_STEPS,
};
use super::pricing::Pricer;
use crate::cache::Reach;
use crate::linear::model::Pattern;
use crate::search::{Budget, Random, Stopped};

pub struct Diver<'a> {
    context: Context<'a>,
    random: Random,
    /// Whether a plain dive has been made. Later ones vary their choices and take detours.
    has_dived: bool,
    steps: u64,
    barred: Vec<Arc<Pattern>>,
}

impl<'a> Diver<'a> {
    pub fn new(context: Context<'a>, thread: u64) -> Self {
        Self {
            context,
            random: context.search.random(2 * thread),
            has_dived: thread > 0,
            steps: 0,
            barred: Vec::new(),
        }
    }

    /// Dives from the master's LP solution, unless dives have had their share of `tree_steps`.
    pub fn dive_if_due(
        &mut self,
        master: &Master,
        tree_steps: u64,
        pricer: &mut Pricer,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        if self.steps as f64 > SHARE_OF_DIVES * tree_steps as f64 {
            return Ok(());
        }
        let share =
            (tree_steps as f64 * SHARE_OF_ONE_DIVE) as u64 + self.steps.min(SMALL_DIVE_STEPS);
        let (allowance, detours) = if self.has_dived { (share, DETOURS) } else { (u64::MAX, 0) };
        let slice = budget.slice(allowance);
        self.barred.clear();
        // Running out of the slice only ends this dive.
        let _ = self.explore(master.clone(), detours, pricer, &slice);
        (self.has_dived, self.steps) = (true, self.steps + slice.steps_spent());
        budget.spend(0)
    }

    fn explore(
        &mut self,
        mut master: Master,
        detours: usize,
        pricer: &mut Pricer,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let mut forks = VecDeque::new();
        let mut level = master.estimate();
        while self.is_worth_going_on(&mut master, &mut level, pricer, budget)? {
            let open = master.support().filter(|(pattern, _)| !self.barred.contains(pattern));
            let mut choices: Vec<_> =
                open.map(|(pattern, value)| (Arc::clone(pattern), value + WHOLE)).collect();
            let whole = choices
                .iter()
                .filter(|(pattern, value)| *value >= master.least_repeat(pattern) as f64);
            let whole: Vec<_> =
                whole.map(|(pattern, value)| (Arc::clone(pattern), *value as u64)).collect();
            if master.take(whole) {
                if self.is_settled_by_cache(&master) {
                    break;
                }
                continue;
            }
            if self.has_dived {
                choices
                    .iter_mut()
                    .for_each(|(_, score)| *score += DIVE_NOISE * self.random.random::<f64>());
            }
            choices.sort_by(|a, b| b.1.total_cmp(&a.1));
            let fork = (detours > 0).then(|| master.clone());
            let Some((chosen, _)) =
                choices.into_iter().find(|(pattern, _)| master.take([(Arc::clone(pattern), 1)]))
            else {
                break;
            };
            if let Some(fork) = fork {
                forks.truncate(FORK_BYTES / fork.bytes());
                forks.push_front((fork, chosen));
            }
        }
        for (fork, chosen) in forks {
            self.barred.push(chosen);
            self.explore(fork, detours - 1, pricer, budget)?;
            self.barred.pop();
        }
        Ok(())
    }

    /// Solves the LP for the rest. Pricing stops once it is back at `level`, its cost before the last cut.
    fn is_worth_going_on(
        &self,
        master: &mut Master,
        level: &mut f64,
        pricer: &mut Pricer,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let bounds = self.context.bounds;
        if master.is_finished() {
            bounds.offer(master.solution([]));
            return Ok(false);
        }
        budget.spend(master.bytes() as u64 / COPIED_BYTES_PER_STEP)?;
        let good_enough = *level + NO_RISE * master.cost_scale;
        let until =
            StoppingRule { cutoff: bounds.cutoff(), precision: DIVE_PRECISION, good_enough };
        let open = master.relax(until, pricer, budget, |_| {})? == Relaxed::Open;
        *level = level.max(master.estimate());
        master.drop_idle();
        Ok(open)
    }

    /// Whether the cache already knows the best way to cut the rest, or that none will do.
    fn is_settled_by_cache(&self, master: &Master) -> bool {
        let Context { bounds, memo, .. } = self.context;
        let Some(known) = memo.recall(&master.rest, Reach::Process) else { return false };
        if let Some(optimum) = known.optimum {
            bounds.offer(master.solution(optimum.runs));
        }
        master.taken_cost.saturating_add(known.lower_bound) >= bounds.cutoff()
    }
}
