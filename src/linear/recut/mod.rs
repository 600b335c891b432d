//! Ways to cut a few patterns' pieces anew, for the searches that save setups.
//!
//! [`ruin`] takes patterns out of a [`draft`]. [`beam`] then picks one pattern and its repeat after
//! another, which finds the tight patterns that least material needs. [`assignment`] is told all the
//! repeats and deals the pieces out to them, which finds the coincidences that few patterns need.
//! [`dive`] steers by an LP, for jobs with no waste to spare. [`exhaustive`] runs the assignment on every
//! set of repeats, and so proves small problems. [`peeling`] reads the repeats off the quantities.

pub mod assignment;
pub mod beam;
pub mod dive;
pub mod draft;
pub mod exhaustive;
mod parameters;
pub mod peeling;

pub mod repeats;
pub mod ruin;
pub mod sampling;
