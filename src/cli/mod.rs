//! The command line: arguments in, text and an exit code out.

mod readable;
mod serve;
mod solve;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::server::settings::Settings;

/// Plans how to cut orders from stock, with proven bounds
#[derive(Parser)]
#[command(name = "kidori", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve gRPC until SIGTERM or Ctrl-C
    Serve(Box<Settings>),
    /// Solve one request, without a server
    #[command(subcommand)]
    Solve(solve::Command),
}

/// How a command ended. Scripts rely on these numbers.
#[derive(Clone, Copy, Debug)]
enum Exit {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Infeasible = 3,
    NoPlan = 4,
}

/// An error, and the exit code that it earns.
struct Failure(Exit, anyhow::Error);

impl<E: Into<anyhow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(Exit::Failed, error.into())
    }
}

/// Runs the `kidori` command with this process's arguments.
pub fn main() -> ExitCode {
    let ended = match Arguments::parse().command {
        Command::Serve(settings) => serve::run(&settings),
        Command::Solve(command) => solve::run(command),
    };
    let exit = ended.unwrap_or_else(|Failure(exit, error)| {
        let lines: Vec<String> = format!("{error:#}").lines().map(readable::plain).collect();
        eprintln!("error: {}", lines.join("\n"));
        exit
    });
    ExitCode::from(exit as u8)
}
