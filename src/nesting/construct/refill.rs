//! Repeats the bottom-left fill, trying more part types on each gap every time. Among many part
//! types, one suits almost any gap, which gains more than moving a few parts about.

use super::bottom_left::{Breadth, Portions};
use crate::nesting::{incumbent::Incumbent, model::Model};
use crate::search::{Budget, Search, Stopped};

/// With fewer part types or parts, the first fill has tried them all and overlap minimisation does
/// better.
const FEWEST_PART_TYPES: usize = 25;
const FEWEST_PARTS: u64 = 200;
/// Each fill has this many times the breadth of the last, and takes about as much longer. All the
/// earlier ones together then take half as long as the last.
const GROWTH: f64 = 3.0;
/// A fill that cannot have this many times the time of the last is not worth starting.
const LEAST_GROWTH: f64 = 1.3;

pub struct Refill<'a> {
    incumbent: &'a Incumbent<'a>,
    portions: Portions<'a>,
    /// The breadth and the time of the last fill.
    breadth: Breadth,
    seconds: f64,
}

impl<'a> Refill<'a> {
    /// Offers a first fill, and returns the next ones unless the job has few part types or parts.
    pub fn after_first_fill(
        model: &'a Model,
        incumbent: &'a Incumbent,
        search: &Search,
    ) -> Option<Self> {
        let budget = &search.budget;
        let before = budget.seconds_left();
        budget.spend(0).ok()?;
        let portions = Portions::new(model, search);
        incumbent.offer(portions.arrange(Breadth::USUAL, budget));
        let seconds = before - budget.seconds_left();
        (model.wanted().count() >= FEWEST_PART_TYPES && model.part_count() >= FEWEST_PARTS)
            .then_some(Self { incumbent, portions, breadth: Breadth::USUAL, seconds })
    }

    /// For up to `share` of the time that is left.
    pub fn run(&mut self, share: f64, whole: &Budget) -> Result<(), Stopped> {
        let budget = whole.share(whole.seconds_left() * share);
        loop {
            let before = budget.seconds_left();
            let growth = (before / self.seconds).min(GROWTH);
            let breadth = self.breadth.times(growth).filter(|_| growth >= LEAST_GROWTH);
            let Some(breadth) = breadth.filter(|_| !self.incumbent.is_settled()) else {
                return Ok(());
            };
            self.incumbent.offer(self.portions.arrange(breadth, &budget));
            whole.spend(0)?;
            (self.breadth, self.seconds) = (breadth, before - budget.seconds_left());
        }
    }
}
