//! Long lists of rotations, of which a large job samples some.

use super::*;
use crate::nesting::bounds::LowerBounds;
use crate::nesting::model::{Model, complete_lists};
use crate::search::{Budget, StopReason, Stopped};

/// In steps of a degree from `first`, mirrored too.
fn turning(shape: Polygon, first: f64, count: u32) -> Part {
    let rotations = Rotations::Listed((0..count).map(|step| first + f64::from(step)).collect());
    Part { rotations, allow_mirror: true, ..part(shape, 1) }
}

/// Enough longer part types that `part` is not among those that get their whole list for their
/// length.
fn among_many(part: Part) -> Vec<Part> {
    let mut parts = vec![turning(Polygon::rectangle(99.9, 89.9), 0.0, 360); 2000];
    parts.insert(0, part);
    parts
}

fn on_one_sheet_type(parts: Vec<Part>) -> Job {
    on_sheets(&[(Polygon::rectangle(100.0, 90.0), None, 1.0)], parts)
}

fn out_of_time() -> Search {
    let search = Search::with_work_limit(0);
    search.budget.stop(StopReason::TimeLimit);
    search
}

#[test]
fn thousands_of_part_types_get_a_sample_of_their_lists_and_the_longest_get_all() {
    let random = &mut Search::with_work_limit(0).random(0);
    let radii = (0..3000).map(|index| 5.0 + f64::from(index) / 100.0);
    let parts = radii.map(|radius| turning(star(random, radius, 0.0), -500.25, 360)).collect();
    let job = on_strip(200.0, parts);
    let mut model = Model::new(&job);
    complete_lists(&mut model, 1.0, &out_of_time().budget).unwrap();
    let poses: Vec<usize> =
        model.part_types.iter().map(|part_type| part_type.poses.len()).collect();
    assert!(poses[0] < 70 && poses.iter().sum::<usize>() < 400_000);
    let largest = model.part_types.iter().max_by(|a, b| a.size.total_cmp(&b.size)).unwrap();
    assert_eq!(largest.poses.len(), 720);
    assert_eq!(checked(&job, Goal::default(), &out_of_time()).outcome, Outcome::Feasible);
}

#[test]
fn batches_of_sampled_and_whole_lists_keep_their_poses() {
    let random = &mut Search::with_work_limit(0).random(0);
    let parts = (0..400).map(|_| turning(star(random, 20.0, 0.0), 0.5, 300)).collect();
    let job = on_one_sheet_type(parts);
    let [first, batched] = [&out_of_time(), &Search::with_work_limit(4_000_000)]
        .map(|search| checked(&job, Goal::default(), search).objective.unwrap());
    assert!(batched < 0.9 * first, "{batched} against {first}");
}

#[test]
fn a_part_that_fits_at_one_listed_angle_gets_it_and_one_that_fits_at_none_is_proven_so() {
    // Only 42 degrees lays this along the diagonal.
    let rod = || Polygon::rectangle(133.0, 0.5);
    let job = on_one_sheet_type(among_many(turning(rod(), 0.0, 90)));
    assert!(!Model::new(&job).fits_some_container(0));
    assert!(checked(&job, Goal::default(), &out_of_time()).objective.is_some());

    let job = on_one_sheet_type(among_many(turning(rod(), 43.0, 90)));
    assert_eq!(checked(&job, Goal::default(), &out_of_time()).outcome, Outcome::Infeasible);
}

#[test]
fn long_parts_get_their_lists_before_larger_ones_where_the_stock_for_their_sample_is_short() {
    let mut parts = vec![turning(Polygon::rectangle(30.0, 30.0), 0.0, 360); 2000];
    parts.push(Part { quantity: 20, ..turning(Polygon::rectangle(133.0, 0.5), 0.0, 90) });
    let sheets = [
        (Polygon::rectangle(100.0, 90.0), None, 1.0),
        (Polygon::rectangle(140.0, 2.0), Some(1), 1.0),
    ];
    assert!(
        checked(&on_sheets(&sheets, parts), Goal::default(), &out_of_time()).objective.is_some()
    );
}

#[test]
fn the_bound_holds_for_listed_angles_that_the_sample_lacks() {
    let speck = turning(Polygon::rectangle(0.01, 0.01), 0.0, 360);
    let mut parts = vec![speck; 2000];
    parts.push(turning(Polygon::rectangle(133.0, 0.5), 0.0, 90));
    let job = on_strip(90.0, parts);
    let mut model = Model::new(&job);
    let sampled = LowerBounds::of(&model).cost.unwrap();
    assert!(model.part_types[2000].least_length(90.0) > 104.0);
    complete_lists(&mut model, 1.0, &out_of_time().budget).unwrap();
    let whole = LowerBounds::of(&model).cost.unwrap();
    assert!(sampled <= whole && (99.1..99.2).contains(&whole), "{sampled}, {whole}");
}

#[test]
fn measuring_poses_stops_at_once_on_a_cancel_and_past_two_million_on_the_time_limit() {
    let rod = turning(Polygon::rectangle(133.0, 0.5), 0.0, 360);
    let job = on_one_sheet_type(vec![rod; 3200]);
    for (reason, lists) in [(StopReason::Cancelled, 0), (StopReason::TimeLimit, 2778)] {
        let (mut model, budget) = (Model::new(&job), Budget::new(None, None));
        budget.stop(reason);
        assert_eq!(complete_lists(&mut model, 1.0, &budget), Err(Stopped));
        assert_eq!(
            model.part_types.iter().filter(|part_type| part_type.poses.len() == 720).count(),
            lists
        );
    }
}
