//! A beam search that adds one pattern and its repeat at a time.
//!
//! This is Haessler's sequential procedure with a potential in place of its aspiration levels. What
//! remains of a piece is worth its material and a share of a setup. The share shrinks with the
//! logarithm of the quantity and vanishes at 0, so patterns that run long or finish pieces score best.

mod closing;
mod step;

use rand::RngExt;

use super::filling::Filling;
use crate::linear::problem::{Problem, Solution, UNLIMITED};
use crate::linear::setups::chance::rough_log;
use crate::search::{Budget, Random};

/// Rounding in prices must not cut off a plan that meets its ceiling exactly.
const PRICE_TOLERANCE: f64 = 1e-9;

/// No pattern is tried for more bars than this many times what all that remains could fill.
const LONGEST_RUN: f64 = 1.5;
/// A state without a child tries ever shorter runs, if this many more patterns are allowed.
const ROOM_TO_RETRY: usize = 5;
const RETRY_SHRINKAGE: f64 = 0.6;
const STEPS_PER_CHARGE: u64 = 100_000;

/// How one piece is valued. All in units of cost.
#[derive(Clone, Copy)]
pub struct Worth {
    /// No pattern's pieces add up to more than its bar's cost and premium.
    pub floor: f64,
    pub material: f32,
    pub setup: f32,
}

pub struct Brief<'a> {
    pub problem: &'a Problem,
    pub worths: &'a [Worth],
    /// By bar: what its scarcity adds to its cost.
    pub premiums: &'a [f64],
    /// The growth of a setup's share with the logarithm of the quantity.
    pub growth: f32,
    /// By number of patterns: the most that a solution may cost. The one furthest below wins.
    pub ceilings: &'a [f64],
    pub width: usize,
    /// Repeats tried from each state, and knapsack nodes for each.
    pub tries: usize,
    pub nodes: u32,
}

/// A state of the beam: the step into it, and sums over what remains.
#[derive(Clone, Copy, Default)]
struct State {
    parent: usize,
    bar: usize,
    repeat: u64,
    /// Where the step's counts are in the arena.
    counts: (usize, usize),
    cost: f64,
    score: f32,
    floor: f64,
    length: f64,
    /// One of each unfinished piece, end to end, and how many of those are over half a bar.
    width: f64,
    long_pieces: usize,
}

#[derive(Default)]
pub struct Sequence {
    pub steps: u64,
    filling: Filling,
    states: Vec<State>,
    children: Vec<State>,
    arena: Vec<(u32, u32)>,
    /// Of the loaded state: demand less production, the share of a setup, and the bars left.
    left: Vec<i64>,
    shares: Vec<f32>,
    available: Vec<u64>,
    unfinished: Vec<u32>,
    repeats: Vec<(usize, u64)>,
    longest: u64,
    best_price: f64,
    margin: f64,
    best: Option<Solution>,
}

pub fn share(left: i64, growth: f32) -> f32 {
    if left > 0 { 1.0 + growth * rough_log(left as f32) } else { 0.0 }
}

impl Sequence {
    pub fn solve(
        &mut self,
        brief: &Brief,
        random: &mut Random,
        budget: &Budget,
    ) -> Option<Solution> {
        let bars = &brief.problem.bars;
        self.longest = bars.iter().map(|bar| bar.capacity).max()?;
        self.best_price =
            bars.iter().map(|bar| bar.cost as f64 / bar.capacity as f64).fold(f64::MAX, f64::min);
        let mut root = State::default();
        for (piece, worth) in
            brief.problem.pieces.iter().zip(brief.worths).filter(|(piece, _)| piece.demand > 0)
        {
            root.floor += worth.floor * piece.demand as f64;
            root.length += piece.size as f64 * piece.demand as f64;
            root.width += piece.size as f64;
            root.long_pieces += usize::from(2 * piece.size > self.longest);
        }
        let limited = bars.iter().zip(brief.premiums).filter(|(bar, _)| bar.available != UNLIMITED);
        root.floor -= limited.map(|(bar, premium)| bar.available as f64 * premium).sum::<f64>();
        self.states.clear();
        self.arena.clear();
        self.states.push(root);
        self.margin = 0.0;
        self.close(brief, root, 0);
        let mut first = 0;
        for depth in 1..brief.ceilings.len() {
            let level = first..self.states.len();
            first = level.end;
            self.steps += std::mem::take(&mut self.filling.steps);
            if level.is_empty()
                || self.steps > STEPS_PER_CHARGE
                    && budget.spend(std::mem::take(&mut self.steps)).is_err()
            {
                break;
            }
            level.for_each(|state| self.expand(brief, state, depth, random));
            self.children.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
            // The same patterns in another order leave the same remainder.
            self.children
                .dedup_by(|a, b| (a.cost, a.length, a.width) == (b.cost, b.length, b.width));
            self.states.extend(self.children.drain(..).take(brief.width));
        }
        self.steps += std::mem::take(&mut self.filling.steps);
        self.best.take()
    }

