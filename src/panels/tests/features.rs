//! Start plans, the cache, tie-breaks, shortfalls and scale.

use super::jobs::{self, COIN, job, panel, sheet};
use super::*;
use crate::panels::model::{Layout, Panel, Placement, Rectangle, Sheet};
use crate::search::ShortfallReason;

fn series(times: u32) -> Job {
    let sizes = [[720, 560], [564, 540], [715, 396], [1200, 300], [450, 450], [880, 610]];
    let mut job = job(
        sizes.iter().zip(3..).map(|(&size, count)| panel(size, count * times)).collect(),
        [2800, 2070],
    );
    (job.rules.kerf, job.rules.max_stages) = (4, Some(3));
    job
}

#[test]
fn a_long_series_ends_near_its_bound_whatever_its_quantities() {
    assert_eq!(run(&series(10), &Goal::default(), 300_000, None).0.outcome, Outcome::Optimal);
    let (report, _) = run(&series(1000), &Goal::default(), 300_000, None);
    // At most one sheet in over 2,000.
    assert!(report.objective.unwrap() <= 1.0005 * report.lower_bound.unwrap());
    let (report, _) = run(&series(30_000_000), &Goal::default(), 100_000, None);
    assert!(
        report.objective.unwrap() <= 1.0001 * report.lower_bound.unwrap()
            && report.plan.unwrap().layouts.len() < 40
    );
}

#[test]
fn a_series_gains_from_its_linear_programme_before_that_is_solved() {
    let panels =
        (0..120).map(|row| panel([300 + row * 137 % 1100, 150 + row * 53 % 701], 60)).collect();
    let mut job = job(panels, [2440, 1220]);
    job.rules.max_stages = Some(3);
    let cost = |work| run(&job, &Goal::default(), work, None).0.objective.unwrap();
    let (first, early) = (cost(1), cost(150_000));
    assert!(early <= 0.95 * first, "{early} after {first}");
}

#[test]
fn thousands_of_kinds_get_a_plan_with_no_budget_at_all() {
    let panels =
        (0..2000).map(|row| panel([200 + row * 37 % 900, 150 + row * 53 % 701], 200)).collect();
    let (_, summary) = run(&job(panels, [2800, 2070]), &Goal::default(), 1, None);
    assert!(summary.unwrap().utilization > 0.9);
}

#[test]
fn the_same_work_gives_the_same_plan() {
    let job = jobs::random(3, 12, 60, 1000);
    assert_eq!(run(&job, &PARTIAL, 20_000, None).0.plan, run(&job, &PARTIAL, 20_000, None).0.plan);
}

#[test]
fn a_replan_after_some_sheets_comes_from_the_cache() {
    let (mut job, cache) = (series(4), Cache::new(1 << 24));
    let (first, _) = run(&job, &Goal::default(), 300_000, Some(&cache));
    assert_eq!((first.outcome, first.cache_hits), (Outcome::Optimal, 0));
    let plan = first.plan.unwrap();
    let sheets = plan.layouts.iter().flat_map(|layout| vec![layout; layout.repeat as usize]);
    sheets
        .take(3)
        .flat_map(|layout| &layout.placements)
        .for_each(|at| job.panels[at.panel].quantity -= 1);
    job.panels.reverse();
    let (again, _) = run(&job, &Goal::default(), 1, Some(&cache));
    assert_eq!(
        (again.outcome, again.cache_hits, again.objective),
        (Outcome::Optimal, 1, first.objective.map(|cost| cost - 3.0))
    );

    let changes: [fn(&mut Job); 7] = [
        |job| job.rules.kerf += 1,
        |job| job.rules.max_stages = Some(2),
        |job| job.rules.exact_stages = true,
        |job| job.rules.first_axis = Some(0),
        |job| job.sheets[0].quantity = Some(2),
        |job| job.sheets[0].defects.push(Rectangle::at([5, 5], [1, 1])),
        |job| job.panels.iter_mut().for_each(|panel| panel.allow_rotation = true),
    ];
    for change in changes {
        let mut other = job.clone();
        change(&mut other);
        assert_eq!(run(&other, &Goal::default(), 1, Some(&cache)).0.cache_hits, 0);
    }
}

