//! Materials, priorities, fillers, start plans and locked parts.

use std::sync::Arc;

use rand::RngExt;

use super::random_job;
use crate::nesting::check::{Checker, Violation};
use crate::nesting::job::{Job, Part, Polygon, Sheet, Stock};
use crate::nesting::plan::{Layout, Placement, Plan, copies};
use crate::nesting::remnants::RemnantFinder;
use crate::nesting::start::Start;
use crate::nesting::testing::{frame, on_sheets, on_strip, part};
use crate::nesting::{Goal, solve_from};
use crate::search::{Budget, Outcome, Report, Search, ShortfallReason};

pub fn plate(length: f64, width: f64, quantity: u32) -> Part {
    part(Polygon::rectangle(length, width), quantity)
}

fn squares(quantity: Option<u32>, parts: Vec<Part>) -> Job {
    on_sheets(&[(Polygon::rectangle(100.0, 100.0), quantity, 1.0)], parts)
}

fn adopted(job: &Job, plan: Plan) -> Result<Start, Vec<Violation>> {
    Start::adopt(plan, job, &Checker::new(Arc::new(job.clone())), &Budget::new(None, None)).unwrap()
}

/// Every report is checked, and held against the one before.
pub fn from(start: &Start, job: &Job, allow_partial: bool, search: &Search) -> Report<Plan> {
    let checker = Checker::new(Arc::new(job.clone()));
    let before = parking_lot::Mutex::new((f64::INFINITY, 0.0));
    let check = |report: &Report<Plan>| {
        let Some(plan) = &report.plan else { return };
        let verdict = checker
            .check(plan, report.outcome == Outcome::Partial)
            .and(checker.check_locks(plan, &start.layouts));
        assert_eq!(verdict, Ok(()), "seed {}", search.seed);
        let (objective, bound) = (
            report.objective.unwrap_or(f64::INFINITY),
            report.lower_bound.unwrap_or(f64::INFINITY),
        );
        let (most, least) = std::mem::replace(&mut *before.lock(), (objective, bound));
        assert!(
            least <= bound && bound <= objective && objective <= most,
            "seed {}: {report:?}",
            search.seed
        );
    };
    let last =
        solve_from(start, job, Goal { allow_partial, ..Goal::default() }, search, &|report| {
            check(&report)
        });
    check(&last);
    last
}

pub fn solved(job: &Job, allow_partial: bool) -> Report<Plan> {
    from(&Start::default(), job, allow_partial, &Search::with_work_limit(100_000))
}

fn placed(report: &Report<Plan>, job: &Job) -> Vec<u64> {
    copies(&report.plan.as_ref().unwrap().layouts, job.parts.len())
}

fn locked_at(places: &[(usize, f64, f64)], repeat: u32) -> Layout {
    let placement = |&(part, x, y): &(usize, f64, f64)| Placement {
        part,
        x,
        y,
        locked: true,
        ..Placement::default()
    };
    Layout { repeat, placements: places.iter().map(placement).collect(), ..Layout::default() }
}

fn with_locks(job: &Job, layouts: Vec<Layout>) -> Report<Plan> {
    let start = adopted(job, Plan { layouts, cost: 0.0 }).unwrap();
    from(&start, job, false, &Search::with_work_limit(100_000))
}

#[test]
fn the_costs_and_bounds_of_materials_add_up_and_one_without_sheets_is_named() {
    let of = |material: &str, part: Part| Part { material: material.into(), ..part };
    let sheet = |material: &str, cost| Sheet {
        material: material.into(),
        cost,
        ..squares(None, Vec::new()).sheets()[0].clone()
    };
    let mut job = Job {
        parts: vec![
            of("thin", plate(50.0, 50.0, 3)),
            of("thick", plate(50.0, 50.0, 2)),
            of("thin", plate(50.0, 25.0, 4)),
        ],
        stock: Stock::Sheets(vec![sheet("brass", 0.1), sheet("thick", 2.0), sheet("thin", 1.0)]),
        ..Job::default()
    };
    let report = solved(&job, false);
    assert_eq!(
        (report.outcome, report.objective, report.lower_bound),
        (Outcome::Optimal, Some(4.0), Some(4.0))
    );
    job.parts[0].material = "copper".into();
    for (allow_partial, outcome) in [(false, Outcome::Infeasible), (true, Outcome::Partial)] {
        let report = solved(&job, allow_partial);
        let named: Vec<_> = report
            .shortfalls
            .iter()
            .map(|short| (short.row, short.missing, short.reason))
            .collect();
        assert_eq!(
            (report.outcome, named),
            (outcome, vec![(0, 3, ShortfallReason::NoSuchMaterial)])
        );
    }
}

