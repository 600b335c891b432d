//! Parts from DXF and SVG drawings.
//!
//! A reader draws the file with a [`Pen`] into a sketch. `roles` says which of its strokes cut,
//! `plane` finds their contours, and `parts` tells outlines from holes and adds the markings.

mod copies;
mod dxf;
mod fault;
mod garment;
mod gauge;
mod options;
pub(super) mod palette;
mod parts;
mod pen;
mod plane;
mod roles;
mod scale;
mod sketch;
mod svg;
#[cfg(test)]
pub(super) mod tests;

use std::collections::BTreeSet;

pub use options::{Options, colour};

use super::display::{counted, quoted};
use super::edge::{bounds_of, ring_bounds};
use super::error::{Place, ReadError, at_most};
use super::text;
use super::unit::Unit;
use crate::nesting::job::{Polygon, limits};
use crate::nesting::marking::Marking;
use crate::search::Budget;
use fault::Scene;
use garment::Piece;
use gauge::{Effort, Gauge};
use options::Names;
use parts::Findings;
use pen::Pen;
use sketch::Sketch;

pub const FILE_BYTES: usize = 64 << 20;

#[derive(Debug)]
pub struct Drawing {
    /// In the order drawn, each at the origin.
    pub shapes: Vec<Shape>,
    pub unit: Option<Unit>,
}

/// A part, as far as a drawing gives it.
#[derive(Clone, Debug)]
pub struct Shape {
    /// Only the pieces of a garment have one.
    pub name: Option<String>,
    /// The fabric of a garment's piece, if the file names one.
    pub fabric: String,
    pub polygon: Polygon,
    pub markings: Vec<Marking>,
    pub copies: u32,
    /// A marking reaches into a hole, and would land on a part that is nested there.
    pub keep_holes_empty: bool,
}

/// A whole drawing, or one piece of a garment.
type Page = (Option<Piece>, Sketch);

