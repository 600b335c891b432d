//! Cut lists and drawings in; cut sheets and machine files out.
//!
//! Readers take bytes and touch neither the disk nor the network. What they pass over goes into a
//! note, and what they cannot be sure of is refused with its place in the file.

pub mod bpplib;
pub mod display;
pub mod drawing;
pub mod error;
pub mod jagua;
pub mod list;
pub mod number;
pub mod render;
pub mod text;
pub mod unit;

mod edge;
#[cfg(test)]
mod fuzz;
