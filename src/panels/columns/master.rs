//! The linear programme of column generation: how often to cut each pattern that is known.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::tuning::{COLUMNS_PER_ROW, KNAPSACK_DEMAND, LEAST_COST, LEAST_GAIN, SHORTAGE_COST};
use crate::linear::simplex::Simplex;
use crate::panels::meter::Meter;
use crate::panels::problem::{Count, Problem, Stock, UNLIMITED};
use crate::panels::remainder::Remainder;
use crate::panels::tree::Tree;
use crate::search::Stopped;

pub struct Column {
    pub stock: usize,
    pub tree: Tree,
    pub counts: Vec<Count>,
}

#[derive(Clone)]
pub struct Master {
    lp: Simplex,
    /// Row i is the demand for `kinds[i]`, and column i leaves a panel of that kind out at a high cost.
    pub kinds: Vec<usize>,
    /// The patterns, which are the columns after those.
    columns: Vec<Arc<Column>>,
    /// What the columns that a dive has fixed leave to be cut.
    pub left: Remainder,
    /// This and the values are indexed by kind.
    row_of: Vec<usize>,
    /// The duals, smoothed over the last rounds (Neame's rule). Raw duals swing from one extreme to
    /// another, and the columns that they ask for are soon of no use.
    pub values: Vec<f64>,
    /// This and the costs are indexed by kind of sheet. Only a limited one has a row.
    stock_rows: Vec<Option<usize>>,
    costs: Vec<f64>,
}

impl Column {
    pub fn new(stock: usize, tree: Tree) -> Arc<Self> {
        Arc::new(Self { stock, counts: tree.counts(), tree })
    }
}

impl Master {
    pub fn new(problem: &Problem, wanted: &[Count], available: Vec<u64>) -> Self {
        let (mut lp, count) = (Simplex::default(), problem.kinds.len());
        let (mut row_of, mut demand) = (vec![0; count], vec![0; count]);
        for &Count { kind, count } in wanted {
            (row_of[kind], demand[kind]) = (lp.add_row(count as f64..=f64::INFINITY, &[]), count);
        }
        let limit = |&most: &u64| {
            (most != UNLIMITED).then(|| lp.add_row(f64::NEG_INFINITY..=most as f64, &[]))
        };
        let stock_rows = available.iter().map(limit).collect();
        (0..wanted.len()).for_each(|row| _ = lp.add_column(SHORTAGE_COST, [(row, 1.0)]));
        let dearest = problem.stock.iter().map(|stock| stock.cost).fold(1, Ord::max) as f64;
        let costs = problem
            .stock
            .iter()
            .map(|stock| (stock.cost as f64 / dearest).max(LEAST_COST))
            .collect();
        // In a good plan a panel is worth about the sheet area that it takes.
        let unit_price =
            problem.stock.iter().map(Stock::unit_price).fold(f64::MAX, f64::min) / dearest;
        let values = problem.kinds.iter().map(|kind| kind.area() * unit_price).collect();
        let kinds = wanted.iter().map(|wanted| wanted.kind).collect();
        Self {
            lp,
            kinds,
            columns: Vec::new(),
            row_of,
            left: Remainder { demand, available },
            values,
            stock_rows,
            costs,
        }
    }

    pub fn add(&mut self, column: Arc<Column>) {
        let panels = column.counts.iter().map(|cut| (self.row_of[cut.kind], cut.count as f64));
        let sheet = self.stock_rows[column.stock].map(|row| (row, 1.0));
        self.lp.add_column(self.costs[column.stock], panels.chain(sheet));
        self.columns.push(column);
    }

    /// Adds those that are worth more than their sheet, each once.
    pub fn add_gainful(&mut self, columns: Vec<Arc<Column>>) {
        let mut seen = FxHashSet::default();
        for column in &columns {
            let value: f64 =
                column.counts.iter().map(|cut| self.values[cut.kind] * cut.count as f64).sum();
            if value > self.price(column.stock) && seen.insert((column.stock, &column.counts)) {
                self.add(Arc::clone(column));
            }
        }
    }

