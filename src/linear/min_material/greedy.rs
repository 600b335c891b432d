//! A plan at once, by first fit decreasing with limited backtracking: fill a bar around the longest
//! remaining piece, and repeat it while it fits.
//!
//! Each repeat finishes a piece or leaves less of it than the pattern holds, so the time grows with the
//! number of lengths and not with their quantities. It does not use the general knapsack, which would
//! look at every length for every pattern.

use super::parameters::{
    CANDIDATE_BARS, TRIES_FOR_LEFTOVER, TRIES_FOR_LENGTH, TRIES_FOR_PLAN, TRIES_FOR_REPEAT,
};
use crate::linear::model::{Bar, Pattern, Piece, Problem, Room, Run, Solution, UNLIMITED};

/// The `tries` of a plan that is still quick, but much fuller than first fit decreasing.
pub const FULLER_TRIES: u64 = 100;

/// Cuts what it can; the result may be partial. `tries` more fillings are compared for each bar:
/// 0 is first fit decreasing, and more comes closer to the fullest pattern.
pub fn cut(problem: &Problem, tries: u64) -> Solution {
    let mut residual = Residual::new(problem, tries);
    let mut solution = Solution::default();
    for longest in 0..problem.pieces.len() {
        while residual.rest.pieces[longest].demand > 0 {
            let Some((pattern, repeat)) = residual
                .best_pattern(longest)
                .and_then(|pattern| residual.run_of(pattern, longest))
            else {
                break;
            };
            residual.take(&pattern, repeat);
            solution.runs.push((pattern, repeat));
        }
    }
    solution.tidy();
    solution
}

/// As much of a caller's `start` as is valid, and then what else can be cut.
pub fn complete(problem: &Problem, start: Solution) -> Solution {
    let mut solution = problem.valid_part(start);
    solution.runs.extend(cut(&problem.after(&solution), FULLER_TRIES).runs);
    solution.tidy();
    solution
}

struct Residual {
    rest: Problem,
    by_value: Vec<usize>,
    by_capacity: Vec<usize>,
    /// Leads from a piece to the next that is still needed, with path halving.
    next_needed: Vec<usize>,
    /// The size of the longest piece that may be overrun at will.
    filler: Option<u64>,
    tries: u64,
    tries_left: u64,
}

impl Residual {
    fn new(problem: &Problem, tries: u64) -> Self {
        let bars = &problem.bars;
        let mut by_capacity: Vec<usize> = (0..bars.len()).collect();
        by_capacity.sort_by_key(|&bar| (bars[bar].capacity, bars[bar].cost));
        let mut by_value: Vec<usize> = by_capacity.iter().rev().copied().collect();
        let price = |bar: usize| bars[bar].cost as f64 / bars[bar].capacity as f64;
        by_value.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
        let finished = problem.pieces.iter().map(|piece| piece.demand == 0).chain([false]);
        let next_needed =
            finished.enumerate().map(|(piece, done)| piece + usize::from(done)).collect();
        let filler =
            problem.pieces.iter().find(|piece| piece.most == UNLIMITED).map(|piece| piece.size);
        let rest = problem.clone();
        let tries_left = (TRIES_FOR_LENGTH * problem.pieces.len() as u64)
            .clamp(*TRIES_FOR_PLAN.start(), *TRIES_FOR_PLAN.end());
        Self { rest, by_value, by_capacity, next_needed, filler, tries, tries_left }
    }

