//! The pricing problem: finds patterns whose pieces are worth more than their bar at the LP's prices,
//! and proves the most that any pattern can gain.

mod classes;
mod enumeration;
mod pool;
mod round;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use enumeration::{Enumeration, Link};
use pool::Pool;
use round::Round;
use table::{BoundTable, Frame};

use super::parameters::{
    CACHED_CELLS, ENUMERATION_GROWTH, ENUMERATION_SHARE, ENUMERATION_STEPS, FEWEST_BANDS,
    FIRST_CELLS, MOST_CELLS, MOST_FILLED_CELLS, MOST_LAYERS, MOST_LENGTH_LAYERS, MOST_ROUND_STEPS,
    REFINING_PATIENCE, STEPS_BEFORE_POOL, STEPS_PER_PREPARED_PIECE, WIDEST_BAND,
};
use super::rank_one::RankOne;
use crate::linear::model::{Pattern, Problem, UNLIMITED};
use crate::search::{Budget, Stopped};

/// No pattern is worth more than this under any [`Prices`], so sums have room to spare.
pub const LARGEST_VALUE: i64 = 1 << 57;
/// The price of a rank-one function that no pattern may have.
pub const FORBIDDEN: i64 = -4 * LARGEST_VALUE;

/// Scaled duals. A pattern's gain is the price of its pieces and rank-one functions, less that of its bar.
pub struct Prices<'a> {
    pub pieces: Vec<i64>,
    pub bars: Vec<i64>,
    /// Each has terms. A positive price needs a rank-one function made by [`RankOne::containing`].
    pub rank_ones: Vec<(&'a RankOne, i64)>,
    /// Patterns that are not to be offered, or counted in the most gain.
    pub barred: &'a [Arc<Pattern>],
    /// Prices are costs times 2 to this power. Those above leave out the problem's charges.
    pub shift: i32,
}

/// `value` over 2 to the power `shift`, rounded down.
pub fn scaled_down(value: i128, shift: i32) -> i128 {
    if shift >= 0 {
        value >> shift.min(127)
    } else {
        value.saturating_mul(1 << (-shift).min(126)).max(-i128::MAX)
    }
}

#[derive(Clone, Copy)]
pub struct Request {
    /// Gains up to this need not be ruled out. Not negative.
    pub threshold: i64,
    /// Only patterns that gain more than this are offered.
    pub useful: i64,
    pub wanted: usize,
}

pub struct Columns {
    /// (gain, pattern)
    pub patterns: Vec<(i64, Pattern)>,
    /// Proven: no pattern gains more. At least the threshold.
    pub most_gain: i64,
}

/// A piece that a best pattern may need.
#[derive(Clone, Copy)]
struct Candidate {
    piece: u32,
    size: u64,
    limit: u64,
    value: i64,
    /// The bonuses of which this is the longest piece.
    bonus: i64,
}

#[derive(Clone, Copy)]
struct PricedRankOne {
    divisor: u64,
    price: i64,
    /// For a bonus, the candidate that is its shortest piece.
    last: usize,
}

/// Keeps its buffers and its grid from one round to the next.
#[derive(Default)]
pub struct Pricer {
    table: BoundTable,
    refinements: u32,
    /// How far the enumerations have lately outspent the table.
    excess_steps: i64,
    links: Vec<Vec<Link>>,
    /// The problem to list a pool for, once the table has proved slow.
    unlisted: Option<Problem>,
    pool: Option<Pool>,
    /// The steps and the rounds of pricing by the table.
    steps: u64,
    rounds: u64,
}

/// How many of each piece one pattern can have.
pub fn piece_limits(problem: &Problem) -> impl Iterator<Item = u64> {
    let capacity = longest_in_stock(problem);
    let most = problem.rules.max_pieces.min(u32::MAX.into());
    problem.pieces.iter().map(move |piece| match piece.most {
        0 | 1 => piece.most * u64::from(piece.size <= capacity),
        _ => piece.most.min(capacity / piece.size).min(most),
    })
}

fn longest_in_stock(problem: &Problem) -> u64 {
    problem.bars.iter().filter(|bar| bar.available > 0).map(|bar| bar.capacity).max().unwrap_or(0)
}

