//! `kidori solve`: from arguments to a request, and from its last response to text and files.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow};
use clap::{Args, ValueEnum};
use tonic::{Code, Status};
use tonic_types::StatusExt;

use super::job::Origins;
use super::job::file::JobFile;
use super::output::Outputs;
use super::presentable::Presentable;
use super::remote::Remote;
use super::{Exit, Failure, files, readable, run};
use crate::api::json::Json;
use crate::api::{self, proto};
use crate::engine::duration;
use crate::search::Budget;

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct Common {
    /// A whole job: a request in proto3 JSON, BPPLIB text or jagua-rs JSON; - is standard input
    #[arg(value_name = "REQUEST.json", help_heading = None)]
    file: Option<PathBuf>,
    /// Such as 30s or 5min [default: 10s]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// Stop once the plan is proven within this share of the best, such as 0.01
    #[arg(long, value_name = "SHARE")]
    relative_gap: Option<f64>,
    /// Stop after this much work; with --threads 1, a run can be repeated exactly
    #[arg(long, value_name = "N")]
    work_limit: Option<u64>,
    /// At most this many [default: all CPUs]
    #[arg(long, value_name = "N")]
    threads: Option<u32>,
    /// For the search's random choices
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// One of the papers' methods instead of the default. Other kinds of solve have none
    #[arg(long)]
    method: Option<Method>,
    /// Save the request, for grpcurl or `kidori check`
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save_request: Option<PathBuf>,
    /// Read, echo and validate the job, but do not solve it
    #[arg(long, help_heading = "Output", conflicts_with_all = ["output", "json"])]
    dry_run: bool,
    /// Print the last response as JSON
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    pub outputs: Outputs,
    #[command(flatten)]
    remote: Remote,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// For min-material
    PatternBranchAndBound = proto::Method::PatternBranchAndBound as isize,
    /// For fixed-patterns
    LpLocalSearch = proto::Method::LpLocalSearch as isize,
    /// For min-patterns
    IteratedLocalSearch = proto::Method::IteratedLocalSearch as isize,
    /// For nesting
    Genetic = proto::Method::Genetic as isize,
}

impl Common {
    pub fn solve<'a, V: Presentable>(
        &'a self,
        mut inputs: Vec<&'a Path>,
        apply_flags: impl FnOnce(&mut V::Request, &mut Origins) -> anyhow::Result<()>,
    ) -> Result<Exit, Failure> {
        // The first input gives the cut sheet its title.
        inputs.splice(..0, self.file.as_deref());
        let mut origins = Origins::default();
        let request = self.request::<V>(&inputs, |request| apply_flags(request, &mut origins));
        let request = request.map_err(Failure::bad_input)?;
        if let Some(path) = &self.save_request {
            files::write_json(path, &Json::of(&request))?;
        }
        if self.dry_run {
            let accepted = api::accept::<V>(request, Duration::MAX, |_| Budget::new(None, None));
            return accepted
                .map(|_| Exit::Done)
                .map_err(|violations| failure(violations.into(), &origins));
        }
        let (best, broken) = run::solve::<V>(request.clone(), &self.remote)?;
        let Some(mut last) = best else {
            return Err(failure(
                broken.unwrap_or(Status::internal("the solve sent nothing")),
                &origins,
            ));
        };
        if let Some(progress) = V::progress_mut(&mut last) {
            progress.notes.append(&mut origins.warnings);
        }
        match self.json {
            true => files::print_json(&Json::of(&last))?,
            false => files::print(&V::describe(&request, &last))?,
        }
        let notes = readable::ending(V::progress_of(&last), &[]);
        let to_render = || V::to_render(request.clone(), &last);
        self.outputs.write(to_render, || Json::of(&last), &notes, &inputs)?;
        if let Some(status) = broken {
            return Err(anyhow!(
                "the call broke off, and the plan is the best until then: {}",
                status.message()
            )
            .into());
        }
        Ok(match V::progress_of(&last).map(proto::Progress::outcome) {
            Some(proto::Outcome::Infeasible) => Exit::Infeasible,
            Some(proto::Outcome::NoPlan) => Exit::NoPlan,
            _ => Exit::Done,
        })
    }

    fn request<V: Presentable>(
        &self,
        inputs: &[&Path],
        apply_flags: impl FnOnce(&mut V::Request) -> anyhow::Result<()>,
    ) -> anyhow::Result<V::Request> {
        self.save_request.iter().try_for_each(|path| files::check_writable(path, inputs))?;
        self.outputs.check(inputs, self.save_request.as_deref())?;
        let mut request = match &self.file {
            Some(path) => {
                JobFile::read(path)?.request().with_context(|| path.display().to_string())?
            }
            None => V::Request::default(),
        };
        apply_flags(&mut request)?;
        let given = V::options_of(&mut request).take().unwrap_or_default();
        let options = proto::SolveOptions {
            time_limit: self.time_limit.map(TryInto::try_into).transpose()?.or(given.time_limit),
            relative_gap: self.relative_gap.unwrap_or(given.relative_gap),
            work_limit: self.work_limit.unwrap_or(given.work_limit),
            threads: self.threads.unwrap_or(given.threads),
            seed: self.seed.unwrap_or(given.seed),
            method: self.method.map_or(given.method, |method| method as i32),
            ..given
        };
        *V::options_of(&mut request) =
            Some(options).filter(|options| *options != Default::default());
        Ok(request)
    }
}

pub fn failure(status: Status, origins: &Origins) -> Failure {
    let fields = status
        .get_details_bad_request()
        .map(|details| details.field_violations)
        .unwrap_or_default();
    let lines: Vec<String> = fields
        .iter()
        .map(|field| format!("{}: {}", origins.name(&field.field), field.description))
        .collect();
    match &lines[..] {
        [] if status.code() == Code::InvalidArgument => {
            Failure::bad_input(anyhow!("{}", status.message()))
        }
        [] => anyhow!("{}", status.message()).into(),
        [only] => Failure::bad_input(anyhow!("{only}")),
        _ => Failure::bad_input(anyhow!("the request is malformed\n  {}", lines.join("\n  "))),
    }
}
