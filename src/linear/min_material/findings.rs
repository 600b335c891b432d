//! Adds up what is known about each material group into reports on the whole job.

use std::sync::Arc;

use super::Goal;
use super::bounds::Bounds;
use super::parameters::{REST_PER_REPORTED_ROW, ROWS_OF_A_SLOW_REPORT};
use super::tie_break::TieBreak;
use crate::linear::memo::Memo;
use crate::linear::model::canonical::Canonical;
use crate::linear::model::job::Job;
use crate::linear::model::plan::Plan;
use crate::linear::model::reduction::Reduction;
use crate::linear::model::units::Cost;
use crate::linear::model::{INFEASIBLE, Solution};
use crate::search::{Findings, Outcome, Report, ShortfallReason, UNDECIDED_NOTE};

#[derive(Clone)]
pub struct MaterialFindings<'a> {
    job: &'a Job,
    reduction: &'a Reduction,
    canonicals: &'a [Canonical],
    allow_partial: bool,
    memo: &'a Memo<'a>,
    /// By group, in the terms of its canonical problem.
    bounds: Vec<Bounds>,
    /// A start plan or a tie-break's, with its cost, in the group's own terms. It counts unless the
    /// bounds have a cheaper one.
    chosen: Vec<Option<(u128, Solution)>>,
    /// Whether the caller has asked for a tie-break that is not settled yet.
    pub is_tie_open: bool,
    /// For groups without a solution, in the group's own terms.
    pub partials: Vec<Solution>,
    /// The plan of the solutions and partials, until one of them changes.
    plan: Option<Arc<Plan>>,
}

impl Findings for MaterialFindings<'_> {
    type Plan = Plan;

    fn rest_after(&self, report: &Report<Plan>, _: u64) -> u64 {
        let rows = self.job.orders.len() + report.plan.as_deref().map_or(0, Plan::cut_count);
        if rows > ROWS_OF_A_SLOW_REPORT { rows as u64 * REST_PER_REPORTED_ROW } else { 0 }
    }

    fn report(&mut self) -> Report<Plan> {
        let infeasible = self.is_infeasible();
        let solved = self.is_solved();
        let mut report =
            Report::without_plan(if infeasible { Outcome::Infeasible } else { Outcome::NoPlan });
        report.cache_hits = self.memo.hits();
        if !infeasible {
            report.lower_bound = Some(self.total(|group| self.lower(group)).to_f64());
        }
        if !solved {
            self.explain(&mut report);
        }
        if solved || self.allow_partial && !report.shortfalls.is_empty() {
            self.plan = self.plan.take().or_else(|| self.plan().map(Arc::new));
            report.plan = self.plan.clone();
            if report.plan.is_none() {
                report.notes.push(format!(
                    "The best plan found cuts more than {} pieces for one order, or that many bars.",
                    u32::MAX
                ));
            } else if solved {
                let proven = (0..self.bounds.len()).all(|group| self.is_proven(group));
                report.unfinished = self.is_tie_open;
                report.outcome = if proven { Outcome::Optimal } else { Outcome::Feasible };
                report.objective = Some(self.total(|group| self.upper(group)).to_f64());
            } else {
                report.outcome = Outcome::Partial;
            }
        }
        report
    }
}

impl<'a> MaterialFindings<'a> {
    pub fn new(
        job: &'a Job,
        reduction: &'a Reduction,
        canonicals: &'a [Canonical],
        goal: Goal,
        memo: &'a Memo,
    ) -> Self {
        let bounds = vec![Bounds::default(); canonicals.len()];
        let partials = vec![Solution::default(); canonicals.len()];
        let chosen = vec![None; canonicals.len()];
        let is_tie_open = matches!(goal.tie_break, TieBreak::FewestPatterns | TieBreak::LeastScrap);
        Self {
            job,
            reduction,
            canonicals,
            allow_partial: goal.allow_partial,
            memo,
            bounds,
            chosen,
            is_tie_open,
            partials,
            plan: None,
        }
    }

    pub fn set_bounds(&mut self, group: usize, bounds: &Bounds) -> bool {
        let known = &self.bounds[group];
        if (known.solution.is_some(), known.upper) != (bounds.solution.is_some(), bounds.upper) {
            self.plan = None;
        }
        self.bounds[group] = bounds.clone();
        true
    }

