//! Pricing by ruin and recreate on one sheet.
//!
//! A pattern in use is worth exactly its price, so any gain in value makes it a column that lowers
//! the cost. Unlike the knapsacks, this keeps to the demands, avoids defects and uses all stages.

use std::sync::Arc;

use rand::RngExt;

use super::master::{Column, Master};
use super::tuning::*;
use crate::panels::meter::Meter;
use crate::panels::problem::Problem;
use crate::panels::recreate::{Frame, OpenSheet, Workspace};
use crate::panels::tree::{Positioner, Tree};
use crate::search::{Random, Stopped};

pub struct Refiller<'a> {
    workspace: Workspace<'a>,
    /// Kinds with their areas.
    orders: [Vec<(usize, f64)>; ORDERS],
    /// By kind: the demand that the sheet in hand leaves.
    left: Vec<u64>,
}

impl<'a> Refiller<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { workspace: Workspace::new(problem), orders: Default::default(), left: Vec::new() }
    }

    /// Must follow each change of the master's values or demands.
    pub fn prepare(&mut self, master: &Master, random: &mut Random) {
        self.left.clone_from(&master.left.demand);
        let kinds = &self.workspace.problem.kinds;
        for order in &mut self.orders {
            // At 1 the densest value goes first. Below it, large panels come sooner.
            let exponent = random.random_range(0.5..1.0);
            let key = |kind: usize| master.values[kind] / kinds[kind].area().powf(exponent);
            order.clear();
            let valued = master.kinds.iter().filter(|&&kind| master.values[kind] > 0.0);
            order.extend(valued.map(|&kind| {
                (kind, key(kind) * (1.0 + ORDER_NOISE * (1.05 - exponent) * random.random::<f64>()))
            }));
            order.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            order.iter_mut().for_each(|(kind, area)| *area = kinds[*kind].area());
            self.workspace.steps += 60 * order.len();
        }
    }

    /// What the demands and the defects leave of `tree`.
    pub fn cut_down(&mut self, stock: usize, tree: &Tree) -> Tree {
        let mut tree = tree.clipped(&mut self.left);
        Positioner::default().clear_defects(&mut tree, self.workspace.problem, stock, |_| {});
        self.workspace.steps += 40 * tree.nodes.len();
        tree
    }

    /// The most valuable pattern that a few rounds make of `tree`, unless that is empty.
    pub fn improve(
        &mut self,
        master: &Master,
        stock: usize,
        tree: &Tree,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<Option<Arc<Column>>, Stopped> {
        let value_of =
            |tree: &Tree| tree.panels().map(|(kind, _)| master.values[kind]).sum::<f64>();
        let mut best = self.cut_down(stock, tree);
        best.panels().for_each(|(kind, _)| self.left[kind] -= 1);
        let mut sheet =
            self.workspace.open(stock, Frame::whole(self.workspace.problem, stock), best.clone());
        let (mut saved, mut value) = (sheet.clone(), value_of(&best));
        let mut best_value = value;
        for round in 0..REFILL_ROUNDS {
            saved.copy_from(&sheet);
            let picks = if round == 0 { 0 } else { random.random_range(1..=REFILL_PICKS) };
            self.workspace.ruin(&mut sheet, picks, random, |kind| self.left[kind] += 1);
            self.fill(&mut sheet, random, meter)?;
            let new_value = value_of(&sheet.tree);
            if new_value >= value * (1.0 + REFILL_TEMPERATURE * random.random::<f64>().ln()) {
                value = new_value;
                if value > best_value {
                    best_value = value;
                    best.clone_from(&sheet.tree);
                }
            } else {
                sheet.tree.panels().for_each(|(kind, _)| self.left[kind] += 1);
                std::mem::swap(&mut sheet, &mut saved);
                sheet.tree.panels().for_each(|(kind, _)| self.left[kind] -= 1);
            }
            meter.spend(100 + 4 * best.nodes.len() + std::mem::take(&mut self.workspace.steps))?;
        }
        sheet.tree.panels().for_each(|(kind, _)| self.left[kind] += 1);
        Ok((!best.is_empty()).then(|| Column::new(stock, best)))
    }

    fn fill(
        &mut self,
        sheet: &mut OpenSheet,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let order = &self.orders[random.random_range(0..ORDERS)];
        self.workspace.steps += 2 * order.len();
        for &(kind, area) in order {
            while area <= sheet.gaps.largest_area
                && self.left[kind] > 0
                && let Some(fit) = self.workspace.best_fit(sheet, kind, f32::INFINITY, random)
                && !random.random_bool(REFILL_BLINK)
            {
                self.workspace.insert(sheet, kind, &fit);
                self.left[kind] -= 1;
                meter.spend(std::mem::take(&mut self.workspace.steps))?;
            }
        }
        Ok(())
    }
}
