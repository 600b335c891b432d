//! Ruin and recreate on the trees of cuts: the search for jobs with many different panels.

mod gaps;
mod packing;
mod sheet;
mod tuning;

pub use gaps::Frame;
pub use packing::Packing;
pub use sheet::{OpenSheet, Workspace};
