//! One layout as a DXF file of AutoCAD 2000: closed polylines with true arcs, on separate layers.

mod frame;
mod markings;
mod text;

use std::fmt::{Display, Write};

use glam::{DAffine2, DVec2};

use super::layout::{View, exact};
use super::{RenderError, within_limit};
use crate::nesting::geometry::Rect;
use crate::nesting::job::{Polygon, Vertex};
use crate::nesting::marking::{Anchor, Text, moved};
use frame::UNICODE_STYLE;
use markings::Layers;

pub const REMNANTS_LAYER: &str = "REMNANTS";
/// What an operator should know, and no machine should cut or engrave.
const NOTES_LAYER: &str = "PLAN_NOTES";

/// Objects that others refer to. The rest are numbered from `Free` on.
#[derive(Clone, Copy)]
enum Handle {
    ModelSpace = 1,
    PaperSpace,
    Root,
    Groups,
    PlotStyles,
    PlotStyle,
    Free,
}

pub(super) struct Writer {
    text: String,
    next_handle: usize,
}

/// What a file is to someone who looks for remnants in it.
pub enum DrawingKind {
    LayoutWithRemnants,
    LayoutWithoutRemnants,
    /// Not a layout of ours.
    Other,
}

pub fn kind_of(file: &[u8]) -> DrawingKind {
    let text = String::from_utf8_lossy(file);
    let has = |layer: &str| text.contains(&format!("AcDbEntity\r\n  8\r\n{layer}\r\n"));
    if !(has("SHEET") && has("PARTS")) {
        DrawingKind::Other
    } else if has(REMNANTS_LAYER) {
        DrawingKind::LayoutWithRemnants
    } else {
        DrawingKind::LayoutWithoutRemnants
    }
}

pub fn drawing(view: View) -> Result<String, RenderError> {
    let has_notes = !view.material().is_empty() || view.layout.has_locks();
    let own =
        [(!view.layout.remnants.is_empty(), (REMNANTS_LAYER, 4)), (has_notes, (NOTES_LAYER, 2))];
    let mut more: Vec<(&str, u8)> =
        own.into_iter().filter_map(|(is_used, layer)| is_used.then_some(layer)).collect();
    let layers = Layers::of(&view, &more);
    more.extend(layers.listed.iter().map(|(name, colour)| (name.as_str(), *colour)));
    file(&view.job.unit, view.bounds, &more, |dxf| {
        for (index, ring) in view.stock.rings().enumerate() {
            dxf.ring(if index == 0 { "SHEET" } else { "DEFECTS" }, ring, DAffine2::IDENTITY);
        }
        for placement in &view.layout.placements {
            let (part, motion) = (&view.job.parts[placement.part], placement.motion());
            // A cutter that follows the file's order must do all else while the part is still held.
            for through in [false, true] {
                for marking in part.markings.iter().filter(|marking| marking.through == through) {
                    dxf.marking(marking, &layers, motion);
                    within_limit(dxf.text.len())?;
                }
            }
            part.shape.holes.iter().for_each(|hole| dxf.ring("HOLES", hole, motion));
            dxf.ring("PARTS", &part.shape.outline, motion);
            let (centre, font) = view.label(placement, &part.id);
            dxf.label("LABELS", centre, 0.65 * font, &part.id);
            if placement.locked {
                dxf.label(NOTES_LAYER, centre - DVec2::Y * 0.8 * font, 0.4 * font, "locked");
            }
            within_limit(dxf.text.len())?;
        }
        // A sheet is parted only when its parts are out.
        for ring in view.layout.remnants.iter().flat_map(Polygon::rings) {
            dxf.ring(REMNANTS_LAYER, ring, DAffine2::IDENTITY);
        }
        if !view.material().is_empty() {
            let (Rect { min, max }, font) = (view.bounds, view.largest_font());
            dxf.label(
                NOTES_LAYER,
                DVec2::new(min.x.midpoint(max.x), max.y + font),
                font,
                view.material(),
            );
        }
        Ok(())
    })
}

