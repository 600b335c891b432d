//! Joins panel lists and sheet lists into the rows of one job.

use anyhow::{Result, anyhow};

use crate::api::{Ids, proto};
use crate::cli::job::Origins;
use crate::cli::job::lengths::Units;
use crate::cli::job::lists::{echo, materials};
use crate::formats::display::{counted, rounded};
use crate::formats::list::{Demand, Entry, Face, Grain, List, Spellings};
use crate::formats::number::Measure;
use crate::panels::model::limits;

pub struct Source {
    /// The file or the flag that gave the list.
    pub name: String,
    pub list: List,
    pub faces: Vec<Face>,
}

/// A row in the job's unit, turned so that its grain runs along its length.
struct Row {
    origin: String,
    size: [f64; 2],
    face: Face,
    /// Its length is the row's area, by which limited stock is shared among materials.
    entry: Entry,
}

pub fn job(
    panels: Vec<Source>,
    sheets: Vec<Source>,
    units: Units,
    allow_rotation: bool,
    origins: &mut Origins,
) -> Result<proto::PanelJob> {
    let mut job = proto::PanelJob { unit: units.name(), ..Default::default() };
    let (mut spellings, mut demand, mut notes) =
        (Spellings::default(), Demand::default(), Vec::new());
    let mut ids = Ids::default();
    for Row { origin, size: [length, width], face, entry } in rows(panels, units)? {
        origins.add("panels", job.panels.len(), origin);
        let material = spellings.unify(&entry.material, &mut notes);
        demand.add(&material, &entry.material, &entry);
        if !entry.substitutes.is_empty() || entry.max_quantity.is_some() {
            notes.push(
                "panels have no substitutes and no overrun, so those columns are not used".into(),
            );
        }
        if face.grain.is_none() && !allow_rotation {
            notes.push(
                "no grain is given, so panels are not turned; if they may be, add --allow-rotation"
                    .into(),
            );
        }
        job.panels.push(proto::Panel {
            id: ids.next(&entry.id),
            length,
            width,
            quantity: entry.quantity.unwrap_or(0),
            allow_rotation: face.grain.map_or(allow_rotation, |grain| grain == Grain::Free),
            material,
            priority: entry.priority,
        });
    }
    let sheets = rows(sheets, units)?;
    let is_known = sheets.iter().any(|row| demand.knows(&row.entry));
    let mut ids = Ids::default();
    for Row { origin, size: [length, width], entry, .. } in sheets {
        let name = spellings.unify(&entry.material, &mut notes);
        let lots = demand
            .lots(&name, &entry, is_known, &mut notes)
            .map_err(|problem| anyhow!("{origin}: {problem}"))?;
        // One row too many is enough for the job to be refused.
        for (material, quantity) in
            lots.into_iter().take((limits::SHEET_ROWS + 1).saturating_sub(job.sheets.len()))
        {
            origins.add("sheets", job.sheets.len(), origin.clone());
            let id = ids.next(&entry.id);
            job.sheets.push(proto::PanelSheet {
                id,
                length,
                width,
                quantity,
                cost: entry.cost,
                material,
                defects: Vec::new(),
            });
        }
    }
    origins.warnings = echo(&notes, &summary(&job));
    Ok(job)
}

fn rows(sources: Vec<Source>, units: Units) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for Source { name, list: List { entries, unit }, faces } in sources {
        for (entry, face) in entries.into_iter().zip(faces) {
            let origin =
                if entry.row == 0 { name.clone() } else { format!("{name}: row {}", entry.row) };
            let side = |value| units.convert(&origin, Measure { value, unit });
            let mut size = [side(entry.length)?, side(face.width)?];
            if face.grain == Some(Grain::AlongWidth) {
                size.reverse();
            }
            rows.push(Row {
                origin,
                size,
                face,
                entry: Entry { length: size[0] * size[1], ..entry },
            });
        }
    }
    Ok(rows)
}

/// Lets the user see a wrong scale, a lost row or a wrong material before anything is cut.
fn summary(job: &proto::PanelJob) -> String {
    let range = |mut sizes: Vec<[f64; 2]>| {
        sizes.sort_by(|a, b| (a[0] * a[1]).total_cmp(&(b[0] * b[1])));
        let ends = sizes.first().into_iter().chain(sizes.last());
        let mut ends: Vec<String> =
            ends.map(|size| size.map(|side| rounded(side, 6)).join(" x ")).collect();
        ends.dedup();
        format!("{} {}", ends.join(" to "), job.unit).trim_end().to_owned()
    };
    format!(
        "{} in {}, {}, from sheets of {}{}",
        counted(job.panels.iter().map(|panel| u64::from(panel.quantity)).sum(), "panel"),
        counted(job.panels.len() as u64, "row"),
        range(job.panels.iter().map(|panel| [panel.length, panel.width]).collect()),
        range(job.sheets.iter().map(|sheet| [sheet.length, sheet.width]).collect()),
        materials(job.panels.iter().map(|panel| &*panel.material))
    )
}
