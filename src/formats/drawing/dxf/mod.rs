//! The model space of a DXF file, with its blocks expanded.

mod curves;
mod records;
mod settings;
mod spline;

use std::collections::HashMap;

use glam::{DAffine2, DVec2};

use super::Options;
use super::pen::{DEEPEST, Pen};
use crate::formats::display::quoted;
use crate::formats::error::{ReadError, at_most};
use crate::formats::text;
use records::Record;
use settings::Settings;

/// These describe a part, and are no line to cut.
const ANNOTATIONS: &str = "TEXT MTEXT RTEXT ARCALIGNEDTEXT ATTDEF DIMENSION ARC_DIMENSION \
    LARGE_RADIAL_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE ACAD_TABLE HATCH SOLID POINT XLINE \
    RAY VIEWPORT IMAGE WIPEOUT OLEFRAME OLE2FRAME PDFUNDERLAY LIGHT";

struct File<'a> {
    settings: Settings,
    /// Each block's own record and its entities, by its name in capitals.
    blocks: HashMap<Vec<u8>, (&'a Record<'a>, &'a [Record<'a>])>,
}

/// Returns the millimetres in the drawing's unit, if it states one.
pub fn draw(bytes: &[u8], options: &Options, pen: &mut Pen) -> Result<Option<f64>, ReadError> {
    let decoded;
    let bytes = if !bytes.starts_with(records::BINARY_MARK)
        && bytes.iter().take(16).any(|&byte| byte == 0)
    {
        decoded = text::decode(bytes, None, &mut Vec::new())?;
        decoded.as_bytes()
    } else {
        bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
    };
    let records = records::read(bytes)?;
    let section = |name: &'static str| {
        let sections = records.split(|record| record.kind == "ENDSEC");
        sections.filter(move |section| {
            section.first().is_some_and(|first| first.text(2) == name.as_bytes())
        })
    };
    let blocks =
        section("BLOCKS").flat_map(|blocks| blocks[1..].split(|record| record.kind == "ENDBLK"));
    let blocks = blocks.filter_map(<[Record]>::split_first);
    let file = File {
        settings: Settings::read(
            section("HEADER").flatten().next(),
            section("TABLES").flatten(),
            options,
        )?,
        blocks: blocks.map(|block| (block.0.text(2).to_ascii_uppercase(), block)).collect(),
    };
    for entities in section("ENTITIES") {
        file.draw(&entities[1..], "0", 0, pen)?;
    }
    Ok(file.settings.millimetres)
}

impl File<'_> {
    /// Inside a block, what lies on layer 0 takes `inherited`, the layer of the insert.
    fn draw(
        &self,
        entities: &[Record],
        inherited: &str,
        depth: usize,
        pen: &mut Pen,
    ) -> Result<(), ReadError> {
        at_most(depth, DEEPEST, "levels of blocks within blocks")?;
        let outer = pen.transform;
        for group in entities
            .chunk_by(|_, next| ["VERTEX", "ATTRIB", "SEQEND"].contains(&next.kind.as_str()))
        {
            let (entity, kind) = (&group[0], group[0].kind.as_str());
            pen.spend(
                group.iter().map(|record| 1 + record.values.len()).sum::<usize>()
                    + entity.text(8).len() / 8,
            )?;
            (pen.transform, pen.place) = (outer, entity.place);
            pen.lift();
            let layer = self.settings.name(entity.text(8));
            let layer = if layer == "0" || layer.is_empty() { inherited } else { &layer };
            let hidden = self.settings.is_hidden(layer);
            if ANNOTATIONS.split_whitespace().any(|annotation| annotation == kind) {
                pen.ignore(kind);
            } else if entity.number_or(60, 0.0)? != 0.0 || entity.number_or(67, 0.0)? != 0.0 {
                pen.ignore("invisible or in paper space");
            } else if kind == "INSERT" {
                if !pen.skips_layer(layer) && (!hidden || pen.takes_layer(layer, hidden)) {
                    self.insert(entity, layer, depth, pen)?;
                }
            } else if pen.takes_layer(layer, hidden) {
                curves::draw(entity, &group[1..], pen)?;
            }
        }
        Ok(())
    }

    fn insert(
        &self,
        insert: &Record,
        layer: &str,
        depth: usize,
        pen: &mut Pen,
    ) -> Result<(), ReadError> {
        pen.spend(insert.text(2).len() / 8)?;
        let refuse = |problem: &str| {
            insert.place.unreadable(format!(
                "the block {} {problem}",
                quoted(&self.settings.name(insert.text(2)))
            ))
        };
        let &(block, entities) = self
            .blocks
            .get(&insert.text(2).to_ascii_uppercase())
            .ok_or_else(|| refuse("is not in the file"))?;
        pen.spend(block.values.len())?;
        if block.has_flag(4)? {
            return Err(refuse("is in another file; bind it to this one"));
        }
        let placed = pen.transform
            * curves::plane(insert)?
            * DAffine2::from_angle_translation(
                insert.number_or(50, 0.0)?.to_radians(),
                insert.point(10)?,
            );
        let scale = DVec2::new(insert.number_or(41, 1.0)?, insert.number_or(42, 1.0)?);
        let base = DVec2::new(block.number_or(10, 0.0)?, block.number_or(20, 0.0)?);
        let pitch = DVec2::new(insert.number_or(44, 0.0)?, insert.number_or(45, 0.0)?);
        let [columns, rows] = [insert.number_or(70, 1.0)?, insert.number_or(71, 1.0)?]
            .map(|count| (count as u32).max(1));
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            pen.spend(1)?;
            let offset = pitch * DVec2::new(column.into(), row.into()) - scale * base;
            pen.transform = placed * DAffine2::from_scale_angle_translation(scale, 0.0, offset);
            self.draw(entities, layer, depth + 1, pen)?;
        }
        Ok(())
    }
}
