//! Nests a large job in batches that are small enough for the search to get somewhere.
//!
//! A batch is a fair sample of the parts that remain, nested as a job of its own. Its stretch of
//! strip, or its full sheets, are then repeated while parts last. A pass over the job gives one
//! plan, so passes start short and grow.

use glam::DVec2;

use super::arrangement::{Arrangement, Filling, Placed};
use super::job::{Job, Part, Stock};
use super::model::Model;
use super::record::Record;
use crate::search::{Budget, Search, Stopped};

/// The usual parts in a batch. More leave less waste at its end, and fewer are nested better.
const PARTS_ON_STRIP: f64 = 80.0;
const PARTS_ON_SHEETS: f64 = 28.0;
const MOST_PARTS: f64 = 280.0;
/// A stretch of strip is at least this many parts long.
const LEAST_LENGTH: f64 = 4.0;
/// The sheets that a batch fills at least. A job of many sheets has less time for each.
const LEAST_SHEETS: f64 = 2.3;
const LEAST_OF_MANY_SHEETS: f64 = 1.4;
const MANY_SHEETS: f64 = 12.0;
/// A job of fewer batches than this is nested whole.
const LEAST_BATCHES: f64 = 2.0;
/// Kinds too rare for every repeat wait for later batches, if the others have this share of the area.
const REPEATED_SHARE: f64 = 0.6;
/// The most of a pass's remaining time that one batch takes.
const MOST_SHARE: f64 = 0.6;
/// The share of the time for all passes. The rest is for the end of the plan, which on sheets can
/// still move parts into the gaps of other batches.
const TIME_ON_STRIP: f64 = 0.93;
const TIME_ON_SHEETS: f64 = 0.75;
const PASS_GROWTH: f64 = 10.0;
const SHORTEST_PASS_SECONDS: f64 = 0.4;
/// With less time, a batch gets no further than its first plan.
const LEAST_BATCH_SECONDS: f64 = 0.02;

/// Offers `record` a plan after each pass. Does nothing on a job that is better nested whole.
pub fn improve(model: &Model, record: &Record, search: &Search) -> Result<(), Stopped> {
    let Some(size) = batch_size(model, &record.best().0) else { return Ok(()) };
    let seconds = search.budget.seconds_left()
        * if model.is_strip() { TIME_ON_STRIP } else { TIME_ON_SHEETS };
    let shorter =
        std::iter::successors(Some(seconds / PASS_GROWTH), |last| Some(last / PASS_GROWTH));
    let passes: Vec<f64> =
        shorter.take_while(|&pass| pass >= SHORTEST_PASS_SECONDS).take(8).collect();
    let last = seconds - passes.iter().sum::<f64>();
    for seconds in passes.into_iter().rev().chain([last]) {
        if record.is_settled() {
            break;
        }
        let pass = Pass {
            model,
            search,
            size,
            schedule: search.budget.share(seconds),
            built: Arrangement::default(),
        };
        if let Some(arrangement) = pass.run()? {
            record.offer(arrangement);
        }
    }
    Ok(())
}

fn batch_size(model: &Model, first: &Arrangement) -> Option<f64> {
    let counts = Arrangement::default().missing(model);
    let parts = counts.iter().sum::<u64>() as f64;
    let size = if model.is_strip() {
        let mean_size = counts
            .iter()
            .zip(&model.kinds)
            .map(|(&count, kind)| count as f64 * kind.size)
            .sum::<f64>()
            / parts;
        (parts * LEAST_LENGTH * mean_size / first.score(model).cost)
            .clamp(PARTS_ON_STRIP, MOST_PARTS)
    } else {
        let sheets = first.sheets_used(model).iter().sum::<u64>() as f64;
        let least = if sheets < MANY_SHEETS { LEAST_SHEETS } else { LEAST_OF_MANY_SHEETS };
        (parts * least / sheets).max(PARTS_ON_SHEETS)
    };
    let is_complete = first.missing(model).iter().all(|&missing| missing == 0);
    (is_complete && size <= MOST_PARTS && parts >= LEAST_BATCHES * size).then_some(size)
}

struct Pass<'a> {
    model: &'a Model<'a>,
    search: &'a Search,
    /// The parts in a batch.
    size: f64,
    /// Only tells how much of the pass's time is left: a late pass is still worth finishing.
    schedule: Budget,
    built: Arrangement,
}

