//! `CheckPlan` and `RenderPlan`: a caller's plan goes through the checker that ours go through.

mod cuts;
mod nest;
mod panels;

use super::{Violations, proto};
use crate::formats::display::rounded;
use crate::formats::number::DecimalMark;
use crate::formats::render::{self, File, Format, Heading};
use crate::search::Budget;
use proto::check_plan_request::Planned as ToCheck;
use proto::check_plan_response::Corrected;
use proto::render_plan_request::Planned as ToRender;

/// With their descriptions, more would pass the 4 MiB that most clients accept.
const MOST_VIOLATIONS: usize = 10_000;
const MOST_CORRECTIONS: usize = 100;
const MOST_NOTES: usize = 100;

/// A well-formed plan is valid, or breaks its job in these ways.
type Verdict<Valid> = Result<Valid, Vec<proto::Violation>>;

pub fn check(request: proto::CheckPlanRequest) -> Result<proto::CheckPlanResponse, Violations> {
    check_within(request, &Budget::new(None, None))
}

/// If `budget` ends first, the result means nothing.
pub fn check_within(
    request: proto::CheckPlanRequest,
    budget: &Budget,
) -> Result<proto::CheckPlanResponse, Violations> {
    let mut corrections = Corrections::default();
    let verdict = match request.planned.ok_or_else(nothing_planned)? {
        ToCheck::Linear(planned) => cuts::review(planned, &mut corrections)?
            .map(|cuts| Corrected::CuttingPlan(cuts.message)),
        ToCheck::Nesting(planned) => nest::review(planned, budget, &mut corrections)?
            .map(|nest| Corrected::NestingPlan(nest.message)),
        ToCheck::Panels(planned) => panels::review(planned, &mut corrections)?
            .map(|sawn| Corrected::PanelPlan(sawn.message)),
    };
    Ok(match verdict {
        Ok(plan) => proto::CheckPlanResponse {
            valid: true,
            violations: Vec::new(),
            corrected: Some(plan),
            corrections: corrections.0,
        },
        Err(mut violations) => {
            violations.truncate(MOST_VIOLATIONS);
            proto::CheckPlanResponse { violations, ..Default::default() }
        }
    })
}

pub fn render(request: proto::RenderPlanRequest) -> Result<proto::RenderPlanResponse, Violations> {
    render_within(request, &Budget::new(None, None))
}

/// If `budget` ends first, the result means nothing.
pub fn render_within(
    request: proto::RenderPlanRequest,
    budget: &Budget,
) -> Result<proto::RenderPlanResponse, Violations> {
    let (format, tradeoff) = presentation(&request)?;
    let heading = Heading { title: &request.title, notes: &request.notes };
    let _allowance = render::Allowance::enter(budget, format);
    let unused = &mut Corrections::default();
    let (files, repeats) = match request.planned.ok_or_else(nothing_planned)? {
        ToRender::Linear(planned) => {
            let cuts::Valid { job, plan, summary, .. } =
                &require_valid("linear", cuts::review(planned, unused)?)?;
            let cuts = render::Cuts { job, plan, summary, tradeoff: &tradeoff };
            (render::cuts(cuts, format, heading), Vec::new())
        }
        ToRender::Nesting(planned) => {
            let nest::Valid { job, plan, message } =
                &require_valid("nesting", nest::review(planned, budget, unused)?)?;
            let nest = render::Nest { job, plan, utilization: message.utilization };
            (
                render::nest(nest, format, heading),
                plan.layouts.iter().map(|layout| layout.repeat).collect(),
            )
        }
        ToRender::Panels(planned) => {
            let panels::Valid { job, plan, summary, .. } =
                require_valid("panels", panels::review(planned, unused)?)?;
            let sawing = render::panels::Sawing { job: &job, plan: &plan, summary: &summary };
            let repeats = plan.layouts.iter().map(|layout| layout.repeat).collect();
            (render::panels::files(sawing, format, heading), repeats)
        }
    };
    let file = |File { layout, content }| proto::RenderedFile {
        name: format!(
            "{}.{}",
            layout.map_or("plan".into(), |index| format!("layout-{}", index + 1)),
            format.extension()
        ),
        media_type: format.media_type().into(),
        content,
        repeat: layout.map_or(0, |index| repeats[index]),
    };
    let files = files.map_err(|error| Violations::of("format", error))?;
    Ok(proto::RenderPlanResponse { files: files.into_iter().map(file).collect() })
}

/// The format, and the patterns and cost of each point of the trade-off.
fn presentation(
    request: &proto::RenderPlanRequest,
) -> Result<(Format, Vec<(usize, f64)>), Violations> {
    let format = match proto::FileFormat::try_from(request.format)
        .map_err(|unknown| Violations::of("format", unknown))?
    {
        proto::FileFormat::Unspecified | proto::FileFormat::Html => Format::Html,
        proto::FileFormat::Svg => Format::Svg,
        proto::FileFormat::Csv if request.decimal_comma => Format::Csv(DecimalMark::Comma),
        proto::FileFormat::Csv => Format::Csv(DecimalMark::Point),
        proto::FileFormat::Dxf => Format::Dxf,
    };
    let mut violations = Violations::default();
    violations.text("title", request.title.clone());
    if request.notes.len() > MOST_NOTES {
        violations.add("notes", format_args!("must have at most {MOST_NOTES} lines"));
    }
    let points = request.tradeoff.iter().enumerate().map(|(index, point)| {
        (
            point.patterns as usize,
            violations.number(format_args!("tradeoff[{index}].cost"), point.cost, 0.0, 1e30),
        )
    });
    let points = points.collect();
    if violations.is_empty() { Ok((format, points)) } else { Err(violations) }
}

fn nothing_planned() -> Violations {
    Violations::of("linear", "give one of linear, nesting and panels")
}

fn require_valid<Valid>(parent: &str, verdict: Verdict<Valid>) -> Result<Valid, Violations> {
    verdict.map_err(|found| {
        let mut violations = Violations::default();
        found.iter().for_each(|found| {
            violations.add(format_args!("{parent}.{}", found.field), &found.description)
        });
        violations
    })
}

#[derive(Default)]
struct Corrections(Vec<String>);

impl Corrections {
    /// A figure of 0 counts as left out.
    fn compare(&mut self, field: impl std::fmt::Display, given: f64, right: f64) {
        let agrees = given == 0.0 || (given - right).abs() <= 1e-9 * right.abs();
        if !agrees {
            self.add(format!("plan.{field} is {}, not {}", rounded(right, 6), rounded(given, 6)));
        }
    }

    fn add(&mut self, correction: String) {
        if self.0.len() < MOST_CORRECTIONS {
            self.0.push(correction);
        }
    }
}
