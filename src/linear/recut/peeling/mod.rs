//! Finds the few long runs that a job's quantities give away, by peeling them off one at a time.
//!
//! Where orders come from kits or from earlier runs, several lengths have quantities that are multiples
//! of one number, and together they fill a bar. Such a run is unlikely to be an accident, and the
//! [`evidence`] says how unlikely. A beam search takes the most telling runs first. Each of them leaves
//! remainders that tell of the next, as in the peeling decoder of an erasure code.
//!
//! It needs no solution to start from and no LP, and its time does not depend on the quantities.

mod evidence;
mod runs;
mod shortlist;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use evidence::Weights;
use runs::RunFinder;
use shortlist::{Candidate, Shortlist};

use super::parameters::{
    BEAM_GROWTH, MOST_PEELED_LENGTHS, PEELING_BYTES, PLAIN_WIDTH, STEPS_PER_PEELED_PIECE,
};
use crate::linear::model::{Problem, Run, Solution, UNLIMITED};
use crate::search::{Budget, Random, Stopped};

/// A solution is of interest if it has at most `patterns` and costs less than `cutoff`.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub patterns: usize,
    pub cutoff: u128,
}

/// The search can pause after any node. When a beam has ended, a wider one starts.
pub struct Peeling<'a> {
    problem: &'a Problem,
    finder: RunFinder,
    random: Random,
    weights: Weights,
    width: usize,
    /// The nodes of one level, of which so many have been expanded into the shortlist.
    beam: Vec<Node>,
    expanded: usize,
    shortlist: Shortlist,
    depth: usize,
    /// Whether some level of this beam has had as many nodes as it may.
    was_full: bool,
    pub steps: u64,
}

struct Peeled {
    run: Run,
    before: Option<Arc<Peeled>>,
}

/// A node of the beam.
struct Node {
    peeled: Option<Arc<Peeled>>,
    rest: Problem,
    cost: u128,
    /// The evidence of all its runs.
    bits: f32,
    fingerprint: u64,
}

impl<'a> Peeling<'a> {
    /// `None` if the problem is too large for it.
    pub fn new(problem: &'a Problem, random: Random) -> Option<Self> {
        (problem.pieces.len() + problem.bars.len() <= MOST_PEELED_LENGTHS).then(|| Self {
            problem,
            finder: RunFinder::new(problem),
            random,
            weights: Weights::PLAIN,
            width: 0,
            beam: Vec::new(),
            expanded: 0,
            shortlist: Shortlist::new(0),
            depth: 0,
            was_full: true,
            steps: 0,
        })
    }

    /// Searches until it has a solution that is `wanted`. `None` once no wider beam would help.
    pub fn resume(&mut self, wanted: Wanted, budget: &Budget) -> Result<Option<Solution>, Stopped> {
        loop {
            let has_ended = self.beam.is_empty()
                || self.depth >= wanted.patterns.min(2 * self.problem.pieces.len());
            if has_ended && !self.widen() {
                return Ok(None);
            }
            if let Some(solution) = self.expand(wanted, budget)? {
                return Ok(Some(solution));
            }
        }
    }

    /// Expands the next node.
    fn expand(&mut self, wanted: Wanted, budget: &Budget) -> Result<Option<Solution>, Stopped> {
        let (node, mut steps) =
            (&self.beam[self.expanded], STEPS_PER_PEELED_PIECE * self.problem.pieces.len() as u64);
        if let Some(spare) = node
            .spare_length(wanted.cutoff)
            .filter(|_| node.could_finish_in(wanted.patterns - self.depth))
        {
            self.shortlist.parent = (self.expanded, node.bits, node.fingerprint);
            steps += self.finder.find(&node.rest, spare, self.weights, &mut self.shortlist);
        }
        (self.expanded, self.steps) = (self.expanded + 1, self.steps + steps);
        let found =
            if self.expanded == self.beam.len() { self.descend(wanted.cutoff) } else { None };
        let running = budget.spend(steps);
        if found.is_some() { Ok(found) } else { running.map(|()| None) }
    }

    /// Starts a wider beam, unless the last had room to spare or took all the memory that it may.
    fn widen(&mut self) -> bool {
        let widest = PEELING_BYTES
            / (size_of_val(&self.problem.pieces[..])
                + size_of_val(&self.problem.bars[..])
                + size_of::<Node>());
        if !std::mem::take(&mut self.was_full) || self.width == widest {
            return false;
        }
        self.width = ((BEAM_GROWTH * self.width as f64) as usize + 1).min(widest);
        if self.width > PLAIN_WIDTH {
            self.weights = Weights::draw(&mut self.random);
        }
        self.beam = vec![Node {
            peeled: None,
            rest: self.problem.clone(),
            cost: 0,
            bits: 0.0,
            fingerprint: 0,
        }];
        (self.expanded, self.shortlist, self.depth) = (0, Shortlist::new(self.width), 0);
        true
    }

    /// Goes on to the next level, and returns its cheapest solution below `cutoff`.
    fn descend(&mut self, cutoff: u128) -> Option<Solution> {
        let children =
            std::mem::replace(&mut self.shortlist, Shortlist::new(self.width)).into_best_first();
        self.beam =
            children.map(|candidate| self.beam[candidate.parent].child(candidate)).collect();
        self.was_full |= self.beam.len() == self.width;
        (self.expanded, self.depth) = (0, self.depth + 1);
        let finished = self.beam.extract_if(.., |node| node.rest.needed_pieces() == 0);
        finished
            .min_by_key(|node| node.cost)
            .filter(|node| node.cost < cutoff)
            .map(|node| node.solution())
    }
}

impl Node {
    /// The length that the remaining bars may waste within the stock and the `cutoff`, if any will do.
    fn spare_length(&self, cutoff: u128) -> Option<f64> {
        let mut money = cutoff.checked_sub(self.cost + 1)? as f64;
        let mut length = 0.0;
        for bar in self.rest.bars_by_value() {
            let stocked = if bar.available == UNLIMITED { f64::MAX } else { bar.available as f64 };
            let is_free = bar.cost == 0 || self.rest.has_charges();
            let bars =
                if is_free { stocked } else { stocked.min(money.max(0.0) / bar.cost as f64) };
            (length, money) = (length + bars * bar.capacity as f64, money - bars * bar.cost as f64);
        }
        // A little more, so that rounding does not rule out a plan without waste.
        Some(length * (1.0 + 1e-12) - self.rest.needed_length() as f64)
            .filter(|spare| *spare >= 0.0)
    }

    /// Each unfinished length needs a place in some pattern.
    fn could_finish_in(&self, patterns: usize) -> bool {
        let unfinished = self.rest.pieces.iter().filter(|piece| piece.demand > 0);
        unfinished.map(|piece| u128::from(piece.size)).sum::<u128>()
            <= patterns as u128 * u128::from(self.rest.longest_capacity())
    }

    fn child(&self, Candidate { run, bits, fingerprint, .. }: Candidate) -> Self {
        let mut rest = self.rest.clone();
        rest.cut(&run.0, run.1);
        let cost = self.cost + u128::from(rest.cost(&run.0)) * u128::from(run.1);
        let peeled = Some(Arc::new(Peeled { run, before: self.peeled.clone() }));
        Self { peeled, rest, cost, bits, fingerprint }
    }

    fn solution(&self) -> Solution {
        let peeled =
            std::iter::successors(self.peeled.as_deref(), |peeled| peeled.before.as_deref());
        Solution { runs: peeled.map(|peeled| peeled.run.clone()).collect() }
    }
}
