//! Lengths cut from bars: the job, the plan, its checker, and the solvers.

pub mod job;
pub mod plan;
pub mod problem;
pub mod units;
