//! Nests a large job in batches that are small enough for the search to get somewhere.
//!
//! A batch is a fair sample of the parts that remain, nested as a job of its own. Its stretch of
//! strip, or its full sheets, are then repeated while parts last. A pass over the job gives one
//! plan, so passes start short and grow.

mod pass;
mod sample;
mod stretch;

use pass::Pass;

use super::model::Model;
use super::record::Record;
use crate::search::{Search, Stopped};

/// The usual parts in a batch. More leave less waste at its end, and fewer are nested better.
const PARTS_IN_STRETCH: f64 = 80.0;
const PARTS_ON_SHEETS: f64 = 28.0;
const MOST_PARTS: f64 = 280.0;
/// From so many copies of each kind on, repeating a batch beats placing every part. A stretch then
/// takes a few of each, however many kinds there are, since its gaps need them all.
pub const MANY_COPIES: u64 = 40;
const COPIES_IN_STRETCH: f64 = 4.0;
/// A stretch is at least this many parts long.
const LEAST_LENGTH: f64 = 4.0;
/// The sheets that a batch fills at least. A job of many sheets has less time for each.
const LEAST_SHEETS: f64 = 2.3;
const LEAST_OF_MANY_SHEETS: f64 = 1.4;
const MANY_SHEETS: f64 = 12.0;
/// A job whose stock holds fewer batches than this is nested whole.
const LEAST_BATCHES: f64 = 2.0;
/// The share of the time for all passes. The rest is for the end of the plan, which on small sheets
/// can still move parts into the gaps of other batches.
const TIME_FOR_STRETCHES: f64 = 0.9;
const TIME_FOR_SHEETS: f64 = 0.75;
const PASS_GROWTH: f64 = 10.0;
const SHORTEST_PASS_SECONDS: f64 = 0.4;
const MOST_PASSES: usize = 8;

#[derive(Clone, Copy)]
pub struct Batching {
    parts: f64,
    /// The stock that batches are stretches of: the strip, or a sheet too large to be one batch.
    stretches_of: Option<usize>,
}

impl Batching {
    /// Offers `record` a plan after each pass.
    pub fn improve(self, model: &Model, record: &Record, search: &Search) -> Result<(), Stopped> {
        let share = if self.stretches_of.is_some() { TIME_FOR_STRETCHES } else { TIME_FOR_SHEETS };
        let seconds = search.budget.seconds_left() * share;
        let shorter =
            std::iter::successors(Some(seconds / PASS_GROWTH), |last| Some(last / PASS_GROWTH));
        let passes: Vec<f64> =
            shorter.take_while(|&pass| pass >= SHORTEST_PASS_SECONDS).take(MOST_PASSES).collect();
        let last = seconds - passes.iter().sum::<f64>();
        for seconds in passes.into_iter().rev().chain([last]).take_while(|_| !record.is_settled()) {
            self.pass(model, record, search, seconds)?;
        }
        Ok(())
    }

    /// Says whether one pass of about `seconds` gave the best plan so far.
    pub fn pass(
        self,
        model: &Model,
        record: &Record,
        search: &Search,
        seconds: f64,
    ) -> Result<bool, Stopped> {
        let arrangement = Pass::new(model, search, self, seconds).run()?;
        Ok(arrangement.is_some_and(|arrangement| record.offer(arrangement)))
    }

    /// Goes by how densely the best plan lies. `None` for a job that is better nested whole.
    pub fn choose(model: &Model, record: &Record) -> Option<Self> {
        let (first, _) = record.best();
        let counts = first.placed(model);
        let parts = counts.iter().sum::<u64>() as f64;
        let stock = first.fillings.first()?.stock;
        let sheets = first.sheets_used(model).iter().sum::<u64>() as f64;
        let on_each = parts / sheets;
        let kinds = model.wanted().count() as f64;
        let batching = if model.is_strip()
            && kinds > PARTS_IN_STRETCH
            && parts >= MANY_COPIES as f64 * kinds
        {
            Self { parts: COPIES_IN_STRETCH * kinds, stretches_of: Some(stock) }
        } else if !model.is_strip() && on_each * LEAST_OF_MANY_SHEETS <= MOST_PARTS {
            let filled = if sheets < MANY_SHEETS { LEAST_SHEETS } else { LEAST_OF_MANY_SHEETS };
            Self {
                parts: (on_each * filled).clamp(PARTS_ON_SHEETS, MOST_PARTS),
                stretches_of: None,
            }
        } else if !model.stocks[stock].is_irregular() {
            let sizes: f64 = counts
                .iter()
                .zip(&model.kinds)
                .map(|(&count, kind)| count as f64 * kind.size)
                .sum();
            let lengths =
                first.fillings.iter().map(|filling| filling.repeat as f64 * filling.length(model));
            let parts = LEAST_LENGTH * sizes / lengths.sum::<f64>();
            Self { parts: parts.clamp(PARTS_IN_STRETCH, MOST_PARTS), stretches_of: Some(stock) }
        } else {
            return None;
        };
        (parts >= LEAST_BATCHES * batching.parts).then_some(batching)
    }
}
