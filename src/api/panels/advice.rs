//! Says what keeps a panel off the sheets, where that is not its size alone.

use crate::formats::display::{counted, quoted};
use crate::panels::model::{Job, Pair, Panel, Sheet, turned};
use crate::search::{Shortfall, ShortfallReason};

/// Notes for the panels that are too large only because of their grain, or only because of the trims.
pub fn on_misfits(job: &Job, shortfalls: &[Shortfall]) -> Vec<String> {
    let too_large = shortfalls.iter().filter(|short| short.reason == ShortfallReason::TooLarge);
    let (mut by_grain, mut by_trims) = (Vec::new(), Vec::new());
    for panel in too_large.map(|short| &job.panels[short.row]) {
        let trimmed = |sheet: &Sheet| sheet.trimmed(&job.rules).size();
        if is_within(job, panel, panel.allow_rotation, trimmed) {
            // Defects or exact stages are in its way.
        } else if is_within(job, panel, true, trimmed) {
            by_grain.push(&panel.id);
        } else if is_within(job, panel, panel.allow_rotation, |sheet| sheet.size) {
            by_trims.push(&panel.id);
        }
    }
    let causes =
        [(by_grain, "unless it may be turned"), (by_trims, "once the trims are taken off")];
    let notes = causes.into_iter().filter_map(|(ids, cause)| {
        let (first, others) = ids.split_first()?;
        let more = match others.len() as u64 {
            0 => String::new(),
            count => format!(" The same holds for {}.", counted(count, "other row")),
        };
        Some(format!("Panel {} is too large for its sheets {cause}.{more}", quoted(first)))
    });
    notes.collect()
}

fn is_within(job: &Job, panel: &Panel, may_turn: bool, room: impl Fn(&Sheet) -> Pair) -> bool {
    let fits = |size: Pair, room: Pair| size[0] <= room[0] && size[1] <= room[1];
    let mut rooms = job.sheets.iter().filter(|sheet| sheet.material == panel.material).map(room);
    rooms.any(|room| fits(panel.size, room) || may_turn && fits(turned(panel.size), room))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grain_and_trims_are_named_but_a_panel_that_is_simply_too_large_is_not() {
        let sizes = [[200, 10], [10, 60], [99, 10], [10, 70]];
        let panel = |size: Pair| Panel { id: format!("{size:?}"), size, ..Panel::default() };
        let sheets = vec![Sheet { size: [100, 50], ..Sheet::default() }];
        let mut job = Job { panels: sizes.map(panel).into(), sheets, ..Job::default() };
        job.rules.near_trims = [2, 2];
        let short = |row| Shortfall { row, missing: 1, reason: ShortfallReason::TooLarge };
        assert_eq!(
            on_misfits(&job, &[0, 1, 2, 3].map(short)),
            [
                "Panel \"[10, 60]\" is too large for its sheets unless it may be turned. The same holds for 1 other row.",
                "Panel \"[99, 10]\" is too large for its sheets once the trims are taken off."
            ]
        );
    }
}
