//! Simulated annealing by ruin and recreate: take a few related patterns out, and cut their pieces
//! anew with one pattern more, as many, or fewer.

use rand::RngExt;

use super::aim::Aim;
use super::moves::{Moves, Recut};
use super::prices::Prices;
use super::worths;
use crate::linear::problem::{Problem, Solution};
use crate::linear::setups::chance::{between, leeway, rough_log};
use crate::linear::setups::draft::{Draft, Run};
use crate::linear::setups::front::Front;
use crate::linear::setups::part::Part;
use crate::linear::setups::recut::assignment::{Assignment, Effort};
use crate::linear::setups::recut::repeats;
use crate::linear::setups::recut::sequence::{Brief, Sequence};
use crate::search::{Budget, Random, Stopped};

/// A walk usually starts from the front's lowest energy, but this often from its target, and this
/// often from a solution built afresh: small moves alone cannot leave a least-material plan behind.
const FROM_TARGET: f64 = 0.3;
const AFRESH: f64 = 0.2;
const MOST_PATTERNS_AFRESH: usize = 600;
/// Doubling a repeat adds this share of a setup to the energy. That favours a few long runs and
/// some short ones, which the next move may do without.
const UNEVENNESS: f64 = 0.25;
/// The beam's width is at most this for each pattern, and its states hold at most this many pieces.
const WIDTH_PER_PATTERN: f64 = 0.3;
const PIECES_IN_BEAM: f64 = 200.0;
/// Repeats tried from each state of the beam, and knapsack nodes for each.
const TRIES: usize = 6;
const NODES: u32 = 400;
/// Sets of repeats tried in one move by assignment.
const PROPOSALS: usize = 12;
const STEPS_PER_MOVE: u64 = 700;
/// Copying a solution to the front takes this for each pattern. A large one improves at nearly every
/// move, so it is copied only after this many times as long as that takes.
const STEPS_PER_COPIED_PATTERN: u64 = 200;
const ALWAYS_COPIED_PATTERNS: usize = 100;
const COPYING_PAUSE: u64 = 8;

/// What one thread keeps from walk to walk.
pub struct Walker {
    pub random: Random,
    moves: Moves,
    sequence: Sequence,
    assignment: Assignment,
}

/// What stays the same during one walk.
pub struct Course<'a> {
    pub problem: &'a Problem,
    pub prices: &'a Prices,
    pub aim: Aim,
    /// A slice for this walk alone.
    pub budget: Budget,
}

struct Move {
    recut: Recut,
    removed: usize,
    most_added: usize,
    /// How far the energy may rise.
    leeway: f64,
}

impl Walker {
    pub fn new(random: Random) -> Self {
        Self {
            random,
            moves: Moves::default(),
            sequence: Sequence::default(),
            assignment: Assignment::default(),
        }
    }

    /// Walks from a point of `front`, and adds what it finds.
    pub fn walk(&mut self, course: &Course, front: &mut Front) -> Result<(), Stopped> {
        let Course { problem, aim, budget, .. } = course;
        let lowest = front.points.iter().min_by(|a, b| aim.energy(a.0).total_cmp(&aim.energy(b.0)));
        let start = front.within(aim.patterns).filter(|_| self.random.random_bool(FROM_TARGET));
        let Some((start, solution)) = start.or(lowest) else { return Ok(()) };
        let mut draft = Draft::new(problem, solution);
        if start.patterns <= MOST_PATTERNS_AFRESH && self.random.random_bool(AFRESH) {
            let (removed, leeway) = (start.patterns, start.cost as f64);
            self.make(
                course,
                &mut draft,
                Move { recut: Recut::Sequence, removed, most_added: 2 * removed, leeway },
            )?;
            front.offer(problem, &draft.solution());
        }
        let (mut lowest, mut copied) = (aim.energy(draft.point()), 0);
        loop {
            let before = budget.steps_spent();
            let temperature = aim.temperature * (1.0 - before as f64 / aim.steps as f64).max(0.0);
            let (kind, recut, sizes) = self.moves.next(draft.runs.len());
            let removed = self.random.random_range(sizes).min(draft.runs.len());
            let leeway = temperature * leeway(&mut self.random);
            let running = self.make(
                course,
                &mut draft,
                Move { recut, removed, most_added: removed + 1, leeway },
            );
            let energy = aim.energy(draft.point());
            let spent = budget.steps_spent();
            self.moves.record(
                kind,
                spent - before,
                ((lowest - energy) / aim.price_below).clamp(0.0, removed as f64),
            );
            lowest = lowest.min(energy);

            let last = running.is_err() || spent >= aim.steps;
            let copying = STEPS_PER_COPIED_PATTERN * draft.runs.len() as u64;
            let due = last
                || draft.runs.len() <= ALWAYS_COPIED_PATTERNS
                || spent >= copied + COPYING_PAUSE * copying;
            if due && front.is_improved_by(draft.point()) {
                front.offer(problem, &draft.solution());
                copied = spent;
                budget.spend(copying)?;
            }
            if last {
                return running;
            }
        }
    }

