//! Start plans and edited plans at the edge of what is valid.

use std::sync::Arc;

use super::shop::{from, locked_at, plate, squares};
use super::start::adopted;
use crate::nesting::check::{Checker, Violation};
use crate::nesting::job::{Job, Part, Polygon};
use crate::nesting::plan::{Layout, Plan};
use crate::nesting::testing::{on_sheets, on_strip};
use crate::nesting::{Goal, solve_from};
use crate::search::Search;

fn unlocked_at(places: &[(usize, f64, f64)], repeat: u32) -> Layout {
    let mut layout = locked_at(places, repeat);
    layout.placements.iter_mut().for_each(|at| at.locked = false);
    layout
}

fn plan(layouts: Vec<Layout>) -> Plan {
    Plan { layouts, cost: 0.0 }
}

#[test]
fn locks_that_overlap_are_found_after_any_number_of_other_layouts() {
    let mut layouts = vec![unlocked_at(&[(0, 0.0, 0.0)], 1); 1000];
    layouts.push(locked_at(&[(0, 0.0, 0.0), (0, 3.0, 3.0)], 1));
    assert_eq!(
        adopted(&squares(None, vec![plate(10.0, 10.0, 1002)]), plan(layouts)).unwrap_err(),
        [Violation::TooClose { layout: 1000, first: 0, second: 1 }]
    );
}

#[test]
fn the_fillers_of_a_start_plan_do_not_lengthen_its_layout() {
    let filler = Part { fillers: 7, ..plate(10.0, 10.0, 1) };
    let job = on_sheets(&[(Polygon::rectangle(100.0, 10.0), None, 1.0)], vec![filler]);
    let row: Vec<_> = (0..8).map(|copy| (0, f64::from(copy) * 10.0, 0.0)).collect();
    let start = adopted(&job, plan(vec![unlocked_at(&row, 1)])).unwrap();
    let report = from(&start, &job, false, &Search::with_work_limit(100_000));
    assert!(super::last_length(&report) < 10.001);
}

#[test]
fn fillers_cannot_take_sheets_by_ending_them_together_or_beside_a_lock() {
    let filler = Part { fillers: 8, ..plate(10.0, 10.0, 1) };
    let checker = Checker::new(Arc::new(squares(None, vec![filler; 2])));
    let faults = |layouts| checker.measure(&plan(layouts), true).err().unwrap_or_default();
    let first = [Violation::FillerAddsLength { layout: 0, placement: 0 }];
    let both = [(0, 0.0, 0.0), (1, 0.0, 10.0)];
    assert_eq!(faults(vec![unlocked_at(&both, 2)]), []);
    assert_eq!(faults(vec![unlocked_at(&both, 3)]), first);
    assert_eq!(faults(vec![unlocked_at(&both[..1], 1), locked_at(&both[..1], 1)]), first);
    // Locking a filler in a gap leaves the plan as valid as it was.
    let mut layout = unlocked_at(&[(0, 0.0, 0.0), (0, 10.0, 0.0)], 1);
    layout.placements[0].locked = true;
    assert_eq!(faults(vec![layout]), []);
}

#[test]
fn a_start_plan_that_uses_up_the_tolerance_gets_no_bound_above_its_cost() {
    let job = on_strip(1000.0, vec![plate(10.0, 10.0, 1)]);
    let start = adopted(&job, plan(vec![unlocked_at(&[(0, -0.0007, 0.0)], 1)])).unwrap();
    let search = Search::with_work_limit(1000);
    let report = solve_from(&start, &job, Goal::default(), &search, &|_| {});
    let cost = report.objective.unwrap();
    assert!(cost < 9.9994 && report.lower_bound.is_none_or(|bound| bound <= cost));
}

#[test]
fn the_cost_of_many_layouts_gathers_no_rounding() {
    let sheets = [(Polygon::rectangle(10.0, 10.0), None, 0.1)];
    let job: Job = on_sheets(&sheets, vec![plate(10.0, 10.0, 100_000)]);
    let layout = Layout { used_length: 10.0, ..unlocked_at(&[(0, 0.0, 0.0)], 1) };
    let plan = Plan { layouts: vec![layout; 100_000], cost: 10_000.0 };
    assert_eq!(Checker::new(Arc::new(job)).check(&plan, false), Ok(1.0));
}
