//! Which kinds get every rotation of a long list. Measuring millions of poses would take seconds.

use super::bounds::fits_nowhere;
use super::model::Model;
use super::pose::Choice;
use crate::search::{Budget, StopReason, Stopped};

/// Lists are completed, the longest part's first, until they have so many poses for each second left.
const POSES_PER_SECOND: f64 = 200_000.0;
/// About 0.3 s of measuring. A kind whose sample fits no stock has no plan without its list, so those
/// come before all others, get this many under any limit, and go on while there is time.
const MOST_POSES: usize = 2_000_000;

pub fn complete_lists(model: &mut Model, budget: &Budget) -> Result<(), Stopped> {
    let sampled = model.kinds.iter().enumerate().filter(|(_, kind)| {
        kind.part.quantity > 0
            && kind.choice != Choice::AllListed
            && !kind.part.rotations.listed().is_empty()
    });
    let mut queue: Vec<_> = sampled
        .map(|(index, kind)| {
            let fits = model.fits_available_stock(index);
            (!fits && !fits_nowhere(kind, model), kind.extent(0).size().length(), index)
        })
        .collect();
    queue.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let allowance = ((budget.seconds_left().max(1.0) * POSES_PER_SECOND) as usize).min(MOST_POSES);
    let mut poses = 0;
    for (is_in_need, _, index) in queue {
        if poses >= allowance && !is_in_need {
            break;
        }
        if poses >= MOST_POSES || budget.stop_reason() == Some(StopReason::Cancelled) {
            budget.spend(0)?;
        }
        let kind = &mut model.kinds[index];
        kind.choose_poses(Choice::AllListed);
        // Poses are measured when first asked for, which must be while the clock is watched.
        kind.least_length(f64::INFINITY);
        poses += kind.poses.len();
    }
    Ok(())
}
