//! A plan where there is hardly any freedom: the stock is only just enough, or each bar may leave only
//! a little.
//!
//! It starts from the LP's solution rounded down, or from a greedy plan. The pieces that this leaves out
//! are free. One bar after another is filled anew from its own pieces and some free ones, which may push
//! others out. As in guided local search, a piece weighs more the longer it stays free, so the awkward
//! ones get their places first. Every bar is valid or empty throughout.

mod balance;
mod refill;
mod subset_sum;
#[cfg(test)]
mod tests;
mod waste;

use rand::RngExt;

use balance::Balance;
use subset_sum::SubsetSum;
use waste::Waste;

use super::parameters::{EJECTION_TURN, LENGTH_TILT, MOST_EJECTED_PIECES, WEIGHT_GROWTH};
use crate::linear::min_material::greedy;
use crate::linear::model::{Pattern, Problem, Solution};
use crate::search::{Budget, Random};

pub struct Ejection<'a> {
    problem: &'a Problem,
    /// The runs that stay as they are.
    bulk: Solution,
    /// One for each other bar that may be cut. Some are empty.
    bars: Vec<Pattern>,
    /// One for each piece that is on no bar.
    free: Vec<u32>,
    /// Under a leftover limit.
    waste: Option<Waste>,
    /// By piece.
    weights: Vec<f32>,
    subsets: SubsetSum,
    /// A sweep has as many refills as there are bars.
    refills: usize,
    /// Whether any bar has changed in this sweep.
    has_changed: bool,
}

impl<'a> Ejection<'a> {
    /// For a solution that costs less than `cutoff`. `relaxed` is an LP's solution, or empty. `None` if the
    /// problem does not suit it.
    pub fn new(
        problem: &'a Problem,
        relaxed: &[(Pattern, f64)],
        cutoff: u128,
        random: &mut Random,
        budget: &Budget,
    ) -> Option<Self> {
        (problem.min_repeat() == 1).then_some(())?;
        let weights = problem.pieces.iter().map(|piece| piece.size as f32).collect();
        let (bulk, bars, free) = Default::default();
        let mut search = Self {
            problem,
            bulk,
            bars,
            free,
            waste: None,
            weights,
            subsets: SubsetSum::default(),
            refills: 0,
            has_changed: false,
        };
        if problem.has_leftover_limit() {
            search.start_in_balance(relaxed, cutoff, random, budget)?;
        } else {
            search.start_greedily(relaxed)?;
        }
        Some(search).filter(|search| !search.bars.is_empty())
    }

    fn start_in_balance(
        &mut self,
        relaxed: &[(Pattern, f64)],
        cutoff: u128,
        random: &mut Random,
        budget: &Budget,
    ) -> Option<()> {
        let Balance { bulk, bars, pieces } =
            balance::find(self.problem, relaxed, cutoff, random, budget)?;
        (self.bulk, self.free) = (bulk, one_by_one(pieces));
        self.bars =
            one_by_one(bars).into_iter().map(|bar| Pattern::new(bar as usize, [])).collect();
        let empty = self.bars.iter().map(|empty| &self.problem.bars[empty.bar]);
        let length: u128 = self
            .free
            .iter()
            .map(|&piece| u128::from(self.problem.pieces[piece as usize].size))
            .sum();
        self.waste = Some(Waste::of(empty, length)?);
        // Every pattern is about as long as its bar, so length is no gain in itself.
        let longest = *self.weights.first()?;
        self.weights.iter_mut().for_each(|weight| *weight *= LENGTH_TILT * *weight / longest);
        Some(())
    }

    fn start_greedily(&mut self, relaxed: &[(Pattern, f64)]) -> Option<()> {
        if self.problem.needed_pieces() > MOST_EJECTED_PIECES {
            self.bulk = balance::rounded_down(self.problem, relaxed, 1);
        }
        let mut exact = self.problem.after(&self.bulk);
        (exact.needed_pieces() <= MOST_EJECTED_PIECES).then_some(())?;
        exact.pieces.iter_mut().for_each(|piece| piece.most = piece.demand);
        let start = greedy::cut(&exact, greedy::FULLER_TRIES);
        let rest = exact.after(&start);
        self.free = one_by_one(rest.pieces.iter().map(|piece| piece.demand));
        let spare =
            (self.free.len() as u64).min(1 + MOST_EJECTED_PIECES / rest.bars.len().max(1) as u64);
        let empty = rest
            .bars
            .iter()
            .enumerate()
            .map(|(bar, stock)| (Pattern::new(bar, []), stock.available.min(spare)));
        let runs = start.runs.into_iter().chain(empty);
        self.bars = runs
            .flat_map(|(pattern, repeat)| std::iter::repeat_n(pattern, repeat as usize))
            .collect();

        Some(())
    }

    /// One turn. Returns a solution once every piece has a place.
    pub fn resume(&mut self, random: &mut Random, budget: &Budget) -> Option<Solution> {
        let turn = budget.slice(EJECTION_TURN);
        while !self.free.is_empty() {
            let steps = self.refill(random.random_range(0..self.bars.len()), random);
            self.refills += 1;
            if self.refills.is_multiple_of(self.bars.len()) {
                self.end_sweep(random);
            }
            turn.spend(steps).ok()?;
        }
        let singles = self.bars.iter().map(|pattern| (pattern.clone(), 1));
        let mut solution =
            Solution { runs: self.bulk.runs.iter().cloned().chain(singles).collect() };
        solution.tidy();
        Some(solution)
    }

    /// The runs that stay as they are, and the problem of cutting the rest from the bars chosen for it.
    pub fn into_parts(self) -> (Solution, Problem) {
        let mut rest = self.problem.after(&self.bulk);
        rest.bars.iter_mut().for_each(|bar| bar.available = 0);
        self.bars.iter().for_each(|pattern| rest.bars[pattern.bar].available += 1);
        (self.bulk, rest)
    }

    fn end_sweep(&mut self, random: &mut Random) {
        for &piece in &self.free {
            let size = self.problem.pieces[piece as usize].size as f32;
            self.weights[piece as usize] += WEIGHT_GROWTH * size * random.random::<f32>();
        }
        if !std::mem::take(&mut self.has_changed) && self.waste.is_some() && !self.free.is_empty() {
            // More free pieces have more subsets that fit.
            let pieces = self.empty(random.random_range(0..self.bars.len()));
            self.free.extend(pieces);
        }
    }
}

/// Each number as often as its count says.
fn one_by_one(counts: impl IntoIterator<Item = u64>) -> Vec<u32> {
    (0..)
        .zip(counts)
        .flat_map(|(number, count)| std::iter::repeat_n(number, count as usize))
        .collect()
}
