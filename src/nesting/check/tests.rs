use std::f64::consts::TAU;

use glam::DVec2;
use rand::RngExt;

use super::faults::Fault;
use super::*;
use crate::nesting::job::{Part, Polygon, Rotations, Vertex};
use crate::nesting::plan::{Layout, Placement};
use crate::nesting::repair::repair;
use crate::nesting::testing::{circle, frame, on_sheets, on_strip, part};
use crate::search::{Budget, Search, Stopped};

/// What is wrong with each part at its (x, y), the used length and the cost apart.
fn violations(job: &Job, places: &[(f64, f64)]) -> Vec<Violation> {
    let placement =
        |(part, &(x, y))| Placement { part, mirrored: false, rotation: 0.0, x, y, locked: false };
    violations_of(job, places.iter().enumerate().map(placement).collect())
}

fn violations_of(job: &Job, placements: Vec<Placement>) -> Vec<Violation> {
    let layout = Layout { sheet: 0, repeat: 1, placements, used_length: 0.0, remnants: Vec::new() };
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
fn an_arc_of_any_angle_bulges_to_its_own_side_when_turned_or_mirrored() {
    for (bulge, mirrored, rotation) in [(0.4, false, 30.0), (1.0, true, 0.0), (3.0, true, 200.0)] {
        // The arc's middle is at (10 * bulge, 0), and a small disc sits just beyond it or in it.
        let outline =
            vec![Vertex { x: 0.0, y: -10.0, bulge }, Vertex { x: 0.0, y: 10.0, bulge: 0.0 }];
        let segment = part(Polygon { outline, holes: Vec::new() }, 1);
        let segment = Part { allow_mirror: true, rotations: Rotations::Free, ..segment };
        let disc = part(Polygon { outline: circle(0.0, 0.0, 1.0), holes: Vec::new() }, 1);
        let placed = Placement { part: 0, mirrored, rotation, x: 50.0, y: 50.0, locked: false };
        let job = on_strip(100.0, vec![segment, disc]);
        for (beyond, expected) in [(1.0, &[][..]), (0.9997, &CLASH), (-1.5, &CLASH)] {
            let DVec2 { x, y } =
                placed.motion().transform_point2(DVec2::X * (10.0 * bulge + beyond));
            let beside = Placement { part: 1, mirrored: false, rotation: 0.0, x, y, locked: false };
            for placements in [vec![placed, beside], vec![beside, placed]] {
                assert_eq!(violations_of(&job, placements), expected, "{bulge} {beyond}");
            }
        }
    }
}

#[test]
fn a_thousand_sound_neighbours_do_not_hide_one_that_is_a_little_closer() {
    let slanted = Polygon::straight(&[(0.0, 0.0), (2.0, 0.0), (3.0, 9.0), (1.0, 9.0)]);
    let job = on_strip(100.0, vec![part(slanted, 1001)]);
    let copy = |x| Placement { part: 0, mirrored: false, rotation: 0.0, x, y: 0.0, locked: false };
    let mut row: Vec<_> = (0..=1000).map(|index| copy(2.0 * f64::from(index))).collect();
    assert_eq!(violations_of(&job, row.clone()), []);
    row[1000].x -= 0.0001;
    assert_eq!(
        violations_of(&job, row),
        [Violation::TooClose { layout: 0, first: 999, second: 1000 }]
    );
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
    let placements =
        vec![Placement { part: 0, mirrored: true, rotation: 0.0, x: 10.0, y: 0.0, locked: false }];
    let mut plan = Plan {
        layouts: vec![Layout {
            sheet: 0,
            repeat: 2,
            placements,
            used_length: 11.0,
            remnants: Vec::new(),
        }],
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

#[test]
fn a_check_that_is_stopped_gives_no_verdict() {
    let checker = Checker::new(Arc::new(on_strip(10.0, vec![square(10.0)])));
    let placements =
        vec![Placement { part: 0, mirrored: false, rotation: 0.0, x: 0.0, y: 0.0, locked: false }];
    let layouts =
        vec![Layout { sheet: 0, repeat: 1, placements, used_length: 10.0, remnants: Vec::new() }];
    let (plan, ended) =
        (Plan { layouts, cost: 10.0 }, Budget::new(Some(std::time::Instant::now()), None));
    assert!(checker.measure(&plan, false).is_ok());
    assert!(checker.measure_within(&plan, false, &ended).is_err());
}

fn fault_of(shape: &Polygon) -> Option<Fault> {
    find_fault(shape, &Budget::new(None, None)).unwrap()
}

fn verdict(mut polygon: Polygon) -> Result<(f64, bool), Fault> {
    let repaired = repair(&mut polygon);
    fault_of(&polygon).map_or(Ok((polygon.area(), repaired)), Err)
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
    // One loop lies inside and an equal one runs backwards outside, so the area gives neither away.
    let backwards = [(4.0, 4.0), (4.0, 5.0), (7.0, 5.0), (5.0, 4.0), (4.0, 4.0)];
    let inside = [(0.0, 0.0), (2.0, 1.0), (2.0, 2.0), (1.0, 2.0)];
    let corners = [&[(0.0, 0.0), (3.0, 0.0)][..], &backwards, &[(0.0, 3.0)], &inside].concat();
    assert_eq!(verdict(Polygon::straight(&corners)), Err(Fault::Crosses));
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
fn a_look_for_faults_that_is_stopped_gives_no_verdict() {
    let ended = Budget::new(Some(std::time::Instant::now()), None);
    assert_eq!(find_fault(&Polygon::rectangle(1.0, 1.0), &ended), Err(Stopped));
}

#[test]
fn a_star_of_too_many_long_rays_is_refused() {
    let star = |rays: u32| {
        let corner = |index| {
            DVec2::from_angle(TAU * f64::from(index) / f64::from(2 * rays))
                * [1.0, 99.0][index as usize % 2]
        };
        Polygon::straight(&(0..2 * rays).map(|index| corner(index).into()).collect::<Vec<_>>())
    };
    assert_eq!([500, 5000].map(|rays| fault_of(&star(rays))), [None, Some(Fault::Tangled)]);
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

#[test]
fn equal_parts_that_overlap_along_a_common_edge_clash() {
    let random = &mut Search::with_work_limit(0).random(0);
    for _ in 0..500 {
        let [length, width] = [(); 2].map(|()| f64::from(random.random_range(2..400)));
        let plate = part(Polygon::rectangle(length, width), 1);
        let job = on_sheets(&[(Polygon::rectangle(3000.0, 1500.0), None, 1.0)], vec![plate; 2]);
        let share = random.random_range(0.0..1.0);
        for along in [(length, 0.0), (0.0, width)] {
            let within = ((along.0 * share).floor(), (along.1 * share).floor());
            assert_eq!(violations(&job, &[(0.0, 0.0), within]), CLASH, "{length} by {width}");
            assert_eq!(violations(&job, &[(0.0, 0.0), along]), [], "{length} by {width}");
        }
    }
}
