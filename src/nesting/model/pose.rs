//! The poses that a part is tried in. A pose is an angle, mirrored or not.

use glam::{DMat2, DVec2};

use super::job::{Part, Rotations};
use super::plan;
use crate::nesting::geometry::{Outline, edges};

/// A part of many angles is first tried lying on each of this many of its longest sides.
const RESTING_SIDES: usize = 3;
/// A list is short if it has no more angles than a part's resting ones: four quarter turns for each
/// of those sides, for the side that leaves it lowest, and for the part as it was drawn.
const SHORT_LIST: usize = 4 * (RESTING_SIDES + 2);

#[derive(Clone, Copy, PartialEq)]
pub struct Pose {
    pub mirrored: bool,
    pub degrees: f64,
}

impl Pose {
    pub fn of(placement: &plan::Placement) -> Self {
        // Adding zero drops the sign of a zero, which would sort before the listed angle.
        Self { mirrored: placement.mirrored, degrees: placement.rotation + 0.0 }
    }

    pub fn turn(self) -> DMat2 {
        // Quarter turns are exact, so that upright edges stay upright.
        let quarters = self.degrees / 90.0;
        let mirror = if self.mirrored { -1.0 } else { 1.0 };
        let heading = DVec2::from_angle(self.degrees.to_radians());
        let heading = if quarters.fract() == 0.0 { heading.round() } else { heading };
        DMat2::from_cols(heading * mirror, heading.perp())
    }
}

/// Which of its rotations a part gets.
#[derive(Clone, Copy, PartialEq)]
pub enum PoseChoice {
    AllListed,
    /// Its resting angles and so many evenly spaced ones, or the listed ones nearest to those.
    Sample(usize),
}

impl PoseChoice {
    /// The choice that a part starts with. A long list may be completed later.
    pub fn least(part: &Part, even_angles: usize) -> Self {
        match &part.rotations {
            Rotations::Listed(angles) if angles.len() <= SHORT_LIST + even_angles => {
                Self::AllListed
            }
            _ => Self::Sample(even_angles),
        }
    }
}

/// Whether some of its angles are close enough together to nudge the part from one to the next.
pub fn turns_finely(part: &Part) -> bool {
    !matches!(&part.rotations, Rotations::Listed(angles) if angles.len() <= SHORT_LIST)
}

/// A part's poses by mirroring and then by angle, each with whether it is worth trying first.
pub fn choose(
    part: &Part,
    outline: &Outline,
    choice: PoseChoice,
    given: &[Pose],
) -> Vec<(Pose, bool)> {
    let listed = AngleList::of(part.rotations.listed());
    let others: Vec<f64> = match choice {
        PoseChoice::AllListed => part.rotations.listed().to_vec(),
        PoseChoice::Sample(count) => {
            (0..count).map(|step| listed.nearest(step as f64 * 360.0 / count as f64)).collect()
        }
    };
    let mut poses: Vec<_> = given.iter().map(|&pose| (pose, false)).collect();
    for mirrored in [false, true].into_iter().take(1 + usize::from(part.allow_mirror)) {
        let pose = |degrees| Pose { mirrored, degrees };
        poses.extend(others.iter().map(|&angle| (pose(angle), !turns_finely(part))));
        if turns_finely(part) {
            let resting = resting_angles(outline, mirrored).into_iter();
            poses.extend(resting.map(|angle| (pose(listed.nearest(angle)), true)));
        }
    }
    poses.sort_by(|(a, a_is_main), (b, b_is_main)| {
        (a.mirrored.cmp(&b.mirrored))
            .then(a.degrees.total_cmp(&b.degrees))
            .then(b_is_main.cmp(a_is_main))
    });
    poses.dedup_by_key(|(pose, _)| *pose);
    poses
}

/// Listed angles in their order round the circle: (reduced to 0..360, as given).
struct AngleList(Vec<(f64, f64)>);

impl AngleList {
    fn of(angles: &[f64]) -> Self {
        let mut marks: Vec<_> =
            angles.iter().map(|&angle| (angle.rem_euclid(360.0), angle)).collect();
        marks.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(marks)
    }

    /// The listed angle nearest to one from 0 to 360. An empty list allows any angle.
    fn nearest(&self, angle: f64) -> f64 {
        let (below, above) = self.0.split_at(self.0.partition_point(|mark| mark.0 < angle));
        let distance = |mark: &&(f64, f64)| 180.0 - ((mark.0 - angle).abs() - 180.0).abs();
        let neighbours = [below.last().or(above.last()), above.first().or(below.first())];
        let nearest = neighbours.into_iter().flatten();
        nearest.min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(angle, |mark| mark.1)
    }
}

/// The angles that lay the part's longest sides, and the side that leaves it lowest, along an axis.
fn resting_angles(outline: &Outline, mirrored: bool) -> Vec<f64> {
    let mut sides: Vec<DVec2> = edges(outline.corners()).map(|(from, to)| to - from).collect();
    let longest_first = |a: &DVec2, b: &DVec2| b.length_squared().total_cmp(&a.length_squared());
    if sides.len() > RESTING_SIDES {
        sides.select_nth_unstable_by(RESTING_SIDES, longest_first);
    }
    let resting = sides.iter().take(RESTING_SIDES).chain([&outline.narrowest.1]);
    let degrees =
        resting.map(|side| side.to_angle().to_degrees() * if mirrored { 1.0 } else { -1.0 });
    let quarters =
        |angle: f64| [0.0, 90.0, 180.0, 270.0].map(|turn| (angle + turn).rem_euclid(360.0));
    degrees.chain([0.0]).flat_map(quarters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_listed_angle_is_found_across_zero_and_kept_as_given() {
        let listed = AngleList::of(&[-5.0, 400.0, 180.0]);
        let nearest = [0.0, 17.0, 18.0, 200.0, 300.0, 360.0].map(|angle| listed.nearest(angle));
        assert_eq!(nearest, [-5.0, -5.0, 400.0, 180.0, -5.0, -5.0]);
        assert_eq!(AngleList::of(&[]).nearest(7.5), 7.5);
    }
}
