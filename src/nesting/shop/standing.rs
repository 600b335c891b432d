//! The best plan and the bound of each material, and the report that they make together.
//!
//! Materials share neither parts nor sheets, so their costs and their bounds add up. The job is
//! optimal if every material is, and infeasible if one is.

use std::sync::Arc;

use super::material::Material;
use super::parameters::{MANY_PLACEMENTS, REST_PER_PLACEMENT, ROUNDING};
use crate::nesting::incumbent::{SHEET_PROOF_GAP, STRIP_PROOF_GAP};
use crate::nesting::model::Model;
use crate::nesting::plan::{Layout, Plan};
use crate::search::{self, Outcome, Report, Shortfall, ShortfallReason};

const NO_SHEETS_NOTE: &str = "Some parts are of a material that no sheet has.";
const LOCKS_NOTE: &str =
    "The outcome and the lower bound hold for plans that keep the locked parts where they are.";

/// Where one material stands, in its own rows and with its locked parts.
#[derive(Clone, Default)]
pub struct Standing {
    pub layouts: Vec<Layout>,
    pub is_complete: bool,
    cost: f64,
    shortfalls: Vec<Shortfall>,
    notes: Vec<String>,
}

pub struct Findings<'a> {
    materials: &'a [Material],
    allow_partial: bool,
    start_note: Option<String>,
    pub standings: Vec<Standing>,
    /// `None` for a material that has no complete plan.
    pub bounds: Vec<Option<f64>>,
}

impl Standing {
    /// From a report of the material's searches.
    pub fn of(report: Report<Plan>, material: &Material, model: &Model) -> Self {
        let Report { plan, objective, mut shortfalls, mut notes, .. } = report;
        if !material.has_stock() && !shortfalls.is_empty() {
            shortfalls
                .iter_mut()
                .for_each(|shortfall| shortfall.reason = ShortfallReason::NoSuchMaterial);
            notes = vec![NO_SHEETS_NOTE.into()];
        }
        let layouts =
            material.with_locks(plan.map_or(Vec::new(), |plan| plan.layouts.clone()), model);
        Self {
            is_complete: objective.is_some(),
            shortfalls,
            notes,
            ..Self::complete(layouts, material, model)
        }
    }

    /// From a start plan that is valid as it stands.
    pub fn of_start(material: &Material, model: &Model) -> Self {
        Self::complete(material.start.clone(), material, model)
    }

    fn complete(mut layouts: Vec<Layout>, material: &Material, model: &Model) -> Self {
        let share = |layout: &Layout| {
            let areas = layout.placements.iter().map(|at| model.part_types[at.part].area);
            areas.sum::<f64>() / model.containers[layout.sheet].area
        };
        let shares = layouts.iter().map(share).enumerate().rev();
        if let Some((emptiest, _)) = shares.min_by(|a, b| a.1.total_cmp(&b.1)) {
            layouts[emptiest..].rotate_left(1);
        }
        Self { cost: material.cost(&layouts), layouts, is_complete: true, ..Self::default() }
    }
}

impl<'a> Findings<'a> {
    pub fn new(materials: &'a [Material], allow_partial: bool, start_note: Option<String>) -> Self {
        let (standings, bounds) =
            (vec![Standing::default(); materials.len()], vec![Some(0.0); materials.len()]);
        Self { materials, allow_partial, start_note, standings, bounds }
    }

    /// A material's searches report only what is better by their own measure. That may still be dearer
    /// than a start plan, by less than the tolerance. Says whether it was taken.
    pub fn offer(&mut self, material: usize, standing: Standing) -> bool {
        self.replace(material, standing, 0.0)
    }

    /// Takes a start plan as it was given in place of the searches' copy, which lacks its fillers.
    /// It is passed over if those make its sheets longer by more than the `tolerance`, and no cheaper.
    pub fn adopt(&mut self, material: usize, start: Standing, tolerance: f64) -> bool {
        let length = |standing: &Standing, extra: f64| -> f64 {
            let layouts = standing.layouts.iter();
            layouts.map(|layout| f64::from(layout.repeat) * (layout.used_length + extra)).sum()
        };
        let held = &self.standings[material];
        let is_worse = held.is_complete
            && held.cost <= start.cost
            && length(held, 2.0 * tolerance) < length(&start, 0.0);
        !is_worse && self.replace(material, start, SHEET_PROOF_GAP)
    }

    fn replace(&mut self, material: usize, new: Standing, dearer_by: f64) -> bool {
        let held = &mut self.standings[material];
        let is_taken =
            !held.is_complete || new.is_complete && new.cost <= held.cost * (1.0 + dearer_by);
        if is_taken {
            *held = new;
        }
        is_taken
    }