    /// The draft stays a solution, even if the budget ends.
    fn make(&mut self, course: &Course, draft: &mut Draft, next: Move) -> Result<(), Stopped> {
        let (aim, before) = (&course.aim, draft.point());
        let (removed, steps) = draft.ruin(next.removed, &mut self.random);
        let part = draft.part(&removed, !course.problem.allows_any_leftover(), &mut self.random);
        let (kept, rest_cost) = (draft.runs.len(), draft.cost);
        let old_cost = (before.cost - rest_cost) as f64;
        let ceiling = |count| {
            old_cost + (aim.setups(before.patterns) - aim.setups(kept + count) + next.leeway)
        };
        let ceilings: Vec<f64> =
            (0..=next.most_added).map(|count| ceiling(count).floor()).collect();
        let solution = match next.recut {
            _ if part.problem.pieces.iter().all(|piece| piece.demand == 0) => {
                Some(Solution::default())
            }
            Recut::Assignment => self.by_assignment(&part, &removed, &ceilings),
            Recut::Sequence => self.by_sequence(course, &part, &removed, &ceilings),
        };
        let accepted = solution.is_some_and(|solution| {
            draft.mend(&part, solution);
            draft.trim(kept);
            let logarithms = |runs: &[Run]| {
                runs.iter().map(|run| f64::from(rough_log(run.1 as f32))).sum::<f64>()
            };
            let evener = UNEVENNESS
                * aim.price_below
                * (logarithms(&draft.runs[kept..]) - logarithms(&removed));
            (draft.cost - rest_cost) as f64 + evener <= ceiling(draft.runs.len() - kept)
        });
        if !accepted {
            draft.truncate(kept);
            removed.into_iter().for_each(|run| draft.push(run));
        }
        let recutting =
            std::mem::take(&mut self.assignment.steps) + std::mem::take(&mut self.sequence.steps);
        course.budget.spend(steps + STEPS_PER_MOVE + recutting)
    }

    fn by_sequence(
        &mut self,
        course: &Course,
        part: &Part,
        removed: &[Run],
        ceilings: &[f64],
    ) -> Option<Solution> {
        let (random, problem) = (&mut self.random, &part.problem);
        let setup_price = ceilings[removed.len() - 1] - ceilings[removed.len()];
        let (worths, growth) =
            worths::draw(course.problem, part, removed, course.prices, setup_price, random);
        let premiums: Vec<f64> = part.bars.iter().map(|&bar| course.prices.premiums[bar]).collect();
        let widest = (WIDTH_PER_PATTERN * removed.len() as f64)
            .min(PIECES_IN_BEAM / problem.pieces.len() as f64);
        let width = between(1.0..1.0 + widest, random) as usize;
        let tries = TRIES + problem.bars.len();
        let nodes = NODES + (problem.pieces.len() as u32).min(NODES);
        let brief = Brief {
            problem,
            worths: &worths,
            premiums: &premiums,
            growth,
            ceilings,
            width,
            tries,
            nodes,
        };
        self.sequence.solve(&brief, random, &course.budget)
    }

    fn by_assignment(
        &mut self,
        part: &Part,
        removed: &[Run],
        ceilings: &[f64],
    ) -> Option<Solution> {
        let problem = &part.problem;
        let old = part.slots(removed);
        let mut slots = Vec::new();
        (0..PROPOSALS).find_map(|_| {
            let count = removed.len() - self.random.random_range(0..2);
            slots.clone_from(&old);
            self.assignment.steps += 100;
            repeats::vary(problem, &mut slots, count, ceilings[count], &mut self.random)?;
            let answer =
                self.assignment.solve(problem, problem, &slots, 0, Effort::QUICK, &mut self.random);
            answer.found.map(|(solution, _)| solution)
        })
    }
}
