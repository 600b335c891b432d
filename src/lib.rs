//! Kidori plans how to cut orders from stock.

mod cache;
mod linear;
mod search;

/// The solvers' insides, for the benchmarks. Not part of the stable interface.
#[cfg(feature = "internals")]
pub mod internals {
    pub use crate::cache::*;
    pub use crate::linear::*;
    pub use crate::search::*;
}
