//! Turns the rows that name drawings into the parts of a job.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::lists::Row;
use super::sheets::Materials;
use crate::api::{Ids, proto};
use crate::cli::files;
use crate::cli::job::Origins;
use crate::cli::job::drawings::{Reading, described};
use crate::cli::job::lengths::Units;
use crate::formats::list::{Drawn, Material, Rotation};

/// A part with a few words on its shape, and the row that it comes from.
pub struct Listed {
    pub part: proto::Part,
    pub shape: String,
    pub drawn: Drawn,
}

/// The parts, and the name of their unit.
pub fn read(
    rows: Vec<Row<PathBuf>>,
    reading: &Reading,
    units: Units,
    materials: &mut Materials,
    origins: &mut Origins,
) -> Result<(Vec<Listed>, String)> {
    // Several orders may name one drawing.
    let (mut drawings, mut unit) = (Vec::new(), None);
    for Row { origin, what: path, drawn } in &rows {
        if drawings.iter().all(|(known, _)| *known != path) {
            let read = reading.parts(path, units);
            let drawing = if drawn.entry.row == 0 { read? } else { read.context(origin.clone())? };
            unit = unit.or(drawing.unit);
            drawings.push((path, drawing));
        }
    }
    let unit = Units::fixed(unit).name();
    let shapes: HashMap<_, _> = drawings
        .into_iter()
        .map(|(path, drawing)| (path, described(path, drawing, &unit)))
        .collect();
    let (mut listed, mut ids) = (Vec::new(), Ids::default());
    for Row { origin, what: path, drawn } in &rows {
        let entry = &drawn.entry;
        for (part, shape) in &shapes[path] {
            origins.add("parts", listed.len(), origin.clone());
            let name = match (&*entry.id, shapes[path].len()) {
                ("", _) => part.id.clone(),
                (id, 1) => id.into(),
                (id, _) => format!("{id} {}", part.id),
            };
            // The list's word goes before the fabric that a drawing names.
            let fabric = || Arc::new(Material::named(&part.material));
            let material =
                if entry.material.name.is_empty() { fabric() } else { Arc::clone(&entry.material) };
            let part = proto::Part {
                id: ids.next(&name),
                quantity: part.quantity.saturating_mul(entry.quantity.unwrap_or(1)),
                max_quantity: entry.max_quantity.map(|most| part.quantity.saturating_mul(most)),
                material: materials.name(material),
                priority: entry.priority,
                ..part.clone()
            };
            listed.push(Listed { part, shape: shape.clone(), drawn: drawn.clone() });
        }
    }
    Ok((listed, unit))
}

/// What a row says of its part's poses goes before the flags.
pub fn apply_poses(drawn: &Drawn, part: &mut proto::Part) {
    match &drawn.rotation {
        Some(Rotation::Free) => (part.free_rotation, part.rotations) = (true, Vec::new()),
        Some(Rotation::Listed(angles)) => {
            (part.free_rotation, part.rotations) = (false, angles.clone())
        }
        None => {}
    }
    part.allow_mirror = drawn.allow_mirror.unwrap_or(part.allow_mirror);
}

/// For stock that cannot tell materials apart. The fabrics of a drawing are then nested together, but
/// materials that the user has named are not.
pub fn drop_materials(parts: &mut [proto::Part], are_fabrics: bool) -> Result<()> {
    let named: HashSet<String> =
        parts.iter_mut().map(|part| std::mem::take(&mut part.material)).collect();
    let count = named.len();
    ensure!(
        count <= 1 || are_fabrics,
        "--strip-width: the parts have {count} materials, and a strip has one; split the parts list, \
         or nest them together with --order-column material=none"
    );
    if count > 1 {
        files::tell(&format!(
            "warning: pieces of {count} fabrics are nested together; choose one with --fabric"
        ));
    }
    Ok(())
}

/// The end of a part's line in the echo.
pub fn describe_order(part: &proto::Part) -> String {
    let most = part.max_quantity.filter(|&most| most > part.quantity).map(|most| match most {
        u32::MAX => ", and any number to fill gaps".into(),
        most => format!(", and up to {} more to fill gaps", most - part.quantity),
    });
    let material = (!part.material.is_empty()).then(|| format!(", of {}", part.material));
    let priority = (part.priority != 0).then(|| format!(", priority {}", part.priority));
    [most, material, priority].into_iter().flatten().collect()
}
