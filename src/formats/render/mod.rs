//! Checked plans as cut sheets, drawings, spreadsheets and machine files.
//!
//! Users' text reaches a file only through maud, which escapes it, `csv::text` or `dxf::text`.

mod allowance;
mod bar;
mod chart;
mod csv;
mod cut_sheet;
mod dxf;
mod label;
mod layout;
mod markup;
mod nest_sheet;
mod nest_table;
mod page;
pub mod panels;

use super::number::DecimalMark;
use crate::linear::check::Summary;
use crate::{linear, nesting};
pub use allowance::Allowance;
pub use dxf::{DrawingKind, REMNANTS_LAYER, kind_of};

/// All the files of one plan.
const MOST_BYTES: usize = 256 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Html,
    Svg,
    Csv(DecimalMark),
    Dxf,
}

#[derive(Clone, Copy)]
pub struct Heading<'a> {
    pub title: &'a str,
    pub notes: &'a [String],
}

/// A cutting plan that has passed the checker.
#[derive(Clone, Copy)]
pub struct Cuts<'a> {
    pub job: &'a linear::job::Job,
    pub plan: &'a linear::plan::Plan,
    pub summary: &'a Summary,
    /// The patterns and the cost of the other plans that were on offer.
    pub tradeoff: &'a [(usize, f64)],
}

/// A nesting plan that has passed the checker.
#[derive(Clone, Copy)]
pub struct Nest<'a> {
    pub job: &'a nesting::job::Job,
    pub plan: &'a nesting::plan::Plan,
    pub utilization: f64,
}

pub struct File {
    /// The layout that it shows, if it shows only one.
    pub layout: Option<usize>,
    pub content: String,
}

#[derive(Debug, thiserror::Error)]
pub enum RenderError {
    #[error("DXF is for nested layouts; a cutting plan comes as HTML, SVG or CSV")]
    NoLinearDxf,
    #[error("the plan would take more than {} MiB in this format", MOST_BYTES >> 20)]
    TooLarge,
    #[error("the time or the memory ran out")]
    Stopped,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Html => "html",
            Self::Svg => "svg",
            Self::Csv(_) => "csv",
            Self::Dxf => "dxf",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Html => "text/html; charset=utf-8",
            Self::Svg => "image/svg+xml",
            Self::Csv(_) => "text/csv; charset=utf-8",
            Self::Dxf => "image/vnd.dxf",
        }
    }
}

pub fn cuts(cuts: Cuts, format: Format, heading: Heading) -> Result<Vec<File>, RenderError> {
    let content = match format {
        Format::Html => cut_sheet::page(cuts, heading)?,
        Format::Svg => bar::drawing(cuts, heading)?,
        Format::Csv(mark) => csv::cuts(cuts, mark)?,
        Format::Dxf => return Err(RenderError::NoLinearDxf),
    };
    Ok(vec![File { layout: None, content }])
}

pub fn nest(nest: Nest, format: Format, heading: Heading) -> Result<Vec<File>, RenderError> {
    let whole = |content| Ok(vec![File { layout: None, content }]);
    let draw = match format {
        Format::Html => return whole(nest_sheet::page(nest, heading)?),
        Format::Csv(mark) => return whole(nest_table::file(nest, mark)?),
        Format::Svg => layout::drawing,
        Format::Dxf => dxf::drawing,
    };
    let mut files = Vec::new();
    let mut bytes = 0;
    let labels = label::Labels::new(nest.job);
    for index in 0..nest.plan.layouts.len() {
        let content = draw(layout::View::new(nest, index, &labels))?;
        bytes += content.len();
        within_limit(bytes)?;
        files.push(File { layout: Some(index), content });
    }
    Ok(files)
}

/// Every renderer calls this as its text grows, so this is also where a rendering stops early.
fn within_limit(bytes: usize) -> Result<(), RenderError> {
    if bytes > MOST_BYTES {
        return Err(RenderError::TooLarge);
    }
    Allowance::cover(bytes).map_err(|_| RenderError::Stopped)
}

/// Joins pieces of a file, and stops as soon as they are too many.
fn joined(pieces: impl IntoIterator<Item = String>) -> Result<String, RenderError> {
    pieces.into_iter().try_fold(String::new(), |whole, piece| {
        within_limit(whole.len() + piece.len()).map(|()| whole + &piece)
    })
}
