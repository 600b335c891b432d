//! A nesting plan in the job's own rows and coordinates.

use glam::{DAffine2, DVec2};

use crate::nesting::geometry::Polygon;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub layouts: Vec<Layout>,
    pub cost: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    /// An index into the job's sheets; 0 on a strip.
    pub sheet: usize,
    pub repeat: u32,
    pub placements: Vec<Placement>,
    pub used_length: f64,
    /// The searches leave this empty. It is worked out for each plan that leaves.
    pub remnants: Vec<Polygon>,
}

/// Mirror, then rotate about the origin, then move.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Placement {
    /// An index into the job's parts.
    pub part: usize,
    pub mirrored: bool,
    /// In degrees.
    pub rotation: f64,
    pub x: f64,
    pub y: f64,
    /// No search may move it.
    pub locked: bool,
}

/// How many copies `layouts` cut of each of a job's `parts` rows. Other rows are passed over.
pub fn copies(layouts: &[Layout], parts: usize) -> Vec<u64> {
    let mut copies = vec![0; parts];
    for layout in layouts {
        for placement in layout.placements.iter().filter(|placement| placement.part < parts) {
            copies[placement.part] += u64::from(layout.repeat);
        }
    }
    copies
}

impl Layout {
    pub fn locked(&self) -> impl Iterator<Item = &Placement> + Clone {
        self.placements.iter().filter(|placement| placement.locked)
    }

    pub fn has_locks(&self) -> bool {
        self.locked().next().is_some()
    }
}

impl Placement {
    /// From the part's own coordinates to the stock's.
    pub fn motion(&self) -> DAffine2 {
        let mirror = DVec2::new(if self.mirrored { -1.0 } else { 1.0 }, 1.0);
        DAffine2::from_scale_angle_translation(
            mirror,
            self.rotation.to_radians(),
            DVec2::new(self.x, self.y),
        )
    }
}
