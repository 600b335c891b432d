//! A sheet whose panels come and go, with its gaps kept up to date.

use rand::{Rng, RngExt};

use super::gaps::{Frame, Gap, Gaps, Reach};
use super::tuning::{BLINK, GAP_STEPS, LARGEST_RUIN, NODE_STEPS};
use crate::panels::model::Pair;
use crate::panels::problem::{Problem, fits};
use crate::panels::tree::{Positioner, Pruner, Tree};
use crate::search::Random;

#[derive(Clone)]
pub struct OpenSheet {
    pub stock: usize,
    pub frame: Frame,
    pub tree: Tree,
    pub gaps: Gaps,
}

/// A place for a panel.
#[derive(Clone, Copy)]
pub struct Fit {
    gap: Gap,
    size: Pair,
    pub loss: f32,
}

/// What all sheets share, and room to work in, so that changing a sheet allocates nothing.
pub struct Workspace<'a> {
    pub problem: &'a Problem,
    /// The work that has not been charged to a meter yet.
    pub steps: usize,
    smallest: Pair,
    reaches: Vec<Reach>,
    pruner: Pruner,
    positioner: Positioner,
    trial: Tree,
    doomed: Vec<bool>,
}

impl<'a> Workspace<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            steps: 0,
            smallest: problem.smallest_sides(),
            reaches: Vec::new(),
            pruner: Pruner::default(),
            positioner: Positioner::default(),
            trial: Tree::default(),
            doomed: Vec::new(),
        }
    }

    pub fn open(&mut self, stock: usize, frame: Frame, tree: Tree) -> OpenSheet {
        let mut sheet = OpenSheet { stock, frame, tree, gaps: Gaps::default() };
        self.survey(&mut sheet);
        sheet
    }

    fn survey(&mut self, sheet: &mut OpenSheet) {
        self.steps += NODE_STEPS * (sheet.tree.nodes.len() + 3);
        sheet.gaps.survey(&sheet.tree, sheet.frame, self.smallest, &mut self.reaches);
    }

    /// The best place on `sheet` for a panel of `kind`, if it loses less than `to_beat`.
    pub fn best_fit(
        &mut self,
        sheet: &OpenSheet,
        kind: usize,
        mut to_beat: f32,
        random: &mut Random,
    ) -> Option<Fit> {
        let (mut best, problem) = (None, self.problem);
        let has_defects = !problem.stock[sheet.stock].defects.is_empty();
        for size in
            problem.kinds[kind].orientations().filter(|&size| fits(size, sheet.gaps.largest))
        {
            self.steps += GAP_STEPS * (sheet.gaps.all.len() + 4);
            for gap in &sheet.gaps.all {
                if let Some(loss) = gap.loss(size).filter(|&loss| loss < to_beat)
                    && let fit = (Fit { gap: *gap, size, loss })
                    && random.next_u32() >= BLINK
                    && (!has_defects || self.avoids_defects(sheet, kind, &fit))
                {
                    (best, to_beat) = (Some(fit), fit.loss);
                }
            }
        }
        best
    }

    fn avoids_defects(&mut self, sheet: &OpenSheet, kind: usize, fit: &Fit) -> bool {
        let defects = self.problem.stock[sheet.stock].defects.len();
        self.steps += (2 * NODE_STEPS + defects) * (sheet.tree.nodes.len() + defects);
        self.trial.clone_from(&sheet.tree);
        fit.gap.fill(&mut self.trial, kind, fit.size);
        self.positioner.place(&self.trial, self.problem, sheet.stock)
    }

    pub fn insert(&mut self, sheet: &mut OpenSheet, kind: usize, fit: &Fit) {
        fit.gap.fill(&mut sheet.tree, kind, fit.size);
        debug_assert!(sheet.tree.is_within(sheet.frame.room, sheet.frame.stages));
        self.survey(sheet);
    }

    /// Removes `picks` random panels or groups, and tells `removed` the kind of each panel.
    pub fn ruin(
        &mut self,
        sheet: &mut OpenSheet,
        picks: usize,
        random: &mut Random,
        mut removed: impl FnMut(usize),
    ) {
        let (nodes, doomed) = (&sheet.tree.nodes, &mut self.doomed);
        self.steps += NODE_STEPS * (nodes.len() + 3);
        doomed.clear();
        doomed.resize(nodes.len(), false);
        for _ in 0..picks {
            doomed[random.random_range(0..nodes.len() as u32) as usize] = true;
        }
        let mut left = LARGEST_RUIN;
        for (index, node) in nodes.iter().enumerate().skip(1) {
            if doomed[node.parent()] && left > 0 {
                (doomed[index], left) = (true, left - 1);
            }
        }
        let is_free = sheet.frame.stages.first_axis.is_none();
        sheet.tree.prune(&mut self.pruner, is_free, |index, kind| {
            doomed[index].then(|| removed(kind)).is_some()
        });
        self.positioner.clear_defects(&mut sheet.tree, self.problem, sheet.stock, removed);
        if is_free && sheet.tree.is_empty() && random.random() {
            sheet.tree.turn_root();
        }
        self.survey(sheet);
    }
}

impl OpenSheet {
    /// Keeps this sheet's buffers.
    pub fn copy_from(&mut self, source: &Self) {
        (self.stock, self.frame) = (source.stock, source.frame);
        self.tree.clone_from(&source.tree);
        self.gaps.copy_from(&source.gaps);
    }
}
