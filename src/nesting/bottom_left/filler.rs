//! Fills one piece of stock: which kinds are tried, and how far behind the front of the parts.
//!
//! Trying every kind on every gap takes time in proportion to both. Long stock is therefore filled
//! in waves, each a fair sample of the kinds, and on a sheet a kind that finds no place stands for
//! the next few. A kind with a lattice is laid in that once the gaps behind the front are used up.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::gaps::Gaps;
use super::pace::{Care, Pace};
use crate::nesting::arrangement::Placed;
use crate::nesting::board::Board;
use crate::nesting::columns;
use crate::nesting::lattice::Lattice;
use crate::nesting::model::Model;
use crate::nesting::sheets::Demand;
use crate::search::Stopped;

/// For each kind that the care allows, a kind looks along at most so many lines behind the front, and
/// one more for each of its copies. One with a lattice has less to gain there.
const LINES_BEHIND: u64 = 100;
const LINES_BEHIND_LATTICE: f64 = 2000.0;
/// A wave is laid if the stock has this many times its area ahead.
const ROOM_FOR_WAVE: f64 = 2.0;

pub struct Filler<'a> {
    model: &'a Model<'a>,
    stock: usize,
    gaps: Gaps<'a>,
    demand: &'a Demand,
    lattices: &'a [Option<Lattice>],
    /// By kind.
    placed: FxHashMap<usize, u64>,
    free_area: f64,
    /// The largest x that a part reaches.
    front: f64,
}

impl<'a> Filler<'a> {
    pub fn new(
        model: &'a Model<'a>,
        stock: usize,
        gaps: Gaps<'a>,
        demand: &'a Demand,
        lattices: &'a [Option<Lattice>],
    ) -> Self {
        let Board { area, room, .. } = model.stocks[stock];
        let placed = FxHashMap::default();
        Self {
            model,
            stock,
            gaps,
            demand,
            lattices,
            placed,
            free_area: area * (1.0 + 1e-6),
            front: room.min.x,
        }
    }

    pub fn fill(mut self, pace: &mut Pace) -> Vec<Placed> {
        if self.fill_gaps(pace).is_ok() {
            return self.gaps.into_parts();
        }
        let rest = self.demand.order.iter().map(|&kind| (kind, self.wanted(kind)));
        let start = self.front + if self.placed.is_empty() { 0.0 } else { self.model.job.spacing };
        let rest = columns::fill(self.model, self.stock, start, rest.filter(|rest| rest.1 > 0));
        [self.gaps.into_parts(), rest].concat()
    }

    fn wanted(&self, kind: usize) -> u64 {
        self.demand.counts[kind] - self.placed.get(&kind).unwrap_or(&0)
    }

    fn fill_gaps(&mut self, pace: &mut Pace) -> Result<(), Stopped> {
        let parts: u64 = self.demand.remaining().map(|(_, count)| count).sum();
        let mut kinds = self.demand.order.clone();
        loop {
            let care = pace.care(parts - self.gaps.table.parts.len() as u64);
            let stride = kinds.len().div_ceil(care.kinds()).max(1);
            let wave = kinds.iter().copied().step_by(stride);
            if stride == 1 || !(self.model.is_strip() || self.has_room_for(wave.clone(), &kinds)) {
                return self.add_all(&kinds, stride, care);
            }
            let start = self.front;
            for kind in wave {
                self.add(kind, care)?;
            }
            kinds = kinds.chunks(stride).flat_map(|chunk| &chunk[1..]).copied().collect();
            self.gaps.room.min.x = start.midpoint(self.front);
        }
    }

    /// With the longest of those `waiting` after it.
    fn has_room_for(&self, wave: impl Iterator<Item = usize>, waiting: &[usize]) -> bool {
        let (model, room) = (self.model, self.model.stocks[self.stock].room);
        let area = |kind| self.wanted(kind) as f64 * model.kinds[kind].size.powi(2);
        let ahead =
            room.max.x - self.front - ROOM_FOR_WAVE * wave.map(area).sum::<f64>() / room.size().y;
        let mut lengths = waiting.iter().map(|&kind| model.least_length(kind, room));
        ahead >= 0.0 && lengths.all(|length| length <= ahead || length.is_infinite())
    }

    /// A kind that finds no place stands for `stride` of them.
    fn add_all(&mut self, kinds: &[usize], stride: usize, care: Care) -> Result<(), Stopped> {
        let mut next = 0;
        while let Some(&kind) = kinds.get(next) {
            let misses = self.model.kinds[kind].area <= self.free_area && !self.add(kind, care)?;
            next += if misses { stride } else { 1 };
        }
        Ok(())
    }

    /// Places as many copies as find room, and says whether any did.
    fn add(&mut self, kind: usize, care: Care) -> Result<bool, Stopped> {
        let wanted = self.wanted(kind);
        let mut lattice = self.lattices.get(kind).and_then(Option::as_ref);
        let behind = match lattice {
            Some(_) => LINES_BEHIND_LATTICE,
            None => (LINES_BEHIND + wanted) as f64 * care.kinds() as f64,
        };
        let mut cursors = self.gaps.cursors(kind, care.lines(), behind, self.front);
        while self.wanted(kind) > 0
            && let Some(part) = self.gaps.leftmost(kind, &mut cursors)?
        {
            match lattice.take_if(|_| part.extent(self.model).max.x > self.front) {
                Some(lattice) => self.lay(lattice, kind)?,
                None => self.place(part),
            }
        }
        Ok(self.wanted(kind) < wanted)
    }

    fn place(&mut self, part: Placed) {
        self.free_area -= self.model.kinds[part.kind].area;
        self.front = self.front.max(part.extent(self.model).max.x);
        *self.placed.entry(part.kind).or_default() += 1;
        self.gaps.place(part);
    }

    /// Lays copies from just behind the front, leaving out those that clash.
    fn lay(&mut self, lattice: &Lattice, kind: usize) -> Result<(), Stopped> {
        let (model, stock) = (self.model, &self.model.stocks[self.stock]);
        let (mut room, count) = (self.gaps.room, self.wanted(kind) as usize);
        room.min.x = room.min.x.max(self.front - model.kinds[kind].size);
        let mut places = lattice.places(model, room, count);
        places.sort_by(|a, b| a.extent(model).max.x.total_cmp(&b.extent(model).max.x));
        // Copies may touch where their coarse shapes would clash, so none is placed before all are checked.
        let mut free = Vec::new();
        for copy in places {
            let table = &mut self.gaps.table;
            let shape = table.shape(kind, copy.pose);
            let is_clear =
                !stock.is_irregular() && copy.extent(model).min.x > self.front + model.job.spacing;
            if free.len() < count
                && (is_clear || table.first_free(shape, copy.at, DVec2::Y, 0.0) == 0.0)
            {
                free.push(copy);
            }
            self.gaps.charge()?;
        }
        free.into_iter().for_each(|copy| self.place(copy));
        Ok(())
    }
}