    fn best_pattern(&mut self, longest: usize) -> Option<Pattern> {
        let bars = &self.rest.bars;
        let (piece, size) = (&self.rest.pieces[longest], self.rest.pieces[longest].size);
        let too_short = self.by_capacity.partition_point(|&bar| bars[bar].capacity < size);
        let mut candidates: Vec<usize> = Vec::new();
        for order in [&self.by_capacity[too_short..], &self.by_value] {
            candidates.extend(
                order
                    .iter()
                    .filter(|&&bar| {
                        bars[bar].capacity >= size
                            && bars[bar].takes(piece)
                            && bars[bar].available >= bars[bar].min_repeat.into()
                    })
                    .take(CANDIDATE_BARS),
            );
        }
        candidates.sort_unstable();
        candidates.dedup();
        let mut best: Option<((f64, u64), Pattern)> = None;
        for bar in candidates {
            let Some((fill, counts)) = self.fill(self.rest.bars[bar], longest) else { continue };
            let pattern = Pattern::new(bar, counts);
            let cost = self.rest.bars[bar].cost_at(self.rest.fill(&pattern));
            let score =
                (cost as f64 / fill as f64, self.rest.bars[bar].capacity.saturating_sub(fill));
            if best.as_ref().is_none_or(|(least, _)| score < *least) {
                best = Some((score, pattern));
            }
        }
        best.map(|(_, pattern)| pattern)
    }

    /// The fullest pattern found with `longest` in it, and the size of its needed pieces.
    fn fill(&mut self, bar: Bar, longest: usize) -> Option<(u64, Vec<(u32, u32)>)> {
        let mut best: Option<(u64, Vec<(u32, u32)>)> = None;
        let mut counts: Vec<(u32, u32)> = Vec::new();
        let mut room = self.rest.rules.room(bar.capacity);
        // The room before each of the counts.
        let mut rooms = Vec::new();
        let mut next = longest;
        for attempt in 0.. {
            while let Some(piece) = self
                .next_fitting(next, room.length)
                .filter(|&piece| room.allows(self.rest.pieces[piece].size) > 0)
            {
                let Piece { size, demand, most, .. } = self.rest.pieces[piece];
                let min_repeat = bar.min_repeat.into();
                let wanted = demand.div_ceil(min_repeat).min(most / min_repeat);
                if wanted == 0 || !bar.takes(&self.rest.pieces[piece]) {
                    self.tries_left = self.tries_left.saturating_sub(1);
                    if counts.is_empty() || self.tries_left == 0 {
                        break;
                    }
                    next = piece + 1;
                    continue;
                }
                let most = self.most_within_reach(bar, size, room);
                let count = room.holds_up_to(size, wanted);
                let count = count.min(most.max(counts.is_empty().into()));
                if count == 0 {
                    break;
                }
                counts.push((piece as u32, count as u32));
                rooms.push(room);
                (room, next) = (room.after(size, count), piece + 1);
            }
            counts.first()?;
            let fill = bar.capacity - room.length;
            if best.as_ref().is_none_or(|(fullest, _)| fill > *fullest)
                && let Some(counts) = self.topped_up(bar, &counts, room)
            {
                best = Some((fill, counts));
            }
            let tries = if best.is_some() { self.tries } else { TRIES_FOR_LEFTOVER };
            if room.length == 0
                || attempt >= tries
                || self.tries_left == 0
                || counts == [(longest as u32, 1)]
            {
                break;
            }
            self.tries_left -= 1;
            let (piece, count) = counts.pop()?;
            room = rooms.pop()?;
            if count > 1 {
                counts.push((piece, count - 1));
                rooms.push(room);
            }
            next = piece as usize + 1;
            room = room.after(self.rest.pieces[piece as usize].size, u64::from(count) - 1);
        }
        best
    }

    /// How many of `size` leave the knives that overrun needs to meet the leftover limit.
    fn most_within_reach(&self, bar: Bar, size: u64, room: Room) -> u64 {
        let Some(filler) = self.filler.filter(|&filler| filler > size) else { return u64::MAX };
        let missing = bar.min_fill.saturating_sub(bar.capacity - room.length);
        room.pieces().saturating_mul(filler).saturating_sub(missing) / (filler - size)
    }