impl Pricer {
    /// For `problem` and what cuts leave of it.
    pub fn of(problem: &Problem) -> Self {
        let may_pool = problem.is_classic() && problem.has_leftover_limit();
        Self { unlisted: may_pool.then(|| problem.clone()), ..Self::default() }
    }

    /// For a problem with no rules but the knife and leftover limits.
    fn offer_classic(
        &mut self,
        problem: &Problem,
        prices: &Prices,
        request: Request,
        budget: &Budget,
    ) -> Result<Columns, Stopped> {
        if let Some(whole) = self.unlisted.take_if(|_| self.steps > STEPS_BEFORE_POOL) {
            let steps;
            (self.pool, steps) = Pool::list(&whole);
            budget.spend(steps)?;
        }
        if let Some(pool) =
            self.pool.as_ref().filter(|pool| pool.steps() * self.rounds < self.steps)
        {
            budget.spend(pool.steps())?;
            return Ok(pool.offer(problem, prices, request));
        }
        let round = budget.slice(u64::MAX);
        let offer = self.offer_in_class(problem, prices, request, &round);
        (self.steps, self.rounds) = (self.steps + round.steps_spent(), self.rounds + 1);
        offer
    }

    /// For a problem in which all bars take all pieces, and patterns cost what their bars do.
    fn offer_in_class(
        &mut self,
        problem: &Problem,
        prices: &Prices,
        request: Request,
        budget: &Budget,
    ) -> Result<Columns, Stopped> {
        let (candidates, rank_ones) = self.prepare(problem, prices);
        let capacity = longest_in_stock(problem);
        let windows =
            problem.bars.iter().filter(|bar| bar.available > 0).map(|bar| match bar.min_fill {
                0 => u64::MAX,
                min_fill => bar.capacity.saturating_sub(min_fill),
            });
        let window = windows.max().filter(|&window| window < capacity);
        let knives = problem.rules.max_pieces;
        let toll = knife_toll(&candidates, capacity, knives);
        let shift_for = |cells: u64| u64::BITS - (capacity / cells.max(1)).leading_zeros();
        let lengths = problem.rules.max_lengths;
        let widest_band = if lengths < MOST_LENGTH_LAYERS {
            1
        } else {
            candidates.len().div_ceil(FEWEST_BANDS).clamp(1, WIDEST_BAND)
        };
        let cells_per_row = (MOST_CELLS / (candidates.len().div_ceil(widest_band) as u64 + 1))
            .min(MOST_FILLED_CELLS / (candidates.len() as u64 + 1));

        let is_scarce = (toll > 0 || window.is_some())
            && candidates.last().is_some_and(|shortest| capacity / shortest.size > knives);
        let can_count = is_scarce && cells_per_row / knives >= FIRST_CELLS && knives <= MOST_LAYERS;
        let counts_lengths =
            lengths < MOST_LENGTH_LAYERS && cells_per_row / (lengths + 1) >= FIRST_CELLS;
        let can_count = can_count && !counts_lengths;
        let mut steps_per_start = ENUMERATION_STEPS * (candidates.len() as u64 + 10);
        loop {
            let counts = can_count && self.refinements > 0;
            let (layers, toll) = if counts {
                (knives, 0)
            } else if counts_lengths {
                (lengths + 1, toll)
            } else {
                (1, toll)
            };
            let finest = shift_for(cells_per_row / layers);
            let halvings = self.refinements - u32::from(counts);
            let grid_shift = shift_for(FIRST_CELLS).saturating_sub(halvings).max(finest);
            let cells = candidates.len() as u64 * layers * ((capacity >> grid_shift) + 1);
            let band = ((cells / CACHED_CELLS) as usize).clamp(1, widest_band);
            let frame = Frame {
                capacity,
                window,
                toll,
                layers: layers as usize,
                counts_lengths,
                grid_shift,
                band,
            };
            let table_steps = self.table.fill(&candidates, &frame);
            let mut enumeration =
                Enumeration::new(&candidates, &self.links, &rank_ones, &self.table);
            let round = Round { problem, prices, request, steps_per_start };
            let (offer, cut_short) = round.run(&mut enumeration);
            let steps = enumeration.steps;
            budget.spend(
                table_steps + steps + STEPS_PER_PREPARED_PIECE * problem.pieces.len() as u64,
            )?;
            self.excess_steps =
                (self.excess_steps + steps as i64 - ENUMERATION_SHARE * table_steps as i64).max(0);
            let can_refine = grid_shift > finest || can_count && !counts;
            if can_refine && self.excess_steps > REFINING_PATIENCE * table_steps as i64 {
                (self.refinements, self.excess_steps) = (self.refinements + 1, 0);
            }
            let exhausted = steps_per_start.max(steps) >= MOST_ROUND_STEPS;
            if !offer.patterns.is_empty() || !cut_short || exhausted {
                return Ok(offer);
            }
            steps_per_start *= ENUMERATION_GROWTH;
        }
    }

