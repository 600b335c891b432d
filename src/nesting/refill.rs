//! Fills the stock again and again with more care. Among many kinds, one suits almost any gap,
//! which gains more than moving a few parts about.

use super::bottom_left::{self, Care};
use super::model::Model;
use super::record::Record;
use crate::search::{Budget, Stopped};

const FEWEST_KINDS: usize = 25;
const FEWEST_PARTS: u64 = 200;
/// How much more care each fill takes than the last, and about how much more time.
const GROWTH: f64 = 3.0;
/// A fill that cannot have this many times the time of the last is not worth starting.
const LEAST_GROWTH: f64 = 1.3;

pub struct Refill<'a> {
    model: &'a Model<'a>,
    record: &'a Record<'a>,
    /// Of the last fill.
    care: Care,
    seconds: f64,
}

impl<'a> Refill<'a> {
    /// After a fill with the usual care that took `seconds`. `None` for few kinds or parts.
    pub fn new(model: &'a Model<'a>, record: &'a Record<'a>, seconds: f64) -> Option<Self> {
        (model.wanted().count() >= FEWEST_KINDS && model.part_count() >= FEWEST_PARTS)
            .then_some(Self { model, record, care: Care::USUAL, seconds })
    }

    /// For up to `share` of the time that is left.
    pub fn run(&mut self, share: f64, whole: &Budget) -> Result<(), Stopped> {
        let budget = whole.share(whole.seconds_left() * share);
        loop {
            let before = budget.seconds_left();
            let growth = (before / self.seconds).min(GROWTH);
            let care = self.care.times(growth).filter(|_| growth >= LEAST_GROWTH);
            let Some(care) = care.filter(|_| !self.record.is_settled()) else { return Ok(()) };
            self.record.offer(bottom_left::arrange(self.model, &[], care, &budget));
            whole.spend(0)?;
            (self.care, self.seconds) = (care, before - budget.seconds_left());
        }
    }
}