    pub fn set_partial(&mut self, group: usize, mut partial: Solution) -> bool {
        partial.tidy();
        (self.partials[group], self.plan) = (partial, None);
        true
    }

    /// `solution` must be valid. It is passed over if the group has a cheaper one.
    pub fn choose(&mut self, group: usize, solution: &Solution) -> bool {
        let cost = solution.cost(&self.reduction.groups[group].problem);
        if cost > self.upper(group) {
            return false;
        }
        let is_news = self.solution(group).is_none_or(|known| known != *solution);
        (self.chosen[group], self.plan) = (Some((cost, solution.clone())), None);
        is_news
    }

    /// In the group's own terms, as are the next two.
    pub fn solution(&self, group: usize) -> Option<Solution> {
        match &self.chosen[group] {
            Some((cost, chosen)) if *cost == self.upper(group) => Some(chosen.clone()),
            _ => Some(self.canonicals[group].restore(self.bounds[group].solution.as_ref()?)),
        }
    }

    fn upper(&self, group: usize) -> u128 {
        let bounds = &self.bounds[group];
        let found =
            bounds.solution.as_ref().map(|_| bounds.upper * self.canonicals[group].cost_unit);
        self.chosen[group].iter().map(|(cost, _)| *cost).chain(found).min().unwrap_or(INFEASIBLE)
    }

    fn lower(&self, group: usize) -> u128 {
        self.bounds[group].lower.saturating_mul(self.canonicals[group].cost_unit)
    }

    pub fn is_proven(&self, group: usize) -> bool {
        self.lower(group) == self.upper(group)
    }

    pub fn lacks_stock(&self, group: usize) -> bool {
        self.bounds[group].lower == INFEASIBLE
    }

    pub fn is_infeasible(&self) -> bool {
        !self.reduction.shortfalls.is_empty()
            || (0..self.bounds.len()).any(|group| self.lacks_stock(group))
    }

    pub fn is_solved(&self) -> bool {
        !self.is_infeasible() && (0..self.bounds.len()).all(|group| self.upper(group) < INFEASIBLE)
    }

    fn total(&self, cost: impl Fn(usize) -> u128) -> Cost {
        let groups = self.reduction.groups.iter().enumerate();
        Cost(
            groups
                .map(|(index, group)| group.job_cost(cost(index)).0)
                .fold(0, u128::saturating_add),
        )
    }

    fn plan(&self) -> Option<Plan> {
        let solution = |group| self.solution(group).unwrap_or_else(|| self.partials[group].clone());
        self.reduction
            .plan(self.job, (0..self.bounds.len()).map(solution).collect::<Vec<_>>().iter())
    }

    /// Says which orders are short, and why there is no complete plan.
    fn explain(&self, report: &mut Report<Plan>) {
        report.shortfalls.clone_from(&self.reduction.shortfalls);
        let mut undecided = false;
        for (index, group) in self.reduction.groups.iter().enumerate() {
            let is_unsolved = self.upper(index) == INFEASIBLE;
            undecided |= is_unsolved && !self.lacks_stock(index);
            if is_unsolved && (self.lacks_stock(index) || self.allow_partial) {
                report.shortfalls.extend(group.shortfalls(self.job, &self.partials[index]));
            }
        }
        report.shortfalls.sort_by_key(|shortfall| shortfall.row);
        let has = |reason| report.shortfalls.iter().any(|shortfall| shortfall.reason == reason);
        let exhausted = self.bounds.iter().any(|bounds| bounds.lower == INFEASIBLE);
        let rules = &self.job.rules;
        let limits = [
            (rules.max_leftover.is_some(), "max_leftover"),
            (rules.max_scrap.is_some(), "max_scrap"),
            (rules.min_repeat > 1, "min_repeat"),
        ];
        let limits: Vec<_> =
            limits.into_iter().filter_map(|(is_set, field)| is_set.then_some(field)).collect();
        let limited = !limits.is_empty();
        let within_limits =
            format!("The stock cannot supply all the orders within {}.", limits.join(" and "));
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
            (exhausted && limited, &within_limits),
            (undecided && report.outcome == Outcome::NoPlan, UNDECIDED_NOTE),
        ];
        report
            .notes
            .extend(notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_string()));
    }
}