    fn prepare(
        &mut self,
        problem: &Problem,
        prices: &Prices,
    ) -> (Vec<Candidate>, Vec<PricedRankOne>) {
        // Even a worthless piece may be needed: to fill a bar, to use one that is itself a gain, or
        // to differ from a barred pattern.
        let fills = !problem.is_monotone()
            || prices.bars.iter().any(|&price| price < 0)
            || !prices.barred.is_empty();
        let mut useful: Vec<bool> = prices.pieces.iter().map(|&price| fills || price > 0).collect();
        for (rank_one, _) in prices.rank_ones.iter().filter(|(_, price)| *price > 0) {
            rank_one.terms.iter().for_each(|term| useful[term.piece as usize] = true);
        }
        let mut candidates = Vec::with_capacity(problem.pieces.len());
        let mut candidate_of = vec![None; problem.pieces.len()];
        for (piece, limit) in
            piece_limits(problem).enumerate().filter(|&(piece, limit)| limit > 0 && useful[piece])
        {
            candidate_of[piece] = Some(candidates.len());
            let size = problem.pieces[piece].size;
            let value = prices.pieces[piece];
            candidates.push(Candidate { piece: piece as u32, size, limit, value, bonus: 0 });
        }
        self.links.iter_mut().for_each(Vec::clear);
        self.links.resize(self.links.len().max(candidates.len()), Vec::new());
        let rank_ones = prices.rank_ones.iter().enumerate().map(|(index, &(rank_one, price))| {
            let present = || {
                rank_one
                    .terms
                    .iter()
                    .filter_map(|term| Some((candidate_of[term.piece as usize]?, *term)))
            };
            let mut opens_at = None;
            if price > 0 && present().count() == rank_one.terms.len() {
                let later: u64 = rank_one.terms[1..].iter().map(|term| term.of(term.cap)).sum();
                opens_at = Some(rank_one.divisor - later);
            }
            let mut last = 0;
            for (candidate, term) in present() {
                candidates[candidate].bonus += opens_at.map_or(0, |_| price);
                self.links[candidate].push(Link {
                    rank_one: index,
                    term,
                    opens_at: opens_at.take(),
                });
                last = candidate;
            }
            PricedRankOne { divisor: rank_one.divisor, price, last }
        });
        let rank_ones = rank_ones.collect();
        (candidates, rank_ones)
    }
}

/// The toll on each piece that gives the tightest bound when pieces may be split.
fn knife_toll(candidates: &[Candidate], capacity: u64, knives: u64) -> i64 {
    const HALVINGS: usize = 30;
    if knives == UNLIMITED {
        return 0;
    }
    let dearest = candidates.iter().map(|candidate| candidate.value).max().unwrap_or(0);
    let affordable = LARGEST_VALUE
        / candidates.iter().map(|candidate| candidate.limit).sum::<u64>().max(knives) as i64;
    let (mut low, mut high) = (0i64, dearest.clamp(0, affordable));
    for _ in 0..HALVINGS {
        let toll = low.midpoint(high);
        let density =
            |candidate: &&Candidate| (candidate.value - toll) as f64 / candidate.size as f64;
        let densest = candidates.iter().max_by(|a, b| density(a).total_cmp(&density(b)));
        // The bound falls with the toll while the densest piece alone would exceed the knives.
        let falling = densest.is_some_and(|candidate| capacity / candidate.size >= knives);
        *(if falling { &mut low } else { &mut high }) = toll;
    }
    low
}
