//! Checks one layout by sawing it.

use super::saw::Saw;
use super::{CutFault, MadeCut, PlacementFault, Sawn, Violation};
use crate::panels::model::{Job, Layout, Placement, Sheet};

/// The layout's sheet must be one of the job's.
pub fn check(job: &Job, index: usize, layout: &Layout) -> Result<Sawn, Vec<Violation>> {
    let (sheet, rules) = (&job.sheets[layout.sheet], &job.rules);
    let misplaced = |placement, fault| Violation::Placement { layout: index, placement, fault };
    let miscut = |cut, fault| Violation::Cut { layout: index, cut, fault };
    let placements = || layout.placements.iter().enumerate();
    none_of(placements().filter_map(|(row, at)| Some(misplaced(row, fault_of(job, sheet, at)?))))?;

    let mut saw = Saw::new(sheet.trimmed(rules), rules.kerf, rules.first_axis);
    let made =
        layout.cuts.iter().enumerate().map(|(row, cut)| {
            saw.cut(cut).ok_or_else(|| vec![miscut(row, CutFault::AcrossNoPiece)])
        });
    let made: Vec<(usize, u32)> = made.collect::<Result<_, _>>()?;

    let mut owners = vec![None; saw.pieces.len()];
    none_of(placements().filter_map(|(row, at)| match saw.find(at.outline(job)) {
        None => Some(misplaced(row, PlacementFault::NotCutOut)),
        Some(piece) => Some(misplaced(row, PlacementFault::Coincides(owners[piece].replace(row)?))),
    }))?;

    let mut panels_in: Vec<usize> = owners.iter().map(|owner| owner.iter().len()).collect();
    for piece in (1..saw.pieces.len()).rev() {
        panels_in[saw.pieces[piece].parent] += panels_in[piece];
    }
    let last_stage = rules.max_stages.unwrap_or(u32::MAX);
    none_of(made.iter().enumerate().filter_map(|(row, &(piece, stage))| {
        let trims = stage - 1 == last_stage && !rules.exact_stages && panels_in[piece] == 1;
        (stage > last_stage && !trims).then(|| miscut(row, CutFault::PastLastStage(stage)))
    }))?;

    let spare = saw.uncut().filter(|&piece| owners[piece].is_none());
    let remnants = spare.map(|piece| saw.pieces[piece].outline).filter(|outline| {
        rules.min_remnant_size.is_some_and(|least| outline.size().iter().all(|&side| side >= least))
            && !sheet.defects.iter().any(|defect| defect.meets(*outline))
    });
    let cuts = layout.cuts.iter().zip(&made).map(|(cut, &(piece, stage))| MadeCut {
        stage,
        fence: (cut.position - saw.pieces[piece].outline.min[cut.axis]).max(0),
    });
    Ok(Sawn { cuts: cuts.collect(), remnants: remnants.collect() })
}

fn fault_of(job: &Job, sheet: &Sheet, at: &Placement) -> Option<PlacementFault> {
    let Some(panel) = job.panels.get(at.panel) else { return Some(PlacementFault::UnknownPanel) };
    let outline = at.outline(job);
    if panel.material != sheet.material {
        Some(PlacementFault::WrongMaterial)
    } else if at.rotated && !panel.allow_rotation {
        Some(PlacementFault::AcrossGrain)
    } else if !sheet.trimmed(&job.rules).contains(outline) {
        Some(PlacementFault::OffSheet)
    } else {
        sheet.defects.iter().any(|defect| defect.meets(outline)).then_some(PlacementFault::OnDefect)
    }
}

fn none_of(found: impl Iterator<Item = Violation>) -> Result<(), Vec<Violation>> {
    let found: Vec<Violation> = found.collect();
    if found.is_empty() { Ok(()) } else { Err(found) }
}
