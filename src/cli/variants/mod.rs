//! The kinds of job. Each has one module with its subcommands, its text and its saved plans, and is
//! named in this file alone.

mod linear;
mod nesting;
mod panels;

use std::path::Path;

use anyhow::{Context, Result};
use clap::Subcommand;

use super::job::file::{Fields, JobFile};
use super::presentable::Presentable;
use super::{Exit, Failure, files};
use crate::api::proto::check_plan_request::Planned as ToCheck;
use crate::api::proto::check_plan_response::Corrected;
use crate::api::proto::render_plan_request::Planned;
use crate::api::{WireMessage, json, proto};

#[derive(Subcommand)]
#[command(after_help = "Ctrl-C stops the search and keeps the best plan.")]
pub enum Command {
    #[command(flatten)]
    Linear(Box<linear::Command>),
    #[command(flatten)]
    Nesting(Box<nesting::Command>),
    #[command(flatten)]
    Panels(Box<panels::Command>),
}

impl Command {
    pub fn run(self) -> Result<Exit, Failure> {
        match self {
            Self::Linear(command) => command.run(),
            Self::Nesting(command) => command.run(),
            Self::Panels(command) => command.run(),
        }
    }
}

/// A saved request and a saved plan, each with the name of its file.
pub struct Saved {
    pub job: (String, JobFile),
    /// A response, or its plan alone.
    pub plan: (String, String),
    pub plan_fields: Fields,
}

impl Saved {
    /// The request's own fields tell which call it is for.
    pub fn to_render(&self) -> Result<proto::RenderPlanRequest> {
        panels::saved(self).or_else(|| nesting::saved(self)).unwrap_or_else(|| linear::saved(self))
    }

    fn job_has(&self, names: &[&str]) -> bool {
        self.job.1.fields.has(names)
    }

    /// `respond` puts a plan that was saved alone into a response.
    fn read_as<V: Presentable>(
        &self,
        respond: fn(&str) -> String,
    ) -> Result<proto::RenderPlanRequest> {
        let ((job_name, job), (plan_name, text)) = (&self.job, &self.plan);
        let request = job.request().with_context(|| job_name.clone())?;
        let is_response = self.plan_fields.has(&["progress", "plan", "plans"]);
        let response = if is_response { text } else { &respond(text) };
        json::parse(response)
            .and_then(|response| V::to_render(request, &response).context("it holds no plan"))
            .with_context(|| plan_name.clone())
    }
}

/// A saved plan, or the one that `plan_of` finds in a saved response.
fn read_plan<Plan: WireMessage, Response: WireMessage>(
    path: &Path,
    plan_of: fn(Response) -> Option<Plan>,
) -> Result<Plan> {
    let text = files::read_text(path)?;
    let plan = || match serde_json::from_str::<Fields>(&text)?.has(&["progress", "plan"]) {
        true => plan_of(json::parse(&text)?).context("it holds no plan"),
        false => json::parse(&text),
    };
    plan().with_context(|| path.display().to_string())
}

fn response_with(plan: &str) -> String {
    format!("{{\"plan\": {plan}}}")
}

fn render_request(planned: Planned) -> proto::RenderPlanRequest {
    proto::RenderPlanRequest { planned: Some(planned), ..Default::default() }
}

pub fn to_check(planned: Planned) -> ToCheck {
    match planned {
        Planned::Linear(cuts) => ToCheck::Linear(cuts),
        Planned::Nesting(nest) => ToCheck::Nesting(nest),
        Planned::Panels(panels) => ToCheck::Panels(panels),
    }
}

pub fn cost(corrected: &Corrected) -> f64 {
    match corrected {
        Corrected::CuttingPlan(plan) => plan.cost,
        Corrected::NestingPlan(plan) => plan.cost,
        Corrected::PanelPlan(plan) => plan.cost,
    }
}

pub fn json(corrected: &Corrected) -> json::Json {
    match corrected {
        Corrected::CuttingPlan(plan) => json::Json::of(plan),
        Corrected::NestingPlan(plan) => json::Json::of(plan),
        Corrected::PanelPlan(plan) => json::Json::of(plan),
    }
}
