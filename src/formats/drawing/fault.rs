//! Why a drawing's lines make no parts, and what the user can do about it.

use glam::DVec2;

use crate::formats::display::{quoted, rounded};
use crate::formats::error::{Place, ReadError};

const NAMED_ENDS: usize = 6;
const NAMED_LAYERS: usize = 20;
/// Neighbours looked at in one step of reading. A real drawing needs a few for each edge.
const STEPS: usize = 20_000_000;

#[derive(Debug)]
pub enum Fault {
    /// The loose ends; never empty.
    Open(Vec<DVec2>),
    Fork(DVec2),
    Crossing(DVec2),
    Tangled,
}

/// Bounds the searches for neighbours, which heaps of lines on one spot would make quadratic.
pub struct Patience(usize);

impl Patience {
    pub fn new() -> Self {
        Self(STEPS)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.0 = self.0.checked_sub(steps).ok_or(Fault::Tangled)?;
        Ok(())
    }
}

/// What a message needs to know about the drawing.
pub struct Scene {
    /// The file's y runs down the page. Positions are reported as the file has them.
    pub flipped: bool,
    pub layers: Vec<String>,
    /// In the unit that the user gives it in.
    pub tolerance: f64,
}

impl Scene {
    fn coordinates(&self, point: DVec2) -> (f64, f64) {
        (point.x, if self.flipped { -point.y } else { point.y })
    }

    pub fn ends(&self, ends: &[DVec2]) -> String {
        let named = ends.iter().take(NAMED_ENDS).map(|&end| self.coordinates(end));
        let named: Vec<_> =
            named.map(|(x, y)| format!("({}, {})", rounded(x, 3), rounded(y, 3))).collect();
        let more = if ends.len() > NAMED_ENDS {
            format!(" and {} more", ends.len() - NAMED_ENDS)
        } else {
            String::new()
        };
        format!("loose ends at {}{more}", named.join(", "))
    }

    pub fn explain(&self, fault: Fault) -> ReadError {
        let at = |point| {
            let (x, y) = self.coordinates(point);
            Place::Point(x, y)
        };
        let names: Vec<String> =
            self.layers.iter().take(NAMED_LAYERS).map(|name| quoted(name)).collect();
        let layers = match names[..] {
            [_, _, ..] => format!("; --layer and --skip-layer choose among {}", names.join(", ")),
            _ => String::new(),
        };
        match fault {
            Fault::Open(ends) => Place::File.ambiguous(
                format!("a contour is open, with {}", self.ends(&ends)),
                format!(
                    "close it, give a --tolerance above {}, or leave it out with --skip-open{layers}",
                    rounded(self.tolerance, 6)
                ),
            ),
            Fault::Fork(point) => {
                at(point).ambiguous("more than two lines meet", format!("remove those that are not cut{layers}"))
            }
            Fault::Crossing(point) => at(point).ambiguous(
                "the contour here crosses another or partly retraces it",
                format!("move them apart, or merge them into one outline{layers}"),
            ),
            Fault::Tangled => Place::File.unreadable("too many lines lie on or within each other"),
        }
    }
}
