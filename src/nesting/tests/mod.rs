//! Every plan that a search publishes is put to the checker.

mod bounds;
mod large;
mod part_types;
mod portions;
mod remnants;
mod resumed;
mod rotations;
mod sheets;
mod shop;
mod start;

use std::sync::Arc;

use rand::RngExt;

use super::check::Checker;
use super::job::{Job, Part, Polygon, Rotations, Stock};
use super::plan::Plan;
use super::testing::{circle, frame, on_sheets, on_strip, part, star};
use super::{Goal, Method, genetic, solve};
use crate::search::{Outcome, Random, Report, Search, ShortfallReason};

fn checked(job: &Job, goal: Goal, search: &Search) -> Report<Plan> {
    let checker = Checker::new(Arc::new(job.clone()));
    let check = |report: &Report<Plan>| {
        let found = report
            .plan
            .as_ref()
            .map(|plan| checker.check(plan, report.outcome == Outcome::Partial));
        assert!(found.as_ref().is_none_or(Result::is_ok), "seed {}: {found:?}", search.seed);
        assert!(report.objective.is_none_or(|objective| {
            report.lower_bound.is_some_and(|bound| bound <= objective)
        }));
    };
    let last = solve(job, goal, search, &|report| check(&report));
    check(&last);
    last
}

fn solved(job: &Job) -> Report<Plan> {
    checked(job, Goal::default(), &Search::with_work_limit(100_000))
}

fn last_length(report: &Report<Plan>) -> f64 {
    report.plan.as_ref().unwrap().layouts.last().unwrap().used_length
}

fn random_job(random: &mut Random) -> Job {
    let parts = (0..random.random_range(1..5)).map(|_| {
        let radius = [3.0, 10.0, 20.0][random.random_range(0..3)];
        let centre = [0.0, -1e6][random.random_range(0..2)];
        let rotations = match random.random_range(0..4) {
            0 => Rotations::Listed(vec![0.0]),
            1 => Rotations::Listed(vec![-30.0, 90.0]),
            2 => Rotations::Listed((-20..20).map(|step| 7.0 * f64::from(step)).collect()),
            _ => Rotations::Free,
        };
        let allow_mirror = random.random_bool(0.3);
        let keep_holes_empty = random.random_bool(0.3);
        Part {
            rotations,
            allow_mirror,
            keep_holes_empty,
            ..part(star(random, radius, centre), random.random_range(0..4))
        }
    });
    let parts = parts.collect();
    let job = match random.random_range(0..3) {
        0 => on_strip(60.0, parts),
        1 => on_sheets(
            &[
                (Polygon::rectangle(70.0, 50.0), None, 3.0),
                (Polygon::rectangle(45.0, 45.0), Some(1), 1.0),
            ],
            parts,
        ),
        _ => on_sheets(&[(star(random, 60.0, 500.0), Some(2), 1.0)], parts),
    };
    Job {
        spacing: [0.0, 1e-6, 1.5][random.random_range(0..3)],
        margin: [0.0, 0.7][random.random_range(0..2)],
        ..job
    }
}

#[test]
fn random_concave_parts_with_arcs_holes_and_spacing_get_only_valid_plans() {
    for seed in 0..200 {
        let search = Search {
            seed,
            threads: 1 + usize::from(seed % 10 == 0),
            ..Search::with_work_limit(8000)
        };
        let job = random_job(&mut search.random(99));
        let by_genes = matches!(job.stock, Stock::Strip { .. }) && seed % 3 == 0;
        let method =
            if by_genes { Method::Genetic(genetic::Settings::PAPER) } else { Method::Default };
        let report = checked(&job, Goal { method, allow_partial: true }, &search);
        let may_run_out = job.sheets().len() == 1;
        assert!(
            report.objective.is_some() || may_run_out && report.outcome == Outcome::Partial,
            "seed {seed}"
        );
    }
}

#[test]
fn a_part_fills_a_hole_exactly_unless_the_hole_is_to_stay_empty() {
    let mut job = on_strip(30.0, vec![part(frame(), 1), part(Polygon::rectangle(20.0, 20.0), 1)]);
    let report = solved(&job);
    assert!(report.outcome == Outcome::Optimal && (last_length(&report) - 30.0).abs() < 1e-4);
    job.parts[0].keep_holes_empty = true;
    assert!((last_length(&solved(&job)) - 50.0).abs() < 1e-4);
}

#[test]
fn both_methods_put_a_jigsaw_together_and_prove_it() {
    let pieces: [&[(f64, f64)]; 5] = [
        &[(0.0, 0.0), (4.0, 0.0), (2.0, 2.0), (2.0, 4.0), (0.0, 4.0)],
        &[(4.0, 0.0), (8.0, 0.0), (6.0, 4.0), (2.0, 2.0)],
        &[(2.0, 2.0), (6.0, 4.0), (4.0, 6.0), (0.0, 6.0), (0.0, 4.0), (2.0, 4.0)],
        &[(8.0, 0.0), (8.0, 6.0), (6.0, 4.0)],
        &[(6.0, 4.0), (8.0, 6.0), (4.0, 6.0)],
    ];
    let job = on_strip(6.0, pieces.map(|corners| part(Polygon::straight(corners), 1)).to_vec());
    for method in [Method::Default, Method::Genetic(genetic::Settings::PAPER)] {
        let report = checked(
            &job,
            Goal { method, allow_partial: false },
            &Search::with_work_limit(2_000_000),
        );
        assert!(
            report.outcome == Outcome::Optimal && (last_length(&report) - 8.0).abs() < 1e-4,
            "{report:?}"
        );
    }
}

#[test]
fn spacing_and_margin_are_independent_and_cost_no_more_than_they_must() {
    let discs = vec![part(Polygon { outline: circle(0.0, 0.0, 5.0), holes: Vec::new() }, 3)];
    let length = last_length(&solved(&Job { spacing: 2.0, margin: 0.5, ..on_strip(11.0, discs) }));
    assert!((35.0 - 1e-4..35.05).contains(&length), "{length}");
}

#[test]
fn a_bar_longer_than_its_sheet_lies_diagonally() {
    let bar = Part { rotations: Rotations::Free, ..part(Polygon::rectangle(120.0, 5.0), 1) };
    assert_eq!(
        solved(&on_sheets(&[(Polygon::rectangle(100.0, 100.0), None, 7.0)], vec![bar])).objective,
        Some(7.0)
    );
}

#[test]
fn what_fits_nowhere_or_finds_no_sheet_left_is_a_shortfall() {
    let parts =
        vec![part(Polygon::rectangle(11.0, 1.0), 2), part(Polygon::rectangle(10.0, 5.0), 3)];
    let job = on_sheets(&[(Polygon::rectangle(10.0, 10.0), Some(1), 1.0)], parts);
    for (allow_partial, outcome) in [(false, Outcome::Infeasible), (true, Outcome::Partial)] {
        let report = checked(
            &job,
            Goal { allow_partial, ..Goal::default() },
            &Search::with_work_limit(5000),
        );
        let named: Vec<_> = report
            .shortfalls
            .iter()
            .map(|shortfall| (shortfall.missing, shortfall.reason))
            .collect();
        assert_eq!(
            (report.outcome, &named[..]),
            (outcome, &[(2, ShortfallReason::TooLarge), (1, ShortfallReason::StockExhausted)][..])
        );
    }
}

#[test]
fn the_same_work_gives_the_same_plan() {
    let job = Job {
        stock: Stock::Strip { width: 60.0 },
        ..random_job(&mut Search::with_work_limit(0).random(5))
    };
    assert_eq!(solved(&job).plan, solved(&job).plan);
}
