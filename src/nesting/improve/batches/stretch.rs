//! Lays stretches of strip end to end, on the strip itself or across large sheets.

use glam::DVec2;

use crate::nesting::model::{Layout, Model, Placement, Solution};

/// Adds `stretch`, which starts where its stock does, so many `times`. The end of a sheet cuts it
/// off, and the parts beyond stay missing. `None` if there is no sheet for any of it.
pub fn lay(stretch: &Layout, times: u64, built: &mut Solution, model: &Model) -> Option<()> {
    let container = &model.containers[stretch.container];
    let spacing = model.job.spacing;
    let ends = stretch.parts.iter().map(|part| part.extent(model).max.x);
    let pitch = ends.fold(container.room.min.x, f64::max) - container.room.min.x + spacing;
    let fresh = Layout { parts: Vec::new(), ..*stretch };
    let mut open = built.layouts.pop().unwrap_or_else(|| fresh.clone());
    let is_clear = open.parts.is_empty() && !container.has_locks();
    let mut start = if is_clear { 0.0 } else { open.length(model) + spacing };
    for _ in 0..times {
        let moved =
            stretch.parts.iter().map(|part| Placement { at: part.at + DVec2::X * start, ..*part });
        let before = open.parts.len();
        open.parts.extend(moved.filter(|part| part.extent(model).max.x <= container.room.max.x));
        start += pitch;
        if open.parts.len() < before + stretch.parts.len() {
            let full = Some(std::mem::replace(&mut open, fresh.clone()))
                .filter(|full| !full.parts.is_empty())?;
            match built.layouts.last_mut().filter(|last| last.parts == full.parts) {
                Some(same) => same.repeat += 1,
                None => built.layouts.push(full),
            }
            start = 0.0;
        }
    }
    let used = built.sheets_used(model)[stretch.container] + u64::from(!open.parts.is_empty());
    built.layouts.push(open);
    (used <= container.available).then_some(())
}
