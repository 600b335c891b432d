//! A nesting plan as CSV: each layout's parts, and then its remnants.

use super::csv::{self, text, yes_or_no};
use super::{Nest, RenderError};
use crate::formats::edge::ring_bounds;
use crate::formats::number::DecimalMark;
use crate::nesting::plan::Layout;

const COLUMNS: [&str; 15] = [
    "Layout", "Sheets", "Sheet", "Part", "Mirrored", "Rotation", "X", "Y", "Unit", "Material",
    "Item", "Priority", "Locked", "Length", "Width",
];
/// A job without materials, priorities, fillers, remnants or locked parts has only the first columns.
const PLAIN_COLUMNS: usize = 9;

/// A remnant's row gives the box round it.
pub fn file(Nest { job, plan, .. }: Nest, mark: DecimalMark) -> Result<String, RenderError> {
    let number = move |value| csv::number(value, 9, mark);
    let rows = plan.layouts.iter().zip(1..).flat_map(|(layout, index): (_, usize)| {
        let (sheet, material) =
            job.sheets().get(layout.sheet).map_or(("", ""), |sheet| (&sheet.id, &sheet.material));
        let row = move |item: &str,
                        [x, y]: [f64; 2],
                        [part, mirrored, rotation, priority, locked]: [String; 5],
                        [length, width]: [String; 2]| {
            let (index, repeat, unit) =
                (index.to_string(), layout.repeat.to_string(), text(&job.unit));
            let (x, y, item) = (number(x), number(y), item.into());
            [
                index,
                repeat,
                text(sheet),
                part,
                mirrored,
                rotation,
                x,
                y,
                unit,
                text(material),
                item,
                priority,
                locked,
                length,
                width,
            ]
        };
        let parts = layout.placements.iter().map(move |at| {
            let part = &job.parts[at.part];
            let details = [
                text(&part.id),
                yes_or_no(at.mirrored),
                number(at.rotation),
                part.priority.to_string(),
                yes_or_no(at.locked),
            ];
            row("part", [at.x, at.y], details, Default::default())
        });
        parts.chain(layout.remnants.iter().map(move |remnant| {
            let bounds = ring_bounds(&remnant.outline);
            row(
                "remnant",
                bounds.min.into(),
                Default::default(),
                bounds.size().to_array().map(number),
            )
        }))
    });
    if job.is_plain() && !plan.layouts.iter().any(Layout::has_locks) {
        return csv::file(plain(COLUMNS), rows.map(plain), mark);
    }
    csv::file(COLUMNS, rows, mark)
}

fn plain<Cell: Default>(mut row: [Cell; COLUMNS.len()]) -> [Cell; PLAIN_COLUMNS] {
    std::array::from_fn(|column| std::mem::take(&mut row[column]))
}
