//! One walk: take a few related patterns out, cut their pieces anew with one pattern more, as many or
//! fewer, and accept the result by the Metropolis rule.

use rand::RngExt;

use super::front::Front;
use super::moves::{Moves, Recut};
use super::objective::PenalisedObjective;
use super::parameters::{
    AFRESH, ALWAYS_COPIED_PATTERNS, COPYING_PAUSE, DIVE_SHARE, DRIFTING_PAUSE, FROM_TARGET,
    MOST_PATTERNS_AFRESH, NODES, PIECES_IN_BEAM, PROPOSALS, STEPS_BEFORE_DIVES,
    STEPS_PER_COPIED_PATTERN, STEPS_PER_MOVE, STEPS_PER_PROPOSAL, TRIES, UNEVENNESS,
    WIDTH_PER_PATTERN,
};
use super::prices::Prices;
use super::worths;
use crate::linear::model::{Problem, Run, Solution};
use crate::linear::recut::assignment::{Assignment, Effort};
use crate::linear::recut::beam::{Beam, BeamRequest};
use crate::linear::recut::dive::{self, DiveRequest};
use crate::linear::recut::draft::Draft;
use crate::linear::recut::repeats;
use crate::linear::recut::ruin::Subproblem;
use crate::linear::recut::sampling::{between, leeway, rough_log};
use crate::search::{Budget, Random, Stopped};

/// What one thread keeps from walk to walk.
pub struct Annealer {
    pub random: Random,
    moves: Moves,
    /// Of all its moves so far.
    steps: u64,
    beam: Beam,
    assignment: Assignment,
}

/// What stays the same during one walk.
pub struct Setting<'a> {
    pub problem: &'a Problem,
    pub prices: &'a Prices,
    pub objective: PenalisedObjective,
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

impl Annealer {
    pub fn new(random: Random) -> Self {
        Self {
            random,
            moves: Moves::default(),
            steps: 0,
            beam: Beam::default(),
            assignment: Assignment::default(),
        }
    }

