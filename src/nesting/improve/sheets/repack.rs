//! Two ways to get more value onto a few sheets, which all searches for sheets share.
//!
//! Ruin and refill takes some parts off and fills the gaps bottom-left. It is quick, and suits boxy
//! parts. A `squeeze` is slower, and finds the fits that a fill cannot. Both leave valid layouts,
//! and every part either on a sheet or among the unplaced.

use rand::RngExt;

use super::parameters::{
    BOXY, BOXY_SQUEEZE_SHARE, BY_SIDE_CHANCE, MOST_IN_FIRST_LOT, MOST_LOTS, MOST_RUINED,
    ORDER_NOISE, SQUEEZE_SHARE, STEPS_PER_LOT,
};
use super::{stock::Yields, unplaced::Unplaced};
use crate::nesting::construct::bottom_left::Completion;
use crate::nesting::model::{Layout, Model, Placement};
use crate::search::{Budget, Random, Stopped};

pub struct Repacker<'a> {
    pub model: &'a Model<'a>,
    completion: Completion<'a>,
    pub random: Random,
    /// What placing one part of each type is worth. All are positive.
    pub values: Vec<f64>,
    pub yields: Yields,
    /// The share of the work that squeezes should get, and the work that (refills, squeezes) have
    /// had.
    squeeze_share: f64,
    steps: [u64; 2],
}

impl<'a> Repacker<'a> {
    /// Each part's value starts at its worth.
    pub fn new(model: &'a Model<'a>, random: Random) -> Self {
        let values = model.part_types.iter().map(|part_type| part_type.worth).collect();
        let solid: f64 = model.wanted().map(|part_type| part_type.area).sum();
        let boxes = model
            .wanted()
            .map(|part_type| part_type.extent(part_type.main_poses[0]).size().element_product());
        let is_boxy = solid >= BOXY * boxes.sum::<f64>();
        let squeeze_share = if is_boxy { BOXY_SQUEEZE_SHARE } else { SQUEEZE_SHARE };
        let (completion, yields) = (Completion::new(model), Yields::new(model));
        Self { model, completion, yields, random, values, squeeze_share, steps: [0; 2] }
    }

    /// Runs `work`, telling it whether a squeeze or a refill is due, and books its work to that.
    pub fn in_turn<T>(
        &mut self,
        budget: &Budget,
        work: impl FnOnce(&mut Self, bool, &Budget) -> T,
    ) -> T {
        let squeezes =
            (self.steps[1] as f64) < self.squeeze_share * (self.steps[0] + self.steps[1]) as f64;
        let turn = budget.slice(u64::MAX);
        let result = work(self, squeezes, &turn);
        self.steps[usize::from(squeezes)] += turn.steps_spent();
        result
    }

    /// Takes off the parts beyond a random line, or those round a random one.
    pub fn ruin(&mut self, layout: &mut Layout, unplaced: &mut Unplaced) {
        let Some(last) = layout.parts.len().checked_sub(1) else { return };
        let (model, centre) = (self.model, layout.parts[self.random.random_range(0..=last)].at);
        let way = self.random.random_range(0..3);
        let nearness = |part: &Placement| match way {
            0 => part.extent(model).max.x,
            1 => part.extent(model).max.y,
            _ => -part.at.distance_squared(centre),
        };
        layout.parts.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        let kept = self.random.random_range(last.saturating_sub(MOST_RUINED)..=last);
        layout.parts.drain(kept..).for_each(|part| unplaced.add(&part));
    }

    /// Fills the gaps of `layout`, roughly with the most valuable parts first.
    pub fn refill(
        &mut self,
        layout: &mut Layout,
        unplaced: &mut Unplaced,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (wanted, before) = (self.in_rough_order(unplaced, budget)?, layout.parts.len());
        self.completion.complete(layout, wanted.into_iter(), &mut self.random, budget)?;
        layout.parts[before..].iter().for_each(|part| _ = unplaced.take(part.part_type));
        if before == 0 && !unplaced.is_empty() {
            self.yields.learn(layout, self.model);
        }
        Ok(())
    }

    /// (part type, count) by value, or by length or height with value as a weight. The copies of a
    /// part type come in two lots, so that others can come between them.
    pub fn in_rough_order(
        &mut self,
        unplaced: &Unplaced,
        budget: &Budget,
    ) -> Result<Vec<(usize, u64)>, Stopped> {
        let noise = ORDER_NOISE * self.random.random::<f64>();
        let mut lots = Vec::new();
        let axis = self.random.random_bool(BY_SIDE_CHANCE).then(|| self.random.random_range(0..2));
        for (part_type, count) in unplaced.counts() {
            let given = &self.model.part_types[part_type];
            let scale = axis.map_or(1.0, |axis| given.extent(0).size()[axis] / given.area);
            let first = self.random.random_range(1..=count.min(MOST_IN_FIRST_LOT));
            for lot in [first, count - first].into_iter().filter(|&lot| lot > 0) {
                let rank =
                    self.values[part_type] * scale * (noise * self.random.random::<f64>()).exp();
                lots.push((rank, part_type, lot));
            }
        }
        budget.spend(STEPS_PER_LOT * lots.len() as u64)?;
        lots.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let stride = lots.len().div_ceil(MOST_LOTS).max(1);
        Ok(lots.into_iter().step_by(stride).map(|(_, part_type, lot)| (part_type, lot)).collect())
    }
}
