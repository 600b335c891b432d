//! One thread's work on the tree: take the most promising node, and follow one branch down from it.

use super::Context;
use super::branching::{Branch, Brancher};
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
/// Rounds of cuts. Those at the root serve the whole tree; below it, branching is cheaper.
const ROOT_CUT_ROUNDS: usize = 10;
const NODE_CUT_ROUNDS: usize = 1;
/// Only the most promising nodes raise the bound, so a plunge ends this far across the gap.
const STRAYING_SHARE: f64 = 0.3;

pub struct Tree<'a> {
    context: Context<'a>,
    frontier: &'a Frontier,
    price_step: Option<&'a Measure>,
    pricer: Pricer,
    brancher: Brancher,
    diver: Diver<'a>,
    /// Spent on the nodes' LPs.
    steps: u64,
}

/// What became of a node.
enum Fate {
    Closed,
    /// Neither closed nor split, for rounding errors. Its bound stands for good.
    Lost,
    Split(Branch),
}

impl<'a> Tree<'a> {
    pub fn new(
        context: Context<'a>,
        frontier: &'a Frontier,
        price_step: Option<&'a Measure>,
        thread: u64,
    ) -> Self {
        let pricer = Pricer::default();
        let brancher = Brancher::default();
        let diver = Diver::new(context, thread);
        Self { context, frontier, price_step, pricer, brancher, diver, steps: 0 }
    }

    /// Whether any node is open or being worked on.
    pub fn is_growing(&self) -> bool {
        self.frontier.is_growing()
    }

    /// Says whether there was a node to work on. One whose LP takes over `patience` steps goes back
    /// on the frontier as far as it got.
    pub fn plunge(&mut self, patience: u64, budget: &Budget) -> Result<bool, Stopped> {
        let (best, frontier) = (self.context.best, self.frontier);
        let claimed = if best.is_proven() { None } else { frontier.claim(best.cutoff()) };
        let worked = claimed.is_some();
        if let Some((mut claim, node)) = claimed {
            self.descend(node, &mut claim, patience, budget);
            frontier.settle(claim);
        }
        best.raise_bound(frontier.bound());
        budget.spend(0).map(|()| worked)
    }

    /// Leaves everything under `node` closed, abandoned or on the frontier.
    fn descend(&mut self, node: Node, claim: &mut Claim, patience: u64, budget: &Budget) {
        let (best, frontier) = (self.context.best, self.frontier);
        let (mut master, mut last) = node.open();
        loop {
            let branch = match self.process(&mut master, claim, patience, budget) {
                Ok(Fate::Split(branch)) => branch,
                Ok(Fate::Closed) => {
                    return last.iter().for_each(|last| self.brancher.note_closed(last));
                }
                Ok(Fate::Lost) => return frontier.abandon(master.bound),
                Err(Stopped) => return frontier.push(Node::resuming(master)),
            };
            let parent = frontier.shelve(&master);
            frontier.push(Node::child(&parent, branch.opposite()));
            let above_bound = |cost: u128| cost.saturating_sub(best.bound()) as f64;
            if above_bound(master.bound) > STRAYING_SHARE * above_bound(best.cutoff()) {
                return frontier.push(Node::child(&parent, branch));
            }
            branch.apply(&mut master);
            last = Some(branch);
        }
    }

    fn process(
        &mut self,
        master: &mut Master,
        claim: &mut Claim,
        patience: u64,
        budget: &Budget,
    ) -> Result<Fate, Stopped> {
        let best = self.context.best;
        for cut_rounds in
            (0..=if master.depth == 0 { ROOT_CUT_ROUNDS } else { NODE_CUT_ROUNDS }).rev()
        {
            match self.relax(master, claim, &budget.slice(patience))? {
                Relaxed::Hopeless => return Ok(Fate::Closed),
                Relaxed::Lost => return Ok(Fate::Lost),
                Relaxed::Open => master.trim(),
            }
            // The side below is nearly always infeasible, which makes this split a cut.
            if let Some(branch) = self.price_step.and_then(|step| Branch::on(master, step.clone()))
            {
                return Ok(Fate::Split(Branch { up: true, ..branch }));
            }
            self.diver.dive_if_due(master, self.steps, &mut self.pricer, budget)?;
            if master.bound >= best.cutoff() {
                return Ok(Fate::Closed);
            }
            if cut_rounds == 0 || !master.add_cuts(budget)? {
                break;
            }
        }
        master.depth += 1;
        let branch = self.brancher.choose(master, best.cutoff(), budget)?;
        Ok(branch.map_or_else(|| self.harvest(master), Fate::Split))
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
