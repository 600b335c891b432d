//! Checks that a layout's remnants are free stock, and as large as the job asks.

use glam::{DAffine2, DVec2};

use super::layout::{Body, Inspection};
use super::shapes::Figures;
use super::{Checker, bounds::Bounds};
use crate::nesting::job::Polygon;
use crate::nesting::plan::Layout;
use crate::search::Budget;

impl Checker {
    /// For a layout that is otherwise valid, and remnants whose edges run along x and y.
    pub fn has_sound_remnants(&self, layout: &Layout) -> bool {
        let (job, tolerance) = (&self.0.job, self.0.tolerance);
        let Some(side) = job.min_remnant_size.filter(|_| !layout.remnants.is_empty()) else {
            return layout.remnants.is_empty();
        };
        let unlimited = Budget::new(None, None);
        let mut inspection = Inspection::new(&self.0, &unlimited);
        let figures: Vec<Figures> =
            layout.remnants.iter().map(|remnant| Figures::new(remnant, false, 0.0)).collect();
        let parts = layout.placements.iter().enumerate();
        let parts = parts.map(|(placement, given)| inspection.body(placement, given));
        let mut taken: Vec<(Body, Bounds)> =
            parts.map(|(body, bounds, _)| (body, bounds)).collect();
        let least = job.spacing - inspection.slack();
        for (remnant, figures) in layout.remnants.iter().zip(&figures) {
            let motion = DAffine2::from_translation(figures.origin);
            let bounds = figures.whole.tree.bounds().moved(&motion);
            let body = Body { placement: 0, pose: 0, figures, motion };
            let clashes = |(other, around): &(Body, Bounds)| {
                bounds.gap(*around) < least && inspection.clash(&body, other, least)
            };
            let is_past_strip =
                job.sheets().is_empty() && bounds.high.x > layout.used_length + tolerance;
            if is_past_strip
                || !inspection.is_on_stock(layout.sheet, &body, bounds, 0.0)
                || taken.iter().any(clashes)
                || !holds_square(remnant, figures, side, tolerance)
            {
                return false;
            }
            taken.push((body, bounds));
        }
        true
    }
}

/// A square that fits can slide left and down until it rests on edges, so its corner has the x of
/// one vertex and the y of another.
fn holds_square(remnant: &Polygon, figures: &Figures, side: f64, tolerance: f64) -> bool {
    let side = (side - 2.0 * tolerance).max(tolerance);
    let square = Figures::new(&Polygon::rectangle(side, side), false, 0.0).whole;
    let vertices = || remnant.rings().flatten();
    let mut corners = vertices().flat_map(|a| vertices().map(|b| DVec2::new(a.x, b.y)));
    corners.any(|corner| {
        let corner = corner - figures.origin + tolerance / 2.0;
        let motion = DAffine2::from_translation(corner);
        figures.whole.contains(corner)
            && !figures.whole.edges_come_within(0.0, &square, &motion, || false)
            && !square.covers_a_ring(&figures.whole, &motion.inverse())
    })
}
