//! What is left of a sheet.

use std::sync::Arc;

use super::shop::{from, plate, solved};
use crate::nesting::check::Checker;
use crate::nesting::job::{Job, Part, Polygon};
use crate::nesting::plan::{Layout, Placement, copies};
use crate::nesting::remnants::RemnantFinder;
use crate::nesting::start::Start;
use crate::nesting::testing::{circle, frame, on_sheets, part};
use crate::search::Search;

fn job(sheet: Polygon, side: f64, spacing: f64, parts: Vec<Part>) -> Job {
    Job { min_remnant_size: Some(side), spacing, ..on_sheets(&[(sheet, None, 1.0)], parts) }
}

fn laid(places: &[(usize, f64, f64)]) -> Layout {
    let placement =
        |&(part, x, y): &(usize, f64, f64)| Placement { part, x, y, ..Placement::default() };
    Layout { repeat: 1, placements: places.iter().map(placement).collect(), ..Layout::default() }
}

/// The area and the corners of each, once the checker has passed them.
fn remnants(job: &Job, layout: &Layout) -> Vec<(f64, usize)> {
    let job = Arc::new(job.clone());
    let layout =
        Layout { remnants: RemnantFinder::new(Arc::clone(&job)).find(layout), ..layout.clone() };
    assert!(Checker::new(job).has_sound_remnants(&layout));
    layout
        .remnants
        .iter()
        .map(|remnant| (remnant.area().round(), remnant.rings().flatten().count()))
        .collect()
}

#[test]
fn a_remnant_follows_the_parts_as_far_as_its_least_square_fits() {
    let corner = |side| job(Polygon::rectangle(100.0, 60.0), side, 2.0, vec![plate(48.0, 38.0, 1)]);
    let layout = laid(&[(0, 0.0, 0.0)]);
    assert_eq!(remnants(&corner(20.0), &layout), [(4000.0, 6)]);
    assert_eq!(remnants(&corner(20.1), &layout), [(3000.0, 4)]);
    assert_eq!(remnants(&corner(50.1), &layout), []);
}

#[test]
fn a_hole_is_a_remnant_unless_it_stays_empty_and_a_defect_is_none() {
    let mut framed = job(Polygon::rectangle(30.0, 30.0), 10.0, 1.0, vec![part(frame(), 1)]);
    assert_eq!(remnants(&framed, &laid(&[(0, 0.0, 0.0)])), [(324.0, 4)]);
    framed.parts[0].keep_holes_empty = true;
    assert_eq!(remnants(&framed, &laid(&[(0, 0.0, 0.0)])), []);
    let flawed = Polygon { holes: frame().holes, ..Polygon::rectangle(80.0, 30.0) };
    assert_eq!(
        remnants(&job(flawed, 10.0, 0.0, vec![plate(10.0, 30.0, 1)]), &laid(&[(0, 70.0, 0.0)])),
        [(1350.0, 4)]
    );
}

#[test]
fn the_checker_refuses_a_remnant_that_is_taken_off_the_sheet_or_too_small() {
    let checker = Checker::new(Arc::new(job(
        Polygon::rectangle(100.0, 60.0),
        20.0,
        2.0,
        vec![plate(48.0, 60.0, 1)],
    )));
    let passes = |spans: &[(f64, f64)]| {
        let band = |&(from, to): &(f64, f64)| {
            Polygon::straight(&[(from, 0.0), (to, 0.0), (to, 60.0), (from, 60.0)])
        };
        checker.has_sound_remnants(&Layout {
            remnants: spans.iter().map(band).collect(),
            ..laid(&[(0, 0.0, 0.0)])
        })
    };
    assert!(passes(&[(50.0, 70.0), (72.0, 100.0)]));
    for spans in [
        &[(49.9, 100.0)][..],
        &[(50.0, 100.1)],
        &[(50.0, 69.9)],
        &[(10.0, 40.0)],
        &[(50.0, 75.0), (76.0, 100.0)],
    ] {
        assert!(!passes(spans), "{spans:?}");
    }
}

#[test]
fn the_last_sheet_is_gathered_to_leave_one_remnant_which_fillers_spare() {
    // The long part decides the length, so nothing else makes the others keep together.
    let parts = vec![
        plate(190.0, 20.0, 1),
        plate(30.0, 20.0, 3),
        Part { fillers: 99, ..plate(8.0, 8.0, 0) },
    ];
    let job = job(Polygon::rectangle(200.0, 100.0), 40.0, 0.0, parts);
    let scattered = Layout {
        used_length: 190.0,
        ..laid(&[(0, 0.0, 40.0), (1, 20.0, 10.0), (1, 80.0, 70.0), (1, 140.0, 5.0)])
    };
    assert!(remnants(&job, &scattered)[0].0 < 6000.0);
    let start = Start { layouts: vec![scattered], is_valid: true, note: None };
    for report in [from(&start, &job, false, &Search::with_work_limit(50_000)), solved(&job, false)]
    {
        let layouts = &report.plan.as_ref().unwrap().layouts;
        let found = remnants(&job, &layouts[0]);
        assert!(found.len() == 1 && found[0].0 >= 12_000.0, "{found:?}");
        assert!(layouts[0].used_length < 190.001 && copies(layouts, 3)[2] < 99);
    }
}

#[test]
fn every_layout_on_a_round_sheet_gets_the_same_remnants_from_one_finder() {
    let disc = Polygon { outline: circle(500.0, 500.0, 500.0), holes: Vec::new() };
    let job = job(disc, 10.0, 0.0, vec![plate(500.0, 500.0, 2)]);
    let [left, middle] = [150.0, 250.0].map(|x| laid(&[(0, x, 250.0)]));
    let free: f64 = remnants(&job, &middle).iter().map(|(area, _)| area).sum();
    assert!((420_000.0..535_400.0).contains(&free), "{free}");
    let [used, fresh] = [(); 2].map(|()| RemnantFinder::new(Arc::new(job.clone())));
    assert_ne!(used.find(&left), []);
    assert_eq!(used.find(&middle), fresh.find(&middle));
}
