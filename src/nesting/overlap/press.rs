//! Turns a nearly separated nest into a valid one, as short as its arrangement of parts allows.
//!
//! Every overlap is a spring, and a force pushes on the open bin's end. All parts move at once to
//! where the forces balance; then the force is let off in stages until no spring is loaded. This
//! runs in full precision on the fine shapes, so parts end in true contact and exact fits close.

use std::ops::Range;

use glam::DVec2;

use super::descent::{Energy, dot, minimise};
use super::nest::Nest;
use crate::nesting::geometry::{Plane, Rect, Shape};
use crate::nesting::kind::Grain;
use crate::search::{Budget, Stopped};

/// The force at each stage, in mean part sizes.
const FORCES: [f64; 5] = [1e-2, 1e-3, 1e-4, 1e-5, 0.0];

/// Says whether `nest` is now valid and shorter than `to_beat`. If not, it is left as it was.
pub fn press(nest: &mut Nest, to_beat: f64, budget: &Budget) -> Result<bool, Stopped> {
    let (size, start) = (nest.mean_size(), nest.length());
    let is_open = nest.items.iter().any(|item| item.bin == 0);
    let mut point: Vec<f64> =
        nest.items.iter().flat_map(|item| item.part.at.to_array()).chain([0.0]).collect();
    let mut springs = Springs::new(nest, start, 0.04f64 * size, budget);
    for force in FORCES.into_iter().filter(|&force| is_open || force == 0.0) {
        springs.force = force * size * 1.0f64;
        let iterations = if force > 0.0 { 200.0f64 } else { 1500.0f64 } as usize;
        minimise(&mut springs, &mut point, iterations, size / 20.0)?;
        // Letting go gives back what the springs have taken up.
        let released =
            start + point[point.len() - 1] + 2.0 * springs.stored / springs.force * 0.9f64;
        if force > 0.0 && released >= to_beat {
            return Ok(false);
        }
    }
    if springs.deepest > nest.model.slack {
        return Ok(false);
    }
    let mut pressed = nest.clone();
    pressed
        .items
        .iter_mut()
        .zip(point.as_chunks().0)
        .for_each(|(item, &at)| item.part.at = DVec2::from(at));
    let shorter = pressed.length() < to_beat;
    if shorter {
        *nest = pressed;
    }
    Ok(shorter)
}

/// Two pieces close enough to touch before the contacts are listed again.
struct Contact {
    item: usize,
    body: usize,
    planes: Range<usize>,
}

/// The point is each item's x and y, then how far the open bin's end has moved.
struct Springs<'a> {
    bodies: Vec<(&'a Shape, DVec2, f64)>,
    /// For each item: where it may stand, and whether its upper x moves with the open bin's end.
    ranges: Vec<(Rect, bool)>,
    contacts: Vec<Contact>,
    planes: Vec<Plane>,
    /// Where the items were when the contacts were listed. They hold for moves of half the skin.
    listed_at: Vec<DVec2>,
    skin: f64,
    slack: f64,
    force: f64,
    stored: f64,
    deepest: f64,
    budget: &'a Budget,
}

impl<'a> Springs<'a> {
    fn new(nest: &Nest<'a>, end: f64, skin: f64, budget: &'a Budget) -> Self {
        let ranges = nest.items.iter().map(|item| {
            let (mut room, extent) =
                (nest.bins[item.bin].room, nest.model.kinds[item.part.kind].extent(item.part.pose));
            room.max.x = if item.bin == 0 { end } else { room.max.x };
            (Rect { min: room.min - extent.min, max: room.max - extent.max }, item.bin == 0)
        });
        let (bodies, listed_at, slack) = (
            nest.bodies(Grain::Fine).collect(),
            vec![DVec2::INFINITY; nest.items.len()],
            nest.model.slack,
        );
        let (contacts, planes) = Default::default();
        Self {
            bodies,
            ranges: ranges.collect(),
            contacts,
            planes,
            listed_at,
            skin,
            slack,
            force: 0.0,
            stored: 0.0,
            deepest: 0.0,
            budget,
        }
    }

