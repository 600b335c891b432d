//! One thread's work on the tree: take the most promising node, and follow one branch down from it.

use super::Context;
use super::branching::{self, Split};
use super::dive::Diver;
use super::frontier::{Claim, Frontier, Node};
use super::master::Master;
use super::measure::Measure;
use super::pricing::Pricer;
use super::relax::{Aim, Relaxed};
use crate::linear::problem::Cutting;
use crate::search::{Budget, Stopped};

/// Gains below this share of the dearest bar do not change what to branch on.
const PRECISION: f64 = 1e-6;

pub struct Tree<'a> {
    context: Context<'a>,
    frontier: &'a Frontier,
    step: Option<&'a Measure>,
    pricer: Pricer,
    diver: Diver<'a>,
    /// Spent on nodes, dives apart.
    steps: u64,
}

/// What became of a node.
enum Fate {
    Closed,
    /// Neither closed nor split, for rounding errors. Its bound stands for good.
    Lost,
    Split(Split),
}

impl<'a> Tree<'a> {
    pub fn new(
        context: Context<'a>,
        frontier: &'a Frontier,
        step: Option<&'a Measure>,
        number: u64,
    ) -> Self {
        Self {
            context,
            frontier,
            step,
            pricer: Pricer::default(),
            diver: Diver::new(context, number),
            steps: 0,
        }
    }

    /// Whether any node is open or being worked on.
    pub fn is_growing(&self) -> bool {
        self.frontier.is_growing()
    }

    /// Says whether there was a node to work on. One whose LP takes over `patience` steps goes back
    /// on the frontier as far as it got.
    pub fn plunge(&mut self, patience: u64, budget: &Budget) -> Result<bool, Stopped> {
        let best = self.context.best;
        let Some((mut claim, node)) =
            self.frontier.claim(best.cutoff()).filter(|_| !best.is_proven())
        else {
            best.raise_bound(self.frontier.bound());
            return Ok(false);
        };
        let mut master = node.into_master();
        loop {
            let split = match self.process(&mut master, &mut claim, patience, budget) {
                Ok(Fate::Split(split)) => split,
                Ok(Fate::Closed) => break,
                Ok(Fate::Lost) => {
                    self.frontier.abandon(master.bound);
                    break;
                }
                Err(Stopped) => {
                    self.frontier.push(Node::resuming(master));
                    break;
                }
            };
            // Bounds are raised by the most promising nodes, so a plunge that strays from them ends.
            let (bound, cutoff) = (best.bound(), best.cutoff());
            let strayed = master.bound.saturating_sub(bound) as f64
                > 0.3 * cutoff.saturating_sub(bound) as f64;
            let up = !split.measure.terms.is_empty()
                || split.sum.fract() > 0.5
                || Some(&*split.measure) == self.step;
            let parent = self.frontier.shelve(&master);
            self.frontier.push(Node::child(&parent, &split, !up));
            if strayed {
                self.frontier.push(Node::child(&parent, &split, up));
                break;
            }
            split.apply(&mut master, up);
        }
        self.frontier.settle(claim);
        best.raise_bound(self.frontier.bound());
        budget.spend(0).map(|()| true)
    }

    fn process(
        &mut self,
        master: &mut Master,
        claim: &mut Claim,
        patience: u64,
        budget: &Budget,
    ) -> Result<Fate, Stopped> {
        let best = self.context.best;
        let mut cut_rounds = if master.depth == 0 { 10. } else { 1. } as usize;
        let mut progress = f64::NEG_INFINITY;
        loop {
            match self.relax(master, claim, &budget.slice(patience))? {
                Relaxed::Hopeless => return Ok(Fate::Closed),
                Relaxed::Lost => return Ok(Fate::Lost),
                Relaxed::Open => master.trim(),
            }
            if let Some(split) = self.step.and_then(|step| branching::by_step(master, step)) {
                return Ok(Fate::Split(split));
            }
            self.diver.dive_if_due(master, self.steps, &mut self.pricer, budget)?;
            if master.bound >= best.cutoff() {
                return Ok(Fate::Closed);
            }
            let gap = best.cutoff() as f64 - 1.0 - master.estimate();
            let stalled = master.estimate() - progress < -1. * gap;
            progress = master.estimate();
            if cut_rounds == 0 || stalled || !master.add_cuts(budget)? {
                break;
            }
            cut_rounds -= 1;
        }
        master.depth += 1;
        let before = budget.steps_spent();
        let split = branching::choose(master, best.cutoff(), &mut self.pricer, budget)?;
        self.steps += budget.steps_spent() - before;
        Ok(split.map_or_else(|| self.harvest(master), Fate::Split))
    }

    fn relax(
        &mut self,
        master: &mut Master,
        claim: &mut Claim,
        budget: &Budget,
    ) -> Result<Relaxed, Stopped> {
        let (best, frontier) = (self.context.best, self.frontier);
        let aim =
            Aim { cutoff: best.cutoff(), precision: PRECISION, good_enough: f64::NEG_INFINITY };
        let relaxed = master.relax(aim, &mut self.pricer, budget, |bound| {
            frontier.raise(claim, bound);
            best.raise_bound(frontier.bound());
        });
        self.steps += budget.steps_spent();
        relaxed
    }

    /// With nothing left to branch on, the LP's solution is a plan.
    fn harvest(&self, master: &Master) -> Fate {
        let Context { problem, best, .. } = self.context;
        let runs = master
            .support()
            .map(|(cutting, value)| (Cutting::clone(cutting), value.round() as u64));
        let mut solution = master.solution(runs);
        solution.drop_surplus(problem);
        best.offer_if_valid(solution);
        if master.bound >= best.cutoff() { Fate::Closed } else { Fate::Lost }
    }
}
