//! One pass over the job, batch by batch.

use super::sample::{area, repeats, sample};
use super::{Batching, stretch};
use crate::nesting::arrangement::{Arrangement, Filling};
use crate::nesting::job::{Job, Part, Stock};
use crate::nesting::model::Model;
use crate::nesting::record::Record;
use crate::nesting::strategy;
use crate::search::{Search, Stopped};

/// The most of the pass's remaining time that one batch takes.
const MOST_SHARE: f64 = 0.6;
/// With less time, a batch gets no further than its first plan.
const LEAST_BATCH_SECONDS: f64 = 0.02;

pub struct Pass<'a> {
    model: &'a Model<'a>,
    search: &'a Search,
    batching: Batching,
    /// The solve's seconds that should be left after the pass. A late pass is still finished.
    ends_at: f64,
    built: Arrangement,
}

impl<'a> Pass<'a> {
    pub fn new(model: &'a Model<'a>, search: &'a Search, batching: Batching, seconds: f64) -> Self {
        Self {
            model,
            search,
            batching,
            ends_at: search.budget.seconds_left() - seconds,
            built: Arrangement::default(),
        }
    }

    /// `None` if the time is too short, or a stretch finds no stock. Small sheets that run out leave
    /// an arrangement without some parts.
    pub fn run(mut self) -> Result<Option<Arrangement>, Stopped> {
        let model = self.model;
        let hopeless: Vec<usize> =
            (0..model.kinds.len()).filter(|&kind| !model.fits_some_stock(kind)).collect();
        loop {
            let mut left = self.built.missing(model);
            hopeless.iter().for_each(|&kind| left[kind] = 0);
            if left.iter().all(|&count| count == 0) {
                return Ok(Some(self.built));
            }
            let batch = sample(model, &left, self.batching.parts);
            let covered = repeats(&batch, &left) as f64 * area(model, &batch) / area(model, &left);
            let seconds = (self.search.budget.seconds_left() - self.ends_at).max(0.0)
                * if batch == left { 1.0 } else { covered.min(MOST_SHARE) };
            if self.built.fillings.is_empty() && seconds < LEAST_BATCH_SECONDS {
                return Ok(None);
            }
            let (mut fillings, is_whole) = self.nest(&batch, seconds)?;
            if self.batching.stretches_of.is_some() {
                let times = repeats(&batch, &left);
                if !is_whole || stretch::lay(&fillings[0], times, &mut self.built, model).is_none()
                {
                    return Ok(None);
                }
                continue;
            }
            if !is_whole {
                self.built.fillings.extend(fillings);
                return Ok(Some(self.built));
            }
            if batch != left && fillings.len() > 1 {
                // The last sheet is not full, so its parts go back to the rest.
                fillings.pop();
            }
            self.repeat_sheets(Arrangement { fillings }, &left);
        }
    }

    /// The batch's fillings, the emptiest last, in the whole job's kinds and coordinates, and
    /// whether they hold all of it.
    fn nest(&self, batch: &[u64], seconds: f64) -> Result<(Vec<Filling>, bool), Stopped> {
        let whole = self.model.job;
        let kinds = (0..batch.len()).filter(|&kind| batch[kind] > 0).collect::<Vec<_>>();
        let parts = kinds
            .iter()
            .map(|&kind| Part { quantity: batch[kind] as u32, ..whole.parts[kind].clone() });
        let job =
            Job { parts: parts.collect(), stock: self.stock(), unit: String::new(), ..*whole };
        let search = Search {
            budget: self.search.budget.share(seconds),
            relative_gap: 0.0,
            ..self.search.clone()
        };
        let model = self.model.of_batch(&job, &kinds);
        // Where the sheets run out, the search goes on for as many parts as they hold.
        let allow_partial = true;
        let record = Record::new(&model, allow_partial, &search, &|_| {});
        strategy::nest_batch(&model, &record, &search, &self.search.budget)?;
        let mut fillings = record.best().0.fillings.clone();
        for filling in &mut fillings {
            let stock = self.batching.stretches_of.unwrap_or(filling.stock);
            let shift = self.model.stocks[stock].room.min - model.stocks[filling.stock].room.min;
            filling
                .parts
                .iter_mut()
                .for_each(|part| (part.kind, part.at) = (kinds[part.kind], part.at + shift));
            filling.stock = stock;
        }
        Ok((fillings, record.is_complete()))
    }

    /// What a batch is nested on.
    fn stock(&self) -> Stock {
        let model = self.model;
        if let Some(stock) = self.batching.stretches_of {
            return Stock::Strip {
                width: model.stocks[stock].room.size().y + 2.0 * model.job.margin,
            };
        }
        let mut sheets = model.job.sheets().to_vec();
        for (sheet, used) in sheets.iter_mut().zip(self.built.sheets_used(model)) {
            sheet.quantity = sheet.quantity.map(|quantity| quantity - used as u32);
        }
        Stock::Sheets(sheets)
    }

    fn repeat_sheets(&mut self, sheets: Arrangement, left: &[u64]) {
        let model = self.model;
        let placed = sheets.placed(model);
        let used = model.stocks.iter().zip(self.built.sheets_used(model));
        let spare: Vec<u64> = used.map(|(stock, used)| stock.available - used).collect();
        let times = repeats(&placed, left).min(repeats(&sheets.sheets_used(model), &spare));
        let repeated = sheets
            .fillings
            .into_iter()
            .map(|filling| Filling { repeat: filling.repeat * times, ..filling });
        self.built.fillings.extend(repeated);
    }
}
