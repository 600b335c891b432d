//! The sequential heuristic of cutting stock: fill one sheet, repeat it while parts and stock last,
//! and go on with the rest. Each sheet is the one, of a few tried, whose parts come cheapest by
//! area.

use crate::nesting::model::{Layout, Model, Placement, Solution, take_repeats};

/// The containers tried for each layout: this many of the cheapest by area, and as many of the
/// smallest. Each costs a whole fill.
const CANDIDATES: usize = 3;

/// What is still to place.
pub struct Demand {
    pub counts: Vec<u64>,
    /// The part types with a count, in the order to place them.
    pub order: Vec<usize>,
}

impl Demand {
    /// (part type, count) in order.
    pub fn remaining(&self) -> impl Iterator<Item = (usize, u64)> {
        self.order.iter().map(|&part_type| (part_type, self.counts[part_type]))
    }
}

/// The part types from the largest `rank` down.
pub fn by_rank(model: &Model, rank: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..model.part_types.len()).collect();
    order.sort_by(|&a, &b| rank(b).total_cmp(&rank(a)));
    order
}

/// The same within each priority, from the highest down.
pub fn by_priority(model: &Model, rank: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut order = by_rank(model, rank);
    order.sort_by_key(|&part_type| model.tier(part_type));
    order
}

/// Puts what `solution` lacks on further sheets, the part types in this `order`.
pub fn build(
    model: &Model,
    mut solution: Solution,
    order: Vec<usize>,
    fill: impl FnMut(usize, &Demand, bool) -> Vec<Placement>,
) -> Solution {
    let demand = Demand { counts: solution.missing(model), order };
    solution.layouts.extend(layouts(model, demand, solution.sheets_left(model), fill));
    solution
}

/// Puts `demand` on the sheets that are `available` of each container.
///
/// `fill` lays some of the demand in one container. Its flag says that another container has
/// already worked, so that it may give up.
pub fn layouts(
    model: &Model,
    mut demand: Demand,
    mut available: Vec<u64>,
    mut fill: impl FnMut(usize, &Demand, bool) -> Vec<Placement>,
) -> Vec<Layout> {
    let mut layouts = Vec::new();
    let price =
        |container: usize| model.containers[container].cost / model.containers[container].area;
    let area = |container: usize| model.containers[container].area;
    let [mut by_value, mut by_size] = [(); 2].map(|()| Vec::from_iter(0..available.len()));
    by_value.sort_by(|&a, &b| price(a).total_cmp(&price(b)).then(area(b).total_cmp(&area(a))));
    by_size.sort_by(|&a, &b| area(a).total_cmp(&area(b)));
    loop {
        demand.order.retain(|&part_type| demand.counts[part_type] > 0);
        let Some(&first) = demand.order.first() else { return layouts };
        let suits = |container: &&usize| {
            available[**container] > 0 && model.fits(first, model.room(**container))
        };
        let mut candidates = Vec::new();
        for containers in [&by_value, &by_size] {
            for &container in containers.iter().filter(suits).take(CANDIDATES) {
                candidates.extend((!candidates.contains(&container)).then_some(container));
            }
        }
        // A part can fit the box of an irregular sheet and not the sheet, so a sure one is kept in
        // reserve.
        let is_sure = |container: &&usize| {
            model.containers[**container].clear_room().is_some_and(|room| model.fits(first, room))
        };
        let mut reserve = by_value.iter().filter(suits).filter(is_sure).take(1).copied();
        let mut candidates = candidates.into_iter();
        let mut best: Option<((f64, f64), Layout)> = None;
        while let Some(container) =
            candidates.next().or_else(|| best.is_none().then(|| reserve.next())?)
        {
            let layout =
                Layout { container, repeat: 1, parts: fill(container, &demand, best.is_some()) };
            // A sheet must take the hardest part, or small ones would use up the only sheets that
            // can.
            let takes_first = layout.parts.iter().any(|part| part.part_type == first);
            let placed = layout.area(model);
            let score = (model.containers[container].cost / placed, area(container) / placed);
            if takes_first && best.as_ref().is_none_or(|(least, _)| score < *least) {
                best = Some((score, layout));
            }
        }
        let Some((_, mut layout)) = best else {
            demand.counts[first] = 0;
            continue;
        };
        layout.repeat =
            take_repeats(&layout.parts, available[layout.container], &mut demand.counts);
        available[layout.container] -= layout.repeat;
        layouts.push(layout);
    }
}
