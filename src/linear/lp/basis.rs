//! What both phases do to the basis: exchange a variable, recompute values, start afresh.

use super::inverse::{Byproduct, Inverse, dot};
use super::{NONBASIC, SMALLEST_PIVOT, Simplex, TOLERANCE};
use crate::search::{Budget, Stopped};

/// Rounding errors grow with the largest number in play; this is the share of it that is noise.
const RELATIVE_NOISE: f64 = 1e-13;
/// A residual below this share of the tolerance needs no correction.
const SETTLED: f64 = 0.01;
/// The inverse is recomputed after this many pivots even if it still looks accurate.
const MOST_UPDATES: usize = 3000;

impl Simplex {
    pub(super) fn nonbasic_value(&self, variable: usize) -> f64 {
        if self.direction[variable] < 0.0 { self.upper[variable] } else { self.lower[variable] }
    }

    /// Makes `variable` nonbasic at one of its bounds: the upper if asked for and finite.
    pub(super) fn rest_at_bound(&mut self, variable: usize, at_upper: bool) {
        let (lower, upper) = (self.lower[variable], self.upper[variable]);
        self.position[variable] = NONBASIC;
        self.direction[variable] = match () {
            () if lower == upper => 0.0,
            () if lower.is_infinite() || at_upper && upper.is_finite() => -1.0,
            () => 1.0,
        };
    }

    /// How far the variable at `position` is above its upper bound (positive) or below its lower.
    pub(super) fn violation(&self, position: usize) -> f64 {
        let (variable, value) = (self.basic[position] as usize, self.basic_value[position]);
        (value - self.upper[variable]).max(0.0) + (value - self.lower[variable]).min(0.0)
    }

    pub(super) fn is_primal_feasible(&self) -> bool {
        (0..self.row_count()).all(|position| self.violation(position).abs() <= self.value_tolerance)
    }

    pub(super) fn is_dual_feasible(&self) -> bool {
        let mut slopes = self.reduced_cost.iter().zip(&self.direction);
        slopes.all(|(cost, direction)| cost * direction >= -self.cost_tolerance)
    }

    /// The variable's column in terms of the basis.
    pub(super) fn solve_column(&self, variable: usize, result: &mut Vec<f64>) {
        match variable.checked_sub(self.row_count()) {
            None => self.inverse.solve([(variable, 1.0)].into_iter(), result),
            Some(column) => {
                let entries = self.matrix.column(column).iter();
                self.inverse.solve(entries.map(|entry| (entry.row as usize, entry.value)), result);
            }
        }
    }

    /// Changes the nonbasic variable whose solved column is `column` by `step`.
    pub(super) fn advance(&mut self, column: &[f64], step: f64) {
        self.basic_value.iter_mut().zip(column).for_each(|(value, rate)| *value -= step * rate);
    }

    /// Moves `entering` by `step` and swaps it with the variable at `position`. Returns the steps
    /// taken. Reduced costs and weights are the caller's to update.
    pub(super) fn exchange(
        &mut self,
        pivot: &Pivot,
        step: f64,
        leaves_at_upper: bool,
        byproduct: Byproduct,
    ) -> u64 {
        let Pivot { entering, position, .. } = *pivot;
        self.advance(&pivot.column, step);
        self.basic_value[position] = self.nonbasic_value(entering) + step;
        self.rest_at_bound(self.basic[position] as usize, leaves_at_upper);
        self.basic[position] = entering as u32;
        (self.position[entering], self.direction[entering]) = (position as u32, 0.0);
        self.pivots += 1;
        self.inverse.pivot(position, &pivot.column, &pivot.row, byproduct)
    }

