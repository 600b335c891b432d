//! Branch, cut and price on Gilmore and Gomory's model, which has one variable for each pattern.
//!
//! Floating point steers everything and proves nothing: each bound comes from [`certificate`], in
//! integers. Proofs range over plans with no surplus that the rules do not force, which always
//! include a cheapest one.

pub mod aggregated_bound;
mod branching;
mod certificate;
mod column_generation;
mod column_management;
mod cuts;
mod dive;
pub mod duals;
mod frontier;
mod master;
mod parameters;
pub mod price_step;
mod pricing;
mod rank_one;
pub mod root;
mod rows;
pub mod subproblem;
pub mod tree;
mod waste_limit;

use super::bounds::SharedBounds;
use crate::linear::memo::Memo;
use crate::linear::model::Problem;
use crate::search::Search;

/// What the threads of one search share.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub bounds: &'a SharedBounds<'a>,
    pub memo: &'a Memo<'a>,
    pub search: &'a Search,
}
