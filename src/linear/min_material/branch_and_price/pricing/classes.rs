//! Splits pricing into classes of bars on which every piece has one price.
//!
//! Materials decide which pieces a bar takes, and a remnant's worth falls with each piece on the bar.
//! Within one material and one range of fills, both are only a change to the pieces' limits and prices.
//! Every pattern is in a class that prices it truly, so the most gain over the classes is proven.

use std::collections::BTreeMap;

use super::{Columns, Pricer, Prices, Request, scaled_down};
use crate::linear::model::{Bar, FillRange, Pattern, Piece, Problem, UNLIMITED};
use crate::search::{Budget, Stopped};

impl Prices<'_> {
    /// Rounded down, so that no gain is too low.
    fn scaled(&self, cost: i128) -> i64 {
        scaled_down(cost, -self.shift) as i64
    }

    pub fn gain(&self, problem: &Problem, pattern: &Pattern) -> i64 {
        let pieces = pattern.iter().map(|(piece, count)| self.pieces[piece] * count as i64);
        let rank_ones = self
            .rank_ones
            .iter()
            .map(|(rank_one, price)| price.saturating_mul(rank_one.of(pattern) as i64));
        let charges =
            i128::from(problem.cost(pattern)) - i128::from(problem.bars[pattern.bar].cost);
        pieces
            .chain(rank_ones)
            .fold(-self.bars[pattern.bar] - self.scaled(charges), i64::saturating_add)
    }
}

impl Pricer {
    /// Covers every pattern that can be cut its bar's `min_repeat` times.
    pub fn offer(
        &mut self,
        problem: &Problem,
        prices: &Prices,
        request: Request,
        budget: &Budget,
    ) -> Result<Columns, Stopped> {
        if problem.is_classic() {
            return self.offer_classic(problem, prices, request, budget);
        }
        // Patterns with twins can share a setup, and so its repeat.
        let has_twins = problem.has_twins();
        let least_stock = |bar: &Bar| if has_twins { 1 } else { bar.min_repeat.into() };
        let mut classes: BTreeMap<_, Vec<(usize, FillRange)>> = BTreeMap::new();
        for (number, bar) in
            problem.bars.iter().enumerate().filter(|(_, bar)| bar.available >= least_stock(bar))
        {
            for (place, range) in bar.ranges().enumerate() {
                let class = (bar.material, bar.min_repeat, range.charge.per_size, place);
                classes.entry(class).or_default().push((number, range));
            }
        }
        let mut all = Columns { patterns: Vec::new(), most_gain: request.threshold };
        for ((_, min_repeat, per_size, _), members) in classes {
            let mut bars = vec![Bar { available: 0, ..Bar::PLAIN }; problem.bars.len()];
            let mut bar_prices = prices.bars.clone();
            for &(bar, FillRange { min_fill, capacity, charge }) in &members {
                bars[bar] = Bar { min_fill, capacity, ..Bar::PLAIN };
                bar_prices[bar] += prices.scaled(charge.fixed.into());
            }
            let longest = members.iter().map(|(_, range)| range.capacity).max().unwrap_or(0);
            let (pieces, piece_prices) = problem
                .pieces
                .iter()
                .zip(&prices.pieces)
                .map(|(piece, price)| {
                    let (most, charge) = match piece.most {
                        _ if piece.size > longest || !problem.bars[members[0].0].takes(piece) => {
                            (0, 0)
                        }
                        most => {
                            let is_shared = most == UNLIMITED || has_twins;
                            let charge = i128::from(per_size) * i128::from(piece.size)
                                - i128::from(piece.value);
                            (if is_shared { most } else { most / u64::from(min_repeat) }, charge)
                        }
                    };
                    (
                        Piece { size: piece.size, most, ..Piece::PLAIN },
                        if most > 0 { price - prices.scaled(charge) } else { 0 },
                    )
                })
                .unzip();
            let prices = Prices {
                pieces: piece_prices,
                bars: bar_prices,
                rank_ones: prices.rank_ones.clone(),
                ..*prices
            };
            let found = self.offer_in_class(
                &Problem { pieces, bars, ..*problem },
                &prices,
                request,
                budget,
            )?;
            all.most_gain = all.most_gain.max(found.most_gain);
            all.patterns.extend(found.patterns);
        }
        all.patterns.sort_unstable_by(|a, b| (&a.1, b.0).cmp(&(&b.1, a.0)));
        all.patterns.dedup_by(|next, kept| next.1 == kept.1);
        Ok(all)
    }
}
