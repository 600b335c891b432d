//! Finds patterns that are worth more than their bar, and proves how much more any can be.

mod round;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use round::Round;
use table::{Frame, Table};
use walk::{Link, Walk};

use super::measure::Measure;
use crate::linear::problem::{Cutting, Problem, UNLIMITED};
use crate::search::{Budget, Stopped};

/// No pattern is worth more than this under any [`Prices`], so sums have room to spare.
pub const LARGEST_VALUE: i64 = 1 << 57;
/// The price of a measure that no pattern may have.
pub const FORBIDDEN: i64 = -4 * LARGEST_VALUE;

/// The first grid has up to this many cells. Its cells are halved once walks have cost more than
/// `WALK_SHARE` tables a round, by `PATIENCE` tables in all. Where knives are scarce, the first such
/// refinement counts them instead.
const FIRST_CELLS: u64 = 512;
const WALK_SHARE: i64 = 2;
const PATIENCE: i64 = 8;
/// The table's cells in all: 64 MiB.
const MOST_CELLS: u64 = 1 << 24;
/// Counting more knives than this costs more than it saves.
const MOST_LAYERS: u64 = 40;
/// A walk from one first piece is cut off after this many steps for each candidate. The limit grows
/// while that leaves a round with neither a pattern nor a proof, up to the most for one round.
const WALK_STEPS: u64 = 50;
const WALK_GROWTH: u64 = 8;
const MOST_ROUND_STEPS: u64 = 50_000_000;

/// Scaled duals. A pattern's gain is the price of its pieces and measures, less that of its bar.
pub struct Prices<'a> {
    pub pieces: Vec<i64>,
    pub bars: Vec<i64>,
    /// Each has terms. A positive price needs a measure made by [`Measure::containing`].
    pub measures: Vec<(&'a Measure, i64)>,
}

#[derive(Clone, Copy)]
pub struct Ask {
    /// Gains up to this need not be ruled out. Not negative.
    pub threshold: i64,
    /// Only patterns that gain more than this are offered.
    pub useful: i64,
    pub wanted: usize,
}

