//! The job and the plan as callers see them, and the same two in the searches' terms.

pub mod job;
pub mod plan;
pub mod repair;

mod container;
mod given;
mod misfit;
mod part_type;
mod pose;
mod prepared;
mod rotations;
mod solution;

pub use container::Container;
pub use given::take_repeats;
pub use misfit::{cannot_fit, fits_nowhere, sure_area};
pub use part_type::{PartType, Resolution};
pub use pose::{PoseChoice, turns_finely};
pub use prepared::{Model, tolerance};
pub use rotations::complete_lists;
pub use solution::{Layout, Placement, Score, Solution};
