//! Kidori plans how to cut orders from stock.

mod cache;
mod linear;
mod search;
