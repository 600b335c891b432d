//! Materials, priorities and fillers.

use std::sync::Arc;

use crate::nesting::check::{Checker, Violation};
use crate::nesting::job::{Job, Part, Polygon, Rotations, Sheet, Stock};
use crate::nesting::plan::{Layout, Placement, Plan, copies};
use crate::nesting::start::Start;
use crate::nesting::testing::{frame, on_sheets, on_strip, part};
use crate::nesting::{Goal, solve_from};
use crate::search::{Outcome, Report, Search, ShortfallReason};

pub fn plate(length: f64, width: f64, quantity: u32) -> Part {
    part(Polygon::rectangle(length, width), quantity)
}

pub fn squares(quantity: Option<u32>, parts: Vec<Part>) -> Job {
    on_sheets(&[(Polygon::rectangle(100.0, 100.0), quantity, 1.0)], parts)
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

pub fn locked_at(places: &[(usize, f64, f64)], repeat: u32) -> Layout {
    let placement = |&(part, x, y): &(usize, f64, f64)| Placement {
        part,
        x,
        y,
        locked: true,
        ..Placement::default()
    };
    Layout { repeat, placements: places.iter().map(placement).collect(), ..Layout::default() }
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
    let halves = Part { rotations: Rotations::Listed(vec![0.0, 180.0]), ..triangle };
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
