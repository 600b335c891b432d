//! Parts from DXF and SVG drawings.
//!
//! A reader draws the file's curves with a [`Pen`]. Loose edges are then joined into contours, and
//! containment tells outlines from holes.

mod contain;
mod dxf;
mod fault;
mod join;
mod pen;
mod svg;
#[cfg(test)]
pub(super) mod tests;

use std::collections::HashMap;

use super::edge::{bounds_of, ring_bounds};
use super::error::{Place, ReadError, at_most};
use super::text::{self, Encoding};
use super::unit::Unit;
use crate::nesting::job::{Polygon, Vertex, limits};
use crate::nesting::repair::repair;
use fault::{Fault, Scene};
use pen::Pen;

const FILE_BYTES: usize = 64 << 20;
/// The default tolerance is this share of the drawing, but no wider than any cut.
const TOLERANCE_SHARE: f64 = 1e-4;
const WIDEST_TOLERANCE_MM: f64 = 0.05;

/// What the caller knows about the file.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The unit of the result. `None` is millimetres, or the bare numbers of a drawing without a unit.
    pub unit: Option<Unit>,
    /// The unit of the drawing's numbers, whatever it says itself.
    pub drawing_unit: Option<Unit>,
    /// How far apart two ends may be and still join, in the unit of the result.
    pub tolerance: Option<f64>,
    /// If any, only these are read.
    pub layers: Vec<String>,
    pub skipped_layers: Vec<String>,
    pub skip_open: bool,
    pub encoding: Option<&'static Encoding>,
}

#[derive(Debug)]
pub struct Drawing {
    /// In the order drawn, each at the origin and with the number of times that it appears.
    pub shapes: Vec<(Polygon, u32)>,
    pub unit: Option<Unit>,
}

/// Reads DXF or SVG, whichever `bytes` hold.
pub fn read(
    bytes: &[u8],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Drawing, ReadError> {
    at_most(bytes.len(), FILE_BYTES, "bytes")?;
    let mut pen = Pen::new(options);
    let is_svg = bytes.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<');
    let stated = if bytes.starts_with(b"AC10") {
        return Err(Place::File.unreadable("this is a DWG file; save it as DXF"));
    } else if bytes.starts_with(&[0x1f, 0x8b]) || bytes.starts_with(b"PK") {
        return Err(Place::File.unreadable("this file is compressed; unpack it first"));
    } else if is_svg {
        let text = text::decode(bytes, options.encoding.or(svg::declared_encoding(bytes)), notes)?;
        Some(svg::draw(&text, options.drawing_unit, &mut pen, notes)?)
    } else {
        dxf::draw(bytes, options, &mut pen)?
    };
    let millimetres = options.drawing_unit.map(Unit::millimetres).or(stated);
    let unit = options.unit.or(millimetres.map(|_| Unit::Millimetre));
    let scale = millimetres.zip(unit).map_or(1.0, |(own, unit)| own / unit.millimetres());
    if millimetres.is_none() {
        notes.push(
            "no unit is stated, so the numbers are used as they are; see --drawing-unit".into(),
        );
    }
    let layers = pen.layers();
    let paths = pen.finish(notes)?;
    let extent = bounds_of(paths.iter().flatten().copied()).size().max_element();
    if extent * scale > limits::COORDINATE {
        let cause = format!("at its scale, the drawing is {:.1e} across", extent * scale);
        return Err(Place::File.ambiguous(cause, "give its unit with --drawing-unit"));
    }
    let widest = WIDEST_TOLERANCE_MM / millimetres.unwrap_or(1.0);
    let tolerance =
        options.tolerance.map_or((TOLERANCE_SHARE * extent).min(widest), |given| given / scale);
    let tolerance = tolerance.max(extent * 1e-10).max(f64::MIN_POSITIVE.sqrt());

    let scene = Scene { flipped: is_svg, layers, tolerance: tolerance * scale };
    let joined = join::contours(paths, tolerance).map_err(|fault| scene.explain(fault))?;
    if !joined.open.is_empty() && options.skip_open {
        notes.push(format!("left out open contours: {}", scene.ends(&joined.open)));
    } else if !joined.open.is_empty() {
        return Err(scene.explain(Fault::Open(joined.open)));
    }
    let polygons =
        contain::polygons(joined.rings, tolerance).map_err(|fault| scene.explain(fault))?;
    if polygons.is_empty() {
        return Err(Place::File.unreadable("the drawing has no closed contour"));
    }
    Ok(Drawing { shapes: count_copies(polygons, scale), unit })
}

fn count_copies(polygons: Vec<Polygon>, scale: f64) -> Vec<(Polygon, u32)> {
    // Nine places drop the binary noise of moving and scaling, which would tell copies apart.
    let tidy = |value: f64| (value * 1e9).round() / 1e9 + 0.0;
    let (mut shapes, mut places) = (Vec::<(Polygon, u32)>::new(), HashMap::new());
    for mut polygon in polygons {
        let corner = ring_bounds(&polygon.outline).min;
        for vertex in polygon.outline.iter_mut().chain(polygon.holes.iter_mut().flatten()) {
            let x = (vertex.x - corner.x) * scale;
            let y = (vertex.y - corner.y) * scale;
            *vertex = Vertex { x: tidy(x), y: tidy(y), bulge: tidy(vertex.bulge) };
        }
        repair(&mut polygon);
        let bits = |vertex: &Vertex| [vertex.x, vertex.y, vertex.bulge + 0.0].map(f64::to_bits);
        let key: Vec<Vec<_>> =
            polygon.rings().map(|ring| ring.iter().map(bits).collect()).collect();
        let place = *places.entry(key).or_insert(shapes.len());
        match shapes.get_mut(place) {
            Some((_, copies)) => *copies += 1,
            None => shapes.push((polygon, 1)),
        }
    }
    shapes
}

/// How far a shape reaches along x and y.
pub fn size(shape: &Polygon) -> [f64; 2] {
    ring_bounds(&shape.outline).size().into()
}
