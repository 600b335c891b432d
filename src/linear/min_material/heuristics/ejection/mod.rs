//! A plan where there is hardly any freedom: the stock is only just enough, or each bar may leave only
//! a little.
//!
//! It starts from the LP's solution rounded down, or from a greedy plan. The pieces that this leaves out
//! are free. One bar after another is filled anew from its own pieces and some free ones, which may push
//! others out. As in guided local search, a piece weighs more the longer it stays free, so the awkward
//! ones get their places first. Every bar is valid or empty throughout.

mod balance;
mod subset_sum;
#[cfg(test)]
mod tests;
mod waste;

use rand::RngExt;
use rand::seq::SliceRandom;

use balance::Balance;
use subset_sum::SubsetSum;
use waste::Waste;

use super::parameters::{
    EJECTION_TURN, FEWEST_SUBSETS, LENGTH_TILT, MATCHES_WANTED, MOST_EJECTED_PIECES, MOST_SUBSETS,
    OFFERED_PIECES, STEPS_PER_EJECTION, WEIGHT_GROWTH,
};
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
    /// By piece, for each unit of its size.
    weights: Vec<f32>,
    subsets: SubsetSum,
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
        let longest = problem.pieces.first()?.size as f32;
        let weights =
            problem.pieces.iter().map(|piece| LENGTH_TILT * piece.size as f32 / longest).collect();
        let (bulk, bars, free) = Default::default();
        let mut search =
            Self { problem, bulk, bars, free, waste: None, weights, subsets: SubsetSum::default() };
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
        let all = self.bars.iter().fold(Waste { due: 0, allowed: 0 }, |waste, empty| {
            waste.with(&self.problem.bars[empty.bar], 0)
        });
        let length: u128 = self
            .free
            .iter()
            .map(|&piece| u128::from(self.problem.pieces[piece as usize].size))
            .sum();
        self.waste = Some(Waste { due: all.due - length, ..all });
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
        // Any length that finds a place is a gain.
        self.weights.fill(1.0);
        Some(())
    }

    /// One turn. Returns a solution once every piece has a place.
    pub fn resume(&mut self, random: &mut Random, budget: &Budget) -> Option<Solution> {
        let turn = budget.slice(EJECTION_TURN);
        while !self.free.is_empty() {
            let mut has_changed = false;
            for _ in 0..self.bars.len() {
                has_changed |= self.refill(random.random_range(0..self.bars.len()), random);
                turn.spend(STEPS_PER_EJECTION + std::mem::take(&mut self.subsets.steps)).ok()?;
            }
            for &piece in &self.free {
                self.weights[piece as usize] += WEIGHT_GROWTH * random.random::<f32>();
            }
            if !has_changed && self.waste.is_some() && !self.free.is_empty() {
                // More free pieces have more subsets that fit.
                let pieces = self.empty(random.random_range(0..self.bars.len()));
                self.free.extend(pieces);
            }
        }
        let singles = self.bars.iter().map(|pattern| (pattern.clone(), 1));
        Some(Solution { runs: self.bulk.runs.iter().cloned().chain(singles).collect() })
    }

    /// Returns the bar's pieces.
    fn empty(&mut self, place: usize) -> Vec<u32> {
        let (problem, pattern) = (self.problem, &mut self.bars[place]);
        if !pattern.counts.is_empty() {
            self.waste = self
                .waste
                .map(|waste| waste.with(&problem.bars[pattern.bar], problem.fill(pattern)));
        }
        pattern
            .counts
            .drain(..)
            .flat_map(|(piece, count)| std::iter::repeat_n(piece, count as usize))
            .collect()
    }

    /// Says whether the bar has changed.
    fn refill(&mut self, place: usize, random: &mut Random) -> bool {
        let (problem, old) = (self.problem, self.bars[place].clone());
        let (bar, mut offered) = (&problem.bars[old.bar], self.empty(place));
        offered.shuffle(random);
        let own = offered.len();
        let size = |piece: u32| problem.pieces[piece as usize].size;
        let (mut length, mut drawn, mut refused) = (0, 0, Vec::new());
        while !self.free.is_empty()
            && (drawn < OFFERED_PIECES || own == 0 && length < 2 * bar.capacity)
        {
            let piece = self.free.swap_remove(random.random_range(0..self.free.len()));
            if bar.takes(&problem.pieces[piece as usize]) { &mut offered } else { &mut refused }
                .push(piece);
            (length, drawn) = (length + size(piece), drawn + 1);
        }
        let new = self.best_pattern(&old, &offered, own).unwrap_or_else(|| old.clone());
        take_out(&mut offered, &new);
        self.free.extend(offered.into_iter().chain(refused));
        if !new.counts.is_empty() {
            self.waste = self.waste.map(|waste| waste.without(bar, problem.fill(&new)));
        }
        self.bars[place] = new;
        self.bars[place] != old
    }

    /// One that weighs more than `old`, whose `own` pieces come first among the `offered`.
    fn best_pattern(&mut self, old: &Pattern, offered: &[u32], own: usize) -> Option<Pattern> {
        let (problem, bar) = (self.problem, &self.problem.bars[old.bar]);
        let fills = self.waste.map_or(1..=bar.capacity, |waste| waste.fills(bar));
        let size = |piece: &u32| problem.pieces[*piece as usize].size;
        let weigh = |piece: &u32| self.weights[*piece as usize] * size(piece) as f32;
        // Two lists of n subsets make n squared sums, which are spread over about the bar's length.
        let subsets = (MATCHES_WANTED * bar.capacity / (fills.end() - fills.start() + 1))
            .isqrt()
            .clamp(FEWEST_SUBSETS, MOST_SUBSETS);
        // With many pieces on a bar, the first ones stay so that the others can be chosen freely.
        let loose = subsets.ilog2() as usize;
        let staying = if own > 0 {
            own.saturating_sub(loose)
        } else {
            let filling = offered.iter().scan(0, |fill, piece| {
                *fill += size(piece);
                Some(*fill)
            });
            filling.take_while(|&fill| fill <= bar.capacity).count().saturating_sub(loose)
        };
        let (staying, loose) = offered.split_at(staying);
        let stays: u64 = staying.iter().map(size).sum();
        let floor =
            if own > 0 { offered[staying.len()..own].iter().map(weigh).sum() } else { -1.0 };
        let sums = fills.start().saturating_sub(stays)..=fills.end().checked_sub(stays)?;
        let items = loose.iter().map(|piece| (size(piece), weigh(piece)));
        let pattern = |chosen: u64| {
            let chosen = loose
                .iter()
                .take(u64::BITS as usize)
                .enumerate()
                .filter(move |(item, _)| chosen >> item & 1 == 1);
            Pattern::new(
                old.bar,
                staying.iter().chain(chosen.map(|(_, piece)| piece)).map(|&piece| (piece, 1)),
            )
        };
        self.subsets
            .heaviest(items, sums, subsets as usize, floor, |chosen| problem.fits(&pattern(chosen)))
            .map(pattern)
    }
}

fn take_out(pieces: &mut Vec<u32>, pattern: &Pattern) {
    for &(piece, count) in &pattern.counts {
        let mut left = count;
        pieces.retain(|&other| {
            other != piece || left.checked_sub(1).map(|fewer| left = fewer).is_none()
        });
    }
}

/// Each number as often as its count says.
fn one_by_one(counts: impl IntoIterator<Item = u64>) -> Vec<u32> {
    (0..)
        .zip(counts)
        .flat_map(|(number, count)| std::iter::repeat_n(number, count as usize))
        .collect()
}
