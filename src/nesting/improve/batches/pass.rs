//! One pass over the job, batch by batch. Each batch gets a share of the pass's time in proportion
//! to the area that it covers with its repeats.

use super::parameters::{LEAST_BATCH_SECONDS, MOST_SHARE, REFILL_SHARE};
use super::sample::{area, repeats, sample};
use super::{size::Batching, stretch};
use crate::nesting::job::{Job, Part, Stock};
use crate::nesting::model::{Layout, Model, Solution};
use crate::nesting::{construct::refill::Refill, improve::minimise_overlap, incumbent::Incumbent};
use crate::search::{Search, Stopped};

pub struct Pass<'a> {
    model: &'a Model<'a>,
    search: &'a Search,
    batching: Batching,
    /// The solve's seconds that should be left after the pass. A late pass is still finished.
    ends_at: f64,
    built: Solution,
}

impl<'a> Pass<'a> {
    /// Batches know nothing of locked parts, so sheets that have any stay as they are in `best`.
    pub fn new(
        model: &'a Model<'a>,
        best: &Solution,
        search: &'a Search,
        batching: Batching,
        seconds: f64,
    ) -> Self {
        let ends_at = search.budget.seconds_left() - seconds;
        let stays = |layout: &&Layout| {
            batching.stretches_of.is_none() && model.containers[layout.container].has_locks()
        };
        let built = Solution { layouts: best.layouts.iter().filter(stays).cloned().collect() };
        Self { model, search, batching, ends_at, built }
    }

    /// `None` if the time is too short, or a stretch finds no stock. Small sheets that run out
    /// leave a solution without some parts.
    pub fn run(mut self) -> Result<Option<Solution>, Stopped> {
        let model = self.model;
        let hopeless: Vec<usize> = (0..model.part_types.len())
            .filter(|&part_type| !model.fits_some_container(part_type))
            .collect();
        let kept = self.built.layouts.len();
        loop {
            let mut left = self.built.missing(model);
            hopeless.iter().for_each(|&part_type| left[part_type] = 0);
            if left.iter().all(|&count| count == 0) {
                return Ok(Some(self.built));
            }
            let batch = sample(model, &left, self.batching.parts);
            let covered = repeats(&batch, &left) as f64 * area(model, &batch) / area(model, &left);
            let seconds = (self.search.budget.seconds_left() - self.ends_at).max(0.0)
                * if batch == left { 1.0 } else { covered.min(MOST_SHARE) };
            if self.built.layouts.len() == kept && seconds < LEAST_BATCH_SECONDS {
                return Ok(None);
            }
            let (mut layouts, is_whole) = self.nest(&batch, seconds)?;
            if self.batching.stretches_of.is_some() {
                let times = repeats(&batch, &left);
                if !is_whole || stretch::lay(&layouts[0], times, &mut self.built, model).is_none() {
                    return Ok(None);
                }
                continue;
            }
            if !is_whole {
                self.built.layouts.extend(layouts);
                return Ok(Some(self.built));
            }
            if batch != left && layouts.len() > 1 {
                // The last sheet is not full, so its parts go back to the rest.
                layouts.pop();
            }
            self.repeat_sheets(Solution { layouts }, &left);
        }
    }

    /// The batch's layouts, the emptiest last, in the whole job's part types and coordinates, and
    /// whether they hold all of it.
    fn nest(&self, batch: &[u64], seconds: f64) -> Result<(Vec<Layout>, bool), Stopped> {
        let whole = self.model.job;
        let part_types =
            (0..batch.len()).filter(|&part_type| batch[part_type] > 0).collect::<Vec<_>>();
        let parts = part_types.iter().map(|&part_type| Part {
            quantity: batch[part_type] as u32,
            ..whole.parts[part_type].clone()
        });
        let job =
            Job { parts: parts.collect(), stock: self.stock(), unit: String::new(), ..*whole };
        let budget = self.search.budget.share(seconds);
        let search = Search { budget, relative_gap: 0.0, ..self.search.clone() };
        let model = self.model.of_batch(&job, &part_types);
        // Where the sheets run out, the search goes on for as many parts as they hold.
        let allow_partial = true;
        let incumbent = Incumbent::new(&model, allow_partial, &search, &|_| {});
        // A batch is no use without its first fill, so that may take as long as the whole solve
        // has.
        let refill = Refill::after_first_fill(&model, &incumbent, self.search);
        self.search.budget.spend(0)?;
        let _ = refill.map(|mut refill| refill.run(REFILL_SHARE, &search.budget));
        minimise_overlap(&model, &incumbent, &search);
        let mut layouts = incumbent.best().layouts.clone();
        for layout in &mut layouts {
            let container = self.batching.stretches_of.unwrap_or(layout.container);
            let shift = self.model.room(container).min - model.room(layout.container).min;
            for part in &mut layout.parts {
                (part.part_type, part.at) = (part_types[part.part_type], part.at + shift);
            }
            layout.container = container;
        }
        Ok((layouts, incumbent.is_complete()))
    }

    /// What a batch is nested on.
    fn stock(&self) -> Stock {
        let model = self.model;
        if let Some(container) = self.batching.stretches_of {
            return Stock::Strip { width: model.room(container).size().y + 2.0 * model.job.margin };
        }
        let mut sheets = model.job.sheets().to_vec();
        let used = model.containers.iter().zip(self.built.sheets_used(model));
        for (sheet, (container, used)) in sheets.iter_mut().zip(used) {
            let left = |quantity| if container.has_locks() { 0 } else { quantity - used as u32 };
            sheet.quantity = sheet.quantity.map(left);
        }
        Stock::Sheets(sheets)
    }

    fn repeat_sheets(&mut self, sheets: Solution, left: &[u64]) {
        let model = self.model;
        let placed = sheets.placed(model);
        let spare = self.built.sheets_left(model);
        let times = repeats(&placed, left).min(repeats(&sheets.sheets_used(model), &spare));
        let repeated = |layout: Layout| Layout { repeat: layout.repeat * times, ..layout };
        self.built.layouts.extend(sheets.layouts.into_iter().map(repeated));
    }
}