    /// `counts` with enough overrun to meet the leftover limit, if first fit finds that much.
    fn topped_up(
        &mut self,
        bar: Bar,
        counts: &[(u32, u32)],
        mut room: Room,
    ) -> Option<Vec<(u32, u32)>> {
        let allowed = bar.capacity.checked_sub(bar.min_fill)?;
        let pieces = &self.rest.pieces;
        let mut counts = counts.to_vec();
        let mut next = 0;
        while room.length > allowed {
            next = next.max(pieces.partition_point(|piece| piece.size > room.length));
            let piece = pieces.get(next).filter(|_| self.tries_left > 0)?;
            self.tries_left -= 1;
            let wanted = (room.length - allowed).div_ceil(piece.size);
            let count = room.holds_up_to(
                piece.size,
                if bar.takes(piece) {
                    wanted.min((piece.most - piece.demand) / u64::from(bar.min_repeat))
                } else {
                    0
                },
            );
            if count > u64::from(u32::MAX) - piece.demand {
                return None;
            }
            if count > 0 {
                counts.push((next as u32, count as u32));
            }
            (room, next) = (room.after(piece.size, count), next + 1);
        }
        bar.accepts(bar.capacity - room.length).then_some(counts)
    }

    fn next_fitting(&mut self, from: usize, room: u64) -> Option<usize> {
        let mut piece = from + self.rest.pieces[from..].partition_point(|piece| piece.size > room);
        while self.next_needed[piece] != piece {
            self.next_needed[piece] = self.next_needed[self.next_needed[piece]];
            piece = self.next_needed[piece];
        }
        (piece < self.rest.pieces.len()).then_some(piece)
    }

    fn repeat_of(&self, pattern: &Pattern) -> u64 {
        let limits = pattern.iter().map(|(piece, count)| {
            let piece = &self.rest.pieces[piece];
            let needed = if piece.demand > 0 { piece.demand } else { piece.most };
            (needed / count).max(1)
        });
        limits.fold(self.rest.bars[pattern.bar].available, u64::min)
    }

    /// `pattern` with its repeat. Under a least repeat, it must not leave so few of a piece that no
    /// later pattern could cut them.
    fn run_of(&self, mut pattern: Pattern, longest: usize) -> Option<Run> {
        let (least, most) =
            (u64::from(self.rest.bars[pattern.bar].min_repeat), self.repeat_of(&pattern));
        if least == 1 {
            return Some((pattern, most));
        }
        let suits = |(piece, count): (u32, u32), repeat: u64| {
            let (piece, cut) =
                (&self.rest.pieces[piece as usize], u64::from(count).saturating_mul(repeat));
            cut <= piece.most && (cut >= piece.demand || piece.most - cut >= least)
        };
        let available = self.rest.bars[pattern.bar].available;
        let repeats = (least..=most.max(least)).rev().take(TRIES_FOR_REPEAT);
        if let Some(repeat) =
            repeats.into_iter().find(|&repeat| pattern.counts.iter().all(|&cut| suits(cut, repeat)))
        {
            return Some((pattern, repeat));
        }
        // One to a bar always finishes the longest piece.
        let repeat = self.rest.pieces[longest].demand.max(least);
        pattern.counts.retain_mut(|cut| {
            cut.1 = if cut.0 as usize == longest { 1 } else { cut.1 };
            suits(*cut, repeat)
        });
        (repeat <= available && self.rest.fits(&pattern)).then_some((pattern, repeat))
    }

    fn take(&mut self, pattern: &Pattern, repeat: u64) {
        self.rest.cut(pattern, repeat);
        for (piece, _) in pattern.iter().filter(|&(piece, _)| self.rest.pieces[piece].demand == 0) {
            self.next_needed[piece] = piece + 1;
        }
        if self.rest.bars[pattern.bar].available == 0 {
            self.by_value.retain(|&bar| bar != pattern.bar);
            self.by_capacity.retain(|&bar| bar != pattern.bar);
        }
    }
}
