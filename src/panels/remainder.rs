//! The panels and the sheets that are left while patterns are taken off a problem.

use super::problem::{Count, Problem, take};

#[derive(Clone)]
pub struct Remainder {
    /// By kind of panel.
    pub demand: Vec<u64>,
    /// By kind of sheet.
    pub available: Vec<u64>,
}

impl Remainder {
    pub fn whole(problem: &Problem) -> Self {
        Self { demand: problem.demands(), available: problem.availability() }
    }

    /// How often the panels `counts` can still be cut from the sheet `stock`.
    pub fn most_repeats(&self, stock: usize, counts: &[Count]) -> u64 {
        let times = counts.iter().map(|cut| self.demand[cut.kind] / cut.count);
        times.fold(self.available[stock], u64::min)
    }

    /// Cuts them `repeat` times, or as often as is possible, and says how often that was.
    pub fn cut(&mut self, stock: usize, counts: &[Count], repeat: u64) -> u64 {
        let repeat = repeat.min(self.most_repeats(stock, counts));
        counts.iter().for_each(|cut| self.demand[cut.kind] -= cut.count * repeat);
        take(&mut self.available[stock], repeat);
        repeat
    }
}
