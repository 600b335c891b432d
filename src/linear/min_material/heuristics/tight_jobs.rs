//! Gives turns to the heuristics that need no plan to start from, for as long as a job has none, or has
//! only a poor one under a leftover limit.

use super::ejection::Ejection;
use super::parameters::{
    EAGER_STEPS, EJECTION_TURN, FIRST_EJECTION_STEPS, MOST_RELAXED_LENGTHS, PEELING_DIVISOR,
    POOR_GAP_DIVISOR, POOR_PLAN_DIVISOR,
};
use crate::linear::min_material::branch_and_price::{Context, subproblem};
use crate::linear::model::{Pattern, Solution};
use crate::linear::recut::peeling::{Peeling, Wanted};
use crate::search::{Budget, Random, Stopped};

pub struct TightJobs<'a> {
    context: Context<'a>,
    random: Random,
    peeling: Option<Peeling<'a>>,
    /// With the `steps` at which it is given up for a fresh one.
    ejection: Option<(Ejection<'a>, u64)>,
    steps: u64,
}

impl<'a> TightJobs<'a> {
    pub fn new(context: Context<'a>, thread: u64) -> Self {
        let peeling = Peeling::new(context.problem, context.search.random(u64::MAX / 2 + thread));
        Self {
            context,
            random: context.search.random(!thread - 1),
            peeling,
            ejection: None,
            steps: 0,
        }
    }

    pub fn deserve_a_turn(&self, all_steps: u64) -> bool {
        let Context { problem, bounds, .. } = self.context;
        let known = bounds.snapshot();
        match known.solution {
            None => {
                self.steps
                    <= FIRST_EJECTION_STEPS
                        + (all_steps / 2).min(EAGER_STEPS + all_steps / POOR_PLAN_DIVISOR)
            }
            Some(_) => {
                known.upper - known.lower > known.lower / POOR_GAP_DIVISOR
                    && problem.has_leftover_limit()
                    && self.steps < all_steps / POOR_PLAN_DIVISOR
            }
        }
    }

    /// `relaxed` is the latest solution of the LP, if there is one.
    pub fn take_turn(
        &mut self,
        relaxed: &[(Pattern, f64)],
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let Context { problem, bounds, .. } = self.context;
        let (turn, cutoff) = (&budget.slice(u64::MAX), bounds.cutoff());
        let share = FIRST_EJECTION_STEPS + self.steps / 2;
        if let Some(peeling) =
            self.peeling.as_mut().filter(|peeling| peeling.steps <= self.steps / PEELING_DIVISOR)
        {
            match peeling
                .resume(Wanted { patterns: usize::MAX, cutoff }, &turn.slice(EJECTION_TURN))
            {
                Ok(None) => self.peeling = None,
                found => _ = bounds.offer_if_valid(found.ok().flatten()),
            }
        } else if let Some((ejection, _)) =
            self.ejection.as_mut().filter(|(_, end)| self.steps < *end)
        {
            if let Some(found) = ejection.resume(&mut self.random, turn) {
                bounds.offer_if_valid(found);
                self.ejection = None;
            }
        } else if let Some((stuck, _)) = self
            .ejection
            .take()
            .filter(|_| problem.pieces.len() <= MOST_RELAXED_LENGTHS && problem.bars.len() > 1)
        {
            // With few pieces on a bar the tree does better, once it need not branch on the numbers of bars.
            let (bulk, rest) = stuck.into_parts();
            let found =
                subproblem::solve(self.context, &rest, &Solution::default(), &turn.slice(share));
            bounds.offer_if_valid(
                found.map(|found| Solution { runs: [bulk.runs, found.runs].concat() }),
            );
        } else {
            let fresh =
                Ejection::new(problem, relaxed, cutoff, &mut self.random, &turn.slice(share));
            // Without a leftover limit, a fresh one would start from the same place.
            let end = if problem.has_leftover_limit() {
                self.steps + turn.steps_spent() + share
            } else {
                u64::MAX
            };
            self.ejection = fresh.map(|ejection| (ejection, end));
            if self.ejection.is_none() {
                // It waits for a better LP.
                self.steps += (share / 2).saturating_sub(turn.steps_spent());
            }
        }
        self.steps += turn.steps_spent();
        budget.spend(0)
    }
}
