//! Turns a nearly separated nest into a valid one, as short as its arrangement of parts allows.
//!
//! Every overlap is a spring, and a force pushes on the open bin's end. All parts move at once to
//! where the forces balance; then the force is let off in stages until no spring is loaded. This
//! runs in full precision on the fine shapes, so parts end in true contact and exact fits close.

use glam::DVec2;

use super::descent::minimise;
use super::nest::Nest;
use super::springs::Springs;
use crate::search::{Budget, Stopped};

/// The force at each stage, in mean part sizes.
const FORCES: [f64; 5] = [1e-2, 1e-3, 1e-4, 1e-5, 0.0];
const ITERATIONS: usize = 200;
const LAST_ITERATIONS: usize = 1500;
/// Pieces this close, in mean part sizes, are listed as contacts.
const SKIN: f64 = 0.04;
/// Letting go gives back what the springs have taken up. Counting a little less spares close calls.
const REBOUND: f64 = 0.9;

/// Says whether `nest` is now valid and shorter than `to_beat`. If not, it is left as it was.
pub fn press(nest: &mut Nest, to_beat: f64, budget: &Budget) -> Result<bool, Stopped> {
    let (size, start) = (nest.mean_size(), nest.length());
    let is_open = nest.items.iter().any(|item| item.bin == 0);
    let mut point: Vec<f64> =
        nest.items.iter().flat_map(|item| item.part.at.to_array()).chain([0.0]).collect();
    let mut springs = Springs::new(nest, start, SKIN * size, budget);
    for force in FORCES.into_iter().filter(|&force| is_open || force == 0.0) {
        springs.force = force * size;
        let iterations = if force > 0.0 { ITERATIONS } else { LAST_ITERATIONS };
        minimise(&mut springs, &mut point, iterations, size / 20.0)?;
        let released =
            start + point[point.len() - 1] + 2.0 * springs.stored / springs.force * REBOUND;
        if force > 0.0 && released >= to_beat {
            return Ok(false);
        }
    }
    if springs.deepest > nest.model.slack {
        return Ok(false);
    }
    let mut pressed = nest.clone();
    pressed
        .items
        .iter_mut()
        .zip(point.as_chunks().0)
        .for_each(|(item, &at)| item.part.at = DVec2::from(at));
    let shorter = pressed.length() < to_beat;
    if shorter {
        *nest = pressed;
    }
    Ok(shorter)
}
