//! The work that proves things: least material, a bin packing that bounds the patterns, and the
//! exhaustive search. Each task of each material group takes turns with the annealing, as does peeling.

use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::sync::OnceLock;

use super::findings::SetupFindings;
use super::goal::Goal;
use super::parameters::{
    EAGER_PEELING_STEPS, FIRST_TURN, HEAD_START, STEPS_PER_WALKING, WALKING_PER_MINOR_STEP,
    WALKING_PER_PEELING_STEP, WALKING_PER_STEP,
};
use crate::cache::Reach;
use crate::linear::annealing::front::{Front, LowerBounds};
use crate::linear::annealing::prices::Prices;
use crate::linear::memo::Memo;
use crate::linear::min_material::bounds::{Bounds, SharedBounds};
use crate::linear::min_material::solver::{Method, Solver};
use crate::linear::model::canonical::Canonical;
use crate::linear::model::{INFEASIBLE, Problem, Solution};
use crate::linear::recut::exhaustive::{self, Exhaustive, Finding, Question};
use crate::linear::recut::peeling::{Peeling, Wanted};
use crate::search::{Budget, GrowingTurns, Incumbent, Search, Stopped};

/// One material group, as the searches see it.
pub struct Material<'a> {
    /// The group's own problem, with no more overrun than a plan can state.
    pub problem: Problem,
    pub uncapped: &'a Problem,
    pub prices: OnceLock<Prices>,
}

impl<'a> Material<'a> {
    pub fn of(uncapped: &'a Problem) -> Self {
        let mut problem = uncapped.clone();
        problem.pieces.iter_mut().for_each(|piece| piece.most = piece.most.min(u32::MAX.into()));
        Self { problem, uncapped, prices: OnceLock::new() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    LeastMaterial,
    Packing,
    Proof,
    Peeling,
}

/// A problem for the least-material solver, and how far that has come.
struct Task {
    canonical: Canonical,
    known: Bounds,
    turns: GrowingTurns,
}

struct Progress<'a> {
    least_material: Task,
    packing: Task,
    exhaustive: Exhaustive,
    proof_steps: u64,
    peeling: Option<Peeling<'a>>,
}

pub struct BoundingTasks<'a, 'b> {
    materials: &'a [Material<'a>],
    goal: Goal,
    incumbent: &'a Incumbent<'b, SetupFindings<'b>>,
    solver: Solver<'a>,
    progress: Vec<Progress<'a>>,
    /// (the steps of walking at which it is due, kind, material).
    queue: BinaryHeap<Reverse<(u64, Kind, usize)>>,
    steps: u64,
}

/// Runs each pattern of a packing until all its pieces are supplied, which needs overrun.
fn repeated(problem: &Problem, mut packed: Solution) -> Solution {
    for (pattern, repeat) in &mut packed.runs {
        *repeat = pattern
            .iter()
            .map(|(piece, _)| problem.pieces[piece].demand)
            .fold(problem.bars[pattern.bar].min_repeat.into(), u64::max);
    }
    packed
}

impl Task {
    fn of(problem: &Problem) -> Self {
        Self {
            canonical: Canonical::of(problem),
            known: Bounds::default(),
            turns: GrowingTurns::new(FIRST_TURN),
        }
    }

    fn advance(&mut self, work: impl for<'p> FnOnce(&'p Problem, &'p SharedBounds<'p>)) {
        let bounds = SharedBounds::new(&self.canonical.problem);
        if let Some(solution) = &self.known.solution {
            bounds.offer(Solution::clone(solution));
        }
        bounds.raise_lower(self.known.lower);
        work(&self.canonical.problem, &bounds);
        self.known = bounds.snapshot();
    }

    fn solution(&self) -> Option<Solution> {
        self.known.solution.as_ref().map(|solution| self.canonical.restore(solution))
    }

    fn bound(&self) -> u128 {
        self.known.lower.saturating_mul(self.canonical.cost_unit)
    }
}