impl Pass<'_> {
    /// `None` if the time is too short, or a batch finds no stock.
    fn run(mut self) -> Result<Option<Arrangement>, Stopped> {
        loop {
            let left = self.built.missing(self.model);
            if left.iter().all(|&count| count == 0) {
                return Ok(Some(self.built));
            }
            let batch = self.sample(&left);
            let covered = repeats(&batch, &left) as f64 * self.area(&batch) / self.area(&left);
            let seconds = self.schedule.seconds_left()
                * if batch == left { 1.0 } else { covered.min(MOST_SHARE) };
            if self.built.fillings.is_empty() && seconds < LEAST_BATCH_SECONDS {
                return Ok(None);
            }
            let Some(mut fillings) = self.nest(&batch, seconds)? else { return Ok(None) };
            if batch != left && fillings.len() > 1 {
                // The last sheet is not full, so its parts go back to the rest.
                fillings.pop();
            }
            self.repeat(fillings, &left);
        }
    }

    fn area(&self, counts: &[u64]) -> f64 {
        counts.iter().zip(&self.model.kinds).map(|(&count, kind)| count as f64 * kind.area).sum()
    }

    /// How many of each kind the next batch has; at least one in all.
    fn sample(&self, left: &[u64]) -> Vec<u64> {
        let batches = (left.iter().sum::<u64>() as f64 / self.size).round().max(1.0) as u64;
        let repeatable =
            |batches: u64| left.iter().map(|count| count / batches).collect::<Vec<_>>();
        let covers =
            |batches: &u64| self.area(&repeatable(*batches)) * *batches as f64 / self.area(left);
        // Quantities often share a factor, which leaves nothing over.
        let near = (batches - batches / 4..=batches + batches / 4).take(200);
        let best = near.max_by(|a, b| {
            covers(a).total_cmp(&covers(b)).then(b.abs_diff(batches).cmp(&a.abs_diff(batches)))
        });
        if let Some(best) = best.filter(|best| covers(best) >= REPEATED_SHARE) {
            return repeatable(best);
        }
        let mut kinds: Vec<usize> = (0..left.len()).collect();
        kinds.sort_by(|&a, &b| self.model.kinds[b].size.total_cmp(&self.model.kinds[a].size));
        let (mut batch, mut carried) = (vec![0; left.len()], batches - 1);
        for kind in kinds {
            (batch[kind], carried) =
                ((left[kind] + carried) / batches, (left[kind] + carried) % batches);
        }
        batch
    }

    /// The batch's fillings, the emptiest last, in the whole job's kinds.
    fn nest(&self, batch: &[u64], seconds: f64) -> Result<Option<Vec<Filling>>, Stopped> {
        let (whole, kinds) =
            (self.model.job, (0..batch.len()).filter(|&kind| batch[kind] > 0).collect::<Vec<_>>());
        let parts = kinds
            .iter()
            .map(|&kind| Part { quantity: batch[kind] as u32, ..whole.parts[kind].clone() });
        let mut job = Job {
            parts: parts.collect(),
            stock: whole.stock.clone(),
            unit: String::new(),
            ..*whole
        };
        if let Stock::Sheets(sheets) = &mut job.stock {
            for (sheet, used) in sheets.iter_mut().zip(self.built.sheets_used(self.model)) {
                sheet.quantity = sheet.quantity.map(|quantity| quantity - used as u32);
            }
        }
        let search = Search {
            budget: self.search.budget.share(seconds),
            relative_gap: 0.0,
            ..self.search.clone()
        };
        let model = self.model.of_batch(&job);
        let record = Record::new(&model, false, &search, &|_| {});
        super::start(&model, &record, &self.search.budget)?;
        super::search_whole(&model, &record, &search);
        let (best, score) = record.best();
        let mut fillings = best.fillings.clone();
        fillings
            .iter_mut()
            .flat_map(|filling| &mut filling.parts)
            .for_each(|part| part.kind = kinds[part.kind]);
        Ok((score.missing_area == 0.0).then_some(fillings))
    }

    fn repeat(&mut self, fillings: Vec<Filling>, left: &[u64]) {
        let (model, batch) = (self.model, Arrangement { fillings });
        let (all, rest) = (Arrangement::default().missing(model), batch.missing(model));
        let placed: Vec<u64> = all.iter().zip(rest).map(|(all, rest)| all - rest).collect();
        let times = repeats(&placed, left);
        if model.is_strip() {
            return append(&batch.fillings[0], times, &mut self.built, model);
        }
        let spare = model
            .stocks
            .iter()
            .zip(self.built.sheets_used(model))
            .map(|(stock, used)| stock.available - used);
        let times = times.min(repeats(&batch.sheets_used(model), &spare.collect::<Vec<_>>()));
        self.built.fillings.extend(
            batch
                .fillings
                .into_iter()
                .map(|filling| Filling { repeat: filling.repeat * times, ..filling }),
        );
    }
}

/// How many times `left` can supply `batch`.
fn repeats(batch: &[u64], left: &[u64]) -> u64 {
    batch.iter().zip(left).filter_map(|(&count, left)| left.checked_div(count)).min().unwrap_or(0)
}

/// Lays a stretch of strip so many `times` after what is there.
fn append(stretch: &Filling, times: u64, strip: &mut Arrangement, model: &Model) {
    let length =
        |filling: &Filling| filling.end(model) + model.job.spacing - model.stocks[0].room.min.x;
    let (start, pitch) = (strip.fillings.first().map_or(0.0, length), length(stretch));
    let mut parts = strip.fillings.pop().map_or(Vec::new(), |laid| laid.parts);
    for shift in (0..times).map(|copy| DVec2::X * (start + copy as f64 * pitch)) {
        parts.extend(stretch.parts.iter().map(|part| Placed { at: part.at + shift, ..*part }));
    }
    strip.fillings.push(Filling { stock: 0, repeat: 1, parts });
}
