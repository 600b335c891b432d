//! The largest upright boxes of free stock, by the method of maximal rectangles.
//!
//! An obstacle replaces each box that it meets by the parts of that box to its left, to its right,
//! below and above it. Parts that are too small for a remnant are dropped at once, which keeps the
//! list short. A box that no edge of a shape comes near is wholly inside or outside that shape, so
//! one point tells which.

use glam::DVec2;

use super::parameters::{MOST_BOXES, MOST_RAISED_SIDE, RAISE, SHORTEST_STEP, STEPS_PER_SIDE};
use crate::nesting::geometry::{Rect, Ring, edges};

pub struct FreeBoxes {
    /// They may overlap.
    pub boxes: Vec<Rect>,
    /// Those that no further obstacle will reach.
    aside: Vec<Rect>,
    /// Of either side of a box.
    pub least: f64,
    /// The sheet's shorter side.
    across: f64,
    /// The work so far.
    comparisons: u64,
    /// Beyond so many boxes, the smallest are forgotten.
    pub most: usize,
    pub has_forgotten: bool,
}

impl FreeBoxes {
    pub fn new(whole: Rect, least: f64) -> Self {
        let boxes = Vec::from_iter((whole.size().min_element() >= least).then_some(whole));
        let (across, most) = (whole.size().min_element(), MOST_BOXES);
        Self { boxes, aside: Vec::new(), least, across, comparisons: 0, most, has_forgotten: false }
    }

    /// How closely a slanted edge is followed.
    fn step(&self) -> f64 {
        (self.least / STEPS_PER_SIDE).max(SHORTEST_STEP * self.across)
    }

    /// Gives up the smallest boxes if there have been more than so many `comparisons`.
    pub fn keep_within(&mut self, comparisons: u64) {
        if self.comparisons > comparisons && self.least * RAISE <= MOST_RAISED_SIDE * self.across {
            (self.least, self.comparisons) = (self.least * RAISE, comparisons / 2);
            for boxes in [&mut self.boxes, &mut self.aside] {
                boxes.retain(|free| free.size().min_element() >= self.least);
            }
        }
    }

    /// Sets aside the boxes that end before `x`, for a sweep from left to right.
    pub fn set_aside_before(&mut self, x: f64) {
        self.aside.extend(self.boxes.extract_if(.., |free| free.max.x <= x));
    }

    pub fn take_up_again(&mut self) {
        self.boxes.append(&mut self.aside);
        self.forget_smallest();
    }

    /// Leaves only what is at least `gap` from a shape that lies within the box `around`.
    pub fn keep_clear_of(&mut self, around: Rect, rings: impl FnOnce() -> Vec<Ring>, gap: f64) {
        if around.size().min_element() <= self.step() {
            return self.cut_out(around.grown(gap));
        }
        let far: Vec<Rect> =
            self.boxes.extract_if(.., |free| !free.meets(around.grown(gap))).collect();
        if !self.boxes.is_empty() {
            let rings = rings();
            for (from, to) in rings.iter().flat_map(|ring| edges(ring)) {
                let steps = ((to - from).abs().min_element() / self.step()).ceil().max(1.0);
                let at = |step: u32| from.lerp(to, f64::from(step) / steps);
                for step in 0..steps as u32 {
                    self.cut_out(Rect::around([at(step), at(step + 1)]).grown(gap));
                }
            }
            self.boxes.retain(|free| !encloses(&rings, free.min.midpoint(free.max)));
        }
        self.boxes.extend(far);
    }

    pub fn cut_out(&mut self, obstacle: Rect) {
        let mut pieces = Vec::new();
        for Rect { min, max } in self.boxes.extract_if(.., |free| free.meets(obstacle)) {
            let beside = [
                Rect { min, max: max.with_x(obstacle.min.x) },
                Rect { min, max: max.with_y(obstacle.min.y) },
                Rect { min: min.with_x(obstacle.max.x), max },
                Rect { min: min.with_y(obstacle.max.y), max },
            ];
            pieces.extend(
                beside.into_iter().filter(|piece| piece.size().min_element() >= self.least),
            );
        }
        self.comparisons += ((1 + pieces.len()) * (1 + self.boxes.len())) as u64;
        self.add_maximal(pieces);
    }

    /// Leaves only what also lies in one of the `others`.
    pub fn keep_inside(&mut self, others: &[Rect]) {
        for free in std::mem::take(&mut self.boxes) {
            let common =
                |other: &Rect| Rect { min: free.min.max(other.min), max: free.max.min(other.max) };
            let pieces = others.iter().map(common);
            let pieces = pieces.filter(|piece| piece.size().min_element() >= self.least).collect();
            self.add_maximal(pieces);
        }
    }

    /// Adds the `pieces` that no box holds.
    fn add_maximal(&mut self, mut pieces: Vec<Rect>) {
        pieces.sort_by(|a, b| b.area().total_cmp(&a.area()));
        for piece in pieces {
            let holds =
                |free: &Rect| free.min.cmple(piece.min).all() && free.max.cmpge(piece.max).all();
            if !self.boxes.iter().any(holds) {
                self.boxes.push(piece);
            }
        }
        self.forget_smallest();
    }

    fn forget_smallest(&mut self) {
        if self.boxes.len() > self.most {
            self.has_forgotten = true;
            self.boxes.select_nth_unstable_by(self.most, |a, b| b.area().total_cmp(&a.area()));
            self.boxes.truncate(self.most);
        }
    }
}

/// By the even-odd rule.
fn encloses(rings: &[Ring], point: DVec2) -> bool {
    let passes_right = |&(from, to): &(DVec2, DVec2)| {
        (from.y > point.y) != (to.y > point.y)
            && point.x < from.lerp(to, (point.y - from.y) / (to.y - from.y)).x
    };
    rings.iter().flat_map(|ring| edges(ring)).filter(passes_right).count() % 2 == 1
}
