//! The printable page of a nesting plan.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::label::Labels;
use super::layout::{View, layer_of};
use super::markup::{lines, percent, shown};
use super::page::Column::{Figure, Text};
use super::page::{self, exception, listing};
use super::{Heading, Nest, RenderError};
use crate::formats::display::rounded;
use crate::formats::edge::ring_bounds;
use crate::nesting::geometry::Rect;
use crate::nesting::job::{Job, Sheet};
use crate::nesting::plan::{Layout, copies};

pub fn page(nest: Nest, heading: Heading) -> Result<String, RenderError> {
    let (Nest { job, plan, .. }, labels) = (nest, Labels::new(nest.job));
    let layouts = lines(
        (0..plan.layouts.len()).map(|index| section(View::new(nest, index, &labels), index)),
    )?;
    let placed = copies(&plan.layouts, job.parts.len());
    let missing = |part: usize| u64::from(job.parts[part].quantity).saturating_sub(placed[part]);
    let fillers = |part: usize| placed[part].saturating_sub(job.parts[part].quantity.into());
    let has_priorities = job.parts.iter().any(|part| part.priority != 0);
    let rows = job.parts.iter().enumerate().map(|(row, part)| {
        [
            format!("#{}", row + 1),
            part.id.clone(),
            part.material.clone(),
            size(ring_bounds(&part.shape.outline)),
            if has_priorities { part.priority.to_string() } else { String::new() },
            part.quantity.to_string(),
            placed[row].to_string(),
            exception(fillers(row)),
            exception(missing(row)),
        ]
    });
    let columns = [
        Figure("No."),
        Text("Part"),
        Text("Material"),
        Figure("Size"),
        Figure("Priority"),
        Figure("Ordered"),
        Figure("Placed"),
        Figure("Of them fillers"),
        Figure("Missing"),
    ];
    let body = html! {
        (sheets(nest)?)
        h2 { "Layouts" }
        @if plan.layouts.iter().any(Layout::has_locks) { p { "A heavy red outline shows a part that was locked in its place." } }
        (layouts)
        (remnants(nest, &labels)?)
        h2 { "Parts" } (listing(columns, rows)?)
        (markings(job)?)
    };

    let distance =
        |distance: f64| if distance == 0.0 { String::new() } else { rounded(distance, 6) };
    let sheets = plan.layouts.iter().map(|layout| u64::from(layout.repeat)).sum();
    let totals = [
        ("Sheets", exception(if job.sheets().is_empty() { 0 } else { sheets })),
        (if job.sheets().is_empty() { "Length" } else { "Cost" }, rounded(plan.cost, 3)),
        ("Parts", placed.iter().sum::<u64>().to_string()),
        ("Of them fillers", exception((0..job.parts.len()).map(fillers).sum())),
        ("Used", percent(nest.utilization)),
        ("Spacing", distance(job.spacing)),
        ("Margin", distance(job.margin)),
        ("Unit", job.unit.clone()),
    ];
    Ok(page::document(heading, (0..job.parts.len()).map(missing).sum(), &totals, body))
}

fn sheets(Nest { job, plan, .. }: Nest) -> Result<Markup, RenderError> {
    let mut used = BTreeMap::<usize, u64>::new();
    for layout in plan.layouts.iter().filter(|_| !job.sheets().is_empty()) {
        *used.entry(layout.sheet).or_default() += u64::from(layout.repeat);
    }
    let rows = used.iter().map(|(&row, count)| {
        let Sheet { id, shape, material, .. } = &job.sheets()[row];
        [count.to_string(), size(ring_bounds(&shape.outline)), material.clone(), id.clone()]
    });
    let columns = [Figure("Sheets"), Figure("Size"), Text("Material"), Text("Sheet")];
    Ok(html! { @if !used.is_empty() { h2 { "Sheets to fetch" } (listing(columns, rows)?) } })
}

fn remnants(nest: Nest, labels: &Labels) -> Result<Markup, RenderError> {
    let mut rows = Vec::new();
    for view in (0..nest.plan.layouts.len()).map(|index| View::new(nest, index, labels)) {
        rows.extend(view.layout.remnants.iter().enumerate().map(|(index, remnant)| {
            let shape = if remnant.is_box() {
                "rectangle".into()
            } else {
                format!("{} corners", remnant.rings().flatten().count())
            };
            [
                view.remnant_name(index),
                view.layout.repeat.to_string(),
                size(ring_bounds(&remnant.outline)),
                shape,
                percent(remnant.area() / view.stock.area()),
                view.material().into(),
            ]
        }));
    }
    let columns = [
        Figure("No."),
        Figure("Pieces"),
        Figure("Size"),
        Text("Shape"),
        Figure("Of its sheet"),
        Text("Material"),
    ];
    Ok(
        html! { @if !rows.is_empty() { h2 { "Remnants to keep" } (listing(columns, rows.iter().cloned())?) } },
    )
}

fn section(view: View, index: usize) -> Result<Markup, RenderError> {
    let (job, layout) = (view.job, view.layout);
    let mut counts = BTreeMap::<usize, (u64, u64)>::new();
    for at in &layout.placements {
        let (count, locked) = counts.entry(at.part).or_default();
        (*count, *locked) = (*count + 1, *locked + u64::from(at.locked));
    }
    let rows = counts.iter().map(|(&part, &(count, locked))| {
        [format!("#{}", part + 1), count.to_string(), exception(locked), job.parts[part].id.clone()]
    });
    let stock = match job.sheets().get(layout.sheet) {
        Some(sheet) => format!("{} × sheet {}", layout.repeat, sheet.id),
        None => "the strip".into(),
    };
    Ok(html! {
        section {
            h3 {
                b { "Layout " (index + 1) ": " (shown(&stock)) }
                " · " (size(view.bounds))
                @if !view.material().is_empty() && !stock.ends_with(&format!(" {}", view.material())) { " · " (shown(view.material())) }
                " · used to " (rounded(layout.used_length, 3))
            }
            (view.figure()?)
            (listing([Figure("No."), Figure("Pieces"), Figure("Locked"), Text("Part")], rows)?)
        }
    })
}

/// Tells the operator which layers the machine has to be set up for.
fn markings(job: &Job) -> Result<Markup, RenderError> {
    let mut counts = BTreeMap::<_, u64>::new();
    for (row, part) in job.parts.iter().enumerate() {
        for marking in part.markings.iter() {
            *counts.entry((row, layer_of(marking), marking.through)).or_default() += 1;
        }
    }
    if counts.is_empty() {
        return Ok(html! {});
    }
    let rows = counts.iter().map(|(&(row, layer, through), count)| {
        let through = if through { "yes" } else { "" };
        [
            format!("#{}", row + 1),
            job.parts[row].id.clone(),
            layer.into(),
            count.to_string(),
            through.into(),
        ]
    });
    let columns =
        [Figure("No."), Text("Part"), Text("Layer"), Figure("Markings"), Text("Cut through")];
    Ok(html! { h2 { "Markings" } (listing(columns, rows)?) })
}

fn size(bounds: Rect) -> String {
    format!("{} × {}", rounded(bounds.size().x, 3), rounded(bounds.size().y, 3))
}
