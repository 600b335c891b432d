//! A day's orders: several materials, priorities, a start plan with locked parts, fillers and remnants.
//!
//! Each `material` is a job of its own, which the searches solve as they do any other, in `turns`.
//! `priorities` steers them where the stock runs out, and `standing` adds their plans and bounds up.
//! At the end, `finish` gathers the parts so that they leave large remnants, and adds the fillers.

mod finish;
mod gather;
mod material;
mod parameters;
mod priorities;
mod standing;
mod turns;

use material::Material;
use parameters::{FINISH_SECONDS, FINISH_SHARE, MOST_FINISH_SECONDS};
use parameters::{REMNANT_SECONDS_PER_LAYOUT, REMNANT_TIME_FACTOR};
use standing::{Findings, Standing};

use super::construct::shelves;
use super::improve::MANY_COPIES;
use super::incumbent::Incumbent;
use super::model::{
    Model, PartType, Solution,
    job::{Job, Part},
    plan::Plan,
};
use super::start::Start;
use super::{MOST_CHECKING_SHARE, checking_seconds, undecided};
use crate::search::{self, Budget, Publish, Report, Search};

pub fn solve(
    job: &Job,
    start: &Start,
    allow_partial: bool,
    search: &Search,
    publish: Publish<Plan>,
) -> Report<Plan> {
    let materials = Material::all_of(job, start, allow_partial);
    let models = materials.iter().map(|material| material.model(job, &search.budget));
    let Ok(models) = models.collect::<Result<Vec<Model>, _>>() else { return undecided() };
    let whole = search.budget.but_the_last(leaving_seconds(job, &models), MOST_CHECKING_SHARE);
    let sooner = &Search { budget: before_the_finish(job, &whole), ..search.clone() };
    let findings = Findings::new(&materials, allow_partial, start.note.clone());
    let shared = &search::Incumbent::new(findings, sooner, publish);

    // One material within the caller's gap must not end the search for the others.
    let apart = &Search { budget: Budget::new(None, None), ..search.clone() };
    let post = |index: usize, report: Report<Plan>| {
        let standing = Standing::of(report, &materials[index], &models[index]);
        shared.update(|findings| findings.offer(index, standing));
    };
    let posts: Vec<_> = (0..models.len()).map(|index| move |report| post(index, report)).collect();
    let incumbents = models.iter().zip(&posts);
    let incumbents: Vec<Incumbent> =
        incumbents.map(|(model, post)| Incumbent::new(model, allow_partial, apart, post)).collect();
    // An incumbent posts only plans, so what a material still lacks has to be fetched.
    let post_shortfalls = || {
        let is_short =
            |index: &usize| !shared.read(|findings| findings.standings[*index].is_complete);
        (0..models.len())
            .filter(is_short)
            .for_each(|index| post(index, incumbents[index].report()));
    };

    // There is a plan before the first look at the clock.
    let mut seeds = Vec::new();
    for (index, ((material, model), incumbent)) in
        materials.iter().zip(&models).zip(&incumbents).enumerate()
    {
        let seed = material.seed(model);
        incumbent.offer(seed.clone());
        shared.update(|findings| {
            findings.bounds[index] = material.lower_bound(incumbent.lower_bound(), model);
            start.is_valid
                && findings.adopt(index, Standing::of_start(material, model), model.tolerance)
        });
        offer_shelves(&seed, model, incumbent);
        seeds.push(seed);
    }
    post_shortfalls();
    shared.flush();

    if allow_partial || !shared.read(Findings::is_infeasible) {
        turns::improve(&models, &incumbents, &seeds, sooner, || _ = shared.update(|_| false));
        post_shortfalls();
    }
    let reason = sooner.budget.stop_reason();
    if let Some(finished) =
        finish::all(job, shared.read(Findings::with_plan), &materials, &models, &whole)
    {
        shared.update(|findings| {
            findings.standings = finished;
            false
        });
    }
    reason.into_iter().for_each(|reason| search.budget.stop(reason));
    shared.report()
}

fn offer_shelves(seed: &Solution, model: &Model, incumbent: &Incumbent) {
    if !seed.layouts.is_empty() {
        incumbent.offer(shelves::complete(model, seed.clone()));
    }
    incumbent.offer(shelves::arrange(model));
    if !model.tiers.is_empty() && !incumbent.is_complete() {
        incumbent.offer(shelves::complete(model, Solution::default()));
    }
}

/// The time to check the last plan, and to find its remnants.
fn leaving_seconds(job: &Job, models: &[Model]) -> f64 {
    let factor = if job.min_remnant_size.is_some() { REMNANT_TIME_FACTOR } else { 1.0 };
    let on_sheets = job.min_remnant_size.map_or(0.0, |_| models.iter().map(likely_layouts).sum());
    factor * models.iter().map(checking_seconds).sum::<f64>()
        + REMNANT_SECONDS_PER_LAYOUT * on_sheets
}

/// Takes the largest sheets to be half full, and the copies of a part to share their layouts.
fn likely_layouts(model: &Model) -> f64 {
    let sheet = model.containers.iter().map(|container| container.area).fold(0.0, f64::max);
    let layouts = |part_type: &PartType| {
        let copies = u64::from(part_type.part.quantity).min(MANY_COPIES);
        copies as f64 * (2.0 * part_type.area / sheet).min(1.0)
    };
    model.wanted().map(layouts).sum()
}

fn before_the_finish(job: &Job, whole: &Budget) -> Budget {
    let (seconds, parts) =
        (whole.seconds_left(), job.parts.iter().map(Part::max_quantity).sum::<u64>());
    let needed = (FINISH_SECONDS.0 + FINISH_SECONDS.1 * parts as f64).min(MOST_FINISH_SECONDS);
    whole.share(
        seconds - if finish::is_needed(job) { needed.min(seconds * FINISH_SHARE) } else { 0.0 },
    )
}
