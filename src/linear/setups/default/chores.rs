//! The work that proves things: least material, the fewest patterns, and the exhaustive search.
//!
//! Each chore of each material takes turns with the walks, and has its share of their steps.

use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};

use super::Material;
use super::board::Board;
use crate::cache::Reach;
use crate::linear::canonical::Canonical;
use crate::linear::material::best::{Best, Standing};
use crate::linear::material::{Method, Solver};
use crate::linear::memo::{INFEASIBLE, Memo};
use crate::linear::problem::{Bar, Piece, Problem, Solution, UNLIMITED};
use crate::linear::setups::Goal;
use crate::linear::setups::exhaustive::{self, Exhaustive, Finding, Question};
use crate::search::{Budget, Search, Stopped};

/// The least-material solver starts afresh each turn, so its turns grow fast. The first is
/// short, since a tight budget of patterns has no plan until the walks begin.
const FIRST_TURN: u64 = 16_000_000;
const TURN_GROWTH: u64 = 4;
/// The walks get this many steps for each step of a later turn, and more where the goal hardly
/// depends on the chore.
const WALKING_PER_STEP: u64 = 1;
const WALKING_PER_MINOR_STEP: u64 = 8;
/// However many materials are due, all chores together get no more than this.
const HEAD_START: u64 = 50_000_000;
const STEPS_PER_WALKING: u64 = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Chore {
    LeastMaterial,
    Packing,
    Proof,
}

/// A problem for the least-material solver, and how far that has come.
struct Task {
    canonical: Canonical,
    standing: Standing,
    turn: u64,
}

struct Progress {
    least_material: Task,
    packing: Task,
    exhaustive: Exhaustive,
    proof_steps: u64,
}

pub struct Chores<'a, 'b> {
    materials: &'a [Material],
    board: &'a Board<'b>,
    solver: Solver<'a>,
    progress: Vec<Progress>,
    /// (the steps of walking at which it is due, chore, material).
    queue: BinaryHeap<Reverse<(u64, Chore, usize)>>,
    steps: u64,
}

/// One piece of each length on the longest bar. Any solution's patterns hold such a packing.
fn packing(problem: &Problem) -> Problem {
    let one = |piece: &Piece| Piece {
        size: piece.size,
        demand: piece.demand.min(1),
        most: piece.demand.min(1),
    };
    let free =
        |bar: &Bar| Bar { capacity: bar.capacity, min_fill: 0, cost: 1, available: UNLIMITED };
    Problem {
        pieces: problem.pieces.iter().map(one).collect(),
        bars: problem.bars.iter().map(free).collect(),
        ..*problem
    }
}

/// Runs each pattern of a packing until all its pieces are supplied, which needs overrun.
fn repeated(problem: &Problem, mut packed: Solution) -> Solution {
    for (cutting, repeat) in &mut packed.runs {
        *repeat = cutting.iter().map(|(piece, _)| problem.pieces[piece].demand).max().unwrap_or(0);
    }
    packed
}

impl Task {
    fn of(problem: &Problem) -> Self {
        Self { canonical: Canonical::of(problem), standing: Standing::default(), turn: FIRST_TURN }
    }

    fn advance(&mut self, work: impl for<'p> FnOnce(&'p Problem, &'p Best<'p>)) {
        let best = Best::new(&self.canonical.problem);
        if let Some(solution) = &self.standing.solution {
            best.offer(Solution::clone(solution));
        }
        best.raise_bound(self.standing.bound);
        work(&self.canonical.problem, &best);
        self.standing = best.standing();
    }

    fn solution(&self) -> Option<Solution> {
        self.standing.solution.as_ref().map(|solution| self.canonical.restore(solution))
    }

    fn bound(&self) -> u128 {
        self.standing.bound.saturating_mul(self.canonical.cost_unit)
    }
}

impl<'a, 'b> Chores<'a, 'b> {
    /// Gives every material what is known without a search.
    pub fn start(
        materials: &'a [Material],
        board: &'a Board<'b>,
        search: &'a Search,
        memo: &'a Memo,
    ) -> Self {
        let solver = Solver { method: Method::Default, search, memo };
        let mut chores = Self {
            materials,
            board,
            solver,
            progress: Vec::new(),
            queue: BinaryHeap::new(),
            steps: 0,
        };
        for (index, Material { problem, .. }) in materials.iter().enumerate() {
            let [least_material, packing] =
                [Task::of(board.problem(index)), Task::of(&packing(problem))].map(|mut task| {
                    task.advance(|problem, best| {
                        chores.solver.start(problem, best, Reach::Service);
                    });
                    task
                });
            chores.progress.push(Progress {
                least_material,
                packing,
                exhaustive: Exhaustive::new(0),
                proof_steps: 0,
            });
            chores.post(index);
            chores.queue.extend(
                [Chore::LeastMaterial, Chore::Packing, Chore::Proof]
                    .map(|chore| Reverse((0, chore, index))),
            );
        }
        chores
    }

