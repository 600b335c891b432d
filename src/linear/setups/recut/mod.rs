//! Two ways to cut a few patterns' pieces anew.
//!
//! [`sequence`] picks one pattern and its repeat after another, which finds the tight patterns that
//! least material needs. [`assignment`] is told all the repeats and deals the pieces out to them,
//! which finds the coincidences that few patterns need.

pub mod assignment;
pub mod filling;
pub mod repeats;
pub mod sequence;
mod table;
