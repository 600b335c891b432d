//! A panel job from panel lists, sheet lists and flags.

mod rows;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::Origins;
use super::lengths::{Supply, Units, length, list_or_size, sides, worksheet};
use super::list_flags::ListFlags;
use crate::api::proto;
use crate::formats::list::{self, Entry, Face, Kind, List};
use crate::formats::number::{DecimalMark, Measure};
use crate::formats::unit::Unit;
use rows::Source;

#[derive(Args)]
#[command(next_help_heading = "Job")]
pub struct PanelFlags {
    /// A panel list in CSV, TSV or a workbook, where FILE#NAME picks a worksheet; or LENGTHxWIDTH[:QUANTITY]
    #[arg(long, value_name = "PANELS", value_parser = panels, required_unless_present = "file", conflicts_with = "file", requires = "sheet")]
    panels: Vec<Supply<[Measure; 2]>>,
    /// LENGTHxWIDTH[:QUANTITY[:COST]], or a sheet list
    #[arg(long, value_name = "SHEET", value_parser = sheets, conflicts_with = "file")]
    sheet: Vec<Supply<[Measure; 2]>>,
    /// The unit of the plan, and of every length that states none: mm, cm, m, in or ft
    #[arg(long, conflicts_with = "file")]
    unit: Option<Unit>,
    /// Panels may be turned, but for those whose grain a list gives
    #[arg(long)]
    allow_rotation: bool,
    /// The width of the saw cut
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    kerf: Option<Measure>,
    /// Lost at each of the four edges of a sheet, its saw cut included
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    trim: Option<Measure>,
    /// Another trim for the left edge
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    trim_left: Option<Measure>,
    /// Another trim for the right edge
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    trim_right: Option<Measure>,
    /// Another trim for the bottom edge
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    trim_bottom: Option<Measure>,
    /// Another trim for the top edge
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    trim_top: Option<Measure>,
    /// How often the direction of the cuts may change, plus one [default: no limit]
    #[arg(long, value_name = "N")]
    max_stages: Option<u32>,
    /// No panel may be trimmed to size after the last stage
    #[arg(long)]
    exact_stages: bool,
    /// The direction of the first cuts [default: either]
    #[arg(long, value_name = "DIRECTION")]
    first_stage: Option<Direction>,
    /// A leftover with both sides this long is a remnant to keep
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    min_remnant: Option<Measure>,
    #[command(flatten)]
    lists: ListFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Direction {
    /// Rip cuts, along the sheet's length
    Lengthwise = proto::Direction::Lengthwise as isize,
    /// Cross cuts
    Crosswise = proto::Direction::Crosswise as isize,
}

fn sheets(text: &str) -> Result<Supply<[Measure; 2]>, String> {
    list_or_size(text, sides)
}

fn panels(text: &str) -> Result<Supply<[Measure; 2]>, String> {
    match sheets(text)? {
        Supply { cost: Some(_), .. } => Err("a panel has no cost".into()),
        given => Ok(Supply { quantity: given.quantity.or(Some(1)), ..given }),
    }
}

impl PanelFlags {
    pub fn inputs(&self) -> Vec<&Path> {
        let lists =
            self.panels.iter().chain(&self.sheet).filter_map(|given| given.size.as_ref().err());
        lists.map(|path: &PathBuf| worksheet(path).0).collect()
    }

    /// Builds the job unless a file has given it, and then applies the rules.
    pub fn apply(
        &self,
        job: &mut Option<proto::PanelJob>,
        mark: Option<DecimalMark>,
        origins: &mut Origins,
    ) -> Result<()> {
        let (job, units) = match job {
            Some(job) => {
                job.panels.iter_mut().for_each(|panel| panel.allow_rotation |= self.allow_rotation);
                let units = Units::fixed(job.unit.parse().ok());
                (job, units)
            }
            None if self.panels.is_empty() => return Ok(()),
            None => {
                let (built, units) = self.build(mark, origins)?;
                (job.insert(built), units)
            }
        };
        let mut rules = job.rules.unwrap_or_default();
        units.set("--kerf", self.kerf, &mut rules.kerf)?;
        for (flag, own, trim) in [
            ("--trim-left", self.trim_left, &mut rules.trim_left),
            ("--trim-right", self.trim_right, &mut rules.trim_right),
            ("--trim-bottom", self.trim_bottom, &mut rules.trim_bottom),
            ("--trim-top", self.trim_top, &mut rules.trim_top),
        ] {
            units.set("--trim", self.trim, trim)?;
            units.set(flag, own, trim)?;
        }
        units.set("--min-remnant", self.min_remnant, &mut rules.min_remnant_size)?;
        rules.max_stages = self.max_stages.unwrap_or(rules.max_stages);
        rules.exact_stages |= self.exact_stages;
        rules.first_stage =
            self.first_stage.map_or(rules.first_stage, |direction| direction as i32);
        job.rules = Some(rules).filter(|rules| *rules != Default::default());
        Ok(())
    }

    fn build(
        &self,
        mark: Option<DecimalMark>,
        origins: &mut Origins,
    ) -> Result<(proto::PanelJob, Units)> {
        let sources = |given: &[Supply<_>], kind| {
            given.iter().map(|given| self.source(given, kind, mark)).collect::<Result<Vec<_>>>()
        };
        let (panels, sheets) =
            (sources(&self.panels, Kind::Orders)?, sources(&self.sheet, Kind::Stock)?);
        let rules = [
            self.kerf,
            self.trim,
            self.trim_left,
            self.trim_right,
            self.trim_bottom,
            self.trim_top,
            self.min_remnant,
        ];
        let stated = panels.iter().chain(&sheets).map(|source| source.list.unit);
        let units = Units::chosen(self.unit, stated, &rules);
        Ok((rows::job(panels, sheets, units, self.allow_rotation, origins)?, units))
    }

    fn source(
        &self,
        given: &Supply<[Measure; 2]>,
        kind: Kind,
        decimal_mark: Option<DecimalMark>,
    ) -> Result<Source> {
        let flag = if kind == Kind::Orders { "--panels" } else { "--sheet" };
        let path = match &given.size {
            Err(path) => path,
            Ok([length, width]) => {
                let entry = Entry {
                    length: length.value,
                    quantity: given.quantity,
                    cost: given.cost,
                    ..Entry::default()
                };
                let face = Face {
                    width: Units::fixed(length.unit).convert(flag, *width)?,
                    ..Face::default()
                };
                return Ok(Source {
                    name: flag.into(),
                    list: List { entries: vec![entry], unit: length.unit },
                    faces: vec![face],
                });
            }
        };
        let (list, faces) =
            self.lists.read(list::read_panels, path, kind, self.unit, decimal_mark)?;
        Ok(Source { name: path.display().to_string(), list, faces })
    }
}
