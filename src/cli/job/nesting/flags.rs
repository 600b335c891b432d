//! The flags that describe a nesting job.

use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;

use super::lists::{ListFlags, is_list};
use crate::cli::job::drawings::Reading;
use crate::cli::job::lengths::{Supply, length, sides, supply, worksheet};
use crate::formats::number::Measure;
use crate::formats::unit::Unit;

#[derive(Args)]
#[command(next_help_heading = "Job", group = clap::ArgGroup::new("stock").args(["strip_width", "sheet"]))]
pub struct NestingFlags {
    /// DXF or SVG drawings, each with the number of times to cut all that it shows; or a parts list in
    /// CSV or a workbook, with the columns file, quantity, material, rotation and priority
    #[arg(long, value_name = "FILE[:QUANTITY]", value_parser = parts, num_args = 1.., required_unless_present = "file", conflicts_with = "file", requires = "stock")]
    pub(super) parts: Vec<(PathBuf, u32)>,
    /// The quantity of one part, by the id that is echoed
    #[arg(long, value_name = "ID=N", value_parser = figure::<u32>)]
    pub(super) quantity: Vec<(String, u32)>,
    /// Copies of one part beyond its quantity fill gaps, up to this many in all
    #[arg(long, value_name = "ID=N", value_parser = figure::<u32>)]
    pub(super) max_quantity: Vec<(String, u32)>,
    /// A partial plan leaves out the parts of a lower priority first [default: 0]
    #[arg(long, value_name = "ID=N", value_parser = figure::<i32>)]
    pub(super) priority: Vec<(String, i32)>,
    /// Nest on a strip this wide
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    pub(super) strip_width: Option<Measure>,
    /// Nest on sheets: LENGTHxWIDTH or the drawing of a remnant, then [:QUANTITY[:COST]]; or a sheet list
    #[arg(long, value_name = "SHEET", value_parser = sheet)]
    pub(super) sheet: Vec<Supply<[Measure; 2]>>,
    /// The least distance between parts
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    pub(super) spacing: Option<Measure>,
    /// The least distance from a part to an edge
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    pub(super) margin: Option<Measure>,
    /// What is left of a sheet is a remnant to keep where a square of this side fits
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    pub(super) min_remnant: Option<Measure>,
    /// The angles by which parts may be turned, such as 0,90,180,270 [default: 0]
    #[arg(long, value_name = "DEGREES", value_delimiter = ',')]
    pub(super) rotations: Vec<f64>,
    /// Parts may be turned by any angle
    #[arg(long, conflicts_with = "rotations")]
    pub(super) free_rotation: bool,
    /// Parts may be mirrored
    #[arg(long)]
    pub(super) allow_mirror: bool,
    /// No part may lie in another's hole
    #[arg(long)]
    pub(super) keep_holes_empty: bool,
    /// The unit of the plan, and of every length that states none [default: mm]
    #[arg(long, conflicts_with = "file")]
    pub(super) unit: Option<Unit>,
    #[command(flatten)]
    pub(super) reading: Reading,
    #[command(flatten)]
    pub(super) lists: ListFlags,
}

fn parts(text: &str) -> Result<(PathBuf, u32), String> {
    if is_worksheet(text) {
        return Ok((text.into(), 1));
    }
    match supply::<()>(text, |_| Err(String::new()))? {
        Supply { size: Err(path), quantity, cost: None } => Ok((path, quantity.unwrap_or(1))),
        _ => Err("write FILE or FILE:QUANTITY".into()),
    }
}

fn figure<T: FromStr>(text: &str) -> Result<(String, T), &'static str> {
    let parsed =
        text.rsplit_once('=').and_then(|(id, figure)| Some((id.to_owned(), figure.parse().ok()?)));
    parsed.ok_or("write ID=N, as in bracket=12")
}

fn sheet(text: &str) -> Result<Supply<[Measure; 2]>, String> {
    if is_worksheet(text) {
        return Ok(Supply { size: Err(text.into()), quantity: None, cost: None });
    }
    match supply(text, sides)? {
        Supply { size: Err(path), quantity, cost }
            if is_list(&path) && (quantity.is_some() || cost.is_some()) =>
        {
            Err("a list has its own quantities and costs".into())
        }
        given => Ok(given),
    }
}

/// Whether it is `FILE#NAME`, of a list that exists.
fn is_worksheet(text: &str) -> bool {
    matches!(worksheet(text.as_ref()), (file, Some(_)) if file.exists() && is_list(file))
}
