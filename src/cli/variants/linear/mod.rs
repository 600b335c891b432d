//! Lengths cut from bars: the four subcommands, and the flags that only one of them has.

mod present;
mod values;

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::{Args, Subcommand, ValueEnum};

use values::ValueFlags;

use super::{Presentable, Saved, response_with};
use crate::api::{FixedPatterns, MinMaterial, MinPatterns, SetupTradeoff, json, proto};
use crate::cli::job::file::Fields;
use crate::cli::job::linear::LinearFlags;
use crate::cli::solve::Common;
use crate::cli::{Exit, Failure, files};

#[derive(Subcommand)]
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
        /// How to choose among the cheapest plans [default: a moment for less scrap, then fewer patterns]
        #[arg(long, value_name = "CRITERION")]
        tie_break: Option<TieBreak>,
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
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TieBreak {
    /// Any of them, at once
    None = proto::TieBreak::None as isize,
    /// Then the least scrap; may use the whole time limit
    FewestPatterns = proto::TieBreak::FewestPatterns as isize,
    /// Then the fewest remnants, then the fewest patterns; may use the whole time limit
    LeastScrap = proto::TieBreak::LeastScrap as isize,
}

#[derive(Args)]
pub struct Linear {
    /// A saved plan or response to go on from; it may be for an earlier form of the job
    #[arg(long, value_name = "PLAN.json", help_heading = "Search")]
    start: Option<PathBuf>,
    #[command(flatten)]
    job: LinearFlags,
    #[command(flatten)]
    values: ValueFlags,
    #[command(flatten)]
    common: Common,
}

impl Command {
    pub fn run(self) -> Result<Exit, Failure> {
        match self {
            Self::MinMaterial { allow_partial, tie_break, linear } => {
                linear.solve::<MinMaterial>(|request| {
                    request.allow_partial |= allow_partial;
                    request.tie_break =
                        tie_break.map_or(request.tie_break, |tie_break| tie_break as i32);
                    (&mut request.job, &mut request.start)
                })
            }
            Self::FixedPatterns { max_patterns, linear } => {
                linear.solve::<FixedPatterns>(|request| {
                    request.max_patterns = max_patterns.unwrap_or(request.max_patterns);
                    (&mut request.job, &mut request.start)
                })
            }
            Self::MinPatterns { max_squared_deviation, max_cost, linear } => linear
                .solve::<MinPatterns>(|request| {
                    request.max_squared_deviation =
                        max_squared_deviation.or(request.max_squared_deviation);
                    request.max_cost = max_cost.or(request.max_cost);
                    (&mut request.job, &mut request.start)
                }),
            Self::SetupTradeoff { setup_cost, linear } => {
                linear.solve::<SetupTradeoff>(|request| {
                    request.setup_cost = setup_cost.unwrap_or(request.setup_cost);
                    (&mut request.job, &mut request.start)
                })
            }
        }
    }
}

impl Linear {
    /// `adjust` sets the call's own fields, and returns the request's job and start plan.
    fn solve<V: Presentable>(
        &self,
        adjust: impl FnOnce(
            &mut V::Request,
        ) -> (&mut Option<proto::LinearJob>, &mut Option<proto::CuttingPlan>),
    ) -> Result<Exit, Failure> {
        self.common.outputs.refuse_dxf().map_err(Failure::bad_input)?;
        let inputs = self.job.inputs().into_iter().chain(self.start.as_deref()).collect();
        self.common.solve::<V>(inputs, |request, origins| {
            let (job, start) = adjust(request);
            if let Some(path) = &self.start {
                *start = Some(read_start(path).with_context(|| path.display().to_string())?);
            }
            self.job.apply(job, self.common.outputs.decimal_mark(), origins)?;
            job.iter_mut().try_for_each(|job| self.values.apply(job))
        })
    }
}

/// A bare plan, the plan of a response, or the recommended one of a trade-off.
fn read_start(path: &Path) -> anyhow::Result<proto::CuttingPlan> {
    let text = files::read_text(path)?;
    let fields: Fields = serde_json::from_str(&text)?;
    let plan = if fields.has(&["plans"]) {
        let response: proto::SolveSetupTradeoffResponse = json::parse(&text)?;
        response.plans.into_iter().nth(response.recommended as usize)
    } else if fields.has(&["progress", "plan"]) {
        json::parse::<proto::SolveMinMaterialResponse>(&text)?.plan
    } else {
        Some(json::parse(&text)?)
    };
    plan.context("it holds no plan")
}

/// A saved plan that no other kind of job has claimed. Its terms tell which call it is for.
pub fn saved(saved: &Saved) -> anyhow::Result<proto::RenderPlanRequest> {
    if saved.plan_fields.has(&["plans"]) || saved.job_has(&["setupCost", "setup_cost"]) {
        saved.read_as::<SetupTradeoff>(|plan| format!("{{\"plans\": [{plan}]}}"))
    } else if saved.job_has(&["maxPatterns", "max_patterns"]) {
        saved.read_as::<FixedPatterns>(response_with)
    } else if saved.job_has(&[
        "maxCost",
        "max_cost",
        "maxSquaredDeviation",
        "max_squared_deviation",
    ]) {
        saved.read_as::<MinPatterns>(response_with)
    } else {
        saved.read_as::<MinMaterial>(response_with)
    }
}