#[test]
fn no_plan_is_dearer_than_a_valid_start() {
    for seed in 0..40 {
        let job = jobs::random(seed, 10, 40, 60);
        let (good, _) = run(&job, &Goal::default(), 10_000, None);
        let Some(start) = good.plan else { continue };
        let (resumed, _) =
            run(&job, &Goal { start: Some((*start).clone()), ..Goal::default() }, 1, None);
        assert!(
            resumed.objective.unwrap() <= good.objective.unwrap() && resumed.notes.is_empty(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_start_keeps_its_places_between_defects_and_loses_what_no_longer_suits() {
    // Only a strip that is wider than its panels gets both past the defects.
    let mut job = job(vec![panel([4, 2], 2)], [8, 3]);
    job.sheets[0].defects = vec![Rectangle::at([3, 0], [1, 1]), Rectangle::at([4, 2], [1, 1])];
    let at = |panel, corner| Placement { panel, corner, rotated: false };
    let placements = vec![at(0, [0, 1]), at(0, [4, 0]), at(usize::MAX, [0, 0])];
    let start =
        Some(Plan { layouts: vec![Layout { sheet: 0, repeat: 2, placements, cuts: Vec::new() }] });
    let (report, _) = run(&job, &Goal { start, ..Goal::default() }, 1, None);
    assert_eq!(report.objective, Some(1.0));
    assert!(report.notes[0].contains("6 panels, 4 no longer suit"), "{:?}", report.notes);
}

#[test]
fn equal_costs_prefer_a_large_remnant_and_then_few_layouts() {
    let mut job = job(vec![panel([50, 50], 4), panel([25, 50], 2)], [100, 100]);
    job.rules.min_remnant_size = Some(10);
    let (_, summary) = run(&job, &Goal::default(), 50_000, None);
    let last = summary.unwrap().layouts.pop().unwrap();
    assert_eq!(
        last.remnants.iter().map(|piece| piece.size().iter().product::<i64>()).max(),
        Some(7500)
    );

    // Strips by decreasing size would give each of two sheets its own layout.
    let pairs = jobs::job(
        vec![panel([100, 30], 2), panel([100, 40], 2), panel([100, 20], 2), panel([100, 10], 2)],
        [100, 100],
    );
    assert_eq!(run(&pairs, &Goal::default(), 50_000, None).0.plan.unwrap().layouts.len(), 1);
}

#[test]
fn each_shortfall_has_its_reason() {
    let of = |material: &str, size| Panel { material: material.into(), ..panel(size, 3) };
    let mut job =
        job(vec![of("", [11, 2]), of("oak", [2, 2]), of("ash", [6, 6]), of("", [5, 5])], [10, 10]);
    job.sheets.push(Sheet {
        material: "ash".into(),
        quantity: Some(2),
        cost: COIN,
        ..sheet([10, 10])
    });
    let (report, _) = run(&job, &PARTIAL, 5000, None);
    let found: Vec<_> =
        report.shortfalls.iter().map(|short| (short.row, short.missing, short.reason)).collect();
    use ShortfallReason::*;
    assert_eq!(found, [(0, 3, TooLarge), (1, 3, NoSuchMaterial), (2, 1, StockExhausted)]);
    assert_eq!(run(&job, &Goal::default(), 5000, None).0.outcome, Outcome::Infeasible);
}

#[test]
fn scales_on_which_everything_measures_nothing_prove_nothing() {
    let mut job = job(vec![panel([30, 30], 4)], [100, 40]);
    job.sheets.push(sheet([40, 100]));
    let (report, _) = run(&job, &Goal::default(), 5000, None);
    assert_eq!((report.outcome, report.objective), (Outcome::Optimal, Some(2.0)));
}

#[test]
fn a_plentiful_filler_is_not_listed_beside_every_row() {
    let mut job = job(vec![panel([600, 600], 1); 2000], [1000, 1000]);
    job.panels.push(panel([10, 10], 13_000_000));
    let report = solve(&job, &Goal::default(), &Search::with_work_limit(1), None, &|_| {});
    let placements: usize =
        report.plan.unwrap().layouts.iter().map(|layout| layout.placements.len()).sum();
    assert!(report.objective.is_some() && placements < 600_000, "{placements}");
}