impl<'a, 'b> BoundingTasks<'a, 'b> {
    /// Gives every material what is known without a search.
    pub fn start(
        materials: &'a [Material<'a>],
        goal: Goal,
        incumbent: &'a Incumbent<'b, SetupFindings<'b>>,
        search: &'a Search,
        memo: &'a Memo,
    ) -> Self {
        let solver = Solver { method: Method::Default, search, memo };
        let mut tasks = Self {
            materials,
            goal,
            incumbent,
            solver,
            progress: Vec::new(),
            queue: BinaryHeap::new(),
            steps: 0,
        };
        for (index, Material { problem, uncapped, .. }) in materials.iter().enumerate() {
            let [least_material, packing] = [Task::of(uncapped), Task::of(&problem.one_of_each())]
                .map(|mut task| {
                    task.advance(|problem, bounds| {
                        tasks.solver.start(problem, bounds, Reach::Service);
                    });
                    task
                });
            tasks.progress.push(Progress {
                least_material,
                packing,
                exhaustive: Exhaustive::new(0),
                proof_steps: 0,
                peeling: Peeling::new(problem, search.random(!(index as u64))),
            });
            tasks.post(index);
            tasks.queue.extend(
                [Kind::LeastMaterial, Kind::Packing, Kind::Proof, Kind::Peeling]
                    .map(|kind| Reverse((0, kind, index))),
            );
        }
        tasks
    }

    fn change(&self, index: usize, change: impl FnOnce(&mut Front, &mut LowerBounds) -> bool) {
        self.incumbent.update(|findings| findings.change(index, change));
    }

    fn post(&self, index: usize) {
        let problem = &self.materials[index].problem;
        let progress = &self.progress[index];
        let packed = progress.packing.solution().map(|packed| repeated(problem, packed));
        let solutions = [progress.least_material.solution(), packed];
        self.change(index, |front, lower| {
            for solution in solutions.iter().flatten() {
                front.offer(problem, solution);
            }
            lower.least_cost = lower.least_cost.max(progress.least_material.bound());
            match progress.packing.bound() {
                INFEASIBLE => lower.least_cost = INFEASIBLE,
                bars => lower.fewest_patterns = lower.fewest_patterns.max(bars as usize),
            }
            true
        });
    }

    /// False if none is due after `walked` steps of walking.
    pub fn run_one_due(&mut self, walked: u64, budget: &Budget) -> Result<bool, Stopped> {
        budget.spend(0)?;
        let within_share = self.steps.saturating_sub(HEAD_START) / STEPS_PER_WALKING <= walked;
        let first = self.queue.peek_mut().filter(|first| first.0.0 <= walked && within_share);
        let Some(Reverse((due, kind, index))) = first.map(PeekMut::pop) else { return Ok(false) };
        let cost_matters = !matches!(self.goal, Goal::MinPatterns { max_cost: None, .. });
        let walking = if (kind == Kind::LeastMaterial) == cost_matters {
            WALKING_PER_STEP
        } else {
            WALKING_PER_MINOR_STEP
        };
        let budget = &budget.slice(u64::MAX);
        let wait = match kind {
            Kind::Proof => self.prove(index, budget),
            Kind::Peeling => self.peel(index, budget),
            _ => self.solve(index, kind, budget).map(|steps| steps.saturating_mul(walking)),
        };
        self.steps += budget.steps_spent();
        let next =
            wait.map(|wait| due.saturating_add(wait.saturating_mul(self.materials.len() as u64)));
        self.queue.extend(next.map(|due| Reverse((due, kind, index))));
        Ok(true)
    }

    /// The length of the next turn, if one is needed.
    fn solve(&mut self, index: usize, kind: Kind, budget: &Budget) -> Option<u64> {
        let cheapest = self
            .incumbent
            .read(|findings| findings.fronts[index].clone())
            .0
            .points
            .last()
            .map(|(_, solution)| solution.clone());
        let progress = &mut self.progress[index];
        let task = if kind == Kind::Packing {
            &mut progress.packing
        } else {
            &mut progress.least_material
        };
        let known = cheapest
            .filter(|_| kind == Kind::LeastMaterial)
            .and_then(|known| task.canonical.adopt(&known.runs));
        let turn = budget.slice(task.turns.steps());
        task.advance(|problem, bounds| {
            bounds.offer_if_valid(known);
            self.solver.run(problem, bounds, &turn);
        });
        task.turns.grow();
        let next = (!task.known.is_proven() && turn.is_stopped()).then_some(task.turns.steps());
        self.post(index);
        next
    }

    /// The steps of walking before the next turn, if one is needed.
    fn prove(&mut self, index: usize, budget: &Budget) -> Option<u64> {
        let problem = &self.materials[index].problem;
        let longest_repeat = problem.pieces.iter().map(|piece| piece.demand).max()?;
        let turn = budget.slice(exhaustive::TURN);
        loop {
            let (front, lower) = self.incumbent.read(|findings| findings.fronts[index].clone());
            let patterns = lower.first_open();
            if !lower.is_open(&front, patterns) {
                return None;
            }
            let progress = &mut self.progress[index];
            if progress.exhaustive.patterns != patterns {
                progress.exhaustive = Exhaustive::new(patterns);
            }
            let least_cost = lower.least_cost;
            let cutoff = front.cost_within(patterns);
            let question = Question {
                problem,
                terms: problem,
                most_penalty: 0,
                longest_repeat,
                least_cost,
                cutoff,
            };
            match progress.exhaustive.resume(&question, &turn) {
                Ok(Finding::Cheaper(solution)) => {
                    self.change(index, |front, _| front.offer(problem, &solution))
                }
                Ok(Finding::Exhausted) => self.change(index, |_, lower| {
                    lower.exact_below = patterns + 1;
                    true
                }),
                Ok(Finding::TooHard) => return None,
                Err(_) => break,
            }
        }
        let progress = &mut self.progress[index];
        progress.proof_steps += turn.steps_spent();
        Some(exhaustive::pause(turn.steps_spent(), progress.proof_steps))
    }

    /// The steps of walking before the next turn, if one may help.
    fn peel(&mut self, index: usize, budget: &Budget) -> Option<u64> {
        let (problem, turn) = (&self.materials[index].problem, budget.slice(exhaustive::TURN));
        let (front, lower) = self.incumbent.read(|findings| findings.fronts[index].clone());
        let fewest =
            front.points.first().map_or(usize::MAX, |(point, _)| point.patterns.saturating_sub(1));
        let wanted = match self.goal {
            Goal::FixedPatterns { max_patterns } if self.materials.len() == 1 => Wanted {
                patterns: max_patterns as usize,
                cutoff: front.cost_within(max_patterns as usize),
            },
            Goal::MinPatterns { max_cost: Some(_), .. }
                if let Some((cheapest, _)) = front.points.last() =>
            {
                Wanted { patterns: cheapest.patterns.saturating_sub(1), cutoff: cheapest.cost + 1 }
            }
            _ => Wanted { patterns: fewest, cutoff: INFEASIBLE },
        };
        let peeling = self.progress[index]
            .peeling
            .as_mut()
            .filter(|_| lower.is_open(&front, wanted.patterns))?;
        let found = peeling.resume(wanted, &turn);
        let lacks_plan = matches!(self.goal, Goal::FixedPatterns { max_patterns } if fewest >= max_patterns as usize);
        let walking = if lacks_plan || peeling.steps < EAGER_PEELING_STEPS {
            1
        } else {
            WALKING_PER_PEELING_STEP
        };
        if let Ok(found) = found {
            let solution = found?;
            self.change(index, |front, _| front.offer(problem, &solution));
        }
        Some(walking * turn.steps_spent())
    }

    /// Leaves what the least-material solver has proven for later requests.
    pub fn keep_proofs(&mut self) {
        for progress in &mut self.progress {
            for task in [&mut progress.least_material, &mut progress.packing] {
                task.advance(|problem, bounds| self.solver.keep(problem, bounds));
            }
        }
    }
}
