//! The best plan and the best bound of one problem, shared by all that search it.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::linear::memo::{INFEASIBLE, Known};
use crate::linear::problem::{Problem, Solution};

#[derive(Clone, Default)]
pub struct Standing {
    pub solution: Option<Arc<Solution>>,
    /// The solution's cost, if there is one.
    pub cost: u128,
    /// Proven, and never above the cost. [`INFEASIBLE`] once no solution can exist.
    pub bound: u128,
}

impl Standing {
    /// Whether the solution is proven optimal, or the problem infeasible.
    pub fn is_proven(&self) -> bool {
        self.bound == if self.solution.is_some() { self.cost } else { INFEASIBLE }
    }
}

type Listener<'a> = Box<dyn Fn(&Standing) + Sync + 'a>;

pub struct Best<'a> {
    problem: &'a Problem,
    /// More than a cheapest solution can cost: each of its bars has a piece that is needed.
    ceiling: u128,
    standing: Mutex<Standing>,
    listener: Listener<'a>,
}

impl<'a> Best<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self::watched(problem, |_| {})
    }

    /// `listener` hears of each improvement in order, and must not call back.
    pub fn watched(problem: &'a Problem, listener: impl Fn(&Standing) + Sync + 'a) -> Self {
        let pieces = u128::from(problem.needed_pieces());
        let dearest = problem.bars.iter().map(|bar| bar.cost).max().unwrap_or(0);
        let ceiling = pieces * u128::from(dearest) + 1;
        Self { problem, ceiling, standing: Mutex::default(), listener: Box::new(listener) }
    }

    pub fn standing(&self) -> Standing {
        self.standing.lock().clone()
    }

    /// Only solutions that cost less than this are of interest.
    pub fn cutoff(&self) -> u128 {
        self.cutoff_of(&self.standing.lock())
    }

    fn cutoff_of(&self, standing: &Standing) -> u128 {
        if standing.solution.is_some() { standing.cost } else { self.ceiling }
    }

    pub fn bound(&self) -> u128 {
        self.standing.lock().bound
    }

    pub fn is_proven(&self) -> bool {
        self.standing.lock().is_proven()
    }

    /// Keeps `solution` if it is valid and the cheapest so far, and says whether it was.
    pub fn offer(&self, mut solution: Solution) -> bool {
        let cost = solution.cost(self.problem);
        if cost >= self.cutoff() {
            return false;
        }
        solution.tidy();
        let valid = self.problem.is_solved_by(&solution);
        debug_assert!(valid, "{solution:?} does not solve {:?}", self.problem);
        let mut standing = self.standing.lock();
        let better = valid && cost < self.cutoff_of(&standing);
        if better {
            // Failing the call is better than shipping a false proof.
            assert!(cost >= standing.bound, "a plan costs less than a proven bound");
            (standing.solution, standing.cost) = (Some(Arc::new(solution)), cost);
            (self.listener)(&standing);
        }
        better
    }

    /// As [`Self::offer`], for a solution that may well be missing, partial or past a limit.
    pub fn offer_if_valid(&self, solution: impl Into<Option<Solution>>) -> bool {
        solution
            .into()
            .is_some_and(|solution| self.problem.is_solved_by(&solution) && self.offer(solution))
    }

    /// Records a proof that no solution below the cutoff costs less than `bound`. A search that
    /// has tried everything passes [`INFEASIBLE`].
    pub fn raise_bound(&self, bound: u128) {
        let mut standing = self.standing.lock();
        let bound = match standing.solution {
            Some(_) => bound.min(standing.cost),
            None if bound >= self.ceiling => INFEASIBLE,
            None => bound,
        };
        if bound > standing.bound {
            standing.bound = bound;
            (self.listener)(&standing);
        }
    }

    pub fn learn(&self, known: Known) {
        if let Some(optimum) = known.optimum {
            self.offer(optimum);
        }
        self.raise_bound(known.lower_bound);
    }
}
