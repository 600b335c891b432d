//! A nesting job from drawings, lists and flags.

mod flags;
mod lists;
mod parts;
mod sheets;

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::Origins;
use super::drawings::describe_markings;
use super::lengths::{Supply, Units, worksheet};
use crate::api::{proto, row_id};
use crate::cli::files;
use crate::formats::list::{self, Drawn, Entry, Kind};
use crate::formats::number::DecimalMark;
use crate::formats::unit::Unit;
use crate::nesting::geometry::Rect;
pub use flags::NestingFlags;
use lists::{Lists, Row, SheetRow, is_list};
use parts::Listed;
use sheets::Materials;

impl NestingFlags {
    fn lists(&self, decimal_mark: Option<DecimalMark>) -> Lists<'_> {
        let options = list::Options {
            encoding: self.reading.encoding,
            decimal_mark,
            unit: self.unit,
            ..Default::default()
        };
        Lists { flags: &self.lists, options }
    }

    /// With the drawings that the lists name.
    pub fn inputs(&self, mark: Option<DecimalMark>) -> Vec<PathBuf> {
        let sheets = self.sheet.iter().filter_map(|sheet| sheet.size.as_ref().err());
        let given = self
            .parts
            .iter()
            .map(|(path, _)| (path, Kind::Orders))
            .chain(sheets.map(|path| (path, Kind::Stock)));
        let with_named = |(path, kind): (&PathBuf, Kind)| {
            let named =
                if is_list(path) { self.lists(mark).drawings(path, kind) } else { Vec::new() };
            [worksheet(path).0.to_owned()].into_iter().chain(named)
        };
        given.flat_map(with_named).collect()
    }

    /// Builds the job unless a file has given it, and then applies the other flags.
    pub fn apply(
        &self,
        job: &mut Option<proto::NestingJob>,
        mark: Option<DecimalMark>,
        origins: &mut Origins,
    ) -> Result<()> {
        let (lists, mut materials, mut listed) =
            (self.lists(mark), Materials::default(), Vec::new());
        let stock = self.sheet_rows(&lists)?;
        if !self.parts.is_empty() {
            let (rows, units) = (self.part_rows(&lists)?, self.units(&stock));
            let (read, unit) = parts::read(rows, &self.reading, units, &mut materials, origins)?;
            let parts;
            (parts, listed) = read
                .into_iter()
                .map(|Listed { part, shape, drawn }| (part, (shape, drawn)))
                .unzip();
            *job = Some(proto::NestingJob { parts, unit, ..Default::default() });
        }
        let Some(job) = job else { return Ok(()) };
        let figures = self.set_figures(&mut job.parts);
        // An unknown id is easier to mend beside the ids that there are.
        for (index, (part, (shape, _))) in job.parts.iter().zip(&listed).enumerate() {
            let (id, markings, order) =
                (row_id(&part.id, index), describe_markings(part), parts::describe_order(part));
            files::tell(&format!("{id}: {shape}, quantity {}{markings}{order}", part.quantity));
        }
        figures?;
        let units = Units::fixed(job.unit.parse().ok());
        units.set("--spacing", self.spacing, &mut job.spacing)?;
        units.set("--margin", self.margin, &mut job.margin)?;
        units.set("--min-remnant", self.min_remnant, &mut job.min_remnant_size)?;
        let has_only_fabrics =
            !listed.is_empty() && listed.iter().all(|(_, row)| row.entry.material.name.is_empty());
        // A limited number of sheets that names no material could be of any fabric.
        let is_unclear = |row: &SheetRow| {
            let Entry { quantity, material, .. } = &row.drawn.entry;
            material.name.is_empty() && (quantity.is_some() || row.what.is_err())
        };
        if self.strip_width.is_some() || has_only_fabrics && stock.iter().any(is_unclear) {
            parts::drop_materials(&mut job.parts, has_only_fabrics)?;
        }
        if let Some(width) = self.strip_width {
            (job.strip, job.sheets) =
                (Some(proto::Strip { width: units.convert("--strip-width", width)? }), Vec::new());
        } else if !stock.is_empty() {
            let sheets =
                sheets::build(stock, &job.parts, (&self.reading, units), &mut materials, origins)?;
            (job.strip, job.sheets) = (None, sheets);
        }
        let mut told = HashSet::new();
        materials.notes.iter().filter(|note| told.insert(*note)).for_each(|note| files::tell(note));
        for part in &mut job.parts {
            if self.free_rotation || !self.rotations.is_empty() {
                (part.free_rotation, part.rotations) = (self.free_rotation, self.rotations.clone());
            }
            part.allow_mirror |= self.allow_mirror;
            part.keep_holes_empty |= self.keep_holes_empty;
        }
        job.parts
            .iter_mut()
            .zip(&listed)
            .for_each(|(part, (_, drawn))| parts::apply_poses(drawn, part));
        Ok(())
    }

    fn set_figures(&self, parts: &mut [proto::Part]) -> Result<()> {
        set("--quantity", &self.quantity, parts, |part, quantity| part.quantity = quantity)?;
        set("--max-quantity", &self.max_quantity, parts, |part, most| {
            part.max_quantity = Some(most)
        })?;
        set("--priority", &self.priority, parts, |part, priority| part.priority = priority)
    }

    /// Millimetres, if anything but the drawings states a unit.
    fn units(&self, stock: &[SheetRow]) -> Units {
        let sides = stock.iter().filter_map(|row| row.what.as_ref().ok()).flatten();
        let flags = [
            &self.strip_width,
            &self.spacing,
            &self.margin,
            &self.min_remnant,
            &self.reading.tolerance,
        ];
        let has_unit = flags.into_iter().flatten().chain(sides).any(|length| length.unit.is_some());
        Units::fixed(self.unit.or(has_unit.then_some(Unit::Millimetre)))
    }

    fn part_rows(&self, lists: &Lists) -> Result<Vec<Row<PathBuf>>> {
        let mut rows = Vec::new();
        for (path, times) in &self.parts {
            let alone = || Row {
                origin: path.display().to_string(),
                what: path.clone(),
                drawn: Drawn::default(),
            };
            for mut row in if is_list(path) { lists.parts(path)? } else { vec![alone()] } {
                let Entry { quantity, max_quantity, .. } = &mut row.drawn.entry;
                *quantity = Some(quantity.unwrap_or(1).saturating_mul(*times));
                *max_quantity = max_quantity.map(|most| most.saturating_mul(*times));
                rows.push(row);
            }
        }
        Ok(rows)
    }

    fn sheet_rows(&self, lists: &Lists) -> Result<Vec<SheetRow>> {
        let mut rows = Vec::new();
        for Supply { size, quantity, cost } in &self.sheet {
            let origin = match size {
                Err(path) if is_list(path) => {
                    rows.extend(lists.sheets(path)?);
                    continue;
                }
                Err(path) => path.display().to_string(),
                Ok(_) => "--sheet".into(),
            };
            let entry = Entry { quantity: *quantity, cost: *cost, ..Entry::default() };
            rows.push(Row {
                origin,
                what: size.clone(),
                drawn: Drawn { entry, ..Drawn::default() },
            });
        }
        Ok(rows)
    }
}

fn set<T: Copy>(
    flag: &str,
    given: &[(String, T)],
    parts: &mut [proto::Part],
    change: fn(&mut proto::Part, T),
) -> Result<()> {
    for (id, figure) in given {
        let index = (0..parts.len()).find(|&index| row_id(&parts[index].id, index) == *id);
        change(
            &mut parts[index.with_context(|| format!("{flag}: there is no part {id:?}"))?],
            *figure,
        );
    }
    Ok(())
}

/// The length and the width of the box round a shape's vertices.
pub fn size(shape: &proto::Polygon) -> [f64; 2] {
    Rect::around(shape.outline.iter().map(|vertex| (vertex.x, vertex.y).into())).size().into()
}
