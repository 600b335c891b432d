//! One thread's work on the tree: take the most promising node, and follow one branch down from it.

use super::Context;
use super::branching::{Branch, Brancher, Restriction};
use super::column_generation::{Relaxed, StoppingRule};
use super::dive::Diver;
use super::frontier::{Claim, Frontier, Node};
use super::master::Master;
use super::parameters::{
    NODE_CUT_ROUNDS, NODE_PRECISION, ROOM_TO_DIVE, ROOT_CUT_ROUNDS, STRAYING_SHARE,
};
use super::pricing::Pricer;
use super::rank_one::RankOne;
use crate::linear::model::Pattern;
use crate::search::{Budget, Stopped};

pub struct Tree<'a> {
    context: Context<'a>,
    frontier: &'a Frontier,
    price_step: Option<&'a RankOne>,
    pricer: Pricer,
    brancher: Brancher,
    diver: Diver<'a>,
    /// Spent on the nodes' LPs.
    steps: u64,
    /// The latest solution of the root's LP, which may be far from optimal.
    pub relaxed: Vec<(Pattern, f64)>,
}

/// What became of a node.
enum Fate {
    Closed,
    /// Neither closed nor split, for rounding errors. Its bound stands for good.
    Lost,
    Split(Restriction),
}

impl<'a> Tree<'a> {
    pub fn new(
        context: Context<'a>,
        frontier: &'a Frontier,
        price_step: Option<&'a RankOne>,
        thread: u64,
    ) -> Self {
        let pricer = Pricer::of(context.problem);
        let brancher = Brancher::default();
        let diver = Diver::new(context, thread);
        Self {
            context,
            frontier,
            price_step,
            pricer,
            brancher,
            diver,
            steps: 0,
            relaxed: Vec::new(),
        }
    }

    /// Whether any node is open or being worked on.
    pub fn is_growing(&self) -> bool {
        self.frontier.is_growing()
    }

    /// Says whether there was a node to work on. One whose LP takes over `patience` steps goes back
    /// on the frontier as far as it got.
    pub fn plunge(&mut self, patience: u64, budget: &Budget) -> Result<bool, Stopped> {
        let (bounds, frontier) = (self.context.bounds, self.frontier);
        let claimed = if bounds.is_proven() { None } else { frontier.claim(bounds.cutoff()) };
        let worked = claimed.is_some();
        if let Some((mut claim, node)) = claimed {
            self.descend(node, &mut claim, patience, budget);
            frontier.settle(claim);
        }
        bounds.raise_lower(frontier.bound());
        budget.spend(0).map(|()| worked)
    }

    /// Leaves everything under `node` closed, abandoned or on the frontier.
    fn descend(&mut self, node: Node, claim: &mut Claim, patience: u64, budget: &Budget) {
        let (bounds, frontier) = (self.context.bounds, self.frontier);
        let ((mut master, mut last), started) = (node.open(), budget.steps_spent());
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
            let above_bound = |cost: u128| cost.saturating_sub(bounds.lower()) as f64;
            // With large quantities a plunge can go on for ever, and keep the heuristics from a first plan.
            let is_overdue =
                budget.steps_spent() - started > patience && bounds.snapshot().solution.is_none();
            if is_overdue
                || above_bound(master.bound) > STRAYING_SHARE * above_bound(bounds.cutoff())
            {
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
        let bounds = self.context.bounds;
        for cut_rounds in
            (0..=if master.depth == 0 { ROOT_CUT_ROUNDS } else { NODE_CUT_ROUNDS }).rev()
        {
            match self.relax(master, claim, &budget.slice(patience))? {
                Relaxed::Hopeless => return Ok(Fate::Closed),
                Relaxed::Lost => return Ok(Fate::Lost),
                Relaxed::Open => master.drop_idle(),
            }
            // The side below is nearly always infeasible, which makes this split a cut.
            if let Some(branch) = self.price_step.and_then(|step| Branch::on(master, step.clone()))
            {
                return Ok(Fate::Split(Restriction::Sum(Branch { up: true, ..branch })));
            }
            self.diver.dive_if_due(master, self.steps, &mut self.pricer, budget)?;
            if master.bound >= bounds.cutoff() {
                return Ok(Fate::Closed);
            }
            if cut_rounds == 0 || !master.add_cuts(budget)? {
                break;
            }
        }
        master.depth += 1;
        let branch = self.brancher.choose(master, bounds.cutoff(), budget)?;
        Ok(branch.map_or_else(|| self.take_whole_solution(master), Fate::Split))
    }

    fn relax(
        &mut self,
        master: &mut Master,
        claim: &mut Claim,
        budget: &Budget,
    ) -> Result<Relaxed, Stopped> {
        let (bounds, frontier) = (self.context.bounds, self.frontier);
        let until = StoppingRule {
            cutoff: bounds.cutoff(),
            precision: NODE_PRECISION,
            good_enough: master.bound as f64 - ROOM_TO_DIVE * master.cost_scale,
        };
        let relaxed = master.relax(until, &mut self.pricer, budget, |bound| {
            frontier.raise(claim, bound);
            bounds.raise_lower(frontier.bound());
        });
        self.steps += budget.steps_spent();
        if master.depth == 0 && relaxed != Ok(Relaxed::Hopeless) {
            self.relaxed =
                master.support().map(|(pattern, value)| (Pattern::clone(pattern), value)).collect();
        }
        relaxed
    }

    /// With nothing left to branch on, the LP's solution is a plan.
    fn take_whole_solution(&self, master: &Master) -> Fate {
        let Context { problem, bounds, .. } = self.context;
        let runs = master
            .support()
            .map(|(pattern, value)| (Pattern::clone(pattern), value.round() as u64));
        let mut solution = master.solution(runs);
        solution.drop_surplus(problem);
        bounds.offer_if_valid(solution);
        if master.bound >= bounds.cutoff() { Fate::Closed } else { Fate::Lost }
    }
}
