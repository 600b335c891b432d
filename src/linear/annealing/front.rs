//! The Pareto front of cost against the number of patterns, and the lower bounds beneath it.

use std::sync::Arc;

use super::parameters::MOST_PATTERNS_KEPT;
use crate::linear::model::{INFEASIBLE, Problem, Solution};
use crate::linear::recut::draft::{Draft, Point};

/// The best solutions of one problem. Patterns rise and costs fall along it.
#[derive(Clone, Default)]
pub struct Front {
    pub points: Vec<(Point, Arc<Solution>)>,
}

impl Front {
    /// The cheapest with at most `patterns`.
    pub fn within(&self, patterns: usize) -> Option<&(Point, Arc<Solution>)> {
        self.points[..self.points.partition_point(|(point, _)| point.patterns <= patterns)].last()
    }

    pub fn cost_within(&self, patterns: usize) -> u128 {
        self.within(patterns).map_or(INFEASIBLE, |(point, _)| point.cost)
    }

    pub fn is_improved_by(&self, point: Point) -> bool {
        point.cost < self.cost_within(point.patterns)
    }

    pub fn has(&self, point: Point) -> bool {
        self.within(point.patterns).is_some_and(|(other, _)| *other == point)
    }

    /// Takes `solution` without its needless overrun and with equal patterns merged, if it is valid.
    pub fn offer(&mut self, problem: &Problem, given: &Solution) -> bool {
        if !problem.is_solved_by(given) {
            return false;
        }
        let mut draft = Draft::new(problem, given);
        draft.trim(0);
        draft.strip();
        let mut solution = Solution { runs: draft.runs };
        solution.tidy();
        // A twin that is taken off can split one setup into two.
        if problem.has_twins() {
            let mut whole = given.clone();
            whole.tidy();
            if !problem.is_solved_by(&solution) || whole.setups(problem) < solution.setups(problem)
            {
                solution = whole;
            }
        }
        self.insert(Point::of(problem, &solution), solution.into())
    }

    /// Says whether it is an improvement. One that is only as good takes the place of the old one, so that the
    /// next walk starts where the last ended and the search drifts across a plateau.
    pub fn insert(&mut self, point: Point, solution: Arc<Solution>) -> bool {
        if !self.is_improved_by(point) {
            if let Some((_, equal)) = self.points.iter_mut().find(|(other, _)| *other == point) {
                *equal = solution;
            }
            return false;
        }
        self.points.retain(|(other, _)| other.patterns < point.patterns || other.cost < point.cost);
        let place = self.points.partition_point(|(other, _)| other.patterns < point.patterns);
        self.points.insert(place, (point, solution));
        if self.points.iter().map(|(point, _)| point.patterns).sum::<usize>() > MOST_PATTERNS_KEPT {
            let span = |middle: &usize| {
                self.points[middle + 1].0.patterns - self.points[middle - 1].0.patterns
            };
            if let Some(crowded) =
                (1..self.points.len() - 1).filter(|&other| other != place).min_by_key(span)
            {
                self.points.remove(crowded);
            }
        }
        true
    }

    pub fn staircase(&self) -> Vec<Point> {
        self.points.iter().map(|(point, _)| *point).collect()
    }
}

/// What is proven about one problem: no solution lies below or to the left of its staircase.
#[derive(Clone, Copy, Default)]
pub struct LowerBounds {
    pub fewest_patterns: usize,
    /// [`INFEASIBLE`] if there is no solution.
    pub least_cost: u128,
    /// The front is exact for fewer patterns than this.
    pub exact_below: usize,
}

impl LowerBounds {
    pub fn staircase(&self, front: &Front) -> Vec<Point> {
        let mut points = front.staircase();
        points.retain(|point| point.patterns < self.exact_below);
        if self.least_cost < points.last().map_or(INFEASIBLE, |point| point.cost) {
            points.push(Point { patterns: self.first_open(), cost: self.least_cost });
        }
        points
    }

    /// The fewest patterns at which the front may yet improve.
    pub fn first_open(&self) -> usize {
        self.fewest_patterns.max(self.exact_below)
    }

    pub fn is_open(&self, front: &Front, patterns: usize) -> bool {
        patterns >= self.first_open() && front.cost_within(patterns) > self.least_cost
    }
}
