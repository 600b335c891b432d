//! Brings the placements of a start plan into a model and its solutions.

use super::container::Locked;
use super::job::Job;
use super::{Layout, Model, Placement, Solution, plan, pose::Pose, sure_area};

impl Model<'_> {
    /// Gives each part type the poses that `layouts` have it in. Earlier pose numbers no longer hold.
    pub fn give_poses(&mut self, layouts: &[plan::Layout]) {
        let mut poses = vec![Vec::new(); self.part_types.len()];
        for placement in layouts.iter().flat_map(|layout| &layout.placements) {
            poses[placement.part].push(Pose::of(placement));
        }
        for (part_type, mut poses) in self.part_types.iter_mut().zip(poses) {
            poses.dedup();
            part_type.give_poses(poses);
        }
    }

    /// Fixes the locked parts of `layout` in a container. The poses must be final.
    pub fn lock(&mut self, container: usize, layout: &plan::Layout) {
        let parts: Vec<Placement> =
            layout.locked().map(|given| Placement::of(given, self)).collect();
        // Bounds subtract this area, so it leaves out what the contract lets parts overlap on this
        // sheet, which may be larger than the one that sets the model's tolerance.
        let size = self.room(container).grown(self.job.margin).size();
        let overlap = 2e-6 * if self.is_strip() { size.y } else { size.max_element() };
        let area = parts.iter().map(|part| sure_area(part.type_in(self), overlap)).sum();
        let end = parts.iter().map(|part| part.extent(self).max.x).fold(f64::MIN, f64::max);
        let clear_from = end + self.job.spacing;
        self.containers[container].lock(Locked { parts, area, end, clear_from });
    }

    /// The model of a `job` that differs from this one's only in its quantities. Solutions carry
    /// over as they are.
    pub fn with_quantities<'b>(&self, job: &'b Job) -> Model<'b> {
        let mut model = self.of_batch(job, &Vec::from_iter(0..job.parts.len()));
        for (own, container) in model.containers.iter_mut().zip(&self.containers) {
            own.lock(container.locked.clone());
        }
        model
    }
}

impl Solution {
    /// The first copies in `layouts` that the model asks for. A layout is split where only some of
    /// its sheets lose parts.
    pub fn within_demand(layouts: &[Layout], model: &Model) -> Self {
        let (mut open, mut solution) = (model.demand(), Self::default());
        for layout in layouts {
            let mut sheets = layout.repeat;
            while sheets > 0 {
                let take = |part: &&Placement| {
                    let open = &mut open[part.part_type];
                    open.checked_sub(1).map(|left| *open = left).is_some()
                };
                let parts: Vec<Placement> = layout.parts.iter().filter(take).copied().collect();
                if parts.is_empty() {
                    break;
                }
                let repeat = 1 + take_repeats(&parts, sheets - 1, &mut open);
                solution.layouts.push(Layout { container: layout.container, repeat, parts });
                sheets -= repeat;
            }
        }
        solution
    }
}

/// Takes `parts` from the `open` copies as often as those last, but at `most` so often, and says how
/// often that was.
pub fn take_repeats(parts: &[Placement], most: u64, open: &mut [u64]) -> u64 {
    let mut part_types: Vec<usize> = parts.iter().map(|part| part.part_type).collect();
    part_types.sort_unstable();
    let repeats =
        part_types.chunk_by(PartialEq::eq).map(|copies| open[copies[0]] / copies.len() as u64);
    let repeats = repeats.fold(most, u64::min);
    part_types.iter().for_each(|&part_type| open[part_type] -= repeats);
    repeats
}
