//! The linear calls' responses as text, and as requests that check and render their plans.

use std::collections::HashMap;

use crate::api::proto::render_plan_request::Planned;
use crate::api::proto::{self, RenderPlanRequest};
use crate::api::{FixedPatterns, MinMaterial, MinPatterns, SetupTradeoff, row_id};
use crate::cli::readable::{ending, plain, unit_sentence};
use crate::cli::variants::{Presentable, render_request};
use crate::formats::display::{counted, rounded};

/// For a call that returns one plan. The `terms` are the fields of its request that bind that plan.
macro_rules! present_one_plan {
    ($call:ty, terms: $($term:ident),+) => {
        impl Presentable for $call {
            fn describe(request: &Self::Request, response: &Self::Response) -> String {
                let Self::Response { plan, progress, shortfalls } = response;
                describe(&request.job, plan.as_ref(), progress, shortfalls)
            }

            fn to_render(request: Self::Request, response: &Self::Response) -> Option<RenderPlanRequest> {
                let terms = proto::PlannedCuts { $($term: request.$term,)+ ..Default::default() };
                planned(request.job, response.plan.as_ref(), terms)
            }
        }
    };
}

present_one_plan!(MinMaterial, terms: allow_partial);
present_one_plan!(FixedPatterns, terms: max_patterns);
present_one_plan!(MinPatterns, terms: max_squared_deviation, max_cost);

impl Presentable for SetupTradeoff {
    fn describe(request: &Self::Request, response: &Self::Response) -> String {
        let recommended = response.plans.get(response.recommended as usize);
        let text = describe(&request.job, recommended, &response.progress, &response.shortfalls);
        let Some(cheapest) = response.plans.first() else { return text };
        let width =
            response.plans.iter().map(|plan| net_cost(plan).to_string().len()).fold(4, usize::max);
        let rows = response.plans.iter().zip(0..).map(|(plan, number)| {
            let extra = if net_cost(cheapest) > 0.0 {
                format!("{:.2}%", 100.0 * (net_cost(plan) / net_cost(cheapest) - 1.0))
            } else {
                "-".into()
            };
            let mark = if number == response.recommended { "  recommended" } else { "" };
            format!("{:>8}  {:>width$}  {extra:>8}{mark}\n", plan.patterns.len(), net_cost(plan))
        });
        format!("Patterns  {:>width$}     Extra\n{}\n{text}", "Cost", rows.collect::<String>())
    }

    fn to_render(request: Self::Request, response: &Self::Response) -> Option<RenderPlanRequest> {
        let recommended = response.recommended as usize;
        let others = response.plans.iter().enumerate().filter(|(index, _)| *index != recommended);
        let tradeoff = others.map(|(_, plan)| proto::TradeoffPoint {
            patterns: plan.patterns.len() as u32,
            cost: net_cost(plan),
        });
        let request = planned(request.job, response.plans.get(recommended), Default::default())?;
        Some(RenderPlanRequest { tradeoff: tradeoff.collect(), ..request })
    }
}

/// To six decimal places, as the other figures are.
fn net_cost(plan: &proto::CuttingPlan) -> f64 {
    if plan.credit == 0.0 { plan.cost } else { ((plan.cost - plan.credit) * 1e6).round() / 1e6 }
}

fn planned(
    job: Option<proto::LinearJob>,
    plan: Option<&proto::CuttingPlan>,
    terms: proto::PlannedCuts,
) -> Option<RenderPlanRequest> {
    let plan = Some(plan?.clone());
    Some(render_request(Planned::Linear(proto::PlannedCuts { job, plan, ..terms })))
}

fn describe(
    job: &Option<proto::LinearJob>,
    plan: Option<&proto::CuttingPlan>,
    progress: &Option<proto::Progress>,
    shortfalls: &[proto::Shortfall],
) -> String {
    let plan = job.iter().zip(plan).flat_map(|(job, plan)| cutting_plan(job, plan));
    plan.chain(ending(progress.as_ref(), shortfalls)).collect::<Vec<_>>().join("\n")
}

fn cutting_plan(job: &proto::LinearJob, plan: &proto::CuttingPlan) -> Vec<String> {
    let stock: HashMap<String, &proto::Stock> = job
        .stock
        .iter()
        .enumerate()
        .map(|(index, stock)| (row_id(&stock.id, index), stock))
        .collect();
    let named_orders = job.orders.iter().any(|order| !order.id.is_empty());
    let mut rows = vec![["Bars", "Stock", "Leftover", "Cuts"].map(String::from)];
    rows.extend(plan.patterns.iter().map(|pattern| {
        let bar = stock.get(&pattern.stock_id).map_or(String::new(), |stock| {
            let words = [stock.length.to_string(), plain(&stock.material), plain(&stock.id)];
            words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
        });
        let leftover = format!(
            "{}{}",
            pattern.leftover,
            if pattern.leftover_is_remnant { " remnant" } else { "" }
        );
        let cuts: Vec<String> = pattern.cuts.iter().map(|given| cut(given, named_orders)).collect();
        [pattern.repeat.to_string(), bar, leftover, cuts.join(" + ")]
    }));
    let [bars, stock, leftover] = [0, 1, 2]
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let mut lines: Vec<String> = rows
        .iter()
        .map(|[a, b, c, cuts]| format!("{a:>bars$}  {b:<stock$}  {c:>leftover$}  {cuts}"))
        .collect();
    let unit = unit_sentence("Lengths", &job.unit);
    let bars = counted(plan.stock_count.into(), "bar");
    let patterns = counted(plan.patterns.len() as u64, "pattern");
    lines.push(format!(
        "\nCost {}: {bars} in {patterns}, {:.2}% used.{unit}",
        plan.cost,
        100.0 * plan.utilization
    ));
    if plan.credit != 0.0 {
        lines.push(format!(
            "Remnants and overrun are worth {}, which makes {}.",
            rounded(plan.credit, 6),
            net_cost(plan)
        ));
    }
    match job.rules.unwrap_or_default().sequence() {
        proto::Sequence::Unspecified => {}
        proto::Sequence::FewestOpenOrders => {
            lines.push(format!("Open orders in this sequence: at most {}.", plan.max_open_orders))
        }
        proto::Sequence::FewestKnifeMoves => {
            lines.push(format!("Knife moves in this sequence: {}.", plan.knife_moves))
        }
    }
    lines
}

fn cut(cut: &proto::Cut, named_orders: bool) -> String {
    let pieces = if cut.count == 1 {
        cut.length.to_string()
    } else {
        format!("{} x {}", cut.count, cut.length)
    };
    let owners: Vec<String> = match &cut.allocations[..] {
        _ if !named_orders => return pieces,
        [only] => vec![plain(&only.order_id)],
        shares => shares
            .iter()
            .map(|share| format!("{} for {}", share.quantity, plain(&share.order_id)))
            .collect(),
    };
    format!("{pieces} ({})", owners.join(", "))
}