    pub fn is_infeasible(&self) -> bool {
        self.bounds
            .iter()
            .zip(&self.standings)
            .any(|(bound, standing)| bound.is_none() && !standing.is_complete)
    }

    fn is_complete(&self) -> bool {
        self.standings.iter().all(|standing| standing.is_complete)
    }

    /// The standings, if they make a plan that the caller takes.
    pub fn with_plan(&self) -> Option<Vec<Standing>> {
        (self.allow_partial || self.is_complete()).then(|| self.standings.clone())
    }

    /// A material's bound as it is reported, and whether its plan meets it.
    fn proof(&self, material: usize) -> Option<(f64, bool)> {
        let (bound, Standing { cost, is_complete, .. }) =
            (self.bounds[material]?, &self.standings[material]);
        let material = &self.materials[material];
        let gap = if material.job.sheets().is_empty() { STRIP_PROOF_GAP } else { SHEET_PROOF_GAP };
        if !is_complete || *cost > bound * (1.0 + gap) {
            // The bound must not fall when the optimum is found.
            return Some((
                bound * if material.has_inexact_sums() { 1.0 - ROUNDING } else { 1.0 },
                false,
            ));
        }
        // A bound that a valid plan contradicts proves nothing.
        (bound <= cost * (1.0 + STRIP_PROOF_GAP)).then_some((bound.min(*cost), true))
    }

    /// Without a plan, and with a proof that there is none, only the materials of that proof are named.
    fn explain(&self, report: &mut Report<Plan>) {
        let names_all = report.outcome != Outcome::Infeasible;
        for ((material, standing), bound) in
            self.materials.iter().zip(&self.standings).zip(&self.bounds)
        {
            if names_all || bound.is_none() {
                let renumbered =
                    |own: &Shortfall| Shortfall { row: material.part_rows[own.row], ..*own };
                report.shortfalls.extend(standing.shortfalls.iter().map(renumbered));
                let is_told = |note: &String| {
                    report.notes.contains(note) || bound.is_some() && report.lower_bound.is_none()
                };
                let new: Vec<String> =
                    standing.notes.iter().filter(|note| !is_told(note)).cloned().collect();
                report.notes.extend(new);
            }
        }
        report.shortfalls.sort_by_key(|shortfall| shortfall.row);
        report.notes.extend(self.start_note.clone());
        report
            .notes
            .extend(self.materials.iter().any(Material::has_locks).then(|| LOCKS_NOTE.into()));
    }
}

impl search::Findings for Findings<'_> {
    type Plan = Plan;

    fn report(&mut self) -> Report<Plan> {
        let proofs: Option<Vec<(f64, bool)>> =
            (0..self.materials.len()).map(|material| self.proof(material)).collect();
        let is_optimal =
            proofs.as_ref().is_some_and(|proofs| proofs.iter().all(|&(_, is_met)| is_met));
        let is_complete = self.is_complete();
        let outcome = match is_complete {
            true if is_optimal => Outcome::Optimal,
            true => Outcome::Feasible,
            false if self.allow_partial => Outcome::Partial,
            false if self.is_infeasible() => Outcome::Infeasible,
            false => Outcome::NoPlan,
        };
        let cost = self.standings.iter().map(|standing| standing.cost).sum::<f64>() + 0.0;
        let layouts =
            self.materials.iter().zip(&self.standings).flat_map(|(material, standing)| {
                standing.layouts.iter().map(|layout| material.in_whole_job(layout))
            });
        let mut report = Report {
            plan: (is_complete || self.allow_partial)
                .then(|| Arc::new(Plan { layouts: layouts.collect(), cost })),
            objective: is_complete.then_some(cost),
            lower_bound: proofs
                .map(|proofs| proofs.iter().map(|(bound, _)| bound).sum::<f64>() + 0.0),
            ..Report::without_plan(outcome)
        };
        self.explain(&mut report);
        report
    }

    /// Each of many materials would otherwise have the whole plan put together for its every step.
    fn rest_after(&self, report: &Report<Plan>, _: u64) -> u64 {
        let layouts = report.plan.iter().flat_map(|plan| &plan.layouts);
        let size =
            layouts.map(|layout| layout.placements.len()).sum::<usize>() + self.materials.len();
        if self.materials.len() > 1 && size as u64 > MANY_PLACEMENTS {
            REST_PER_PLACEMENT * size as u64
        } else {
            0
        }
    }
}