#[test]
fn a_partial_plan_serves_priorities_in_turn_and_still_fills_its_gaps() {
    let with = |priority, part: Part| Part { priority, ..part };
    let triangle = part(Polygon::straight(&[(0.0, 0.0), (100.0, 0.0), (0.0, 40.0)]), 2);
    let halves =
        Part { rotations: crate::nesting::job::Rotations::Listed(vec![0.0, 180.0]), ..triangle };
    let parts = vec![
        plate(100.0, 99.0, 1),
        with(5, halves),
        with(2, plate(100.0, 25.0, 3)),
        with(-1, plate(50.0, 10.0, 9)),
    ];
    let job = squares(Some(1), parts);
    let report = from(&Start::default(), &job, true, &Search::with_work_limit(400_000));
    assert_eq!(placed(&report, &job), [0, 2, 2, 2]);
    // Even the first plan, which gets no work, takes the urgent parts first.
    assert_eq!(
        placed(&from(&Start::default(), &job, true, &Search::with_work_limit(0)), &job)[..2],
        [0, 2]
    );
}

#[test]
fn fillers_take_gaps_up_to_their_number_and_never_lengthen_a_layout() {
    for (fillers, expected) in [(u32::MAX, 4), (3, 3)] {
        let job = on_strip(30.0, vec![part(frame(), 1), Part { fillers, ..plate(10.0, 10.0, 0) }]);
        let report = solved(&job, false);
        assert_eq!(
            (report.outcome, report.objective, placed(&report, &job)),
            (Outcome::Optimal, Some(30.0), vec![1, expected])
        );
    }
    // Three sheets have room for four each, and the seven fillers split their layout.
    let job =
        squares(None, vec![plate(100.0, 75.0, 3), Part { fillers: 7, ..plate(25.0, 25.0, 0) }]);
    let report = solved(&job, false);
    assert_eq!((report.objective, placed(&report, &job)), (Some(3.0), vec![3, 7]));
}

#[test]
fn the_checker_refuses_a_filler_at_the_end_and_a_part_on_another_material() {
    let mut job =
        squares(None, vec![plate(50.0, 50.0, 1), Part { fillers: 5, ..plate(10.0, 10.0, 1) }]);
    let faults = |job: &Job, layouts: &[&[(usize, f64, f64)]]| {
        let mut layouts: Vec<Layout> = layouts.iter().map(|places| locked_at(places, 1)).collect();
        layouts
            .iter_mut()
            .flat_map(|layout| &mut layout.placements)
            .for_each(|at| at.locked = false);
        Checker::new(Arc::new(job.clone()))
            .measure(&Plan { layouts, cost: 0.0 }, false)
            .err()
            .unwrap_or_default()
    };
    let ordered_at_end = [(0, 0.0, 0.0), (1, 0.0, 50.0), (1, 60.0, 0.0)];
    assert_eq!(faults(&job, &[&ordered_at_end]), []);
    assert_eq!(
        faults(&job, &[&ordered_at_end, &[(1, 0.0, 0.0)]]),
        [Violation::FillerAddsLength { layout: 1, placement: 0 }]
    );
    job.parts[0].material = "brass".into();
    assert_eq!(
        faults(&job, &[&ordered_at_end]),
        [Violation::WrongMaterial { layout: 0, placement: 0 }]
    );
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
            assert!(layout.remnants.iter().all(crate::nesting::testing::is_sound), "seed {seed}");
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
