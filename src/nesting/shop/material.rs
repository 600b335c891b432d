//! One material of a job, as a job of its own.
//!
//! Locked parts are taken out of its quantities. Each layout that has any becomes a sheet type of its
//! own, with those parts as obstacles. Its sheets are taken from the stock and paid for in any case, so
//! to the searches they are free. Every plan that keeps the locks is thus a plan of this job, at a cost
//! that is lower by a constant, and its bounds carry over.

use std::collections::HashMap;
use std::sync::Arc;

use crate::nesting::job::{Job, Part, Sheet, Stock};
use crate::nesting::model::{self, Model, Placement, Solution, complete_lists};
use crate::nesting::plan::{self, Layout};
use crate::nesting::start::Start;
use crate::search::{Budget, Stopped};

pub struct Material {
    pub job: Arc<Job>,
    /// The rows in the whole job of its parts, and of its sheets before those with locked parts.
    pub part_rows: Vec<usize>,
    pub sheet_rows: Vec<usize>,
    /// Its layouts of the start plan, in its own rows.
    pub start: Vec<Layout>,
    /// Those that have locked parts, with nothing else on them, each with its container.
    locks: Vec<(usize, Layout)>,
}

#[derive(Default)]
struct Rows {
    parts: Vec<usize>,
    sheets: Vec<usize>,
    start: Vec<Layout>,
}

impl Material {
    /// In the order in which the parts name them.
    pub fn all_of(job: &Job, start: &Start, allow_partial: bool) -> Vec<Self> {
        let (mut all, mut by_name) = (Vec::<Rows>::new(), HashMap::new());
        let (mut own_parts, mut own_sheets) = (Vec::new(), vec![0; job.sheets().len().max(1)]);
        for (row, part) in job.parts.iter().enumerate() {
            let index = *by_name.entry(&part.material).or_insert(all.len());
            all.resize_with(by_name.len(), Rows::default);
            own_parts.push((index, all[index].parts.len()));
            all[index].parts.push(row);
        }
        for (row, sheet) in job.sheets().iter().enumerate() {
            if let Some(&index) = by_name.get(&sheet.material) {
                own_sheets[row] = all[index].sheets.len();
                all[index].sheets.push(row);
            }
        }
        for layout in &start.layouts {
            let (index, _) = own_parts[layout.placements[0].part];
            let own = renumbered(layout, |part| own_parts[part].1, own_sheets[layout.sheet]);
            all[index].start.push(own);
        }
        all.into_iter().map(|rows| Self::new(job, rows, allow_partial)).collect()
    }

    fn new(whole: &Job, rows: Rows, allow_partial: bool) -> Self {
        let only_locked = |layout: &Layout| Layout {
            placements: layout.locked().copied().collect(),
            ..layout.clone()
        };
        let locked: Vec<Layout> =
            rows.start.iter().filter(|layout| layout.has_locks()).map(only_locked).collect();
        let is_strip = whole.sheets().is_empty();
        let parts =
            rows.parts.iter().zip(plan::copies(&locked, rows.parts.len())).map(|(&row, locked)| {
                let part = &whole.parts[row];
                let quantity = part.quantity.saturating_sub(locked as u32);
                // Only a plan that runs out of sheets has a use for priorities.
                let priority = if allow_partial && !is_strip { part.priority } else { 0 };
                Part { quantity, priority, ..part.clone() }
            });
        let mut sheets: Vec<Sheet> =
            rows.sheets.iter().map(|&row| whole.sheets()[row].clone()).collect();
        let mut locks = Vec::new();
        for layout in locked {
            if let Some(sheet) = sheets.get_mut(layout.sheet) {
                sheet.quantity = sheet.quantity.map(|quantity| quantity - layout.repeat);
                let own = Sheet { quantity: Some(layout.repeat), cost: 0.0, ..sheet.clone() };
                sheets.push(own);
            }
            locks.push((sheets.len().saturating_sub(1), layout));
        }
        let stock = if is_strip { whole.stock.clone() } else { Stock::Sheets(sheets) };
        let job = Arc::new(Job { parts: parts.collect(), stock, unit: String::new(), ..*whole });
        Self { job, part_rows: rows.parts, sheet_rows: rows.sheets, start: rows.start, locks }
    }

    pub fn has_locks(&self) -> bool {
        !self.locks.is_empty()
    }

