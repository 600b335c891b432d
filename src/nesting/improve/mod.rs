//! Improvement heuristics: they start from the incumbent and offer it better solutions.

pub mod sheets;

mod batches;
mod compaction;
mod nest;
mod parameters;
mod race;
mod separation;
mod shrinking;
mod window;

pub use batches::{Batching, MANY_COPIES};
pub use parameters::MOST_ITEMS;
pub use race::race;
pub use shrinking::minimise_overlap;
