//! Column generation: solves a master over all patterns, and proves its bound on the way.

use std::sync::Arc;

use super::certificate::Certificate;
use super::master::{Master, WHOLE};
use super::measure::Measure;
use super::pricing::{Ask, Pricer};
use crate::linear::lp::Status;
use crate::search::{Budget, Stopped};

/// A pattern must gain this share of the dearest bar, or the LP would not take it.
const USEFUL_GAIN: f64 = 4e-9;
const ELASTIC_GROWTH: f64 = 8.0;
/// Past this, the LP could no longer tell the bars' costs apart.
const DEAREST_ELASTIC: f64 = 1e7;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Relaxed {
    /// Proven: no plan here beats the cutoff.
    Hopeless,
    /// The master's support is an LP solution to go on from.
    Open,
    /// Rounding errors have left neither a solution nor a proof.
    Lost,
}

/// When to stop generating.
#[derive(Clone, Copy)]
pub struct Aim {
    pub cutoff: u128,
    /// Gains below this share of the dearest bar are left, unless the bound needs them.
    pub precision: f64,
    /// Stop as soon as the LP costs no more than this.
    pub good_enough: f64,
}

impl Master {
    pub fn relax(
        &mut self,
        aim: Aim,
        pricer: &mut Pricer,
        budget: &Budget,
        mut on_bound: impl FnMut(u128),
    ) -> Result<Relaxed, Stopped> {
        loop {
            if self.bound >= aim.cutoff {
                return Ok(Relaxed::Hopeless);
            }
            let status = self.lp.solve(budget)?;
            if status == Status::Optimal && self.limit_overused_stock() {
                continue;
            }
            let estimate = self.estimate();
            if status == Status::Optimal && estimate <= aim.good_enough && !self.is_stretched() {
                return Ok(Relaxed::Open);
            }
            let duals: Vec<f64> = self
                .rows
                .iter()
                .enumerate()
                .map(|(index, row)| self.lp.dual(index) * row.scale * self.cost_scale)
                .collect();
            let certificate = Certificate::new(self, &duals, aim.cutoff);
            let unit = self.cost_scale
                * duals
                    .iter()
                    .fold(1.0f64, |most, dual| most.max(dual.abs() * 1e-3 / self.cost_scale));
            let useful = certificate.scaled(USEFUL_GAIN * unit);
            let target = certificate.bound(certificate.scaled(1e-13 * unit)).min(aim.cutoff);
            let mut threshold = certificate.scaled(aim.precision * self.cost_scale);
            if target > self.bound {
                threshold = threshold.min(certificate.tolerable_gain(target));
            }
            let wanted = (self.rows.len() as f64 * 0.3) as usize + 5;
            let offer = pricer.offer(
                &self.rest,
                &certificate.prices,
                Ask { threshold, useful, wanted },
                budget,
            )?;
            let bound = certificate.bound(offer.most_gain);
            if bound > self.bound {
                self.bound = bound;
                on_bound(bound);
            }
            if self.bound >= aim.cutoff {
                return Ok(Relaxed::Hopeless);
            }
            if status != Status::Optimal {
                return Ok(Relaxed::Lost);
            }
            if !offer.cuttings.is_empty() {
                if self.columns.len() > 2 * self.rows.len() + self.spare_columns() * 3 / 2 {
                    self.trim();
                }
                budget.spend(offer.cuttings.len() as u64 * 200)?;
                self.add_cuttings(offer.cuttings.into_iter().map(|(_, cutting)| cutting));
            } else if !self.is_stretched() {
                return Ok(Relaxed::Open);
            } else if !self.stiffen() {
                return Ok(Relaxed::Lost);
            }
        }
    }

    /// Whether the LP leans on an elastic column.
    fn is_stretched(&self) -> bool {
        self.lp.basic_columns().any(|(column, value)| {
            self.columns[column].is_none() && value > WHOLE + self.lp.value_tolerance()
        })
    }

    fn stiffen(&mut self) -> bool {
        if self.elastic_cost > DEAREST_ELASTIC {
            return false;
        }
        self.elastic_cost *= ELASTIC_GROWTH;
        for (column, _) in self.columns.iter().enumerate().filter(|(_, cutting)| cutting.is_none())
        {
            self.lp.set_cost(column, self.elastic_cost);
        }
        true
    }

    /// How many of each bar the LP uses.
    pub fn bar_use(&self) -> Vec<f64> {
        let mut used = vec![0.0; self.rest.bars.len()];
        self.support().for_each(|(cutting, value)| used[cutting.bar] += value);
        used
    }

    /// Stock limits become rows only once they are passed: most never are.
    fn limit_overused_stock(&mut self) -> bool {
        let mut tightened = false;
        for (bar, used) in self.bar_use().into_iter().enumerate() {
            let available = self.rest.bars[bar].available;
            if used > available as f64 && self.fraction(used.min(available as f64 + 0.5)) > 0.0 {
                tightened |= self.limit(Arc::new(Measure::of_bars([(bar, 1)])), 0, available);
            }
        }
        tightened
    }
}