    /// For each of its parts.
    pub fn locked_copies(&self) -> Vec<u64> {
        plan::copies(
            &Vec::from_iter(self.locks.iter().map(|(_, layout)| layout.clone())),
            self.part_rows.len(),
        )
    }

    /// Whether a plan's cost and its bound are summed in different orders, and could so differ in
    /// their last bits.
    pub fn has_inexact_sums(&self) -> bool {
        let sheets = self.job.sheets();
        self.has_locks()
            && (sheets.is_empty() || sheets.iter().any(|sheet| sheet.cost.fract() != 0.0))
    }

    pub fn has_stock(&self) -> bool {
        !matches!(&self.job.stock, Stock::Sheets(sheets) if sheets.is_empty())
    }

    pub fn model(&self, whole: &Job, budget: &Budget) -> Result<Model<'_>, Stopped> {
        let mut model = Model::of_material(&self.job, whole);
        model.give_poses(&self.start);
        complete_lists(&mut model, self.part_rows.len() as f64 / whole.parts.len() as f64, budget)?;
        self.locks.iter().for_each(|(container, layout)| model.lock(*container, layout));
        Ok(model)
    }

    /// What the searches take over from the start plan.
    pub fn seed(&self, model: &Model) -> Solution {
        let mut containers = self.locks.iter().map(|&(container, _)| container);
        let layouts = self.start.iter().map(|layout| {
            let free = layout.placements.iter().filter(|at| !at.locked);
            model::Layout {
                container: layout
                    .has_locks()
                    .then(|| containers.next())
                    .flatten()
                    .unwrap_or(layout.sheet),
                repeat: layout.repeat.into(),
                parts: free.map(|at| Placement::of(at, model)).collect(),
            }
        });
        Solution::within_demand(&layouts.collect::<Vec<_>>(), model)
    }

    /// The `layouts` of a search's plan with the locked parts put back, on the sheets that they are of.
    pub fn with_locks(&self, mut layouts: Vec<Layout>, model: &Model) -> Vec<Layout> {
        let mut unused: Vec<Layout> =
            self.locks.iter().map(|lock| self.bare(lock, model)).collect();
        let first = self.locks.first().map_or(usize::MAX, |&(container, _)| container);
        for layout in layouts.iter_mut().filter(|layout| layout.sheet >= first) {
            let lock = &mut unused[layout.sheet - first];
            lock.repeat -= layout.repeat;
            layout.placements.splice(..0, lock.placements.iter().copied());
            layout.sheet = lock.sheet;
        }
        unused.into_iter().filter(|lock| lock.repeat > 0).chain(layouts).collect()
    }

    fn bare(&self, (container, layout): &(usize, Layout), model: &Model) -> Layout {
        let used_length = model.containers[*container].locked.end + self.job.margin;
        Layout { used_length, ..layout.clone() }
    }

    /// Sums run over sheet types and not over layouts, so that equal totals are equal to the last bit.
    pub fn cost(&self, layouts: &[Layout]) -> f64 {
        let Stock::Sheets(sheets) = &self.job.stock else {
            return layouts.first().map_or(0.0, |layout| layout.used_length);
        };
        let mut used = vec![0.0; sheets.len()];
        layouts.iter().for_each(|layout| used[layout.sheet] += f64::from(layout.repeat));
        used.iter().zip(sheets).map(|(used, sheet)| used * sheet.cost).sum::<f64>() + 0.0
    }

    /// The bound on a plan with the locked parts, from that of the searches' job.
    pub fn lower_bound(&self, without_locks: Option<f64>, model: &Model) -> Option<f64> {
        let locked =
            self.cost(&Vec::from_iter(self.locks.iter().map(|lock| self.bare(lock, model))));
        without_locks.map(|bound| if model.is_strip() { bound.max(locked) } else { bound + locked })
    }

    pub fn in_whole_job(&self, layout: &Layout) -> Layout {
        renumbered(
            layout,
            |part| self.part_rows[part],
            self.sheet_rows.get(layout.sheet).copied().unwrap_or(0),
        )
    }
}

fn renumbered(layout: &Layout, row: impl Fn(usize) -> usize, sheet: usize) -> Layout {
    let placements =
        layout.placements.iter().map(|at| plan::Placement { part: row(at.part), ..*at });
    Layout { sheet, placements: placements.collect(), remnants: Vec::new(), ..*layout }
}
