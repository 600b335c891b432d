//! Joins cut lists and stock lists into the rows of one job.

use std::collections::HashSet;

use anyhow::{Result, anyhow};

use super::Origins;
use super::lengths::Units;
use crate::api::{Ids, proto};
use crate::cli::files;
use crate::formats::display::{counted, quoted, rounded};
use crate::formats::list::{Demand, Entry, List, Spellings};
use crate::formats::number::Measure;
use crate::linear::job::limits;

/// The echo names this many materials, and counts the rest.
const NAMED_MATERIALS: usize = 12;

/// A list, and the file or the flag that gave it.
pub type Source = (String, List);

pub fn job(
    orders: Vec<Source>,
    stock: Vec<Source>,
    units: Units,
    origins: &mut Origins,
) -> Result<proto::LinearJob> {
    let mut job = proto::LinearJob { unit: units.name(), ..Default::default() };
    let (mut spellings, mut demand, mut notes) =
        (Spellings::default(), Demand::default(), Vec::new());
    let mut ids = Ids::default();
    for (origin, entry) in converted(orders, units)? {
        origins.add("orders", job.orders.len(), origin);
        let material = spellings.unify(&entry.material, &mut notes);
        demand.add(&material, &entry.material, &entry);
        for substitute in &entry.substitutes {
            demand.add(&spellings.unify(substitute, &mut notes), substitute, &entry);
        }
        let substitutes = spellings.substitutes(&material, &entry.substitutes, &mut notes);
        let id = ids.next(&entry.id);
        job.orders.push(proto::Order { id, material, substitutes, ..(&entry).into() });
    }
    let stock = converted(stock, units)?;
    let is_known = stock.iter().any(|(_, entry)| demand.knows(entry));
    let mut ids = Ids::default();
    for (origin, entry) in stock {
        // One row too many is enough for the job to be refused.
        let room = (limits::STOCK_ROWS + 1).saturating_sub(job.stock.len());
        if room == 0 {
            break;
        }
        let name = spellings.unify(&entry.material, &mut notes);
        let lots = demand
            .lots(&name, &entry, is_known, &mut notes)
            .map_err(|problem| anyhow!("{origin}: {problem}"))?;
        for (material, quantity) in lots.into_iter().take(room) {
            origins.add("stock", job.stock.len(), origin.clone());
            let id = ids.next(&entry.id);
            job.stock.push(proto::Stock { id, material, quantity, ..(&entry).into() });
        }
    }
    let stocked: HashSet<&str> = job.stock.iter().map(|stock| &*stock.material).collect();
    let substitutes = job.orders.iter().flat_map(|order| &order.substitutes);
    notes.extend(substitutes.filter(|name| !stocked.contains(name.as_str())).map(|name| {
        format!(
            "no stock is of the substitute {}; name it in a stock list to have it used",
            quoted(name)
        )
    }));
    origins.warnings = echo(&notes, &summary(&job));
    Ok(job)
}

/// Tells each note once. Warnings come after the summary, where they are seen, and are returned to go
/// with the result too.
pub fn echo(notes: &[String], summary: &str) -> Vec<String> {
    let mut told = HashSet::new();
    let (warnings, notes): (Vec<_>, Vec<_>) =
        notes.iter().filter(|note| told.insert(*note)).partition(|note| Demand::is_warning(note));
    notes.into_iter().for_each(|note| files::tell(note));
    files::tell(summary);
    warnings.iter().for_each(|warning| files::tell(warning));
    warnings.into_iter().cloned().collect()
}

/// Each entry in the job's unit, with where it came from.
fn converted(sources: Vec<Source>, units: Units) -> Result<Vec<(String, Entry)>> {
    let mut entries = Vec::new();
    for (source, List { entries: own, unit }) in sources {
        for entry in own {
            let origin = if entry.row == 0 {
                source.clone()
            } else {
                format!("{source}: row {}", entry.row)
            };
            let length = units.convert(&origin, Measure { value: entry.length, unit })?;
            entries.push((origin, Entry { length, ..entry }));
        }
    }
    Ok(entries)
}

/// Lets the user see a wrong scale, a lost row or a wrong material before anything is cut.
fn summary(job: &proto::LinearJob) -> String {
    let range = |lengths: Vec<f64>| {
        let [least, most] = [f64::min, f64::max]
            .map(|pick| rounded(lengths.iter().copied().reduce(pick).unwrap_or(0.0), 6));
        let range = if least == most { least } else { format!("{least} to {most}") };
        format!("{range} {}", job.unit).trim_end().to_owned()
    };
    format!(
        "{} in {}, {} long, from stock of {}{}",
        counted(job.orders.iter().map(|order| u64::from(order.quantity)).sum(), "piece"),
        counted(job.orders.len() as u64, "order"),
        range(job.orders.iter().map(|order| order.length).collect()),
        range(job.stock.iter().map(|stock| stock.length).collect()),
        materials(job.orders.iter().map(|order| &*order.material))
    )
}

/// The end of a summary, from the material of each order.
pub fn materials<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut seen = HashSet::new();
    let names: Vec<&str> = names.filter(|name| seen.insert(*name)).collect();
    if names == [""] {
        return String::new();
    }
    let shown: Vec<String> = names.iter().take(NAMED_MATERIALS).map(|name| quoted(name)).collect();
    let more = if shown.len() < names.len() { ", …" } else { "" };
    format!("; {}: {}{more}", counted(names.len() as u64, "material"), shown.join(", "))
}
