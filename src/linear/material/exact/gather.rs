//! Gathers a plan's leftovers on few bars, by dealing the pieces of two patterns out anew.
//!
//! With hundreds of lengths, each bar leaves a little and no few bars leave enough to save anything.
//! No move here raises the cost or lowers the sum of the squared leftovers, so bars end up full or
//! empty, and a neighbourhood can then do without the last of the waste.

use rand::RngExt;

use crate::linear::problem::{Cutting, Problem, Solution};
use crate::search::{Budget, Random};

/// Single pieces that each of the two patterns puts up. Every subset of them is tried.
const LOOSE_PIECES: usize = 4;
/// How often the partner is any pattern. A full one brings new pieces to a leftover that is stuck.
const ANY_PARTNER: f64 = 0.3;
/// The search ends after so many moves in a row without gain: in all, and for each pattern with room.
const PATIENCE: usize = 2000;
const PATIENCE_PER_PATTERN: usize = 30;
/// Two patterns with unlike repeats become three, until the plan has this many for each length.
const PATTERNS_PER_LENGTH: usize = 2;
const STEPS_PER_MOVE: u64 = 600;

struct Run {
    cutting: Cutting,
    repeat: u64,
    leftover: u64,
}

struct Gathering<'a> {
    problem: &'a Problem,
    runs: Vec<Run>,
    /// The runs with a leftover, and some that no longer have one.
    roomy: Vec<usize>,
    /// By subset of the loose pieces: its size.
    sums: Vec<u64>,
}

/// A plan that costs no more, as far as `budget` reaches. `problem` must allow any leftover.
pub fn gather(
    problem: &Problem,
    plan: &Solution,
    random: &mut Random,
    budget: &Budget,
) -> Solution {
    let mut gathering =
        Gathering { problem, runs: Vec::new(), roomy: Vec::new(), sums: Vec::new() };
    for (cutting, repeat) in &plan.runs {
        gathering.put(gathering.runs.len(), cutting.clone(), *repeat);
    }
    let mut failures = 0;
    while failures < PATIENCE + PATIENCE_PER_PATTERN * gathering.roomy.len()
        && budget.spend(STEPS_PER_MOVE).is_ok()
        && let Some(first) = gathering.draw_roomy(random)
    {
        let second = match gathering.draw_roomy(random) {
            Some(roomy) if !random.random_bool(ANY_PARTNER) => roomy,
            _ => random.random_range(0..gathering.runs.len()),
        };
        failures = if gathering.redeal([first, second], random) { 0 } else { failures + 1 };
    }
    let runs = gathering.runs.into_iter().map(|run| (run.cutting, run.repeat));
    let mut gathered = Solution { runs: runs.collect() };
    gathered.tidy();
    gathered
}

impl Run {
    /// An empty bar is saved for good.
    fn is_roomy(&self) -> bool {
        self.leftover > 0 && !self.cutting.counts.is_empty()
    }
}

