//! Improves the best plan by taking some of its bars apart and cutting their pieces optimally.
//!
//! The number of bars grows while such problems are proven quickly.

use std::sync::Arc;

use rand::RngExt;

use super::leftovers::gather;
use super::{Context, aside};
use crate::linear::problem::{Cutting, Problem, Solution};
use crate::search::{Budget, Random, Stopped};

const FEWEST_BARS: usize = 6;
const FIRST_BARS: usize = 30;
const MOST_BARS: usize = 120;
/// Steps for one neighbourhood.
const ALLOWANCE: u64 = 20_000_000;
/// Steps for copying and checking each pattern of the plan.
const STEPS_PER_PATTERN: u64 = 300;
/// With fewer lengths, two patterns can rarely trade pieces, and the tree is quick anyway.
const GATHERING_LENGTHS: usize = 200;
/// The most steps for one gathering: a tenth of a second or so.
const GATHERING_STEPS: u64 = 100_000_000;

pub struct Neighbourhoods<'a> {
    context: Context<'a>,
    random: Random,
    bars: usize,
    /// As cheap as the best plan was last time, with its leftovers gathered.
    gathered: Option<Arc<Solution>>,
    steps: u64,
    /// What `steps` was after the last improvement.
    fruitful_steps: u64,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(context: Context<'a>, thread: u64) -> Self {
        Self {
            context,
            random: context.search.random(2 * thread + 1),
            bars: FIRST_BARS,
            gathered: None,
            steps: 0,
            fruitful_steps: 0,
        }
    }

    /// A twentieth of the work while they bring nothing, and up to half while they do.
    pub fn deserve_a_turn(&self, all_steps: u64) -> bool {
        self.steps < (all_steps / 20 + 2 * self.fruitful_steps).min(all_steps / 2)
    }

    pub fn are_stale(&self) -> bool {
        self.steps > 2 * self.fruitful_steps + 20 * ALLOWANCE
    }

    /// Tries one neighbourhood. Says whether there was a plan to take one from.
    pub fn recut(&mut self, budget: &Budget) -> Result<bool, Stopped> {
        let best = self.context.best;
        let (turn, cost) = (&budget.slice(u64::MAX), best.cutoff());
        let Some(plan) = self.plan(turn) else { return Ok(false) };
        let slice = turn.slice(ALLOWANCE);
        let chosen = self.choose(&plan);
        if let Some(cheaper) = self.solve_again(&plan, &chosen, &slice) {
            // Another thread may have changed the plan meanwhile, most likely elsewhere.
            let latest = best.standing().solution.and_then(|latest| without(&latest, &chosen));
            let kept = latest.or_else(|| without(&plan, &chosen));
            best.offer_if_valid(
                kept.map(|kept| Solution { runs: [kept.runs, cheaper.runs].concat() }),
            );
        }
        let handling = STEPS_PER_PATTERN * (plan.runs.len() + self.bars) as u64;
        self.bars = match slice.steps_spent() {
            _ if slice.is_stopped() => self.bars - self.bars / 8 - 1,
            steps if steps < ALLOWANCE / 3 => self.bars + self.bars / 16 + 1,
            _ => self.bars,
        }
        .clamp(FEWEST_BARS, MOST_BARS);
        self.steps += turn.steps_spent() + handling;
        if best.cutoff() < cost {
            self.fruitful_steps = self.steps;
        }
        budget.spend(handling).map(|()| true)
    }

    /// A plan as cheap as the best, to take a neighbourhood from.
    fn plan(&mut self, budget: &Budget) -> Option<Arc<Solution>> {
        let Context { problem, best, .. } = self.context;
        let standing = best.standing();
        if problem.pieces.len() < GATHERING_LENGTHS || !problem.allows_any_leftover() {
            return standing.solution;
        }
        let own = self.gathered.take().filter(|own| own.cost(problem) <= standing.cost);
        let start = own.or(standing.solution)?;
        let gathered = gather(problem, &start, &mut self.random, &budget.slice(GATHERING_STEPS));
        best.offer(gathered.clone());
        Some(Arc::clone(self.gathered.insert(Arc::new(gathered))))
    }

    /// Half the bars at random, and half with a chance that grows with the cost that they waste.
    fn choose(&mut self, plan: &Solution) -> Solution {
        let problem = self.context.problem;
        let cost = |cutting: &Cutting| problem.bars[cutting.bar].cost as f64;
        let prices =
            plan.runs.iter().map(|(cutting, _)| cost(cutting) / cutting.fill(problem) as f64);
        let best_price = prices.filter(|&price| price > 0.0).fold(f64::MAX, f64::min);
        let wastes = plan.runs.iter().map(|(cutting, _)| {
            (cost(cutting) - best_price * cutting.fill(problem) as f64).max(0.0)
        });
        let running: Vec<f64> = wastes
            .scan(0.0, |sum, waste| Some(*sum + waste).inspect(|next| *sum = *next))
            .collect();
        let total = running.last().copied().unwrap_or(0.0);
        let mut taken = vec![0; plan.runs.len()];
        for draw in 0..self.bars {
            let mark = total * self.random.random::<f64>();
            let wasteful = running.partition_point(|&sum| sum <= mark);
            let run = if draw % 2 == 0 && wasteful < taken.len() {
                wasteful
            } else {
                self.random.random_range(0..taken.len())
            };
            taken[run] = plan.runs[run].1.min(taken[run] + 1);
        }
        let runs = plan.runs.iter().zip(taken).filter(|(_, taken)| *taken > 0);
        Solution { runs: runs.map(|((cutting, _), taken)| (cutting.clone(), taken)).collect() }
    }

    /// A cheaper way to supply what the `chosen` bars of `plan` supply.
    fn solve_again(&self, plan: &Solution, chosen: &Solution, budget: &Budget) -> Option<Solution> {
        let problem = self.context.problem;
        let mut rest: Problem = problem.clone();
        without(plan, chosen)?.runs.iter().for_each(|(cutting, repeat)| rest.cut(cutting, *repeat));
        aside::solve(self.context, &rest, chosen, budget)
            .filter(|found| found.cost(problem) < chosen.cost(problem))
    }
}

/// `plan` less the bars of `part`, if it has them all. Both are tidy.
fn without(plan: &Solution, part: &Solution) -> Option<Solution> {
    let mut rest = plan.clone();
    let mut runs = rest.runs.iter_mut();
    for (cutting, bars) in &part.runs {
        let (_, repeat) = runs.find(|(other, _)| other == cutting)?;
        *repeat = repeat.checked_sub(*bars)?;
    }
    Some(rest)
}
