//! Polygon parts: the subcommand, and its response as text and as a request to check and render.

use std::path::PathBuf;

use anyhow::Context;
use clap::Subcommand;

use super::{Presentable, Saved, render_request, response_with};
use crate::api::Nesting;
use crate::api::proto::render_plan_request::Planned;
use crate::api::proto::{self, RenderPlanRequest};
use crate::cli::job::nesting::{NestingFlags, size};
use crate::cli::readable::{ending, plain};
use crate::cli::solve::Common;
use crate::cli::{Exit, Failure};
use crate::formats::display::rounded;

#[derive(Subcommand)]
pub enum Command {
    /// Polygon parts on the shortest strip or the cheapest sheets
    #[command(after_help = "Examples:
  kidori solve nesting --parts plate.dxf:12 --strip-width 1500 --spacing 2 --time-limit 30s --output nest.dxf
  kidori solve nesting --parts a.dxf:4 b.svg:9 --sheet 3000x1500 --free-rotation --output nest.html
  kidori solve nesting --parts parts.csv --sheet sheets.csv --spacing 4 --min-remnant 200 --output day.html")]
    Nesting {
        /// Where no complete plan is found, place as much as possible
        #[arg(long)]
        allow_partial: bool,
        /// Go on from this saved plan or response
        #[arg(long, value_name = "PLAN.json")]
        start: Option<PathBuf>,
        /// The parts on these layouts of the start plan stay where they are, such as 1,2
        #[arg(long, value_name = "LAYOUTS", value_delimiter = ',')]
        lock: Vec<usize>,
        #[command(flatten)]
        job: NestingFlags,
        #[command(flatten)]
        common: Common,
    },
}

impl Command {
    pub fn run(self) -> Result<Exit, Failure> {
        let Self::Nesting { allow_partial, start, lock, job, common } = self;
        let mark = common.outputs.decimal_mark();
        let inputs = job.inputs(mark);
        common.solve::<Nesting>(
            inputs.iter().map(PathBuf::as_path).collect(),
            |request, origins| {
                request.allow_partial |= allow_partial;
                if let Some(path) = &start {
                    request.start =
                        Some(super::read_plan(path, |response: proto::SolveNestingResponse| {
                            response.plan
                        })?);
                }
                for number in lock {
                    let layouts = &mut request
                        .start
                        .as_mut()
                        .context("--lock needs a plan from --start")?
                        .layouts;
                    let count = layouts.len();
                    let layout = layouts.get_mut(number.wrapping_sub(1));
                    let layout = layout.with_context(|| {
                        format!("--lock: the start plan has no layout {number}, but 1 to {count}")
                    })?;
                    layout.placements.iter_mut().for_each(|at| at.locked = true);
                }
                job.apply(&mut request.job, mark, origins)
            },
        )
    }
}

/// `None` unless the saved job is one of nesting.
pub fn saved(saved: &Saved) -> Option<anyhow::Result<RenderPlanRequest>> {
    saved.job_has(&["parts", "strip", "sheets"]).then(|| saved.read_as::<Nesting>(response_with))
}

impl Presentable for Nesting {
    fn describe(_: &Self::Request, response: &Self::Response) -> String {
        let mut lines = Vec::new();
        for layout in response.plan.iter().flat_map(|plan| &plan.layouts) {
            let stock = if layout.sheet_id.is_empty() {
                "The strip".into()
            } else {
                format!("{} x sheet \"{}\"", layout.repeat, plain(&layout.sheet_id))
            };
            lines.push(format!("{stock}, used to {:.3}:", layout.used_length));
            lines.extend(layout.placements.iter().map(|at| {
                let mirrored = if at.mirrored { ", mirrored" } else { "" };
                let locked = if at.locked { ", locked" } else { "" };
                format!(
                    "  {} at ({:.3}, {:.3}){mirrored}, turned {:.2}°{locked}",
                    plain(&at.part_id),
                    at.x,
                    at.y,
                    at.rotation
                )
            }));
            lines.extend(layout.remnants.iter().map(|remnant| {
                let [length, width] = size(remnant).map(|side| rounded(side, 3));
                format!(
                    "  remnant within {length} x {width}, with {} corners",
                    remnant.outline.len()
                )
            }));
        }
        lines.extend(response.plan.iter().map(|plan| {
            format!("\nCost {:.3}, {:.2}% used.", plan.cost, 100.0 * plan.utilization)
        }));
        lines.extend(ending(response.progress.as_ref(), &response.shortfalls));
        lines.join("\n")
    }

    fn to_render(request: Self::Request, response: &Self::Response) -> Option<RenderPlanRequest> {
        let planned = proto::PlannedNest {
            job: request.job,
            plan: Some(response.plan.clone()?),
            allow_partial: request.allow_partial,
        };
        Some(render_request(Planned::Nesting(planned)))
    }
}