    /// What the panels on a sheet must be worth for it to lower the cost.
    pub fn price(&self, stock: usize) -> f64 {
        self.costs[stock] - self.stock_rows[stock].map_or(0.0, |row| self.lp.dual(row).min(0.0))
            + LEAST_GAIN
    }

    /// Returns the cost, in the dearest sheets, and sets the value of each kind, with the share
    /// `smoothing` of its value so far.
    pub fn solve(&mut self, smoothing: f64, meter: &mut Meter) -> Result<f64, Stopped> {
        meter.lend(|budget| self.lp.solve(budget))?;
        for (row, &kind) in self.kinds.iter().enumerate() {
            let value =
                smoothing * self.values[kind] + (1.0 - smoothing) * self.lp.dual(row).max(0.0);
            self.values[kind] = if self.left.demand[kind] > 0 { value } else { 0.0 };
        }
        self.shed_columns();
        meter.spend(20 * self.columns.len())?;
        Ok(self.lp.objective())
    }

    fn shed_columns(&mut self) {
        let (first, most) = (self.kinds.len(), COLUMNS_PER_ROW * self.kinds.len() + 50);
        if self.columns.len() <= most {
            return;
        }
        let lp = &self.lp;
        let loss =
            |column| if lp.is_retired(column) { f64::INFINITY } else { lp.reduced_cost(column) };
        let mut by_loss: Vec<usize> = (first..lp.column_count()).collect();
        by_loss.sort_by(|&a, &b| loss(a).total_cmp(&loss(b)));
        let mut kept = vec![true; lp.column_count()];
        by_loss[most / 2..].iter().for_each(|&column| kept[column] = lp.is_basic(column));
        self.lp.retain(&vec![true; lp.row_count()], &kept);
        let mut kept = kept[first..].iter();
        self.columns.retain(|_| kept.next() == Some(&true));
    }

    /// The columns in use, and how often each is cut.
    pub fn used(&self) -> Vec<(Arc<Column>, f64)> {
        let basics = self
            .lp
            .basic_columns()
            .filter(|&(column, times)| times > 1e-6 && !self.lp.is_retired(column));
        let used = basics.filter_map(|(column, times)| {
            Some((Arc::clone(&self.columns[column.checked_sub(self.kinds.len())?]), times))
        });
        used.collect()
    }

    /// Whether the demands are too large to limit a pattern much.
    pub fn is_series(&self) -> bool {
        let open =
            self.kinds.iter().map(|&kind| self.left.demand[kind]).filter(|&demand| demand > 0);
        open.clone().sum::<u64>() > KNAPSACK_DEMAND * open.count() as u64
    }

    /// Takes `repeat` sheets of a column out of the problem.
    pub fn fix(&mut self, column: &Column, repeat: u64) {
        self.left.cut(column.stock, &column.counts, repeat);
        for &Count { kind, .. } in &column.counts {
            self.lp.set_range(self.row_of[kind], self.left.demand[kind] as f64..=f64::INFINITY);
        }
        if let Some(row) = self.stock_rows[column.stock] {
            self.lp.set_range(row, f64::NEG_INFINITY..=self.left.available[column.stock] as f64);
        }
    }

    /// Retires the columns that cannot be cut even once, and returns those of them that were in use.
    pub fn retire_excessive(&mut self) -> Vec<Arc<Column>> {
        let mut in_use = Vec::new();
        for (column, index) in self.columns.iter().zip(self.kinds.len()..) {
            if !self.lp.is_retired(index)
                && self.left.most_repeats(column.stock, &column.counts) == 0
            {
                in_use.extend(self.lp.is_basic(index).then(|| Arc::clone(column)));
                self.lp.retire(index);
            }
        }
        in_use
    }
}
