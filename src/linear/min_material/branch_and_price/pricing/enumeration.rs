//! A depth-first enumeration of patterns, longest piece first, in exact integers.
//!
//! Besides its pieces' prices, a pattern earns a bonus or pays a penalty for each branch and cut that it
//! touches. The bound table ignores penalties, and grants a bonus as soon as the bonus's longest piece is
//! in the pattern, so it only ever overestimates. The enumeration adds up the true value, and skips the
//! partial patterns that cannot beat the threshold even by that estimate.

use super::table::BoundTable;
use super::{Candidate, PricedRankOne};
use crate::linear::min_material::branch_and_price::parameters::{
    STEPS_PER_DESCENT, STEPS_PER_LOOK,
};
use crate::linear::min_material::branch_and_price::rank_one::Term;
use crate::linear::model::Room;

/// A candidate's part in a priced rank-one function.
#[derive(Clone, Copy)]
pub struct Link {
    pub rank_one: usize,
    pub term: Term,
    /// On the longest piece of a bonus: the sum below which the bonus is already out of reach.
    pub opens_at: Option<u64>,
}

pub struct Enumeration<'a> {
    pub candidates: &'a [Candidate],
    pub links: &'a [Vec<Link>],
    pub rank_ones: &'a [PricedRankOne],
    pub table: &'a BoundTable,
    /// The counts of the barred patterns on the present bar.
    pub barred: Vec<&'a [(u32, u32)]>,
    /// How many of each candidate a pattern may have.
    pub limits: Vec<u64>,
    /// The weights gathered so far in each rank-one function.
    pub sums: Vec<u64>,
    /// Bonuses whose longest piece is in the pattern.
    pub open: Vec<usize>,
    pub counts: Vec<(u32, u32)>,
    /// The most room that a pattern may leave on the present bar.
    pub window: u64,
    /// Rises to the gain of each better pattern.
    pub threshold: i64,
    /// (candidate, count) of the pattern whose gain is the threshold; empty if none is.
    pub best: Vec<(u32, u32)>,
    pub steps: u64,
    pub step_limit: u64,
}

/// A pattern under way.
#[derive(Clone, Copy)]
pub struct PartialPattern {
    pub room: Room,
    pub gain: i64,
}

impl<'a> Enumeration<'a> {
    /// A round sets the bar, the threshold and the step limit before each use.
    pub fn new(
        candidates: &'a [Candidate],
        links: &'a [Vec<Link>],
        rank_ones: &'a [PricedRankOne],
        table: &'a BoundTable,
    ) -> Self {
        Self {
            candidates,
            links,
            rank_ones,
            table,
            barred: Vec::new(),
            limits: candidates.iter().map(|candidate| candidate.limit).collect(),
            sums: vec![0; rank_ones.len()],
            open: Vec::new(),
            counts: Vec::new(),
            window: 0,
            threshold: 0,
            best: Vec::new(),
            steps: 0,
            step_limit: 0,
        }
    }

    /// Tries each count of candidate `index` as the next piece of `partial`.
    #[inline]
    pub fn try_candidate(&mut self, index: usize, partial: PartialPattern) {
        let Candidate { size, value, bonus, .. } = self.candidates[index];
        let mut count = partial.room.holds_up_to(size, self.limits[index]);
        // A round can ration thousands of candidates, and each node then looks at them all.
        self.steps += STEPS_PER_LOOK * u64::from(count == 0);
        while count > 0 && self.steps < self.step_limit {
            self.steps += STEPS_PER_LOOK;
            let gain = partial.gain + value * count as i64;
            let next = PartialPattern { room: partial.room.after(size, count), gain };
            let needed = self.threshold - gain - bonus - self.pending(index);
            if self.table.bound(index + 1, next.room) > needed {
                self.descend(index, count as u32, next);
            } else if count > 2 && value >= 0 && self.window >= partial.room.length {
                // Fewer copies cannot help if even the room that one would leave does not.
                if self.table.bound(index + 1, partial.room.after(size, 1)) <= needed {
                    break;
                }
            }
            count -= 1;
        }
    }

    fn descend(&mut self, index: usize, count: u32, mut partial: PartialPattern) {
        let links = &self.links[index];
        let opened = self.open.len();
        self.steps += STEPS_PER_DESCENT + STEPS_PER_LOOK * links.len() as u64;
        for link in links {
            let PricedRankOne { divisor, price, .. } = self.rank_ones[link.rank_one];
            let before = self.sums[link.rank_one];
            let after = before + link.term.of(count);
            self.sums[link.rank_one] = after;
            if after >= divisor {
                let rise = (after / divisor - before / divisor) as i64;
                partial.gain = partial.gain.saturating_add(price * rise).max(i64::MIN / 2);
            } else if link.opens_at.is_some_and(|least| after >= least) {
                self.open.push(link.rank_one);
            }
        }
        self.counts.push((index as u32, count));
        self.extend(index + 1, partial);
        self.counts.pop();
        self.open.truncate(opened);
        links.iter().for_each(|link| self.sums[link.rank_one] -= link.term.of(count));
    }

    fn extend(&mut self, from: usize, partial: PartialPattern) {
        if partial.gain > self.threshold && partial.room.length <= self.window && !self.is_barred()
        {
            self.threshold = partial.gain;
            self.best.clone_from(&self.counts);
        }
        if partial.room.pieces() == 0 {
            return;
        }
        let first = from
            + self.candidates[from..]
                .partition_point(|candidate| candidate.size > partial.room.length);
        for index in first..self.candidates.len() {
            if partial.gain + self.outlook(index, partial) <= self.threshold
                || self.steps >= self.step_limit
                || partial.room.allows(self.candidates[index].size) == 0
            {
                break;
            }
            self.try_candidate(index, partial);
        }
    }

    fn is_barred(&self) -> bool {
        let counts = || {
            self.counts.iter().map(|&(index, count)| (self.candidates[index as usize].piece, count))
        };
        self.barred.iter().any(|barred| counts().eq(barred.iter().copied()))
    }

    fn still_open(&self, from: usize) -> impl Iterator<Item = &PricedRankOne> {
        let open = self
            .open
            .iter()
            .filter(|&&rank_one| self.sums[rank_one] < self.rank_ones[rank_one].divisor);
        open.map(|&rank_one| &self.rank_ones[rank_one])
            .filter(move |rank_one| rank_one.last >= from)
    }

    #[inline]
    fn pending(&self, from: usize) -> i64 {
        self.still_open(from).map(|rank_one| rank_one.price).sum()
    }

    /// The most that candidates from `from` on can add. Earning an open bonus takes its last piece.
    #[inline]
    fn outlook(&self, from: usize, partial: PartialPattern) -> i64 {
        let plain = self.table.bound(from, partial.room);
        let (mut pending, mut with_partner) = (0, None);
        for rank_one in self.still_open(from) {
            let partner = &self.candidates[rank_one.last];
            if let Some(room) = partial.room.take(partner.size, 1) {
                pending += rank_one.price;
                let rest = self.table.bound(from, room.with_spare_length());
                with_partner = with_partner.max(Some(partner.value + partner.bonus + rest));
            }
        }
        with_partner.map_or(plain, |value| plain.max(value.min(plain) + pending))
    }
}
