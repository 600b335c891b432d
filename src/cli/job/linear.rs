//! A linear job from cut lists, stock lists and flags.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::Origins;
use super::lengths::{Supply, Units, length, list_or_size, worksheet};
use super::list_flags::ListFlags;
use super::lists::{self, Source};
use crate::api::proto;
use crate::formats::list::{self, Entry, Kind, List};
use crate::formats::number::{DecimalMark, Measure};
use crate::formats::unit::Unit;

#[derive(Args)]
#[command(next_help_heading = "Job")]
pub struct LinearFlags {
    /// A cut list in CSV, TSV, XLSX, XLS or ODS; FILE#NAME picks a worksheet
    #[arg(
        long,
        value_name = "FILE",
        required_unless_present = "file",
        conflicts_with = "file",
        requires = "stock"
    )]
    orders: Vec<PathBuf>,
    /// LENGTH[:QUANTITY[:COST]], or a stock list
    #[arg(long, value_name = "STOCK", value_parser = stock, conflicts_with = "file")]
    stock: Vec<Supply<Measure>>,
    /// The unit of the plan, and of every length that states none: mm, cm, m, in or ft
    #[arg(long, conflicts_with = "file")]
    unit: Option<Unit>,
    /// The width of the saw cut
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    kerf: Option<Measure>,
    /// Lost at the start of each bar
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    trim_start: Option<Measure>,
    /// Lost at the end of each bar
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    trim_end: Option<Measure>,
    /// The most pieces in a pattern
    #[arg(long, value_name = "N")]
    max_pieces: Option<u32>,
    /// No pattern may leave more
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    max_leftover: Option<Measure>,
    /// A leftover this long is a remnant to keep
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    min_remnant: Option<Measure>,
    /// A leftover is at most this long, or else a remnant
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    max_scrap: Option<Measure>,
    /// The most different lengths in a pattern
    #[arg(long, value_name = "N")]
    max_lengths: Option<u32>,
    /// No pattern is cut fewer times
    #[arg(long, value_name = "N")]
    min_repeat: Option<u32>,
    /// The order of the patterns [default: those of urgent orders first]
    #[arg(long, value_name = "ORDER")]
    sequence: Option<Sequence>,
    /// More pieces may be cut than were ordered
    #[arg(long)]
    allow_overrun: bool,
    #[command(flatten)]
    lists: ListFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sequence {
    /// The fewest stacks at the machine
    FewestOpenOrders = proto::Sequence::FewestOpenOrders as isize,
    /// Also orders the cuts in each pattern
    FewestKnifeMoves = proto::Sequence::FewestKnifeMoves as isize,
}

fn stock(text: &str) -> Result<Supply<Measure>, String> {
    list_or_size(text, |text| length(text).map_err(|problem| format!(", and {problem}")))
}

impl LinearFlags {
    pub fn inputs(&self) -> Vec<&Path> {
        let lists = self.stock.iter().filter_map(|stock| stock.size.as_ref().err());
        self.orders.iter().chain(lists).map(|path| worksheet(path).0).collect()
    }

    /// Builds the job unless a file has given it, and then applies the rules.
    pub fn apply(
        &self,
        job: &mut Option<proto::LinearJob>,
        mark: Option<DecimalMark>,
        origins: &mut Origins,
    ) -> Result<()> {
        let (job, units) = match job {
            Some(job) => {
                let units = Units::fixed(job.unit.parse().ok());
                (job, units)
            }
            None if self.orders.is_empty() => return Ok(()),
            None => {
                let (built, units) = self.build(mark, origins)?;
                (job.insert(built), units)
            }
        };
        let mut rules = job.rules.unwrap_or_default();
        units.set("--kerf", self.kerf, &mut rules.kerf)?;
        units.set("--trim-start", self.trim_start, &mut rules.trim_start)?;
        units.set("--trim-end", self.trim_end, &mut rules.trim_end)?;
        units.set("--max-leftover", self.max_leftover, &mut rules.max_leftover)?;
        units.set("--min-remnant", self.min_remnant, &mut rules.min_remnant_length)?;
        rules.max_pieces_per_pattern = self.max_pieces.unwrap_or(rules.max_pieces_per_pattern);
        units.set("--max-scrap", self.max_scrap, &mut rules.max_scrap)?;
        rules.max_lengths_per_pattern = self.max_lengths.unwrap_or(rules.max_lengths_per_pattern);
        rules.min_repeat = self.min_repeat.unwrap_or(rules.min_repeat);
        rules.sequence = self.sequence.map_or(rules.sequence, |sequence| sequence as i32);
        rules.allow_overrun |= self.allow_overrun;
        job.rules = Some(rules).filter(|rules| *rules != Default::default());
        Ok(())
    }

    fn build(
        &self,
        mark: Option<DecimalMark>,
        origins: &mut Origins,
    ) -> Result<(proto::LinearJob, Units)> {
        let orders: Vec<Source> = self
            .orders
            .iter()
            .map(|path| self.list(path, Kind::Orders, mark))
            .collect::<Result<_>>()?;
        let stock = self.stock.iter().map(|stock| match &stock.size {
            Err(path) => self.list(path, Kind::Stock, mark),
            Ok(length) => {
                let entry = Entry {
                    length: length.value,
                    quantity: stock.quantity,
                    cost: stock.cost,
                    ..Entry::default()
                };
                Ok(("--stock".into(), List { entries: vec![entry], unit: length.unit }))
            }
        });
        let stock: Vec<Source> = stock.collect::<Result<_>>()?;
        let rules = [
            self.kerf,
            self.trim_start,
            self.trim_end,
            self.max_leftover,
            self.min_remnant,
            self.max_scrap,
        ];
        let stated = orders.iter().chain(&stock).map(|(_, list)| list.unit);
        let units = Units::chosen(self.unit, stated, &rules);
        Ok((lists::job(orders, stock, units, origins)?, units))
    }

    fn list(&self, path: &Path, kind: Kind, decimal_mark: Option<DecimalMark>) -> Result<Source> {
        let list = self.lists.read(list::read, path, kind, self.unit, decimal_mark)?;
        Ok((path.display().to_string(), list))
    }
}
