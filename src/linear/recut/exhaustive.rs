//! The proof for small jobs: try every set of bars and repeats, and every way to fill them.
//!
//! No repeat need exceed the largest quantity: a pattern that runs longer supplies each of its pieces
//! in full by itself, and still does when it is cut back to that or to the least repeat. The search can pause and go on.

use rand::SeedableRng;

use super::assignment::{Answer, Assignment, Effort, Slot, Terms};
use super::parameters::{
    EAGER_STEPS, EXHAUSTIVE_STEPS_PER_CHARGE, LATER_PAUSE, LISTING_NODES, MOST_PATTERNS,
    MOST_PIECES, SEARCH_NODES, STEPS_PER_REPEAT_SET, STEPS_PER_SET_SLOT, STEPS_PER_USUAL_NODE,
};
use super::repeats::are_allowed;
use crate::linear::model::{Problem, Solution};
use crate::search::{Budget, Random, Stopped};

/// The search takes turns with the heuristics. Its first steps, which settle a small job, get as much
/// time as theirs, and later ones far less.
pub const TURN: u64 = 4_000_000;

/// The steps that the heuristics get after a turn of `steps`.
pub fn pause(steps: u64, steps_in_all: u64) -> u64 {
    steps * if steps_in_all < EAGER_STEPS { 1 } else { LATER_PAUSE }
}

pub enum Finding {
    Cheaper(Solution),
    /// No solution with exactly this many patterns costs less than the cutoff.
    Exhausted,
    TooHard,
}

pub struct Exhaustive {
    pub patterns: usize,
    /// Falling, so that each set comes once. The last is the one being tried.
    slots: Vec<Slot>,
    assignment: Assignment,
    /// For one set of repeats, which cannot be paused.
    search_nodes: u64,
}

pub struct Question<'a, T> {
    pub problem: &'a Problem,
    pub terms: &'a T,
    pub most_penalty: u64,
    pub longest_repeat: u64,
    /// Every solution costs at least `least_cost`. `cutoff` must not rise between calls.
    pub least_cost: u128,
    pub cutoff: u128,
}

/// A bound on the cost of whole sets of repeats: whatever length the demand does not take becomes
/// remnants or overrun, at the best rate of either.
#[derive(Clone, Copy)]
struct CreditBound {
    rate: f64,
    value_of_demand: f64,
    needed_length: f64,
}

impl CreditBound {
    fn of(problem: &Problem) -> Self {
        let overrun = problem.pieces.iter().map(|piece| piece.value as f64 / piece.size as f64);
        let remnants = problem.bars.iter().map(|bar| bar.leftovers.remnant.per_size as f64);
        let values = problem.pieces.iter().map(|piece| piece.value as f64 * piece.demand as f64);
        Self {
            rate: overrun.chain(remnants).fold(0.0, f64::max),
            value_of_demand: values.sum(),
            needed_length: problem.needed_length() as f64,
        }
    }

    fn least_cost(self, problem: &Problem, slots: &[Slot]) -> f64 {
        let (mut cost, mut length) = (0.0, 0.0);
        for slot in slots {
            let bar = &problem.bars[slot.bar];
            cost += slot.repeat as f64 * bar.cost as f64;
            // A remnant also has the fraction of a unit that the capacity leaves out.
            length += slot.repeat as f64 * (bar.capacity + 1) as f64;
        }
        let rounding = 1e-9 * (cost + self.rate * length + self.value_of_demand.abs());
        cost - self.value_of_demand - self.rate * (length - self.needed_length) - rounding
    }
}

impl Exhaustive {
    pub fn new(patterns: usize) -> Self {
        Self {
            patterns,
            slots: vec![Slot { repeat: 1, bar: 0 }; patterns.min(1)],
            assignment: Assignment::default(),
            search_nodes: SEARCH_NODES,
        }
    }

    /// Gives up on any set of repeats that would take more than about `steps`.
    pub fn giving_up_after(self, steps: u64) -> Self {
        Self { search_nodes: self.search_nodes.min(steps / STEPS_PER_USUAL_NODE), ..self }
    }

    /// The same search for one more pattern.
    pub fn go_on(&mut self) {
        *self = Self { search_nodes: self.search_nodes, ..Self::new(self.patterns + 1) };
    }