pub struct Offer {
    /// (gain, pattern)
    pub cuttings: Vec<(i64, Cutting)>,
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
struct Priced {
    divisor: u64,
    price: i64,
    /// For a bonus, the candidate that is its shortest piece.
    last: usize,
}

/// Keeps its buffers and its grid from one round to the next.
#[derive(Default)]
pub struct Pricer {
    table: Table,
    refinements: u32,
    /// How far the walks have lately outspent the table.
    excess_steps: i64,
    links: Vec<Vec<Link>>,
}

/// How many of each piece one pattern can have.
pub fn piece_limits(problem: &Problem) -> impl Iterator<Item = u64> {
    let capacity = longest_in_stock(problem);
    let most = problem.max_pieces.min(u32::MAX.into());
    problem.pieces.iter().map(move |piece| match piece.most {
        0 | 1 => piece.most * u64::from(piece.size <= capacity),
        _ => piece.most.min(capacity / piece.size).min(most),
    })
}

fn longest_in_stock(problem: &Problem) -> u64 {
    problem.bars.iter().filter(|bar| bar.available > 0).map(|bar| bar.capacity).max().unwrap_or(0)
}

impl Pricer {
    pub fn offer(
        &mut self,
        problem: &Problem,
        prices: &Prices,
        ask: Ask,
        budget: &Budget,
    ) -> Result<Offer, Stopped> {
        let (candidates, measures) = self.prepare(problem, prices);
        let capacity = longest_in_stock(problem);
        let windows =
            problem.bars.iter().filter(|bar| bar.available > 0).map(|bar| match bar.min_fill {
                0 => u64::MAX,
                min_fill => bar.capacity.saturating_sub(min_fill),
            });
        let window = windows.max().filter(|&window| window < capacity);
        let toll = knife_toll(&candidates, capacity, problem.max_pieces);
        let shift_for = |cells: u64| u64::BITS - (capacity / cells.max(1)).leading_zeros();
        let cells_per_row = MOST_CELLS / (candidates.len() as u64 + 1);
        let knives = problem.max_pieces;
        let is_scarce = (toll > 0 || window.is_some())
            && candidates.last().is_some_and(|shortest| capacity / shortest.size > knives);
        let can_count = is_scarce && cells_per_row / knives >= FIRST_CELLS && knives <= MOST_LAYERS;
        let mut walk_steps = WALK_STEPS * (candidates.len() as u64 + 10);
        loop {
            let counts = can_count && self.refinements > 0;
            let (layers, toll) = if counts { (knives, 0) } else { (1, toll) };
            let finest = shift_for(cells_per_row / layers);
            let halvings = self.refinements - u32::from(counts);
            let grid_shift = shift_for(FIRST_CELLS).saturating_sub(halvings).max(finest);
            let frame = Frame { capacity, window, toll, layers: layers as usize, grid_shift };
            let table_steps = self.table.fill(&candidates, &frame);
            let mut walk = Walk {
                candidates: &candidates,
                links: &self.links,
                measures: &measures,
                table: &self.table,
                limits: candidates.iter().map(|candidate| candidate.limit).collect(),
                sums: vec![0; measures.len()],
                open: Vec::new(),
                counts: Vec::new(),
                window: 0,
                threshold: ask.threshold,
                best: Vec::new(),
                steps: 0,
                step_limit: 0,
            };
            let round = Round { problem, prices, ask, walk_steps };
            let (offer, cut_short) = round.run(&mut walk);
            let steps = walk.steps;
            budget.spend(table_steps + steps + 30 * problem.pieces.len() as u64)?;
            self.excess_steps =
                (self.excess_steps + steps as i64 - WALK_SHARE * table_steps as i64).max(0);
            let can_refine = grid_shift > finest || can_count && !counts;
            if can_refine && self.excess_steps > PATIENCE * table_steps as i64 {
                (self.refinements, self.excess_steps) = (self.refinements + 1, 0);
            }
            let exhausted = walk_steps.max(steps) >= MOST_ROUND_STEPS;
            if !offer.cuttings.is_empty() || !cut_short || exhausted {
                return Ok(offer);
            }
            walk_steps *= WALK_GROWTH;
        }
    }

    fn prepare(&mut self, problem: &Problem, prices: &Prices) -> (Vec<Candidate>, Vec<Priced>) {
        // Even a worthless piece may be needed: to fill a bar, or to use one that is itself a gain.
        let fills = !problem.allows_any_leftover() || prices.bars.iter().any(|&price| price < 0);
        let mut useful: Vec<bool> = prices.pieces.iter().map(|&price| fills || price > 0).collect();
        for (measure, _) in prices.measures.iter().filter(|(_, price)| *price > 0) {
            measure.terms.iter().for_each(|term| useful[term.piece as usize] = true);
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
        let measures = prices.measures.iter().enumerate().map(|(index, &(measure, price))| {
            let present = || {
                measure
                    .terms
                    .iter()
                    .filter_map(|term| Some((candidate_of[term.piece as usize]?, *term)))
            };
            let mut opens_at = None;
            if price > 0 && present().count() == measure.terms.len() {
                let later: u64 = measure.terms[1..].iter().map(|term| term.of(term.cap)).sum();
                opens_at = Some(measure.divisor - later);
            }
            let mut last = 0;
            for (candidate, term) in present() {
                candidates[candidate].bonus += opens_at.map_or(0, |_| price);
                self.links[candidate].push(Link {
                    measure: index,
                    term,
                    opens_at: opens_at.take(),
                });
                last = candidate;
            }
            Priced { divisor: measure.divisor, price, last }
        });
        let measures = measures.collect();
        (candidates, measures)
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
