//! The flags that say how lists are read, for bars and for panels alike.

use std::path::Path;

use anyhow::Result;
use clap::Args;

use super::encoding;
use super::lengths::worksheet;
use crate::cli::files;
use crate::formats::error::ReadError;
use crate::formats::list::{Kind, Mapping, Options};
use crate::formats::number::DecimalMark;
use crate::formats::text::Encoding;
use crate::formats::unit::Unit;
use crate::search::Budget;

#[derive(Args)]
#[command(next_help_heading = "Reading lists")]
pub struct ListFlags {
    /// Where the list of pieces has length, quantity, id, material, priority, unit or enabled: a
    /// name, a number or none. Bars also have max-quantity, rank, substitutes and overrun-value, and
    /// panels have width and grain. Repeat material for each column that decides the stock
    #[arg(long, value_name = "FIELD=COLUMN")]
    order_column: Vec<Mapping>,
    /// The same for a list of stock or sheets, which can also have a cost, and for bars a remnant-value
    #[arg(long, value_name = "FIELD=COLUMN")]
    stock_column: Vec<Mapping>,
    /// Pass over rows that may be pieces but have no length, such as the plates of a weldment
    #[arg(long)]
    skip_incomplete: bool,
    /// The encoding of a text file, where the detected one is wrong
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
}

/// `list::read` or `list::read_panels`.
type Reader<T> = fn(&[u8], Kind, &Options, &Budget, &mut Vec<String>) -> Result<T, ReadError>;

impl ListFlags {
    /// `path` may end in `#WORKSHEET`.
    pub fn read<T>(
        &self,
        reader: Reader<T>,
        path: &Path,
        kind: Kind,
        unit: Option<Unit>,
        decimal_mark: Option<DecimalMark>,
    ) -> Result<T> {
        let (file, worksheet) = worksheet(path);
        let columns = match kind {
            Kind::Orders => &self.order_column,
            Kind::Stock => &self.stock_column,
        };
        let options = Options {
            columns: columns.clone(),
            encoding: self.encoding,
            decimal_mark,
            worksheet: worksheet.map(Into::into),
            unit,
            skip_incomplete: self.skip_incomplete,
        };
        let unlimited = Budget::new(None, None);
        files::read(file, |bytes, notes| reader(bytes, kind, &options, &unlimited, notes))
    }
}
