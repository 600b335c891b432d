//! One layout as a DXF file of AutoCAD 2000: closed polylines with true arcs, on separate layers.

mod frame;

use std::fmt::{Display, Write};

use glam::{DAffine2, DVec2};

use super::layout::{View, exact};
use super::{RenderError, within_limit};
use crate::formats::display::printable;
use crate::nesting::job::Vertex;

/// The format's longest text is 255 characters, and an escape takes seven.
const LABEL_BYTES: usize = 240;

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

struct Writer {
    text: String,
    next_handle: usize,
}

pub fn drawing(view: View) -> Result<String, RenderError> {
    let mut dxf = Writer { text: String::new(), next_handle: Handle::Free as usize };
    dxf.tables(&view);
    dxf.pairs(&[(0, &"SECTION"), (2, &"ENTITIES")]);
    for (index, ring) in view.stock.rings().enumerate() {
        dxf.ring(if index == 0 { "SHEET" } else { "DEFECTS" }, ring, DAffine2::IDENTITY);
    }
    for placement in &view.layout.placements {
        let part = &view.job.parts[placement.part];
        // A cutter that follows the file's order must do the holes while the part is still held.
        part.shape.holes.iter().for_each(|hole| dxf.ring("HOLES", hole, placement.motion()));
        dxf.ring("PARTS", &part.shape.outline, placement.motion());
        let (centre, font) = view.label(placement, &part.id);
        dxf.entity("TEXT", "LABELS", "AcDbText");
        dxf.point(10, centre);
        dxf.pairs(&[(40, &exact((0.65 * font).max(1e-6))), (1, &text(&part.id)), (72, &1)]);
        dxf.point(11, centre);
        dxf.pairs(&[(100, &"AcDbText"), (73, &2)]);
        within_limit(dxf.text.len())?;
    }
    dxf.pairs(&[(0, &"ENDSEC")]);
    dxf.objects();
    let body = std::mem::take(&mut dxf.text);
    dxf.header(&view);
    Ok(dxf.text + &body)
}

/// In ASCII, and without the codes by which DXF text underlines, breaks lines or fills in fields.
fn text(given: &str) -> String {
    let mut text = String::new();
    for unit in printable(given).encode_utf16() {
        match u8::try_from(unit) {
            _ if text.len() >= LABEL_BYTES => return text + "...",
            Ok(b'%') => text += "%%%",
            Ok(b'^') => text += "^ ",
            Ok(byte) if byte.is_ascii() && byte != b'\\' => text.push(byte.into()),
            _ => text += &format!("\\U+{unit:04X}"),
        }
    }
    text
}

impl Writer {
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

    fn entity(&mut self, kind: &str, layer: &str, class: &str) {
        self.owned_entity(kind, Handle::ModelSpace, layer, class);
    }

    fn owned_entity(&mut self, kind: &str, owner: Handle, layer: &str, class: &str) {
        let handle = self.new_handle();
        self.pairs(&[
            (0, &kind),
            (5, &handle),
            (330, &owner),
            (100, &"AcDbEntity"),
            (8, &layer),
            (100, &class),
        ]);
    }

    fn ring(&mut self, layer: &str, ring: &[Vertex], motion: DAffine2) {
        self.entity("LWPOLYLINE", layer, "AcDbPolyline");
        self.pairs(&[(90, &ring.len()), (70, &1)]);
        for vertex in ring {
            self.point(10, motion.transform_point2(vertex.point()));
            if vertex.bulge != 0.0 {
                self.pairs(&[(42, &(vertex.bulge * motion.matrix2.determinant().signum()))]);
            }
        }
    }
}

impl Display for Handle {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:X}", *self as usize)
    }
}
