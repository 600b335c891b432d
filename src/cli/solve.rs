//! `kidori solve`: one request through the same engine that the server uses.

use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow};
use clap::{Args, Subcommand};
use tokio_stream::StreamExt;
use tonic::{Code, Status};
use tonic_types::StatusExt;

use super::readable::Readable;
use super::{Exit, Failure};
use crate::server::engine::{self, Engine};
use crate::server::settings::{EngineSettings, duration};
use crate::server::stop_signal;
use crate::server::wire::{
    FixedPatterns, MinMaterial, MinPatterns, Nesting, SetupTradeoff, Variant, json, proto,
};

const LARGEST_FILE_BYTES: u64 = 256 << 20;

#[derive(Subcommand)]
#[command(after_help = "Example:\n  kidori solve min-material examples/house.json\n\n\
    Exit codes: 0 a plan, 1 a failure, 2 bad input, 3 an infeasible job, 4 no plan found in time.\n\
    Ctrl-C stops the search and prints the best plan.")]
pub enum Command {
    /// The cheapest plan, from one or several stock lengths
    MinMaterial(Arguments),
    /// The cheapest plan within a budget of setups
    FixedPatterns(Arguments),
    /// The plan with the fewest setups, then the cheapest
    MinPatterns(Arguments),
    /// What each setup saved costs in material
    SetupTradeoff(Arguments),
    /// Polygon parts on the shortest strip or the cheapest sheets
    Nesting(Arguments),
}

#[derive(Args)]
pub struct Arguments {
    /// The request in proto3 JSON, as for grpcurl, or - for standard input
    #[arg(value_name = "REQUEST.json")]
    request: PathBuf,
    /// Print the last response as JSON
    #[arg(long)]
    json: bool,
    /// Replaces the request's time limit, such as 30s or 5min
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
}

pub fn run(command: Command) -> Result<Exit, Failure> {
    match command {
        Command::MinMaterial(arguments) => solve::<MinMaterial>(&arguments),
        Command::FixedPatterns(arguments) => solve::<FixedPatterns>(&arguments),
        Command::MinPatterns(arguments) => solve::<MinPatterns>(&arguments),
        Command::SetupTradeoff(arguments) => solve::<SetupTradeoff>(&arguments),
        Command::Nesting(arguments) => solve::<Nesting>(&arguments),
    }
}

fn solve<V: Readable>(arguments: &Arguments) -> Result<Exit, Failure> {
    let path = &arguments.request;
    let request = read(path)
        .and_then(|bytes| json::parse::<V::Request>(&bytes))
        .with_context(|| path.display().to_string());
    let mut request = request.map_err(|error| Failure(Exit::BadInput, error))?;
    if let Some(time_limit) = arguments.time_limit {
        V::options_of(&mut request).get_or_insert_default().time_limit =
            Some(time_limit.try_into()?);
    }
    let settings = EngineSettings::solitary();
    let last =
        engine::runtime(&settings)?.block_on(last_response::<V>(&settings, request.clone()))?;
    let text = if arguments.json { json::format(&last)? } else { V::describe(&request, &last) };
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => return Err(error.into()),
        _ => {}
    }
    Ok(match V::progress_of(&last).map(proto::Progress::outcome) {
        Some(proto::Outcome::Infeasible) => Exit::Infeasible,
        Some(proto::Outcome::NoPlan) => Exit::NoPlan,
        _ => Exit::Done,
    })
}

fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.take(LARGEST_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    anyhow::ensure!(
        bytes.len() as u64 <= LARGEST_FILE_BYTES,
        "is larger than {} MiB",
        LARGEST_FILE_BYTES >> 20
    );
    Ok(bytes)
}

async fn last_response<V: Variant>(
    settings: &EngineSettings,
    mut request: V::Request,
) -> Result<V::Response, Failure> {
    V::options_of(&mut request).get_or_insert_default().final_only = true;
    let (engine, stop_signal) = (Engine::start(settings)?, stop_signal()?);
    let mut responses = engine.solve::<V>(tonic::Request::new(request)).await.map_err(failure)?;
    tokio::spawn(async move {
        stop_signal.await;
        engine.shut_down();
    });
    responses.next().await.context("the solve sent nothing")?.map_err(failure)
}

fn failure(status: Status) -> Failure {
    let exit = if status.code() == Code::InvalidArgument { Exit::BadInput } else { Exit::Failed };
    let fields = status
        .get_details_bad_request()
        .map(|details| details.field_violations)
        .unwrap_or_default();
    if fields.len() < 2 {
        return Failure(exit, anyhow!("{}", status.message()));
    }
    let lines: String =
        fields.iter().map(|field| format!("\n  {}: {}", field.field, field.description)).collect();
    Failure(exit, anyhow!("the request is malformed{lines}"))
}
