//! The most valuable pattern for one bar: a knapsack in which a piece's value need not be linear.

use super::table::Table;
use crate::linear::problem::Bar;

/// Counts tried for each piece, from the most that fit downwards.
const COUNTS_TRIED: u64 = 4;
/// The table finishes what branch and bound leaves open, if it takes at most this for each node
/// allowed. Branch and bound then gets only a fifth of the table's time.
const TABLE_STEPS_PER_NODE: u64 = 100;

/// A piece that may go on the bar.
#[derive(Clone, Copy)]
pub struct Offer {
    pub piece: u32,
    pub size: u64,
    pub most: u64,
    /// At least the value per length of any count.
    pub density: f32,
}

#[derive(Default)]
pub struct Filling {
    pub offers: Vec<Offer>,
    /// (piece, count) of the best pattern found, in no order.
    pub best: Vec<(u32, u32)>,
    pub steps: u64,
    /// By offer: the shortest size from it on.
    shortest: Vec<u64>,
    counts: Vec<(u32, u32)>,
    table: Table,
    best_value: f32,
    most_leftover: u64,
    nodes_left: u32,
}

impl Filling {
    /// Branch and bound over the offers, for at most `nodes` nodes. Returns the best value above
    /// `floor`, if it finds one.
    pub fn fill(
        &mut self,
        bar: &Bar,
        knives: u64,
        floor: f32,
        nodes: u32,
        value: &impl Fn(u32, u64) -> f32,
    ) -> Option<f32> {
        self.offers.sort_unstable_by(|a, b| b.density.total_cmp(&a.density));
        self.shortest.clear();
        self.shortest.resize(self.offers.len() + 1, u64::MAX);
        for (index, offer) in self.offers.iter().enumerate().rev() {
            self.shortest[index] = self.shortest[index + 1].min(offer.size);
        }
        self.best.clear();
        self.offers.first()?;
        self.most_leftover = bar.capacity.checked_sub(bar.min_fill)?;
        let table_steps = Table::steps(&self.offers, bar.capacity);
        let tabulate = table_steps <= u64::from(nodes) * TABLE_STEPS_PER_NODE
            && knives >= bar.capacity / self.shortest[0];
        let nodes =
            if tabulate { nodes.min((table_steps / TABLE_STEPS_PER_NODE) as u32) } else { nodes };
        (self.best_value, self.nodes_left) = (floor, nodes);
        self.extend(0, bar.capacity, knives, 0.0, value);
        self.steps += 25 * self.offers.len() as u64 + 20 * u64::from(nodes - self.nodes_left);
        if tabulate && self.nodes_left == 0 {
            self.steps += table_steps;
            let value = self.table.fill(&self.offers, bar, value, &mut self.counts);
            if value > self.best_value {
                self.best_value = value;
                self.best.clone_from(&self.counts);
            }
            self.counts.clear();
        }
        (!self.best.is_empty()).then_some(self.best_value)
    }

    /// The node limit also bounds the depth.
    fn extend(
        &mut self,
        from: usize,
        room: u64,
        knives: u64,
        sum: f32,
        value: &impl Fn(u32, u64) -> f32,
    ) {
        for index in from..self.offers.len() {
            let offer = self.offers[index];
            if room < self.shortest[index] || sum + room as f32 * offer.density <= self.best_value {
                return;
            }
            self.steps += 2;
            if offer.size > room {
                continue;
            }
            let fitting =
                if offer.most == 1 || room < 2 * offer.size { 1 } else { room / offer.size };
            let most = offer.most.min(knives).min(fitting);
            for count in (most.saturating_sub(COUNTS_TRIED) + 1..=most).rev() {
                if self.nodes_left == 0 {
                    return;
                }
                self.nodes_left -= 1;
                let room = room - count * offer.size;
                let sum = sum + value(offer.piece, count);
                self.counts.push((offer.piece, count as u32));
                if sum > self.best_value && room <= self.most_leftover {
                    self.best_value = sum;
                    self.best.clone_from(&self.counts);
                }
                if count < knives {
                    self.extend(index + 1, room, knives - count, sum, value);
                }
                self.counts.pop();
            }
        }
    }
}
