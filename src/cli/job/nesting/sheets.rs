//! Turns sizes and drawings into the sheets of a job, each for the materials that it suits.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};

use super::lists::{Row, SheetRow};
use crate::api::{Ids, proto};
use crate::cli::files;
use crate::cli::job::Origins;
use crate::cli::job::drawings::{Reading, described};
use crate::cli::job::lengths::Units;
use crate::formats::list::{Demand, Entry, Material, Spellings};
use crate::nesting::job::limits;

/// The materials that the parts and the sheets name, each in one spelling.
#[derive(Default)]
pub struct Materials {
    spellings: Spellings,
    by_name: HashMap<String, Arc<Material>>,
    pub notes: Vec<String>,
}

impl Materials {
    pub fn name(&mut self, material: Arc<Material>) -> String {
        let name = self.spellings.unify(&material, &mut self.notes);
        self.by_name.entry(name.clone()).or_insert(material);
        name
    }

    /// Limited stock is shared among materials by the areas of the parts' boxes.
    fn demand(&mut self, parts: &[proto::Part]) -> Demand {
        let mut demand = Demand::default();
        for part in parts {
            let named = || Arc::new(Material::named(&part.material));
            let material =
                Arc::clone(self.by_name.entry(part.material.clone()).or_insert_with(named));
            let (length, quantity) = (box_area(part.shape.as_ref()), Some(part.quantity));
            let order = Entry { length, quantity, material, ..Entry::default() };
            demand.add(&part.material, &order.material, &order);
        }
        demand
    }
}

pub fn build(
    rows: Vec<SheetRow>,
    parts: &[proto::Part],
    (reading, units): (&Reading, Units),
    materials: &mut Materials,
    origins: &mut Origins,
) -> Result<Vec<proto::Sheet>> {
    let demand = materials.demand(parts);
    let is_known = rows.iter().any(|row| demand.knows(&row.drawn.entry));
    let (mut sheets, mut ids) = (Vec::new(), Ids::default());
    for row in &rows {
        let given = &row.drawn.entry;
        let name = materials.name(Arc::clone(&given.material));
        for sheet in shapes(row, reading, units)? {
            let area = box_area(sheet.shape.as_ref()).max(sheet.length * sheet.width);
            let stock = Entry { length: area, quantity: sheet.quantity, ..given.clone() };
            let lots = demand.lots(&name, &stock, is_known, &mut materials.notes);
            let lots = lots.map_err(|problem| anyhow!("{}: {problem}", row.origin))?;
            // One row too many is enough for the job to be refused.
            for (material, quantity) in
                lots.into_iter().take((limits::SHEET_ROWS + 1).saturating_sub(sheets.len()))
            {
                origins.add("sheets", sheets.len(), row.origin.clone());
                // A start plan names its sheets, so an id must not depend on what else is ordered.
                let is_told = material.is_empty() || !given.id.is_empty() && material == name;
                let id = ids.next(&if is_told {
                    sheet.id.clone()
                } else {
                    format!("{} {material}", sheet.id)
                });
                sheets.push(proto::Sheet {
                    id,
                    quantity,
                    material,
                    cost: given.cost,
                    ..sheet.clone()
                });
            }
        }
    }
    Ok(sheets)
}

/// The sheets of one row, with their ids, shapes and quantities.
fn shapes(
    Row { origin, what, drawn }: &SheetRow,
    reading: &Reading,
    units: Units,
) -> Result<Vec<proto::Sheet>> {
    let Entry { id, quantity, .. } = &drawn.entry;
    let path = match what {
        Err(path) => path,
        Ok([length, width]) => {
            let (length, width) = (units.convert(origin, *length)?, units.convert(origin, *width)?);
            let id = if id.is_empty() { format!("{length}x{width}") } else { id.clone() };
            return Ok(vec![proto::Sheet {
                id,
                length,
                width,
                quantity: *quantity,
                ..Default::default()
            }]);
        }
    };
    let drawing = reading.remnants(path, units)?;
    ensure!(
        drawing.unit == units.unit,
        "{} has a unit, but the parts have none; give --unit",
        path.display()
    );
    let sheet = |(remnant, description): (proto::Part, String)| {
        // A remnant exists once, unless the user has more.
        let quantity = remnant.quantity.saturating_mul(quantity.unwrap_or(1));
        let id = if id.is_empty() { remnant.id } else { id.clone() };
        files::tell(&format!("sheet {id}: {description}, quantity {quantity}"));
        proto::Sheet { id, shape: remnant.shape, quantity: Some(quantity), ..Default::default() }
    };
    Ok(described(path, drawing, &units.name()).into_iter().map(sheet).collect())
}

fn box_area(shape: Option<&proto::Polygon>) -> f64 {
    shape.map_or(0.0, |shape| super::size(shape).iter().product())
}
