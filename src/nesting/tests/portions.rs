//! Jobs of thousands of parts, which are filled in portions.

use super::shop::{plate, squares};
use super::*;
use crate::nesting::construct::bottom_left::{Breadth, Portions};
use crate::nesting::model::{Model, Solution};
use crate::search::Budget;

fn triangles(part_types: u32, quantity: impl Fn(u32) -> u32) -> Vec<Part> {
    let triangle = |row: u32| {
        let (length, width) = (f64::from(10 + row % 17), f64::from(10 + row % 13));
        let shape = Polygon::straight(&[(0.0, 0.0), (length, 0.0), (0.0, width)]);
        Part { rotations: Rotations::Listed(vec![0.0, 180.0]), ..part(shape, quantity(row)) }
    };
    (0..part_types).map(triangle).collect()
}

/// A valid fill that is short of time, and its utilization.
fn filled(job: &Job, threads: usize) -> (Solution, f64) {
    let (model, search) = (Model::new(job), Search { threads, ..Search::with_work_limit(1) });
    let budget = Budget::new(None, Some(400_000));
    let mut solution = Portions::new(&model, &search).arrange(Breadth::USUAL, &budget);
    solution.tidy(&model);
    let checker = Checker::new(Arc::new(job.clone()));
    let utilization = checker.check(&solution.plan(&model), false).unwrap();
    (solution, utilization)
}

#[test]
fn repeated_portions_keep_the_spacing_and_beat_shelves_by_far() {
    let parts = triangles(250, |row| 50 + row % 30);
    for job in [on_strip(100.0, parts.clone()), squares(Some(500), parts)] {
        let (_, utilization) = filled(&Job { spacing: 0.2, margin: 0.5, ..job }, 1);
        assert!(utilization > 0.65, "{utilization}");
    }
}

#[test]
fn threads_share_the_parts_and_a_limited_stock() {
    let parts = triangles(3100, |_| 1);
    let sheet = |quantity, cost| (Polygon::rectangle(100.0, 100.0), Some(quantity), cost);
    let sheets = [sheet(1, 0.1), sheet(5, 0.2), sheet(200, 1.0)];
    for job in [on_strip(100.0, parts.clone()), on_sheets(&sheets, parts)] {
        let (_, utilization) = filled(&job, 3);
        assert!(utilization > 0.6, "{utilization}");
    }
}

#[test]
fn a_rare_part_keeps_the_only_sheets_that_it_fits() {
    let parts = [triangles(250, |_| 16), vec![plate(110.0, 110.0, 1)]].concat();
    let sheets = [
        (Polygon::rectangle(120.0, 120.0), Some(4), 0.1),
        (Polygon::rectangle(100.0, 100.0), None, 1.0),
    ];
    let (solution, _) = filled(&on_sheets(&sheets, parts), 2);
    let mut parts = solution.layouts.iter().flat_map(|layout| &layout.parts);
    assert!(parts.any(|part| part.part_type == 250));
}
