//! Pricing by looking at every pattern, where a narrow leftover limit leaves few enough to list.
//!
//! The bound table sees such a limit only on a grid as fine as the limit, so there it is both slow and weak.
//! The pool is complete or there is none, so its most gain is proven.

use std::cmp::Reverse;

use super::{Columns, Prices, Request};
use crate::linear::min_material::branch_and_price::parameters::{
    COLUMNS_PER_PIECE, CUTS_PER_POOL_NODE, MOST_POOL_NODES, MOST_POOLED_PATTERNS,
    STEPS_PER_POOL_NODE, STEPS_PER_POOLED_PATTERN,
};
use crate::linear::model::{Pattern, Problem, Room};

/// Every pattern of a problem without charges, materials or twins.
pub struct Pool(pub(super) Vec<Pattern>);

struct Lister<'a> {
    problem: &'a Problem,
    pattern: Pattern,
    found: Vec<Pattern>,
    nodes_left: u64,
}

impl Pool {
    /// `None` if the patterns are too many. With it come the steps taken.
    pub fn list(problem: &Problem) -> (Option<Self>, u64) {
        let mut lister = Lister {
            problem,
            pattern: Pattern::new(0, []),
            found: Vec::new(),
            nodes_left: MOST_POOL_NODES,
        };
        let is_complete = (0..problem.bars.len()).all(|bar| {
            lister.pattern.bar = bar;
            problem.bars[bar].available == 0 || lister.extend(0, problem.room(bar)).is_some()
        });
        (
            is_complete.then_some(Self(lister.found)),
            STEPS_PER_POOL_NODE * (MOST_POOL_NODES - lister.nodes_left),
        )
    }

    /// Of one offer.
    pub fn steps(&self) -> u64 {
        STEPS_PER_POOLED_PATTERN * self.0.len() as u64
    }

    /// `rest` is what some cuts have left of the pool's problem.
    pub fn offer(&self, rest: &Problem, prices: &Prices, request: Request) -> Columns {
        // A pattern earns a bonus at most once, and only if it has the bonus's first piece.
        let mut bonuses = vec![0; rest.pieces.len()];
        for (rank_one, price) in prices.rank_ones.iter().filter(|(_, price)| *price > 0) {
            bonuses[rank_one.terms[0].piece as usize] += price;
        }
        let ceiling = |pattern: &Pattern| {
            let mut cuts = pattern.iter();
            cuts.try_fold(-prices.bars[pattern.bar], |gain, (piece, count)| {
                (count <= rest.pieces[piece].most)
                    .then(|| gain + prices.pieces[piece] * count as i64 + bonuses[piece])
            })
        };
        let mut promising: Vec<(i64, &Pattern)> = self
            .0
            .iter()
            .filter(|pattern| rest.bars[pattern.bar].available > 0)
            .filter_map(|pattern| {
                Some((ceiling(pattern).filter(|&most| most > request.threshold)?, pattern))
            })
            .collect();
        // A waste limit can ask for more than the problem that was listed.
        promising.retain(|(_, pattern)| rest.fill(pattern) >= rest.bars[pattern.bar].min_fill);
        promising.sort_by_key(|&(ceiling, _)| Reverse(ceiling));

        let mut offer = Columns { patterns: Vec::new(), most_gain: request.threshold };
        let mut uses = vec![0; rest.pieces.len()];
        for (ceiling, pattern) in promising {
            let is_wanted = offer.patterns.len() < request.wanted
                && pattern.iter().all(|(piece, _)| uses[piece] < COLUMNS_PER_PIECE);
            if !is_wanted && ceiling <= offer.most_gain
                || prices.barred.iter().any(|barred| **barred == *pattern)
            {
                continue;
            }
            let gain = prices.gain(rest, pattern);
            offer.most_gain = offer.most_gain.max(gain);
            if is_wanted && gain > request.threshold.max(request.useful) {
                pattern.iter().for_each(|(piece, _)| uses[piece] += 1);
                offer.patterns.push((gain, pattern.clone()));
            }
        }
        offer
    }
}

impl Lister<'_> {
    /// Lists the present pattern and those that add pieces from `from` on. `None` if they are too many.
    fn extend(&mut self, from: usize, room: Room) -> Option<()> {
        let (bar, pieces) = (&self.problem.bars[self.pattern.bar], &self.problem.pieces);
        if !self.pattern.counts.is_empty() && bar.accepts(bar.capacity - room.length) {
            let copying = self.pattern.counts.len() as u64 / CUTS_PER_POOL_NODE;
            self.nodes_left = self.nodes_left.checked_sub(copying)?;
            self.found.push(self.pattern.clone());
            (self.found.len() <= MOST_POOLED_PATTERNS).then_some(())?;
        }
        let (unfilled, shortest) =
            (room.length.saturating_sub(bar.most_leftover()), pieces.last()?.size);
        let first_within =
            |length: u64| from + pieces[from..].partition_point(|piece| piece.size > length);
        // A piece must either complete the pattern or leave room for another.
        let completing = first_within(room.length)..first_within(unfilled.saturating_sub(1));
        let leaving_room =
            first_within(room.length.saturating_sub(shortest)).max(completing.end)..pieces.len();
        for number in completing.chain(leaving_room) {
            let piece = &pieces[number];
            if piece.size.saturating_mul(room.pieces()) < unfilled || room.pieces() == 0 {
                break;
            }
            self.nodes_left = self.nodes_left.checked_sub(1)?;
            for count in 1..=room.holds_up_to(piece.size, piece.most).min(u32::MAX.into()) {
                self.nodes_left = self.nodes_left.checked_sub(u64::from(count > 1))?;
                self.pattern.counts.push((number as u32, count as u32));
                self.extend(number + 1, room.after(piece.size, count))?;
                self.pattern.counts.pop();
            }
        }
        Some(())
    }
}
