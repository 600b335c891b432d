//! A nest is what overlap minimisation works on: some sheets of a solution, called bins, laid side
//! by side in one plane. Its movable parts, called items, may overlap and may change bins.

use glam::DVec2;
use rand::RngExt;

use crate::nesting::geometry::{Rect, Shape};
use crate::nesting::model::{Layout, Model, Placement, Resolution};
use crate::search::Random;

#[derive(Clone, Copy)]
pub struct Bin {
    pub container: usize,
    pub room: Rect,
    /// From the sheet's own coordinates to the nest's.
    pub shift: DVec2,
}

#[derive(Clone, Copy)]
pub struct Item {
    pub part: Placement,
    pub bin: usize,
}

/// Something that does not move: a sheet's surroundings, a locked part, or one outside the window.
#[derive(Clone, Copy)]
pub struct Fixture<'a> {
    /// One for each [`Resolution`].
    pub shapes: [&'a Shape; 2],
    pub at: DVec2,
    pub gap: f64,
}

/// The first bin is the open one, whose end the search moves in.
#[derive(Clone)]
pub struct Nest<'a> {
    pub model: &'a Model<'a>,
    pub bins: Vec<Bin>,
    pub items: Vec<Item>,
    pub fixtures: Vec<Fixture<'a>>,
}

