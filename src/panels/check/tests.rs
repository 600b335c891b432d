use super::*;
use crate::panels::model::{Cut, Layout, Placement};
use crate::panels::tests::jobs::{COIN, job, panel};

/// A strip of two panels on a sheet of 100 by 50. The second is trimmed in stage 3.
fn valid() -> (Job, Plan) {
    let mut job = job(vec![panel([40, 20], 1), panel([30, 15], 1)], [100, 50]);
    (job.rules.kerf, job.rules.max_stages, job.rules.min_remnant_size) = (2, Some(2), Some(20));
    let at = |panel, corner| Placement { panel, corner, rotated: false };
    let cut = |axis, position, span| Cut { axis, position, span };
    let cuts =
        vec![cut(1, 20, [0, 100]), cut(0, 40, [0, 20]), cut(0, 72, [0, 20]), cut(1, 15, [42, 72])];
    let layout =
        Layout { sheet: 0, repeat: 1, placements: vec![at(0, [0, 0]), at(1, [42, 0])], cuts };
    (job, Plan { layouts: vec![layout] })
}

#[test]
fn sawing_gives_the_stages_the_fences_and_the_remnants() {
    let (job, plan) = valid();
    let summary = check(&job, &plan, false).unwrap();
    let cuts: Vec<_> = summary.layouts[0].cuts.iter().map(|cut| (cut.stage, cut.fence)).collect();
    assert_eq!(cuts, [(1, 20), (2, 40), (2, 30), (3, 15)]);
    assert_eq!(
        summary.layouts[0].remnants,
        [Rectangle::at([74, 0], [26, 20]), Rectangle::at([0, 22], [100, 28])]
    );
    assert_eq!((summary.cost, summary.utilization), (COIN, 0.25));
}

#[test]
fn each_fault_is_found_and_named() {
    type Spoil = fn(&mut Job, &mut Layout);
    let cases: [(Spoil, &str); 17] = [
        (|_, layout| layout.sheet = 1, "names a sheet"),
        (|_, layout| layout.repeat = 0, "a repeat of 0"),
        (|_, layout| layout.repeat = 2, "panel row 1 is cut 2 times"),
        (|_, layout| layout.placements[1].panel = 2, "placement 2 of layout 1 names a panel"),
        (|_, layout| layout.placements[1].rotated = true, "is rotated"),
        (|_, layout| layout.placements[1] = layout.placements[0], "same place as placement 1"),
        (|_, layout| layout.placements[1].corner[0] = 41, "not a piece of its own"),
        (|_, layout| _ = layout.cuts.pop(), "not a piece of its own"),
        (|_, layout| layout.cuts.swap(0, 1), "cut 1 of layout 1 does not run right across"),
        (|_, layout| layout.cuts[2].position = 40, "cut 3 of layout 1 does not run right across"),
        // Only a piece that holds a panel may be trimmed, and this one is a leftover.
        (
            |_, layout| layout.cuts.push(Cut { axis: 1, position: 10, span: [74, 100] }),
            "cut 5 of layout 1 is in stage 3",
        ),
        (|job, _| job.rules.exact_stages = true, "cut 4 of layout 1 is in stage 3"),
        (|job, _| job.rules.first_axis = Some(0), "cut 2 of layout 1 is in stage 3"),
        (|job, _| job.rules.near_trims = [1, 0], "not inside the trimmed sheet"),
        (|job, _| job.sheets[0].defects.push(Rectangle::at([71, 14], [5, 5])), "lies on a defect"),
        (|job, _| job.sheets[0].material = "oak".into(), "another material"),
        (|job, _| job.sheets[0].quantity = Some(0), "more than there are"),
    ];
    for (spoil, expected) in cases {
        let (mut job, mut plan) = valid();
        spoil(&mut job, &mut plan.layouts[0]);
        let found = check(&job, &plan, false).unwrap_err()[0].to_string();
        assert!(found.contains(expected), "{found}, not {expected}");
    }
}

#[test]
fn equal_layouts_are_refused_and_only_a_partial_plan_may_leave_panels_out() {
    let (mut job, mut plan) = valid();
    job.panels.iter_mut().for_each(|panel| panel.quantity = 2);
    assert!(check(&job, &plan, true).is_ok() && check(&job, &plan, false).is_err());
    plan.layouts.push(plan.layouts[0].clone());
    let repeated = Violation::Layout { layout: 1, fault: LayoutFault::Repeats(0) };
    assert_eq!(check(&job, &plan, false).unwrap_err(), [repeated]);
}
