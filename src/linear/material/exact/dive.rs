//! Finds plans by cutting the bars that the LP is surest of and solving it again for the rest.
//!
//! A dive that runs into the cutoff backs up and tries another pattern, a limited number of times
//! on each path. The patterns that it passed over stay barred below, so no plan is tried twice.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;

use super::Context;
use super::master::{Master, WHOLE};
use super::pricing::Pricer;
use super::relax::{Aim, Relaxed};
use crate::cache::Reach;
use crate::linear::problem::Cutting;
use crate::search::{Budget, Random, Stopped};

/// Dives may spend this much for each step of the tree's LPs, and one dive this much.
const SHARE_OF_DIVES: f64 = 1.0;
const SHARE_OF_ONE_DIVE: f64 = 0.4;
/// A dive may also spend as much as all before it, up to this, so that small jobs get whole dives.
const SMALL_DIVE_STEPS: u64 = 5_000_000;
const DETOURS: usize = 2;
/// Added at random to each pattern's LP value when choosing the next one.
const NOISE: f64 = 0.2;
/// As shares of the dearest bar: the gains that pricing leaves, and the rise that is no rise.
const PRECISION: f64 = 1e-5;
const NO_RISE: f64 = 1e-7;
/// The copies kept to back up to, at each level of detour.
const FORK_BYTES: usize = 24 << 20;

pub struct Diver<'a> {
    context: Context<'a>,
    random: Random,
    /// Whether a plain dive has been made. Later ones vary their choices and take detours.
    seasoned: bool,
    steps: u64,
    barred: Vec<Arc<Cutting>>,
}

impl<'a> Diver<'a> {
    pub fn new(context: Context<'a>, thread: u64) -> Self {
        Self {
            context,
            random: context.search.random(2 * thread),
            seasoned: thread > 0,
            steps: 0,
            barred: Vec::new(),
        }
    }

    /// Dives from a solved master, unless dives have had their share of `tree_steps`.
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
        let (allowance, detours) = if self.seasoned { (share, DETOURS) } else { (u64::MAX, 0) };
        let slice = budget.slice(allowance);
        self.barred.clear();
        // Running out of the slice only ends this dive.
        let _ = self.explore(master.clone(), detours, pricer, &slice);
        (self.seasoned, self.steps) = (true, self.steps + slice.steps_spent());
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
            let open = master.support().filter(|(cutting, _)| !self.barred.contains(cutting));
            let mut choices: Vec<_> =
                open.map(|(cutting, value)| (Arc::clone(cutting), value + WHOLE)).collect();
            let whole = choices.iter().filter(|(_, value)| *value >= 1.0);
            if master.take(whole.map(|(cutting, value)| (Arc::clone(cutting), *value as u64))) {
                if self.is_settled_by_cache(&master) {
                    break;
                }
                continue;
            }
            if self.seasoned {
                choices
                    .iter_mut()
                    .for_each(|(_, score)| *score += NOISE * self.random.random::<f64>());
            }
            choices.sort_by(|a, b| b.1.total_cmp(&a.1));
            let fork = (detours > 0).then(|| master.clone());
            let Some((chosen, _)) =
                choices.into_iter().find(|(cutting, _)| master.take([(Arc::clone(cutting), 1)]))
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

    /// Solves the LP for the rest. Its cost cannot fall below `level`, so pricing stops there.
    fn is_worth_going_on(
        &self,
        master: &mut Master,
        level: &mut f64,
        pricer: &mut Pricer,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let best = self.context.best;
        if master.is_finished() {
            best.offer(master.solution([]));
            return Ok(false);
        }
        budget.spend(master.bytes() as u64 / 8)?;
        let good_enough = *level + NO_RISE * master.cost_scale;
        let aim = Aim { cutoff: best.cutoff(), precision: PRECISION, good_enough };
        let open = master.relax(aim, pricer, budget, |_| {})? == Relaxed::Open;
        *level = level.max(master.estimate());
        master.trim();
        Ok(open)
    }

    /// Whether the cache already knows the best way to cut the rest, or that none will do.
    fn is_settled_by_cache(&self, master: &Master) -> bool {
        let Context { best, memo, .. } = self.context;
        let Some(known) = memo.recall(&master.rest, Reach::Process) else { return false };
        if let Some(optimum) = known.optimum {
            best.offer(master.solution(optimum.runs));
        }
        master.taken_cost.saturating_add(known.lower_bound) >= best.cutoff()
    }
}
