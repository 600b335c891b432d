//! A depth-first walk over patterns, longest piece first, in exact integers.
//!
//! The table knows no penalties and counts each bonus at its longest piece, so it only ever
//! overestimates. The walk adds up the true value, and skips what cannot beat the threshold.

use super::table::Table;
use super::{Candidate, Priced};
use crate::linear::material::exact::measure::Term;

/// A candidate's part in a priced measure.
#[derive(Clone, Copy)]
pub struct Link {
    pub measure: usize,
    pub term: Term,
    /// On the longest piece of a bonus: the sum below which the bonus is already out of reach.
    pub opens_at: Option<u64>,
}

pub struct Walk<'a> {
    pub candidates: &'a [Candidate],
    pub links: &'a [Vec<Link>],
    pub measures: &'a [Priced],
    pub table: &'a Table,
    /// How many of each candidate a pattern may have.
    pub limits: Vec<u64>,
    /// The weights gathered so far in each measure.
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
pub struct Stub {
    pub room: u64,
    pub knives: u64,
    pub gain: i64,
}

/// The steps of looking at one candidate, and of descending into it.
const LOOK: u64 = 4;
const DESCENT: u64 = 25;

impl Walk<'_> {
    /// Tries each count of candidate `index` as the next piece of `stub`.
    #[inline]
    pub fn try_candidate(&mut self, index: usize, stub: Stub) {
        let Candidate { size, value, bonus, .. } = self.candidates[index];
        let mut count = self.limits[index].min(stub.knives);
        if count * size > stub.room {
            count = stub.room / size;
        }
        while count > 0 && self.steps < self.step_limit {
            self.steps += LOOK;
            let gain = stub.gain + value * count as i64;
            let next = Stub { room: stub.room - count * size, knives: stub.knives - count, gain };
            let needed = self.threshold - gain - bonus - self.pending(index);
            if self.table.bound(index + 1, next.room, next.knives) > needed {
                self.descend(index, count as u32, next);
            } else if count > 2 && value >= 0 && self.window >= stub.room {
                // Fewer copies cannot help if even the room that one would leave does not.
                if self.table.bound(index + 1, stub.room - size, stub.knives - 1) <= needed {
                    break;
                }
            }
            count -= 1;
        }
    }

    fn descend(&mut self, index: usize, count: u32, mut stub: Stub) {
        let links = &self.links[index];
        let opened = self.open.len();
        self.steps += DESCENT + LOOK * links.len() as u64;
        for link in links {
            let Priced { divisor, price, .. } = self.measures[link.measure];
            let before = self.sums[link.measure];
            let after = before + link.term.of(count);
            self.sums[link.measure] = after;
            if after >= divisor {
                let rise = (after / divisor - before / divisor) as i64;
                stub.gain = stub.gain.saturating_add(price * rise).max(i64::MIN / 2);
            } else if link.opens_at.is_some_and(|least| after >= least) {
                self.open.push(link.measure);
            }
        }
        self.counts.push((index as u32, count));
        self.extend(index + 1, stub);
        self.counts.pop();
        self.open.truncate(opened);
        links.iter().for_each(|link| self.sums[link.measure] -= link.term.of(count));
    }

    fn extend(&mut self, from: usize, stub: Stub) {
        if stub.gain > self.threshold && stub.room <= self.window {
            self.threshold = stub.gain;
            self.best.clone_from(&self.counts);
        }
        if stub.knives == 0 {
            return;
        }
        let first =
            from + self.candidates[from..].partition_point(|candidate| candidate.size > stub.room);
        for index in first..self.candidates.len() {
            if stub.gain + self.outlook(index, stub) <= self.threshold
                || self.steps >= self.step_limit
            {
                break;
            }
            self.try_candidate(index, stub);
        }
    }

    fn still_open(&self, from: usize) -> impl Iterator<Item = &Priced> {
        let open = self
            .open
            .iter()
            .filter(|&&measure| self.sums[measure] < self.measures[measure].divisor);
        open.map(|&measure| &self.measures[measure]).filter(move |measure| measure.last >= from)
    }

    #[inline]
    fn pending(&self, from: usize) -> i64 {
        self.still_open(from).map(|measure| measure.price).sum()
    }

    /// The most that candidates from `from` on can add. Earning an open bonus takes its last piece.
    #[inline]
    fn outlook(&self, from: usize, stub: Stub) -> i64 {
        let plain = self.table.bound(from, stub.room, stub.knives);
        let (mut pending, mut with_partner) = (0, None);
        for measure in self.still_open(from) {
            let partner = &self.candidates[measure.last];
            if let Some(room) = stub.room.checked_sub(partner.size) {
                pending += measure.price;
                let rest = self.table.bound(from, room, stub.knives - 1);
                with_partner = with_partner.max(Some(partner.value + partner.bonus + rest));
            }
        }
        with_partner.map_or(plain, |value| plain.max(value.min(plain) + pending))
    }
}
