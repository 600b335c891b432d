//! The methods of Umetani, Yagiura and Ibaraki's two papers, as docs/papers.md describes them.

mod candidates;
pub mod iterated;
mod least_squares;
pub mod lp_search;
mod neighbours;
