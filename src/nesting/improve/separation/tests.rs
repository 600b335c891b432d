use glam::DVec2;

use super::*;
use crate::nesting::job::{Job, Part, Polygon, Rotations};
use crate::nesting::model::{Layout, Model, Placement};
use crate::nesting::testing::{on_sheets, part};
use crate::search::Search;

/// Each part in its first pose, with the left end of its box at its `x`.
fn in_a_row<'a>(model: &'a Model, row: &[(usize, f64)]) -> Nest<'a> {
    let place = |&(part_type, x): &(usize, f64)| {
        let at = DVec2::X * x - model.part_types[part_type].extent(0).min;
        Placement { part_type, pose: 0, at }
    };
    Nest::of(model, &[Layout { parts: row.iter().map(place).collect(), ..Layout::empty(0) }])
}

fn plates(sheet_length: f64, lengths: &[f64]) -> Job {
    let parts = lengths.iter().map(|&length| part(Polygon::rectangle(length, 10.0), 1));
    on_sheets(&[(Polygon::rectangle(sheet_length, 10.0), None, 1.0)], parts.collect())
}

#[test]
fn a_part_that_is_too_long_for_its_place_swaps_with_one_that_has_room_to_spare() {
    // The long plate in the middle leaves 8 on its left and 12 on its right.
    let job = plates(120.0, &[11.0, 100.0, 7.0]);
    let model = Model::new(&job);
    let mut nest = in_a_row(&model, &[(0, 0.0), (1, 8.0), (2, 110.0)]);
    let mut state = Separation::new(&nest, Resolution::Fine);
    assert!(state.conflicts.involve(0));
    let random = &mut Search::with_work_limit(0).random(0);
    (0..3).for_each(|_| state.try_swap(&mut nest, 0, random));
    assert_eq!(state.conflicts.total(), 0.0);
    assert!(nest.items[0].part.at.x > 100.0 && nest.items[2].part.at.x < 10.0);
    assert!(state.is_up_to_date(&nest));
}

#[test]
fn samples_find_a_gap_that_blind_ones_would_mostly_miss() {
    let job = plates(1000.0, &[10.0, 490.0, 500.0]);
    let model = Model::new(&job);
    let nest = in_a_row(&model, &[(0, 0.0), (1, 0.0), (2, 500.0)]);
    let (mut state, mut sampler) =
        (Separation::new(&nest, Resolution::Fine), Sampler::new(&nest, Resolution::Fine));
    let random = &mut Search::with_work_limit(0).random(0);
    (0..2000).for_each(|_| sampler.look_for_gaps(&nest, &mut state.collisions, random));
    let samples = (0..parameters::SAMPLES).filter_map(|it| sampler.sample(it, &nest, 0, random));
    let at_gap = samples.filter(|item| (item.part.extent(&model).min.x - 490.0).abs() < 10.0);
    assert!(at_gap.count() >= parameters::GAP_SAMPLES);
}

#[test]
fn a_turned_pose_is_found_however_its_angle_is_listed() {
    let rotations = Rotations::Listed(vec![-90.0, 0.0, 179.9, 180.0]);
    let plate = Part { rotations, allow_mirror: true, ..part(Polygon::rectangle(3.0, 1.0), 1) };
    let job = on_sheets(&[(Polygon::rectangle(9.0, 9.0), None, 1.0)], vec![plate]);
    let model = Model::new(&job);
    let turned = [(3, 90.0), (0, 90.0), (1, 90.0), (7, 180.0), (1, 180.0)]
        .map(|(pose, degrees)| model.part_types[0].turned_pose(pose, degrees));
    assert_eq!(turned, [Some(0), Some(1), None, Some(5), Some(3)]);
}