/// Reads DXF or SVG, whichever `bytes` hold. It gives up soon after `budget` ends.
pub fn read(
    bytes: &[u8],
    options: &Options,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Result<Drawing, ReadError> {
    at_most(bytes.len(), FILE_BYTES, "bytes")?;
    let (noted, drawing_effort) = (notes.len(), Effort::new(budget));
    let mut pen = Pen::new(options, &drawing_effort);
    let is_svg = bytes.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<');
    let pages = draw(bytes, is_svg, &mut pen, notes)?;
    let millimetres = pen.millimetres;
    let unit = options.unit.or(millimetres.map(|_| Unit::Millimetre));
    let scale = millimetres.zip(unit).map_or(1.0, |(own, unit)| own / unit.millimetres());
    if millimetres.is_none() {
        notes.push(
            "no unit is stated, so the numbers are used as they are; see --drawing-unit".into(),
        );
    }
    let strokes = pages.iter().flat_map(|(_, sketch)| &sketch.strokes);
    let extent =
        bounds_of(strokes.flat_map(|stroke| stroke.edges.iter().copied())).size().max_element();
    let is_plain_dxf = !is_svg && pages.iter().all(|(piece, _)| piece.is_none());
    if is_plain_dxf && options.drawing_unit.is_none() && scale::may_be_metric(millimetres, extent) {
        let metric = Options { drawing_unit: Some(Unit::Millimetre), ..options.clone() };
        let mut its_notes =
            vec![
            "the file says inches, but its size and its holes are those of millimetres, and so it \
             is read; if that is wrong, give --drawing-unit in".to_owned()];
        if let Some(drawing) =
            read(bytes, &metric, budget, &mut its_notes).ok().filter(scale::is_metric)
        {
            notes.splice(noted.., its_notes);
            return Ok(drawing);
        }
    }
    if extent * scale > limits::COORDINATE {
        let cause = format!("at its scale, the drawing is {:.1e} across", extent * scale);
        return Err(Place::File.ambiguous(cause, "give its unit with --drawing-unit"));
    }
    let colours: BTreeSet<u32> = pages
        .iter()
        .flat_map(|(_, sketch)| &sketch.styles)
        .filter_map(|style| style.colour)
        .collect();
    let scene = Scene {
        flipped: is_svg,
        layers: pen.layers(),
        colours: colours.into_iter().collect(),
        scale,
    };
    note_unknown_choices(options, &scene, notes);

    let effort = Effort::new(budget);
    let gauge =
        Gauge::new(extent, millimetres, options.tolerance.map(|given| given / scale), &effort);
    let mut findings = Findings { corner_loops: pen.curls, ..Findings::default() };
    let mut shapes = Vec::new();
    for (piece, sketch) in &pages {
        let found = parts::find(sketch, options, gauge, scale, &mut findings, notes);
        let found = found
            .map_err(|fault| scene.explain(fault, piece.as_ref().map(|piece| &*piece.name)))?;
        match piece {
            Some(piece) => shapes.extend(found.iter().flat_map(|shape| piece.parts(shape, sketch))),
            None => shapes.extend(found),
        }
    }
    notes.extend(findings.notes(&scene));
    let stated = millimetres.filter(|_| options.drawing_unit.is_none());
    notes.extend(stated.and_then(|stated| scale::note_on_length(&shapes, stated)));
    let shapes =
        copies::count(shapes, scale, budget).map_err(|fault| scene.explain(fault, None))?;
    Ok(Drawing { shapes, unit })
}

fn draw(
    bytes: &[u8],
    is_svg: bool,
    pen: &mut Pen,
    notes: &mut Vec<String>,
) -> Result<Vec<Page>, ReadError> {
    let mut pages = if bytes.starts_with(b"AC10") {
        return Err(Place::File.unreadable("this is a DWG file; save it as DXF"));
    } else if bytes.starts_with(&[0x1f, 0x8b]) || bytes.starts_with(b"PK") {
        return Err(Place::File.unreadable("this file is compressed; unpack it first"));
    } else if is_svg {
        let text =
            text::decode(bytes, pen.options.encoding.or(svg::declared_encoding(bytes)), notes)?;
        svg::draw(&text, pen, notes)?;
        vec![(None, pen.take_sketch())]
    } else {
        dxf::draw(bytes, pen, notes)?
    };
    if pages.iter().all(|(_, sketch)| sketch.strokes.is_empty()) {
        let why = pen.ignored().map_or(String::new(), |ignored| format!("; {ignored}"));
        return Err(Place::File.unreadable(format!("the drawing has no lines{why}")));
    }
    notes.extend(pen.ignored());
    let halves = pages
        .iter_mut()
        .filter(|(piece, _)| piece.is_some())
        .map(|(_, sketch)| garment::unfold(sketch));
    let halves = halves.filter(|&was_half| was_half).count();
    notes.extend((halves > 0).then(|| {
        format!("unfolded {} about the mirror line", counted(halves as u64, "half piece"))
    }));
    Ok(pages)
}

/// A slip in a name would otherwise pass without a word.
fn note_unknown_choices(options: &Options, scene: &Scene, notes: &mut Vec<String>) {
    let drawn = Names::new(&scene.layers);
    let layers =
        [&options.layers, &options.skipped_layers, &options.cut_layers, &options.marked_layers];
    let layers = layers.into_iter().flatten().filter(|layer| !drawn.has(layer));
    notes.extend(layers.map(|layer| format!("nothing is drawn on layer {}", quoted(layer))));
    let colours = [&options.skipped_colours, &options.cut_colours, &options.marked_colours];
    let colours = colours.into_iter().flatten().filter(|colour| !scene.colours.contains(colour));
    notes.extend(
        colours.map(|colour| format!("nothing is drawn in #{colour:06x}{}", scene.choices())),
    );
}

/// How far a shape reaches along x and y.
pub fn size(shape: &Polygon) -> [f64; 2] {
    ring_bounds(&shape.outline).size().into()
}
