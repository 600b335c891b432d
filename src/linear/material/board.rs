//! Adds up where each material stands into reports on the whole job.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::best::Standing;
use crate::linear::canonical::Canonical;
use crate::linear::job::Job;
use crate::linear::memo::{INFEASIBLE, Memo};
use crate::linear::plan::Plan;
use crate::linear::problem::Solution;
use crate::linear::reduction::Reduction;
use crate::linear::units::Cost;
use crate::search::{Outcome, Report, Search, ShortfallReason, UNDECIDED_NOTE};

/// A report that takes longer than this to put together is followed by a pause, so that reporting
/// on a huge job takes at most a tenth of the time.
const SLOW_REPORT: Duration = Duration::from_millis(1);
const PAUSE_FACTOR: u32 = 10;

pub struct Board<'a> {
    pub job: &'a Job,
    pub reduction: &'a Reduction,
    /// Standings are in these terms, one for each section.
    pub canonicals: &'a [Canonical],
    pub allow_partial: bool,
    pub search: &'a Search,
    pub memo: &'a Memo<'a>,
    pub publish: &'a (dyn Fn(Report<Plan>) + Sync),
    pub state: Mutex<State>,
}

pub struct State {
    standings: Vec<Standing>,
    /// For sections without a solution, in the section's own terms.
    partials: Vec<Solution>,
    /// The plan of the standings and partials, until one of them changes.
    plan: Option<Arc<Plan>>,
    /// `None` until the first report.
    quiet_until: Option<Instant>,
    unpublished: bool,
}

impl State {
    pub fn new(sections: usize) -> Mutex<Self> {
        Mutex::new(Self {
            standings: vec![Standing::default(); sections],
            partials: vec![Solution::default(); sections],
            plan: None,
            quiet_until: None,
            unpublished: true,
        })
    }
}

impl Board<'_> {
    pub fn post(&self, section: usize, standing: &Standing) {
        let mut state = self.state.lock();
        let known = &state.standings[section];
        if (known.solution.is_some(), known.cost) != (standing.solution.is_some(), standing.cost) {
            state.plan = None;
        }
        state.standings[section] = standing.clone();
        self.changed(&mut state);
    }

    pub fn post_partial(&self, section: usize, mut partial: Solution) {
        partial.tidy();
        let mut state = self.state.lock();
        (state.partials[section], state.plan) = (partial, None);
        self.changed(&mut state);
    }

    pub fn partial(&self, section: usize) -> Solution {
        self.state.lock().partials[section].clone()
    }

    fn changed(&self, state: &mut State) {
        state.unpublished = true;
        if state.quiet_until.is_some_and(|until| Instant::now() >= until) {
            self.publish_now(state);
        }
    }

    /// Publishes what is pending. Nothing is published before the first call.
    pub fn flush(&self) {
        let mut state = self.state.lock();
        if state.unpublished {
            self.publish_now(&mut state);
        }
    }

    fn publish_now(&self, state: &mut State) {
        let started = Instant::now();
        let report = self.report_of(state);
        self.search.stop_if_within_gap(&report);
        if matches!(report.outcome, Outcome::Feasible | Outcome::Partial) {
            (self.publish)(report);
        }
        let taken = started.elapsed();
        let pause = if taken > SLOW_REPORT { taken * PAUSE_FACTOR } else { Duration::ZERO };
        (state.quiet_until, state.unpublished) = (Some(started + pause), false);
    }

    pub fn is_infeasible(&self) -> bool {
        self.is_ruled_out(&self.state.lock())
    }

    fn is_ruled_out(&self, state: &State) -> bool {
        !self.reduction.shortfalls.is_empty()
            || state.standings.iter().any(|standing| standing.bound == INFEASIBLE)
    }

    pub fn report(&self) -> Report<Plan> {
        self.report_of(&mut self.state.lock())
    }

    fn report_of(&self, state: &mut State) -> Report<Plan> {
        let infeasible = self.is_ruled_out(state);
        let solved =
            !infeasible && state.standings.iter().all(|standing| standing.solution.is_some());
        let mut report =
            Report::without_plan(if infeasible { Outcome::Infeasible } else { Outcome::NoPlan });
        report.cache_hits = self.memo.hits();
        if !infeasible {
            report.lower_bound = Some(self.total(state, |standing| standing.bound).to_f64());
        }
        if !solved {
            self.explain(state, &mut report);
        }
        if solved || self.allow_partial && !report.shortfalls.is_empty() {
            state.plan = state.plan.take().or_else(|| self.plan(state).map(Arc::new));
            report.plan = state.plan.clone();
            if report.plan.is_none() {
                report.notes.push(format!(
                    "The best plan found cuts more than {} pieces for one order.",
                    u32::MAX
                ));
            } else if solved {
                let proven = state.standings.iter().all(Standing::is_proven);
                report.outcome = if proven { Outcome::Optimal } else { Outcome::Feasible };
                report.objective = Some(self.total(state, |standing| standing.cost).to_f64());
            } else {
                report.outcome = Outcome::Partial;
            }
        }
        report
    }

    fn total(&self, state: &State, value: fn(&Standing) -> u128) -> Cost {
        let sections = self.reduction.sections.iter().zip(self.canonicals).zip(&state.standings);
        let costs = sections.map(|((section, canonical), standing)| {
            section.job_cost(value(standing) * canonical.cost_unit).0
        });
        Cost(costs.sum())
    }

    fn plan(&self, state: &State) -> Option<Plan> {
        let mut patterns = Vec::new();
        for (index, section) in self.reduction.sections.iter().enumerate() {
            let solution = state.standings[index].solution.as_ref();
            let solution = solution.map(|solution| self.canonicals[index].restore(solution));
            patterns.extend(
                section.patterns(self.job, solution.as_ref().unwrap_or(&state.partials[index]))?,
            );
        }
        Some(Plan { patterns })
    }

    /// Says which orders are short, and why there is no complete plan.
    fn explain(&self, state: &State, report: &mut Report<Plan>) {
        report.shortfalls.clone_from(&self.reduction.shortfalls);
        let mut undecided = false;
        for (index, section) in self.reduction.sections.iter().enumerate() {
            let standing = &state.standings[index];
            undecided |= standing.solution.is_none() && !standing.is_proven();
            if standing.solution.is_none() && (standing.is_proven() || self.allow_partial) {
                report.shortfalls.extend(section.shortfalls(self.job, &state.partials[index]));
            }
        }
        report.shortfalls.sort_by_key(|shortfall| shortfall.row);
        let has = |reason| report.shortfalls.iter().any(|shortfall| shortfall.reason == reason);
        let exhausted = state.standings.iter().any(|standing| standing.bound == INFEASIBLE);
        let limited = self.job.rules.max_leftover.is_some();
        let notes = [
            (
                has(ShortfallReason::NoSuchMaterial),
                "Some orders ask for a material that no stock has.",
            ),
            (
                has(ShortfallReason::TooLarge),
                "Some orders are longer than the usable length of their longest stock.",
            ),
            (exhausted && !limited, "There is not enough stock for all the orders."),
            (exhausted && limited, "The stock cannot supply all the orders within max_leftover."),
            (undecided && report.outcome == Outcome::NoPlan, UNDECIDED_NOTE),
        ];
        report
            .notes
            .extend(notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_string()));
    }
}
