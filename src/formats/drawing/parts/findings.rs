//! What was mended, guessed or left out on the way to the parts, as notes for the user.

use glam::DVec2;

use crate::formats::display::{counted, rounded};
use crate::formats::drawing::fault::Scene;

#[derive(Clone, Default)]
pub struct Findings {
    pub gaps: Vec<f64>,
    pub corner_loops: usize,
    pub specks: usize,
    pub overlaps: usize,
    pub merged_holes: usize,
    pub notches: usize,
    pub counterbores: usize,
    pub lettering: usize,
    pub bends: usize,
    pub dividing_cuts: usize,
    pub has_shared_edges: bool,
    pub has_frame: bool,
    pub slits: usize,
    pub backgrounds: usize,
    pub long_texts: usize,
    /// Markings that lie on no part.
    pub off_parts: usize,
    /// Of the open cuts that were left out.
    pub skipped_ends: Vec<DVec2>,
}

impl Findings {
    pub fn notes(&self, scene: &Scene) -> impl Iterator<Item = String> {
        let widest = rounded(self.gaps.iter().copied().fold(0.0, f64::max) * scene.scale, 4);
        let closed = format!("closed {{}} of up to {widest}");
        let counts = [
            (self.gaps.len(), "gap", closed.as_str()),
            (self.corner_loops, "tiny loop", "left out {} at corners"),
            (self.specks, "contour", "left out {} too small to be a part"),
            (self.overlaps, "part", "read {} whole, though another overlaps its edge"),
            (self.merged_holes, "hole", "merged {} with what they overlap"),
            (self.notches, "contour", "took {} on the edge of a part for a notch in it"),
            (
                self.counterbores,
                "circle",
                "took {} around a hole for a counterbore, which is kept as a marking",
            ),
            (
                self.lettering,
                "contour",
                "took {} for lettering, which is not cut; --cut-layer or --cut-colour cuts it through",
            ),
            (
                self.bends,
                "line",
                "took {} across a part for a bend; if parts share an edge there, give --shared-edges",
            ),
            (
                self.dividing_cuts,
                "cut",
                "kept {} right across a part; --shared-edges nests the pieces one by one",
            ),
            (
                self.slits,
                "cut",
                "kept {} on parts as slits; --skip-open leaves out those that are open",
            ),
            (self.backgrounds, "fill", "left out {} that only colour a whole part"),
            (self.long_texts, "text", "kept {} that may reach past the edge of a part"),
            (self.off_parts, "marking", "left out {} beside the parts"),
        ];
        let notes = counts.into_iter().filter(|(count, ..)| *count > 0);
        let mut notes: Vec<String> = notes
            .map(|(count, noun, note)| note.replace("{}", &counted(count as u64, noun)))
            .collect();
        notes.extend(
            self.has_shared_edges.then(|| "separated parts along the edges that they share".into()),
        );
        notes.extend(self.has_frame.then(|| {
            "left out the rectangle around the parts as a frame; --cut-layer keeps it".into()
        }));
        if !self.skipped_ends.is_empty() {
            notes.push(format!("left out open contours: {}", scene.ends(&self.skipped_ends)));
        }
        notes.into_iter()
    }
}
