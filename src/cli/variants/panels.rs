//! Panels for a saw: the subcommand, and its response as text and as a request to check and render.

use std::collections::{BTreeMap, HashMap};

use clap::Subcommand;

use super::{Presentable, Saved, render_request, response_with};
use crate::api::proto::render_plan_request::Planned;
use crate::api::proto::{self, RenderPlanRequest};
use crate::api::{Panels, row_id};
use crate::cli::job::panels::PanelFlags;
use crate::cli::readable::{ending, plain, unit_sentence};
use crate::cli::solve::Common;
use crate::cli::{Exit, Failure};
use crate::formats::display::{counted, rounded};

#[derive(Subcommand)]
pub enum Command {
    /// Rectangles for a panel saw, a glass table or a shear, from the cheapest sheets
    #[command(after_help = "Examples:
  kidori solve panels --panels parts.csv --sheet 2800x2070 --kerf 4.4 --trim 10 --max-stages 3 --output plan.html
  kidori solve panels --panels parts.csv --sheet sheets.csv --min-remnant 300 --output saw.dxf")]
    Panels {
        /// Where no complete plan is found, supply as much as possible
        #[arg(long)]
        allow_partial: bool,
        /// Go on from this saved plan or response
        #[arg(long, value_name = "PLAN.json", help_heading = "Search")]
        start: Option<std::path::PathBuf>,
        #[command(flatten)]
        job: PanelFlags,
        #[command(flatten)]
        common: Common,
    },
}

impl Command {
    pub fn run(self) -> Result<Exit, Failure> {
        let Self::Panels { allow_partial, start, job, common } = self;
        let inputs = job.inputs().into_iter().chain(start.as_deref()).collect();
        common.solve::<Panels>(inputs, |request, origins| {
            request.allow_partial |= allow_partial;
            if let Some(path) = &start {
                request.start =
                    Some(super::read_plan(path, |response: proto::SolvePanelsResponse| {
                        response.plan
                    })?);
            }
            job.apply(&mut request.job, common.outputs.decimal_mark(), origins)
        })
    }
}

/// `None` unless the saved job is one of panels.
pub fn saved(saved: &Saved) -> Option<anyhow::Result<RenderPlanRequest>> {
    saved.job_has(&["panels"]).then(|| saved.read_as::<Panels>(response_with))
}

impl Presentable for Panels {
    fn describe(request: &Self::Request, response: &Self::Response) -> String {
        let plan =
            request.job.iter().zip(&response.plan).flat_map(|(job, plan)| panel_plan(job, plan));
        plan.chain(ending(response.progress.as_ref(), &response.shortfalls))
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn to_render(request: Self::Request, response: &Self::Response) -> Option<RenderPlanRequest> {
        let Self::Request { job, allow_partial, .. } = request;
        let plan = Some(response.plan.clone()?);
        Some(render_request(Planned::Panels(proto::PlannedPanels { job, plan, allow_partial })))
    }
}

fn panel_plan(job: &proto::PanelJob, plan: &proto::PanelPlan) -> Vec<String> {
    let panel_rows: HashMap<String, usize> =
        job.panels.iter().enumerate().map(|(row, panel)| (row_id(&panel.id, row), row)).collect();
    let sheets: HashMap<String, &proto::PanelSheet> =
        job.sheets.iter().enumerate().map(|(row, sheet)| (row_id(&sheet.id, row), sheet)).collect();
    let mut lines = Vec::new();
    for layout in &plan.layouts {
        let sheet = sheets.get(&layout.sheet_id).map_or(String::new(), |sheet| {
            format!("{} x {} {}", sheet.length, sheet.width, plain(&sheet.material))
        });
        let cuts = counted(layout.cuts.len() as u64, "cut");
        lines.push(format!(
            "{} x sheet \"{}\" ({}), {cuts}:",
            layout.repeat,
            plain(&layout.sheet_id),
            sheet.trim_end()
        ));
        let mut counts = BTreeMap::<usize, usize>::new();
        for &row in layout.placements.iter().filter_map(|at| panel_rows.get(&at.panel_id)) {
            *counts.entry(row).or_default() += 1;
        }
        lines.extend(counts.into_iter().map(|(row, count)| {
            let panel = &job.panels[row];
            format!("{count:>5} of {} x {}  {}", panel.length, panel.width, plain(&panel.id))
                .trim_end()
                .to_owned()
        }));
        lines.extend(
            layout
                .remnants
                .iter()
                .map(|piece| format!("      remnant {} x {}", piece.length, piece.width)),
        );
    }
    let sheets = counted(plan.layouts.iter().map(|layout| u64::from(layout.repeat)).sum(), "sheet");
    let layouts = counted(plan.layouts.len() as u64, "layout");
    let unit = unit_sentence("Sizes", &job.unit);
    lines.push(format!(
        "\nCost {}: {sheets} in {layouts}, {:.2}% used.{unit}",
        rounded(plan.cost, 6),
        100.0 * plan.utilization
    ));
    lines
}
