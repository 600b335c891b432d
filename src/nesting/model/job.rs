//! A validated nesting job, in the caller's coordinates.

use std::sync::Arc;

pub use crate::nesting::geometry::{Polygon, Vertex, edges, signed_area, straight_area};
use crate::nesting::marking::Marking;

/// The limits that the checker's and the solvers' time and memory are sized for.
pub mod limits {
    pub const KINDS: usize = 10_000;
    pub const SHEET_ROWS: usize = 1_000;
    /// The sum of all parts' quantities, and the parts of a plan with its fillers.
    pub const PARTS: u64 = 100_000;
    pub const VERTICES: usize = 1_000_000;
    pub const ARCS: usize = 100_000;
    /// Each layout with locked parts is a sheet type of its own to the searches, and each of those
    /// parts an obstacle in every step on it.
    pub const LOCKED_LAYOUTS: usize = 1_000;
    pub const LOCKED_PER_LAYOUT: usize = 10_000;
    pub const ROTATIONS: usize = 360;
    /// Any coordinate, size or distance.
    pub const COORDINATE: f64 = 1e9;
    pub const BULGE: f64 = 1e3;
    pub const COST: f64 = 1e18;
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Job {
    pub parts: Vec<Part>,
    pub stock: Stock,
    pub spacing: f64,
    pub margin: f64,
    pub unit: String,
    /// `None` if no remnants are wanted.
    pub min_remnant_size: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stock {
    Strip { width: f64 },
    Sheets(Vec<Sheet>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Part {
    pub id: String,
    pub shape: Polygon,
    pub quantity: u32,
    pub rotations: Rotations,
    pub allow_mirror: bool,
    pub keep_holes_empty: bool,
    pub material: String,
    pub priority: i32,
    /// The copies beyond `quantity` that may fill gaps.
    pub fillers: u32,
    /// Shared, since the searches copy parts.
    pub markings: Arc<[Marking]>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Rotations {
    /// In degrees; never empty.
    Listed(Vec<f64>),
    Free,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    pub id: String,
    /// Its holes are defects.
    pub shape: Polygon,
    /// `None` is unlimited.
    pub quantity: Option<u32>,
    pub cost: f64,
    pub material: String,
}

impl Default for Stock {
    fn default() -> Self {
        Self::Sheets(Vec::new())
    }
}

impl Default for Rotations {
    fn default() -> Self {
        Self::Listed(vec![0.0])
    }
}

impl Part {
    pub fn max_quantity(&self) -> u64 {
        u64::from(self.quantity) + u64::from(self.fillers)
    }
}

impl Rotations {
    /// Empty for a part that turns freely.
    pub fn listed(&self) -> &[f64] {
        match self {
            Self::Listed(angles) => angles,
            Self::Free => &[],
        }
    }
}

impl Job {
    pub fn has_fillers(&self) -> bool {
        self.parts.iter().any(|part| part.fillers > 0)
    }

    /// Whether it has no materials, priorities, fillers or remnants.
    pub fn is_plain(&self) -> bool {
        let is_plain =
            |part: &Part| part.material.is_empty() && part.priority == 0 && part.fillers == 0;
        self.parts.iter().all(is_plain)
            && self.sheets().iter().all(|sheet| sheet.material.is_empty())
            && self.min_remnant_size.is_none()
    }

    /// Empty on a strip.
    pub fn sheets(&self) -> &[Sheet] {
        match &self.stock {
            Stock::Strip { .. } => &[],
            Stock::Sheets(sheets) => sheets,
        }
    }
}
