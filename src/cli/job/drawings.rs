//! Reads drawings as the flags say, and names and describes their shapes.

use std::path::Path;

use anyhow::Result;
use clap::Args;

use super::encoding;
use super::lengths::{Units, length};
use crate::api::{proto, read_drawing};
use crate::cli::files;
use crate::formats::display::{counted, rounded};
use crate::formats::drawing::{self, Drawing, Shape, colour};
use crate::formats::number::Measure;
use crate::formats::render;
use crate::formats::text::Encoding;
use crate::formats::unit::Unit;
use crate::search::Budget;

const NO_REMNANTS_NOTE: &str = "this layout has no remnants, so all of it is read as sheets, with its \
    parts as defects; --min-remnant gives a plan its remnants";

#[derive(Args)]
#[command(next_help_heading = "Reading drawings")]
pub struct Reading {
    /// What 1 in the drawings stands for, whatever they say: mm, cm, m, in, ft, pt or px
    #[arg(long, value_name = "UNIT")]
    drawing_unit: Option<Unit>,
    /// Join loose ends this far apart [default: 0.3 mm]
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    pub tolerance: Option<Measure>,
    /// Read only these layers
    #[arg(long, value_name = "NAME")]
    layer: Vec<String>,
    /// Leave out these layers
    #[arg(long, value_name = "NAME")]
    skip_layer: Vec<String>,
    /// Cut these layers through, whatever their names suggest
    #[arg(long, value_name = "NAME")]
    cut_layer: Vec<String>,
    /// Keep these layers as markings, never as outlines or holes
    #[arg(long, value_name = "NAME")]
    mark_layer: Vec<String>,
    /// Leave out these colours, given as ff0000 or red
    #[arg(long, alias = "skip-color", value_name = "COLOUR", value_parser = colour)]
    skip_colour: Vec<u32>,
    /// Cut these colours through
    #[arg(long, alias = "cut-color", value_name = "COLOUR", value_parser = colour)]
    cut_colour: Vec<u32>,
    /// Keep these colours as markings
    #[arg(long, alias = "mark-color", value_name = "COLOUR", value_parser = colour)]
    mark_colour: Vec<u32>,
    /// A line across a part is an edge between two parts, and no bend
    #[arg(long)]
    shared_edges: bool,
    /// Leave out cuts that do not close
    #[arg(long)]
    skip_open: bool,
    /// Read outlines and holes alone
    #[arg(long)]
    skip_markings: bool,
    /// Read only the garment pieces of these sizes
    #[arg(long, value_name = "NAME")]
    size: Vec<String>,
    /// Read only the garment pieces of these fabrics
    #[arg(long, value_name = "NAME")]
    fabric: Vec<String>,
    /// For text in a code page that the file does not name
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

impl Reading {
    pub fn parts(&self, path: &Path, units: Units) -> Result<Drawing> {
        self.read(path, units, false)
    }

    /// Of a layout that we have drawn, only the remnants are read.
    pub fn remnants(&self, path: &Path, units: Units) -> Result<Drawing> {
        self.read(path, units, true)
    }

    fn read(&self, path: &Path, units: Units, remnant: bool) -> Result<Drawing> {
        let options = drawing::Options {
            unit: units.unit,
            drawing_unit: self.drawing_unit,
            tolerance: self
                .tolerance
                .map(|length| units.convert("--tolerance", length))
                .transpose()?,
            layers: self.layer.clone(),
            skipped_layers: self.skip_layer.clone(),
            cut_layers: self.cut_layer.clone(),
            marked_layers: self.mark_layer.clone(),
            skipped_colours: self.skip_colour.clone(),
            cut_colours: self.cut_colour.clone(),
            marked_colours: self.mark_colour.clone(),
            shared_edges: self.shared_edges,
            skip_open: self.skip_open,
            skip_markings: self.skip_markings || remnant,
            remnant,
            sizes: self.size.clone(),
            fabrics: self.fabric.clone(),
            encoding: self.encoding,
        };
        files::read(path, |bytes, notes| {
            let mut options = options;
            let may_be_layout = remnant && options.layers.is_empty();
            match may_be_layout.then(|| render::kind_of(bytes)) {
                Some(render::DrawingKind::LayoutWithRemnants) => {
                    options.layers = vec![render::REMNANTS_LAYER.into()];
                    options.cut_layers = options.layers.clone();
                }
                Some(render::DrawingKind::LayoutWithoutRemnants) => {
                    notes.push(NO_REMNANTS_NOTE.into())
                }
                Some(render::DrawingKind::Other) | None => {}
            }
            drawing::read(bytes, &options, &Budget::new(None, None), notes)
        })
    }
}

/// Each part under the file's name or its own, with a few words on it for the echo.
pub fn described(path: &Path, drawing: Drawing, unit: &str) -> Vec<(proto::Part, String)> {
    let stem = path.file_stem().filter(|&stem| stem != "-").unwrap_or_default();
    let descriptions: Vec<String> =
        drawing.shapes.iter().map(|shape| describe(shape, unit)).collect();
    read_drawing::parts(drawing, &stem.to_string_lossy()).into_iter().zip(descriptions).collect()
}

fn describe(shape: &Shape, unit: &str) -> String {
    let [length, width] = drawing::size(&shape.polygon).map(|side| rounded(side, 3));
    let holes = match shape.polygon.holes.len() {
        0 => String::new(),
        holes => format!(", {}", counted(holes as u64, "hole")),
    };
    format!("{length} x {width} {unit}").trim_end().to_owned() + &holes
}

/// The end of a part's line in the echo. Programs read what comes before it.
pub fn describe_markings(part: &proto::Part) -> String {
    let kept = if part.keep_holes_empty { ", for which its holes are kept empty" } else { "" };
    match part.markings.len() {
        0 => String::new(),
        count => format!(", with {}{kept}", counted(count as u64, "marking")),
    }
}
