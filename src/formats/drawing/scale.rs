//! Doubts about the unit that a drawing states. Many programs write inches into a DXF file's header
//! whatever was drawn.

use super::{Drawing, Shape, size};
use crate::formats::display::rounded;
use crate::formats::edge::ring_bounds;
use crate::formats::unit::Unit;

/// Few machines take a longer part, and a wrong unit is then the likelier cause.
const LONGEST_LIKELY_PART_MM: f64 = 3100.0;
/// No sheet is longer.
const LONGEST_SHEET_MM: f64 = 6100.0;
/// In millimetres these are the sizes of holes for screws. In inches, those would be less than 1.
const SCREW_HOLES: std::ops::RangeInclusive<f64> = 1.5..=13.0;
/// What is designed in inches comes in sixteenths.
const SIXTEENTHS: f64 = 16.0;

/// Whether a drawing whose unit has these `millimetres` says inches, and is `extent` across.
pub fn may_be_metric(millimetres: Option<f64>, extent: f64) -> bool {
    millimetres == Some(Unit::Inch.millimetres())
        && extent * Unit::Inch.millimetres() > LONGEST_LIKELY_PART_MM
}

/// Whether a drawing that has been read with its numbers as millimetres cannot well be in inches.
pub fn is_metric(drawing: &Drawing) -> bool {
    let scale = drawing.unit.map_or(1.0, Unit::millimetres);
    let rings = drawing.shapes.iter().flat_map(|shape| &shape.polygon.holes);
    let mut holes: Vec<f64> =
        rings.map(|ring| ring_bounds(ring).size().max_element() * scale).collect();
    holes.sort_by(f64::total_cmp);
    // The very smallest may be the dot of an i.
    let small = holes.get(holes.len() / 10).copied().unwrap_or(0.0);
    let longest = longest(&drawing.shapes) * scale;
    let is_odd = |number: f64| (number * SIXTEENTHS - (number * SIXTEENTHS).round()).abs() > 0.01;
    let in_inches = longest * Unit::Inch.millimetres();
    holes.len() > 1
        && SCREW_HOLES.contains(&small)
        && in_inches > LONGEST_LIKELY_PART_MM
        && (in_inches > LONGEST_SHEET_MM || is_odd(longest) || is_odd(small))
}

fn longest(shapes: &[Shape]) -> f64 {
    shapes.iter().flat_map(|shape| size(&shape.polygon)).fold(0.0, f64::max)
}

pub fn note_on_length(shapes: &[Shape], millimetres: f64) -> Option<String> {
    let longest = longest(shapes) * millimetres;
    (longest > LONGEST_LIKELY_PART_MM).then(|| {
        let metres = rounded(longest / 1000.0, 1);
        format!("in the unit that it states, a part is {metres} m long; if that is wrong, give --drawing-unit")
    })
}
