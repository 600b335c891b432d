//! Decomposition: nests a large job in batches that are small enough for the search to get
//! somewhere.
//!
//! A batch is a fair sample of the parts that remain, nested as a job of its own. Its stretch of
//! strip, or its full sheets, are then repeated while parts last. Stretches keep the spacing from
//! each other, so valid batches give a valid plan. A pass over the job gives only one plan, so
//! passes start short and grow.

mod parameters;
mod pass;
mod sample;
mod size;
mod stretch;

pub use parameters::MANY_COPIES;
use parameters::{
    MOST_PASSES, PASS_GROWTH, SHORTEST_PASS_SECONDS, TIME_FOR_SHEETS, TIME_FOR_STRETCHES,
};
use pass::Pass;
pub use size::Batching;

use crate::nesting::{incumbent::Incumbent, model::Model};
use crate::search::{Search, Stopped};

impl Batching {
    /// Offers `incumbent` a plan after each pass.
    pub fn improve(
        self,
        model: &Model,
        incumbent: &Incumbent,
        search: &Search,
    ) -> Result<(), Stopped> {
        let share = if self.stretches_of.is_some() { TIME_FOR_STRETCHES } else { TIME_FOR_SHEETS };
        let seconds = search.budget.seconds_left() * share;
        let shorter =
            std::iter::successors(Some(seconds / PASS_GROWTH), |last| Some(last / PASS_GROWTH));
        let passes: Vec<f64> =
            shorter.take_while(|&pass| pass >= SHORTEST_PASS_SECONDS).take(MOST_PASSES).collect();
        let last = seconds - passes.iter().sum::<f64>();
        for seconds in
            passes.into_iter().rev().chain([last]).take_while(|_| !incumbent.is_settled())
        {
            self.pass(model, incumbent, search, seconds)?;
        }
        Ok(())
    }

    /// Says whether one pass of about `seconds` gave the best plan so far.
    pub fn pass(
        self,
        model: &Model,
        incumbent: &Incumbent,
        search: &Search,
        seconds: f64,
    ) -> Result<bool, Stopped> {
        let solution = Pass::new(model, &incumbent.best(), search, self, seconds).run()?;
        Ok(solution.is_some_and(|solution| incumbent.offer(solution)))
    }
}
