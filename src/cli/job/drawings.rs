//! Reads drawings as the flags say, and names and describes their shapes.

use std::path::Path;

use anyhow::Result;
use clap::Args;

use super::encoding;
use super::lengths::{Units, length};
use crate::cli::files;
use crate::formats::display::{counted, rounded};
use crate::formats::drawing::{self, Drawing};
use crate::formats::number::Measure;
use crate::formats::text::Encoding;
use crate::formats::unit::Unit;
use crate::nesting::job::Polygon;

#[derive(Args)]
#[command(next_help_heading = "Reading drawings")]
pub struct Reading {
    /// What 1 in the drawings stands for, whatever they say: mm, cm, m, in, ft, pt or px
    #[arg(long, value_name = "UNIT")]
    drawing_unit: Option<Unit>,
    /// Join loose ends this far apart [default: 1/10,000 of the drawing, at most 0.05 mm]
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    pub tolerance: Option<Measure>,
    /// Read only these layers
    #[arg(long, value_name = "NAME")]
    layer: Vec<String>,
    /// Leave out these layers
    #[arg(long, value_name = "NAME")]
    skip_layer: Vec<String>,
    /// Leave out lines that do not close, such as bend lines
    #[arg(long)]
    skip_open: bool,
    /// For text in a code page that the file does not name
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
}

impl Reading {
    pub fn read(&self, path: &Path, units: Units) -> Result<Drawing> {
        let options = drawing::Options {
            unit: units.unit,
            drawing_unit: self.drawing_unit,
            tolerance: self
                .tolerance
                .map(|length| units.convert("--tolerance", length))
                .transpose()?,
            layers: self.layer.clone(),
            skipped_layers: self.skip_layer.clone(),
            skip_open: self.skip_open,
            encoding: self.encoding,
        };
        files::read(path, |bytes, notes| drawing::read(bytes, &options, notes))
    }
}

/// Each shape with its copies, under the file's name, numbered if there are several.
pub fn named<'a>(
    path: &'a Path,
    drawing: &'a Drawing,
) -> impl Iterator<Item = (String, &'a Polygon, u32)> {
    let stem = path
        .file_stem()
        .filter(|&stem| stem != "-")
        .map_or("part".into(), |stem| stem.to_string_lossy());
    drawing.shapes.iter().zip(1..).map(move |((shape, copies), number): (_, usize)| {
        (
            if drawing.shapes.len() > 1 { format!("{stem}-{number}") } else { stem.to_string() },
            shape,
            *copies,
        )
    })
}

pub fn describe(shape: &Polygon, unit: &str) -> String {
    let [length, width] = drawing::size(shape).map(|side| rounded(side, 3));
    let holes = match shape.holes.len() {
        0 => String::new(),
        holes => format!(", {}", counted(holes as u64, "hole")),
    };
    format!("{length} x {width} {unit}").trim_end().to_owned() + &holes
}
