//! The built binary, called through real sockets as a client of the contract would call it.

mod access;
mod command_line;
mod load;
mod nesting;
mod plans;
mod refusals;
mod replicas;
mod retries;
mod setups;
mod shop_floor;
mod solving;
mod streams;
mod support;