    /// `state` and the states before it, but for the root.
    fn path(states: &[State], state: State) -> impl Iterator<Item = State> + '_ {
        std::iter::successors(Some(state), |state| Some(states[state.parent]))
            .take_while(|state| state.repeat > 0)
    }

    fn remainder(
        &self,
        problem: &Problem,
        state: State,
        left: &mut Vec<i64>,
        available: &mut Vec<u64>,
    ) {
        left.clear();
        left.extend(problem.pieces.iter().map(|piece| piece.demand as i64));
        available.clear();
        available.extend(problem.bars.iter().map(|bar| bar.available));
        for step in Self::path(&self.states, state) {
            available[step.bar] -= step.repeat;
            for &(piece, count) in &self.arena[step.counts.0..step.counts.1] {
                left[piece as usize] -= i64::from(count) * step.repeat as i64;
            }
        }
    }

    /// How much more than it must a completion of `state` may cost, if it can still win.
    fn slack(&self, brief: &Brief, state: &State, depth: usize) -> Option<f64> {
        let by_width = (state.width / self.longest as f64 - PRICE_TOLERANCE).ceil() as usize;
        let ceiling = brief.ceilings.get(depth + by_width.max(state.long_pieces))?;
        let least = state.floor.max(state.length * self.best_price) * (1.0 - PRICE_TOLERANCE);
        Some(ceiling - self.margin - state.cost - least).filter(|slack| *slack >= 0.0)
    }

    fn expand(&mut self, brief: &Brief, parent: usize, depth: usize, random: &mut Random) {
        let (state, problem) = (self.states[parent], brief.problem);
        if self.slack(brief, &state, depth - 1).is_none() {
            return;
        }
        let mut left = std::mem::take(&mut self.left);
        let mut available = std::mem::take(&mut self.available);
        self.remainder(problem, state, &mut left, &mut available);
        self.shares.clear();
        self.shares.extend(left.iter().map(|&left| share(left, brief.growth)));
        self.unfinished.clear();
        self.unfinished
            .extend((0..).zip(&left).filter(|(_, left)| **left > 0).map(|(piece, _)| piece));
        self.repeats.clear();
        self.steps += 10 * left.len() as u64;
        let children = self.children.len();
        let mut longest_run = state.length * LONGEST_RUN;
        let has_room = brief.ceilings.len() > depth + ROOM_TO_RETRY;
        for attempt in 0..3 * brief.tries {
            if attempt >= brief.tries {
                if !has_room || self.children.len() > children {
                    break;
                }
                longest_run *= RETRY_SHRINKAGE;
            }
            self.steps += 30;
            let piece = self.unfinished[random.random_range(0..self.unfinished.len())] as usize;
            let bar = random.random_range(0..problem.bars.len());
            let most = (longest_run / problem.bars[bar].capacity as f64) as u64 + 1;
            let Some(repeat) = step::propose(problem, most, piece, left[piece] as u64, bar, random)
            else {
                continue;
            };
            let repeat = repeat.min(available[bar]);
            if repeat > 0 && !self.repeats.contains(&(bar, repeat)) {
                self.repeats.push((bar, repeat));
                let Some(child) = self.step(brief, parent, (bar, repeat), &left, &available) else {
                    continue;
                };
                if self.slack(brief, &child, depth).is_some() {
                    self.close(brief, child, depth);
                    if child.width > 0.5
                        && depth + 2
                            < brief.ceilings.len() + usize::from(!problem.allows_any_leftover())
                    {
                        self.children.push(child);
                    }
                }
            }
        }
        (self.left, self.available) = (left, available);
    }
}