    /// Walks from a point of `front`, and adds what it finds.
    pub fn walk(&mut self, setting: &Setting, front: &mut Front) -> Result<(), Stopped> {
        let Setting { problem, objective, budget, .. } = setting;
        let lowest = front
            .points
            .iter()
            .min_by(|a, b| objective.energy(a.0).total_cmp(&objective.energy(b.0)));
        let start =
            front.within(objective.patterns).filter(|_| self.random.random_bool(FROM_TARGET));
        let Some((start, solution)) = start.or(lowest) else { return Ok(()) };
        // With overrun at will, every bar can be filled.
        let is_overrun_limited = problem.pieces.iter().all(|piece| piece.most < u32::MAX.into());
        let least_cost = front.points.last().map_or(0, |(point, _)| point.cost);
        let mut draft = Draft::new(problem, solution);
        if start.patterns <= MOST_PATTERNS_AFRESH && self.random.random_bool(AFRESH) {
            let (removed, leeway) = (start.patterns, start.cost as f64);
            self.make(
                setting,
                &mut draft,
                Move { recut: Recut::Beam, removed, most_added: 2 * removed, leeway },
            )?;
            front.offer(problem, &draft.solution());
        }
        let (mut lowest, mut copied) = (objective.energy(draft.point()), 0);
        loop {
            let before = budget.steps_spent();
            let temperature =
                objective.temperature * (1.0 - before as f64 / objective.steps as f64).max(0.0);
            // Dives pay only where waste is scarce, and once quicker moves have had their chance.
            let may_dive =
                self.steps > STEPS_BEFORE_DIVES && is_overrun_limited && draft.cost <= least_cost;
            let (kind, recut, sizes) = self.moves.next(draft.runs.len(), may_dive);
            let removed = self.random.random_range(sizes).min(draft.runs.len());
            let leeway = temperature * leeway(&mut self.random);
            let running = self.make(
                setting,
                &mut draft,
                Move { recut, removed, most_added: removed + 1, leeway },
            );
            let energy = objective.energy(draft.point());
            let spent = budget.steps_spent();
            self.moves.record(
                kind,
                spent - before,
                ((lowest - energy) / objective.price_below).clamp(0.0, removed as f64),
            );
            (lowest, self.steps) = (lowest.min(energy), self.steps + spent - before);

            let last = running.is_err() || spent >= objective.steps;
            let copying = STEPS_PER_COPIED_PATTERN * draft.runs.len() as u64;
            let due = last
                || draft.runs.len() <= ALWAYS_COPIED_PATTERNS
                || spent >= copied + COPYING_PAUSE * copying;
            let may_drift = last || spent >= copied + DRIFTING_PAUSE * copying;
            if due && front.is_improved_by(draft.point()) || may_drift && front.has(draft.point()) {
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
    fn make(&mut self, setting: &Setting, draft: &mut Draft, next: Move) -> Result<(), Stopped> {
        let (objective, before) = (&setting.objective, draft.point());
        let (removed, steps) = draft.ruin(next.removed, &mut self.random);
        let subproblem =
            draft.subproblem(&removed, !setting.problem.is_monotone(), &mut self.random);
        let (kept, rest_cost) = (draft.runs.len(), draft.cost);
        let old_cost = (before.cost - rest_cost) as f64;
        let ceiling = |count| {
            old_cost
                + (objective.setups(before.patterns) - objective.setups(kept + count) + next.leeway)
        };
        let ceilings: Vec<f64> =
            (0..=next.most_added).map(|count| ceiling(count).floor()).collect();
        let solution = match next.recut {
            _ if subproblem.problem.pieces.iter().all(|piece| piece.demand == 0) => {
                Some(Solution::default())
            }
            Recut::Assignment => {
                self.by_assignment(setting.problem, &subproblem, &removed, &ceilings)
            }
            Recut::Dive => self.by_dive(setting, &subproblem, &removed),
            Recut::Beam => self.by_beam(setting, &subproblem, &removed, &ceilings),
        };
        let accepted = solution.is_some_and(|solution| {
            draft.mend(&subproblem, solution);
            draft.trim(kept);
            let logarithms = |runs: &[Run]| {
                runs.iter().map(|run| f64::from(rough_log(run.1 as f32))).sum::<f64>()
            };
            let evener = UNEVENNESS
                * objective.price_below
                * (logarithms(&draft.runs[kept..]) - logarithms(&removed));
            (draft.cost - rest_cost) as f64 + evener <= ceiling(draft.runs.len() - kept)
        });
        if !accepted {
            draft.truncate(kept);
            removed.into_iter().for_each(|run| draft.push(run));
        }
        let recutting =
            std::mem::take(&mut self.assignment.steps) + std::mem::take(&mut self.beam.steps);
        setting.budget.spend(steps + STEPS_PER_MOVE + recutting)
    }

    fn by_dive(
        &mut self,
        setting: &Setting,
        subproblem: &Subproblem,
        removed: &[Run],
    ) -> Option<Solution> {
        let prices: Vec<f64> =
            subproblem.pieces.iter().map(|&piece| setting.prices.pieces[piece as usize]).collect();
        let premiums: Vec<f64> =
            subproblem.bars.iter().map(|&bar| setting.prices.premiums[bar]).collect();
        let old = subproblem.solution(removed);
        let steps = (between(DIVE_SHARE, &mut self.random) * self.steps as f64) as u64;
        let request = DiveRequest {
            problem: &subproblem.problem,
            old: &old,
            prices: &prices,
            premiums: &premiums,
            steps,
        };
        dive::solve(&request, &mut self.random, &setting.budget).ok()?
    }

    fn by_beam(
        &mut self,
        setting: &Setting,
        subproblem: &Subproblem,
        removed: &[Run],
        ceilings: &[f64],
    ) -> Option<Solution> {
        let (random, problem) = (&mut self.random, &subproblem.problem);
        let setup_price = ceilings[removed.len() - 1] - ceilings[removed.len()];
        let (worths, growth) =
            worths::draw(setting.problem, subproblem, removed, setting.prices, setup_price, random);
        let premiums: Vec<f64> =
            subproblem.bars.iter().map(|&bar| setting.prices.premiums[bar]).collect();
        let widest = (WIDTH_PER_PATTERN * removed.len() as f64)
            .min(PIECES_IN_BEAM / problem.pieces.len() as f64);
        let width = between(1.0..1.0 + widest, random) as usize;
        let tries = TRIES + problem.bars.len();
        let nodes = NODES + (problem.pieces.len() as u32).min(NODES);

        let request = BeamRequest {
            problem,
            worths: &worths,
            premiums: &premiums,
            growth,
            ceilings,
            width,
            tries,
            knapsack_nodes: nodes,
        };
        self.beam.solve(&request, random, &setting.budget)
    }

    fn by_assignment(
        &mut self,
        whole: &Problem,
        subproblem: &Subproblem,
        removed: &[Run],
        ceilings: &[f64],
    ) -> Option<Solution> {
        let problem = &subproblem.problem;
        let old = subproblem.slots(removed);
        // Repeats are chosen by the price of their bars, so the old patterns' charges stand in for the new.
        let credit = |(pattern, repeat): &Run| {
            (whole.bars[pattern.bar].cost as f64 - whole.cost(pattern) as f64) * *repeat as f64
        };
        let credit: f64 = removed.iter().map(credit).sum();
        let mut slots = Vec::new();
        (0..PROPOSALS).find_map(|_| {
            let count = removed.len() - self.random.random_range(0..2);
            slots.clone_from(&old);
            self.assignment.steps += STEPS_PER_PROPOSAL;
            repeats::vary(problem, &mut slots, count, ceilings[count] + credit, &mut self.random)?;
            let effort = Effort { cutoff: (ceilings[count] + 1.0) as u128, ..Effort::QUICK };
            let answer =
                self.assignment.solve(problem, problem, &slots, 0, effort, &mut self.random);
            answer.found.map(|(solution, _)| solution)
        })
    }
}
