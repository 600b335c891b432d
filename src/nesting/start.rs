//! Takes over what still suits the job from a caller's start plan, as the checker judges it.
//!
//! Locked placements must be valid among themselves. Any other placement that is at fault is dropped,
//! so a layout survives the loss of some of its parts.

use super::check::{Checker, Violation};
use super::job::{Job, Stock};
use super::plan::{Layout, Plan, copies};
use crate::search::{Budget, Stopped};

/// The checker lists only so many clashes at once. A plan that still has some after this many rounds
/// is not worth going on from.
const MOST_ROUNDS: usize = 5;

#[derive(Clone, Debug, Default)]
pub struct Start {
    /// Each can be cut, and there is stock for them all. They may hold more copies than the job takes.
    pub layouts: Vec<Layout>,
    /// Whether they are a complete and valid plan as they stand, with the right used lengths.
    pub is_valid: bool,
    /// For a person, if something was dropped.
    pub note: Option<String>,
}

impl Start {
    pub fn is_empty(&self) -> bool {
        self.layouts.is_empty() && self.note.is_none()
    }

    /// Fails with the ways in which the locked placements break the job. A row that the job does not
    /// have stands for an unknown id.
    pub fn adopt(
        mut plan: Plan,
        job: &Job,
        checker: &Checker,
        budget: &Budget,
    ) -> Result<Result<Self, Vec<Violation>>, Stopped> {
        let faults = faults_of_locks(&plan, checker, budget)?;
        if !faults.is_empty() {
            return Ok(Err(faults));
        }
        let count =
            |layout: &Layout| layout.placements.len() as u64 * u64::from(layout.repeat.max(1));
        let given: u64 = plan.layouts.iter().map(count).sum();
        let mut faults = match checker.measure_within(&plan, false, budget)? {
            Ok(measured) => return Ok(Ok(Self::valid(plan, &measured.used_lengths, job))),
            Err(faults) => faults,
        };
        let mut rounds = 0;
        while drop_faulty(&mut plan, faults) {
            rounds += 1;
            if rounds == MOST_ROUNDS {
                plan.layouts.iter_mut().for_each(|layout| layout.placements.retain(|at| at.locked));
                break;
            }
            faults = checker.measure_within(&plan, true, budget)?.err().unwrap_or_default();
        }
        let layouts = within_stock(plan.layouts, job);
        let kept = copies(&layouts, job.parts.len()).into_iter().zip(&job.parts);
        let dropped = given - kept.map(|(kept, part)| kept.min(part.max_quantity())).sum::<u64>();
        let note = (dropped > 0).then(|| {
            format!("Of the start plan's {given} parts, {dropped} no longer suit the job and were dropped.")
        });
        Ok(Ok(Self { layouts, is_valid: false, note }))
    }

    fn valid(Plan { mut layouts, cost }: Plan, used_lengths: &[f64], job: &Job) -> Self {
        for (layout, &length) in layouts.iter_mut().zip(used_lengths) {
            // A strip's cost and its used length may differ in the last bit, and no later plan may
            // cost more than the caller was told.
            let is_same = job.sheets().is_empty() && (cost - length).abs() <= 1e-13 * length;
            layout.used_length = if is_same { length.min(cost) } else { length };
        }
        Self { layouts, is_valid: true, note: None }
    }
}

/// With the numbers that the placements have in `plan`.
fn faults_of_locks(
    plan: &Plan,
    checker: &Checker,
    budget: &Budget,
) -> Result<Vec<Violation>, Stopped> {
    let only_locked = |layout: &Layout| Layout {
        placements: layout.locked().copied().collect(),
        repeat: if layout.has_locks() { layout.repeat } else { 0 },
        sheet: layout.sheet,
        ..Layout::default()
    };
    let locks = Plan { layouts: plan.layouts.iter().map(only_locked).collect(), cost: 0.0 };
    let numbers = |layout: &Layout| -> Vec<usize> {
        (0..layout.placements.len()).filter(|&number| layout.placements[number].locked).collect()
    };
    let numbers: Vec<Vec<usize>> = plan.layouts.iter().map(numbers).collect();
    let mut faults = checker.measure_within(&locks, true, budget)?.err().unwrap_or_default();
    faults.retain(
        |fault| !matches!(*fault, Violation::BadLayout { layout } if numbers[layout].is_empty()),
    );
    for (layout, placements) in faults.iter_mut().filter_map(Violation::placements) {
        placements.into_iter().for_each(|placement| *placement = numbers[layout][*placement]);
    }
    Ok(faults)
}

/// Drops a placement for each fault of one or two. Says whether that was any.
fn drop_faulty(plan: &mut Plan, mut faults: Vec<Violation>) -> bool {
    let all_kept = |layout: &Layout| vec![true; layout.placements.len()];
    let mut kept: Vec<Vec<bool>> = plan.layouts.iter().map(all_kept).collect();
    // The searches take no fillers over, so their places do no harm.
    faults.retain(|fault| !matches!(fault, Violation::FillerAddsLength { .. }));
    for (layout, placements) in faults.iter_mut().filter_map(Violation::placements) {
        let (given, kept) = (&plan.layouts[layout].placements, &mut kept[layout]);
        if placements.iter().all(|placement| kept[**placement])
            && let Some(last) = placements.into_iter().rfind(|placement| !given[**placement].locked)
        {
            kept[*last] = false;
        }
    }
    for (layout, kept) in plan.layouts.iter_mut().zip(&kept) {
        let mut kept = kept.iter();
        layout.placements.retain(|_| kept.next() == Some(&true));
    }
    kept.iter().any(|kept| kept.contains(&false))
}

/// Layouts with locked parts get their sheets first, and the others while those last.
fn within_stock(mut layouts: Vec<Layout>, job: &Job) -> Vec<Layout> {
    let mut left: Vec<u32> = match &job.stock {
        Stock::Strip { .. } => vec![1],
        Stock::Sheets(sheets) => {
            sheets.iter().map(|sheet| sheet.quantity.unwrap_or(u32::MAX)).collect()
        }
    };
    layouts.retain(|layout| layout.sheet < left.len() && !layout.placements.is_empty());
    for has_locks in [true, false] {
        for layout in layouts.iter_mut().filter(|layout| layout.has_locks() == has_locks) {
            layout.repeat = layout.repeat.min(left[layout.sheet]);
            left[layout.sheet] -= layout.repeat;
        }
    }
    layouts.retain(|layout| layout.repeat > 0);
    layouts
}
