//! Finds the columns of one round: by the knapsacks for one sheet and one direction in turn, and by
//! refilling patterns that are in use.

use std::sync::Arc;

use rand::RngExt;

use super::Generation;
use super::grid::{Grid, Rounding, items};
use super::master::Column;
use super::tuning::{KNAPSACK_COLUMNS, MOST_KNAPSACK_PANELS, PRICING_CELLS, REFILLED_COLUMNS};
use crate::panels::meter::Meter;
use crate::panels::problem::rough_area;
use crate::panels::tree::Tree;
use crate::search::{Random, Stopped};

/// For each node of a pattern that is built.
const NODE_STEPS: usize = 60;

impl Generation<'_> {
    pub(super) fn price(
        &mut self,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<Vec<Arc<Column>>, Stopped> {
        let (problem, master, mut columns) = (self.problem, &self.master, Vec::new());
        self.refiller.prepare(master, random);
        let in_stock: Vec<usize> =
            (0..problem.stock.len()).filter(|&stock| master.left.available[stock] > 0).collect();
        let ways: Vec<(usize, usize)> = in_stock
            .iter()
            .flat_map(|&stock| problem.stages.first_axes().map(move |axis| (stock, axis)))
            .collect();
        let mut starts: Vec<(usize, Tree)> = Vec::new();
        if let Some(&(stock, axis)) = ways.get(self.rounds % ways.len().max(1)) {
            let least_area = rough_area(problem.stock[stock].size) / MOST_KNAPSACK_PANELS;
            let kinds =
                master.kinds.iter().filter(|&&kind| problem.kinds[kind].area() >= least_area);
            let (kinds, values): (&Vec<usize>, _) = (&kinds.copied().collect(), &master.values);
            let grid =
                Grid::new(problem, kinds, problem.stock[stock].size, PRICING_CELLS, Rounding::Up);
            if (self.root.is_none() || master.is_series())
                && let Some(scale) = grid.largest_scale(problem, kinds, values)
            {
                self.staged.solve(
                    problem,
                    &items(problem, kinds, values, scale),
                    &grid,
                    axis,
                    meter,
                )?;
                for tree in
                    self.staged.patterns(KNAPSACK_COLUMNS, (master.price(stock) * scale) as i32)
                {
                    meter.spend(NODE_STEPS * tree.nodes.len())?;
                    // The root allows any counts, so that its duals suit the bound.
                    if self.root.is_none() && problem.stock[stock].defects.is_empty() {
                        columns.push(Column::new(stock, tree));
                    } else {
                        starts.push((stock, tree));
                    }
                }
            }
            starts.push((stock, Tree::empty(axis)));
        }
        let used = master.used();
        let share = REFILLED_COLUMNS / used.len() as f64;
        let chosen = used.iter().filter(|_| random.random::<f64>() < share);
        starts.extend(chosen.map(|(column, _)| (column.stock, column.tree.clone())));
        for (stock, tree) in starts {
            columns.extend(self.refiller.improve(master, stock, &tree, random, meter)?);
        }
        Ok(columns)
    }
}
