//! The printable page of a panel plan.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::drawing::Drawing;
use super::{Sawing, length, size};
use crate::formats::render::markup::{lines, number, percent, shown};
use crate::formats::render::page::Column::{Figure, Text};
use crate::formats::render::page::{document, exception, listing};
use crate::formats::render::{Heading, RenderError};
use crate::panels::model::{Length, area, cost_to_f64};

pub fn page(sawing: Sawing, heading: Heading) -> Result<String, RenderError> {
    let Sawing { job, plan, summary } = sawing;
    let rule = |value: Length| if value == 0 { String::new() } else { length(value) };
    let sum = |each: fn(&_) -> usize| {
        plan.layouts
            .iter()
            .map(|layout| each(layout) as u64 * u64::from(layout.repeat))
            .sum::<u64>()
            .to_string()
    };
    let ([left, bottom], [right, top]) = (job.rules.near_trims, job.rules.far_trims);
    let trims = match [right, bottom, top] == [left; 3] {
        true => ("Trim", rule(left)),
        false => {
            ("Trim left, right, bottom, top", [left, right, bottom, top].map(length).join(", "))
        }
    };
    // Without prices the cost is an area, which a reader would take for money.
    let has_prices = job.sheets.iter().any(|sheet| sheet.cost != area(sheet.size));
    let totals = [
        ("Sheets", sum(|_| 1)),
        ("Layouts", plan.layouts.len().to_string()),
        ("Panels", sum(|layout| layout.placements.len())),
        ("Cuts", sum(|layout| layout.cuts.len())),
        ("Cost", if has_prices { number(cost_to_f64(summary.cost)) } else { String::new() }),
        ("Used", percent(summary.utilization)),
        ("Kerf", rule(job.rules.kerf)),
        trims,
        ("Unit", job.unit.clone()),
    ];
    let missing = job
        .panels
        .iter()
        .zip(&summary.produced)
        .map(|(panel, cut)| u64::from(panel.quantity) - cut);
    // The layouts can be hundreds of megabytes, so they are joined once, and not nested in other markup.
    let layouts = (0..plan.layouts.len()).map(|index| layout(sawing, index));
    let start = [sheets(sawing), Ok(instructions())];
    let body = lines(start.into_iter().chain(layouts).chain([remnants(sawing), panels(sawing)]))?;
    Ok(document(heading, missing.sum(), &totals, body))
}

fn sheets(Sawing { job, plan, .. }: Sawing) -> Result<Markup, RenderError> {
    let mut used = BTreeMap::<usize, u64>::new();
    plan.layouts
        .iter()
        .for_each(|layout| *used.entry(layout.sheet).or_default() += u64::from(layout.repeat));
    let rows = used.iter().map(|(&row, count)| {
        let sheet = &job.sheets[row];
        [count.to_string(), size(sheet.size), sheet.material.clone(), sheet.id.clone()]
    });
    let columns = [Figure("Sheets"), Figure("Size"), Text("Material"), Text("Sheet")];
    Ok(html! { h2 { "Sheets to fetch" } (listing(columns, rows)?) })
}

fn instructions() -> Markup {
    html! {
        h2 { "Layouts" }
        p {
            "Trim the sheet, and make the cuts in their order. Each cut gives the size that it takes off "
            "the left or the bottom of its piece, and then its position from the corner of the untrimmed "
            "sheet. An arrow shows the grain of a panel that must not be turned, and black is a defect."
        }
    }
}

fn layout(sawing: Sawing, index: usize) -> Result<Markup, RenderError> {
    let (job, layout, drawing) =
        (sawing.job, &sawing.plan.layouts[index], Drawing::new(sawing, index));
    let sheet = &job.sheets[layout.sheet];
    let mut counts = BTreeMap::<usize, u64>::new();
    layout.placements.iter().for_each(|at| *counts.entry(at.panel).or_default() += 1);
    let filled: u128 = layout.placements.iter().map(|at| area(job.panels[at.panel].size)).sum();
    let rows = counts.iter().map(|(&row, count)| {
        let in_all =
            exception(if layout.repeat > 1 { count * u64::from(layout.repeat) } else { 0 });
        [
            format!("#{}", row + 1),
            count.to_string(),
            in_all,
            size(job.panels[row].size),
            job.panels[row].id.clone(),
        ]
    });
    let cuts = layout.cuts.iter().zip(&sawing.summary.layouts[index].cuts).zip(1..);
    let cuts = cuts.map(|((cut, made), count): (_, usize)| {
        let direction = ["Cross", "Rip"][cut.axis];
        Ok(html! { li { span { (count) } (direction) " " b { (length(made.fence)) } " " small { "at " (length(cut.position)) } } })
    });
    let columns =
        [Figure("No."), Figure("Per sheet"), Figure("In all"), Figure("Size"), Text("Panel")];
    Ok(html! {
        section {
            h3 {
                b { "Layout " (index + 1) ": " (layout.repeat) " × sheet " (shown(&sheet.id)) }
                " · " (size(sheet.size))
                @if !sheet.material.is_empty() { " · " (shown(&sheet.material)) }
                " · " (percent(filled as f64 / area(sheet.size) as f64)) " used"
            }
            svg.panels viewBox=(drawing.view_box()) role="img" aria-label="The layout" { (drawing.elements()?) }
            ol.cuts { (lines(cuts)?) }
            (listing(columns, rows)?)
        }
    })
}

fn remnants(Sawing { job, plan, summary }: Sawing) -> Result<Markup, RenderError> {
    let layouts = plan.layouts.iter().zip(&summary.layouts).zip(1..);
    let rows = layouts.flat_map(|((layout, sawn), count): (_, usize)| {
        sawn.remnants.iter().map(move |remnant| {
            [
                layout.repeat.to_string(),
                size(remnant.size()),
                job.sheets[layout.sheet].material.clone(),
                count.to_string(),
            ]
        })
    });
    let columns = [Figure("Pieces"), Figure("Size"), Text("Material"), Figure("Layout")];
    Ok(
        html! { @if rows.clone().next().is_some() { h2 { "Remnants to keep" } (listing(columns, rows)?) } },
    )
}

fn panels(Sawing { job, summary, .. }: Sawing) -> Result<Markup, RenderError> {
    let rows = job.panels.iter().zip(&summary.produced).zip(1..).map(
        |((panel, &cut), count): (_, usize)| {
            [
                format!("#{count}"),
                panel.id.clone(),
                panel.material.clone(),
                size(panel.size),
                if panel.allow_rotation { "" } else { "length" }.into(),
                panel.quantity.to_string(),
                cut.to_string(),
                exception(u64::from(panel.quantity) - cut),
            ]
        },
    );
    let columns = [
        Figure("No."),
        Text("Panel"),
        Text("Material"),
        Figure("Size"),
        Text("Grain along"),
        Figure("Ordered"),
        Figure("Cut"),
        Figure("Missing"),
    ];
    Ok(html! { h2 { "Panels" } (listing(columns, rows)?) })
}
