//! Start plans and locked parts.

use std::sync::Arc;

use rand::RngExt;

use super::random_job;
use super::shop::{from, locked_at, plate, squares};
use crate::nesting::check::{Checker, Violation};
use crate::nesting::job::{Job, Part, Polygon, Sheet, Stock};
use crate::nesting::plan::{Layout, Plan};
use crate::nesting::remnants::RemnantFinder;
use crate::nesting::start::Start;
use crate::nesting::testing::{frame, is_sound, on_sheets, on_strip, part};
use crate::search::{Budget, Outcome, Report, Search};

pub fn adopted(job: &Job, plan: Plan) -> Result<Start, Vec<Violation>> {
    Start::adopt(plan, job, &Checker::new(Arc::new(job.clone())), &Budget::new(None, None)).unwrap()
}

fn with_locks(job: &Job, layouts: Vec<Layout>) -> Report<Plan> {
    let start = adopted(job, Plan { layouts, cost: 0.0 }).unwrap();
    from(&start, job, false, &Search::with_work_limit(100_000))
}

#[test]
fn locked_parts_stay_and_the_proofs_are_about_the_plans_that_keep_them() {
    let job = squares(Some(3), vec![plate(50.0, 50.0, 4)]);
    let verdict = |report: Report<Plan>| (report.outcome, report.objective);
    assert_eq!(
        verdict(with_locks(&job, vec![locked_at(&[(0, 50.0, 50.0)], 1)])),
        (Outcome::Optimal, Some(1.0))
    );
    assert_eq!(
        verdict(with_locks(&job, vec![locked_at(&[(0, 50.0, 0.0)], 3)])),
        (Outcome::Optimal, Some(3.0))
    );
    // One in the middle blocks its sheet, which the areas do not show.
    assert_eq!(
        verdict(with_locks(&job, vec![locked_at(&[(0, 25.0, 25.0)], 1)])),
        (Outcome::Feasible, Some(2.0))
    );
    let strip = on_strip(100.0, job.parts.clone());
    assert_eq!(
        verdict(with_locks(&strip, vec![locked_at(&[(0, 200.0, 10.0)], 1)])),
        (Outcome::Optimal, Some(250.0))
    );
}

#[test]
fn locked_parts_that_break_the_job_are_named_by_their_place_in_the_start_plan() {
    let job = squares(Some(1), vec![plate(50.0, 50.0, 3)]);
    let mut layout = locked_at(&[(0, 0.0, 0.0), (0, 10.0, 0.0), (0, 20.0, 0.0)], 1);
    layout.placements[0].locked = false;
    let faults = |layout: &Layout| adopted(&job, Plan { layouts: vec![layout.clone()], cost: 0.0 });
    assert_eq!(
        faults(&layout).unwrap_err(),
        [Violation::TooClose { layout: 0, first: 1, second: 2 }]
    );
    layout.placements.pop();
    let start = faults(&layout).unwrap();
    assert_eq!(start.layouts[0].placements, layout.placements[1..]);
    assert!(start.note.unwrap().contains("2 parts, 1 no longer"));
    layout.repeat = 2;
    assert_eq!(faults(&layout).unwrap_err(), [Violation::StockExceeded { sheet: 0, used: 2 }]);
}

#[test]
fn a_rush_order_goes_into_the_gaps_of_locked_sheets() {
    let job = on_sheets(
        &[(Polygon::rectangle(30.0, 30.0), None, 1.0)],
        vec![part(frame(), 2), plate(10.0, 10.0, 8)],
    );
    let report = with_locks(&job, vec![locked_at(&[(0, 0.0, 0.0)], 2)]);
    assert_eq!((report.outcome, report.objective), (Outcome::Optimal, Some(2.0)));
}

