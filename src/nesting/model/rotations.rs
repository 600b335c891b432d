//! Which part types get every rotation of a long list. Measuring millions of poses would take
//! seconds.

use super::{Model, PoseChoice, fits_nowhere};
use crate::search::{Budget, StopReason, Stopped};

/// Lists are completed, the longest part's first, until they have so many poses for each second
/// left. That takes about 3% of the time.
const POSES_PER_SECOND: f64 = 200_000.0;
/// About 0.3 s of measuring. A part type whose sample fits no stock has no plan without its list,
/// so those come before all others, get this many under any limit, and go on while there is time.
const MOST_POSES: usize = 2_000_000;

/// A model that is only one material of a job has its `share` of those poses.
pub fn complete_lists(model: &mut Model, share: f64, budget: &Budget) -> Result<(), Stopped> {
    let mut queue = Vec::new();
    for (index, part_type) in model.part_types.iter().enumerate() {
        let is_sampled = part_type.choice != PoseChoice::AllListed && part_type.part.quantity > 0;
        if is_sampled && !part_type.part.rotations.listed().is_empty() {
            let is_in_need =
                !model.fits_available_container(index) && !fits_nowhere(part_type, model);
            queue.push((is_in_need, part_type.extent(0).size().length(), index));
        }
    }
    queue.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let allowance = ((budget.seconds_left().max(1.0) * POSES_PER_SECOND) as usize).min(MOST_POSES);
    let [allowance, most] = [allowance, MOST_POSES].map(|poses| (poses as f64 * share) as usize);
    let mut poses = 0;
    for (is_in_need, _, index) in queue {
        if poses >= allowance && !is_in_need {
            break;
        }
        if poses >= most || budget.stop_reason() == Some(StopReason::Cancelled) {
            budget.spend(0)?;
        }
        let part_type = &mut model.part_types[index];
        part_type.choose_poses(PoseChoice::AllListed);
        // Poses are measured when first asked for, which must be while the clock is watched.
        part_type.least_length(f64::INFINITY);
        poses += part_type.poses.len();
    }
    Ok(())
}
