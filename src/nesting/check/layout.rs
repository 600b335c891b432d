//! Checks the geometry of a plan's layouts.
//!
//! Large plans repeat themselves, so each pose is measured once, and so is each way in which two
//! parts lie together.

use std::cell::Cell;

use glam::{DAffine2, DMat2, DVec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::shapes::{Figures, Shapes};
use super::{bounds::Bounds, figure::Figure, ring::Ring, tree::Tree, violation::Violation};
use crate::nesting::job::{Rotations, Stock};
use crate::nesting::plan::{Layout, Placement};
use crate::search::{Budget, Stopped};

/// Distances may fall short by this share of the tolerance. The rest is left for the chords of
/// arcs, and for offsets that count as the same.
const SLACK: f64 = 0.75;
const SAME_OFFSET: f64 = 0.01;
/// Edges this close, as a share of the slack, meet. Edges on one line never cross, and rounding
/// keeps their distance from being exactly zero.
const TOUCH: f64 = 1e-3;
const ANGLE_TOLERANCE: f64 = 1e-7;
/// A layout with everything on one spot has too many faults to list.
const MOST_CLASHES: usize = 1000;
const MOST_PAIRS_KEPT: usize = 1 << 16;
/// A pair of chords takes less time than a look at the clock.
const CHORDS_PER_CLOCK_READING: u32 = 1 << 10;

pub(super) struct Inspection<'a> {
    pub shapes: &'a Shapes,
    budget: &'a Budget,
    chords_seen: Cell<u32>,
    clashes_found: usize,
    /// By part, mirroring and the bits of the angle.
    poses: FxHashMap<(usize, bool, u64), Pose<'a>>,
    /// The numbers of two poses, and the bits of a rounded offset at which they keep their
    /// distance.
    clear_pairs: FxHashSet<([usize; 2], [u64; 2])>,
}

#[derive(Clone, Copy)]
struct Pose<'a> {
    number: usize,
    figures: &'a Figures,
    is_allowed: bool,
    turn: DMat2,
    bounds: Bounds,
}

/// A part at its place in a layout.
pub(super) struct Body<'a> {
    pub placement: usize,
    pub pose: usize,
    pub figures: &'a Figures,
    pub motion: DAffine2,
}

/// How far a layout's parts go along x.
pub(super) struct Reach {
    pub used_length: f64,
    /// Those that go so far, to within the tolerance.
    pub placements: Vec<usize>,
}

impl<'a> Inspection<'a> {
    pub fn new(shapes: &'a Shapes, budget: &'a Budget) -> Self {
        let (chords_seen, poses, clear_pairs) = Default::default();
        Self { shapes, budget, chords_seen, clashes_found: 0, poses, clear_pairs }
    }

    /// Called for each pair of chords. Whatever is measured after a yes is void, and is never
    /// returned.
    fn gives_up(&self) -> bool {
        self.chords_seen.update(|seen| seen.wrapping_add(1));
        self.chords_seen.get().is_multiple_of(CHORDS_PER_CLOCK_READING) && self.budget.is_stopped()
    }

    pub fn check_layout(
        &mut self,
        index: usize,
        layout: &Layout,
        violations: &mut Vec<Violation>,
    ) -> Result<Reach, Stopped> {
        let job = &*self.shapes.job;
        let mut bodies = Vec::with_capacity(layout.placements.len());
        let mut boxes = Vec::with_capacity(layout.placements.len());
        for (placement, given) in layout.placements.iter().enumerate() {
            self.budget.spend(0)?;
            if given.part >= job.parts.len() || !(given.x + given.y + given.rotation).is_finite() {
                violations.push(Violation::BadPlacement { layout: index, placement });
                continue;
            }
            let (body, bounds, is_allowed) = self.body(placement, given);
            if !is_allowed {
                violations.push(Violation::ForbiddenPose { layout: index, placement });
            }
            let sheet = job.sheets().get(layout.sheet);
            if sheet.is_some_and(|sheet| sheet.material != job.parts[given.part].material) {
                violations.push(Violation::WrongMaterial { layout: index, placement });
            }
            if !self.is_on_stock(layout.sheet, &body, bounds, job.margin) {
                violations.push(Violation::OffStock { layout: index, placement });
            }
            bodies.push(body);
            boxes.push(bounds);
        }
        let tree = Tree::by_place(boxes.iter().copied());
        let clashes = self.clashes(&bodies, &tree, MOST_CLASHES - self.clashes_found);
        self.clashes_found += clashes.len();
        let too_close =
            |[first, second]: [usize; 2]| Violation::TooClose { layout: index, first, second };
        violations.extend(clashes.into_iter().map(too_close));
        self.budget.spend(0)?;
        let end = tree.bounds().high.x;
        let at_end =
            bodies.iter().zip(boxes).filter(|(_, own)| own.high.x >= end - self.shapes.tolerance);
        let placements = at_end.map(|(body, _)| body.placement).collect();
        Ok(Reach { used_length: end + job.margin, placements })
    }

    /// With its box, and whether its part allows its pose.
    pub fn body(&mut self, placement: usize, given: &Placement) -> (Body<'a>, Bounds, bool) {
        let Pose { number, figures, is_allowed, turn, bounds } = self.pose(given);
        let at = turn * figures.origin + DVec2::new(given.x, given.y);
        let motion = DAffine2::from_mat2_translation(turn, at);
        let bounds = Bounds { low: bounds.low + at, high: bounds.high + at };
        (Body { placement, pose: number, figures, motion }, bounds, is_allowed)
    }

