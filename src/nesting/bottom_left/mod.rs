//! Fills stock largest part first, each in the leftmost gap that takes it, holes included.
//!
//! `filler` says which kinds are tried where, `gaps` finds a place for one, and `pace` fits the work to
//! the time.

mod filler;
mod gaps;
mod pace;
mod raster;

use filler::Filler;
use gaps::{Gaps, Probes};
pub use pace::Care;
use pace::Pace;

use super::arrangement::Arrangement;
use super::columns;
use super::lattice::Lattice;
use super::model::Model;
use super::sheets::{self, Demand};
use crate::search::Budget;

/// With `care`, or less where time is short. `lattices` are by kind, or none at all. What is left when
/// `budget` ends goes into columns.
pub fn arrange(
    model: &Model,
    lattices: &[Option<Lattice>],
    care: Care,
    budget: &Budget,
) -> Arrangement {
    let mut pace = Pace::new(care, budget);
    let mut probes = Probes::new(model);
    let fill = |stock: usize, demand: &Demand, is_optional: bool| {
        // Looking for gaps would first prepare an irregular sheet's shape, for nothing.
        if budget.is_stopped() {
            return columns::fill(model, stock, model.stocks[stock].room.min.x, demand.remaining());
        }
        if is_optional && pace.is_hurried() {
            return Vec::new();
        }
        let gaps = Gaps::new(model, stock, &mut probes, budget);
        Filler::new(model, stock, gaps, demand, lattices).fill(&mut pace)
    };
    sheets::build(model, |kind| model.kinds[kind].size, fill)
}
