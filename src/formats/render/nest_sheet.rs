//! The printable page of a nesting plan.

use std::collections::BTreeMap;

use super::label::Labels;
use super::layout::View;
use super::markup::{percent, text};
use super::page::Column::{Figure, Text};
use super::page::{self, exception, table};
use super::{Heading, Nest, RenderError, within_limit};
use crate::formats::display::rounded;
use crate::formats::edge::ring_bounds;
use crate::nesting::geometry::Rect;

pub fn page(nest: Nest, heading: Heading) -> Result<String, RenderError> {
    let (Nest { job, plan, .. }, labels) = (nest, Labels::new(nest.job));
    let mut body = "<h2>Layouts</h2>\n".to_owned();
    let mut placed = vec![0u64; job.parts.len()];
    for (index, layout) in plan.layouts.iter().enumerate() {
        let mut counts = BTreeMap::<usize, u64>::new();
        for placement in &layout.placements {
            *counts.entry(placement.part).or_default() += 1;
            placed[placement.part] += u64::from(layout.repeat);
        }
        let rows = counts.iter().map(|(&part, count)| {
            [format!("#{}", part + 1), count.to_string(), job.parts[part].id.clone()]
        });
        let view = View::new(nest, index, &labels);
        let stock = match job.sheets().get(layout.sheet) {
            Some(sheet) => format!("{} × sheet {}", layout.repeat, text(&sheet.id)),
            None => "the strip".into(),
        };
        body += &format!(
            "<section><h3><b>Layout {}: {stock}</b> · {} · used to {}</h3>\n{}{}</section>\n",
            index + 1,
            size(view.bounds),
            rounded(layout.used_length, 3),
            view.svg("class=\"layout\" role=\"img\" aria-label=\"The layout\"", true)?,
            table([Figure("No."), Figure("Pieces"), Text("Part")], rows)?
        );
        within_limit(body.len())?;
    }
    let missing = |part: usize| u64::from(job.parts[part].quantity).saturating_sub(placed[part]);
    let rows = job.parts.iter().enumerate().map(|(row, part)| {
        let size = size(ring_bounds(&part.shape.outline));
        [
            format!("#{}", row + 1),
            part.id.clone(),
            size,
            part.quantity.to_string(),
            placed[row].to_string(),
            exception(missing(row)),
        ]
    });
    body += "<h2>Parts</h2>\n";
    body += &table(
        [
            Figure("No."),
            Text("Part"),
            Figure("Size"),
            Figure("Ordered"),
            Figure("Placed"),
            Figure("Missing"),
        ],
        rows,
    )?;

    let distance =
        |distance: f64| if distance == 0.0 { String::new() } else { rounded(distance, 6) };
    let sheets = plan.layouts.iter().map(|layout| u64::from(layout.repeat)).sum();
    let totals = [
        ("Sheets", exception(if job.sheets().is_empty() { 0 } else { sheets })),
        (if job.sheets().is_empty() { "Length" } else { "Cost" }, rounded(plan.cost, 3)),
        ("Parts", placed.iter().sum::<u64>().to_string()),
        ("Used", percent(nest.utilization)),
        ("Spacing", distance(job.spacing)),
        ("Margin", distance(job.margin)),
        ("Unit", job.unit.clone()),
    ];
    Ok(page::page(heading, (0..job.parts.len()).map(missing).sum(), &totals, &body))
}

fn size(bounds: Rect) -> String {
    format!("{} × {}", rounded(bounds.size().x, 3), rounded(bounds.size().y, 3))
}