impl Gathering<'_> {
    /// Replaces a run, or adds one after the last.
    fn put(&mut self, place: usize, cutting: Cutting, repeat: u64) {
        let leftover = self.problem.bars[cutting.bar].capacity - cutting.fill(self.problem);
        let run = Run { cutting, repeat, leftover };
        if run.is_roomy() && !self.runs.get(place).is_some_and(Run::is_roomy) {
            self.roomy.push(place);
        }
        match self.runs.get_mut(place) {
            Some(old) => *old = run,
            None => self.runs.push(run),
        }
    }

    fn draw_roomy(&mut self, random: &mut Random) -> Option<usize> {
        while !self.roomy.is_empty() {
            let place = random.random_range(0..self.roomy.len());
            if self.runs[self.roomy[place]].is_roomy() {
                return Some(self.roomy[place]);
            }
            self.roomy.swap_remove(place);
        }
        None
    }

    /// Says whether the leftovers are now further apart.
    fn redeal(&mut self, pair: [usize; 2], random: &mut Random) -> bool {
        let [first, second] = pair.map(|run| &self.runs[run]);
        let splits = first.repeat != second.repeat;
        let is_crowded = self.runs.len() >= PATTERNS_PER_LENGTH * self.problem.pieces.len();
        if pair[0] == pair[1] || second.cutting.counts.is_empty() || splits && is_crowded {
            return false;
        }
        let mut cuttings = [first.cutting.clone(), second.cutting.clone()];
        let mut loose = Vec::new();
        let repeat = first.repeat.min(second.repeat);
        let (leftover, both) = (first.leftover, first.leftover + second.leftover);
        loosen(&mut cuttings[0], &mut loose, random);
        let present = (1 << loose.len()) - 1;
        loosen(&mut cuttings[1], &mut loose, random);
        self.add_up(&loose);

        // The lesser of the two leftovers, if the first bar takes this much of the loose pieces.
        let room = leftover + self.sums[present];
        let lesser = |sum: u64| {
            let first = room.checked_sub(sum)?;
            Some(first.min(both.checked_sub(first)?))
        };
        let start = random.random_range(0..self.sums.len());
        let others = (start..self.sums.len()).chain(0..start).filter(|&subset| subset != present);
        let best = others.filter_map(|subset| Some((lesser(self.sums[subset])?, subset)));
        let before = leftover.min(both - leftover);
        // A move without gain is no reason for another pattern.
        let Some((after, subset)) =
            best.min_by_key(|best| best.0).filter(|best| best.0 < before + u64::from(!splits))
        else {
            return false;
        };
        for (index, piece) in loose.into_iter().enumerate() {
            cuttings[usize::from(subset >> index & 1 == 0)].counts.push((piece, 1));
        }
        if cuttings.iter().any(|cutting| cutting.piece_count() > self.problem.max_pieces) {
            return false;
        }
        for (run, cutting) in pair.into_iter().zip(cuttings) {
            self.runs[run].repeat -= repeat;
            let place = if self.runs[run].repeat == 0 { run } else { self.runs.len() };
            self.put(place, Cutting::new(cutting.bar, cutting.counts), repeat);
        }
        after < before
    }

    fn add_up(&mut self, loose: &[u32]) {
        self.sums.clear();
        self.sums.push(0);
        for &piece in loose {
            let without = self.sums.len();
            let size = self.problem.pieces[piece as usize].size;
            self.sums.extend_from_within(..);
            self.sums[without..].iter_mut().for_each(|sum| *sum += size);
        }
    }
}

/// Moves a few single pieces from `cutting` to `loose`.
fn loosen(cutting: &mut Cutting, loose: &mut Vec<u32>, random: &mut Random) {
    for _ in 0..cutting.piece_count().min(LOOSE_PIECES as u64) {
        let place = random.random_range(0..cutting.counts.len());
        let (piece, count) = &mut cutting.counts[place];
        loose.push(*piece);
        *count -= 1;
        if *count == 0 {
            cutting.counts.swap_remove(place);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::material::{bounds, greedy};
    use crate::linear::problem::{Bar, Piece, UNLIMITED};
    use crate::search::Search;

    #[test]
    fn leftovers_add_up_to_whole_bars_within_the_knife_limit() {
        let search = Search::with_work_limit(1_000_000);
        let random = &mut search.random(0);
        let piece = |number: u64| {
            let demand = random.random_range(1..4);
            Piece { size: 2000 - 3 * number, demand, most: demand }
        };
        let problem = Problem {
            pieces: (0..400).map(piece).collect(),
            bars: vec![Bar { capacity: 6000, min_fill: 0, cost: 1, available: UNLIMITED }],
            max_pieces: 5,
        };
        let first = greedy::cut(&problem, 0);
        let gathered = gather(&problem, &first, random, &search.budget);
        assert!(problem.is_solved_by(&gathered));
        assert!(first.cost(&problem) > bounds::by_length(&problem) + 2);
        assert!(gathered.cost(&problem) <= bounds::by_length(&problem) + 1);
    }
}
