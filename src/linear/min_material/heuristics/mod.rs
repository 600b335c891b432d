//! Primal heuristics for the jobs on which the tree is slow to find good plans. They prove nothing.

pub mod aggregation;
mod ejection;
mod leftovers;
pub mod neighbourhood;
mod parameters;
pub mod tight_jobs;
pub mod walks;
