use super::faults::Fault;
use super::*;
use crate::nesting::job::Part;
use crate::nesting::plan::{Layout, Placement};
use crate::nesting::repair::repair;
use crate::nesting::tests::{circle, frame, on_sheets, on_strip, part};

/// What is wrong with each part at its (x, y), the used length and the cost apart.
fn violations(job: &Job, places: &[(f64, f64)]) -> Vec<Violation> {
    let placement = |(part, &(x, y))| Placement { part, mirrored: false, rotation: 0.0, x, y };
    let layout = Layout {
        sheet: 0,
        repeat: 1,
        placements: places.iter().enumerate().map(placement).collect(),
        used_length: 0.0,
    };
    let plan = Plan { layouts: vec![layout], cost: 0.0 };
    Checker::new(Arc::new(job.clone())).measure(&plan, false).err().unwrap_or_default()
}

fn square(side: f64) -> Part {
    part(Polygon::rectangle(side, side), 1)
}

const CLASH: [Violation; 1] = [Violation::TooClose { layout: 0, first: 0, second: 1 }];
const OFF_STOCK: [Violation; 1] = [Violation::OffStock { layout: 0, placement: 0 }];

#[test]
fn parts_may_touch_but_not_overlap_coincide_or_cover_each_other() {
    let job = on_strip(100.0, vec![square(10.0), square(10.0)]);
    assert_eq!(violations(&job, &[(0.0, 0.0), (10.0, 0.0)]), []);
    assert_eq!(violations(&job, &[(0.0, 0.0), (9.9999, 0.0)]), CLASH);
    assert_eq!(violations(&job, &[(0.0, 0.0), (0.0, 0.0)]), CLASH);
    assert_eq!(
        violations(&on_strip(100.0, vec![square(1.0), square(10.0)]), &[(4.0, 4.0), (0.0, 0.0)]),
        CLASH
    );
}

#[test]
fn spacing_is_a_true_distance_between_arcs_and_inside_holes() {
    let disc = || part(Polygon { outline: circle(5.0, 5.0, 5.0), holes: Vec::new() }, 1);
    let job = Job { spacing: 5.0, ..on_strip(100.0, vec![disc(), disc()]) };
    assert_eq!(violations(&job, &[(0.0, 0.0), (9.0, 12.0)]), []);
    assert_eq!(violations(&job, &[(0.0, 0.0), (9.0, 11.9997)]), CLASH);

    let mut job = Job { spacing: 5.0, ..on_strip(100.0, vec![part(frame(), 1), square(10.0)]) };
    assert_eq!(violations(&job, &[(0.0, 0.0), (10.0, 10.0)]), []);
    assert_eq!(violations(&job, &[(0.0, 0.0), (10.0, 10.001)]), CLASH);
    job.parts[0].keep_holes_empty = true;
    assert_eq!(violations(&job, &[(0.0, 0.0), (10.0, 10.0)]), CLASH);
}

#[test]
fn a_part_keeps_its_margin_from_edges_and_defects_and_covers_none() {
    let sheet =
        Polygon { holes: vec![circle(50.0, 50.0, 1.0)], ..Polygon::rectangle(100.0, 100.0) };
    let job = Job { margin: 2.0, ..on_sheets(&[(sheet, None, 1.0)], vec![square(10.0)]) };
    assert_eq!(violations(&job, &[(53.0, 45.0)]), []);
    for place in [(1.999, 2.0), (52.999, 45.0), (45.0, 45.0), (200.0, 2.0)] {
        assert_eq!(violations(&job, &[place]), OFF_STOCK, "{place:?}");
    }
    assert_eq!(violations(&on_strip(10.0, vec![square(10.0)]), &[(0.0, 0.001)]), OFF_STOCK);
}