    pub fn resume<T: Terms>(
        &mut self,
        question: &Question<T>,
        budget: &Budget,
    ) -> Result<Finding, Stopped> {
        let problem = question.problem;
        if problem.pieces.len() > MOST_PIECES
            || self.patterns > MOST_PATTERNS
            || question.terms.has_twins()
        {
            return Ok(Finding::TooHard);
        }
        let needed = problem.needed_length();
        let longest = u128::from(problem.longest_capacity());
        let costs = problem.cost_ranges();
        let cheapest = costs.iter().map(|&(least, _)| least).min();
        let (Some(cheapest), Some(dearest)) = (cheapest, costs.iter().map(|&(_, most)| most).max())
        else {
            return Ok(Finding::Exhausted);
        };
        let credits = problem.has_charges().then(|| CreditBound::of(problem));
        let longest_repeat = question.longest_repeat.max(problem.min_repeat());
        let effort = Effort {
            listing: LISTING_NODES,
            search: self.search_nodes,
            enough: question.most_penalty,
            cutoff: question.cutoff,
        };
        let mut random = Random::seed_from_u64(0);
        while let Some(&last) = self.slots.last() {
            self.assignment.steps +=
                STEPS_PER_REPEAT_SET + STEPS_PER_SET_SLOT * self.slots.len() as u64;
            if self.assignment.steps > EXHAUSTIVE_STEPS_PER_CHARGE {
                budget.spend(std::mem::take(&mut self.assignment.steps))?;
            }
            let (mut cost, mut most_cost, mut length) = (0, 0, 0);
            for slot in &self.slots {
                cost += u128::from(slot.repeat) * costs[slot.bar].0;
                most_cost += u128::from(slot.repeat) * costs[slot.bar].1;
                length += u128::from(slot.repeat) * u128::from(problem.bars[slot.bar].capacity);
            }
            let open = (self.patterns - self.slots.len()) as u128;
            let most_bars = open * u128::from(last.repeat);
            let missing = needed.saturating_sub(length);
            let fewest_bars =
                if missing > open * longest { missing.div_ceil(longest) } else { open };
            let viable = fewest_bars <= most_bars
                && cost + fewest_bars * cheapest < question.cutoff
                && most_cost + most_bars * dearest >= question.least_cost
                && are_allowed(problem, &self.slots);
            if viable && open > 0 {
                self.slots.push(Slot { repeat: 1, bar: 0 });
                continue;
            }
            let viable = viable
                && credits.is_none_or(|credits| {
                    credits.least_cost(problem, &self.slots) < question.cutoff as f64
                });
            let answer = viable.then(|| {
                self.assignment.solve(
                    problem,
                    question.terms,
                    &self.slots,
                    question.most_penalty,
                    effort,
                    &mut random,
                )
            });
            let own = u128::from(last.repeat) * costs[last.bar].0;
            let too_dear =
                cost - own + (u128::from(last.repeat) + open) * cheapest >= question.cutoff;
            // With charges, the same repeats may have a cheaper solution still.
            if credits.is_none() || answer.as_ref().is_none_or(|answer| answer.found.is_none()) {
                self.advance(problem.bars.len(), longest_repeat, too_dear);
            }
            match answer {
                Some(Answer { found: Some((solution, _)), .. }) => {
                    return Ok(Finding::Cheaper(solution));
                }
                Some(answer) if !answer.complete => return Ok(Finding::TooHard),
                _ => {}
            }
        }
        Ok(Finding::Exhausted)
    }

    /// Moves to the next set that does not start with the present slots.
    fn advance(&mut self, bars: usize, longest_repeat: u64, skip_longer: bool) {
        self.slots.truncate(self.slots.len() - usize::from(skip_longer));
        while let Some(Slot { repeat, bar }) = self.slots.pop() {
            let next = if bar + 1 < bars {
                Slot { repeat, bar: bar + 1 }
            } else {
                Slot { repeat: repeat + 1, bar: 0 }
            };
            if next.repeat <= longest_repeat
                && self.slots.last().is_none_or(|before| next <= *before)
            {
                return self.slots.push(next);
            }
        }
    }
}
