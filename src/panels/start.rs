//! Takes over what still suits the job from a caller's start plan.
//!
//! Only the placements are read. The cuts are worked out anew, so a layout survives the loss of some
//! of its panels.

use std::sync::Arc;

use super::model::{Job, Layout, Plan, Rectangle};
use super::problem::Problem;
use super::reduction::{Material, Reduction, inward};
use super::remainder::Remainder;
use super::solution::{Pattern, Run};
use super::tree::{FREE_SORTS, derive};

pub struct Start {
    /// For each material. They cut no more than is ordered, from no more sheets than there are.
    pub runs: Vec<Vec<Run>>,
    /// For a person, if something was dropped.
    pub note: Option<String>,
}

/// A material and an index within it.
type Home = Option<(usize, usize)>;

/// A row that the job does not have stands for an unknown id.
pub fn adopt(job: &Job, reduction: &Reduction, plan: &Plan) -> Start {
    let mut kinds: Vec<Home> = vec![None; job.panels.len()];
    let mut sheets: Vec<Home> = vec![None; job.sheets.len()];
    for (index, Material { panel_rows, sheet_rows, .. }) in reduction.materials.iter().enumerate() {
        for (kind, rows) in panel_rows.iter().enumerate() {
            rows.iter().for_each(|&row| kinds[row] = Some((index, kind)));
        }
        sheet_rows.iter().enumerate().for_each(|(stock, &row)| sheets[row] = Some((index, stock)));
    }
    let mut adopted: Vec<Adopted> =
        reduction.materials.iter().map(|material| Adopted::new(&material.problem)).collect();
    let mut sorts_left = FREE_SORTS;
    for layout in &plan.layouts {
        let Some(&Some((material, stock))) = sheets.get(layout.sheet) else { continue };
        let Adopted { problem, left, .. } = &adopted[material];
        let kind_of = |row: usize| {
            let (home, kind) = (*kinds.get(row)?)?;
            (home == material && left.demand[kind] > 0 && left.available[stock] > 0).then_some(kind)
        };
        if let Some(pattern) = pattern(job, problem, stock, layout, kind_of, &mut sorts_left) {
            adopted[material].add(pattern, layout.repeat.into());
        }
    }
    let runs: Vec<Vec<Run>> = adopted.into_iter().map(|adopted| adopted.runs).collect();
    let given: u64 = plan
        .layouts
        .iter()
        .map(|layout| layout.placements.len() as u64 * u64::from(layout.repeat))
        .sum();
    let kept: u64 = runs
        .iter()
        .flatten()
        .map(|run| run.pattern.tree.panels().count() as u64 * run.repeat)
        .sum();
    let note = (kept < given).then(|| {
        format!(
            "Of the start plan's {given} panels, {} no longer suit the job and were dropped.",
            given - kept
        )
    });
    Start { runs, note }
}

fn pattern(
    job: &Job,
    problem: &Problem,
    stock: usize,
    layout: &Layout,
    kind_of: impl Fn(usize) -> Option<usize>,
    sorts_left: &mut usize,
) -> Option<Arc<Pattern>> {
    let sheet = &problem.stock[stock];
    let panels = layout.placements.iter().filter_map(|at| {
        let (kind, panel) = (kind_of(at.panel)?, &job.panels[at.panel]);
        let net = Rectangle::at(inward(job, at.corner), panel.size_as_placed(at.rotated));
        let outline = Rectangle { max: net.max.map(|end| end + problem.kerf), ..net };
        let suits = (panel.allow_rotation || !at.rotated)
            && Rectangle::at([0; 2], sheet.size).contains(outline)
            && !sheet.defects.iter().any(|defect| defect.meets(net));
        suits.then_some((kind, outline))
    });
    let (tree, corners) = derive(&panels.collect::<Vec<_>>(), problem, stock, sorts_left)?;
    // The caller may have found places between the defects that we would not.
    Pattern::new(problem, stock, &tree)
        .or_else(|| (!tree.is_empty()).then(|| Pattern::placed(problem, stock, tree, corners)))
}

/// One material's runs so far, and the panels and sheets that they leave.
struct Adopted<'a> {
    problem: &'a Problem,
    runs: Vec<Run>,
    left: Remainder,
}

impl<'a> Adopted<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self { problem, runs: Vec::new(), left: Remainder::whole(problem) }
    }

    /// Cuts a pattern as often as the demand and the stock allow, and then once without what is too much.
    fn add(&mut self, pattern: Arc<Pattern>, repeat: u64) {
        let stock = pattern.stock;
        if self.keep(Arc::clone(&pattern), repeat) < repeat
            && let Some(rest) =
                Pattern::new(self.problem, stock, &pattern.tree.clipped(&mut self.left.demand))
        {
            self.keep(rest, 1);
        }
    }

    fn keep(&mut self, pattern: Arc<Pattern>, most: u64) -> u64 {
        let repeat = self.left.cut(pattern.stock, &pattern.counts, most);
        self.runs.extend((repeat > 0).then_some(Run { pattern, repeat }));
        repeat
    }
}