#[test]
fn poses_quantities_lengths_and_costs_are_held_to_the_job() {
    let checker = Checker::new(Arc::new(on_sheets(
        &[(Polygon::rectangle(50.0, 50.0), Some(1), 3.0)],
        vec![square(10.0)],
    )));
    let placements = vec![Placement { part: 0, mirrored: true, rotation: 0.0, x: 10.0, y: 0.0 }];
    let mut plan = Plan {
        layouts: vec![Layout { sheet: 0, repeat: 2, placements, used_length: 11.0 }],
        cost: 3.0,
    };
    let expected = [
        Violation::ForbiddenPose { layout: 0, placement: 0 },
        Violation::StockExceeded { sheet: 0, used: 2 },
        Violation::WrongQuantity { part: 0, placed: 2 },
    ];
    assert_eq!(checker.measure(&plan, false).err().unwrap(), expected);

    (plan.layouts[0].repeat, plan.layouts[0].placements[0].mirrored, plan.cost) = (1, false, 2.0);
    assert_eq!(
        checker.check(&plan, false),
        Err(Rejection::WrongUsedLength { layout: 0, expected: 20.0 })
    );
    plan.layouts[0].used_length = 20.0;
    assert_eq!(checker.check(&plan, false), Err(Rejection::WrongCost { expected: 3.0 }));
}

fn verdict(mut polygon: Polygon) -> Result<(f64, bool), Fault> {
    let repaired = repair(&mut polygon);
    find_fault(&polygon).map(|()| (polygon.area(), repaired))
}

#[test]
fn dirty_outlines_are_accepted_with_their_area() {
    let far = 1e8;
    let cases: [(&[(f64, f64)], bool); 5] = [
        (&[(0.0, 0.0), (0.0, 2.0), (2.0, 2.0), (2.0, 1.0), (2.0, 0.0), (0.0, 0.0)], false),
        (&[(0.0, 0.0), (2.0, 0.0), (2.0, 0.0), (2.0, 2.0), (2.0, 2.0 + 1e-12), (0.0, 2.0)], true),
        (
            &[(0.0, 0.0), (2.0, 0.0), (2.0, 1.0), (9.0, 1.0), (2.0, 1.0), (2.0, 2.0), (0.0, 2.0)],
            true,
        ),
        (&[(-5.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0), (0.0, 0.0)], true),
        (&[(far, far), (far + 2.0, far), (far + 2.0, far + 2.0), (far, far + 2.0)], false),
    ];
    for (corners, repaired) in cases {
        let (area, noted) = verdict(Polygon::straight(corners)).unwrap();
        assert!((area - 4.0).abs() < 1e-9 && noted == repaired, "{corners:?}");
    }
}

#[test]
fn crossings_stray_holes_and_lines_are_faults() {
    let bow_tie = Polygon::straight(&[(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)]);
    assert_eq!(verdict(bow_tie), Err(Fault::CrossesNear(DVec2::ONE)));
    let through_a_vertex = Polygon::straight(&[
        (0.0, 0.0),
        (1.0, 1.0),
        (3.0, 3.0),
        (3.0, -1.0),
        (1.0, 1.0),
        (0.0, 2.0),
    ]);
    assert_eq!(verdict(through_a_vertex), Err(Fault::Crosses));
    for holes in [
        vec![circle(20.0, 5.0, 1.0)],
        vec![circle(10.0, 5.0, 1.0)],
        vec![circle(5.0, 5.0, 1.0), circle(5.0, 5.0, 2.0)],
    ] {
        assert_eq!(
            verdict(Polygon { holes, ..Polygon::rectangle(10.0, 10.0) }),
            Err(Fault::StrayHole)
        );
    }
    for corners in [&[][..], &[(1.0, 1.0)], &[(0.0, 0.0), (1.0, 1.0), (2.0, 2.0)]] {
        assert_eq!(verdict(Polygon::straight(corners)), Err(Fault::NoArea));
    }
}

#[test]
fn thousands_of_holes_in_any_order_are_checked_one_by_one() {
    // A step that shares no factor with the count visits every cell, far from the last.
    let cells = (0..6400).map(|hole| hole * 2477 % 6400);
    let holes =
        cells.map(|cell| circle(f64::from(cell % 80 * 3 + 2), f64::from(cell / 80 * 3 + 2), 1.0));
    let mut sieve = Polygon { holes: holes.collect(), ..Polygon::rectangle(241.0, 241.0) };
    assert!(verdict(sieve.clone()).is_ok());
    sieve.holes.push(circle(2.0, 2.0, 0.5));
    assert_eq!(verdict(sieve), Err(Fault::StrayHole));
}
