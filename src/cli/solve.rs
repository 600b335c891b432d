//! `kidori solve`: from arguments to a request, and from its last response to text and files.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow};
use clap::{Args, Subcommand, ValueEnum};
use tonic::{Code, Status};
use tonic_types::StatusExt;

use super::job::Origins;
use super::job::file::JobFile;
use super::job::linear::LinearFlags;
use super::job::nesting::NestingFlags;
use super::output::Outputs;
use super::readable::{self, Readable};
use super::remote::Remote;
use super::renderable::Renderable;
use super::{Exit, Failure, files, run};
use crate::server::settings::duration;
use crate::server::wire::{
    self, FixedPatterns, MinMaterial, MinPatterns, Nesting, SetupTradeoff, json, proto,
};

#[derive(Subcommand)]
#[command(after_help = "Ctrl-C stops the search and keeps the best plan.")]
pub enum Command {
    /// The cheapest plan, from one or several stock lengths
    #[command(after_help = "Examples:
  kidori solve min-material --orders cuts.csv --stock 6000 --stock 4800:10 --kerf 3 --output plan.html
  kidori solve min-material --orders 'job.xlsx#Cuts' --stock 'job.xlsx#Stock' --save-request job.json
  kidori solve min-material job.json --server 127.0.0.1:50051 --json")]
    MinMaterial {
        /// Where no complete plan exists, supply as much as the stock allows
        #[arg(long)]
        allow_partial: bool,
        #[command(flatten)]
        linear: Linear,
    },
    /// The cheapest plan within a budget of setups
    #[command(
        after_help = "Example:\n  kidori solve fixed-patterns --orders cuts.csv --stock 6000 --max-patterns 5 --allow-overrun"
    )]
    FixedPatterns {
        /// The budget of setups
        #[arg(long, value_name = "N", required_unless_present = "file")]
        max_patterns: Option<u32>,
        #[command(flatten)]
        linear: Linear,
    },
    /// The plan with the fewest setups, then the cheapest
    #[command(
        after_help = "Example:\n  kidori solve min-patterns --orders cuts.csv --stock 6000 --max-squared-deviation 10"
    )]
    MinPatterns {
        /// Orders may be missed or exceeded while the squares of the differences add up to no more
        #[arg(long, value_name = "SUM")]
        max_squared_deviation: Option<f64>,
        /// No plan may cost more
        #[arg(long, value_name = "COST")]
        max_cost: Option<f64>,
        #[command(flatten)]
        linear: Linear,
    },
    /// What each setup saved costs in material
    #[command(
        after_help = "Example:\n  kidori solve setup-tradeoff --orders cuts.csv --stock 6000 --setup-cost 1500 --output plan.html"
    )]
    SetupTradeoff {
        /// The price of one setup, which picks the recommended plan
        #[arg(long, value_name = "COST")]
        setup_cost: Option<f64>,
        #[command(flatten)]
        linear: Linear,
    },
    /// Polygon parts on the shortest strip or the cheapest sheets
    #[command(after_help = "Examples:
  kidori solve nesting --parts plate.dxf:12 --strip-width 1500 --spacing 2 --time-limit 30s --output nest.dxf
  kidori solve nesting --parts a.dxf:4 b.svg:9 --sheet 3000x1500 --free-rotation --output nest.html")]
    Nesting {
        /// Where no complete plan is found, place as much as possible
        #[arg(long)]
        allow_partial: bool,
        #[command(flatten)]
        job: NestingFlags,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Args)]
pub struct Linear {
    #[command(flatten)]
    job: LinearFlags,
    #[command(flatten)]
    common: Common,
}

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
    /// One of the papers' methods instead of the default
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
    outputs: Outputs,
    #[command(flatten)]
    remote: Remote,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    PatternBranchAndBound = proto::Method::PatternBranchAndBound as isize,
    LpLocalSearch = proto::Method::LpLocalSearch as isize,
    IteratedLocalSearch = proto::Method::IteratedLocalSearch as isize,
    Genetic = proto::Method::Genetic as isize,
}

impl Command {
    pub fn run(self) -> Result<Exit, Failure> {
        match self {
            Self::MinMaterial { allow_partial, linear } => linear.solve::<MinMaterial>(|request| {
                request.allow_partial |= allow_partial;
                &mut request.job
            }),
            Self::FixedPatterns { max_patterns, linear } => {
                linear.solve::<FixedPatterns>(|request| {
                    request.max_patterns = max_patterns.unwrap_or(request.max_patterns);
                    &mut request.job
                })
            }
            Self::MinPatterns { max_squared_deviation, max_cost, linear } => linear
                .solve::<MinPatterns>(|request| {
                    request.max_squared_deviation =
                        max_squared_deviation.or(request.max_squared_deviation);
                    request.max_cost = max_cost.or(request.max_cost);
                    &mut request.job
                }),
            Self::SetupTradeoff { setup_cost, linear } => {
                linear.solve::<SetupTradeoff>(|request| {
                    request.setup_cost = setup_cost.unwrap_or(request.setup_cost);
                    &mut request.job
                })
            }
            Self::Nesting { allow_partial, job, common } => {
                common.solve::<Nesting>(job.inputs(), |request, origins| {
                    request.allow_partial |= allow_partial;
                    job.apply(&mut request.job, origins)
                })
            }
        }
    }
}

impl Linear {
    /// `adjust` sets the call's own fields, and returns the request's job.
    fn solve<V: Readable + Renderable>(
        &self,
        adjust: impl FnOnce(&mut V::Request) -> &mut Option<proto::LinearJob>,
    ) -> Result<Exit, Failure> {
        self.common.outputs.refuse_dxf().map_err(Failure::bad_input)?;
        self.common.solve::<V>(self.job.inputs(), |request, origins| {
            self.job.apply(adjust(request), self.common.outputs.decimal_mark(), origins)
        })
    }
}

impl Common {
    fn solve<'a, V: Readable + Renderable>(
        &'a self,
        mut inputs: Vec<&'a Path>,
        apply_flags: impl FnOnce(&mut V::Request, &mut Origins) -> anyhow::Result<()>,
    ) -> Result<Exit, Failure> {
        inputs.extend(self.file.as_deref());
        let mut origins = Origins::default();
        let request = self.request::<V>(&inputs, |request| apply_flags(request, &mut origins));
        let request = request.map_err(Failure::bad_input)?;
        if let Some(path) = &self.save_request {
            files::write(path, &(json::format(&request)? + "\n"))?;
        }
        if self.dry_run {
            let accepted = wire::accept::<V>(request, Duration::MAX);
            return accepted
                .map(|_| Exit::Done)
                .map_err(|violations| failure(violations.into(), &origins));
        }
        let (best, broken) = run::solve::<V>(request.clone(), &self.remote)?;
        let Some(last) = best else {
            return Err(failure(
                broken.unwrap_or(Status::internal("the solve sent nothing")),
                &origins,
            ));
        };
        files::print(&if self.json { json::format(&last)? } else { V::describe(&request, &last) })?;
        let notes = readable::ending(V::progress_of(&last), &[]);
        self.outputs.write(V::to_render(request, &last), || json::format(&last), notes, &inputs)?;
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

    fn request<V: Readable>(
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
