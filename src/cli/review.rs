//! `kidori check` and `kidori render`: a saved plan, perhaps edited, against its job.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use clap::Args;

use super::job::Origins;
use super::job::file::JobFile;
use super::output::Outputs;
use super::readable::plain;
use super::solve::failure;
use super::{Exit, Failure, files, variants};
use crate::api::json::Json;
use crate::api::proto::check_plan_response::Corrected;
use crate::api::{proto, review};
use crate::formats::display::rounded;

#[derive(Args)]
struct Saved {
    /// The job, as `kidori solve` takes it or --save-request wrote it
    #[arg(value_name = "REQUEST.json")]
    request: PathBuf,
    /// A response, or its plan alone
    #[arg(value_name = "PLAN.json")]
    plan: PathBuf,
}

#[derive(Args)]
#[command(after_help = "Example:
  kidori solve min-material job.json --output plan.json
  kidori check job.json plan.json")]
pub struct Check {
    #[command(flatten)]
    saved: Saved,
    /// Print the response of CheckPlan as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
#[command(after_help = "Example:\n  kidori render job.json plan.json --output plan.html", mut_arg("output", |arg| arg.required(true)))]
pub struct Render {
    #[command(flatten)]
    saved: Saved,
    #[command(flatten)]
    outputs: Outputs,
}

impl Check {
    pub fn run(self) -> Result<Exit, Failure> {
        let verdict = check(self.saved.read().map_err(Failure::bad_input)?)?;
        match self.json {
            true => files::print_json(&Json::of(&verdict))?,
            false => files::print(&describe(&verdict))?,
        }
        Ok(if verdict.valid { Exit::Done } else { Exit::InvalidPlan })
    }
}

impl Render {
    pub fn run(self) -> Result<Exit, Failure> {
        let inputs: [&Path; 2] = [&self.saved.request, &self.saved.plan];
        let request = self
            .outputs
            .check(&inputs, None)
            .and_then(|()| self.saved.read())
            .map_err(Failure::bad_input)?;
        let verdict = check(request.clone())?;
        let Some(corrected) = &verdict.corrected else {
            return Err(Failure(Exit::InvalidPlan, anyhow!(describe(&verdict))));
        };
        if matches!(corrected, Corrected::CuttingPlan(_)) {
            self.outputs.refuse_dxf().map_err(Failure::bad_input)?;
        }
        // The response's outcome is left off the page: an edit may have voided its proof.
        self.outputs.write(|| Some(request.clone()), || variants::json(corrected), &[], &inputs)?;
        Ok(Exit::Done)
    }
}

fn check(request: proto::RenderPlanRequest) -> Result<proto::CheckPlanResponse, Failure> {
    let planned = request.planned.map(variants::to_check);
    review::check(proto::CheckPlanRequest { planned })
        .map_err(|violations| failure(violations.into(), &Origins::default()))
}

fn describe(verdict: &proto::CheckPlanResponse) -> String {
    let heading = match verdict.corrected.as_ref().map(variants::cost) {
        Some(cost) => format!("The plan is valid, and costs {}.", rounded(cost, 6)),
        None => "The plan is not valid:".into(),
    };
    let details = verdict
        .violations
        .iter()
        .map(|violation| &violation.description)
        .chain(&verdict.corrections);
    details.fold(heading, |text, line| text + "\n  " + &plain(line))
}

impl Saved {
    fn read(&self) -> anyhow::Result<proto::RenderPlanRequest> {
        let [job_name, plan_name] =
            [&self.request, &self.plan].map(|path| path.display().to_string());
        let job = JobFile::read(&self.request)?;
        let text = files::read_text(&self.plan)?;
        let plan_fields = serde_json::from_str(&text).with_context(|| plan_name.clone())?;
        variants::Saved { job: (job_name, job), plan: (plan_name, text), plan_fields }.to_render()
    }
}
