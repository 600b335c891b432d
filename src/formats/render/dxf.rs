//! One layout as a DXF file of AutoCAD 2000: closed polylines with true arcs, on separate layers.

use std::fmt::{Display, Write};

use glam::{DAffine2, DVec2};

use super::layout::{View, exact, motion};
use super::{RenderError, within_limit};
use crate::formats::display::printable;
use crate::formats::unit::Unit;
use crate::nesting::job::Vertex;

/// Each with its colour.
const LAYERS: [(&str, u8); 6] =
    [("0", 7), ("SHEET", 8), ("DEFECTS", 6), ("PARTS", 7), ("HOLES", 1), ("LABELS", 3)];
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
        part.shape.holes.iter().for_each(|hole| dxf.ring("HOLES", hole, motion(placement)));
        dxf.ring("PARTS", &part.shape.outline, motion(placement));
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
            self.point(10, motion.transform_point2(DVec2::new(vertex.x, vertex.y)));
            if vertex.bulge != 0.0 {
                self.pairs(&[(42, &(vertex.bulge * motion.matrix2.determinant().signum()))]);
            }
        }
    }

    fn header(&mut self, view: &View) {
        let (units, is_metric) = match view.job.unit.parse() {
            Ok(Unit::Inch) => (1, 0),
            Ok(Unit::Foot) => (2, 0),
            Ok(Unit::Millimetre) => (4, 1),
            Ok(Unit::Centimetre) => (5, 1),
            Ok(Unit::Metre) => (6, 1),
            Ok(Unit::Pixel | Unit::Point) | Err(_) => (0, 1),
        };
        let seed = self.new_handle();
        self.pairs(&[
            (0, &"SECTION"),
            (2, &"HEADER"),
            (9, &"$ACADVER"),
            (1, &"AC1015"),
            (9, &"$DWGCODEPAGE"),
            (3, &"ANSI_1252"),
        ]);
        self.pairs(&[
            (9, &"$HANDSEED"),
            (5, &seed),
            (9, &"$INSUNITS"),
            (70, &units),
            (9, &"$MEASUREMENT"),
            (70, &is_metric),
        ]);
        for (name, corner) in [("$EXTMIN", view.bounds.low), ("$EXTMAX", view.bounds.high)] {
            self.pairs(&[(9, &name)]);
            self.point(10, corner);
            self.pairs(&[(30, &0)]);
        }
        self.pairs(&[(0, &"ENDSEC"), (0, &"SECTION"), (2, &"CLASSES"), (0, &"ENDSEC")]);
    }

    /// AutoCAD wants all nine tables, and the blocks of both spaces.
    fn tables(&mut self, view: &View) {
        self.pairs(&[(0, &"SECTION"), (2, &"TABLES")]);
        self.table("VPORT", "Viewport", &["*Active"], |dxf, _| {
            dxf.point(12, view.bounds.low.midpoint(view.bounds.high));
            dxf.pairs(&[(40, &exact(1.1 * view.bounds.size().max_element())), (41, &1)]);
        });
        self.table("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"], |dxf, _| {
            dxf.pairs(&[(3, &""), (72, &65), (73, &0), (40, &0)]);
        });
        self.table("LAYER", "Layer", &LAYERS.map(|layer| layer.0), |dxf, index| {
            dxf.pairs(&[(62, &LAYERS[index].1), (6, &"Continuous"), (390, &Handle::PlotStyle)]);
        });
        self.table("STYLE", "TextStyle", &["Standard"], |dxf, _| {
            dxf.pairs(&[(40, &0), (41, &1), (3, &"txt")])
        });
        self.table("VIEW", "View", &[], |_, _| {});
        self.table("UCS", "UCS", &[], |_, _| {});
        self.table("APPID", "RegApp", &["ACAD"], |_, _| {});
        self.table("DIMSTYLE", "DimStyle", &[], |_, _| {});
        let spaces = [("*Model_Space", Handle::ModelSpace), ("*Paper_Space", Handle::PaperSpace)];
        self.table("BLOCK_RECORD", "Block", &spaces.map(|space| space.0), |_, _| {});
        self.pairs(&[(0, &"ENDSEC"), (0, &"SECTION"), (2, &"BLOCKS")]);
        for (name, owner) in spaces {
            self.owned_entity("BLOCK", owner, "0", "AcDbBlockBegin");
            self.pairs(&[(2, &name), (70, &0), (10, &0), (20, &0), (30, &0), (3, &name), (1, &"")]);
            self.owned_entity("ENDBLK", owner, "0", "AcDbBlockEnd");
        }
        self.pairs(&[(0, &"ENDSEC")]);
    }

    fn table(
        &mut self,
        kind: &str,
        class: &str,
        names: &[&str],
        details: impl Fn(&mut Self, usize),
    ) {
        let table = self.new_handle();
        self.pairs(&[
            (0, &"TABLE"),
            (2, &kind),
            (5, &table),
            (330, &0),
            (100, &"AcDbSymbolTable"),
            (70, &names.len()),
        ]);
        if kind == "DIMSTYLE" {
            self.pairs(&[(100, &"AcDbDimStyleTable")]);
        }
        for (index, name) in names.iter().enumerate() {
            let handle = match *name {
                "*Model_Space" => Handle::ModelSpace.to_string(),
                "*Paper_Space" => Handle::PaperSpace.to_string(),
                _ => self.new_handle(),
            };
            self.pairs(&[(0, &kind), (5, &handle), (330, &table), (100, &"AcDbSymbolTableRecord")]);
            self.pairs(&[(100, &format!("AcDb{class}TableRecord")), (2, name), (70, &0)]);
            details(self, index);
        }
        self.pairs(&[(0, &"ENDTAB")]);
    }

    fn objects(&mut self) {
        use Handle::{Groups, PlotStyle, PlotStyles, Root};
        self.pairs(&[
            (0, &"SECTION"),
            (2, &"OBJECTS"),
            (0, &"DICTIONARY"),
            (5, &Root),
            (330, &0),
            (100, &"AcDbDictionary"),
        ]);
        self.pairs(&[
            (3, &"ACAD_GROUP"),
            (350, &Groups),
            (3, &"ACAD_PLOTSTYLENAME"),
            (350, &PlotStyles),
        ]);
        self.pairs(&[(0, &"DICTIONARY"), (5, &Groups), (330, &Root), (100, &"AcDbDictionary")]);
        self.pairs(&[
            (0, &"ACDBDICTIONARYWDFLT"),
            (5, &PlotStyles),
            (330, &Root),
            (100, &"AcDbDictionary"),
        ]);
        self.pairs(&[
            (3, &"Normal"),
            (350, &PlotStyle),
            (100, &"AcDbDictionaryWithDefault"),
            (340, &PlotStyle),
        ]);
        self.pairs(&[
            (0, &"ACDBPLACEHOLDER"),
            (5, &PlotStyle),
            (330, &PlotStyles),
            (0, &"ENDSEC"),
            (0, &"EOF"),
        ]);
    }
}

impl Display for Handle {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:X}", *self as usize)
    }
}