impl<'a> Nest<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        Self { model, bins: Vec::new(), items: Vec::new(), fixtures: Vec::new() }
    }

    /// With all parts of `layouts` free to move.
    pub fn of(model: &'a Model<'a>, layouts: &[Layout]) -> Self {
        let mut nest = Self::new(model);
        layouts.iter().for_each(|layout| drop(nest.add(layout, usize::MAX)));
        nest
    }

    /// One for each bin, without the parts that do not move.
    pub fn layouts(&self) -> Vec<Layout> {
        let layout = |(index, bin): (usize, &Bin)| Layout {
            parts: self.parts_of(index).collect(),
            ..Layout::empty(bin.container)
        };
        self.bins.iter().enumerate().map(layout).collect()
    }

    /// Adds a part anywhere in `bin`, or in another if it must. Says whether it fits any.
    pub fn insert(&mut self, part_type: usize, bin: usize, random: &mut Random) -> bool {
        let room = self.bins[bin].room;
        let at = room.min + room.size() * DVec2::new(random.random(), random.random());
        let pose = self.model.part_types[part_type].main_poses[0];
        self.items.push(Item { part: Placement { part_type, pose, at }, bin });
        let fits = self.confine(self.items.len() - 1);
        self.items.pop_if(|_| !fits);
        fits
    }

    /// Swaps two large parts of different part types.
    pub fn perturb(&mut self, random: &mut Random) {
        let part = |index: usize| self.items[index].part;
        let mut draw = || {
            let [a, b] = [(); 2].map(|()| random.random_range(0..self.items.len()));
            if part(a).type_in(self.model).size > part(b).type_in(self.model).size { a } else { b }
        };
        let first = draw();
        let differs = |&other: &usize| part(other).part_type != part(first).part_type;
        let second = (0..8).map(|_| draw()).find(differs).unwrap_or_else(draw);
        let (a, b) = (self.items[first], self.items[second]);
        for (index, place) in [(first, b), (second, a)] {
            (self.items[index].part.at, self.items[index].bin) = (place.part.at, place.bin);
            if !self.confine(index) {
                (self.items[first], self.items[second]) = (a, b);
                return;
            }
        }
    }

    /// Adds a sheet whose `most` rightmost parts can move, and returns the others.
    pub fn add(&mut self, layout: &Layout, most: usize) -> Vec<Placement> {
        let (model, container) = (self.model, &self.model.containers[layout.container]);
        let mut staying = layout.parts.clone();
        staying.sort_by(|a, b| a.extent(model).max.x.total_cmp(&b.extent(model).max.x));
        let moving = staying.split_off(staying.len().saturating_sub(most));
        let mut room = container.room;
        if !staying.is_empty() {
            room.min.x =
                moving.iter().map(|part| part.extent(model).min.x).fold(f64::INFINITY, f64::min);
        }
        // Later bins go to the left, since a strip has no right end.
        let apart = 4.0 * (model.job.spacing + model.job.margin) + 2.0 * room.size().y;
        let shift = self.bins.last().map_or(-room.min, |last| {
            let sides = last.room.size().max_element() + room.size().max_element();
            DVec2::new(last.room.min.x - apart - sides / 2.0 - room.max.x, -room.min.y)
        });
        let bin = self.bins.len();
        self.bins.push(Bin { container: layout.container, room: room.moved(shift), shift });
        let item = |part: Placement| Item { part: Placement { at: part.at + shift, ..part }, bin };
        self.items.extend(moving.into_iter().map(item));
        let surroundings = container.surroundings().map(|shape| Fixture {
            shapes: [shape; 2],
            at: container.room.min + shift,
            gap: model.job.margin,
        });
        let near = staying.iter().chain(&container.locked.parts).filter(|part| {
            part.extent(model).max.x + model.job.spacing + part.type_in(model).size > room.min.x
        });
        let fixed = near.map(|part| Fixture {
            shapes: [Resolution::Coarse, Resolution::Fine]
                .map(|resolution| part.shape(model, resolution)),
            at: part.at + shift,
            gap: model.job.spacing,
        });
        self.fixtures.extend(surroundings.into_iter().chain(fixed));
        staying
    }

    /// The moving parts of a bin, in the sheet's own coordinates.
    pub fn parts_of(&self, bin: usize) -> impl Iterator<Item = Placement> {
        let own = self.items.iter().filter(move |item| item.bin == bin);
        own.map(move |item| Placement { at: item.part.at - self.bins[bin].shift, ..item.part })
    }

    /// The bodies are the items and then the fixtures: (shape, position, the gap that parts keep).
    pub fn bodies(&self, resolution: Resolution) -> impl Iterator<Item = (&'a Shape, DVec2, f64)> {
        let (model, spacing) = (self.model, self.model.job.spacing);
        let item =
            move |Item { part, .. }: &Item| (part.shape(model, resolution), part.at, spacing);
        let fixture = move |it: &Fixture<'a>| (it.shapes[resolution as usize], it.at, it.gap);
        self.items.iter().map(item).chain(self.fixtures.iter().map(fixture))
    }

    /// How far the parts reach in the open bin, whose room starts at 0.
    pub fn length(&self) -> f64 {
        let open = self.items.iter().filter(|item| item.bin == 0);
        open.map(|item| item.part.extent(self.model).max.x).fold(0.0, f64::max)
    }

    pub fn mean_size(&self) -> f64 {
        self.items.iter().map(|item| item.part.type_in(self.model).size).sum::<f64>()
            / self.items.len().max(1) as f64
    }

    pub fn positions(&self, part_type: usize, pose: usize, bin: usize) -> Option<Rect> {
        self.model.positions(part_type, pose, self.bins[bin].room)
    }

    /// The part at the nearest place that the room of `bin` allows, if its pose fits there.
    pub fn within(&self, part: Placement, bin: usize) -> Option<Item> {
        let at = self.positions(part.part_type, part.pose, bin)?.clamp(part.at);
        Some(Item { part: Placement { at, ..part }, bin })
    }

    /// Moves an item to the nearest place that its room allows, turning it or changing its bin if
    /// it must. Says whether there was any.
    pub fn confine(&mut self, index: usize) -> bool {
        let Item { part, bin } = self.items[index];
        let as_it_is =
            self.positions(part.part_type, part.pose, bin).map(|range| (bin, (part.pose, range)));
        let bins = (bin..self.bins.len()).chain(0..bin);
        let otherwise = || {
            bins.into_iter().find_map(|bin| {
                Some((bin, *self.model.fitting_poses(part.part_type, self.bins[bin].room).first()?))
            })
        };
        let Some((bin, (pose, range))) = as_it_is.or_else(otherwise) else { return false };
        self.items[index] =
            Item { part: Placement { pose, at: range.clamp(part.at), ..part }, bin };
        true
    }

    /// Ends the open bin at `length`, pushing the parts right of `split` along. Says whether every
    /// part still has a room that it fits.
    pub fn shorten(&mut self, length: f64, split: f64) -> bool {
        let by = (self.length() - length).max(0.0);
        self.bins[0].room.max.x = length;
        for item in self.items.iter_mut().filter(|item| item.bin == 0 && item.part.at.x > split) {
            item.part.at.x -= by;
        }
        (0..self.items.len()).all(|index| self.confine(index))
    }
}
