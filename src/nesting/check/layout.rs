//! Checks the geometry of one layout.

use std::f64::consts::FRAC_PI_4;

use glam::{DAffine2, DVec2};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::figure::Figure;
use super::tree::Bounds;
use super::{Checker, Figures, Violation};
use crate::nesting::job::{Rotations, Stock};
use crate::nesting::plan::{Layout, Placement};

/// Distances may fall short by this share of the tolerance. The rest is left for the chords of arcs.
const SLACK: f64 = 0.75;
const ANGLE_TOLERANCE: f64 = 1e-7;
/// A layout with everything on one spot has too many faults to list.
const MOST_VIOLATIONS: usize = 1000;

/// Figures where a layout has them.
struct Body<'a> {
    figures: &'a Figures,
    motion: DAffine2,
}

impl Checker {
    /// Returns the used length.
    pub(super) fn check_layout(
        &self,
        index: usize,
        layout: &Layout,
        violations: &mut Vec<Violation>,
    ) -> f64 {
        let mut bodies = Vec::new();
        let mut boxes = Vec::new();
        let mut furthest = f64::NEG_INFINITY;
        for (placement, given) in layout.placements.iter().enumerate() {
            if given.part >= self.job.parts.len()
                || !(given.x + given.y + given.rotation).is_finite()
            {
                violations.push(Violation::BadPlacement { layout: index, placement });
                continue;
            }
            if !self.allows_pose(given) {
                violations.push(Violation::ForbiddenPose { layout: index, placement });
            }
            let figures = self.part(given.part);
            let body = Body {
                figures,
                motion: given.motion() * DAffine2::from_translation(figures.origin),
            };
            let bounds = figures.whole.tree.bounds_after(&body.motion);
            if !self.is_on_stock(layout.sheet, &body, bounds) {
                violations.push(Violation::OffStock { layout: index, placement });
            }
            furthest = furthest.max(bounds.high.x);
            boxes.push(GeomWithData::new(
                Rectangle::from_corners(bounds.low.to_array(), bounds.high.to_array()),
                bodies.len(),
            ));
            bodies.push((placement, body));
        }
        let nearby = RTree::bulk_load(boxes.clone());
        for (first, own) in boxes.iter().enumerate() {
            let low = own.geom().lower().map(|low| low - self.job.spacing);
            let high = own.geom().upper().map(|high| high + self.job.spacing);
            let later = nearby
                .locate_in_envelope_intersecting(AABB::from_corners(low, high))
                .map(|other| other.data)
                .filter(|&second| second > first);
            let clashing = later.filter(|&second| self.clash(&bodies[first].1, &bodies[second].1));
            let room = MOST_VIOLATIONS.saturating_sub(violations.len());
            violations.extend(clashing.take(room).map(|second| Violation::TooClose {
                layout: index,
                first: bodies[first].0,
                second: bodies[second].0,
            }));
        }
        furthest + self.job.margin
    }

    fn allows_pose(&self, placement: &Placement) -> bool {
        let part = &self.job.parts[placement.part];
        let matches = |angle: &f64| {
            ((placement.rotation - angle + 180.0).rem_euclid(360.0) - 180.0).abs() < ANGLE_TOLERANCE
        };
        let turned_well = match &part.rotations {
            Rotations::Listed(angles) => angles.iter().any(matches),
            Rotations::Free => true,
        };
        turned_well && (part.allow_mirror || !placement.mirrored)
    }

    fn is_on_stock(&self, sheet: usize, body: &Body, bounds: Bounds) -> bool {
        let least = self.job.margin - SLACK * self.tolerance;
        if let Stock::Strip { width } = self.job.stock {
            return bounds.low.min_element() >= least && width - bounds.high.y >= least;
        }
        if sheet >= self.sheets.len() {
            return true; // Reported for the layout as a whole.
        }
        let stock = self.sheet(sheet);
        if stock.is_box {
            let Bounds { low, high } = stock.whole.tree.bounds;
            return (bounds.low - stock.origin - low)
                .min(high + stock.origin - bounds.high)
                .min_element()
                >= least;
        }
        let motion = DAffine2::from_translation(-stock.origin) * body.motion;
        let holds = |part: &Figure, motion: DAffine2| {
            !stock.whole.edges_come_within(least.max(0.0), part, &motion)
                && stock.whole.covers_rings(part, motion).all(|inside| inside)
                && !part.covers_rings(&stock.whole, motion.inverse()).any(|inside| inside)
        };
        let whole = &body.figures.whole;
        let depth = self.core_depth();
        if least > 0.0 {
            return holds(whole, motion);
        }
        nudges(motion, depth).any(|nudged| holds(whole, nudged))
            || body.figures.core(depth).is_none_or(|core| holds(core, motion))
    }

    fn clash(&self, a: &Body, b: &Body) -> bool {
        let least = self.job.spacing - SLACK * self.tolerance;
        let motion = a.motion.inverse() * b.motion;
        let meet = |ours: &Figure, theirs: &Figure, motion: DAffine2| {
            ours.edges_come_within(least.max(0.0), theirs, &motion)
                || ours.covers_rings(theirs, motion).any(|inside| inside)
                || theirs.covers_rings(ours, motion.inverse()).any(|inside| inside)
        };
        let ours = a.figures;
        let theirs = b.figures;
        let depth = self.core_depth();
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

    fn core_depth(&self) -> f64 {
        SLACK * self.tolerance / 2.0
    }
}

/// `motion` and a step of `length` in each of eight directions. Shapes that so short a step parts lie
/// no deeper in each other than that.
fn nudges(motion: DAffine2, length: f64) -> impl Iterator<Item = DAffine2> {
    let steps =
        [1, 5, 3, 7, 0, 4, 2, 6].map(|eighth| DVec2::from_angle(f64::from(eighth) * FRAC_PI_4));
    steps.into_iter().map(move |step| DAffine2::from_translation(step * length) * motion)
}
