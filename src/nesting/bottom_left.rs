//! Fills stock largest part first, each in the leftmost gap that takes it, holes included.
//!
//! Gaps are looked for along lines across the stock. Free space only shrinks, so each pose resumes
//! at the line where it last found room. A kind with a lattice is laid in that once the gaps behind
//! the front are used up.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::arrangement::{Arrangement, Placed};
use super::columns;
use super::geometry::Rect;
use super::kind::Grain;
use super::lattice::Lattice;
use super::model::Model;
use super::sheets::{self, Demand};
use super::table::Table;
use crate::search::{Budget, Stopped};

/// Lines to the length of a part.
const LINES_PER_PART: f64 = 6.0;
/// Lines for all kinds together, behind the front of the parts. With many kinds, each looks back less.
const LINES_BEHIND: f64 = 200_000.0;
/// A kind with a lattice has less to gain there.
const LINES_BEHIND_LATTICE: f64 = 2000.0;
const MOST_POSES: usize = 8;
const SLIDES: usize = 2;
/// A kind that finds no place on a sheet stands for the next few, so that the smallest are reached
/// after about this many misses.
const MISSES: usize = 1000;
const MISSES_IN_A_HURRY: usize = 25;
/// The share of the time that may be gone before the first part is placed, and after the last. Once
/// behind that pace, filling stays in a hurry, since batches do more with the time.
const PACE: (f64, f64) = (0.1, 0.9);

/// `lattices` are by kind, or none at all. What is left when `budget` ends goes into columns.
pub fn arrange(model: &Model, lattices: &[Option<Lattice>], budget: &Budget) -> Arrangement {
    let (seconds, parts) = (budget.seconds_left(), model.demand().iter().sum::<u64>());
    let mut misses = MISSES;
    let fill = |stock: usize, demand: &Demand| {
        let front = model.stocks[stock].room.min.x;
        // A table would first prepare an irregular sheet's shape, for nothing.
        if budget.is_stopped() {
            return columns::fill(model, stock, front, demand.remaining());
        }
        let done = 1.0 - demand.counts.iter().sum::<u64>() as f64 / parts as f64;
        if budget.seconds_left() < seconds * (1.0 - PACE.0 - (PACE.1 - PACE.0) * done) {
            misses = MISSES_IN_A_HURRY;
        }
        let mut filler = Filler {
            model,
            stock,
            table: Table::new(model, stock, Grain::Coarse),
            free_area: model.stocks[stock].area * (1.0 + 1e-6),
            front,
            misses,
            budget,
        };
        if filler.fill(demand, lattices).is_err() {
            filler.finish_in_columns(demand);
        }
        filler.table.parts
    };
    sheets::build(model, |kind| model.kinds[kind].size, fill)
}

/// A pose, where it can stand, and the x before which it finds no room.
struct Cursor {
    pose: usize,
    range: Rect,
    x: f64,
}

struct Filler<'a> {
    model: &'a Model<'a>,
    stock: usize,
    table: Table<'a>,
    free_area: f64,
    /// The largest x that a part reaches.
    front: f64,
    misses: usize,
    budget: &'a Budget,
}

