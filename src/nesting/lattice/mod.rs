//! Many copies of one part in a repeating pattern, which moving parts one by one rarely finds.
//!
//! A motif of one or two copies repeats along a row, and the row repeats across. `motif` closes up a
//! design until its copies touch, `design` draws and improves designs, and `contest` picks the one
//! that suits the stock best.

mod blocked;
mod contest;
mod design;
mod motif;

use glam::DVec2;

use super::arrangement::Placed;
use super::geometry::Rect;
use super::model::Model;
use crate::search::{Search, Stopped};

/// A kind gets a lattice if it has this many copies, and they would fill this many columns.
const FEWEST_COPIES: u32 = 16;
const FEWEST_COLUMNS: f64 = 2.0;
const MOST_KINDS: usize = 12;
/// In a smaller job, kinds that start apart only have to be mixed again.
const FEWEST_PARTS: u64 = 160;
/// With less of the job's area in such kinds, mixing all parts does better.
const LEAST_AREA_SHARE: f64 = 0.6;

/// How long to look for designs.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The time for all kinds, as a share of what is left.
    share: f64,
    /// For one kind, and for one kind on one thread.
    most_seconds: f64,
    most_trials: usize,
}

impl Effort {
    /// Enough to see whether lattices suit a job.
    pub const BRIEF: Self = Self { share: 0.15, most_seconds: 1.0, most_trials: 1500 };
    pub const FULL: Self =
        Self { share: 0.85, most_seconds: f64::INFINITY, most_trials: usize::MAX };
}

/// No two copies come closer than the spacing, however far the pattern goes on.
#[derive(Clone)]
pub struct Lattice {
    /// The first stands at the origin.
    motif: Vec<Placed>,
    along: DVec2,
    across: DVec2,
    /// Where the origin is, from the least position that the first copy can have in its room.
    phase: DVec2,
}

/// By kind, designed for `stock`. Empty if the job is none for lattices.
pub fn find(
    model: &Model,
    stock: usize,
    effort: Effort,
    search: &Search,
) -> Result<Vec<Option<Lattice>>, Stopped> {
    let room = model.stocks[stock].room;
    let area = |kind: &usize| {
        f64::from(model.kinds[*kind].part.quantity) * model.kinds[*kind].size.powi(2)
    };
    let is_frequent = |kind: &usize| {
        model.kinds[*kind].part.quantity >= FEWEST_COPIES
            && area(kind) >= FEWEST_COLUMNS * model.kinds[*kind].size * room.size().y
    };
    let mut kinds: Vec<usize> = (0..model.kinds.len()).filter(is_frequent).collect();
    kinds.sort_by(|a, b| area(b).total_cmp(&area(a)));
    kinds.truncate(if model.part_count() < FEWEST_PARTS { 1 } else { MOST_KINDS });
    let all: f64 = (0..model.kinds.len()).map(|kind| area(&kind)).sum();
    if kinds.iter().map(area).sum::<f64>() <= LEAST_AREA_SHARE * all {
        return Ok(Vec::new());
    }
    let seconds =
        (search.budget.seconds_left() * effort.share / kinds.len() as f64).min(effort.most_seconds);
    let mut lattices = vec![None; model.kinds.len()];
    for kind in kinds {
        lattices[kind] = contest::best(model, kind, room, seconds, effort.most_trials, search);
        search.budget.spend(0)?;
    }
    Ok(lattices)
}

impl Lattice {
    fn area_per_part(&self) -> f64 {
        self.along.perp_dot(self.across).abs() / self.motif.len() as f64
    }

    /// Places for copies in `room`, in no order. It leaves out those far beyond the leftmost `wanted`.
    pub fn places(&self, model: &Model, mut room: Rect, wanted: usize) -> Vec<Placed> {
        let extent = self.motif[0].extent(model);
        let needed = wanted as f64 * self.area_per_part() / room.size().y;
        room.max.x = room.max.x.min(room.min.x + 1.5 * needed + 2.0 * extent.size().max_element());
        // Bounds the work where the room is thousands of parts wide.
        let most = 4 * wanted + 1000;
        let origin = room.min - extent.min + self.phase;
        let mut places = Vec::new();
        for copy in &self.motif {
            let Some(range) = model.positions(copy.kind, copy.pose, room) else { continue };
            let start = origin + copy.at;
            let steps = self.steps_within(range.grown(model.slack / 4.0).moved(-start), most);
            places.extend(steps.take(most).map(|step| Placed { at: start + step, ..*copy }));
        }
        places
    }

    /// The lattice's points in `rect`, from at most `most_rows` rows.
    fn steps_within(&self, rect: Rect, most_rows: usize) -> impl Iterator<Item = DVec2> {
        let row_of = self.along.perp() / self.along.perp_dot(self.across);
        let (low, high) = rect.span_along(row_of);
        (low.ceil() as i64..=high.floor() as i64).take(most_rows).flat_map(move |row| {
            let start = self.across * row as f64;
            let (first, last) = rect.crossing(start, self.along);
            let points = (first.ceil() as i64..=last.floor() as i64)
                .map(move |step| start + self.along * step as f64);
            // A row that runs right along an edge has no crossing to go by.
            points.take_while(move |&point| rect.clamp(point) == point)
        })
    }
}