    fn post(&self, index: usize) {
        let problem = &self.materials[index].problem;
        let progress = &self.progress[index];
        let packed = progress.packing.solution().map(|packed| repeated(problem, packed));
        let solutions = [progress.least_material.solution(), packed];
        self.board.post(index, |front, floor| {
            for solution in solutions.iter().flatten() {
                front.offer(problem, solution);
            }
            floor.least_cost = floor.least_cost.max(progress.least_material.bound());
            match progress.packing.bound() {
                INFEASIBLE => floor.least_cost = INFEASIBLE,
                bars => floor.fewest_patterns = floor.fewest_patterns.max(bars as usize),
            }
            true
        });
    }

    /// False if none is due after `walked` steps of walking.
    pub fn run_one_due(&mut self, walked: u64, budget: &Budget) -> Result<bool, Stopped> {
        budget.spend(0)?;
        let within_share = self.steps.saturating_sub(HEAD_START) / STEPS_PER_WALKING <= walked;
        let first = self.queue.peek_mut().filter(|first| first.0.0 <= walked && within_share);
        let Some(Reverse((due, chore, index))) = first.map(PeekMut::pop) else { return Ok(false) };
        let cost_matters = !matches!(self.board.goal, Goal::MinPatterns { max_cost: None, .. });
        let walking = if (chore == Chore::LeastMaterial) == cost_matters {
            WALKING_PER_STEP
        } else {
            WALKING_PER_MINOR_STEP
        };
        let budget = &budget.slice(u64::MAX);
        let wait = match chore {
            Chore::Proof => self.prove(index, budget),
            _ => self.solve(index, chore, budget).map(|steps| steps.saturating_mul(walking)),
        };
        self.steps += budget.steps_spent();
        let next =
            wait.map(|wait| due.saturating_add(wait.saturating_mul(self.materials.len() as u64)));
        self.queue.extend(next.map(|due| Reverse((due, chore, index))));
        Ok(true)
    }

    /// The length of the next turn, if one is needed.
    fn solve(&mut self, index: usize, chore: Chore, budget: &Budget) -> Option<u64> {
        let cheapest =
            self.board.front(index).0.points.last().map(|(_, solution)| solution.clone());
        let progress = &mut self.progress[index];
        let task = if chore == Chore::Packing {
            &mut progress.packing
        } else {
            &mut progress.least_material
        };
        let known = cheapest
            .filter(|_| chore == Chore::LeastMaterial)
            .and_then(|known| task.canonical.adopt(&known.runs));
        let turn = budget.slice(task.turn);
        task.advance(|problem, best| {
            best.offer_if_valid(known);
            self.solver.run(problem, best, &turn);
        });
        task.turn = task.turn.saturating_mul(TURN_GROWTH);
        let next = (!task.standing.is_proven() && turn.is_stopped()).then_some(task.turn);
        self.post(index);
        next
    }

    /// The steps of walking before the next turn, if one is needed.
    fn prove(&mut self, index: usize, budget: &Budget) -> Option<u64> {
        let problem = &self.materials[index].problem;
        let progress = &mut self.progress[index];
        let longest_repeat = problem.pieces.iter().map(|piece| piece.demand).max()?;
        let turn = budget.slice(exhaustive::TURN);
        loop {
            let (front, floor) = self.board.front(index);
            let patterns = floor.first_open();
            if !floor.is_open(&front, patterns) {
                return None;
            }
            if progress.exhaustive.patterns != patterns {
                progress.exhaustive = Exhaustive::new(patterns);
            }
            let least_cost = floor.least_cost;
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
                    self.board.post(index, |front, _| front.offer(problem, &solution))
                }
                Ok(Finding::Exhausted) => self.board.post(index, |_, floor| {
                    floor.exact_below = patterns + 1;
                    true
                }),
                Ok(Finding::TooHard) => return None,
                Err(_) => break,
            }
        }
        progress.proof_steps += turn.steps_spent();
        Some(exhaustive::pause(turn.steps_spent(), progress.proof_steps))
    }

    /// Leaves what the least-material solver has proven for later requests.
    pub fn keep_proofs(&mut self) {
        for progress in &mut self.progress {
            for task in [&mut progress.least_material, &mut progress.packing] {
                task.advance(|problem, best| self.solver.keep(problem, best));
            }
        }
    }
}