    /// Returns the steps taken.
    fn list_contacts(&mut self) -> u64 {
        self.contacts.clear();
        self.planes.clear();
        let mut steps = (self.listed_at.len() * self.bodies.len()) as u64;
        for (item, &(shape, at, _)) in self.bodies[..self.listed_at.len()].iter().enumerate() {
            self.listed_at[item] = at;
            let around = shape.bounds.moved(at).grown(self.skin);
            let later = self.bodies.iter().enumerate().skip(item + 1);
            for (body, &(other, other_at, gap)) in later
                .filter(|(_, (other, at, gap))| other.bounds.moved(*at).grown(*gap).meets(around))
            {
                let offset = at - other_at;
                steps += (other.pieces.len() * (1 + shape.pieces.len() / 4)) as u64;
                for (ours, theirs) in shape.pairs_within(gap + self.skin, other, offset) {
                    let (first, mut least) = (self.planes.len(), f64::INFINITY);
                    let touching = ours.planes(theirs, gap).all(|plane| {
                        least = least.min(plane.depth(offset));
                        self.planes.push(plane);
                        least > -self.skin
                    });
                    let mut kept = first;
                    for index in (first..self.planes.len()).filter(|_| touching) {
                        if self.planes[index].depth(offset) <= least + 2.0 * self.skin {
                            self.planes.swap(kept, index);
                            kept += 1;
                        }
                    }
                    self.planes.truncate(kept);
                    self.contacts.extend(touching.then_some(Contact {
                        item,
                        body,
                        planes: first..kept,
                    }));
                    steps += 120;
                }
            }
        }
        steps
    }
}

impl Energy for Springs<'_> {
    fn evaluate(&mut self, point: &[f64], gradient: &mut [f64]) -> Result<f64, Stopped> {
        let (places, end) = (point.as_chunks::<2>().0, point[point.len() - 1]);
        self.bodies.iter_mut().zip(places).for_each(|(body, &at)| body.1 = at.into());
        let strayed =
            self.bodies.iter().zip(&self.listed_at).any(|(body, listed)| {
                4.0 * body.1.distance_squared(*listed) > self.skin * self.skin
            });
        let steps = if strayed { self.list_contacts() } else { 0 };
        self.budget.spend(steps + (3 * self.planes.len() + 40 * point.len()) as u64)?;

        let (pushes, end_push) = gradient.as_chunks_mut::<2>();
        (self.stored, self.deepest, end_push[0]) = (0.0, 0.0, self.force);
        for ((&(range, is_open), body), push) in
            self.ranges.iter().zip(&self.bodies).zip(pushes.iter_mut())
        {
            let most = range.max + DVec2::X * if is_open { end } else { 0.0 };
            let (under, over) =
                ((range.min - body.1).max(DVec2::ZERO), (body.1 - most).max(DVec2::ZERO));
            self.stored += under.length_squared() + over.length_squared();
            self.deepest = self.deepest.max(under.max(over).max_element());
            *push = (2.0 * (over - under)).to_array();
            end_push[0] -= if is_open { 2.0 * over.x } else { 0.0 };
        }
        for Contact { item, body, planes } in &self.contacts {
            let offset = self.bodies[*item].1 - self.bodies[*body].1;
            let depths =
                self.planes[planes.clone()].iter().map(|plane| (plane.depth(offset), plane.normal));
            let (depth, normal) = depths.fold((f64::INFINITY, DVec2::ZERO), |least, next| {
                if next.0 < least.0 { next } else { least }
            });
            if depth > 0.0 {
                (self.stored, self.deepest) =
                    (self.stored + depth * depth, self.deepest.max(depth));
                pushes[*item] = (DVec2::from(pushes[*item]) - 2.0 * depth * normal).to_array();
                if let Some(push) = pushes.get_mut(*body) {
                    *push = (DVec2::from(*push) + 2.0 * depth * normal).to_array();
                }
            }
        }
        Ok(self.stored + self.force * end)
    }

    fn is_settled(&self, gradient: &[f64]) -> bool {
        if self.force > 0.0 {
            dot(gradient, gradient).sqrt() < 0.03f64 * self.force
        } else {
            self.deepest <= self.slack / 2.0 || dot(gradient, gradient).sqrt() < 1e-4 * self.deepest
        }
    }
}