/// A random job with every kind of order.
fn random_day(search: &Search) -> Job {
    let random = &mut search.random(99);
    let mut job = random_job(random);
    job.min_remnant_size = [None, Some(0.0), Some(8.0)][random.random_range(0..3)];
    for part in &mut job.parts {
        (part.priority, part.fillers) =
            (random.random_range(-1..2), [0, 0, 2, 9][random.random_range(0..4)]);
    }
    if let Stock::Sheets(sheets) = &mut job.stock {
        let other = |sheet: &Sheet| Sheet {
            material: "other".into(),
            cost: 0.7,
            quantity: Some(1),
            ..sheet.clone()
        };
        sheets.push(other(&sheets[0]));
        job.parts
            .iter_mut()
            .filter(|_| random.random_bool(0.4))
            .for_each(|part| part.material = "other".into());
    }
    job
}

#[test]
fn random_days_are_resumed_locked_and_changed_with_only_valid_plans_and_remnants() {
    let mut remnants = 0;
    for seed in 0..60 {
        let search = |units| Search { seed, ..Search::with_work_limit(units) };
        let (mut job, random) = (random_day(&search(0)), &mut search(0).random(7));
        let first = from(&Start::default(), &job, true, &search(6000));
        let mut plan = Plan::clone(&first.plan.unwrap());
        let (checker, finder) =
            (Checker::new(Arc::new(job.clone())), RemnantFinder::new(Arc::new(job.clone())));
        for layout in &plan.layouts {
            let layout = Layout { remnants: finder.find(layout), ..layout.clone() };
            assert!(checker.has_sound_remnants(&layout), "seed {seed}");
            assert!(layout.remnants.iter().all(is_sound), "seed {seed}");
            remnants += layout.remnants.len();
        }

        let start = adopted(&job, plan.clone()).unwrap();
        assert_eq!(
            (start.is_valid, &start.note),
            (first.objective.is_some(), &None),
            "seed {seed}"
        );
        let resumed = from(&start, &job, true, &search(0));
        assert!(
            first.objective.is_none_or(|cost| resumed.objective.unwrap() <= cost),
            "seed {seed}"
        );

        // The first plan keeps any locks that are taken from it, so no bound may pass its cost.
        plan.layouts
            .iter_mut()
            .flat_map(|layout| &mut layout.placements)
            .for_each(|at| at.locked = random.random_bool(0.4));
        let mut only_locks = plan.clone();
        only_locks.layouts.iter_mut().for_each(|layout| layout.placements.retain(|at| at.locked));
        let locked = from(&adopted(&job, only_locks).unwrap(), &job, true, &search(6000));
        assert!(
            first.objective.is_none_or(|cost| locked.lower_bound.unwrap() <= cost * (1.0 + 1e-9)),
            "seed {seed}"
        );

        job.parts[0].quantity += 3;
        from(&adopted(&job, plan.clone()).unwrap(), &job, seed % 2 == 0, &search(6000));
        plan.layouts
            .iter_mut()
            .flat_map(|layout| &mut layout.placements)
            .for_each(|at| at.locked = false);
        job.spacing += 1.0;
        job.parts
            .iter_mut()
            .for_each(|part| (part.quantity, part.fillers) = (part.quantity / 2, 0));
        from(&adopted(&job, plan).unwrap(), &job, true, &search(2000));
    }
    assert!(remnants > 50, "{remnants}");
}

#[test]
fn large_jobs_are_nested_in_batches_and_lattices_round_their_locked_parts() {
    let triangle = |size: f64, quantity| {
        part(Polygon::straight(&[(0.0, 0.0), (size, 0.0), (3.0, size)]), quantity)
    };
    let parts: Vec<Part> = (0..8).map(|row| triangle(14.0 + f64::from(row), 45)).collect();
    for job in [
        on_strip(100.0, parts.clone()),
        squares(None, parts),
        on_strip(100.0, vec![triangle(9.0, 400)]),
    ] {
        let start = adopted(
            &job,
            Plan { layouts: vec![locked_at(&[(0, 40.0, 40.0), (0, 70.0, 5.0)], 1)], cost: 0.0 },
        )
        .unwrap();
        assert!(from(&start, &job, false, &Search::with_work_limit(400_000)).objective.is_some());
    }
}