    /// A number from 1 to 2, in a sequence that is the same on every run.
    pub(super) fn next_noise(&mut self) -> f64 {
        self.noise = self.noise.wrapping_add(0x9e37_79b9_7f4a_7c15);
        1.0 + (self.noise >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Recomputes values and reduced costs from the true bounds and costs, which drops any shifts.
    pub(super) fn refresh(&mut self, budget: &Budget) -> Result<(), Stopped> {
        if !self.inverse.covers(self.row_count()) || self.inverse.updates() > MOST_UPDATES {
            self.refactor(budget)?;
        }
        if !self.recompute() && self.inverse.updates() > 0 {
            self.refactor(budget)?;
            self.recompute();
        }
        self.stale = false;
        budget
            .spend(self.inverse.steps(2 * self.row_count()) + 2 * self.matrix.entry_count() as u64)
    }

    /// Says whether the inverse is still accurate.
    fn recompute(&mut self) -> bool {
        let rows = self.row_count();
        self.basic_value.fill(0.0);
        let mut duals = vec![0.0; rows];
        self.reduced_cost.clone_from(&self.cost);
        let (mut values_settled, mut costs_settled) = (false, false);
        // The first pass solves; a second takes out most of the error that the first one left.
        for pass in 0..3 {
            values_settled = values_settled || self.correct_values(pass > 0);
            costs_settled = costs_settled || self.correct_duals(&mut duals, pass > 0);
        }
        self.basic.iter().for_each(|&variable| self.reduced_cost[variable as usize] = 0.0);
        values_settled && costs_settled
    }

    /// Solves for what the values leave unexplained, unless `may_settle` and that is only noise.
    fn correct_values(&mut self, may_settle: bool) -> bool {
        let rows = self.row_count();
        let logical = |row| {
            if self.is_slack(row) {
                self.basic_value[self.position[row] as usize]
            } else {
                self.nonbasic_value(row)
            }
        };
        let mut residuals: Vec<f64> = (0..rows).map(|row| -logical(row)).collect();
        for (column, value) in self.basic_columns() {
            self.matrix
                .column(column)
                .iter()
                .for_each(|entry| residuals[entry.row as usize] -= entry.value * value);
        }
        self.value_tolerance = TOLERANCE + RELATIVE_NOISE * largest(&self.basic_value);
        if may_settle && largest(&residuals) <= SETTLED * self.value_tolerance {
            return true;
        }
        let mut correction = Vec::new();
        self.inverse.solve(residuals.into_iter().enumerate(), &mut correction);
        self.advance(&correction, -1.0);
        false
    }

    /// The same for the duals, whose residuals are the reduced costs of the basic variables.
    fn correct_duals(&mut self, duals: &mut [f64], may_settle: bool) -> bool {
        let mut residuals = self.inverse.zeros();
        residuals
            .iter_mut()
            .zip(&self.basic)
            .for_each(|(residual, &variable)| *residual = self.reduced_cost[variable as usize]);
        self.cost_tolerance = TOLERANCE + RELATIVE_NOISE * largest(duals);
        if may_settle && largest(&residuals) <= SETTLED * self.cost_tolerance {
            return true;
        }
        for (row, dual) in duals.iter_mut().enumerate().filter(|&(row, _)| !self.is_slack(row)) {
            *dual += dot(self.inverse.column(row), &residuals);
        }
        self.matrix.multiply(duals, &mut self.reduced_cost);
        self.reduced_cost
            .iter_mut()
            .zip(&self.cost)
            .for_each(|(reduced, cost)| *reduced = cost - *reduced);
        false
    }

    /// Rebuilds the inverse by pivoting the basic columns into the all-logical basis. A column that
    /// has become dependent on the others is left out.
    pub(super) fn refactor(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let rows = self.row_count();
        let mut columns: Vec<usize> = self.basic_columns().map(|(column, _)| column).collect();
        columns.sort_by_key(|&column| self.matrix.column(column).len());
        let mut vacant: Vec<usize> = (0..rows).filter(|&row| !self.is_slack(row)).collect();
        let mut basic: Vec<u32> = (0..rows as u32).collect();
        let (mut solved, mut pivot_row, mut dependent) = (Vec::new(), Vec::new(), Vec::new());
        (self.inverse, self.stale) = (Inverse::identity(rows), true);
        for column in columns {
            self.solve_column(rows + column, &mut solved);
            let size = |index: &usize| solved[vacant[*index]].abs();
            let largest = (0..vacant.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
            let Some(index) = largest.filter(|index| size(index) > SMALLEST_PIVOT / 100.0) else {
                dependent.push(rows + column);
                continue;
            };
            let position = vacant.swap_remove(index);
            basic[position] = (rows + column) as u32;
            self.inverse.copy_row(position, &mut pivot_row);
            let steps = self.inverse.pivot(position, &solved, &pivot_row, Byproduct::Nothing);
            budget.spend(steps + 4 * rows as u64).inspect_err(|_| self.release_inverse())?;
        }
        dependent.into_iter().for_each(|variable| self.rest_at_bound(variable, false));
        for (&variable, position) in basic.iter().zip(0..) {
            (self.position[variable as usize], self.direction[variable as usize]) = (position, 0.0);
        }
        self.basic = basic;
        self.inverse.mark_fresh();
        self.edge_weight.fill(f64::NAN);
        Ok(())
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}

/// One exchange, with the buffers that it needs.
#[derive(Default)]
pub(super) struct Pivot {
    pub entering: usize,
    pub position: usize,
    /// The entering variable's solved column.
    pub column: Vec<f64>,
    /// The inverse's row at `position`.
    pub row: Vec<f64>,
}