impl Filler<'_> {
    fn fill(&mut self, demand: &Demand, lattices: &[Option<Lattice>]) -> Result<(), Stopped> {
        let mut kinds = demand.order.iter();
        while let Some(&kind) = kinds.next() {
            if self.model.kinds[kind].area > self.free_area {
                continue;
            }
            let before = self.table.parts.len();
            let wanted = before + demand.counts[kind] as usize;
            let mut lattice = lattices.get(kind).and_then(Option::as_ref);
            let lines =
                lattice.map_or(LINES_BEHIND / demand.order.len() as f64, |_| LINES_BEHIND_LATTICE);
            let mut cursors = self.cursors(kind, lines);
            while self.table.parts.len() < wanted
                && let Some(part) = self.leftmost(kind, &mut cursors)?
            {
                match lattice.take_if(|_| part.extent(self.model).max.x > self.front) {
                    Some(lattice) => self.lay(lattice, kind, wanted - self.table.parts.len())?,
                    None => self.place(part),
                }
            }
            if self.table.parts.len() == before && !self.model.is_strip() {
                kinds.by_ref().take(demand.order.len() / self.misses).for_each(drop);
            }
        }
        Ok(())
    }

    fn finish_in_columns(&mut self, demand: &Demand) {
        let placed = &mut self.table.parts;
        let mut counts = FxHashMap::<usize, u64>::default();
        placed.iter().for_each(|part| *counts.entry(part.kind).or_default() += 1);
        let rest =
            demand.remaining().map(|(kind, count)| (kind, count - counts.get(&kind).unwrap_or(&0)));
        let start = self.front + if placed.is_empty() { 0.0 } else { self.model.job.spacing };
        placed.extend(columns::fill(self.model, self.stock, start, rest.filter(|rest| rest.1 > 0)));
    }

    fn place(&mut self, part: Placed) {
        self.free_area -= self.model.kinds[part.kind].area;
        self.front = self.front.max(part.extent(self.model).max.x);
        self.table.place(part);
    }

    /// They start so many `lines` in all behind the front.
    fn cursors(&self, kind: usize, lines: f64) -> Vec<Cursor> {
        let poses = self.model.fitting_poses(kind, self.model.stocks[self.stock].room);
        let look_back = self.model.kinds[kind].size / LINES_PER_PART * lines
            / poses.len().clamp(1, MOST_POSES) as f64;
        let spread = poses.iter().step_by(poses.len().div_ceil(MOST_POSES).max(1));
        let cursor = |&(pose, range): &(usize, Rect)| Cursor {
            pose,
            range,
            x: (self.front - look_back).clamp(range.min.x, range.max.x),
        };
        spread.map(cursor).collect()
    }

    /// Lays up to `count` copies from just behind the front, leaving out those that clash.
    fn lay(&mut self, lattice: &Lattice, kind: usize, count: usize) -> Result<(), Stopped> {
        let (model, stock) = (self.model, &self.model.stocks[self.stock]);
        let mut room = stock.room;
        room.min.x = room.min.x.max(self.front - model.kinds[kind].size);
        let mut places = lattice.places(model, room, count);
        places.sort_by(|a, b| a.extent(model).max.x.total_cmp(&b.extent(model).max.x));
        // Copies may touch where their coarse shapes would clash, so none is placed before all are checked.
        let mut free = Vec::new();
        for copy in places {
            let shape = self.table.shape(kind, copy.pose);
            let is_clear =
                !stock.is_irregular() && copy.extent(model).min.x > self.front + model.job.spacing;
            if free.len() < count
                && (is_clear || self.table.first_free(shape, copy.at, DVec2::Y, 0.0) == 0.0)
            {
                free.push(copy);
            }
            self.budget.spend(std::mem::take(&mut self.table.steps))?;
        }
        free.into_iter().for_each(|copy| self.place(copy));
        Ok(())
    }

    /// The place that keeps the part's middle and its end furthest left.
    fn leftmost(&mut self, kind: usize, cursors: &mut [Cursor]) -> Result<Option<Placed>, Stopped> {
        let (model, table) = (self.model, &mut self.table);
        let mut best: Option<(f64, Placed)> = None;
        for Cursor { pose, range, x } in cursors {
            let shape = table.shape(kind, *pose);
            let extent = model.kinds[kind].extent(*pose);
            let stride =
                (extent.size().x.max(model.kinds[kind].size) + model.job.spacing) / LINES_PER_PART;
            let reach = |at: DVec2| at.x + extent.max.x - extent.size().x / 4.0 + at.y / 1000.0;
            while x.is_finite()
                && best.is_none_or(|(least, _)| reach(DVec2::new(*x - stride, range.min.y)) < least)
            {
                let start = DVec2::new(*x, range.min.y);
                let found = table.free_within(shape, start, DVec2::Y, range.size().y);
                self.budget.spend(std::mem::take(&mut table.steps))?;
                if let Some(height) = found {
                    let mut at = start + DVec2::Y * height;
                    for along in [DVec2::X, DVec2::Y].into_iter().cycle().take(2 * SLIDES) {
                        let back = (at - range.min).dot(along).min(2.0 * stride);
                        let free = table.free_within(shape, at - along * back, along, back);
                        at -= along * (back - free.unwrap_or(back));
                    }
                    if best.is_none_or(|(least, _)| reach(at) < least) {
                        best = Some((reach(at), Placed { kind, pose: *pose, at }));
                    }
                    break;
                }
                *x = if *x < range.max.x { (*x + stride).min(range.max.x) } else { f64::INFINITY };
            }
        }
        Ok(best.map(|(_, part)| part))
    }
}
