//! Bottom-left fill: the largest part first, each in the leftmost gap that takes it, holes
//! included. A part is placed only where the layout builder has measured it to be free.
//!
//! `filler` says which part types are tried where, `gaps` finds a place for one, and `pace` fits
//! the work to the time. `portions` divides a job of thousands of parts.

mod completion;
mod filler;
mod gaps;
mod pace;
mod parameters;
mod portions;
mod raster;
mod top_up;

pub use completion::Completion;
use filler::Filler;
use gaps::{Gaps, Probes};
pub use pace::Breadth;
use pace::Pace;
pub use portions::Portions;
pub use top_up::{Limits, TopUp};

use super::sequential::{self, Demand};
use super::{lattice::Lattice, shelves};
use crate::nesting::model::{Layout, Model, Placement, Solution};
use crate::search::Budget;

/// Fills with the given `breadth`, or less where time is short. `lattices` has an entry for each
/// part type, or is empty. What is left when `budget` ends goes into shelves.
pub fn arrange(
    model: &Model,
    lattices: &[Option<Lattice>],
    breadth: Breadth,
    budget: &Budget,
) -> Solution {
    let order = sequential::by_rank(model, |part_type| model.part_types[part_type].size);
    let fill = fill(model, lattices, Pace::new(breadth, budget), budget);
    sequential::build(model, Solution::default(), order, fill)
}

/// Adds what `start` lacks, the highest priority first: in its gaps, and then on further sheets.
pub fn complete(model: &Model, start: &Solution, budget: &Budget) -> Solution {
    let mut top_up = TopUp::new(model, start.missing(model), budget);
    let mut layouts = Vec::new();
    for layout in &start.layouts {
        for (repeat, added) in top_up.spread(layout, &Limits::NONE) {
            let parts = [&layout.parts[..], &added].concat();
            layouts.push(Layout { container: layout.container, repeat, parts });
        }
    }
    let order = sequential::by_priority(model, |part_type| model.part_types[part_type].size);
    let fill = fill(model, &[], Pace::new(Breadth::USUAL, budget), budget);
    sequential::build(model, Solution { layouts }, order, fill)
}

/// What fills one container after another for [`sequential`].
fn fill<'a>(
    model: &'a Model<'a>,
    lattices: &'a [Option<Lattice>],
    mut pace: Pace<'a>,
    budget: &'a Budget,
) -> impl FnMut(usize, &Demand, bool) -> Vec<Placement> {
    let mut probes = Probes::new(model);
    move |container: usize, demand: &Demand, is_optional: bool| {
        // Looking for gaps would first prepare an irregular sheet's shape, for nothing.
        if budget.is_stopped() {
            return shelves::fill(
                model,
                container,
                model.room(container).min.x,
                demand.remaining(),
            );
        }
        if is_optional && pace.is_hurried() {
            return Vec::new();
        }
        let gaps = Gaps::new(model, container, &mut probes, budget);
        Filler::new(model, container, gaps, demand, lattices).fill(&mut pace)
    }
}
