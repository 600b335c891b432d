//! One pass over the longest pieces that a pattern can have, taking the best pattern of each.

use std::cmp::Reverse;

use super::walk::{Stub, Walk};
use super::{Ask, MOST_ROUND_STEPS, Offer, Prices};
use crate::linear::problem::{Cutting, Problem};

/// Patterns of one round that may share a piece. Without a limit they all use the dearest few.
const USES_PER_PIECE: u32 = 3;

pub struct Round<'a> {
    pub problem: &'a Problem,
    pub prices: &'a Prices<'a>,
    pub ask: Ask,
    pub walk_steps: u64,
}

impl Round<'_> {
    /// Also says whether a walk ran out of steps.
    pub fn run(&self, walk: &mut Walk) -> (Offer, bool) {
        let bars =
            || (0..self.problem.bars.len()).filter(|&bar| self.problem.bars[bar].available > 0);
        let mut firsts: Vec<(i64, usize, usize)> = (0..walk.candidates.len())
            .filter_map(|first| {
                bars().filter_map(|bar| Some((self.promise(walk, first, bar)?, first, bar))).max()
            })
            .filter(|&(promise, ..)| promise > self.ask.threshold)
            .collect();
        firsts.sort_unstable_by_key(|&first| Reverse(first));
        walk.steps += (3 * walk.candidates.len() * self.problem.bars.len()) as u64;

        let mut offer = Offer { cuttings: Vec::new(), most_gain: self.ask.threshold };
        let mut uses = vec![0; walk.candidates.len()];
        let mut rationed = false;
        let mut cut_short = false;
        for (promise, first, likeliest) in firsts {
            if offer.cuttings.len() >= self.ask.wanted || walk.steps >= MOST_ROUND_STEPS {
                offer.most_gain = offer.most_gain.max(promise);
                break;
            }
            (walk.threshold, walk.step_limit) = (self.ask.threshold, walk.steps + self.walk_steps);
            let mut found = None;
            for bar in [likeliest].into_iter().chain(bars().filter(|&bar| bar != likeliest)) {
                if self.promise(walk, first, bar).is_some_and(|promise| promise > walk.threshold) {
                    found = self.walk_bar(walk, first, bar).map(|counts| (bar, counts)).or(found);
                }
            }
            cut_short |= walk.steps >= walk.step_limit;
            let complete = !rationed && walk.steps < walk.step_limit;
            offer.most_gain = offer.most_gain.max(if complete { walk.threshold } else { promise });
            let Some((bar, mut counts)) = found.filter(|_| walk.threshold > self.ask.useful) else {
                continue;
            };
            for (candidate, _) in &mut counts {
                let index = *candidate as usize;
                uses[index] += 1;
                if uses[index] >= USES_PER_PIECE {
                    (walk.limits[index], rationed) = (0, true);
                }
                *candidate = walk.candidates[index].piece;
            }
            offer.cuttings.push((walk.threshold, Cutting { bar, counts }));
        }
        (offer, cut_short)
    }

    /// An upper bound on the gain of patterns on `bar` whose longest piece is `first`.
    #[inline]
    fn promise(&self, walk: &Walk, first: usize, bar: usize) -> Option<i64> {
        let candidate = &walk.candidates[first];
        let room = self.problem.bars[bar].capacity.checked_sub(candidate.size)?;
        let rest = walk.table.bound(
            first + usize::from(candidate.limit == 1),
            room,
            self.problem.max_pieces - 1,
        );
        Some(candidate.value + candidate.bonus + rest - self.prices.bars[bar])
    }

    fn walk_bar(&self, walk: &mut Walk, first: usize, bar: usize) -> Option<Vec<(u32, u32)>> {
        for (sum, (measure, _)) in walk.sums.iter_mut().zip(&self.prices.measures) {
            *sum = measure.bar_weight(bar);
        }
        walk.steps += walk.sums.len() as u64;
        let capacity = self.problem.bars[bar].capacity;
        let min_fill = self.problem.bars[bar].min_fill;
        walk.window = capacity.checked_sub(min_fill)?;
        walk.try_candidate(
            first,
            Stub { room: capacity, knives: self.problem.max_pieces, gain: -self.prices.bars[bar] },
        );
        Some(std::mem::take(&mut walk.best)).filter(|counts| !counts.is_empty())
    }
}
