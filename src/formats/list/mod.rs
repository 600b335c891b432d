//! Cut lists and stock lists, as spreadsheets and design programs save them.
//!
//! A file becomes a `table` of cells, and its `header` is found. Each `column` gets a role from its
//! `title` and from what it holds, and the `body` is sorted into items and other rows. All of that,
//! with `numbers` and `material`, suits any kind of list. What a list of bars wants is in `bars`,
//! and what a list of panels wants beyond that in `bars::panels`.
//!
//! Every row is read, refused with its number, or named in a note, and so is every column.

mod bars;
mod body;
mod column;
mod header;
mod material;
mod numbers;
mod supply;
mod table;
#[cfg(test)]
pub(super) mod tests;
mod title;
mod vocabulary;

pub use bars::{Drawn, Rotation, read_drawings};
pub use bars::{Entry, Face, Grain, Kind, List, Mapping, Options, read, read_panels};
pub use material::{Material, Spellings};
pub use supply::Demand;