/// A whole file around the entities that `draw` writes. `more_layers`, each with the number of its
/// colour, are added to those that every file has.
pub(super) fn file(
    unit: &str,
    bounds: Rect,
    more_layers: &[(&str, u8)],
    draw: impl FnOnce(&mut Writer) -> Result<(), RenderError>,
) -> Result<String, RenderError> {
    let mut dxf = Writer { text: String::new(), next_handle: Handle::Free as usize };
    dxf.tables(bounds, more_layers);
    dxf.pairs(&[(0, &"SECTION"), (2, &"ENTITIES")]);
    draw(&mut dxf)?;
    dxf.pairs(&[(0, &"ENDSEC")]);
    dxf.objects();
    within_limit(dxf.text.len())?;
    let body = std::mem::take(&mut dxf.text);
    dxf.header(unit, bounds);
    Ok(dxf.text + &body)
}

impl Writer {
    pub(super) fn label(&mut self, layer: &str, centre: DVec2, height: f64, text: &str) {
        let (content, anchor) = (text.into(), Anchor::Middle);
        self.entity("TEXT", layer);
        self.line_of_text(
            &Text { content, position: centre, height, rotation: 0.0, mirrored: false, anchor },
            true,
        );
    }

    pub(super) fn line(&mut self, layer: &str, ends: [DVec2; 2]) {
        self.entity("LINE", layer);
        self.pairs(&[(100, &"AcDbLine")]);
        self.point(10, ends[0]);
        self.point(11, ends[1]);
    }

    fn pairs(&mut self, pairs: &[(u16, &dyn Display)]) {
        // Writing to a string cannot fail.
        pairs.iter().for_each(|(code, value)| _ = write!(self.text, "{code:>3}\r\n{value}\r\n"));
    }

    fn point(&mut self, code: u16, point: DVec2) {
        self.pairs(&[(code, &exact(point.x)), (code + 10, &exact(point.y))]);
    }

    fn new_handle(&mut self) -> String {
        self.next_handle += 1;
        format!("{:X}", self.next_handle - 1)
    }

    fn entity(&mut self, kind: &str, layer: &str) {
        self.owned_entity(kind, Handle::ModelSpace, layer);
    }

    fn owned_entity(&mut self, kind: &str, owner: Handle, layer: &str) {
        let handle = self.new_handle();
        self.pairs(&[(0, &kind), (5, &handle), (330, &owner), (100, &"AcDbEntity"), (8, &layer)]);
    }

    pub(super) fn ring(&mut self, layer: &str, ring: &[Vertex], motion: DAffine2) {
        self.entity("LWPOLYLINE", layer);
        self.polyline(ring, true, motion);
    }

    fn polyline(&mut self, vertices: &[Vertex], closed: bool, motion: DAffine2) {
        self.pairs(&[(100, &"AcDbPolyline"), (90, &vertices.len()), (70, &u8::from(closed))]);
        for vertex in moved(vertices, motion) {
            self.point(10, vertex.point());
            if vertex.bulge != 0.0 {
                self.pairs(&[(42, &vertex.bulge)]);
            }
        }
    }

    /// With `is_centred`, its position is at half its height and not on its baseline.
    fn line_of_text(&mut self, line: &Text, is_centred: bool) {
        self.pairs(&[(100, &"AcDbText")]);
        self.point(10, line.position);
        self.pairs(&[(40, &exact(line.height.max(1e-6))), (1, &text::text(&line.content))]);
        let style = if line.content.is_ascii() { "Standard" } else { UNICODE_STYLE };
        let backwards = if line.mirrored { 2 } else { 0 };
        self.pairs(&[
            (50, &exact(line.rotation)),
            (7, &style),
            (71, &backwards),
            (72, &(line.anchor as u8)),
        ]);
        self.point(11, line.position);
        self.pairs(&[(100, &"AcDbText"), (73, &if is_centred { 2 } else { 0 })]);
    }
}

impl Display for Handle {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:X}", *self as usize)
    }
}
