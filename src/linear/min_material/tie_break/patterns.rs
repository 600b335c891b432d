//! Fewer patterns at no more cost, or less cost with no more patterns.
//!
//! Annealing finds the solutions. The exhaustive search rules out one number of patterns after another,
//! so that a small job ends as soon as it cannot get better.

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

use super::parameters::{
    BRIEF_PROOF_DISCOUNT, BRIEF_PROOF_DIVISOR, FEWEST_PATTERNS_FOR_THREADS, FIRST_PROOF_STEPS,
    MOST_PATIENT_REPEATS, PATIENCE, PATIENT_PATTERNS, PRICING_STEPS,
};
use crate::linear::annealing::annealer::{Annealer, Setting};
use crate::linear::annealing::front::Front;
use crate::linear::annealing::objective;
use crate::linear::min_material::branch_and_price::duals;
use crate::linear::min_material::solver::Solver;
use crate::linear::model::{Problem, Solution};
use crate::linear::recut::draft::Point;
use crate::linear::recut::exhaustive::{self, Exhaustive, Finding, Question};
use crate::search::{Budget, Search, Stopped};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Criterion {
    FewestPatterns,
    LeastCost,
}

pub struct PatternSearch<'a> {
    pub problem: &'a Problem,
    pub criterion: Criterion,
    /// Whether to give up once gains have become rare.
    pub is_brief: bool,
    pub solver: &'a Solver<'a>,
    pub found: &'a (dyn Fn(&Solution) + Sync),
}

type Best = Mutex<(Point, Solution)>;

impl PatternSearch<'_> {
    /// The best solution found from `start`, and whether it is proven so.
    pub fn run(&self, mut start: Solution, budget: &Budget) -> (Solution, bool) {
        start.tidy();
        let patience =
            if self.is_brief { self.patience(&start) / BRIEF_PROOF_DIVISOR } else { u64::MAX };
        let best = &Mutex::new((Point::of(self.problem, &start), start));
        let mut proof = Exhaustive::new(self.fewest_possible()).giving_up_after(patience);
        let first_try =
            self.prove(&mut proof, best, &budget.slice(FIRST_PROOF_STEPS.min(patience)));
        let is_proven = &AtomicBool::new(first_try == Ok(true));
        let (proof, prices) = (Mutex::new(first_try.is_err().then_some(proof)), OnceLock::new());
        let work = |stream, budget: &Budget| {
            let mut annealer = Annealer::new(self.solver.search.random(stream));
            let mut proof = proof.lock().take();
            let (mut walked, mut last_gain, mut proof_due, mut proof_steps) = (0, 0, 0, 0);
            let mut front = Front::default();
            loop {
                let (point, solution) = best.lock().clone();
                let patience = self.patience(&solution);
                if self.is_brief && walked - last_gain > patience {
                    return Ok(());
                }
                let prices = prices.get_or_init(|| {
                    duals::prices(self.problem, &solution, &budget.slice(PRICING_STEPS))
                });
                let mut objective = match self.criterion {
                    Criterion::FewestPatterns => {
                        objective::at_equal_cost(point.patterns, &mut annealer.random)
                    }
                    Criterion::LeastCost => objective::within_patterns(point, &mut annealer.random),
                };
                objective.steps = objective.steps.min(patience / 2);
                let setting = Setting {
                    problem: self.problem,
                    prices,
                    objective,
                    budget: budget.slice(u64::MAX),
                };
                // It goes on from its own solution while that is as good as the best.
                front.points.retain(|(own, _)| *own == point);
                if front.points.is_empty() {
                    front.insert(point, solution.into());
                }
                let running = annealer.walk(&setting, &mut front);
                let steps = setting.budget.steps_spent();
                walked += steps;
                if front
                    .points
                    .iter()
                    .fold(false, |gained, (_, solution)| self.offer(best, solution) || gained)
                {
                    last_gain = walked;
                }
                running?;
                if let Some(exhaustive) = proof.as_mut().filter(|_| walked >= proof_due) {
                    let turn = budget.slice(steps.min(exhaustive::TURN));
                    match self.prove(exhaustive, best, &turn) {
                        Ok(true) => {
                            is_proven.store(true, Relaxed);
                            return Ok(());
                        }
                        Ok(false) => proof = None,
                        Err(Stopped) => proof_steps += turn.steps_spent(),
                    }
                    let eagerness = if self.is_brief { BRIEF_PROOF_DISCOUNT } else { 1 };
                    proof_due =
                        walked + exhaustive::pause(turn.steps_spent(), proof_steps * eagerness);
                }
            }
        };
        if !is_proven.load(Relaxed) && !budget.is_stopped() {
            let is_small = self.is_brief && best.lock().0.patterns < FEWEST_PATTERNS_FOR_THREADS;
            let threads = if is_small { 1 } else { self.solver.search.threads };
            Search { threads, ..self.solver.search.clone() }.in_parallel(budget, work);
        }
        (best.lock().1.clone(), is_proven.load(Relaxed))
    }

    /// The more bars repeat a pattern, the more ways there are to share them out anew.
    fn patience(&self, solution: &Solution) -> u64 {
        let patterns = solution.runs.len() as u64;
        let repeats =
            solution.runs.iter().map(|(_, repeat)| repeat - 1).fold(1, u64::saturating_add);
        let patience = PATIENCE * patterns.min(PATIENT_PATTERNS) / PATIENT_PATTERNS;
        patience.saturating_mul(patterns.pow(2)).saturating_mul(repeats.min(MOST_PATIENT_REPEATS))
    }

    /// Every length is in some pattern.
    fn fewest_possible(&self) -> usize {
        let packing = self.problem.one_of_each();
        packing.needed_length().div_ceil(packing.longest_capacity().max(1).into()) as usize
    }

    /// Says whether `solution` is the best so far. It must be tidy.
    fn offer(&self, best: &Best, solution: &Solution) -> bool {
        let (point, mut best) = (Point::of(self.problem, solution), best.lock());
        let is_allowed =
            self.criterion == Criterion::FewestPatterns || point.patterns <= best.0.patterns;
        let is_better = is_allowed && (point.cost, point.patterns) < (best.0.cost, best.0.patterns);
        if is_better {
            *best = (point, solution.clone());
            (self.found)(solution);
        }
        is_better
    }

    /// Says whether nothing can be better. If not, the proof is out of reach.
    fn prove(
        &self,
        exhaustive: &mut Exhaustive,
        best: &Best,
        turn: &Budget,
    ) -> Result<bool, Stopped> {
        let problem = self.problem;
        let longest_repeat = problem.pieces.iter().map(|piece| piece.demand).max().unwrap_or(0);
        loop {
            let Point { patterns, cost } = best.lock().0;
            let (last, least_cost, cutoff) = match self.criterion {
                Criterion::FewestPatterns => (patterns.saturating_sub(1), cost, cost + 1),
                Criterion::LeastCost => (patterns, 0, cost),
            };
            if exhaustive.patterns > last {
                return Ok(true);
            }
            let question = Question {
                problem,
                terms: problem,
                most_penalty: 0,
                longest_repeat,
                least_cost,
                cutoff,
            };
            match exhaustive.resume(&question, turn)? {
                Finding::Cheaper(mut solution) => {
                    solution.tidy();
                    self.offer(best, &solution);
                }
                Finding::Exhausted => exhaustive.go_on(),
                Finding::TooHard => return Ok(false),
            }
        }
    }
}
