//! The gRPC edge: wire types in and out, streams, admission, access and metrics.

mod access;
mod admission;
mod call;
mod caller;
pub mod engine;
mod listen;
mod metrics;
mod replays;
mod services;
pub mod settings;
mod solve;
pub mod wire;

pub use access::read_tokens;
pub use listen::{serve, stop_signal};