    fn pose(&mut self, given: &Placement) -> Pose<'a> {
        let (shapes, number) = (self.shapes, self.poses.len());
        let key = (given.part, given.mirrored, given.rotation.to_bits());
        *self.poses.entry(key).or_insert_with(|| {
            let part = &shapes.job.parts[given.part];
            let matches = |angle: &f64| {
                ((given.rotation - angle + 180.0).rem_euclid(360.0) - 180.0).abs() < ANGLE_TOLERANCE
            };
            let turned_well = match &part.rotations {
                Rotations::Listed(angles) => angles.iter().any(matches),
                Rotations::Free => true,
            };
            let (figures, turn) = (shapes.part(given.part), given.motion().matrix2);
            let is_allowed = turned_well && (part.allow_mirror || !given.mirrored);
            let bounds = figures.whole.rings[0].bounds_after(turn);
            Pose { number, figures, is_allowed, turn, bounds }
        })
    }

    pub fn slack(&self) -> f64 {
        SLACK * self.shapes.tolerance
    }

    /// Within this, edges that must be `least` apart are too close.
    fn reach(&self, least: f64) -> f64 {
        least.max(TOUCH * self.slack())
    }

    pub fn is_on_stock(&self, sheet: usize, body: &Body, bounds: Bounds, margin: f64) -> bool {
        let job = &self.shapes.job;
        let least = margin - self.slack();
        if let Stock::Strip { width } = job.stock {
            return bounds.low.min_element() >= least && width - bounds.high.y >= least;
        }
        if sheet >= job.sheets().len() {
            return true; // Reported for the layout as a whole.
        }
        let stock = self.shapes.sheet(sheet);
        if stock.is_box {
            let Bounds { low, high } = stock.whole.tree.bounds();
            let clearance =
                (bounds.low - stock.origin - low).min(high + stock.origin - bounds.high);
            return clearance.min_element() >= least;
        }
        let motion = DAffine2::from_translation(-stock.origin) * body.motion;
        let holds = |part: &Figure, motion: DAffine2| {
            let is_inside =
                |ring: &Ring| stock.whole.contains(motion.transform_point2(ring.start()));
            !stock.whole.edges_come_within(self.reach(least), part, &motion, || self.gives_up())
                && part.rings.iter().all(is_inside)
                && !part.covers_a_ring(&stock.whole, &motion.inverse())
        };
        let (whole, depth) = (&body.figures.whole, self.slack() / 2.0);
        if least > 0.0 {
            return holds(whole, motion);
        }
        nudges(motion, depth).any(|nudged| holds(whole, nudged))
            || body.figures.core(depth).is_none_or(|core| holds(core, motion))
    }

    /// At most `most` pairs of placements, in their order.
    fn clashes(&mut self, bodies: &[Body], tree: &Tree, most: usize) -> Vec<[usize; 2]> {
        let least = self.shapes.job.spacing - self.slack();
        let mut found = Vec::new();
        tree.any_own_pair(
            |a, b| a.gap(b) < least,
            |a, b| {
                let pair = [&bodies[a.min(b)], &bodies[a.max(b)]];
                if found.len() < most && !self.is_clear(pair, least) {
                    found.push(pair.map(|body| body.placement));
                }
                found.len() == most || self.budget.is_stopped()
            },
        );
        found.sort_unstable();
        found
    }

    fn is_clear(&mut self, [a, b]: [&Body; 2], least: f64) -> bool {
        let offset = b.motion.translation - a.motion.translation;
        // Adding zero drops the sign of a zero.
        let steps = (offset / (SAME_OFFSET * self.shapes.tolerance)).round() + 0.0;
        let key = ([a.pose, b.pose], steps.to_array().map(f64::to_bits));
        if self.clear_pairs.contains(&key) {
            return true;
        }
        let is_clear = !self.clash(a, b, least);
        if self.clear_pairs.len() == MOST_PAIRS_KEPT {
            self.clear_pairs.clear();
        }
        self.clear_pairs.extend(is_clear.then_some(key));
        is_clear
    }

    pub fn clash(&self, a: &Body, b: &Body, least: f64) -> bool {
        let motion = a.motion.inverse() * b.motion;
        let meet = |ours: &Figure, theirs: &Figure, motion: DAffine2| {
            ours.edges_come_within(self.reach(least), theirs, &motion, || self.gives_up())
                || ours.covers_a_ring(theirs, &motion)
                || theirs.covers_a_ring(ours, &motion.inverse())
        };
        let (ours, theirs, depth) = (a.figures, b.figures, self.slack() / 2.0);
        if least > 0.0 {
            return meet(&ours.whole, &theirs.whole, motion);
        }
        // Cores are slow to make, and only parts that are wedged together need them.
        nudges(motion, 2.0 * depth).all(|nudged| meet(&ours.whole, &theirs.whole, nudged))
            && ours
                .core(depth)
                .zip(theirs.core(depth))
                .is_some_and(|(ours, theirs)| meet(ours, theirs, motion))
    }
}

/// `motion` and a step of `length` in each of eight directions. If one such step takes two shapes
/// apart, they overlap by no more than `length`.
fn nudges(motion: DAffine2, length: f64) -> impl Iterator<Item = DAffine2> {
    let slant = DVec2::ONE.normalize();
    let steps =
        [slant, slant.perp(), DVec2::X, DVec2::Y].into_iter().flat_map(|step| [step, -step]);
    steps.map(move |step| DAffine2::from_translation(step * length) * motion)
}
