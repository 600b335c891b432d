//! Builds an arrangement sheet by sheet: fill one, repeat it while parts and stock last, go on.

use super::arrangement::{Arrangement, Filling, Placed};
use super::model::Model;

/// Kinds of sheet tried for each filling: the best value, and as many of the smallest.
const CANDIDATE_STOCKS: usize = 3;

/// What is still to place.
pub struct Demand {
    pub counts: Vec<u64>,
    /// The kinds with a count, in the order to place them.
    pub order: Vec<usize>,
}

impl Demand {
    /// (kind, count) in order.
    pub fn remaining(&self) -> impl Iterator<Item = (usize, u64)> {
        self.order.iter().map(|&kind| (kind, self.counts[kind]))
    }
}

/// `fill` lays some of the demand on one stock, and is told whether another would already do. Kinds
/// with a larger `rank` are placed first.
pub fn build(
    model: &Model,
    rank: impl Fn(usize) -> f64,
    mut fill: impl FnMut(usize, &Demand, bool) -> Vec<Placed>,
) -> Arrangement {
    let mut arrangement = Arrangement::default();
    let mut demand = Demand { counts: model.demand(), order: (0..model.kinds.len()).collect() };
    demand.order.sort_by(|&a, &b| rank(b).total_cmp(&rank(a)));
    let mut available: Vec<u64> = model.stocks.iter().map(|stock| stock.available).collect();
    let price = |stock: usize| model.stocks[stock].cost / model.stocks[stock].area;
    let (mut by_value, mut by_size): (Vec<usize>, Vec<usize>) =
        (0..available.len()).map(|stock| (stock, stock)).unzip();
    by_value.sort_by(|&a, &b| {
        price(a).total_cmp(&price(b)).then(model.stocks[b].area.total_cmp(&model.stocks[a].area))
    });
    by_size.sort_by(|&a, &b| model.stocks[a].area.total_cmp(&model.stocks[b].area));
    loop {
        demand.order.retain(|&kind| demand.counts[kind] > 0);
        let Some(&first) = demand.order.first() else { return arrangement };
        let suits = |stock: &&usize| {
            available[**stock] > 0 && model.fits(first, model.stocks[**stock].room)
        };
        let mut candidates = Vec::new();
        for stocks in [&by_value, &by_size] {
            for &stock in stocks.iter().filter(suits).take(CANDIDATE_STOCKS) {
                candidates.extend((!candidates.contains(&stock)).then_some(stock));
            }
        }
        let mut best: Option<((f64, f64), Filling)> = None;
        for stock in candidates {
            let filling = Filling { stock, repeat: 1, parts: fill(stock, &demand, best.is_some()) };
            // A sheet must take the hardest part, or small ones would use up the only sheets that can.
            let takes_first = filling.parts.iter().any(|part| part.kind == first);
            let score = (
                model.stocks[stock].cost / filling.area(model),
                model.stocks[stock].area / filling.area(model),
            );
            if takes_first && best.as_ref().is_none_or(|(least, _)| score < *least) {
                best = Some((score, filling));
            }
        }
        let Some((_, mut filling)) = best else {
            demand.counts[first] = 0;
            continue;
        };
        let mut kinds: Vec<usize> = filling.parts.iter().map(|part| part.kind).collect();
        kinds.sort_unstable();
        let repeats = kinds
            .chunk_by(PartialEq::eq)
            .map(|copies| demand.counts[copies[0]] / copies.len() as u64);
        filling.repeat = repeats.fold(available[filling.stock], u64::min);
        kinds.iter().for_each(|&kind| demand.counts[kind] -= filling.repeat);
        available[filling.stock] -= filling.repeat;
        arrangement.fillings.push(filling);
    }
}
