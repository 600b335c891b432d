//! Column generation: solves a master over all patterns, and proves its bound on the way.

use std::sync::Arc;

use super::certificate::Certificate;
use super::master::{Master, WHOLE};
use super::parameters::{
    DEAREST_ELASTIC, DOUBTFUL_COST, DOUBTFUL_GAIN, DUAL_ACCURACY, ELASTIC_GROWTH, STEPS_PER_COLUMN,
    USEFUL_GAIN,
};
use super::pricing::{Pricer, Request};
use super::rank_one::RankOne;
use super::rows::Row;
use crate::linear::model::{Pattern, Problem};
use crate::linear::simplex::Status;
use crate::search::{Budget, Stopped};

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
pub struct StoppingRule {
    pub cutoff: u128,
    /// Gains below this share of the dearest bar are left, unless the bound needs them.
    pub precision: f64,
    /// Stop as soon as the LP costs no more than this.
    pub good_enough: f64,
}

impl Master {
    /// `on_bound` hears of each rise in the master's bound.
    pub fn relax(
        &mut self,
        until: StoppingRule,
        pricer: &mut Pricer,
        budget: &Budget,
        mut on_bound: impl FnMut(u128),
    ) -> Result<Relaxed, Stopped> {
        let narrowed = self.limit_waste(until.cutoff);
        while self.bound < until.cutoff {
            let solved = self.lp.solve(budget)? == Status::Optimal;
            if solved && self.limit_overused_stock() {
                continue;
            }
            if solved && self.estimate() <= until.good_enough && !self.is_stretched() {
                if self.end_exchanges() {
                    continue;
                }
                return Ok(Relaxed::Open);
            }
            let (patterns, bound) =
                self.price(narrowed.as_ref().unwrap_or(&self.rest), until, pricer, budget)?;
            if bound > self.bound {
                self.bound = bound;
                on_bound(bound);
            }
            if self.bound >= until.cutoff {
                break;
            } else if !solved {
                return Ok(Relaxed::Lost);
            } else if !patterns.is_empty() {
                if self.is_crowded() {
                    self.drop_idle();
                }
                self.add_patterns(patterns);
            } else if self.end_exchanges() {
                continue;
            } else if !self.is_stretched() {
                return Ok(Relaxed::Open);
            } else if !self.stiffen() {
                return Ok(Relaxed::Lost);
            }
        }
        Ok(Relaxed::Hopeless)
    }

    /// Patterns that would lower the LP's cost, and the bound that its duals prove.
    fn price(
        &self,
        problem: &Problem,
        until: StoppingRule,
        pricer: &mut Pricer,
        budget: &Budget,
    ) -> Result<(Vec<Pattern>, u128), Stopped> {
        let duals = self.duals();
        let certificate = Certificate::new(self, &duals, until.cutoff);
        let noise = certificate.scaled(self.lp.cost_tolerance() * self.cost_scale);
        // Prove no more than the bound needs: it is rounded up to a whole cost anyway.
        // An LP that only noise lifts above a whole cost proves nothing, and trying means listing every tie.
        let doubt = (DOUBTFUL_GAIN * noise).min(certificate.gain_that_costs(DOUBTFUL_COST));
        let target = certificate.bound(doubt.max(noise / DUAL_ACCURACY)).min(until.cutoff);
        let mut threshold = certificate.scaled(until.precision * self.cost_scale);
        if target > self.bound {
            threshold = threshold.min(certificate.tolerable_gain(target));
        }
        let request =
            Request { threshold, useful: USEFUL_GAIN * noise, wanted: self.rows.len() / 5 + 5 };
        let mut offer = pricer.offer(problem, &certificate.prices, request, budget)?;
        // Pricing leaves out what cannot be cut `min_repeat` times, but these may be cut once more.
        for (pattern, _) in self.taken.iter().filter(|(pattern, _)| {
            self.rest.bars[pattern.bar].min_repeat > 1 && self.can_cut(pattern)
        }) {
            let gain = certificate.prices.gain(&self.rest, pattern);
            offer.most_gain = offer.most_gain.max(gain);
            offer.patterns.extend((gain > request.useful).then(|| (gain, Pattern::clone(pattern))));
        }
        budget.spend(STEPS_PER_COLUMN * offer.patterns.len() as u64)?;
        let patterns = offer.patterns.into_iter().map(|(_, pattern)| pattern).collect();
        Ok((patterns, certificate.bound(offer.most_gain)))
    }

    /// For each row, in cost for each unit of it.
    pub fn duals(&self) -> Vec<f64> {
        let dual = |(index, row): (usize, &Row)| self.lp.dual(index) * row.scale * self.cost_scale;
        self.rows.iter().enumerate().map(dual).collect()
    }

    /// Whether the LP leans on an elastic column.
    fn is_stretched(&self) -> bool {
        self.lp.basic_columns().any(|(column, value)| {
            self.columns[column].is_elastic() && value > WHOLE + self.lp.value_tolerance()
        })
    }

    fn stiffen(&mut self) -> bool {
        if self.elastic_cost > DEAREST_ELASTIC {
            return false;
        }
        self.elastic_cost *= ELASTIC_GROWTH;
        for (column, _) in self.columns.iter().enumerate().filter(|(_, kind)| kind.is_elastic()) {
            self.lp.set_cost(column, self.elastic_cost);
        }
        true
    }

    /// How many of each bar the LP uses.
    pub fn bar_use(&self) -> Vec<f64> {
        let mut used = vec![0.0; self.rest.bars.len()];
        self.support().for_each(|(pattern, value)| used[pattern.bar] += value);
        used
    }

    /// Stock limits become rows only once they are passed: most never are.
    fn limit_overused_stock(&mut self) -> bool {
        let mut tightened = false;
        for (bar, used) in self.bar_use().into_iter().enumerate() {
            let available = self.rest.bars[bar].available;
            if used > available as f64 && self.fraction(used.min(available as f64 + 0.5)) > 0.0 {
                tightened |= self.limit(Arc::new(RankOne::of_bars([(bar, 1)])), 0, available);
            }
        }
        tightened
    }
}
