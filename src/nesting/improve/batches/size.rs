//! Whether a job is nested in batches, and how large they are.

use super::parameters::{
    COPIES_IN_STRETCH, LEAST_BATCHES, LEAST_LENGTH, LEAST_OF_MANY_SHEETS, LEAST_SHEETS,
    MANY_COPIES, MANY_SHEETS, MOST_PARTS, PARTS_IN_STRETCH, PARTS_ON_SHEETS,
};
use crate::nesting::{incumbent::Incumbent, model::Model};

#[derive(Clone, Copy)]
pub struct Batching {
    /// In one batch, roughly.
    pub(super) parts: f64,
    /// Set where a batch is a stretch of a container: of the strip, or of a sheet too large for one
    /// batch.
    pub(super) stretches_of: Option<usize>,
}

impl Batching {
    /// Goes by how densely the best plan lies. `None` for a job that is better nested whole.
    pub fn choose(model: &Model, incumbent: &Incumbent) -> Option<Self> {
        let first = incumbent.best();
        let counts = first.placed(model);
        let parts = counts.iter().sum::<u64>() as f64;
        let container = first.layouts.first()?.container;
        let sheets = first.sheet_count() as f64;
        let on_each = parts / sheets;
        let part_types = model.wanted().count() as f64;
        let has_many_copies = parts >= MANY_COPIES as f64 * part_types;
        let batching = if model.is_strip() && part_types > PARTS_IN_STRETCH && has_many_copies {
            Self { parts: COPIES_IN_STRETCH * part_types, stretches_of: Some(container) }
        } else if !model.is_strip() && on_each * LEAST_OF_MANY_SHEETS <= MOST_PARTS {
            let filled = if sheets < MANY_SHEETS { LEAST_SHEETS } else { LEAST_OF_MANY_SHEETS };
            let parts = (on_each * filled).clamp(PARTS_ON_SHEETS, MOST_PARTS);
            Self { parts, stretches_of: None }
        } else if model.is_strip() || !model.containers[container].is_irregular() {
            let sizes = counts
                .iter()
                .zip(&model.part_types)
                .map(|(&count, part_type)| count as f64 * part_type.size);
            let lengths =
                first.layouts.iter().map(|layout| layout.repeat as f64 * layout.length(model));
            let parts = LEAST_LENGTH * sizes.sum::<f64>() / lengths.sum::<f64>();
            Self { parts: parts.clamp(PARTS_IN_STRETCH, MOST_PARTS), stretches_of: Some(container) }
        } else {
            return None;
        };
        (parts >= LEAST_BATCHES * batching.parts).then_some(batching)
    }
}
