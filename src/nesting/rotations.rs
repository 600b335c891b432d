//! Which kinds get every rotation of a long list. Measuring millions of poses would take seconds.

use super::bounds::fits_nowhere;
use super::model::Model;
use super::pose::Choice;
use crate::search::{Budget, Stopped};

/// Lists are completed, the largest kind's first, until they have this many poses.
const POSES: usize = 200_000;
/// A kind whose sample fits no stock has no plan without its list. Those come before all others, and
/// past this many poses, which take about 0.3 s, they go on while there is time.
const POSES_IN_NEED: usize = 2_000_000;

pub fn complete_lists(model: &mut Model, budget: &Budget) -> Result<(), Stopped> {
    let sampled = model.kinds.iter().enumerate().filter(|(_, kind)| {
        kind.part.quantity > 0
            && kind.choice != Choice::AllListed
            && !kind.part.rotations.listed().is_empty()
    });
    let mut queue: Vec<_> = sampled
        .map(|(index, kind)| {
            let mut available = model.stocks.iter().filter(|stock| stock.available > 0);
            let fits = available.any(|stock| model.fits(index, stock.room));
            (!fits && !fits_nowhere(kind, model), kind.size, index)
        })
        .collect();
    queue.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let mut poses = 0;
    for (is_in_need, _, index) in queue {
        if poses >= POSES && !is_in_need {
            break;
        }
        if poses >= POSES_IN_NEED {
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
